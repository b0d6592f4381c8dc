"""Reference points, taxes and paths under a TAC, against closed forms and direct searches."""

import numpy as np
import pytest
from helpers import kilka, rng, values
from pytest import approx
from scipy.optimize import brentq, minimize_scalar

from catchbook._economics.curves import curve_table, taxed_curves
from catchbook._economics.equilibria import reference_points, status_quo_estimates
from catchbook._economics.market import Market, with_price_and_cost_draws
from catchbook._economics.one_effort import Fishery
from catchbook._economics.osy import osy_by_discount
from catchbook._economics.tac import plan_tac, tac_case
from catchbook._economics.taxes import sensitivity, taxes
from catchbook._models.curve import Curve
from catchbook._models.registry import fit_model
from catchbook._problems import CannotEstimate
from catchbook._series.data import StockData, column
from catchbook._settings.stock import StockSettings, TacSettings
from catchbook._simulate.production import Truth

GHANA = Curve.from_parameters(1.42, 1e6, 1.8e-6), Market(600, 195, 0.15, 2.47e-4)


@pytest.fixture(params=[(shape, seed) for shape in (0.5, 1, 1.5, 2, 4) for seed in range(4)])
def fishery(request):
    shape, seed = request.param
    draw = rng([seed, int(10 * shape)])
    truth = Truth(
        r=draw.uniform(0.1, 1.2), k=10 ** draw.uniform(1, 7), q=10 ** draw.uniform(-7, -2), shape=shape
    )
    price = 10 ** draw.uniform(1, 5)
    market = Market(price, price * truth.q * truth.k * draw.uniform(0.05, 0.8), draw.uniform(0.02, 0.3))
    return truth, Curve.from_parameters(truth.r, truth.k, truth.q, shape), market


def test_mey_is_the_maximum_of_rent_and_lies_below_msy_effort(fishery):
    truth, curve, market = fishery
    points = values(reference_points(curve, market))

    def loss(share):
        return -(market.price - market.cost / (truth.q * share * truth.k)) * truth.growth(share * truth.k)

    best = minimize_scalar(loss, bounds=(0.01, 1), options={"xatol": 1e-9})
    assert (points["b_mey"], points["rent_mey"]) == approx((best.x * truth.k, -best.fun), rel=1e-5)
    assert points["e_mey"] < points["e_msy"] and points["e_mey"] < points["e_osy"] < points["e_oa"]


def test_osy_solves_the_golden_rule_from_mey_to_open_access(fishery):
    truth, curve, market = fishery
    at = {
        d: values(reference_points(curve, Market(market.price, market.cost, d)))
        for d in (0, market.discount, 1e7)
    }
    assert at[0]["b_osy"] == approx(at[0]["b_mey"]) and at[1e7]["b_osy"] == approx(at[0]["b_oa"], rel=1e-4)
    b = at[market.discount]["b_osy"]
    slope = (truth.growth(b * 1.000001) - truth.growth(b * 0.999999)) / (2e-6 * b)
    stock_effect = market.cost * truth.growth(b) / (b * (market.price * truth.q * b - market.cost))
    assert slope + stock_effect == approx(market.discount, rel=1e-4)


def test_open_access_under_each_tax_lands_on_its_target(fishery):
    _, curve, market = fishery
    points, tax = values(reference_points(curve, market)), values(taxes(curve, market))
    for target in ("msy", "mey", "osy"):
        on_landings = Market(market.price - tax[f"landing_tax_{target}"], market.cost)
        on_effort = Market(market.price, market.cost + tax[f"effort_tax_{target}"])
        for taxed in (on_landings, on_effort):
            assert reference_points(curve, taxed)["e_oa"].value == approx(points[f"e_{target}"], rel=1e-6)
        assert tax[f"tax_raised_{target}"] == approx(tax[f"landing_tax_{target}"] * points[target], rel=1e-6)


