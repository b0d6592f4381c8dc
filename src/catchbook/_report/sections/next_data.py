"""What to measure next: what each kind of new data is worth, and how to give it."""

from catchbook._files import Row
from catchbook._models.new_data_kinds import ANSWER, INDEX, LENGTHS, SAFE_PERCENTILE, SURVEY
from catchbook._models.registry import DEFAULT_HEADLINE, LENGTHS_STALE_AFTER, rests_on_catch_alone, title_of
from catchbook._phrases import say
from catchbook._report.blocks import Blocks, Grid
from catchbook._report.numbers import figure, percent
from catchbook._report.view import View
from catchbook._series.data import SURVEY_YEARS_BEYOND, StockData

_SOURCE = "advice/next_data"
# Less than these shares, of the interval and of the safe catch, is not worth a recommendation.
_LEAST_NARROWING, _LEAST_GAIN = 0.05, 0.02
# The sentence names a second kind if it adds so many times as much catch as the first.
_FAR_MORE = 1.5


def _lengths(data: StockData, linf: float | None) -> tuple[str, str]:
    with_linf = "" if linf else " Set `linf`, the mean length of very old females, in cm."
    if data.lengths and not linf and data.lengths.years[-1] > data.years[-1] - LENGTHS_STALE_AFTER:
        return (
            say("the length of very old females, so that the length samples can be used"),
            f"The samples are in the books already.{with_linf}",
        )
    return (
        say("another year of length samples") if data.lengths else say("a year of length samples"),
        "Measure some hundreds of fish from the catch. Add a table with `year`, `length` and `count` to the"
        f" books.{with_linf}",
    )


def _kinds(view: View) -> dict[str, tuple[str, str]]:
    """Return, for each kind of new data, what it is for this stock and how to give it."""
    assert view.data
    indices = view.data.usable_indices(SURVEY_YEARS_BEYOND)
    has_biomass = any(index.is_biomass for index in indices)
    return {
        LENGTHS: _lengths(view.data, view.settings.linf),
        SURVEY: (
            say("another biomass survey") if has_biomass else say("a biomass survey"),
            "One estimate of the whole fishable stock, in tonnes, with a CV of about 25%. Add it to the books"
            " as an index, and name it in `index_is_biomass`.",
        ),
        INDEX: (
            say("five more years of the index"),
            "Add each year to the books. The gain is measured from today: if the index stops, the status"
            " grows less sure each year.",
        )
        if indices
        else (
            say("five years of a new survey, or of fishing effort"),
            "Add a column of effort, or of the index, beside the catch. It counts from its third year.",
        ),
        ANSWER: (
            say("why the catches fell"),
            "Ask fishers and managers. Set `catch_fell_because` to `fewer fish`, `rules` or `market`.",
        ),
    }


def _adds_catch(view: View, row: Row) -> bool:
    shares = {kind["data"]: kind["share_gained"] for kind in view.fits[DEFAULT_HEADLINE].tables["new_data"]}
    return bool(row["catch_gain"] >= 1 and shares[row["data"]] >= _LEAST_GAIN)


def next_data_sentence(view: View) -> str:
    """Say which new data would help most. It is empty where nothing was ranked."""
    if view.data is None and view.is_from_publication:
        return say(
            "What to find out next: yearly catches, with effort or a survey, to test the published figures."
        )
    if not (rows := view.table(_SOURCE)):
        return ""
    kinds, first, most_catch = _kinds(view), rows[0], max(rows, key=lambda row: row["catch_gain"])
    best, helps = kinds[first["data"]][0], first["narrows"] >= _LEAST_NARROWING
    is_guessed = bool(view.fit and rests_on_catch_alone(view.fit))
    if is_guessed and not rests_on_catch_alone(view.fits[DEFAULT_HEADLINE]):
        return say("Before you measure more, use the index or the lengths that this model leaves aside.")
    if view.headline.model != DEFAULT_HEADLINE:
        by_another = say(
            "What to find out next, by the ensemble and not the model used here: {data}.", data=best
        )
        return by_another if helps else ""
    if is_guessed and not helps:
        return say(
            "What to find out next: {data}, though the range for the stock's size is now a guess, and may"
            " not narrow.",
            data=best,
        )
    if helps and _adds_catch(view, first) and most_catch["catch_gain"] < _FAR_MORE * first["catch_gain"]:
        most_catch = first
    figures = {"data": best, "share": percent(first["narrows"]), "other": kinds[most_catch["data"]][0]}
    figures["gain"] = figure(most_catch["catch_gain"], 2)
    match helps, _adds_catch(view, most_catch), most_catch is first:
        case False, False, _:
            return say("None of the usual kinds of new data would make the stock's size much surer.")
        case False, True, _:
            return say(
                "None of the usual kinds of new data would make the stock's size much surer, but if"
                " today's estimate holds, {other} would add about {gain} t a year to the safe catch.",
                **figures,
            )
        case True, True, True:
            return say(
                "What to find out next: {data}, to narrow the range for the stock's size by about {share};"
                " if today's estimate holds, that adds about {gain} t a year to the safe catch.",
                **figures,
            )
        case True, True, False:
            return say(
                "What to find out next: {data}, to narrow the range for the stock's size by about {share};"
                " if today's estimate holds, {other} would add more to the safe catch, about {gain} t a"
                " year.",
                **figures,
            )
    return say(
        "What to find out next: {data}, to narrow the range for the stock's size by about {share}.", **figures
    )


def next_data(view: View) -> Blocks:
    yield next_data_sentence(view)
    if not (rows := view.table(_SOURCE)):
        if view.data:
            yield "To rank kinds of new data, the ensemble must be among the `models`, and must converge."
        return
    if (model := view.headline.model) and model != DEFAULT_HEADLINE:
        yield (
            f"These figures are the ensemble's. The headline, “{title_of(model)}”, may gain more or less."
            " Only the ensemble uses lengths, or an answer on why catches fell. To choose it, unset"
            " `headline`."
        )
    kinds, cells = _kinds(view), []
    for row in rows:
        name, how = kinds[row["data"]]
        cells.append([name[0].upper() + name[1:], percent(row["narrows"]), figure(row["catch_gain"], 2), how])
    headers = ["New data", "Narrows the interval by", "Adds to the safe catch (t a year)", "How to give it"]
    yield Grid(
        "What new data are expected to bring, the best first", headers, cells, f"{_SOURCE}.csv", prose=[3]
    )
    yield (
        "Each figure is a mean over the results that the data may have. The interval is that of B/B_MSY,"
        " at 95% and on a log scale; for the index, it is that of five years from now. The safe catch is the"
        f" {SAFE_PERCENTILE}th percentile of the catch at F_MSY in the advice year, and is not the advice."
        " Its gain comes from being surer alone: new data may also show a smaller or a larger stock, and so"
        " move the catch by much more. The gains do not add up, and the cost of the data is not counted."
    )
