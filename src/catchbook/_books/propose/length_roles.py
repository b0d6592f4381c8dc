"""Propose the description of a table of lengths."""

from collections import Counter
from collections.abc import Callable
from functools import cached_property
from itertools import pairwise
from typing import Any

from catchbook._books import remarks
from catchbook._books.extract.grid import label_of, line_of, row_named
from catchbook._books.extract.lengths import LengthFigures, filled_on
from catchbook._books.language.dates import when
from catchbook._books.language.lengths import class_in, length_role, length_unit
from catchbook._books.language.matching import has
from catchbook._books.language.meanings import dimension_in, is_total, kind_of_name, meaning
from catchbook._books.language.numbers import is_words, shown_decimal_mark
from catchbook._books.language.periods import period_named
from catchbook._books.propose.frames import Frame, only_year_in
from catchbook._books.propose.length_frames import rising_classes
from catchbook._books.propose.proposal import Proposal
from catchbook._remarks import first_few
from catchbook._settings.book import BookSettings

LENGTHS = ("length", "mid_length")
_LABELS = ("year", "date", "month", "stock", "gear", "region", "country", "unit", "trip", "vessel")
_ROWS_LOOKED_AT = 2000
_ACROSS: dict[str, Callable[[str], Any]] = {
    "year": when,
    "length": class_in,
    "month": period_named,
    "sex": lambda text: has(text, "lengths.sexes") and not meaning(text).unit.tonnes,
}


def _role_of(lines: list[str]) -> str:
    for text in (" ".join(lines), *reversed(lines)):
        if role := length_role(text) or (meaning(text).dimension in _LABELS and meaning(text).dimension):
            return role
    return ""


def _says_total(text: str) -> bool:
    return is_words(text) and (is_total(text) or has(text, "lengths.both_sexes"))


