"""A fishery on a stock with ages: its past, what its books show, and its future under any advice."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from catchbook._files import Table, rows_of
from catchbook._simulate.ages import LARGEST_F, Biology

YEARS_ADVISED = 20
FLAWS = ("sound", "hyperstable", "creeping", "short")
HISTORIES = ("light", "rising", "rebuilt", "collapsed", "long-fished")
_LAST_YEAR = 2024
_HYPERSTABLE, _CREEP = 0.7, 0.015
# The stock is fished at its first F for so long before the books begin, so that its ages are uneven.
_YEARS_BEFORE_BOOKS = 15
_LINF, _LINF_ERROR, _EDGES = 60.0, 0.07, np.arange(0.0, 92, 2)
# The share of fisheries whose sampled gear misses large fish, and the sd of the error in a sample's mean.
_DOMED, _SAMPLE_ERROR = 0.3, 0.02


def _past_fishing(history: str, is_harsh: bool, years: int, rng: np.random.Generator) -> np.ndarray:
    """Return F/F_MSY in each year of a history, from its values at shares of the series' length."""

    def between(mild: tuple[float, float], harsh: tuple[float, float]) -> float:
        return rng.uniform(*(harsh if is_harsh else mild))

    peak, eased = between((1.5, 2.3), (1.8, 2.6)), between((0.3, 0.6), (0.4, 0.8))
    crash, after, steady = 1.3 * peak, between((0.5, 1.4), (1, 2)), between((0.7, 1.3), (0.8, 1.6))
    knots: dict[str, tuple[list[float], list[float]]] = {
        "light": ([0, 1], [0.05, between((0.15, 0.5), (0.25, 0.6))]),
        "rising": ([0, 1], [0.05, between((0.9, 1.8), (1.2, 2.2))]),
        "rebuilt": ([0, 0.35, 0.55, 0.7, 1], [0.1, peak, peak, eased, eased]),
        "collapsed": ([0, 0.45, 0.75, 0.9, 1], [0.1, crash, crash, after, after]),
        "long-fished": ([0, 1], [steady * rng.uniform(0.8, 1.2), steady]),
    }
    return np.interp(np.linspace(0, 1, years), *knots[history]) * np.exp(0.12 * rng.standard_normal(years))


def _recruitment_deviations(sd: float, rho: float, years: int, rng: np.random.Generator) -> np.ndarray:
    """Return recruitment deviations: factors with a mean of 1, whose logs are AR(1)."""
    logs = rng.standard_normal(years)
    for year in range(1, years):
        logs[year] = rho * logs[year - 1] + (1 - rho**2) ** 0.5 * logs[year]
    return np.exp(sd * logs - sd**2 / 2)


class Sampling(NamedTuple):
    """How the lengths of the catch are sampled.

    `linf` is what the user believes, and `largest_caught` the share of the fish of L∞ that the gear takes.
    """

    seed: int
    first_year: int
    size: int
    linf: float
    largest_caught: float

    @classmethod
    def random(cls, seed: int) -> "Sampling":
        rng = np.random.default_rng([seed, 3])
        first_year, size = _LAST_YEAR - int(rng.integers(0, 10)), int(rng.integers(200, 1000))
        linf = _LINF * float(np.exp(_LINF_ERROR * rng.standard_normal()))
        return cls(seed, first_year, size, linf, rng.uniform(0.3, 0.8) if rng.random() < _DOMED else 1.0)

    def sample(self, biology: Biology, caught: np.ndarray, year: int) -> Table:
        """Return a year's lengths. Fish of a few trips are alike, so it errs by more than its size says."""
        rng = np.random.default_rng([self.seed, 4, year])
        edges = _EDGES / _LINF * np.exp(_SAMPLE_ERROR * rng.standard_normal())
        shares = biology.at_length(caught, edges) * np.interp(edges[1:], [0.7, 1], [1, self.largest_caught])
        counts = rng.multinomial(self.size, shares / shares.sum())
        return rows_of(year=np.full(len(counts), year), length=_EDGES[:-1], count=counts)


@dataclass
class Fishery:
    """A stock with ages, and the record of its fishing, which grows as it is fished.

    Its recruitment deviations and errors are drawn beforehand, so every rule meets the same ones. The index
    follows the fishable biomass. Where it `is_cpue`, the books give effort instead, and so a closed fishery
    has no index. Nor has it `lengths`, which are samples of the catch.
    """

    biology: Biology
    history: str
    is_harsh: bool
    flaw: str
    is_cpue: bool
    resilience_is_known: bool
    first_year: int
    first_index_year: int
    recruitment_deviations: np.ndarray
    catch_error: np.ndarray
    index_error: np.ndarray
    numbers: np.ndarray
    sampling: Sampling
    lengths: Table = field(default_factory=list)
    catch: list[float] = field(default_factory=list)
    spawners: list[float] = field(default_factory=list)
    fishable: list[float] = field(default_factory=list)

    @property
    def year(self) -> int:
        """The year that is next to be fished."""
        return self.first_year + len(self.catch)

    @property
    def msy(self) -> float:
        return self.biology.at_msy.catch

    @property
    def b_bmsy(self) -> np.ndarray:
        return np.array(self.spawners) / self.biology.at_msy.spawners

    @property
    def f_fmsy(self) -> np.ndarray:
        """F/F_MSY as a production model means it, from the share of the spawning biomass that is caught."""
        return np.array(self.catch) / self.msy / self.b_bmsy

    @property
    def resilience(self) -> str:
        """The class of resilience that a well-informed user would give."""
        r = 2 * self.msy / self.biology.fishable(self.biology.at_msy.numbers)
        return "high" if r > 0.7 else "medium" if r > 0.25 else "low" if r > 0.07 else "very low"

    def fish_at(self, f: float) -> None:
        """Fish for one year at the rate `f`, and record it."""
        biology, numbers = self.biology, self.numbers
        if f > 0 and self.year >= self.sampling.first_year:
            self.lengths = self.lengths + self.sampling.sample(biology, biology.caught(numbers, f), self.year)
        self.numbers = biology.next_year(numbers, f, self.recruitment_deviations[len(self.catch)])
        self.catch.append(biology.catch(numbers, f))
        self.spawners.append(biology.spawners(numbers))
        self.fishable.append(biology.fishable(numbers))

    def take(self, quota: float) -> None:
        """Fish for one year, at the F that takes the quota if any does."""
        self.fish_at(self.biology.f_for(self.numbers, quota))

    def book(self, with_index: bool = True) -> Table:
        """Return the yearly rows that a user would have, with their errors and the index's flaw."""
        count = len(self.catch)
        years, catch = self.first_year + np.arange(count), self.catch * self.catch_error[:count]
        if not with_index:
            return rows_of(year=years, catch=catch)
        size = np.array(self.fishable) / self.biology.unfished
        index = size ** (_HYPERSTABLE if self.flaw == "hyperstable" else 1) * self.index_error[:count]
        index *= (1 + _CREEP * (self.flaw == "creeping")) ** np.arange(count)
        index[years < self.first_index_year] = np.nan
        if self.is_cpue:
            return rows_of(year=years, catch=catch, effort=catch / index)
        return rows_of(year=years, catch=catch, index=index)


