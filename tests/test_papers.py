"""The figures of the five papers, worked out again from their printed data without catchbook.

Kilka is from Taghavimotlagh et al. (2022), Oman's taxes from Dutta (2025), its demersal fish from
Yousuf (2019), Ghana from Ibrahim (2022) and Liberia from Johns (2025).
docs/accuracy-and-speed.md lists their misprints.
"""

import numpy as np
import pytest
from helpers import ROOT, SHARED, data_of, kilka, needs_shared, values
from pytest import approx

from catchbook._diagnostics.across_stocks import compare_models
from catchbook._economics.equilibria import reference_points
from catchbook._economics.fleet import fleet_table
from catchbook._economics.market import Market
from catchbook._economics.points import final_state
from catchbook._economics.tac import plan_tac, tac_case
from catchbook._economics.taxes import taxes
from catchbook._inputs.folder import read_folder
from catchbook._inputs.money_check import money_of
from catchbook._models.curve import Curve
from catchbook._models.registry import fit_model
from catchbook._series.data import StockData
from catchbook._settings.stock import StockSettings, TacSettings

EXAMPLES = read_folder(ROOT).stocks


def fitted(model, data=None, **settings):
    return fit_model(model, data, StockSettings(**settings), 1)


def example(stock):
    settings = EXAMPLES[stock].settings
    return fit_model("published", None, settings, 1).curve, Market(
        settings.price, settings.cost, settings.discount, settings.tac_cost_slope
    )


def holds(figures, expected, tolerance=1e-3):
    assert {name: figures[name] for name in expected} == approx(expected, rel=tolerance)


def test_kilka_regressions():
    schaefer, fox, difference = (fitted(model, kilka()) for model in ("schaefer_eq", "fox_eq", "difference"))
    holds(schaefer.statistics, {"a": 4.815942, "b": -2.533872e-4, "r_squared": 0.72099})
    holds(values(schaefer.estimates()), {"msy": 22883.3, "e_msy": 9503.1})
    assert fox.statistics["r_squared"] ** 0.5 == approx(0.8712, rel=1e-3)
    holds(values(fox.estimates()), {"msy": 21976.1, "e_msy": 8409.3})
    holds(values(difference.estimates()), {"r": 2.04314, "q": 9.7137e-5, "k": 48386, "msy": 24715.0})
    points = values(reference_points(schaefer.curve, Market(244.54, 448.56, 0.1)))
    holds(points, {"e_mey": 5883.6, "mey": 19563.6, "e_oa": 11767})
    assert not {"osy", "b_msy", "b_mey"} & set(points)


def test_kilka_fleet_costs():
    settings = EXAMPLES["kilka"].settings
    whole = {
        row["item"]: row
        for row in fleet_table(settings.fleet, settings.jobs)
        if row["segment"] == "whole fleet"
    }
    assert whole["total cost"]["amount"] == approx(4174713, rel=1e-6)
    assert [whole[item]["per_vessel"] for item in ("total cost", "revenue")] == approx(
        [56415, 73679], rel=1e-4
    )
    assert whole["jobs"]["per_vessel"] == approx(6.5, abs=0.05)
    assert money_of(EXAMPLES["kilka"])[0].cost == approx(448.56, rel=1e-4)


OMAN_POINTS = ("msy", "e_msy", "e_mey", "mey", "b_mey", "rent_mey", "e_oa", "yield_oa", "b_oa")
OMAN = {
    "mackerel": (10662.65, 5982, 4476.32, 9987.41, 102475.95, 57323108.04, 8952.63, 8032.04, 41206),
    "tuna": (12991.16, 6614, 6155.46, 12928.77, 247685.60, 278443140.2, 12310.92, 3351.58, 32104),
    "kingfish": (2574.83, 2222, 1454.68, 2267.75, 53145.83, 1634660.511, 2909.37, 2328.47, 27284),
    "sardine": (135857.80, 6913, 6553.21, 135490.31, 2459388.43, 754122076.5, 13106.43, 26793.52, 243175),
}
OMAN_TAXES = {
    "mackerel": (4768.15, 5739.54, 5004.75, 8499.62, 12805.87, 9380.75),
    "tuna": (21314.44, 21536.70, 17147.79, 41866.93, 45235.13, 15206.97),
    "kingfish": (458.20, 720.83, 527.20, 530.94, 1123.72, 655.09),
    "sardine": (5534.11, 5565.87, 4609.33, 108763.26, 115076.67, 37135.75),
}


@pytest.mark.parametrize("fish", OMAN)
def test_oman_reference_points_and_taxes(fish):
    holds(values(reference_points(*example(f"oman-{fish}"))), dict(zip(OMAN_POINTS, OMAN[fish], strict=True)))
    names = [f"{base}_tax_{target}" for base in ("landing", "effort") for target in ("msy", "mey", "osy")]
    holds(values(taxes(*example(f"oman-{fish}"))), dict(zip(names, OMAN_TAXES[fish], strict=True)))


def test_oman_mackerel_osy():
    holds(
        values(reference_points(*example("oman-mackerel"))),
        {"b_osy": 86088.5, "osy": 10634.4, "e_osy": 5673.6},
    )


