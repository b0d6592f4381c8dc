"""A stock from a DataFrame. One from `catchbook.read` keeps its books' months, trips and doubts."""

import io
import math
import tempfile
from collections import defaultdict
from dataclasses import dataclass, field
from pathlib import Path
from statistics import median
from typing import Any, Self

import numpy as np
import pandas as pd

from catchbook._books.book_set import read_books
from catchbook._books.combine.assignment import UNNAMED
from catchbook._books.combine.book import AnnualSeries
from catchbook._books.combine.ids import hashed_id, stock_ids
from catchbook._books.combine.stocks import SAMPLED_INDEX, Stock
from catchbook._books.language.lengths import length_role
from catchbook._books.printing import write_lengths, write_stocks
from catchbook._files import Row, Table
from catchbook._inputs.fisheries import mixed_fisheries
from catchbook._inputs.stock_input import StockInput
from catchbook._problems import InputError
from catchbook._remarks import first_few
from catchbook._series.ingest import yearly_totals
from catchbook._settings.book import BookSettings

# For each column of lengths: its least and its greatest value, and those in words.
_LIMITS = {
    "year": (1800, 2100, "a year such as 2003"),
    "month": (1, 12, "a month from 1 to 12"),
    "length": (0, 2000, "a length in cm"),
    "width": (1e-6, 2000, "a width in cm, over 0"),
    "count": (0, 1e30, "a count or a share, of 0 or more"),
    "sample_size": (0, 1e30, "a number of 0 or more"),
}
_SMALL_EDIT = 0.05
_ATTRIBUTE = "catchbook"


class _Origin(str):
    """The stocks by id. It is text, as pandas writes `attrs` into some files, and is never copied."""

    stocks: dict[str, Stock]

    def __deepcopy__(self, memo: Any) -> Self:
        return self


def _printed(stocks: dict[str, Stock], lengths: bool = False) -> pd.DataFrame:
    (write_lengths if lengths else write_stocks)(stocks, text := io.StringIO())
    text.seek(0)
    labels = dict.fromkeys(("stock", "name", "gear", "region", "sex"), str)
    return pd.read_csv(text, dtype=labels, keep_default_na=False, na_values=[""])


def table_of(stocks: dict[str, Stock], lengths: bool = False) -> pd.DataFrame:
    """Return the DataFrame of `catchbook.read`. It remembers the stocks that it was made from."""
    if lengths:
        return _printed(stocks, lengths)
    table, origin = _printed(stocks), _Origin("read from books")
    origin.stocks = {stock_id: stocks[name] for name, stock_id in stock_ids(stocks).items()}
    table.attrs[_ATTRIBUTE] = origin
    return table


def _read(table: pd.DataFrame) -> dict[str, Stock]:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "table.csv")
        table.drop(columns=["name", "flag"], errors="ignore").to_csv(path, index=False)
        described = BookSettings(decimal=".", separator=",", encoding="utf-8")
        return read_books({"the table": path}, {"the table": [described]}).stocks


