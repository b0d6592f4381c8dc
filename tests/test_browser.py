"""The pages in a real browser: make test-browser."""

import shutil

import pytest
from helpers import summary
from playwright.sync_api import sync_playwright
from varied import MARKUP, PERSIAN, assess_varied_stocks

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
    assert len(paths) == 6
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
    by_msy = [row["name"] for row in sorted(summary(folder).values(), key=lambda row: row["msy"] or 1e99)]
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
