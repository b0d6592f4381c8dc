"""Read the formats of an xlsx file, and spell out in it what calamine would lose without a word.

That reads 12 with a raised footnote 1 as 121, and an error or a formula that was never worked out as empty.
Sheets are searched with patterns, as parsing a large one takes several times as long as loading it.
"""

import html
import io
import posixpath
import re
import zipfile

from catchbook._books.formats.sheet import column_letters, column_number
from catchbook._books.formats.workbook.markup import (
    ATTRIBUTES,
    attribute_at,
    attributes_of,
    is_true,
    tree_of,
    whole_number,
)
from catchbook._books.formats.workbook.number_formats import number_format
from catchbook._books.formats.workbook.raised import raised
from catchbook._books.formats.workbook.refusals import Extent, damaged
from catchbook._books.formats.workbook.tab import DAY_ZERO_OF_1904, NEVER_CALCULATED, PLAIN, Place, Style, Tab

_PREFIX = re.compile(rb"<([\w.-]+:)(?:worksheet|sst)\b")
_ROW_OR_CELL = re.compile(rb"<(row|c)(?=[\s/>])(%s)(/?)>" % ATTRIBUTES)
_UNUSUAL_TAG = re.compile(
    rb'<c(?=[\s/>])(?! r="[A-Z]{1,3}\d{1,9}"(?: s="\d+")?(?: t="\w+")?(?: [cv]m="\d+")* ?/?>)'
    rb'|<row(?=[\s/>])(?! r="\d{1,9}")'
)
_REFERENCE = re.compile(r"\$?([A-Za-z]{1,3})\$?([0-9]{1,9})")
_RUN = re.compile(rb"(<rPr>(?:(?!</rPr>).)*?superscript.*?</rPr>\s*<t\b[^>]*>)([^<]*)", re.DOTALL)

# These hold for tags in the usual form: <c r="B2" s="1" t="n">.
_FILLED_COLUMN = re.compile(rb'<c r="([A-Z]+)[^>]*+(?<!/)>')
_FILLED_ROW = re.compile(rb'<c r="[A-Z]+(\d+)[^>]*+(?<!/)>')
_ROW = re.compile(rb'<row r="(\d+)"([^>]*(?:hidden|\bht=.0)[^>]*)>')
_ERROR = re.compile(rb'(<c r="\w+"(?: s="\d+")?) t="e"')
_FORMULA = rb"\s*<f\b%s(?:/>|>[^<]*</f>)\s*" % ATTRIBUTES


def formats_in(archive: zipfile.ZipFile, name: str, wanted: str | None) -> tuple[list[Tab], bytes | None]:
    """The tabs without their values, and the file to load those from, if it had to be mended."""
    members = {member.lower(): member for member in archive.namelist()}

    def read(path: str) -> bytes:
        if path.lower() not in members:
            raise damaged(name)
        return archive.read(members[path.lower()])

    workbook = tree_of(read("xl/workbook.xml"), name)
    paths = {
        link.get("Id"): posixpath.normpath(posixpath.join("/xl", link.get("Target", ""))).lstrip("/")
        for link in tree_of(read("xl/_rels/workbook.xml.rels"), name)
    }
    styles = _styles(read("xl/styles.xml"), name) if "xl/styles.xml" in members else {}
    # Programs that cannot calculate save 0 for each formula, and ask for a calculation on opening.
    zero_is_a_placeholder = is_true(attribute_at(workbook, "calcPr", "fullCalcOnLoad"))
    tabs, mended, extent = [], {}, Extent(name)
    for sheet in workbook.iterfind("sheets/sheet"):
        tabs.append(tab := Tab(sheet.get("name", ""), sheet.get("state", "visible") != "visible"))
        if is_true(attribute_at(workbook, "workbookPr", "date1904")):
            tab.day_zero = DAY_ZERO_OF_1904
        if not tab.is_read(wanted) or not (path := paths.get(sheet.get("id"))):
            continue
        stored = read(path)
        xml = _in_the_usual_form(stored, name)
        _measure(xml, extent)
        tab.styles, tab.hidden_rows = _styled_cells(xml, styles), _hidden_rows(xml)
        if (xml := _spelled_out(xml, zero_is_a_placeholder)) != stored:
            mended[path.lower()] = xml
    if (strings := "xl/sharedstrings.xml") in members and b"superscript" in (stored := read(strings)):
        mended[strings] = _RUN.sub(_raised_run, _without_prefix(stored))
    return tabs, _repacked(archive, mended) if mended else None


def _repacked(archive: zipfile.ZipFile, mended: dict[str, bytes]) -> bytes:
    with zipfile.ZipFile(copy := io.BytesIO(), "w") as target:
        for member in dict.fromkeys(archive.namelist()):
            target.writestr(member, mended.get(member.lower()) or archive.read(member))
    return copy.getvalue()


