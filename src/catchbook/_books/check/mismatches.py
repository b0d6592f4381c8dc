"""Parts that do not add up to their total."""

from collections import defaultdict

from catchbook._books import remarks
from catchbook._books.check.sums import Mismatch, Parts, adds_up, agrees
from catchbook._books.extract.series import Series
from catchbook._books.findings import Findings

# Shares of the total beyond which a gap is more than a slip in its last digits.
_OVER, _UNDER = 0.02, 0.05


def _stocks_in_doubt(gap: float, year: int, parts: list[Series]) -> list[str]:
    """Among several stocks: those large enough to hold an excess, and small enough to feel it."""
    catches: dict[str, float] = defaultdict(float)
    for part in parts:
        catches[part.key.stock] += sum(
            v or 0 for y, v in zip(part.years, part.values, strict=True) if y == year
        )
    if len(catches) == 1:
        return list(catches)
    return [stock for stock, catch in catches.items() if _UNDER * catch <= gap <= catch * (1 + _OVER)]


def remark_on(mismatch: Mismatch, parts: list[Series], findings: Findings) -> None:
    series, position, summed = mismatch
    year, total, place = series.years[position], series.values[position] or 0, series.place(position)
    figures = {"what": f"{series.key} in {year}" if year else str(series.key), "year": year}
    figures |= {"total": total, "parts": summed}
    is_far = not (1 - _UNDER) * total <= summed <= (1 + _OVER) * total
    is_of_a_catch = series.key.measure == "catch" and year and total
    stocks = _stocks_in_doubt(summed - total, year, parts) if is_far and is_of_a_catch else []
    kind = remarks.OVER_THE_TOTAL if summed > total else remarks.UNDER_THE_TOTAL
    # A stock's own remarks go into its bundle, where a sum over stocks would give away the others' catch.
    is_over_stocks = len({part.key.stock for part in parts}) > 1
    for stock in stocks:
        where, tonnes = series.place(position), abs(summed - total)
        if is_over_stocks:
            doubt = remarks.OVER_ALL_STOCKS(where, year=year, tonnes=tonnes)
        else:
            doubt = kind(where, **figures, tonnes=tonnes)
        findings.remark(doubt, stock, series.sheet.file)
    if is_over_stocks or not stocks:
        findings.remark(remarks.TOTAL_DIFFERS(place, **figures))


def part_inside_another(
    total: Series, mismatches: list[Mismatch], parts: list[Series], findings: Findings
) -> list[Series]:
    """The one gear or region of a stock without which the rest come to the total, if there is one."""
    by_key = defaultdict(list)
    for part in parts:
        by_key[part.key, part.part].append(part)
    is_one_stock = len({part.key.stock for part in parts}) == 1
    if not is_one_stock or len(by_key) < 3 or len(set(filter(None, total.values))) < 3:
        return []
    _, position, summed = max(mismatches, key=lambda own: own.parts - (total.values[own.position] or 0))
    time, value = total.times()[position], total.values[position] or 0
    inner = [
        own
        for own in by_key.values()
        if agrees(value, summed - sum(Parts(own).figures[time]), len(parts), total.factor)
        and adds_up(total, [part for part in parts if part not in own])
    ]
    if len(inner) != 1:
        return []
    first = inner[0][0]
    findings.about(first, remarks.INSIDE_BY_THE_TOTAL(first.place(0), what=str(first.key)))
    for part in inner[0]:
        part.leave_out("it lies inside another part")
    return inner[0]
