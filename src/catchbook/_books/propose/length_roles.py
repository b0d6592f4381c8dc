"""Guess the role of each column and header row of a table that may hold lengths."""

from collections import Counter, defaultdict
from collections.abc import Callable
from functools import cached_property
from itertools import chain, pairwise
from typing import Any

from catchbook._books.extract.grid import label_of, line_of
from catchbook._books.extract.lengths import LengthFigures, filled_on
from catchbook._books.language.dates import when
from catchbook._books.language.lengths import class_in, length_role, length_unit
from catchbook._books.language.matching import any_of, has, plain
from catchbook._books.language.meanings import dimension_in, is_total, kind_of_name, meaning
from catchbook._books.language.numbers import is_words
from catchbook._books.language.periods import period_named
from catchbook._books.propose.frames import Frame
from catchbook._books.propose.proposal import Proposal
from catchbook._settings.book import CENTIMETRES, BookSettings

_LABELS = ("year", "month", "stock", "gear", "region", "country", "sex", "unit")
OF_A_TRIP = ("trip", "vessel", "date")
_ROWS_LOOKED_AT = 2000
_ACROSS: dict[str, Callable[[str], Any]] = {
    "year": when,
    "length": class_in,
    "month": period_named,
    "sex": lambda text: has(text, "lengths.sexes") and not meaning(text).unit.tonnes,
}


def says_total(text: str) -> bool:
    return is_words(text) and (is_total(text) or has(text, "lengths.both_sexes"))