def _styles(xml: bytes, name: str) -> dict[int, Style]:
    """Those that are not plain, by their number."""
    tree = tree_of(xml, name)
    codes = {own.get("numFmtId"): own.get("formatCode", "") for own in tree.iterfind("numFmts/numFmt")}
    styles = (
        Style(
            whole_number(attribute_at(own, "alignment", "indent"), 0, name),
            number_format(codes.get(own.get("numFmtId"), "")),
        )
        for own in tree.iterfind("cellXfs/xf")
    )
    return {number: style for number, style in enumerate(styles) if style != PLAIN}


def _without_prefix(xml: bytes) -> bytes:
    found = _PREFIX.search(xml, 0, 2000)
    return xml.replace(b"<" + found[1], b"<").replace(b"</" + found[1], b"</") if found else xml


def _in_the_usual_form(xml: bytes, name: str) -> bytes:
    """Some writers add a prefix, order the attributes otherwise, or leave a cell's place implied."""
    xml = _without_prefix(xml)
    if not _UNUSUAL_TAG.search(xml):
        return xml
    row = column = 0

    def rewritten(tag: re.Match[bytes]) -> bytes:
        nonlocal row, column
        given = attributes_of(tag[2])
        if tag[1] == b"row":
            row, column = whole_number(given.get("r"), row + 1, name), 0
            place, kept = str(row), ("hidden", "ht")
        else:
            found = _REFERENCE.fullmatch(given.get("r") or f"{column_letters(column)}{row}")
            if not found:
                raise damaged(name)
            place, kept, column = found[1].upper() + found[2], ("s", "t"), column_number(found[1]) + 1
        rest = "".join(f' {key}="{html.escape(given[key])}"' for key in kept if key in given)
        return b'<%s r="%s"%s%s>' % (tag[1], place.encode(), rest.encode(), tag[3])

    return _ROW_OR_CELL.sub(rewritten, xml)


def _measure(xml: bytes, extent: Extent) -> None:
    """A sheet is loaded as a full rectangle, so its far corner is found first."""
    extent.next_sheet()
    start = 0
    while start < len(xml):
        # In pieces, to keep the lists of matches short.
        end = xml.find(b"<c ", start + (1 << 22))
        end = len(xml) if end < 0 else end
        if columns := set(_FILLED_COLUMN.findall(xml, start, end)):
            rows = max(map(int, set(_FILLED_ROW.findall(xml, start, end))))
            extent.reach(rows, max(column_number(letters.decode()) for letters in columns) + 1)
        start = end


def _styled_cells(xml: bytes, styles: dict[int, Style]) -> dict[Place, Style]:
    if not styles:
        return {}
    numbers = b"|".join(b"%d" % number for number in styles)
    # A cell that names no style has the first.
    unnamed = b"|(?! s=)" if 0 in styles else b""
    cells = re.finditer(rb'<c r="([A-Z]+)(\d+)"(?: s="(%s)"%s)[^>]*+(?<!/)>' % (numbers, unnamed), xml)
    return {(int(cell[2]) - 1, column_number(cell[1].decode())): styles[int(cell[3] or 0)] for cell in cells}


def _hidden_rows(xml: bytes) -> list[range]:
    rows = ((int(number), attributes_of(rest)) for number, rest in _ROW.findall(xml))
    return [
        range(number - 1, number)
        for number, given in rows
        if is_true(given.get("hidden")) or given.get("ht") in ("0", "0.0")
    ]


def _raised_run(run: re.Match[bytes]) -> bytes:
    return run[1] + html.escape(raised(html.unescape(run[2].decode())), quote=False).encode()


def _spelled_out(xml: bytes, zero_is_a_placeholder: bool) -> bytes:
    if b"superscript" in xml:
        xml = _RUN.sub(_raised_run, xml)
    if b"<f>" in xml or b"<f " in xml:
        zero = rb"|<v>0(?:\.0)?</v>" if zero_is_a_placeholder else b""
        # A formula of text may well give an empty one, so only there is an empty value a value.
        of_number = rb'(?: t="n")?(?: cm="\d+")? ?>%s(?:<v ?/>|<v></v>%s)?' % (_FORMULA, zero)
        of_text = rb' t="\w+"(?: cm="\d+")? ?>%s' % _FORMULA
        xml = re.sub(
            rb'(<c r="\w++")(?: s="\d+")?(?:%s|%s)\s*</c>' % (of_number, of_text),
            rb'\1 t="str"><v>%s</v></c>' % NEVER_CALCULATED.encode(),
            xml,
        )
    return _ERROR.sub(rb'\1 t="str"', xml) if b't="e"' in xml else xml
