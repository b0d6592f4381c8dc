"""Read a table's cells as figures: its decimal mark, its units, and what is refused."""

import re
from collections.abc import Sequence
from functools import cached_property
from itertools import islice
from typing import Any

from catchbook._books import remarks
from catchbook._books.detect.layout import Block
from catchbook._books.extract.series import ADDITIVE, Findings, Key, Series
from catchbook._books.formats.sheet import text_of
from catchbook._books.language.meanings import measures_in
from catchbook._books.language.numbers import Unclear, doubtful_mark, is_dash, number, shown_decimal_mark
from catchbook._books.language.units import Unit, unit_of
from catchbook._problems import InputError
from catchbook._settings.book import BookSettings, how_to_set

# The world's catch is about 1e8 t, or 1e11 in a book that does not say that it counts kilos.
_LEAST, _LARGEST_CATCH, _LARGEST = 1e-30, 1e12, 1e30
_OTHER_MARK = {",": ".", ".": ","}
# With a point that cannot be one that groups thousands.
_PLAINLY_DECIMAL = re.compile(r"\d{1,99}\.(\d\d?|\d{4,})|(0|\d{4,99})\.\d{3}").fullmatch
_NEVER = re.compile("(?!)").fullmatch


class FigureReader:
    """`effort_cells` are the table's efforts with their header: a count shows what a mark means."""

    def __init__(self, block: Block, settings: BookSettings, findings: Findings) -> None:
        self.block, self.settings, self.findings = block, settings, findings
        self.effort_cells: list[tuple[str, list[Any]]] = []
        self.figure_columns: Sequence[int] = ()
        self._settled: dict[str, str] = {}

    def read(self, key: Key, rows: Sequence[int], columns: Sequence[int], years: list[int]) -> list[Any]:
        sheet, grid = self.block.sheet, self.block.sheet.rows
        cells = [grid[row][column] for row, column in zip(rows, columns, strict=True)]
        if key.measure == "cv":
            cells = [cell.rstrip("% ") if isinstance(cell, str) else cell for cell in cells]
        plain = _NEVER if self.settings.decimal == "," else _PLAINLY_DECIMAL
        self._settled.clear()
        # Most cells are plain digits, or numbers already, and this line is most of the time for a large book.
        values = [
            cell
            if type(cell) is float
            else float(cell)
            if type(cell) is str and (cell.isdecimal() or plain(cell))
            else None
            for cell in cells
        ]
        dash = 0.0 if self.settings.dash == "nil" and key.measure in ADDITIVE else None
        for i in [i for i, value in enumerate(values) if value is None or value < 0]:
            cell = cells[i]
            if cell == "":
                continue
            if cell == "#DIV/0!" and key.measure not in ADDITIVE:
                # A ratio whose divisor is missing or nil.
                self.findings.remark(
                    remarks.DIVISION_BY_ZERO(sheet.place(rows[i], columns[i])), key.stock, sheet.file
                )
                continue
            try:
                values[i] = value = self._number(cell, cells, dash)
            except Unclear as unclear:
                self._refuse(sheet.place(rows[i], columns[i]), key, years[i], text_of(cell), unclear.mark)
                continue
            if value is not None and value < 0 and key.measure != "lower":
                self.findings.problem(
                    f"{sheet.place(rows[i], columns[i])}: the {key} in {years[i]} is {text_of(cell)}, which"
                    " is negative. Correct it, or leave the cell empty if the figure is missing.",
                    key.stock,
                )
            elif value == 0 and is_dash(cell):
                self.findings.remark(remarks.DASH(sheet.title), key.stock, sheet.file)
        return values

    def _number(self, cell: Any, neighbours: list[Any], dash: float | None) -> float | None:
        try:
            return number(cell, self.settings.decimal or "", dash)
        except Unclear as unclear:
            if unclear.mark and unclear.mark not in self._settled:
                self._settled[unclear.mark] = self._decimal(unclear.mark, neighbours)
            if not (decimal := self._settled.get(unclear.mark)):
                raise
            sheet = self.block.sheet
            if decimal == "." == unclear.mark and not self._shown_marks:
                self.findings.remark(remarks.DECIMAL_POINT(sheet.title), file=sheet.file)
            elif decimal != unclear.mark:
                self.findings.remark(remarks.THOUSANDS_MARK(sheet.title, mark=unclear.mark), file=sheet.file)
            return number(cell, decimal, dash)

    @cached_property
    def _shown_marks(self) -> set[str]:
        grid = self.block.sheet.rows
        cells = (grid[row][column] for row in self.block.rows for column in self.figure_columns)
        return {shown_decimal_mark(cell) for cell in islice(cells, 200_000)} - {""}

    def _decimal(self, mark: str, neighbours: list[Any]) -> str:
        """The decimal mark, where something other than the doubtful cell itself settles it."""
        sample = neighbours[:300]
        shown = set(map(shown_decimal_mark, sample)) - {""} or self._shown_marks
        if shown:
            return next(iter(shown)) if len(shown) == 1 else ""
        separator = self.block.sheet.separator
        alike = sum(doubtful_mark(cell) == mark for cell in sample)
        ungrouped = any(text_of(cell).isdecimal() and len(text_of(cell)) > 3 for cell in sample)
        marked = [
            text
            for text, cells in self.effort_cells
            if sum(doubtful_mark(c) == mark for c in cells[:300]) > 2
        ]
        if any("count" in measures_in(text) and unit_of(text).times == 1 for text in marked):
            return _OTHER_MARK[mark]
        if mark == ".":
            # Where semicolons part the cells, the comma is the decimal mark, and points group whole efforts.
            if separator == ";":
                return "," if marked and not ungrouped else ""
            return "." if separator == "," else ""
        is_habit = (alike > 2 or self._grouped_cells > 5) and not ungrouped
        return "." if is_habit and (separator == "," or (separator != ";" and marked)) else ""

    @cached_property
    def _grouped_cells(self) -> int:
        grid = self.block.sheet.rows
        cells = (grid[row][column] for row in self.block.rows for column in self.figure_columns)
        return sum(doubtful_mark(cell) == "," for cell in islice(cells, 5000))

    def _refuse(self, place: str, key: Key, year: int, text: str, mark: str) -> None:
        what = f"{place}: the {key} in {year or 'all years'} is {text!r}"
        if mark:
            readings = f"{number(text, _OTHER_MARK[mark]):g} or {number(text, mark):g}"
            cure = how_to_set("decimal", '"."')
            self.findings.problem(
                f'{what}, which could be {readings}. To name the decimal mark, "." or ",", {cure}.'
            )
        else:
            cure = "Correct it, or leave the cell empty if the figure is missing."
            self.findings.problem(f"{what}, which is not a number. {cure}", key.stock)


