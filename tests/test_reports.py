"""A report shows the figures of its tables, and says why where it has none."""

import html
import re
import zipfile

import pytest
from helpers import catchbook, estimates, make_folder, noisy_stock, rounded_rows, summary
from python_calamine import CalamineWorkbook
from varied import MARKUP, PERSIAN, assess_varied_stocks

import catchbook as api
from catchbook._files import read_table
from catchbook._models.curve import Estimate
from catchbook._models.registry import ESTIMATORS
from catchbook._report.numbers import with_interval


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return assess_varied_stocks(tmp_path_factory.mktemp("varied"))


def pages(folder):
    """Each stock's name, id and page, without the images' data."""
    for stock, row in summary(folder).items():
        page = (folder / f"results/stocks/{stock}/report.html").read_text(encoding="utf-8")
        assert len(page.encode()) < 1.5e6
        yield row["name"], stock, re.sub(r'src="data:[^"]*"', "", page)


def words(page):
    return html.unescape(re.sub(r"<(style|script).*?</\1>|<[^>]+>", " ", page, flags=re.S))


@pytest.mark.slow
def test_each_figure_on_the_first_screen_is_the_one_in_estimates_csv(folder):
    stored, seen = estimates(folder), set()
    for _, stock, page in pages(folder):
        for quantity, text in re.findall(r'data-quantity="(\w+)">([^<]+)</span>', page):
            seen.add(quantity)
            value = stored[stock, "headline", quantity]["value"]
            if text.endswith("%"):
                assert int(re.sub(r"\D", "", text)) == pytest.approx(100 * value, abs=1), (stock, quantity)
            else:
                shown = float(text.replace(",", "").replace("−", "-").replace(" million", "e6"))
                assert shown in [float(f"{value:.{digits}g}") for digits in (2, 3)], (stock, quantity)
    assert {"advice_catch", "catch_now", "msy", "rent_advice", "rent_current_catch", "risk_advice"} <= seen
    assert {"risk_current_catch", "mey", "e_mey", "landing_tax_mey"} <= seen


@pytest.mark.slow
def test_no_section_is_empty_and_every_figure_has_its_text_and_table(folder):
    for _, stock, page in pages(folder):
        assert not re.search(r"\b(nan|None|inf|null)\b", words(page).replace("None of", "")), stock
        sections = re.findall(r"</h2>(.*?)</section>", page, re.S)
        assert len(sections) >= 19 and all(len(words(section).split()) > 8 for section in sections)
        assert page.count("<img") == page.count('alt="Chart: ')
        assert page.count("<figure") == page.count(">Table</a>")
        for link in re.findall(r'href="(?!#|data:)([^"]+)"', page):
            assert (folder / "results/stocks" / stock / link).is_file(), (stock, link)


@pytest.mark.slow
def test_a_stock_with_everything_has_every_model_and_its_robustness_runs(folder):
    models = {
        row["model"] for row in read_table(folder / "results/models.csv") if row["stock"] == "everything"
    }
    assert models == set(ESTIMATORS) - {"published"}
    stored = estimates(folder)
    assert stored["everything", "bsm_index", "msy"]["value"] == pytest.approx(12_500, rel=0.15)
    assert stored["everything", "headline", "msy"]["lower"] < 12_500
    assert stored["everything", "headline", "msy"]["upper"] > 12_500
    assert (
        stored["everything", "headline", "tac"]["value"]
        == stored["everything", "headline", "advice_catch"]["value"]
    )
    runs = {
        row["scenario"]: row
        for row in read_table(folder / "results/stocks/everything/robustness/scenarios.csv")
    }
    assert "mine" in runs and runs["catch 20% higher"]["msy"] == pytest.approx(
        1.2 * runs["base fit"]["msy"], rel=0.04
    )
    assert runs["base fit"]["advice_catch"] == stored["everything", "headline", "advice_catch"]["value"]


