"""Remark on parts that do not add up to their total, or find the part that is counted twice."""

from collections import defaultdict
from collections.abc import Collection

from catchbook._books import remarks
from catchbook._books.check.sums import Mismatch, Parts, adds_up, agrees
from catchbook._books.extract.series import Series
from catchbook._books.findings import Findings

# Parts may be over, or under, their total by these fractions before it is a doubt.
_MOST_OVER, _MOST_UNDER = 0.02, 0.05


def _catches_in(year: int, parts: list[Series]) -> dict[str, float]:
    catches: dict[str, float] = defaultdict(float)
    for part in parts:
        figures = zip(part.years, part.values, strict=True)
        catches[part.key.stock] += sum(value or 0 for part_year, value in figures if part_year == year)
    return catches


def _stocks_in_doubt(gap: float, year: int, parts: list[Series], agreeing: Collection[int]) -> list[str]:
    """Return the stocks whose catch may be wrong by `gap`, the parts' excess over their total.

    That is a lone stock, or any that could hold an excess. A total over stocks may also count species that
    are not listed. So a shortfall counts only beside years in which the total agrees, and only for a stock
    whose catch is lower than in those years by half of the shortfall or more.
    """
    catches = _catches_in(year, parts)
    if len(catches) == 1:
        return list(catches)
    if gap < 0:
        beside = [_catches_in(other, parts) for other in (year - 1, year + 1) if other in agreeing]
        # An empty cell explains the shortfall, and is judged as a missing catch.
        has_empty_cell = any((year, None) in zip(part.years, part.values, strict=True) for part in parts)
        if not beside or has_empty_cell:
            return []
        return [stock for stock in catches if catches[stock] - min(near[stock] for near in beside) <= gap / 2]
    return [
        stock for stock, catch in catches.items() if _MOST_UNDER * catch <= gap <= catch * (1 + _MOST_OVER)
    ]


def remark_on_mismatch(
    mismatch: Mismatch, parts: list[Series], findings: Findings, agreeing: Collection[int] = ()
) -> None:
    """Note that a total differs from its parts, or raise a doubt if it is a catch and is far off.

    `agreeing` are the years in which the same total is the sum of its parts.
    """
    series, position, summed = mismatch
    year, total, place = series.years[position], series.values[position] or 0, series.place(position)
    figures = {"what": f"{series.key} in {year}" if year else str(series.key), "year": year}
    figures |= {"total": total, "parts": summed}
    is_far = not (1 - _MOST_UNDER) * total <= summed <= (1 + _MOST_OVER) * total
    is_of_a_catch = series.key.measure == "catch" and year and total
    stocks = _stocks_in_doubt(summed - total, year, parts, agreeing) if is_far and is_of_a_catch else []
    kind = remarks.OVER_THE_TOTAL if summed > total else remarks.UNDER_THE_TOTAL
    # A stock's remarks go into its bundle, where a sum over stocks would give away the others' catch.
    is_over_stocks = len({part.key.stock for part in parts}) > 1
    for stock in stocks:
        tonnes = abs(summed - total)
        if is_over_stocks:
            of_all = remarks.OVER_ALL_STOCKS if summed > total else remarks.UNDER_ALL_STOCKS
            doubt = of_all(place, year=year, tonnes=tonnes)
        else:
            doubt = kind(place, **figures, tonnes=tonnes)
        findings.remark(doubt, stock, series.sheet.file)
    if is_over_stocks or not stocks:
        findings.remark(remarks.TOTAL_DIFFERS(place, **figures))


def part_inside_another(
    total: Series, mismatches: list[Mismatch], parts: list[Series], findings: Findings
) -> list[Series]:
    """Leave out and return the one gear or region without which the rest add up to the total, if any."""
    by_key = defaultdict(list)
    for part in parts:
        by_key[part.key, part.part].append(part)
    is_one_stock = len({part.key.stock for part in parts}) == 1
    if not is_one_stock or len(by_key) < 3 or len(set(filter(None, total.values))) < 3:
        return []
    _, position, summed = max(
        mismatches, key=lambda mismatch: mismatch.parts - (total.values[mismatch.position] or 0)
    )
    time, value = total.times()[position], total.values[position] or 0
    inner = [
        lines
        for lines in by_key.values()
        if agrees(value, summed - sum(Parts(lines).figures[time]), len(parts), total.factor)
        and adds_up(total, [part for part in parts if part not in lines])
    ]
    if len(inner) != 1:
        return []
    first = inner[0][0]
    findings.remark_on(first, remarks.INSIDE_BY_THE_TOTAL(first.place(0), what=str(first.key)))
    for part in inner[0]:
        part.leave_out("it lies inside another part")
    return inner[0]
