"""Choose which of a book's tables to read, or say why none can be."""

import re
from typing import NamedTuple

from catchbook._books import remarks
from catchbook._books.description import Block, Description
from catchbook._books.detect.blocks import is_continued, title_words
from catchbook._books.detect.captions import caption_measure, captions, is_of_farming, other_subject
from catchbook._books.detect.describe import blocks_on, describe
from catchbook._books.detect.measures import NOT_UNDERSTOOD
from catchbook._books.detect.table import Table
from catchbook._books.findings import Cure, Findings, Problem, Refusal
from catchbook._books.formats.sheet import Sheet, text_of
from catchbook._books.language.matching import plain
from catchbook._books.language.meanings import meaning, measures_in
from catchbook._remarks import first_few
from catchbook._settings.book import BookSettings
from catchbook._settings.errors import shortened

_MOST_LISTED = 25
_NUMBERED = re.compile(
    r"(?i)\b(?:table|tableau|tabla|tabela|tabel|cuadro|quadro|جدول)\.? ?[A-Z]?\d+(?:[.-]\d+)*[a-z]?\b"
)


class Candidate(NamedTuple):
    """A table, with what there is to say of it if it is read."""

    table: Table
    findings: Findings

    @property
    def block(self) -> Block:
        return self.table.block

    @property
    def measures(self) -> set[str]:
        return {line.key.measure for line in self.table.description.lines}

    def holds_catch(self) -> bool:
        """By a word or a weight. One that could not be described counts if its title says so."""
        lines = self.table.description.lines
        if self.table.description.passed_over:
            return caption_measure(self.block, "", self.table.settings) == "catch"
        return any(line.key.measure == "catch" and not line.is_unheaded for line in lines)

    def says_catch(self) -> bool:
        """By a word for it, and not only by a weight."""
        texts = [
            *captions(self.block),
            *self.block.rows.values(),
            *(own.label for own in self.table.description.lines),
        ]
        is_given = self.table.settings.measure or "catch" in self.table.settings.columns
        return bool(is_given) or any("catch" in measures_in(text) for text in set(texts))


def candidates_in(sheets: list[Sheet], settings: BookSettings, first_number: int = 0) -> list[Candidate]:
    blocks = [block for sheet in sheets for block in blocks_on(sheet, settings)]
    if settings.table and blocks:
        blocks = _titled(blocks, settings.table)
    found = [_candidate(block, number, settings) for number, block in enumerate(blocks, first_number)]
    if any(own.measures or own.findings.problems for own in found):
        return found
    found = [_candidate(block, number, settings, True) for number, block in enumerate(blocks, first_number)]
    return [_as_farmed_catch(found[0])] if len(found) == 1 and not found[0].measures else found


def _candidate(block: Block, number: int, settings: BookSettings, is_last_resort: bool = False) -> Candidate:
    findings = Findings()
    return Candidate(describe(block, number, settings, findings, is_last_resort), findings)


def tables_to_read(
    sheets: list[Sheet], settings: BookSettings, first_number: int, findings: Findings
) -> list[Description]:
    """Describe them all. Those that are not to be read have no lines, and say why."""
    candidates = candidates_in(sheets, settings, first_number)
    chosen = _chosen(candidates, settings)
    for candidate in candidates:
        if candidate in chosen:
            findings.take(candidate.findings)
        elif candidate.measures or candidate.findings.problems:
            candidate.table.description.lines, candidate.table.description.passed_over = (
                [],
                "another table is read",
            )
    if not any(own.measures or own.findings.problems for own in chosen):
        raise Refusal(_nothing_to_read(sheets, chosen, settings))
    _remark_on_the_rest(sheets, candidates, chosen, settings, findings)
    return [candidate.table.description for candidate in candidates]


def holds_words(text: str, words: str) -> bool:
    """Table 4.1 is not Table 4.10, nor Table 4.1.2."""
    found, wanted = (re.findall(r"\d+(?:\.\d+)*|[^\W\d_]+", own) for own in (text, words))
    found, wanted = ([own if own[0].isdigit() else plain(own) for own in side] for side in (found, wanted))
    return any(found[at : at + len(wanted)] == wanted for at in range(len(found)))


