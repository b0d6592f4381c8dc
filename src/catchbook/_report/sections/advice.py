"""Why the advice is what it is: the stock's state, the rule, and what other objectives give."""

from catchbook._advice.advised_catch import ICES
from catchbook._advice.objectives import FIRST_PERIOD, MAX_YEARS_TO_TARGET, NEAR_TARGET, TARGET_PERIOD
from catchbook._models.curve import Estimate
from catchbook._phrases import joined, say
from catchbook._report.blocks import Blocks, Grid
from catchbook._report.numbers import exact, figure, percent, with_interval
from catchbook._report.state import AIMS, is_from_catch_alone, state_sentence
from catchbook._report.view import View

_ESTIMATES = "report/estimates.csv"


def interim_sentence(view: View) -> str:
    """Say when the data end, and what catch is assumed from then until the advice year."""
    interim = view.advice["interim_catch"].items()
    catches = (say("{catch} t in {year}", catch=exact(catch), year=year) for year, catch in interim)
    assumed = joined(catches, ", ")
    end = say("The data end in {year}.", year=view.last_year)
    return joined([end, say("The catch is assumed to be {catches}.", catches=assumed)]) if assumed else end


def _status(view: View) -> Blocks:
    yield state_sentence(view)
    figures = {
        "b_bmsy": (say("Size, against B_MSY"), "p_b_below_bmsy", say("Chance that it is below")),
        "f_fmsy": (say("Fishing, against F_MSY"), "p_f_above_fmsy", say("Chance that it is above")),
    }
    cells: dict[str, str] = {}
    for name, (label, chance, of_chance) in figures.items():
        cells |= {label: with_interval(ratio)} if (ratio := view.of(name)) else {}
        cells |= (
            {of_chance: percent(p.value)} if (p := view.of(chance)) and not is_from_catch_alone(view) else {}
        )
    if cells:
        yield Grid(say("The stock"), list(cells), [list(cells.values())], _ESTIMATES, labels=0)
    if is_from_catch_alone(view):
        yield say("From catch alone these figures are mostly assumed, and give no status.")


def _years(years: float | None) -> str:
    is_reached = years is not None and years <= MAX_YEARS_TO_TARGET
    return f"{years:.0f}" if is_reached else say("over {years}", years=MAX_YEARS_TO_TARGET)


def _rule(view: View, advised: Estimate) -> Blocks:
    lines = [view.advice["explanation"], interim_sentence(view)]
    if view.advice["rule"] == ICES and advised.value:
        lines.insert(1, say("At that F the catch is {catch} t.", catch=with_interval(advised)))
    if view.of("advice_landings"):
        lines.append(
            say(
                "Every catch here includes the dead discards, MSY too. So must `last_advice` and"
                " `interim_catch`."
            )
        )
    yield joined(lines)
    if years := view.of("years_to_target"):
        yield say(
            "Renewed each year, the advice comes within {near:.0%} of the target in {years} years ({lower} to"
            " {upper}).",
            near=NEAR_TARGET,
            **dict(zip(("years", "lower", "upper"), map(_years, years), strict=True)),
        )
    else:
        yield say(
            "The rule does not come within {near:.0%} of the target in {years} years.",
            near=NEAR_TARGET,
            years=MAX_YEARS_TO_TARGET,
        )


