"""What is at stake in each stock: the order, the first sentence and the bars of the pages of all stocks."""

from collections import Counter
from dataclasses import dataclass
from typing import NamedTuple, Self

from catchbook._files import Row, Table
from catchbook._phrases import joined, say
from catchbook._report.numbers import figure, percent
from catchbook._report.status import CATCH_ALONE
from catchbook._settings.errors import shortened

_LIKELY = 0.5
_LONGEST_NAME = 60


def is_assumed(row: Row) -> bool:
    """Return whether the result is from catch alone, so that its risk is mostly that of a usual stock."""
    return bool(row["status"] == CATCH_ALONE)


def is_urgent(row: Row) -> bool:
    """Return whether today's catch is more likely than not to deplete the stock, by more than catch alone."""
    return (row["risk_current_catch"] or 0) > _LIKELY and not is_assumed(row)


def place_in_order(row: Row) -> tuple[int, float, float]:
    """Return a stock's sort key: its group, then its catch at risk, which is today's catch times the risk.

    Failed stocks come first, then urgent ones. By the catch at risk alone, a large and healthy stock would
    stand before a small one that is collapsing. Money and jobs do not count, as only some stocks have them.
    """
    groups = [
        row["state"] in ("failed", "bad input"),
        is_urgent(row),
        row["catch_at_risk"] is not None,
        row["state"] != "not run",
        True,
    ]
    return groups.index(True), -(row["catch_at_risk"] or 0), -(row["catch_now"] or 0)


def order_in_words(rows: Table) -> str:
    if any(map(is_urgent, rows)):
        return say(
            "First, in red, are the stocks that today's catch is likely to deplete. Each group is in order of"
            " the catch at risk, which is today's catch times the risk."
        )
    return say("The stocks are in order of the catch at risk, which is today's catch times the risk.")


def where_to_act(ordered: Table) -> str:
    """Say where to act first, which is the first of these stocks that has a risk."""
    row = next((row for row in ordered if row["catch_at_risk"] is not None), None)
    if row is None:
        return say("No stock has an estimate of its risk, so this page cannot say where to act first.")
    name, catch = shortened(row["name"], _LONGEST_NAME), figure(row["catch_now"])
    if is_assumed(row):
        return say(
            "Look first at {name}: today's catch is {catch} t and the advice {advice} t, and catch alone"
            " cannot tell whether either is safe.",
            name=name,
            catch=catch,
            advice=figure(row["advice_catch"]),
        )
    risks = say(
        "the risk that it is depleted in ten years is {risk} at today's catch of {catch} t, and {other} at"
        " the advised {advice} t.",
        risk=percent(row["risk_current_catch"]),
        catch=catch,
        other=percent(row["risk_advice"]),
        advice=figure(row["advice_catch"]),
    )
    if is_urgent(row):
        return say("Act first on {name}: {risks}", name=name, risks=risks)
    return say("Look first at {name}: {risks}", name=name, risks=risks)


class Cell(NamedTuple):
    """A cell with bars. `key` sorts it. `whole` and `part` are the pale and dark bars' lengths, in %."""

    key: float | None = None
    text: str = "–"
    below: str = ""
    whole: float | None = None
    part: float = 0.0
    kind: str = "plain"


def _largest(figures: list[float]) -> float:
    """Return the figure that gets a full bar, or 0 for a lone one, which has nothing to be compared with."""
    return max(figures) if len(figures) > 1 else 0.0


def _kind(row: Row) -> str:
    return "assumed" if is_assumed(row) else "urgent" if is_urgent(row) else "risk"


@dataclass
class Stakes:
    """The columns of bars. Each has one scale, so rent has bars only in the commonest `currency`."""

    headers: dict[str, str]
    largest: dict[str, float]
    currency: str
    notes: str

    @classmethod
    def of(cls, rows: Table) -> Self:
        losing = [row for row in rows if row["rent_lost"] is not None]
        currencies = Counter(row["currency"] for row in losing)
        currency = max(currencies, key=currencies.__getitem__, default="")
        jobs = [row["jobs_now"] for row in rows if row["jobs_now"] is not None]
        largest = {
            "catch": max((row["catch_now"] or 0 for row in rows), default=0),
            "rent": _largest([row["rent_lost"] for row in losing if row["currency"] == currency]),
            "jobs": _largest(jobs),
        }
        headers = {"risk": say("Risk at today's catch"), "catch": say("Catch at risk (t)")}
        headers |= {"rent": say("Rent lost a year")} if losing else {}
        headers |= {"jobs": say("Jobs today")} if jobs else {}
        notes = [say("The risk is the chance that the stock is depleted after ten years of the same catch.")]
        if any(map(is_assumed, rows)):
            notes.append(say("An open bar is from catch alone, and is mostly assumed."))
        if losing:
            notes.append(say("Rent lost is the lasting profit that the best effort would add to today's."))
        if len(currencies) > 1 and largest["rent"] > 0:
            notes.append(say("Only rent in {currency} has bars: no money is converted.", currency=currency))
        return cls(headers, largest, currency, joined(notes))

    def cells(self, row: Row) -> dict[str, Cell]:
        makers = {"risk": self._risk, "catch": self._catch, "rent": self._rent, "jobs": self._jobs}
        return {header: makers[name](row) for name, header in self.headers.items()}

    def _length(self, name: str, value: float) -> float:
        return round(100 * max(value, 0) / self.largest[name], 1) if self.largest[name] > 0 else 0.0

    def _risk(self, row: Row) -> Cell:
        if (risk := row["risk_current_catch"]) is None:
            return Cell()
        advised = say("advice: {risk}", risk=percent(row["risk_advice"]))
        below = say("mostly assumed") if is_assumed(row) else advised
        return Cell(risk, percent(risk), below, 100, round(100 * risk, 1), _kind(row))

    def _catch(self, row: Row) -> Cell:
        if (catch := row["catch_now"]) is None:
            return Cell()
        at_risk, below = row["catch_at_risk"], say("of {catch}", catch=figure(catch))
        lengths = self._length("catch", catch), self._length("catch", at_risk or 0)
        return Cell(at_risk, figure(at_risk, 2), below, *lengths, _kind(row))

    def _rent(self, row: Row) -> Cell:
        if (rent := row["rent_lost"]) is None:
            return Cell()
        cell = Cell(rent, figure(rent, 2), row["currency"] or "")
        if row["currency"] != self.currency:
            return cell._replace(key=None)
        kind = "assumed" if is_assumed(row) else "plain"
        return cell._replace(whole=0, part=self._length("rent", rent), kind=kind)

    def _jobs(self, row: Row) -> Cell:
        jobs = row["jobs_now"]
        return Cell() if jobs is None else Cell(jobs, figure(jobs), "", 0, self._length("jobs", jobs))
