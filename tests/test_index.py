"""The index and the brief of all stocks."""

import ast
import re
from itertools import combinations

import pytest
from helpers import ROOT, text_of
from many_stocks import made_up_summary, write_pages

from catchbook._report.all_stocks import AllStocks
from catchbook._report.checks import CHECKS
from catchbook._report.kobe import HEIGHT, WIDTH, kobe_of
from catchbook._report.stakes import Stakes
from catchbook._report.status import CATCH_ALONE


def test_the_caption_counts_what_the_table_and_the_plot_show(tmp_path):
    summary = made_up_summary(9, published=4, failed=1)
    page = write_pages(tmp_path, summary)[0].read_text(encoding="utf-8")
    assessed, _, published = page.partition('<table id="published">')
    in_trouble = sum(row["b_bmsy"] < 1 < row["f_fmsy"] for row in summary[:9])
    assert (assessed.count("<tr data-stock"), assessed.count("<circle"), published.count("<tr>")) == (
        10,
        9,
        5,
    )
    assert "shows 9 of the 10 stocks with data" in page and f"too hard (top left) is {in_trouble}." in page
    assert "Stocks from published parameters: 4." in page and "area 9<" not in assessed


@pytest.mark.parametrize("count, fewest, is_numbered", [(5, 5, False), (30, 30, True), (500, 20, True)])
def test_labels_lie_in_the_plot_and_cover_no_other_label_or_point(count, fewest, is_numbered):
    points = kobe_of(AllStocks.of(made_up_summary(count, failed=2)).assessed).points
    boxes = [point.label.box for point in points if point.label]
    assert points[0].label.text == ("1" if is_numbered else points[0].name)
    assert len(points) == count and len(boxes) >= fewest
    for left, top, right, bottom in boxes:
        assert 0 <= left < right <= WIDTH and 0 <= top < bottom <= HEIGHT
        assert not any(left < point.x < right and top < point.y < bottom for point in points)
    for one, other in combinations(boxes, 2):
        across = min(one.right, other.right) - max(one.left, other.left)
        assert across <= 0 or min(one.bottom, other.bottom) <= max(one.top, other.top)


def test_a_label_does_not_lie_beyond_a_neighbour():
    near = [{"name": "A name that fits on the left only", "b_bmsy": b, "f_fmsy": 0.5} for b in (1.9, 1.85)]
    right, left = kobe_of([row | {"number": n} for n, row in enumerate(near, start=1)]).points
    assert right.label.y != pytest.approx(left.y) or right.label.x > left.x


def test_the_brief_accounts_for_every_stock(tmp_path):
    summary = made_up_summary(500, published=2, failed=3)
    index, brief = write_pages(tmp_path, summary)
    text, likely = text_of(brief), [row for row in summary[:500] if row["risk_current_catch"] > 0.5]
    likely.sort(key=lambda row: -row["catch_now"] * row["risk_current_catch"])
    assert re.findall(r'class="name".*?>(.*?)<', brief.read_text(encoding="utf-8")) == [
        row["name"] for row in likely[:10]
    ]
    shown, whole = (sum(row["catch_at_risk"] for row in rows) for rows in (likely[:10], summary[:500]))
    assert f"stocks: 490. They have {1 - shown / whole:.0%} of the catch at risk." in text
    assert f"likely to deplete: {len(likely) - 10}." in text and len(re.findall(r"area 50[234]", text)) == 3
    likely[0]["advice_catch"] = 2 * likely[0]["msy"]
    assert "above MSY" not in text and "above MSY" in text_of(write_pages(tmp_path, summary)[1])
    assert index.stat().st_size < 1e6


def stocks_with(**stocks):
    """Each stock is its catch, its risk and any other columns."""
    summary = made_up_summary(len(stocks))
    for row, (name, (catch, risk, others)) in zip(summary, stocks.items(), strict=True):
        row |= {"name": name, "catch_now": catch, "risk_current_catch": risk, "risk_advice": risk and 0.3}
        row |= {"catch_at_risk": risk and catch * risk, "advice_catch": 0.5 * catch} | others
    return summary


def test_a_collapsing_stock_comes_before_a_large_healthy_one(tmp_path):
    summary = stocks_with(
        unknown=(9e6, None, {}),
        guessed=(2e4, 0.7, {"status": CATCH_ALONE}),
        sound=(5e5, 0.1, {}),
        small=(100, 0.95, {}),
        albacore=(30_000, 0.81, {}),
    )
    summary += made_up_summary(0, failed=1)
    names = [row["name"] for row in AllStocks.of(summary).assessed]
    assert names == [summary[-1]["name"], "albacore", "small", "sound", "guessed", "unknown"]
    for page in map(text_of, write_pages(tmp_path, summary)):
        assert re.search(r"Act first on albacore: .* is 81% at .* 30,000 t, and 30% at .* 15,000 t\.", page)
        assert "24,000 of 30,000" in page
    assert "Look first at sound: " in text_of(write_pages(tmp_path, summary[:3])[1])
    assert "cannot say where to act first" in text_of(write_pages(tmp_path, summary[:1])[1])


def test_bars_are_to_scale_and_other_currencies_get_none():
    rents = [{"rent_lost": rent, "currency": name} for rent, name in ((8, "USD"), (2, "USD"), (9e9, "IRR"))]
    rows = stocks_with(a=(400, 0.25, rents[0]), b=(100, 0.6, rents[1]), c=(40, 0.5, rents[2]))
    stakes = Stakes.of(rows)
    risks, catches, rents, _ = zip(*(stakes.cells(row).values() for row in rows), strict=True)
    assert [(bar.whole, bar.part) for bar in risks] == [(100, 25), (100, 60), (100, 50)]
    assert [(bar.whole, bar.part) for bar in catches] == [(100, 25), (25, 15), (10, 5)]
    assert [(bar.part, bar.key, bar.below) for bar in rents] == [
        (100, 8, "USD"),
        (25, 2, "USD"),
        (0, None, "IRR"),
    ]


def test_stocks_from_catch_alone_have_an_assumed_risk_and_no_point_or_size(tmp_path):
    summary = [
        row | {"status": CATCH_ALONE, "state": "indicative", "b_bmsy": 0.37} for row in made_up_summary(4)
    ]
    for page in write_pages(tmp_path, summary):
        markup, text = page.read_text(encoding="utf-8"), text_of(page)
        assert "<circle" not in markup and 'class="urgent"' not in markup and "0.37" not in text
        assert "catch alone cannot tell whether" in text and text.count("% mostly assumed") == 4


def test_an_advice_with_dead_discards_has_its_landings_beside_it(tmp_path):
    summary = made_up_summary(2)
    summary[0] |= {"catch_now": 1250, "advice_catch": 1000, "advice_landings": 640}
    for page in map(text_of, write_pages(tmp_path, summary)):
        assert "1,000 −20% in 2026 640 landed" in page and page.count("landed") == 1


def test_every_check_has_a_plain_name():
    sources = (ast.parse(path.read_bytes()) for path in (ROOT / "src/catchbook").rglob("*.py"))
    calls = [node for tree in sources for node in ast.walk(tree) if isinstance(node, ast.Call)]
    firsts = [call.args[0] for call in calls if getattr(call.func, "id", "") == "Check" and call.args]
    assert {first.value for first in firsts if isinstance(first, ast.Constant)} == CHECKS.keys()
