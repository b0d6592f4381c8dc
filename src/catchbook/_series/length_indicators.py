"""What a stock's lengths show by year, with no model: their distribution, and Froese's indicators.

Froese (2004), Keep it simple: three indicators to deal with overfishing. Fish and Fisheries 5: 86-91.
"""

import math

import numpy as np

from catchbook._files import Row, Table, rows_of
from catchbook._series.lengths import Lengths

_MOST_CLASSES, _TAIL = 30, 0.001


def indicator_ranges(linf: float | None, l50: float | None) -> dict[str, tuple[float, float]]:
    """Return the range of lengths that each indicator counts, for those that the settings allow.

    Mature fish are above L50, those at optimum length within 10% of L_opt, and large spawners above 1.1 L_opt
    (Froese 2004).
    """
    ranges = {"mature": (l50, math.inf)} if l50 else {}
    if linf:
        # L_opt = 3 L∞ / (3 + M/K), with M/K = 1.5.
        best = 2 / 3 * linf
        ranges |= {"optimum": (0.9 * best, 1.1 * best), "large_spawners": (1.1 * best, math.inf)}
    return ranges


def length_indicators(lengths: Lengths, linf: float | None, l50: float | None) -> Table:
    """Return each year's mean length, and the share of the fish, by number, that each indicator counts."""
    table = []
    for year in lengths.years:
        sample = lengths.only(lengths.year == year)
        mean = np.average(sample.length + sample.width / 2, weights=sample.share)
        row: Row = {"year": int(year), "mean_length": float(mean)}
        for name, (low, high) in indicator_ranges(linf, l50).items():
            row[name] = sample.share_above(low) - sample.share_above(high)
        table.append(row)
    return table


def length_distributions(lengths: Lengths) -> Table:
    """Return each year's shares, of all gears together, in one set of classes whose ends take the tails."""
    low, high, usual = lengths.quantile(_TAIL), lengths.quantile(1 - _TAIL), np.median(lengths.width)
    # Whole classes are joined, as cutting them would draw peaks that are not there.
    width = usual * math.ceil((high - low) / usual / _MOST_CLASSES)
    edges = np.arange(lengths.length[lengths.length <= low].max(), high, width)
    table = []
    for year in lengths.years:
        sample = lengths.only(lengths.year == year)
        shares = -np.diff([1, *map(sample.share_above, edges[1:]), 0])
        table += [{"year": int(year), **row, "width": width} for row in rows_of(length=edges, share=shares)]
    return table
