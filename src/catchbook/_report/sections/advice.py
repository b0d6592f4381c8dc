"""The advice rule, the catch options and their projections."""

from catchbook._advice.options import ADVICE, YEARS
from catchbook._advice.ruling import WITHOUT_INDEX
from catchbook._phrases import joined, say
from catchbook._report.blocks import Blocks, Grid
from catchbook._report.chart import Chart
from catchbook._report.numbers import estimate_in, exact, figure, percent, with_interval
from catchbook._report.state import is_from_catch_alone
from catchbook._report.view import View


def interim_sentence(view: View) -> str:
    interim = view.advice["interim_catch"].items()
    assumed = joined((say("{catch} t in {year}", catch=exact(own), year=year) for year, own in interim), ", ")
    end = say("The data end in {year}.", year=view.last_year)
    return joined([end, say("The catch is assumed to be {catches}.", catches=assumed)]) if assumed else end


def on_removals(view: View) -> list[str]:
    if not view.of("advice_landings"):
        return []
    return [
        say(
            "Every catch here includes the dead discards, MSY too. So must `last_advice` and `interim_catch`."
        )
    ]


def options(view: View) -> Blocks:
    table, projections = view.table("advice/options"), view.table("advice/projections")
    if not table:
        yield (
            view.advice.get("reason", "Catch options need a model that converged.")
            + " Catches and an index would open this section."
        )
        return
    year = view.advice["year"]
    yield f"The advice follows {view.advice['rule']}. {interim_sentence(view)} {view.advice['explanation']}"
    yield from on_removals(view)
    if is_from_catch_alone(view):
        yield "From catch alone the sizes and risks here are mostly assumed. They only compare the options."
    yield (
        "The options that are named for a target fish at its F from the first year, with no caution and no"
        " limit on change. The projection of the advice applies the rule anew each year. "
        + (
            "With no index, later assessments learn little, so every draw gets the same quota."
            if view.advice["rule"] in WITHOUT_INDEX
            else "It takes later assessments to learn the stock's true size, and so understates the risk."
        )
    )
    rows = [
        [
            row["option"],
            figure(row["catch"]),
            *(figure(row[k], 2) for k in ("f_fmsy", "b_bmsy_next_year", "b_bmsy_in_10_years")),
        ]
        + [percent(row["risk_in_10_years"]), percent(row["highest_risk"])]
        for row in table
    ]
    end = year + YEARS
    headers = [
        "Option",
        f"Catch {year} (t)",
        f"F/F_MSY {year}",
        f"B/B_MSY {year + 1}",
        f"B/B_MSY {end}",
        f"Risk {end}",
        "Highest risk",
    ]
    yield Grid(
        "Catch options (medians; the risk is of B below half of B_MSY)", headers, rows, "advice/options.csv"
    )
    size, risk = (
        Chart("Year", "B/B_MSY (ratio)", 3.4),
        Chart("Year", "Chance of B below half of B_MSY (%)", 3.4),
    )
    by_name = {row["option"]: row for row in table}
    for style, name in enumerate(sorted(by_name, key=ADVICE.__ne__)):
        own = [row | {"risk": 100 * row["risk"]} for row in projections if row["option"] == name]
        size.line(own, "year", "b_bmsy", name, style, band=name == ADVICE)
        risk.line(own, "year", "risk", name, style)
    risk.axes.set_ylim(0, max(10, risk.axes.get_ylim()[1]))
    advised, current = by_name[ADVICE], by_name["current catch"]
    sentence = (
        f"By {end}, B/B_MSY is {figure(advised['b_bmsy_in_10_years'], 2)} under the advice (the band is its"
        f" 95% interval), and {figure(current['b_bmsy_in_10_years'], 2)} under the current catch."
    )
    yield size.picture("Projections", sentence, "advice/projections.csv")
    sentence = (
        f"The risk in {end} is {percent(advised['risk_in_10_years'])} under the advice, and"
        f" {percent(current['risk_in_10_years'])} under the current catch."
    )
    yield risk.picture("Risk", sentence, "advice/projections.csv")
    yield _objectives(view)


def _objectives(view: View) -> Grid:
    table = view.table("advice/objectives")
    columns = {"catch": "Catch (t)", "effort": f"Effort ({view.money.effort_unit})"}
    columns |= {"jobs": "Jobs"} if view.money.jobs_per_effort else {}
    columns |= {"rent": f"Rent ({view.money.currency})", "rent_gain": "Rent, against the objective chosen"}
    rows = [
        [
            row["objective"].upper(),
            row["period"],
            *(with_interval(estimate_in(row, name)) for name in columns),
        ]
        for row in table
    ]
    headers = ["Objective", "When", *columns.values()]
    return Grid("Each objective, a year, with its uncertainty", headers, rows, "advice/objectives.csv", 2)
