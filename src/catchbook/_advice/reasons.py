"""Why the advice is what it is, in sentences."""

import numpy as np

from catchbook._advice import remarks
from catchbook._advice.advised_catch import CLOSURE, FROM_CATCH, LAST_CATCH, RECORD, RISE, AdvisedCatch
from catchbook._advice.harvest_rules import (
    CLOSED_BELOW,
    ICES_PERCENTILE,
    LEAST_ADVICE,
    MOST_ADVICE,
    SHARE_OF_WAY,
    Caution,
)
from catchbook._advice.projection import if_too_large
from catchbook._advice.targets import LEAST_TARGET
from catchbook._economics.words import amount
from catchbook._models.curve import Curve
from catchbook._phrases import joined, say
from catchbook._remarks import Remark
from catchbook._series.data import SURVEY_YEARS_BEYOND, StockData

_FAR_OVER_AIM = 1.5
# A smaller cut needs no sentence.
_NOTICED = 0.005


def _tonnes(value: float) -> str:
    return say("{weight} t", weight=amount(float(f"{value:.3g}")))


def _start(advised_catch: AdvisedCatch) -> str:
    start = advised_catch.start
    if start.weight == 1 or 0 < start.quota <= start.mean:
        return say("the quota in force, {weight} t", weight=amount(start.quota))
    if start.tonnes != start.mean:
        return say("a figure between the catches and the quota, {tonnes}", tonnes=_tonnes(start.tonnes))
    return say(
        "the mean catch of {first} to {last}, {tonnes}",
        first=start.years[0],
        last=start.years[-1],
        tonnes=_tonnes(start.mean),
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
        share=SHARE_OF_WAY,
        start=_start(advised_catch),
        tonnes=_tonnes(advised_catch.decision.step),
    )


def _rise(advised_catch: AdvisedCatch, caution: Caution) -> str:
    step, start = advised_catch.decision.step, _start(advised_catch)
    if step > (1 + caution.most_rise) * advised_catch.start.tonnes:
        return say(
            "To let a closed or small fishery grow, the limit on rises is {tonnes} here, from {start}. That"
            " limit held the advice.",
            tonnes=_tonnes(step),
            start=start,
        )
    if caution.most_rise:
        held = say(
            "The limit on rises held the advice to {share:.0%} above {start}.",
            share=caution.most_rise,
            start=start,
        )
    else:
        held = say(
            "No index shows that more is safe, so the limit on rises held the advice to {start}.",
            start=start,
        )
    may_be_cut = not advised_catch.start.weight and 2 * step < min(
        advised_catch.rule.earlier_catch, advised_catch.decision.aim
    )
    return joined([held, say("If a quota made it small, set `last_advice`.") if may_be_cut else ""])


def limit_sentence(advised_catch: AdvisedCatch) -> str:
    """Empty where no limit held the advice."""
    limit = advised_catch.decision.limit
    if limit == CLOSURE:
        return say(
            "The rule leaves less than {share:.0%} of the recent catch, so the advice is a closure.",
            share=LEAST_ADVICE,
        )
    if limit == RECORD:
        return say("The advice is held to {times:g} times the largest catch on record.", times=MOST_ADVICE)
    if limit == LAST_CATCH:
        return say(
            "Catches have fallen below {start}, so a step from there would be a rise. The advice is held to"
            " {limit}.",
            start=_start(advised_catch),
            limit=_tonnes(advised_catch.decision.step),
        )
    return (
        _rise(advised_catch, advised_catch.rule.caution)
        if limit == RISE and advised_catch.rule.caution
        else ""
    )


def _cuts(advised_catch: AdvisedCatch, from_catch_alone: bool) -> str:
    """Those for a small stock and for a falling index."""
    decision, lines = advised_catch.decision, []
    figures = {"year": advised_catch.outlook.year, "size": decision.size, "cut": 1 - decision.for_size}
    if figures["cut"] > _NOTICED:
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
    if 1 - decision.for_trend > _NOTICED:
        lines.append(
            say(
                "The index was {fall:.0%} lower in its last two years than in the five before, which takes"
                " off {cut:.0%}.",
                fall=1 - advised_catch.rule.index_trend,
                cut=1 - decision.for_trend,
            )
        )
    return joined(lines)


def _unfilled(advised_catch: AdvisedCatch) -> str:
    if not (advised_catch.rule.caution and advised_catch.start.is_unfilled):
        return ""
    return say(
        "The quota in force, {quota} t, is well above the latest catch, {latest}, so the advice leans"
        " on the catches.",
        quota=amount(advised_catch.start.quota),
        latest=_tonnes(advised_catch.start.latest),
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
        share=advised_catch.decision.for_size,
        objective=advised_catch.target.objective.upper(),
        percentile=ICES_PERCENTILE,
    )
    unknown = say("Catch alone cannot confirm that size.") if from_catch_alone else ""
    return joined([rule, unknown, limit_sentence(advised_catch)])


def _by_steps(advised_catch: AdvisedCatch, from_catch_alone: bool) -> str:
    decision, limit = advised_catch.decision, limit_sentence(advised_catch)
    if not (decision.for_size or from_catch_alone):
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
    """Where the fit is `from_catch_alone`, it says nothing of the stock's state."""
    target, raised = advised_catch.target, ""
    if target.is_raised:
        raised = say(
            "{objective} lies below {least:g} of B_MSY, so the advice steers to that size instead.",
            objective=target.objective.upper(),
            least=LEAST_TARGET,
        )
    how = (_by_steps if advised_catch.rule.caution else _by_ices_rule)(advised_catch, from_catch_alone)
    return joined([raised, how, _discards(advised_catch, data)])


def in_brief(advised_catch: AdvisedCatch, data: StockData, from_catch_alone: bool) -> str:
    """The explanation for someone who decides."""
    if not (advised_catch.rule.caution and advised_catch.catch.value):
        return explanation(advised_catch, data, from_catch_alone)
    steps = say("The advice moves in steps from the recent catch or quota toward the target.")
    decision, cuts = advised_catch.decision, []
    if 1 - decision.for_size > _NOTICED and not from_catch_alone:
        cuts.append(say("It is cut by {cut:.0%} as the stock may be small.", cut=1 - decision.for_size))
    if 1 - decision.for_trend > _NOTICED:
        cuts.append(say("It is cut by {cut:.0%} as the index has fallen.", cut=1 - decision.for_trend))
    return joined(
        [steps, _unfilled(advised_catch), limit_sentence(advised_catch), *cuts, _further_cuts(advised_catch)]
    )


def warnings_on(advised_catch: AdvisedCatch, curve: Curve, data: StockData) -> list[Remark]:
    catch, target, lines = (
        advised_catch.catch.value,
        advised_catch.target,
        list(advised_catch.outlook.warnings),
    )
    lines += if_too_large(curve, advised_catch.outlook.b, advised_catch.outlook.year, catch)
    if advised_catch.rule.name == FROM_CATCH and (indices := data.usable_indices(SURVEY_YEARS_BEYOND)):
        lines.append(remarks.UNSEEN(last=max(int(index.years[-1]) for index in indices)))
    if catch > curve.msy[0]:
        lines.append(remarks.ABOVE_MSY())
    if catch > data.catch.max():
        lines.append(remarks.UNTRIED())
    if np.median(target.f[1:]) > 1:
        lines.append(remarks.HARDER_THAN_MSY(objective=target.objective.upper()))
    return lines
