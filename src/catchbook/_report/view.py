"""All that is known of one stock, gathered once for its page, its workbook and its row in the summary."""

from functools import cached_property
from pathlib import Path

import numpy as np

from catchbook._diagnostics.acceptance import Headline, is_accepted, objections
from catchbook._diagnostics.checks import tells_the_side
from catchbook._economics.money import Money
from catchbook._economics.points import current_year
from catchbook._files import Row, Table, ranged
from catchbook._models.curve import Estimate
from catchbook._models.fit import Check, Fit
from catchbook._models.registry import ESTIMATORS
from catchbook._remarks import Remark, kinds_of_doubt, with_settled
from catchbook._results import StockResults, estimate_rows
from catchbook._settings.planned import PlannedStock
from catchbook._settings.stock import StockSettings

HEADLINE = "headline"


def unit_of(quantity: str, money: Money) -> str:
    effort, currency = money.effort_unit, money.currency
    units = {
        ("b_bmsy", "f_fmsy", "shape"): "ratio",
        ("p_",): "probability",
        ("years_",): "years",
        ("landing_tax", "quota_price", "break_even_price"): f"{currency} per t",
        ("effort_tax",): f"{currency} per unit of effort",
        ("revenue", "cost", "rent", "tax_raised", "tac_npv"): currency,
        ("e_", "effort"): effort,
        ("q",): "index per t",
        ("replacement_yield",): "t",
        ("r",): "per year",
    }
    return next((unit for starts, unit in units.items() if quantity.startswith(starts)), "t")


class View(StockResults):
    def __init__(self, folder: Path, stock: PlannedStock, settings: StockSettings) -> None:
        super().__init__(folder)
        self.stock, self.settings = stock, settings
        self.id, self.name = stock.id, settings.name or stock.name
        self.fits = self.load_fits(with_tables=True)
        self.checks_of = self.checks()
        self.headline = Headline(**self.findings("diagnostics")["headline"])
        self.economics = self.findings("reference_points")
        self.money = Money(**self.economics["money"])
        self.advice = self.findings("advice")
        self.last_year = int(self.data.years[-1]) if self.data else None

    @property
    def fit(self) -> Fit | None:
        """The headline's."""
        return self.fits.get(self.headline.model or "")

    @cached_property
    def estimates(self) -> dict[str, dict[str, Estimate]]:
        found: dict[str, dict[str, Estimate]] = {}
        for stage in ("reference_points", "taxes", "advice", "tac"):
            for row in self.table(f"{stage}/estimates"):
                found.setdefault(row["model"], {})[row["quantity"]] = Estimate(
                    row["value"], row["lower"], row["upper"]
                )
        for model, fit in self.fits.items():
            found.get(model, {}).update(self._chances(fit))
        if self.headline.model:
            own = found[self.headline.model]
            own |= {name: Estimate(value) for name, value in current_year(self.data, self.money).items()}
            found[HEADLINE] = own
        return found

    def _chances(self, fit: Fit) -> dict[str, Estimate]:
        """The chances that the stock is small, and that it is fished too hard."""
        curve, extras = fit.curve, {}
        if curve is not None and len(curve.msy) > 1 and np.isfinite(curve.b_last[0]):
            extras["p_b_below_bmsy"] = Estimate(float(np.mean(curve.b_last[1:] < 1)))
            extras["p_f_above_fmsy"] = Estimate(float(np.mean(curve.f_last[1:] > 1)))
        return extras

    def of(self, quantity: str, model: str | None = HEADLINE) -> Estimate | None:
        return self.estimates.get(model or "", {}).get(quantity)

    def unit(self, quantity: str) -> str:
        return unit_of(quantity, self.money)

    @cached_property
    def estimate_rows(self) -> Table:
        rows = (row for model, own in self.estimates.items() for row in estimate_rows(model, own))
        return [{"stock": self.id, **row, "unit": self.unit(row["quantity"])} for row in rows]

    def is_accepted(self, model: str) -> bool:
        return is_accepted(self.checks_of[model])

    def objections(self, model: str | None) -> list[Check]:
        return objections(self.checks_of.get(model or "", []))

    def failed_checks(self, model: str | None) -> list[str]:
        return [f"{check.name}: {check.detail}" for check in self.objections(model)]

    def verdict(self, model: str) -> str:
        if self.fits[model].curve is None:
            return "no estimate"
        if ESTIMATORS[model].needs == "published":
            return "untested"
        return (
            "accepted"
            if self.is_accepted(model)
            else "rejected"
            if self.fits[model].converged
            else "not converged"
        )

    def model_rows(self) -> Table:
        return [
            {"stock": self.id, "model": model, "verdict": self.verdict(model)}
            | {"reason": fit.reason or "; ".join(self.failed_checks(model))}
            for model, fit in self.fits.items()
        ]

    @cached_property
    def remarks(self) -> list[Remark]:
        return with_settled(self.remarks_of(), self.settings.settled or ())

    @property
    def status(self) -> str:
        b, f = self.of("b_bmsy"), self.of("f_fmsy")
        if b is None:
            return "not known"
        size = "depleted" if b.value < 0.5 else "below B_MSY" if b.value < 1 else "above B_MSY"
        small, hard = self.of("p_b_below_bmsy"), self.of("p_f_above_fmsy")
        parts = ["cannot tell the size" if small and not tells_the_side(small.value) else size]
        if f and (hard is None or tells_the_side(hard.value)):
            parts.append("overfishing" if f.value > 1 else "no overfishing")
        return ", ".join(parts)

    def summary_row(self) -> Row:
        state = "accepted" if self.headline.accepted else "indicative" if self.fit else "no estimate"
        row: Row = {"stock": self.id, "name": self.name, "state": state, "headline": self.headline.model}
        row |= {"status": self.status, "last_year": self.last_year, "advice_year": self.advice.get("year")}
        row |= {"objective": self.advice.get("objective"), "advice_limit": self.advice.get("limit")}
        for quantity in ("catch_now", "msy", "b_bmsy", "f_fmsy", "advice_catch", "mey", "rent_lost"):
            if estimate := self.of(quantity):
                row |= dict(zip(ranged(quantity), estimate, strict=True))
        failed = [check.name for check in self.objections(self.headline.model) if check.name != "doubts"]
        reasons = [fit.reason for fit in self.fits.values() if fit.reason] or [self.headline.reason]
        note = reasons[0] if self.fit is None else f"Failed: {', '.join(failed)}." if failed else ""
        if doubts := "; ".join(dict.fromkeys(kinds_of_doubt(self.remarks))):
            note += f" In doubt: {doubts}."
        if self.money.refusal or self.money.warnings:
            note += f" Its money {'could not be used' if self.money.refusal else 'has warnings'}."
        if row["objective"] not in (None, "msy"):
            note += f" The advice steers to {row['objective'].upper()}."
        return row | {
            "currency": self.money.currency if self.of("mey") else "",
            "note": note.strip(),
            "doubts": doubts,
        }


def title_of(model: str) -> str:
    return f"{ESTIMATORS[model].title} [{model}]"
