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
from catchbook._report.status import status_chances, status_in_words
from catchbook._results import StockResults, estimate_rows
from catchbook._settings.planned import PlannedStock
from catchbook._settings.stock import StockSettings

HEADLINE = "headline"


def unit_of(quantity: str, money: Money) -> str:
    """Return the unit of a quantity of estimates.csv, by the start of its name."""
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
    """A stock's results and settings, as the pages read them."""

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
        """The headline's fit, if there is one."""
        return self.fits.get(self.headline.model or "")

    @cached_property
    def estimates(self) -> dict[str, dict[str, Estimate]]:
        """Every estimate, by model and then by quantity. The headline's are also under `HEADLINE`."""
        by_model: dict[str, dict[str, Estimate]] = {}
        for stage in ("reference_points", "taxes", "advice", "tac"):
            for row in self.table(f"{stage}/estimates"):
                by_model.setdefault(row["model"], {})[row["quantity"]] = Estimate(
                    row["value"], row["lower"], row["upper"]
                )
        for model, fit in self.fits.items():
            by_model.get(model, {}).update(status_chances(fit.curve))
        if self.headline.model:
            of_headline = by_model[self.headline.model]
            of_headline |= {
                name: Estimate(value) for name, value in current_year(self.data, self.money).items()
            }
            if (jobs := self._jobs_now(of_headline.get("effort_now"))) is not None:
                of_headline["jobs_now"] = Estimate(jobs)
            by_model[HEADLINE] = of_headline
        return by_model

    def _jobs_now(self, effort: Estimate | None) -> float | None:
        """Return the jobs in the last data year. Where nothing ties them to effort, they are as given."""
        rate = self.money.jobs_per_effort
        if rate and effort:
            return rate * effort.value
        is_closed = self.data is not None and not self.data.catch[-1]
        return 0.0 if rate and is_closed else self.settings.jobs

    def of(self, quantity: str, model: str | None = HEADLINE) -> Estimate | None:
        """Return a model's estimate of a quantity, or None if it has none."""
        return self.estimates.get(model or "", {}).get(quantity)

    @cached_property
    def projections(self) -> Table:
        return self.table("advice/projections")

    def projection(self, option: str) -> Table:
        """Return a row for each year of one catch option's projection."""
        return [row for row in self.projections if row["option"] == option]

    def status_source(self, model: str) -> tuple[str, Table]:
        """Return the file of a model's status by year, and its rows if the report has to write it."""
        if (fit := self.fits[model]).as_fitted:
            return "report/status.csv", fit.tables["status"]
        return f"{self.fit_folder(model)}/status.csv", []

    def unit(self, quantity: str) -> str:
        return unit_of(quantity, self.money)

    @cached_property
    def estimate_rows(self) -> Table:
        """The rows of estimates.csv.

        A model's biological rows have its limits as fitted, without its error on real stocks, so that they
        compare with other programs'. The rows of `headline` include that error.
        """
        by_model = dict(self.estimates)
        for model, fit in self.fits.items():
            if (as_fitted := fit.as_fitted) and as_fitted.curve:
                by_model[model] = (
                    by_model[model]
                    | as_fitted.estimates()
                    | final_state(as_fitted.curve)
                    | status_chances(as_fitted.curve)
                )
        rows = (row for model, estimates in by_model.items() for row in estimate_rows(model, estimates))
        return [{"stock": self.id, **row, "unit": self.unit(row["quantity"])} for row in rows]

    def is_accepted(self, model: str) -> bool:
        return is_accepted(self.checks_of[model])

    def failed_checks(self, model: str | None) -> list[Check]:
        """Return the deciding checks that a model failed."""
        return failed_checks(self.checks_of.get(model or "", []))

    def why_not_accepted(self, model: str) -> str:
        """Say in plain words why a model gave no estimate, or is not accepted."""
        details = (joined([check_title(check), check.detail], ": ") for check in self.failed_checks(model))
        return self.fits[model].reason or joined(details, "; ")

    def verdict(self, model: str) -> str:
        if self.fits[model].curve is None:
            return "no estimate"
        if ESTIMATORS[model].needs == "published":
            return "untested"
        if self.is_accepted(model):
            return "accepted"
        return "rejected" if self.fits[model].converged else "not converged"

    def model_rows(self) -> Table:
        """Return the rows of models.csv: each model's verdict, and the reason for it."""
        rows = []
        for model, fit in self.fits.items():
            failed = "; ".join(f"{check.name}: {check.detail}" for check in self.failed_checks(model))
            verdict = self.verdict(model)
            rows.append(
                {"stock": self.id, "model": model, "verdict": verdict, "reason": fit.reason or failed}
            )
        return rows

    @cached_property
    def remarks(self) -> list[Remark]:
        """The remarks on the data. A stock with a report has no open doubt, so each doubt shows as a note."""
        return [as_note(remark) if remark.weight == DOUBT else remark for remark in self.remarks_of()]

    @property
    def is_from_publication(self) -> bool:
        return self.headline.model == "published"

    @property
    def warnings_on_fit(self) -> list[str]:
        """The headline's warnings. Published parameters have none here, as the pages word those."""
        return self.fit.warnings if self.fit and not self.is_from_publication else []

    @property
    def why_no_estimate(self) -> str:
        if not self.fits:
            return say("None of the chosen models can use this stock's data.")
        return next((fit.reason for fit in self.fits.values() if fit.reason), self.headline.reason)

    def _note(self) -> str:
        lines = []
        failed = self.failed_checks(self.headline.model)
        if self.fit is None:
            lines.append(self.why_no_estimate)
        elif self.is_from_publication:
            lines.append(say("From published parameters, and not tested against data."))
        elif failed:
            lines.append(say("Not accepted: {reasons}.", reasons=failures(failed)))
        if self.money.refusal:
            lines.append(say("Its price and cost could not be used."))
        elif self.money.warnings:
            lines.append(say("There are warnings on its price and cost."))
        if (objective := self.advice.get("objective", "msy")) != "msy":
            lines.append(say("The advice steers to {objective}.", objective=objective.upper()))
        return joined(lines)

    def summary_row(self) -> Row:
        """Return the stock's row of summary.csv."""
        state = "accepted" if self.headline.accepted else "indicative" if self.fit else "no estimate"
        row: Row = {"stock": self.id, "name": self.name, "state": state, "headline": self.headline.model}
        from_catch_alone = bool(self.fit and rests_on_catch_alone(self.fit))
        row["status"] = status_in_words(self.estimates.get(HEADLINE, {}), from_catch_alone)
        row |= {"last_year": self.last_year, "advice_year": self.advice.get("year")}
        row |= {"objective": self.advice.get("objective"), "advice_limit": self.advice.get("limit")}
        for quantity in ("catch_now", "msy", "b_bmsy", "f_fmsy", "advice_catch", "mey", "rent_lost"):
            if estimate := self.of(quantity):
                row |= dict(zip(with_limit_columns(quantity), estimate, strict=True))
        row |= {
            name: estimate.value for name in ("advice_landings", *AT_STAKE) if (estimate := self.of(name))
        }
        if "risk_current_catch" in row:
            row["catch_at_risk"] = row["catch_now"] * row["risk_current_catch"]
        currency = self.money.currency if row.keys() & {"mey", "rent_lost", "rent_now", "rent_advice"} else ""
        return row | {"currency": currency, "note": self._note()}
