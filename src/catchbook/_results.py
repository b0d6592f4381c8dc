"""A stock's result folder, as the later stages and the report read it."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from catchbook._files import Table, read_json, read_table
from catchbook._models.curve import Estimate
from catchbook._models.fit import Check, Fit
from catchbook._models.real_error import with_real_error
from catchbook._models.registry import ESTIMATORS
from catchbook._remarks import Remark, from_dicts
from catchbook._series.data import StockData


def estimate_rows(model: str, estimates: dict[str, Estimate]) -> Table:
    """Return a model's estimates as rows of estimates.csv."""
    return [{"model": model, "quantity": name, **estimate._asdict()} for name, estimate in estimates.items()]


@dataclass
class StockResults:
    """Reads a stock's results. A stage that the stock does not have reads as empty."""

    folder: Path

    def _record(self, stage: str) -> dict[str, Any]:
        path = self.folder / stage / "stage.json"
        return read_json(path) if path.exists() else {}

    def findings(self, stage: str) -> dict[str, Any]:
        return self._record(stage).get("findings", {})

    def remarks_of(self, *stages: str) -> list[Remark]:
        """Return the remarks of these stages, or else those on the books and the series."""
        stages = stages or ("ledger", "ingest", "standardize")
        return [remark for stage in stages for remark in from_dicts(self.findings(stage).get("remarks", []))]

    def settings_of(self, stage: str) -> dict[str, Any]:
        return self._record(stage).get("settings", {})

    def table(self, name: str) -> Table:
        """Read a table by its path without .csv, as in "ingest/catch"."""
        path = self.folder / f"{name}.csv"
        return read_table(path) if path.exists() else []

    @cached_property
    def data(self) -> StockData | None:
        path = self.folder / "standardize"
        return StockData.load(path) if path.exists() else None

    def fit_folder(self, model: str) -> str:
        return f"{ESTIMATORS[model].stage}/{model}"

    def status_of(self, model: str) -> Table:
        return self.table(f"{self.fit_folder(model)}/status")

    def load_fits(self, with_tables: bool = False) -> dict[str, Fit]:
        """Load each model's fit, widened by the error that the model showed on real stocks."""
        stages = {estimator.stage for estimator in ESTIMATORS.values()}
        fitted = {model for stage in stages for model in self._record(stage).get("models", ())}
        return {
            model: with_real_error(Fit.load(self.folder / self.fit_folder(model), with_tables))
            for model in ESTIMATORS
            if model in fitted
        }

    @cached_property
    def fits(self) -> dict[str, Fit]:
        return self.load_fits()

    def checks(self) -> dict[str, list[Check]]:
        saved = self.findings("diagnostics").get("checks", {})
        return {model: [Check(**check) for check in checks] for model, checks in saved.items()}
