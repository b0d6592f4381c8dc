"""The run's tables, from the stocks that finished and the logs of those that did not."""

from pathlib import Path
from typing import Any

from catchbook._diagnostics.across_stocks import MsyByStock, compare_models, mixed_fishery
from catchbook._files import Row, Table, ranged, read_json, read_table
from catchbook._problems import BAD_INPUT
from catchbook._report import mixed_tables
from catchbook._results import StockResults

WITH_REPORT = ("accepted", "indicative", "no estimate")
_RANGED = ranged("msy", "b_bmsy", "f_fmsy", "advice_catch")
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
        ]
    ),
    "estimates": ["stock", "model", "quantity", "value", "lower", "upper", "unit"],
    "models": ["stock", "model", "verdict", "reason"],
    "mixed_fisheries": (
        ["fishery", "stocks", "model", *ranged("msy"), "sum_of_parts", "note", *ranged("e_msy")]
    ),
    **mixed_tables.COLUMNS,
    "model_comparison": ["test", "models", "stocks", "statistic", "p", "median_ratio"],
}


def _unfinished(results: Path, stock: str, planned: Row) -> Row | None:
    """The summary's row for a stock whose results are missing, or are not of today's inputs."""
    folder = results / "stocks" / stock
    if planned["problems"]:
        return {"state": "bad input", "note": " ".join(planned["problems"])}
    is_whole = all((folder / name).is_file() for name in ("bundle.zip", "manifest.json"))
    manifest = read_json(folder / "manifest.json") if is_whole else {}
    if planned["fingerprint"] is None:
        is_current = manifest.get("inputs", {}).get("all") == planned["inputs"]
        return (
            None
            if is_current
            else {"state": "not run", "note": "It was not among the stocks chosen for this run."}
        )
    if manifest.get("fingerprint") == planned["fingerprint"]:
        return None
    logs = sorted((results / "logs" / stock).glob("*.log"), key=lambda log: log.stat().st_mtime_ns)
    failed = [
        log for log in logs if not (folder / log.stem / "stage.json").exists() and log.stem != "bundle"
    ] or logs
    log = failed[-1] if failed else results / "logs/snakemake.log"
    lines = log.read_text(errors="replace").strip().splitlines() if failed else []
    if lines and lines[-1].startswith(BAD_INPUT):
        return {"state": "bad input", "note": f"config/, stock {stock}: {lines[-1].removeprefix(BAD_INPUT)}"}
    note = f"The stage {log.stem} failed. {lines[-1][:300] if lines else ''}" if failed else "A job failed."
    return {
        "state": "failed",
        "note": note.strip(),
        "log": log.relative_to(results).as_posix() if log.exists() else "",
    }


def _fitted_together(name: str, stocks: dict[str, StockResults], msy: MsyByStock, seed: int) -> Table:
    series = {stock: own.data for stock, own in stocks.items() if own.data}
    if len(series) < len(stocks):
        note = "Not all have a series, so their summed catch cannot be fitted."
        return [{"fishery": name, "stocks": "; ".join(stocks), "note": note}]
    # The sum has the trend and the dummies of the first stock that has any.
    given = (own.settings_of("stationarity") for own in stocks.values())
    terms = next((own for own in given if own.get("dummy_years") or own.get("trend", "none") != "none"), {})
    return mixed_fishery(name, series, msy, seed, **terms)


def gather_run(results: Path, order: dict[str, Any]) -> dict[str, Table]:
    tables: dict[str, Table] = {name: [] for name in COLUMNS}
    for stock, planned in order["stocks"].items():
        if unfinished := _unfinished(results, stock, planned):
            row = {"stock": stock, "name": planned["name"]} | unfinished
        else:
            report = results / "stocks" / stock / "report"
            row = read_json(report / "stage.json")["findings"]["summary"]
            for name in ("estimates", "models"):
                tables[name] += (
                    read_table(report / f"{name}.csv") if (report / f"{name}.csv").exists() else []
                )
        tables["summary"].append({column: row.get(column) for column in COLUMNS["summary"]})
    converged = {
        (row["stock"], row["model"]) for row in tables["models"] if row["verdict"] in ("accepted", "rejected")
    }
    msy: MsyByStock = {}
    for row in tables["estimates"]:
        if (
            row["quantity"] == "msy"
            and (row["stock"], row["model"]) in converged
            and row["model"] != "published"
        ):
            msy.setdefault(row["stock"], {})[row["model"]] = row["value"]
    finished = {row["stock"] for row in tables["summary"] if row["state"] in WITH_REPORT}
    for name, members in order["mixed_fisheries"].items():
        if finished.issuperset(members):
            stocks = {stock: StockResults(results / "stocks" / stock) for stock in members}
            tables["mixed_fisheries"] += _fitted_together(name, stocks, msy, order["seed"])
            for table, rows in mixed_tables.one_effort_tables(name, stocks, order["seed"]).items():
                tables[table] += rows
        else:
            tables["mixed_fisheries"].append(
                {"fishery": name, "stocks": "; ".join(members), "note": "Not all its stocks have results."}
            )
    tables["model_comparison"] = compare_models(msy)
    return tables
