"""The first screen, in plain words. Each figure on it is a row of estimates.csv."""

from dataclasses import dataclass, field

from catchbook._models.fit import Check
from catchbook._models.registry import DEFAULT_HEADLINE, title_of
from catchbook._phrases import joined, say
from catchbook._remarks import WARNING, sentences
from catchbook._report.cards import Card, Shown, card, shown
from catchbook._report.checks import check_title, check_titles, failures
from catchbook._report.recommendation import (
    AIMS,
    OtherObjectives,
    Recommendation,
    other_objectives,
    recommendation,
)
from catchbook._report.sections.explanations import explanations_sentence
from catchbook._report.sections.lengths import missing_linf
from catchbook._report.state import (
    Question,
    data_used,
    dissent,
    is_from_catch_alone,
    question,
    state_sentence,
    what_would_tell,
)
from catchbook._report.track_record import track_record_sentence
from catchbook._report.view import View

PUBLISHED = say(
    "This stock was not assessed. Its figures are worked out from a publication's parameters, and were not"
    " tested against data. So they have no intervals, may be out of date, and give no catch"
    " advice."
)


@dataclass
class FirstScreen:
    """`standing` is accepted, indicative or none. Each of `failed` is a check or a model, and its finding."""

    standing: str
    state: str
    advice: Recommendation
    cards: list[Card]
    others: OtherObjectives | None
    trust: str
    cautions: list[str]
    failed: list[tuple[str, str]] = field(default_factory=list)
    lowest_msy: Shown | None = None
    lowest_model: str = ""
    would_tell: str = ""
    question: Question | None = None
    track_record: str = ""


def _cards(view: View) -> list[Card]:
    aim, effort = view.settings.aim, say("Effort ({unit})", unit=view.money.effort_unit)
    status = {
        "b_bmsy": say("Size, against B_MSY"),
        "p_b_below_bmsy": say("Chance that it is below"),
        "f_fmsy": say("Fishing, against F_MSY"),
        "p_f_above_fmsy": say("Chance that it is above"),
    }
    assumed = ""
    if is_from_catch_alone(view):
        status = {name: label for name, label in status.items() if not name.startswith("p_")}
        assumed = say("From catch alone these figures are mostly assumed, and give no status.")
    target = {aim: say("Catch"), f"e_{aim}": effort, f"rent_{aim}": say("Rent a year")}
    tax = view.of(f"landing_tax_{aim}")
    if tax and tax.value > 0:
        target[f"landing_tax_{aim}"] = say("Tax on landings that holds it")
    cards = [
        card(view, say("The stock"), status, assumed),
        card(
            view,
            say("In {year}", year=view.last_year),
            {"catch_now": say("Catch"), "effort_now": effort, "rent_now": say("Rent")},
        ),
        card(
            view,
            say("The target: {aim} ({objective})", aim=AIMS[aim], objective=aim.upper()),
            target,
            _note_on_money(view),
        ),
    ]
    return [own for own in cards if own.lines or own.note]


def _note_on_money(view: View) -> str:
    if view.money.refusal:
        return say("The price and the cost could not be put on one footing. The reason is below.")
    notes, tax = (
        [view.economics["reasons"].get(view.headline.model, "")],
        view.of(f"landing_tax_{view.settings.aim}"),
    )
    if tax and tax.value <= 0 and not notes[0]:
        notes.append(
            say("Fishing so hard does not pay, so no tax is needed, and the fleet may stop short of it.")
        )
    rent, today = view.of(f"rent_{view.settings.aim}"), view.of("rent_now")
    if view.settings.aim != "mey" and tax and tax.value > 0 and rent and today and rent.value < today.value:
        why = (
            say("MSY seeks tonnes, not money")
            if view.settings.aim == "msy"
            else say("OSY takes more of it early")
        )
        notes.append(say("The rent is less than today's, as {why}.", why=why))
    if view.of("e_mey") and warnings_on_money(view):
        notes.append(say("Read the warnings on money below."))
    return joined(notes)


def warnings_on_money(view: View) -> list[str]:
    money = view.money
    lines = (
        [joined([say("There are no economics."), money.refusal])] if money.refusal else list(money.warnings)
    )
    if view.stock.shares_effort and view.of("landing_tax_msy"):
        lines.append(
            say(
                "This stock shares its effort with others. The page of all stocks gives the one effort that"
                " is best for the whole fishery."
            )
        )
    return lines


def _other_checks(checks: list[Check]) -> list[str]:
    untested = check_titles(check for check in checks if check.passed is None and check.name != "shape")
    failed = failures(check for check in checks if check.passed is False and not check.decides)
    lines = [say("Not tested: {checks}.", checks=untested)] if untested else []
    if failed:
        lines.append(
            say("For information, as this seldom foretells a wrong status: {failures}.", failures=failed)
        )
    return lines


def _trust(view: View, model: str) -> str:
    if view.is_from_publication:
        return PUBLISHED
    if view.headline.accepted:
        return say("Model: {model}. It passed the checks that decide.", model=title_of(model))
    return say(
        "Model: {model}. It did not pass these checks, so every figure here is indicative only:",
        model=title_of(model),
    )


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
        sentences(view.remarks, WARNING),
    )
    if view.fit is None:
        screen.failed = [(title_of(model), view.objection_to(model)) for model in view.fits]
        screen.cautions += [] if view.fits else [view.why_no_estimate]
        return screen
    model = view.fit.model
    screen.would_tell, screen.question = joined([missing_linf(view), what_would_tell(view)]), question(view)
    screen.track_record = "" if view.is_from_publication else track_record_sentence(view)
    screen.trust = joined([data_used(view), _trust(view, model)])
    if not view.is_from_publication:
        screen.failed = [(check_title(check), check.detail) for check in view.objections(model)]
    gives_status = not is_from_catch_alone(view)
    if gives_status and (rows := view.fit.tables.get("explanations")):
        screen.cautions.append(explanations_sentence(rows))
    screen.cautions += view.warnings_on_fit + _other_checks(view.checks_of[model])
    screen.cautions += dissent(view)
    screen.cautions += (
        [headline.reason] if view.settings.headline or (model != DEFAULT_HEADLINE and view.data) else []
    )
    if gives_status and (robustness := view.findings("robustness")).get("model") == model:
        screen.cautions.append(robustness["sentence"])
    screen.cautions += warnings_on_money(view)
    if view.money.assumed_discount:
        screen.cautions.append(
            say("No discount rate was given, so {rate:.0%} a year was assumed.", rate=view.money.discount)
        )
    accepted = {m: msy for m in view.fits if view.is_accepted(m) and (msy := view.of("msy", m))}
    lowest, own = min(accepted, key=lambda m: accepted[m].value, default=None), view.of("msy")
    if lowest and own and accepted[lowest].value < own.value:
        screen.lowest_msy, screen.lowest_model = shown(view, "msy", lowest), title_of(lowest)
    return screen
