"""`catchbook.advise` beside the workflow, and the recommendation on the first screen."""

import math

import numpy as np
import pandas as pd
import pytest
from helpers import ROOT, catchbook, estimates, first_screen, make_folder, rounded_rows, summary
from pytest import approx

import catchbook as api
from catchbook._simulate.fishery import follow

MONEY = {"price": 900, "cost": 1500, "jobs": 400}
STOCKS = {
    "plain": {},
    "Hake, north": {"last_advice": 6000, "interim_catch": {2025: 5200}, "k_low": 5e4, "k_high": 2e5},
    "mey": MONEY | {"objective": "mey", "price_cv": 0.2, "creep": 1},
    "ices": {"advice_rule": "ices", "headline": "schaefer", "bootstraps": 50},
    "landings": {"objective": "osy", "price": 900, "total_cost": 5e6, "cost_year": 2024, "group": "cod"},
    "booked": {"objective": "mey"},
}
BAD = {"unpriced": {"objective": "mey", "cost": 5}}
BAD["unlinked"] = {"objective": "mey", "price": 900, "cost": 1500}


def rows_of(name, seed=1):
    changes = {
        "landings": {"effort": None},
        "unlinked": {"effort": None},
        "booked": {"price": 900, "cost": 1500},
    }
    return [row | changes.get(name, {}) for row in rounded_rows(name, seed)]


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    rows = [row for name in STOCKS | BAD for row in rows_of(name)]
    stocks = {
        name: {"models": [settings.get("headline", "ensemble")]} | settings
        for name, settings in (STOCKS | BAD).items()
    }
    folder = make_folder(tmp_path_factory.mktemp("advice"), rows, seed=7, robustness=False, stocks=stocks)
    return folder, catchbook("run", folder, ok=False).stderr


@pytest.mark.slow
@pytest.mark.parametrize("name", STOCKS)
def test_advise_gives_the_workflows_figures(run, name):
    (row,) = (row for row in summary(run[0]).values() if row["name"] == name)
    stored = estimates(run[0])
    advice = api.advise(pd.DataFrame(rows_of(name)).dropna(axis=1), seed=7, **STOCKS[name])
    assert type(advice.catch) is float and (advice.catch, advice.year) == (
        row["advice_catch"],
        row["advice_year"],
    )
    for quantity, estimate in advice.estimates.iterrows():
        assert estimate["value"] == approx(stored[row["stock"], "headline", quantity]["value"], rel=1e-9)
    assert advice.reason.replace("B_MSY", "BMSY") in first_screen(run[0], row["stock"])


@pytest.mark.slow
@pytest.mark.parametrize("name", ["mey", "landings", "ices"])
def test_project_gives_the_workflows_projections(run, name):
    stored = pd.read_csv(run[0] / f"results/stocks/{name}/advice/projections.csv")
    stored = stored.rename(columns={"b_bmsy_lower": "lower", "b_bmsy_upper": "upper"})
    advised = stored[stored["option"] == "the advice"]
    table, catch = pd.DataFrame(rows_of(name)).dropna(axis=1), summary(run[0])[name]["advice_catch"]
    projected = api.project(table, catch, seed=7, **STOCKS[name])
    money = {"mey": ["rent", "jobs"], "landings": ["rent"], "ices": []}[name]
    assert list(projected) == ["year", "catch", "b_bmsy", "lower", "upper", "risk", *money]
    assert projected.to_numpy() == approx(advised[list(projected)].to_numpy())
    assert projected["risk"].iloc[-1] == estimates(run[0])[name, "headline", "risk_advice"]["value"]


def test_a_slower_cut_costs_stock_and_odd_catches_are_refused():
    table = pd.DataFrame(rounded_rows("falling", 3, history="rising", peak_effort=2))
    now = table["catch"].iloc[-1]
    sudden, slow = (api.project(table, catches, years=3) for catches in (0, np.array([0.6, 0.3, 0]) * now))
    assert list(slow["year"]) == [2026, 2027, 2028] and (slow["b_bmsy"] < sudden["b_bmsy"]).all()
    for catch, years in ((-1, 3), ([1, 2], 3), (math.nan, 3), ("much", 3), (1, 0), ({2026: 5}, 1), (True, 1)):
        with pytest.raises(api.InputError, match=r"project\(\)"):
            api.project(table, catch, years=years)
    with pytest.raises(api.InputError, match="at least 5 years"):
        api.project(table[:3], 100)


@pytest.mark.slow
def test_a_loaded_curve_gives_the_reports_economics_without_effort_in_the_books(run):
    stored, curve = estimates(run[0]), api.load(run[0]).curve("landings")
    both = pd.concat([function(curve, 900, 5e6, 0.05) for function in (api.reference_points, api.taxes)])
    for name in ("mey", "e_mey", "osy", "landing_tax_mey", "effort_tax_msy"):
        assert both.loc[name, "value"] == approx(stored["landings", "headline", name]["value"])


