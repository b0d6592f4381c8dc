"""All that the books give for one stock: its records, and the ledger that traces each to its cell."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import product
from typing import Any

from catchbook._books import remarks
from catchbook._books.combine.book import AnnualSeries
from catchbook._books.combine.lines import grouped
from catchbook._books.combine.records import cells_in_force, filled_cells_by_year, fishing_rows
from catchbook._books.combine.removals import Discards, as_removals
from catchbook._books.combine.yearly import Yearly, rounded, summed
from catchbook._books.data_model import MONEY_MEASURES, OF_A_SAMPLE, SAMPLED, SUMMED, Key
from catchbook._books.extract.length_samples import Sample, length_rows
from catchbook._books.extract.series import Series
from catchbook._books.formats.sheet import text_of
from catchbook._books.language.periods import time_of
from catchbook._currencies import distinct
from catchbook._files import Row, Table
from catchbook._remarks import Remark

FISHING = ("catch", "effort")
SAMPLED_INDEX = "sampled trips"
MONEY = (*MONEY_MEASURES, "deflator")
# The header for discards that the catch beside them includes.
INCLUDED_DISCARDS = "of_which_discards"


@dataclass
class Stock:
    """One stock's annual series and length samples, with what the reader has to say of them.

    `revisions` are the figures that later editions changed. `problems` stop this stock alone. `period_doubts`
    are about money that is given by month or by trip.
    """

    name: str
    annual_series: dict[Key, AnnualSeries] = field(default_factory=dict)
    revisions: Table = field(default_factory=list)
    remarks: list[Remark] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)
    period_doubts: Table = field(default_factory=list)
    discards: list[Discards] = field(default_factory=list)
    length_samples: list[Sample] = field(default_factory=list)

    def of(self, *measures: str) -> dict[Key, AnnualSeries]:
        """Return the annual series of these measures, by key."""
        return {key: annual for key, annual in self.annual_series.items() if key.measure in measures}

    def fishing(self) -> Table:
        """Return the rows of catch and effort, in the form that `records` describes.

        `catch` is all removals, and `discards` the dead discards among them, where the books give any.
        """
        measures = (*FISHING, "discards") if self.discards else FISHING
        annual_series = {
            key: annual for key, annual in self.of(*measures).items() if key.series != OF_A_SAMPLE
        }
        return self.with_discards(fishing_rows(annual_series))

    def with_discards(self, rows: Table) -> Table:
        """Return these rows with the stock's dead discards added to their catch."""
        return as_removals(rows, self.discards) if self.discards else rows

    def samples(self) -> Table:
        """Return rows like those of `fishing`, for the trips that are only a sample."""
        return fishing_rows(self.of(*SAMPLED.values())) if self.of(SAMPLED["catch"]) else []

    def lengths(self) -> Table:
        """Return a row for each class or measured length, by `year`, `month`, `gear`, `region` and `sex`.

        `length` is a class's lower edge, and `width` None where the book does not say; both are in cm.
        `count` may be a share. `sample_size` is None if it is not given, and `place` is the row's first cell.
        """
        return list(length_rows(self.length_samples))

    def money(self) -> Table:
        """Return a row of prices, values, costs and the deflator for each year, gear and region.

        For a figure in constant money, a column such as `price_money_of` has the year of that money.
        """
        rows: dict[tuple[int, str, str], Row] = {}
        for key, annual in self.of(*MONEY).items():
            for year, value in annual.values.items():
                blank = {"year": year, "gear": key.gear, "region": key.region}
                rows.setdefault((year, key.gear, key.region), blank)[key.measure] = value
        unusable = self.other_effort_units()
        for key, annual in self.of(*MONEY_MEASURES).items():
            for cell in cells_in_force(annual):
                row = rows.get((cell.year, key.gear, key.region), {})
                if cell.series in unusable:
                    row.pop(key.measure, None)
                elif cell.series.money_year:
                    row[f"{key.measure}_money_of"] = cell.series.money_year
        return [
            row for _, row in sorted(rows.items()) if any(row.get(measure) is not None for measure in MONEY)
        ]

    def other_effort_units(self) -> dict[Series, str]:
        """Return the costs that go by another unit than their effort, each with the unit of that effort."""
        units: dict[str, set[str]] = defaultdict(set)
        for key, annual in self.of("effort").items():
            for gear in ("", key.gear):
                units[gear] |= {series.effort_unit for series in annual.sources}
        costs = (
            source for annual in self.of("cost").values() for source in annual.sources if source.effort_unit
        )
        return {
            cost: min(effort_units)
            for cost in costs
            if (effort_units := units[cost.key.gear]) and not effort_units & {"", cost.effort_unit}
        }

    def indices_by_name(self) -> dict[str, AnnualSeries]:
        """Return the annual series of each index, by its name."""
        return {_index_name(key): annual for key, annual in self.of("index").items()}

    def _cvs_by_index(self) -> dict[str, AnnualSeries]:
        """Return the CVs by their index's name. A lone CV goes with a lone index, whatever each is called."""
        names, cvs = list(self.indices_by_name()), self.of("cv")
        if len(names) == len(cvs) == 1:
            return dict(zip(names, cvs.values(), strict=True))
        return {_index_name(key): annual for key, annual in cvs.items()}

    def remarks_on_unmatched_cvs(self) -> Iterator[Remark]:
        """Yield a remark for each CV that belongs to none of the stock's indices."""
        indices = self.indices_by_name()
        for name, cv in self._cvs_by_index().items():
            if indices and name not in indices:
                yield remarks.SPREAD_WITHOUT_INDEX(cv.sources[0].sheet.title, header=cv.sources[0].label)

    def indices(self) -> Table:
        """Return a row for each index and year, with its `cv`.

        A row has a `timing`, as a fraction of its year, only where the books give one.
        """
        rows, cvs_by_index = [], self._cvs_by_index()
        for name, annual in self.indices_by_name().items():
            cvs, times = cvs_by_index[name].values if name in cvs_by_index else {}, _times(annual)
            rows += [
                {"series": name, "year": year, "index": value, "cv": cvs.get(year)}
                | ({"timing": times[year]} if year in times else {})
                for year, value in sorted(annual.known().items())
            ]
        return rows

    def columns(self) -> dict[tuple[str, str], dict[str, dict[int, Any]]]:
        """Return the yearly figures by gear and region, under the headers that `catchbook read` prints."""
        by_fleet: dict[tuple[str, str], dict[str, dict[int, Any]]] = defaultdict(dict)
        cvs = self._cvs_by_index()
        for name, annual in self.indices_by_name().items():
            index_columns: dict[str, dict[int, Any]] = {
                "index": annual.values,
                "cv": cvs[name].values if name in cvs else {},
                "timing": _times(annual),
            }
            by_fleet["", ""] |= {
                index_header(column, name): values for column, values in index_columns.items() if values
            }
        if sampled := _nominal_cpue(self.samples()):
            by_fleet["", ""][index_header("index", SAMPLED_INDEX)] = sampled
        for key, annual in self.of(*FISHING, *MONEY).items():
            by_fleet[key.gear, key.region][key.measure] = annual.values
            if key.measure == "catch" and any(series.flags for series in annual.sources):
                by_fleet[key.gear, key.region]["flag"] = {
                    series.years[at]: series.flags[at]
                    for series, at in cells_in_force(annual)
                    if series.flags and series.flags[at] and series.values[at] is not None
                }
        landed = (row for row in (self.fishing() if self.discards else ()) if row.get("catch") is not None)
        for place, rows in grouped(landed, lambda row: (row["gear"], row["region"])).items():
            for header, measure in (("catch", "catch"), (INCLUDED_DISCARDS, "discards")):
                sums = {year: rounded(total, 12) for year, total in _sums(rows, measure).items()}
                by_fleet[place][header] = by_fleet[place].get(header, {}) | sums
        return by_fleet

    def currencies(self) -> list[str]:
        """Return the distinct currencies that the stock's money is in."""
        written = [
            series.currency for annual in self.of(*MONEY_MEASURES).values() for series in annual.sources
        ]
        return distinct(name for names in written for name in names.split(", "))

    def ledger(self) -> Iterator[Row]:
        """Yield a row for each cell that counts: where it is, what it says, and what was done to it."""
        for key, annual in self.annual_series.items():
            for series, at in cells_in_force(annual):
                raw = text_of(series.sheet.rows[series.rows[at]][series.columns[at]])
                yield {
                    "measure": key.measure,
                    "year": series.years[at],
                    "gear": key.gear,
                    "region": key.region,
                    "series": key.series,
                    "file": series.sheet.file,
                    "sheet": series.sheet.name_at(series.rows[at]),
                    "cell": series.sheet.cell(series.rows[at], series.columns[at]),
                    "raw": raw,
                    "value": series.values[at],
                    "done": _what_was_done(series, at, raw),
                }


