"""Read one book, from its bytes to its series: open it, describe its tables, read them, and check them."""

from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

from catchbook._books import remarks
from catchbook._books.check.length_totals import check_totals
from catchbook._books.check.restated import without_restated_cpue, without_second_units
from catchbook._books.check.totals import without_totals
from catchbook._books.data_model import in_words
from catchbook._books.extract.grid import label_of
from catchbook._books.extract.length_samples import Sample
from catchbook._books.extract.lengths import LengthFigures
from catchbook._books.extract.series import Series
from catchbook._books.findings import Findings, Problem
from catchbook._books.formats.files import open_sheets
from catchbook._books.formats.sheet import Sheet
from catchbook._books.language.matching import has_word
from catchbook._books.propose.doubts import mark_doubts
from catchbook._books.propose.length_roles import LengthTable
from catchbook._books.propose.lengths import for_other_tables, length_tables
from catchbook._books.propose.nothing_read import no_lengths
from catchbook._books.propose.proposal import Proposal
from catchbook._books.propose.sibling_tables import name_by_captions
from catchbook._books.propose.table_choice import choose, proposals_for
from catchbook._books.propose.tables import remark_on_table
from catchbook._problems import InputError
from catchbook._settings.book import BookSettings


@dataclass
class BookFile:
    """A book's file. Its sheets are kept, as the search for cures reads it many times."""

    name: str
    path: Path
    _opened: dict[str, list[Sheet]] = field(default_factory=dict)

    def sheets(self, settings: BookSettings) -> list[Sheet]:
        way = settings.model_dump_json(include={"sheet", "page", "range", "separator", "encoding"})
        if way not in self._opened:
            self._opened[way] = open_sheets(self.path, self.name, settings)
        return self._opened[way]

    def cell_count(self) -> int:
        sizes = (
            sum(len(sheet.rows) * len(sheet.rows[0]) for sheet in sheets if sheet.rows)
            for sheets in self._opened.values()
        )
        return max(sizes, default=0)


@dataclass
class Reading:
    """All that was read from one book: its tables, the series that count, and the findings.

    `settings` are the user's descriptions of it, and `at_fault` the positions of those that gave problems.
    `aliased` are the names that the setting `aliases` replaced.
    """

    source: BookFile
    settings: list[BookSettings]
    findings: Findings = field(default_factory=Findings)
    tables: list[Proposal] = field(default_factory=list)
    series: list[Series] = field(default_factory=list)
    at_fault: set[int] = field(default_factory=set)
    aliased: set[str] = field(default_factory=set)
    lengths: list[LengthTable] = field(default_factory=list)
    length_samples: list[Sample] = field(default_factory=list)

    @property
    def all_tables(self) -> list[Proposal]:
        return [*self.tables, *self.lengths]

    @property
    def stated_edition(self) -> float | None:
        return next((given.edition for given in self.settings if given.edition is not None), None)


def read_book(source: BookFile, settings: list[BookSettings], aliases: dict[str, str]) -> Reading:
    """Read a book by each of the user's descriptions of it. Problems go to the reading's `findings`."""
    reading = Reading(source, settings or [BookSettings()])
    findings = reading.findings
    for position, given in enumerate(reading.settings):
        entry_findings = Findings()
        tables, lengths = _proposals(source, given, len(reading.tables), entry_findings)
        reading.tables += tables
        reading.lengths += lengths
        for table in (*tables, *lengths):
            table.entry = position
        reading.length_samples += [
            sample for table in lengths for sample in length_samples(table, entry_findings)
        ]
        if entry_findings.problems:
            reading.at_fault.add(position)
        findings.merge(entry_findings)
    name_by_captions(reading.tables, findings)
    for table in (table for table in reading.tables if not table.passed_over):
        count = len(findings.problems)
        if table.is_read:
            reading.series += _checked_series(table, findings)
        findings.merge(table.findings)
        if len(findings.problems) > count:
            reading.at_fault.add(table.entry)
    reading.series = without_restated_cpue(reading.series, findings)
    if aliases:
        _apply_aliases(reading, aliases)
    findings.rename(source.name, aliases)
    _doubt_farmed_stocks(reading)
    return reading


