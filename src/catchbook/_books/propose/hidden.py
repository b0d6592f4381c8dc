"""Propose whether a workbook's hidden rows and columns count.

Earlier years, months and other stocks are only folded away. Later years are plans. A part may be either.
"""

from collections import defaultdict
from collections.abc import Iterable

from catchbook._books import remarks
from catchbook._books.findings import Cure
from catchbook._books.propose.proposal import Proposal
from catchbook._remarks import first_few, runs_of, year_ranges
from catchbook._settings.book import BLANK

_Cell = tuple[int, int]


def settle_hidden(proposal: Proposal) -> None:
    sheet = proposal.sheet
    if proposal.given.hidden or not (sheet.hidden_rows or sheet.hidden_columns):
        return
    shown: dict[str, set[int]] = defaultdict(set)
    hidden: dict[_Cell, tuple[str, int, bool]] = {}
    for line in (own for own in proposal.extraction.series if not own.total_over):
        for at, year, period, _ in (own for own in line.entries() if own.value and own.year):
            if sheet.is_hidden(line.rows[at]) or sheet.is_column_hidden(line.columns[at]):
                hidden[line.rows[at], line.columns[at]] = line.key.stock, year, line.is_trips or not period
            else:
                shown[line.key.stock].add(year)
    last = max(map(max, shown.values()), default=0)
    later = [cell for cell, (_, year, _) in hidden.items() if year > last]
    parts = [cell for cell, (stock, year, is_a_part) in hidden.items() if is_a_part and year in shown[stock]]
    what = _in_words(proposal, [*later, *parts] or hidden)
    if later and last and len(later) == len(hidden):
        proposal.set("hidden", "ignore", "the hidden figures are of later years than any that shows")
        proposal.remark(remarks.HIDDEN(sheet.title, what=what, done="left out", other="read"))
    elif later or parts:
        sentence = f"the hidden {what} would add to the figures that show. Say whether hidden cells count."
        cures: list[Cure] = [{"hidden": "ignore"}, {"hidden": "read"}]
        proposal.ask("hidden", sheet.title, sentence, {"hidden": BLANK}, cures)
    elif hidden:
        proposal.set(
            "hidden", "read", "the hidden figures are of earlier years, of months or of other stocks"
        )
        proposal.remark(remarks.HIDDEN(sheet.title, what=what, done="read", other="ignore"))


def _in_words(proposal: Proposal, cells: Iterable[_Cell]) -> str:
    """As in "rows 32 to 34 and column D (Longline)"."""
    sheet, cells = proposal.sheet, list(cells)
    rows = sorted({sheet.number_of(row) for row, _ in cells if sheet.is_hidden(row)})
    columns = sorted({column for _, column in cells if sheet.is_column_hidden(column)})
    named = {
        "row" + "s" * (len(rows) > 1): [year_ranges(run) for run in runs_of(rows)],
        "column" + "s" * (len(columns) > 1): [
            f"{sheet.letters_of(column)} ({proposal.grid.header(column)})" for column in columns
        ],
    }
    return " and ".join(f"{name} {first_few(own, 4)}" for name, own in named.items() if own)
