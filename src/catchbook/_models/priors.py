"""The default priors of CMSY and BSM (Froese et al. 2017, script of November 2019), and users' ranges.

Each default is a rule on the smoothed catch, which is S below, and a user's range replaces it. Smax and Smin
leave out three years at each end.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from catchbook._files import Table
from catchbook._models import remarks
from catchbook._models.ensemble.learned import load_learned
from catchbook._phrases import say
from catchbook._problems import CannotEstimate
from catchbook._remarks import Remark
from catchbook._series.data import StockData
from catchbook._series.index import CPUE, Index
from catchbook._settings.groups import group_in_name
from catchbook._settings.stock import AnimalSettings, PriorSettings

R_BY_RESILIENCE = {"high": (0.6, 1.5), "medium": (0.2, 0.8), "low": (0.05, 0.5), "very low": (0.015, 0.1)}
SMOOTHING_SD = 1.112
FEWEST_YEARS = 5
_FALLEN_BELOW = 0.5
USER = "your setting"
_RULE = "default rule on the catches"


class Range(NamedTuple):
    """A prior, given by its limits, and where it came from. For r, K and q it is log-normal."""

    low: float
    high: float
    source: str = _RULE

    @property
    def midpoint(self) -> float:
        return (self.low + self.high) / 2

    @property
    def log_mean(self) -> float:
        return float(np.log(self.low * self.high) / 2)

    @property
    def log_sd(self) -> float:
        """The sd in logs. The range spans two of them on each side."""
        return float(np.log(self.high / self.low) / 4)

    def at(self, score: np.ndarray) -> np.ndarray:
        """Return the value that lies a normal `score` from the middle, in logs."""
        return np.exp(self.log_mean + self.log_sd * score)


@dataclass(frozen=True)
class Priors:
    """The priors of CMSY or a Bayesian model. `first`, `middle` and `last` are of B/K; `q` is by index."""

    r: Range
    k: Range
    first: Range
    middle: Range | None
    middle_year: int
    last: Range | None
    q: dict[str, Range]
    msy: Range | None = None
    shape: Range | None = None

    def table(self) -> Table:
        named = {name: getattr(self, name) for name in ("r", "k", "msy", "shape", "first", "middle", "last")}
        rows = [{"parameter": name, **prior._asdict()} for name, prior in named.items() if prior]
        for row in rows:
            row |= {"year": self.middle_year if row["parameter"] == "middle" else None, "series": ""}
        return rows + [{"parameter": "q", **q._asdict(), "series": name} for name, q in self.q.items()]


def smooth(catch: np.ndarray, sd: float = SMOOTHING_SD) -> np.ndarray:
    """Return the catch smoothed by a Gaussian kernel, cut off at four sds as R's ksmooth is."""
    distance = np.abs(np.subtract.outer(np.arange(len(catch)), np.arange(len(catch)))) / sd
    weights = np.where(distance <= 4, np.exp(-(distance**2) / 2), 0)
    return weights @ catch / weights.sum(axis=1)


def share_of_peak(catch: np.ndarray) -> float:
    """Return the last smoothed catch over the largest."""
    smoothed = smooth(catch)
    return float(smoothed[-1] / smoothed.max())


def has_fallen(catch: np.ndarray) -> bool:
    """Return whether the smoothed catch ends under half of its peak."""
    return share_of_peak(catch) < _FALLEN_BELOW


def has_fall_to_explain(catch: np.ndarray) -> bool:
    """Return whether `catch_fell_because` applies.

    A fall in the last year alone counts too, though the smoothed catch shows only part of it.
    """
    return has_fallen(catch) or (
        catch[-1] < _FALLEN_BELOW * smooth(catch).max() and share_of_peak(catch) < 0.9
    )


def user_range(settings: PriorSettings, name: str) -> Range | None:
    """Return the range of the settings `NAME_low` and `NAME_high`, if they are set."""
    limits = settings.given(name)
    return Range(*limits, USER) if limits else None


