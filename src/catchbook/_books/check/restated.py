"""Figures that a book gives again: in a second unit, by month or as a ratio. They are only checks."""

from collections import defaultdict
from itertools import combinations
from typing import NamedTuple

from catchbook._books import remarks
from catchbook._books.check.sums import agrees
from catchbook._books.data_model import ADDITIVE
from catchbook._books.extract.series import Series
from catchbook._books.findings import Findings, Problem
from catchbook._books.language.periods import lies_within

# Beyond rounding, two units may differ by this share, as offices convert with short factors.
_CONVERSION_ERROR = 0.005
_JANUARY_TO_DECEMBER = "01 to 12"


class _Pair(NamedTuple):
    """One catch in two units: its position in each series, and the tonnes that each gives."""

    in_fine: int
    in_coarse: int
    fine: float
    coarse: float


def _rounding(series: Series, value: float) -> float:
    """Return half of the last digit that the figure shows, in tonnes."""
    decimals = len(f"{value / series.factor:.6f}".rstrip("0").partition(".")[2])
    return series.factor * 0.5 * 10**-decimals


def _by_cell(series: Series) -> dict[object, int]:
    """Return each cell's position by a key that pairs it with another line's: its time, and which repeat."""
    is_down = series.rows[0] != series.rows[-1] or len(series.rows) == 1
    counts: dict[object, int] = defaultdict(int)
    positions: dict[object, int] = {}
    for position, time in enumerate(series.times()):
        counts[time] += is_down
        positions[time, counts[time] if is_down else 1] = position
    return positions


def without_second_units(table: list[Series], findings: Findings) -> list[Series]:
    """Return the table with each catch in one unit only, after comparing it with its second unit.

    Tonnes are kept, unless they are rounded so far that the smaller unit says more.
    """
    if len({series.factor for series in table if series.key.measure == "catch"}) < 2:
        return table
    by_key = defaultdict(list)
    for series in (series for series in table if series.key.measure == "catch" and series.has_unit):
        by_key[series.key, series.part, series.total_over].append(series)
    for group in by_key.values():
        for fine, coarse in combinations(sorted(group, key=lambda series: series.factor), 2):
            if fine.factor != coarse.factor and fine.years and coarse.years:
                _compare_units(fine, coarse, findings)
    return [series for series in table if series.years]


def _compare_units(fine: Series, coarse: Series, findings: Findings) -> None:
    """Check one catch in a `fine` and a `coarse` unit, and leave out one of each pair of cells."""
    coarse_positions = _by_cell(coarse)
    pairs = [(at, coarse_positions[cell]) for cell, at in _by_cell(fine).items() if cell in coarse_positions]
    both = [
        _Pair(at, other, first, second)
        for at, other in pairs
        if (first := fine.values[at]) is not None and (second := coarse.values[other]) is not None
    ]
    wrong = [
        pair
        for pair in both
        if abs(pair.fine - pair.coarse)
        > _CONVERSION_ERROR * pair.fine + _rounding(fine, pair.fine) + _rounding(coarse, pair.coarse)
    ]
    if wrong:
        at, _, first, second = wrong[0]
        figures = {"first": fine.label, "second": coarse.label, "year": fine.years[at]}
        figures |= {"one": first, "other": second}
        if 2 * len(wrong) > len(both) and fine.label != coarse.label:
            sentence = (
                "both {first!r} and {second!r} could be the catch, but in {year} they come to {one:.6g} t"
                " and {other:.6g} t."
            )
            cures = [{"columns": {"catch": [series.label]}} for series in (fine, coarse)]
            findings.add(
                Problem(
                    "two of catch", fine.place(at), sentence.format(**figures), "", fine.sheet.file, cures
                )
            )
        else:
            findings.remark_on(fine, remarks.UNITS_DIFFER(fine.place(at), **figures))
    is_coarse_enough = coarse.factor <= 1 and all(
        abs(pair.fine - pair.coarse) <= 1e-4 * pair.fine for pair in both
    )
    kept, second_unit = (coarse, fine) if is_coarse_enough else (fine, coarse)
    differing = {(pair.in_fine, pair.in_coarse) for pair in wrong}
    leaving: dict[Series, set[int]] = {fine: set(), coarse: set()}
    for pair in pairs:
        position = dict(zip((fine, coarse), pair, strict=True))
        dropped = kept if kept.values[position[kept]] is None else second_unit
        leaving[dropped].add(position[dropped])
        if dropped is second_unit and dropped.values[position[dropped]] is not None:
            dropped.note_check(position[dropped], pair not in differing)
    for series, positions in leaving.items():
        series.leave_out("it is the same catch in another unit", positions)
    if both:
        findings.remark(
            remarks.SECOND_UNIT(fine.sheet.title, first=fine.label, second=coarse.label), file=fine.sheet.file
        )


