"""One curve's advised catch, with each step that led to it."""

from dataclasses import dataclass

import numpy as np

from catchbook._advice.projection import Outlook, catchable, next_year, outlook_of
from catchbook._advice.rules import (
    CATCH_ALONE,
    EARLIER_YEARS,
    ICES_PERCENTILE,
    RECENT_YEARS,
    WITH_INDEX,
    Steps,
    has_current_index,
    ices_share_of_rate,
    index_trend,
)
from catchbook._advice.targets import Target, msy_target
from catchbook._models.curve import Curve, Estimate
from catchbook._series.data import StockData
from catchbook._settings.stock import AdviceSettings

ICES, STEPPED, FROM_CATCH = "the ICES rule", "the stepped rule", "the stepped rule for catch alone"
RISE, CUT, REOPENING, LAST_CATCH, LIFTED = "rise", "cut", "reopening", "last catch", "lifted"


@dataclass(frozen=True)
class Rule:
    """A rule as it holds for one stock. `steps` is None for the ICES rule, which has no limits.

    `fall` is the index's trend where that is downward, and else 1. `earlier_catch` is the largest of the
    last ten years.
    """

    name: str
    steps: Steps | None
    fall: float = 1.0
    earlier_catch: float = 0.0

    @classmethod
    def of(cls, data: StockData, settings: AdviceSettings) -> "Rule":
        if settings.advice_rule == "ices":
            return cls(ICES, None)
        earlier_catch = float(data.catch[-EARLIER_YEARS:].max())
        if has_current_index(data):
            return cls(STEPPED, WITH_INDEX, min(index_trend(data), 1.0), earlier_catch)
        return cls(FROM_CATCH, CATCH_ALONE, 1.0, earlier_catch)


@dataclass
class Decision:
    """`full` is the catch for the target, and `share` the part of it that the stock's `size` allows.

    `limit` names the limit that held the catch, or that was lifted.
    """

    size: float
    full: float
    share: float
    catch: float
    limit: str = ""

    @property
    def aim(self) -> float:
        return self.full * self.share


def catches_at(curve: Curve, b: np.ndarray, target: Target) -> np.ndarray:
    return catchable(curve, b, target.f * curve.msy * b)


def _ices_decision(curve: Curve, b: np.ndarray, target: Target) -> Decision:
    size = float(np.median(b[1:]))
    share = float(ices_share_of_rate(size))
    full = float(np.percentile(catches_at(curve, b, target)[1:], ICES_PERCENTILE))
    return Decision(size, full, share, full * share)


def decide(
    rule: Rule, curve: Curve, b: np.ndarray, target: Target, start: float, is_quota: bool = True
) -> Decision:
    """The change is limited from `start`. Where no quota made that small, a lack of fish may have."""
    if (steps := rule.steps) is None:
        return _ices_decision(curve, b, target)

    def judged(sizes: np.ndarray) -> float:
        return float(np.percentile(sizes[1:], steps.size_percentile)) * rule.fall

    size, msy = judged(b), float(curve.msy[0])
    catches = (
        curve.msy * target.b[0] * target.f[0] if rule.name == FROM_CATCH else catches_at(curve, b, target)
    )
    full = float(np.percentile(catches[1:], steps.catch_percentile))
    share = float(steps.share_allowed(size, target.b[0]))
    aim = full * share
    step = steps.step(start, aim)
    catch = float(steps.limited(start, aim, msy, rule.earlier_catch if is_quota else 0))
    if aim < start and min(size, judged(next_year(curve, b, catch))) < steps.low_below:
        return Decision(size, full, share, aim, LIFTED)
    if catch > (1 + steps.most_rise) * start:
        return Decision(size, full, share, catch, REOPENING)
    return Decision(size, full, share, catch, RISE if catch < step else CUT if catch > step else "")


@dataclass
class Ruling:
    """`recent_years` are those whose mean catch is the `start`; there are none where it is `last_advice`."""

    rule: Rule
    target: Target
    outlook: Outlook
    start: float
    recent_years: list[int]
    decision: Decision
    catch: Estimate


def _with_interval(catch: float, catches: np.ndarray) -> Estimate:
    """The interval of the catch at the advised F: that at which the median draw gives the advice."""
    lower, median, upper = np.quantile(catches[1:], [0.025, 0.5, 0.975])
    return Estimate(catch, float(catch * lower / median), float(catch * upper / median))


def rule_on(
    curve: Curve, data: StockData, settings: AdviceSettings, seed: int, target: Target | None = None
) -> Ruling:
    """The advice for a target, which is MSY if none is given."""
    outlook, rule = outlook_of(curve, data, settings, seed), Rule.of(data, settings)
    target = target or msy_target(curve)
    if settings.last_advice is None:
        known = dict(zip(data.years.tolist(), data.catch.tolist(), strict=True)) | settings.interim_catch
        years = sorted(known)[-RECENT_YEARS:]
        start, latest = float(np.mean([known[year] for year in years])), known[years[-1]]
    else:
        years, start, latest = [], settings.last_advice, settings.last_advice
    decision = decide(rule, curve, outlook.b, target, start, is_quota=not years)
    # Where catches have fallen fast, a limit on cuts from their mean would order a rise beyond the aim.
    if decision.catch > (most := max(latest, decision.aim)):
        decision.catch, decision.limit = most, LAST_CATCH
    if rule.steps:
        catch = _with_interval(decision.catch, curve.msy * outlook.b)
    else:
        lower, upper = np.quantile(catches_at(curve, outlook.b, target)[1:], [0.025, 0.975]) * decision.share
        catch = Estimate(decision.catch, float(lower), float(upper))
    return Ruling(rule, target, outlook, start, years, decision, catch)
