"""A stock from a DataFrame. One from `catchbook.read` keeps its books' months, trips and doubts."""

import io
import tempfile
from collections import defaultdict
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Self

import pandas as pd

from catchbook._books.combine.book import Track
from catchbook._books.combine.ids import stock_ids
from catchbook._books.combine.stocks import Stock
from catchbook._books.printing import write_stocks
from catchbook._books.shelf import read_shelf
from catchbook._files import Table
from catchbook._problems import InputError
from catchbook._settings.book import BookSettings

_ATTRIBUTE, _SAMPLED_INDEX = "catchbook", "sampled trips"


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
        return read_shelf({"the table": path}, {"the table": [BookSettings(decimal=".")]}).stocks


def _years_alike(ours: Table, theirs: Table, measure: str) -> set[int]:
    sides: list[dict[int, set[tuple]]] = [defaultdict(set), defaultdict(set)]
    for side, rows in zip(sides, (ours, theirs), strict=True):
        for row in rows:
            figure = [(row["gear"], row["region"], row[measure])] if row.get(measure) is not None else []
            side[row["year"]].update(figure)
    return {year for year, own in sides[0].items() if own == sides[1].get(year)}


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
        return {name: own for name, own in tracks.items() if not (self.sampled and name == _SAMPLED_INDEX)}


def _without(row: dict[str, Any], *names: str) -> dict[str, Any]:
    return {name: value for name, value in row.items() if name not in names}


def _with_records(stock: Stock, as_read: Stock, books: Stock) -> Stock:
    """`as_read` is the table before the user cut or changed it."""
    rows, before = stock.fishing(), as_read.fishing()
    catch, effort = (_years_alike(rows, before, measure) for measure in ("catch", "effort"))
    records = [row for row in rows if row["year"] not in catch]
    records += [
        row if row["year"] in effort else _without(row, "effort")
        for row in books.fishing()
        if row["year"] in catch
    ]
    records += [
        _without(row, "catch", "discards")
        for row in rows
        if row["year"] in catch - effort and "effort" in row
    ]
    ours, theirs = (own.index_tracks().get(_SAMPLED_INDEX) for own in (stock, as_read))
    years = {year for year, value in ours.values.items() if value is not None} if ours else set()
    is_whole = bool(ours and theirs and all(ours.values[year] == theirs.values.get(year) for year in years))
    sampled = [row for row in books.samples() if row["year"] in years] if is_whole else []
    remarks = [own for own in books.remarks if catch and own.figures.get("year", min(catch)) in catch]
    records.sort(key=lambda row: row["year"])
    return _Edited(
        stock.name, stock.tracks, remarks=remarks + stock.remarks, records=records, sampled=sampled
    )


def stock_in(table: pd.DataFrame, caller: str) -> tuple[str, Stock]:
    """Its id, and its figures."""
    if not isinstance(table, pd.DataFrame):
        raise InputError(f"{caller}: give a pandas DataFrame, such as `catchbook.read` makes of a file.")
    stocks = _read(table)
    if len(stocks) != 1:
        raise InputError(f"{caller}: the table has {len(stocks)} stocks. Give it the rows of one.")
    ((name, stock),) = stocks.items()
    known = getattr(table.attrs.get(_ATTRIBUTE), "stocks", {})
    books = known.get(name) or (next(iter(known.values())) if len(known) == 1 else None)
    if books is None or not books.of("catch"):
        return name, stock
    (as_read,) = _read(_printed({books.name: books})).values()
    is_unchanged = stock.columns() == as_read.columns()
    return name, books if is_unchanged else _with_records(stock, as_read, books)
