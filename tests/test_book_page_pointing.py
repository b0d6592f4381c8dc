"""Correct a book's description by pointing, in a real browser: make test-browser."""

import csv
import io

import pytest
from click.testing import CliRunner
from conftest import write_workbook
from helpers import SHARED, needs_shared
from test_browser import browser, page  # noqa: F401

from catchbook._books.book_set import read_books
from catchbook._cli import main
from catchbook._settings.folder import settings_in
from catchbook._settings.run import RunSettings

pytestmark = pytest.mark.browser
YEARS = range(2015, 2021)


@pytest.fixture
def desk(page, tmp_path):  # noqa: F811
    page.set_viewport_size({"width": 1366, "height": 768})
    page.set_default_timeout(10_000)
    return Desk(page, tmp_path)


class Desk:
    """A user with one book, its page, and a config.yaml."""

    def __init__(self, tab, folder):
        self.page, self.folder = tab, folder

    def open(self, book, status):
        if isinstance(book, list):
            with (self.folder / "book.csv").open("w", encoding="utf-8", newline="") as file:
                csv.writer(file).writerows(book)
        self.book, path = self.folder / "book.csv" if isinstance(book, list) else book, self.folder / "p.html"
        result = CliRunner().invoke(main, ["read", str(self.book), "--page", str(path)])
        assert status in (None, result.exit_code), result.output
        self.page.goto(path.as_uri())
        return result

    def control(self, name):
        return self.page.get_by_label(name, exact=True).first

    def pick(self, name, words):
        self.control(name).select_option(label=words)

    def blanks(self):
        return self.page.locator(".blank").evaluate_all("(all) => all.map((blank) => blank.ariaLabel)")

    def pasted(self):
        """By the button, the clipboard and the keys for pasting."""
        self.page.get_by_role("button", name="Copy").first.press("Enter")
        self.page.evaluate("document.body.append(document.createElement('textarea'))")
        (box := self.page.locator("body > textarea").last).press("ControlOrMeta+v")
        (config := self.folder / "config.yaml").write_text(f"books:\n{box.input_value()}", encoding="utf-8")
        return RunSettings(**settings_in(config, "config.yaml")).books

    def printed(self):
        out = io.StringIO()
        read_books({self.book.name: self.book}, self.pasted(), needs_catch=False).write_csv(out)
        return out.getvalue()

    def figures(self, measure="catch"):
        rows = csv.DictReader(io.StringIO(self.printed()))
        return {(row["stock"], int(row["year"])): float(row[measure]) for row in rows}


def test_months_under_years_with_a_total_and_a_local_unit(desk):
    months = {"Zorvan": "January", "Quilm": "February", "Brask": "March"}
    baskets = {
        name: {year: [size + 7 * (year % 5) + month * month * step for month in range(3)] for year in YEARS}
        for name, size, step in (("Grelk", 101, 3), ("Plon", 53, 5), ("Tavi", 20, 1))
    }
    rows = [[name, *(count for year in YEARS for count in counts[year])] for name, counts in baskets.items()]
    total = ["Omnu", *map(sum, zip(*(row[1:] for row in rows), strict=True))]
    years = ["Sorta", *(cell for year in YEARS for cell in (year, "", ""))]
    result = desk.open([["Vekta morun (blit)"], years, ["", *[*months] * len(YEARS)], *rows, total], 1)
    assert "no header or title says" in result.stderr
    assert "no header or title says" in desk.page.get_by_role("alert").inner_text()
    assert desk.blanks() == [f"Measure of {word}" for word in months]

    desk.pick("Row 3", "month")
    for word, month in months.items():
        desk.pick(f"Month of {word}", month)
    assert desk.blanks() == ["Measure"]
    desk.pick("Measure", "catch")
    (unit,) = desk.blanks()
    desk.control(unit).fill("37.5 kg")
    desk.pick("Total or leave out: Omnu", "total")
    assert not desk.blanks()
    expected = {
        (name, year): sum(counts[year]) * 0.0375 for name, counts in baskets.items() for year in YEARS
    }
    assert desk.figures() == pytest.approx(expected)


def test_a_column_that_says_whether_a_row_is_weight_or_money(desk):
    kilos = {
        (name, year): 1000 + 110 * (year % 7) + len(name) for year in YEARS for name in ("Grelk", "Plon")
    }
    money = {key: 3 * weight + key[1] % 4 for key, weight in kilos.items()}
    rows = [
        [key[1], key[0], word, figures[key]]
        for key in kilos
        for word, figures in (("Pezo", kilos), ("Mono", money))
    ]
    desk.open([["Anu", "Sorta", "Mezu", "Kvanto"], *rows], 1)
    assert desk.blanks() == ["Column B", "Column C"]

    desk.control("Column B").press_sequentially("stock")
    desk.page.keyboard.press("Tab")
    desk.page.keyboard.type("what")
    assert desk.blanks() == ["Measure of Pezo", "Measure of Mono"]
    desk.pick("Measure of Pezo", "catch")
    desk.pick("Measure of Mono", "value (money)")
    assert desk.blanks() == ["Unit of Pezo"]
    desk.control("Unit of Pezo").fill("kg")
    assert desk.figures() == pytest.approx({key: weight / 1000 for key, weight in kilos.items()})
    assert desk.figures("value") == money


