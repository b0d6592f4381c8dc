"""Bring a table's indices to the natural scale, their CVs to fractions, and give them their times."""

import math

from catchbook._books import remarks, series_remarks
from catchbook._books.data_model import COMPANIONS, Line, Logarithm
from catchbook._books.extract.series import Series, without_measure
from catchbook._books.findings import Findings
from catchbook._books.formats.sheet import text_of
from catchbook._books.language.numbers import UnclearNumber
from catchbook._books.language.periods import with_months_first, year_and_period

# With a yearly catch beside them, these dates only name the year.
_YEAR_LABELS = ({"01-01"}, {"12-31"})
_LARGEST_POWER = 200


def convert_cv(cv: Series, findings: Findings) -> None:
    """Convert a CV to a fraction, where its header or its cells say per cent."""
    percent_signs = [text_of(cell).endswith("%") for cell in cv.cells()]
    header_says_percent = cv.is_in_per_cent
    if header_says_percent and not any(percent_signs) and 0 < max(filter(None, cv.values), default=0) <= 1:
        # A spreadsheet stores 0.15 where it shows 15%.
        findings.remark_on(cv, remarks.CV_AS_FRACTION(cv.sheet.title, header=cv.label))
    elif header_says_percent or any(percent_signs):
        cv.factor = 0.01
        cv.values = [
            float(f"{value / 100:.14g}") if value and (header_says_percent or sign) else value
            for value, sign in zip(cv.values, percent_signs, strict=True)
        ]


def out_of_logs(
    line: Line, logarithm: Logarithm, values: list[float | None], findings: Findings
) -> list[float | None]:
    """Return an index or its limits on the natural scale, or its standard error on that of the natural log.

    For a figure x = log_base(index + added): index = base^x - added, and se_ln = se ln(base).
    """
    scale = math.log(logarithm.base)
    if line.key.measure == "se":
        return [value and value * scale for value in values]
    if line.key.measure == "index":
        base = "e" if logarithm.base == math.e else f"{logarithm.base:g}"
        header = line.label or line.unit_words
        findings.remark_on(line, series_remarks.OUT_OF_LOGS(line.sheet.title, header=header, base=base))
    # A figure that would overflow is refused later, as too large.
    powers = (None if value is None else math.exp(min(value * scale, _LARGEST_POWER)) for value in values)
    return [None if power is None else float(f"{max(power - logarithm.added, 0):.12g}") for power in powers]


def remark_on_units(table: list[Series], findings: Findings) -> None:
    """Note each index that is converted to tonnes, and doubt a biomass that lacks the catch's unit."""
    is_converted = any(series.key.measure == "catch" and series.factor != 1 for series in table)
    for index in (series for series in table if series.key.measure == "index"):
        header = index.key.series or index.label
        if index.factor != 1:
            findings.remark_on(
                index, remarks.INDEX_CONVERTED(index.sheet.title, header=header, factor=index.factor)
            )
        elif is_converted and index.is_biomass and not index.has_unit:
            findings.remark_on(index, remarks.INDEX_WITHOUT_UNIT(index.sheet.title, header=header))


def _read_times(timing: Series, findings: Findings) -> tuple[list[int], list[str]]:
    years, periods = [], []
    for position, row_year in enumerate(timing.years):
        try:
            year, period = year_and_period(timing.cell(position))
        except UnclearNumber:
            year, period = None, ""
            sentence = (
                f"{text_of(timing.cell(position))!r} is not a time. Give a month, a date, a share of the year"
                " such as 0.75, or a decimal year such as 2015.75."
            )
            findings.add_at_cell(timing, position, "not a time", sentence, [{"ignore": [timing.label]}])
        years.append(year or row_year)
        periods.append(period)
    return years, with_months_first(periods)


def with_times(table: list[Series], findings: Findings) -> list[Series]:
    """Return the table without its columns of times, which now date their index and its uncertainty."""
    index_series = [series for series in table if series.key.measure in ("index", *COMPANIONS)]
    if index_series and any(series.key.measure == "catch" for series in table):
        for series in (series for series in index_series if set(series.periods or ()) in _YEAR_LABELS):
            series.periods = None
    for timing in (series for series in index_series if series.key.measure == "timing"):
        row_years, (years, periods) = timing.years, _read_times(timing, findings)
        for series in index_series:
            if without_measure(series.key) == without_measure(timing.key) and series.years == row_years:
                series.years, series.periods = years, periods if any(periods) else None
    return [series for series in table if series.key.measure != "timing"]
