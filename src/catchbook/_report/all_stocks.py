"""The summary's rows, sorted and worded for the index and for the brief of all stocks."""

from collections import Counter
from dataclasses import dataclass
from itertools import count
from typing import Self

from catchbook._files import Row, Table
from catchbook._phrases import joined, numeral, say
from catchbook._report.kobe import Kobe
from catchbook._report.numbers import digits_of, estimate_in, figure
from catchbook._report.run import WITH_REPORT
from catchbook._report.stakes import is_assumed, place_in_order

STATES = {
    "accepted": say("accepted"),
    "indicative": say("indicative"),
    "no estimate": say("no estimate"),
    "failed": say("failed"),
    "bad input": say("bad input"),
    "not run": say("not run"),
}


def _as_known(row: Row) -> Row:
    """From catch alone, a point in the plot or a size with no interval would pass for a status."""
    return row | {"b_bmsy": None, "f_fmsy": None} if is_assumed(row) else row


def figure_in(row: Row, name: str) -> str:
    """As the stock's own report rounds it."""
    if name == "advice_catch":
        return figure(row[name])
    estimate = estimate_in(row, name)
    return figure(estimate.value, digits_of(estimate)) if estimate else "–"


def under_the_advice(row: Row) -> list[str]:
    """Its change from the last catch, its year, and its landings where it includes dead discards."""
    if row["advice_catch"] is None:
        return []
    lines = [say("for {year}", year=row["advice_year"])]
    if row["catch_now"]:
        change = round(100 * (row["advice_catch"] / row["catch_now"] - 1))
        # Only a closure is a cut of 100%.
        change = max(change, -99) if row["advice_catch"] else change
        signed = numeral(f"{change:+,}%".replace("-", "−") if change else "0%")
        lines = [say("{change} in {year}", change=signed, year=row["advice_year"])]
    if row["advice_landings"]:
        lines.append(say("{weight} landed", weight=figure(row["advice_landings"])))
    return lines


@dataclass
class AllStocks:
    """`published` are those whose figures come from a paper's parameters, and so were not assessed.

    Each of `assessed` that has a report has a `number`, by which a crowded plot can label it.
    """

    assessed: Table
    published: Table

    @classmethod
    def of(cls, summary: Table) -> Self:
        rows = sorted(
            (_as_known(row) for row in summary if row["headline"] != "published"), key=place_in_order
        )
        numbers = count(1)
        assessed = [row | {"number": next(numbers) if row["state"] in WITH_REPORT else None} for row in rows]
        published = [row for row in summary if row["headline"] == "published"]
        return cls(assessed, published)

    @property
    def states(self) -> dict[str, int]:
        counts = Counter(row["state"] for row in self.assessed)
        return {state: counts[state] for state in STATES if counts[state]}

    def counts(self) -> str:
        each = [say("{count} {state}", count=own, state=STATES[state]) for state, own in self.states.items()]
        assessed = say(
            "Stocks with data: {count} ({each}).", count=len(self.assessed), each=joined(each, ", ")
        )
        published = say("Stocks from published parameters: {count}.", count=len(self.published))
        return joined([assessed if self.assessed else "", published if self.published else ""])

    def caption(self, kobe: Kobe) -> str:
        counts = say(
            "The plot shows {shown} of the {count} stocks with data: those with an estimate of both size and"
            " fishing. At their best estimates, it has {in_trouble} both small and fished too hard (top"
            " left). Filled points are accepted, and open ones only indicative.",
            shown=len(kobe.points),
            count=len(self.assessed),
            in_trouble=kobe.in_trouble,
        )
        numbers = say("A number is the stock's place in the table.")
        return joined([counts, numbers]) if kobe.is_numbered else counts
