"""Decide whether the mark in a number such as 1,234 is decimal or groups thousands."""

import re
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence
from functools import cached_property
from itertools import islice
from typing import Any

from catchbook._books import remarks
from catchbook._books.description import WHOLE_YEAR
from catchbook._books.detect.captions import captions
from catchbook._books.detect.table import Table
from catchbook._books.formats.sheet import text_of
from catchbook._books.language import vocabulary
from catchbook._books.language.matching import pattern_of
from catchbook._books.language.meanings import has_word, measures_in
from catchbook._books.language.numbers import OTHER_MARK, Unclear, doubtful_mark, number, shown_decimal_mark
from catchbook._books.language.units import unit_of

_MAY_BE_DOUBTFUL = {mark: re.compile(rf"[{mark}]\d{{3}}(?!\d)") for mark in ".,"}
_ENGLISH = pattern_of(vocabulary.ENGLISH)
_ENOUGH_TO_SHOW = 300


def settle_marks(table: Table) -> None:
    """A mark that nothing settles stays open, and its cells are refused."""
    if table.settings.decimal:
        return
    evidence = _Evidence(table)
    for line in table.description.lines:
        cells = line.cells()
        try:
            text = " ".join(cells)
        except TypeError:
            text = " ".join(cell for cell in cells if isinstance(cell, str))
        for mark, pattern in _MAY_BE_DOUBTFUL.items():
            if mark in text and pattern.search(text) and any(doubtful_mark(cell) == mark for cell in cells):
                decimal, reason = evidence.decimal(mark, cells)
                if decimal:
                    line.decimals = (line.decimals or {}) | {mark: decimal}
                    _tell(table, mark, decimal, reason, bool(evidence.shown))


def _tell(table: Table, mark: str, decimal: str, reason: str, is_shown: bool) -> None:
    table.guess("decimal", decimal, reason)
    if decimal != mark:
        table.remark(remarks.THOUSANDS_MARK(table.sheet.title, mark=mark))
    elif mark == "." and not is_shown:
        table.remark(remarks.DECIMAL_POINT(table.sheet.title))


def _marks_shown(cells: Iterable[Any]) -> set[str]:
    marked = (cell for cell in cells if isinstance(cell, str) and ("." in cell or "," in cell))
    return set(islice(filter(None, map(shown_decimal_mark, marked)), _ENOUGH_TO_SHOW))


