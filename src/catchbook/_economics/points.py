"""A stock's curves with its money applied, and their reference points, with the current year beside them."""

from dataclasses import dataclass, replace

import numpy as np

from catchbook._economics.equilibria import (
    estimates_of,
    latest_biomass,
    reference_points,
    some_effort_pays,
    status_quo_estimates,
)
from catchbook._economics.market import Market, with_price_and_cost_draws
from catchbook._economics.money import Money
from catchbook._economics.prices_costs.activity import landings
from catchbook._economics.words import amount
from catchbook._files import Table
from catchbook._models.curve import Curve, Estimate, equilibrium_effort, peak_depletion
from catchbook._phrases import say
from catchbook._problems import CannotEstimate
from catchbook._results import StockResults
from catchbook._series.data import StockData


@dataclass
class Points:
    """One model's reference points.

    `market` is None, and `reason` says why, where the price and cost cannot be applied to the curve.
    """

    curve: Curve
    estimates: dict[str, Estimate]
    market: Market | None = None
    reason: str = ""


def effort_at_msy(curve: Curve, data: StockData, status: Table, year: int, effort: float) -> np.ndarray:
    """Return E_MSY for a curve that was fitted without effort, from one year's effort.

    C/MSY = B/B_MSY × E/E_MSY in that year
    """
    size = curve.b_last
    if year != data.years[-1]:
        sizes = {row["year"]: row["b_bmsy"] for row in status}
        size = size * sizes.get(year, np.nan) / sizes.get(data.years[-1], np.nan)
    return effort * curve.msy * size / data.catch[year - data.years[0]]


def with_money(
    curve: Curve, data: StockData | None, status: Table, money: Money, headline: Curve | None
) -> tuple[Curve, Market]:
    """Return the curve, linked to effort, and its market, or raise `CannotEstimate`.

    `status` is the fit's table of B/B_MSY by year, and `headline` the stock's main curve.
    """
    # One year's effort is a weak link, so it serves only where the headline has no better one.
    may_anchor = money.is_relative or not (headline and headline.has_effort)
    if money.obstacle:
        raise CannotEstimate(money.obstacle)
    if curve.has_effort and money.is_relative:
        raise CannotEstimate(
            say(
                "This curve counts effort in its own unit, and the books have no effort to divide the fleet's"
                " cost by. Give `cost` a unit of that effort."
            )
        )
    if not curve.has_effort and may_anchor and data and money.anchor_year and money.anchor_effort:
        e_msy = effort_at_msy(curve, data, status, money.anchor_year, money.anchor_effort)
        curve = replace(curve, e_msy=e_msy)
    if not curve.has_effort and data and data.largest_effort and not may_anchor:
        raise CannotEstimate(
            say("This model does not estimate effort, so a cost of effort cannot be applied.")
        )
    if not curve.has_effort:
        raise CannotEstimate(
            say(
                "Nothing links this curve to effort, so a cost of effort cannot be applied. Give effort, or"
                " `total_cost`, or set `index_is_cpue` if the index is tonnes a unit of effort."
            )
        )
    return with_price_and_cost_draws(curve, money.market(curve), money.price_cv, money.cost_cv)


def curve_and_market(results: StockResults, model: str, money: Money) -> tuple[Curve, Market]:
    """Apply the stock's money to one model's stored fit."""
    curve = results.fits[model].curve
    assert curve is not None
    headline = results.fits.get(results.findings("diagnostics")["headline"]["model"])
    status = [] if curve.has_effort else results.status_of(model)
    return with_money(curve, results.data, status, money, headline.curve if headline else None)


def priced_curves(results: StockResults) -> dict[str, tuple[Curve, Market]]:
    """Return, by model, the stock's curves to which its price and cost apply, with their markets."""
    findings = results.findings("reference_points")
    money = Money(**findings["money"])
    return {
        model: curve_and_market(results, model, money)
        for model in results.fits
        if model in findings["priced"]
    }


def final_state(curve: Curve) -> dict[str, Estimate]:
    """Return the biomass after the last catch, and the replacement yield, which is its growth g(B)."""
    b = latest_biomass(curve)
    growth = curve.msy * b * equilibrium_effort(curve, np.maximum(b, 1e-12))
    return estimates_of(curve, {"final_biomass": b * curve.b_msy, "replacement_yield": growth})


def _no_effort_pays(curve: Curve, market: Market) -> str:
    point_market = market.of_draw(0)
    unfished_revenue = point_market.price * curve.msy[0] / curve.e_msy[0] / peak_depletion(curve.shape[0])
    return say(
        "No effort pays: a unit of effort costs {cost}, and earns {revenue} even on an unfished stock. So"
        " there is no MEY, OSY or open-access fishery. If that is a surprise, check the units of price and"
        " cost.",
        cost=amount(point_market.cost),
        revenue=amount(unfished_revenue),
    )


def points_of(results: StockResults, model: str, money: Money) -> Points:
    """Return one model's reference points, with the equilibrium under today's effort."""
    fit = results.fits[model]
    assert fit.curve is not None
    points = Points(fit.curve, fit.estimates() | final_state(fit.curve))
    try:
        curve, market = curve_and_market(results, model, money)
    except CannotEstimate as reason:
        points.reason = str(reason)
        if money.price:
            revenue = money.market(fit.curve).revenue(fit.curve.msy)
            points.estimates |= estimates_of(fit.curve, {"revenue_msy": revenue})
        return points
    points.curve, points.market = curve, market
    points.estimates = reference_points(curve, market) | points.estimates
    if not some_effort_pays(curve, market)[0]:
        points.reason = _no_effort_pays(curve, market)
    elif effort := current_year(results.data, money).get("effort_now"):
        points.estimates |= status_quo_estimates(curve, market, effort)
    return points


def current_year(data: StockData | None, money: Money) -> dict[str, float]:
    """Return the last data year's catch and effort, and their money at the price and cost in force."""
    if data is None:
        return {}
    now = {"catch_now": float(data.catch[-1])}
    if data.effort[-1] > 0:
        now["effort_now"] = float(data.effort[-1])
    elif money.is_relative and money.anchor_year == data.years[-1]:
        now["effort_now"] = 1.0
    landed = landings(data).get(int(data.years[-1]), 0.0)
    if money.price:
        now["revenue_now"] = float(money.market().revenue(landed / money.landed_share))
    if not money.obstacle and "effort_now" in now:
        now["cost_now"] = money.market().cost_of(now["effort_now"])
        now["rent_now"] = now["revenue_now"] - now["cost_now"]
        if landed:
            now["break_even_price_now"] = now["cost_now"] / landed
    return now
