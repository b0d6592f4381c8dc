"""The price and the one cost function that every economic figure rests on."""

from dataclasses import dataclass, fields, replace
from statistics import NormalDist
from typing import Any

import numpy as np

from catchbook._models.curve import Curve

# For a curve that has no draws, such as a published one.
_DRAWS = 2000
# The price stops rising below this fraction of the usual catch, so that it stays finite.
_LEAST_CATCH = 1e-9


@dataclass(frozen=True)
class Market:
    """What catch earns and what effort costs.

        revenue of a year's catch Y   price Y (Y / usual_catch)^-flexibility
        cost of effort E              cost E + cost_slope E²/2                 (Ibrahim 2022)

    `price`, `cost` and `cost_slope` are numbers, or arrays that run beside a curve's draws. `discount` is a
    fraction a year. `price` is for a tonne caught, and so allows for the fact that only `landed_share` of it
    is sold.

    The rent is the fleet's alone. With a flexible price it leaves out what buyers gain from cheap fish.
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
        """Return the price in a year with this catch, as a multiple of `price`."""
        if not self.flexibility:
            return 1.0
        return np.maximum(catch / self.usual_catch, _LEAST_CATCH) ** -self.flexibility

    def marginal_factor(self, catch: Any) -> Any:
        """Return what one more tonne adds to the revenue, as a multiple of `price`."""
        return (1 - self.flexibility) * self.price_factor(catch)

    def revenue(self, catch: Any) -> Any:
        return self.price * catch * self.price_factor(catch)

    def with_cost_times(self, factor: Any) -> "Market":
        return replace(self, cost=self.cost * factor, cost_slope=self.cost_slope * factor)

    def rent(self, catch: Any, effort: Any) -> Any:
        return self.revenue(catch) - self.cost_of(effort)

    def of_draw(self, draw: int) -> "Market":
        """Return the market of one draw, in plain numbers. Draw 0 has the figures as given."""
        arrays = {name: getattr(self, name) for name in ("price", "cost", "cost_slope")}
        return replace(
            self, **{name: float(values[draw]) for name, values in arrays.items() if np.ndim(values)}
        )


def usual_catch_of(curve: Curve) -> float:
    """Return the last catch that the curve was fitted to, or else its MSY.

    A flexible price holds at this catch where the books show no other.
    """
    catches = curve.msy * curve.b_last * curve.f_last
    return float(np.median(catches) if np.all(catches > 0) else curve.msy[0])


def lognormal_factors(cv: float, count: int, seed: int) -> Any:
    """Return `count` factors: 1 for the point estimate, then log-normal ones with a median of 1.

    They lie at even quantiles, shuffled, so that few draws are enough.
    """
    if not cv:
        return 1.0
    normal = [NormalDist().inv_cdf((rank + 0.5) / (count - 1)) for rank in range(count - 1)]
    shuffled = np.random.default_rng(seed).permutation(normal)
    return np.exp(np.sqrt(np.log1p(cv**2)) * np.r_[0, shuffled])


def select_draws(curve: Curve, draws: np.ndarray) -> Curve:
    return Curve(**{field.name: getattr(curve, field.name)[draws] for field in fields(Curve)})


def with_draws(curve: Curve, count: int) -> Curve:
    """Return the point estimate and this many draws, evenly picked. A curve without any is repeated."""
    last = len(curve.msy) - 1
    picked = np.r_[0, np.linspace(min(1, last), last, count).round().astype(int)]
    return select_draws(curve, picked)


def with_price_and_cost_draws(
    curve: Curve, market: Market, price_cv: float, cost_cv: float
) -> tuple[Curve, Market]:
    """Give each draw of the curve a price and a cost, independent of it and of each other."""
    if len(curve.msy) == 1 and (price_cv or cost_cv):
        curve = with_draws(curve, _DRAWS)
    price, cost = (
        lognormal_factors(price_cv, len(curve.msy), seed=1),
        lognormal_factors(cost_cv, len(curve.msy), seed=0),
    )
    return curve, replace(market, price=market.price * price).with_cost_times(cost)
