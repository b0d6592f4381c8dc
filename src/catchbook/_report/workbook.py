"""Tables as an xlsx workbook, in which text always stays text."""

import datetime
import io
import math
from pathlib import Path

import xlsxwriter

from catchbook._files import Table, read_table

_STOCK_SHEETS = {
    "data": "standardize/annual",
    "indices": "standardize/indices",
    "cpue": "standardize/cpue",
    "revisions": "ledger/revisions",
    "checks": "diagnostics/checks",
    "robustness": "robustness/scenarios",
    "catch options": "advice/options",
    "objectives": "advice/objectives",
    "projections": "advice/projections",
    "price and cost": "reference_points/footing",
    "fleet": "reference_points/fleet",
    "curve": "reference_points/curve",
    "sensitivity": "taxes/sensitivity",
    "osy": "osy/by_discount",
    "tac sweep": "tac/sweep",
}
_MOST_ROWS = 1_000_000


def workbook_of(tables: dict[str, Table]) -> bytes:
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as workbook:
        # A fixed date keeps the same results byte for byte the same.
        workbook.set_properties({"created": datetime.datetime(2000, 1, 1)})
        bold = workbook.add_format({"bold": True})
        for name, table in tables.items():
            columns = list(dict.fromkeys(column for row in table for column in row))
            for start in range(0, len(table), _MOST_ROWS):
                sheet = workbook.add_worksheet(f"{name} {start // _MOST_ROWS + 1}" if start else name)
                sheet.write_row(0, 0, columns, bold)
                sheet.freeze_panes(1, 0)
                sheet.set_column(0, len(columns), 17)
                for number, row in enumerate(table[start : start + _MOST_ROWS], start=1):
                    for position, value in enumerate(map(row.get, columns)):
                        if isinstance(value, int | float) and math.isfinite(value):
                            sheet.write_number(number, position, value)
                        elif value is not None and value == value:
                            sheet.write_string(number, position, str(value))
    return content.getvalue()


def stock_workbook(folder: Path, first: dict[str, Table]) -> bytes:
    paths = {name: folder / f"{table}.csv" for name, table in _STOCK_SHEETS.items()}
    return workbook_of(first | {name: read_table(path) for name, path in paths.items() if path.exists()})