@pytest.mark.parametrize("model", ["schaefer_eq", "fox_eq", "fox_fmols", "difference", "schaefer", "fox"])
def test_a_change_of_units_only_rescales(model):
    def figures(tonne, effort, money):
        data = kilka()
        data = StockData.from_effort(data.years, data.catch * tonne, data.effort * effort)
        curve = fit_model(model, data, StockSettings(bootstraps=50), 1).curve
        market = Market(244.54 * money / tonne, 448.56 * money / effort, 0.1)
        return values(reference_points(curve, market) | taxes(curve, market))

    tonne, effort, money = 1e-4, 37.0, 1e3
    scales = {"e_": effort, "landing": money / tonne, "break_even": money / tonne, "effort": money / effort}
    scales |= dict.fromkeys(("revenue", "cost", "rent", "tax_"), money)
    before, after = figures(1, 1, 1), figures(tonne, effort, money)
    scaled = {
        n: v * next((s for start, s in scales.items() if n.startswith(start)), tonne)
        for n, v in before.items()
    }
    assert after == approx(scaled, rel=1e-3)


def test_every_figure_from_a_fit_has_an_interval():
    curve, market = fit_model("difference", kilka(), StockSettings(), 1).curve, Market(244.54, 448.56, 0.1)
    points = reference_points(curve, market) | taxes(curve, market)
    points |= plan_tac(tac_case(curve, market, TacSettings(tac=15000))[0], with_sweep=False).estimates
    assert {"osy", "landing_tax_osy", "tac_npv", "quota_price"} <= set(points)
    assert all(
        e.lower <= e.value <= e.upper and e.lower < e.upper
        for n, e in points.items()
        if n not in ("rent_oa", "tac")
    )


def test_no_effort_pays_below_the_break_even_price(fishery):
    truth, curve, market = fishery
    price = reference_points(curve, market)["break_even_price"].value
    assert price == approx(market.cost / (truth.q * truth.k))
    assert "mey" in reference_points(curve, Market(1.01 * price, market.cost))
    assert "mey" not in reference_points(curve, Market(0.99 * price, market.cost))


@pytest.mark.parametrize("slows", [0, 1])
def test_a_rising_cost_and_slowed_growth_hold_at_every_point(fishery, slows):
    truth, _, market = fishery
    curve = Curve.from_parameters(truth.r, truth.k, truth.q, truth.shape, slows_when_low=slows)
    market = Market(market.price, market.cost / 2, market.discount, market.cost / curve.e_msy[0])
    b = np.linspace(1e-4, 1, 20_001) * truth.k
    growth = np.array([truth.growth(biomass) for biomass in b]) * (
        np.minimum(1, 4 * b / truth.k) if slows else 1
    )
    effort = growth / (truth.q * b)
    rent = market.price * growth - market.cost * effort - market.cost_slope * effort**2 / 2
    points, tax = values(reference_points(curve, market)), values(taxes(curve, market))
    assert (points["e_mey"], points["rent_mey"]) == approx((effort[rent.argmax()], rent.max()), rel=1e-3)
    assert np.interp(points["b_oa"], b, rent) == approx(0, abs=1e-4 * rent.max())
    assert points["yield_oa"] == approx(np.interp(points["b_oa"], b, growth), rel=1e-4)
    taxed = Market(market.price - tax["landing_tax_mey"], market.cost, cost_slope=market.cost_slope)
    assert reference_points(curve, taxed)["e_oa"].value == approx(points["e_mey"], rel=1e-6)


def test_a_steady_effort_reaches_equilibrium_and_loses_rent_as_schaefer_says():
    r, k, q, p, c, effort = 0.5, 1e5, 1e-4, 900, 2000, 3000
    points = values(status_quo_estimates(Curve.from_parameters(r, k, q), Market(p, c), effort))
    rent = (p * q * k * (1 - q * effort / r) - c) * effort
    best = r * (p * q * k - c) ** 2 / (4 * p * q**2 * k)
    assert (points["rent_settled"], points["rent_lost"]) == approx((rent, best - rent))


def test_a_small_stock_with_slowed_growth_collapses_under_an_effort_that_a_large_one_bears():
    def settled(size):
        curve = Curve.from_parameters(0.5, 1e5, 1e-4, slows_when_low=1, b_last=size)
        return status_quo_estimates(curve, Market(900, 2000), 2250)["b_settled"].value

    # F is 0.225, and at a tenth of K the stock grows by 0.5 × 0.9 × 0.4 = 0.18 of itself.
    assert (settled(0.2), settled(0.4), settled(1)) == approx((0, 55_000, 55_000))


