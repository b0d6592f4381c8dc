"""One stock's share of the books: its records, and the ledger that traces each to its cell."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import product
from typing import Any

from catchbook._books import remarks
from catchbook._books.combine.book import AnnualSeries
from catchbook._books.combine.lines import grouped
from catchbook._books.combine.records import cells_in_force, fishing_rows, standing_by_year
from catchbook._books.combine.removals import Discards, as_removals
from catchbook._books.combine.yearly import Yearly, rounded, summed
from catchbook._books.description import AMOUNTS, OF_A_SAMPLE, SAMPLED, SUMMED, Key
from catchbook._books.extract.length_samples import Sample, length_rows
from catchbook._books.extract.series import Series
from catchbook._books.formats.sheet import text_of
from catchbook._books.language.periods import time_of
from catchbook._currencies import distinct
from catchbook._files import Row, Table
from catchbook._remarks import Remark

FISHING = ("catch", "effort")
SAMPLED_INDEX = "sampled trips"
MONEY = (*AMOUNTS, "deflator")
# The header that the reader takes for discards that the catch beside them holds.
HELD_DISCARDS = "of_which_discards"


@dataclass
class Stock:
    name: str
    tracks: dict[Key, AnnualSeries] = field(default_factory=dict)
    revisions: Table = field(default_factory=list)
    remarks: list[Remark] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)
    period_doubts: Table = field(default_factory=list)
    discards: list[Discards] = field(default_factory=list)
    length_samples: list[Sample] = field(default_factory=list)

    def of(self, *measures: str) -> dict[Key, AnnualSeries]:
        return {key: track for key, track in self.tracks.items() if key.measure in measures}

    def fishing(self) -> Table:
        """`catch` is all removals, and `discards` the dead discards among them, where the books give any."""
        measures = (*FISHING, "discards") if self.discards else FISHING
        tracks = {key: track for key, track in self.of(*measures).items() if key.series != OF_A_SAMPLE}
        return self.with_discards(fishing_rows(tracks))

    def with_discards(self, rows: Table) -> Table:
        return as_removals(rows, self.discards) if self.discards else rows

    def samples(self) -> Table:
        """As `fishing`, of the trips that are only a sample of it."""
        return fishing_rows(self.of(*SAMPLED.values())) if self.of(SAMPLED["catch"]) else []

    def lengths(self) -> Table:
        """A row for each class or measured length, by `year`, `month`, `gear`, `region` and `sex`.

        `length` is a class's lower edge, and `width` None where the book does not say; both are in cm.
        `count` may be a share. `sample_size` is None if it is not given, and `place` is the row's first cell.
        """
        return list(length_rows(self.length_samples))

    def money(self) -> Table:
        """MEASURE_money_of is the year whose money a figure is in, where that is not its own."""
        rows: dict[tuple[int, str, str], Row] = {}
        for key, track in self.of(*MONEY).items():
            for year, value in track.values.items():
                blank = {"year": year, "gear": key.gear, "region": key.region}
                rows.setdefault((year, key.gear, key.region), blank)[key.measure] = value
        unusable = self.other_effort_units()
        for key, track in self.of(*AMOUNTS).items():
            for cell in cells_in_force(track):
                row = rows.get((cell.year, key.gear, key.region), {})
                if cell.series in unusable:
                    row.pop(key.measure, None)
                elif cell.series.money_year:
                    row[f"{key.measure}_money_of"] = cell.series.money_year
        return [row for _, row in sorted(rows.items()) if any(row.get(own) is not None for own in MONEY)]

    def other_effort_units(self) -> dict[Series, str]:
        """The costs that go by another unit than their effort, each with the unit of that effort."""
        units: dict[str, set[str]] = defaultdict(set)
        for key, track in self.of("effort").items():
            for gear in ("", key.gear):
                units[gear] |= {series.effort_unit for series in track.sources}
        costs = (
            source for track in self.of("cost").values() for source in track.sources if source.effort_unit
        )
        return {
            cost: min(theirs)
            for cost in costs
            if (theirs := units[cost.key.gear]) and not theirs & {"", cost.effort_unit}
        }

    def index_tracks(self) -> dict[str, AnnualSeries]:
        return {_name_of(key): track for key, track in self.of("index").items()}

    def _spreads(self) -> dict[str, AnnualSeries]:
        """By the name of their index. A lone CV goes with a lone index, whatever each is called."""
        names, spreads = list(self.index_tracks()), self.of("cv")
        if len(names) == len(spreads) == 1:
            return dict(zip(names, spreads.values(), strict=True))
        return {_name_of(key): track for key, track in spreads.items()}

    def spreads_without_index(self) -> Iterator[Remark]:
        indices = self.index_tracks()
        for source in (own.sources[0] for name, own in self._spreads().items() if name not in indices):
            if indices:
                yield remarks.SPREAD_WITHOUT_INDEX(source.sheet.title, header=source.label)

    def indices(self) -> Table:
        """A row has a `timing`, as a share of its year, only where the books give one."""
        rows, spreads = [], self._spreads()
        for name, track in self.index_tracks().items():
            cvs, times = spreads[name].values if name in spreads else {}, _times(track)
            rows += [
                {"series": name, "year": year, "index": value, "cv": cvs.get(year)}
                | ({"timing": times[year]} if year in times else {})
                for year, value in sorted(track.known().items())
            ]
        return rows

    def columns(self) -> dict[tuple[str, str], dict[str, dict[int, Any]]]:
        """Yearly figures by gear and region, under the headers that `catchbook read` prints."""
        found: dict[tuple[str, str], dict[str, dict[int, Any]]] = defaultdict(dict)
        spreads = self._spreads()
        for name, track in self.index_tracks().items():
            own: dict[str, dict[int, Any]] = {
                "index": track.values,
                "cv": spreads[name].values if name in spreads else {},
                "timing": _times(track),
            }
            found["", ""] |= {index_header(column, name): values for column, values in own.items() if values}
        if sampled := _nominal_cpue(self.samples()):
            found["", ""][index_header("index", SAMPLED_INDEX)] = sampled
        for key, track in self.of(*FISHING, *MONEY).items():
            found[key.gear, key.region][key.measure] = track.values
            if key.measure == "catch" and any(series.flags for series in track.sources):
                found[key.gear, key.region]["flag"] = {
                    series.years[i]: series.flags[i]
                    for series, i in cells_in_force(track)
                    if series.flags and series.flags[i] and series.values[i] is not None
                }
        landed = (row for row in (self.fishing() if self.discards else ()) if row.get("catch") is not None)
        for place, rows in grouped(landed, lambda row: (row["gear"], row["region"])).items():
            for header, measure in (("catch", "catch"), (HELD_DISCARDS, "discards")):
                sums = {year: rounded(own, 12) for year, own in _sums(rows, measure).items()}
                found[place][header] = found[place].get(header, {}) | sums
        return found

    def currencies(self) -> list[str]:
        written = [series.currency for track in self.of(*AMOUNTS).values() for series in track.sources]
        return distinct(name for names in written for name in names.split(", "))

    def ledger(self) -> Iterator[Row]:
        for key, track in self.tracks.items():
            for series, i in cells_in_force(track):
                raw = text_of(series.sheet.rows[series.rows[i]][series.columns[i]])
                yield {
                    "measure": key.measure,
                    "year": series.years[i],
                    "gear": key.gear,
                    "region": key.region,
                    "series": key.series,
                    "file": series.sheet.file,
                    "sheet": series.sheet.name_at(series.rows[i]),
                    "cell": series.sheet.cell(series.rows[i], series.columns[i]),
                    "raw": raw,
                    "value": series.values[i],
                    "done": _what_was_done(series, i, raw),
                }


class Fleets:
    """Tracks that are looked up by gear and region. A key that names no gear is of all gears."""

    def __init__(self, tracks: dict[Key, AnnualSeries]) -> None:
        self._under: dict[tuple[str | None, ...], dict[Key, AnnualSeries]] = defaultdict(dict)
        for key, track in tracks.items():
            for place in product((key.gear, None), (key.region, None)):
                self._under[place][key] = track

    def within(self, key: Key) -> dict[Key, AnnualSeries]:
        return self._under[key.gear or None, key.region or None]

    def overlapping(self, key: Key) -> dict[Key, AnnualSeries]:
        """Those that lie in its gear and region, or that hold them."""
        places = product(*((name, "") if name else (None,) for name in (key.gear, key.region)))
        return {own: track for place in places for own, track in self._under[place].items()}


def total_of(tracks: dict[Key, AnnualSeries]) -> Yearly:
    return summed(figure for track in tracks.values() for figure in track.values.items())


def index_header(column: str, name: str) -> str:
    """The form that the reader takes at its word."""
    return column if name == "index" else f"{column}:{name}"


def _name_of(key: Key) -> str:
    return " ".join(filter(None, (key.series, key.gear, key.region))) or "index"


def _times(track: AnnualSeries) -> dict[int, float]:
    """The mean time of each year's values."""
    times = {}
    for year, cells in (
        standing_by_year(track).items() if any(source.periods for source in track.sources) else ()
    ):
        if known := [time for cell in cells if (time := time_of(cell.period)) is not None]:
            times[year] = round(sum(known) / len(known), 4)
    return times


