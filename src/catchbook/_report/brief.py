"""A stock's brief: one A4 page, for someone who decides."""

from collections.abc import Iterator

import numpy as np
from matplotlib.ticker import FuncFormatter

from catchbook._phrases import joined, say
from catchbook._remarks import WARNING, sentences
from catchbook._report.blocks import Picture
from catchbook._report.cards import labelled
from catchbook._report.chart import GREY, RED, SKY, Chart
from catchbook._report.checks import failures
from catchbook._report.first_screen import PUBLISHED, FirstScreen, warnings_on_money
from catchbook._report.html import render
from catchbook._report.language import Language
from catchbook._report.sections.advice import interim_sentence
from catchbook._report.state import dissent
from catchbook._report.view import View

# The prose that a sheet has room for, in letters of a wide font. A new line costs some too.
_ROOM, _NEW_LINE = 1700, 50


def _chart(language: Language) -> Chart:
    """It has no words, so that its title and caption can run in either direction."""
    chart = Chart("Year", "", 2.0)
    chart.axes.set_xlabel("")
    chart.axes.yaxis.set_major_formatter(FuncFormatter(lambda value, _: language.number(f"{value:,.10g}")))
    return chart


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
    if view.fit and (rows := view.fit.tables.get("status")) and np.isfinite(rows[-1]["b_bmsy"] or np.nan):
        chart = _chart(language)
        chart.line(rows, "year", "b_bmsy")
        chart.axes.axhline(1, color=GREY, linewidth=1, linestyle="--")
        caption = say("At 1, the stock gives the largest lasting catch. The band is the 95% interval.")
        yield chart.picture(say("Stock size"), caption, f"{view.fit_folder(view.fit.model)}/status.csv")


def _why(view: View, first: FirstScreen) -> str:
    if not first.advice.catch:
        return first.advice.reason
    return joined([view.advice["explanation"], interim_sentence(view)])


def _standing(view: View) -> str:
    if view.fit is None:
        return view.headline.reason
    if view.is_from_publication:
        return PUBLISHED
    if view.headline.accepted:
        return say("The assessment passed the checks that decide.")
    failed = failures(view.objections(view.fit.model))
    return say("Every figure here is indicative only: {reasons}.", reasons=failed)


def _warnings(view: View, first: FirstScreen, language: Language) -> tuple[list[str], int]:
    """The weightiest, as far as there is room, and how many are left to the report."""
    lines = [*first.doubts, *sentences(view.remarks_of("advice")), *(dissent(view) if view.fit else [])]
    lines += [*sentences(view.remarks, WARNING), *warnings_on_money(view)]
    # Those on how the model was set up are for the scientist.
    on_the_fit = view.fit.warnings if view.fit and not view.is_from_publication else []
    prose = (view.name * 2, first.state, _why(view, first), _standing(view), first.track_record)
    shown, room = [], _ROOM - sum(len(language(text)) for text in prose)
    for line in lines:
        if (size := len(language(line)) + _NEW_LINE) <= room:
            shown.append(line)
            room -= size
    return shown, len(lines) - len(shown) + len(on_the_fit)


def stock_brief(view: View, first: FirstScreen, language: Language) -> str:
    effort = say("Effort ({unit})", unit=view.money.effort_unit)
    today = {
        "catch_now": say("Catch in {year}", year=view.last_year),
        "effort_now": effort,
        "p_b_below_bmsy": say("Chance that the stock is too small for the largest lasting catch"),
        "p_f_above_fmsy": say("Chance that it is fished too hard"),
    }
    lasting = {
        "msy": say("Largest lasting catch (MSY)"),
        "e_msy": say("Effort that takes it ({unit})", unit=view.money.effort_unit),
        "mey": say("Catch that earns most (MEY)"),
        "e_mey": say("Effort that earns most ({unit})", unit=view.money.effort_unit),
    }
    if (tax := view.of("landing_tax_mey")) and tax.value > 0:
        lasting["landing_tax_mey"] = say("Tax on landings that holds that effort")
    warnings, more_warnings = _warnings(view, first, language)
    return render(
        "brief.html",
        language,
        name=view.name,
        first=first,
        why=_why(view, first),
        standing=_standing(view),
        pictures=list(_pictures(view, language)),
        today=labelled(view, today),
        lasting=labelled(view, lasting),
        warnings=warnings,
        more_warnings=more_warnings,
    )
