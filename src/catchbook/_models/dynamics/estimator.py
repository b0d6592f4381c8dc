"""Fit the dynamics from several starts, and bootstrap the residuals for intervals."""

from itertools import product

import numpy as np

from catchbook._models import remarks
from catchbook._models.curve import Curve, peak_depletion, sustained_effort
from catchbook._models.dynamics.likelihood import (
    ERRORS,
    HIGH,
    LOW,
    NORMAL,
    PARAMETERS,
    Observations,
    Outcome,
    evaluate,
)
from catchbook._models.dynamics.optimiser import minimise
from catchbook._models.fit import Check, Fit, fitted_table, status_table
from catchbook._models.priors import require_catch, require_indices
from catchbook._phrases import joined, say
from catchbook._problems import CannotEstimate
from catchbook._series.data import FEWEST_VALUES, StockData
from catchbook._series.index import CPUE, Index
from catchbook._settings.stock import DynamicsSettings

_MSY, _FIRST, _SHAPE = 1, 2, 3


def _fixed_parameters(data: StockData, shape: float | None, settings: DynamicsSettings) -> np.ndarray:
    """Return the logs of the parameters that are fixed, with NaN for each that is to be estimated.

    `catch_ratio` is Dutta's first B/K: the first catch over the largest.
    """
    first = settings.initial_depletion
    if first == "catch_ratio" and not data.catch[0]:
        raise CannotEstimate(
            say("The first catch is zero, so it cannot set the first B/K. Change `initial_depletion`.")
        )
    known = {"estimate": np.nan, "catch_ratio": data.catch[0] / data.catch.max()}
    return np.log([np.nan, np.nan, known[first] if isinstance(first, str) else first, shape or np.nan])


def _observations(data: StockData, indices: list[Index], errors: str) -> Observations:
    weights = []
    for index in indices:
        cvs = index.cv[index.cv > 0]
        # A CV is only the sampling error; without a floor, a few tiny ones would carry the fit.
        variance = np.log1p(np.where(index.cv > 0, index.cv, cvs.mean() if len(cvs) else 1) ** 2) + 0.05**2
        weights.append(variance.mean() / variance)
    ends = np.cumsum([0, *(len(index.years) for index in indices)])
    position = np.concatenate([index.years for index in indices]) - data.years[0]
    catch, root_weight = (data.catch / data.catch.max()).astype(float), np.sqrt(np.concatenate(weights))
    timing = np.concatenate([index.times() for index in indices])
    if (position + timing).max() > len(catch):
        # A survey in the year after the catches is met with the last catch again.
        catch = np.r_[catch, catch[-1]]
    return Observations(catch, position.astype(np.int64), timing, ends, root_weight, ERRORS.index(errors))


def _evaluate(observations: Observations, parameters: np.ndarray, values: np.ndarray) -> Outcome:
    return evaluate(observations, np.ascontiguousarray(parameters), np.ascontiguousarray(values, float))