@pytest.mark.parametrize(
    "first, tac, expected",
    [
        (750_000, 355_000, (310527, 305733, 276880, 685747, 139082443, 70.95, 327.79)),
        (550_000, 355_000, (181712, 570399, 343232, 541600, 119536390, 137.82, 219.87)),
        (1_000_000, 400_000, (478413, 161397, 260046, 789558, 169990371, 51.83, 374.19)),
        (500_000, 250_000, (71248, 407520, 235712, 594846, 87709110, 85.02, 278.76)),
    ],
)
def test_ghana_tac_paths(first, tac, expected):
    settings = EXAMPLES["ghana-sardinella"].settings.values_of(TacSettings) | {
        "tac": tac,
        "tac_first_biomass": first,
    }
    plan = plan_tac(tac_case(*example("ghana-sardinella"), TacSettings(**settings))[0], with_sweep=False)
    names = ("mean_effort", "final_biomass", "net_revenue", "stock_price", "quota_price")
    figures = (plan.path[0]["effort"], plan.path[-1]["effort"], *(plan.summary[name] for name in names))
    assert figures == approx(expected, rel=5e-3)


def test_ghana_mey_has_the_cost_of_the_tac_path():
    holds(values(reference_points(*example("ghana-sardinella"))), {"e_mey": 296_480, "rent_mey": 131.2e6})


def test_oman_mackerel_replacement_yield():
    holds(values(final_state(example("oman-mackerel")[0])), {"replacement_yield": 7570.42})


def test_liberia_aggregated():
    points = values(reference_points(*example("liberia-sardinella")))
    holds(
        points,
        {"msy": 8943.6, "e_msy": 8985, "mey": 7682.8, "e_mey": 5611, "yield_oa": 8388.8, "e_oa": 11223},
    )
    assert points["rent_mey"] == approx(5.72e6, rel=1e-3)


def test_liberia_panel():
    """The series is not printed, so three regions are laid on the paper's line."""
    efforts = np.linspace(2000, 7000, 15)
    regions = [
        {"region": "abc"[i % 3], "year": 2018 + i // 3, "effort": e, "catch": e * (1.42216 - 1.390458e-4 * e)}
        for i, e in enumerate(efforts)
    ]
    data = StockData(np.arange(2018, 2023), np.ones(5), np.ones(5), (), regions)
    published = fitted("published", published={"a": 1.42216, "b": -1.390458e-4, "regions": 3})
    for fit in (fitted("schaefer_panel", data), published):
        points = values(reference_points(fit.curve, Market(1639.5, 1225.5)))
        holds(points, {"msy": 10909.4, "e_msy": 15342, "e_mey": 7278, "mey": 7895.7})


def test_oman_demersal():
    grouper = fitted("published", published={"a": 0.103, "b": -1.31e-5})
    emperor = fitted("published", published={"a": -3.580, "b": -9.43e-5, "shape": 1})
    holds(values(grouper.estimates()), {"msy": 202.46, "e_msy": 3931.3})
    holds(values(emperor.estimates()), {"msy": 108.75, "e_msy": 10604.5})
    table_6 = {
        "catfish": (57.76, 65.37, 87.57),
        "emperor": (157.86, 108.74, 1286.28),
        "grouper": (202.46, 143.03, 166.24),
        "seabream": (160.56, 137.61, 744.51),
        "snapper": (149.74, 118.56, 154.47),
    }
    models = ("schaefer_eq", "fox_eq", "difference")
    tests = compare_models({fish: dict(zip(models, msy, strict=True)) for fish, msy in table_6.items()})
    assert tests[0]["test"] == "Friedman" and tests[0]["statistic"] == approx(6.40)
    (pair,) = (row for row in tests if row["models"] == "fox_eq, difference")
    assert pair["statistic"] == approx(-2.02, abs=0.005) and pair["p"] == approx(0.0625)


def test_shape_sets_b_msy_and_f_msy():
    curve = Curve.from_parameters(0.6, 1000, shape=3)
    assert (curve.f_msy[0], curve.b_msy[0]) == approx((0.2, 1000 / 3**0.5))


@needs_shared
@pytest.mark.parametrize(
    "series, model, expected",
    [
        ("albacore", "schaefer", {"r": 0.3197, "k": 243.37, "msy": 19.453}),
        ("albacore", "fox", {"r": 0.2464, "k": 232.35, "msy": 21.060}),
        ("hake", "schaefer", {"r": 0.3701, "k": 2822.9, "msy": 261.19}),
        ("hake", "fox", {"r": 0.2334, "k": 3019.3, "msy": 259.28}),
        ("java-trawl", "schaefer_eq", {"msy": 66.02, "e_msy": 1241.2}),
        ("java-trawl", "fox_eq", {"msy": 60.94, "e_msy": 1273.7}),
        ("yellowfin", "schaefer_eq", {"msy": 194380, "e_msy": 34230}),
        ("yellowfin", "fox_eq", {"msy": 200179, "e_msy": 45534}),
    ],
)
def test_classic_series(series, model, expected):
    """The series of Polacheck, Hilborn and Punt (1993), Dwiponggo (1979) and Schaefer (1957)."""
    fit = fitted(model, data_of(SHARED / f"classic/{series}.csv"), initial_depletion=1, bootstraps=50)
    holds(values(fit.estimates()), expected)


@needs_shared
def test_bigeye_joins_two_files_and_two_indices():
    data = data_of(SHARED / "classic/bigeye-catch.csv", SHARED / "classic/bigeye-indices.csv")
    fit = fitted("fox", data, bootstraps=50)
    assert set(fit.statistics["q"]) == {"JR2_early", "JR2_late"}
    # ICCAT's 2018 assessment put MSY near 76,000 t, with the stock overfished.
    assert fit.estimates()["msy"].value == approx(76_000, rel=0.15) and fit.estimates()["b_bmsy"].value < 1
