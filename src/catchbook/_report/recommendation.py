"""The first screen's one recommendation, and the other objectives beside it."""

from dataclasses import dataclass, field

from catchbook._advice.objectives import FIRST, LATER, LONGEST_WAY, NEAR
from catchbook._advice.ruling import ICES, WITHOUT_INDEX
from catchbook._files import Row
from catchbook._phrases import joined, say
from catchbook._remarks import sentences
from catchbook._report.cards import Card, Shown, card, labelled, shown, years_text
from catchbook._report.numbers import figure, percent, with_interval
from catchbook._report.sections.advice import interim_sentence, on_removals
from catchbook._report.state import is_from_catch_alone, status_by
from catchbook._report.status import ABOVE, BELOW, DEPLETED, NO_OVERFISHING, OVERFISHING
from catchbook._report.view import View

AIMS = {
    "msy": say("the largest lasting catch"),
    "mey": say("the most rent a year"),
    "osy": say("the most rent in present value"),
}
# A smaller difference between two figures needs no sentence.
_NOTICED = 0.05


@dataclass
class Recommendation:
    """`reason` says how the catch came about, or why there is none."""

    title: str
    reason: str
    catch: Shown | None = None
    change: str = ""
    lines: list[tuple[str, Shown]] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    trend_rule: Shown | None = None
    trend_note: str = ""


@dataclass
class OtherObjectives:
    title: str
    text: str
    headers: list[str]
    rows: list[list[str]]
    most_rent: Card


def _value(view: View, quantity: str) -> float | None:
    estimate = view.of(quantity)
    return estimate.value if estimate else None


def _change(view: View, catch: float) -> str:
    now = _value(view, "catch_now")
    if not catch:
        return joined(["–", say("The rule closes the fishery.")])
    if not now:
        return ""
    change, year = catch / now - 1, view.last_year
    if abs(change) < 0.005:
        return say("is the same as the catch of {year}.", year=year)
    if change > 0:
        return say("is {share:.0%} more than the catch of {year}.", share=change, year=year)
    return say("is {share} less than the catch of {year}.", share=percent(-change), year=year)


def _against_the_status(view: View, catch: float) -> list[str]:
    """Where the advice moves otherwise than the cards would lead one to expect."""
    now, (size, pressure) = _value(view, "catch_now"), status_by(view)
    if not now or view.advice["limit"]:
        return []
    if catch > (1 + _NOTICED) * now and (size in (BELOW, DEPLETED) or pressure == OVERFISHING):
        if view.advice["aim"] < now:
            return [
                say("It is above the last catch only because the change is counted from a larger figure.")
            ]
        if pressure:
            why = say("is expected to have grown") if pressure == OVERFISHING else say("was fished lightly")
            return [say("The catch can rise all the same, as the stock {why}.", why=why)]
    if catch < (1 - _NOTICED) * now and (size, pressure) == (ABOVE, NO_OVERFISHING):
        if view.advice["aim"] > now:
            return [
                say("It is below the last catch only because the change is counted from a smaller figure.")
            ]
        why = (
            say("the objective weighs cost too")
            if view.settings.aim != "msy"
            else say("the rule is cautious")
        )
        return [
            say(
                "The catch falls though the stock seemed sound in {year}, as {why}.",
                year=view.last_year,
                why=why,
            )
        ]
    return []


def _about_the_aim(view: View, catch: float) -> list[str]:
    """An advice above MSY has a warning of its own."""
    if catch <= (_value(view, "msy") or 0) < view.advice["aim"] and not is_from_catch_alone(view):
        return [say("The aim is a share of the stock, so it can be above MSY while the stock is large.")]
    return []


def _about_effort(view: View, catch: float) -> list[str]:
    names = ("effort_advice", "effort_now", "catch_now", f"e_{view.settings.aim}")
    effort, now, caught, target = (_value(view, name) for name in names)
    if not (effort and now and caught):
        return []
    lines, change = [], effort / now - 1
    if change * (catch / caught - 1) < 0 and abs(change) > _NOTICED:
        lines.append(
            say(
                "Effort moves the other way, as catch rates should be lower than in {year}.",
                year=view.last_year,
            )
            if change > 0
            else say(
                "Effort moves the other way, as catch rates should be higher than in {year}.",
                year=view.last_year,
            )
        )
    if target and change * (target / now - 1) < 0 and abs(target / effort - 1) > _NOTICED:
        lines.append(
            say(
                "The target's effort is higher, but can only be approached as the index shows the stock to"
                " bear it."
            )
            if target > effort
            else say("The target's effort is lower, and the advice comes down to it in steps.")
        )
    return lines


def _about_tax(view: View, catch: float) -> list[str]:
    tax = _value(view, "landing_tax_advice")
    if tax is None:
        return []
    if tax <= 0:
        return [say("That catch would not cover its cost, so no tax is needed to hold it.")]
    return [say("The tax stands in for a quota: it takes the rent that would draw in more effort than this.")]


def _about_the_way(view: View) -> list[str]:
    if view.of("years_to_target"):
        return []
    if view.advice["rule"] in WITHOUT_INDEX:
        return [say("Without an index the rule stays short of the target, so the way there has no end.")]
    return [
        say(
            "The rule does not come within {near:.0%} of the target in {years} years.",
            near=NEAR,
            years=LONGEST_WAY,
        )
    ]