class _Evidence:
    def __init__(self, table: Table) -> None:
        self.table, self.lines = table, table.description.lines
        self._by_sums: dict[str, str] = {}
        self._by_small_figures: dict[str, bool] = {}

    def _cells(self) -> Iterator[Any]:
        return (cell for line in self.lines for cell in line.cells())

    @cached_property
    def shown(self) -> set[str]:
        """By the figures that are used; else by the others on their rows, but for lists of codes."""
        others = (cell for row in self.table.rows for cell in self.table.grid[row])
        return _marks_shown(self._cells()) or _marks_shown(
            cell for cell in others if not re.search(r"\d{4},\d{4}", str(cell))
        )

    def decimal(self, mark: str, cells: Sequence[Any]) -> tuple[str, str]:
        """The decimal mark and the reason for it, where something but the doubtful cell itself settles it."""
        if shown := _marks_shown(cells) or self.shown:
            if len(shown) == 1:
                return next(iter(shown)), "another figure has only this reading"
            return self.by_sums(mark), "the table's totals or averages agree only so"
        if decimal := self.by_sums(mark):
            return decimal, "the table's totals or averages agree only so"
        marked = (
            [line for line in self.lines if line.key.measure == "effort" and _count(mark, line.cells()) > 2]
            if self._has_effort
            else []
        )
        if any("count" in measures_in(f"{own.label}") and unit_of(own.label).times == 1 for own in marked):
            return OTHER_MARK[mark], "a count of boats or trips is whole"
        if decimal := self._by_habit(mark, cells, bool(marked)):
            return decimal, "it is the habit in such files"
        if self._has_small_whole_figures(mark):
            return OTHER_MARK[mark], "its figures under a thousand have no decimals"
        return "", ""

    def _has_small_whole_figures(self, mark: str) -> bool:
        """Were the mark decimal, 950 would be written with three decimals too, as all the others are."""
        if mark not in self._by_small_figures:
            catches = [own.cells() for own in self.lines if own.key.measure == "catch"]
            texts = [cell.strip() for cells in catches for cell in cells if isinstance(cell, str)]
            digits = Counter(len(text) for text in texts if text.isdecimal())
            is_regular = max(digits, default=0) == 3 and digits[2] + digits[3] >= 2
            self._by_small_figures[mark] = (
                is_regular and sum(doubtful_mark(text) == mark for text in texts) > 5
            )
        return self._by_small_figures[mark]

    @cached_property
    def _has_effort(self) -> bool:
        return any(line.key.measure == "effort" for line in self.lines)

    def _by_habit(self, mark: str, cells: Sequence[Any], efforts_are_marked: bool) -> str:
        separator = self.table.sheet.separator
        is_ungrouped = any(
            text_of(cell).isdecimal() and len(text_of(cell)) > 3 for cell in cells[:_ENOUGH_TO_SHOW]
        )
        if mark == ".":
            # Where semicolons part the cells, the comma is the decimal mark, and points group whole efforts.
            if separator == ";":
                return "," if efforts_are_marked and not is_ungrouped else ""
            return "." if separator == "," else ""
        is_habit = (_count(mark, cells) > 2 or self._commas > 5) and not is_ungrouped
        is_usual = (
            separator == "," or (separator != ";" and efforts_are_marked) or self._is_printed_in_english
        )
        return "." if is_habit and is_usual else ""

    @cached_property
    def _commas(self) -> int:
        return sum(doubtful_mark(cell) == "," for cell in islice(self._cells(), 5000))

    @cached_property
    def _is_printed_in_english(self) -> bool:
        words = [*captions(self.table.block), *map(self.table.header, self.table.headers)]
        is_printed = bool(self.table.sheet.printed) or self.table.sheet.separator == " "
        return is_printed and any(has_word(_ENGLISH, text) for text in words)

    def by_sums(self, mark: str) -> str:
        """The reading under which more of the table's totals and averages are right."""
        if mark not in self._by_sums:
            scores = {decimal: sum(self._agreements(decimal)) for decimal in ".,"}
            self._by_sums[mark] = "" if scores["."] == scores[","] else max(scores, key=scores.__getitem__)
        return self._by_sums[mark]

    def _agreements(self, decimal: str) -> Iterator[bool]:
        """For each total and average, whether it is right when the doubtful cells are read so."""
        totals: list[tuple[Hashable, float]] = []
        sums: dict[Hashable, float] = defaultdict(float)
        for line in self.lines if self._has_sums else ():
            periods, measure = line.periods or [""] * len(line.years), line.key.measure
            yearly = []
            for year, period, cell in zip(line.years, periods, line.cells(), strict=True):
                if (value := _number(cell, decimal)) is None:
                    continue
                over_time, over_lines = (line.key, line.total_label, year), (measure, year, period)
                if not year or period == WHOLE_YEAR:
                    totals.append((over_time, value))
                    continue
                yearly.append(value)
                sums[over_time] += value
                sums[line.key, line.total_label, 0] += value
                if line.total_over:
                    totals.append((over_lines, value))
                else:
                    sums[over_lines] += value
            for at in self.table.averages if yearly else ():
                row, column = (line.rows[0], at) if self.table.block.is_across else (at, line.columns[0])
                yield _is_near(_number(self.table.grid[row][column], decimal), sum(yearly) / len(yearly))
        yield from (_is_near(value, sums[where]) for where, value in totals)

    @cached_property
    def _has_sums(self) -> bool:
        are_totals = (
            own.total_over or 0 in own.years or WHOLE_YEAR in (own.periods or ()) for own in self.lines
        )
        return bool(self.table.averages) or any(are_totals)


def _count(mark: str, cells: Sequence[Any]) -> int:
    return sum(doubtful_mark(cell) == mark for cell in cells[:_ENOUGH_TO_SHOW])


def _number(cell: Any, decimal: str) -> float | None:
    try:
        return number(cell, decimal if doubtful_mark(cell) else "")
    except Unclear:
        return None


def _is_near(stated: float | None, worked_out: float) -> bool:
    return bool(stated) and abs((stated or 0) - worked_out) <= 0.005 * abs(worked_out)
