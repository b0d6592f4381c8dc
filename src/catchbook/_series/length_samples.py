"""Turn the books' length samples into the length frequencies of the catch.

A sample is all the fish of one gear in one year. Its figures may be counts, or shares that add up to 1 or
100, over the whole sample or within each month, region or sex.
"""

import math
from collections import defaultdict
from collections.abc import Iterator
from itertools import combinations, groupby, pairwise
from statistics import fmean
from typing import NamedTuple

from catchbook._files import Table
from catchbook._remarks import Remark, first_few
from catchbook._series import remarks
from catchbook._series.ingest import yearly_totals
from catchbook._series.lengths import Lengths

# Printed shares are rounded, so their sum may be off by this much.
_ROUNDING = 0.05
# Fewer lengths than this may have a common divisor by chance, and fewer fish a class may have equal gaps.
_FEWEST_LENGTHS, _FEWEST_FISH = 10, 5


class _Figure(NamedTuple):
    """One row of a sample: a count or a share of `fish` at one length.

    `length` is in hundredths of a cm. `size`, the sample size, and `width` are 0 where they are not given.
    """

    month: int
    region: str
    sex: str
    size: float
    length: int
    width: float
    fish: float


_Sample = list[_Figure]
_LABELS = ("month", "region", "sex", "size")


def gear_key(name: str | None) -> str:
    """Return a gear's name without case or spaces, by which samples and catches are matched."""
    return "".join((name or "").casefold().split())


def _splits(sample: _Sample) -> Iterator[list[_Sample]]:
    """Yield the sample whole, then split ever more finely: by month, region, sex and sample size."""
    varying = [name for name in _LABELS if len({getattr(figure, name) for figure in sample}) > 1]
    for count in range(len(varying) + 1):
        for labels in combinations(varying, count):
            parts = defaultdict(list)
            for figure in sample:
                parts[tuple(getattr(figure, name) for name in labels)].append(figure)
            yield list(parts.values())


def _total(part: _Sample) -> float:
    return sum(figure.fish for figure in part)


def _is_counted(part: _Sample) -> bool:
    return all(figure.fish.is_integer() for figure in part)


def _sample_size(part: _Sample) -> float:
    """Return the sample size: that given, counted once however often it is repeated, or the sum of counts.

    It is 0 for shares without one.
    """
    parts = next(split for split in _splits(part) if all(len({f.size for f in part}) == 1 for part in split))
    return sum(part[0].size or _total(part) * _is_counted(part) for part in parts)


def _adds_up_to(part: _Sample, whole: float) -> bool:
    return abs(_total(part) - whole) <= _ROUNDING * whole


def _in_numbers(sample: _Sample) -> tuple[_Sample, float]:
    """Return the figures with shares turned into numbers of fish, and the size of the whole sample."""
    if _is_counted(sample) and not any(figure.size for figure in sample):
        return sample, _total(sample)
    for parts in _splits(sample):
        if all(_total(part) == part[0].size for part in parts):
            return sample, _total(sample)
        if any(all(_adds_up_to(part, whole) for part in parts) for whole in (1, 100)):
            are_shares = [True] * len(parts)
            break
    else:
        are_shares = [
            not _is_counted(part) and (_adds_up_to(part, 1) or _adds_up_to(part, 100)) for part in parts
        ]
    if not any(are_shares):
        return sample, _sample_size(sample)
    sizes, pooled = [*map(_sample_size, parts)], []
    usual = fmean([size for size in sizes if size] or [1])
    for part, size, is_shares in zip(parts, sizes, are_shares, strict=True):
        factor = (size or usual) / _total(part) if is_shares else 1
        pooled += part if len(parts) == 1 else [figure._replace(fish=figure.fish * factor) for figure in part]
    return pooled, sum(sizes)


def _step(sample: _Sample) -> int:
    """Return the largest step that divides all gaps between lengths: 1 cm for fish measured to the cm."""
    return math.gcd(*(figure.length - sample[0].length for figure in sample))


def _widths(sample: _Sample, step_of_gear: int) -> dict[int, int]:
    """Return each class's width: the gap to the next length where gaps run equal, and else the step."""
    fish: dict[int, float] = defaultdict(float)
    for figure in sample:
        fish[figure.length] += figure.fish
    edges, has_classes = sorted(fish), not (_is_counted(sample) and all(fish.values()))
    widths = dict.fromkeys(edges, _step(sample) if len(edges) >= _FEWEST_LENGTHS else step_of_gear)
    for gap, pairs in groupby(pairwise(edges), lambda pair: pair[1] - pair[0]):
        run, above = zip(*pairs, strict=True)
        if len(run) > 1 and (has_classes or fmean(fish[edge] for edge in run) >= _FEWEST_FISH):
            widths |= dict.fromkeys(run + above[-1:] * (above[-1] == edges[-1]), gap)
    return widths