def _trend_note(view: View, catch: float) -> str:
    trend = _value(view, "trend_rule_catch")
    if trend is None or abs(trend - catch) <= _NOTICED * catch:
        return ""
    if trend < catch:
        return say("It is lower because it only scales recent catches by the index, and has no target.")
    return say("It is higher because it only scales recent catches by the index, and has no target.")


def _title(view: View) -> str:
    aim = view.settings.aim
    figures = {"year": view.advice["year"], "aim": AIMS[aim], "objective": aim.upper()}
    if view.headline.accepted:
        return say("Advised catch for {year}, steering to {aim} ({objective})", **figures)
    return say("Indicative catch for {year}, steering to {aim} ({objective})", **figures)


def recommendation(view: View) -> Recommendation:
    advised, is_accepted = view.of("advice_catch"), view.headline.accepted
    trend = None if is_accepted and advised else shown(view, "trend_rule_catch")
    if advised is None:
        reason = view.advice.get("reason", say("No model gave an estimate to rest it on."))
        return Recommendation(say("No catch advice"), reason, trend_rule=trend)
    catch, effort = advised.value, say("Effort that takes it ({unit})", unit=view.money.effort_unit)
    figures = {"advice_landings": say("Landings, without the dead discards"), "effort_advice": effort}
    figures = figures if catch else {}
    if (_value(view, "landing_tax_advice") or 0) > 0:
        figures["landing_tax_advice"] = say("Tax on landings that would hold it")
    figures["years_to_target"] = say("Years to come within {near:.0%} of the target", near=NEAR)
    reasons = [
        view.advice["explanation"],
        *_against_the_status(view, catch),
        *sentences(view.remarks_of("advice")),
    ]
    notes = [
        *_about_the_aim(view, catch),
        *_about_effort(view, catch),
        *_about_tax(view, catch),
        *_about_the_way(view),
    ]
    if view.advice["rule"] == ICES and catch:
        notes.insert(0, say("At that F the catch is {catch} t.", catch=with_interval(advised)))
    return Recommendation(
        _title(view),
        joined(reasons),
        shown(view, "advice_catch"),
        _change(view, catch),
        labelled(view, figures),
        [*notes, interim_sentence(view), *on_removals(view)],
        trend,
        _trend_note(view, catch),
    )


def _signed(value: float, beside: float) -> str:
    if abs(value) <= 0.005 * abs(beside):
        return say("same")
    return figure(value, 2, signed=True)


def _period_cells(own: Row, chosen: Row, names: list[str]) -> list[str]:
    if own is chosen:
        return [figure(own[name], 2) for name in names]
    return [_signed(own[f"{name}_gain"], chosen[name]) for name in names]


def _most_rent(view: View) -> Card:
    """What MEY takes and gains. Where it is the objective, the target's card has the first figures."""
    target = {
        "mey": say("Catch at MEY"),
        "e_mey": say("Its effort"),
        "landing_tax_mey": say("Its tax on landings"),
    }
    lines = {} if view.settings.aim == "mey" else target | {"rent_mey": say("Its rent a year")}
    lines |= {
        "rent_settled": say("Rent at today's effort, in the long run"),
        "rent_lost": say("So lost against MEY"),
    }
    effort, best = _value(view, "effort_now"), _value(view, "e_mey")
    is_underfished = effort is not None and best is not None and effort < best
    note = say("Today's effort is below that of MEY, so that loss is from fishing too little.")
    return card(view, "", lines, note if is_underfished else "")


def other_objectives(view: View) -> OtherObjectives | None:
    if not view.of("e_mey"):
        return None
    aim, table = view.settings.aim, view.table("advice/objectives")
    text = say(
        "MSY leaves cost aside. MEY weighs it, and so asks for less effort, a larger stock and a higher tax."
        " OSY also counts later years for less, and so fishes harder than MEY. Set `objective` to steer to"
        " another."
    )
    title = say("Other objectives than {objective}", objective=aim.upper())
    if not table:
        return OtherObjectives(title, text, [], [], _most_rent(view))
    work = "jobs" if view.money.jobs_per_effort else "effort"
    signed = say("Signed figures are gains and losses against the first row.")
    jobs = say("Jobs are taken to follow effort; set `jobs` to count them.")
    text = joined([text, signed, say("Jobs are taken to follow effort.") if work == "jobs" else jobs])
    found, rows = {(row["objective"], row["period"]): row for row in table}, []
    for name in dict.fromkeys(row["objective"] for row in table):
        first = found[name, FIRST]
        label = say("{objective}, advised", objective=name.upper()) if name == aim else name.upper()
        cells = [label, figure(first["advice_catch"])]
        for period in (FIRST, LATER):
            cells += _period_cells(found[name, period], found[aim, period], ["catch", work, "rent"])
        rows.append([*cells, years_text(first["years_to_target"])])
    rent = say("Rent ({currency})", currency=view.money.currency)
    each = [say("Catch (t)"), say("Jobs") if work == "jobs" else say("Effort"), rent]
    advised = say("Catch {year} (t)", year=view.advice["year"])
    headers = [say("Objective"), advised, *each, *each, say("Years to it")]
    return OtherObjectives(title, text, headers, rows, _most_rent(view))
