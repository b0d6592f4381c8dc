"""One stock's share of the books: its records, and the ledger that traces each to its cell."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from catchbook._books import remarks
from catchbook._books.combine.book import Track
from catchbook._books.combine.deflators import deflator_levels
from catchbook._books.combine.records import fishing_rows, standing
from catchbook._books.combine.removals import Discards, as_removals
from catchbook._books.description import AMOUNTS, OF_A_SAMPLE, SAMPLED, SUMMED, Key
from catchbook._books.extract.series import Series
from catchbook._books.formats.sheet import text_of
from catchbook._books.language.money_terms import ITEM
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
    tracks: dict[Key, Track] = field(default_factory=dict)
    revisions: Table = field(default_factory=list)
    remarks: list[Remark] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)
    period_doubts: Table = field(default_factory=list)
    discards: list[Discards] = field(default_factory=list)

    def of(self, *measures: str) -> dict[Key, Track]:
        return {key: track for key, track in self.tracks.items() if key.measure in measures}

    def _by_year(self, measures: tuple[str, ...]) -> Table:
        rows: dict[tuple[int, str, str], Row] = {}
        for key, track in self.of(*measures).items():
            for year, value in track.values.items():
                blank = {"year": year, "gear": key.gear, "region": key.region}
                rows.setdefault((year, key.gear, key.region), blank)[key.measure] = value
        return [rows[place] for place in sorted(rows)]

    def fishing(self) -> Table:
        """`catch` is all removals, and `discards` the dead discards among them, where the books give any."""
        measures = (*FISHING, "discards") if self.discards else FISHING
        tracks = {key: track for key, track in self.of(*measures).items() if key.series != OF_A_SAMPLE}
        return self.with_discards(fishing_rows(tracks, {measure: measure for measure in measures}))

    def with_discards(self, rows: Table) -> Table:
        return as_removals(rows, self.discards) if self.discards else rows

    def samples(self) -> Table:
        """As `fishing`, of the trips that are only a sample of it."""
        if not self.of(SAMPLED["catch"]):
            return []
        return fishing_rows(self.of(*SAMPLED.values()), {own: measure for measure, own in SAMPLED.items()})

    def money(self) -> Table:
        """MEASURE_money_of is the year whose money a figure is in, where that is not its own."""
        rows = {(row["year"], row["gear"], row["region"]): row for row in self._by_year(MONEY)}
        for key, track in self.of("deflator").items():
            for year, level in deflator_levels(track).items():
                rows[year, key.gear, key.region]["deflator"] = level
        for (measure, gear, region), sums in self._summed_items().items():
            for year, amount in sums.items():
                rows[year, gear, region][measure] = amount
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

    def _summed_items(self) -> dict[tuple[str, str, str], dict[int, float | None]]:
        """By measure, gear and region. A year that lacks an item has no sum."""
        sums: dict[tuple[str, str, str], dict[int, float | None]] = defaultdict(dict)
        for place, tracks in self._cost_items().items():
            for year in sorted({year for track in tracks for year in track.values}):
                amounts = [own for track in tracks if (own := track.values.get(year)) is not None]
                sums[place][year] = sum(amounts) if len(amounts) == len(tracks) else None
        return sums

    def other_effort_unit(self, cost: Series) -> str:
        """The unit of the effort that this cost is for, where the two name different ones."""
        if cost.key.measure != "cost" or not cost.effort_unit:
            return ""
        efforts = [track for key, track in self.of("effort").items() if cost.key.gear in ("", key.gear)]
        units = {series.effort_unit for track in efforts for series in track.sources}
        return "" if units & {"", cost.effort_unit} else min(units, default="")

    def index_tracks(self) -> dict[str, Track]:
        return {_name_of(key): track for key, track in self.of("index").items()}

    def _spreads(self) -> dict[str, Track]:
        """By the name of their index. A lone CV goes with a lone index, whatever each is called."""
        names, spreads = list(self.index_tracks()), self.of("cv")
        if len(names) == len(spreads) == 1:
            return dict(zip(names, spreads.values(), strict=True))
        return {_name_of(key): track for key, track in spreads.items()}

    def spreads_without_index(self) -> Iterator[Remark]:
        indices = self.index_tracks()
        for name, track in self._spreads().items():
            if indices and name not in indices:
                yield remarks.SPREAD_WITHOUT_INDEX(
                    track.sources[0].sheet.title, header=track.sources[0].label
                )

    def indices(self) -> Table:
        """A row has a `timing`, as a share of its year, only where the books give one."""
        rows, spreads = [], self._spreads()
        for name, track in self.index_tracks().items():
            cvs, times = spreads[name].values if name in spreads else {}, _times(track)
            rows += [
                {"series": name, "year": year, "index": value, "cv": cvs.get(year)}
                | ({"timing": times[year]} if year in times else {})
                for year, value in sorted(track.values.items())
                if value is not None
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
            is_deflator = key.measure == "deflator"
            found[key.gear, key.region][key.measure] = deflator_levels(track) if is_deflator else track.values
            if key.measure == "catch" and any(series.flags for series in track.sources):
                found[key.gear, key.region]["flag"] = {
                    year: flag
                    for series in track.sources
                    for year, value, flag in zip(
                        series.years, series.values, series.flags or (), strict=False
                    )
                    if flag and value is not None and track.stands(year, series.sheet.file)
                }
        for place, removals in _removals(self.fishing() if self.discards else []).items():
            found[place] |= {name: found[place].get(name, {}) | own for name, own in removals.items()}
        for (measure, gear, region), sums in self._summed_items().items():
            found[gear, region][measure] = found[gear, region][measure] | sums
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
                    "sheet": series.sheet.name_at(series.rows[i]),
                    "cell": series.sheet.cell(series.rows[i], series.columns[i]),
                    "raw": raw,
                    "value": series.values[i],
                    "done": _what_was_done(series, i, raw),
                }


def index_header(column: str, name: str) -> str:
    """The form that the reader takes at its word."""
    return column if name == "index" else f"{column}:{name}"


def _name_of(key: Key) -> str:
    return " ".join(filter(None, (key.series, key.gear, key.region))) or "index"


def _times(track: Track) -> dict[int, float]:
    """The mean time of each year's values."""
    times = defaultdict(list)
    for series, i in standing(track) if any(own.periods for own in track.sources) else ():
        if (
            series.periods
            and series.values[i] is not None
            and (time := time_of(series.periods[i])) is not None
        ):
            times[series.years[i]].append(time)
    return {year: round(sum(own) / len(own), 4) for year, own in times.items()}


def _removals(rows: Table) -> dict[tuple[str, str], dict[str, dict[int, float]]]:
    """Yearly catch and discards by gear and region."""
    found: dict[tuple[str, str], dict[str, dict[int, float]]] = defaultdict(lambda: defaultdict(dict))
    for row in (row for row in rows if row.get("catch") is not None):
        for header, measure in (("catch", "catch"), (HELD_DISCARDS, "discards")):
            sums = found[row["gear"], row["region"]][header]
            sums[row["year"]] = float(f"{sums.get(row['year'], 0) + row.get(measure, 0):.12g}")
    return found


def _nominal_cpue(rows: Table) -> dict[int, float]:
    catch: dict[int, float] = defaultdict(float)
    effort: dict[int, float] = defaultdict(float)
    for row in (row for row in rows if row.get("catch") is not None and row.get("effort")):
        catch[row["year"]] += row["catch"]
        effort[row["year"]] += row["effort"]
    return {year: float(f"{catch[year] / effort[year]:.6g}") for year in effort}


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
