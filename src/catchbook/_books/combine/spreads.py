"""An index's uncertainty as a CV, whether the book gives that, a standard error or confidence limits."""

import math
import re
from dataclasses import replace
from itertools import zip_longest
from statistics import NormalDist, median

from catchbook._books import remarks
from catchbook._books.combine.lines import grouped, of, table_of, tell
from catchbook._books.combine.yearly import rounded
from catchbook._books.description import SPREADS
from catchbook._books.extract.series import Series
from catchbook._books.findings import Findings
from catchbook._books.language.matching import plain
from catchbook._remarks import year_ranges

# No survey is so poor, and a column in per cent nearly always passes it.
_LARGEST_CV = 3.0
# Nor is any so precise in most years.
_LEAST_USUAL_CV = 0.005
_USUAL_LOG_SE = (0.01, 1.5)

_ByTime = dict[tuple[int, str], float]


def _figures(series: Series) -> _ByTime:
    return {(year, period): value for _, year, period, value in series.entries()}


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
            tell(findings, spread, remarks.SPREAD_OF_LOG, header=spread.label)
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
    tell(findings, spread, remarks.SPREAD_READ, header=spread.label, meaning=meaning)
    values = [rounded(cvs[time], 6) if time in cvs else None for time in spread.times()]
    key = spread.key._replace(measure="cv")
    return replace(spread, key=key, values=values, factor=1.0, worked_from=meaning)


def _refuse_impossible(cv: Series, findings: Findings) -> None:
    given = {position: value for position, value in enumerate(cv.values) if value}
    if not given:
        return
    largest = max(given, key=given.__getitem__)
    cure = "If it is in per cent, put (%) in its header"
    cure = "Check its unit against the index's" if cv.worked_from else cure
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


def with_spreads_as_cvs(lines: list[Series], findings: Findings) -> list[Series]:
    """Standard errors and limits are made CVs, by their index in the same table or else in any."""
    indices = grouped(of(lines, "index"), lambda series: series.key[1:])
    kept = [series for series in lines if series.key.measure not in SPREADS]
    for (table, key), spreads in grouped(
        of(lines, *SPREADS), lambda own: (table_of(own), own.key[1:])
    ).items():
        same = indices.get(key, [])
        index = next((own for own in same if table_of(own) == table), next(iter(same), None))
        # Where the years run across, each month has a row.
        for alike in zip_longest(*grouped(spreads, lambda series: series.key.measure).values()):
            if cv := _cv_of({own.key.measure: own for own in alike if own}, index, findings):
                _refuse_impossible(cv, findings)
                if nil := [year for _, year, _, value in cv.entries() if not value]:
                    tell(findings, cv, remarks.NIL_CV, header=cv.label, years=year_ranges(nil))
                    cv.values = [value or None for value in cv.values]
                kept.append(cv)
    return kept


def _cv_of(given: dict[str, Series], index: Series | None, findings: Findings) -> Series | None:
    if "cv" in given:
        return given["cv"]
    if index and "se" in given:
        return _as_cv(given["se"], _from_errors(index, given["se"], findings), "a standard error", findings)
    if index and len(given) == 2:
        cvs = _from_limits(index, given["lower"], given["upper"], findings)
        return _as_cv(given["lower"], cvs, "one of two confidence limits", findings)
    first = next(iter(given.values()))
    tell(findings, first, remarks.ONE_LIMIT if index else remarks.SPREAD_WITHOUT_INDEX, header=first.label)
    return None