@pytest.mark.slow
@pytest.mark.parametrize(
    "name, words",
    [
        ("unpriced", "`objective` is mey, which needs a price and a cost"),
        ("unlinked", "Nothing links this curve to effort"),
    ],
)
def test_bad_settings_stop_that_stock_with_their_cure(run, name, words):
    folder, printed = run
    row = summary(folder)[name]
    assert row["state"] == "bad input" and words in row["note"] and f"Error: {row['note']}" in printed
    assert "run stopped" not in printed and not (folder / f"results/stocks/{name}/report.html").exists()
    with pytest.raises(api.InputError, match=words):
        api.advise(pd.DataFrame(rows_of(name)), **BAD[name])


@pytest.mark.slow
def test_the_first_screen_has_one_recommendation_and_the_others_below(run):
    text = first_screen(run[0], "mey")
    parts = ["The target is the size that gives the most rent a year", "Why this advice"]
    parts += ["The target: the most rent", "Tax on landings, in place of", "Each objective, a year"]
    places = [text.index(part) for part in (*parts, "MEY, advised", "Model: ")]
    assert places == sorted(places)
    assert "Each objective" not in first_screen(run[0], "plain")
    (limited,) = (row for row in summary(run[0]).values() if row["name"] == "Hake, north")
    assert (limited["advice_catch"], limited["advice_limit"], limited["objective"]) == (
        approx(6600),
        "rise",
        "msy",
    )
    assert "held the advice to 10% above the quota in force, 6,000 t" in first_screen(
        run[0], limited["stock"]
    )


def test_kilkas_advice_is_within_the_limit_and_less_for_mey():
    table, money = api.read(ROOT / "resources/kilka.csv"), {"price": 244.54, "cost": 448.56, "discount": 0.1}
    catches = [api.advise(table, objective=aim, **money).catch for aim in ("mey", "osy", "msy")]
    recent = np.mean([21_553, 22_428, 22_602])
    assert 0.7 * recent <= catches[0] < catches[1] < catches[2] <= 1.1 * recent


def test_data_that_cannot_tell_give_no_figure_and_odd_arguments_an_error():
    table = pd.DataFrame(rows_of("few"))
    advice = api.advise(table[:3])
    assert (
        math.isnan(advice.catch) and "at least 5 years" in advice.reason and advice.reason in advice.warnings
    )
    assert any("catch alone" in line for line in api.advise(table[["year", "catch"]]).warnings)
    for settings in (
        {"advice_year": 2001},
        {"last_advice": -1},
        {"objective": "most"},
        {"headline": "sharp"},
    ):
        with pytest.raises(api.InputError, match=r"advise\(\)"):
            api.advise(table, **settings)


def test_years_of_closure_are_no_sign_of_few_fish_and_the_fishery_opens_again():
    fished = pd.DataFrame(rounded_rows("shut", 1, history="rising", peak_effort=2.4))
    sizes = []
    for years in (1, 6, 15):
        closed = pd.DataFrame({"stock": "shut", "year": range(2025, 2025 + years), "catch": 0, "effort": 0})
        advice = api.advise(pd.concat([fished, closed]), last_advice=0)
        sizes.append(advice.estimates.loc["b_bmsy", "value"])
    assert sizes[0] < 0.5 and sizes[0] < sizes[1] < sizes[2] and sizes[2] > 0.8
    assert 0 < advice.catch < 0.3 * 12_500 and any("needs a survey" in line for line in advice.warnings)


def test_earlier_advice_is_cut_while_the_stock_collapses():
    table = pd.DataFrame(rounded_rows("falling", 3, history="rising", peak_effort=2.6))
    quota = api.advise(table[:-12]).catch
    advice = api.advise(table, last_advice=quota, interim_catch={2025: quota})
    assert advice.catch < 0.1 * quota and advice.year == 2026


def test_an_overfished_stock_with_ages_is_saved_by_following_the_advice():
    def advise(fishery, quota):
        return api.advise(pd.DataFrame(fishery.book()), last_advice=quota).catch

    seed = 21
    assert follow(seed, lambda fishery, quota: quota or fishery.catch[-1]).risk > 0.5
    outcome = follow(seed, advise)
    assert outcome.risk < 0.2 and outcome.catch > 0.7


def test_a_fitted_curve_earns_nothing_from_its_discards():
    table = pd.DataFrame(rows_of("wasteful"))
    curve = api.fit(table.assign(of_which_discards=table["catch"] / 4), "schaefer_eq").curve
    landed = 0.75
    rent = 900 * landed * curve.msy[0] - 1500 * curve.e_msy[0]
    assert api.reference_points(curve, 900, 1500).loc["rent_msy", "value"] == approx(rent)
    assert api.taxes(curve, 900, 1500).loc["landing_tax_msy", "value"] == approx(rent / landed / curve.msy[0])
