"""Fleets that move between regions, seasons and vessels, and surveys at any time of the year."""

from dataclasses import replace

import numpy as np

from catchbook._files import Table, rows_of
from catchbook._series.data import StockData
from catchbook._series.index import Index
from catchbook._simulate.production import Simulated

_REGIONS, _VESSELS, _VESSEL_YEARS = 4, 40, 12


def _chosen(rng: np.random.Generator, log_powers: np.ndarray, preference: np.ndarray) -> np.ndarray:
    """Choose a level for each trip. The higher its `preference`, the likelier the levels of high power."""
    return (preference[:, None] * log_powers + rng.gumbel(size=(len(preference), len(log_powers)))).argmax(
        axis=1
    )


def moving_trips(stock: Simulated, trips_a_year: int, seed: int, zero_share: float = 0.0) -> Table:
    """Return trips that move to the richer regions and months, on vessels that better ones replace."""
    rng, years = np.random.default_rng([seed, 2]), stock.data.years
    position = np.repeat(np.arange(len(years)), trips_a_year)
    preference = np.linspace(-2, 2, len(years))[position]
    of_region = rng.normal(0, 0.5, _REGIONS)
    of_month = 0.4 * np.cos(2 * np.pi * (np.arange(12) / 12 + rng.random()))
    region, month = _chosen(rng, of_region, preference), _chosen(rng, of_month, preference)
    launched = np.linspace(1 - _VESSEL_YEARS, len(years) - 1, _VESSELS)
    of_vessel = 0.02 * launched + rng.normal(0, 0.25, _VESSELS)
    age = position[:, None] - launched
    vessel = np.where((age >= 0) & (age < _VESSEL_YEARS), rng.random(age.shape), -1).argmax(axis=1)
    days = rng.integers(1, 6, len(position))
    rate = (
        stock.truth.q
        * stock.biomass[position]
        * np.exp(of_region[region] + of_month[month] + of_vessel[vessel])
    )
    catch = days * rate * rng.gamma(4, 1 / 4, len(position)) * (rng.random(len(position)) >= zero_share)
    return rows_of(
        year=years[position].tolist(),
        month=(month + 1).tolist(),
        region=[f"ground {number + 1}" for number in region],
        vessel=[f"V{number + 1}" for number in vessel],
        catch=catch.round(4).tolist(),
        effort=days.tolist(),
    )


def surveyed(stock: Simulated, timing: float, seed: int) -> StockData:
    """Return all but the stock's last year, with a survey at that share of each year as the only index."""
    data, biomass = stock.data.until(int(stock.data.years[-2])), stock.biomass
    noise = np.random.default_rng([seed, 3]).lognormal(0, stock.truth.index_sd, len(data.years))
    unknown, times = np.full(len(data.years), np.nan), np.full(len(data.years), timing)
    survey = Index("survey", data.years, (biomass[:-1] + timing * np.diff(biomass)) * noise, unknown, times)
    return replace(data, effort=unknown, indices=(survey,))
