"""Every format of workbook gives the same cells, and each writer's way of saving them is understood."""

import datetime
import io
import re
import struct

import pytest
import xlsxwriter
import xlwt
from workbooks import Cell, Page, excel_xml, ods, ods_of, unzipped, xls, xlsx, zipped

from catchbook import InputError
from catchbook._books.formats.files import open_sheets, sheets_in
from catchbook._books.formats.workbook import values
from catchbook._settings.book import BookSettings


def xlsx_of_another_writer(*pages, **options):
    """With a prefix, with attributes in reverse order, and with true for 1."""

    def reverse(tag):
        return f"<{tag[1]} " + " ".join(re.findall(r'\S+="[^"]*"', tag[2])[::-1])

    members = unzipped(xlsx(*pages, **options))
    for member, xml in members.items():
        if re.search("sheet\\d.xml$|sharedStrings|styles", member):
            xml = re.sub(r'<(c|row|xf|numFmt)((?: \S+="[^"]*")+)', reverse, xml)
            xml = re.sub(r"<(/?)(?=\w)", r"<\1x:", xml).replace("xmlns=", "xmlns:x=")
            members[member] = xml.replace('hidden="1"', 'hidden="true"').replace("/>", " />")
    return zipped(members)


@pytest.fixture(params=[xlsx, xlsx_of_another_writer, xls, ods, excel_xml])
def write(request):
    return request.param


def sheets(content, **settings):
    return sheets_in(content, "book", BookSettings(**settings))


def only(content):
    [sheet] = sheets(content)
    return sheet


def remarks_of(sheet):
    return " ".join(f"{remark.weight}: {remark.text}" for remark in sheet.remarks)


def test_a_hidden_sheet_is_read_only_by_name(write, tmp_path):
    (path := tmp_path / "book").write_bytes(write(Page([[1]], "Old", is_hidden=True), Page([[2]])))
    [sheet] = open_sheets(path, "book", BookSettings())
    assert sheet.rows == [[2]] and re.search("note: .*'Old'.*`sheet`", remarks_of(sheet))
    [sheet] = open_sheets(path, "book", BookSettings(sheet="Old"))
    assert sheet.rows == [[1]] and not sheet.remarks
    with pytest.raises(InputError, match="no sheet 'New'.*Data"):
        open_sheets(path, "book", BookSettings(sheet="New"))


def test_charts_and_very_hidden_sheets_are_left_out():
    with xlsxwriter.Workbook(saved := io.BytesIO()) as workbook:
        workbook.add_worksheet("Data").write("A1", 1)
        workbook.add_worksheet("Secret").very_hidden()
        (chart := workbook.add_chart({"type": "line"})).add_series({"values": "=Data!A1:A1"})
        workbook.add_chartsheet().set_chart(chart)
    assert "left out: 'Secret'." in remarks_of(only(saved.getvalue()))


def test_hidden_rows_and_indents_are_listed(write):
    rows = [["All", 3], [Cell("North", indent=1), Cell(2, indent=1)], [Cell("  Bay", indent=2), 1]]
    sheet = only(write(Page(rows, hidden_rows=[1])))
    assert sheet.rows == [["All", 3], ["North", 2], ["  Bay", 1]]
    assert (sheet.hidden_rows, sheet.indents) == ({1}, {(1, 0): 1, (2, 0): 2})


@pytest.mark.parametrize(
    ("code", "cell", "scale"),
    [
        ("#,##0,", 15_497.4, "1,000"),
        ("0.0,,", 15.4974, "1,000,000"),
        ('0.0,,"M"', 15_497_400, None),
        ('#,##0,"k"', 15_497_400, None),
        ("0%", "1549740000%", None),
        ('0 "t"', "15497400 t", None),
        ('0 "kg"', "15497400 kg", None),
    ],
)
def test_a_figure_is_read_as_its_format_shows_it(write, code, cell, scale):
    sheet = only(write(Page([["Cod", Cell(15_497_400, code)]] * 2)))
    assert sheet.rows == [["Cod", cell]] * 2
    assert re.search(f"doubt: .*B1:B2.* by {scale}\\. ", remarks_of(sheet)) if scale else not sheet.remarks


