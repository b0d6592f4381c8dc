"""Read the cells of each line as figures, in the way that the table's description says."""

import re
from collections.abc import Sequence
from functools import cache
from operator import itemgetter
from typing import Any

from catchbook._books import remarks
from catchbook._books.data_model import ADDITIVE, Line
from catchbook._books.extract.false_zeros import empty_false_zeros
from catchbook._books.extract.grid import label_of
from catchbook._books.extract.indices import convert_cv, out_of_logs, remark_on_units, with_times
from catchbook._books.extract.series import Series
from catchbook._books.findings import Findings, Problem
from catchbook._books.formats.sheet import text_of
from catchbook._books.language.matching import normalize_text
from catchbook._books.language.numbers import (
    OTHER_MARK,
    UnclearNumber,
    is_a_trace,
    is_dash,
    is_money,
    is_only_a_mark,
    parse_number,
    weight_after,
)
from catchbook._books.language.units import unit_of
from catchbook._books.language.vocabulary import WORDS
from catchbook._phrases import say
from catchbook._settings.book import BookSettings, Matcher

# The world's catch is about 1e8 t, or 1e11 in a book that does not say that it counts kilos.
_LEAST, _LARGEST_CATCH, _LARGEST = 1e-30, 1e12, 1e30
# Matches a number whose point cannot be a thousands separator.
_PLAINLY_DECIMAL = re.compile(r"\d{1,99}\.(\d\d?|\d{4,})|(0|\d{4,99})\.\d{3}").fullmatch
# By the table's decimal mark ("" if it is not known): matches the cells that `float` reads correctly.
_PLAIN_BY_MARK = {
    "": _PLAINLY_DECIMAL,
    ".": re.compile(r"\d{1,99}\.\d+").fullmatch,
    ",": re.compile("(?!)").fullmatch,
}
_THREE_DECIMALS = re.compile(r"\.\d{3}(?!\d)").search
_CODES_FOR_MISSING = (-99, -999, -9999, -99999, -999999)
_MISSING_FLAGS = {"...", "…", "..", ".", "O", "M", "L", "Q"}
_FLAG_MEANINGS = {"E": "estimate", "F": "estimate", "I": "imputed", "P": "provisional", "N": "negligible"}
_NO_NOTE = say("no note explains it")
_WITHHELD = frozenset(WORDS["withheld"])
_CORRECT_IT = "Correct it, or leave the cell empty if the figure is missing."


def read_figures(
    lines: list[Line], description: BookSettings, notes: list[str], findings: Findings
) -> list[Series]:
    """Return a series for each line, in tonnes and in single units of effort and money."""
    reader = _Reader(lines, description, notes, findings)
    table = with_times([reader.series_of(line) for line in lines], findings)
    remark_on_units(table, findings)
    return table


