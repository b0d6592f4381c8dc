"""Choose which of a book's tables to read."""

import re

from catchbook._books import remarks
from catchbook._books.extract.grid import line_of
from catchbook._books.extract.lines import CATCHES
from catchbook._books.findings import Cure, Findings, Problem
from catchbook._books.formats.sheet import Sheet
from catchbook._books.language.matching import has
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
    tables = [table for sheet in sheets for table in tables_on(sheet, given)]
    if given.table and tables:
        titles = first_few(list(dict.fromkeys(short_title(frame) for frame, _, _ in tables)), 8, "; ")
        tables = [table for table in tables if _has_words(table[0], given.table)]
        if not tables:
            sentence = f"no table with years has {given.table!r} in its title. It has: {titles}."
            sentence += " `catchbook tables` lists them."
            findings.add(Problem("no such table", sheets[0].file, sentence, file=sheets[0].file))
    found = []
    for number, (frame, known, source) in enumerate(tables, first_number):
        found.append(propose(frame, known, number))
        found[-1].source = source
    found = [own for own in found if own.layout.rows]
    return [_as_farmed_catch(found[0])] if len(found) == 1 and not found[0].measures else found


def _has_words(frame: Frame, words: str) -> bool:
    return holds_words(_title(frame), words) or holds_words(frame.sheet.name, words)


def _title(frame: Frame) -> str:
    return frame.title if frame.subject else " ".join(reversed(frame.earlier_titles)) or frame.title


def short_title(frame: Frame) -> str:
    """Words by which the setting `table` can choose it."""
    title = _title(frame) or frame.sheet.name
    return found[0] if (found := _NUMBERED.search(title)) else " ".join(title.split()[:8])


def _as_farmed_catch(proposal: Proposal) -> Proposal:
    """A book of nothing but farmed fish is read, as its user can mean nothing else, but with a doubt."""
    if not is_of_farming(title := other_subject(proposal.frame)) or "catch" not in measures_in(title):
        return proposal
    found = propose(proposal.frame, proposal.given.model_copy(update={"measure": "catch"}), proposal.number)
    found.blanks["measure"] = BLANK
    found.remark(remarks.FARMED(found.sheet.title, name=title))
    return found


def choose(sheets: list[Sheet], proposals: list[Proposal], given: BookSettings, findings: Findings) -> None:
    """Pass over the tables that are not to be read, and stop if none is."""
    if any(proposal.measures and not proposal.is_unheaded for proposal in proposals):
        for proposal in proposals:
            if proposal.is_bare or (proposal.is_unheaded and proposal.measures == {"index"}):
                _pass_over_as_not_understood(proposal, proposals, findings)
    candidates = [proposal for proposal in proposals if not proposal.passed_over]
    chosen = _chosen(candidates, given, findings)
    others = [own for own in candidates if own not in chosen and (own.measures or own.is_refused)]
    for proposal in others:
        proposal.passed_over = ANOTHER_IS_READ
    if not findings.problems and not any(own.measures or own.is_refused for own in chosen):
        findings.add(why_nothing_is_read(sheets, proposals, given))
    if others:
        titles = first_few([short_title(own.frame) or own.sheet.label for own in others], 5)
        findings.remark(remarks.OTHER_TABLES(sheets[0].file, titles=titles))
    read, with_tables = {own.sheet.title for own in chosen}, {proposal.sheet.title for proposal in proposals}
    for sheet in (sheet for sheet in sheets if sheet.title in read or not given.table):
        for remark in sheet.remarks:
            findings.remark(remark, file=sheet.file)
        if sheet.title not in with_tables and not sheet.printed and any(map(line_of, sheet.rows)):
            findings.remark(remarks.NO_TABLE(sheet.title))
    for proposal in chosen:
        if proposal.sheet.printed and _holds_catch(proposal) and not _says_catch(proposal):
            proposal.remark(remarks.NOT_SAID_TO_BE_CATCH(proposal.sheet.title))


