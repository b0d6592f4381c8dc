"""Who gets what: the advice by gear, fleet or country, with effort, rent and jobs beside today's.

Shares never change the advised catch: a tonne is taken to do the same to the stock, whoever catches it. The
whole stock's rent and jobs keep today's mix of parts, so the parts' figures are scaled to add up to them, by
a tenth at most.
"""

from dataclasses import dataclass, field, replace
from typing import Any

from catchbook._advice.part_rates import PartRates
from catchbook._advice.shares import GEAR, REGION, Breakdown, Shares, as_shares, breakdown_of, sums_by
from catchbook._economics.market import Market
from catchbook._economics.money import Money
from catchbook._economics.points import current_year
from catchbook._economics.prices_costs.activity import Activity
from catchbook._economics.prices_costs.calculation import MATERIAL_CHANGE
from catchbook._economics.prices_costs.figures import Part
from catchbook._economics.prices_costs.lookup import BookMoney, PricesAndCosts
from catchbook._files import Table
from catchbook._models.curve import Estimate
from catchbook._results import StockResults
from catchbook._series.data import by_year
from catchbook._settings.stock import StockSettings

# In place of `rent` and `jobs`, where the shares move the whole stock's figure.
AT_SHARES = "_at_shares"

Column = dict[str, Any]


@dataclass
class Allocation:
    """The rows of allocation.csv, and the `findings` that the report explains them with."""

    rows: Table = field(default_factory=list)
    findings: dict[str, Any] = field(default_factory=dict)


def _weights(shares: Shares, rates: Shares) -> Shares:
    """Return each part's share times its rate, or nothing unless most of the catch has a rate.

    The little that has none takes the fishery's mean.
    """
    if sum(share for name, share in shares.items() if name not in rates) > MATERIAL_CHANGE:
        return {}
    return {name: share * rates.get(name, 1.0) for name, share in shares.items()}


def _divided(terms: list[tuple[float, Shares]], adds_up: bool = True) -> Column:
    """Divide each term's whole among the parts by its weights, and add up the terms for each part."""
    scaled = [(whole, as_shares(weights) if adds_up else weights) for whole, weights in terms]
    return {name: sum(whole * shares.get(name, 0) for whole, shares in scaled) for name in terms[0][1]}


def _may_add_up(terms: list[tuple[float, Shares]], is_set: bool) -> bool:
    """Return whether the mix of parts is so near today's that they can be scaled to the stock's figure."""
    changes = [whole * (sum(weights.values()) - 1) for whole, weights in terms]
    is_near = all(
        abs(change) <= MATERIAL_CHANGE * abs(term[0]) for change, term in zip(changes, terms, strict=True)
    )
    # A rent is a small difference, which new shares can move by much more than its terms.
    return is_near and (
        not is_set or abs(sum(changes)) <= MATERIAL_CHANGE * abs(sum(whole for whole, _ in terms))
    )


def _columns(
    name: str, breakdown: Breakdown, rates: list[Shares], advised: list[float], now: list[float]
) -> Column:
    """Divide a figure among the parts, under the advice and today.

    The figure is a sum of terms, as rent is of revenue and cost. `rates`, `advised` and `now` have one entry
    a term.
    """
    columns = {}
    if all(weights := [_weights(breakdown.shares, rate) for rate in rates]):
        terms = [*zip(advised, weights, strict=True)]
        adds_up = _may_add_up(terms, is_set=breakdown.shares != breakdown.recent)
        columns[name if adds_up else name + AT_SHARES] = _divided(terms, adds_up)
    if columns and now and all(weights := [_weights(breakdown.today, rate) for rate in rates]):
        columns[f"{name}_now"] = _divided([*zip(now, weights, strict=True)])
    return columns


def _effort_rate(name: str, breakdown: Breakdown, activity: Activity) -> tuple[str, float] | None:
    """Return a part's one gear, and the units of its effort that do the work of a standard unit."""
    if breakdown.by not in (GEAR, REGION):
        return None
    for year in (year for year in reversed(breakdown.years) if year in activity.effort):
        rows = [row for row in activity.fishing or [] if row["year"] == year and row[breakdown.by] == name]
        catch, gears = sum(row.get("catch") or 0 for row in rows), {row["gear"] for row in rows}
        if (
            catch
            and len(gears) == 1
            and (effort := activity.nominal_effort(Part(**{breakdown.by: name}), year))
        ):
            standard = activity.effort[year] * catch / by_year(activity.data, "catch")[year]
            return gears.pop(), effort * activity.fishing_power(year) / standard
    return None