def _factors(edited: Table, original: Table, measure: str) -> dict[int, float]:
    """Return each year's ratio of edited to original, where the user only rounded or scaled the figures."""
    ratios: dict[int, list[float]] = defaultdict(list)
    now, before = (
        {(row["year"], row["gear"], row["region"]): row[measure] for row in rows if row.get(measure)}
        for rows in (edited, original)
    )
    for place in now.keys() | before.keys():
        ratios[place[0]].append(now.get(place, 0) / before.get(place, math.nan))
    usual = median([ratio for each in ratios.values() for ratio in each if ratio > 0] or [1])
    sums = yearly_totals(edited, measure), yearly_totals(original, measure)
    return {
        year: total / sums[1][year] if total else 1.0
        for year, total in sums[0].items()
        if year in sums[1] and all(abs(ratio / usual - 1) < _SMALL_EDIT for ratio in ratios[year])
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

    def indices_by_name(self) -> dict[str, AnnualSeries]:
        annual_series = super().indices_by_name()
        return {
            name: series
            for name, series in annual_series.items()
            if not (self.sampled and name == SAMPLED_INDEX)
        }


def _scaled(row: Row, factors: dict[str, dict[int, float]]) -> Row:
    """Multiply a row's figures by their year's factors, and drop those that have none."""
    year = row["year"]
    kept = {name: value for name, value in row.items() if name not in factors or year in factors[name]}
    return kept | {
        name: value * factors[name][year] for name, value in kept.items() if name in factors and value
    }


def _with_records(stock: Stock, as_read: Stock, books: Stock) -> Stock:
    """Give an edited table its books' months and trips, in the years whose sums still fit them.

    `as_read` is the table before the user cut or changed it.
    """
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
    edited_index, original_index = (
        version.indices_by_name().get(SAMPLED_INDEX) for version in (stock, as_read)
    )
    years = (
        {year for year, value in edited_index.values.items() if value is not None} if edited_index else set()
    )
    is_whole = bool(
        edited_index
        and original_index
        and all(edited_index.values[year] == original_index.values.get(year) for year in years)
    )
    sampled = [row for row in books.samples() if row["year"] in years] if is_whole else []
    remarks = [
        remark for remark in books.remarks if catch and remark.figures.get("year", min(catch)) in catch
    ]
    records.sort(key=lambda row: row["year"])
    edited = _Edited(stock.name, stock.annual_series, records=records, sampled=sampled)
    edited.remarks, edited.length_samples = remarks + stock.remarks, books.length_samples
    return edited


def _origin(table: pd.DataFrame) -> dict[str, Stock]:
    return getattr(table.attrs.get(_ATTRIBUTE), "stocks", {})


def fished_with(table: pd.DataFrame, name: str) -> dict[str, Stock]:
    """By id, the other stocks of the table's books that have this one's effort."""
    stocks = {key: StockInput(key, books) for key, books in _origin(table).items()}
    fleet = (
        next((members for members in mixed_fisheries(stocks, {}).values() if name in members), [])
        if name in stocks
        else []
    )
    return {key: stocks[key].books for key in fleet if key != name}


def stock_in(table: pd.DataFrame, caller: str) -> tuple[str, Stock]:
    """Return the id and the figures of the table's one stock."""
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


def _rows_of_stock(table: pd.DataFrame, stock: str, where: str) -> pd.DataFrame:
    if "stock" not in table or table.empty:
        return table
    labels = table["stock"].fillna(UNNAMED).astype(str)
    names = list(labels.unique())
    if len(names) == 1 and UNNAMED in (stock, *names):
        return table
    matches = [
        name for name, stock_id in stock_ids(names).items() if stock in (name, stock_id, hashed_id(name))
    ]
    if not (matches := matches or [name for name in names if name in stock_ids([stock]).values()]):
        raise InputError(
            f"{where} has no rows of {stock!r}, but of {first_few(names, 4)}. Give it this stock's."
        )
    return table[labels.isin(matches).to_numpy()]


def _numbers(table: pd.DataFrame, name: str, where: str) -> list[Any]:
    """Return a checked column of numbers, with None for an empty cell or a missing column."""
    if name not in table:
        return [None] * len(table)
    cells, (least, most, wanted), is_whole = table[name], _LIMITS[name], name in ("year", "month")
    values = pd.to_numeric(cells, errors="coerce").to_numpy(float, na_value=np.nan)
    is_valid = (values >= least) & (values <= most) & ((values == values.round()) | (not is_whole))
    if name not in ("year", "length", "count"):
        is_valid |= cells.isna().to_numpy()
    if not is_valid.all():
        at = int(is_valid.argmin())
        found = "empty" if pd.isna(cells.iloc[at]) else f"'{cells.iloc[at]}'"
        raise InputError(
            f"{where}, row {table.index[at]}: `{name}` is {found}. Give {wanted}, or drop the row."
        )
    return [None if math.isnan(value) else int(value) if is_whole else value for value in values.tolist()]


def lengths_in(table: pd.DataFrame, stock: str, caller: str) -> Table:
    """The rows that `Stock.lengths` gives, from a table of this stock's lengths or of several stocks'."""
    where, cure = f"{caller}: `lengths`", "or give it what `catchbook.read` makes of the file"
    if not isinstance(table, pd.DataFrame):
        raise InputError(f"{where} must be a pandas DataFrame, such as `catchbook.read` makes of a file.")
    for name in (column for column in ("year", "length") if column not in table):
        raise InputError(
            f"{where} has no column `{name}`, but {first_few(list(table), 8)}. Name one so, {cure}."
        )
    for name in (column for column in table.columns[table.columns.duplicated()]):
        raise InputError(f"{where} has two columns `{name}`. Keep one.")
    if "count" not in table:
        for name in (column for column in table if length_role(str(column)) in ("count", "share")):
            raise InputError(
                f"{where} has `{name}` and no `count`. Rename it, or drop it if a row is one fish."
            )
        table = table[table["length"].notna()].assign(count=1.0)
    if (table := _rows_of_stock(table, stock, where)).empty:
        raise InputError(f"{where} has no rows. Give it some, or leave it out.")
    numbers = {name: _numbers(table, name, where) for name in _LIMITS}
    texts = {
        name: ["" if cell is None else str(cell) for cell in table[name].to_numpy(object, na_value=None)]
        if name in table
        else [""] * len(table)
        for name in ("gear", "region", "sex")
    }
    counts, columns, rows = numbers.pop("count"), numbers | texts, dict[tuple[Any, ...], Row]()
    for key, count, label in zip(zip(*columns.values(), strict=True), counts, table.index, strict=True):
        if key not in rows:
            rows[key] = dict(zip(columns, key, strict=True), count=0.0, place=f"`lengths`, row {label}")
        rows[key]["count"] += count
    return list(rows.values())