def _pass_over_as_not_understood(proposal: Proposal, others: list[Proposal], findings: Findings) -> None:
    """One that stands side by side with a table that is read probably holds its other years, and stops."""
    sheet = proposal.sheet
    starts = {(own.sheet.title, own.sheet.number_of(0)) for own in others if own.measures}
    if (sheet.title, sheet.number_of(0)) not in starts:
        proposal.passed_over = "it is not understood"
        what = first_few(proposal.unknown, 4) or short_title(proposal.frame)
        findings.remark(remarks.TABLE_NOT_UNDERSTOOD(sheet.title, headers=what), file=sheet.file)


def _holds_catch(proposal: Proposal) -> bool:
    """By a word or a weight. One that could not be described counts if its title says so."""
    if proposal.is_refused:
        return (proposal.given.measure or caption_measure(proposal.frame)) == "catch"
    return "catch" in proposal.measures and not proposal.is_unheaded


def _says_catch(proposal: Proposal) -> bool:
    """By a word for it, and not only by a weight."""
    given, lines = proposal.given, proposal.extraction.series
    texts = {*captions(proposal.frame), *proposal.layout.headings, *(line.label for line in lines)}
    is_given = given.measure or given.columns.keys() & set(CATCHES) or given.labels
    return bool(is_given) or any("catch" in measures_in(text) for text in texts)


def _chosen(candidates: list[Proposal], given: BookSettings, findings: Findings) -> list[Proposal]:
    with_years = [own for own in candidates if not own.frame.year]
    if not given.table and any("catch" in own.measures for own in with_years):
        candidates = with_years
    if len(candidates) < 2 or not (given.table or any(own.sheet.printed for own in candidates)):
        return candidates
    catches, is_of_several = list(filter(_holds_catch, candidates)), len(_subjects(candidates)) > 1
    if len(_subjects(catches)) > 1 or (not catches and is_of_several and not given.page):
        listed = catches or [own for own in candidates if own.measures] or candidates
        findings.add(_unclear(listed, bool(catches)))
        return []
    if given.table or given.page:
        return [own for own in candidates if own in catches or not catches or "catch" not in own.measures]
    if is_of_several and not any(map(_says_catch, catches)):
        findings.add(_unclear([*catches, *(own for own in candidates if own not in catches)], False))
        return []
    # Of a yearbook's other tables, only a lone one of effort, or of an index, is surely meant too.
    others = [
        [own for own in candidates if measure in own.measures and "catch" not in own.measures]
        for measure in ("effort", "index")
    ]
    return [*catches, *(own for found in others if len(_subjects(found)) == 1 for own in found)]


def _subjects(proposals: list[Proposal]) -> set[str]:
    """Their titles, but for years. A table with none, or that says so, goes on with the one before."""
    titles = (proposal.frame.subject for proposal in proposals if not has(proposal.frame.title, "continued"))
    found = {" ".join(re.sub(r"\b(19|20)\d\d\b", "", title).split()) for title in titles} - {""}
    return found or ({""} if proposals else set())


def _unclear(proposals: list[Proposal], hold_catch: bool) -> Problem:
    file = proposals[0].sheet.file
    by_title = {
        short_title(proposal.frame) + proposal.frame.title: proposal for proposal in reversed(proposals)
    }
    lines = [f"  {own.sheet.label}: {shortened(own.frame.title, 100)}" for own in reversed(by_title.values())]
    more = [f"  and {len(lines) - _MOST_LISTED} more"] if len(lines) > _MOST_LISTED else []
    what = "could hold the catch" if hold_catch else "are in it, and none says that it is of catch"
    sentence = "\n".join(
        [f"{len(lines)} tables {what}:", *lines[:_MOST_LISTED], *more, "Choose one by its `table` or `page`."]
    )
    by_stocks = sorted(
        proposals, key=lambda own: (bool(own.frame.year), "stock" not in own.description.columns)
    )
    cures: list[Cure] = [{"table": title} for own in by_stocks[:3] if (title := short_title(own.frame))]
    return Problem("which table", file, sentence, file=file, cures=cures)
