"""Read a table by its description."""

from typing import NamedTuple

from catchbook._books.extract.figures import read_figures
from catchbook._books.extract.grid import Grid, row_named
from catchbook._books.extract.layout import Layout
from catchbook._books.extract.lines import LeftOut, Lines
from catchbook._books.extract.series import Series
from catchbook._books.findings import Findings
from catchbook._books.formats.sheet import Sheet
from catchbook._settings.book import BookSettings


class Extraction(NamedTuple):
    """What a table gives: all its `series`, totals too, and the cells that are left out."""

    layout: Layout
    series: list[Series]
    left_out: list[LeftOut]
    findings: Findings


def layout_of(sheet: Sheet, description: BookSettings) -> Layout:
    """Return the layout of a sheet that is cut to the description's range."""
    rows = {row_named(sheet, name) for names in description.rows.values() for name in names}
    return Layout(Grid(sheet, [row for row in rows if row is not None], description.split), description)


def extract(sheet: Sheet, description: BookSettings, number: int = 0) -> Extraction:
    """Read a sheet that is cut to the description's range."""
    return extract_from(layout_of(sheet, description), description, number)


def extract_from(layout: Layout, description: BookSettings, number: int = 0) -> Extraction:
    """Read a table's figures. `number` tells the table from the others of its book."""
    findings = Findings()
    lines = Lines(layout, description, number, findings)
    series = read_figures(lines.lines, description, layout.notes, findings)
    return Extraction(layout, series, lines.left_out, findings)
