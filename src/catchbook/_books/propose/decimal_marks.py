"""Decide whether the mark in a number such as 1,234 is decimal or groups thousands.

The evidence, strongest first: another figure that has only one reading, such as 20,5; the table's totals and
averages; and what is usual in such files. A wrong guess is off by 1,000 times, so a mark that none of these
decides stays open, and its cells are refused.
"""

import re
from collections import Counter
from collections.abc import Iterable
from itertools import islice, product
from typing import Any

from catchbook._books import remarks
from catchbook._books.check.totals import without_totals
from catchbook._books.extract.table import extract_from
from catchbook._books.language.matching import has_word
from catchbook._books.language.meanings import is_average, measures_in
from catchbook._books.language.numbers import (
    OTHER_MARK,
    UnclearNumber,
    ambiguous_mark,
    parse_number,
    proven_decimal_mark,
)
from catchbook._books.propose.captions import captions
from catchbook._books.propose.proposal import Proposal

_ENOUGH_TO_SHOW = 300
_BY_OTHERS = "another figure has only this reading"
_BY_HABIT = "it is the habit in such files"
_BY_SUMS = "the table's totals or averages agree only so"


def propose_decimal_mark(proposal: Proposal) -> None:
    """Set `decimal` if some figures have two readings and the table shows which is right."""
    if proposal.given.decimal or _set_from_first_rows(proposal):
        return
    if not (marks := _doubtful_marks(proposal)):
        return
    mark, *others = marks
    lines = proposal.extraction.series
    # A list of codes, such as 40440,40442, shows nothing.
    others_on_its_rows = (cell for row in proposal.layout.rows for cell in proposal.grid.cells[row])
    beside = (cell for cell in others_on_its_rows if not re.search(r"\d{4},\d{4}", str(cell)))
    shown = _marks_shown(cell for line in lines for cell in line.cells()) or _marks_shown(beside)
    if len(shown) == 1:
        decimal, reason = min(shown), _BY_OTHERS
    else:
        decimal, reason = _by_sums(proposal), _BY_SUMS
    if not decimal and not shown:
        by_habit = {_by_habit(proposal, mark) for mark in marks} - {("", "")}
        decimal, reason = min(by_habit) if len({guess for guess, _ in by_habit}) == 1 else ("", "")
    if decimal:
        proposal.set("decimal", decimal, reason)
        if mark != decimal or others:
            proposal.remark(remarks.THOUSANDS_MARK(proposal.sheet.title, mark=OTHER_MARK[decimal]))
        elif mark == "." and not shown:
            proposal.remark(remarks.DECIMAL_POINT(proposal.sheet.title))


def _set_from_first_rows(proposal: Proposal) -> bool:
    """Set the mark if the first rows of a long table show it, and say if so. That saves reading it twice."""
    layout = proposal.layout
    if len(layout.rows) < 10 * _ENOUGH_TO_SHOW:
        return False
    cells = [
        layout.grid.cells[row][column] for row in layout.rows[:_ENOUGH_TO_SHOW] for column in layout.columns
    ]
    shown = _marks_shown(cells)
    if is_plain := len(shown) == 1 and shown == set(map(ambiguous_mark, cells)) - {""}:
        proposal.set("decimal", min(shown), _BY_OTHERS)
    return is_plain


def _doubtful_marks(proposal: Proposal) -> list[str]:
    """Return the marks in the cells that cannot be read without a `decimal`."""
    if not any(problem.kind == "decimal mark" for problem in proposal.extraction.findings.problems):
        return []
    lines = proposal.extraction.series
    unread = (line.cell(i) for line in lines for i, value in enumerate(line.values) if value is None)
    return sorted(set(islice(filter(None, map(ambiguous_mark, unread)), 10 * _ENOUGH_TO_SHOW)))