def _titled(blocks: list[Block], words: str) -> list[Block]:
    def title(block: Block) -> str:
        return block.title if title_words(block) else " ".join(reversed(block.earlier_titles))

    if found := [
        own for own in blocks if any(holds_words(text, words) for text in (title(own), own.sheet.name))
    ]:
        return found
    titles = first_few(list(dict.fromkeys(short_title(block) for block in blocks)), 8, "; ")
    sentence = (
        f"no table with years has {words!r} in its title. It has: {titles}. `catchbook tables` lists them."
    )
    raise Refusal(Problem("no such table", blocks[0].sheet.file, sentence, file=blocks[0].sheet.file))


def short_title(block: Block) -> str:
    """Words by which the setting `table` can choose it."""
    title = block.title or " ".join(reversed(block.earlier_titles)) or block.sheet.name
    return found[0] if (found := _NUMBERED.search(title)) else " ".join(title.split()[:8])


def _as_farmed_catch(candidate: Candidate) -> Candidate:
    """A book of nothing but farmed fish is read, as its user can mean nothing else, but with a doubt."""
    block, settings = candidate.block, candidate.table.settings
    if not is_of_farming(title := other_subject(block)) or "catch" not in measures_in(title):
        return candidate
    found = _candidate(
        block, candidate.table.description.number, settings.model_copy(update={"measure": "catch"})
    )
    found.table.description.settings = settings
    found.table.remark(remarks.FARMED(block.sheet.title, name=title))
    return found


def _chosen(candidates: list[Candidate], settings: BookSettings) -> list[Candidate]:
    with_years = [own for own in candidates if not own.block.year]
    is_printed = any(own.block.sheet.printed for own in candidates)
    if not settings.table and any("catch" in own.measures for own in with_years):
        candidates = with_years
    if not is_printed and not settings.table or len(candidates) < 2:
        return candidates
    catches = [own for own in candidates if own.holds_catch()]
    if len(_subjects(catches)) > 1 or (not catches and len(_subjects(candidates)) > 1 and not settings.page):
        raise Refusal(
            _unclear(catches or [own for own in candidates if own.measures] or candidates, bool(catches))
        )
    if settings.table or settings.page:
        return [own for own in candidates if own in catches or not catches or "catch" not in own.measures]
    if not any(own.says_catch() for own in catches) and len(_subjects(candidates)) > 1:
        raise Refusal(_unclear([*catches, *(own for own in candidates if own not in catches)], False))
    # Of a yearbook's other tables, only a lone one of effort, or of an index, is surely meant too.
    others = [
        [own for own in candidates if measure in own.measures and "catch" not in own.measures]
        for measure in ("effort", "index")
    ]
    return [*catches, *(own for found in others if len(_subjects(found)) == 1 for own in found)]


def _subjects(candidates: list[Candidate]) -> set[str]:
    """Their titles, but for years. A table with none, or that says so, goes on with the one before."""
    blocks = [own.block for own in candidates if not is_continued(own.block)]
    titles = {re.sub(r"\b(19|20)\d\d\b", "", title_words(block)).strip() for block in blocks}
    return {" ".join(title.split()) for title in titles} - {""} or ({""} if candidates else set())


def _unclear(candidates: list[Candidate], hold_catch: bool) -> Problem:
    file = candidates[0].block.sheet.file
    by_title = {short_title(own.block) + own.block.title: own for own in reversed(candidates)}
    lines = [
        f"  {own.block.sheet.label}: {shortened(own.block.title, 100)}" for own in reversed(by_title.values())
    ]
    more = [f"  and {len(lines) - _MOST_LISTED} more"] if len(lines) > _MOST_LISTED else []
    what = "could hold the catch" if hold_catch else "are in it, and none says that it is of catch"
    sentence = "\n".join(
        [f"{len(lines)} tables {what}:", *lines[:_MOST_LISTED], *more, "Choose one by its `table` or `page`."]
    )
    by_stocks = sorted(
        candidates, key=lambda own: (bool(own.block.year), "stock" not in own.table.label_columns)
    )
    cures: list[Cure] = [{"table": short_title(own.block)} for own in by_stocks[:3] if short_title(own.block)]
    return Problem("which table", file, sentence, file=file, cures=cures)


