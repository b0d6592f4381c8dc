"""CMSY: the r-K pairs whose trajectories could have given the catches (Froese et al. 2017).

It follows their R script of November 2019, whose default priors are in `priors.py`. With P = B/K:

    P[t+1] = P[t] + r P[t] (1 - P[t]) min(1, 4 P[t]) process error - smoothed catch[t] / K catch error

Both errors are log-normal. Each of 20,000 pairs is tried three times from 11 levels of the first B/K. A
trajectory is viable if it stays above 0.01 K, and meets the middle and last ranges. Over the distinct viable
pairs, r is the 75th percentile and K the 25th. Their intervals make a box, and MSY is the median of rK/4
inside it. As in the script, F/F_MSY uses the reported catch.

It differs from the script in three ways:

- The script takes the status from trajectories that belong to other pairs. Here they are those of the pairs
  in the box.
- The script fails on 8 years or fewer. Here its windows shorten, down to 5 years, with a warning.
- With under 10 viable pairs after 80,000, the errors and the smoothing are doubled, and then the middle range
  is dropped. That is reported, and holds for the one stock. In the script, the wider smoothing stays on for
  later stocks.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from catchbook._files import rows_of
from catchbook._models import remarks
from catchbook._models.curve import Curve, Estimate, low_stock_factor, with_median_first
from catchbook._models.fit import Check, Fit, fitted_table, status_table, within_years
from catchbook._models.priors import SMOOTHING_SD, Priors, default_priors, prior_remarks, smooth
from catchbook._phrases import say
from catchbook._problems import CannotEstimate
from catchbook._series.data import StockData
from catchbook._settings.stock import AnimalSettings

_PAIRS, _LEVELS, _TRIES = 20_000, 11, 3
_PAIRS_AT_ONCE = 2_000
_CORRELATION = -0.607
_PROCESS_SD, _CATCH_CV = 0.1, 0.3
_ENOUGH_PAIRS, _FEW_PAIRS, _MOST_ROUNDS = 400, 10, 4
_PAIRS_TO_ACCEPT = 100
_DRAWS = 1000


class _Viable(NamedTuple):
    """One row for each viable trajectory. `depletion` runs to the start of the year after the data."""

    r: np.ndarray
    k: np.ndarray
    depletion: np.ndarray

    def pairs(self) -> tuple[np.ndarray, np.ndarray]:
        _, distinct = np.unique(self.r, return_index=True)
        return self.r[distinct], self.k[distinct]


def _joined(parts: list[_Viable]) -> _Viable:
    return _Viable(*(np.concatenate(arrays) for arrays in zip(*parts, strict=True)))


def _error_pool(error_scale: float, rng: np.random.Generator) -> np.ndarray:
    """Draw a pool of process and catch errors. Drawing is most of the work, so years share the pool."""
    sds = [[_PROCESS_SD * error_scale], [np.sqrt(np.log1p((_CATCH_CV * error_scale) ** 2))]]
    return np.exp(sds * rng.standard_normal((2, 8 * _PAIRS_AT_ONCE * _LEVELS * _TRIES))).astype(np.float32)


def _try_pairs(
    catch: np.ndarray, priors: Priors, first_year: int, errors: np.ndarray, rng: np.random.Generator
) -> _Viable:
    """Draw a batch of r-K pairs from the priors, and return their viable trajectories."""
    z = rng.standard_normal((2, _PAIRS_AT_ONCE))
    z[1] = _CORRELATION * z[0] + np.sqrt(1 - _CORRELATION**2) * z[1]
    pair_r = np.exp(priors.r.log_mean + priors.r.log_sd * z[0])
    pair_k = np.exp(priors.k.log_mean + priors.k.log_sd * z[1])
    r, k = (np.repeat(values, _LEVELS * _TRIES).astype(np.float32) for values in (pair_r, pair_k))
    levels = np.linspace(priors.first.low, priors.first.high, _LEVELS, dtype=np.float32)
    p = np.tile(levels, _PAIRS_AT_ONCE * _TRIES)
    ranges = {priors.middle_year - first_year: priors.middle, len(catch) - 1: priors.last}

    # Dead trajectories are dropped each year; `history` keeps what is needed to trace the living back.
    alive, history = np.arange(len(p), dtype=np.int32), []
    for year, year_catch in enumerate(catch.tolist()):
        within = ranges.get(year)
        kept = (p >= 0.01) if within is None else (p >= max(within.low, 0.01)) & (p <= within.high)
        if not kept.all():
            places = np.flatnonzero(kept)
            alive, p, r, k = alive.take(places), p.take(places), r.take(places), k.take(places)
        history.append((alive, p))
        process, reporting = (pool[rng.integers(len(pool) - len(p)) :][: len(p)] for pool in errors)
        p = p + r * p * (1 - p) * low_stock_factor(p) * process - year_catch / k * reporting
    traced = [values[np.searchsorted(ids, alive)] for ids, values in history]
    pair = alive // (_LEVELS * _TRIES)
    return _Viable(pair_r[pair], pair_k[pair], np.column_stack([*traced, np.maximum(p, 0.01)]))


def _search(data: StockData, priors: Priors, error_scale: float, rng: np.random.Generator) -> _Viable:
    """Try rounds of 20,000 pairs, until over 400 trajectories are viable or four rounds are done."""
    catch = smooth(data.catch, SMOOTHING_SD * error_scale)
    parts: list[_Viable] = []
    for _ in range(_MOST_ROUNDS):
        errors = _error_pool(error_scale, rng)
        for _ in range(_PAIRS // _PAIRS_AT_ONCE):
            parts.append(_try_pairs(catch, priors, int(data.years[0]), errors, rng))
        if sum(len(part.r) for part in parts) > _ENOUGH_PAIRS:
            break
    return _joined(parts)


def _search_and_relax(data: StockData, priors: Priors, rng: np.random.Generator) -> tuple[_Viable, str]:
    """Return the viable trajectories, and in words what had to be relaxed to find enough."""
    doubled = say("the process and catch errors and the smoothing were doubled")
    dropped = say("{doubled}, and the middle B/K range was dropped", doubled=doubled)
    attempts = [
        (priors, 1.0, ""),
        (priors, 2.0, doubled),
        (replace(priors, middle=None), 2.0, dropped),
    ]
    for attempt, error_scale, relaxed in attempts:
        viable = _search(data, attempt, error_scale, rng)
        if len(viable.pairs()[0]) >= _FEW_PAIRS:
            return viable, relaxed
    raise CannotEstimate(
        say(
            "There is no viable trajectory to rest on: under {fewest} r-K pairs met the ranges, even after"
            " {relaxed}. The catches contradict the priors: review the ranges of r, K and B/K.",
            fewest=_FEW_PAIRS,
            relaxed=relaxed,
        )
    )


def _mirrored(values: np.ndarray, centre: float, limit: float) -> Estimate:
    """Return the percentile `centre`, with the percentile `limit` as one limit and its mirror in logs."""
    point, edge = (float(x) for x in np.percentile(values, [centre, limit]))
    return Estimate(point, *sorted([edge, point**2 / edge]))


def fit_cmsy(data: StockData, settings: AnimalSettings, rng: np.random.Generator) -> Fit:
    """Fit CMSY. Its draws are viable trajectories of the pairs in the box."""
    priors = replace(default_priors(data, settings), q={})
    viable, relaxed = _search_and_relax(data, priors, rng)
    pair_r, pair_k = viable.pairs()
    r, k = _mirrored(pair_r, 75, 98.75), _mirrored(pair_k, 25, 1.25)

    def in_box(r_values: np.ndarray, k_values: np.ndarray) -> np.ndarray:
        return (r_values >= r.lower) & (r_values <= r.upper) & (k_values >= k.lower) & (k_values <= k.upper)

    pair_msy = (pair_r * pair_k / 4)[in_box(pair_r, pair_k)]
    if not len(pair_msy):
        raise CannotEstimate(say("The viable r-K pairs are too few and too scattered to give an estimate."))
    msy = Estimate(*(float(x) for x in np.percentile(pair_msy, [50, 2.5, 97.5])))

    boxed = np.flatnonzero(in_box(viable.r, viable.k))
    drawn = rng.choice(boxed, _DRAWS, replace=len(boxed) < _DRAWS)
    depletion = np.vstack([np.median(viable.depletion[boxed], axis=0), viable.depletion[drawn]]).astype(float)
    rs, ks = np.r_[r.value, viable.r[drawn]], np.r_[k.value, viable.k[drawn]]
    biomass = depletion[:, :-1] * ks[:, None]
    f = data.catch / biomass / (rs[:, None] / 2 * low_stock_factor(depletion[:, :-1]))
    curve = Curve.of(
        np.r_[msy.value, (rs * ks / 4)[1:]],
        b_msy=ks / 2,
        e_msy=_effort_at_msy(data, biomass, rs / 2),
        b_last=2 * depletion[:, -2],
        f_last=f[:, -1],
        b_next=2 * depletion[:, -1],
        process_sd=_PROCESS_SD * rs / 2,
        slows_when_low=1,
    )
    is_ample = len(pair_r) >= _PAIRS_TO_ACCEPT
    detail = say("{count:,} viable r-K pairs", count=len(pair_r))
    if not is_ample:
        detail = say("{pairs} ({fewest} are needed)", pairs=detail, fewest=_PAIRS_TO_ACCEPT)
    if relaxed:
        detail = say("{pairs}, only after {relaxed}", pairs=detail, relaxed=relaxed)
    shown = rng.permutation(len(pair_r))[:1500]
    fit = Fit(
        "cmsy",
        curve,
        checks=[Check("viable pairs", is_ample and not relaxed, detail)],
        remarks=[
            *prior_remarks(data, settings),
            remarks.CATCH_ALONE(),
            *([remarks.RELAXED(how=relaxed)] if relaxed else []),
            remarks.REPORTED_CATCH(),
        ],
        statistics={"viable_pairs": len(pair_r), "viable_trajectories": len(viable.r), "relaxed": relaxed},
        tables={
            "priors": priors.table(),
            "status": status_table(data.years, 2 * depletion[:, :-1], f),
            "pairs": rows_of(r=pair_r[shown], k=pair_k[shown]),
        },
        method_estimates={"r": r, "k": k, "msy": msy},
    )
    if not (settings.has_r or settings.known_group):
        fit.checks.append(Check("resilience", False, say("catch alone cannot correct an assumed resilience")))
    # CMSY does not fit an index, but one that contradicts it is a reason not to accept it.
    for index in data.usable_indices():
        trend = within_years(depletion[0], index.years_since(data.years[0]))
        scaled = trend * np.exp(np.log(index.values / trend).mean())
        fit.tables.setdefault("fitted", []).extend(fitted_table(index, scaled))
    return fit


def _effort_at_msy(data: StockData, biomass: np.ndarray, f_msy: np.ndarray) -> np.ndarray | float:
    """Return F_MSY/q. CMSY has no q, so that is CPUE over biomass in the last five years with effort."""
    years, cpue, _ = data.cpue()
    if not len(years):
        return np.nan
    q = np.exp(np.log(cpue[-5:] / biomass[:, years[-5:] - data.years[0]]).mean(axis=1))
    return with_median_first((f_msy / q)[1:])
