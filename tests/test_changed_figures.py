"""What `diff` says of taxes, rent, jobs and `last_advice`, from stored results that are edited here."""

import shutil

import pytest
from click.testing import CliRunner
from helpers import text_of
from released import SECOND, unpacked

from catchbook._changes import figures, reminders
from catchbook._changes.diff import changes_between
from catchbook._changes.figures import Figure
from catchbook._changes.output import overview
from catchbook._cli import main
from catchbook._files import read_table, write_table
from catchbook._report.run import COLUMNS
from catchbook._results import StockResults


@pytest.fixture(scope="module")
def old(tmp_path_factory):
    return unpacked(SECOND, tmp_path_factory.mktemp("released"))


def test_a_doubled_tax_and_a_figure_that_the_old_release_lacks(old, tmp_path):
    new = shutil.copytree(old, tmp_path / "new")
    rows = read_table(path := new / "results/stocks/cod/report/estimates.csv")
    (tax,) = (row for row in rows if (row["model"], row["quantity"]) == ("headline", "landing_tax_mey"))
    before, tax["value"] = tax["value"], 2 * tax["value"]
    write_table(path, [*rows, tax | {"quantity": "jobs_now", "value": 480}])
    printed = CliRunner().invoke(main, ["diff", str(old), str(new), "--no-bridge"]).output
    (line,) = (text for text in printed.splitlines() if "Landing tax" in text)
    assert "for MEY" in line and line.endswith("(+100.0%)") and "Rent" not in printed
    assert "Jobs in the last year: – -> 480.0 (in one assessment only)" in printed
    assert "+100.0%" in text_of(new / "changes.html")
    table = {row["quantity"]: row for row in read_table(new / "changes.csv") if row["stock"] == "cod"}
    assert table["landing_tax_mey"]["difference"] == pytest.approx(before)
    assert table["rent_mey"]["difference"] == 0 and table["jobs_now"]["old"] is None
    (new / "changes.csv").write_text("mine")
    assert CliRunner().invoke(main, ["diff", str(old), str(new), "--no-bridge"]).exit_code == 1
    assert (new / "changes.csv").read_text() == "mine"


@pytest.mark.parametrize(
    "money, compared",
    [
        ({"currency": "$"}, {"landing_tax_mey", "effort_tax_mey", "rent_now", "jobs_now"}),
        ({"effort_unit": "trips"}, {"landing_tax_mey", "rent_now", "jobs_now"}),
        ({"currency": "EUR"}, {"jobs_now"}),
        ({"currency": "shells"}, {"jobs_now"}),
    ],
)
def test_figures_in_other_units_are_not_compared(monkeypatch, money, compared):
    names, usual = ("landing_tax_mey", "effort_tax_mey", "rent_now", "jobs_now"), {"currency": "USD"}
    sides = [figures._Side(dict.fromkeys(names, n), usual | extra) for n, extra in ((2, {}), (3, money))]
    monkeypatch.setattr(figures._Side, "of", lambda side: side)
    for figure in figures.money_figures(*sides):
        expected = (1, "+50.0%") if figure.quantity in compared else (None, "not comparable")
        assert (figure.difference, figure.change) == expected


@pytest.mark.parametrize(
    "before, after, change", [(-200, 100, "+300.0"), (-200, -400, "−200.0"), (0, 5, "+5.000")]
)
def test_a_loss_changes_by_an_amount(before, after, change):
    assert Figure("rent_now", "Rent", before, after).change == change


@pytest.mark.parametrize(
    "before, after, year, words",
    [
        (None, None, 2026, "is not set*for 2025, became the quota, set `last_advice: 22100` for cod"),
        (30000, 30000, 2026, "is still 30000*`last_advice: 22100`"),
        (30000, None, 2025, "is not set*`last_advice: 30000`"),
        (None, None, 2025, "is not set*`last_advice: TONNES`"),
        (22000, 22000, 2026, ""),
        (30000, 25000, 2026, ""),
        (None, 0, 2026, ""),
        (30000, 30000, 2025, ""),
    ],
)
def test_the_reminder_of_last_advice(monkeypatch, tmp_path, before, after, year, words):
    pair = [StockResults(tmp_path / name / "cod") for name in ("old", "new")]
    monkeypatch.setattr(reminders, "_quota", lambda results: before if results is pair[0] else after)
    rows = {"advice_catch": 22074.85, "advice_year": 2025}, {"advice_catch": 19000, "advice_year": year}
    reminder = "".join(reminders.last_advice_reminders(*pair, *rows))
    assert all(part in reminder for part in words.split("*")) and bool(reminder) == bool(words)


def test_a_stock_that_neither_assessment_ran_is_not_counted_as_changed(tmp_path):
    for name, state in (("old", "not run"), ("new", "failed")):
        rows = [
            {"stock": "cod", "name": "cod", "state": "not run"},
            {"stock": "ray", "name": "ray", "state": state},
        ]
        write_table(tmp_path / name / "results/summary.csv", rows, COLUMNS["summary"])
    changes = changes_between(tmp_path / "old", tmp_path / "new", with_bridge=False)
    assert overview(changes) == "1 of 2 stocks changed. Not run in either assessment: 1."
