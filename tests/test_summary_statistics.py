"""The report's summary of the data, and its catch by gear."""

import numpy as np
from pytest import approx

from catchbook._report.sections.breakdowns import catch_by_gear, gear_picture, summary_statistics
from catchbook._series.ingest import ingest
from catchbook._series.standardize import standardize
from catchbook._settings.stock import StockSettings


def records(*rows):
    return [dict(zip(("year", "gear", "region", "catch", "effort"), row, strict=True)) for row in rows]


def summarised(rows):
    settings = StockSettings(reference_gear="net" if rows[0]["gear"] else None)
    table = summary_statistics(standardize(ingest("cod", rows, [], settings), settings).data, rows)
    return {(r["part"], r["measure"]): [r[name] for name in ("n", "mean", "sd", "min", "max")] for r in table}


# A seine catches four times what a net does, and the west reports no effort.
FLEET = records(
    *((year, "net", "east", 10.0 * year, 5.0 * year) for year in (1, 2, 3)),
    *((year, "seine", "east", 16.0, 2.0) for year in (1, 2, 3)),
    *((year, "seine", "north", 8.0, 1.0) for year in (1, 2, 3)),
    *((year, "net", "west", 6.0, None) for year in (1, 2, 3)),
)


def test_summary_statistics_by_hand():
    statistics = summarised(FLEET)
    assert statistics["Whole stock", "catch"] == approx([3, 50, 10, 40, 60])
    assert statistics["Gear: net", "catch"] == approx([3, 26, 10, 16, 36])
    assert statistics["Gear: net", "cpue"] == approx([3, 2, 0, 2, 2])
    assert statistics["Gear: seine", "effort"] == approx([3, 3, 0, 3, 3])
    assert statistics["Region: east", "effort"] == approx([3, 18, 5, 13, 23])
    assert statistics["Region: west", "catch"][1] == 6 and ("Region: west", "effort") not in statistics
    assert statistics["Regions with effort, pooled", "catch"][:2] == approx([6, 22])


def test_catch_alone_has_one_row_and_no_chart():
    rows = records((1, "", "", 5.0, None))
    assert summarised(rows) == {("Whole stock", "catch"): [1, 5, None, 5, 5]}
    assert gear_picture(np.array([1]), rows) is None


def test_the_chart_gives_each_gears_share():
    picture = gear_picture(np.array([1, 2, 3]), FLEET)
    assert "all years: net, 52%; seine, 48%. In 3: net, 60%; seine, 40%." in picture.sentence
    assert sum(row["catch"] for row in picture.table) == 150


def test_small_gears_are_summed_and_no_catch_is_lost():
    gears = catch_by_gear(np.array([1]), records(*((1, f"g{i}", "", float(i), None) for i in range(1, 11))))
    assert list(gears)[0] == "g10" and gears["4 other gears"] == [10] and sum(gears.values()) == [55]
