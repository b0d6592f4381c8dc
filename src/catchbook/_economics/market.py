"""The price and the one cost function that every economic figure rests on."""

from dataclasses import dataclass, fields, replace
from statistics import NormalDist
from typing import Any

import numpy as np

from catchbook._models.curve import Curve

# For a curve that has no draws of its own, such as a published one.
_DRAWS = 2000
# Of the usual catch. The price stops rising below it, so that it stays finite.
_LEAST_CATCH = 1e-9


@dataclass(frozen=True)
class Market:
    """A tonne caught earns `price`, and effort E costs `cost` E + `cost_slope` E²/2.

    Each is a number, or an array that runs beside a curve's draws. `discount` is a fraction a year.
    Only `landed_share` of a tonne caught is sold, and `price` allows for that. The price is that at
    `usual_catch`, and falls by `flexibility` per cent for each per cent that a year's catch rises.
    """

    price: Any
    cost: Any
    discount: float | None = None
    cost_slope: Any = 0.0
    landed_share: float = 1.0
    flexibility: float = 0.0
    usual_catch: float = 1.0

    @property
    def landed_price(self) -> Any:
        return self.price / self.landed_share

    def cost_of(self, effort: Any) -> Any:
        return (self.cost + self.cost_slope * effort / 2) * effort

    def price_factor(self, catch: Any) -> Any:
        """The price in a year with this catch, as a multiple of `price`."""
        if not self.flexibility:
            return 1.0
        return np.maximum(catch / self.usual_catch, _LEAST_CATCH) ** -self.flexibility

    def marginal_factor(self, catch: Any) -> Any:
        """What one more tonne adds to the revenue, as a multiple of `price`."""
        return (1 - self.flexibility) * self.price_factor(catch)

    def revenue(self, catch: Any) -> Any:
        return self.price * catch * self.price_factor(catch)

    def with_cost_times(self, factor: Any) -> "Market":
        return replace(self, cost=self.cost * factor, cost_slope=self.cost_slope * factor)

    def rent(self, catch: Any, effort: Any) -> Any:
        return self.revenue(catch) - self.cost_of(effort)

    def of_draw(self, draw: int) -> "Market":
        """Draw 0 is the figures as given."""
        arrays = {name: getattr(self, name) for name in ("price", "cost", "cost_slope")}
        return replace(self, **{name: float(own[draw]) for name, own in arrays.items() if np.ndim(own)})


def usual_catch_of(curve: Curve) -> float:
    """For a price that names no catch: the last catch that the curve was fitted to, or else its MSY."""
    catches = curve.msy * curve.b_last * curve.f_last
    return float(np.median(catches) if np.all(catches > 0) else curve.msy[0])


def spread(cv: float, count: int, seed: int) -> Any:
    """1, then log-normal factors with a median of 1, at even quantiles so that few draws are enough."""
    if not cv:
        return 1.0
    normal = [NormalDist().inv_cdf((rank + 0.5) / (count - 1)) for rank in range(count - 1)]
    shuffled = np.random.default_rng(seed).permutation(normal)
    return np.exp(np.sqrt(np.log1p(cv**2)) * np.r_[0, shuffled])


def take(curve: Curve, draws: np.ndarray) -> Curve:
    return Curve(**{field.name: getattr(curve, field.name)[draws] for field in fields(Curve)})


def with_draws(curve: Curve, count: int) -> Curve:
    """The point estimate and this many draws, evenly picked; a curve without any is repeated."""
    last = len(curve.msy) - 1
    picked = np.r_[0, np.linspace(min(1, last), last, count).round().astype(int)]
    return take(curve, picked)


def with_price_and_cost_draws(
    curve: Curve, market: Market, price_cv: float, cost_cv: float
) -> tuple[Curve, Market]:
    """Give each draw of the curve a price and a cost of its own, independent of it and of each other."""
    if len(curve.msy) == 1 and (price_cv or cost_cv):
        curve = with_draws(curve, _DRAWS)
    price, cost = spread(price_cv, len(curve.msy), seed=1), spread(cost_cv, len(curve.msy), seed=0)
    return curve, replace(market, price=market.price * price).with_cost_times(cost)