class _Reader:
    """Reads the lines of one table. `notes` are its footnotes."""

    def __init__(
        self, lines: list[Line], settings: BookSettings, notes: list[str], findings: Findings
    ) -> None:
        self.lines, self.settings, self.notes, self.findings = lines, settings, notes, findings
        self.missing, self._stocks_by_note = Matcher(settings.missing), dict[str, set[str]]()

    def series_of(self, line: Line) -> Series:
        if line.key.measure == "timing":
            # A time is read later, from its cells, as it may be a date or the name of a month.
            return Series.of(line, [None] * len(line.years))
        values = self._numbers(line)
        if line.logarithm:
            values = out_of_logs(line, line.logarithm, values, self.findings)
        if line.factor != 1:
            values = [value and float(f"{value * line.factor:.14g}") for value in values]
        series = Series.of(line, values)
        if line.flag_columns:
            _apply_flags(series, line.flag_columns)
        if line.withheld_column is not None:
            self._empty_withheld(series)
        empty_false_zeros(series, self.findings)
        _refuse_absurd(series, self.findings)
        if line.key.measure == "cv":
            convert_cv(series, self.findings)
        return series

    def _numbers(self, line: Line) -> list[float | None]:
        cells = line.cells()
        if line.key.measure == "cv":
            cells = [cell.rstrip("% ") if isinstance(cell, str) else cell for cell in cells]
        if self.missing:
            cells = ["" if label_of(cell) in self.missing else cell for cell in cells]
        cells = [cell.strip() if type(cell) is str else cell for cell in cells]
        point = self.settings.decimal or ""
        if (all_plain := _read_plain_line(cells, point)) is not None:
            return all_plain
        is_plain = _PLAIN_BY_MARK[point]
        # A large book spends most of its time here, so plain cells are read without `parse_number`.
        values = [
            cell
            if type(cell) is float
            else float(cell)
            if type(cell) is str and (cell.isdecimal() or is_plain(cell))
            else None
            for cell in cells
        ]
        for position in [at for at, value in enumerate(values) if value is None or value < 0]:
            if cells[position] != "":
                values[position] = self._read_unusual_cell(line, position, cells[position])
        return values

    def _read_unusual_cell(self, line: Line, position: int, cell: Any) -> float | None:
        """Read a cell that is no plain number: an error, a trace, a mark, a dash or a formatted number."""
        is_additive, where = line.key.measure in ADDITIVE, line.sheet.title
        if cell == "#DIV/0!" and not is_additive:
            # A ratio whose divisor is missing or nil.
            self.findings.remark_on(line, remarks.DIVISION_BY_ZERO(line.place(position)))
            return None
        if is_a_trace(cell) and is_additive:
            self.findings.remark_on(line, remarks.TRACE(where, text=text_of(cell)))
            return 0.0
        if note := self._note_for(cell):
            self.findings.remark_on(line, remarks.NOTE_FOR_A_FIGURE(where, text=text_of(cell), note=note))
            for other in self._stocks_named_in(note) - {line.key.stock}:
                held = remarks.HOLDS_ANOTHER(where, name=line.key.stock, note=note, at=line.key.stock)
                self.findings.remark(held, other, line.sheet.file)
            return None
        decimal = self.settings.decimal or ""
        try:
            value = parse_number(cell, decimal, 0.0 if self.settings.dash == "nil" and is_additive else None)
        except UnclearNumber as unclear:
            self._refuse(line, position, unclear.mark)
            return None
        if value == 0 and is_dash(cell) and not _is_withheld(line, position):
            self.findings.remark_on(line, remarks.DASH(where))
        return self._validated(line, position, value) if value else value

    def _note_for(self, cell: Any) -> str:
        """Return the footnote for a mark that stands in place of a figure, or "" if the cell is no mark."""
        mark = text_of(cell).replace(" ", "")
        if not is_only_a_mark(cell) and not re.fullmatch(r"\(\d\)", mark):
            return ""
        pattern = re.compile(" ?".join(map(re.escape, mark)) + r"(?! ?[*†‡])\W*(.+)")
        footnote = next(filter(None, map(pattern.match, self.notes)), None)
        return footnote[1] if footnote else _NO_NOTE if is_only_a_mark(cell) else ""

    def _stocks_named_in(self, note: str) -> set[str]:
        """Return the stocks that a note such as "Included in Others" names, by either of their names."""
        if note not in self._stocks_by_note:
            words = f" {normalize_text(note)} "
            self._stocks_by_note[note] = {
                stock
                for stock in {line.key.stock for line in self.lines}
                if any(name and f" {name} " in words for name in map(normalize_text, re.split("[()]", stock)))
            }
        return self._stocks_by_note[note]

    def _validated(self, line: Line, position: int, value: float) -> float | None:
        """Return the value in the line's unit, or None if it is a code for missing.

        A negative figure, money given as a catch, and a unit that contradicts the header are problems.
        """
        measure, cell = line.key.measure, line.cell(position)
        if value in _CODES_FOR_MISSING:
            self.findings.remark_on(line, remarks.CODE_FOR_MISSING(line.sheet.title, text=text_of(cell)))
            return None
        if value < 0 and measure != "lower" and not (line.logarithm and measure != "se"):
            sentence = f"{_subject(line, position)} is {text_of(cell)}, which is negative. {_CORRECT_IT}"
            self.findings.add_at_cell(line, position, "negative", sentence, [{"missing": [text_of(cell)]}])
        elif measure in ("catch", "effort", "index") and is_money(cell):
            sentence = (
                f"{_subject(line, position)} is {text_of(cell)!r}, which is money. Label it as the value."
            )
            self.findings.add_at_cell(line, position, "money as catch", sentence)
        elif weight := weight_after(cell):
            tonnes = unit_of(weight).tonnes or 1.0
            if measure not in ("catch", "index") or (line.has_unit and tonnes != line.factor):
                sentence = (
                    f"{_subject(line, position)} is {text_of(cell)!r}, in another unit than its header's."
                )
                self.findings.add_at_cell(
                    line, position, "unit in a cell", f"{sentence} Correct one of the two."
                )
            return float(f"{value * tonnes / line.factor:.14g}")
        return value

    def _refuse(self, line: Line, position: int, mark: str) -> None:
        """Add the problem of a cell that is no number, or whose decimal `mark` is not clear."""
        text = text_of(line.cell(position))
        opening = f"{_subject(line, position)} is {text!r}"
        if not mark:
            sentence = f"{opening}, which is not a number. {_CORRECT_IT}"
            self.findings.add_at_cell(line, position, "not a number", sentence, [{"missing": [text]}])
            return
        readings = f"{parse_number(text, OTHER_MARK[mark]):g} or {parse_number(text, mark):g}"
        sentence = f"{opening}, which could be {readings}: the book does not show its decimal mark."
        # Files parted by semicolons come from countries that write a decimal comma.
        likelier = "," if line.sheet.separator == ";" else OTHER_MARK[mark]
        cures = [{"decimal": likelier}, {"decimal": OTHER_MARK[likelier]}]
        self.findings.add(Problem("decimal mark", line.place(position), sentence, "", line.sheet.file, cures))

    def _empty_withheld(self, series: Series) -> None:
        positions = [at for at, value in enumerate(series.values) if not value and _is_withheld(series, at)]
        for position in positions:
            series.values[position] = None
        if positions and series.key.measure == "catch" and not series.total_over:
            self.findings.remark_on(series, remarks.WITHHELD(series.sheet.title))


