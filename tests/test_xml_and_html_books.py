"""Downloads that are named .xls, but are Excel 2003 XML or a web page."""

import pytest
from workbooks import excel_xml_of

import catchbook
from catchbook._books.formats.files import sheets_in
from catchbook._settings.book import BookSettings

TABLE = "<table><tr><th>Year<th>Catch<tr><td>2003<td>5<tr><td>2004<td>7</table>"
ROWS = [["Year", "Catch"], ["2003", "5"], ["2004", "7"]]


def sheets(content):
    return sheets_in(content if isinstance(content, bytes) else content.encode(), "book", BookSettings())


def xml(rows, styles=""):
    return excel_xml_of(f'<Styles>{styles}</Styles><Worksheet ss:Name="A"><Table>{rows}</Table></Worksheet>')


def cell(text, kind="Number", attributes=""):
    return f'<Cell {attributes}><Data ss:Type="{kind}">{text}</Data></Cell>'


@pytest.mark.parametrize(
    ("declared", "encoding"),
    [
        *(("", "utf-8"), ("UTF-8", "utf-8-sig"), ("UTF-16", "utf-16"), ("UTF-16", "utf-16-be")),
        *(("UTF-16", "utf-8"), ("", "utf-32"), ("windows-1251", "cp1251"), ("Shift_JIS", "shift_jis")),
    ],
)
def test_xml_in_any_encoding(declared, encoding):
    text = xml(f"<Row>{cell('Треска', 'String')}</Row>")
    text = text.replace("?>", f' encoding="{declared}"?>') if declared else text
    assert sheets(f"\r\n{text}".encode(encoding))[0].rows == [["Треска"]]


def test_xml_places_comments_and_numbers_that_are_text():
    noted = '<Cell><Data ss:Type="Number">1.234</Data><Comment><Data>9</Data></Comment></Cell>'
    rows = (
        f'<Row ss:Index="2" ss:Span="1" ss:Hidden="1"/><Row>{cell("<![CDATA[13,446.5]]>")}'
        + cell("NaN", attributes='ss:Index="3"')
        + f"{noted}</Row>"
    )
    [sheet] = sheets(xml(rows))
    assert sheet.rows == [[""] * 4] * 3 + [["13,446.5", "", "NaN", 1.234]] and sheet.hidden_rows == {1, 2}


def test_xml_numbers_stay_text_where_their_point_may_group_thousands():
    assert sheets(xml(f"<Row>{cell('1.234')}{cell('1.234,5')}</Row>"))[0].rows == [["1.234", "1.234,5"]]


def test_xml_styles_come_from_columns_and_parents():
    styles = '<Style ss:ID="a"><NumberFormat ss:Format="0,"/></Style><Style ss:ID="b" ss:Parent="a"/>'
    rows = f'<Column ss:Index="2" ss:Span="1" ss:StyleID="b"/><Row>{cell(5000) * 2}{cell("6,000")}</Row>'
    assert sheets(xml(rows, styles))[0].rows == [[5000, 5, 6]]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (xml("").replace("<Workbook", '<!DOCTYPE Workbook [<!ENTITY a "b">]><Workbook'), "DOCTYPE"),
        (
            xml("".join(f"<Row>{cell(1, attributes=f'ss:Index={str(n)!r}')}</Row>" for n in range(1, 5000))),
            "20,000,000",
        ),
        (xml('<Row ss:Index="x"/>'), "damaged"),
        (xml('<Row ss:Index="3"/><Row ss:Index="2"/>'), "damaged"),
        (xml("<Row>" + cell(1, attributes='ss:MergeDown="1"') + f"</Row><Row>{cell(2)}</Row>"), "A2.*merged"),
        (excel_xml_of(""), "no sheet"),
        ('<?xml version="1.0"?><catches><year>2003</year></catches>', "XML, but not"),
        ('<?xml version="1.0"?><catches><table><year>2003</year></table></catches>', "XML, but not"),
        ("<catches>\n<year>2003</year></catches>", "XML, but not"),
        ("<!DOCTYPE html><html><body>Please log in</body></html>", "no table"),
        (TABLE.removesuffix("</table>"), "truncated"),
        ("<table><tr>" + "<td>a" * 5000 + "<tr><td>a<td>b" * 4000 + "</table>", "20,000,000 cells"),
    ],
    ids=lambda value: value[-20:],
)
def test_refusals_name_the_cause(content, cause):
    with pytest.raises(catchbook.InputError, match=cause):
        sheets(content)


def test_text_may_start_with_a_bracket():
    assert sheets("<year>,<10 m\n2003,5\n")[0].rows == [["<year>", "<10 m"], ["2003", "5"]]


def test_a_heading_gives_a_web_table_its_unit(tmp_path):
    (path := tmp_path / "book.xls").write_text(f"<h1>Landings (thousand t)</h1>{TABLE}", "utf-16")
    assert catchbook.read(path).catch.tolist() == [5000, 7000]


def test_html_spans_marks_indents_and_hidden_parts():
    page = """<meta charset="iso-8859-2"><style><!-- td.in {padding-left: 20pt} --></style>
        <script>1<2</script><table><caption>Połowy</caption>
        <thead><tr><th rowspan=9>Area<th colspan="2">Catch</tr><tr><th>2003<th>2004</thead>
        <tr><td class=in>Bay<td>12<sup><a>1)</a></sup><td><span style="display: none">007</span>1&nbsp;200
        <tr style="display:none"><td>&nbsp;&nbsp;Cove<td colspan=2>30</table>"""
    [sheet] = sheets(page.encode("iso-8859-2"))
    assert sheet.rows == [
        ["Połowy", "", ""],
        ["Area", "Catch", "Catch"],
        ["Area", "2003", "2004"],
        ["Bay", "12¹", "1 200"],
        ["  Cove", "30", ""],
    ]
    assert (sheet.indents, sheet.hidden_rows) == ({(3, 0): 2}, {4})
    assert [remark.kind for remark in sheet.remarks] == ["encoding", "merged figure"]


def test_each_table_of_data_is_a_sheet_with_its_own_titles_and_notes():
    page = f"<table><tr><td><h2>Cod</h2>{TABLE}<p>In kg</p><tr><td><h2>Hake</h2><tr><td>{TABLE}</table>In lb"
    cod, hake = sheets(page)
    assert cod.rows == [["Cod", ""], *ROWS, ["", ""], ["In kg", ""]]
    assert hake.rows == [["Hake", ""], *ROWS, ["", ""], ["In lb", ""]]


def test_html_hidden_columns_and_invisible_figures():
    page = """<style>.w {color: white} @media print {.p {display: none}}</style><table><col><col width=0>
        <tr><th class=w>2003<td>1<td class=p>2<td hidden>3
        <tr><td><font color="#FFF">4</font><td class=w bgcolor=navy>5<td class=w>6<td hidden>7</table>"""
    [sheet] = sheets(page)
    assert sheet.rows == [["2003", "1", "2", "3"], ["", "5", "", "7"]] and sheet.hidden_columns == {1, 3}
    assert [remark.kind for remark in sheet.remarks] == ["invisible figures"]


def test_xml_has_a_name_for_per_cent():
    styles = '<Style ss:ID="Default"><NumberFormat ss:Format="Percent"/></Style>'
    assert sheets(xml(f"<Row>{cell(0.15)}</Row>", styles))[0].rows == [["15%"]]


def test_a_hidden_web_table_is_left_out():
    [sheet] = sheets(f"<div hidden>{TABLE.replace('5', '6')}</div>{TABLE}")
    assert sheet.rows == ROWS and "'Sheet1'" in sheet.remarks[0].text
