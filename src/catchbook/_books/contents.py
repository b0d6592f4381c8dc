"""What `catchbook tables` prints: the list of a book's tables, or their descriptions."""

from collections.abc import Collection, Iterator, Sequence

from catchbook._books.cures import with_cures
from catchbook._books.data_model import Key
from catchbook._books.description_yaml import book_lines
from catchbook._books.extract.grid import line_of
from catchbook._books.extract.length_samples import Sample, SampleKey
from catchbook._books.extract.series import Series
from catchbook._books.findings import Findings
from catchbook._books.propose.captions import other_subject
from catchbook._books.propose.length_roles import LengthTable
from catchbook._books.propose.lengths import for_other_tables, length_tables
from catchbook._books.propose.proposal import Proposal
from catchbook._books.propose.table_choice import proposals_for
from catchbook._books.propose.weights import as_weight
from catchbook._books.reading import BookFile, length_samples, read_book
from catchbook._problems import InputError
from catchbook._remarks import first_few, year_ranges
from catchbook._settings.book import BookSettings
from catchbook._settings.errors import shortened


def list_of_tables(source: BookFile, settings: BookSettings) -> str:
    """List a book's tables, each with its place and title, its years, and what it seems to hold."""
    sheets, findings = source.sheets(settings), Findings()
    lengths, sheets = length_tables(sheets, settings)
    is_chosen = lengths and settings.table
    tables = [] if is_chosen else proposals_for(sheets, for_other_tables(settings), 0, findings)
    if findings.problems:
        raise InputError(*findings.folded(findings.problems))
    entries = []
    for sheet in sheets:
        on_sheet = [table for table in tables if table.sheet.printed is sheet.printed]
        for table in on_sheet:
            entries.append(f"{place_of(table)}: {table.frame.title or 'no title'}\n    {summary_of(table)}")
        is_listed = on_sheet or settings.table
        if not is_listed and (title := next(filter(None, map(line_of, sheet.rows)), "")):
            entries.append(f"{sheet.label or 'row 1'}: {shortened(title, 120)}\n    no years are found")
    for table in lengths:
        samples = length_samples(table, Findings())
        held = summary_of_lengths(samples) if samples else f"not read: {table.findings.problems[0].sentence}"
        entries.append(f"{place_of(table)}: {table.frame.title or 'no title'}\n    {held}")
    return "\n".join(entries) or f"{source.name} has no table."


def description_of(source: BookFile, settings: BookSettings) -> str:
    """Return the book's description as YAML, with a blank wherever only the user can answer."""
    reading = read_book(source, [settings], {})
    chosen = (table for table in reading.tables if not table.passed_over)
    tables = [table for table in chosen if table.measures or table.is_refused or table.blanks]
    if not (tables := [*tables, *reading.lengths]) or any(table.is_refused for table in reading.lengths):
        problems = with_cures(reading.findings.problems, {source.name: reading})
        raise InputError(*reading.findings.folded(problems))
    return "\n".join(book_lines(reading, tables))


def place_of(table: Proposal) -> str:
    """Return a table's page, or its sheet and rows, in words."""
    body = table.rows[-1:] if isinstance(table, LengthTable) else table.layout.rows
    sheet, rows = table.sheet, [*table.frame.header_rows, *body]
    within = "" if sheet.printed else f"rows {sheet.number_of(min(rows))} to {sheet.number_of(max(rows))}"
    return ", ".join(filter(None, (sheet.label, within)))


def units_of(lines: list[Series]) -> list[str]:
    """Return the units of the catches among these lines, in words."""
    factors = dict.fromkeys((line.factor, line.has_unit) for line in lines if line.key.measure == "catch")
    return [str(as_weight(factor)) if has_unit else "t, as none is named" for factor, has_unit in factors]


def summary_of(table: Proposal, lines: list[Series] | None = None) -> str:
    """Summarise a table, as in "2003 to 2017: catch in t, effort; 2 stocks (Cod, Hake)"."""
    if table.is_refused:
        return f"not read: {table.findings.problems[0].sentence}"
    if not table.measures:
        if other_subject(table.frame):
            return "it is not about fishing"
        return "no catch, effort, index or money is found"
    lines = lines or table.extraction.series
    years = year_ranges({year for line in lines for year in line.years if year})
    measures = dict.fromkeys(line.key.measure for line in lines)
    in_units = f"catch in {' and '.join(units_of(lines))}"
    held = [in_units if measure == "catch" else measure.replace("_", " ") for measure in measures]
    parts = [", ".join(held) + ", though no header says so" * table.is_unheaded]
    return f"{years}: {'; '.join([*parts, *_names_in([line.key for line in lines])])}"


def summary_of_lengths(samples: Collection[Sample]) -> str:
    """Summarise samples, as in "2019 to 2021: lengths from 20 to 64 cm; 1 stock (Cod)"."""
    lengths = [tally.length for sample in samples for tally in sample.tallies.values()]
    held = f"lengths from {min(lengths, default=0):g} to {max(lengths, default=0):g} cm"
    parts = [held, *_names_in([sample.key for sample in samples])]
    return f"{year_ranges(sample.key.year for sample in samples)}: {'; '.join(parts)}"


def _names_in(keys: Sequence[Key | SampleKey]) -> Iterator[str]:
    for dimension in ("stock", "gear", "region"):
        if names := list(dict.fromkeys(filter(None, (getattr(key, dimension) for key in keys)))):
            yield f"{len(names):,} {dimension}{'s' * (len(names) > 1)} ({first_few(names, 2, '; ')})"
