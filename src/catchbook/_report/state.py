"""The state of the stock in words: what the data tell, what they cannot, and what would."""

from dataclasses import dataclass

from catchbook._diagnostics.acceptance import rests_on_catch_alone
from catchbook._diagnostics.checks import tells_the_side
from catchbook._files import Row
from catchbook._models.registry import DEFAULT_HEADLINE, ESTIMATORS
from catchbook._report.numbers import estimate_in, percent, with_interval
from catchbook._report.view import View
from catchbook._series.data import SURVEY_YEARS_BEYOND

_TARGET = "the size that gives the largest lasting catch"
_ANSWERS = {
    "fewer fish": "There are still fewer fish, even if rules followed",
    "rules": "Quotas or other rules cut the fishing",
    "market": "Prices or costs cut the fishing",
}
# An answer with less weight than this is one that an index all but rules out. Catch alone rules none out.
_POSSIBLE = 0.05


@dataclass
class Question:
    """Each row has an answer, its setting, its weight, B/B_MSY under it, and the chance of being below."""

    text: str
    rows: list[list[str]]


def _how_likely(chance: float) -> str:
    return "very likely" if max(chance, 1 - chance) >= 0.9 else "probably"


def state_sentence(view: View) -> str:
    size, small, hard = view.of("b_bmsy"), view.of("p_b_below_bmsy"), view.of("p_f_above_fmsy")
    if view.fit is None:
        return "These data cannot tell the state of the stock."
    if size is None:
        return (
            "The state of the stock is not known: this model gives the lasting catch, but not the stock's"
            " size today."
        )
    if small is None or hard is None:
        return f"By the published figures, the stock is {'below' if size.value < 1 else 'above'} {_TARGET}."
    if any(check.name in ("ranges", "answer") for check in view.objections(view.fit.model)):
        return "The settings and the data contradict each other. Settle that before you use any figure here."
    side = "far below" if size.value < 0.5 else "below" if small.value > 0.5 else "above"
    pressure = "fished too hard" if hard.value > 0.5 else "not fished too hard"
    if rests_on_catch_alone(view.fit):
        leanings = [f"{side} {_TARGET}"] if tells_the_side(small.value) else []
        leanings += [pressure] if tells_the_side(hard.value) else []
        lean = f" On the assumptions made, in {view.last_year} it was {', and '.join(leanings)}."
        return "Catch alone cannot tell the state of the stock." + (lean if leanings else "")
    if not tells_the_side(small.value):
        first = f"The data cannot tell whether the stock was above or below {_TARGET} in {view.last_year}."
    else:
        lead = "In" if view.headline.accepted else "On a result that is indicative only: in"
        first = f"{lead} {view.last_year} the stock was {_how_likely(small.value)} {side} {_TARGET}."
    if tells_the_side(hard.value):
        return f"{first} It was {_how_likely(hard.value)} {pressure}."
    either = "The data cannot tell" if tells_the_side(small.value) else "Nor can they tell"
    return f"{first} {either} whether it was fished too hard."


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
        wanted.append("ten years or more of a survey, or of fishing effort")
    else:
        if years[-1] < data.years[-1] - 1:
            wanted.append(f"the index for the years since {years[-1]}")
        if years[0] > data.years[0] + 5:
            wanted.append(f"an index or effort from before {years[0]}, to compare today's with")
        elif data.catch[0] > 0.3 * data.catch.max():
            wanted.append(f"how depleted the stock was in {data.years[0]} (`first_low`, `first_high`)")
    if not view.settings.index_is_biomass:
        wanted.append("a survey of absolute biomass (`index_is_biomass`)")
    if view.settings.last_low is None:
        wanted.append("today's depletion, from the sizes or ages of the fish (`last_low`, `last_high`)")
    wanted = wanted or ["more years of the index, after a change in fishing"]
    return f"What would help to tell: {'; '.join(wanted)}."


def _answer_row(row: Row) -> list[str]:
    size = estimate_in(row, "b_bmsy")
    status = [with_interval(size), percent(row["p_b_below_bmsy"])] if size else ["too unlikely to say", "–"]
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
    text = (
        f"The latest catches are {share} of their peak, and the status hangs on why. If you know, set"
        " `catch_fell_because`: each row shows what that gives. Until then, the figures weigh all three, but"
        " expect fishing to change slowly, and so lean to a smaller stock than the rows do."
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
        ("b_bmsy", "p_b_below_bmsy", "above B_MSY", "below B_MSY"),
        ("f_fmsy", "p_f_above_fmsy", "fished too hard", "not fished too hard"),
    ):
        own, other, sure = view.of(quantity), view.of(quantity, model), view.of(chance, model)
        if own and other and sure and tells_the_side(sure.value) and (own.value > 1) != (other.value > 1):
            findings.append(if_high if other.value > 1 else if_low)
    if not findings:
        return []
    failed = ", ".join(check.name for check in view.objections(model))
    return [
        f"The models disagree: {model} ({ESTIMATORS[model].title}) has the stock {' and '.join(findings)}."
        + (f" It failed these checks: {failed}." if failed else "")
    ]
