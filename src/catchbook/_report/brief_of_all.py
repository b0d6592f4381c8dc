"""The brief of all stocks: one A4 page, however many there are."""

import math
from collections import Counter

from catchbook._files import Row, Table
from catchbook._phrases import numeral, say
from catchbook._remarks import WARNING, Remark, first_few, sentences
from catchbook._report.all_stocks import STATES, AllStocks, figure_in, landings_in
from catchbook._report.html import render
from catchbook._report.kobe import kobe_of
from catchbook._report.language import Language
from catchbook._report.run import WITH_REPORT
from catchbook._report.status import ABOVE, BELOW, CANNOT_TELL, CATCH_ALONE, DEPLETED, NOT_KNOWN, OVERFISHING
from catchbook._settings.errors import shortened

_MOST_LISTED, _MOST_NAMED = 13, 3


def _tally(rows: Table) -> list[tuple[str, int, int]]:
    """For each status: the stocks that are accepted with it, and the others."""
    counts = Counter(
        (status, row["state"] == "accepted") for row in rows for status in row["status"].split(", ")
    )
    statuses = (DEPLETED, BELOW, ABOVE, CANNOT_TELL, CATCH_ALONE, NOT_KNOWN, OVERFISHING)
    tally = [(status, counts[status, True], counts[status, False]) for status in statuses]
    return [line for line in tally if line[1] or line[2]]


def _change(row: Row) -> str:
    if row["advice_catch"] is None or not row["catch_now"]:
        return "–"
    percent = round(100 * (row["advice_catch"] / row["catch_now"] - 1))
    # Only a closure is a cut of 100%.
    percent = max(percent, -99) if row["advice_catch"] else percent
    return numeral(f"{percent:+,}%".replace("-", "−") if percent else "0%")


def _flag(row: Row) -> str:
    return say("above MSY") if (row["advice_catch"] or 0) > (row["msy"] or math.inf) else ""


def _line(row: Row) -> Row:
    advice = {"advice": figure_in(row, "advice_catch"), "landings": landings_in(row)}
    return row | advice | {"change": _change(row), "flag": _flag(row)}


def brief_of_all(summary: Table, remarks: list[Remark], language: Language) -> str:
    stocks = AllStocks.of(summary)
    finished = [row for row in stocks.assessed if row["state"] in WITH_REPORT]
    unfinished = [shortened(row["name"], 30) for row in stocks.assessed if row["state"] not in WITH_REPORT]
    listed = list(map(_line, finished[:_MOST_LISTED]))
    kobe = kobe_of(finished, _MOST_LISTED)
    return render(
        "brief_of_all.html",
        language,
        stocks=stocks,
        states=STATES,
        tally=_tally(finished),
        listed=listed,
        not_listed=len(finished) - len(listed),
        unfinished=first_few(unfinished, _MOST_NAMED, "; "),
        warnings=len(sentences(remarks, WARNING)),
        kobe=kobe,
    )
