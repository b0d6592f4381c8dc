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


def _without_assumed_status(row: Row) -> Row:
    """Return the row without B/B_MSY and F/F_MSY if it is from catch alone: they would pass for a status."""
    return row | {"b_bmsy": None, "f_fmsy": None} if is_assumed(row) else row


def figure_in(row: Row, name: str) -> str:
    """Return one of a summary row's figures as text, rounded as in the stock's report."""
    if name == "advice_catch":
        return figure(row[name])
    estimate = estimate_in(row, name)
    return figure(estimate.value, digits_of(estimate)) if estimate else "–"


def under_the_advice(row: Row) -> list[str]:
    """Return the lines under the advised catch: its change and year, and its landings if they differ."""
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
    """The summary's rows: the `assessed` stocks in order of what is at stake, and the `published` ones.

    A published stock's figures come from a paper's parameters. Each assessed stock that has a report has a
    `number`, by which a crowded plot can label it.
    """

    assessed: Table
    published: Table

    @classmethod
    def of(cls, summary: Table) -> Self:
        rows = sorted(
            (_without_assumed_status(row) for row in summary if row["headline"] != "published"),
            key=place_in_order,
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
        """Say how many stocks there are of each kind."""
        by_state = [say("{count} {state}", count=n, state=STATES[state]) for state, n in self.states.items()]
        assessed = say(
            "Stocks with data: {count} ({each}).", count=len(self.assessed), each=joined(by_state, ", ")
        )
        published = say("Stocks from published parameters: {count}.", count=len(self.published))
        return joined([assessed if self.assessed else "", published if self.published else ""])

    def caption(self, kobe: Kobe) -> str:
        """Return the caption of the Kobe plot."""
        counts = say(
            "The plot shows {shown} of the {count} stocks with data: those with an estimate of both size and"
            " fishing. By their best estimates, the number that are both small and fished too hard (top"
            " left) is {in_trouble}. Filled points are accepted, and open ones only indicative.",
            shown=len(kobe.points),
            count=len(self.assessed),
            in_trouble=kobe.in_trouble,
        )
        numbers = say("A number is the stock's place in the table.")
        return joined([counts, numbers]) if kobe.is_numbered else counts
