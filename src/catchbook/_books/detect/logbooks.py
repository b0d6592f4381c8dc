"""Find which rows of a logbook are of one trip, and any sign that its trips are only a sample."""

import re
from collections import defaultdict
from collections.abc import Hashable
from itertools import pairwise, repeat
from statistics import median

from catchbook._books.description import Logbook
from catchbook._books.detect.captions import captions
from catchbook._books.detect.row_labels import RowLabels
from catchbook._books.detect.table import Table
from catchbook._books.language import vocabulary
from catchbook._books.language.dates import When
from catchbook._books.language.matching import DIMENSIONS, pattern_of
from catchbook._books.language.meanings import dimension_in, has_word

_HAUL, _SAMPLE = (
    pattern_of(vocabulary.HAULS),
    pattern_of(f"{vocabulary.SAMPLES} {vocabulary.RAISING_FACTORS}"),
)
_NUMBERED = re.compile(r"(.*?)(\d{1,9})").fullmatch
# Shares of a year's run of trip numbers that a sample has. With fewer, the numbers are a database's keys.
_SAMPLED_SHARE = (0.01, 0.5)
_FEWEST_NUMBERS = 8


def _columns(table: Table) -> tuple[int | None, int | None]:
    """Those of the trip and of the haul. Hauls that lie in no trip are the trips."""
    used = {line.columns[0] for line in table.description.lines}
    free = [own for own in table.headers if own not in used and own != table.block.year_column]
    counted = [
        own for own in free if table.parts[own][-1].measure == "" and table.parts[own][-1].dimension != "date"
    ]
    hauls = [own for own in counted if has_word(_HAUL, table.header(own))]
    named = [own for own in counted if table.parts[own][-1].dimension == "trip"]
    trips = [own for own in (*table.label_columns.get("trip", ()), *named) if own not in hauls]
    trips = trips or [own for own in hauls if has_word(DIMENSIONS["trip"], table.header(own))]
    return next(iter(trips), None), next((own for own in hauls if own not in trips[:1]), None)


def mark_logbook(table: Table, labels: RowLabels, times: dict[int, When]) -> None:
    lines = table.description.lines
    # A row a year is no trip, though it may name a survey's vessel.
    is_yearly = len(times) == len({own.year for own in times.values()})
    if is_yearly or not any(line.key.measure == "catch" for line in lines):
        return
    trip, haul = _columns(table)
    numbers, hauls, vessels = (
        repeat("") if column is None else labels.texts(column)
        for column in (trip, haul, table.column_of("vessel"))
    )
    has_days = "vessel" in table.label_columns and any("-" in own.period for own in times.values())
    has_parts = any(dimension_in(table.header(column)) == "part" for column in table.spare)
    logbook = Logbook(
        {}, {}, trip is not None, _sign_in_words(table) or _sign_in_numbers(table, trip, labels, times)
    )
    first_rows: dict[Hashable, int] = {}
    hauls_seen: dict[Hashable, int] = {}
    is_told = trip is not None or has_days or has_parts
    for row, number, own_haul, vessel in zip(
        table.rows if is_told else (), numbers, hauls, vessels, strict=False
    ):
        if (time := times.get(row)) and (number or trip is None):
            logbook.trips[row] = first_rows.setdefault((time.year, vessel, number or time.period), row)
            logbook.hauls[row] = hauls_seen.setdefault((own_haul, time.period), len(hauls_seen))
    for line in lines:
        line.logbook = logbook


def _sign_in_words(table: Table) -> str:
    """A column of a survey's index is none."""
    indices = {
        line.columns[0] for line in table.description.lines if line.key.measure not in ("catch", "effort")
    }
    headers = [table.header(column) for column in table.headers if column not in indices]
    texts = (*captions(table.block), *headers, *table.block.notes)
    return next((f"it says {text!r}" for text in texts if has_word(_SAMPLE, text)), "")


def _sign_in_numbers(table: Table, column: int | None, labels: RowLabels, times: dict[int, When]) -> str:
    """Most numbers are skipped, all through the year. Blocks of numbers, as ports may have, are no sign."""
    if column is None:
        return ""
    by_year: dict[tuple[int, str], set[int]] = defaultdict(set)
    for row, text in zip(table.rows, labels.texts(column), strict=True):
        if row in times and (found := _NUMBERED(text)):
            by_year[times[row].year, found[1]].add(int(found[2]))
    runs = [sorted(own) for own in by_year.values() if len(own) >= _FEWEST_NUMBERS]
    if not runs:
        return ""
    # Numbers that run on through all years, in any order, skip nothing.
    every = set().union(*runs)
    is_unique = len(every) == sum(map(len, runs))
    runs = (
        [sorted(every)] if is_unique and len(every) > _SAMPLED_SHARE[1] * (max(every) - min(every)) else runs
    )
    share = median(len(own) / (own[-1] - own[0] + 1) for own in runs)
    step = median(median(b - a for a, b in pairwise(own)) for own in runs)
    is_sampled = _SAMPLED_SHARE[0] < share < _SAMPLED_SHARE[1] and step > 1
    return f"it has only {share:.0%} of the numbers in {table.header(column)!r}" if is_sampled else ""
