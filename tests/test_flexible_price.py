"""A price that falls as landings rise, against brute force in tonnes and money; and the table by cost."""

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import brentq, minimize

from catchbook._economics.curves import curve_table
from catchbook._economics.equilibria import reference_points, status_quo_estimates
from catchbook._economics.market import Market
from catchbook._economics.one_effort import Fishery
from catchbook._economics.tac import plan_tac, tac_case
from catchbook._economics.taxes import taxes, taxes_by_cost
from catchbook._models.curve import Curve
from catchbook._settings.stock import TacSettings

K, Q, PRICE = 1e5, 1e-4, 900.0


def values(estimates):
    return {name: estimate.value for name, estimate in estimates.items()}


class Case:
    """A random stock and market, with their equations written out."""

    def __init__(self, seed):
        rng = np.random.default_rng(seed)
        self.r, self.n, self.slows = rng.uniform(0.2, 1), rng.choice([1.2, 2, 3]), seed % 3 == 0
        self.flexibility, self.usual = rng.uniform(0.05, 0.9), rng.uniform(0.03, 0.3) * self.r * K
        self.cost, self.slope = rng.uniform(0.05, 1.1) * PRICE * Q * K, seed % 2 * rng.uniform(0, 1)
        self.curve = Curve.from_parameters(self.r, K, Q, self.n, slows_when_low=self.slows)
        self.market = Market(PRICE, self.cost, 0.1, self.slope, 1.0, self.flexibility, self.usual)

    def growth(self, b):
        slowing = np.minimum(1, 4 * b / K) if self.slows else 1
        return self.r / (self.n - 1) * b * (1 - (b / K) ** (self.n - 1)) * slowing

    def rent(self, b, catch):
        effort = catch / (Q * b)
        revenue = PRICE * self.usual**self.flexibility * catch ** (1 - self.flexibility)
        return revenue - self.cost * effort - self.slope * effort**2 / 2


@pytest.mark.parametrize("seed", range(24))
def test_mey_open_access_and_the_taxes_are_those_of_a_search(seed):
    case, sizes = Case(seed), np.linspace(K, 0, 400_001)[1:-1]
    points = values(reference_points(case.curve, case.market) | taxes(case.curve, case.market))
    catches = case.growth(sizes)
    rents, efforts = case.rent(sizes, catches), catches / (Q * sizes)
    assert (points["rent_mey"], points["b_mey"]) == approx((rents.max(), sizes[rents.argmax()]), rel=1e-3)
    assert points["revenue_mey"] - points["cost_mey"] == approx(points["rent_mey"])

    def stops_at(profits):
        return sizes[np.argmax(profits < 0)] if profits.min() < 0 else 0

    assert points["b_oa"] == approx(stops_at(rents), abs=1)
    for target in ("msy", "mey", "osy"):
        if points[f"b_{target}"] > K / 4:
            assert stops_at(rents - points[f"landing_tax_{target}"] * catches) == approx(
                points[f"b_{target}"], abs=1
            )
            assert stops_at(rents - points[f"effort_tax_{target}"] * efforts) == approx(
                points[f"b_{target}"], abs=1
            )


@pytest.mark.parametrize("seed", [1, 2, 4, 5, 7, 8])
def test_at_osy_one_more_tonne_caught_now_is_worth_what_it_costs_for_ever(seed):
    case = Case(seed)

    def gain_of_a_tonne(b):
        catch, small = case.growth(b), 1e-5 * min(case.growth(b), K - b)
        now = case.rent(b, catch + small) - case.rent(b, catch - small)
        later = case.rent(b + small, case.growth(b + small)) - case.rent(b - small, case.growth(b - small))
        return now - later / 0.1

    points = values(reference_points(case.curve, case.market))
    assert points["b_osy"] == approx(brentq(gain_of_a_tonne, points["b_oa"], points["b_mey"]), rel=1e-5)


def test_the_curve_and_the_equilibrium_follow_the_price():
    case = Case(2)
    for row in curve_table(case.curve, case.market, 0)[1:30]:
        assert row["rent"] == approx(case.rent(row["yield"] / (Q * row["effort"]), row["yield"]))
    points = values(status_quo_estimates(case.curve, case.market, case.curve.e_msy[0]))
    assert points["rent_settled"] == approx(case.rent(case.curve.b_msy[0], case.curve.msy[0]))


def test_one_effort_for_two_stocks_follows_each_price():
    cases = {"a": Case(2), "b": Case(4)}
    curves = {name: Curve.from_parameters(case.r, K, Q) for name, case in cases.items()}
    fishery = Fishery(curves, {name: case.market for name, case in cases.items()}, Market(None, 2000))
    efforts = np.linspace(0, 1e4, 100_001)
    rents = -2000 * efforts
    for case in cases.values():
        catch = Q * efforts * K * np.maximum(1 - Q * efforts / case.r, 0)
        rents += PRICE * case.usual**case.flexibility * catch ** (1 - case.flexibility)
    assert fishery.efforts()["rent"][0] == approx(efforts[rents.argmax()], abs=0.1)


def test_the_path_under_a_tac_earns_what_a_search_over_catches_does():
    case, steps, tac = Case(2), 24, 8000.0
    step = 1 / steps

    def earned(shares):
        size, total = 0.8 * K, 0.0
        for number, catch in enumerate(tac * steps * np.exp(shares) / np.exp(shares).sum()):
            middle = size + step / 2 * (case.growth(size) - catch)
            total += step * np.exp(-0.1 * step * (number + 0.5)) * case.rent(middle, catch)
            size += step * (case.growth(middle) - catch)
        return total / (PRICE * tac)

    best = -minimize(lambda shares: -earned(shares), np.zeros(steps)).fun * PRICE * tac
    settings = TacSettings(tac=tac, tac_years=1, tac_first_biomass=0.8 * K)
    plan = plan_tac(tac_case(case.curve, case.market, settings)[0], with_sweep=False)
    assert plan.summary["net_revenue"] == approx(best, rel=2e-3)


@pytest.mark.parametrize("flexibility", [0, 0.4])
@pytest.mark.parametrize("on_price, on_cost", [(1, 1), (1, 1.3), (0.7, 1.11), (2.1, 0.5)])
def test_the_table_by_cost_gives_the_figures_at_any_price_and_cost(flexibility, on_price, on_cost):
    def market(on_price, on_cost):
        return Market(PRICE * on_price, 2000 * on_cost, 0.05, 0.2 * on_cost, 0.9, flexibility, 1e4)

    curve, moved = Curve.from_parameters(0.5, K, Q), market(on_price, on_cost)
    table, expected = (
        taxes_by_cost(curve, market(1, 1)),
        values(reference_points(curve, moved) | taxes(curve, moved)),
    )
    factors = [row.pop("cost_factor") for row in table]
    assert (factors[0], factors[-1]) == (1 / 8, 8) and 1 in factors and len(table[0]) == 9
    for name in table[0]:
        interpolated = np.interp(on_cost / on_price, factors, [row[name] for row in table])
        interpolated *= 1 if name in ("e_mey", "mey") else on_price
        assert interpolated == approx(expected[name], rel=1e-9 if on_cost == 1 else 5e-3)
