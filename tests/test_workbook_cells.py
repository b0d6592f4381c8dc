"""What a workbook shows but does not keep as a plain value: raised marks, errors, formulas and merges."""

import pytest
import xlsxwriter
import xlwt
from odf.opendocument import OpenDocumentSpreadsheet
from odf.style import Style, TextProperties
from odf.table import Table, TableCell, TableRow
from odf.text import P, Span

import catchbook

TABLE = [["Year", "Catch", "CPUE"], [2003, 10, 1], [2004, 12, 2], [2005, 13, 3]]


def xlsx(path, change):
    with xlsxwriter.Workbook(path) as workbook:
        sheet = workbook.add_worksheet()
        for number, row in enumerate(TABLE):
            sheet.write_row(number, 0, row)
        change(sheet, workbook.add_format({"font_script": 1}))
    return path


def xls(path, write_catch_of_2004):
    workbook = xlwt.Workbook()
    sheet = workbook.add_sheet("Sheet1")
    for number, row in enumerate(TABLE):
        for column, cell in enumerate(row):
            if (number, column) != (2, 1):
                sheet.write(number, column, cell)
    write_catch_of_2004(sheet.row(2))
    workbook.save(path)
    return path


def raised_xlsx(path):
    return xlsx(path, lambda sheet, raised: sheet.write_rich_string("B3", "12", raised, "1)"))


def raised_xls(path):
    runs = ["12", ("1", xlwt.easyfont("escapement superscript"))]
    return xls(path, lambda row: row.set_cell_rich_text(1, runs))


def raised_ods(path):
    document, table = OpenDocumentSpreadsheet(), Table(name="Sheet1")
    document.automaticstyles.addElement(raised := Style(name="T1", family="text"))
    raised.addElement(TextProperties(textposition="super 58%"))
    for row in TABLE:
        table.addElement(line := TableRow())
        for cell in row:
            line.addElement(box := TableCell(valuetype="string"))
            box.addElement(text := P(text=str(cell)))
            if cell == 12:
                text.addElement(Span(stylename=raised, text="1"))
    document.spreadsheet.addElement(table)
    document.save(str(path))
    return path


@pytest.mark.parametrize("write", [raised_xlsx, raised_xls, raised_ods])
def test_a_raised_footnote_is_no_digit(tmp_path, write):
    assert catchbook.read(write(tmp_path / "book")).catch.tolist() == [10, 12, 13]


def test_a_raised_power_of_ten_is_a_multiple(tmp_path):
    book = xlsx(
        tmp_path / "book", lambda s, raised: s.write_rich_string("B1", "Catch (10", raised, "3", " t)")
    )
    assert catchbook.read(book).catch.tolist() == [10_000, 12_000, 13_000]


def test_an_error_in_the_catch_is_refused(tmp_path):
    for book in (
        xlsx(tmp_path / "a", lambda sheet, _: sheet.write_formula("B3", "=Z9", None, "#REF!")),
        xls(tmp_path / "b", lambda row: row.set_cell_error(1, "#REF!")),
    ):
        with pytest.raises(catchbook.InputError, match="B3.*#REF!"):
            catchbook.read(book)


@pytest.mark.parametrize(
    ("change", "column", "remark"),
    [
        (lambda sheet, _: sheet.write_formula("B3", "=B2+2"), "catch", "no saved value.*B3"),
        (lambda sheet, _: sheet.write_formula("B3", "=B2+2", None, ""), "catch", "no saved value.*B3"),
        (lambda sheet, _: sheet.write_formula("C3", "=B3/0", None, "#DIV/0!"), "index", "C3: #DIV/0!"),
        (lambda sheet, _: sheet.merge_range("B2:B3", 22), "catch", "B2.*merged up to B3"),
    ],
)
def test_a_cell_without_a_figure_of_its_own_is_missing_and_remarked_on(tmp_path, change, column, remark):
    with pytest.warns(UserWarning, match=remark):
        table = catchbook.read(xlsx(tmp_path / "book", change))
    assert table[column].isna().tolist() == [False, True, False]


def test_a_formula_gives_its_saved_value(tmp_path):
    book = xlsx(tmp_path / "book", lambda sheet, _: sheet.write_formula("B3", "=B2+5", None, 15))
    assert catchbook.read(book).catch.tolist() == [10, 15, 13]