class FleetLookup:
    """Looks up annual series by gear and region. A key that names no gear is of all gears."""

    def __init__(self, annual_series: dict[Key, AnnualSeries]) -> None:
        self._by_fleet: dict[tuple[str | None, ...], dict[Key, AnnualSeries]] = defaultdict(dict)
        for key, annual in annual_series.items():
            for place in product((key.gear, None), (key.region, None)):
                self._by_fleet[place][key] = annual

    def within(self, key: Key) -> dict[Key, AnnualSeries]:
        """Return the series that lie in this key's gear and region."""
        return self._by_fleet[key.gear or None, key.region or None]

    def overlapping(self, key: Key) -> dict[Key, AnnualSeries]:
        """Return the series that lie in this key's gear and region, or that include them."""
        places = product(*((name, "") if name else (None,) for name in (key.gear, key.region)))
        return {other: annual for place in places for other, annual in self._by_fleet[place].items()}


def yearly_total(annual_series: dict[Key, AnnualSeries]) -> Yearly:
    """Return the sum of these series in each year that has a figure."""
    return summed(figure for annual in annual_series.values() for figure in annual.values.items())


def index_header(column: str, name: str) -> str:
    """Return a header such as `cv:survey`, which the reader takes as written, without guessing."""
    return column if name == "index" else f"{column}:{name}"


def _index_name(key: Key) -> str:
    return " ".join(filter(None, (key.series, key.gear, key.region))) or "index"


def _times(annual: AnnualSeries) -> dict[int, float]:
    """Return the mean time of each year's values, as a fraction of the year."""
    times = {}
    is_dated = any(source.periods for source in annual.sources)
    for year, cells in filled_cells_by_year(annual).items() if is_dated else ():
        if known := [time for cell in cells if (time := time_of(cell.period)) is not None]:
            times[year] = round(sum(known) / len(known), 4)
    return times


def _sums(rows: Table, column: str) -> Yearly:
    return summed((row["year"], row.get(column, 0)) for row in rows)


def _nominal_cpue(rows: Table) -> Yearly:
    """Return each year's summed catch over its summed effort, from the rows that have both."""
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
