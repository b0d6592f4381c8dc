"""Turn an index's standard error or confidence limits into a coefficient of variation (CV)."""

import math
import re
from dataclasses import replace
from itertools import zip_longest
from statistics import NormalDist, median

from catchbook._books import remarks
from catchbook._books.combine.lines import grouped, remark_on_table, select, table_of
from catchbook._books.combine.yearly import rounded
from catchbook._books.data_model import SPREADS
from catchbook._books.extract.series import Series, without_measure
from catchbook._books.findings import Findings
from catchbook._books.language.matching import normalize_text
from catchbook._remarks import year_ranges

# No survey is so poor, and a column in per cent nearly always passes it.
_LARGEST_CV = 3.0
# No survey is so precise in most years.
_LEAST_USUAL_CV = 0.005
# The range in which the standard error of a log usually lies.
_LEAST_LOG_SE, _LARGEST_LOG_SE = 0.01, 1.5

_ByTime = dict[tuple[int, str], float]


def _figures(series: Series) -> _ByTime:
    return {(year, period): value for _, year, period, value in series.entries()}


def _in_unit_of(index: Series, uncertainty: Series) -> _ByTime:
    """Return a standard error or a limit in its index's unit. One that names no unit has the index's."""
    factor = index.factor if uncertainty.factor == 1 and not uncertainty.has_unit else 1
    return {time: value * factor for time, value in _figures(uncertainty).items()}


def _cv_of_log(sd: float) -> float:
    """Return the CV of a log-normal variable from the sd of its log: sqrt(exp(sd²) - 1)."""
    return math.sqrt(math.expm1(min(sd, 10) ** 2))


def _from_errors(index: Series, uncertainty: Series, findings: Findings) -> _ByTime:
    """Return CVs from standard errors: se / index, or that of a log-normal if they are of the log.

    They are of the log if the header says so, or if they cannot be in the index's unit.
    """
    values, errors = _figures(index), _in_unit_of(index, uncertainty)
    cvs = {time: error / values[time] for time, error in errors.items() if values.get(time)}
    is_of_log = bool(
        uncertainty.logarithm or re.search(r"\b(log|ln|logse|selog)\b", normalize_text(uncertainty.label))
    )
    if not is_of_log and any(cvs.values()):
        usual, as_written = median(filter(None, cvs.values())), median(filter(None, uncertainty.values))
        if not _LEAST_USUAL_CV < usual < _LARGEST_CV and _LEAST_LOG_SE < as_written < _LARGEST_LOG_SE:
            is_of_log = True
            remark_on_table(findings, uncertainty, remarks.SPREAD_OF_LOG, header=uncertainty.label)
    return {time: _cv_of_log(error) for time, error in _figures(uncertainty).items()} if is_of_log else cvs


def _from_limits(index: Series, lower: Series, upper: Series, findings: Findings) -> _ByTime:
    """Return CVs from confidence limits, which are 95% unless their headers say 80, 90 or 99.

        sd of the log = ln(upper / lower) / 2z   if the index is nearer the limits' geometric mean
        CV = (upper - lower) / 2z / index        if it is nearer their arithmetic mean

    z is the normal quantile of the level.
    """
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
            findings.add_at_cell(lower, position, "limits", sentence)
        elif low > 0 and abs(math.sqrt(low * high) - value) < abs((low + high) / 2 - value):
            cvs[time] = _cv_of_log(math.log(high / low) / width)
        else:
            # A lower limit of zero was cut off there, so only the upper one tells the width.
            cvs[time] = (high - low if low else 2 * (high - value)) / width / value
    return cvs


def _as_cv(uncertainty: Series, cvs: _ByTime, meaning: str, findings: Findings) -> Series:
    remark_on_table(findings, uncertainty, remarks.SPREAD_READ, header=uncertainty.label, meaning=meaning)
    values = [rounded(cvs[time], 6) if time in cvs else None for time in uncertainty.times()]
    key = uncertainty.key._replace(measure="cv")
    return replace(uncertainty, key=key, values=values, factor=1.0, worked_from=meaning)


def _refuse_impossible(cv: Series, findings: Findings) -> None:
    """Add a problem for a CV that is too large, or for worked-out CVs that are mostly too small."""
    cvs = {position: value for position, value in enumerate(cv.values) if value}
    if not cvs:
        return
    largest = max(cvs, key=cvs.__getitem__)
    cure = "If it is in per cent, put (%) in its header"
    cure = "Check its unit against the index's" if cv.worked_from else cure
    if cvs[largest] > _LARGEST_CV:
        at = largest
    elif cv.worked_from and median(cvs.values()) < _LEAST_USUAL_CV / 5:
        at = min(cvs, key=cvs.__getitem__)
    else:
        return
    sentence = (
        f"{cv.label!r} gives a CV of {cvs[at]:.3g} ({cvs[at]:.2%}) in {cv.years[at]}, which cannot be"
        f" right. {cure}; or correct it; or leave the column out with the book's `ignore`."
    )
    findings.add_at_cell(cv, at, "impossible CV", sentence)


def with_uncertainty_as_cvs(lines: list[Series], findings: Findings) -> list[Series]:
    """Return the series with each index's uncertainty as a CV.

    An uncertainty goes with its index in the same table, or else in any. A CV of 0 is read as not known.
    """
    indices = grouped(select(lines, "index"), lambda series: without_measure(series.key))
    kept = [series for series in lines if series.key.measure not in SPREADS]
    by_index = grouped(
        select(lines, *SPREADS), lambda series: (table_of(series), without_measure(series.key))
    )
    for (table, key), uncertainties in by_index.items():
        same = indices.get(key, [])
        index = next(
            (candidate for candidate in same if table_of(candidate) == table), next(iter(same), None)
        )
        # Where the years run across, each month has a row.
        for forms in zip_longest(*grouped(uncertainties, lambda series: series.key.measure).values()):
            if cv := _cv_of({series.key.measure: series for series in forms if series}, index, findings):
                _refuse_impossible(cv, findings)
                if nil := [year for _, year, _, value in cv.entries() if not value]:
                    remark_on_table(findings, cv, remarks.NIL_CV, header=cv.label, years=year_ranges(nil))
                    cv.values = [value or None for value in cv.values]
                kept.append(cv)
    return kept


def _cv_of(by_measure: dict[str, Series], index: Series | None, findings: Findings) -> Series | None:
    """Return the CV as given, else from a standard error, else from both limits; or None, with a note."""
    if "cv" in by_measure:
        return by_measure["cv"]
    if index and "se" in by_measure:
        return _as_cv(
            by_measure["se"], _from_errors(index, by_measure["se"], findings), "a standard error", findings
        )
    if index and len(by_measure) == 2:
        cvs = _from_limits(index, by_measure["lower"], by_measure["upper"], findings)
        return _as_cv(by_measure["lower"], cvs, "one of two confidence limits", findings)
    first = next(iter(by_measure.values()))
    remark_on_table(
        findings, first, remarks.ONE_LIMIT if index else remarks.SPREAD_WITHOUT_INDEX, header=first.label
    )
    return None
