"""A stock from a DataFrame. One from `catchbook.read` keeps its books' months, trips and doubts."""

import io
import math
import tempfile
from collections import defaultdict
from dataclasses import dataclass, field
from pathlib import Path
from statistics import median
from typing import Any, Self

import pandas as pd

from catchbook._books.combine.book import Track
from catchbook._books.combine.ids import stock_ids
from catchbook._books.combine.stocks import SAMPLED_INDEX, Stock
from catchbook._books.printing import write_stocks
from catchbook._books.shelf import read_shelf
from catchbook._files import Row, Table
from catchbook._inputs.fisheries import mixed_fisheries
from catchbook._inputs.stock_input import StockInput
from catchbook._problems import InputError
from catchbook._series.ingest import yearly_totals
from catchbook._settings.book import BookSettings

_NUDGE = 0.05
_ATTRIBUTE = "catchbook"


class _Origin(str):
    """The stocks by id. It is text, as pandas writes `attrs` into some files, and is never copied."""

    stocks: dict[str, Stock]

    def __deepcopy__(self, memo: Any) -> Self:
        return self


def _printed(stocks: dict[str, Stock]) -> pd.DataFrame:
    write_stocks(stocks, text := io.StringIO())
    text.seek(0)
    labels = dict.fromkeys(("stock", "name", "gear", "region"), str)
    return pd.read_csv(text, dtype=labels, keep_default_na=False, na_values=[""])


def table_of(stocks: dict[str, Stock]) -> pd.DataFrame:
    table, origin = _printed(stocks), _Origin("read from books")
    origin.stocks = {own: stocks[name] for name, own in stock_ids(stocks).items()}
    table.attrs[_ATTRIBUTE] = origin
    return table


def _read(table: pd.DataFrame) -> dict[str, Stock]:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "table.csv")
        table.drop(columns=["name", "flag"], errors="ignore").to_csv(path, index=False)
        described = BookSettings(decimal=".", separator=",", encoding="utf-8")
        return read_shelf({"the table": path}, {"the table": [described]}).stocks


def _factors(ours: Table, theirs: Table, measure: str) -> dict[int, float]:
    """For each year that the user only rounded, nudged, or scaled with all others: by how much."""
    ratios: dict[int, list[float]] = defaultdict(list)
    now, before = (
        {(row["year"], row["gear"], row["region"]): row[measure] for row in rows if row.get(measure)}
        for rows in (ours, theirs)
    )
    for place in now.keys() | before.keys():
        ratios[place[0]].append(now.get(place, 0) / before.get(place, math.nan))
    usual = median([own for each in ratios.values() for own in each if own > 0] or [1])
    sums = yearly_totals(ours, measure), yearly_totals(theirs, measure)
    return {
        year: total / sums[1][year] if total else 1.0
        for year, total in sums[0].items()
        if year in sums[1] and all(abs(own / usual - 1) < _NUDGE for own in ratios[year])
    }


@dataclass
class _Edited(Stock):
    """A table's figures, with its books' records in the years where it still has their sums."""

    records: Table = field(default_factory=list)
    sampled: Table = field(default_factory=list)

    def fishing(self) -> Table:
        return self.records

    def samples(self) -> Table:
        return self.sampled

    def index_tracks(self) -> dict[str, Track]:
        tracks = super().index_tracks()
        return {name: own for name, own in tracks.items() if not (self.sampled and name == SAMPLED_INDEX)}


def _scaled(row: Row, factors: dict[str, dict[int, float]]) -> Row:
    """Without the figures of a year that has no factor."""
    year = row["year"]
    kept = {name: own for name, own in row.items() if name not in factors or year in factors[name]}
    return kept | {name: own * factors[name][year] for name, own in kept.items() if name in factors and own}


def _with_records(stock: Stock, as_read: Stock, books: Stock) -> Stock:
    """`as_read` is the table before the user cut or changed it."""
    rows, before = stock.fishing(), as_read.fishing()
    catch, effort = (_factors(rows, before, measure) for measure in ("catch", "effort"))
    factors = {
        "catch": catch,
        "discards": catch if any("discards" in row for row in rows) else {},
        "effort": effort,
    }
    records = [row for row in rows if row["year"] not in catch]
    records += [_scaled(row, factors) for row in books.fishing() if row["year"] in catch]
    records += [
        _scaled(row, {"catch": {}, "discards": {}})
        for row in rows
        if row["year"] in catch.keys() - effort.keys() and "effort" in row
    ]
    ours, theirs = (own.index_tracks().get(SAMPLED_INDEX) for own in (stock, as_read))
    years = {year for year, value in ours.values.items() if value is not None} if ours else set()
    is_whole = bool(ours and theirs and all(ours.values[year] == theirs.values.get(year) for year in years))
    sampled = [row for row in books.samples() if row["year"] in years] if is_whole else []
    remarks = [own for own in books.remarks if catch and own.figures.get("year", min(catch)) in catch]
    records.sort(key=lambda row: row["year"])
    return _Edited(
        stock.name, stock.tracks, remarks=remarks + stock.remarks, records=records, sampled=sampled
    )


def _origin(table: pd.DataFrame) -> dict[str, Stock]:
    return getattr(table.attrs.get(_ATTRIBUTE), "stocks", {})


def fished_with(table: pd.DataFrame, name: str) -> dict[str, Stock]:
    """By id, the other stocks of the table's books that have this one's effort."""
    stocks = {key: StockInput(key, books) for key, books in _origin(table).items()}
    fleet = (
        next((own for own in mixed_fisheries(stocks, {}).values() if name in own), [])
        if name in stocks
        else []
    )
    return {key: stocks[key].books for key in fleet if key != name}


def stock_in(table: pd.DataFrame, caller: str) -> tuple[str, Stock]:
    """Its id, and its figures."""
    if not isinstance(table, pd.DataFrame):
        raise InputError(f"{caller}: give a pandas DataFrame, such as `catchbook.read` makes of a file.")
    stocks = _read(table)
    if len(stocks) != 1:
        raise InputError(f"{caller}: the table has {len(stocks)} stocks. Give it the rows of one.")
    ((name, stock),) = stocks.items()
    known = _origin(table)
    books = known.get(name) or (next(iter(known.values())) if len(known) == 1 else None)
    if books is None or not books.of("catch"):
        return name, stock
    (as_read,) = _read(_printed({books.name: books})).values()
    is_unchanged = stock.columns() == as_read.columns()
    return name, books if is_unchanged else _with_records(stock, as_read, books)
