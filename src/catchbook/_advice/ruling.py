"""One curve's advised catch, with each step that led to it."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from catchbook._advice.projection import Outlook, catchable, next_year, outlook_of
from catchbook._advice.rules import (
    CATCH_ALONE,
    EARLIER_YEARS,
    ICES_PERCENTILE,
    LEAST_ADVICE,
    MOST_ADVICE,
    RECENT_YEARS,
    WITH_INDEX,
    WITH_INDEX_AND_LENGTHS,
    WITH_LENGTHS,
    Steps,
    has_current_index,
    ices_share_of_rate,
    index_trend,
    weight_of_quota,
)
from catchbook._advice.targets import Target, msy_target
from catchbook._models.curve import Curve, Estimate
from catchbook._series.data import StockData
from catchbook._settings.stock import AdviceSettings

ICES, STEPPED, FROM_CATCH = "the ICES rule", "the stepped rule", "the stepped rule for catch alone"
FROM_LENGTHS = "the stepped rule for catch and lengths"
WITHOUT_INDEX = (FROM_CATCH, FROM_LENGTHS)
RISE, CUT, REOPENING = "rise", "cut", "reopening"
LIFTED, CEILING, LAST_CATCH = "lifted", "ceiling", "last catch"
CLOSURE, RECORD = "closure", "record"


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
        """`data` has lengths only if they are recent, and the model used them."""
        if settings.advice_rule == "ices":
            return cls(ICES, None)
        earlier_catch = float(data.catch[-EARLIER_YEARS:].max())
        if has_current_index(data):
            steps = WITH_INDEX_AND_LENGTHS if data.lengths else WITH_INDEX
            return cls(STEPPED, steps, min(index_trend(data), 1.0), earlier_catch)
        if data.lengths:
            return cls(FROM_LENGTHS, WITH_LENGTHS, 1.0, earlier_catch)
        return cls(FROM_CATCH, CATCH_ALONE, 1.0, earlier_catch)


@dataclass
class Decision:
    """`full` is the catch for the target, and `share` the part of it that the stock's `size` allows.

    `limit` names the limit that held the catch, or that was lifted, and `highest` is that on rises.
    `is_lasting` says that `full` is the target's lasting catch, and not the catch at its F.
    """

    size: float
    full: float
    share: float
    catch: float
    limit: str = ""
    highest: float = np.inf
    is_lasting: bool = False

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


def _limit(steps: Steps, start: float, aim: float, catch: float) -> str:
    step = steps.step(start, aim)
    if catch > (1 + steps.most_rise) * start:
        return REOPENING
    if catch < step:
        return RISE if aim > start else CEILING
    if catch > step:
        return CUT if catch >= (1 - steps.most_cut) * start else CEILING
    return ""


def decide(
    rule: Rule, curve: Curve, b: np.ndarray, target: Target, start: float, quota_weight: float = 1.0
) -> Decision:
    """The change is limited from `start`. Where no quota made that small, a lack of fish may have."""
    if (steps := rule.steps) is None:
        return _ices_decision(curve, b, target)

    def judged(sizes: np.ndarray) -> float:
        return float(np.percentile(sizes[1:], steps.size_percentile)) * rule.fall

    # A stock that is low gets the same small aim with an index or without, or ending a survey would pay.
    size = judged(b)
    is_lasting = rule.name in WITHOUT_INDEX and size >= steps.low_below
    aiming = steps if is_lasting or rule.name == STEPPED else WITH_INDEX
    catches = curve.msy * target.b[0] * target.f[0] if is_lasting else catches_at(curve, b, target)
    full = float(np.percentile(catches[1:], aiming.catch_percentile))
    share = float(aiming.share_allowed(size, target.b[0]))

    aim, at_f_msy = full * share, np.median((curve.msy * b)[1:])
    highest = float(steps.highest(start, curve.msy[0], quota_weight * rule.earlier_catch))
    catch = float(steps.limited(start, aim, highest, at_f_msy))
    if aim < start and min(size, judged(next_year(curve, b, catch))) < steps.low_below:
        return Decision(size, full, share, aim, LIFTED, highest, is_lasting)
    return Decision(size, full, share, catch, _limit(steps, start, aim, catch), highest, is_lasting)


class Start(NamedTuple):
    """What the change is counted from: the `quota`, the `mean` catch of `years`, or a figure between them.

    `weight` is the quota's, and 0 where there is none.
    """

    years: list[int]
    mean: float
    latest: float
    quota: float = 0.0
    weight: float = 0.0

    @classmethod
    def of(cls, data: StockData, settings: AdviceSettings, msy: float) -> "Start":
        known = dict(zip(data.years.tolist(), data.catch.tolist(), strict=True)) | settings.interim_catch
        years = sorted(known)[-RECENT_YEARS:]
        mean, latest = float(np.mean([known[year] for year in years])), known[years[-1]]
        if (quota := settings.last_advice) is None:
            return cls(years, mean, latest)
        return cls(years, mean, latest, quota, weight_of_quota(quota, latest, mean, data, msy))

    @property
    def is_unfilled(self) -> bool:
        return self.quota > 0 and self.weight < 1

    def toward_quota(self, catch: float) -> float:
        return self.weight * self.quota + (1 - self.weight) * catch

    @property
    def tonnes(self) -> float:
        return self.toward_quota(min(self.mean, self.quota or self.mean))


@dataclass
class Ruling:
    rule: Rule
    target: Target
    outlook: Outlook
    start: Start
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
    start = Start.of(data, settings, float(curve.msy[0]))
    decision = decide(rule, curve, outlook.b, target, start.tonnes, start.weight)
    # Where catches have fallen fast, a limit on cuts from their mean would order a rise beyond the aim.
    if decision.catch > (most := max(start.toward_quota(start.latest), decision.aim)):
        decision.catch, decision.limit = most, LAST_CATCH
    if decision.catch > (most := MOST_ADVICE * float(data.catch.max())):
        decision.catch, decision.limit = most, RECORD
    if 0 < decision.catch < LEAST_ADVICE * max(start.mean, data.catch[-RECENT_YEARS:].mean()):
        decision.catch, decision.limit = 0.0, CLOSURE
    if rule.steps or decision.limit:
        catch = _with_interval(decision.catch, curve.msy * outlook.b)
    else:
        lower, upper = np.quantile(catches_at(curve, outlook.b, target)[1:], [0.025, 0.975]) * decision.share
        catch = Estimate(decision.catch, float(lower), float(upper))
    return Ruling(rule, target, outlook, start, decision, catch)
