"""Handle an effort whose unit changes. The latest unit stays the effort, as costs go by it."""

from dataclasses import replace

from catchbook._books import series_remarks
from catchbook._books.combine.book import AnnualSeries
from catchbook._books.combine.lines import grouped, select
from catchbook._books.combine.records import fishing_rows
from catchbook._books.combine.stocks import Stock
from catchbook._books.combine.unit_changes import by_unit, convert_to_latest, last_year
from catchbook._books.combine.yearly import rounded
from catchbook._books.data_model import EFFORTS, Key
from catchbook._books.extract.series import Series, fleet_of, yearly_sums
from catchbook._books.findings import Findings
from catchbook._books.language.rates import effort_unit
from catchbook._remarks import year_ranges

# Effort that is left out is a doubt from this share of the effort's cells on.
_DOUBT_SHARE = 0.1
_MID_YEAR = ".5"


def _unit(series: Series) -> str:
    return effort_unit(series.unit_words).below


def split_efforts_by_unit(lines: list[Series], findings: Findings) -> list[Series]:
    """Return the series with each effort converted to its latest unit, where the factor is exact.

    An effort in any other unit gets that unit as its key's `series`, so that nothing adds it to the rest.
    """
    lines = [
        piece
        for series in lines
        for piece in (by_unit(series) if series.key.measure in EFFORTS else [series])
    ]
    efforts = grouped(select(lines, *EFFORTS), lambda series: (series.key, series.is_trips))
    for group in (group for group in efforts.values() if len({series.unit_words for series in group}) > 1):
        by_kind = grouped((series for series in group if _unit(series) and any(series.values)), _unit)
        for convertible in by_kind.values():
            convert_to_latest(convertible, effort_unit, findings)
        if len(by_kind) > 1:
            _set_earlier_apart(by_kind)
    return [series for series in lines if series.years]


def _set_earlier_apart(by_kind: dict[str, list[Series]]) -> None:
    """Give the efforts in earlier units other keys, and drop their years that the latest unit has.

    Trips are not dropped, as those in another unit are other trips.
    """
    last = max(last_year(series) for efforts in by_kind.values() for series in efforts)
    latest = max(
        by_kind,
        key=lambda kind: sum(entry.year == last for series in by_kind[kind] for entry in series.entries()),
    )
    years = yearly_sums(by_kind[latest])
    for kind, efforts in by_kind.items():
        for series in efforts:
            series.effort_unit = series.effort_unit or kind
            if kind != latest:
                twice = {at for at, year in enumerate(series.years) if year in years and not series.is_trips}
                series.leave_out("the effort is given in a later unit too", twice)
                series.key, series.basis = series.key._replace(series=kind), latest


def earlier_efforts_to_indices(stock: Stock) -> None:
    """Replace each effort in an earlier unit by an index: the catch over that effort.

    With several fleets, or with trips, the earlier effort is left out, with a remark.
    """
    efforts = stock.of(*EFFORTS)
    earlier = {key: annual for key, annual in efforts.items() if annual.sources[0].basis}
    if not earlier:
        return
    cells = {key: sum(len(series.years) for series in annual.sources) for key, annual in efforts.items()}
    is_few = sum(cells[key] for key in earlier) < _DOUBT_SHARE * sum(cells.values())
    is_one_fleet = len({fleet_of(key) for key in efforts}) == 1
    for key, annual in earlier.items():
        del stock.annual_series[key]
        source, years = annual.sources[0], [year for year, value in annual.values.items() if value]
        figures = {"years": year_ranges(years), "old": f"{key.series}s", "new": f"{source.basis}s"}
        is_yearly = key.measure == "effort" and not source.is_trips
        if is_one_fleet and is_yearly and (values := _cpue_by_year(stock, key, annual)):
            name = f"catch per {key.series}"
            lines = [
                replace(source, periods=[_MID_YEAR] * len(source.years), is_cpue=True)
                for source in annual.sources
            ]
            stock.annual_series[Key("index", key.stock, series=name)] = replace(
                annual, values=values, sources=lines
            )
            stock.remarks.append(series_remarks.EFFORT_AS_INDEX(name=name, **figures))
        elif years:
            kind = series_remarks.FEW_EFFORTS_LEFT_OUT if is_few else series_remarks.EFFORT_LEFT_OUT
            stock.remarks.append(kind(what=str(key._replace(series="")), year=max(years), **figures))


def _cpue_by_year(stock: Stock, key: Key, effort: AnnualSeries) -> dict[int, float | None]:
    """Return catch over effort by year: of the months that have both, or else of a complete year."""
    rows = stock.with_discards(fishing_rows(stock.of("catch") | {key: effort}))
    is_split = any(
        catch_key.gear == key.gear and catch_key.region == key.region for catch_key in stock.of("catch")
    )
    rows = [
        row
        for row in rows
        if effort.values.get(row["year"])
        if (key.gear in ("", row["gear"]) and key.region in ("", row["region"]))
        or not (is_split or row["gear"] or row["region"])
    ]
    values: dict[int, float | None] = {}
    for year, year_rows in grouped(rows, lambda row: row["year"]).items():
        paired = [row for row in year_rows if row.get("catch") is not None and row.get("effort")] or year_rows
        catches = [row["catch"] for row in paired if "catch" in row]
        if catches and None not in catches:
            values[year] = rounded(sum(catches) / sum(row.get("effort") or 0 for row in paired), 10)
    return values
