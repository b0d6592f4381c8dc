"""Load the plain values of an xlsx, xls or ods file with calamine, which is fast but knows no formats."""

import io
from contextlib import suppress

import python_calamine
from python_calamine import CalamineError, CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

from catchbook._books.formats import remarks
from catchbook._books.formats.workbook.refusals import Extent, damaged, locked
from catchbook._books.formats.workbook.tab import Merge, Tab
from catchbook._phrases import joined, say

# Of ods and xlsb files calamine knows no merged cells. It says so by None, and from 0.12 by this error.
_NO_MERGES = getattr(python_calamine, "MergedCellsNotSupported", NotImplementedError)


def with_values(formatted: list[Tab], content: bytes, name: str, wanted: str | None) -> list[Tab]:
    """The file's sheets of cells. `formatted` holds what else is known of them."""
    known = {tab.name: tab for tab in formatted}
    tabs, extent = [], Extent(name)
    try:
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))
        for sheet in workbook.sheets_metadata:
            if sheet.typ != SheetTypeEnum.WorkSheet:
                continue
            tabs.append(tab := known.get(sheet.name) or Tab(sheet.name))
            tab.is_hidden = tab.is_hidden or sheet.visible != SheetVisibleEnum.Visible
            if not tab.is_read(wanted):
                continue
            source = workbook.get_sheet_by_name(sheet.name)
            if source.end:
                extent.next_sheet()
                extent.reach(source.end[0] + 1, source.end[1] + 1)
            tab.rows = source.to_python(skip_empty_area=False)
            with suppress(_NO_MERGES):
                tab.merges += [Merge(*first, *last) for first, last in source.merged_cell_ranges or []]
            if tab.rows and sheet.name not in known:
                place = joined([name, say("sheet {name}", name=sheet.name)], ", ")
                tab.remarks.append(remarks.NO_FORMATS(place))
    except PasswordError:
        raise locked(name) from None
    except (CalamineError, OSError):
        raise damaged(name) from None
    except BaseException as fault:
        # Some damage makes calamine panic, and the class that says so cannot be imported.
        if type(fault).__name__ != "PanicException":
            raise
        raise damaged(name) from None
    return tabs
