"""What following the advice takes in effort, how long the way is, and what other objectives give."""

import numpy as np

from catchbook._advice.advised_catch import AdvisedCatch
from catchbook._advice.paths import Path, effort_for, path_under, rule_policy
from catchbook._economics.equilibria import equilibrium, estimates_of
from catchbook._economics.market import Market
from catchbook._files import Row, Table, with_limit_columns
from catchbook._models.curve import Curve, Estimate, with_median_first

FIRST_YEARS, MAX_YEARS_TO_TARGET = 5, 50
NEAR_TARGET = 0.1
FIRST_PERIOD, TARGET_PERIOD = "first five years", "at the target"


def _path(curve: Curve, advised_catch: AdvisedCatch, years: int) -> Path:
    return path_under(curve, advised_catch.outlook.b, rule_policy(curve, advised_catch), np.zeros(years))


def years_to_target(curve: Curve, advised_catch: AdvisedCatch) -> np.ndarray:
    """Return the years until stock and catch stay within 10% of the target, median first.

    The rule is followed with no process error. A draw that needs more than 50 years gets infinity.
    """
    path, target = _path(curve, advised_catch, MAX_YEARS_TO_TARGET + 1), advised_catch.target
    lasting = curve.msy * target.b * target.f
    # No catch comes within a share of nothing, which is the target where no effort pays.
    is_far = np.abs(path.catch - lasting) > NEAR_TARGET * np.maximum(lasting, NEAR_TARGET * curve.msy)
    is_far |= np.abs(path.start - target.b) > NEAR_TARGET * target.b
    years = (is_far * np.arange(1, MAX_YEARS_TO_TARGET + 2)[:, None]).max(axis=0)
    draws = np.where(is_far[-1], np.inf, years)[1:]
    return np.r_[np.quantile(draws, 0.5, method="higher"), draws]


def effort_and_years(curve: Curve, advised_catch: AdvisedCatch) -> dict[str, Estimate]:
    """Return the effort that takes the advised catch, and the years to the target."""
    # Each draw knows today's catch rate well, and the curve of the medians does not.
    effort = with_median_first(effort_for(curve, advised_catch.outlook.b, advised_catch.catch.value)[1:])
    return estimates_of(
        curve, {"effort_advice": effort, "years_to_target": years_to_target(curve, advised_catch)}
    )


def _yearly(curve: Curve, market: Market, advised_catch: AdvisedCatch) -> dict[str, dict[str, np.ndarray]]:
    """Return the yearly catch, effort and undiscounted rent, in the first years and at the target."""
    path = _path(curve, advised_catch, FIRST_YEARS)
    effort = effort_for(curve, path.start, path.catch)
    first = {"catch": path.catch, "effort": effort, "rent": market.rent(path.catch, effort)}
    later = equilibrium(curve, market, advised_catch.target.b)
    return {
        FIRST_PERIOD: {name: values.mean(axis=0) for name, values in first.items()},
        TARGET_PERIOD: {"catch": later["yield"], "effort": later["e"], "rent": later["rent"]},
    }


def objective_table(
    curve: Curve, market: Market, advised_catches: list[AdvisedCatch], jobs_per_effort: float | None
) -> Table:
    """Tabulate each objective's yearly figures, and their gain over the first, which is the one chosen.

    At the target the point estimates are the reference points; in the first years they are medians. Jobs are
    taken to be proportional to effort.
    """
    yearly = [_yearly(curve, market, advised_catch) for advised_catch in advised_catches]
    rows = []
    for advised_catch, periods in zip(advised_catches, yearly, strict=True):
        years = float(years_to_target(curve, advised_catch)[0])
        for period, levels in periods.items():
            figures = levels | {f"{name}_gain": levels[name] - yearly[0][period][name] for name in levels}
            if jobs_per_effort:
                figures["jobs"] = jobs_per_effort * figures["effort"]
                figures["jobs_gain"] = jobs_per_effort * figures["effort_gain"]
            if period == FIRST_PERIOD:
                figures = {name: with_median_first(values[1:]) for name, values in figures.items()}
            row: Row = {"objective": advised_catch.target.objective, "period": period}
            row |= {"advice_catch": advised_catch.catch.value, "years_to_target": years}
            for name, estimate in estimates_of(curve, figures).items():
                row |= dict(zip(with_limit_columns(name), estimate, strict=True))
            rows.append(row)
    return rows