def test_each_taxed_curve_crosses_at_its_target():
    rows = taxed_curves(curve_table(*GHANA, 0), taxes(*GHANA))[1:]
    effort, points = column(rows, "effort"), values(reference_points(*GHANA))
    for target in ("msy", "mey", "osy"):
        for revenue, cost in (
            (f"revenue_after_landing_tax_{target}", "cost"),
            ("revenue", f"cost_after_effort_tax_{target}"),
        ):
            loss = (column(rows, cost) - column(rows, revenue)) / effort
            assert np.interp(0, loss[:70], effort[:70]) == approx(points[f"e_{target}"], rel=1e-3)


def test_sensitivity_follows_the_closed_form():
    r, k, q = 0.5, 1e5, 1e-4
    for row in sensitivity(Curve.from_parameters(r, k, q), Market(900, 2000)):
        factor = 1 + row["change"]
        p, c = (900 * factor, 2000) if row["varied"] == "price" else (900, 2000 * factor)
        assert row["e_mey"] == approx(r / (2 * q) * (1 - c / (p * q * k)))
        assert row["landing_tax_mey"] == approx(p - 2 * c / (q * k + c / p))


def test_the_cvs_of_price_and_cost_flow_into_the_intervals():
    r, k, q, p, c = 0.5, 1e5, 1e-4, 900, 2000
    points = reference_points(
        *with_price_and_cost_draws(Curve.from_parameters(r, k, q), Market(p, c), 0.2, 0.1)
    )
    # The ratio of cost to price is log-normal, and E_MEY falls with it.
    times = np.exp(1.96 * np.sqrt(np.log(1.04) + np.log(1.01)))
    expected = [r / (2 * q) * (1 - c * factor / (p * q * k)) for factor in (1, times, 1 / times)]
    assert points["e_mey"] == approx(expected, rel=0.01)
    assert points["msy"] == approx([r * k / 4] * 3)


@pytest.mark.parametrize("weak_r, weak_k, dies_out", [(0.5, 8e4, False), (0.1, 2e4, True)])
def test_one_effort_on_two_schaefer_stocks_is_the_closed_form(weak_r, weak_k, dies_out):
    r, k, q, p = np.array([[0.8, weak_r], [1e5, weak_k], [1e-4, 1.2e-4], [900, 1500]])
    curves = {name: Curve.from_parameters(r[i], k[i], q[i]) for i, name in enumerate(("hardy", "weak"))}
    fishery = Fishery(curves, {"hardy": Market(p[0], None), "weak": Market(p[1], None)}, Market(None, 1000))
    efforts = {aim: draws[0] for aim, draws in fishery.efforts().items()}
    a, b = (terms[: 1 if dies_out else 2] for terms in (q * k, q**2 * k / r))
    price = p[: len(a)]
    assert efforts["yield"] == approx(a.sum() / (2 * b.sum()), rel=1e-6)
    assert efforts["rent"] == approx((price @ a - 1000) / (2 * price @ b), rel=1e-6)
    assert fishery.totals(efforts["rent"])["rent"][0] == approx((price @ a - 1000) ** 2 / (4 * price @ b))
    assert (fishery.sizes(efforts["rent"])["weak"][0] == 0) == dies_out
    assert (efforts["safe"], efforts["limit"]) == approx(np.array([0.5, 0.75]) * weak_r / q[1])


def test_one_effort_finds_the_highest_of_several_peaks():
    for seed in range(20):
        draw = rng(seed)
        r, k, q = draw.uniform(0.05, 1, 4), 10 ** draw.uniform(3, 5, 4), 10 ** draw.uniform(-4.5, -3.5, 4)
        fishery = Fishery({str(i): Curve.from_parameters(r[i], k[i], q[i]) for i in range(4)})
        effort = np.linspace(0, max(r / q), 100_001)[:, None]
        most = (q * k * effort * np.maximum(1 - q * effort / r, 0)).sum(axis=1).max()
        assert fishery.totals(fishery.efforts()["yield"])["yield"][0] == approx(most, rel=1e-4)