@pytest.mark.parametrize(
    ("code", "stored", "cell"),
    [
        ("#,##0", 2500, 2500),
        ("#,###,##0.00", 2500, 2500),
        ('0","', 2500, 2500),
        ("0.00E+00", 2500, 2500),
        ('0 "m"', 2500, 2500),
        ('_-* #,##0,_-;\\-* #,##0,_-;_-* "-"_-;_-@_-', 2500, 2.5),
        ("[$€-407] #,##0,.0", 2500, 2.5),
        ("#,##0,;(#,##0)", -2500, -2500),
        ("0\\.0,", 25_000, 2.5),
        ('#,##0,",000"', 25_000, 25_000),
        ("0.0,\\K", 2500, 2500),
        ('0.0,," million"', 2_500_000, 2_500_000),
        ('[>=1000000]0.0,,"M";[>=1000]0.0,"k";0', 2500, 2500),
        ("[<1000]0;0,", 250, 250),
        ("[<1000]0;0,", 2500, 2.5),
        ('0.0,,"M lb"', 2_500_000, "2500000 lb"),
        ('#,##0," kg"', 2500, "2.5 kg"),
        ('"kg "0', 25, "25 kg"),
        ("Standard", 2500, 2500),
        ("0;-0;;@", 0, 0),
        ("0.0%", 0.01234, "1.2340%"),
        ("0%;[Red]-0%", -0.07, "-7%"),
        ("[h]:mm", 1.5, datetime.timedelta(hours=36)),
        ('0 "thousand t"', 25, "25 thousand t"),
        ("0\\ \\l\\b", 1234.5, "1234.5 lb"),
        ('General" kg"', 1.234, "1.2340 kg"),
        ('0.00 "$/t"', 2.5, 2.5),
    ],
)
def test_format_codes(code, stored, cell):
    assert only(xlsx(Page([[Cell(stored, code)]]))).rows == [[cell]]


@pytest.mark.parametrize(
    ("header", "stored", "code", "kinds"),
    [
        ("Price", 2.5, '0.00 "$/kg"', ["words in its format"]),
        ("Catch", 25, '0 "кг"', ["words in its format"]),
        ("Catch", 2500, '0.0,"M"', ["scaled by its format", "words in its format"]),
        ("Catch", 2500, '0.0," t"', ["scaled by its format"]),
        ("Effort (days)", 25, '0 "days"', []),
        ("Year", 2010, '0"年"', []),
        ("Value", 25, '"R$" #,##0', []),
        ("Value", 25, "#,##0 [$kr-414]", []),
        ("Value", 25, '_("kr"* #,##0_)', []),
    ],
)
def test_words_of_a_format_that_may_be_a_unit_are_a_doubt(header, stored, code, kinds):
    sheet = only(xlsx(Page([[header], [Cell(stored, code)]])))
    assert [remark.kind for remark in sheet.remarks if remark.weight == "doubt"] == kinds


def test_a_per_cent_is_the_text_that_it_shows_at_full_precision(write):
    cells = [Cell(0.15, "0%"), Cell(1.1, "0%"), Cell(0.123456, "0%"), Cell(15, '0"%"')]
    sheet = only(write(Page([cells])))
    assert sheet.rows == [["15%", "110%", "12.3456%", "15%"]] and not sheet.remarks


def test_an_invisible_figure_is_missing_and_a_doubt(write):
    white, red = "#FFFFFF", "#FF0000"
    unseen = [Cell(1, ink=white), Cell(2, ink=red, fill=red), Cell(3, ";;;"), Cell("4", ink=white)]
    sheet = only(write(Page([[*unseen, Cell(5, ink=white, fill=red), Cell(0, ink=white)]])))
    assert sheet.rows == [["", "", "", "", 5, 0]] and re.search(
        "doubt: .*: A1, B1, C1.* D1\\.", remarks_of(sheet)
    )


@pytest.mark.parametrize("by_size", [False, True])
def test_hidden_rows_and_columns_keep_their_cells(write, by_size):
    rows = [[1, 2, 3], [4, 5, 6], [7, 8, 9]]
    sheet = only(write(Page(rows, hidden_rows=[2], hidden_columns=[1], by_size=by_size)))
    assert (sheet.rows, sheet.hidden_rows, sheet.hidden_columns) == (rows, {2}, {1})
    assert [sheet.part("B1:C").is_column_hidden(column) for column in (0, 1)] == [True, False]


def test_long_gaps_are_cut_short_and_places_stay_true(write):
    far = [None] * 200
    rows = [["Year", 1], *[[None]] * 1000, [*far, Cell("Cod", indent=1), 2], [*far, "Hake", Cell(3, down=1)]]
    sheet = only(write(Page([*rows, [*far, "Ling"]], hidden_rows=[500, 1002], hidden_columns=[100, 201])))
    assert (len(sheet.rows), len(sheet.rows[0]), sheet.place(4, 5)) == (
        7,
        7,
        "book, sheet Data, row 1002, cell GS1002",
    )
    assert (sheet.hidden_rows, sheet.hidden_columns) == ({5}, {6}) and "merged up to GT1004" in remarks_of(
        sheet
    )
    for part in (
        sheet.part("Z900:GT1003"),
        sheet.cut(range(4, 6), range(5, 7)),
        sheet.part("B2:GZ").part("GS1002:GT1003"),
    ):
        assert part.rows == [["Cod", 2], ["Hake", 3]]
        assert (part.number_of(1), part.letters_of(1), part.cell(0, 0)) == (1003, "GT", "GS1002")
        assert part.indents_in([0], 0) == [1] and part.is_hidden(1) and part.is_column_hidden(1)


