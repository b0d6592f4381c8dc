"""The stocks of the RAM Legacy database: as the product is given them, and as cases to learn from."""

import zlib
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd

from catchbook._series.data import Index, StockData
from catchbook._simulate.production import random_stock

FOLDS = 5
_CUTS = (0, 7, 14)
_FEWEST_YEARS = 12
_FIRST_SIMULATED = 20_000


@dataclass(frozen=True)
class Case:
    """A series, and what a full assessment found in its last year. `index` says what kind it has."""

    stock: str
    group: str
    fold: int
    index: str
    data: StockData
    b_bmsy: float
    f_fmsy: float
    msy: float


def _folds(stocks):
    """A species in a region stays in one fold. They are dealt out by a hash of their names."""
    clusters = stocks["species"] + "/" + stocks["region"]
    sizes, fold_of = np.zeros(FOLDS, int), {}
    for cluster, size in sorted(
        clusters.value_counts().items(), key=lambda c: (-c[1], zlib.crc32(c[0].encode()))
    ):
        fold_of[cluster] = int(sizes.argmin())
        sizes[fold_of[cluster]] += size
    return clusters.map(fold_of)


def _with_index(data, years, values):
    kept = np.isfinite(values) & (values > 0)
    index = Index("index", years[kept], values[kept], np.full(kept.sum(), np.nan))
    return replace(data, indices=(index,) if kept.sum() >= 3 else ())


def given_stocks(folder):
    """Each stock as book.csv gives it."""
    stocks = pd.read_csv(Path(folder, "stocks.csv"), index_col="stock")
    stocks["fold"] = _folds(stocks)
    cases = []
    for name, rows in pd.read_csv(Path(folder, "book.csv")).groupby("stock"):
        years, about = rows["year"].to_numpy(), stocks.loc[name]
        data = StockData(years, rows["catch"].to_numpy(float), np.full(len(years), np.nan))
        data = _with_index(data, years, rows["index"].to_numpy())
        truth = about[["b_bmsy", "f_fmsy", "msy"]].astype(float)
        cases.append(Case(name, about["group"], about["fold"], about["index"], data, *truth))
    return cases


def assessed_years(folder):
    return {
        name: rows.set_index("year")
        for name, rows in pd.read_csv(Path(folder, "assessed.csv")).groupby("stock")
    }


def _biomass(assessed):
    return assessed["biomass"] if assessed["biomass"].count() >= 10 else assessed["b_bmsy"]


def clean_index(data, assessed, rng):
    """The last 20 to 60 years of assessed biomass, with plain noise."""
    years = data.years[-rng.integers(20, 61) :]
    noise = rng.uniform(0.07, 0.25) * rng.standard_normal(len(years))
    return _with_index(data, years, _biomass(assessed)[years].to_numpy() * np.exp(noise))


def rough_index(data, assessed, rng):
    """As real surveys and CPUE are: short, noisy, wrong for years on end, bent, and some in two pieces."""
    years = data.years[-rng.integers(10, 41) :]
    sd, memory = np.clip(0.35 * np.exp(0.45 * rng.standard_normal()), 0.07, 0.8), rng.uniform(0.2, 0.7)
    noise = sd * rng.standard_normal(len(years))
    for i in range(1, len(years)):
        noise[i] = memory * noise[i - 1] + np.sqrt(1 - memory**2) * noise[i]
    values = _biomass(assessed)[years].to_numpy() ** np.exp(rng.uniform(*np.log([0.55, 1.5]))) * np.exp(noise)
    if rng.random() < 0.2 and len(years) > 15:
        start = rng.integers(3, len(years) - 10)
        values[start : start + rng.integers(3, 8)] = np.nan
    return _with_index(data, years, values)


def _from(data, first):
    kept = data.years >= first
    return StockData(data.years[kept], data.catch[kept], data.effort[kept], data.indices)


def learning_cases(stocks, assessed, seed=1):
    """Each stock also as it stood 7 and 14 years earlier: with no index, a clean one and a rough one."""
    cases = []
    for stock in stocks:
        rng, own = np.random.default_rng([seed, zlib.crc32(stock.stock.encode())]), assessed[stock.stock]
        for cut in _CUTS:
            year = stock.data.years[-1] - cut
            whole = stock.data.until(year)
            if len(whole.years) < _FEWEST_YEARS or not own["b_bmsy"][year] > 0:
                continue
            then = replace(stock, b_bmsy=own["b_bmsy"][year], f_fmsy=own["f_fmsy"][year])
            for kind in ("none", "clean", "rough"):
                # Many users' series start long after their fishery did.
                data = _from(whole, year - rng.integers(_FEWEST_YEARS, 30)) if rng.random() < 0.2 else whole
                if kind == "none":
                    data = replace(data, indices=())
                elif kind == "clean":
                    data = clean_index(data, own, rng)
                elif not (stock.index in ("survey", "cpue") and data.usable_indices()):
                    data = rough_index(data, own, rng)
                if data.catch.any() and (kind == "none" or data.usable_indices()):
                    cases.append(replace(then, index=kind, data=data))
    return cases


def simulated_cases(count):
    """Few real stocks have a long, clean and contrasting index. These show what one is worth."""
    stocks = {seed: random_stock(seed) for seed in range(_FIRST_SIMULATED, _FIRST_SIMULATED + count)}
    return [
        Case(f"simulated-{seed}", "", -1, "simulated", own.data, own.b_last, own.f_last, own.truth.msy)
        for seed, own in stocks.items()
    ]
