"""Find lengths that contradict `linf` or each other.

The limits were chosen on real stocks. Lengths in inches seldom give a doubt, because they look like the catch
of a gear that takes only young fish.
"""

from collections.abc import Iterator
from dataclasses import replace
from statistics import median, median_low

import numpy as np

from catchbook._files import Table
from catchbook._remarks import NOTE, Remark, first_few
from catchbook._series import remarks
from catchbook._series.length_samples import gear_key
from catchbook._series.lengths import Lengths
from catchbook._settings.stock import LengthSettings

# The large fish are those above this quantile, which a few slips do not move.
_LARGE_FISH_QUANTILE = 0.95
# Multiples of `linf`. Large fish that begin above the first are a doubt; outside the other two, a warning.
_FAR_OVER, _OVER, _UNDER = 1.65, 1.35, 0.5
# It is a doubt too if no fish reaches this multiple.
_FAR_UNDER = 0.28
# In sharks and tunas, a fair estimate of `linf` can fall just under `l50`.
_L50_FAR_OVER = 1.2
# How many times a sample's large fish may differ from those of its own gear, and from those of all gears.
_WITHIN_A_GEAR, _BETWEEN_GEARS = 2, 6
# No fish is this many times both `linf` and the length that nine in ten are under.
_TIMES_LINF, _TIMES_USUAL = 1.2, 2.5
# A change of 1% in the mean length moves B/B_MSY by about 5%.
_MOVES_THE_MEAN = 0.01
# If the sampled gears take less of the catch than the first share, it is a warning; than the second, a doubt.
_MINOR, _VERY_MINOR = 0.5, 0.1


def _longest(lengths: Lengths) -> float:
    return float((lengths.length + lengths.width).max())


def _place(rows: Table, year: int, gear: str, least: float = 0) -> str:
    """Return where in the books this sample's first fish of length `least` or more stands."""
    matching = (row for row in rows if row["year"] == year and row["count"] and row["length"] >= least - 0.01)
    return next(
        (str(row.get("place") or "") for row in matching if gear_key(row["gear"]) == gear_key(gear)), ""
    )


def _odd_samples(lengths: Lengths, rows: Table, linf: float | None) -> Iterator[Remark]:
    """Yield a remark on each sample that seems in another unit: a doubt if `linf` contradicts it too."""
    large, against_linf = {}, set()
    for key in dict.fromkeys(zip(lengths.year.tolist(), lengths.gear.tolist(), strict=True)):
        sample = lengths.only((lengths.year == key[0]) & (lengths.gear == key[1]))
        large[key] = sample.quantile(_LARGE_FISH_QUANTILE)
        if linf and (large[key] > _FAR_OVER * linf or _longest(sample) < _FAR_UNDER * linf):
            against_linf.add(key)
    plausible = {key: length for key, length in large.items() if key not in against_linf} or large
    usual = median_low(plausible.values())
    for (year, gear), length in large.items():
        of_gear = median([size for key, size in plausible.items() if key[1] == gear] or [length])
        is_far = not 1 / _BETWEEN_GEARS < length / usual < _BETWEEN_GEARS
        if (year, gear) in against_linf and (is_far or length > _WITHIN_A_GEAR * usual):
            kind, other = remarks.SAMPLE_IN_OTHER_UNIT, usual
        elif is_far or not 1 / _WITHIN_A_GEAR < length / of_gear < _WITHIN_A_GEAR:
            kind, other = remarks.ODD_SAMPLE, usual if is_far else of_gear
        else:
            continue
        sample_name, at = f"{year} ({gear})" if gear else str(year), f"{gear} {year}".strip()
        figures = {"sample": sample_name, "large": length, "usual": other, "year": year, "gear": gear}
        yield kind(_place(rows, year, gear), at=at, **figures)