@pytest.mark.parametrize("place", ["A1048576", "XFD1", "XFD1048576"])
def test_a_stray_cell_adds_few_cells(place):
    with xlsxwriter.Workbook(saved := io.BytesIO()) as workbook:
        (tab := workbook.add_worksheet()).write("A1", 1)
        tab.write(place, "x")
    sheet = only(saved.getvalue())
    height, width = len(sheet.rows), len(sheet.rows[0])
    assert height * width <= 25 and (sheet.rows[-1][-1], sheet.cell(height - 1, width - 1)) == ("x", place)


def test_stored_values_alone_keep_their_places_and_merges():
    [tab] = values.read_sheets(xls(Page([[None], [None, Cell("Catch", across=1)], [None, 1, 2]])), "book")
    assert (tab.cells, tab.merges) == ({1: {1: "Catch"}, 2: {1: 1, 2: 2}}, [(range(1, 2), range(1, 3))])
    assert [remark.kind for remark in tab.remarks] == ["formats not read"]


def test_a_date_that_shows_its_year_alone_is_that_year(write):
    sheet = only(write(Page([[Cell(40_725, "yyyy"), Cell(40_725, "dd/mm/yyyy")]])))
    assert sheet.rows == [[2011, datetime.date(2011, 7, 1)]] and not sheet.remarks


@pytest.mark.parametrize("from_1904", [False, True])
@pytest.mark.parametrize("code", ["yyyy", "dd/mm/yyyy"])
def test_years_with_the_format_of_a_date_are_years(write, from_1904, code):
    years = [Cell(2011, code), Cell(2012, code), 2013]
    for rows, expected in (([years], [[2011, 2012, 2013]]), ([[y] for y in years], [[2011], [2012], [2013]])):
        sheet = only(write(Page(rows), from_1904=from_1904))
        assert sheet.rows == expected and re.search("note: .*A1.*is 2011", remarks_of(sheet))


@pytest.mark.parametrize("serials", [[2011], range(1890, 1910)])
def test_true_days_of_1905_stay_dates(write, serials):
    sheet = only(write(Page([[Cell(serial, "dd/mm/yyyy")] for serial in serials])))
    assert {row[0].year for row in sheet.rows} == {1905}


def test_raised_digits_and_errors_are_spelled_out(write):
    errors = ["#REF!", "#N/A", "#DIV/0!"]
    sheet = only(write(Page([[Cell("12", raised="1)"), Cell("Cod", raised="a"), *errors]])))
    assert sheet.rows == [["12¹", "Coda", *errors]]


def test_a_formula_with_no_value_is_missing_and_remarked_on(write):
    sheet = only(write(Page([[1, Cell(None, is_formula=True)]])))
    assert sheet.rows == [[1, ""]] and re.search("doubt: .*no saved value.*B1", remarks_of(sheet))


@pytest.mark.parametrize("write", [xlsx, xlsx_of_another_writer, ods, excel_xml])
def test_a_formula_gives_its_saved_value(write):
    assert only(write(Page([[Cell(15, is_formula=True)]]))).rows == [[15]]


def test_in_a_calculated_xls_empty_text_is_a_value():
    formula = Cell(None, is_formula=True)
    no_value = struct.pack("<Q", 0xFFFF000000000003)
    sheet = only(xls(Page([[formula, formula, 1]])).replace(no_value, struct.pack("<d", 15), 1))
    assert sheet.rows == [[15, "", 1]] and not sheet.remarks


@pytest.mark.parametrize(("figure", "cell"), [(22, 22), ("22a", "22a"), (Cell(22, '0 "kg"'), "22 kg")])
def test_a_merged_label_is_repeated_and_a_merged_figure_is_not(write, figure, cell):
    merged = Cell(figure.value, figure.code, down=1) if isinstance(figure, Cell) else Cell(figure, down=1)
    sheet = only(write(Page([[Cell("Catch", across=1), None], [merged, 1], [None, 2], [3, 4]])))
    assert sheet.rows == [["Catch", "Catch"], [cell, 1], ["", 2], [3, 4]]
    assert re.search("doubt: .*A2.*merged up to A3", remarks_of(sheet))


def test_a_merged_figure_that_could_be_a_year_is_told_by_what_it_follows(write):
    rows = [[Cell(2010, down=1), 950], [None, 1950], [Cell(2011, down=1), Cell(2000, down=1)], [None, None]]
    assert [remark.figures["at"] for remark in only(write(Page(rows))).remarks] == ["B3"]