def _apply_aliases(reading: Reading, aliases: dict[str, str]) -> None:
    lines: list[Series | Sample] = [*reading.series, *reading.length_samples]
    for line in lines:
        for dimension in ("stock", "gear", "region"):
            if (old_name := getattr(line.key, dimension)) in aliases:
                reading.aliased.add(old_name)
                line.key = line.key._replace(**{dimension: aliases[old_name]})


def _proposals(
    source: BookFile, given: BookSettings, first_number: int, findings: Findings
) -> tuple[list[Proposal], list[LengthTable]]:
    """Open the book, and propose its tables by year and its tables of lengths.

    The tables of lengths are taken off their sheets before the others are looked for.
    """
    try:
        sheets = source.sheets(given)
    except InputError as error:
        for text in error.problems:
            findings.add(Problem(text.replace(source.name, ""), "", text, file=source.name))
        return [], []
    lengths, sheets = length_tables(sheets, given)
    if lengths and given.table:
        return [], lengths
    if lengths and given.only:
        # A column that only the lengths have chooses no rows of the other tables.
        other_texts = {label_of(cell).casefold() for sheet in sheets for row in sheet.rows for cell in row}
        of_lengths = {name for name in given.only if any(table.grid.columns_named(name) for table in lengths)}
        unwanted = {name for name in of_lengths if name.casefold() not in other_texts}
        only = {name: labels for name, labels in given.only.items() if name not in unwanted}
        given = given.model_copy(update={"only": only})
    tables = proposals_for(sheets, for_other_tables(given), first_number, findings)
    has_others = any(table.measures or (table.is_refused and not table.has_no_measure) for table in tables)
    if has_others or not (lengths or given.is_of_lengths):
        choose(sheets, tables, for_other_tables(given), findings)
        return tables, lengths
    if not lengths:
        findings.add(no_lengths(sheets[0]))
    for sheet in (sheet for sheet in sheets if any(map(any, sheet.rows))):
        findings.remark(remarks.NO_TABLE(sheet.title))
    return [], lengths


def length_samples(table: LengthTable, findings: Findings) -> list[Sample]:
    """Tally the fish in a table of lengths, check its totals, and return its samples."""
    samples = []
    if not table.is_refused:
        figures = table.figures = LengthFigures(table.grid, table.rows, table.description, table.findings)
        check_totals(figures)
        figures.set_edges()
        samples = [sample for sample in figures.samples.values() if sample.tallies]
    if not samples and not table.findings.problems:
        table.ask("no lengths", table.sheet.title, "no row gives a length. Fill it in, or remove it.", {})
    for remark in table.sheet.remarks:
        table.remark(remark)
    findings.merge(table.findings)
    return samples


def _checked_series(table: Proposal, findings: Findings) -> list[Series]:
    """Return a table's series without its totals and second units, which are used to check the others."""
    mark_doubts(table)
    remark_on_table(table)
    findings.merge(table.extraction.findings)
    return without_totals(without_second_units(table.extraction.series, findings), findings)


def _doubt_farmed_stocks(reading: Reading) -> None:
    catches = {series.key.stock: series for series in reading.series if series.key.measure == "catch"}
    # Words are looked up, and not names, as a large export has far fewer of them.
    words = {word for word in set(" ".join(catches).split()) if has_word(word, "farming")}
    if words:
        for name, series in catches.items():
            if not words.isdisjoint(name.split()):
                reading.findings.remark_on(series, remarks.FARMED(series.sheet.title, name=name))


def as_in_earlier_results(
    reading: Reading, earlier_measure: Callable[[str], str], aliases: dict[str, str]
) -> Reading:
    """Read a table with no header as the measure that the folder's earlier results hold it as.

    Those may have taken the measure from the file's name, which the reader takes as no evidence.
    """
    name, problems = reading.source.name, reading.findings.problems
    is_unclear = any(problem.kind in ("no catch", "no measure", "two of catch") for problem in problems)
    is_unheaded = any(series.is_unheaded for series in reading.series)
    if not (is_unheaded or is_unclear) or not (measure := earlier_measure(name)):
        return reading
    if not problems and {series.key.measure for series in reading.series} == {measure}:
        for series in reading.series:
            series.is_unheaded = False
        return reading
    settings = [given.model_copy(update={"measure": given.measure or measure}) for given in reading.settings]
    again = read_book(reading.source, settings, aliases)
    again.findings.remark(remarks.AS_BEFORE(name, measure=in_words(measure)), file=name)
    return reading if again.findings.problems else again
