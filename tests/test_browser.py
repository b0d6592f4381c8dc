"""The pages in a real browser: make test-browser."""

import io
import shutil

import pdfplumber
import pytest
from helpers import summary
from many_stocks import made_up_summary, write_pages
from playwright.sync_api import sync_playwright
from varied import MARKUP, PERSIAN, assess_varied_stocks
from worded import assess_worded_stocks, pages_in

from catchbook._phrases import joined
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
        return [(round(own.width * 25.4 / 72), round(own.height * 25.4 / 72)) for own in printed.pages]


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


def test_the_filter_names_any_of_500_stocks_in_the_plot(page, tmp_path):
    page.goto(write_pages(tmp_path, made_up_summary(500))[0].as_uri())
    assert 20 <= page.locator(".kobe a text:visible").count() <= 40
    page.fill("#filter", "area 497")
    (label,) = page.locator(".kobe a text:visible").all_text_contents()
    assert "…497" in label and page.inner_text("#count") == "1 of 500 shown"
