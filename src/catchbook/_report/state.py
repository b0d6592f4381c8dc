"""The state of the stock in words: what the data tell, what they cannot, and what would."""

from collections.abc import Mapping

from catchbook._files import Row
from catchbook._models.curve import Estimate
from catchbook._models.registry import DEFAULT_HEADLINE, ESTIMATORS, rests_on_catch_alone, title_of
from catchbook._phrases import joined, say
from catchbook._report.blocks import Blocks, Grid
from catchbook._report.checks import failures
from catchbook._report.numbers import estimate_in, percent, with_interval
from catchbook._report.status import (
    ABOVE,
    BELOW,
    CANNOT_TELL,
    DEPLETED,
    NO_OVERFISHING,
    OVERFISHING,
    Status,
    chances_of_words,
    likelihood,
    status_of,
)
from catchbook._report.view import HEADLINE, View

AIMS = {
    "msy": say("the largest lasting catch"),
    "mey": say("the most rent a year"),
    "osy": say("the most rent in present value"),
}
_ANSWERS = {
    "fewer fish": say("There are still fewer fish, even if rules followed"),
    "rules": say("Quotas or other rules cut the fishing"),
    "market": say("Prices or costs cut the fishing"),
}
_STATES = {
    DEPLETED: say("far below the size that gives the largest lasting catch"),
    BELOW: say("below the size that gives the largest lasting catch"),
    ABOVE: say("above the size that gives the largest lasting catch"),
    OVERFISHING: say("fished too hard"),
    NO_OVERFISHING: say("not fished too hard"),
}
# An answer with less weight than this is one that the data all but rule out. Catch alone rules none out.
_POSSIBLE = 0.05


def is_from_catch_alone(view: View, model: str = HEADLINE) -> bool:
    fit = view.fit if model == HEADLINE else view.fits[model]
    return bool(fit and rests_on_catch_alone(fit))


def data_used(view: View) -> str:
    """Name the kinds of data on which the headline rests."""
    if view.fit is None or view.data is None or view.is_from_publication:
        return ""
    tables, kinds = view.fit.tables, [say("catch")]
    if ESTIMATORS[view.fit.model].needs in ("effort", "regions"):
        kinds.append(say("effort"))
    elif "fitted" in tables and not is_from_catch_alone(view):
        kinds.append(say("index"))
    if "lengths" in tables:
        kinds.append(say("lengths"))
    elif view.data.lengths:
        return say("Data used: {kinds}, but not the lengths.", kinds=joined(kinds, ", "))
    return say("Data used: {kinds}.", kinds=joined(kinds, ", "))


def status_by(view: View, model: str = HEADLINE) -> Status:
    """Return the status as one model has it."""
    return status_of(view.estimates.get(model, {}), is_from_catch_alone(view, model))


def has_clear_status(view: View, model: str = HEADLINE) -> bool:
    """Return whether a model is clear on which side of B_MSY the stock is."""
    return status_by(view, model).size in (DEPLETED, BELOW, ABOVE)


def _size_sentence(size: str, chances: dict[str, float], year: int | None, is_accepted: bool) -> str:
    if size == CANNOT_TELL:
        return say(
            "The data cannot tell whether the stock was above or below the size that gives the largest"
            " lasting catch in {year}.",
            year=year,
        )
    likely, side = likelihood(chances[size]), _STATES[size]
    if size == DEPLETED and (surer := likelihood(chances[BELOW])) != likely:
        likely, side = surer, say("{below}, and {likely} far below it", below=_STATES[BELOW], likely=likely)
    figures = {"year": year, "likely": likely, "side": side}
    if is_accepted:
        return say("In {year} the stock was {likely} {side}.", **figures)
    return say("On a result that is indicative only: in {year} the stock was {likely} {side}.", **figures)


def state_in_words(estimates: Mapping[str, Estimate], year: int | None, is_accepted: bool) -> str:
    """Say how likely the stock was to be small, and fished too hard, by a fit to more than the catch."""
    (size, pressure), chances = status_of(estimates), chances_of_words(estimates)
    if pressure:
        fishing = say(
            "It was {likely} {fished}.", likely=likelihood(chances[pressure]), fished=_STATES[pressure]
        )
    elif size == CANNOT_TELL:
        fishing = say("Nor can they tell whether it was fished too hard.")
    else:
        fishing = say("The data cannot tell whether it was fished too hard.")
    return joined([_size_sentence(size, chances, year, is_accepted), fishing])


