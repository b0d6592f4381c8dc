"""Say why no table of a book can be read."""

from catchbook._books.extract.grid import label_of, line_of
from catchbook._books.findings import Cure, Problem
from catchbook._books.formats.sheet import Sheet
from catchbook._books.language.matching import has_word
from catchbook._books.language.meanings import meaning_of
from catchbook._books.propose.captions import caption_measure, captions, other_subject
from catchbook._books.propose.proposal import Proposal
from catchbook._books.propose.unknown_words import says_no_measure
from catchbook._remarks import first_few
from catchbook._settings.book import BLANK, BookSettings
from catchbook._settings.errors import shortened


def why_nothing_is_read(sheets: list[Sheet], proposals: list[Proposal], given: BookSettings) -> Problem:
    """Return the problem of a book in which no table gives figures."""
    file = sheets[0].file
    if not proposals:
        sheet = next((sheet for sheet in sheets if any(map(line_of, sheet.rows))), None)
        if sheet:
            return _no_table(sheet, given)
        return Problem("empty", "", f"{file} is empty: it holds no figures. Save the table again.")
    if given.country or given.species or given.area or given.only:
        sentence = "no row has that country, species and area, or those labels. Write them as the book does."
        return Problem("no such row", file, sentence, file=file)
    frame = proposals[0].frame
    if not proposals[0].is_across and caption_measure(frame) != "other":
        return no_catch(proposals[0])
    subject = shortened(other_subject(frame) or frame.title or next(iter(captions(frame)), ""), 100)
    cure = "choose another table" if given.table or given.page else "remove the file"
    sentence = f"{says_no_measure(repr(subject))} If they are, set `measure` to say which. If not, {cure}."
    return Problem("no measure", file, sentence, file=file)


def no_catch(proposal: Proposal) -> Problem:
    """Return the problem of a table with no catch.

    A column is offered as the catch only if it is the only one that is not understood.
    """
    grid, unknown = proposal.grid, proposal.unknown
    headers = first_few([grid.header(column) for column, texts in grid.headers.items() if texts], 20)
    is_plain = len(unknown) == 1 and not {"part", "item"} & proposal.description.columns.keys()
    cures: list[Cure] = [{"columns": {"catch": unknown}}] if is_plain else []
    catches = [column for column in grid.columns if meaning_of(grid.header(column)).measure == "catch"]
    is_empty = any(not proposal.column(column).sample for column in catches)
    sentence = (
        f"there is no catch column{' with figures' * is_empty}. The columns found are: {headers}. Name one"
        " `catch`, or add the book that has it."
    )
    if has_word(headers, "lengths.length", "lengths.size"):
        sentence += " If it holds the lengths of fish, name the `length` under `columns`."
    proposal.blanks = {"labels": {text: {"measure": BLANK} for text in unknown}}
    sheet, table = proposal.sheet, proposal.number if unknown else None
    return Problem("no catch", sheet.title, sentence, file=sheet.file, cures=cures, table=table)


def _top_lines(sheet: Sheet) -> list[list[str]]:
    return [[text for cell in row[:30] if (text := label_of(cell)[:40])] for row in sheet.rows[:10]]


def no_lengths(sheet: Sheet) -> Problem:
    """Return the problem of a sheet that is described as lengths and has none."""
    headers = ", ".join(max([[], *_top_lines(sheet)], key=lambda line: len(line)))
    sentence = (
        f"no lengths are found. The columns found are: {headers}. Name the `length` under `columns`; or under"
        " `rows`, if the classes are the headers."
    )
    return Problem("no lengths", sheet.title, sentence, file=sheet.file)


def _no_table(sheet: Sheet, given: BookSettings) -> Problem:
    lines = _top_lines(sheet)
    headers = ", ".join(max(lines, key=lambda line: len(line)))
    if given.rows:
        sentence = f"no table has the header rows that `rows` names. The columns found are: {headers}."
    elif any(meaning_of(text).dimension == "year" for line in lines for text in line):
        sentence = f"there are no rows with a year under the header ({headers}). Write years as 2003."
    else:
        sentence = (
            f"there is no year column, and no row of years. The columns found are: {headers}. Add a header"
            " row with `year` and `catch`. If the table is all of one year, give that as the book's `year`."
            " If one column packs several labels, describe the table with `split`, `rows` and `columns`."
        )
    return Problem("no table", sheet.title, sentence, file=sheet.file)
