"""Load only the stored values, with calamine: for an xlsb file, or an xls file that xlrd cannot read.

Unlike the other readers, this loads a sheet before it can check the limit of cells.
"""

import io

import python_calamine as calamine

from catchbook._books.formats import remarks, text_files
from catchbook._books.formats.workbook import OLE
from catchbook._books.formats.workbook.errors import damaged_error, password_error
from catchbook._books.formats.workbook.raw_sheet import RawSheet


def read_sheets(content: bytes, name: str) -> list[RawSheet]:
    """Return the worksheets without their styles, each with a note that says so."""
    try:
        workbook = calamine.CalamineWorkbook.from_filelike(io.BytesIO(content))
        return [
            _read_sheet(workbook.get_sheet_by_name(sheet.name), sheet, content.startswith(OLE), name)
            for sheet in workbook.sheets_metadata
            if sheet.typ == calamine.SheetTypeEnum.WorkSheet
        ]
    except calamine.PasswordError:
        raise password_error(name) from None
    except BaseException as error:
        # Some damage makes calamine panic, and the class that says so cannot be imported.
        if isinstance(error, calamine.CalamineError) or type(error).__name__ == "PanicException":
            raise damaged_error(name) from None
        raise


def _read_sheet(
    sheet: calamine.CalamineSheet, metadata: calamine.SheetMetadata, is_xls: bool, name: str
) -> RawSheet:
    if sheet.height * sheet.width > text_files.MAX_CELLS:
        raise text_files.too_many_cells(name)
    raw_sheet = RawSheet(
        sheet.name, metadata.visible != calamine.SheetVisibleEnum.Visible, remarks=[remarks.NO_FORMATS(name)]
    )
    top, left = sheet.start or (0, 0)
    for row, cells in enumerate(sheet.to_python(), top):
        for column, cell in enumerate(cells, left):
            raw_sheet.put(row, column, cell)
    # calamine cannot give the merges of an xlsb file.
    for (top, left), (bottom, right) in (is_xls and sheet.merged_cell_ranges) or []:
        raw_sheet.merges.append((range(top, bottom + 1), range(left, right + 1)))
    return raw_sheet
