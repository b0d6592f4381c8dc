"""All that is known of one stock, gathered once for its page, its workbook and its row in the summary."""

from functools import cached_property
from pathlib import Path

from catchbook._diagnostics.acceptance import Headline, failed_checks, is_accepted
from catchbook._doubts import as_note
from catchbook._economics.money import Money
from catchbook._economics.points import current_year, final_state
from catchbook._files import Row, Table, with_limit_columns
from catchbook._models.curve import Estimate
from catchbook._models.fit import Check, Fit
from catchbook._models.registry import ESTIMATORS, rests_on_catch_alone
from catchbook._phrases import joined, say
from catchbook._remarks import DOUBT, Remark
from catchbook._report.checks import check_title, failures
from catchbook._report.run import AT_STAKE
from catchbook._report.status import chances, status_in_words
from catchbook._results import StockResults, estimate_rows
from catchbook._settings.planned import PlannedStock
from catchbook._settings.stock import StockSettings

HEADLINE = "headline"


def unit_of(quantity: str, money: Money) -> str:
    effort, currency = money.effort_unit, money.currency
    units = {
        ("b_bmsy", "f_fmsy", "shape"): "ratio",
        ("p_", "risk"): "probability",
        ("jobs",): "jobs",
        ("years_",): "years",
        ("landing_tax", "quota_price", "break_even_price"): say("{currency} per t", currency=currency),
        ("effort_tax",): say("{currency} per unit of effort", currency=currency),
        ("revenue", "cost", "rent", "tax_raised", "tac_npv"): currency,
        ("e_", "effort"): effort,
        ("q",): "index per t",
        ("replacement_yield",): "t",
        ("r",): "per year",
    }
    return next((unit for starts, unit in units.items() if quantity.startswith(starts)), say("t"))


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
            found.get(model, {}).update(chances(fit.curve))
        if self.headline.model:
            own = found[self.headline.model]
            own |= {name: Estimate(value) for name, value in current_year(self.data, self.money).items()}
            if (jobs := self._jobs_now(own.get("effort_now"))) is not None:
                own["jobs_now"] = Estimate(jobs)
            found[HEADLINE] = own
        return found

    def _jobs_now(self, effort: Estimate | None) -> float | None:
        """In the last data year. Where nothing ties them to effort, they are as given."""
        rate = self.money.jobs_per_effort
        if rate and effort:
            return rate * effort.value
        is_closed = self.data is not None and not self.data.catch[-1]
        return 0.0 if rate and is_closed else self.settings.jobs

    def of(self, quantity: str, model: str | None = HEADLINE) -> Estimate | None:
        return self.estimates.get(model or "", {}).get(quantity)

    def status_source(self, model: str) -> tuple[str, Table]:
        """The file of the status as it is drawn, and its table if the report has to write that."""
        if (fit := self.fits[model]).as_fitted:
            return "report/status.csv", fit.tables["status"]
        return f"{self.fit_folder(model)}/status.csv", []

    def unit(self, quantity: str) -> str:
        return unit_of(quantity, self.money)

    @cached_property
    def estimate_rows(self) -> Table:
        """A model's biological rows keep its own limits, to compare with other programs; not `headline`."""
        found = dict(self.estimates)
        for model, fit in self.fits.items():
            if (plain := fit.as_fitted) and plain.curve:
                found[model] = (
                    found[model] | plain.estimates() | final_state(plain.curve) | chances(plain.curve)
                )
        rows = (row for model, own in found.items() for row in estimate_rows(model, own))
        return [{"stock": self.id, **row, "unit": self.unit(row["quantity"])} for row in rows]

    def is_accepted(self, model: str) -> bool:
        return is_accepted(self.checks_of[model])

    def objections(self, model: str | None) -> list[Check]:
        return failed_checks(self.checks_of.get(model or "", []))

    def objection_to(self, model: str) -> str:
        """Why it gave no estimate, or is not accepted, in plain words."""
        found = (joined([check_title(check), check.detail], ": ") for check in self.objections(model))
        return self.fits[model].reason or joined(found, "; ")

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
            | {
                "reason": fit.reason
                or "; ".join(f"{own.name}: {own.detail}" for own in self.objections(model))
            }
            for model, fit in self.fits.items()
        ]

    @cached_property
    def remarks(self) -> list[Remark]:
        """A stock that has a report has no open doubt."""
        return [as_note(own) if own.weight == DOUBT else own for own in self.remarks_of()]

    @property
    def is_from_publication(self) -> bool:
        return self.headline.model == "published"

    @property
    def warnings_on_fit(self) -> list[str]:
        """The pages have their own words for published parameters."""
        return self.fit.warnings if self.fit and not self.is_from_publication else []

    @property
    def why_no_estimate(self) -> str:
        if not self.fits:
            return say("None of the chosen models can use this stock's data.")
        return next((fit.reason for fit in self.fits.values() if fit.reason), self.headline.reason)

    def _note(self) -> str:
        lines = []
        failed = self.objections(self.headline.model)
        if self.fit is None:
            lines.append(self.why_no_estimate)
        elif self.is_from_publication:
            lines.append(say("From published parameters, and not tested against data."))
        elif failed:
            lines.append(say("Not accepted: {reasons}.", reasons=failures(failed)))
        if self.money.refusal:
            lines.append(say("Its money could not be used."))
        elif self.money.warnings:
            lines.append(say("Its money has warnings."))
        if (objective := self.advice.get("objective", "msy")) != "msy":
            lines.append(say("The advice steers to {objective}.", objective=objective.upper()))
        return joined(lines)

    def summary_row(self) -> Row:
        state = "accepted" if self.headline.accepted else "indicative" if self.fit else "no estimate"
        row: Row = {"stock": self.id, "name": self.name, "state": state, "headline": self.headline.model}
        from_catch_alone = bool(self.fit and rests_on_catch_alone(self.fit))
        row["status"] = status_in_words(self.estimates.get(HEADLINE, {}), from_catch_alone)
        row |= {"last_year": self.last_year, "advice_year": self.advice.get("year")}
        row |= {"objective": self.advice.get("objective"), "advice_limit": self.advice.get("limit")}
        for quantity in ("catch_now", "msy", "b_bmsy", "f_fmsy", "advice_catch", "mey", "rent_lost"):
            if estimate := self.of(quantity):
                row |= dict(zip(with_limit_columns(quantity), estimate, strict=True))
        row |= {name: own.value for name in ("advice_landings", *AT_STAKE) if (own := self.of(name))}
        if "risk_current_catch" in row:
            row["catch_at_risk"] = row["catch_now"] * row["risk_current_catch"]
        currency = self.money.currency if row.keys() & {"mey", "rent_lost", "rent_now", "rent_advice"} else ""
        return row | {"currency": currency, "note": self._note()}
