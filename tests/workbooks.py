"""Write one description of a workbook in each format."""

import datetime
import io
import zipfile
from dataclasses import dataclass, field
from html import escape

import xlsxwriter
import xlwt

DAY_ZERO = {False: datetime.date(1899, 12, 30), True: datetime.date(1904, 1, 1)}
COLOURS = {"#000000": "black", "#FFFFFF": "white", "#FF0000": "red"}
_NUMBER = '<number:number number:min-integer-digits="1" number:display-factor="{}"/>'
_TEXT = "<number:text>{}</number:text>"
# What LibreOffice makes of these codes.
ODS_FORMATS = {
    "#,##0,": ("number", _NUMBER.format(1000)),
    "0.0,,": ("number", _NUMBER.format(1000000)),
    '0.0,,"M"': ("number", _NUMBER.format(1000000) + _TEXT.format("M")),
    '#,##0,"k"': ("number", _NUMBER.format(1000) + _TEXT.format("k")),
    '0 "kg"': ("number", _NUMBER.format(1) + _TEXT.format(" kg")),
    '0 "t"': ("number", _NUMBER.format(1) + _TEXT.format(" t")),
    "0%": ("percentage", _NUMBER.format(1) + _TEXT.format("%")),
    '0"%"': ("number", _NUMBER.format(1) + _TEXT.format("%")),
    ";;;": ("number", _TEXT.format("")),
    "yyyy": ("date", '<number:year number:style="long"/>'),
    "dd/mm/yyyy": ("date", "<number:day/><number:month/><number:year/>"),
}


@dataclass
class Cell:
    """A date is given as its serial number. A formula's `value` is None if none was saved."""

    value: object
    code: str = ""
    indent: int = 0
    raised: str = ""
    is_formula: bool = False
    down: int = 0
    across: int = 0
    ink: str = "#000000"
    fill: str = ""

    @property
    def is_error(self):
        return str(self.value).startswith("#")

    @property
    def is_date(self):
        return "yy" in self.code


@dataclass
class Page:
    rows: list
    name: str = "Data"
    is_hidden: bool = False
    hidden_rows: list = field(default_factory=list)
    hidden_columns: list = field(default_factory=list)
    # Rows and columns are hidden by having no size.
    by_size: bool = False

    def cells(self):
        for number, row in enumerate(self.rows):
            for column, cell in enumerate(row):
                if cell is not None:
                    yield number, column, cell if isinstance(cell, Cell) else Cell(cell)


def xlsx(*pages, from_1904=False):
    with xlsxwriter.Workbook(saved := io.BytesIO(), {"date_1904": from_1904}) as workbook:
        for page in pages:
            sheet = workbook.add_worksheet(page.name)
            sheet.hide() if page.is_hidden else sheet.activate()
            for row in page.hidden_rows:
                sheet.set_row(row, 0 if page.by_size else None, options={"hidden": not page.by_size})
            for column in page.hidden_columns:
                sheet.set_column(column, column, 0 if page.by_size else 9, None, {"hidden": not page.by_size})
            for row, column, cell in page.cells():
                style = workbook.add_format({"num_format": cell.code or "General", "indent": cell.indent})
                style.set_font_color(cell.ink)
                if cell.fill:
                    style.set_bg_color(cell.fill)
                if cell.down or cell.across:
                    sheet.merge_range(row, column, row + cell.down, column + cell.across, "")
                if cell.raised:
                    font = workbook.add_format({"font_script": 1})
                    sheet.write_rich_string(row, column, cell.value, font, cell.raised)
                elif cell.is_formula or cell.is_error:
                    sheet.write_formula(row, column, "=1/0", style, cell.value or "")
                else:
                    sheet.write(row, column, cell.value, style)
    return saved.getvalue()