def _figures(view: View) -> Grid:
    """Return the table of the last year, the advice and the target, side by side."""
    aim, currency = view.settings.aim, view.money.currency
    columns = {say("In {year}", year=view.last_year): ("catch_now", "effort_now", "rent_now", "")}
    if view.of("advice_catch"):
        title = say("The advice for {year}", year=view.advice["year"])
        columns[title] = ("advice_catch", "effort_advice", "rent_advice", "landing_tax_advice")
    target = say("The target: {aim} ({objective})", aim=AIMS[aim], objective=aim.upper())
    points = {target: aim} | ({} if aim == "mey" else {say("The most rent (MEY)"): "mey"})
    for title, point in points.items():
        columns[title] = (point, f"e_{point}", f"rent_{point}", f"landing_tax_{point}")
    labels = [
        say("Catch (t)"),
        say("Effort ({unit})", unit=view.money.effort_unit),
        say("Rent ({currency})", currency=currency),
        say("Tax on landings, in place of a quota ({currency} per t)", currency=currency),
    ]

    def cell(name: str) -> str:
        if (estimate := view.of(name)) and name in ("catch_now", "advice_catch", "rent_advice"):
            return exact(estimate.value) if name == "catch_now" else figure(estimate.value)
        return with_interval(estimate)

    columns = {title: names for title, names in columns.items() if view.of(names[0])}
    rows = [
        [label, *map(cell, names)]
        for label, *names in zip(labels, *columns.values(), strict=True)
        if any(map(view.of, names))
    ]
    return Grid(say("Catch, effort and money, a year"), ["", *columns], rows, _ESTIMATES)


def _money_sentences(view: View) -> str:
    lines = ["" if view.money.refusal else view.economics["reasons"].get(view.headline.model, "")]
    if (tax := view.of(f"landing_tax_{view.settings.aim}")) and min(tax.value, tax.lower or 0) < 0:
        lines.append(say("A tax below zero means that the catch would not pay."))
    if lost := view.of("rent_lost"):
        lines.append(
            say(
                "In the long run, today's effort earns {lost} {currency} a year less than that of MEY.",
                lost=with_interval(lost),
                currency=view.money.currency,
            )
        )
    return joined(lines)


def _objectives(view: View) -> Blocks:
    if not (table := view.table("advice/objectives")):
        return
    yield say(
        "MSY leaves cost aside. MEY weighs it, and so asks for less effort, a larger stock and a higher tax."
        " OSY also counts later years for less, and so fishes harder than MEY. Set `objective` to steer to"
        " another."
    )
    measures = {"catch": say("Catch (t)")}
    measures |= {"jobs": say("Jobs")} if view.money.jobs_per_effort else {"effort": say("Effort")}
    measures["rent"] = say("Rent ({currency})", currency=view.money.currency)
    periods = {FIRST_PERIOD: say("first five years"), TARGET_PERIOD: say("at the target")}
    by_period, rows = {(row["objective"], row["period"]): row for row in table}, []
    for name in dict.fromkeys(row["objective"] for row in table):
        label = (
            say("{objective}, advised", objective=name.upper()) if name == view.settings.aim else name.upper()
        )
        cells = [figure(by_period[name, period][measure], 2) for period in periods for measure in measures]
        first = by_period[name, FIRST_PERIOD]
        rows.append([label, figure(first["advice_catch"]), *cells, _years(first["years_to_target"])])
    headers = [say("Objective"), say("Advice for {year} (t)", year=view.advice["year"])]
    headers += [
        joined([measure, period], ", ") for period in periods.values() for measure in measures.values()
    ]
    caption = say("Each objective, a year, with the advice renewed each year")
    yield Grid(caption, [*headers, say("Years to the target")], rows, "advice/objectives.csv")


def why_this_advice(view: View) -> Blocks:
    """Yield the stock's state, the rule's steps, the main figures, and what each objective gives."""
    yield from _status(view)
    if advised := view.of("advice_catch"):
        yield from _rule(view, advised)
    elif not view.is_from_publication:
        yield view.advice.get("reason", say("No model gave an estimate to rest it on."))
    if (trend := view.of("trend_rule_catch")) and not (advised and view.headline.accepted):
        yield say(
            "The trend rule gives {catch} t. It needs no model, but only scales recent catches by the index,"
            " and has no target.",
            catch=figure(trend.value),
        )
    yield _figures(view)
    yield _money_sentences(view)
    yield from _objectives(view)
    yield say(
        "Ranges in brackets are 95% intervals. MSY is the maximum sustainable yield, the largest lasting"
        " catch, and B_MSY and F_MSY are the stock size and the fishing rate that give it."
    )
    if view.of("e_mey"):
        yield say("MEY is the maximum economic yield, and OSY the optimum sustainable yield.")
