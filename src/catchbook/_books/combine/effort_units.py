"""An effort whose unit changes. The latest unit stays the effort, as costs go by it."""

from dataclasses import replace

from catchbook._books import series_remarks
from catchbook._books.combine.book import AnnualSeries
from catchbook._books.combine.lines import grouped, of
from catchbook._books.combine.records import fishing_rows
from catchbook._books.combine.stocks import Stock
from catchbook._books.combine.unit_changes import by_unit, convert_to_latest, last_year
from catchbook._books.combine.yearly import rounded
from catchbook._books.description import EFFORTS, Key
from catchbook._books.extract.series import Series, yearly_sums
from catchbook._books.findings import Findings
from catchbook._books.language.rates import effort_unit
from catchbook._remarks import year_ranges

_MATTERS = 0.1
_MID_YEAR = ".5"


def _unit(series: Series) -> str:
    return effort_unit(series.unit_words).below


def part_efforts_by_unit(lines: list[Series], findings: Findings) -> list[Series]:
    """Convert what can be. The rest gets its unit as its series, so that nothing adds it to the effort."""
    lines = [
        own for series in lines for own in (by_unit(series) if series.key.measure in EFFORTS else [series])
    ]
    efforts = grouped(of(lines, *EFFORTS), lambda series: (series.key, series.is_trips))
    for group in (own for own in efforts.values() if len({series.unit_words for series in own}) > 1):
        by_kind = grouped((own for own in group if _unit(own) and any(own.values)), _unit)
        for alike in by_kind.values():
            convert_to_latest(alike, effort_unit, findings)
        if len(by_kind) > 1:
            _set_earlier_apart(by_kind)
    return [series for series in lines if series.years]


def _set_earlier_apart(by_kind: dict[str, list[Series]]) -> None:
    """In a year that has both, the later unit's figure is the effort. Trips are other trips."""
    last = max(last_year(series) for own in by_kind.values() for series in own)
    latest = max(
        by_kind, key=lambda kind: sum(e.year == last for own in by_kind[kind] for e in own.entries())
    )
    years = yearly_sums(by_kind[latest])
    for kind, own in by_kind.items():
        for series in own:
            series.effort_unit = series.effort_unit or kind
            if kind != latest:
                twice = {at for at, year in enumerate(series.years) if year in years and not series.is_trips}
                series.leave_out("the effort is given in a later unit too", twice)
                series.key, series.basis = series.key._replace(series=kind), latest


def index_earlier_efforts(stock: Stock) -> None:
    """Catch over an earlier unit's effort is an index of its own, but not for several fleets or trips."""
    efforts = stock.of(*EFFORTS)
    earlier = {key: track for key, track in efforts.items() if track.sources[0].basis}
    if not earlier:
        return
    cells = {key: sum(len(series.years) for series in track.sources) for key, track in efforts.items()}
    is_few = sum(cells[key] for key in earlier) < _MATTERS * sum(cells.values())
    is_one_fleet = len({key[2:4] for key in efforts}) == 1
    for key, track in earlier.items():
        del stock.tracks[key]
        source, years = track.sources[0], [year for year, value in track.values.items() if value]
        figures = {"years": year_ranges(years), "old": f"{key.series}s", "new": f"{source.basis}s"}
        is_yearly = key.measure == "effort" and not source.is_trips
        if is_one_fleet and is_yearly and (values := _catch_over(stock, key, track)):
            name = f"catch per {key.series}"
            lines = [
                replace(source, periods=[_MID_YEAR] * len(source.years), is_cpue=True)
                for source in track.sources
            ]
            stock.tracks[Key("index", key.stock, series=name)] = replace(track, values=values, sources=lines)
            stock.remarks.append(series_remarks.EFFORT_AS_INDEX(name=name, **figures))
        elif years:
            kind = series_remarks.FEW_EFFORTS_LEFT_OUT if is_few else series_remarks.EFFORT_LEFT_OUT
            stock.remarks.append(kind(what=str(key._replace(series="")), year=max(years), **figures))


def _catch_over(stock: Stock, key: Key, effort: AnnualSeries) -> dict[int, float | None]:
    """Of the months that have both, if any do; else of the years in which the fleet's catch is whole."""
    rows = stock.with_discards(fishing_rows(stock.of("catch") | {key: effort}))
    is_split = any(own.gear == key.gear and own.region == key.region for own in stock.of("catch"))
    rows = [
        row
        for row in rows
        if effort.values.get(row["year"])
        if (key.gear in ("", row["gear"]) and key.region in ("", row["region"]))
        or not (is_split or row["gear"] or row["region"])
    ]
    values: dict[int, float | None] = {}
    for year, own in grouped(rows, lambda row: row["year"]).items():
        own = [row for row in own if row.get("catch") is not None and row.get("effort")] or own
        catches = [row["catch"] for row in own if "catch" in row]
        if catches and None not in catches:
            values[year] = rounded(sum(catches) / sum(row.get("effort") or 0 for row in own), 10)
    return values
