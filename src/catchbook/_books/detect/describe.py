"""Describe each table of a sheet."""

from collections import defaultdict

from catchbook._books import remarks
from catchbook._books.description import Block, Description, in_words
from catchbook._books.detect.blocks import find_block_of_one_year, find_blocks, title_words
from catchbook._books.detect.captions import other_subject, says_fishing
from catchbook._books.detect.counts import mark_counts
from catchbook._books.detect.dated_headers import with_years_on_their_own_row
from catchbook._books.detect.decimal_marks import settle_marks
from catchbook._books.detect.logarithms import mark_logarithms
from catchbook._books.detect.methods import mark_methods
from catchbook._books.detect.stated_changes import doubt_stated_changes
from catchbook._books.detect.strata import mark_strata
from catchbook._books.detect.table import Table
from catchbook._books.detect.years_across import describe_across
from catchbook._books.detect.years_down import describe_down
from catchbook._books.findings import Findings, Refusal
from catchbook._books.formats.sheet import Sheet, text_of
from catchbook._books.language.meanings import is_total, kind_of_name, meaning
from catchbook._books.language.money_terms import leaves_out_fixed_costs, names_a_cost_item
from catchbook._books.language.units import unit_of
from catchbook._phrases import joined, say
from catchbook._remarks import first_few, runs_of, spans
from catchbook._settings.book import BookSettings

_TELLING = "it only tells how other figures were measured"
# The reasons that have a remark of their own, or need none.
_TOLD_ELSEWHERE = (
    _TELLING,
    "the line before it holds it",
    "it is an average",
    "it numbers the rows",
    "the book's settings choose other rows",
)


def blocks_on(sheet: Sheet, settings: BookSettings) -> list[Block]:
    if not sheet.rows:
        return []
    return (
        find_blocks(sheet, settings)
        or find_blocks(with_years_on_their_own_row(sheet), settings)
        or find_block_of_one_year(sheet, settings)
    )


def describe(
    block: Block, number: int, settings: BookSettings, findings: Findings, is_last_resort: bool
) -> Table:
    """A table that cannot be described has no lines, and its problem is among the findings."""
    table = Table(Description(block, number, settings), findings, is_last_resort)
    try:
        describe_down(table) if block.year_row is None else describe_across(table, block.year_row)
    except Refusal as refusal:
        table.description.lines = []
        if not _is_surely_of_something_else(table):
            findings.add(refusal.problem)
            table.description.passed_over = refusal.problem.sentence
        return table
    if any(line.is_unheaded for line in table.description.lines) and _is_titled_otherwise(block):
        table.description.lines = []
    for mark in (mark_counts, mark_logarithms, mark_methods, mark_strata):
        mark(table)
    settle_marks(table)
    _account_for_the_rest(table)
    return table


def _is_surely_of_something_else(table: Table) -> bool:
    """Its faults then need not stop the reading of the book's other tables."""
    if table.settings.measure or table.settings.columns or not other_subject(table.block):
        return False
    texts = [*map(table.header, table.headers), *(text_of(table.grid[row][0]) for row in table.rows)]
    return not any(map(says_fishing, set(texts)))


def _is_titled_otherwise(block: Block) -> bool:
    """A printed table, or one of a single year, says what it is of. If that is no fish, it is no catch."""
    subject = meaning(title_words(block)).name
    return bool((block.sheet.printed or block.year) and subject) and kind_of_name(subject) != "stock"


def _account_for_the_rest(table: Table) -> None:
    description, where = table.description, table.sheet.title
    for column in table.spare:
        if column in table.telling:
            table.leave_out_column(column, _TELLING)
        elif table.parts[column][-1].dimension not in ("flag", "withheld"):
            is_given = table.parts[column][-1].is_given
            table.leave_out_column(
                column, "the book's settings say so" if is_given else "its labels are not needed"
            )
    by_reason: dict[str, dict[str, None]] = defaultdict(dict)
    for own in description.left_out:
        if own.what and own.why not in _TOLD_ELSEWHERE:
            by_reason[own.why][own.what] = None
    if by_reason:
        listed = "; ".join(f"{first_few(list(names), 6)} ({why})" for why, names in by_reason.items())
        table.findings.remark(remarks.NOT_USED(where, headers=listed))
    if guessed := next((line for line in description.lines if line.is_unheaded), None):
        table.remark(remarks.UNHEADED(where, measure=in_words(guessed.key.measure)))
    if (
        hidden := sorted(
            {row for line in description.lines for row in line.rows if table.sheet.is_hidden(row)}
        )
        if table.sheet.hidden_rows
        else []
    ):
        rows = [spans(run) for run in runs_of(row + table.sheet.top + 1 for row in hidden)]
        table.remark(remarks.HIDDEN_ROWS(where, rows=first_few(rows, 4), at=f"rows {rows[-1]}"))
    _doubt_units(table)
    doubt_stated_changes(table)
    _doubt_costs_without_their_items(description)


def _doubt_units(table: Table) -> None:
    """A footnote's unit that no figure is read in, or a printed one that stands over only some years."""
    catches = [line for line in table.description.lines if line.key.measure == "catch"]
    if not catches or table.settings.unit:
        return
    factors = {line.factor for line in catches}
    unplaced = [text for text in table.noted_units.values() if unit_of(text).to_tonnes not in factors]
    if table.sheet.printed:
        bare = {line.key for line in catches if not line.has_unit}
        unplaced += [line.label for line in catches if line.factor != 1 and line.key in bare]
    for text in unplaced:
        table.remark(remarks.UNIT_NOT_PLACED(table.sheet.title, unit=text))


def _doubt_costs_without_their_items(description: Description) -> None:
    items = [
        text for text in dict.fromkeys(own.what for own in description.left_out) if names_a_cost_item(text)
    ]
    for line in (own for own in description.lines if items and "cost" in own.key.measure):
        if not is_total(line.label) or leaves_out_fixed_costs(line.label):
            line.doubts += (
                say(
                    "{items} is not counted in the cost. If it should be, give one column with the sum of all"
                    " the items.",
                    items=joined(map(repr, items), ", "),
                ),
            )