def _random_biology(rng: np.random.Generator) -> Biology:
    mortality = float(np.exp(rng.uniform(np.log(0.1), np.log(0.6))))
    growth = mortality / 1.5 * float(np.exp(0.2 * rng.standard_normal()))
    # Fish mature at 55 to 70% of their final length, and are caught from about then.
    mature_at = -np.log(1 - rng.uniform(0.55, 0.7)) / growth
    return Biology(
        mortality,
        growth,
        mature_at,
        selected_at=mature_at * rng.uniform(0.6, 1.0),
        steepness=rng.uniform(0.5, 0.85),
        unfished=float(10 ** rng.uniform(3.5, 6)),
        spread=0.12 * mature_at,
    )


def random_fishery(seed: int) -> Fishery:
    """Return a random fishery, fished up to its last year of data.

    Any 40 seeds in a row give each history, mild and harsh, with each flaw.
    """
    rng = np.random.default_rng([seed, 2])
    history, flaw, biology = HISTORIES[seed % 5], FLAWS[seed % 4], _random_biology(rng)
    past, is_harsh = int(rng.integers(25, 46)), seed % 40 >= 20
    rates = np.minimum(biology.f_msy * _past_fishing(history, is_harsh, past, rng), LARGEST_F)
    years = past + YEARS_ADVISED + 1
    sd, rho = rng.uniform(0.3, 0.6), rng.uniform(0.2, 0.7)
    deviations = _recruitment_deviations(sd, rho, _YEARS_BEFORE_BOOKS + years, rng)
    numbers = biology.equilibrium(rates[0]).numbers
    for factor in deviations[:_YEARS_BEFORE_BOOKS]:
        numbers = biology.next_year(numbers, rates[0], factor)
    fishery = Fishery(
        biology,
        history,
        is_harsh,
        flaw,
        is_cpue=bool(rng.random() < 1 / 3),
        resilience_is_known=seed % 3 == 0,
        first_year=_LAST_YEAR - past + 1,
        first_index_year=_LAST_YEAR + 1 - (int(rng.integers(8, 13)) if flaw == "short" else past),
        recruitment_deviations=deviations[_YEARS_BEFORE_BOOKS:],
        catch_error=np.exp(rng.uniform(0.05, 0.12) * rng.standard_normal(years)),
        index_error=np.exp(rng.uniform(0.15, 0.3) * rng.standard_normal(years)),
        numbers=numbers,
        sampling=Sampling.random(seed),
    )
    for f in rates:
        fishery.fish_at(f)
    return fishery


class Outcome(NamedTuple):
    """How a harvest rule did.

    `risk` is the share of years from the sixth on with under 0.3 B_MSY. `catch` is over that of fishing at
    the true F_MSY. `change` is the mean yearly change of the advice, over MSY. `b_bmsy` is the last year's.
    """

    risk: float
    catch: float
    change: float
    b_bmsy: float


def follow(seed: int, adviser: Callable[[Fishery, float | None], float]) -> Outcome:
    """Take a rule's advice for 20 years.

    Each year `adviser` is given the fishery up to last year and this year's quota, and advises next year's.
    The first year has no quota yet, and its catch is that of the year before.
    """
    fishery, ideal = random_fishery(seed), random_fishery(seed)
    quotas, last_catch = [adviser(fishery, None)], fishery.catch[-1]
    for simulated in (fishery, ideal):
        simulated.take(last_catch)
    for year in range(YEARS_ADVISED):
        if year + 1 < YEARS_ADVISED:
            quotas.append(adviser(fishery, quotas[year]))
        fishery.take(quotas[year])
        ideal.fish_at(ideal.biology.f_msy)
    sizes = fishery.b_bmsy[-YEARS_ADVISED:]
    return Outcome(
        risk=float(np.mean(sizes[5:] < 0.3)),
        catch=sum(fishery.catch[-YEARS_ADVISED:]) / sum(ideal.catch[-YEARS_ADVISED:]),
        change=float(np.abs(np.diff(quotas)).mean() / fishery.msy),
        b_bmsy=float(sizes[-1]),
    )
