"""The list of a book's tables that `catchbook tables` prints."""

from catchbook._books.description import Description
from catchbook._books.detect.captions import other_subject
from catchbook._books.detect.choice import candidates_in
from catchbook._books.formats.sheet import Sheet, text_of
from catchbook._books.reading import Source
from catchbook._remarks import first_few, spans
from catchbook._settings.book import BookSettings
from catchbook._settings.errors import shortened


def list_of_tables(source: Source, settings: BookSettings) -> str:
    """Two lines a table: where it is, with its title; and its years, with what it seems to hold."""
    sheets = source.sheets(settings)
    described = [candidate.table.description for candidate in candidates_in(sheets, settings)]
    entries = []
    for sheet in sheets:
        # A sheet whose headers were parted into two rows is a copy, but keeps this list.
        own = [table for table in described if table.block.sheet.printed is sheet.printed]
        entries += [
            f"{_place(table)}: {table.block.title or 'no title'}\n    {summary_of(table)}" for table in own
        ]
        if not own and not settings.table and (title := _first_line(sheet)):
            entries.append(f"{sheet.label or 'row 1'}: {title}\n    no years are found")
    return "\n".join(entries) or f"{source.name} has no table."


def _place(table: Description) -> str:
    sheet, rows = table.block.sheet, [*table.block.header_rows, *table.block.rows]
    within = "" if sheet.printed else f"rows {min(rows) + sheet.top + 1} to {max(rows) + sheet.top + 1}"
    return ", ".join(filter(None, (sheet.label, within)))


def _first_line(sheet: Sheet) -> str:
    lines = (" ".join(dict.fromkeys(filter(None, map(text_of, cells)))) for cells in sheet.rows)
    return shortened(next(filter(None, lines), ""), 120)


def summary_of(table: Description) -> str:
    """As in "2003 to 2017: catch in t, effort; 2 stocks (Cod, Hake)"."""
    if table.passed_over:
        return f"not read: {table.passed_over}"
    if not table.lines:
        subject = other_subject(table.block)
        return (
            "it is of something else than fishing" if subject else "no catch, effort, index or money is found"
        )
    years = spans({year for line in table.lines for year in line.years if year})
    measures = dict.fromkeys(line.key.measure for line in table.lines if line.key.measure != "timing")
    held = [
        f"catch in {' and '.join(table.units)}" if own == "catch" and table.units else own.replace("_", " ")
        for own in measures
    ]
    parts = [
        ", ".join(held)
        + (", though no header says so" if any(line.is_unheaded for line in table.lines) else "")
    ]
    for dimension in ("stock", "gear", "region"):
        if names := list(dict.fromkeys(filter(None, (getattr(line.key, dimension) for line in table.lines)))):
            parts.append(f"{len(names):,} {dimension}{'s' * (len(names) > 1)} ({first_few(names, 2, '; ')})")
    return f"{years}: {'; '.join(parts)}"
