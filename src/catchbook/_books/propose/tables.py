"""Propose a description for each table of a book."""

from catchbook._books import remarks
from catchbook._books.description import in_words
from catchbook._books.extract.choosing import OTHER_ROWS
from catchbook._books.extract.lines import NOT_A_WEIGHT
from catchbook._books.formats.sheet import Sheet
from catchbook._books.propose import weights
from catchbook._books.propose.captions import other_subject, says_fishing
from catchbook._books.propose.countries import share_among_countries
from catchbook._books.propose.decimal_marks import settle_marks
from catchbook._books.propose.entries import Entries
from catchbook._books.propose.frames import Frame, frames_on
from catchbook._books.propose.header_rows import place_header_rows
from catchbook._books.propose.hidden import settle_hidden
from catchbook._books.propose.labels import (
    AVERAGE,
    HELD_ABOVE,
    mark_labels,
    mark_months_between_years,
    pick_rows,
)
from catchbook._books.propose.proposal import Proposal
from catchbook._books.propose.repeats import tell_rows_apart
from catchbook._books.propose.roles import Roles
from catchbook._books.propose.sides import Sides
from catchbook._books.propose.sources import source_of, with_source
from catchbook._books.propose.subtotals import Subtotals
from catchbook._books.propose.unknown import ask_for_units
from catchbook._remarks import first_few
from catchbook._settings.book import BookSettings

# The reasons that have a remark of their own, or need none.
_TOLD_ELSEWHERE = (AVERAGE, HELD_ABOVE, OTHER_ROWS, "it numbers the rows")


def tables_on(sheet: Sheet, given: BookSettings) -> list[tuple[Frame, BookSettings, str]]:
    """Each with what is known of it before any guess, and the name of its source if that is a stored one."""
    source = None if given.rows else source_of(sheet)
    if not source:
        return [(frame, given, "") for frame in frames_on(sheet, given)]
    hints = given.model_copy(update={"columns": BookSettings(**source.description).columns | given.columns})
    return [(frame, with_source(frame, source, given), source.name) for frame in frames_on(sheet, hints)]


def propose(frame: Frame, given: BookSettings, number: int) -> Proposal:
    proposal = Proposal(frame, given, number)
    proposal.set("range", frame.sheet.cell_range)
    if frame.year:
        proposal.guess("year", frame.year, "its title or its sheet names it")
    roles = Roles(proposal)
    roles.write()
    place_header_rows(roles)
    if not proposal.layout.rows:
        return proposal
    pick_rows(proposal)
    share_among_countries(roles)
    mark_labels(proposal)
    mark_months_between_years(proposal)
    tell_rows_apart(roles)
    mark_labels(proposal)
    if not proposal.is_refused:
        Entries(Sides(proposal)).write()
    if not proposal.is_refused:
        settle_hidden(proposal)
        settle_marks(proposal)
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
        proposal.passed_over = "it is of something else than fishing"
    return proposal


def _refuse_counts(proposal: Proposal) -> None:
    found = proposal.extraction
    counted = [own for own in found.left_out if own.why == NOT_A_WEIGHT]
    if counted and not any(own.key.measure in ("catch", "index") for own in found.series):
        place = proposal.sheet.place(next(iter(counted[0].rows)), next(iter(counted[0].columns)))
        proposal.ask("not a weight", place, weights.NOT_A_WEIGHT, {})


def _is_surely_of_something_else(proposal: Proposal) -> bool:
    """Its faults then need not stop the reading of the book's other tables."""
    given, layout = proposal.given, proposal.layout
    if given.measure or given.columns or given.labels or not other_subject(proposal.frame):
        return False
    texts = set(map(layout.grid.header, layout.grid.columns)).union(*(axis.texts for axis in layout.down[:2]))
    return not any(map(says_fishing, texts))


def why_left_out(proposal: Proposal, what: str, why: str) -> str:
    stated = "the stored description says so" if proposal.source else "the book's settings say so"
    return why or proposal.reasons.get(what) or stated


def remark_on_the_rest(proposal: Proposal) -> None:
    by_reason: dict[str, dict[str, None]] = {}
    for own in proposal.extraction.left_out:
        if own.what and (why := why_left_out(proposal, own.what, own.why)) not in _TOLD_ELSEWHERE:
            by_reason.setdefault(why, {})[own.what] = None
    where = proposal.sheet.title
    if by_reason:
        listed = "; ".join(f"{first_few(list(names), 6)} ({why})" for why, names in by_reason.items())
        proposal.findings.remark(remarks.NOT_USED(where, headers=listed))
    if proposal.is_unheaded and proposal.extraction.series:
        proposal.remark(remarks.UNHEADED(where, measure=in_words(proposal.extraction.series[0].key.measure)))
    if proposal.source:
        proposal.findings.remark(remarks.OF_A_SOURCE(where, source=proposal.source))
