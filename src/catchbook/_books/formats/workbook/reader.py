"""Tell which kind of workbook a file is, and open it."""

import re

from catchbook._books.formats.sheet import Sheet
from catchbook._books.formats.workbook import OLE, ZIP, excel_xml, packed, web_page, xls
from catchbook._books.formats.workbook.markup import opening_of
from catchbook._books.formats.workbook.shown import shown_sheets
from catchbook._problems import InputError
from catchbook._settings.book import BookSettings

_XML = re.compile(r"<(\?xml|!doctype|!--|[\w:.-]+\s[^<>]*=|[\w:.-]+>\s*<)", re.IGNORECASE)


def workbook_sheets(content: bytes, name: str, settings: BookSettings) -> list[Sheet] | None:
    """None if it is no workbook, and no markup."""
    opening = opening_of(content)
    if content.startswith(ZIP):
        tabs = packed.tabs_in(content, name, settings.sheet)
    elif content.startswith(OLE):
        tabs = xls.tabs_in(content, name, settings.sheet)
    elif excel_xml.starts_so(opening):
        tabs = excel_xml.tabs_in(content, name, settings.encoding)
    elif web_page.starts_so(opening):
        tabs = web_page.tabs_in(content, name, settings.encoding)
    elif _XML.match(opening):
        raise InputError(
            f"{name} is XML, but not an Excel 2003 workbook. Open it in a spreadsheet program and save it as"
            " xlsx or CSV."
        )
    else:
        return None
    return shown_sheets(tabs, name, settings.sheet)
