"""The first screen, which is also the brief: what to do, why, what it costs, and how sure that is."""

from dataclasses import dataclass

from catchbook._phrases import joined, say
from catchbook._remarks import WARNING, first_few, sentences
from catchbook._report.checks import failures
from catchbook._report.choices import Choices, choices
from catchbook._report.numbers import figure, interval, percent
from catchbook._report.outlook import first_plot
from catchbook._report.plot import Plot
from catchbook._report.sections.trust import PUBLISHED, warnings_on_money
from catchbook._report.state import (
    AIMS,
    data_used,
    disagreement,
    has_clear_status,
    is_contradicted,
    is_from_catch_alone,
    state_sentence,
    status_by,
)
from catchbook._report.status import (
    ABOVE,
    BELOW,
    DEPLETED,
    NO_OVERFISHING,
    OVERFISHING,
    chances_of_words,
    likelihood,
)
from catchbook._report.track_record import track_record_sentence
from catchbook._report.view import HEADLINE, View

MOST_CAVEATS = 3
# A smaller change in the catch is no cut or rise, and a smaller gap between two risks is no reason.
_NOTICED_CHANGE, _NOTICED_RISK = 0.05, 0.1
_PLAIN_WORDS = {
    DEPLETED: say("depleted"),
    BELOW: say("too small"),
    ABOVE: say("large enough"),
    OVERFISHING: say("fished too hard"),
    NO_OVERFISHING: say("not fished too hard"),
}
_HEALTHY = (ABOVE, NO_OVERFISHING)


@dataclass
class FirstScreen:
    """What the top of a report says.

    `verdict` is accepted, indicative or none. `action` and `reason` make one sentence. `caveats` are what
    could make it wrong, the most serious first.
    """

    verdict: str
    data_used: str
    action: str
    reason: str
    plot: Plot | None
    choices: Choices
    caveats: list[str]


def action_in_words(catch: float, year: int, today: float, last_year: int | None) -> str:
    """Say what to do with the catch in `year`, against `today`, the catch of `last_year`."""
    if not catch:
        return say("Close the fishery in {year}", year=year)
    figures = {"catch": figure(catch), "year": year, "last": last_year}
    if not today:
        return say("Allow a catch of {catch} t in {year}", **figures)
    change = catch / today - 1
    if abs(change) <= 0.005:
        return say("Keep the catch at {catch} t in {year}, as in {last}", **figures)
    size = percent(-change) if change < 0 else say("{share:.0%}", share=change)
    if change < 0:
        figures["change"] = say("{share} less than in {last}", share=size, last=last_year)
    else:
        figures["change"] = say("{share} more than in {last}", share=size, last=last_year)
    if abs(change) < _NOTICED_CHANGE:
        return say("Keep the catch about level, at {catch} t in {year} ({change})", **figures)
    if change < 0:
        return say("Cut the catch to {catch} t in {year} ({change})", **figures)
    return say("Allow the catch to rise to {catch} t in {year} ({change})", **figures)


def against_the_quota(catch: float, quota: float | None) -> str:
    """Compare the advice with the quota in force. A rise on the last catch can be a cut of the quota."""
    if not (catch and quota):
        return ""
    change = catch / quota - 1
    if abs(change) <= 0.005:
        return say("The advice keeps the quota in force.")
    tonnes = figure(quota)
    if change < 0:
        return say(
            "The advice is {share} below the quota in force, {quota} t.", share=percent(-change), quota=tonnes
        )
    return say("The advice is {share:.0%} above the quota in force, {quota} t.", share=change, quota=tonnes)


def _state_clause(view: View, words: list[str]) -> str:
    if is_from_catch_alone(view):
        return say("catch alone cannot tell the state of the stock")
    if not words:
        return say("the data cannot tell whether the stock is too small or has room for more fishing")
    chances = chances_of_words(view.estimates[HEADLINE])
    parts = [
        say("{likely} {state}", likely=likelihood(chances[word]), state=_PLAIN_WORDS[word]) for word in words
    ]
    is_mixed = len({word in _HEALTHY for word in words}) > 1
    return say("the stock was {state}", state=joined(parts, say(" but ") if is_mixed else say(" and ")))


