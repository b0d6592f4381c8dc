"""Figures that a book gives again: in a second unit, by month or as a ratio. They are only checks."""

from collections import defaultdict
from itertools import combinations

from catchbook._books import remarks
from catchbook._books.check.sums import agrees
from catchbook._books.description import ADDITIVE
from catchbook._books.extract.series import Series
from catchbook._books.findings import Findings, Problem
from catchbook._books.language.periods import lies_within

# Beyond rounding, two units may differ by this share, as offices convert with short factors.
_CONVERTED = 0.005
_JANUARY_TO_DECEMBER = "01 to 12"


def _rounding(series: Series, value: float) -> float:
    """Half of the last digit that the figure shows, in tonnes."""
    decimals = len(f"{value / series.factor:.6f}".rstrip("0").partition(".")[2])
    return series.factor * 0.5 * 10**-decimals


def _by_cell(series: Series) -> dict[object, int]:
    """Positions by what pairs two lines' cells: the row, if the lines stand side by side."""
    is_down = series.rows[0] != series.rows[-1] or len(series.rows) == 1
    counts: dict[object, int] = defaultdict(int)
    found: dict[object, int] = {}
    for position, time in enumerate(series.times()):
        counts[time] += is_down
        found[time, counts[time] if is_down else 1] = position
    return found


def without_second_units(table: list[Series], findings: Findings) -> list[Series]:
    """Tonnes are kept, unless they are rounded so far that the smaller unit says more."""
    if len({series.factor for series in table if series.key.measure == "catch"}) < 2:
        return table
    alike = defaultdict(list)
    for series in (own for own in table if own.key.measure == "catch" and own.has_unit):
        alike[series.key, series.part, series.total_over].append(series)
    for group in alike.values():
        for fine, coarse in combinations(sorted(group, key=lambda series: series.factor), 2):
            if fine.factor != coarse.factor and fine.years and coarse.years:
                _compare_units(fine, coarse, findings)
    return [series for series in table if series.years]


def _compare_units(fine: Series, coarse: Series, findings: Findings) -> None:
    of_coarse = _by_cell(coarse)
    pairs = [(at, of_coarse[cell]) for cell, at in _by_cell(fine).items() if cell in of_coarse]
    both = [
        (at, other, a, b)
        for at, other in pairs
        if (a := fine.values[at]) is not None and (b := coarse.values[other]) is not None
    ]
    wrong = [
        own
        for own in both
        if abs(own[2] - own[3]) > _CONVERTED * own[2] + _rounding(fine, own[2]) + _rounding(coarse, own[3])
    ]
    if wrong:
        at, _, first, second = wrong[0]
        figures = {
            "first": fine.label,
            "second": coarse.label,
            "year": fine.years[at],
            "one": first,
            "other": second,
        }
        if 2 * len(wrong) > len(both) and fine.label != coarse.label:
            sentence = (
                "both {first!r} and {second!r} could be the catch, but in {year} they come to {one:.6g} t"
                " and {other:.6g} t."
            )
            cures = [{"columns": {"catch": [own.label]}} for own in (fine, coarse)]
            findings.add(
                Problem(
                    "two of catch", fine.place(at), sentence.format(**figures), "", fine.sheet.file, cures
                )
            )
        else:
            findings.about(fine, remarks.UNITS_DIFFER(fine.place(at), **figures))
    is_coarse_enough = coarse.factor <= 1 and all(abs(a - b) <= 1e-4 * a for _, _, a, b in both)
    kept, second_unit = (coarse, fine) if is_coarse_enough else (fine, coarse)
    differing = {own[:2] for own in wrong}
    leaving: dict[Series, set[int]] = {fine: set(), coarse: set()}
    for pair in pairs:
        position = dict(zip((fine, coarse), pair, strict=True))
        goes = kept if kept.values[position[kept]] is None else second_unit
        leaving[goes].add(position[goes])
        if goes is second_unit and goes.values[position[goes]] is not None:
            goes.checked(position[goes], pair not in differing)
    for series, positions in leaving.items():
        series.leave_out("it is the same catch in another unit", positions)
    if both:
        findings.remark(
            remarks.SECOND_UNIT(fine.sheet.title, first=fine.label, second=coarse.label), file=fine.sheet.file
        )