def resilience_of(settings: AnimalSettings) -> str:
    """Return the user's resilience, or else the class nearest to the user's r or to the group's.

    The group's r is twice the F_MSY that was learned from its assessed stocks. With neither, it is medium.
    """
    if settings.resilience:
        return settings.resilience
    if r := user_range(settings, "r"):
        log_r = r.log_mean
    elif (group := settings.known_group) == "cephalopods":
        # Both assessed stocks have an r of 0.9. Being so few, their learned mean leans on that of fish.
        return "high"
    elif group:
        log_r = np.log(2 * load_learned().groups[group]["f_msy"])
    else:
        return "medium"
    return min(R_BY_RESILIENCE, key=lambda name: abs(Range(*R_BY_RESILIENCE[name]).log_mean - log_r))


def r_prior(settings: AnimalSettings) -> Range:
    """Return the user's range for r, or else that of the stock's resilience."""
    resilience = resilience_of(settings)
    basis = "" if settings.resilience else ", from the group" if settings.known_group else ", assumed"
    return user_range(settings, "r") or Range(*R_BY_RESILIENCE[resilience], f"{resilience} resilience{basis}")


def require_catch(data: StockData) -> None:
    """Raise CannotEstimate unless there are five years of catch, and not all are zero."""
    if len(data.years) < FEWEST_YEARS:
        raise CannotEstimate(
            say(
                "It needs at least {fewest} years of catch, and has {count}.",
                fewest=FEWEST_YEARS,
                count=len(data.years),
            )
        )
    if not data.catch.any():
        raise CannotEstimate(say("Every catch is zero, so nothing shows how large the stock is."))


def require_indices(data: StockData, years_beyond: int, fewest: int = 1) -> list[Index]:
    """Return the usable indices. Raise CannotEstimate unless one of them has `fewest` values."""
    indices = data.usable_indices(years_beyond)
    if not any(len(index.years) >= fewest for index in indices):
        raise CannotEstimate(say("It needs an index, or effort, in at least 3 years that also have a catch."))
    return indices


def short_series_warnings(data: StockData) -> list[Remark]:
    """Return a warning if there are 8 years of catch or fewer, on which the R script fails."""
    return [] if len(data.years) > 8 else [remarks.SHORT_SERIES(count=len(data.years))]


def name_remarks(settings: AnimalSettings) -> list[Remark]:
    """Return a note if the group was taken from the stock's name."""
    if settings.group or not (match := group_in_name(settings.name or "")):
        return []
    return [remarks.GROUP_FROM_NAME(group=match[0], word=match[1])]


def prior_remarks(data: StockData, settings: AnimalSettings) -> list[Remark]:
    """Return the remarks on where the prior on r came from, and on a short series."""
    warnings = short_series_warnings(data)
    if settings.has_r:
        return warnings
    if not (group := settings.known_group):
        return [remarks.ASSUMED_RESILIENCE(), *warnings]
    r, resilience = r_prior(settings), resilience_of(settings)
    taken = remarks.RESILIENCE_OF_GROUP(resilience=resilience, low=r.low, high=r.high, group=group)
    return [*name_remarks(settings), taken, *warnings]


