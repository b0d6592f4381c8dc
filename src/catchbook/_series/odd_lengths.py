"""Lengths that contradict `linf` or each other. docs/series.md has the limits, tried on real stocks."""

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
_LARGE = 0.95
# As multiples of `linf`: where the large fish begin, and the longest fish.
_FAR_OVER, _OVER, _UNDER, _FAR_UNDER = 1.65, 1.35, 0.5, 0.28
# In sharks and tunas, a fair estimate of `linf` can fall just under `l50`.
_L50_FAR_OVER = 1.2
# How many times a sample's large fish may differ from those of its own gear, and from those of all gears.
_WITHIN_A_GEAR, _BETWEEN_GEARS = 2, 6
# No fish is this many times both `linf` and the length that nine in ten are under.
_TIMES_LINF, _TIMES_USUAL = 1.2, 2.5
# A hundredth of the mean length is about a twentieth of the status.
_MOVES_THE_MEAN = 0.01
# Shares of the catch that the sampled gears take.
_MINOR, _VERY_MINOR = 0.5, 0.1


def _longest(lengths: Lengths) -> float:
    return float((lengths.length + lengths.width).max())


def _place(rows: Table, year: int, gear: str, least: float = 0) -> str:
    own = (row for row in rows if row["year"] == year and row["count"] and row["length"] >= least - 0.01)
    return next((str(row.get("place") or "") for row in own if gear_key(row["gear"]) == gear_key(gear)), "")


def _odd_samples(lengths: Lengths, rows: Table, linf: float | None) -> Iterator[Remark]:
    """A year or a gear in another unit. It is a doubt only where `linf` contradicts it too."""
    large, unfit = {}, set()
    for key in dict.fromkeys(zip(lengths.year.tolist(), lengths.gear.tolist(), strict=True)):
        sample = lengths.only((lengths.year == key[0]) & (lengths.gear == key[1]))
        large[key] = sample.quantile(_LARGE)
        if linf and (large[key] > _FAR_OVER * linf or _longest(sample) < _FAR_UNDER * linf):
            unfit.add(key)
    sound = {key: own for key, own in large.items() if key not in unfit} or large
    usual = median_low(sound.values())
    for (year, gear), own in large.items():
        of_gear = median([size for key, size in sound.items() if key[1] == gear] or [own])
        is_far = not 1 / _BETWEEN_GEARS < own / usual < _BETWEEN_GEARS
        if (year, gear) in unfit and (is_far or own > _WITHIN_A_GEAR * usual):
            kind, other = remarks.SAMPLE_IN_OTHER_UNIT, usual
        elif is_far or not 1 / _WITHIN_A_GEAR < own / of_gear < _WITHIN_A_GEAR:
            kind, other = remarks.ODD_SAMPLE, usual if is_far else of_gear
        else:
            continue
        sample_name, at = f"{year} ({gear})" if gear else str(year), f"{gear} {year}".strip()
        figures = {"sample": sample_name, "large": own, "usual": other, "year": year, "gear": gear}
        yield kind(_place(rows, year, gear), at=at, **figures)


def _impossible_fish(lengths: Lengths, rows: Table, linf: float | None) -> Iterator[Remark]:
    """They are a doubt where they move their year's mean length, and there is a `linf` to set it against."""
    usual = lengths.quantile(0.9)
    limit = max(_TIMES_LINF * (linf or _TIMES_USUAL * usual), _TIMES_USUAL * usual)
    for year in np.unique(lengths.year[lengths.length > limit]).tolist():
        own = lengths.only(lengths.year == year)
        odd, longest = own.length > limit, own.length.argmax()
        moved = own.share[odd] @ (own.length[odd] - usual) > _MOVES_THE_MEAN * (own.share @ own.length)
        place = _place(rows, year, own.gear[longest], own.length[longest])
        doubt = remarks.IMPOSSIBLE_FISH(place, year=year, length=float(own.length[longest]), usual=usual)
        yield doubt if linf and moved else replace(doubt, weight=NOTE)


def _on_linf(lengths: Lengths, linf: float) -> Iterator[Remark]:
    large, longest = lengths.quantile(_LARGE), _longest(lengths)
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
    """A year tells nothing if its catch names no gear, or if a sample's gear is not one of the catch."""
    if lengths is None or not settings.linf:
        return
    caught = [(row["year"], gear_key(row.get("gear")), row["catch"]) for row in fishing if row.get("catch")]
    sampled = set(zip(lengths.year.tolist(), map(gear_key, lengths.gear), strict=True))
    gears = {gear for _, gear, _ in caught if gear}
    years = {year for year, gear, _ in caught if gear} & {year for year, _ in sampled}
    years -= {year for year, gear in sampled if gear not in gears}
    total = sum(catch for year, _, catch in caught if year in years)
    theirs = sum(catch for year, gear, catch in caught if year in years and (year, gear) in sampled)
    if theirs < _MINOR * total:
        names = sorted(set(lengths.gear[np.isin(lengths.year, list(years))].tolist()))
        kind = remarks.VERY_MINOR_GEARS if theirs < _VERY_MINOR * total else remarks.MINOR_GEARS
        yield kind(gears=first_few([*map(repr, names)], 4), share=theirs / total, at=" ".join(names))


def check_lengths(lengths: Lengths | None, rows: Table, settings: LengthSettings) -> Iterator[Remark]:
    """`rows` are the books' figures, which have the places."""
    linf, l50 = settings.linf, settings.l50
    if lengths is None:
        return
    if linf and l50 and l50 >= linf:
        yield (remarks.L50_FAR_OVER if l50 > _L50_FAR_OVER * linf else remarks.L50_OVER)(l50=l50, linf=linf)
    yield from (odd := list(_odd_samples(lengths, rows, linf)))
    # One slip is told once.
    for said in (own.figures for own in odd if own.kind == remarks.SAMPLE_IN_OTHER_UNIT.name):
        lengths = lengths.only((lengths.year != said["year"]) | (lengths.gear != said["gear"]))
    yield from _impossible_fish(lengths, rows, linf)
    yield from _on_linf(lengths, linf) if linf else ()
