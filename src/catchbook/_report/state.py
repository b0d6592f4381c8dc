"""The state of the stock in words: what the data tell, what they cannot, and what would."""

from dataclasses import dataclass

from catchbook._diagnostics.acceptance import rests_on_catch_alone
from catchbook._diagnostics.checks import tells_the_side
from catchbook._files import Row
from catchbook._models.registry import DEFAULT_HEADLINE, title_of
from catchbook._phrases import joined, say
from catchbook._report.checks import failures
from catchbook._report.numbers import estimate_in, percent, with_interval
from catchbook._report.status import ABOVE, BELOW
from catchbook._report.view import View
from catchbook._series.data import SURVEY_YEARS_BEYOND

_ANSWERS = {
    "fewer fish": say("There are still fewer fish, even if rules followed"),
    "rules": say("Quotas or other rules cut the fishing"),
    "market": say("Prices or costs cut the fishing"),
}
# An answer with less weight than this is one that an index all but rules out. Catch alone rules none out.
_POSSIBLE = 0.05


@dataclass
class Question:
    """Each row has an answer, its setting, its weight, B/B_MSY under it, and the chance of being below."""

    text: str
    rows: list[list[str]]


def _how_likely(chance: float) -> str:
    return say("very likely") if max(chance, 1 - chance) >= 0.9 else say("probably")


def _side(size: float, is_below: bool) -> str:
    if size < 0.5:
        return say("far below the size that gives the largest lasting catch")
    if is_below:
        return say("below the size that gives the largest lasting catch")
    return say("above the size that gives the largest lasting catch")


def _pressure(is_too_hard: bool) -> str:
    return say("fished too hard") if is_too_hard else say("not fished too hard")


def _from_catch_alone(view: View, side: str, small: float, hard: float) -> str:
    leanings = [side if tells_the_side(small) else "", _pressure(hard > 0.5) if tells_the_side(hard) else ""]
    lead = say("Catch alone cannot tell the state of the stock.")
    if not any(leanings):
        return lead
    state = joined(leanings, say(", and "))
    return joined(
        [lead, say("On the assumptions made, in {year} it was {state}.", year=view.last_year, state=state)]
    )


def _size_sentence(view: View, side: str, small: float) -> str:
    if not tells_the_side(small):
        return say(
            "The data cannot tell whether the stock was above or below the size that gives the largest"
            " lasting catch in {year}.",
            year=view.last_year,
        )
    figures = {"year": view.last_year, "likely": _how_likely(small), "side": side}
    if view.headline.accepted:
        return say("In {year} the stock was {likely} {side}.", **figures)
    return say("On a result that is indicative only: in {year} the stock was {likely} {side}.", **figures)


def _fishing_sentence(small: float, hard: float) -> str:
    if tells_the_side(hard):
        return say("It was {likely} {fished}.", likely=_how_likely(hard), fished=_pressure(hard > 0.5))
    if tells_the_side(small):
        return say("The data cannot tell whether it was fished too hard.")
    return say("Nor can they tell whether it was fished too hard.")


def state_sentence(view: View) -> str:
    size, small, hard = view.of("b_bmsy"), view.of("p_b_below_bmsy"), view.of("p_f_above_fmsy")
    if view.fit is None:
        return say("These data cannot tell the state of the stock.")
    if size is None:
        return say(
            "The state of the stock is not known: this model gives the lasting catch, but not the stock's"
            " size today."
        )
    if small is None or hard is None:
        return say("By the published figures, the stock is {side}.", side=_side(size.value, size.value < 1))
    if any(check.name in ("ranges", "answer") for check in view.objections(view.fit.model)):
        return say(
            "The settings and the data contradict each other. Settle that before you use any figure here."
        )
    side = _side(size.value, small.value > 0.5)
    if rests_on_catch_alone(view.fit):
        return _from_catch_alone(view, side, small.value, hard.value)
    return joined([_size_sentence(view, side, small.value), _fishing_sentence(small.value, hard.value)])


