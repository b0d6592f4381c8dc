"""The cases that the ensemble learns from, and is scored on. A case is a stock's data up to some year."""

import zlib
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from stocks import with_index

from catchbook._series.data import StockData
from catchbook._series.lengths import Lengths
from catchbook._simulate.fishery import random_fishery
from catchbook._simulate.production import random_stock

_CUTS = (0, 7, 14)
_FEWEST_YEARS = 12
_FIRST_SIMULATED = 20_000
# A stock gives about nine cases, which are worth little more than one. Real indices are few, and count more.
_STOCK_WEIGHT, _REAL_WEIGHT = 1.5, 2
# Of assessed stocks, a third are below B_MSY. Of the cases with lengths only a sixth are.
_SHARE_BELOW = 1 / 3
_LINF_ERROR = 0.1
# Only one real species with lengths has collapsed. Simulated stocks show how little lengths may tell of that.
_AGED_STOCKS = 80


@dataclass(frozen=True)
class Case:
    """A stock's data, and what a full assessment found in their last year. `index` is their kind of index."""

    stock: str
    group: str
    fold: int
    index: str
    data: StockData
    b_bmsy: float
    f_fmsy: float
    msy: float
    linf: float | None = None
    weight: float = 1.0


def _case(stock, index, data):
    truth = stock.years.loc[data.years[-1]]
    return Case(stock.name, stock.group, stock.fold, index, data, truth["b_bmsy"], truth["f_fmsy"], stock.msy)


def ram_cases(stocks):
    """Return each RAM stock in its last year, with a real index, a made one or none."""
    cases = []
    for stock in (stock for stock in stocks if stock.is_ram):
        values = stock.years.get(f"{stock.index}_index")
        cases.append(
            _case(stock, stock.index, stock.data if values is None else with_index(stock.data, values))
        )
    return cases


def real_index_cases(stocks, step=6):
    """Cut each stock with a real index every `step` years. A cut needs 15 catches and 4 index values."""
    cases = []
    for stock in stocks:
        status = stock.years["b_bmsy"]
        for year in range(status.last_valid_index(), stock.data.years[0] + 13, -step):
            values = stock.years["real_index"].loc[:year]
            if (values > 0).sum() >= 4 and status[year] > 0:
                cases.append(_case(stock, "real", with_index(stock.data.until(year), values)))
    return cases


def length_cases(stocks, step=6):
    """Return those of the cases with a real index that have lengths from their last five years."""
    linf = {stock.name: stock.linf for stock in stocks}
    return [
        replace(case, linf=linf[case.stock])
        for case in real_index_cases(stocks, step)
        if case.data.lengths and case.data.lengths.years[-1] > case.data.years[-1] - 5
    ]


def without_index(case):
    return replace(case, index="none", data=replace(case.data, indices=()))


def with_last_sample(case):
    lengths = case.data.lengths
    return replace(case, data=replace(case.data, lengths=lengths.only(lengths.year == lengths.years[-1])))


def _biomass(stock, years):
    biomass = stock.years["biomass"]
    return (biomass if biomass.count() >= 10 else stock.years["b_bmsy"])[years]


def _clean_index(stock, data, rng):
    """Add an index made of the last 20 to 60 years of assessed biomass, with independent noise."""
    years = data.years[-rng.integers(20, 61) :]
    noise = rng.uniform(0.07, 0.25) * rng.standard_normal(len(years))
    return with_index(data, _biomass(stock, years) * np.exp(noise))


def _rough_index(stock, data, rng):
    """Add an index like real ones: short, noisy, autocorrelated, not proportional, and some with a gap."""
    years = data.years[-rng.integers(10, 41) :]
    sd, rho = np.clip(0.35 * np.exp(0.45 * rng.standard_normal()), 0.07, 0.8), rng.uniform(0.2, 0.7)
    noise = sd * rng.standard_normal(len(years))
    for i in range(1, len(years)):
        noise[i] = rho * noise[i - 1] + np.sqrt(1 - rho**2) * noise[i]
    values = _biomass(stock, years) ** np.exp(rng.uniform(*np.log([0.55, 1.5]))) * np.exp(noise)
    if rng.random() < 0.2 and len(years) > 15:
        start = rng.integers(3, len(years) - 10)
        values.iloc[start : start + rng.integers(3, 8)] = np.nan
    return with_index(data, values)


def _since(data, first):
    kept = data.years >= first
    return StockData(data.years[kept], data.catch[kept], data.effort[kept])


