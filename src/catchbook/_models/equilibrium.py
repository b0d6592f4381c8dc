"""Equilibrium regressions of CPUE, U, on effort, E.

    Schaefer:  U = a + bE       E_MSY = -a/(2b)    MSY = -a²/(4b)
    Fox:       ln U = a + bE    E_MSY = -1/b       MSY = -e^(a-1)/b

They give no r, K or biomass, and so no optimum sustainable yield and no path under a TAC. A draw whose slope
is not negative is kept, and can make an upper limit infinite.
"""

from collections import Counter
from typing import Any

import numpy as np

from catchbook._files import Table, rows_of
from catchbook._models import remarks
from catchbook._models.curve import UNBOUNDED_SCALE, Curve
from catchbook._models.fit import Check, Fit, fitted_table
from catchbook._models.hindcast import add_hindcast
from catchbook._phrases import say
from catchbook._problems import CannotEstimate
from catchbook._series.data import StockData, column
from catchbook._series.index import CPUE, Index, Unit
from catchbook._series.regression import Regression, regress
from catchbook._settings.stock import RegressionSettings

DRAWS = 2000
FEWEST_YEARS = 5
SCHAEFER, FOX = 2.0, 1.0
# Beyond this, a number's exponential and the figures made from it overflow.
_LARGEST_LOG = 300


@np.errstate(over="ignore")
def line_curve(a: Any, b: Any, shape: float, regions: float = 1, typical_effort: float = 1.0) -> Curve:
    """Return the curve of U = a + bE (ln U for Fox), times the number of regions that share the line."""
    a, b = np.atleast_1d(a, b)
    unbounded = b >= 0
    unfished = np.maximum(a, 1e-12 * abs(a[0])) if shape == SCHAEFER else np.exp(a)
    slope = np.where(unbounded, -1.0, b)
    e_msy = -unfished / (2 * slope) if shape == SCHAEFER else -1 / slope
    e_msy = regions * np.where(unbounded, UNBOUNDED_SCALE * typical_effort, e_msy)
    return Curve.of(
        e_msy * unfished / (2 if shape == SCHAEFER else np.e), shape, e_msy=e_msy, unbounded=unbounded
    )


def require_contrast(effort: np.ndarray, fewest: int = FEWEST_YEARS) -> None:
    """Raise CannotEstimate unless effort has `fewest` values, and varies by 5% or more."""
    if len(effort) < fewest:
        raise CannotEstimate(
            say(
                "It needs at least {fewest} years with both catch and effort, and has {count}.",
                fewest=fewest,
                count=len(effort),
            )
        )
    if effort.max() < 1.05 * effort.min():
        raise CannotEstimate(
            say("There is no contrast in effort: it varies by under 5%, so its effect cannot be seen.")
        )


def cpue_index(years: np.ndarray, cpue: np.ndarray) -> Index:
    """Return a regression's catch over effort as an index, which has no CV and no timing."""
    return Index(CPUE, years, cpue, np.full(len(years), np.nan), unit=Unit.TONNES_PER_EFFORT)


def _response(cpue: np.ndarray, shape: float) -> np.ndarray:
    return cpue if shape == SCHAEFER else np.log(cpue)


def _predicted_cpue(line: Regression, terms: dict[str, np.ndarray], position: int, shape: float) -> float:
    value = line.predict({name: values[position] for name, values in terms.items()})
    return value if shape == SCHAEFER else float(np.exp(min(value, _LARGEST_LOG)))


def _line_fit(
    model: str,
    line: Regression,
    shape: float,
    points: dict[str, np.ndarray],
    rng: np.random.Generator,
    intercept_weights: np.ndarray | None = None,
    regions: float = 1,
) -> Fit:
    """Make a line's fit, with its tables and checks, or with the reason why it has no MSY.

    `points` are the columns of its table `line`. `intercept_weights` add any trend into the intercept.
    """
    draws, effort = line.draws(DRAWS, rng), points["effort"]
    a, b = draws[:, 0] if intercept_weights is None else draws @ intercept_weights, draws[:, 1]
    share = line.chance_above_zero(1)
    fit = Fit(model, statistics={"a": a[0], "b": b[0], **line.statistics(), "share_not_falling": share})
    fitted = line.response - line.residuals
    fitted = fitted if shape == SCHAEFER else np.exp(np.minimum(fitted, _LARGEST_LOG))
    fit.tables = {
        "coefficients": line.coefficient_table(),
        "anova": line.anova_table(),
        "line": rows_of(**points, fitted=fitted),
    }
    if b[0] * effort.mean() > -1e-9 * np.abs(line.response).max():
        fit.reason = say(
            "CPUE does not fall as effort rises (the slope, {slope:.3g}, is not negative), so there is no"
            " MSY.",
            slope=b[0],
        )
    elif shape == SCHAEFER and a[0] <= 0:
        fit.reason = say(
            "The line gives no positive CPUE in that year, even with no fishing, so there is no MSY."
        )
    elif shape == FOX and abs(a[0]) > _LARGEST_LOG:
        fit.reason = say(
            "The line's CPUE with no fishing is too far from any that was seen to be computed, so there is no"
            " MSY. Look for a slip in one year's catch or effort."
        )
    else:
        fit.curve = line_curve(a, b, shape, regions, float(effort.mean()))
        reach = fit.curve.e_msy[0] / regions / effort.max()
        fit.checks = [
            Check(
                "slope",
                share < 0.025,
                say("{share:.1%} of draws have a slope that is not negative, and so no MSY", share=share),
            ),
            Check(
                "range",
                reach <= 1.5,
                say("the effort at MSY is {times:.2f} times the largest effort seen", times=reach),
            ),
        ]
        fit.remarks.append(remarks.EQUILIBRIUM())
        if regions == 1:
            fit.tables["fitted"] = fitted_table(cpue_index(points["year"], points["cpue"]), fitted)
    return fit


