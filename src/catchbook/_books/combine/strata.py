"""Join the strata of a survey into one index: their sum, or their mean weighted by area."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import cache
from itertools import islice
from statistics import geometric_mean, pstdev
from typing import NamedTuple

from catchbook._books import series_remarks
from catchbook._books.combine.book import AnnualSeries
from catchbook._books.combine.lines import grouped
from catchbook._books.combine.records import cells_in_force
from catchbook._books.combine.stocks import Stock
from catchbook._books.combine.yearly import nearest_first, rounded, summed
from catchbook._books.data_model import Key, Stratum
from catchbook._books.extract.series import Series, first_and_last
from catchbook._remarks import Remark, first_few, year_ranges

# The years from which a stratum that was not surveyed is estimated.
_NEAREST_YEARS = 5
# A stratum whose trend is this far from the others' can move their mean by a tenth.
_TREND_RATIO = 1.2
# A zero is a doubt in a stratum that should hold over this share of the stock.
_LARGE_SHARE = 0.15

_Figures = dict[Key, dict[int, float]]


class _Estimate(NamedTuple):
    """A figure for a stratum that was not surveyed, and its standard deviation."""

    value: float
    sd: float


def join_strata(stock: Stock) -> None:
    """Replace the strata of each of a stock's surveys by one index."""
    surveys: dict[tuple[str, str, bool], dict[Key, Stratum]] = defaultdict(dict)
    for key, annual in stock.of("index").items():
        for source, stratum in [(source, source.stratum) for source in annual.sources if source.stratum][-1:]:
            surveys[f"{stratum.survey} {source.basis}".strip(), key.gear, stratum.adds_up][key] = stratum
    for (name, gear, adds_up), strata in surveys.items():
        if len(strata) > 1:
            _join(stock, Key("index", stock.name, gear, series=name), strata, adds_up)


def _join(stock: Stock, whole: Key, strata: dict[Key, Stratum], adds_up: bool) -> None:
    """Replace one survey's strata by their stratified estimate.

        biomass: index = sum of the strata
        density: index = sum of (area × density) / sum of areas

    Densities without areas stay separate indices. A stratum that was not surveyed is estimated, but a year in
    which such strata hold over half of the stock has no index.
    """
    source = stock.annual_series[next(iter(strata))].sources[-1]
    where, names = source.sheet.title, first_few([key.region or key.series for key in strata], 6)
    header = source.label or "index"
    area = sum(stratum.area or math.nan for stratum in strata.values())
    weights = {key: 1.0 if adds_up else (stratum.area or math.nan) / area for key, stratum in strata.items()}
    figures = {key: stock.annual_series[key].known() for key in strata}
    total = stock.annual_series.get(whole._replace(series="total"))
    if total and total.sources[-1].sheet is source.sheet:
        # The book gives the whole survey's figure itself.
        _take_out(stock, list(strata))
        return
    if not adds_up and math.isnan(area):
        if _trends_differ(figures):
            stock.remarks.append(series_remarks.STRATA_WITHOUT_AREAS(where, at=header, names=names))
        return
    figures = {
        key: {year: value * weights[key] for year, value in by_year.items()}
        for key, by_year in figures.items()
        if by_year
    }
    years, estimate = sorted(set().union(*figures.values())), _estimator(figures)
    filled = {year: [estimate(key, year) for key in figures if year not in figures[key]] for year in years}
    if all(filled.values()) and any(None in estimates for estimates in filled.values()):
        # Strata that are never surveyed together are separate surveys.
        return
    stratum_cvs = {
        key: stock.annual_series.get(key._replace(measure="cv"), AnnualSeries({}, [])).values
        for key in figures
    }
    values: dict[int, float | None] = {}
    cvs: dict[int, float | None] = {}
    for year, estimates in filled.items():
        surveyed = {key: by_year[year] for key, by_year in figures.items() if year in by_year}
        known = [guess for guess in estimates if guess]
        if len(known) == len(estimates) and sum(guess.value for guess in known) <= sum(surveyed.values()):
            values[year] = rounded(sum(surveyed.values()) + sum(guess.value for guess in known), 10)
            cvs[year] = _cv(surveyed, {key: by_year.get(year) for key, by_year in stratum_cvs.items()}, known)
    stock.remarks += _doubt_zeros(figures, where)
    indices, cv_sources = _take_out(stock, list(strata))
    if whole in stock.annual_series:
        whole = whole._replace(series=f"{whole.series} {header}".strip())
    stock.annual_series[whole] = AnnualSeries(values, indices)
    stock.annual_series |= {whole._replace(measure="cv"): AnnualSeries(cvs, cv_sources)} if cv_sources else {}
    how = "sum" if adds_up else "mean, weighted by area"
    stock.remarks.append(series_remarks.STRATA_JOINED(where, count=len(strata), names=names, how=how))
    if filled_years := [year for year in values if filled[year]]:
        stock.remarks.append(series_remarks.STRATA_FILLED(where, years=year_ranges(filled_years)))
    if lost_years := filled.keys() - values.keys():
        stock.remarks.append(series_remarks.STRATA_TOO_FEW(where, years=year_ranges(lost_years)))


