"""Count the real stocks that a doubt stops as they are, and the planted typing errors that a doubt catches.

Usage: python benchmarks/slips.py BOOK.csv ...
A book has real catches and indices. The manual's figures are for two: the 238 RAM stocks that
learning/data/README.md credits, as a table of stock, year, catch and index; and the catch file that
european_stocks.py names.
An error counts as caught if it raises a new doubt within a year of its place. Those that are not caught are
lost in the series' own noise.
"""

import sys
from collections import defaultdict
from pathlib import Path

import numpy as np
import pandas as pd

from catchbook._books.book_set import read_books
from catchbook._inputs.stock_input import StockInput
from catchbook._problems import InputError
from catchbook._remarks import DOUBT, with_weight
from catchbook._series.ingest import ingest
from catchbook._series.slips import find_slips
from catchbook._series.standardize import standardize
from catchbook._settings.stock import StockSettings

# A year with no figure at all is an error and no doubt, so it is filled in and not counted.
SETTINGS = StockSettings(missing_catch="interpolate")


def doubts(fishing, indices):
    data = standardize(ingest("stock", fishing, indices, SETTINGS), SETTINGS).data
    return {(doubt.kind, doubt.figures["year"]) for doubt in find_slips(data, fishing, SETTINGS)}


def times(rows, measure, factor, first, last=9999):
    return [
        row | {measure: row[measure] * factor} if first <= row["year"] <= last and row.get(measure) else row
        for row in rows
    ]


def planted(fishing, indices, rng):
    """Yield each error's name and year, and the records with it. Effort is made as catch over the index."""
    catch = {row["year"]: row["catch"] for row in fishing if row.get("catch")}
    index = {row["year"]: row["index"] for row in indices if row["index"] and row["year"] in catch}
    years = sorted(catch)
    if records := [year for year in years[-15:] if 10 * catch[year] > max(catch.values())]:
        year = rng.choice(records)
        yield "An extra zero in a catch", year, times(fishing, "catch", 10, year, year), indices
    if len(years) > 5:
        year = rng.choice(years[2:][-15:])
        yield "Catches in kilograms from some year on", year, times(fishing, "catch", 1000, year), indices
    if len(years := sorted(index)) < 8:
        return
    year, last = rng.choice(years[3:-3]), years[-1]
    yield "An index ten times higher from some year on", year, fishing, times(indices, "index", 10, year)
    yield "An index ten times lower from some year on", year, fishing, times(indices, "index", 0.1, year)
    yield "An index ten times higher in its last year", last, fishing, times(indices, "index", 10, last)
    fleet = [
        row | {"effort": catch[row["year"]] / index[row["year"]]} if row["year"] in index else row
        for row in fishing
    ]
    yield "An extra zero in a catch, beside effort", year, times(fleet, "catch", 10, year, year), []
    yield "Effort in days of 12 hours from some year on", year, times(fleet, "effort", 1 / 12, year), []
    yield "A lost digit in the last effort", last, times(fleet, "effort", 0.1, last), []


def rates(path):
    stocks, rng = read_books({path.name: path}, keep_going=True).stocks, np.random.default_rng(1)
    outcomes = defaultdict(list)
    for name, books in stocks.items():
        stock = StockInput(name, books, SETTINGS)
        stock.take_records()
        try:
            stops = books.problems + stock.check_doubts()
        except InputError as error:
            stops = error.problems
        outcomes["Stopped as they are"].append(bool(stops))
        if stops:
            print(f"{name}: {stops[0][:170]}", file=sys.stderr)
        if stops and not with_weight(stock.remarks_before_fitting(), DOUBT):
            continue
        before = doubts(stock.fishing, books.indices())
        for slip, year, fishing, indices in planted(stock.fishing, books.indices(), rng):
            outcomes[slip].append(any(abs(at - year) <= 1 for _, at in doubts(fishing, indices) - before))
    return {name: f"{np.mean(flags):.1%} of {len(flags)}" for name, flags in outcomes.items()}


if __name__ == "__main__":
    print(pd.DataFrame({Path(name).name: rates(Path(name)) for name in sys.argv[1:]}).to_string())