def fit_equilibrium(model: str, shape: float, data: StockData, rng: np.random.Generator) -> Fit:
    """Fit the line by ordinary least squares. Its draws are multivariate t."""
    years, cpue, effort = data.cpue()
    require_contrast(effort)
    response = _response(cpue, shape)
    line = regress(response, {"effort": effort})
    fit = _line_fit(model, line, shape, {"year": years, "effort": effort, "cpue": cpue}, rng)

    def predict(i: int) -> float:
        require_contrast(effort[:i])
        return _predicted_cpue(regress(response[:i], {"effort": effort[:i]}), {"effort": effort}, i, shape)

    add_hindcast(fit, cpue_index(years, cpue), predict)
    return fit


def fit_fmols(
    model: str, shape: float, data: StockData, settings: RegressionSettings, rng: np.random.Generator
) -> Fit:
    """Fit the line by fully modified least squares, with any trend and dummies (Yousuf and Bose).

    With a trend, MSY is read at `trend_year` or the last year; the paper reads it before its data begin.
    `_series/cointegration.py` has the method and its draws.
    """
    # arch takes seconds to import, and the other regressions do without it.
    from catchbook._series.cointegration import calibrated_fmols, deterministic_terms, fmols, unbroken_cpue

    years, cpue, effort = unbroken_cpue(data)
    require_contrast(effort)
    line = calibrated_fmols(years, _response(cpue, shape), effort, settings)
    year = settings.trend_year or int(years[-1])
    time = year - years[0] + 1
    weights = np.array(
        [{"constant": 1, "trend": time, "quadratic_trend": time**2}.get(t, 0) for t in line.terms]
    )
    fit = _line_fit(model, line, shape, {"year": years, "effort": effort, "cpue": cpue}, rng, weights)
    del fit.tables["anova"]

    def predict(i: int) -> float:
        require_contrast(effort[:i])
        if years[i] in settings.dummy_years:
            raise CannotEstimate("A year with a dummy is one that the line does not claim to predict.")
        earlier = settings.model_copy(
            update={"dummy_years": [y for y in settings.dummy_years if y < years[i]]}
        )
        peel = fmols(years[:i], _response(cpue[:i], shape), effort[:i], earlier)
        return _predicted_cpue(peel, {"effort": effort} | deterministic_terms(years, earlier), i, shape)

    add_hindcast(fit, cpue_index(years, cpue), predict)
    if settings.trend != "none":
        fit.remarks.append(remarks.TREND_YEAR(year=int(year)))
    if len(years) < len(data.cpue()[0]):
        fit.remarks.append(remarks.LONGEST_RUN(first=int(years[0]), last=int(years[-1])))
    return fit


def _panel_rows(data: StockData) -> Table:
    """Return the regions' rows with catch and effort, without the years that have only a national row."""
    rows = [row for row in data.regions if row["catch"] and row["effort"]]
    split = {row["year"] for row in rows if row["region"]}
    return [row for row in rows if row["year"] in split]


def _coverage(rows: Table, data: StockData) -> tuple[int, float]:
    """Return the number of regions, and their share of the national catch, in the years with most regions."""
    counts = Counter(row["year"] for row in rows)
    region_count = max(counts.values())
    fullest = [year for year, count in counts.items() if count == region_count]
    covered = sum(row["catch"] for row in rows if row["year"] in fullest)
    return region_count, float(covered / data.catch[np.isin(data.years, fullest)].sum())


def fit_panel(model: str, data: StockData, rng: np.random.Generator) -> Fit:
    """Fit one Schaefer line to all regions (Johns). MSY and effort are a region's times their number.

    Catch that has no effort by region counts as further regions, or it would drop out of the national MSY.
    """
    rows = _panel_rows(data)
    with_effort = len({row["region"] for row in rows})
    if with_effort < 2:
        raise CannotEstimate(say("It needs catch and effort for two regions or more."))
    most, share = _coverage(rows, data)
    # The rounding keeps the last digits of two sums from passing for missing catch.
    regions = max(with_effort, round(most / share, 9))
    effort = column(rows, "effort")
    require_contrast(effort)
    cpue = column(rows, "catch") / effort
    points = {"region": np.array([row["region"] for row in rows]), "year": column(rows, "year").astype(int)}
    line = regress(cpue, {"effort": effort})
    fit = _line_fit(model, line, SCHAEFER, points | {"effort": effort, "cpue": cpue}, rng, None, regions)
    fit.statistics |= {"regions": regions, "regions_with_effort": with_effort}
    fit.remarks.append(remarks.REGIONS_ALIKE(seen=with_effort))
    if regions > with_effort:
        fit.remarks.append(remarks.REGIONS_WITHOUT_EFFORT(share=1 - share, regions=regions, seen=with_effort))
    return fit
