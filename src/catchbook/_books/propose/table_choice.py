"""Choose which of a book's tables to read.

Of a yearbook's many tables, the one of catch is read, with that of effort or of an index if there is just
one. If several could hold the catch, the user must choose.
"""

import re

from catchbook._books import remarks
from catchbook._books.extract.grid import line_of
from catchbook._books.extract.lines import CATCHES
from catchbook._books.findings import Cure, Findings, Problem
from catchbook._books.formats.sheet import Sheet
from catchbook._books.language.matching import has_word
from catchbook._books.language.meanings import measures_in
from catchbook._books.language.vocabulary import WORDS
from catchbook._books.propose.captions import caption_measure, captions, is_of_farming, other_subject
from catchbook._books.propose.frames import Frame, holds_words
from catchbook._books.propose.nothing_read import why_nothing_is_read
from catchbook._books.propose.proposal import Proposal
from catchbook._books.propose.tables import propose, tables_on
from catchbook._remarks import first_few
from catchbook._settings.book import BLANK, BookSettings
from catchbook._settings.errors import shortened

_MOST_LISTED = 25
_NUMBERED = re.compile(rf"(?i)\b(?:{'|'.join(WORDS['table'])})\.? ?[A-Z]?\d+(?:[.-]\d+)*[a-z]?\b")
ANOTHER_IS_READ = "another table is read"


def proposals_for(
    sheets: list[Sheet], given: BookSettings, first_number: int, findings: Findings
) -> list[Proposal]:
    """Propose a description for each table on these sheets, or for those that the setting `table` picks."""
    tables = [table for sheet in sheets for table in tables_on(sheet, given)]
    if given.table and tables:
        titles = first_few(list(dict.fromkeys(short_title(table.frame) for table in tables)), 8, "; ")
        tables = [table for table in tables if _has_words(table.frame, given.table)]
        if not tables:
            sentence = f"no table with years has {given.table!r} in its title. It has: {titles}."
            sentence += " `catchbook tables` lists them."
            findings.add(Problem("no such table", sheets[0].file, sentence, file=sheets[0].file))
    proposals = []
    for number, table in enumerate(tables, first_number):
        proposal = propose(table.frame, table.given, number)
        proposal.source = table.source
        if proposal.layout.rows:
            proposals.append(proposal)
    is_lone_and_empty = len(proposals) == 1 and not proposals[0].measures
    return [_as_farmed_catch(proposals[0])] if is_lone_and_empty else proposals


def _has_words(frame: Frame, words: str) -> bool:
    return holds_words(_title(frame), words) or holds_words(frame.sheet.name, words)


def _title(frame: Frame) -> str:
    return frame.title if frame.subject else " ".join(reversed(frame.earlier_titles)) or frame.title


def short_title(frame: Frame) -> str:
    """Return words by which the setting `table` can choose this table: its number, or its title's start."""
    title = _title(frame) or frame.sheet.name
    return match[0] if (match := _NUMBERED.search(title)) else " ".join(title.split()[:8])


def _as_farmed_catch(proposal: Proposal) -> Proposal:
    """Propose a book's only table as catch, with a doubt, if it is of farmed fish.

    Its user can mean nothing else.
    """
    if not is_of_farming(title := other_subject(proposal.frame)) or "catch" not in measures_in(title):
        return proposal
    given = proposal.given.model_copy(update={"measure": "catch"})
    as_catch = propose(proposal.frame, given, proposal.number)
    as_catch.blanks["measure"] = BLANK
    as_catch.remark(remarks.FARMED(as_catch.sheet.title, name=title))
    return as_catch


def choose(sheets: list[Sheet], proposals: list[Proposal], given: BookSettings, findings: Findings) -> None:
    """Pass over the tables that are not to be read. Add a problem if none is left."""
    if any(proposal.measures and not proposal.is_unheaded for proposal in proposals):
        for proposal in proposals:
            if proposal.has_no_measure or (proposal.is_unheaded and proposal.measures == {"index"}):
                _pass_over_as_not_understood(proposal, proposals, findings)
    candidates = [proposal for proposal in proposals if not proposal.passed_over]
    chosen = _chosen(candidates, given, findings)
    others = [table for table in candidates if table not in chosen and (table.measures or table.is_refused)]
    for proposal in others:
        proposal.passed_over = ANOTHER_IS_READ
    if not findings.problems and not any(table.measures or table.is_refused for table in chosen):
        findings.add(why_nothing_is_read(sheets, proposals, given))
    if others:
        titles = first_few([short_title(table.frame) or table.sheet.label for table in others], 5)
        findings.remark(remarks.OTHER_TABLES(sheets[0].file, titles=titles))
    read = {table.sheet.title for table in chosen}
    with_tables = {proposal.sheet.title for proposal in proposals}
    for sheet in (sheet for sheet in sheets if sheet.title in read or not given.table):
        for remark in sheet.remarks:
            findings.remark(remark, file=sheet.file)
        if sheet.title not in with_tables and not sheet.printed and any(map(line_of, sheet.rows)):
            findings.remark(remarks.NO_TABLE(sheet.title))
    for proposal in chosen:
        if proposal.sheet.printed and _holds_catch(proposal) and not _says_catch(proposal):
            proposal.remark(remarks.NOT_SAID_TO_BE_CATCH(proposal.sheet.title))


