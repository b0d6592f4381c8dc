"""From the books' length samples to the length frequencies of the catch."""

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
    """`length` is in hundredths of a cm. `size` and `width` are 0 where they are not given."""

    month: int
    region: str
    sex: str
    size: float
    length: int
    width: float
    fish: float


_Sample = list[_Figure]


def gear_key(name: str | None) -> str:
    return "".join((name or "").casefold().split())


def _splits(sample: _Sample) -> Iterator[list[_Sample]]:
    """The sample whole, then in ever smaller parts: by month, region, sex and sample size."""
    varying = [i for i in range(4) if len({own[i] for own in sample}) > 1]
    for labels in (own for count in range(len(varying) + 1) for own in combinations(varying, count)):
        parts = defaultdict(list)
        for figure in sample:
            parts[tuple(figure[i] for i in labels)].append(figure)
        yield list(parts.values())


def _total(part: _Sample) -> float:
    return sum(own.fish for own in part)


def _is_counted(part: _Sample) -> bool:
    return all(own.fish.is_integer() for own in part)


def _size(part: _Sample) -> float:
    """A size that is repeated on each row counts once. It is 0 for shares without one."""
    parts = next(split for split in _splits(part) if all(len({f.size for f in own}) == 1 for own in split))
    return sum(part[0].size or _total(part) * _is_counted(part) for part in parts)


def _adds_up_to(part: _Sample, whole: float) -> bool:
    return abs(_total(part) - whole) <= _ROUNDING * whole


def _in_numbers(sample: _Sample) -> tuple[_Sample, float]:
    """The figures with shares turned into numbers of fish, and the size of the whole sample."""
    if _is_counted(sample) and not any(own.size for own in sample):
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
        return sample, _size(sample)
    sizes, pooled = [*map(_size, parts)], []
    usual = fmean([size for size in sizes if size] or [1])
    for part, size, is_shares in zip(parts, sizes, are_shares, strict=True):
        factor = (size or usual) / _total(part) if is_shares else 1
        pooled += part if len(parts) == 1 else [own._replace(fish=own.fish * factor) for own in part]
    return pooled, sum(sizes)


def _step(sample: _Sample) -> int:
    return math.gcd(*(own.length - sample[0].length for own in sample))


def _widths(sample: _Sample, step_of_gear: int) -> dict[int, int]:
    """For each length, the gap to the next where that is one of a run of equal gaps, and else the step."""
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
    """Each gear's share of the catch, in the years in which it has any."""
    totals = yearly_totals(fishing)
    shares: dict[str, dict[int, float]] = defaultdict(lambda: defaultdict(float))
    for row in fishing:
        if row.get("catch") and row.get("gear"):
            shares[gear_key(row["gear"])][row["year"]] += row["catch"] / totals[row["year"]]
    return shares


def _weights(year: int, sizes: dict[str, float], catches: dict[str, dict[int, float]]) -> dict[str, float]:
    """Each gear's part of a year. Those with a catch divide theirs by it; others go by sample size."""
    usual = fmean([size for size in sizes.values() if size] or [1])
    total = sum(size or usual for size in sizes.values())
    weights, caught = {gear: (size or usual) / total for gear, size in sizes.items()}, {}
    for gear in (gear for gear in sizes if gear in catches):
        nearest = min(abs(own - year) for own in catches[gear])
        caught[gear] = fmean(share for own, share in catches[gear].items() if abs(own - year) == nearest)
    theirs = sum(weights[gear] for gear in caught)
    return weights | {gear: theirs * share / sum(caught.values()) for gear, share in caught.items()}


def _samples(rows: Table) -> dict[int, dict[str, _Sample]]:
    """By year and gear, in one order whatever that of the rows. One with no fish is dropped."""
    found = defaultdict(list)
    for row in rows:
        labels = row.get("month") or 0, row.get("region") or "", str(row.get("sex") or "")
        figures = round(100 * row["length"]), row.get("width") or 0, float(row["count"] or 0)
        found[row["year"], gear_key(row.get("gear"))].append(
            _Figure(*labels, row.get("sample_size") or 0, *figures)
        )
    samples: dict[int, dict[str, _Sample]] = defaultdict(dict)
    for (year, gear), sample in sorted(found.items()):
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
        pooled = {gear: _in_numbers([f for f in own if f.fish]) for gear, own in by_gear.items()}
        weights = _weights(year, {gear: size for gear, (_, size) in pooled.items()}, catches)
        for gear, (sample, size) in pooled.items():
            widths = {} if all(f.width for f in sample) else _widths(by_gear[gear], steps[gear] or 100)
            classes: dict[tuple[float, float], float] = defaultdict(float)
            for own in sample:
                classes[own.length / 100, own.width or widths[own.length] / 100] += own.fish
            about = {"year": year, "gear": names[gear], "sample_size": size or None}
            scale = weights[gear] / _total(sample)
            table += [
                {"length": length, "width": width, "share": fish * scale, **about}
                for (length, width), fish in sorted(classes.items())
            ]
    # A gear that is alone in its year needs no weight.
    unmatched = {names[g] for gears in samples.values() if len(gears) > 1 for g in gears if g not in catches}
    kind = remarks.GEAR_WITHOUT_CATCH if catches else remarks.LENGTHS_BY_SAMPLE_SIZE
    said = [kind(gears=first_few([*map(repr, sorted(unmatched))], 4))] if unmatched else []
    return Lengths.of(table), said