def _marks_shown(cells: Iterable[Any]) -> set[str]:
    """Return the decimal marks of the cells that have only one reading."""
    marked = (cell for cell in cells if isinstance(cell, str) and ("." in cell or "," in cell))
    return set(islice(filter(None, map(proven_decimal_mark, marked)), _ENOUGH_TO_SHOW))


def _by_habit(proposal: Proposal, mark: str) -> tuple[str, str]:
    """Return the decimal mark that is usual for such a file or such figures, with the reason; or blanks."""
    lines, sheet = proposal.extraction.series[:_ENOUGH_TO_SHOW], proposal.sheet
    texts = {line: [str(cell).strip() for cell in line.cells()[:_ENOUGH_TO_SHOW]] for line in lines}
    counts = {line: sum(ambiguous_mark(text) == mark for text in cells) for line, cells in texts.items()}
    efforts = [line for line, count in counts.items() if line.key.measure == "effort" and count > 2]
    if any("count" in measures_in(line.label) and line.factor == 1 for line in efforts):
        return OTHER_MARK[mark], "a count of boats or trips is whole"
    if mark == "." and sheet.separator == ",":
        return ".", _BY_HABIT
    marked = (text for line in lines if counts[line] for text in texts[line])
    is_always_grouped = not any(text.isdecimal() and len(text) > 3 for text in marked)
    if mark == ",":
        is_many = max(counts.values()) > 2 or sum(counts.values()) > 5
        has_efforts = sheet.separator != ";" and bool(efforts)
        is_usual = is_many and (sheet.separator == "," or has_efforts or _is_printed_in_english(proposal))
    else:
        # Where semicolons part the cells, the comma is the decimal mark, and points group whole efforts.
        is_usual = sheet.separator == ";" and bool(efforts)
    if is_usual and is_always_grouped:
        return OTHER_MARK[mark], _BY_HABIT
    # Were the mark decimal, 950 would be written with three decimals too, as all the others are.
    catches = [line for line in lines if line.key.measure == "catch"]
    digits = Counter(len(text) for line in catches for text in texts[line] if text.isdecimal())
    has_small_ones = max(digits, default=0) == 3 and digits[2] + digits[3] >= 2
    if has_small_ones and sum(counts[line] for line in catches) > 5:
        return OTHER_MARK[mark], "its figures under a thousand have no decimals"
    return "", ""


def _is_printed_in_english(proposal: Proposal) -> bool:
    words = (*captions(proposal.frame), *map(proposal.grid.header, proposal.grid.columns))
    is_printed = bool(proposal.sheet.printed) or proposal.sheet.separator == " "
    return is_printed and any(has_word(text, "english") for text in words)


def _by_sums(proposal: Proposal) -> str:
    """Return the decimal mark under which more of the table's totals and averages agree, or "" at a tie."""
    layout = proposal.layout
    averages = [
        (layout.columns if proposal.is_across else layout.rows)[i]
        for axis in (*layout.down, *layout.across)
        for i, text in enumerate(axis.texts if axis.role == "year" else ())
        if is_average(text)
    ]
    if not averages and not layout.totals:
        return ""
    scores = Counter[str]()
    for decimal in ".,":
        extraction = extract_from(layout, proposal.description.model_copy(update={"decimal": decimal}))
        for line, place in product(extraction.series, averages):
            yearly = [entry.value for entry in line.entries() if entry.year]
            row, column = (line.rows[0], place) if proposal.is_across else (place, line.columns[0])
            cell = layout.grid.cells[row][column]
            scores[decimal] += bool(yearly) and _is_near(cell, decimal, sum(yearly) / len(yearly))
        without_totals(extraction.series, extraction.findings)
        scores[decimal] += sum(sum(line.checks.values()) for line in extraction.series if line.checks)
    return "" if scores["."] == scores[","] else max(".,", key=scores.__getitem__)


def _is_near(cell: Any, decimal: str, mean: float) -> bool:
    try:
        return abs((parse_number(cell, decimal) or 0) - mean) <= 0.005 * abs(mean)
    except UnclearNumber:
        return False
