"""Why the advice is what it is, in sentences."""

import numpy as np

from catchbook._advice import remarks
from catchbook._advice.projection import if_too_large
from catchbook._advice.rules import ICES_PERCENTILE, LEAST_ADVICE, MOST_ADVICE, Steps
from catchbook._advice.ruling import (
    CEILING,
    CLOSURE,
    CUT,
    FROM_CATCH,
    LAST_CATCH,
    LIFTED,
    RECORD,
    REOPENING,
    RISE,
    Ruling,
)
from catchbook._advice.targets import LEAST_TARGET
from catchbook._economics.words import amount
from catchbook._models.curve import Curve
from catchbook._phrases import joined, say
from catchbook._remarks import Remark
from catchbook._series.data import SURVEY_YEARS_BEYOND, StockData

_FAR_OVER_AIM = 1.5


def _tonnes(value: float) -> str:
    return say("{weight} t", weight=amount(float(f"{value:.3g}")))


def _start(ruling: Ruling) -> str:
    start = ruling.start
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


def _judgement(ruling: Ruling, from_catch_alone: bool) -> str:
    figures = {"year": ruling.outlook.year, "size": ruling.decision.size}
    if from_catch_alone:
        return say(
            "it works with a size of {size:.2f} of B_MSY in {year}, which catch alone cannot confirm",
            **figures,
        )
    if ruling.rule.fall < 0.995:
        return say(
            "it judges the stock in {year} to be {size:.2f} of B_MSY, allowing for an index {fall:.0%} lower"
            " in its last two years than in the eight before",
            fall=1 - ruling.rule.fall,
            **figures,
        )
    return say("it judges the stock in {year} to be {size:.2f} of B_MSY", **figures)


def _aim(ruling: Ruling, steps: Steps, from_catch_alone: bool) -> str:
    decision, judgement = ruling.decision, _judgement(ruling, from_catch_alone)
    full = {"objective": ruling.target.objective.upper(), "tonnes": _tonnes(decision.full)}
    if decision.is_lasting:
        lead = say("With no recent index, the rule aims at a low estimate of {objective}: {tonnes}.", **full)
    else:
        lead = say(
            "The rule aims at the catch from fishing at the rate for {objective}: {tonnes}, on a cautious"
            " estimate.",
            **full,
        )
    if decision.share == 1:
        return lead
    if decision.share == 0 and not from_catch_alone:
        return say(
            "The rule closes a fishery below {limit:g} of B_MSY, and {judgement}.",
            limit=steps.closed_below,
            judgement=judgement,
        )
    lowered = say(
        "But {judgement}, and so lowers the aim to {tonnes}.",
        judgement=judgement,
        tonnes=_tonnes(decision.aim),
    )
    return joined([lead, lowered])


def _step(ruling: Ruling, steps: Steps) -> str:
    return say(
        "The advice goes {share:.0%} of the way to the aim from {start}.",
        share=steps.share_of_way,
        start=_start(ruling),
    )


def _reopening(ruling: Ruling, steps: Steps) -> str:
    decision, highest = ruling.decision, _tonnes(ruling.decision.highest)
    if decision.catch < decision.highest:
        limit = say(
            "To let a closed or small fishery grow, the limit on rises is {tonnes} here.", tonnes=highest
        )
        return joined([_step(ruling, steps), limit])
    limit = say(
        "To let a closed or small fishery grow, the limit on rises is {tonnes} here, from {start}. That limit"
        " held the advice.",
        tonnes=highest,
        start=_start(ruling),
    )
    has_quota = ruling.start.quota or ruling.start.weight
    return joined([limit, "" if has_quota else say("If a quota made it small, set `last_advice`.")])


def _why_lifted(ruling: Ruling, steps: Steps, from_catch_alone: bool) -> str:
    if from_catch_alone:
        return say("Catch alone cannot show that a smaller cut is safe")
    if ruling.decision.size < steps.low_below:
        return say("The rule judges the stock to be low")
    return say("A smaller cut would leave the stock low")


def limit_sentence(ruling: Ruling, from_catch_alone: bool) -> str:
    """Empty where no limit held the advice, and none was lifted."""
    steps, decision, start = ruling.rule.steps, ruling.decision, _start(ruling)
    if decision.limit == CLOSURE:
        return say(
            "The rule leaves less than {share:.0%} of the recent catch, so the advice is a closure.",
            share=LEAST_ADVICE,
        )
    if decision.limit == RECORD:
        return say("The advice is held to {times:g} times the largest catch on record.", times=MOST_ADVICE)
    if steps is None or not decision.limit:
        return ""
    if decision.limit == REOPENING:
        return _reopening(ruling, steps)
    if steps.most_rise:
        rise = say(
            "The limit on rises held the advice to {share:.0%} above {start}.",
            share=steps.most_rise,
            start=start,
        )
    else:
        rise = say(
            "Catch alone cannot show that more is safe, so the limit on rises held the advice to {start}.",
            start=start,
        )
    latest = _tonnes(decision.catch) if ruling.start.weight else say("the latest catch")
    return {
        RISE: rise,
        CUT: say(
            "The limit on cuts held the advice to {share:.0%} below {start}.",
            share=steps.most_cut,
            start=start,
        ),
        LIFTED: say(
            "{why}, so the limit on cuts is lifted. The advice goes straight to the aim from {start}.",
            why=_why_lifted(ruling, steps, from_catch_alone),
            start=start,
        ),
        CEILING: say(
            "From {start}, a smaller cut would fish at over {times:g} times F_MSY. That ceiling held the"
            " advice.",
            start=start,
            times=steps.ceiling,
        ),
        LAST_CATCH: say(
            "Catches have fallen below {start}, so a step from there would be a rise. The advice is held to"
            " {limit}.",
            start=start,
            limit=say("the aim") if decision.catch == decision.aim else latest,
        ),
    }[decision.limit]


