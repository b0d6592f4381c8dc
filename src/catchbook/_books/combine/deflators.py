"""A price index that is based on each year before, and so must be chained."""

import re

from catchbook._books.combine.book import Track
from catchbook._books.language.matching import plain

_ON_THE_YEAR_BEFORE = re.compile(r"\b(previous year|preceding year|annee precedente|ano anterior) 100\b")


def deflator_levels(track: Track) -> dict[int, float | None]:
    """On one base. A chain reaches back from the last year only as far as it has no gap."""
    if not any(_ON_THE_YEAR_BEFORE.search(plain(series.label)) for series in track.sources):
        return track.values
    levels: dict[int, float | None] = dict.fromkeys(track.values)
    year, level = max((year for year, value in track.values.items() if value), default=0), 100.0
    while year in levels:
        levels[year] = float(f"{level:.10g}")
        if not (change := track.values[year]):
            break
        year, level = year - 1, level * 100 / change
    return levels
