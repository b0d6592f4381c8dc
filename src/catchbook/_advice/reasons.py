"""Why the advice is what it is, in sentences."""

import numpy as np

from catchbook._advice import remarks
from catchbook._advice.advised_catch import CLOSURE, FROM_CATCH, LAST_CATCH, RECORD, RISE, AdvisedCatch
from catchbook._advice.harvest_rules import CLOSED_BELOW, MAX_ADVICE, MIN_ADVICE, STEP_FRACTION, Tuning
from catchbook._advice.projection import shortfall_warnings
from catchbook._advice.targets import MIN_TARGET
from catchbook._economics.words import amount
from catchbook._models.curve import Curve
from catchbook._models.new_data_kinds import SAFE_PERCENTILE
from catchbook._phrases import joined, say
from catchbook._remarks import Remark
from catchbook._series.data import SURVEY_YEARS_BEYOND, StockData

_FAR_OVER_AIM = 1.5
_SMALLEST_CUT_SHOWN = 0.005


def _tonnes(value: float) -> str:
    return say("{weight} t", weight=amount(float(f"{value:.3g}")))


def _baseline(advised_catch: AdvisedCatch) -> str:
    baseline = advised_catch.baseline
    if baseline.weight == 1 or 0 < baseline.quota <= baseline.mean:
        return say("the quota in force, {weight} t", weight=amount(baseline.quota))
    if baseline.tonnes != baseline.mean:
        return say("a figure between the catches and the quota, {tonnes}", tonnes=_tonnes(baseline.tonnes))
    return say(
        "the mean catch of {first} to {last}, {tonnes}",
        first=baseline.years[0],
        last=baseline.years[-1],
        tonnes=_tonnes(baseline.mean),
    )


def _aim(advised_catch: AdvisedCatch) -> str:
    figures = {
        "objective": advised_catch.target.objective.upper(),
        "tonnes": _tonnes(advised_catch.decision.aim),
    }
    if advised_catch.decision.is_lasting:
        return say(
            "With no recent index, the rule aims at a low estimate of {objective}: {tonnes}.", **figures
        )
    return say(
        "The rule aims at the catch from fishing at the rate for {objective}: {tonnes}, on a cautious"
        " estimate.",
        **figures,
    )


def _step(advised_catch: AdvisedCatch) -> str:
    return say(
        "It goes {share:.0%} of the way there from {start}, which gives {tonnes}.",
        share=STEP_FRACTION,
        start=_baseline(advised_catch),
        tonnes=_tonnes(advised_catch.decision.step),
    )


def _rise(advised_catch: AdvisedCatch, tuning: Tuning) -> str:
    step, baseline = advised_catch.decision.step, _baseline(advised_catch)
    if step > (1 + tuning.max_rise) * advised_catch.baseline.tonnes:
        return say(
            "To let a closed or small fishery grow, the limit on rises is {tonnes} here, from {start}. That"
            " limit held the advice, before any cut.",
            tonnes=_tonnes(step),
            start=baseline,
        )
    if tuning.max_rise:
        held = say(
            "The limit on rises held the advice to {share:.0%} above {start}, before any cut.",
            share=tuning.max_rise,
            start=baseline,
        )
    else:
        held = say(
            "No index shows that more is safe, so the limit on rises held the advice to {start}, before any"
            " cut.",
            start=baseline,
        )
    room = min(advised_catch.rule.recent_peak, advised_catch.decision.aim)
    may_be_cut = not advised_catch.baseline.weight and 2 * step < room
    return joined([held, say("If a quota made it small, set `last_advice`.") if may_be_cut else ""])


def limit_sentence(advised_catch: AdvisedCatch) -> str:
    """Say which limit applied, or return "". The cuts follow a limit on the step."""
    limit = advised_catch.decision.limit
    if limit == CLOSURE:
        return say(
            "The rule leaves less than {share:.0%} of the recent catch, so the advice is a closure.",
            share=MIN_ADVICE,
        )
    if limit == RECORD:
        return say("The advice is held to {times:g} times the largest catch on record.", times=MAX_ADVICE)
    if limit == LAST_CATCH:
        return say(
            "Catches have fallen below {start}, so a step from there would be a rise. The advice is held to"
            " {limit}, before any cut.",
            start=_baseline(advised_catch),
            limit=_tonnes(advised_catch.decision.step),
        )
    tuning = advised_catch.rule.tuning
    return _rise(advised_catch, tuning) if limit == RISE and tuning else ""


def _cuts(advised_catch: AdvisedCatch, from_catch_alone: bool) -> str:
    """Say what was taken off for a small stock and for a falling index."""
    decision, lines = advised_catch.decision, []
    figures = {"year": advised_catch.outlook.year, "size": decision.size, "cut": 1 - decision.size_multiplier}
    if figures["cut"] > _SMALLEST_CUT_SHOWN:
        lines.append(
            say(
                "It then takes off {cut:.0%}, as it works with a size of {size:.2f} of B_MSY in {year},"
                " which catch alone cannot confirm.",
                **figures,
            )
            if from_catch_alone
            else say(
                "It then takes off {cut:.0%}, as it judges the stock in {year} to be {size:.2f} of B_MSY.",
                **figures,
            )
        )
    if 1 - decision.trend_multiplier > _SMALLEST_CUT_SHOWN:
        lines.append(
            say(
                "The index was {fall:.0%} lower in its last two years than in the five before, which takes"
                " off {cut:.0%}.",
                fall=1 - advised_catch.rule.index_trend,
                cut=1 - decision.trend_multiplier,
            )
        )
    return joined(lines)