def xls(*pages, from_1904=False):
    workbook = xlwt.Workbook()
    workbook.dates_1904 = from_1904
    for page in pages:
        sheet = workbook.add_sheet(page.name, cell_overwrite_ok=True)
        sheet.visibility = int(page.is_hidden)
        for row in page.hidden_rows:
            line = sheet.row(row)
            line.hidden, line.height, line.height_mismatch = (0, 0, 1) if page.by_size else (1, 255, 0)
        for column in page.hidden_columns:
            sheet.col(column).hidden, sheet.col(column).width = (0, 0) if page.by_size else (1, 3000)
        for row, column, cell in page.cells():
            look = f"align: indent {cell.indent}; font: colour {COLOURS[cell.ink]}"
            look += f"; pattern: pattern solid, fore_colour {COLOURS[cell.fill]}" if cell.fill else ""
            style = xlwt.easyxf(look, cell.code or "General")
            if cell.down or cell.across:
                sheet.merge(row, row + cell.down, column, column + cell.across)
            if cell.raised:
                runs = [cell.value, (cell.raised, xlwt.easyfont("escapement superscript"))]
                sheet.write_rich_text(row, column, runs)
            elif cell.is_error:
                sheet.row(row).set_cell_error(column, cell.value.replace("#N/A", "#N/A!"))
            else:
                sheet.write(row, column, xlwt.Formula("1/0") if cell.is_formula else cell.value, style)
    workbook.save(saved := io.BytesIO())
    return saved.getvalue()