def _solve(
    observations: Observations, values: np.ndarray, starts: np.ndarray, fixed: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Return the best parameters from each start, and their sums of squares."""
    low, high = (np.where(np.isnan(fixed), bound, fixed) for bound in (LOW, HIGH))
    value_rows = np.array(np.broadcast_to(values, (len(starts), values.shape[-1])), float, order="C")
    best = np.ascontiguousarray(np.clip(starts, low, high))
    return best, minimise(observations, value_rows, best, low, high)


def _starts(observations: Observations, values: np.ndarray, fixed: np.ndarray) -> np.ndarray:
    """Return the starts: each F_MSY, first B/K and shape of a small grid, with the MSY that fits it best."""
    grid = np.log(list(product([0.03, 0.08, 0.18, 0.4], [1.0], [0.35, 0.65, 0.98], [1.2, 2.5])))
    grid = np.unique(np.where(np.isnan(fixed), grid, fixed), axis=0)
    scan = np.repeat(grid[None], 50, axis=0)
    scan[..., 1] = np.log(np.geomspace(0.05, 5, 50))[:, None]
    costs = (_evaluate(observations, scan.reshape(-1, len(fixed)), values).residuals ** 2).sum(axis=1)
    return scan[costs.reshape(scan.shape[:2]).argmin(axis=0), np.arange(len(grid))]


def _resampled(
    observations: Observations,
    expected: np.ndarray,
    values: np.ndarray,
    count: int,
    fitted_count: int,
    rng: np.random.Generator,
) -> np.ndarray:
    """Bootstrap index values from each series' residuals, widened for the parameters that were fitted."""
    root = observations.root_weight
    residuals = (values - expected if observations.errors == NORMAL else np.log(values / expected)) * root
    drawn = np.empty((count, len(values)))
    for span in observations.spans:
        drawn[:, span] = rng.choice(residuals[span], (count, span.stop - span.start))
    drawn *= np.sqrt(len(values) / (len(values) - fitted_count)) / root
    return expected + drawn if observations.errors == NORMAL else expected * np.exp(drawn)


def _convergence(solutions: np.ndarray, cost: np.ndarray, fixed: np.ndarray, points: int) -> Check:
    """Pass if two starts or more reach the best fit, none does with another MSY, and it is on no bound."""
    best = solutions[cost.argmin()]
    as_good = points * np.log((cost + 1e-14) / (cost.min() + 1e-14)) < 0.02
    agree = as_good & (np.abs(solutions[:, 1] - best[1]) < 0.02)
    # An unfished start is a natural limit, not a failure.
    at_bound = np.isnan(fixed) & ((best < LOW + 1e-3) | ((best > HIGH - 1e-3) & (np.arange(4) != _FIRST)))
    if (as_good & (np.abs(solutions[:, 1] - best[1]) > np.log(1.5))).any():
        raise CannotEstimate(
            say("Very different values of MSY fit the index equally well, so these data cannot tell.")
        )
    clauses = [say("{count} of {total} starts reach the best fit", count=agree.sum(), total=len(cost))]
    if (as_good & ~agree).any():
        clauses.append(say("others fit as well with a somewhat different MSY"))
    if at_bound.any():
        names = (name for name, bound in zip(PARAMETERS, at_bound, strict=True) if bound)
        clauses.append(
            say(
                "{parameters} ran to the limit of what is plausible, so the data do not fix the curve",
                parameters=joined(names, say(" and ")),
            )
        )
    detail = joined(clauses, "; ")
    return Check(
        "convergence", bool(agree.sum() >= 2 and (as_good == agree).all() and not at_bound.any()), detail
    )


def _shape_check(shapes: np.ndarray, best_log_shape: float) -> Check:
    """Pass if the interval of B_MSY/K is under 0.25 wide, and the best shape is not on a bound."""
    low, high = peak_depletion(np.quantile(shapes[1:], [0.025, 0.975]))
    is_known = bool(high - low < 0.25 and LOW[_SHAPE] + 1e-3 < best_log_shape < HIGH[_SHAPE] - 1e-3)
    detail = say("B_MSY/K lies between {low:.2f} and {high:.2f}", low=low, high=high)
    if not is_known:
        detail = say("the data cannot fix the shape: {interval}", interval=detail)
    return Check("shape is known", is_known, detail)


def _log_likelihood(observations: Observations, best: Outcome, values: np.ndarray) -> float:
    """Return the log likelihood of the scaled index values.

    For gamma errors this is the saddlepoint form, which is within 1% at a CV of 0.3.
    """
    deviance_residuals = best.deviance_residuals[0]
    variance = np.repeat(best.variances[0], np.diff(observations.ends))
    jacobian = 0 if observations.errors == NORMAL else np.log(values).sum()
    spread = np.log(2 * np.pi * variance / observations.root_weight**2)
    return float(-0.5 * (spread + deviance_residuals**2 / variance).sum() - jacobian)


def fit_dynamics(
    model: str,
    shape: float | None,
    data: StockData,
    settings: DynamicsSettings,
    rng: np.random.Generator,
    refit: bool = False,
) -> Fit:
    """Fit the dynamics. `shape` is None where it is estimated. A refit has no bootstrap.

    A fit that runs to no growth, or to a stock without limit, gives a reason and no estimate.
    """
    require_catch(data)
    usable = require_indices(data, years_beyond=1, fewest=FEWEST_VALUES)
    indices = [index for index in usable if len(index.years) >= FEWEST_VALUES]
    fixed = _fixed_parameters(data, shape, settings)
    fitted_count = int(np.isnan(fixed).sum()) + len(indices)
    scales = [index.values.mean() for index in indices]
    values = np.concatenate([index.values / scale for index, scale in zip(indices, scales, strict=True)])
    if len(values) < (needed := fitted_count + len(indices) + 3):
        raise CannotEstimate(
            say(
                "It needs at least {fewest} years with an index, and has {count}.",
                fewest=needed,
                count=len(values),
            )
        )
    observations = _observations(data, indices, settings.errors)
    solutions, cost = _solve(observations, values, _starts(observations, values, fixed), fixed)
    parameters = solutions[[cost.argmin()]]
    if parameters[0, _MSY] > HIGH[_MSY] - 1e-3:
        raise CannotEstimate(
            say("The index shows no effect of fishing, so these data put no upper limit on the stock.")
        )
    if (parameters[0, :_FIRST] < LOW[:_FIRST] + 1e-3).any():
        raise CannotEstimate(
            say(
                "The best fit is a large stock with no growth, run down by the catches. A one-way decline"
                " cannot tell growth from size, so there is no MSY."
            )
        )
    best = _evaluate(observations, parameters, values)
    if best.overdrawn[0] > 0.01:
        raise CannotEstimate(say("No stock of this kind both follows the index and survives the catches."))
    times = observations.position + observations.timing
    b_at_values = np.interp(times, np.arange(best.b.shape[1]), best.b[0])
    expected = b_at_values * np.repeat(best.at_msy[0], np.diff(observations.ends))
    outcomes = [best]
    if not refit:
        drawn = _resampled(observations, expected, values, settings.bootstraps, fitted_count, rng)
        refitted, _ = _solve(observations, drawn, np.repeat(parameters, len(drawn), axis=0), fixed)
        parameters = np.vstack([parameters, refitted])
        outcomes += [
            _evaluate(observations, row[None], sample) for row, sample in zip(refitted, drawn, strict=True)
        ]

    b = np.vstack([outcome.b[:, : len(data.years) + 1] for outcome in outcomes])
    f_msy, msy, first, shapes = np.exp(parameters.T)
    msy, shapes = msy * data.catch.max(), np.full(len(msy), shape) if shape else shapes
    f = data.catch / (b[:, :-1] * msy[:, None])
    at_msy = np.vstack([outcome.at_msy for outcome in outcomes]) * scales
    names = [index.name for index in indices]
    e_msy = msy / at_msy[:, names.index(CPUE)] if CPUE in names else np.nan
    status = {"b_last": b[:, -2], "f_last": f[:, -1], "b_next": b[:, -1]}
    fit = Fit(model, Curve.of(msy, shapes, b_msy=msy / f_msy, e_msy=e_msy, **status))
    fit.checks = [_convergence(solutions, cost, fixed, len(values))]
    if fit.curve and (q := fit.curve.estimate(at_msy[:, 0] * f_msy / msy)):
        fit.method_estimates["q"] = q
    # Each index's variance counts as a parameter too.
    count, deviance = fitted_count + len(indices), -2 * _log_likelihood(observations, best, values)
    fit.statistics = {
        "errors": settings.errors,
        "aicc": deviance + 2 * count * len(values) / (len(values) - count - 1),
        "r_squared": 1 - np.mean((values - expected) ** 2) / max(values.var(), 1e-30),
        "first_depletion": first[0],
        "final_biomass": b[0, -1] * msy[0] / f_msy[0],
        "replacement_yield": msy[0] * b[0, -1] * sustained_effort(b[0, -1], shapes[0]),
        "q": dict(zip(names, at_msy[0] * f_msy[0] / msy[0], strict=True)),
    }
    fit.tables["status"] = status_table(data.years, b[:, :-1], f)
    fit.tables["fitted"] = [
        row
        for index, scale, span in zip(indices, scales, observations.spans, strict=True)
        for row in fitted_table(index, expected[span] * scale)
    ]
    if shape is None and not refit:
        fit.checks.append(_shape_check(shapes, parameters[0, _SHAPE]))
    fit.remarks.append(remarks.EXACT_GROWTH())
    return fit
