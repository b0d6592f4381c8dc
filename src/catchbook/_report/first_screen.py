"""The first screen, in plain words. Each figure on it is a row of estimates.csv."""

from dataclasses import dataclass, field

from catchbook._models.registry import ESTIMATORS
from catchbook._report.numbers import digits_of, exact, figure, interval, percent
from catchbook._report.sections.advice import interim_sentence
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


def _how_likely(chance: float) -> str:
    sure = max(chance, 1 - chance)
    return "very likely" if sure >= 0.9 else "probably" if sure >= 0.67 else ""


def _state(view: View) -> str:
    size, small, hard = view.of("b_bmsy"), view.of("p_b_below_bmsy"), view.of("p_f_above_fmsy")
    target = "the size that gives the largest lasting catch"
    if view.fit is None:
        return "These data cannot tell the state of the stock."
    if size is None:
        return (
            "The state of the stock is not known: this model gives the lasting catch, but not the stock's"
            " size today."
        )
    if small is None or hard is None:
        return f"By the published figures, the stock is {'below' if size.value < 1 else 'above'} {target}."
    if ESTIMATORS[view.fit.model].needs == "catch":
        return (
            f"Catch alone cannot tell the state of the stock. On the assumptions made, in {view.last_year} it"
            f" was {'below' if size.value < 1 else 'above'} {target}, and"
            f" {'' if hard.value > 0.5 else 'not '}fished too hard."
        )
    side = "far below" if size.value < 0.5 else "below" if small.value > 0.5 else "above"
    first = (
        f"was {sure} {side} {target}"
        if (sure := _how_likely(small.value))
        else f"may have been above or below {target}"
    )
    pressure = "fished too hard" if hard.value > 0.5 else "not fished too hard"
    second = (
        f"It was {sure} {pressure}."
        if (sure := _how_likely(hard.value))
        else "The data cannot tell whether it was fished too hard."
    )
    return (
        f"{'In' if view.headline.accepted else 'On a model that failed its checks: in'} {view.last_year} the"
        f" stock {first}. {second}"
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
    gap = (
        {"rent_lost": "Rent lost a year at today's effort"}
        if view.of("rent_lost")
        else {"rent_mey": "Rent a year at best"}
    )
    gap |= {
        "landing_tax_mey": "Tax on landings that reaches MEY",
        "mey": "Or a TAC, once the stock has its MEY size",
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
    reason = view.economics["reasons"].get(view.headline.model, "")
    effort, best = view.of("effort_now"), view.of("e_mey")
    if effort and best and effort.value < best.value:
        reason = (
            "Effort is below that of MEY, so the loss is from fishing too little. The tax would only stop an"
            " overshoot."
        )
    money = _card(view, "Money", gap, reason)
    return [card for card in (*cards, money) if card.lines or card.note]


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


def _dissent(view: View) -> list[str]:
    """A model that passes its checks can still be sure of a wrong status; bsm_index is least often so."""
    if "bsm_index" not in view.fits or not view.fits["bsm_index"].converged:
        return []
    findings = []
    for quantity, if_high, if_low in (
        ("b_bmsy", "above B_MSY", "below B_MSY"),
        ("f_fmsy", "fished too hard", "not fished too hard"),
    ):
        own, other = view.of(quantity), view.of(quantity, "bsm_index")
        if own and other and (own.value > 1) != (other.value > 1):
            findings.append(if_high if other.value > 1 else if_low)
    if not findings:
        return []
    failed = ", ".join(check.name for check in view.checks_of["bsm_index"] if check.passed is False)
    return [
        f"The models disagree: the one led by the index has the stock {' and '.join(findings)}."
        + (f" It failed these checks: {failed}." if failed else "")
    ]


def first_screen(view: View) -> FirstScreen:
    headline, advice = view.headline, _shown(view, "advice_catch")
    standing = "accepted" if headline.accepted else "indicative" if view.fit else "none"
    if advice:
        title = f"{'Advised' if headline.accepted else 'Indicative'} catch for {view.advice['year']}"
        note = " ".join([*_about_the_size_of_advice(view), interim_sentence(view)])
    else:
        title, note = "No catch advice", view.advice.get("reason", "No model gave an estimate to rest it on.")
    trend = _shown(view, "trend_rule_catch") if not (headline.accepted and advice) else None
    screen = FirstScreen(standing, _state(view), title, advice, note, trend, _cards(view), headline.reason)
    if view.fit is None:
        screen.failed = [f"{row['model']}: {row['reason']}" for row in view.model_rows()]
        screen.cautions = [] if view.fits else ["None of the chosen models can use this stock's data."]
        return screen
    model = view.fit.model
    untested = [check.name for check in view.checks_of[model] if check.passed is None]
    outcome = (
        "It passed its checks."
        if headline.accepted
        else "It did not pass these checks, so every figure here is indicative only:"
    )
    screen.trust = f"Model: {ESTIMATORS[model].title}. {outcome}"
    screen.failed = view.failed_checks(model)
    screen.cautions = [*view.fit.warnings, *([f"Not tested: {', '.join(untested)}."] if untested else [])]
    screen.cautions += _dissent(view)
    screen.cautions += [headline.reason] if view.settings.headline else []
    if (robustness := view.findings("robustness")).get("model") == model:
        screen.cautions.append(robustness["sentence"])
    screen.cautions += [note for note in view.money.notes if "assumed" in note]
    screen.cautions += [
        remark for remark in view.remarks if any(word in remark for word in _WORTH_A_WARNING)
    ][:4]
    accepted = {m: msy for m in view.fits if view.is_accepted(m) and (msy := view.of("msy", m))}
    if accepted:
        screen.lowest_msy = _shown(view, "msy", min(accepted, key=lambda m: accepted[m].value))
    return screen
