"""The real stocks of learning/data, each with what a full assessment found. Its README has their credit."""

import zlib
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd

from catchbook._series.data import FEWEST_VALUES, StockData
from catchbook._series.index import Index
from catchbook._series.lengths import Lengths

DATA = Path(__file__).with_name("data")
FOLDS = 5
RAM = "RAM Legacy"


@dataclass(frozen=True)
class Stock:
    """One assessed stock. `data` has the catch and any lengths, and `years` every series by year.

    `index` is the kind that the stock is scored with: real, made or none.
    """

    name: str
    species: str
    group: str
    fold: int
    is_ram: bool
    index: str
    msy: float
    linf: float
    data: StockData
    years: pd.DataFrame


def with_index(data, values):
    """Return the data with `values`, a Series by year, as their index, unless those are too few."""
    kept = values[(values > 0) & values.index.isin(data.years)]
    index = Index("index", kept.index.to_numpy(), kept.to_numpy(), np.full(len(kept), np.nan))
    return replace(data, indices=(index,) if len(kept) >= FEWEST_VALUES else ())


def _numbers(text):
    return np.array([np.nan if word == "-" else float(word) for word in text.split()])


def _years(rows):
    columns = {}
    for name, first, text in rows[["series", "first_year", "values"]].itertuples(index=False):
        values = _numbers(text)
        columns[name] = pd.Series(values, first + np.arange(len(values)))
    return pd.DataFrame(columns).reindex(
        columns=["catch", "real_index", "made_index", "biomass", "b_bmsy", "f_fmsy"]
    )


def _lengths(rows):
    classes = pd.DataFrame(
        (row.year, row.first_length + i * row.width, row.width, count, row.sample_size)
        for row in rows.itertuples()
        for i, count in enumerate(_numbers(row.per_10000))
    )
    year, length, width, count, size = (classes[column].to_numpy() for column in classes)
    share = count / classes.groupby(0)[3].transform("sum").to_numpy()
    return Lengths(year, np.full(len(year), ""), length * 1.0, width * 1.0, share, size * 1.0)


def _folds(about):
    """Return each species' fold for cross-validation. Stocks of one species share an assessment's habits.

    Those with lengths are dealt out first, so that each fold has some.
    """
    fold_of = {}
    for part in (about[about["source"] != RAM], about):
        sizes = np.bincount(part["species"].map(fold_of).dropna().astype(int), minlength=FOLDS)
        counts = part["species"][~part["species"].isin(fold_of)].value_counts()
        for species, size in sorted(counts.items(), key=lambda c: (-c[1], zlib.crc32(c[0].encode()))):
            fold_of[species] = int(sizes.argmin())
            sizes[fold_of[species]] += size
    return fold_of


@cache
def real_stocks():
    """Read all the stocks of learning/data."""
    about = pd.read_csv(DATA / "stocks.csv")
    series, samples = (
        dict(iter(pd.read_csv(DATA / f"{name}.csv").groupby("stock"))) for name in ("series", "lengths")
    )
    fold_of, stocks = _folds(about), []
    for row in about.to_dict("records"):
        name, species = row["stock"], row["species"]
        years, lengths = _years(series[name]), _lengths(samples[name]) if name in samples else None
        catch = years["catch"].to_numpy()
        data = StockData(years.index.to_numpy(), catch, np.full(len(catch), np.nan), lengths=lengths)
        kinds = row["group"], fold_of[species], row["source"] == RAM, row["index"]
        stocks.append(Stock(name, species, *kinds, row["msy"], row["linf"], data, years))
    return stocks