def _unfilled(advised_catch: AdvisedCatch) -> str:
    if not (advised_catch.rule.tuning and advised_catch.baseline.is_unfilled):
        return ""
    return say(
        "The quota in force, {quota} t, is well above the latest catch, {latest}, so the advice leans"
        " on the catches.",
        quota=amount(advised_catch.baseline.quota),
        latest=_tonnes(advised_catch.baseline.latest),
    )


def _further_cuts(advised_catch: AdvisedCatch) -> str:
    if advised_catch.catch.value <= _FAR_OVER_AIM * advised_catch.decision.aim:
        return ""
    return say("The advice is still far above what the rule aims at, so expect further cuts.")


def _by_ices_rule(advised_catch: AdvisedCatch, from_catch_alone: bool) -> str:
    rule = say(
        "At the start of {year} the median B/B_MSY is {size:.2f}, so the ICES rule sets F to {share:.2f}"
        " of that for {objective}. The advice is the {percentile}th percentile of the catch at that F,"
        " with no limit on change.",
        year=advised_catch.outlook.year,
        size=advised_catch.decision.size,
        share=advised_catch.decision.size_multiplier,
        objective=advised_catch.target.objective.upper(),
        percentile=SAFE_PERCENTILE,
    )
    unknown = say("Catch alone cannot confirm that size.") if from_catch_alone else ""
    return joined([rule, unknown, limit_sentence(advised_catch)])


def _by_steps(advised_catch: AdvisedCatch, from_catch_alone: bool) -> str:
    decision, limit = advised_catch.decision, limit_sentence(advised_catch)
    if not (decision.size_multiplier or from_catch_alone):
        return say(
            "The rule closes a fishery below {limit:g} of B_MSY, and it judges the stock in {year} to be"
            " {size:.2f} of B_MSY.",
            limit=CLOSED_BELOW,
            year=advised_catch.outlook.year,
            size=decision.size,
        )
    step, after = (limit, "") if decision.limit in (RISE, LAST_CATCH) else (_step(advised_catch), limit)
    cuts = _cuts(advised_catch, from_catch_alone)
    return joined(
        [_aim(advised_catch), _unfilled(advised_catch), step, cuts, after, _further_cuts(advised_catch)]
    )


def _discards(advised_catch: AdvisedCatch, data: StockData) -> str:
    if data.discards is None or not advised_catch.catch.value:
        return ""
    return say(
        "The advice is for all removals, {removals}, dead discards included. At the recent share landed,"
        " {share:.0%}, the landings are {landings}.",
        removals=_tonnes(advised_catch.catch.value),
        share=data.landed_share,
        landings=_tonnes(data.landed_share * advised_catch.catch.value),
    )


def explanation(advised_catch: AdvisedCatch, data: StockData, from_catch_alone: bool) -> str:
    """Explain the advice step by step. From catch alone, say nothing of the stock's state."""
    target, raised = advised_catch.target, ""
    if target.is_raised:
        raised = say(
            "{objective} lies below {least:g} of B_MSY, so the advice steers to that size instead.",
            objective=target.objective.upper(),
            least=MIN_TARGET,
        )
    how = (_by_steps if advised_catch.rule.tuning else _by_ices_rule)(advised_catch, from_catch_alone)
    return joined([raised, how, _discards(advised_catch, data)])


def brief_explanation(advised_catch: AdvisedCatch, data: StockData, from_catch_alone: bool) -> str:
    """Explain the advice shortly, for someone who decides."""
    if not (advised_catch.rule.tuning and advised_catch.catch.value):
        return explanation(advised_catch, data, from_catch_alone)
    steps = say("The advice moves in steps from the recent catch or quota toward the target.")
    decision, cuts = advised_catch.decision, []
    if 1 - decision.size_multiplier > _SMALLEST_CUT_SHOWN and not from_catch_alone:
        cuts.append(
            say("It is cut by {cut:.0%} as the stock may be small.", cut=1 - decision.size_multiplier)
        )
    if 1 - decision.trend_multiplier > _SMALLEST_CUT_SHOWN:
        cuts.append(say("It is cut by {cut:.0%} as the index has fallen.", cut=1 - decision.trend_multiplier))
    return joined(
        [steps, _unfilled(advised_catch), limit_sentence(advised_catch), *cuts, _further_cuts(advised_catch)]
    )


def advice_warnings(advised_catch: AdvisedCatch, curve: Curve, data: StockData) -> list[Remark]:
    """Return the warnings on a catch that is right for its data, but carries a risk."""
    catch, target = advised_catch.catch.value, advised_catch.target
    warnings = list(advised_catch.outlook.warnings)
    warnings += shortfall_warnings(curve, advised_catch.outlook.b, advised_catch.outlook.year, catch)
    if advised_catch.rule.name == FROM_CATCH and (indices := data.usable_indices(SURVEY_YEARS_BEYOND)):
        warnings.append(remarks.UNSEEN(last=max(int(index.years[-1]) for index in indices)))
    if catch > curve.msy[0]:
        warnings.append(remarks.ABOVE_MSY())
    if catch > data.catch.max():
        warnings.append(remarks.UNTRIED())
    if np.median(target.f[1:]) > 1:
        warnings.append(remarks.HARDER_THAN_MSY(objective=target.objective.upper()))
    return warnings
