"""One curve's advised catch, with each step that led to it."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from catchbook._advice.harvest_rules import (
    CATCH_ALONE,
    EARLIER_YEARS,
    ICES_PERCENTILE,
    LEAST_ADVICE,
    MOST_ADVICE,
    RECENT_YEARS,
    WITH_INDEX,
    WITH_INDEX_AND_LENGTHS,
    WITH_LENGTHS,
    Caution,
    cautious,
    has_current_index,
    ices_share_of_rate,
    index_trend,
    share_for_size,
    share_for_trend,
    step_toward,
    weight_of_quota,
)
from catchbook._advice.projection import Outlook, catchable, outlook_of
from catchbook._advice.targets import Target, msy_target
from catchbook._models.curve import Curve, Estimate
from catchbook._series.data import StockData
from catchbook._settings.stock import AdviceSettings

ICES, STEPPED, FROM_CATCH = "the ICES rule", "the stepped rule", "the stepped rule for catch alone"
FROM_LENGTHS = "the stepped rule for catch and lengths"
WITHOUT_INDEX = (FROM_CATCH, FROM_LENGTHS)
RISE, LAST_CATCH, CLOSURE, RECORD = "rise", "last catch", "closure", "record"


@dataclass(frozen=True)
class Rule:
    """A rule as it holds for one stock. `caution` is None for the ICES rule.

    `earlier_catch` is the largest of the last ten years.
    """

    name: str
    caution: Caution | None
    index_trend: float = 1.0
    earlier_catch: float = 0.0

    @classmethod
    def of(cls, data: StockData, settings: AdviceSettings) -> "Rule":
        """`data` has lengths only if they are recent, and the model used them."""
        if settings.advice_rule == "ices":
            return cls(ICES, None)
        earlier_catch = float(data.catch[-EARLIER_YEARS:].max())
        if has_current_index(data):
            caution = WITH_INDEX_AND_LENGTHS if data.lengths else WITH_INDEX
            return cls(STEPPED, caution, index_trend(data), earlier_catch)
        if data.lengths:
            return cls(FROM_LENGTHS, WITH_LENGTHS, 1.0, earlier_catch)
        return cls(FROM_CATCH, CATCH_ALONE, 1.0, earlier_catch)


@dataclass
class Decision:
    """The `catch` is the `step` toward the `aim`, times the shares that the `size` and the index allow.

    `limit` names what held the step or the catch. `is_lasting` says that the aim is the target's lasting
    catch, and not the catch at its F.
    """

    aim: float
    step: float
    size: float
    for_size: float
    for_trend: float = 1.0
    limit: str = ""
    is_lasting: bool = False

    @property
    def catch(self) -> float:
        return self.step * self.for_size * self.for_trend


def catches_at(curve: Curve, b: np.ndarray, target: Target) -> np.ndarray:
    return catchable(curve, b, target.f * curve.msy * b)


class Start(NamedTuple):
    """What the change is counted from: the `quota`, the `mean` catch of `years`, or a figure between them.

    `weight` is the quota's, and 0 where there is none. Three years with no catch count as a quota of 0.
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
            return cls(years, mean, latest, weight=float(not mean))
        return cls(years, mean, latest, quota, weight_of_quota(quota, latest, mean, data, msy))

    @property
    def is_unfilled(self) -> bool:
        return self.quota > 0 and self.weight < 1

    def toward_quota(self, catch: float) -> float:
        return self.weight * self.quota + (1 - self.weight) * catch

    @property
    def tonnes(self) -> float:
        return self.toward_quota(min(self.mean, self.quota or self.mean))


def decide(rule: Rule, curve: Curve, b: np.ndarray, target: Target, start: Start) -> Decision:
    """Apply a rule to the draws `b` of B/B_MSY."""
    catches = catches_at(curve, b, target)
    if (caution := rule.caution) is None:
        aim, size = float(np.percentile(catches[1:], ICES_PERCENTILE)), float(np.median(b[1:]))
        return Decision(aim, aim, size, float(ices_share_of_rate(size)))

    aim = at_its_rate = cautious(catches, caution.percentile)
    if caution.lasting_percentile:
        aim = min(aim, cautious(curve.msy * target.b[0] * target.f[0], caution.lasting_percentile))
    steps = {
        "": step_toward(aim, start.tonnes),
        RISE: float(caution.highest(start.tonnes, curve.msy[0], rule.earlier_catch, start.weight)),
        # Where catches have fallen fast, a step down from their mean would order a rise beyond the aim.
        LAST_CATCH: max(start.toward_quota(start.latest), aim),
    }
    limit, size = min(steps, key=lambda name: steps[name]), cautious(b, caution.percentile)
    shares = float(share_for_size(size, target.b[0])), share_for_trend(rule.index_trend)
    return Decision(aim, steps[limit], size, *shares, limit, is_lasting=aim < at_its_rate)


@dataclass
class AdvisedCatch:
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


def apply_rule(
    curve: Curve, data: StockData, settings: AdviceSettings, seed: int, target: Target | None = None
) -> AdvisedCatch:
    """The advice for a target, which is MSY if none is given."""
    outlook, rule = outlook_of(curve, data, settings, seed), Rule.of(data, settings)
    target = target or msy_target(curve)
    start = Start.of(data, settings, float(curve.msy[0]))
    decision = decide(rule, curve, outlook.b, target, start)
    tonnes = decision.catch
    if tonnes > (most := MOST_ADVICE * float(data.catch.max())):
        tonnes, decision.limit = most, RECORD
    if 0 < tonnes < LEAST_ADVICE * max(start.mean, data.catch[-RECENT_YEARS:].mean()):
        tonnes, decision.limit = 0.0, CLOSURE
    if rule.caution or decision.limit:
        catch = _with_interval(tonnes, curve.msy * outlook.b)
    else:
        limits = np.quantile(catches_at(curve, outlook.b, target)[1:], [0.025, 0.975]) * decision.for_size
        catch = Estimate(tonnes, float(limits[0]), float(limits[1]))
    return AdvisedCatch(rule, target, outlook, start, decision, catch)