def zipped(members):
    with zipfile.ZipFile(saved := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for member, content in members.items():
            archive.writestr(member, content)
    return saved.getvalue()


def unzipped(content):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return {member: archive.read(member).decode() for member in archive.namelist()}


def ods_of(tables, styles="", manifest=""):
    prefixes = " ".join(
        f'xmlns:{p}="urn:{p}"' for p in ("office", "table", "text", "style", "number", "fo", "calcext")
    )
    content = (
        f"<office:document-content {prefixes}><office:automatic-styles>{styles}</office:automatic-styles>"
        f"<office:body><office:spreadsheet>{tables}</office:spreadsheet></office:body>"
        "</office:document-content>"
    )
    return zipped(
        {
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "META-INF/manifest.xml": f"<manifest:manifest>{manifest}</manifest:manifest>",
            "content.xml": content,
        }
    )


def _ods_cell(cell, style, from_1904):
    text = escape(str(cell.value)).replace("  ", '<text:s text:c="2"/>')
    attributes = f'table:style-name="{style}"' + ' table:formula="of:=1/0"' * (
        cell.is_formula or cell.is_error
    )
    if cell.down or cell.across:
        attributes += (
            f' table:number-rows-spanned="{cell.down + 1}" table:number-columns-spanned="{cell.across + 1}"'
        )
    if cell.value is None:
        return f"<table:table-cell {attributes}/>"
    if cell.is_error:
        attributes += ' office:value-type="string" office:string-value="" calcext:value-type="error"'
    elif cell.is_date:
        day = DAY_ZERO[from_1904] + datetime.timedelta(cell.value)
        attributes += f' office:value-type="date" office:date-value="{day}"'
    elif isinstance(cell.value, str):
        attributes += ' office:value-type="string"'
    else:
        attributes += f' office:value-type="float" office:value="{cell.value}"'
    mark = f'<text:span text:style-name="up">{cell.raised}</text:span>' if cell.raised else ""
    return f"<table:table-cell {attributes}><text:p>{text}{mark}</text:p></table:table-cell>"


def ods(*pages, from_1904=False):
    styles = (
        '<style:style style:family="text" style:name="up">'
        '<style:text-properties style:text-position="33% 58%"/>'
        '</style:style><style:style style:name="hidden" style:family="table">'
        '<style:table-properties table:display="false"/></style:style>'
        '<style:style style:name="row"><style:table-row-properties style:row-height="0cm"/></style:style>'
        '<style:style style:name="column"><style:table-column-properties style:column-width="0in"/>'
        "</style:style>"
    )
    tables = (
        f'<table:calculation-settings><table:null-date table:date-value="{DAY_ZERO[from_1904]}"/>'
        "</table:calculation-settings>"
    )
    for page in pages:
        grid = [["<table:covered-table-cell/>"] * len(row) for row in page.rows]
        for row, column, cell in page.cells():
            style = f"{page.name}-{row}-{column}"
            kind, parts = ODS_FORMATS[cell.code] if cell.code else ("number", "<number:number/>")
            styles += (
                f'<number:{kind}-style style:name="N{style}">{parts}</number:{kind}-style>'
                f'<style:style style:name="{style}" style:family="table-cell"'
                f' style:data-style-name="N{style}">'
                f'<style:text-properties fo:color="{cell.ink}"/>'
                f'<style:table-cell-properties fo:background-color="{cell.fill or "transparent"}"/>'
                f'<style:paragraph-properties fo:margin-left="{0.353 * cell.indent}cm"/></style:style>'
            )
            grid[row][column] = _ods_cell(cell, style, from_1904)
        tables += (
            f'<table:table table:name="{page.name}"' + ' table:style-name="hidden"' * page.is_hidden + ">"
        )
        hiding = ' table:style-name="{}"' if page.by_size else ' table:visibility="collapse"'
        for column in range(max(map(len, grid))):
            tables += f"<table:table-column{hiding.format('column') * (column in page.hidden_columns)}/>"
        for row, cells in enumerate(grid):
            hidden = hiding.format("row") * (row in page.hidden_rows)
            tables += f"<table:table-row{hidden}>{''.join(cells)}</table:table-row>"
        tables += "</table:table>"
    return ods_of(tables, styles)


def excel_xml_of(body):
    space = "urn:schemas-microsoft-com:office:spreadsheet"
    return f'<?xml version="1.0"?>\n<Workbook xmlns="{space}" xmlns:ss="{space}">{body}</Workbook>'


def _xml_data(cell, from_1904):
    if cell.value is None:
        return ""
    kind, text = "String" if isinstance(cell.value, str) else "Number", escape(str(cell.value))
    if cell.is_date:
        kind, text = "DateTime", f"{DAY_ZERO[from_1904] + datetime.timedelta(cell.value)}T00:00:00.000"
    mark = f"<Sup><Font>{cell.raised}</Font></Sup>" if cell.raised else ""
    return f'<ss:Data ss:Type="{"Error" if cell.is_error else kind}">{text}{mark}</ss:Data>'


def excel_xml(*pages, from_1904=False):
    styles = sheets = ""
    for page in pages:
        lines = [""] * len(page.rows)
        for row, column, cell in page.cells():
            style = f"{page.name}-{row}-{column}"
            styles += (
                f'<Style ss:ID="{style}"><Alignment ss:Indent="{cell.indent}"/>'
                f'<Font ss:Color="{cell.ink}"/><Interior ss:Color="{cell.fill}"/>'
                f'<NumberFormat ss:Format="{escape(cell.code)}"/></Style>'
            )
            formula = ' ss:Formula="=1/0"' * cell.is_formula
            lines[row] += (
                f'<Cell ss:Index="{column + 1}" ss:StyleID="{style}" ss:MergeDown="{cell.down}"'
                f' ss:MergeAcross="{cell.across}"{formula}>{_xml_data(cell, from_1904)}</Cell>'
            )
        of_row, of_column = ('ss:Height="0"', 'ss:Width="0"') if page.by_size else ('ss:Hidden="1"',) * 2
        rows = [f'<Column ss:Index="{column + 1}" {of_column}/>' for column in page.hidden_columns]
        rows += [f"<Row {of_row * (n in page.hidden_rows)}>{line}</Row>" for n, line in enumerate(lines)]
        options = "<WorksheetOptions><Visible>SheetHidden</Visible></WorksheetOptions>" * page.is_hidden
        sheets += f'<Worksheet ss:Name="{page.name}"><Table>{"".join(rows)}</Table>{options}</Worksheet>'
    dates = "<ExcelWorkbook><Date1904/></ExcelWorkbook>" * from_1904
    return excel_xml_of(f"{dates}<Styles>{styles}</Styles>{sheets}").encode()