def _sums(rows: Table, column: str) -> Yearly:
    return summed((row["year"], row.get(column, 0)) for row in rows)


def _nominal_cpue(rows: Table) -> Yearly:
    rows = [row for row in rows if row.get("catch") is not None and row.get("effort")]
    catch = _sums(rows, "catch")
    return {year: rounded(catch[year] / effort, 6) for year, effort in _sums(rows, "effort").items()}


def _what_was_done(series: Series, position: int, raw: str) -> str:
    value = series.values[position]
    steps = []
    if value is None:
        steps.append("missing")
    elif series.worked_from:
        steps.append(f"a CV worked out from {series.worked_from}")
    elif not raw.replace(".", "", 1).isdigit() or not raw.isascii():
        steps.append(f"read as {value / series.factor:.12g}")
    if series.factor != 1 and value is not None:
        steps.append(f"multiplied by {series.factor:.10g} for its unit")
    if series.logarithm and value is not None and not series.worked_from:
        steps.append("taken out of logs")
    if series.basis and series.key.measure == "effort":
        steps.append("the catch is divided by it")
    elif series.is_trips or series.periods:
        steps.append("summed to the year" if series.key.measure in SUMMED else "averaged over the year")
    if series.flags and series.flags[position]:
        steps.append(f"flagged {series.flags[position]}")
    return "; ".join(steps) or "as written"