def test_high_discount_rates_are_flagged():
    flags = {
        row["discount"]: row["flag"]
        for row in osy_by_discount(Curve.from_parameters(0.25, 1e5, 1e-5), Market(9, 2))
    }
    assert (flags[0.2], flags[0.3], flags[0.6]) == ("", "d > r", "d > 2r")


def ghana_plan(cost_slope=2.47e-4, **settings):
    settings = {"tac": 355_000, "tac_first_biomass": 550_000, "tac_max_effort": 8e5} | settings
    market = Market(600, 195, 0.15, cost_slope)
    return plan_tac(tac_case(GHANA[0], market, TacSettings(**settings))[0], with_sweep=False)


def test_tac_path_meets_the_optimality_conditions():
    path = ghana_plan().path
    time, effort, b, value, quota = (
        column(path, n) for n in ("time", "effort", "biomass", "stock_price", "quota_price")
    )
    r, k, q, p, c1, c2, d = 1.42, 1e6, 1.8e-6, 600, 195, 2.47e-4, 0.15
    assert np.gradient(b, time)[1:-1] == approx((r * b * (1 - b / k) - q * effort * b)[1:-1], abs=200)
    assert effort == approx(((p - value - quota) * q * b - c1) / c2, rel=2e-3)
    costate = d * value - (p - quota) * q * effort - value * (r * (1 - 2 * b / k) - q * effort)
    assert np.gradient(value, time)[1:-1] == approx(costate[1:-1], abs=0.5)
    assert value[-1] == approx(0, abs=1e-3) and np.trapezoid(q * effort * b, time) == approx(
        355_000, rel=1e-3
    )
    assert path[-1]["cumulative_catch"] == approx(355_000, rel=1e-4)
    gain = ghana_plan(tac=355_500).summary["net_revenue"] - ghana_plan(tac=354_500).summary["net_revenue"]
    assert gain / 1000 == approx(quota[0], rel=1e-3)


def test_tac_with_no_cost_slope_is_on_a_bound_or_singular():
    path = ghana_plan(tac=250_000, cost_slope=0).path
    switch = column(path, "marginal_net_revenue") - column(path, "stock_price") - column(path, "quota_price")
    effort = column(path, "effort")
    assert (switch < -1).any() and effort[switch < -1] == approx(0, abs=100)
    assert (switch > 1).any() and effort[switch > 1] == approx(8e5, abs=100)


def test_a_tac_that_cannot_be_caught_names_the_largest():
    plan = ghana_plan(tac=900_000)
    # At full effort the stock is logistic, with the net growth rate a = r - qE.
    a, crowding = 1.42 - 1.44, 1.42e-6
    largest = 1.44 / crowding * np.log1p(crowding * 550_000 * np.expm1(a) / a)
    assert plan.summary["largest_tac"] == approx(largest, rel=1e-4)
    assert "cannot be caught" in plan.reason and not plan.estimates
    assert ghana_plan(tac=900_000, tac_rule="at_most").summary["quota_price"] == approx(0, abs=1e-3)


def test_the_floor_on_final_biomass_holds():
    assert ghana_plan(tac_rule="at_most", tac_final_biomass=6e5).summary["final_biomass"] == approx(6e5)
    unfished = brentq(lambda b: np.log(b / (1e6 - b) * 45 / 55) - 1.42, 6e5, 9.9e5)
    with pytest.raises(CannotEstimate, match="even with no fishing"):
        ghana_plan(tac_final_biomass=unfished * 1.001)


def test_a_draw_in_which_no_effort_pays_has_no_trace_of_effort():
    shapes = rng().uniform(0.7, 3, 200)
    curve = Curve.of(np.full(200, 1000.0), shapes, e_msy=np.r_[10.0, np.full(199, 1e4)])
    points = reference_points(curve, Market(price=1, cost=10))
    assert points["e_mey"].value > 0 and points["e_mey"].upper == points["mey"].upper == 0