def made_cases(stocks, seed=1):
    """Return each stock as it is and as it was 7 and 14 years earlier, with no, a clean and a rough index."""
    cases, makers = [], {"none": lambda stock, data, rng: data, "clean": _clean_index, "rough": _rough_index}
    for stock in stocks:
        rng, status = np.random.default_rng([seed, zlib.crc32(stock.name.encode())]), stock.years["b_bmsy"]
        for year in (status.last_valid_index() - cut for cut in _CUTS):
            whole = stock.data.until(year)
            if len(whole.years) < _FEWEST_YEARS or not status[year] > 0:
                continue
            for kind, make in makers.items():
                # Many users' series start long after their fishery did.
                data = _since(whole, year - rng.integers(_FEWEST_YEARS, 30)) if rng.random() < 0.2 else whole
                data = make(stock, data, rng)
                if data.catch.any() and (kind == "none" or data.indices):
                    cases.append(_case(stock, kind, data))
    return cases


def simulated_cases(count):
    """Simulate stocks that show what a long, clean and contrasting index is worth. Few real ones have one."""
    stocks = {seed: random_stock(seed) for seed in range(_FIRST_SIMULATED, _FIRST_SIMULATED + count)}
    return [
        Case(
            f"simulated-{seed}", "", -1, "simulated", stock.data, stock.b_last, stock.f_last, stock.truth.msy
        )
        for seed, stock in stocks.items()
    ]


def aged_case(seed):
    """Simulate a stock with ages, a survey and lengths."""
    fishery = replace(random_fishery(seed), is_cpue=False)
    book, samples = pd.DataFrame(fishery.book()).set_index("year"), pd.DataFrame(fishery.lengths)
    size = fishery.sampling.size
    lengths = Lengths.of(
        samples.assign(width=2, share=samples["count"] / size, sample_size=size).to_dict("records")
    )
    data = StockData(
        book.index.to_numpy(), book["catch"].to_numpy(), np.full(len(book), np.nan), lengths=lengths
    )
    truths = fishery.b_bmsy[-1], fishery.f_fmsy[-1], fishery.msy
    return Case(
        f"aged-{seed}", "", -1, "simulated", with_index(data, book["index"]), *truths, fishery.sampling.linf
    )


def cases_without_lengths(stocks):
    """Return the weighted cases from which all but the values for lengths are learned.

    A stock's last year counts twice as much as its earlier cuts. Cases with a real index count more again.
    There are as many simulated stocks as real ones.
    """
    last = {stock.name: stock.years["b_bmsy"].last_valid_index() for stock in stocks}
    weighted = [
        (case, 1.5 if case.data.years[-1] == last[case.stock] else 0.75) for case in made_cases(stocks)
    ]
    weighted += [(case, _REAL_WEIGHT) for case in real_index_cases(stocks, step=4)]
    weighted += [(case, 2) for case in simulated_cases(len(stocks))]
    return [replace(case, weight=weight * _STOCK_WEIGHT / 9) for case, weight in weighted]


def cases_with_lengths(stocks, seed=1):
    """Return the weighted cases from which the values for lengths are learned.

    The real stocks are cut every two years. Each case has a wrong L∞, as a user's is. Some have no index, and
    some one year's sample. The simulated stocks together have half the weight of the real ones.
    """
    rng, cases = np.random.default_rng(seed), []
    for case in length_cases(stocks, step=2):
        case = with_last_sample(case) if rng.random() < 0.2 else case
        case = without_index(case) if rng.random() < 0.3 else case
        cases.append(replace(case, linf=case.linf * np.exp(_LINF_ERROR * rng.standard_normal())))
    names, is_below = [case.stock for case in cases], np.array([case.b_bmsy < 1 for case in cases])
    weights = np.array([names.count(name) ** -0.5 for name in names])
    weights[is_below] *= _SHARE_BELOW / weights[is_below].sum()
    weights[~is_below] *= (1 - _SHARE_BELOW) / weights[~is_below].sum()
    total = _STOCK_WEIGHT * len(set(names))
    real = [replace(case, weight=total * weight) for case, weight in zip(cases, weights, strict=True)]
    aged = [
        replace(aged_case(_FIRST_SIMULATED + i), weight=total / 2 / _AGED_STOCKS) for i in range(_AGED_STOCKS)
    ]
    return real + [case if i % 3 else without_index(case) for i, case in enumerate(aged)]


def book_of(cases):
    """Return the cases as a user's book: a row for each stock and year."""
    tables = []
    for case in cases:
        index = {
            year: value
            for index in case.data.indices
            for year, value in zip(index.years, index.values, strict=True)
        }
        rows = pd.DataFrame({"stock": case.stock, "year": case.data.years, "catch": case.data.catch})
        tables.append(rows.assign(index=rows["year"].map(index)))
    return pd.concat(tables, ignore_index=True)
