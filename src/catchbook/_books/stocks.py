"""One stock's share of the books: its records, and the ledger that traces each to its cell."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any

from catchbook._books.book import Track
from catchbook._books.money_headers import ITEM
from catchbook._books.series import ADDITIVE, AMOUNTS, Key, Series
from catchbook._books.sheet import text_of
from catchbook._currencies import distinct
from catchbook._files import Row, Table

FISHING = ("catch", "effort")
MONEY = (*AMOUNTS, "deflator")
_JUMP = 100


def standing(track: Track) -> Iterator[tuple[Series, int]]:
    """The cells that the latest editions leave standing."""
    for series in track.sources:
        for position, year in enumerate(series.years):
            if track.stands(year, series.sheet.file):
                yield series, position


@dataclass
class Stock:
    name: str
    tracks: dict[Key, Track] = field(default_factory=dict)
    revisions: Table = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)
    period_doubts: Table = field(default_factory=list)

    def of(self, *measures: str) -> dict[Key, Track]:
        return {key: track for key, track in self.tracks.items() if key.measure in measures}

    @property
    def is_trips(self) -> bool:
        tracks = self.of(*FISHING)
        is_whole = all(series.is_trips for track in tracks.values() for series in track.sources)
        return is_whole and {key.measure for key in tracks} == set(FISHING)

    def _by_year(self, measures: tuple[str, ...]) -> Table:
        rows: dict[tuple[int, str, str], Row] = {}
        for key, track in self.of(*measures).items():
            for year, value in track.values.items():
                blank = {"year": year, "gear": key.gear, "region": key.region}
                rows.setdefault((year, key.gear, key.region), blank)[key.measure] = value
        return [rows[place] for place in sorted(rows)]

    def fishing(self) -> Table:
        """Catch and effort by year, gear and region; one row a trip where the books have trips."""
        if not self.is_trips:
            return self._by_year(FISHING)
        trips: dict[tuple[str, int, int], Row] = {}
        for key, track in self.of(*FISHING).items():
            for series, i in standing(track):
                blank = {"year": series.years[i], "gear": key.gear, "region": key.region}
                trips.setdefault((series.sheet.file, series.table, series.rows[i]), blank)[key.measure] = (
                    series.values[i]
                )
        ordered = sorted(trips, key=lambda place: (trips[place]["year"], place))
        return [trips[place] | {"trip": number} for number, place in enumerate(ordered, start=1)]

    def money(self) -> Table:
        """MEASURE_money_of is the year whose money a figure is in, where that is not its own."""
        rows = {(row["year"], row["gear"], row["region"]): row for row in self._by_year(MONEY)}
        for (measure, gear, region), tracks in self._cost_items().items():
            for year in {year for track in tracks for year in track.values}:
                amounts = [own for track in tracks if (own := track.values.get(year)) is not None]
                rows[year, gear, region][measure] = sum(amounts) if len(amounts) == len(tracks) else None
        for key, track in self.of(*AMOUNTS).items():
            unusable = set(filter(self.other_effort_unit, track.sources))
            for series, i in standing(track):
                row = rows.get((series.years[i], key.gear, key.region), {})
                if series in unusable:
                    row.pop(key.measure, None)
                elif series.money_year:
                    row[f"{key.measure}_money_of"] = series.money_year
        return [row for row in rows.values() if any(row.get(measure) is not None for measure in MONEY)]

    def _cost_items(self) -> dict[tuple[str, str, str], list[Track]]:
        items = defaultdict(list)
        for key, track in self.of(*AMOUNTS).items():
            if key.series.startswith(ITEM):
                items[key.measure, key.gear, key.region].append(track)
        return items

    def other_effort_unit(self, cost: Series) -> str:
        """The unit of the effort that this cost is for, where the two name different ones."""
        if cost.key.measure != "cost" or not cost.effort_unit:
            return ""
        efforts = [track for key, track in self.of("effort").items() if cost.key.gear in ("", key.gear)]
        units = {series.effort_unit for track in efforts for series in track.sources}
        return "" if units & {"", cost.effort_unit} else min(units, default="")

    def _index_tracks(self) -> Iterator[tuple[str, Track, Track | None]]:
        indices, spreads = self.of("index"), self.of("cv")
        for key, track in indices.items():
            spread = spreads.get(key._replace(measure="cv"))
            if spread is None and len(indices) == len(spreads):
                spread = list(spreads.values())[list(indices).index(key)]
            yield " ".join(filter(None, (key.series, key.gear, key.region))) or "index", track, spread

    def indices(self) -> Table:
        return [
            {"series": name, "year": year, "index": value, "cv": spread.values.get(year) if spread else None}
            for name, track, spread in self._index_tracks()
            for year, value in sorted(track.values.items())
            if value is not None
        ]

    def columns(self) -> dict[tuple[str, str], dict[str, dict[int, Any]]]:
        """Yearly figures by gear and region, under the headers that `catchbook read` prints."""
        found: dict[tuple[str, str], dict[str, dict[int, Any]]] = defaultdict(dict)
        for name, track, spread in self._index_tracks():
            suffix = "" if name == "index" else f":{name}"
            found["", ""] |= {f"index{suffix}": track.values} | (
                {f"cv{suffix}": spread.values} if spread else {}
            )
        for key, track in self.of(*FISHING, *MONEY).items():
            found[key.gear, key.region][key.measure] = track.values
            if key.measure == "catch" and any(series.flags for series in track.sources):
                found[key.gear, key.region]["flag"] = {
                    year: flag
                    for series in track.sources
                    for year, value, flag in zip(
                        series.years, series.values, series.flags or (), strict=False
                    )
                    if flag and value is not None and track.stands(year, series.sheet.file)
                }
        return found

    def currencies(self) -> list[str]:
        written = [series.currency for track in self.of(*AMOUNTS).values() for series in track.sources]
        return distinct(name for names in written for name in names.split(", "))

    def ledger(self) -> Iterator[Row]:
        for key, track in self.tracks.items():
            for series, i in standing(track):
                raw = text_of(series.sheet.rows[series.rows[i]][series.columns[i]])
                yield {
                    "measure": key.measure,
                    "year": series.years[i],
                    "gear": key.gear,
                    "region": key.region,
                    "series": key.series,
                    "file": series.sheet.file,
                    "sheet": series.sheet.name,
                    "cell": series.sheet.cell(series.rows[i], series.columns[i]),
                    "raw": raw,
                    "value": series.values[i],
                    "done": _what_was_done(series, i, raw),
                }

    def jumps(self) -> Iterator[str]:
        for key, track in self.tracks.items():
            known = [value for value in track.values.values() if value]
            if key.measure == "cv" or not known or max(known) < _JUMP * min(known):
                continue
            figures = sorted((year, value) for year, value in track.values.items() if value)
            for (before, old), (year, new) in pairwise(figures):
                if new >= _JUMP * old or old >= _JUMP * new:
                    yield (
                        f"The {key} jumps {max(new / old, old / new):,.0f} times, from {old:.6g} in {before}"
                        f" to {new:.6g} in {year}. Check whether the unit changed."
                    )


def _what_was_done(series: Series, position: int, raw: str) -> str:
    value = series.values[position]
    steps = []
    if value is None:
        steps.append("missing")
    elif not raw.replace(".", "", 1).isdigit() or not raw.isascii():
        steps.append(f"read as {value / series.factor:.12g}")
    if series.factor != 1 and value is not None:
        steps.append(f"multiplied by {series.factor:.10g} for its unit")
    if series.is_trips or series.periods:
        steps.append("summed to the year" if series.key.measure in ADDITIVE else "averaged over the year")
    if series.flags and series.flags[position]:
        steps.append(f"flagged {series.flags[position]}")
    return "; ".join(steps) or "as written"
