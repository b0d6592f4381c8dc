"""Write rows of cells in each format that books come in."""

import csv
import io
import re

import xlsxwriter
import xlwt
from odf.opendocument import OpenDocumentSpreadsheet
from odf.table import Table, TableCell, TableRow
from odf.text import P


def as_text(rows, delimiter=",", encoding="utf-8", newline="\n"):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter, lineterminator=newline).writerows(rows)
    return text.getvalue().encode(encoding)


def as_xlsx(rows):
    with xlsxwriter.Workbook(saved := io.BytesIO(), {"strings_to_formulas": False}) as workbook:
        sheet = workbook.add_worksheet()
        for number, row in enumerate(rows):
            sheet.write_row(number, 0, row)
    return saved.getvalue()


def as_xls(rows):
    workbook = xlwt.Workbook()
    sheet = workbook.add_sheet("Sheet1")
    for number, row in enumerate(rows):
        for position, cell in enumerate(row):
            sheet.write(number, position, cell)
    workbook.save(saved := io.BytesIO())
    return saved.getvalue()


def as_ods(rows):
    document, table = OpenDocumentSpreadsheet(), Table(name="Sheet1")
    for row in rows:
        table.addElement(line := TableRow())
        for cell in row or [""]:
            kind = {"valuetype": "string"} if isinstance(cell, str) else {"valuetype": "float", "value": cell}
            line.addElement(box := TableCell(**kind if cell != "" else {}))
            box.addElement(P(text=str(cell)))
    document.spreadsheet.addElement(table)
    document.save(saved := io.BytesIO())
    return saved.getvalue()


def _with_numbers(rows):
    return [[float(c) if re.fullmatch(r"(0|[1-9]\d*)(\.\d+)?", c) else c for c in row] for row in rows]


def _with_decimal_commas(rows):
    return [[c.replace(".", ",") if re.fullmatch(r"\d+\.\d+", c) else c for c in row] for row in rows]


# The ordinary ways to save rows of text. None changes what the book means.
SAVINGS = {
    "semicolons": lambda rows: as_text(_with_decimal_commas(rows), ";", "utf-8-sig", "\r\n"),
    "tabs in utf-16": lambda rows: as_text(rows, "\t", "utf-16", "\r\n"),
    "title and source": lambda rows: as_text([["Table 7"], [], *rows, [], ["Source: the ministry"]]),
    "capitals": lambda rows: as_text([[cell.upper() for cell in rows[0]], *rows[1:]]),
    "xlsx": lambda rows: as_xlsx(_with_numbers(rows)),
    "xls": lambda rows: as_xls(_with_numbers(rows)),
    "ods": lambda rows: as_ods(_with_numbers(rows)),
}
