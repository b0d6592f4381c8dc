"""One fit's reference points, with the current year beside them."""

from dataclasses import dataclass

from catchbook._economics.equilibria import Market, reference_points, rent_lost, some_effort_pays
from catchbook._economics.money import Money
from catchbook._models.curve import Curve, Estimate, peak_depletion
from catchbook._models.fit import Fit
from catchbook._problems import CannotEstimate
from catchbook._results import StockResults
from catchbook._series.data import StockData


@dataclass
class Points:
    """`market` is None, and `reason` says why, where the price and cost cannot be applied to the curve."""

    curve: Curve
    estimates: dict[str, Estimate]
    market: Market | None = None
    reason: str = ""


def points_of(fit: Fit, money: Money, data: StockData | None) -> Points:
    assert fit.curve is not None
    points = Points(fit.curve, fit.estimates())
    if money.price and (revenue := fit.curve.estimate(money.price * fit.curve.msy)):
        points.estimates["revenue_msy"] = revenue
    try:
        curve, market = points.curve, points.market = money.applied_to(fit.curve)
    except CannotEstimate as reason:
        points.reason = str(reason)
        return points
    points.estimates = reference_points(curve, market) | points.estimates
    if not some_effort_pays(curve, market)[0]:
        most = market.price * curve.msy[0] / curve.e_msy[0] / peak_depletion(curve.shape[0])
        points.reason = (
            f"No effort pays: a unit of effort costs {market.cost:,.6g}, and earns {most:,.6g} even on an"
            " unfished stock. So there is no MEY, OSY or open-access fishery. Check the units of price and"
            " cost."
        )
    elif (effort := current_year(data, money).get("effort_now")) and (
        lost := rent_lost(curve, market, effort)
    ):
        points.estimates["rent_lost"] = lost
    return points


def priced_curves(results: StockResults) -> dict[str, tuple[Curve, Market]]:
    """The stock's curves to which its price and cost apply."""
    found = results.findings("reference_points")
    money = Money(**found["money"])
    return {
        m: money.applied_to(fit.curve)
        for m, fit in results.fits.items()
        if fit.curve and m in found["priced"]
    }


def current_year(data: StockData | None, money: Money) -> dict[str, float]:
    """The last data year's catch, effort and money, as far as they are known."""
    if data is None:
        return {}
    now = {"catch_now": float(data.catch[-1])}
    if money.is_relative or data.effort[-1] > 0:
        now["effort_now"] = 1.0 if money.is_relative else float(data.effort[-1])
    if money.price:
        now["revenue_now"] = money.price * now["catch_now"]
    if money.price and money.cost is not None and "effort_now" in now:
        now["cost_now"] = money.cost * now["effort_now"]
        now["rent_now"] = now["revenue_now"] - now["cost_now"]
    return now
