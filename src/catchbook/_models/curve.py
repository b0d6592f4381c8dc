"""The production curve that every estimator ends in: Pella and Tomlinson's, with the shape n.

    g(B) = r/(n-1) B (1 - (B/K)^(n-1))    F_MSY = r/n    B_MSY = K n^(-1/(n-1))

That is Schaefer's at n = 2, and Fox's, r B ln(K/B), in the limit n = 1. Lower-case b and e are biomass and
effort as multiples of their values at MSY.
"""

from dataclasses import dataclass, fields
from typing import Any, NamedTuple, Self

import numpy as np

# A line that does not fall has no MSY. Its draw is kept as a curve with this much room for more effort,
# so that each figure takes its limiting value, and `Curve.estimate` can tell those that have no bound.
UNBOUNDED_SCALE = 1e12
_SLOWS_BELOW = 0.25


def _shape_less_one(shape: Any) -> Any:
    """Return n - 1, kept off zero so that the formulas give Fox's limit."""
    return np.where(np.abs(shape - 1) < 1e-9, 1e-9, shape - 1)


def peak_depletion(shape: Any) -> Any:
    """Return B_MSY/K = n^(-1/(n-1))."""
    m = _shape_less_one(shape)
    return np.exp(-np.log1p(m) / m)


def sustained_effort(b: Any, shape: Any) -> Any:
    """Return the relative effort, and so F/F_MSY, that holds the stock at b: e = (n - b^(n-1)) / (n-1).

    Growth over MSY is b times this.
    """
    m = _shape_less_one(shape)
    return 1 - np.expm1(m * np.log(b)) / m


def sustained_biomass(e: Any, shape: Any) -> Any:
    """Return the equilibrium b at the relative effort e: (n - (n-1) e)^(1/(n-1)), or 0 if e empties it."""
    m = _shape_less_one(shape)
    with np.errstate(divide="ignore"):
        return np.exp(np.log1p(np.maximum(m * (1 - e), -1)) / m)


def low_stock_factor(depletion: Any) -> Any:
    """Return CMSY's factor on growth, and on F_MSY: 4 B/K below a quarter of K, and else 1."""
    return np.minimum(1.0, depletion / _SLOWS_BELOW)


class Estimate(NamedTuple):
    """A figure and its 95% interval. The limits are None where there are no draws."""

    value: float
    lower: float | None = None
    upper: float | None = None


@dataclass(frozen=True)
class Curve:
    """A production curve. Each field is an array: the point estimate first, then the draws.

    What the method cannot identify is NaN. `b_last` and `f_last` are B/B_MSY at the start of the last
    data year and F/F_MSY in it; `b_next` is B/B_MSY a year later. `slows_when_low` is 1 where growth is
    reduced below K/4, and `unbounded` is 1 for a draw that has no maximum. Where a survey ran later
    than `b_next`, `b_seen` is B/B_MSY then, and `seen_after` says how many years later.
    """

    msy: np.ndarray
    e_msy: np.ndarray
    shape: np.ndarray
    b_msy: np.ndarray
    b_last: np.ndarray
    f_last: np.ndarray
    b_next: np.ndarray
    process_sd: np.ndarray
    slows_when_low: np.ndarray
    unbounded: np.ndarray
    b_seen: np.ndarray
    seen_after: np.ndarray

    @classmethod
    def of(cls, msy: Any, shape: Any = 2.0, **known: Any) -> Self:
        """Make a curve from numbers or arrays, named as its fields are."""
        msy = np.atleast_1d(np.asarray(msy, dtype=float))
        values = dict.fromkeys((f.name for f in fields(cls)), np.nan)
        values |= {"process_sd": 0.0, "slows_when_low": 0.0, "unbounded": 0.0}
        values |= {"msy": msy, "shape": shape, **known}
        return cls(**{name: np.broadcast_to(v, msy.shape).astype(float) for name, v in values.items()})

    @classmethod
    def from_parameters(cls, r: Any, k: Any, q: Any = np.nan, shape: Any = 2.0, **known: Any) -> Self:
        """Make a curve from the growth rate, the carrying capacity, catchability and the shape n."""
        b_msy, f_msy = k * peak_depletion(shape), r / shape
        return cls.of(f_msy * b_msy, shape, b_msy=b_msy, e_msy=f_msy / q, **known)

    @property
    def has_biomass(self) -> bool:
        return bool(np.isfinite(self.b_msy[0]))

    @property
    def has_effort(self) -> bool:
        return bool(np.isfinite(self.e_msy[0]))

    @property
    def f_msy(self) -> np.ndarray:
        return self.msy / self.b_msy

    @property
    def k(self) -> np.ndarray:
        return self.b_msy / peak_depletion(self.shape)

    def estimate(self, values: np.ndarray) -> Estimate | None:
        """Return the point value and 95% interval of a figure that was worked out for every draw.

        The interval is the middle 95% of the draws. It is never stretched, so the point can lie outside it.
        The result is None if the method does not identify the figure.
        """
        point, draws = float(values[0]), values[1:].copy()
        if not np.isfinite(point):
            return None
        is_unbounded = self.unbounded[1:] > 0
        if is_unbounded.any() and not is_unbounded.all():
            runaway = is_unbounded & (np.abs(draws) > 1e3 * np.nanmax(np.abs(draws[~is_unbounded])))
            draws[runaway] = np.copysign(np.inf, draws[runaway])
        draws = draws[~np.isnan(draws)]
        if not len(draws):
            return Estimate(point)
        lower, upper = np.quantile(draws, [0.025, 0.975], method="closest_observation")
        return Estimate(point, float(lower), float(upper))


def depensation_threshold(curve: Curve) -> np.ndarray:
    """Return the b under which growth slows, or 0 where it never does."""
    return np.where(curve.slows_when_low > 0, _SLOWS_BELOW / peak_depletion(curve.shape), 0.0)


def equilibrium_effort(curve: Curve, b: Any) -> np.ndarray:
    """Return `sustained_effort` on this curve, with any slower growth that it was fitted with."""
    return sustained_effort(b, curve.shape) * b / np.maximum(b, depensation_threshold(curve))


def equilibrium_biomass(curve: Curve, e: Any) -> np.ndarray:
    """Return `sustained_biomass` on this curve. A stock that is pushed to where growth slows collapses."""
    b = sustained_biomass(e, curve.shape)
    return np.where(b < depensation_threshold(curve), 0.0, b)


def with_median_first(draws: np.ndarray) -> np.ndarray:
    """Put the draws' median before them, as the point estimate."""
    return np.concatenate([[np.median(draws)], draws])


def median_estimates(curve: Curve, draws: dict[str, np.ndarray]) -> dict[str, Estimate]:
    """Return each figure's median and interval. Medians do not multiply, so the point curve's differ."""
    estimates = {name: curve.estimate(with_median_first(values)) for name, values in draws.items()}
    return {name: estimate for name, estimate in estimates.items() if estimate}