def test_a_merged_code_of_an_area_is_a_label(write):
    sheet = only(write(Page([[Cell("4a", down=1), 1], [None, 2], ["4b", 3]])))
    assert sheet.rows == [["4a", 1], ["4a", 2], ["4b", 3]] and not sheet.remarks


@pytest.mark.parametrize("write", [xlsx, xls, ods])
def test_a_figure_under_a_merge_is_not_seen(write):
    assert only(write(Page([[Cell(2011, across=1), 7], [1, 2]]))).rows == [[2011, ""], [1, 2]]


def test_the_limit_is_for_all_sheets_together(write, monkeypatch):
    monkeypatch.setattr("catchbook._books.formats.text_files.MAX_CELLS", 150)
    rows = [[1], *[[None]] * 8, [None] * 9 + [1]]
    assert len(only(write(Page(rows))).rows) == 10
    with pytest.raises(InputError, match="over 150 cells"):
        sheets(write(Page(rows, "A"), Page(rows, "B")))


def test_a_cut_file_is_refused(write):
    content = write(Page([[number, "Cod"] for number in range(200)]))
    with pytest.raises(InputError, match="truncated"):
        sheets(content[: len(content) // 2])


def test_an_xls_record_that_is_too_short_is_damage():
    # The record of the date system, cut to nothing, with an unknown one to fill its place.
    content = xls(Page([[1]])).replace(b"\x22\0\2\0\0\0\x0e\0\2\0\1\0", b"\x22\0\0\0\xff\x0f\4\0\0\0\0\0", 1)
    with pytest.raises(InputError, match="damaged"):
        sheets(content)


def test_passwords_are_named():
    workbook = xlwt.Workbook()
    workbook.add_sheet("Data").write(0, 0, 1)
    workbook.save(saved := io.BytesIO())
    # The record that names the last user gives way to FILEPASS, which says that the rest is encrypted.
    locked_xls = saved.getvalue().replace(b"\x5c\x00\x70\x00", b"\x2f\x00\x70\x00", 1)
    for content in (locked_xls, ods_of("", manifest="<manifest:encryption-data/>")):
        with pytest.raises(InputError, match="password"):
            sheets(content)


def test_xlsx_cells_need_not_name_their_place():
    members = unzipped(xlsx(Page([[1, 2], [3, Cell(4000, "#,##0,")]], hidden_rows=[1])))
    members["xl/worksheets/sheet1.xml"] = re.sub(r' r="\w+"', "", members["xl/worksheets/sheet1.xml"])
    sheet = only(zipped(members))
    assert (sheet.rows, sheet.hidden_rows) == ([[1, 2], [3, 4]], {1})


def ods_table(cell, rows=1, columns=1, before=""):
    return (
        f'<table:table table:name="Data">{before}<table:table-row table:number-rows-repeated="{rows}">'
        f'<table:table-cell table:number-columns-repeated="{columns}" {cell}</table:table-cell>'
        '<table:table-cell table:number-columns-repeated="1000"/></table:table-row>'
        '<table:table-row table:visibility="collapse" table:number-rows-repeated="1000000">'
        '<table:table-cell table:number-columns-repeated="1024"/></table:table-row></table:table>'
    )


def test_ods_styles_come_from_columns_and_parents_and_hold_for_repeats():
    styles = (
        '<number:number-style style:name="N"><number:number number:display-factor="1000"/>'
        "</number:number-style>"
        '<style:style style:name="parent" style:family="table-cell" style:data-style-name="N"/>'
        '<style:style style:name="child" style:family="table-cell" style:parent-style-name="parent"/>'
    )
    columns = '<table:table-column/><table:table-column table:default-cell-style-name="child"/>'
    sheet = only(ods_of(ods_table('office:value-type="float" office:value="5000">', 2, 2, columns), styles))
    assert (sheet.rows, sheet.hidden_rows) == ([[5000, 5]] * 2, set())


def test_an_ods_error_saved_as_nought_is_an_error():
    cell = 'table:formula="of:=1/0" office:value-type="float" office:value="0"><text:p>#DIV/0!</text:p>'
    assert only(ods_of(ods_table(cell))).rows == [["#DIV/0!"]]


def test_ods_repeats_count_towards_the_limit():
    with pytest.raises(InputError, match="20,000,000 cells"):
        sheets(ods_of(ods_table('office:value="1" office:value-type="float">', 1_000_000, 1000)))


def test_an_ods_per_cent_needs_no_style():
    assert only(ods_of(ods_table('office:value-type="percentage" office:value="0.15">'))).rows == [["15%"]]
