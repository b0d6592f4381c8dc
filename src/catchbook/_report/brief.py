"""A stock's brief: its first screen and a few sentences more, on one A4 page."""

from catchbook._phrases import joined, say
from catchbook._report.first_screen import FirstScreen
from catchbook._report.html import render
from catchbook._report.language import Language
from catchbook._report.sections.advice import interim_sentence
from catchbook._report.sections.allocation import allocation_sentence
from catchbook._report.sections.next_data import next_data_sentence
from catchbook._report.sections.taxes import instrument_sentence
from catchbook._report.view import View


def stock_brief(view: View, first: FirstScreen, language: Language) -> str:
    how = joined([view.advice["in_brief"], interim_sentence(view)]) if view.of("advice_catch") else ""
    paragraphs = {
        say("How the catch was set"): how,
        say("Who gets what"): allocation_sentence(view),
        say("Tax or quota"): instrument_sentence(view),
        say("New data"): next_data_sentence(view),
    }
    return render("brief.html", language, name=view.name, first=first, paragraphs=paragraphs)
