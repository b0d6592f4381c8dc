"""The pages in a real browser: make test-browser."""

import io
import shutil

import pandas as pd
import pdfplumber
import pytest
from helpers import ROOT, estimates, summary
from many_stocks import made_up_summary, write_pages
from playwright.sync_api import sync_playwright
from varied import MARKUP, PERSIAN, assess_varied_stocks
from worded import STOCK_SETTINGS, assess_worded_stocks, pages_in

import catchbook
from catchbook._phrases import joined
from catchbook._report.numbers import figure, percent
from catchbook._report.status import CANNOT_TELL, NO_OVERFISHING

pytestmark = pytest.mark.browser


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return assess_varied_stocks(tmp_path_factory.mktemp("varied"))


@pytest.fixture(scope="module")
def browser():
    chromium = shutil.which("chromium")
    assert chromium, "chromium is not on the PATH: apt-get install chromium"
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=["--disable-background-networking"])


@pytest.fixture
def page(browser):
    """A phone's screen. The test fails if a page logs an error, opens a dialog or asks for another file."""
    page, faults = browser.new_page(viewport={"width": 375, "height": 700}, offline=True), []
    page.on("console", lambda message: message.type == "error" and faults.append(message.text))
    page.on("pageerror", lambda error: faults.append(str(error)))
    page.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
    page.on(
        "request", lambda r: r.is_navigation_request() or r.url.startswith("data:") or faults.append(r.url)
    )
    yield page
    page.close()
    assert not faults


def test_every_page_opens_offline_and_fits_a_phone(folder, page):
    paths = [folder / "results/index.html", *folder.glob("results/stocks/*/report.html")]
    paths += folder.glob("results/**/brief.html")
    assert len(paths) == 12
    for path in paths:
        page.goto(path.as_uri())
        assert page.evaluate("document.documentElement.scrollWidth") <= 375, path
        assert page.evaluate("[...document.images].every((image) => image.naturalWidth > 0 && image.alt)"), (
            path
        )


def names_in(page):
    return page.locator("#stocks tbody tr:visible td:first-child").all_inner_texts()


def test_the_index_sorts_and_filters(folder, page):
    page.goto((folder / "results/index.html").as_uri())
    assessed = [row for row in summary(folder).values() if row["headline"] != "published"]
    by_msy = [row["name"] for row in sorted(assessed, key=lambda row: row["msy"] or 1e99)]
    page.get_by_role("button", name="MSY (t)").click()
    assert names_in(page) == by_msy
    page.get_by_role("button", name="MSY (t)").click()
    assert names_in(page) == [*by_msy[-2::-1], "tiny"]
    page.fill("#filter", "کیلکا")
    assert names_in(page) == [PERSIAN]
    page.fill("#filter", "")
    page.select_option("#state", "no estimate")
    assert names_in(page) == ["tiny"]


def test_a_name_with_markup_shows_as_text(folder, page):
    page.goto((folder / "results/index.html").as_uri())
    page.locator("#stocks").get_by_role("link", name=MARKUP).click()
    page.wait_for_url("**/report.html")
    assert page.inner_text("h1") == MARKUP and page.locator("h1 img").count() == 0


def sheets(page):
    """The width and height of each, in millimetres."""
    with pdfplumber.open(io.BytesIO(page.pdf(prefer_css_page_size=True))) as printed:
        return [(round(sheet.width * 25.4 / 72), round(sheet.height * 25.4 / 72)) for sheet in printed.pages]


@pytest.fixture(scope="module")
def worded(tmp_path_factory):
    return assess_worded_stocks(tmp_path_factory.mktemp("worded"))


@pytest.mark.parametrize("code", ["en", "fr", "es", "ar"])
def test_every_brief_is_one_sheet_of_a4_and_every_page_fits_a_phone(worded, page, tmp_path, code):
    summary = made_up_summary(500, published=2, failed=3)
    for row in summary[:500]:
        if row["b_bmsy"] < 0.3:
            row |= {"status": joined([CANNOT_TELL, NO_OVERFISHING], ", "), "advice_landings": 12_000}
    index, brief = write_pages(tmp_path, summary, code)
    of_many = {"500/index": index.read_text(encoding="utf-8"), "500/brief": brief.read_text(encoding="utf-8")}
    for name, content in (pages_in(worded, code) | of_many).items():
        (path := tmp_path / f"{name.replace('/', '-')}.html").write_text(content, encoding="utf-8")
        page.goto(path.as_uri())
        assert page.evaluate("document.documentElement.scrollWidth") <= 375, name
        assert not name.endswith("brief") or sheets(page) == [(210, 297)], name


def cells_of(page, table):
    return [row.locator("td").all_text_contents() for row in page.locator(f"#{table} tbody tr").all()]