def _impossible_fish(lengths: Lengths, rows: Table, linf: float | None) -> Iterator[Remark]:
    """Yield a remark on each year with fish that are far too long.

    It is a doubt where they move the year's mean length, and `linf` is set. The fish are kept either way.
    """
    usual = lengths.quantile(0.9)
    limit = max(_TIMES_LINF * (linf or _TIMES_USUAL * usual), _TIMES_USUAL * usual)
    for year in np.unique(lengths.year[lengths.length > limit]).tolist():
        of_year = lengths.only(lengths.year == year)
        odd, longest = of_year.length > limit, of_year.length.argmax()
        moved = of_year.share[odd] @ (of_year.length[odd] - usual) > _MOVES_THE_MEAN * (
            of_year.share @ of_year.length
        )
        place = _place(rows, year, of_year.gear[longest], of_year.length[longest])
        doubt = remarks.IMPOSSIBLE_FISH(place, year=year, length=float(of_year.length[longest]), usual=usual)
        yield doubt if linf and moved else replace(doubt, weight=NOTE)


def _check_linf(lengths: Lengths, linf: float) -> Iterator[Remark]:
    large, longest = lengths.quantile(_LARGE_FISH_QUANTILE), _longest(lengths)
    if large > _OVER * linf:
        kind = remarks.LINF_FAR_TOO_LOW if large > _FAR_OVER * linf else remarks.LINF_LOW
        yield kind(linf=linf, large=large, share=lengths.share_above(linf), at=f"{linf:g} cm")
    elif longest < _FAR_UNDER * linf:
        yield remarks.LINF_FAR_TOO_HIGH(linf=linf, longest=longest, at=f"{linf:g} cm")
    elif large < _UNDER * linf:
        yield remarks.LINF_HIGH(linf=linf, large=large)


def check_sampled_gears(
    lengths: Lengths | None, fishing: Table, settings: LengthSettings
) -> Iterator[Remark]:
    """Yield a remark if the sampled gears take too little of the catch to stand for all of it.

    A year is left out if its catch names no gear, or if it has a sample of a gear that the catch does not
    name.
    """
    if lengths is None or not settings.linf:
        return
    caught = [(row["year"], gear_key(row.get("gear")), row["catch"]) for row in fishing if row.get("catch")]
    sampled = set(zip(lengths.year.tolist(), map(gear_key, lengths.gear), strict=True))
    gears = {gear for _, gear, _ in caught if gear}
    years = {year for year, gear, _ in caught if gear} & {year for year, _ in sampled}
    years -= {year for year, gear in sampled if gear not in gears}
    total = sum(catch for year, _, catch in caught if year in years)
    sampled_catch = sum(catch for year, gear, catch in caught if year in years and (year, gear) in sampled)
    if sampled_catch < _MINOR * total:
        names = sorted(set(lengths.gear[np.isin(lengths.year, list(years))].tolist()))
        kind = remarks.VERY_MINOR_GEARS if sampled_catch < _VERY_MINOR * total else remarks.MINOR_GEARS
        yield kind(gears=first_few([*map(repr, names)], 4), share=sampled_catch / total, at=" ".join(names))


def check_lengths(lengths: Lengths | None, rows: Table, settings: LengthSettings) -> Iterator[Remark]:
    """Yield remarks on `l50`, `linf`, odd samples and impossible fish. `rows` give places in the books."""
    linf, l50 = settings.linf, settings.l50
    if lengths is None:
        return
    if linf and l50 and l50 >= linf:
        yield (remarks.L50_FAR_OVER if l50 > _L50_FAR_OVER * linf else remarks.L50_OVER)(l50=l50, linf=linf)
    yield from (odd := list(_odd_samples(lengths, rows, linf)))
    # A sample in another unit is left out of the checks below, so that it gives one doubt.
    for sample in (remark.figures for remark in odd if remark.kind == remarks.SAMPLE_IN_OTHER_UNIT.name):
        lengths = lengths.only((lengths.year != sample["year"]) | (lengths.gear != sample["gear"]))
    yield from _impossible_fish(lengths, rows, linf)
    yield from _check_linf(lengths, linf) if linf else ()