def _catch_shares(fishing: Table) -> dict[str, dict[int, float]]:
    """Return each gear's share of the catch, in the years in which it has any."""
    totals = yearly_totals(fishing)
    shares: dict[str, dict[int, float]] = defaultdict(lambda: defaultdict(float))
    for row in fishing:
        if row.get("catch") and row.get("gear"):
            shares[gear_key(row["gear"])][row["year"]] += row["catch"] / totals[row["year"]]
    return shares


def _weights(year: int, sizes: dict[str, float], catches: dict[str, dict[int, float]]) -> dict[str, float]:
    """Return each gear's weight in a year's length frequencies.

    All start with their share of the sample sizes. The gears that have a catch then divide their joint weight
    by their catches in the nearest years.
    """
    usual = fmean([size for size in sizes.values() if size] or [1])
    total = sum(size or usual for size in sizes.values())
    weights, caught = {gear: (size or usual) / total for gear, size in sizes.items()}, {}
    for gear in (gear for gear in sizes if gear in catches):
        nearest = min(abs(other - year) for other in catches[gear])
        caught[gear] = fmean(share for other, share in catches[gear].items() if abs(other - year) == nearest)
    joint_weight = sum(weights[gear] for gear in caught)
    return weights | {gear: joint_weight * share / sum(caught.values()) for gear, share in caught.items()}


def _samples(rows: Table) -> dict[int, dict[str, _Sample]]:
    """Group rows by year and gear, in an order that does not depend on theirs. Drop samples with no fish."""
    grouped = defaultdict(list)
    for row in rows:
        labels = row.get("month") or 0, row.get("region") or "", str(row.get("sex") or "")
        figures = round(100 * row["length"]), row.get("width") or 0, float(row["count"] or 0)
        grouped[row["year"], gear_key(row.get("gear"))].append(
            _Figure(*labels, row.get("sample_size") or 0, *figures)
        )
    samples: dict[int, dict[str, _Sample]] = defaultdict(dict)
    for (year, gear), sample in sorted(grouped.items()):
        if _total(sample):
            samples[year][gear] = sorted(sample)
    return samples


def lengths_of(rows: Table, fishing: Table) -> tuple[Lengths | None, list[Remark]]:
    """Pool each gear's months, regions and sexes by numbers of fish, and weight the gears by their catch."""
    if not (samples := _samples(rows)):
        return None, []
    catches, steps = _catch_shares(fishing), defaultdict[str, int](int)
    names = {gear_key(name): name for name in sorted({row.get("gear") or "" for row in rows})}
    for gear, sample in (pair for by_gear in samples.values() for pair in by_gear.items()):
        steps[gear] = math.gcd(steps[gear], _step(sample))
    table = []
    for year, by_gear in samples.items():
        pooled = {gear: _in_numbers([f for f in sample if f.fish]) for gear, sample in by_gear.items()}
        weights = _weights(year, {gear: size for gear, (_, size) in pooled.items()}, catches)
        for gear, (sample, size) in pooled.items():
            widths = {} if all(f.width for f in sample) else _widths(by_gear[gear], steps[gear] or 100)
            classes: dict[tuple[float, float], float] = defaultdict(float)
            for figure in sample:
                classes[figure.length / 100, figure.width or widths[figure.length] / 100] += figure.fish
            about = {"year": year, "gear": names[gear], "sample_size": size or None}
            scale = weights[gear] / _total(sample)
            table += [
                {"length": length, "width": width, "share": fish * scale, **about}
                for (length, width), fish in sorted(classes.items())
            ]
    # A gear that is alone in its year needs no weight.
    unmatched = {names[g] for gears in samples.values() if len(gears) > 1 for g in gears if g not in catches}
    kind = remarks.GEAR_WITHOUT_CATCH if catches else remarks.LENGTHS_BY_SAMPLE_SIZE
    gear_remarks = [kind(gears=first_few([*map(repr, sorted(unmatched))], 4))] if unmatched else []
    return Lengths.of(table), gear_remarks
