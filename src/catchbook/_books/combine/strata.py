"""The strata of a survey make one index: their sum, or their mean weighted by area."""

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
from catchbook._books.description import Key, Stratum
from catchbook._books.extract.series import Series, first_and_last
from catchbook._remarks import Remark, first_few, year_ranges

_NEAREST = 5
# A stratum whose trend is this far from the others' can move their mean by a tenth.
_MATTERS = 1.2
_LARGE = 0.15

_Figures = dict[Key, dict[int, float]]


class _Estimate(NamedTuple):
    value: float
    sd: float


def join_strata(stock: Stock) -> None:
    surveys: dict[tuple[str, str, bool], dict[Key, Stratum]] = defaultdict(dict)
    for key, track in stock.of("index").items():
        for source, stratum in [(source, source.stratum) for source in track.sources if source.stratum][-1:]:
            surveys[f"{stratum.survey} {source.basis}".strip(), key.gear, stratum.adds_up][key] = stratum
    for (name, gear, adds_up), strata in surveys.items():
        if len(strata) > 1:
            _join(stock, Key("index", stock.name, gear, series=name), strata, adds_up)


def _join(stock: Stock, whole: Key, strata: dict[Key, Stratum], adds_up: bool) -> None:
    source = stock.tracks[next(iter(strata))].sources[-1]
    where, names = source.sheet.title, first_few([key.region or key.series for key in strata], 6)
    header = source.label or "index"
    area = sum(own.area or math.nan for own in strata.values())
    weights = {key: 1.0 if adds_up else (own.area or math.nan) / area for key, own in strata.items()}
    figures = {key: stock.tracks[key].known() for key in strata}
    total = stock.tracks.get(whole._replace(series="total"))
    if total and total.sources[-1].sheet is source.sheet:
        # The book's own figure for the whole holds them.
        _take_out(stock, list(strata))
        return
    if not adds_up and math.isnan(area):
        if _trends_differ(figures):
            stock.remarks.append(series_remarks.STRATA_WITHOUT_AREAS(where, at=header, names=names))
        return
    figures = {key: {y: v * weights[key] for y, v in own.items()} for key, own in figures.items() if own}
    years, estimate = sorted(set().union(*figures.values())), _estimator(figures)
    filled = {year: [estimate(key, year) for key in figures if year not in figures[key]] for year in years}
    if any(None in own for own in filled.values()) and not any(not own for own in filled.values()):
        # Strata that are never surveyed together are separate surveys.
        return
    of_strata = {
        key: stock.tracks.get(key._replace(measure="cv"), AnnualSeries({}, [])).values for key in figures
    }
    values: dict[int, float | None] = {}
    cvs: dict[int, float | None] = {}
    for year, estimates in filled.items():
        seen = {key: own[year] for key, own in figures.items() if year in own}
        known = [own for own in estimates if own]
        if len(known) == len(estimates) and sum(own.value for own in known) <= sum(seen.values()):
            values[year] = rounded(sum(seen.values()) + sum(own.value for own in known), 10)
            cvs[year] = _cv(seen, {key: own.get(year) for key, own in of_strata.items()}, known)
    stock.remarks += _doubt_zeros(figures, where)
    indices, spreads = _take_out(stock, list(strata))
    if whole in stock.tracks:
        whole = whole._replace(series=f"{whole.series} {header}".strip())
    stock.tracks[whole] = AnnualSeries(values, indices)
    stock.tracks |= {whole._replace(measure="cv"): AnnualSeries(cvs, spreads)} if spreads else {}
    how = "sum" if adds_up else "mean, weighted by area"
    stock.remarks.append(series_remarks.STRATA_JOINED(where, count=len(strata), names=names, how=how))
    if short := [year for year in values if filled[year]]:
        stock.remarks.append(series_remarks.STRATA_FILLED(where, years=year_ranges(short)))
    if lost := filled.keys() - values.keys():
        stock.remarks.append(series_remarks.STRATA_TOO_FEW(where, years=year_ranges(lost)))


def _doubt_zeros(figures: _Figures, where: str) -> Iterator[Remark]:
    """A large stratum that is seldom empty, in a year in which the others have fish."""
    found = {key: {year: value for year, value in own.items() if value} for key, own in figures.items()}
    estimate, totals = _estimator(found), summed(figure for own in found.values() for figure in own.items())
    for key, own in figures.items():
        empty = sorted(own.keys() - found[key].keys())
        for year in empty if 3 * len(empty) < len(own) else ():
            if (guess := estimate(key, year)) and (
                share := guess.value / (guess.value + totals[year])
            ) > _LARGE:
                name = key.region or key.series
                yield series_remarks.STRATUM_AT_ZERO(where, name=name, year=year, share=share)


def _take_out(stock: Stock, keys: list[Key]) -> tuple[list[Series], list[Series]]:
    """The cells that stand of these indices, and those of their CVs."""
    found: tuple[list[Series], list[Series]] = [], []
    for sources, measure in zip(found, ("index", "cv"), strict=True):
        for track in filter(None, (stock.tracks.pop(key._replace(measure=measure), None) for key in keys)):
            cells = grouped(cells_in_force(track), lambda cell: cell.series)
            sources += [series.only([cell.position for cell in own]) for series, own in cells.items()]
    return found


def _estimator(figures: _Figures) -> Callable[[Key, int], _Estimate | None]:
    """It scales a stratum's figures of the nearest years by the change in the strata that both have."""

    @cache
    def change(then: int, now: int) -> float | None:
        shared = [figure for figure in figures.values() if then in figure and now in figure]
        before = sum(own[then] for own in shared)
        return sum(own[now] for own in shared) / before if before else None

    def estimate(stratum: Key, year: int) -> _Estimate | None:
        own = figures[stratum]
        carried = (own[y] * times for y in nearest_first(own, year) if (times := change(y, year)) is not None)
        nearest = list(islice(carried, _NEAREST))
        return _Estimate(sum(nearest) / len(nearest), pstdev(nearest)) if nearest else None

    return estimate


def _cv(seen: dict[Key, float], cvs: dict[Key, float | None], estimates: list[_Estimate]) -> float | None:
    """Strata are sampled apart, so their variances add. An estimated one adds that of its share."""
    surveyed = sum(seen.values())
    if not surveyed or not all(cvs[key] for key, value in seen.items() if value):
        return None
    of_survey = math.hypot(*((cvs[key] or 0) * value for key, value in seen.items())) / surveyed
    of_shares = math.hypot(*(own.sd for own in estimates)) / (surveyed + sum(own.value for own in estimates))
    return rounded(math.hypot(of_survey, of_shares), 6)


def _trends_differ(figures: _Figures) -> bool:
    years = set.intersection(*map(set, figures.values())) or set().union(*figures.values())
    shared = ({year: figure[year] for year in years & figure.keys()} for figure in figures.values())
    ends = [first_and_last(own) for own in shared if own]
    if not all(first and last for first, last in ends):
        return True
    trends = [last / first for first, last in ends] or [1.0]
    usual = geometric_mean(trends)
    return max(max(trends) / usual, usual / min(trends)) > _MATTERS
