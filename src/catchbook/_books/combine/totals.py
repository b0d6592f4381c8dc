"""Totals and subtotals are checks: compare each with its parts, then set it aside."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import accumulate, repeat

from catchbook._books import remarks
from catchbook._books.combine.overlaps import (
    Mismatch,
    part_inside_another,
    remark_on,
    without_parts_named_inside,
)
from catchbook._books.extract.series import ADDITIVE, SPREADS, Findings, Key, Series

_DIMENSIONS = ("stock", "gear", "region")
_MOST_SERIES_TO_SEARCH = 300


def without_totals(table: list[Series], findings: Findings) -> list[Series]:
    """The parts of one table. A total that has no parts is the only figure there is, and stays."""
    for series in table:
        if 0 in series.years or (series.periods and "total" in series.periods):
            _check_over_time(series, table, findings)
    for series in table:
        if 0 in series.years or (series.periods and "total" in series.periods):
            periods = series.periods or [""] * len(series.years)
            series.keep([i for i, year in enumerate(series.years) if year and periods[i] != "total"])
    table = [series for series in table if series.years]
    parts = [series for series in table if not series.total_over]
    parts = [series for series in parts if not _is_unnamed_subtotal(series, parts, findings)]
    parts = without_parts_named_inside(parts, findings)
    totals = [series for series in table if series.total_over and series.key.measure not in SPREADS]
    keys = [total.key for total in totals]
    for total in totals:
        own = [part for part in parts if _belongs(part.key, total)]
        if not own:
            total.total_over = ()
            parts.append(total)
        elif (
            total.key.measure == "index"
            and not total.is_cpue
            and {p.key.stock for p in own} == {total.key.stock}
        ):
            parts = _with_total_index(total, own, parts, findings)
        elif total.key.measure in ADDITIVE:
            mismatches = _mismatches(total, own, [other for other in table if other.total_over])
            if mismatches and (inner := part_inside_another(total, own, _adds_up, findings)):
                parts = [part for part in parts if part not in inner]
                continue
            for mismatch in mismatches:
                remark_on(mismatch, own, findings)
    # The uncertainty of a total index follows that index, or goes with it.
    kept = {key: own for own, key in zip(totals, keys, strict=True) if own in parts}
    for spread in (series for series in table if series.total_over and series.key.measure in SPREADS):
        if index := kept.get(spread.key._replace(measure="index")):
            spread.key, spread.total_over = index.key._replace(measure=spread.key.measure), ()
            parts.append(spread)
    return parts


def _is_of(series: Series, indices: list[Series]) -> bool:
    """Whether it is one of these, or the uncertainty of one."""
    return series.key.measure in ("index", *SPREADS) and any(series.key[1:] == own.key[1:] for own in indices)


def _with_total_index(
    total: Series, own: list[Series], parts: list[Series], findings: Findings
) -> list[Series]:
    """A "total biomass" is the sum of a survey's strata, or else an index beside the others."""
    total.total_over = ()
    if len(own) > 1 and _adds_up(total, own):
        findings.about(total, remarks.STRATA(total.sheet.title, header=total.label))
        return [*(part for part in parts if not _is_of(part, own)), total]
    total.key = total.key._replace(series="total")
    return [*parts, total]


def without_restated_months(sources: list[Series], findings: Findings) -> list[Series]:
    """Where one table gives a year and another its months, the months are a check."""
    for yearly in (series for series in sources if not series.periods and not series.is_trips):
        monthly = [s for s in sources if s.periods and not s.is_trips and s.table != yearly.table]
        for position, year, _, value in _entries(yearly) if monthly else ():
            months = [v for series in monthly for _, y, period, v in _entries(series) if y == year and period]
            if months and yearly.key.measure in ADDITIVE and not _agrees(value, months, yearly.factor):
                sums = {"total": value, "count": len(months), "parts": sum(months)}
                findings.about(
                    yearly,
                    remarks.MONTHS_DIFFER(yearly.place(position), what=str(yearly.key), year=year, **sums),
                )
            for series in monthly if months else ():
                series.keep([i for i, own in enumerate(series.years) if own != year])
    return [series for series in sources if series.years]


def _belongs(key: Key, total: Series) -> bool:
    named = [name for name in _DIMENSIONS if getattr(total.key, name)]
    return key.measure == total.key.measure and all(getattr(key, n) == getattr(total.key, n) for n in named)


