"""Guess the role of each column and header row of a table that may hold lengths."""

from collections import Counter, defaultdict
from collections.abc import Callable
from functools import cached_property
from itertools import chain, pairwise
from typing import Any

from catchbook._books.extract.grid import label_of, line_of
from catchbook._books.extract.lengths import LengthFigures, forward_filled
from catchbook._books.language.dates import parse_year
from catchbook._books.language.lengths import length_role, length_unit, parse_length_class
from catchbook._books.language.matching import has_word, normalize_text, word_pattern
from catchbook._books.language.meanings import dimension_in, is_total, kind_of_name, meaning_of
from catchbook._books.language.numbers import is_words
from catchbook._books.language.periods import period_named
from catchbook._books.propose.frames import Frame, columns_named
from catchbook._books.propose.proposal import Proposal
from catchbook._settings.book import CENTIMETRES, BookSettings

_LABELS = ("year", "month", "stock", "gear", "region", "country", "sex", "unit")
OF_A_TRIP = ("trip", "vessel", "date")
_ROWS_LOOKED_AT = 2000
_ACROSS: dict[str, Callable[[str], Any]] = {
    "year": parse_year,
    "length": parse_length_class,
    "month": period_named,
    "sex": lambda text: has_word(text, "lengths.sexes") and not meaning_of(text).unit.tonnes,
}


def says_total(text: str) -> bool:
    """Whether a label names a total, or both sexes together."""
    return is_words(text) and (is_total(text) or has_word(text, "lengths.both_sexes"))