def default_priors(data: StockData, settings: AnimalSettings) -> Priors:
    """Return the script's priors, with the user's ranges in place of any of them.

    K is 2 to 6 times max S over the middle of r's range, or 2 to 10 times if the last B/K is above half.
    """
    require_catch(data)
    smoothed = smooth(data.catch)
    # The extremes leave out three years at each end, or as many as a short series can spare.
    edge = min(3, (len(smoothed) - 3) // 2)
    inner = smoothed[edge:-edge]
    at_max, at_min = edge + int(inner.argmax()), edge + int(inner.argmin())
    if not inner.any():
        raise CannotEstimate(say("The catch is zero in all but the first and last years."))

    r = r_prior(settings)
    first = user_range(settings, "first") or _first_depletion_range(
        smoothed[0] / smoothed[at_max], int(data.years[0])
    )
    middle = user_range(settings, "middle")
    if middle and settings.middle_year:
        middle_year = settings.middle_year
    else:
        position, middle = _middle_depletion_range(smoothed, at_max, at_min, first)
        middle_year = int(data.years[position])
    last = user_range(settings, "last") or _last_depletion_range(smoothed, data.catch[-1], middle)
    k_unit = smoothed.max() / r.midpoint
    k = user_range(settings, "k") or Range(2 * k_unit, (10 if last.midpoint > 0.5 else 6) * k_unit)
    indices = data.usable_indices()
    q = {index.name: _q_range(index, data.years, smoothed, r, last, settings) for index in indices}
    return Priors(r, k, first, middle, middle_year, last, q | user_q(data, settings, 0))


def user_q(data: StockData, settings: PriorSettings, years_beyond: int) -> dict[str, Range]:
    """Return the ranges of q that the settings give, by the name of the index.

    Where a setting names no index it means the first, be that usable or not. A biomass is known from the
    settings and not from `Index.unit`, so that a fit can be made again without that setting.
    """
    names = [index.name for index in data.indices]
    biomasses = settings.biomasses_among([name for name in names if name != CPUE])
    known = dict.fromkeys(biomasses, Range(0.9, 1.1, "the index is a biomass"))
    if (q := user_range(settings, "q")) and names:
        known[settings.q_index or names[0]] = q
    return {
        index.name: known[index.name] for index in data.usable_indices(years_beyond) if index.name in known
    }


def _first_depletion_range(share_of_peak: float, first_year: int) -> Range:
    """Return the range of the first B/K. The smaller the first catch against Smax, the fuller the stock."""
    for limit, low in ((0.1, 0.9), (0.25, 0.8), (0.33, 0.6)):
        if share_of_peak < limit:
            return Range(low, 1.0)
    return Range(0.4, 0.8) if share_of_peak < 0.66 or first_year <= 1960 else Range(0.2, 0.6)


def _middle_depletion_range(
    smoothed: np.ndarray, at_max: int, at_min: int, first: Range
) -> tuple[int, Range]:
    """Return the place of the middle year, and the range of B/K in it.

    With a flat catch, that is the middle of the series, with the first range. Else it is the year before the
    later of Smax and Smin: the stock is low before a trough, and higher before a peak.
    """
    count = len(smoothed)
    if smoothed.min() / smoothed.max() > 0.6:
        return (count - 1) // 2, Range(first.low, first.high)
    trough_share = smoothed[at_min] / smoothed[at_max]
    position = max(at_min, at_max) - 1
    early_and_high = first.low >= 0.5 and position < count - 1 - position
    if at_min > at_max:
        return position, Range(0.2, 0.6) if early_and_high and trough_share > 0.3 else Range(0.01, 0.4)
    if early_and_high or (1 - trough_share) / max(at_max - at_min, 1) > 0.04:
        return position, Range(0.5, 0.9)
    rose_lately = smoothed[max(at_max - 5, 0)] < 0.33 * smoothed[at_max]
    return position, Range(0.4, 0.8) if rose_lately else Range(0.2, 0.6)


def _last_depletion_range(smoothed: np.ndarray, last_catch: float, middle: Range) -> Range:
    """Return the range of the last B/K. The smaller the last catch against max S, the lower the stock."""
    share = last_catch / smoothed.max()
    if smoothed[-1] > 0.8 * smoothed.max():
        low, high = 0.4, 0.8
    else:
        low, high = (0.01, 0.4) if share < 0.5 else (0.2, 0.6)
    if low > middle.low:
        low, high = middle.low, middle.high
    if high == 0.4:
        high = next((top for limit, top in ((0.05, 0.1), (0.15, 0.2), (0.35, 0.3)) if share < limit), high)
    return Range(low, high)


def _q_range(
    index: Index, years: np.ndarray, smoothed: np.ndarray, r: Range, last: Range, settings: PriorSettings
) -> Range:
    """Return the range of an index's q: from u times half of r's geometric mean, to u times r's upper limit.

    u is the mean index over the mean S, in the user's years or else in the index's last 6 (11 for a low r).
    It is halved where the last B/K is a half or more.
    """
    start, end = settings.q_first_year or 0, settings.q_last_year or 0
    if not len(index.within(start, end).years):
        end = int(index.years[-1])
        start = max(end - (10 if r.midpoint < 0.5 else 5), int(index.years[0]))
    mean_catch = smoothed[(years >= start) & (years <= end)].mean() or smoothed.mean()
    ratio = index.within(start, end).values.mean() / mean_catch * (0.5 if last.midpoint >= 0.5 else 1)
    return Range(ratio * np.exp(r.log_mean) / 2, ratio * r.high, "default rule on the index and catches")