def _agrees(total: float, parts: list[float], factor: float) -> bool:
    """Allows for each figure having been rounded to a whole unit, where the total is a whole number."""
    step = factor if float(round(total / factor, 6)).is_integer() else 0.1 * factor
    return abs(total - sum(parts)) <= min(step * (len(parts) + 1) / 2, 0.02 * total) + 1e-9 * total


def _entries(series: Series) -> Iterator[tuple[int, int, str, float]]:
    periods = series.periods or [""] * len(series.years)
    for position, (year, period, value) in enumerate(zip(series.years, periods, series.values, strict=True)):
        if value is not None:
            yield position, year, period, value


def _check_over_time(series: Series, table: list[Series], findings: Findings) -> None:
    if series.key.measure not in ADDITIVE:
        return
    same = [other for other in table if other.key == series.key and other.total_over == series.total_over]
    related = [o for o in table if not o.total_over and _belongs(o.key, series)] if len(table) < 2000 else []
    for position, year, period, value in _entries(series):
        if year and period != "total":
            continue
        options = [
            [v for o in group for _, y, p, v in _entries(o) if y and p != "total" and year in (0, y)]
            for group in (same, related)
        ]
        options = [parts for parts in options if parts]
        if options and not any(_agrees(value, parts, series.factor) for parts in options):
            remark_on(Mismatch(series, position, sum(options[0])), [series], findings)


def _adds_up(total: Series, parts: list[Series]) -> bool:
    return not _mismatches(total, parts, None)


def _mismatches(total: Series, parts: list[Series], totals: list[Series] | None) -> list[Mismatch]:
    """With the table's `totals`, this one may be a subtotal of the parts beside it."""
    found = []
    by_time: dict[tuple[int, str], list[float]] = defaultdict(list)
    for part in parts:
        for time, value in zip(
            zip(part.years, part.periods or repeat(""), strict=False), part.values, strict=True
        ):
            if value is not None:
                by_time[time].append(value)
    for position, year, period, value in _entries(total):
        if _agrees(value, by_time[year, period], total.factor):
            continue
        runs = (
            _runs_beside(total, position, parts, totals)
            if totals and len(parts) <= _MOST_SERIES_TO_SEARCH
            else []
        )
        if not any(_agrees(value, run, total.factor) for run in runs):
            closest = min([by_time[year, period], *runs], key=lambda run: abs(sum(run) - value))
            found.append(Mismatch(total, position, sum(closest)))
    return found


def _runs_beside(
    total: Series, position: int, parts: list[Series], totals: list[Series]
) -> list[list[float]]:
    """The parts between a subtotal and the total before it, and between it and the one after."""
    line = sorted(
        ((series.rows[i], series.columns[i]), None if series.total_over else value)
        for series in (*parts, *totals)
        for i, year, _, value in _entries(series)
        if year == total.years[position] and series.key.measure == total.key.measure
    )
    at = [cell for cell, _ in line].index((total.rows[position], total.columns[position]))
    runs = []
    for side in (line[:at][::-1], line[at + 1 :]):
        values = [value for _, value in side]
        runs.append([v for v in values[: [*values, None].index(None)] if v is not None])
    return [run for run in runs if run]


def _is_unnamed_subtotal(series: Series, parts: list[Series], findings: Findings) -> bool:
    """A line such as "Pelagics" that, in every year, is the sum of two or more lines next to it."""
    if len(parts) > _MOST_SERIES_TO_SEARCH or series.key.measure not in ADDITIVE or series.is_trips:
        return False
    if len(set(filter(None, series.values))) < 3:
        return False
    alike = [part for part in parts if part.key.measure == series.key.measure and part.years == series.years]
    at, probe = alike.index(series), next(i for i, value in enumerate(series.values) if value)
    for side in (alike[:at][::-1], alike[at + 1 :]):
        for count, running in enumerate(accumulate(part.values[probe] or 0 for part in side), start=1):
            run = side[:count]
            if running > 1.02 * (series.values[probe] or 0):
                break
            # One equal line and a few crumbs would pass for a sum too.
            is_shared = all(
                sum(filter(None, part.values)) < 0.99 * sum(filter(None, series.values)) for part in run
            )
            by_year = ((v or 0, [part.values[i] or 0 for part in run]) for i, v in enumerate(series.values))
            if is_shared and all(
                abs(value - sum(own)) <= 1e-3 * value or _agrees(value, own, series.factor)
                for value, own in by_year
            ):
                findings.remark(remarks.UNNAMED_SUBTOTAL(series.place(0), what=str(series.key), count=count))
                return True
    return False