def _remark_on_the_rest(
    sheets: list[Sheet],
    candidates: list[Candidate],
    chosen: list[Candidate],
    settings: BookSettings,
    findings: Findings,
) -> None:
    read = {own.block.sheet.title for own in chosen}
    for sheet in sheets:
        if sheet.title in read or not settings.table:
            for remark in sheet.remarks:
                findings.remark(remark, file=sheet.file)
        has_table = any(own.block.sheet.title == sheet.title for own in candidates)
        if not has_table and not sheet.printed and not settings.table and _has_text(sheet):
            findings.remark(remarks.NO_TABLE(sheet.title))
    for candidate in chosen:
        _remark_if_not_understood(candidate, chosen, findings)
        if candidate.block.sheet.printed and candidate.holds_catch() and not candidate.says_catch():
            sheet = candidate.block.sheet
            findings.remark(remarks.NOT_SAID_TO_BE_CATCH(sheet.title), file=sheet.file)
    if others := [own for own in candidates if own not in chosen and own.table.description.passed_over]:
        titles = first_few([short_title(own.block) or own.block.sheet.label for own in others], 5)
        findings.remark(remarks.OTHER_TABLES(sheets[0].file, titles=titles))


def _remark_if_not_understood(candidate: Candidate, chosen: list[Candidate], findings: Findings) -> None:
    """A table that stands side by side with one that is read probably holds its other years."""
    block, left_out = candidate.block, candidate.table.description.left_out
    unknown = [own.what for own in left_out if own.why == NOT_UNDERSTOOD]
    if unknown and not candidate.measures:
        is_beside = any(
            own.measures and own.block.sheet is block.sheet and own.block.header_rows == block.header_rows
            for own in chosen
        )
        kind = remarks.HALF_NOT_UNDERSTOOD if is_beside else remarks.TABLE_NOT_UNDERSTOOD
        findings.remark(kind(block.sheet.title, headers=first_few(unknown, 4)), file=block.sheet.file)


def _has_text(sheet: Sheet) -> bool:
    return any(text_of(cell) for row in sheet.rows for cell in row)


def _nothing_to_read(sheets: list[Sheet], candidates: list[Candidate], settings: BookSettings) -> Problem:
    file = sheets[0].file
    if not candidates:
        sheet = next(filter(_has_text, sheets), None)
        return (
            _no_table(sheet)
            if sheet
            else Problem("empty", "", f"{file} is empty: it holds no figures. Save the table again.")
        )
    if settings.country or settings.species or settings.area or settings.only:
        sentence = "no row has that country, species and area, or those labels. Write them as the book does."
        return Problem("no such row", file, sentence, file=file)
    table = candidates[0].table
    if not table.block.is_across and caption_measure(table.block, "", settings) != "other":
        return no_catch(table.description)
    subject = shortened(
        other_subject(table.block) or table.block.title or next(iter(captions(table.block)), ""), 100
    )
    otherwise = "choose another table" if settings.table or settings.page else "remove the file"
    sentence = (
        f"no header or title says that its figures are catch, effort, an index or money: it has {subject!r}."
    )
    return Problem(
        "no measure",
        file,
        f"{sentence} If they are, set `measure` to say which. If not, {otherwise}.",
        file=file,
    )


def no_catch(description: Description) -> Problem:
    """Only a column whose header says nothing else is offered as the catch."""
    table = Table(description, Findings())
    found = first_few([table.header(column) for column, texts in table.headers.items() if texts], 20)
    unknown = sorted({c for own in description.left_out if own.why == NOT_UNDERSTOOD for c in own.columns})
    unknown = [
        own
        for own in unknown
        if not table.block.is_across and len(set(table.sample(own))) > (len(table.rows) > 1)
    ]
    cures: list[Cure] = [{"columns": {"catch": [table.setting_for(column)]}} for column in unknown[:3]]
    if any(own.setting == "columns.part" for own in description.guesses):
        # Labels that are not understood may name measures, which must not be summed.
        cures = []
    elif len(unknown) > 1 and all(table.header(column).rstrip("+")[-1:].isdigit() for column in unknown):
        cures = [{"measure": "catch"}]
    sentence = (
        f"there is no catch column. The columns found are: {found}. Name one `catch`, or add the book that"
        " has it."
    )
    return Problem("no catch", table.sheet.title, sentence, file=table.sheet.file, cures=cures)


def _no_table(sheet: Sheet) -> Problem:
    lines = [[text for cell in row[:30] if (text := text_of(cell)[:40])] for row in sheet.rows[:10]]
    fullest = max(lines, key=len)
    found = ", ".join(fullest)
    if any(meaning(text).dimension == "year" for line in lines for text in line):
        sentence = f"there are no rows with a year under the header ({found}). Write years as 2003."
    else:
        sentence = (
            f"there is no year column, and no row of years. The columns found are: {found}. Add a header row"
            " with `year` and `catch`. If the table is all of one year, give that as the book's `year`."
        )
    return Problem("no table", sheet.title, sentence, file=sheet.file)
