"""A stock's brief: one A4 page, for someone who decides."""

from collections.abc import Iterator

from matplotlib.ticker import FuncFormatter

from catchbook._phrases import joined, say
from catchbook._remarks import WARNING, sentences
from catchbook._report.blocks import Picture
from catchbook._report.cards import Shown, labelled
from catchbook._report.chart import RED, SKY, Chart
from catchbook._report.checks import failures
from catchbook._report.first_screen import PUBLISHED, FirstScreen, warnings_on_money
from catchbook._report.html import render
from catchbook._report.language import Language
from catchbook._report.sections.advice import interim_sentence
from catchbook._report.state import data_used, dissent, is_from_catch_alone
from catchbook._report.track_record import track_record_sentence
from catchbook._report.view import View


def _chart(language: Language) -> Chart:
    """It has no words, so that its title and caption can run in either direction."""
    chart = Chart("Year", "", 2.0)
    chart.axes.set_xlabel("")
    chart.axes.yaxis.set_major_formatter(FuncFormatter(lambda value, _: language.number(f"{value:,.10g}")))
    return chart


def _tells_of_the_size(view: View) -> bool:
    """What catch alone says of it is mostly assumed, and a chart or a chance would be taken for more."""
    return bool(view.of("b_bmsy")) and not is_from_catch_alone(view)


def _pictures(view: View, language: Language) -> Iterator[Picture]:
    if view.data is None:
        return
    chart, advised = _chart(language), view.of("advice_catch")
    chart.axes.bar(view.data.years, view.data.catch, color=SKY)
    caption = say("Each year's catch.")
    if advised:
        chart.points([view.advice["year"]], [advised.value], color=RED, markersize=7, clip_on=False)
        caption = say("Each year's catch. The dot is the advice.")
    yield chart.picture(say("Catch (t)"), caption, "standardize/annual.csv")
    if view.fit and _tells_of_the_size(view) and (rows := view.fit.tables.get("status")):
        chart = _chart(language)
        chart.line(rows, "year", "b_bmsy")
        chart.level(1)
        caption = say("At 1, the stock gives the largest lasting catch. The band is the 95% interval.")
        yield chart.picture(say("Stock size"), caption, *view.status_source(view.fit.model))


def _why(view: View, first: FirstScreen) -> str:
    if not first.advice.catch:
        return first.advice.reason
    removals = say("Every catch here includes the dead discards.") if view.of("advice_landings") else ""
    return joined([view.advice["in_brief"], interim_sentence(view), removals])


def _trust(view: View) -> str:
    if view.fit is None:
        return view.why_no_estimate
    if view.is_from_publication:
        return PUBLISHED
    standing = say("The assessment passed the checks that decide.")
    if failed := failures(view.objections(view.fit.model)):
        standing = say("Every figure here is indicative only: {reasons}.", reasons=failed)
    return joined([standing, track_record_sentence(view, in_brief=True)])


def _on_money(view: View) -> list[str]:
    if view.money.refusal:
        return [say("The price and the cost could not be used, so there are no figures on money.")]
    lines = []
    if view.headline.model in view.economics["priced"] and not view.of("e_mey"):
        lines.append(say("At the price and the cost that were given, no fishing pays."))
    if warnings_on_money(view):
        lines.append(say("The figures on money rest on assumptions that the report warns of."))
    return lines


def _warnings(view: View) -> list[str]:
    """All that bear on the decision, but without what the scientist must do about them."""
    lines = sentences(view.remarks_of("advice"))
    if view.fit and dissent(view):
        lines.append(say("Another model disagrees on the state of the stock."))
    return lines + _on_money(view)


def _today(view: View) -> list[tuple[str, Shown]]:
    lines = {"catch_now": say("Catch in {year}", year=view.last_year)}
    if not view.money.is_relative:
        lines["effort_now"] = say("Effort ({unit})", unit=view.money.effort_unit)
    if _tells_of_the_size(view):
        lines["p_b_below_bmsy"] = say("Chance that the stock is too small for the largest lasting catch")
        lines["p_f_above_fmsy"] = say("Chance that it is fished too hard")
    return labelled(view, lines)


def _in_the_long_run(view: View) -> list[tuple[str, Shown]]:
    lines = {
        "msy": say("Largest lasting catch (MSY)"),
        "e_msy": say("Effort that takes it ({unit})", unit=view.money.effort_unit),
        "mey": say("Catch that earns most (MEY)"),
        "e_mey": say("Effort that earns most ({unit})", unit=view.money.effort_unit),
    }
    if (tax := view.of("landing_tax_mey")) and tax.value > 0:
        lines["landing_tax_mey"] = say("Tax on landings that holds that effort")
    return labelled(view, lines)


def stock_brief(view: View, first: FirstScreen, language: Language) -> str:
    tax = view.of("landing_tax_advice")
    return render(
        "brief.html",
        language,
        name=view.name,
        first=first,
        data_used=data_used(view),
        why=_why(view, first),
        tax_may_be_negative=tax and tax.value > 0 > (tax.lower or 0),
        pictures=list(_pictures(view, language)),
        today=_today(view),
        lasting=_in_the_long_run(view),
        trust=_trust(view),
        warnings=_warnings(view),
        more_warnings=len(sentences(view.remarks, WARNING) + view.warnings_on_fit),
    )
