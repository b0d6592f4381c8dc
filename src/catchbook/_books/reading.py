"""One book, from its bytes to its series: open it, describe its tables, read them, and check them."""

from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

from catchbook._books import remarks
from catchbook._books.check.length_totals import check_totals
from catchbook._books.check.restated import without_restated_cpue, without_second_units
from catchbook._books.check.totals import without_totals
from catchbook._books.description import in_words
from catchbook._books.extract.grid import label_of
from catchbook._books.extract.length_samples import Sample
from catchbook._books.extract.lengths import LengthFigures
from catchbook._books.extract.series import Series
from catchbook._books.findings import Findings, Problem
from catchbook._books.formats.files import open_sheets
from catchbook._books.formats.sheet import Sheet
from catchbook._books.language.matching import has
from catchbook._books.propose.choice import choose, proposals_for
from catchbook._books.propose.doubts import mark_doubts
from catchbook._books.propose.length_roles import LengthTable
from catchbook._books.propose.lengths import for_other_tables, length_tables
from catchbook._books.propose.nothing_read import no_lengths
from catchbook._books.propose.proposal import Proposal
from catchbook._books.propose.siblings import name_by_captions
from catchbook._books.propose.tables import remark_on_the_rest
from catchbook._problems import InputError
from catchbook._settings.book import BookSettings


@dataclass
class Source:
    """A file, opened once for each way in which it is opened."""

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
            sum(len(sheet.rows) * len(sheet.rows[0]) for sheet in own if sheet.rows)
            for own in self._opened.values()
        )
        return max(sizes, default=0)


@dataclass
class Reading:
    """`series` are those that count. `at_fault` has the descriptions, by position, that gave problems.

    `aliased` are the names that `aliases` replaced.
    """

    source: Source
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
        return next((own.edition for own in self.settings if own.edition is not None), None)


def read_book(source: Source, settings: list[BookSettings], aliases: dict[str, str]) -> Reading:
    reading = Reading(source, settings or [BookSettings()])
    findings = reading.findings
    for position, given in enumerate(reading.settings):
        own = Findings()
        tables, lengths = _proposals(source, given, len(reading.tables), own)
        reading.tables += tables
        reading.lengths += lengths
        for table in (*tables, *lengths):
            table.entry = position
        reading.length_samples += [sample for table in lengths for sample in length_samples(table, own)]
        reading.at_fault |= {position} if own.problems else set()
        findings.take(own)
    name_by_captions(reading.tables, findings)
    for table in (table for table in reading.tables if not table.passed_over):
        count = len(findings.problems)
        reading.series += _checked(table, findings) if table.is_read else []
        findings.take(table.findings)
        reading.at_fault |= {table.entry} if len(findings.problems) > count else set()
    reading.series = without_restated_cpue(reading.series, findings)
    lines: list[Series | Sample] = [*reading.series, *reading.length_samples]
    for series in lines:
        for dimension in ("stock", "gear", "region") if aliases else ():
            if (old_name := getattr(series.key, dimension)) in aliases:
                reading.aliased.add(old_name)
                series.key = series.key._replace(**{dimension: aliases[old_name]})
    findings.rename(source.name, aliases)
    _doubt_farmed_stocks(reading)
    return reading


def _proposals(
    source: Source, given: BookSettings, first_number: int, findings: Findings
) -> tuple[list[Proposal], list[LengthTable]]:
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
        theirs = {label_of(cell).casefold() for sheet in sheets for row in sheet.rows for cell in row}
        ours = {name for name in given.only if any(own.grid.columns_named(name) for own in lengths)}
        only = {
            name: own for name, own in given.only.items() if name not in ours or name.casefold() in theirs
        }
        given = given.model_copy(update={"only": only})
    found = proposals_for(sheets, for_other_tables(given), first_number, findings)
    has_others = any(own.measures or (own.is_refused and not own.is_bare) for own in found)
    if has_others or not (lengths or given.is_of_lengths):
        choose(sheets, found, for_other_tables(given), findings)
        return found, lengths
    if not lengths:
        findings.add(no_lengths(sheets[0]))
    for sheet in (sheet for sheet in sheets if any(map(any, sheet.rows))):
        findings.remark(remarks.NO_TABLE(sheet.title))
    return [], lengths


def length_samples(table: LengthTable, findings: Findings) -> list[Sample]:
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
    findings.take(table.findings)
    return samples


def _checked(table: Proposal, findings: Findings) -> list[Series]:
    mark_doubts(table)
    remark_on_the_rest(table)
    findings.take(table.extraction.findings)
    return without_totals(without_second_units(table.extraction.series, findings), findings)


def _doubt_farmed_stocks(reading: Reading) -> None:
    catches = {series.key.stock: series for series in reading.series if series.key.measure == "catch"}
    # A large export has far fewer words than names.
    words = {word for word in set(" ".join(catches).split()) if has(word, "farming")}
    for name, series in catches.items() if words else ():
        if not words.isdisjoint(name.split()):
            reading.findings.about(series, remarks.FARMED(series.sheet.title, name=name))


def as_in_earlier_results(
    reading: Reading, earlier_measure: Callable[[str], str], aliases: dict[str, str]
) -> Reading:
    """A folder whose results took a table's measure from its file's name keeps that measure."""
    is_unheaded = any(series.is_unheaded for series in reading.series)
    if not is_unheaded and not any(
        problem.kind in ("no catch", "no measure", "two of catch") for problem in reading.findings.problems
    ):
        return reading
    measure = earlier_measure(reading.source.name)
    if not measure or (
        not reading.findings.problems and {own.key.measure for own in reading.series} == {measure}
    ):
        for series in reading.series if measure else ():
            series.is_unheaded = False
        return reading
    again = read_book(
        reading.source,
        [own.model_copy(update={"measure": own.measure or measure}) for own in reading.settings],
        aliases,
    )
    again.findings.remark(
        remarks.AS_BEFORE(reading.source.name, measure=in_words(measure)), file=reading.source.name
    )
    return reading if again.findings.problems else again
