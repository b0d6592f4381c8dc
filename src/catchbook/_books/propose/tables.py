"""Propose a description for each table of a book. `propose` calls the steps in order."""

from typing import NamedTuple

from catchbook._books import remarks
from catchbook._books.data_model import in_words
from catchbook._books.extract.exclusions import OTHER_ROWS
from catchbook._books.extract.lines import NOT_A_WEIGHT
from catchbook._books.formats.sheet import Sheet
from catchbook._books.propose import weights
from catchbook._books.propose.captions import other_subject, says_fishing
from catchbook._books.propose.countries import share_among_countries
from catchbook._books.propose.decimal_marks import propose_decimal_mark
from catchbook._books.propose.frames import Frame, frames_on
from catchbook._books.propose.header_rows import assign_header_rows
from catchbook._books.propose.hidden import propose_hidden
from catchbook._books.propose.label_entries import LabelWriter
from catchbook._books.propose.labels import (
    AVERAGE,
    HELD_ABOVE,
    mark_labels,
    mark_months_between_years,
    pick_rows,
)
from catchbook._books.propose.proposal import Proposal
from catchbook._books.propose.repeated_rows import explain_repeated_rows
from catchbook._books.propose.roles import Roles
from catchbook._books.propose.sides import Sides
from catchbook._books.propose.sources import source_of, with_source
from catchbook._books.propose.subtotals import Subtotals
from catchbook._books.propose.unknown_words import ask_for_units
from catchbook._remarks import first_few
from catchbook._settings.book import BookSettings

# Reasons for leaving figures out that another remark gives, or that are obvious.
_NEED_NO_REMARK = (AVERAGE, HELD_ABOVE, OTHER_ROWS, "it numbers the rows")


class FoundTable(NamedTuple):
    """A table before any guess: what the user and its source give, and that source's name if it has one."""

    frame: Frame
    given: BookSettings
    source: str = ""


def tables_on(sheet: Sheet, given: BookSettings) -> list[FoundTable]:
    """Return the tables on a sheet. If a known source made it, its description is added to `given`."""
    source = None if given.rows else source_of(sheet)
    if not source:
        return [FoundTable(frame, given) for frame in frames_on(sheet, given)]
    hints = given.model_copy(update={"columns": BookSettings(**source.description).columns | given.columns})
    frames = frames_on(sheet, hints)
    return [FoundTable(frame, with_source(frame, source, given), source.name) for frame in frames]


def propose(frame: Frame, given: BookSettings, number: int) -> Proposal:
    """Guess all that `given` leaves open about one table. `number` is its position in the book."""
    proposal = Proposal(frame, given, number)
    proposal.set("range", frame.sheet.cell_range)
    if frame.year:
        proposal.guess("year", frame.year, "its title or its sheet names it")
    roles = Roles(proposal)
    roles.write()
    assign_header_rows(roles)
    if not proposal.layout.rows:
        return proposal
    pick_rows(proposal)
    share_among_countries(roles)
    mark_labels(proposal)
    mark_months_between_years(proposal)
    explain_repeated_rows(roles)
    # More columns may have roles now.
    mark_labels(proposal)
    if not proposal.is_refused:
        LabelWriter(Sides(proposal)).write()
    if not proposal.is_refused:
        propose_hidden(proposal)
        propose_decimal_mark(proposal)
        ask_for_units(proposal)
        # A description of the rows that lists the totals has said all about them.
        are_listed = given.rows and isinstance(given.totals, list)
        are_unread = any(problem.kind == "decimal mark" for problem in proposal.extraction.findings.problems)
        if given.totals and not are_listed and not are_unread:
            Subtotals(proposal).propose()
        _refuse_counts(proposal)
    if proposal.is_refused and _is_surely_of_something_else(proposal):
        proposal.findings.problems.clear()
        proposal.findings.counts.clear()
        proposal.set("measure", "nothing")
        proposal.passed_over = "it is not about fishing"
    return proposal


def _refuse_counts(proposal: Proposal) -> None:
    """Stop if the only catch is in counts of fish, boxes or the like."""
    extraction = proposal.extraction
    counted = [cells for cells in extraction.left_out if cells.why == NOT_A_WEIGHT]
    if counted and not any(line.key.measure in ("catch", "index") for line in extraction.series):
        place = proposal.sheet.place(next(iter(counted[0].rows)), next(iter(counted[0].columns)))
        proposal.ask("not a weight", place, weights.NOT_A_WEIGHT, {})


def _is_surely_of_something_else(proposal: Proposal) -> bool:
    """Whether a table is surely not about fishing, so that its faults need not stop the book's others."""
    given, layout = proposal.given, proposal.layout
    if given.measure or given.columns or given.labels or not other_subject(proposal.frame):
        return False
    texts = set(map(layout.grid.header, layout.grid.columns)).union(*(axis.texts for axis in layout.down[:2]))
    return not any(map(says_fishing, texts))


def why_left_out(proposal: Proposal, what: str, why: str) -> str:
    """Return why the figures labelled `what` are not read: `why` if given, else the proposal's reason."""
    stated = "the stored description says so" if proposal.source else "the book's settings say so"
    return why or proposal.reasons.get(what) or stated


def remark_on_table(proposal: Proposal) -> None:
    """Add the remarks on what a table leaves unused, on a missing header, and on its source."""
    by_reason: dict[str, dict[str, None]] = {}
    for cells in proposal.extraction.left_out:
        if cells.what and (why := why_left_out(proposal, cells.what, cells.why)) not in _NEED_NO_REMARK:
            by_reason.setdefault(why, {})[cells.what] = None
    where = proposal.sheet.title
    if by_reason:
        listed = "; ".join(f"{first_few(list(names), 6)} ({why})" for why, names in by_reason.items())
        proposal.findings.remark(remarks.NOT_USED(where, headers=listed))
    if proposal.is_unheaded and proposal.extraction.series:
        proposal.remark(remarks.UNHEADED(where, measure=in_words(proposal.extraction.series[0].key.measure)))
    if proposal.source:
        proposal.findings.remark(remarks.OF_A_SOURCE(where, source=proposal.source))
