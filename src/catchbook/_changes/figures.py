"""A stock's main figures in two assessments, side by side: its state, its advice, and its money and jobs."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from catchbook._changes.causes import as_written
from catchbook._currencies import currency_in, may_be_same_currency
from catchbook._files import Row
from catchbook._report.numbers import figure, percent
from catchbook._results import StockResults

_IN_WORDS = {"state": "State", "status": "Status", "advice_year": "Advice year"}
_OF_THE_SUMMARY = {
    "b_bmsy": ("B/B_MSY", ""),
    "f_fmsy": ("F/F_MSY", ""),
    "msy": ("MSY", "t"),
    "advice_catch": ("Advised catch", "t"),
    "mey": ("MEY", "t"),
}
_MONEY, _A_TONNE, _A_UNIT_OF_EFFORT = "{currency}", "{currency} per t", "{currency} per unit of effort"
_AIMS = {"advice": "at the advice", "msy": "for MSY", "mey": "for MEY", "osy": "for OSY"}
_MONEY_AND_JOBS = {
    "risk_advice": ("Risk at the advice", ""),
    "price": ("Price", _A_TONNE),
    "cost": ("Cost", _A_UNIT_OF_EFFORT),
    **{f"landing_tax_{aim}": (f"Landing tax {words}", _A_TONNE) for aim, words in _AIMS.items()},
    **{f"effort_tax_{aim}": (f"Effort tax {words}", _A_UNIT_OF_EFFORT) for aim, words in _AIMS.items()},
    "rent_now": ("Rent in the last year", _MONEY),
    "rent_advice": ("Rent at the advice", _MONEY),
    "rent_mey": ("Rent at MEY", _MONEY),
    "rent_lost": ("Rent lost", _MONEY),
    "jobs_now": ("Jobs in the last year", ""),
    "jobs_advice": ("Jobs at the advice", ""),
}
COLUMNS = ("stock", "quantity", "old", "new", "difference", "old_unit", "new_unit")


class Figure(NamedTuple):
    """One quantity in both assessments. Figures in different units have no difference."""

    quantity: str
    title: str
    old: Any
    new: Any
    old_unit: str = ""
    new_unit: str = ""
    is_comparable: bool = True

    @property
    def difference(self) -> float | None:
        if self.quantity in _IN_WORDS or not self.is_comparable or None in (self.old, self.new):
            return None
        return float(self.new - self.old)

    @property
    def is_main(self) -> bool:
        """Whether it is worth a line even if it is as before."""
        return self.quantity in _IN_WORDS or self.quantity in _OF_THE_SUMMARY

    @property
    def label(self) -> str:
        unit = self.old_unit if self.new is None else self.new_unit
        return f"{self.title} ({unit})" if unit and self.is_comparable else self.title

    @property
    def change(self) -> str:
        """The change as it is shown, or "" if there is none."""
        if not self.is_comparable:
            return "not comparable"
        if self.old == self.new:
            return ""
        if self.difference is None:
            return "changed" if self.is_main or self.quantity == "money_year" else "in one assessment only"
        if self.quantity == "money_year":
            return "not deflated"
        if self.quantity.startswith("risk"):
            return f"{100 * self.difference:+.1f} points"
        # A per cent of a loss, or of nothing, would mislead.
        is_ratio = self.old > 0 and self.new >= 0
        return f"{self.new / self.old - 1:+.1%}" if is_ratio else figure(self.difference, 4, signed=True)

    def _shown(self, value: Any, unit: str) -> str:
        if self.quantity in (*_IN_WORDS, "money_year"):
            return as_written(value)
        if value is not None and self.quantity.startswith("risk"):
            return percent(value)
        # In whole tonnes, as the bridge has them.
        text = f"{value:,.0f}" if value is not None and value >= 1000 else figure(value, 4)
        return text if self.is_comparable else f"{text} {unit}"

    @property
    def cells(self) -> list[str]:
        """The label, the old value, the new one and the change."""
        shown = self._shown(self.old, self.old_unit), self._shown(self.new, self.new_unit)
        return [self.label, *shown, self.change]

    def row(self) -> Row:
        return {name: getattr(self, name) for name in COLUMNS[1:]}


class _Side(NamedTuple):
    """One assessment's headline figures. A quantity that its release did not give is absent."""

    figures: Row
    money: Row

    @classmethod
    def of(cls, results: StockResults) -> "_Side":
        rows = (row for row in results.table("report/estimates") if row["model"] == "headline")
        money = results.findings("reference_points").get("money", {})
        rates = {name: money.get(name) for name in ("price", "cost")}
        return cls({row["quantity"]: row["value"] for row in rows} | rates, money)

    def unit(self, pattern: str) -> str:
        unit = pattern.format(currency=self.money.get("currency", ""))
        effort = self.money.get("effort_unit")
        return f"{unit}, in {effort}" if pattern == _A_UNIT_OF_EFFORT and effort else unit


def _is_one_currency(old: str, new: str) -> bool:
    """Return whether two labels can be one currency, as `$` and USD can. An unknown one is only itself."""
    are_known = all(map(currency_in, (old, new)))
    return old.casefold() == new.casefold() or (are_known and may_be_same_currency(old, new))


def summary_figures(old_row: Row, new_row: Row) -> Iterator[Figure]:
    """Yield the figures of summary.csv: the state, the status and the advice."""
    for name, title in _IN_WORDS.items():
        yield Figure(name, title, old_row.get(name), new_row.get(name))
    for name, (title, unit) in _OF_THE_SUMMARY.items():
        if old_row.get(name) is not None or new_row.get(name) is not None:
            yield Figure(name, title, old_row.get(name), new_row.get(name), unit, unit)


def money_figures(old_results: StockResults, new_results: StockResults) -> Iterator[Figure]:
    """Yield the money, the risk and the jobs of a stock that has a report in both assessments."""
    old, new = _Side.of(old_results), _Side.of(new_results)
    is_one_money = _is_one_currency(*(side.money.get("currency", "") for side in (old, new)))
    is_one_effort = old.money.get("effort_unit") == new.money.get("effort_unit")
    for name, (title, unit) in _MONEY_AND_JOBS.items():
        values = old.figures.get(name), new.figures.get(name)
        is_alike = not unit or (is_one_money and (is_one_effort or unit != _A_UNIT_OF_EFFORT))
        if values != (None, None):
            yield Figure(name, title, *values, old.unit(unit), new.unit(unit), is_alike or None in values)
    years = old.money.get("year"), new.money.get("year")
    if all(years):
        yield Figure("money_year", "Year of the money", *years)
