"""The advised taxes, worked out by hand; and the fleet that they are tested on."""

from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest
from helpers import rng
from pytest import approx

from catchbook._advice.instruments import advised_taxes, advised_taxes_by_cost
from catchbook._advice.targets import targets_of
from catchbook._economics.market import Market
from catchbook._economics.taxes import taxes
from catchbook._models.curve import Curve, Estimate
from catchbook._report.sections.taxes import instrument_sentence
from catchbook._simulate.fleet import Fleet, Measures, catch_rate

# MSY is 100 and E_MSY 200. Fishing breaks even at half of B_MSY, so MEY has 1.25 B_MSY and 0.75 E_MSY.
MARKET = Market(price=10, cost=2.5, discount=0.1)


def case(b, f, objective, market=MARKET, spread=0.0):
    size, scale = np.exp(spread * np.c_[[0, 0], rng().normal(size=(2, 300))])
    curve = Curve.from_parameters(0.4, 1000 * scale, 0.001, f_last=f / size)
    target = targets_of(curve, market)[objective]
    return curve, market, SimpleNamespace(outlook=SimpleNamespace(b=b * size), target=target)


def advised(*arguments, **named):
    by_name = advised_taxes(*case(*arguments, **named))
    return by_name["landing_tax_advice"].value, by_name["effort_tax_advice"].value


@pytest.mark.parametrize(
    "b, f, objective, left",
    [
        # A unit of effort catches b / 2 tonnes. `left` is what it earns after tax, over its cost.
        (1.0, 2.0, "msy", 1 / 2),
        (1.0, 1.5, "mey", 1 / 2),
        (1.6, 0.5, "msy", 2),
        (0.8, 1.0, "msy", 0.8),
        (0.5, 9.0, "msy", 1 / 3),
        (1.9, 0.0, "msy", 3),
    ],
)
def test_the_tax_leaves_a_fleet_that_is_too_large_a_loss_and_one_too_small_a_profit(b, f, objective, left):
    on_landings, on_effort = advised(b, f, objective)
    assert (10 - on_landings) * b / 2 == approx(2.5 * left)
    assert 10 * b / 2 - on_effort == approx(2.5 * left)


def test_no_subsidy_is_advised():
    assert advised(1.0, 0.4, "msy") == (0, 0)


@pytest.mark.parametrize("objective", ["msy", "mey", "osy"])
@pytest.mark.parametrize("market", [MARKET, Market(8, 2, 0.1, 0.004, 0.8, 0.3, 70)])
def test_at_the_target_the_advised_tax_is_the_equilibrium_tax(objective, market):
    curve, _, advised_catch = case(1, 1, objective, market)
    lasting = [taxes(curve, market)[f"{on}_tax_{objective}"].value for on in ("landing", "effort")]
    assert advised(advised_catch.target.b[0], advised_catch.target.f[0], objective, market) == approx(lasting)


@pytest.mark.parametrize("objective", ["msy", "mey", "osy"])
def test_the_table_by_cost_gives_the_advised_taxes_at_another_cost(objective):
    table = advised_taxes_by_cost(*case(0.9, 1.4, objective, spread=0.3))
    factors, *columns = np.array([list(row.values()) for row in table]).T
    for factor, within in ((1, 1e-9), (1.3, 5e-3), (0.45, 5e-3)):
        expected = advised(0.9, 1.4, objective, replace(MARKET, cost=2.5 * factor), spread=0.3)
        assert [np.interp(factor, factors, column) for column in columns] == approx(expected, rel=within)


def followed(fleet, measures):
    """What the fleet earned, and the fishery as the manager last saw it."""
    seen = []
    return fleet.follow(lambda fishery, _: seen.append(fishery) or measures), seen[-1]


@pytest.mark.parametrize("tax", ["landing_tax", "effort_tax"])
def test_a_fleet_converges_to_where_it_just_pays_after_tax(tax):
    fleet = Fleet.random(4)
    fishery = replace(fleet.fishery, recruitment_deviations=np.ones(99))
    rate = catch_rate(fishery, fishery.biology.fishable(fishery.biology.at_msy.numbers), 0)
    fleet = Fleet(fishery, 0.4, 0.6 * rate, 0.6 * rate)
    after = followed(fleet, Measures(**{tax: 0.4 if tax == "landing_tax" else 0.4 * rate}))[1]
    assert np.mean(after.b_bmsy[-10:]) == approx(1, abs=0.1)
    assert np.mean(followed(fleet, Measures())[1].b_bmsy[-10:]) < 0.7


@pytest.mark.parametrize("seed", range(5))
def test_a_quota_is_kept_and_open_access_earns_less_than_perfect_knowledge(seed):
    fleet = Fleet.random(seed)
    years, quota = len(fleet.fishery.catch), 0.3 * fleet.fishery.msy
    assert max(followed(fleet, Measures(quota=quota))[1].catch[-20:]) <= quota * (1 + 1e-6)
    assert followed(fleet, Measures(quota=0))[0].rent == 0
    best = fleet.with_perfect_knowledge().rent
    assert all(fleet.at_constant(f).rent <= best + 1e-4 for f in np.linspace(0, 1, 8))
    assert followed(fleet, Measures())[0].rent < best and len(fleet.fishery.catch) == years


def sentence(aim, b=1.0, effort=5.0, **estimates):
    return instrument_sentence(
        SimpleNamespace(
            of=lambda name, *_: Estimate(estimates[name]) if name in estimates else None,
            settings=SimpleNamespace(aim=aim),
            advice={"year": 2030, "b": b},
            economics={"model": "ensemble"},
            money=SimpleNamespace(currency="USD"),
            data=SimpleNamespace(effort=[effort]),
        )
    )


def test_a_tax_is_recommended_only_where_it_was_tested_and_did_better():
    tax = {"landing_tax_advice": 123.0}
    assert "use a tax in place of the quota: 123 USD a tonne landed in 2030" in sentence("mey", **tax)
    for text in (sentence("msy", **tax), sentence("mey", b=0.4, **tax)):
        assert text.startswith("Use the quota") and "123 USD" in text and "In simulation" in text
    for text in (sentence("osy", **tax), sentence("mey", effort=np.nan, **tax)):
        assert text.startswith("Use the quota") and "not tested" in text
    assert "No tax is needed" in sentence("mey", landing_tax_advice=0.0)
    assert "In the long run, a tax of 123 USD" in sentence("msy", landing_tax_msy=123.0)
    assert sentence("msy") == "" and "closure" in sentence("msy", advice_catch=0.0, **tax)