def as_shown(projected):
    return [
        [
            str(row.year),
            figure(row.catch),
            f"{figure(row.b_bmsy, 2)} ({figure(row.lower, 2)} to {figure(row.upper, 2)})",
            percent(row.risk),
            figure(row.rent),
            figure(row.jobs),
        ]
        for row in projected.itertuples()
    ]


def test_what_if_gives_the_figures_of_projections_csv_and_of_project(worded, page):
    stock, table = worded / "results/stocks/kilka", pd.read_csv(ROOT / "resources/kilka.csv")
    page.goto((stock / "report.html").as_uri())
    stored = pd.read_csv(stock / "advice/projections.csv").rename(columns=lambda c: c.removeprefix("b_bmsy_"))
    assert cells_of(page, "by-year") == as_shown(stored[stored.option == "the advice"])
    page.click("#to-today")
    assert cells_of(page, "by-year") == as_shown(stored[stored.option == "current catch"])

    settings, line = STOCK_SETTINGS["kilka"], page.locator(".line.yours").get_attribute("d")
    page.fill("#catch", "42602")
    page.focus("#spread-slider")
    for _ in range(3):
        page.keyboard.press("ArrowRight")
    catches = [27602, 32602, 37602] + [42602] * 7
    assert page.inner_text("#call") == f"catchbook.project(table, {catches}, seed=1)"
    assert cells_of(page, "by-year") == as_shown(catchbook.project(table, catches, **settings))
    assert page.locator(".line.yours").get_attribute("d") != line

    page.fill("#price", "-20")
    page.fill("#cost", "30")
    dearer = {"fleet": [{"name": "all", "costs": {"all": 1.3 * 4e6}}], "tac_cost_slope": 1.3 * 0.01}
    settings = settings | dearer | {"price": 0.8 * settings["price"]}
    assert cells_of(page, "by-year") == as_shown(catchbook.project(table, catches, **settings))


def test_what_if_moves_the_tax_and_the_best_effort_as_the_closed_form_does(worded, page):
    page.goto((worded / "results/stocks/paper/report.html").as_uri())
    page.fill("#price", "25")
    page.fill("#cost", "80")
    # Gordon and Schaefer, with r = 0.5, K = 1000 and q = 0.001.
    for column, (price, cost) in enumerate([(100, 20), (125, 36)], start=1):
        effort = 250 * (1 - cost / price)
        catch = effort * (1 - effort / 500)
        rent = price * catch - cost * effort
        shown = [float(row[column].replace(",", "")) for row in cells_of(page, "by-cost")[:5]]
        assert shown == pytest.approx([effort, catch, rent, rent / catch, rent / effort], rel=0.006)


def test_what_if_moves_one_cost_by_its_share_and_leaves_the_rest_of_the_page(worded, page):
    page.goto((worded / "results/stocks/kilka/report.html").as_uri())
    first, before = page.inner_text("header"), cells_of(page, "by-year")
    assert cells_of(page, "by-cost")[0][1] == figure(estimates(worded)["kilka", "headline", "e_mey"]["value"])
    page.fill("#cost", "10")
    of_all = cells_of(page, "by-year"), cells_of(page, "by-cost")
    page.select_option("#item", label="of fuel (25% of the cost)")
    page.fill("#cost", "40")
    assert (cells_of(page, "by-year"), cells_of(page, "by-cost")) == of_all and of_all[0] != before
    assert page.inner_text("header") == first and "of <b>crew" in page.inner_text("#item")


@pytest.mark.parametrize("box, typed", [("catch", "-5"), ("catch", ""), ("spread", "2.5"), ("price", "-100")])
def test_what_if_names_a_figure_that_it_cannot_use(worded, page, box, typed):
    page.goto((worded / "results/stocks/kilka/report.html").as_uri())
    page.fill(f"#{box}", typed)
    assert ": give a " in page.inner_text("#outcome") and page.locator("#what-if.stale").count() == 1
    page.fill(f"#{box}", "2")
    assert "the risk of depletion" in page.inner_text("#outcome")


def test_without_javascript_there_are_the_options_and_no_dead_sliders(worded, browser):
    page = browser.new_page(java_script_enabled=False, offline=True)
    page.goto((worded / "results/stocks/kilka/report.html").as_uri())
    assert "current catch" in page.inner_text("#section-1") and not page.is_visible("#catch")
    page.close()


def test_the_filter_names_any_of_500_stocks_in_the_plot(page, tmp_path):
    page.goto(write_pages(tmp_path, made_up_summary(500))[0].as_uri())
    assert 20 <= page.locator(".kobe a text:visible").count() <= 40
    page.fill("#filter", "area 497")
    (label,) = page.locator(".kobe a text:visible").all_text_contents()
    assert "…497" in label and page.inner_text("#count") == "1 of 500 shown"
