"""Why the advice is what it is, in sentences."""

import numpy as np

from catchbook._advice import remarks
from catchbook._advice.projection import if_too_large
from catchbook._advice.rules import ICES_PERCENTILE, RECENT_YEARS, Steps
from catchbook._advice.ruling import CEILING, CUT, FROM_CATCH, LAST_CATCH, LIFTED, REOPENING, RISE, Ruling
from catchbook._advice.targets import LEAST_TARGET
from catchbook._economics.words import amount
from catchbook._models.curve import Curve
from catchbook._phrases import joined, say
from catchbook._remarks import Remark
from catchbook._series.data import SURVEY_YEARS_BEYOND, StockData

# A quota this many times the recent catches, or this many times less, is more often a slip than a fact.
_ODD_QUOTA = 3
_UNFILLED, _FAR_OVER_AIM = 1.25, 1.5


def _tonnes(value: float) -> str:
    return say("{weight} t", weight=amount(float(f"{value:.3g}")))


def _start(ruling: Ruling) -> str:
    if not (years := ruling.recent_years):
        return say("the quota in force, {weight} t", weight=amount(ruling.start))
    return say(
        "the mean catch of {first} to {last}, {tonnes}",
        first=years[0],
        last=years[-1],
        tonnes=_tonnes(ruling.start),
    )


def _judgement(ruling: Ruling) -> str:
    figures = {"year": ruling.outlook.year, "size": ruling.decision.size}
    if ruling.rule.fall < 0.995:
        return say(
            "it judges the stock in {year} to be {size:.2f} of B_MSY, allowing for an index {fall:.0%} lower"
            " in its last two years than in the eight before",
            fall=1 - ruling.rule.fall,
            **figures,
        )
    return say("it judges the stock in {year} to be {size:.2f} of B_MSY", **figures)


def _aim(ruling: Ruling, steps: Steps) -> str:
    decision = ruling.decision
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
    if decision.share == 0:
        return say(
            "The rule closes a fishery below {limit:g} of B_MSY, and {judgement}.",
            limit=steps.closed_below,
            judgement=_judgement(ruling),
        )
    lowered = say(
        "But {judgement}, and so lowers the aim to {tonnes}.",
        judgement=_judgement(ruling),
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
    return joined([limit, say("If a quota made it small, set `last_advice`.") if ruling.recent_years else ""])


def limit_sentence(ruling: Ruling) -> str:
    """Empty where no limit held the advice, and none was lifted."""
    steps, decision, start = ruling.rule.steps, ruling.decision, _start(ruling)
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
    is_low = decision.size < steps.low_below
    return {
        RISE: rise,
        CUT: say(
            "The limit on cuts held the advice to {share:.0%} below {start}.",
            share=steps.most_cut,
            start=start,
        ),
        LIFTED: say(
            "{why}, so the limit on cuts is lifted. The advice goes straight to the aim from {start}.",
            why=say("The stock is low") if is_low else say("A smaller cut would leave the stock low"),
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
            limit=say("the aim") if decision.catch == decision.aim else say("the latest catch"),
        ),
    }[decision.limit]


def explanation(ruling: Ruling) -> str:
    decision = ruling.decision
    if (steps := ruling.rule.steps) is None:
        return say(
            "At the start of {year} the median B/B_MSY is {size:.2f}, so the ICES rule sets F to {share:.2f}"
            " of that for {objective}. The advice is the {percentile}th percentile of the catch at that F,"
            " with no limit on change.",
            year=ruling.outlook.year,
            size=decision.size,
            share=decision.share,
            objective=ruling.target.objective.upper(),
            percentile=ICES_PERCENTILE,
        )
    if not (decision.catch or ruling.start):
        return joined([_aim(ruling, steps), say("So it stays closed.")])
    limit = limit_sentence(ruling) or joined([_step(ruling, steps), say("No limit held it.")])
    return joined([_aim(ruling, steps), limit])


def warnings_on(ruling: Ruling, curve: Curve, data: StockData) -> list[Remark]:
    catch, target, lines = ruling.catch.value, ruling.target, list(ruling.outlook.warnings)
    lines += if_too_large(curve, ruling.outlook.b, ruling.outlook.year, catch)
    recent = float(data.catch[-RECENT_YEARS:].mean())
    quota = 0 if ruling.recent_years else ruling.start
    if quota and recent and not 1 / _ODD_QUOTA < quota / recent < _ODD_QUOTA:
        lines.append(remarks.ODD_QUOTA(quota=amount(quota), recent=_tonnes(recent)))
    elif quota > _UNFILLED * recent and catch > max(_UNFILLED * recent, ruling.decision.aim):
        lines.append(remarks.UNFILLED_QUOTA(recent=_tonnes(recent)))
    if ruling.rule.name == FROM_CATCH and (indices := data.usable_indices(SURVEY_YEARS_BEYOND)):
        lines.append(remarks.UNSEEN(last=max(int(index.years[-1]) for index in indices)))
    if ruling.rule.steps and catch > _FAR_OVER_AIM * ruling.decision.aim:
        lines.append(remarks.FURTHER_CUTS())
    if catch > curve.msy[0]:
        lines.append(remarks.ABOVE_MSY())
    if catch > data.catch.max():
        lines.append(remarks.UNTRIED())
    if target.is_raised:
        lines.append(remarks.TARGET_RAISED(objective=target.objective.upper(), least=LEAST_TARGET))
    if np.median(target.f[1:]) > 1:
        lines.append(remarks.HARDER_THAN_MSY(objective=target.objective.upper()))
    return lines
