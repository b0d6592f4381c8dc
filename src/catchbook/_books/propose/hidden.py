"""Propose whether a workbook's hidden rows and columns count.

Earlier years, months and other stocks are only folded away, and count. Later years are plans, and do not. A
figure that would add to one that shows may be either, so the user is asked.
"""

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from catchbook._books import remarks
from catchbook._books.findings import Cure
from catchbook._books.propose.proposal import Proposal
from catchbook._remarks import first_few, runs_of, year_ranges
from catchbook._settings.book import BLANK

_Cell = tuple[int, int]


class _HiddenFigure(NamedTuple):
    """A figure in a hidden cell. A trip or a whole year's figure may be a part, and a month is not."""

    stock: str
    year: int
    may_be_a_part: bool


def propose_hidden(proposal: Proposal) -> None:
    """Set `hidden`, or ask for it, if the table has figures in hidden cells."""
    sheet = proposal.sheet
    if proposal.given.hidden or not (sheet.hidden_rows or sheet.hidden_columns):
        return
    shown: dict[str, set[int]] = defaultdict(set)
    hidden: dict[_Cell, _HiddenFigure] = {}
    for line in (line for line in proposal.extraction.series if not line.total_over):
        for i, year, period, _ in (entry for entry in line.entries() if entry.value and entry.year):
            if sheet.is_hidden(line.rows[i]) or sheet.is_column_hidden(line.columns[i]):
                figure = _HiddenFigure(line.key.stock, year, line.is_trips or not period)
                hidden[line.rows[i], line.columns[i]] = figure
            else:
                shown[line.key.stock].add(year)
    last = max(map(max, shown.values()), default=0)
    later = [cell for cell, figure in hidden.items() if figure.year > last]
    parts = [
        cell for cell, figure in hidden.items() if figure.may_be_a_part and figure.year in shown[figure.stock]
    ]
    what = _in_words(proposal, [*later, *parts] or hidden)
    if later and last and len(later) == len(hidden):
        proposal.set("hidden", "ignore", "the hidden figures are of later years than any that shows")
        proposal.remark(remarks.HIDDEN(sheet.title, what=what, done="left out", other="read"))
    elif later or parts:
        sentence = f"the hidden {what} would add to the figures that show. Say whether hidden cells count."
        cures: list[Cure] = [{"hidden": "ignore"}, {"hidden": "read"}]
        proposal.ask("hidden", sheet.title, sentence, {"hidden": BLANK}, cures)
    elif hidden:
        reason = "the hidden figures are of earlier years, of months or of other stocks"
        proposal.set("hidden", "read", reason)
        proposal.remark(remarks.HIDDEN(sheet.title, what=what, done="read", other="ignore"))


def _in_words(proposal: Proposal, cells: Iterable[_Cell]) -> str:
    """Name the hidden rows and columns of these cells, as in "rows 32 to 34 and column D (Longline)"."""
    sheet, cells = proposal.sheet, list(cells)
    rows = sorted({sheet.number_of(row) for row, _ in cells if sheet.is_hidden(row)})
    columns = sorted({column for _, column in cells if sheet.is_column_hidden(column)})
    named = {
        "row" + "s" * (len(rows) > 1): [year_ranges(run) for run in runs_of(rows)],
        "column" + "s" * (len(columns) > 1): [
            f"{sheet.letters_of(column)} ({proposal.grid.header(column)})" for column in columns
        ],
    }
    return " and ".join(f"{name} {first_few(places, 4)}" for name, places in named.items() if places)
