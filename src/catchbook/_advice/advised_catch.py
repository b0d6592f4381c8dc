"""One curve's advised catch, with each step that led to it."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from catchbook._advice.harvest_rules import (
    CATCH_ALONE,
    MAX_ADVICE,
    MIN_ADVICE,
    PEAK_YEARS,
    RECENT_YEARS,
    WITH_INDEX,
    WITH_INDEX_AND_LENGTHS,
    WITH_LENGTHS,
    Tuning,
    has_current_index,
    ices_multiplier,
    index_trend,
    size_multiplier,
    smoothed_percentile,
    step_toward,
    trend_multiplier,
    weight_of_quota,
)
from catchbook._advice.projection import Outlook, capped_catch, outlook_of
from catchbook._advice.targets import Target, msy_target
from catchbook._models.curve import Curve, Estimate
from catchbook._models.new_data_kinds import SAFE_PERCENTILE
from catchbook._series.data import StockData
from catchbook._settings.stock import AdviceSettings

ICES, STEPPED, FROM_CATCH = "the ICES rule", "the stepped rule", "the stepped rule for catch alone"
FROM_LENGTHS = "the stepped rule for catch and lengths"
WITHOUT_INDEX = (FROM_CATCH, FROM_LENGTHS)
# The limits, as `advice_limit` names them. The first two hold the step, and the others the final catch.
RISE, LAST_CATCH, CLOSURE, RECORD = "rise", "last catch", "closure", "record"


@dataclass(frozen=True)
class Rule:
    """A harvest control rule as it holds for one stock. `tuning` is None for the ICES rule.

    `recent_peak` is the largest catch of the last ten years.
    """

    name: str
    tuning: Tuning | None
    index_trend: float = 1.0
    recent_peak: float = 0.0

    @classmethod
    def of(cls, data: StockData, settings: AdviceSettings) -> "Rule":
        """Choose the rule and its tuning. `data` has lengths only if the model used recent ones."""
        if settings.advice_rule == "ices":
            return cls(ICES, None)
        recent_peak = float(data.catch[-PEAK_YEARS:].max())
        if has_current_index(data):
            tuning = WITH_INDEX_AND_LENGTHS if data.lengths else WITH_INDEX
            return cls(STEPPED, tuning, index_trend(data), recent_peak)
        if data.lengths:
            return cls(FROM_LENGTHS, WITH_LENGTHS, 1.0, recent_peak)
        return cls(FROM_CATCH, CATCH_ALONE, 1.0, recent_peak)


@dataclass
class Decision:
    """The rule's arithmetic: the `catch` is the `step` toward the `aim`, times the two multipliers.

    `size` is the B/B_MSY that the rule works with. `limit` names what held the step or the catch.
    `is_lasting` says that the aim is the target's lasting catch, and not the catch at its F.
    """

    aim: float
    step: float
    size: float
    size_multiplier: float
    trend_multiplier: float = 1.0
    limit: str = ""
    is_lasting: bool = False

    @property
    def catch(self) -> float:
        return self.step * self.size_multiplier * self.trend_multiplier


def catches_at(curve: Curve, b: np.ndarray, target: Target) -> np.ndarray:
    """Return each draw's catch at the target's F, from a stock of size b."""
    return capped_catch(curve, b, target.f * curve.msy * b)


class Baseline(NamedTuple):
    """What the change is counted from: the `quota`, the `mean` catch of `years`, or a figure between them.

    `weight` is the quota's, and 0 where there is none. Three years with no catch count as a quota of 0.
    """

    years: list[int]
    mean: float
    latest: float
    quota: float = 0.0
    weight: float = 0.0

    @classmethod
    def of(cls, data: StockData, settings: AdviceSettings, msy: float) -> "Baseline":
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
        """Return the weighted mean of the quota and this catch."""
        return self.weight * self.quota + (1 - self.weight) * catch

    @property
    def tonnes(self) -> float:
        return self.toward_quota(min(self.mean, self.quota or self.mean))


def decide(rule: Rule, curve: Curve, b: np.ndarray, target: Target, baseline: Baseline) -> Decision:
    """Apply a rule to the draws `b` of B/B_MSY.

    The ICES rule takes the 35th percentile of the catch at the target's F, times its multiplier at the median
    b. It has no limit on change. `harvest_rules` gives the stepped rule's equations.
    """
    catches = catches_at(curve, b, target)
    if (tuning := rule.tuning) is None:
        aim, size = float(np.percentile(catches[1:], SAFE_PERCENTILE)), float(np.median(b[1:]))
        return Decision(aim, aim, size, float(ices_multiplier(size)))

    aim = at_target_f = smoothed_percentile(catches, tuning.percentile)
    if tuning.lasting_percentile:
        aim = min(aim, smoothed_percentile(curve.msy * target.b[0] * target.f[0], tuning.lasting_percentile))
    steps = {
        "": step_toward(aim, baseline.tonnes),
        RISE: float(tuning.rise_limit(baseline.tonnes, curve.msy[0], rule.recent_peak, baseline.weight)),
        # Where catches have fallen fast, a step down from their mean would order a rise beyond the aim.
        LAST_CATCH: max(baseline.toward_quota(baseline.latest), aim),
    }
    limit, size = min(steps, key=lambda name: steps[name]), smoothed_percentile(b, tuning.percentile)
    multipliers = float(size_multiplier(size, target.b[0])), trend_multiplier(rule.index_trend)
    return Decision(aim, steps[limit], size, *multipliers, limit, is_lasting=aim < at_target_f)


@dataclass
class AdvisedCatch:
    """The advised `catch` in tonnes, and all that it was worked out from."""

    rule: Rule
    target: Target
    outlook: Outlook
    baseline: Baseline
    decision: Decision
    catch: Estimate


def _with_interval(catch: float, catches: np.ndarray) -> Estimate:
    """Add the interval of the catch at the advised F: the F at which the median draw gives the advice."""
    lower, median, upper = np.quantile(catches[1:], [0.025, 0.5, 0.975])
    return Estimate(catch, float(catch * lower / median), float(catch * upper / median))


def apply_rule(curve: Curve, data: StockData, settings: AdviceSettings, seed: int) -> AdvisedCatch:
    """Project the stock to the advice year, and advise a catch for MSY."""
    return advise_catch(curve, data, settings, outlook_of(curve, data, settings, seed), msy_target(curve))


def advise_catch(
    curve: Curve, data: StockData, settings: AdviceSettings, outlook: Outlook, target: Target
) -> AdvisedCatch:
    """Advise a catch that steers to the target, and keep it in scale with the catches on record."""
    rule = Rule.of(data, settings)
    baseline = Baseline.of(data, settings, float(curve.msy[0]))
    decision = decide(rule, curve, outlook.b, target, baseline)
    tonnes = decision.catch
    if tonnes > (most := MAX_ADVICE * float(data.catch.max())):
        tonnes, decision.limit = most, RECORD
    if 0 < tonnes < MIN_ADVICE * max(baseline.mean, data.catch[-RECENT_YEARS:].mean()):
        tonnes, decision.limit = 0.0, CLOSURE
    if rule.tuning or decision.limit:
        catch = _with_interval(tonnes, curve.msy * outlook.b)
    else:
        lower, upper = np.quantile(catches_at(curve, outlook.b, target)[1:], [0.025, 0.975])
        multiplier = decision.size_multiplier
        catch = Estimate(tonnes, float(lower * multiplier), float(upper * multiplier))
    return AdvisedCatch(rule, target, outlook, baseline, decision, catch)