class LengthTable(Proposal):
    """The proposal for a table of lengths.

    `roles` has the columns of each role, and `across` the header row of each. `counts` are the columns of
    counts or shares. In a table with none, each row is one fish.
    """

    figures: LengthFigures | None = None

    def __init__(self, frame: Frame, rows: range, given: BookSettings) -> None:
        super().__init__(frame, given, 0)
        grid = self.grid
        self.rows, self._rows = rows, list(rows[:_ROWS_LOOKED_AT])
        self.roles, self.across = grid.places_of(given)
        self._ignored = set(columns_named(grid, given.ignore))
        # The columns that may have each role.
        self.fitting: dict[str, list[int]] = defaultdict(list)
        for column in self.others:
            self.fitting[self._role_of(column)].append(column)
        self._assign_labels()
        self.counts = self._columns_across() or self._column_of_counts()

    @property
    def others(self) -> list[int]:
        """The columns that have no role yet."""
        taken = self._ignored.union(*self.roles.values())
        free = (column for column in self.grid.columns if column not in taken)
        return [column for column in free if self.grid.headers[column] or not column]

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
        """The header of the column of lengths; or, where the classes are headers, all texts round them."""
        above = [line_of(self.sheet.rows[row]) for row in self.grid.header_rows]
        return [self.grid.header(column) for column in self.length_columns] or [*above, *self.captions]

    def first_rows(self, *columns: int) -> list[tuple[str, ...]]:
        """Return the texts of these columns in the table's first rows."""
        return [tuple(label_of(self.sheet.rows[row][column]) for column in columns) for row in self._rows]

    @cached_property
    def has_classes(self) -> bool:
        """Whether the lengths are ranges, or rise by one step from row to row, as measured fish do not."""
        texts = self.column(self.length_columns[0]).sample if self.length_columns else []
        classes = list(filter(None, map(parse_length_class, texts)))
        steps = Counter(round(b.low - a.low, 6) for a, b in pairwise(classes))
        is_even = any(step > 0 and 2 * count > max(steps.total(), 3) for step, count in steps.items())
        return is_even or any(size.high for size in classes)

    def _role_of(self, place: int) -> str:
        """Guess a column's role from its header and first cells, or return ""."""
        column = self.column(place)
        texts = [text for text in column.texts[:20] if not says_total(text)]
        if any(map(parse_length_class, column.lines)) or not texts:
            return ""
        # The line above a header may be a title, and that under it a unit.
        lowest = [line for line in column.lines[-1:] if normalize_text(line) not in CENTIMETRES]
        named = (
            length_role(text) or meaning_of(text).dimension for text in (*lowest, column.title, *column.lines)
        )
        role = next(filter(None, named), "" if column.is_numeric else dimension_in(column.title))
        if not place and role in ("", "length", "part", "name"):
            if all(map(parse_year, texts)):
                return "year"
            is_bare = not column.title or has_word(column.title, "lengths.classes")
            role = "length" if is_bare and has_word(self.frame.title, "lengths.length") else role
        # "Fish id" numbers the fish.
        if role == "stock" and has_word(column.title, "lengths.beside_a_count") and texts[0][-1].isdigit():
            return ""
        if role.endswith("length"):
            are_of_fish = any(map(parse_length_class, texts)) and not has_word(
                column.title, "lengths.not_of_a_fish"
            )
            return role if are_of_fish else ""
        return role if role != "unit" or any(map(length_unit, texts)) else ""

    def _assign_labels(self) -> None:
        for role in ("length", "mid_length"):
            has_lengths = self.length_columns or self.across.keys() & {"length", "mid_length"}
            if self.fitting[role] and not has_lengths:
                self.roles[role] = self.fitting[role]
        for role in (*_LABELS, "sample_size", "width"):
            dates = [
                place for place in self.fitting["date"] if place in self.others and role in ("year", "month")
            ]
            dates = [place for place in dates if parse_year(self.column(place).texts[0])] or dates * (
                role == "year"
            )
            if (columns := self.fitting[role] or dates) and role not in (*self.roles, *self.across):
                # A header that is the role's name wins: "Stock" over "Species".
                self.roles[role] = [min(columns, key=lambda place: self.grid.header(place).lower() != role)]

    def _columns_across(self) -> list[int]:
        """Find the columns of figures whose headers are years, classes, months, sexes or names.

        It also records in `across` which header row gives which.
        """
        grid, has_counts = self.grid, bool(self.fitting["count"] or self.fitting["share"])
        columns = [column for column in self.others if grid.headers[column]]
        if self.roles.keys() & {"count", "share"}:
            return []
        for row in grid.header_rows:
            cells = list(map(label_of, self.sheet.rows[row]))
            texts = cells if row == grid.header_rows[-1] else forward_filled(cells)
            stated = [role for role, place in self.across.items() if place == row]
            taken = {*self.roles, *self.across, *["length"] * len(self.length_columns)}
            for role in stated or [role for role in _ACROSS if role not in taken]:
                fits = _ACROSS.get(role.removeprefix("mid_"), bool)
                fitting = [column for column in columns if fits(texts[column])]
                if len(fitting) > 1 or (fitting and (stated or (role == "year" and not has_counts))):
                    columns = [
                        place for place in columns if place in fitting or says_total(grid.header(place))
                    ]
                    self.across[role] = row
                    break
        if not self.across and not has_counts and (self.has_classes or self.given.names_are):
            columns = [column for column in columns if self.column(column).is_numeric]
            kinds = [self.given.names_are or kind_of_name(grid.header(column)) for column in columns]
            if (kind := max(kinds, default="")) and kind not in self.roles:
                self.across[kind] = grid.header_rows[-1]
        if "length" in self.across and (
            sizes := [place for place in self.fitting["count"] if place not in columns]
        ):
            self.roles.setdefault("sample_size", sizes[:1])
        counts = [column for column in columns if column not in self.fitting["share"]]
        return (counts or columns) if self.across else []

    def _column_of_counts(self) -> list[int]:
        """Find the column of counts or of shares. Counts win, unless some of them are missing."""
        if stated := self.roles.get("count") or self.roles.get("share"):
            return stated
        shares = self.fitting["share"]
        counts = [
            column for column in self.fitting["count"] if self.has_classes or not self.runs_by_ones(column)
        ]
        if (sizes := list(filter(self._is_constant_in_samples, counts))) and len(counts) + len(shares) > 1:
            self.roles.setdefault("sample_size", sizes[-1:])
            counts.remove(sizes[-1])
        if not counts and not shares and self.has_classes:
            is_a_total = word_pattern("totals").fullmatch
            counts = [
                column for column in self.others if is_a_total(normalize_text(self.grid.header(column)))
            ]
        rows = (self.sheet.rows[row] for row in self.rows if shares and counts)
        if not counts or any(row[counts[0]] == "" and row[shares[0]] not in ("", "0", 0) for row in rows):
            self.roles |= {"share": shares} if shares else {}
            return shares
        self.roles["count"] = counts
        return counts

    def runs_by_ones(self, column: int) -> bool:
        """Whether a column mostly runs 1, 2, 3, as one that numbers the measured fish does."""
        numbers = [int(text) for text in self.column(column).sample if text.isdecimal()]
        rising = sum(b == a + 1 for a, b in pairwise(numbers))
        return rising >= max(0.7 * (len(numbers) - 1), 2)

    def is_steady(self, column: int) -> bool:
        """Whether a column mostly stays the same while the length changes, as that of a trip does."""
        pairs = pairwise(self.first_rows(column, *self.length_columns[:1]))
        are_same = [a[0] == b[0] for a, b in pairs if a[0] and a[1:] != b[1:]]
        return 2 * sum(are_same) > len(are_same) > 1

    def repeats_in_a_sample(self, column: int, beside: int) -> bool:
        """Whether a value of `column` occurs twice in one sample.

        Any label or steady column may tell samples apart, other than `column` and `beside`.
        """
        labels = {
            place for role in (*_LABELS, *OF_A_TRIP) for place in self.roles.get(role) or self.fitting[role]
        }
        labels = labels.union(filter(self.is_steady, self.others)) - {column, beside}
        rows = [row for row in self.first_rows(*labels, column) if parse_length_class(row[-1])]
        return len(set(rows)) < len(rows)

    def _is_constant_in_samples(self, column: int) -> bool:
        labels = chain(*(self.roles.get(role) or self.fitting[role] for role in (*_LABELS, *OF_A_TRIP)))
        rows = {row for row in self.first_rows(*labels, column) if row[-1]}
        return len(rows) == len({row[:-1] for row in rows})
