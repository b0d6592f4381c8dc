"""Why the advice is what it is, in sentences."""

import numpy as np

from catchbook._advice.rules import ICES_PERCENTILE, Steps
from catchbook._advice.ruling import CUT, FROM_CATCH, LAST_CATCH, LIFTED, REOPENING, RISE, Ruling
from catchbook._advice.targets import LEAST_TARGET
from catchbook._economics.words import amount
from catchbook._models.curve import Curve
from catchbook._series.data import StockData

# A quota this many times the recent catches, or this many times less, is more often a slip than a fact.
_ODD_QUOTA = 3
_FAR_OVER_AIM = 1.5


def _tonnes(value: float) -> str:
    return f"{amount(float(f'{value:.3g}'))} t"


def _start(ruling: Ruling) -> str:
    if not (years := ruling.recent_years):
        return f"the quota in force, {amount(ruling.start)} t"
    return f"the mean catch of {years[0]} to {years[-1]}, {_tonnes(ruling.start)}"


def _aim(ruling: Ruling, steps: Steps) -> str:
    decision, fall, name = ruling.decision, ruling.rule.fall, ruling.target.objective.upper()
    full = f"Fishing at the rate for {name} would take {_tonnes(decision.full)}, on a cautious estimate."
    if ruling.rule.name == FROM_CATCH:
        full = f"With no recent index, the rule aims at a low estimate of {name}: {_tonnes(decision.full)}."
    if decision.share == 1:
        return full
    index = f", as its index has fallen by {1 - fall:.0%}" if fall < 0.995 else ""
    size = f"The rule judges the stock to be {decision.size:.2f} of B_MSY{index},"
    if decision.share == 0:
        return f"{size} and below {steps.closed_below:g} it closes the fishery."
    return f"{full} {size} and so aims lower, at {_tonnes(decision.aim)}."


def limit_sentence(ruling: Ruling) -> str:
    """Empty where no limit held the advice, and none was lifted."""
    if (steps := ruling.rule.steps) is None:
        return ""
    start = _start(ruling)
    rise = f"The limit on rises held the advice to {steps.most_rise:.0%} above {start}."
    if not steps.most_rise:
        rise = f"Catch alone cannot show that more is safe, so the limit on rises held the advice to {start}."
    return {
        "": "",
        RISE: rise,
        CUT: f"The limit on cuts held the advice to {steps.most_cut:.0%} below {start}.",
        REOPENING: (
            f"The fishery is closed or very small, at {start}. So the limit on rises lets it open by a larger"
            f" step, of at most {steps.most_opening:.0%} of MSY."
        ),
        LAST_CATCH: (
            f"The latest catch is below {start}. So the advice is held to that catch or to the aim,"
            " whichever is larger."
        ),
        LIFTED: (
            f"The stock is low, or would be after a smaller cut. So the limit on cuts is lifted, and the"
            f" advice goes the whole way from {start}."
        ),
    }[ruling.decision.limit]


def explanation(ruling: Ruling) -> str:
    decision, name = ruling.decision, ruling.target.objective.upper()
    if (steps := ruling.rule.steps) is None:
        return (
            f"At the start of {ruling.outlook.year} the median B/B_MSY is {decision.size:.2f}, so the ICES"
            f" rule sets F to {decision.share:.2f} of that for {name}. The advice is the {ICES_PERCENTILE}th"
            " percentile of the catch at that F, with no limit on change."
        )
    step = f"The advice goes {steps.share_of_way:.0%} of the way there from {_start(ruling)}."
    return f"{_aim(ruling, steps)} {limit_sentence(ruling) or step + ' No limit held it.'}"


def warnings_on(ruling: Ruling, curve: Curve, data: StockData) -> list[str]:
    catch, target, lines = ruling.catch.value, ruling.target, list(ruling.outlook.warnings)
    recent = float(data.catch[-3:].mean())
    quota = 0 if ruling.recent_years else ruling.start
    if quota and recent and not 1 / _ODD_QUOTA < quota / recent < _ODD_QUOTA:
        lines.append(
            f"`last_advice` is {amount(quota)} t, and recent catches are about {_tonnes(recent)}. Check that"
            " it is this stock's, and in tonnes."
        )
    if ruling.rule.steps and catch > _FAR_OVER_AIM * ruling.decision.aim:
        lines.append("The advice is still far above what the rule aims at, so expect further cuts.")
    if catch > curve.msy[0]:
        lines.append("The advice is above MSY: it draws the stock down, and cannot be taken every year.")
    if catch > data.catch.max():
        lines.append("No catch on record was as large as the advice, so it is untried.")
    if target.is_raised:
        lines.append(
            f"{target.objective.upper()} lies below {LEAST_TARGET:g} of B_MSY, so the advice steers to that"
            " size instead."
        )
    if np.median(target.f[1:]) > 1:
        lines.append(
            f"{target.objective.upper()} means fishing harder than for MSY, at this discount rate and cost."
            " The rule's risk was tested for MSY, and is higher here."
        )
    return lines
