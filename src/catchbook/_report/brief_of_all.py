"""The brief of all stocks: one A4 page, however many there are."""

from catchbook._files import Table
from catchbook._phrases import joined, say
from catchbook._remarks import WARNING, Remark, first_few, sentences
from catchbook._report.all_stocks import STATES, AllStocks, figure_in, under_the_advice
from catchbook._report.html import render
from catchbook._report.language import Language
from catchbook._report.numbers import percent
from catchbook._report.run import WITH_REPORT
from catchbook._report.stakes import Stakes, is_urgent, order_in_words, where_to_act
from catchbook._settings.errors import shortened

_MOST_LISTED, _MOST_NAMED = 10, 3


def _unlisted_sentence(finished: Table) -> str:
    """Say how much is at stake in the stocks that the page has no room for."""
    if not (rest := finished[_MOST_LISTED:]):
        return ""
    part, whole = (sum(row["catch_at_risk"] or 0 for row in rows) for rows in (rest, finished))
    urgent = sum(map(is_urgent, rest))
    return joined(
        [
            say("Further stocks, on the page of all stocks: {count}.", count=len(rest)),
            say("They have {share} of the catch at risk.", share=percent(part / whole)) if part else "",
            say("Those of them that today's catch is likely to deplete: {count}.", count=urgent)
            if urgent
            else "",
        ]
    )


def brief_of_all(summary: Table, remarks: list[Remark], language: Language) -> str:
    stocks = AllStocks.of(summary)
    finished = [row for row in stocks.assessed if row["state"] in WITH_REPORT]
    unfinished = [shortened(row["name"], 30) for row in stocks.assessed if row["state"] not in WITH_REPORT]
    listed = finished[:_MOST_LISTED]
    return render(
        "brief_of_all.html",
        language,
        stocks=stocks,
        states=STATES,
        first=where_to_act(finished),
        order=order_in_words(listed),
        listed=listed,
        stakes=Stakes.of(listed),
        figure_in=figure_in,
        under_the_advice=under_the_advice,
        further=_unlisted_sentence(finished),
        unfinished=first_few(unfinished, _MOST_NAMED, "; "),
        warnings=len(sentences(remarks, WARNING)),
    )