def without_covered_periods(sources: list[Series]) -> list[Series]:
    """Beside "January to June" or a quarter, its own months would count twice. `sources` have one key."""
    dated = [
        source
        for source in sources
        if source.periods and not source.is_trips and source.key.measure in ADDITIVE
    ]
    runs: dict[tuple[str, int], set[str]] = defaultdict(set)
    for series in dated:
        for entry in (own for own in series.entries() if " to " in own.period and own.value):
            runs[series.part, entry.year].add(entry.period)
    for series in dated if runs else ():
        covered = {
            at
            for at, (year, period) in enumerate(series.times())
            if any(lies_within(period, run) for run in runs[series.part, year] - {_JANUARY_TO_DECEMBER})
        }
        series.leave_out("a longer period holds it", covered)
        periods = ["" if own == _JANUARY_TO_DECEMBER else own for own in series.periods or ()]
        series.periods = periods if any(periods) else None
    return [series for series in sources if series.years] if runs else sources


def without_restated_months(sources: list[Series], findings: Findings) -> list[Series]:
    """Where a book gives a year and also its months, the months are a check. `sources` have one key."""
    lines = [series for series in sources if not series.is_trips]
    dated = [series for series in lines if series.periods]
    for yearly in lines if dated else ():
        monthly = [
            own
            for own in dated
            if own.table != yearly.table or (own.part == yearly.part and own.key.measure in ADDITIVE)
            if own.part == yearly.part or not yearly.part
        ]
        verdicts = _verdicts_of_months(yearly, monthly, findings)
        for series in monthly:
            positions = {
                at for at, (year, period) in enumerate(series.times()) if year in verdicts and period
            }
            for position in positions:
                if (verdict := verdicts[series.years[position]]) is not None:
                    series.checked(position, verdict)
            series.leave_out("its year has a figure of its own", positions)
            series.periods = series.periods if any(series.periods or ()) else None
    return [series for series in sources if series.years]


def _verdicts_of_months(yearly: Series, monthly: list[Series], findings: Findings) -> dict[int, bool | None]:
    """For each year that has both, whether its months add up to it; None where they are no check."""
    months: dict[int, list[float]] = defaultdict(list)
    for entry in (entry for own in monthly for entry in own.entries() if entry.period):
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
            findings.about(
                yearly, remarks.MONTHS_DIFFER(yearly.place(position), what=str(yearly.key), **figures)
            )
    return verdicts


def without_restated_cpue(everything: list[Series], findings: Findings) -> list[Series]:
    """A CPUE column that only restates catch over effort is a check; as an index it would count twice."""
    if not any(series.key.measure == "index" for series in everything):
        return everything
    by_key = {(series.table, series.key, *series.years[:1]): series for series in everything}
    kept = []
    for series in everything:
        beside = series.key._replace(series="")
        catch, effort = (
            by_key.get((series.table, beside._replace(measure=m), *series.years[:1]))
            for m in ("catch", "effort")
        )
        if series.key.measure == "index" and catch and effort and catch.years == effort.years == series.years:
            triples = enumerate(zip(series.values, catch.values, effort.values, strict=True))
            ratios = {i: u * e / c for i, (u, c, e) in triples if u and c and e}
            usual = sorted(ratios.values())[len(ratios) // 2] if ratios else 0
            odd = [
                i
                for i, ratio in ratios.items()
                if abs(ratio / usual - 1) > (0.05 if series.is_cpue else 0.002)
            ]
            if len(ratios) > 2 and len(odd) <= len(ratios) / 5:
                findings.remark(
                    remarks.RESTATED_CPUE(series.sheet.title, header=series.label),
                    file=series.sheet.file,
                )
                for i in ratios:
                    series.checked(i, i not in odd)
                series.leave_out("it restates catch over effort")
                for i in odd:
                    findings.remark(remarks.ODD_CPUE(series.place(i), year=series.years[i]))
                continue
        kept.append(series)
    return kept
