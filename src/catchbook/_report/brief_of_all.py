"""The brief of all stocks: one A4 page, however many there are."""

from collections import Counter

from catchbook._files import Row, Table
from catchbook._phrases import numeral
from catchbook._remarks import DOUBT, WARNING, Remark, sentences
from catchbook._report.all_stocks import STATES, AllStocks, figure_in
from catchbook._report.html import render
from catchbook._report.kobe import kobe_of
from catchbook._report.language import Language
from catchbook._report.run import WITH_REPORT
from catchbook._report.status import ABOVE, BELOW, CANNOT_TELL, DEPLETED, NOT_KNOWN, OVERFISHING

_MOST_LISTED = 14


def _tally(rows: Table) -> list[tuple[str, int, int]]:
    """For each status: the stocks that are accepted with it, and the others."""
    counts = Counter(
        (status, row["state"] == "accepted") for row in rows for status in row["status"].split(", ")
    )
    statuses = (DEPLETED, BELOW, ABOVE, CANNOT_TELL, NOT_KNOWN, OVERFISHING)
    tally = [(status, counts[status, True], counts[status, False]) for status in statuses]
    return [line for line in tally if line[1] or line[2]]


def _change(row: Row) -> str:
    if row["advice_catch"] is None or not row["catch_now"]:
        return "–"
    percent = round(100 * (row["advice_catch"] / row["catch_now"] - 1))
    return numeral(f"{percent:+,}%".replace("-", "−") if percent else "0%")


def brief_of_all(summary: Table, remarks: list[Remark], language: Language) -> str:
    stocks = AllStocks.of(summary)
    finished = [row for row in stocks.assessed if row["state"] in WITH_REPORT]
    listed = [
        row
        | {
            "advice": figure_in(row, "advice_catch"),
            "change": _change(row),
        }
        for row in finished[:_MOST_LISTED]
    ]
    kobe = kobe_of(finished, _MOST_LISTED)
    return render(
        "brief_of_all.html",
        language,
        stocks=stocks,
        states=STATES,
        tally=_tally(finished),
        listed=listed,
        not_listed=len(finished) - len(listed),
        unfinished=len(stocks.assessed) - len(finished),
        in_doubt=sum(bool(row["doubts"]) for row in finished),
        warnings=len(sentences(remarks, WARNING, DOUBT)),
        kobe=kobe,
    )
