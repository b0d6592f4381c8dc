"""Parts that do not add up to their total, and parts that lie inside others."""

import re
from collections import defaultdict
from collections.abc import Callable
from typing import NamedTuple

from catchbook._books import remarks
from catchbook._books.extract.series import Findings, Series
from catchbook._books.language import vocabulary
from catchbook._books.language.matching import FILLER, pattern_of, plain

# Shares of the total beyond which a gap is more than a slip in its last digits.
_OVER, _UNDER = 0.02, 0.05
_MOST_PARTS_TO_TRY = 60
_INCLUDING = pattern_of(vocabulary.INCLUDING)


class Mismatch(NamedTuple):
    total: Series
    position: int
    parts: float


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
    for stock in stocks:
        findings.remark(kind(place, **figures), stock, series.sheet.file)
    if not stocks:
        findings.remark(remarks.TOTAL_DIFFERS(place, **figures))


def part_inside_another(
    total: Series, parts: list[Series], adds_up: Callable[[Series, list[Series]], bool], findings: Findings
) -> list[Series]:
    """The one gear or region of a stock without which the rest come to the total, if there is one."""
    by_key = defaultdict(list)
    for part in parts:
        by_key[part.key].append(part)
    is_one_stock = len({key.stock for key in by_key}) == 1
    if (
        not is_one_stock
        or not 2 < len(by_key) <= _MOST_PARTS_TO_TRY
        or len(set(filter(None, total.values))) < 3
    ):
        return []
    inner = [own for key, own in by_key.items() if adds_up(total, [p for p in parts if p.key != key])]
    if len(inner) != 1:
        return []
    first = inner[0][0]
    findings.about(first, remarks.INSIDE_BY_THE_TOTAL(first.place(0), what=str(first.key)))
    return inner[0]


def _bare(name: str) -> str:
    return " ".join(word.removesuffix("s") for word in FILLER.sub(" ", plain(name)).split())


def without_parts_named_inside(parts: list[Series], findings: Findings) -> list[Series]:
    """Beside "North (incl. joint venture)", the joint venture's own line would be counted twice."""
    inside = set()
    for outer in (part for part in parts if part.key.gear or part.key.region):
        text = max(
            outer.label, outer.key.gear, outer.key.region, key=lambda own: bool(_INCLUDING.search(plain(own)))
        )
        if not (found := _INCLUDING.search(words := plain(text))):
            continue
        rest = words[found.end() :]
        listed = {_bare(name) for name in (rest, *re.split(r"\b(?:and|et|y)\b", rest))}
        for part in parts:
            name = next((own for own in (part.key.gear, part.key.region) if own and _bare(own) in listed), "")
            if name and part.key != outer.key and part.key[:2] == outer.key[:2]:
                inside.add(part)
                findings.about(part, remarks.INSIDE_BY_NAME(part.sheet.title, outer=text, name=name))
    return [part for part in parts if part not in inside]
