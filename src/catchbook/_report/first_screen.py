"""The first screen, in plain words. Each figure on it is a row of estimates.csv."""

from dataclasses import dataclass, field

from catchbook._models.fit import Check
from catchbook._models.registry import DEFAULT_HEADLINE, ESTIMATORS
from catchbook._remarks import DOUBT, WARNING, sentences
from catchbook._report.cards import Card, Shown, card, shown
from catchbook._report.recommendation import (
    AIMS,
    OtherObjectives,
    Recommendation,
    other_objectives,
    recommendation,
)
from catchbook._report.sections.explanations import explanations_sentence
from catchbook._report.state import Question, dissent, question, state_sentence, what_would_tell
from catchbook._report.track_record import track_record_sentence
from catchbook._report.view import View


@dataclass
class FirstScreen:
    """`standing` is accepted, indicative or none."""

    standing: str
    state: str
    advice: Recommendation
    cards: list[Card]
    others: OtherObjectives | None
    trust: str
    doubts: list[str]
    cautions: list[str]
    failed: list[str] = field(default_factory=list)
    lowest_msy: Shown | None = None
    would_tell: str = ""
    question: Question | None = None
    track_record: str = ""


def _cards(view: View) -> list[Card]:
    aim, effort = view.settings.aim, f"Effort ({view.money.effort_unit})"
    status = {
        "b_bmsy": "Size, against B_MSY",
        "p_b_below_bmsy": "Chance that it is below",
        "f_fmsy": "Fishing, against F_MSY",
        "p_f_above_fmsy": "Chance that it is above",
    }
    target = {aim: "Catch", f"e_{aim}": effort, f"rent_{aim}": "Rent a year"}
    tax = view.of(f"landing_tax_{aim}")
    if tax and tax.value > 0:
        target[f"landing_tax_{aim}"] = "Tax on landings that holds it"
    cards = [
        card(view, "The stock", status),
        card(view, f"In {view.last_year}", {"catch_now": "Catch", "effort_now": effort, "rent_now": "Rent"}),
        card(view, f"The target: {AIMS[aim]} ({aim.upper()})", target, _note_on_money(view)),
    ]
    return [own for own in cards if own.lines or own.note]


def _note_on_money(view: View) -> str:
    if view.money.refusal:
        return "The price and the cost could not be put on one footing. The reason is below."
    notes, tax = (
        [view.economics["reasons"].get(view.headline.model, "")],
        view.of(f"landing_tax_{view.settings.aim}"),
    )
    if tax and tax.value <= 0 and not notes[0]:
        notes.append("Fishing so hard does not pay, so no tax is needed, and the fleet may stop short of it.")
    rent, today = view.of(f"rent_{view.settings.aim}"), view.of("rent_now")
    if view.settings.aim != "mey" and tax and tax.value > 0 and rent and today and rent.value < today.value:
        why = "MSY seeks tonnes, not money" if view.settings.aim == "msy" else "OSY takes more of it early"
        notes.append(f"The rent is less than today's, as {why}.")
    if view.of("e_mey") and _about_money(view):
        notes.append("Read the warnings on money below.")
    return " ".join(notes).strip()


def _about_money(view: View) -> list[str]:
    money = view.money
    lines = [f"There are no economics. {money.refusal}"] if money.refusal else list(money.warnings)
    if view.stock.shares_effort and view.of("landing_tax_msy"):
        lines.append(
            "This stock shares its effort with others. Its economics here are as if it alone paid for the"
            " fleet; the page of all stocks gives the one effort that is best for the whole fishery."
        )
    return lines


def _other_checks(checks: list[Check]) -> list[str]:
    untested = [check.name for check in checks if check.passed is None and check.name != "shape"]
    failed = [check.name for check in checks if check.passed is False and not check.decides]
    lines = [f"Not tested: {', '.join(untested)}."] if untested else []
    if failed:
        lines.append(
            f"For information, as they seldom foretell a wrong status, it failed: {', '.join(failed)}."
        )
    return lines


def first_screen(view: View) -> FirstScreen:
    headline = view.headline
    standing = "accepted" if headline.accepted else "indicative" if view.fit else "none"
    screen = FirstScreen(
        standing,
        state_sentence(view),
        recommendation(view),
        _cards(view),
        other_objectives(view),
        headline.reason,
        sentences(view.remarks, DOUBT),
        sentences(view.remarks, WARNING),
    )
    if view.fit is None:
        screen.failed = [f"{row['model']}: {row['reason']}" for row in view.model_rows()]
        screen.cautions += [] if view.fits else ["None of the chosen models can use this stock's data."]
        return screen
    model = view.fit.model
    screen.would_tell, screen.question = what_would_tell(view), question(view)
    screen.track_record = track_record_sentence(view)
    outcome = (
        "It passed the checks that decide."
        if headline.accepted
        else "It did not pass these checks, so every figure here is indicative only:"
    )
    screen.trust = f"Model: {ESTIMATORS[model].title}. {outcome}"
    screen.failed = view.failed_checks(model)
    screen.cautions += [explanations_sentence(rows)] if (rows := view.fit.tables.get("explanations")) else []
    screen.cautions += view.fit.warnings + _other_checks(view.checks_of[model])
    screen.cautions += dissent(view)
    screen.cautions += (
        [headline.reason] if view.settings.headline or (model != DEFAULT_HEADLINE and view.data) else []
    )
    if (robustness := view.findings("robustness")).get("model") == model:
        screen.cautions.append(robustness["sentence"])
    screen.cautions += _about_money(view)
    if view.money.assumed_discount:
        screen.cautions.append(
            f"No discount rate was given, so {view.money.discount:.0%} a year was assumed."
        )
    accepted = {m: msy for m in view.fits if view.is_accepted(m) and (msy := view.of("msy", m))}
    lowest, own = min(accepted, key=lambda m: accepted[m].value, default=None), view.of("msy")
    if lowest and own and accepted[lowest].value < own.value:
        screen.lowest_msy = shown(view, "msy", lowest)
    return screen