def _efforts(
    names: list[str], breakdown: Breakdown, activity: Activity, money: Money, whole: Shares
) -> Column:
    """Return the columns of effort: in the unit of the part's gear if the books give it, else standard."""
    columns: Column = {"effort": {}, "effort_now": {}, "effort_unit": {}}
    for name in names:
        gear, rate = _effort_rate(name, breakdown, activity) or ("", 1.0)
        is_standard = gear in ("", activity.reference_gear) or not activity.reference_gear
        columns["effort_unit"][name] = money.effort_unit if is_standard else f"{gear} units"
        columns["effort"][name] = whole["effort_advice"] * breakdown.shares.get(name, 0) * rate
        if breakdown.today and "effort_now" in whole:
            columns["effort_now"][name] = whole["effort_now"] * breakdown.today.get(name, 0) * rate
    return {column: values for column, values in columns.items() if values}


def _landed_shares(breakdown: Breakdown, activity: Activity) -> Shares:
    """Return the share of each part's recent catch that was landed."""
    rows = [row for row in activity.fishing or [] if row["year"] in breakdown.years]
    discards = sums_by(breakdown.by, rows, "discards")
    return {name: 1 - discards[name] / catch for name, catch in sums_by(breakdown.by, rows).items() if catch}


def _cell(column: Column, name: str) -> Any:
    """Return a part's value without the last digits' noise, so that today's catch reads as in the books."""
    value = column.get(name, 0.0) if column else None
    return float(f"{value:.14g}") if isinstance(value, float) else value


def stored_prices_costs(results: StockResults, shares: Shares | None) -> PricesAndCosts:
    """Read back the books and the settings that the stock's price and cost came from."""
    settings = StockSettings(**results.settings_of("reference_points"), shares=shares)
    activity = Activity.stored(results, settings.creep)
    return PricesAndCosts(settings, BookMoney(results.table("ledger/money"), "", []), activity)


def allocation_of(
    prices_costs: PricesAndCosts, money: Money, market: Market | None, estimates: dict[str, Estimate]
) -> Allocation:
    """Divide the advice among the stock's parts. The result is empty if it has none.

    `estimates` are the headline's advice, and `market` the one that its rent was worked out with.
    """
    activity, data = prices_costs.activity, prices_costs.activity.data
    assert data is not None
    catches = dict(zip(data.years.tolist(), data.catch.tolist(), strict=True))
    if not (breakdown := breakdown_of(activity.fishing or [], catches, prices_costs.settings)):
        return Allocation()
    if breakdown.fishing:
        activity = replace(activity, fishing=breakdown.fishing)
        prices_costs = replace(prices_costs, activity=activity)
    whole = {name: estimate.value for name, estimate in estimates.items()} | current_year(data, money)
    names = sorted(breakdown.shares | breakdown.recent, key=lambda n: (-breakdown.shares.get(n, 0), n))
    columns: dict[str, Column] = {
        "share": breakdown.shares,
        "catch": _divided([(whole["advice_catch"], breakdown.shares)]),
        "catch_now": _divided([(whole["catch_now"], breakdown.today)]),
    }
    if "effort_advice" in whole:
        columns |= _efforts(names, breakdown, activity, money, whole)
    findings: Column = {
        "by": breakdown.by,
        "years": breakdown.years,
        "is_set": bool(prices_costs.settings.shares),
    }
    rates, withheld = PartRates(breakdown, prices_costs), []
    if market and "rent_advice" in whole:
        revenue = float(market.of_draw(0).revenue(whole["advice_catch"]))
        now = [whole["revenue_now"], -whole["cost_now"]] if "rent_now" in whole else []
        advised = [revenue, whole["rent_advice"] - revenue]
        revenues, costs = rates.revenue(), rates.cost()
        rent = _columns("rent", breakdown, [revenues, costs], advised, now)
        columns |= rent
        findings["has_one_cost"] = bool(rent) and all(abs(rate - 1) < 1e-6 for rate in costs.values())
        withheld += [] if rent else ["rent"]
    if money.jobs_per_effort and "jobs_advice" in whole:
        now = [money.jobs_per_effort * whole["effort_now"]] if "effort_now" in whole else []
        jobs = _columns("jobs", breakdown, [rates.jobs()], [whole["jobs_advice"]], now)
        columns |= jobs
        withheld += [] if jobs else ["jobs"]
    if data.discards is not None:
        landed = _landed_shares(breakdown, activity)
        columns["landings"] = {n: t * landed.get(n, data.landed_share) for n, t in columns["catch"].items()}
    rows = [{"part": name} | {key: _cell(values, name) for key, values in columns.items()} for name in names]
    in_standard_units = [name for name in names if not _effort_rate(name, breakdown, activity)]
    return Allocation(rows, findings | {"withheld": withheld, "in_standard_units": in_standard_units})