def is_contradicted(view: View) -> bool:
    """Return whether the data contradict a range in the settings, or `catch_fell_because`."""
    return any(check.name in ("ranges", "answer") for check in view.failed_checks(view.headline.model))


def state_sentence(view: View) -> str:
    """Say what the headline shows of the stock's state, or why it shows nothing."""
    if view.fit is None:
        return say("These data cannot tell the state of the stock.")
    if view.of("b_bmsy") is None:
        return say(
            "The state of the stock is not known: this model gives the lasting catch, but not the stock's"
            " size today."
        )
    if is_contradicted(view):
        return say(
            "The settings and the data contradict each other. Settle that before you use any figure here."
        )
    if is_from_catch_alone(view):
        assumed = say(
            "The size that the advice works with follows from a range in the settings, and is an assumption."
        )
        lead = say("Catch alone cannot tell the state of the stock.")
        return lead if view.settings.last_low is None else joined([lead, assumed])
    if view.of("p_b_below_bmsy") is None:
        return say("By the published figures, the stock is {side}.", side=_STATES[status_by(view).size])
    return state_in_words(view.estimates[HEADLINE], view.last_year, view.headline.accepted)


def _answer_row(row: Row) -> list[str]:
    size = estimate_in(row, "b_bmsy")
    status = (
        [with_interval(size), percent(row["p_b_below_bmsy"])] if size else [say("too unlikely to say"), "–"]
    )
    return [_ANSWERS[row["answer"]], f"`{row['answer']}`", percent(row["weight"]), *status]


def question_on_catches(view: View) -> Blocks:
    """Ask why the catches fell, if the answers put the stock on both sides of B_MSY, or twofold apart."""
    assert view.fit is not None
    answers = view.fit.tables.get("answers", [])
    least = 0 if is_from_catch_alone(view) else _POSSIBLE
    sizes = [row["b_bmsy"] for row in answers if row["weight"] >= least and row.get("b_bmsy") is not None]
    if not sizes or not (min(sizes) < 1 <= max(sizes) or max(sizes) > 2 * min(sizes)):
        return
    share = percent(view.fit.statistics["share_of_peak"])
    yield say(
        "The latest catches are {share} of their peak, and the status hangs on why. If you know, set"
        " `catch_fell_because`: each row shows what that gives. Until then, the figures weigh all three, but"
        " expect fishing to change slowly, and so lean to a smaller stock than the rows do.",
        share=share,
    )
    headers = [say("If…"), say("Set it to"), say("Weight now"), say("Size, against B_MSY")]
    headers += [] if is_from_catch_alone(view) else [say("Chance that it is below")]
    rows = [_answer_row(row)[: len(headers)] for row in answers]
    yield Grid(say("Why did the catches fall?"), headers, rows, labels=2)


def disagreement(view: View) -> list[str]:
    """Return a warning if a second model has the stock on the other side of B_MSY or F_MSY.

    That model is the ensemble or, where the ensemble is the headline or was not fitted, `bsm_index`.
    """
    model = "bsm_index" if view.headline.model == DEFAULT_HEADLINE else DEFAULT_HEADLINE
    model = model if model in view.fits else "bsm_index"
    if model not in view.fits or not view.fits[model].converged:
        return []
    (size, pressure), b, f = status_by(view, model), view.of("b_bmsy"), view.of("f_fmsy")
    findings = []
    if b and size in ((ABOVE,) if b.value < 1 else (BELOW, DEPLETED)):
        findings.append(ABOVE if size == ABOVE else BELOW)
    if f and pressure == (NO_OVERFISHING if f.value > 1 else OVERFISHING):
        findings.append(_STATES[pressure])
    if not findings:
        return []
    title, state = title_of(model), joined(findings, say(" and "))
    if is_from_catch_alone(view):
        data = say("the index") if "fitted" in view.fits[model].tables else say("the lengths")
        lines = [
            say("The models disagree: “{model}” uses {data}, and finds otherwise.", model=title, data=data)
        ]
    else:
        lines = [say("The models disagree: “{model}” has the stock {state}.", model=title, state=state)]
    if failed := failures(view.failed_checks(model)):
        lines.append(say("That model is not accepted: {reasons}.", reasons=failed))
    return [joined(lines)]
