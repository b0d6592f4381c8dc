"""Load stored values alone with calamine: of an xlsb file, or an xls file that xlrd cannot read."""

import io

import python_calamine as calamine

from catchbook._books.formats import remarks, text_files
from catchbook._books.formats.workbook import OLE
from catchbook._books.formats.workbook.refusals import damaged, locked
from catchbook._books.formats.workbook.tab import Tab


def tabs_in(content: bytes, name: str) -> list[Tab]:
    try:
        workbook = calamine.CalamineWorkbook.from_filelike(io.BytesIO(content))
        return [
            _tab(workbook.get_sheet_by_name(sheet.name), sheet, content.startswith(OLE), name)
            for sheet in workbook.sheets_metadata
            if sheet.typ == calamine.SheetTypeEnum.WorkSheet
        ]
    except calamine.PasswordError:
        raise locked(name) from None
    except BaseException as fault:
        # Some damage makes calamine panic, and the class that says so cannot be imported.
        if isinstance(fault, calamine.CalamineError) or type(fault).__name__ == "PanicException":
            raise damaged(name) from None
        raise


def _tab(sheet: calamine.CalamineSheet, about: calamine.SheetMetadata, is_xls: bool, name: str) -> Tab:
    if sheet.height * sheet.width > text_files.MOST_CELLS:
        raise text_files.too_many_cells(name)
    tab = Tab(
        sheet.name, about.visible != calamine.SheetVisibleEnum.Visible, remarks=[remarks.NO_FORMATS(name)]
    )
    top, left = sheet.start or (0, 0)
    for row, cells in enumerate(sheet.to_python(), top):
        for column, cell in enumerate(cells, left):
            tab.put(row, column, cell)
    # Of an xlsb file calamine knows no merges.
    for (top, left), (bottom, right) in (is_xls and sheet.merged_cell_ranges) or []:
        tab.merges.append((range(top, bottom + 1), range(left, right + 1)))
    return tab