class LengthTable(Proposal):
    """`roles` has the columns of each role, and `across` the header row of each. `rows` hold its figures."""

    figures: LengthFigures | None = None

    def __init__(self, frame: Frame, rows: range, given: BookSettings) -> None:
        super().__init__(frame, given, 0)
        self.rows, grid = rows, self.grid
        self.roles: dict[str, list[int]] = {
            role: [column for name in names for column in grid.columns_named(name)]
            for role, names in given.columns.items()
        }
        self.across: dict[str, int] = {
            role: row for role, own in given.rows.items() for row in grid.rows_named(own[0]) if role != "item"
        }
        said = {*self._with_a_role(), *(own for name in given.ignore for own in grid.columns_named(name))}
        self._open = [own for own in grid.columns if grid.headers[own] and own not in said]
        self._place_columns()
        self.counts = self._columns_across() or self._column_of_counts()

    def _with_a_role(self) -> set[int]:
        return {column for own in self.roles.values() for column in own}

    @property
    def others(self) -> list[int]:
        """The columns that have no role yet."""
        taken = self._with_a_role()
        return [own for own in self._open if own not in taken]

    @property
    def length_columns(self) -> list[int]:
        return self.roles.get("length") or self.roles.get("mid_length") or []

    @cached_property
    def captions(self) -> list[str]:
        """Its titles, its sheet's name and its notes."""
        notes = map(line_of, self.sheet.rows[self.rows.stop :])
        return list(filter(None, (*self.frame.titles, self.sheet.name, *notes)))

    @cached_property
    def _rows(self) -> list[int]:
        return list(self.rows[:_ROWS_LOOKED_AT])

    def first_rows(self, *columns: int) -> list[tuple[str, ...]]:
        return [tuple(label_of(self.sheet.rows[row][own]) for own in columns) for row in self._rows]

    @cached_property
    def has_classes(self) -> bool:
        """Whether the lengths are ranges, or rise by one step from row to row, as measured fish do not."""
        found = [
            own
            for column in self.length_columns[:1]
            for own in map(class_in, self.column(column).sample)
            if own
        ]
        steps = Counter(round(b.low - a.low, 6) for a, b in pairwise(found))
        is_even = any(step > 0 and 2 * count > max(steps.total(), 3) for step, count in steps.items())
        return is_even or any(own.high for own in found)

    def _place_columns(self) -> None:
        found: dict[str, list[int]] = {}
        for column in self._open:
            header, role = self.grid.header(column), _role_of(self.grid.headers[column])
            if not role and not self.column(column).is_numeric and dimension_in(header) in _LABELS:
                role = dimension_in(header)
            found.setdefault(role, []).append(column)
        is_across = any(
            rising_classes(list(map(label_of, self.sheet.rows[row]))) for row in self.grid.header_rows
        )
        for role in () if self.length_columns or self.across.keys() & set(LENGTHS) else LENGTHS:
            own = [
                c for c in found.get(role, ()) if not is_across and any(map(class_in, self.column(c).texts))
            ]
            if own and not self.length_columns:
                self.roles[role] = own
        for role in (
            "year",
            "month",
            "stock",
            "gear",
            "region",
            "country",
            "sex",
            "sample_size",
            "width",
            "unit",
        ):
            own = found.get(role) or (found.pop("date", []) if role in ("year", "month") else [])
            own = [c for c in own if role != "unit" or any(map(length_unit, self.column(c).texts))]
            own.sort(key=lambda column: self.grid.header(column).lower() != role)
            if own and role not in self.roles and role not in self.across:
                self.roles[role] = own[:1]
        self._found = found

    def _columns_across(self) -> list[int]:
        """The columns of figures, where their headers are years, classes, months, sexes or names."""
        columns, has_counts = self.others, self._found.get("count") or self._found.get("share")
        for row in self.grid.header_rows if not self.given.columns.keys() & {"count", "share"} else ():
            cells = list(map(label_of, self.sheet.rows[row]))
            texts = cells if row == self.grid.header_rows[-1] else filled_on(cells)
            stated = [role.removeprefix("mid_") for role, own in self.across.items() if own == row]
            for role in stated or [own for own in _ACROSS if own not in (*self.roles, *self.across)]:
                fitting = [own for own in columns if _ACROSS.get(role, bool)(texts[own])]
                is_spare = role == "length" and self.length_columns
                if not is_spare and len(fitting) > (not stated and (role != "year" or bool(has_counts))):
                    columns = [own for own in columns if own in fitting or _says_total(self.grid.header(own))]
                    self.across |= {} if stated else {role: row}
                    break
        if not self.across and not has_counts and self.has_classes and "count" not in self.roles:
            columns = [own for own in columns if self.column(own).is_numeric]
            kinds = (kind_of_name(self.grid.header(own)) for own in columns)
            if (kind := self.given.names_are or next(filter(None, kinds), "")) and kind not in self.roles:
                self.across[kind] = self.grid.header_rows[-1]
        if not self.across:
            return []
        sizes = [own for own in self._found.get("count", ()) if own not in columns]
        if sizes and "length" in self.across:
            self.roles.setdefault("sample_size", sizes[:1])
        return [own for own in columns if own not in self._found.get("share", ())] or columns

    def _column_of_counts(self) -> list[int]:
        """Counts win over shares, unless some are missing. A count that is one for each sample is its size."""
        if stated := self.roles.get("count") or self.roles.get("share"):
            return stated
        shares, counts = self._found.get("share", []), []
        labels = [c for role in _LABELS for c in self.roles.get(role) or self._found.get(role, ())]
        labels += self.roles.get("sex", [])
        for column in self._found.get("count", ()):
            numbers = [int(own) for own in self.column(column).sample if own.isdecimal()]
            rows = [own for own in self.first_rows(*labels, column) if own[-1]]
            is_constant = len(set(rows)) == len({own[:-1] for own in rows})
            if (
                is_constant
                and (shares or len(self._found["count"]) > 1)
                and (counts or shares or column != self._found["count"][-1])
            ):
                self.roles.setdefault("sample_size", [column])
            elif self.has_classes or sum(b == a + 1 for a, b in pairwise(numbers)) < max(
                0.8 * (len(numbers) - 1), 2
            ):
                counts.append(column)
        cells = (self.sheet.rows[row] for row in self.rows if shares and counts)
        if not counts or any(own[counts[0]] == "" and own[shares[0]] not in ("", "0", 0) for own in cells):
            self.roles |= {"share": shares} if shares else {}
            return shares
        self.roles["count"] = counts
        return counts

    def describe(self) -> None:
        """Write the guesses down as settings, and stop where only the user can tell."""
        self._settle_roles()
        grid, sheet = self.grid, self.sheet
        last = f"{sheet.letters_of(grid.columns[-1])}{sheet.number_of(len(sheet.rows) - 1)}"
        self.set("range", f"{sheet.letters_of(0)}{sheet.number_of(0)}:{last}")
        self.set("columns", {role: list(map(self.name_of, own)) for role, own in self.roles.items() if own})
        rows = {role: [self._name_of_row(row)] for role, row in self.across.items()}
        rows["item"] = [self._name_of_row(own) for own in grid.header_rows if own not in self.across.values()]
        labelled = {c for role, own in self.roles.items() for c in own} - {*self.roles.get("sample_size", ())}
        texts = {
            c: set(map(label_of, {sheet.rows[row][c] for row in self.rows}))
            for c in {*labelled, *self.counts}
        }
        words = sorted({own for c in labelled - {*self.counts} for own in texts[c] if is_words(own)})
        under_lengths = [own for own in words if any(own in texts[c] for c in self.length_columns)]
        sizes = [
            own for own in under_lengths if length_role(own) in ("count", "sample_size") and not is_total(own)
        ]
        rows["sample_size"] = self.given.rows.get("sample_size") or sizes
        self.set("rows", {role: own for role, own in rows.items() if own})
        if self.given.totals is True:
            heads = [own for c in self.counts if self.across for own in grid.headers[c]]
            totals = (
                own for own in (*words, *heads) if _says_total(own) and own not in self.given.not_totals
            )
            self.extend("totals", dict.fromkeys(totals, "they have a word for a total"))
        unused = [own for own in self.others if own not in self.counts]
        self.extend("ignore", {own: "it is no class" for own in words if has(own, "averages")})
        self.extend("ignore", {self.name_of(own): "lengths do not need it" for own in unused})
        if unused:
            headers = f"{first_few([grid.header(own) for own in unused], 6)} (lengths do not need it)"
            self.findings.remark(remarks.NOT_USED(sheet.title, headers=headers))
        marks = {
            shown_decimal_mark(own) for c in {*self.length_columns, *self.counts} for own in texts[c]
        } - {""}
        if len(marks) == 1 or (not marks and sheet.separator == ","):
            self.guess("decimal", min(marks, default="."), "its figures or its separator show it")
        self._settle_unit([own for c in self.length_columns for own in self.column(c).texts[:5]])
        if "year" not in (*self.roles, *self.across) and not self.given.year:
            if year := only_year_in(sheet.name) or only_year_in(self.frame.title):
                self.set("year", year, "its title or its sheet names it")
            else:
                sentence = "these lengths have no year. Add a column `year`, or set the book's `year`."
                self.ask("no year", sheet.title, sentence, {})

    def _name_of_row(self, row: int) -> str:
        texts = (own for own in map(label_of, self.sheet.rows[row]) if is_words(own))
        return next(
            (own for own in texts if row_named(self.sheet, own) == row), f"row {self.sheet.number_of(row)}"
        )

    def _settle_roles(self) -> None:
        grid, title = self.grid, self.sheet.title
        for role, own in self.roles.items():
            headers = first_few([grid.header(column) for column in own or grid.columns], 8)
            if not own:
                sentence = (
                    f"it has no column {self.given.columns[role][0]!r}. The columns found are: {headers}."  # type: ignore[index]
                )
                self.ask("no such column", title, sentence, {})
            elif len(own) > 1 and not self.given.columns.keys() & {role}:
                cures = [{"columns": {role: [self.name_of(column)]}} for column in own]
                sentence = (
                    f"each of {headers} may be the {role.replace('_', ' ')}. Choose one under `columns`."
                )
                self.ask(f"two of {role}", title, sentence, {}, cures)
        if "sample_size" in self.roles and (
            parts := [c for own in ("trip", "vessel", "date") for c in self._found.get(own, ())]
        ):
            self.roles.setdefault("part", parts[:1])
        if "length" in self.across and any(has(own, "lengths.middle") for own in self.words_above):
            self.across["mid_length"] = self.across.pop("length")
        if self.counts:
            return
        # Of one fish, ML is the mantle's length, and a width is its body's.
        self.roles = {own.removeprefix("mid_"): c for own, c in self.roles.items() if own != "width"}
        numeric = [own for own in self.others if self.column(own).is_numeric]
        unknown = [own for own in numeric if not meaning(grid.header(own)).unit.tonnes]
        if unknown and self.has_classes:
            names = list(map(self.name_of, unknown))
            sentence = (
                f"the lengths are classes, but no word shows that {first_few(names, 4)} counts their fish. Name"
                " the `count` under `columns`, or set `names_are` if the columns are gears, regions or stocks."
                " If each row is one fish, list those columns under `ignore`. If they are catch, set `measure`."
            )
            self.ask("no count", title, sentence, {})

    @property
    def words_above(self) -> list[str]:
        return [*(line_of(self.sheet.rows[row]) for row in self.grid.header_rows), *self.captions]

    def _settle_unit(self, cells: list[str]) -> None:
        headers = [self.grid.header(own) for own in self.length_columns] or self.words_above
        # A title may give the size of a mesh too.
        texts = (
            own
            for own in (*headers, *cells, *self.captions)
            if own in headers or not has(own, "lengths.gear_sizes")
        )
        if unit := next(filter(None, map(length_unit, texts)), ""):
            self.guess("unit", unit, "its header or its title names it")
        elif not self.given.unit and "unit" not in self.roles:
            self.remark(remarks.NO_LENGTH_UNIT(self.sheet.title))
