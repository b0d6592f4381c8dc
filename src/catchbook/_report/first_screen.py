"""The first screen, in plain words. Each figure on it is a row of estimates.csv."""

from dataclasses import dataclass, field

from catchbook._models.fit import Check
from catchbook._models.registry import DEFAULT_HEADLINE, ESTIMATORS
from catchbook._report.numbers import digits_of, exact, figure, interval, percent
from catchbook._report.sections.advice import interim_sentence
from catchbook._report.sections.explanations import explanations_sentence
from catchbook._report.state import Question, dissent, question, state_sentence, what_would_tell
from catchbook._report.track_record import track_record_sentence
from catchbook._report.view import HEADLINE, View

_WORTH_A_WARNING = (
    "incomplete",
    "jumps",
    "not all from the books",
    "read as catch",
    "read as tonnes",
    "are both counted",
    "never fished in the same year",
    "no saved value",
    "far off in most years",
    "is merged up to",
)


@dataclass
class Shown:
    model: str
    quantity: str
    text: str
    unit: str
    interval: str


@dataclass
class Card:
    title: str
    lines: list[tuple[str, Shown]]
    note: str = ""


@dataclass
class FirstScreen:
    """`standing` is accepted, indicative or none."""

    standing: str
    state: str
    advice_title: str
    advice: Shown | None
    advice_note: str
    trend_rule: Shown | None
    cards: list[Card]
    trust: str
    failed: list[str] = field(default_factory=list)
    cautions: list[str] = field(default_factory=list)
    lowest_msy: Shown | None = None
    would_tell: str = ""
    question: Question | None = None
    track_record: str = ""


def _shown(view: View, quantity: str, model: str = HEADLINE) -> Shown | None:
    if (estimate := view.of(quantity, model)) is None:
        return None
    if quantity.startswith("p_"):
        return Shown(model, quantity, percent(estimate.value), "", "")
    digits = 3 if quantity == "trend_rule_catch" else digits_of(estimate)
    is_given = quantity == "catch_now" or (quantity == "tac" and view.settings.tac is not None)
    if quantity == "tac" and (origin := view.of("advice_catch") or view.of("msy")):
        digits = digits_of(origin)
    text = exact(estimate.value) if is_given else figure(estimate.value, digits)
    unit = view.unit(quantity)
    return Shown(
        model,
        quantity,
        text,
        "" if unit == "ratio" or quantity.startswith(("e_", "effort_now")) else unit,
        interval(estimate),
    )


def _card(view: View, title: str, quantities: dict[str, str], note: str = "") -> Card:
    return Card(
        title, [(label, shown) for name, label in quantities.items() if (shown := _shown(view, name))], note
    )


def _cards(view: View) -> list[Card]:
    now = f"In {view.last_year}"
    status = {
        "b_bmsy": "Size, against B_MSY",
        "p_b_below_bmsy": "Chance that it is below",
        "f_fmsy": "Fishing, against F_MSY",
    }
    cards = [
        _card(view, "The stock", status | {"p_f_above_fmsy": "Chance that it is above"}),
        _card(
            view,
            "Catch",
            {"catch_now": now, "msy": "Largest that lasts (MSY)", "mey": "Most profitable (MEY)"},
        ),
        _card(
            view,
            f"Effort ({view.money.effort_unit})",
            {"effort_now": now, "e_msy": "For MSY", "e_mey": "For MEY"},
        ),
    ]
    return [card for card in (*cards, _money_card(view)) if card.lines or card.note]


def _money_card(view: View) -> Card:
    lines = {
        "rent_mey": "Rent a year at MEY",
        "rent_settled": "At today's effort, once the stock settles",
        "rent_lost": "So rent lost a year",
        "landing_tax_mey": "Tax on landings that reaches MEY",
        "mey": "Or a TAC, once the stock has its MEY size",
    }
    notes = [view.economics["reasons"].get(view.headline.model, "")]
    effort, best = view.of("effort_now"), view.of("e_mey")
    if effort and best and effort.value < best.value:
        notes = [
            "Effort is below that of MEY, so the loss is from fishing too little. The tax would only stop an"
            " overshoot."
        ]
    if view.money.refusal:
        notes = ["The price and the cost could not be put on one footing. The reason is below."]
    elif best and _about_money(view):
        notes.append("Read the warnings on money below.")
    return _card(view, "Money", lines, " ".join(notes).strip())


def _about_money(view: View) -> list[str]:
    money = view.money
    lines = [f"There are no economics. {money.refusal}"] if money.refusal else list(money.warnings)
    if view.order["given"]["shares_effort"] and view.of("landing_tax_msy"):
        lines.append(
            "This stock shares its effort with others. Its economics here are as if it alone paid for the"
            " fleet; the page of all stocks gives the one effort that is best for the whole fishery."
        )
    return lines


def _about_the_size_of_advice(view: View) -> list[str]:
    advised, msy = (view.estimates[HEADLINE][name].value for name in ("advice_catch", "msy"))
    sentences = ["The stock is so low that the rule closes the fishery."] * (advised == 0)
    sentences += ["It is above MSY: it draws a large stock down, and cannot be taken every year."] * (
        advised > msy
    )
    if view.data and advised > view.data.catch.max():
        sentences.append(
            "No catch on record was this large, so it is untried: consider rising to it in steps."
        )
    return sentences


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
    headline, advice = view.headline, _shown(view, "advice_catch")
    standing = "accepted" if headline.accepted else "indicative" if view.fit else "none"
    if advice:
        title = f"{'Advised' if headline.accepted else 'Indicative'} catch for {view.advice['year']}"
        note = " ".join([*_about_the_size_of_advice(view), interim_sentence(view)])
    else:
        title, note = "No catch advice", view.advice.get("reason", "No model gave an estimate to rest it on.")
    trend = _shown(view, "trend_rule_catch") if not (headline.accepted and advice) else None
    screen = FirstScreen(
        standing, state_sentence(view), title, advice, note, trend, _cards(view), headline.reason
    )
    if view.fit is None:
        screen.failed = [f"{row['model']}: {row['reason']}" for row in view.model_rows()]
        screen.cautions = [] if view.fits else ["None of the chosen models can use this stock's data."]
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
    screen.cautions = [explanations_sentence(rows)] if (rows := view.fit.tables.get("explanations")) else []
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
    screen.cautions += [
        remark for remark in view.remarks if any(word in remark for word in _WORTH_A_WARNING)
    ][:4]
    accepted = {m: msy for m in view.fits if view.is_accepted(m) and (msy := view.of("msy", m))}
    lowest, own = min(accepted, key=lambda m: accepted[m].value, default=None), view.of("msy")
    if lowest and own and accepted[lowest].value < own.value:
        screen.lowest_msy = _shown(view, "msy", lowest)
    return screen