@pytest.mark.slow
def test_a_report_says_why_it_has_no_figure(folder):
    text = {name: words(page) for name, _, page in pages(folder)}
    assert "cannot tell" in text["tiny"] and "needs at least 5 years" in text["tiny"]
    assert (
        "No effort pays" in text[MARKUP]
        and "Indicative only" in text[MARKUP]
        and "trend rule" in text[MARKUP]
    )
    assert "models disagree" not in text["everything"]
    assert "cannot be caught" in text["paper"]
    assert "The kind of animal is not known" in text[PERSIAN].partition("Also:")[2]
    assert not any(key[0] == "tiny" for key in estimates(folder))


@pytest.mark.slow
def test_the_first_screen_says_when_the_index_contradicts_the_headline(tmp_path):
    # The stock has rebuilt, but its low catches tell CMSY that it is depleted.
    assert noisy_stock(6).b_last > 1.2
    settings = {"models": ["cmsy", "ensemble"], "headline": "cmsy", "robustness": False}
    catchbook("run", make_folder(tmp_path, rounded_rows("rebuilt", 6), **settings))
    ((_, _, page),) = pages(tmp_path)
    first = " ".join(words(re.sub("</?sub>", "", page)).split())
    assert "Another model disagrees" in page.partition("</header>")[0]
    assert "The models disagree: “Ensemble of explanations” uses the index, and finds otherwise" in first
    assert summary(tmp_path)["rebuilt"]["status"] == "cannot tell from catch alone"


@pytest.mark.slow
def test_users_text_stays_text(folder):
    ((stock, page),) = [(stock, page) for name, stock, page in pages(folder) if name == MARKUP]
    assert "<img src=x" not in page + (folder / "results/index.html").read_text(
        encoding="utf-8"
    ) and MARKUP in words(page)
    assert "'=1+1" in (folder / "results/summary.csv").read_text(encoding="utf-8")
    for path in (folder / "results/results.xlsx", folder / f"results/stocks/{stock}/report.xlsx"):
        assert MARKUP in [
            row[1] for row in CalamineWorkbook.from_path(path).get_sheet_by_name("summary").to_python()
        ]
        with zipfile.ZipFile(path) as workbook:
            assert not any(b"<f>" in workbook.read(name) for name in workbook.namelist())


@pytest.mark.slow
def test_a_finished_assessment_verifies_and_loads(folder):
    catchbook("verify", folder)
    curve = api.load(folder).curve("everything")
    assert api.taxes(curve, 900, 1500, 0.05).loc["effort_tax_osy", "upper"] == pytest.approx(
        estimates(folder)["everything", "headline", "effort_tax_osy"]["upper"]
    )


@pytest.mark.parametrize(
    "estimate, text",
    [
        (Estimate(22883.3, 20927, 25722), "23,000 (21,000 to 26,000)"),
        (Estimate(22883.3, 22500, 23300), "22,900 (22,500 to 23,300)"),
        (Estimate(0.5214, 0.26, 0.913), "0.52 (0.26 to 0.91)"),
        (Estimate(5.72e6, -1.04e6, float("inf")), "5.7 million (−1.0 million to no limit)"),
    ],
)
def test_figures_are_rounded_to_what_the_interval_supports(estimate, text):
    assert with_interval(estimate) == text


@pytest.mark.slow
def test_the_shares_add_up_to_the_advice(folder):
    place = folder / "results/stocks/everything"
    parts, rows = read_table(place / "advice/allocation.csv"), read_table(folder / "results/estimates.csv")
    whole = {
        r["quantity"]: r["value"] for r in rows if (r["stock"], r["model"]) == ("everything", "headline")
    }
    assert list(parts[0])[:4] == ["part", "share", "catch", "catch_now"] and len(parts) == 2
    same = {"catch": "advice_catch", "catch_now": "catch_now", "rent": "rent_advice", "rent_now": "rent_now"}
    for column, quantity in same.items():
        assert sum(part[column] for part in parts) == pytest.approx(whole[quantity])
    for page in ("report.html", "brief.html"):
        assert "Who gets what" in (place / page).read_text(encoding="utf-8")