def _pass_over_as_not_understood(proposal: Proposal, others: list[Proposal], findings: Findings) -> None:
    """Pass over a table that names no measure, unless it stands side by side with one that is read.

    It then probably holds that table's other years, so its problem must stop the reading.
    """
    sheet = proposal.sheet
    starts = {(other.sheet.title, other.sheet.number_of(0)) for other in others if other.measures}
    if (sheet.title, sheet.number_of(0)) not in starts:
        proposal.passed_over = "it is not understood"
        what = first_few(proposal.unknown, 4) or short_title(proposal.frame)
        findings.remark(remarks.TABLE_NOT_UNDERSTOOD(sheet.title, headers=what), file=sheet.file)


def _holds_catch(proposal: Proposal) -> bool:
    """Whether a word or a weight shows a catch in the table. For a refused table, its title decides."""
    if proposal.is_refused:
        return (proposal.given.measure or caption_measure(proposal.frame)) == "catch"
    return "catch" in proposal.measures and not proposal.is_unheaded


def _says_catch(proposal: Proposal) -> bool:
    """Whether the user or a word in the table says that it is of catch. A weight alone does not."""
    given, lines = proposal.given, proposal.extraction.series
    texts = {*captions(proposal.frame), *proposal.layout.headings, *(line.label for line in lines)}
    is_given = given.measure or given.columns.keys() & set(CATCHES) or given.labels
    return bool(is_given) or any("catch" in measures_in(text) for text in texts)


def _chosen(candidates: list[Proposal], given: BookSettings, findings: Findings) -> list[Proposal]:
    """Return the tables to read; or none, with a problem, if the choice is not clear."""
    with_years = [table for table in candidates if not table.frame.year]
    if not given.table and any("catch" in table.measures for table in with_years):
        candidates = with_years
    if len(candidates) < 2 or not (given.table or any(table.sheet.printed for table in candidates)):
        return candidates
    catches, is_of_several = list(filter(_holds_catch, candidates)), len(_subjects(candidates)) > 1
    if len(_subjects(catches)) > 1 or (not catches and is_of_several and not given.page):
        listed = catches or [table for table in candidates if table.measures] or candidates
        findings.add(_which_table(listed, bool(catches)))
        return []
    if given.table or given.page:
        return [
            table for table in candidates if table in catches or not catches or "catch" not in table.measures
        ]
    if is_of_several and not any(map(_says_catch, catches)):
        rest = [table for table in candidates if table not in catches]
        findings.add(_which_table([*catches, *rest], hold_catch=False))
        return []
    # Of a yearbook's other tables, only a lone one of effort, or of an index, is surely meant too.
    others = [
        [table for table in candidates if measure in table.measures and "catch" not in table.measures]
        for measure in ("effort", "index")
    ]
    return [*catches, *(table for group in others if len(_subjects(group)) == 1 for table in group)]


def _subjects(proposals: list[Proposal]) -> set[str]:
    """Return the tables' different titles, without years.

    A table with no title, or one that says "continued", belongs to the one before it.
    """
    titles = (
        proposal.frame.subject for proposal in proposals if not has_word(proposal.frame.title, "continued")
    )
    subjects = {" ".join(re.sub(r"\b(19|20)\d\d\b", "", title).split()) for title in titles} - {""}
    return subjects or ({""} if proposals else set())


def _which_table(proposals: list[Proposal], hold_catch: bool) -> Problem:
    """Return the problem that lists these tables and asks the user to choose."""
    file = proposals[0].sheet.file
    by_title = {short_title(table.frame) + table.frame.title: table for table in reversed(proposals)}
    lines = [
        f"  {table.sheet.label}: {shortened(table.frame.title, 100)}" for table in reversed(by_title.values())
    ]
    more = [f"  and {len(lines) - _MOST_LISTED} more"] if len(lines) > _MOST_LISTED else []
    what = "could hold the catch" if hold_catch else "are in it, and none says that it is of catch"
    sentence = "\n".join(
        [f"{len(lines)} tables {what}:", *lines[:_MOST_LISTED], *more, "Choose one by its `table` or `page`."]
    )
    by_stocks = sorted(
        proposals, key=lambda table: (bool(table.frame.year), "stock" not in table.description.columns)
    )
    cures: list[Cure] = [{"table": title} for table in by_stocks[:3] if (title := short_title(table.frame))]
    return Problem("which table", file, sentence, file=file, cures=cures)