def _doubt_zeros(figures: _Figures, where: str) -> Iterator[Remark]:
    """Yield a doubt for each zero in a large stratum that is seldom empty. It may mean "not surveyed"."""
    above_zero = {
        key: {year: value for year, value in by_year.items() if value} for key, by_year in figures.items()
    }
    estimate = _estimator(above_zero)
    totals = summed(figure for by_year in above_zero.values() for figure in by_year.items())
    for key, by_year in figures.items():
        empty = sorted(by_year.keys() - above_zero[key].keys())
        for year in empty if 3 * len(empty) < len(by_year) else ():
            guess = estimate(key, year)
            if guess and (share := guess.value / (guess.value + totals[year])) > _LARGE_SHARE:
                name = key.region or key.series
                yield series_remarks.STRATUM_AT_ZERO(where, name=name, year=year, share=share)


def _take_out(stock: Stock, keys: list[Key]) -> tuple[list[Series], list[Series]]:
    """Remove these indices from the stock, and return their cells in force and those of their CVs."""
    taken: tuple[list[Series], list[Series]] = [], []
    for sources, measure in zip(taken, ("index", "cv"), strict=True):
        for annual in filter(
            None, (stock.annual_series.pop(key._replace(measure=measure), None) for key in keys)
        ):
            cells = grouped(cells_in_force(annual), lambda cell: cell.series)
            sources += [
                series.only([cell.position for cell in series_cells])
                for series, series_cells in cells.items()
            ]
    return taken


def _estimator(figures: _Figures) -> Callable[[Key, int], _Estimate | None]:
    """Return a function that estimates a stratum in a year in which it was not surveyed.

    Each of the stratum's five nearest figures is scaled by the change, from that year to this, in the strata
    that both years have. The estimate is their mean, and its sd is theirs.
    """

    @cache
    def change(then: int, now: int) -> float | None:
        shared = [by_year for by_year in figures.values() if then in by_year and now in by_year]
        before = sum(by_year[then] for by_year in shared)
        return sum(by_year[now] for by_year in shared) / before if before else None

    def estimate(stratum: Key, year: int) -> _Estimate | None:
        by_year = figures[stratum]
        carried = (
            by_year[near] * times
            for near in nearest_first(by_year, year)
            if (times := change(near, year)) is not None
        )
        nearest = list(islice(carried, _NEAREST_YEARS))
        return _Estimate(sum(nearest) / len(nearest), pstdev(nearest)) if nearest else None

    return estimate


def _cv(figures: dict[Key, float], cvs: dict[Key, float | None], estimates: list[_Estimate]) -> float | None:
    """Return the CV of the sum of the strata, or None if a stratum with fish has no CV.

    Strata are sampled independently, so their variances add. Estimated strata add theirs:

        CV² = sum of (cv × figure)² / (sum of figures)² + sum of sd² / (sum of figures and estimates)²
    """
    surveyed = sum(figures.values())
    if not surveyed or not all(cvs[key] for key, value in figures.items() if value):
        return None
    sampling_cv = math.hypot(*((cvs[key] or 0) * value for key, value in figures.items())) / surveyed
    filling_cv = math.hypot(*(estimate.sd for estimate in estimates)) / (
        surveyed + sum(estimate.value for estimate in estimates)
    )
    return rounded(math.hypot(sampling_cv, filling_cv), 6)


def _trends_differ(figures: _Figures) -> bool:
    """Return whether any stratum's change from its first years to its last is far from their usual one."""
    years = set.intersection(*map(set, figures.values())) or set().union(*figures.values())
    shared = ({year: figure[year] for year in years & figure.keys()} for figure in figures.values())
    ends = [first_and_last(by_year) for by_year in shared if by_year]
    if not all(first and last for first, last in ends):
        return True
    trends = [last / first for first, last in ends] or [1.0]
    usual = geometric_mean(trends)
    return max(max(trends) / usual, usual / min(trends)) > _TREND_RATIO
