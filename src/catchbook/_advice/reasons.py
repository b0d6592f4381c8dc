"""Why the advice is what it is, in sentences."""

import numpy as np

from catchbook._advice import remarks
from catchbook._advice.projection import if_too_large
from catchbook._advice.rules import ICES_PERCENTILE, RECENT_YEARS, Steps
from catchbook._advice.ruling import CEILING, CUT, FROM_CATCH, LAST_CATCH, LIFTED, REOPENING, RISE, Ruling
from catchbook._advice.targets import LEAST_TARGET
from catchbook._economics.words import amount
from catchbook._models.curve import Curve
from catchbook._remarks import Remark
from catchbook._series.data import SURVEY_YEARS_BEYOND, StockData

# A quota this many times the recent catches, or this many times less, is more often a slip than a fact.
_ODD_QUOTA = 3
_UNFILLED, _FAR_OVER_AIM = 1.25, 1.5


def _tonnes(value: float) -> str:
    return f"{amount(float(f'{value:.3g}'))} t"


def _start(ruling: Ruling) -> str:
    if not (years := ruling.recent_years):
        return f"the quota in force, {amount(ruling.start)} t"
    return f"the mean catch of {years[0]} to {years[-1]}, {_tonnes(ruling.start)}"


def _aim(ruling: Ruling, steps: Steps) -> str:
    decision, fall, name = ruling.decision, ruling.rule.fall, ruling.target.objective.upper()
    full = _tonnes(decision.full)
    if decision.is_lasting:
        lead = f"With no recent index, the rule aims at a low estimate of {name}: {full}."
    else:
        lead = (
            f"The rule aims at the catch from fishing at the rate for {name}: {full}, on a cautious estimate."
        )
    if decision.share == 1:
        return lead
    size = f"it judges the stock in {ruling.outlook.year} to be {decision.size:.2f} of B_MSY"
    if fall < 0.995:
        size += f", allowing for an index {1 - fall:.0%} lower in its last two years than in the eight before"
    if decision.share == 0:
        return f"The rule closes a fishery below {steps.closed_below:g} of B_MSY, and {size}."
    return f"{lead} But {size}, and so lowers the aim to {_tonnes(decision.aim)}."


def _step(ruling: Ruling, steps: Steps) -> str:
    return f"The advice goes {steps.share_of_way:.0%} of the way to the aim from {_start(ruling)}."


def _reopening(ruling: Ruling, steps: Steps) -> str:
    decision = ruling.decision
    limit = f"To let a closed or small fishery grow, the limit on rises is {_tonnes(decision.highest)} here"
    if decision.catch < decision.highest:
        return f"{_step(ruling, steps)} {limit}."
    cure = " If a quota made it small, set `last_advice`." if ruling.recent_years else ""
    return f"{limit}, from {_start(ruling)}. That limit held the advice.{cure}"


def limit_sentence(ruling: Ruling) -> str:
    """Empty where no limit held the advice, and none was lifted."""
    steps, decision, start = ruling.rule.steps, ruling.decision, _start(ruling)
    if steps is None or not decision.limit:
        return ""
    if decision.limit == REOPENING:
        return _reopening(ruling, steps)
    rise = f"The limit on rises held the advice to {steps.most_rise:.0%} above {start}."
    if not steps.most_rise:
        rise = f"Catch alone cannot show that more is safe, so the limit on rises held the advice to {start}."
    low = "The stock is low" if decision.size < steps.low_below else "A smaller cut would leave the stock low"
    return {
        RISE: rise,
        CUT: f"The limit on cuts held the advice to {steps.most_cut:.0%} below {start}.",
        LIFTED: f"{low}, so the limit on cuts is lifted. The advice goes straight to the aim from {start}.",
        CEILING: (
            f"From {start}, a smaller cut would fish at over {steps.ceiling:g} times F_MSY. That ceiling held"
            " the advice."
        ),
        LAST_CATCH: (
            f"Catches have fallen below {start}, so a step from there would be a rise. The advice is held to"
            f" {'the aim' if decision.catch == decision.aim else 'the latest catch'}."
        ),
    }[decision.limit]


def explanation(ruling: Ruling) -> str:
    decision, name = ruling.decision, ruling.target.objective.upper()
    if (steps := ruling.rule.steps) is None:
        return (
            f"At the start of {ruling.outlook.year} the median B/B_MSY is {decision.size:.2f}, so the ICES"
            f" rule sets F to {decision.share:.2f} of that for {name}. The advice is the {ICES_PERCENTILE}th"
            " percentile of the catch at that F, with no limit on change."
        )
    if not (decision.catch or ruling.start):
        return f"{_aim(ruling, steps)} So it stays closed."
    return f"{_aim(ruling, steps)} {limit_sentence(ruling) or _step(ruling, steps) + ' No limit held it.'}"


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