def test_a_sheet_in_which_no_table_is_found(desk):
    desk.open([["Vekta morun"], ["Sorta", "Kvanto"], ["Grelk", 5100], ["Plon", 730]], 1)
    assert len(blanks := desk.blanks()) == 2
    desk.pick("Column A", "stock (species)")
    desk.pick("Measure", "catch")
    desk.control(blanks[1]).fill("2019")
    desk.control(*desk.blanks()).fill("kg")
    assert desk.figures() == {("Grelk", 2019): 5.1, ("Plon", 2019): 0.73}


def test_headers_are_gears_and_one_is_their_total(desk):
    catches = {year: (500 + 31 * (year % 7), 90 + 17 * (year % 4)) for year in YEARS}
    desk.open(
        [
            ["Anu", "Grelk", "Plon", "Omnu"],
            *([year, *by_stock, sum(by_stock)] for year, by_stock in catches.items()),
        ],
        1,
    )
    desk.pick("Measure", "catch")
    desk.pick("Names are of", "gear")
    desk.control(*desk.blanks()).fill("kg")
    desk.pick("Total or leave out: Omnu", "total")
    rows = csv.DictReader(io.StringIO(desk.printed()))
    assert {(row["gear"], int(row["year"])): float(row["catch"]) for row in rows} == pytest.approx(
        {
            (gear, year): by_stock[at] / 1000
            for year, by_stock in catches.items()
            for at, gear in enumerate(("Grelk", "Plon"))
        }
    )


def test_any_text_in_the_cells_is_copied_as_it_is(desk):
    odd = ['a "b": c', "it's # no", "NO", "1.10", "</script><b>", "کیلکا (دریای خزر)", "/(/", "a\\b"]
    odd += ["constructor", "__proto__", "[x], {y}", "x\x7fy", "🐟", "off", "*a &b"]
    rows = [[name, 1000 + 97 * at * at, 1500 + 89 * at**3] for at, name in enumerate(["Cod", *odd])]
    desk.open([["Catch (t)"], ["Species", 2019, 2020], *rows], 0)
    desk.page.get_by_role("button", name="Correct this reading").click()
    desk.page.get_by_text("Column A: stock").click()
    for name in odd:
        desk.pick(f"Total or leave out: {name}", "leave out")
    assert desk.figures() == {("Cod", 2019): 1000, ("Cod", 2020): 1500}

    desk.pick("Column A", "what is measured")
    for name in odd:
        desk.pick(f"Total or leave out: {name}", "–")
        desk.control(f"Unit of {name}").fill("kg")
    (pasted,) = desk.pasted()["book.csv"]
    assert {name for name, label in pasted.labels.items() if label.unit == "kg"} == set(odd)
    assert desk.page.locator("main b").count() == 0


def test_a_wrong_guess_is_corrected_and_the_other_sheet_is_kept(desk):
    cod, boats = ({year: size + 13 * (year % 4) for year in YEARS} for size in (700, 40))
    sheets = {
        "A": [["year", "catch (t)", "effort"], *([year, boats[year], cod[year]] for year in YEARS)],
        "B": [["year", "index"], *([year, year % 9 + 0.5] for year in YEARS)],
    }
    write_workbook(book := desk.folder / "book.xlsx", sheets)
    desk.open(book, 0)
    desk.page.get_by_role("button", name="Correct this reading").first.click()
    desk.pick("Measure of catch (t)", "effort")
    desk.control("Unit of catch (t)").fill("day")
    desk.pick("Measure of effort", "catch")
    desk.control("Unit of effort").fill("t")
    assert desk.figures() == {("stock", year): cod[year] for year in YEARS}
    assert desk.figures("effort") == {("stock", year): boats[year] for year in YEARS}
    assert desk.figures("index") == {("stock", year): year % 9 + 0.5 for year in YEARS}


def test_one_stock_gets_a_unit_of_its_own(desk):
    rows = [[year, 50 + year % 7, 2000 + year % 5, 9 + year % 3] for year in YEARS]
    desk.open([["Catch (t)"], ["year", "Cod", "Hake", "Ling"], *rows], 0)
    desk.page.get_by_role("button", name="Correct this reading").click()
    desk.pick("Measure of Ling", "effort")
    desk.pick("Measure of Ling", "–")
    desk.pick("Measure of Hake", "catch")
    desk.control("Unit of Hake").fill("kg")
    expected = {}
    for year, cod, hake, ling in rows:
        expected |= {("Cod", year): cod, ("Hake", year): hake / 1000, ("Ling", year): ling}
    assert desk.figures() == pytest.approx(expected)


@needs_shared
def test_lines_copied_unchanged_read_an_export_as_it_was_read(desk):
    count = 0
    for book in sorted((SHARED / "books/exports").glob("*/book.*")):
        if not (result := desk.open(book, None)).exit_code:
            desk.page.get_by_role("button", name="Correct this reading").first.click()
            assert desk.printed().split() == result.stdout.split(), book
            count += 1
    assert count > 10
