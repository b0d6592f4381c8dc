"""An index's uncertainty as a CV, whether the book gives that, a standard error or confidence limits."""

import math
import re
from collections import defaultdict
from dataclasses import replace
from statistics import NormalDist, median

from catchbook._books import remarks
from catchbook._books.description import SPREADS, Key
from catchbook._books.extract.series import Series
from catchbook._books.findings import Findings
from catchbook._books.language.matching import plain
from catchbook._remarks import spans

# No survey is so poor, and a column in per cent nearly always passes it.
_LARGEST_CV = 3.0
# Nor is any so precise in most years.
_LEAST_USUAL_CV = 0.005
_USUAL_LOG_SE = (0.01, 1.5)

_ByTime = dict[tuple[int, str], float]


def _figures(series: Series) -> _ByTime:
    return {
        time: value for time, value in zip(series.times(), series.values, strict=True) if value is not None
    }


def _in_unit_of(index: Series, spread: Series) -> _ByTime:
    """A spread that names no unit is in that of its index."""
    factor = index.factor if spread.factor == 1 and not spread.has_unit else 1
    return {time: value * factor for time, value in _figures(spread).items()}


def _cv_of_log(sd: float) -> float:
    return math.sqrt(math.expm1(min(sd, 10) ** 2))


def _from_errors(index: Series, spread: Series, findings: Findings) -> _ByTime:
    values, errors = _figures(index), _in_unit_of(index, spread)
    cvs = {time: error / values[time] for time, error in errors.items() if values.get(time)}
    is_of_log = bool(spread.logarithm or re.search(r"\b(log|ln|logse|selog)\b", plain(spread.label)))
    if not is_of_log and any(cvs.values()):
        usual, as_written = median(filter(None, cvs.values())), median(filter(None, spread.values))
        if not _LEAST_USUAL_CV < usual < _LARGEST_CV and _USUAL_LOG_SE[0] < as_written < _USUAL_LOG_SE[1]:
            is_of_log = True
            findings.about(spread, remarks.SPREAD_OF_LOG(spread.sheet.title, header=spread.label))
    return {time: _cv_of_log(error) for time, error in _figures(spread).items()} if is_of_log else cvs


def _from_limits(index: Series, lower: Series, upper: Series, findings: Findings) -> _ByTime:
    numbers = set(re.findall(r"\d+(?:[.,]\d+)?", f"{lower.label} {upper.label}"))
    level = 90 if numbers >= {"5", "95"} else int(min(numbers & {"80", "90", "99"}, default=95))
    width = 2 * NormalDist().inv_cdf(0.5 + level / 200)
    values, lows, highs = _figures(index), _in_unit_of(index, lower), _in_unit_of(index, upper)
    cvs = {}
    for position, time in enumerate(lower.times()):
        if not (values.get(time) and time in lows and time in highs):
            continue
        value, low, high = values[time], lows[time], highs[time]
        if not low * (1 - 1e-9) <= value <= high * (1 + 1e-9):
            sentence = (
                f"the limits of the {index.key} in {time[0]} do not hold it between them. Correct them, or"
                f" leave out {lower.label!r} and {upper.label!r} with the book's `ignore`."
            )
            findings.at(lower, position, "limits", sentence)
        elif low > 0 and abs(math.sqrt(low * high) - value) < abs((low + high) / 2 - value):
            cvs[time] = _cv_of_log(math.log(high / low) / width)
        else:
            # A lower limit of zero was cut off there, so only the upper one tells the width.
            cvs[time] = (high - low if low else 2 * (high - value)) / width / value
    return cvs


def _as_cv(spread: Series, cvs: _ByTime, meaning: str, findings: Findings) -> Series:
    findings.about(spread, remarks.SPREAD_READ(spread.sheet.title, header=spread.label, meaning=meaning))
    values = [float(f"{cvs[time]:.6g}") if time in cvs else None for time in spread.times()]
    return replace(
        spread, key=spread.key._replace(measure="cv"), values=values, factor=1.0, worked_from=meaning
    )


def _refuse_impossible(cv: Series, findings: Findings) -> None:
    given = {position: value for position, value in enumerate(cv.values) if value}
    if not given:
        return
    largest = max(given, key=given.__getitem__)
    cure = (
        "Check its unit against the index's"
        if cv.worked_from
        else "If it is in per cent, put (%) in its header"
    )
    if given[largest] > _LARGEST_CV:
        at = largest
    elif cv.worked_from and median(given.values()) < _LEAST_USUAL_CV / 5:
        at = min(given, key=given.__getitem__)
    else:
        return
    sentence = (
        f"{cv.label!r} gives a CV of {given[at]:.3g} ({given[at]:.2%}) in {cv.years[at]}, which cannot be"
        f" right. {cure}; or correct it; or leave the column out with the book's `ignore`."
    )
    findings.at(cv, at, "impossible CV", sentence)


def with_spreads_as_cvs(own: list[Series], indices: list[Series], findings: Findings) -> list[Series]:
    """One book's series, with standard errors and limits made CVs. `indices` are those of all books."""
    if not any(series.key.measure in SPREADS for series in own):
        return own
    by_table: dict[tuple[int, Key], dict[str, Series]] = defaultdict(dict)
    kept = []
    for series in own:
        given = by_table[series.table, series.key._replace(measure="index")]
        if series.key.measure in SPREADS and series.key.measure not in given:
            given[series.key.measure] = series
        elif series.key.measure in SPREADS:
            # A row for each month, where the years run across.
            by_table[-len(by_table), series.key._replace(measure="index")] = {series.key.measure: series}
        else:
            kept.append(series)
    for (table, key), given in ((place, given) for place, given in by_table.items() if given):
        first = next(iter(given.values()))
        same = [index for index in indices if index.key == key]
        index = next((i for i in same if (i.sheet, i.table) == (first.sheet, table)), next(iter(same), None))
        if "cv" in given:
            cv = given["cv"]
        elif index is None:
            findings.about(first, remarks.SPREAD_WITHOUT_INDEX(first.sheet.title, header=first.label))
            continue
        elif "se" in given:
            cv = _as_cv(given["se"], _from_errors(index, given["se"], findings), "a standard error", findings)
        elif len(given) == 2:
            cvs = _from_limits(index, given["lower"], given["upper"], findings)
            cv = _as_cv(given["lower"], cvs, "one of two confidence limits", findings)
        else:
            findings.about(first, remarks.ONE_LIMIT(first.sheet.title, header=first.label))
            continue
        _refuse_impossible(cv, findings)
        if nil := [year for year, value in zip(cv.years, cv.values, strict=True) if value == 0]:
            findings.about(cv, remarks.NIL_CV(cv.sheet.title, header=cv.label, years=spans(nil)))
            cv.values = [value or None for value in cv.values]
        kept.append(cv)
    return kept
