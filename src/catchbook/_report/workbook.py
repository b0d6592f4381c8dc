"""Tables as an xlsx workbook, in which text always stays text."""

import datetime
import io
import math
from collections.abc import Iterable
from pathlib import Path

import xlsxwriter

from catchbook._files import Row, Table, read_table, table_rows

_STOCK_SHEETS = {
    "data": "standardize/annual",
    "indices": "standardize/indices",
    "cpue": "standardize/cpue",
    "lengths": "standardize/lengths",
    "mean length": "ensemble/ensemble/lengths",
    "with and without lengths": "ensemble/ensemble/evidence",
    "revisions": "ledger/revisions",
    "checks": "diagnostics/checks",
    "robustness": "robustness/scenarios",
    "catch options": "advice/options",
    "objectives": "advice/objectives",
    "projections": "advice/projections",
    "allocation": "advice/allocation",
    "next data": "advice/next_data",
    "price and cost": "reference_points/footing",
    "fleet": "reference_points/fleet",
    "curve": "reference_points/curve",
    "sensitivity": "taxes/sensitivity",
    "osy": "osy/by_discount",
    "tac sweep": "tac/sweep",
}
_MOST_ROWS = 1_000_000


def _workbook(sheets: dict[str, Iterable[Row]], options: dict[str, bool]) -> bytes:
    """Return an xlsx file with a sheet for each table, whose columns are those of its first row."""
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, options | {"use_zip64": True}) as workbook:
        # A fixed date keeps the same results byte for byte the same.
        workbook.set_properties({"created": datetime.datetime(2000, 1, 1)})
        bold = workbook.add_format({"bold": True})
        for name, rows in sheets.items():
            for count, row in enumerate(rows):
                part, number = divmod(count, _MOST_ROWS)
                if not number:
                    columns = list(row)
                    sheet = workbook.add_worksheet(f"{name} {part + 1}" if part else name)
                    sheet.write_row(0, 0, columns, bold)
                    sheet.freeze_panes(1, 0)
                    sheet.set_column(0, len(columns), 17)
                for position, value in enumerate(map(row.get, columns)):
                    if isinstance(value, int | float) and math.isfinite(value):
                        sheet.write_number(number + 1, position, value)
                    elif value is not None and value == value:
                        sheet.write_string(number + 1, position, str(value))
    return content.getvalue()


def _workbook_of(tables: dict[str, Table]) -> bytes:
    """Return a workbook of tables that are in memory, and whose rows may lack some columns."""
    sheets: dict[str, Iterable[Row]] = {}
    for name, table in tables.items():
        blank = dict.fromkeys(column for row in table for column in row)
        sheets[name] = [blank | row for row in table]
    return _workbook(sheets, {"in_memory": True})


def long_workbook(files: dict[str, Path]) -> bytes:
    """Return a workbook of CSV files, reading one row at a time so that their size does not matter."""
    return _workbook({name: table_rows(path) for name, path in files.items()}, {"constant_memory": True})


def stock_workbook(folder: Path, first: dict[str, Table]) -> bytes:
    """Return a stock's workbook: the sheets in `first`, then the main tables of its result folder."""
    paths = {name: folder / f"{table}.csv" for name, table in _STOCK_SHEETS.items()}
    return _workbook_of(first | {name: read_table(path) for name, path in paths.items() if path.exists()})
