"""Stocks that obey a production model.

The dynamics are written out here, apart from the estimators, so that a fault in one shows against the other.
"""

from dataclasses import dataclass

import numpy as np

from catchbook._files import Table, rows_of
from catchbook._series.data import StockData

# Effort as a share of its peak, at shares of the series' length.
_EFFORT_KNOTS: dict[str, tuple[list[float], list[float]]] = {
    "rising": ([0, 1], [0.1, 1]),
    "falling": ([0, 0.25, 1], [0.8, 1, 0.3]),
    "rebuilt": ([0, 0.45, 0.6, 0.75, 1], [0.1, 1, 1, 0.35, 0.35]),
}
HISTORIES = tuple(_EFFORT_KNOTS)
_R_RANGES = {"high": (0.6, 1.2), "medium": (0.2, 0.8), "low": (0.1, 0.4)}


@dataclass(frozen=True)
class Truth:
    """A simulated stock's parameters.

    `peak_effort` is a multiple of the effort at MSY, `creep` per cent a year, and each sd is of logs.
    """

    r: float = 0.5
    k: float = 100_000.0
    q: float = 1e-4
    shape: float = 2.0
    depletion: float = 1.0
    history: str = "rebuilt"
    peak_effort: float = 1.7
    years: int = 30
    last_year: int = 2024
    process_sd: float = 0.0
    index_sd: float = 0.0
    catch_sd: float = 0.0
    effort_sd: float = 0.0
    creep: float = 0.0
    resilience: str = "medium"

    @property
    def b_msy(self) -> float:
        return float(self.k * (np.exp(-1) if self.shape == 1 else self.shape ** (-1 / (self.shape - 1))))

    @property
    def f_msy(self) -> float:
        return self.r / self.shape

    @property
    def msy(self) -> float:
        return self.f_msy * self.b_msy

    def growth(self, biomass: float) -> float:
        if self.shape == 1:
            return float(self.r * biomass * np.log(self.k / biomass))
        return float(self.r / (self.shape - 1) * biomass * (1 - (biomass / self.k) ** (self.shape - 1)))


@dataclass(frozen=True)
class Simulated:
    """A simulated stock: the `data` that an estimator gets, and its true biomass and harvest rate by year."""

    truth: Truth
    data: StockData
    biomass: np.ndarray
    harvest_rate: np.ndarray

    @property
    def b_last(self) -> float:
        return float(self.biomass[-1] / self.truth.b_msy)

    @property
    def f_last(self) -> float:
        return float(self.harvest_rate[-1] / self.truth.f_msy)

    def rows(self, stock: str) -> Table:
        data = self.data
        return rows_of(stock=[stock] * len(data.years), year=data.years, catch=data.catch, effort=data.effort)


def simulate(truth: Truth, seed: int) -> Simulated:
    """Simulate B[t+1] = (B[t] + g(B[t]) - C[t]) × process error, with errors in the catch and the CPUE."""
    rng = np.random.default_rng(seed)
    process, index, reporting, effort_noise = rng.standard_normal((4, truth.years))
    knots = _EFFORT_KNOTS[truth.history]
    pressure = np.interp(np.linspace(0, 1, truth.years), *knots) * np.exp(truth.effort_sd * effort_noise)
    rate = np.minimum(truth.peak_effort * truth.f_msy * pressure, 0.8)
    biomass = np.full(truth.years, truth.depletion * truth.k)
    for year in range(1, truth.years):
        before = biomass[year - 1]
        expected = max(before + truth.growth(before) - rate[year - 1] * before, 0.005 * truth.k)
        biomass[year] = expected * np.exp(truth.process_sd * process[year])
    catch = rate * biomass * np.exp(truth.catch_sd * reporting)
    power = (1 - truth.creep / 100) ** -np.arange(truth.years, dtype=float)
    cpue = truth.q * power * biomass * np.exp(truth.index_sd * index)
    years = np.arange(truth.years) + truth.last_year - truth.years + 1
    return Simulated(truth, StockData.from_effort(years, catch, catch / cpue), biomass, rate)


def random_stock(seed: int) -> Simulated:
    """Draw a stock from the population on which the estimators are calibrated."""
    rng = np.random.default_rng([seed, 1])
    history, resilience = HISTORIES[seed % 3], str(rng.choice(list(_R_RANGES), p=[0.2, 0.55, 0.25]))
    shape = float(rng.choice([1.0, 1.5, 2.0, 3.0]))
    schaefer_r = np.exp(rng.uniform(*np.log(_R_RANGES[resilience])))
    truth = Truth(
        r=float(schaefer_r / 2 * shape),
        k=float(10 ** rng.uniform(3, 6)),
        shape=shape,
        depletion=rng.uniform(0.35, 0.7) if history == "falling" else rng.uniform(0.7, 1.0),
        history=history,
        peak_effort=rng.uniform(1.1, 1.5 if shape == 3 else 2.1),
        years=int(rng.integers(25, 46)),
        process_sd=rng.uniform(0.03, 0.1),
        index_sd=rng.uniform(0.1, 0.25),
        catch_sd=rng.uniform(0.05, 0.15),
        effort_sd=0.1,
        resilience=resilience,
    )
    return simulate(truth, seed)


def trip_records(stock: Simulated, trips: int, seed: int, zero_share: float = 0.0) -> Table:
    """Return trips in two regions, by a fleet that moves from canoes to trawlers of four times the power."""
    rng = np.random.default_rng(seed)
    years = stock.data.years
    position = rng.choice(len(years), trips, p=stock.harvest_rate / stock.harvest_rate.sum())
    trawler = rng.random(trips) < np.linspace(0.1, 0.9, len(years))[position]
    north = rng.random(trips) < 0.5
    days = rng.integers(1, 6, trips)
    rate = stock.truth.q * stock.biomass[position] * np.where(trawler, 4, 1) * np.where(north, 1.3, 1)
    catch = days * rate * rng.gamma(4, 1 / 4, trips) * (rng.random(trips) >= zero_share)
    return rows_of(
        trip=range(1, trips + 1),
        year=years[position].tolist(),
        gear=np.where(trawler, "trawler", "canoe").tolist(),
        region=np.where(north, "north", "south").tolist(),
        catch=catch.round(4).tolist(),
        effort=days.tolist(),
    )


def gear_records(stock: Simulated, seed: int) -> Table:
    """Return the catch and effort by region and gear. Trawlers have four times the power, and come late."""
    rng = np.random.default_rng(seed)
    years, rows = stock.data.years, []
    trawled = np.clip(np.linspace(-0.2, 0.8, len(years)), 0, 1)
    for year, catch, effort, share in zip(years, stock.data.catch, stock.data.effort, trawled, strict=True):
        for region in ("north", "south"):
            for gear, part, power in (("canoe", 1 - share, 1), ("trawler", share, 4)):
                if part > 0:
                    days = effort * part / 2 / power * np.exp(0.05 * rng.standard_normal())
                    rows.append(
                        {
                            "year": year,
                            "region": region,
                            "gear": gear,
                            "catch": catch * part / 2,
                            "effort": days,
                        }
                    )
    return rows