def _reason(view: View, catch: float, today: float) -> str:
    """Return the clause that says why. It gives the stock's state as the cause only if the two agree."""
    words = [word for word in status_by(view) if word in _PLAIN_WORDS]
    state = _state_clause(view, words)
    if catch and not today and not is_from_catch_alone(view):
        return say(
            "as nothing was caught in {year}, and the stock is expected to bear this catch.",
            year=view.last_year,
        )
    is_cut = catch <= (1 - _NOTICED_CHANGE) * today
    is_rise = catch > (1 + _NOTICED_CHANGE) * today
    advised, kept = (view.estimates[HEADLINE][f"risk_{name}"].value for name in ("advice", "current_catch"))
    is_cause = any((word in _HEALTHY) != is_cut for word in words)
    is_risky = is_cut and kept - advised >= _NOTICED_RISK and not is_from_catch_alone(view)
    figures = {"state": state, "risk": percent(kept), "aim": AIMS[view.settings.aim]}
    if is_cause and is_risky:
        return say("because {state}, and the risk of depletion at today's catch is {risk}.", **figures)
    if is_cause:
        return say("because {state}.", **figures)
    if view.settings.aim == "msy" and is_risky:
        return say("because the risk of depletion at today's catch is {risk}, although {state}.", **figures)
    if view.settings.aim == "msy" and not words and not is_rise:
        return say("to be careful, as {state}.", **figures)
    if is_rise and not words and not is_from_catch_alone(view):
        return say("as the best estimate is that the stock can give more, although {state}.", **figures)
    return say("to move towards {aim}, although {state}.", **figures)


def _action_and_reason(view: View) -> tuple[str, str]:
    advised, today = view.of("advice_catch"), view.of("catch_now")
    if advised and today:
        if is_contradicted(view):
            return say("Do not act on these figures yet"), say(
                "as the settings and the data contradict each other."
            )
        action = action_in_words(advised.value, view.advice["year"], today.value, view.last_year)
        reason = _reason(view, advised.value, today.value)
        return action, joined([reason, against_the_quota(advised.value, view.settings.last_advice)])
    if view.is_from_publication:
        state = state_sentence(view) if view.of("b_bmsy") else ""
        why = joined([say("as the stock was not assessed: its figures are from a publication."), state])
    elif view.fit is None:
        why = say("as no model gave an estimate to rest it on.")
    else:
        why = joined([say("for this reason:"), view.advice.get("reason", "")])
    if trend := view.of("trend_rule_catch"):
        why = joined([why, say("The index's trend alone points to {catch} t.", catch=figure(trend.value))])
    return say("There is no catch advice"), why


def _caveat_on_checks(view: View) -> str:
    failed, small = view.failed_checks(view.headline.model), view.of("p_b_below_bmsy")
    if is_from_catch_alone(view):
        lead = say("It rests on catches alone, so the stock's size and the risks are mostly assumed.")
    elif small and any(check.name == "status" for check in failed):
        lead = say(
            "It is only indicative, as the stock's size is unsure: the chance that it is too small is"
            " {chance}.",
            chance=percent(small.value),
        )
    else:
        reasons = first_few([failures([check]) for check in failed], 2, "; ")
        return say("It is only indicative: {reasons}.", reasons=reasons) if failed else ""
    others = failures(check for check in failed if check.name not in ("status", "evidence"))
    return joined([lead, say("Also, {reasons}.", reasons=others) if others else ""])


def _caveat_on_money(view: View) -> str:
    if view.money.refusal:
        return say("The price and the cost could not be used, so there are no figures on money.")
    if view.headline.model in view.economics["priced"] and not view.of("e_mey"):
        return say("At the price and the cost that were given, no fishing pays.")
    if view.stock.shares_effort and view.of("landing_tax_msy"):
        return say(
            "The same boats fish other stocks too. Decide on them together, and do not add up their jobs."
        )
    if warnings_on_money(view):
        return say("The figures on money rest on assumptions that the report warns of.")
    return ""


def _caveats(view: View) -> list[str]:
    """Return the warnings that bear on the decision and, if they are few, how unsure the result is.

    Their order is: failed checks, a model that disagrees, then warnings on the advice, on money and on the
    data.
    """
    if view.fit is None:
        return [view.why_no_estimate]
    if view.is_from_publication:
        return [line for line in (PUBLISHED, _caveat_on_money(view)) if line]
    lines = [_caveat_on_checks(view)]
    if disagreement(view):
        lines.append(say("Another model disagrees on the state of the stock."))
    lines += [*sentences(view.remarks_of("advice")), _caveat_on_money(view)]
    if count := len(sentences(view.remarks, WARNING) + view.warnings_on_fit):
        lines.append(say("The report has warnings on the data or the fit ({count}).", count=count))
    warnings, lesser = [line for line in lines if line], []
    if has_clear_status(view) and view.findings("robustness").get("survives") is False:
        lesser.append(say("Other assumptions that were tried give another state of the stock."))
    if (msy := view.of("msy")) and (limits := interval(msy)):
        lesser.append(say("The largest lasting catch could be anything from {limits} t.", limits=limits))
    if not is_from_catch_alone(view):
        lesser.append(track_record_sentence(view, in_brief=True))
    return warnings + lesser[: max(MOST_CAVEATS - len(warnings), 0)]


def first_screen(view: View) -> FirstScreen:
    verdict = "accepted" if view.headline.accepted else "indicative" if view.fit else "none"
    return FirstScreen(
        verdict, data_used(view), *_action_and_reason(view), first_plot(view), choices(view), _caveats(view)
    )
