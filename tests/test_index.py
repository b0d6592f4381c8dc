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
    assert "shows 9 of the 10 stocks with data" in page and f"it has {in_trouble} both small" in page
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
    text, depleted = text_of(brief), [row for row in summary[:500] if row["b_bmsy"] < 0.5]
    accepted = sum(row["state"] == "accepted" for row in depleted)
    assert f"depleted {accepted} {len(depleted) - accepted} " in text
    listed = brief.read_text(encoding="utf-8").count('class="name"')
    assert (
        f"on the page of all stocks: {500 - listed}." in text and len(re.findall(r"area 50[234]", text)) == 3
    )
    lowest = min(depleted, key=lambda row: row["b_bmsy"])
    assert re.search(rf"Status 1 {lowest['name']} [\d,]+ {lowest['state']} 2026 −10%", text)
    lowest["advice_catch"] = 2 * lowest["msy"]
    assert "above MSY" not in text and "above MSY" in text_of(write_pages(tmp_path, summary)[1])
    assert index.stat().st_size < 1e6


def test_stocks_from_catch_alone_are_counted_apart_and_get_no_point_or_size(tmp_path):
    summary = [
        row | {"status": CATCH_ALONE, "state": "indicative", "b_bmsy": 0.37} for row in made_up_summary(4)
    ]
    index, brief = write_pages(tmp_path, summary)
    assert "cannot tell from catch alone 0 4" in text_of(brief)
    for page in (index, brief):
        assert "<circle" not in page.read_text(encoding="utf-8")
        assert not re.search("depleted|overfishing|0.37", text_of(page), re.I)


def test_an_advice_with_dead_discards_has_its_landings_beside_it(tmp_path):
    summary = made_up_summary(2)
    summary[0] |= {"advice_catch": 1000, "advice_landings": 640}
    for page in map(text_of, write_pages(tmp_path, summary)):
        assert "1,000 640 landed" in page and page.count("landed") == 1


def test_every_check_has_a_plain_name():
    sources = (ast.parse(path.read_bytes()) for path in (ROOT / "src/catchbook").rglob("*.py"))
    calls = [node for tree in sources for node in ast.walk(tree) if isinstance(node, ast.Call)]
    firsts = [call.args[0] for call in calls if getattr(call.func, "id", "") == "Check" and call.args]
    assert {first.value for first in firsts if isinstance(first, ast.Constant)} == CHECKS.keys()