class LengthTable(Proposal):
    """`roles` has the columns of each role, and `across` the header row of each.

    `counts` are the columns of counts or shares. A table with none has a row a fish.
    """

    figures: LengthFigures | None = None

    def __init__(self, frame: Frame, rows: range, given: BookSettings) -> None:
        super().__init__(frame, given, 0)
        self.rows, self._rows, grid = rows, list(rows[:_ROWS_LOOKED_AT]), self.grid
        self.roles, self.across = grid.places_of(given)
        self._ignored = {own for name in given.ignore for own in grid.columns_named(name)}
        # The columns that may have each role.
        self.fitting: dict[str, list[int]] = defaultdict(list)
        for column in self.others:
            self.fitting[self._role_of(column)].append(column)
        self._place_labels()
        self.counts = self._columns_across() or self._column_of_counts()

    @property
    def others(self) -> list[int]:
        """The columns that have no role yet."""
        taken = self._ignored.union(*self.roles.values())
        return [
            column
            for column in self.grid.columns
            if column not in taken and (self.grid.headers[column] or not column)
        ]

    @property
    def length_columns(self) -> list[int]:
        return self.roles.get("length") or self.roles.get("mid_length") or []

    @cached_property
    def captions(self) -> list[str]:
        """Its titles, its sheet's name and its notes."""
        notes = map(line_of, self.sheet.rows[self.rows.stop :])
        return list(filter(None, (*self.frame.titles, self.sheet.name, *notes)))

    @property
    def words_on_lengths(self) -> list[str]:
        """The header of their column; or, where the classes are the headers, all that is round them."""
        above = [line_of(self.sheet.rows[row]) for row in self.grid.header_rows]
        return [self.grid.header(column) for column in self.length_columns] or [*above, *self.captions]

    def first_rows(self, *columns: int) -> list[tuple[str, ...]]:
        return [tuple(label_of(self.sheet.rows[row][column]) for column in columns) for row in self._rows]

    @cached_property
    def has_classes(self) -> bool:
        """Whether the lengths are ranges, or rise by one step from row to row, as measured fish do not."""
        texts = self.column(self.length_columns[0]).sample if self.length_columns else []
        found = list(filter(None, map(class_in, texts)))
        steps = Counter(round(b.low - a.low, 6) for a, b in pairwise(found))
        is_even = any(step > 0 and 2 * count > max(steps.total(), 3) for step, count in steps.items())
        return is_even or any(own.high for own in found)

    def _role_of(self, place: int) -> str:
        column = self.column(place)
        texts = [own for own in column.texts[:20] if not says_total(own)]
        if any(map(class_in, column.lines)) or not texts:
            return ""
        # The line above a header may be a title, and that under it a unit.
        lowest = [line for line in column.lines[-1:] if plain(line) not in CENTIMETRES]
        named = (length_role(own) or meaning(own).dimension for own in (*lowest, column.title, *column.lines))
        role = next(filter(None, named), "" if column.is_numeric else dimension_in(column.title))
        if not place and role in ("", "length", "part", "name"):
            if all(map(when, texts)):
                return "year"
            is_bare = not column.title or has(column.title, "lengths.classes")
            role = "length" if is_bare and has(self.frame.title, "lengths.length") else role
        # "Fish id" numbers the fish.
        if role == "stock" and has(column.title, "lengths.beside_a_count") and texts[0][-1].isdigit():
            return ""
        if role.endswith("length"):
            return (
                role if any(map(class_in, texts)) and not has(column.title, "lengths.not_of_a_fish") else ""
            )
        return role if role != "unit" or any(map(length_unit, texts)) else ""

    def _place_labels(self) -> None:
        for role in ("length", "mid_length"):
            if (
                self.fitting[role]
                and not self.length_columns
                and not self.across.keys() & {"length", "mid_length"}
            ):
                self.roles[role] = self.fitting[role]
        for role in (*_LABELS, "sample_size", "width"):
            dates = [own for own in self.fitting["date"] if own in self.others and role in ("year", "month")]
            dates = [own for own in dates if when(self.column(own).texts[0])] or dates * (role == "year")
            if (columns := self.fitting[role] or dates) and role not in (*self.roles, *self.across):
                # Of "Species" and "Stock", the second.
                self.roles[role] = [min(columns, key=lambda own: self.grid.header(own).lower() != role)]

    def _columns_across(self) -> list[int]:
        """The columns of figures, where their headers are years, classes, months, sexes or names."""
        grid, has_counts = self.grid, bool(self.fitting["count"] or self.fitting["share"])
        columns = [own for own in self.others if grid.headers[own]]
        if self.roles.keys() & {"count", "share"}:
            return []
        for row in grid.header_rows:
            cells = list(map(label_of, self.sheet.rows[row]))
            texts = cells if row == grid.header_rows[-1] else filled_on(cells)
            stated = [role for role, own in self.across.items() if own == row]
            taken = {*self.roles, *self.across, *["length"] * len(self.length_columns)}
            for role in stated or [own for own in _ACROSS if own not in taken]:
                fits = _ACROSS.get(role.removeprefix("mid_"), bool)
                fitting = [column for column in columns if fits(texts[column])]
                if len(fitting) > 1 or (fitting and (stated or (role == "year" and not has_counts))):
                    columns = [
                        column for column in columns if column in fitting or says_total(grid.header(column))
                    ]
                    self.across[role] = row
                    break
        if not self.across and not has_counts and (self.has_classes or self.given.names_are):
            columns = [column for column in columns if self.column(column).is_numeric]
            kinds = [self.given.names_are or kind_of_name(grid.header(column)) for column in columns]
            if (kind := max(kinds, default="")) and kind not in self.roles:
                self.across[kind] = grid.header_rows[-1]
        if "length" in self.across and (
            sizes := [own for own in self.fitting["count"] if own not in columns]
        ):
            self.roles.setdefault("sample_size", sizes[:1])
        counts = [column for column in columns if column not in self.fitting["share"]]
        return (counts or columns) if self.across else []

    def _column_of_counts(self) -> list[int]:
        """Counts win over shares, unless some are missing."""
        if stated := self.roles.get("count") or self.roles.get("share"):
            return stated
        shares, counts = (
            self.fitting["share"],
            [own for own in self.fitting["count"] if self.has_classes or not self.runs_by_ones(own)],
        )
        if (sizes := list(filter(self._is_one_a_sample, counts))) and len(counts) + len(shares) > 1:
            self.roles.setdefault("sample_size", sizes[-1:])
            counts.remove(sizes[-1])
        if not counts and not shares and self.has_classes:
            counts = [own for own in self.others if any_of("totals").fullmatch(plain(self.grid.header(own)))]
        rows = (self.sheet.rows[row] for row in self.rows if shares and counts)
        if not counts or any(row[counts[0]] == "" and row[shares[0]] not in ("", "0", 0) for row in rows):
            self.roles |= {"share": shares} if shares else {}
            return shares
        self.roles["count"] = counts
        return counts

    def runs_by_ones(self, column: int) -> bool:
        """As a "No." does that runs 1, 2, 3 beside measured fish."""
        numbers = [int(own) for own in self.column(column).sample if own.isdecimal()]
        rising = sum(b == a + 1 for a, b in pairwise(numbers))
        return rising >= max(0.7 * (len(numbers) - 1), 2)

    def is_steady(self, column: int) -> bool:
        """Whether its cell mostly stays the same while the length changes, as that of a trip does."""
        pairs = pairwise(self.first_rows(column, *self.length_columns[:1]))
        are_same = [a[0] == b[0] for a, b in pairs if a[0] and a[1:] != b[1:]]
        return 2 * sum(are_same) > len(are_same) > 1

    def repeats_in_a_sample(self, column: int, beside: int) -> bool:
        """Any label or steady column may tell samples apart, other than these two."""
        labels = {
            own for role in (*_LABELS, *OF_A_TRIP) for own in self.roles.get(role) or self.fitting[role]
        }
        labels = labels.union(filter(self.is_steady, self.others)) - {column, beside}
        rows = [own for own in self.first_rows(*labels, column) if class_in(own[-1])]
        return len(set(rows)) < len(rows)

    def _is_one_a_sample(self, column: int) -> bool:
        labels = chain(*(self.roles.get(own) or self.fitting[own] for own in (*_LABELS, *OF_A_TRIP)))
        rows = {own for own in self.first_rows(*labels, column) if own[-1]}
        return len(rows) == len({row[:-1] for row in rows})