def _read_plain_line(cells: Sequence[Any], point: str) -> list[float | None] | None:
    """Read a line of only digits and decimal points in one fast step, or return None."""
    try:
        if point == "," or not "".join(cells).replace(".", "").isdecimal():
            return None
        return list(map(float, cells)) if point or not _THREE_DECIMALS(" ".join(cells)) else None
    except (TypeError, ValueError):
        return None


def _subject(line: Line, position: int) -> str:
    return f"the {line.key} in {line.years[position] or 'all years'}"


def _is_withheld(line: Line, position: int) -> bool:
    if line.withheld_column is None:
        return False
    return text_of(line.sheet.rows[line.rows[position]][line.withheld_column]).lower() in _WITHHELD


@cache
def _flag_of(cell: Any) -> str:
    return _FLAG_MEANINGS.get(text_of(cell), text_of(cell))


def _apply_flags(series: Series, columns: Sequence[int]) -> None:
    """Give a series its flags, and empty the zeros that are flagged as missing. Column -1 has no flag."""
    grid = series.sheet.rows
    if len(columns) > 1 and series.rows[0] == series.rows[-1]:
        cells = itemgetter(*columns)([*grid[series.rows[0]], ""])
    else:
        cells = [
            grid[row][column] if column >= 0 else "" for row, column in zip(series.rows, columns, strict=True)
        ]
    if any(cells):
        series.flags = flags = list(map(_flag_of, cells))
        series.values = [
            value or (None if flag in _MISSING_FLAGS else value)
            for flag, value in zip(flags, series.values, strict=True)
        ]


def _refuse_absurd(series: Series, findings: Findings) -> None:
    """Refuse a figure so large or small that it would overflow the fits. It is a mistake or a code."""
    largest = _LARGEST_CATCH if series.key.measure == "catch" else _LARGEST
    figures = list(filter(None, series.values))
    if not figures or min(figures) >= _LEAST and max(figures) <= largest:
        return
    for position, value in enumerate(series.values):
        if value and not _LEAST <= abs(value) <= largest:
            size = "large" if abs(value) > 1 else "small"
            sentence = f"{_subject(series, position)} comes to {value:.3g}, which is too {size} to be true."
            cures = [{"missing": [text_of(series.cell(position))]}]
            findings.add_at_cell(series, position, "absurd", f"{sentence} {_CORRECT_IT}", cures)