def what_would_tell(view: View) -> str:
    """Empty where the data tell which side of B_MSY the stock is on."""
    small, data = view.of("p_b_below_bmsy"), view.data
    if view.fit is None or small is None or data is None:
        return ""
    if tells_the_side(small.value) and not rests_on_catch_alone(view.fit):
        return ""
    years = sorted({year for index in data.usable_indices(SURVEY_YEARS_BEYOND) for year in index.years})
    wanted = []
    if not years:
        wanted.append(say("ten years or more of a survey, or of fishing effort"))
    else:
        if years[-1] < data.years[-1] - 1:
            wanted.append(say("the index for the years since {year}", year=years[-1]))
        if years[0] > data.years[0] + 5:
            wanted.append(
                say("an index or effort from before {year}, to compare today's with", year=years[0])
            )
        elif data.catch[0] > 0.3 * data.catch.max():
            wanted.append(
                say("how depleted the stock was in {year} (`first_low`, `first_high`)", year=data.years[0])
            )
    if not view.settings.index_is_biomass:
        wanted.append(say("a survey of absolute biomass (`index_is_biomass`)"))
    if view.settings.last_low is None:
        wanted.append(say("today's depletion, from the sizes or ages of the fish (`last_low`, `last_high`)"))
    wanted = wanted or [say("more years of the index, after a change in fishing")]
    return say("What would help to tell: {wanted}.", wanted=joined(wanted, "; "))


def _answer_row(row: Row) -> list[str]:
    size = estimate_in(row, "b_bmsy")
    status = (
        [with_interval(size), percent(row["p_b_below_bmsy"])] if size else [say("too unlikely to say"), "–"]
    )
    return [_ANSWERS[row["answer"]], f"`{row['answer']}`", percent(row["weight"]), *status]


def question(view: View) -> Question | None:
    """Why the catches fell, if the answers put the stock on both sides of B_MSY, or twofold apart."""
    if view.fit is None:
        return None
    answers = view.fit.tables.get("answers", [])
    least = 0 if rests_on_catch_alone(view.fit) else _POSSIBLE
    sizes = [row["b_bmsy"] for row in answers if row["weight"] >= least and row.get("b_bmsy") is not None]
    if not sizes or not (min(sizes) < 1 <= max(sizes) or max(sizes) > 2 * min(sizes)):
        return None
    share = percent(view.fit.statistics["share_of_peak"])
    text = say(
        "The latest catches are {share} of their peak, and the status hangs on why. If you know, set"
        " `catch_fell_because`: each row shows what that gives. Until then, the figures weigh all three, but"
        " expect fishing to change slowly, and so lean to a smaller stock than the rows do.",
        share=share,
    )
    return Question(text, list(map(_answer_row, answers)))


def dissent(view: View) -> list[str]:
    """Where the ensemble, or beside it the model led by the index, has the stock on the other side."""
    model = "bsm_index" if view.headline.model == DEFAULT_HEADLINE else DEFAULT_HEADLINE
    model = model if model in view.fits else "bsm_index"
    if model not in view.fits or not view.fits[model].converged:
        return []
    findings = []
    for quantity, chance, if_high, if_low in (
        ("b_bmsy", "p_b_below_bmsy", ABOVE, BELOW),
        ("f_fmsy", "p_f_above_fmsy", _pressure(True), _pressure(False)),
    ):
        own, other, sure = view.of(quantity), view.of(quantity, model), view.of(chance, model)
        if own and other and sure and tells_the_side(sure.value) and (own.value > 1) != (other.value > 1):
            findings.append(if_high if other.value > 1 else if_low)
    if not findings:
        return []
    state = joined(findings, say(" and "))
    lines = [say("The models disagree: “{model}” has the stock {state}.", model=title_of(model), state=state)]
    if failed := failures(view.objections(model)):
        lines.append(say("That model is not accepted: {reasons}.", reasons=failed))
    return [joined(lines)]