def refuse_absurd(series: Series, findings: Findings) -> None:
    """Such a figure is a slip or a code for "missing", and would overflow the fits."""
    largest = _LARGEST_CATCH if series.key.measure == "catch" else _LARGEST
    sizes = list(map(abs, filter(None, series.values)))
    if not sizes or min(sizes) >= _LEAST and max(sizes) <= largest:
        return
    for i, value in enumerate(series.values):
        if value and not _LEAST <= abs(value) <= largest:
            findings.problem(
                f"{series.place(i)}: the {series.key} in {series.years[i]} comes to {value:.3g}, which is too"
                f" {'large' if abs(value) > 1 else 'small'} to be true. Correct it, or leave the cell empty"
                " if the figure is missing.",
                series.key.stock,
            )


def factor_of(measure: str, unit: Unit, settings: BookSettings, place: str) -> float:
    """What turns a figure into tonnes, single units of effort, or money a tonne."""
    if measure == "catch":
        unit = unit_of(settings.unit) if settings.unit else unit
        if unit.not_weight and not unit.tonnes:
            cure = f"Give it in tonnes, or {how_to_set('unit', 't')}."
            raise InputError(f"{place}: this catch is not a weight that converts to tonnes. {cure}")
        return (unit.tonnes or 1.0) * unit.times
    if measure in ("index", "se", "lower", "upper"):
        return unit.tonnes * unit.times if unit.tonnes else 1.0
    if measure in ("price", "cost_per_tonne"):
        return unit.times / (unit.per_tonnes or unit.tonnes or 1.0)
    return unit.times if measure in ("effort", "value", "cost", "total_cost") else 1.0