def _unfilled(ruling: Ruling) -> str:
    if not (ruling.rule.steps and ruling.start.is_unfilled):
        return ""
    return say(
        "The quota in force, {quota} t, is well above the latest catch, {latest}, so the advice leans"
        " on the catches.",
        quota=amount(ruling.start.quota),
        latest=_tonnes(ruling.start.latest),
    )


def _further_cuts(ruling: Ruling) -> str:
    if ruling.catch.value <= _FAR_OVER_AIM * ruling.decision.aim:
        return ""
    return say("The advice is still far above what the rule aims at, so expect further cuts.")


def _by_ices_rule(ruling: Ruling, from_catch_alone: bool) -> str:
    rule = say(
        "At the start of {year} the median B/B_MSY is {size:.2f}, so the ICES rule sets F to {share:.2f}"
        " of that for {objective}. The advice is the {percentile}th percentile of the catch at that F,"
        " with no limit on change.",
        year=ruling.outlook.year,
        size=ruling.decision.size,
        share=ruling.decision.share,
        objective=ruling.target.objective.upper(),
        percentile=ICES_PERCENTILE,
    )
    unknown = say("Catch alone cannot confirm that size.") if from_catch_alone else ""
    return joined([rule, unknown, limit_sentence(ruling, from_catch_alone)])


def _by_steps(ruling: Ruling, steps: Steps, from_catch_alone: bool) -> str:
    aim, limit = _aim(ruling, steps, from_catch_alone), limit_sentence(ruling, from_catch_alone)
    if not (ruling.decision.catch or ruling.start.tonnes or limit):
        return joined([aim, say("So it stays closed.")])
    limit = limit or joined([_step(ruling, steps), say("No limit held it.")])
    return joined([aim, _unfilled(ruling), limit, _further_cuts(ruling)])


def _discards(ruling: Ruling, data: StockData) -> str:
    if data.discards is None or not ruling.catch.value:
        return ""
    return say(
        "The advice is for all removals, {removals}, dead discards included. At the recent share landed,"
        " {share:.0%}, the landings are {landings}.",
        removals=_tonnes(ruling.catch.value),
        share=data.landed_share,
        landings=_tonnes(data.landed_share * ruling.catch.value),
    )


def explanation(ruling: Ruling, data: StockData, from_catch_alone: bool) -> str:
    """Where the fit is `from_catch_alone`, it says nothing of the stock's state."""
    steps, target, raised = ruling.rule.steps, ruling.target, ""
    if target.is_raised:
        raised = say(
            "{objective} lies below {least:g} of B_MSY, so the advice steers to that size instead.",
            objective=target.objective.upper(),
            least=LEAST_TARGET,
        )
    how = _by_steps(ruling, steps, from_catch_alone) if steps else _by_ices_rule(ruling, from_catch_alone)
    return joined([raised, how, _discards(ruling, data)])


def in_brief(ruling: Ruling, data: StockData, from_catch_alone: bool) -> str:
    """The explanation for someone who decides."""
    if not (ruling.rule.steps and ruling.catch.value):
        return explanation(ruling, data, from_catch_alone)
    steps = say("The advice moves in steps from the recent catch or quota, and leans to caution.")
    return joined([steps, _unfilled(ruling), limit_sentence(ruling, from_catch_alone), _further_cuts(ruling)])


def warnings_on(ruling: Ruling, curve: Curve, data: StockData) -> list[Remark]:
    catch, target, lines = ruling.catch.value, ruling.target, list(ruling.outlook.warnings)
    lines += if_too_large(curve, ruling.outlook.b, ruling.outlook.year, catch)
    if ruling.rule.name == FROM_CATCH and (indices := data.usable_indices(SURVEY_YEARS_BEYOND)):
        lines.append(remarks.UNSEEN(last=max(int(index.years[-1]) for index in indices)))
    if catch > curve.msy[0]:
        lines.append(remarks.ABOVE_MSY())
    if catch > data.catch.max():
        lines.append(remarks.UNTRIED())
    if np.median(target.f[1:]) > 1:
        lines.append(remarks.HARDER_THAN_MSY(objective=target.objective.upper()))
    return lines
