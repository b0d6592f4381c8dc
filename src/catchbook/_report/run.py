"""Gather the run's tables, from the stocks that finished and the logs of those that did not."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from catchbook._diagnostics.across_stocks import MsyByStock, compare_models, mixed_fishery
from catchbook._files import Row, Table, read_json_or_empty, table_rows, with_limit_columns
from catchbook._phrases import say
from catchbook._problems import BAD_INPUT, failed_logs, last_line
from catchbook._report import mixed_tables
from catchbook._results import StockResults

# The states of a stock that has a report.
WITH_REPORT = ("accepted", "indicative", "no estimate")
_NOT_RUN = {"state": "not run", "note": say("It was not among the stocks chosen for this run.")}
AT_STAKE = ("risk_current_catch", "risk_advice", "rent_now", "rent_advice", "jobs_now", "jobs_advice")
_RANGED = with_limit_columns("msy", "b_bmsy", "f_fmsy", "advice_catch")
COLUMNS = {
    "summary": (
        ["stock", "name", "state", "headline", "status", "last_year", "catch_now", *_RANGED]
        + [
            "advice_year",
            "mey",
            "rent_lost",
            "currency",
            "note",
            "log",
            "objective",
            "advice_limit",
            "doubts",
            "advice_landings",
            "catch_at_risk",
            *AT_STAKE,
        ]
    ),
    "estimates": ["stock", "model", "quantity", "value", "lower", "upper", "unit"],
    "models": ["stock", "model", "verdict", "reason"],
    "mixed_fisheries": (
        [
            "fishery",
            "stocks",
            "model",
            *with_limit_columns("msy"),
            "sum_of_parts",
            "note",
            *with_limit_columns("e_msy"),
        ]
    ),
    **mixed_tables.COLUMNS,
    "model_comparison": ["test", "models", "stocks", "statistic", "p", "median_ratio"],
}


def _unfinished(results: Path, stock: str, planned: Row, refusal: str) -> Row | None:
    """Return the summary's row of a stock whose results are missing, edited or out of date, else None."""
    folder = results / "stocks" / stock
    if planned["problems"]:
        return {
            "state": "bad input",
            "note": " ".join(planned["problems"]),
            "doubts": "; ".join(planned["doubts"]),
        }
    if all((folder / name).is_file() for name in ("bundle.zip", "manifest.json")):
        inputs = read_json_or_empty(folder / "manifest.json").get("inputs", {}).get("all", planned["inputs"])
        if inputs != planned["inputs"]:
            return _NOT_RUN
        return {"state": "failed", "note": refusal} if refusal else None
    if not (failed := failed_logs(results / "logs" / stock)):
        return _NOT_RUN
    log = min(failed, key=lambda log: log.stem != "submission")
    if (ending := last_line(log)).startswith(BAD_INPUT):
        return {"state": "bad input", "note": f"config/, stock {stock}: {ending.removeprefix(BAD_INPUT)}"}
    note = ending if log.stem == "submission" else f"The stage {log.stem} stopped. {ending[:600]}"
    return {"state": "failed", "note": note.strip(), "log": log.relative_to(results).as_posix()}


def _rows_of_reports(results: Path, summary: Table, name: str) -> Iterator[Row]:
    for row in summary:
        path = results / "stocks" / row["stock"] / "report" / f"{name}.csv"
        if row["state"] in WITH_REPORT and path.exists():
            yield from table_rows(path)


def estimates_of(results: Path, summary: Table) -> Iterator[Row]:
    """Yield the rows of each finished stock's estimates.csv, one at a time, as there may be millions."""
    return _rows_of_reports(results, summary, "estimates")


def _fitted_together(name: str, stocks: dict[str, StockResults], msy: MsyByStock, seed: int) -> Table:
    series = {stock: results.data for stock, results in stocks.items() if results.data}
    if len(series) < len(stocks):
        note = "Not all have a series, so their summed catch cannot be fitted."
        return [{"fishery": name, "stocks": "; ".join(stocks), "note": note}]
    # The sum has the trend and the dummies of the first stock that has any.
    of_stocks = (stock.settings_of("stationarity") for stock in stocks.values())
    terms = next(
        (
            settings
            for settings in of_stocks
            if settings.get("dummy_years") or settings.get("trend", "none") != "none"
        ),
        {},
    )
    return mixed_fishery(name, series, msy, seed, **terms)


def gather_run(results: Path, run: dict[str, Any], refusals: dict[str, str]) -> dict[str, Table]:
    """Return all of the run's tables but the estimates.

    `refusals` says, by stock, why its results are not to be read.
    """
    tables: dict[str, Table] = {name: [] for name in COLUMNS if name != "estimates"}
    for stock, planned in run["stocks"].items():
        if unfinished := _unfinished(results, stock, planned, refusals.get(stock, "")):
            row = {"stock": stock, "name": planned["name"]} | unfinished
        else:
            row = StockResults(results / "stocks" / stock).findings("report")["summary"]
        tables["summary"].append({column: row.get(column) for column in COLUMNS["summary"]})
    tables["models"] = list(_rows_of_reports(results, tables["summary"], "models"))
    converged = {
        (row["stock"], row["model"]) for row in tables["models"] if row["verdict"] in ("accepted", "rejected")
    }
    msy: MsyByStock = {}
    for row in estimates_of(results, tables["summary"]):
        if (
            row["quantity"] == "msy"
            and (row["stock"], row["model"]) in converged
            and row["model"] != "published"
        ):
            msy.setdefault(row["stock"], {})[row["model"]] = row["value"]
    finished = {row["stock"] for row in tables["summary"] if row["state"] in WITH_REPORT}
    for name, members in run["mixed_fisheries"].items():
        if finished.issuperset(members):
            stocks = {stock: StockResults(results / "stocks" / stock) for stock in members}
            tables["mixed_fisheries"] += _fitted_together(name, stocks, msy, run["seed"])
            for table, rows in mixed_tables.one_effort_tables(name, stocks, run["seed"]).items():
                tables[table] += rows
        else:
            tables["mixed_fisheries"].append(
                {"fishery": name, "stocks": "; ".join(members), "note": "Not all its stocks have results."}
            )
    tables["model_comparison"] = compare_models(msy)
    return tables