def without_covered_periods(sources: list[Series]) -> list[Series]:
    """Return one key's series without the months that a longer period, such as a quarter, holds."""
    dated = [
        source
        for source in sources
        if source.periods and not source.is_trips and source.key.measure in ADDITIVE
    ]
    runs: dict[tuple[str, int], set[str]] = defaultdict(set)
    for series in dated:
        for entry in (entry for entry in series.entries() if " to " in entry.period and entry.value):
            runs[series.part, entry.year].add(entry.period)
    for series in dated if runs else ():
        covered = {
            at
            for at, (year, period) in enumerate(series.times())
            if any(lies_within(period, run) for run in runs[series.part, year] - {_JANUARY_TO_DECEMBER})
        }
        series.leave_out("a longer period holds it", covered)
        periods = ["" if period == _JANUARY_TO_DECEMBER else period for period in series.periods or ()]
        series.periods = periods if any(periods) else None
    return [series for series in sources if series.years] if runs else sources


def without_restated_months(sources: list[Series], findings: Findings) -> list[Series]:
    """Return one key's series without the months of years that also have a yearly figure.

    Those months are only a check on it.
    """
    lines = [series for series in sources if not series.is_trips]
    dated = [series for series in lines if series.periods]
    for yearly in lines if dated else ():
        monthly = [
            series
            for series in dated
            if series.table != yearly.table or (series.part == yearly.part and series.key.measure in ADDITIVE)
            if series.part == yearly.part or not yearly.part
        ]
        verdicts = _verdicts_of_months(yearly, monthly, findings)
        for series in monthly:
            positions = {
                at for at, (year, period) in enumerate(series.times()) if year in verdicts and period
            }
            for position in positions:
                if (verdict := verdicts[series.years[position]]) is not None:
                    series.note_check(position, verdict)
            series.leave_out("its year has a figure of its own", positions)
            series.periods = series.periods if any(series.periods or ()) else None
    return [series for series in sources if series.years]


def _verdicts_of_months(yearly: Series, monthly: list[Series], findings: Findings) -> dict[int, bool | None]:
    """Return, for each year that has both, whether its months add up to it; None if they are no check."""
    months: dict[int, list[float]] = defaultdict(list)
    for entry in (entry for series in monthly for entry in series.entries() if entry.period):
        months[entry.year].append(entry.value)
    has_runs = any(" to " in period for period in yearly.periods or ())
    verdicts: dict[int, bool | None] = {}
    for position, year, period, whole in yearly.entries():
        if period or not (parts := months[year]):
            continue
        is_one_month = len(parts) == 1 and parts[0] < whole / 3
        # One dated figure beside its year's is that year twice, unless it is plainly a part of it.
        if yearly.periods and len(parts) == 1 and not (is_one_month or (has_runs and parts[0] < whole)):
            continue
        is_a_check = yearly.key.measure in ADDITIVE and not is_one_month
        verdicts[year] = agrees(whole, sum(parts), len(parts), yearly.factor) if is_a_check else None
        if verdicts[year] is False:
            figures = {"year": year, "total": whole, "count": len(parts), "parts": sum(parts)}
            findings.remark_on(
                yearly, remarks.MONTHS_DIFFER(yearly.place(position), what=str(yearly.key), **figures)
            )
    return verdicts


def without_restated_cpue(lines: list[Series], findings: Findings) -> list[Series]:
    """Return a book's series without any CPUE that only restates catch over effort.

    Such a column is a check. As an index it would count twice.
    """
    if not any(series.key.measure == "index" for series in lines):
        return lines
    by_key = {(series.table, series.key, *series.years[:1]): series for series in lines}
    kept = []
    for series in lines:
        catch, effort = (
            by_key.get((series.table, series.key._replace(measure=measure, series=""), *series.years[:1]))
            for measure in ("catch", "effort")
        )
        is_index = series.key.measure == "index"
        if not (is_index and catch and effort and _restates_cpue(series, catch, effort, findings)):
            kept.append(series)
    return kept


def _restates_cpue(index: Series, catch: Series, effort: Series, findings: Findings) -> bool:
    """Return whether index × effort / catch is constant in four cells of five. If so, leave the index out."""
    if not catch.years == effort.years == index.years:
        return False
    triples = enumerate(zip(index.values, catch.values, effort.values, strict=True))
    ratios = {
        at: cpue * fished / caught for at, (cpue, caught, fished) in triples if cpue and caught and fished
    }
    usual = sorted(ratios.values())[len(ratios) // 2] if ratios else 0
    tolerance = 0.05 if index.is_cpue else 0.002
    odd = [at for at, ratio in ratios.items() if abs(ratio / usual - 1) > tolerance]
    if len(ratios) <= 2 or len(odd) > len(ratios) / 5:
        return False
    findings.remark(remarks.RESTATED_CPUE(index.sheet.title, header=index.label), file=index.sheet.file)
    for at in ratios:
        index.note_check(at, at not in odd)
    index.leave_out("it restates catch over effort")
    for at in odd:
        findings.remark(remarks.ODD_CPUE(index.place(at), year=index.years[at]))
    return True
