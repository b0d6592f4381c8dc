"""Turn the inputs into one order a job. An order's file changes only when its job must run again."""

import json
import os
import shutil
from collections import defaultdict
from dataclasses import asdict, dataclass, field
from itertools import count
from pathlib import Path
from typing import Any, Self

from catchbook._books.money_doubts import doubts_on_money
from catchbook._files import (
    FORMAT_VERSION,
    derived_seed,
    file_hash,
    json_text,
    read_json,
    text_hash,
    write_if_changed,
)
from catchbook._models.registry import ESTIMATORS, module_of
from catchbook._problems import InputError
from catchbook._remarks import kinds_of_doubt, stored
from catchbook._settings.errors import nearest
from catchbook._workflow.code_hash import code_hash, versions
from catchbook._workflow.inputs import IDS, Inputs
from catchbook._workflow.stages import ECONOMICS, FITS, STAGES, WITH_PRIORS, order_of, output_of
from catchbook._workflow.stock_input import StockInput

PLAN, SUMMARY_ORDER = Path(".catchbook/plan.json"), Path(".catchbook/summary.json")
SUMMARY_FILES = ("index.html", "summary.csv", "estimates.csv", "manifest.json")
_LATER_SETTINGS = (
    *("group", "catch_fell_because", "price_year", "price_first_year", "price_last_year", "price_cv"),
    *("cost_by_gear", "cost_per_tonne", "cost_is_share", "cost_cv", "deflator"),
    *("last_advice", "advice_rule", "objective"),
    *("index_timing", "index_zeros", "region_areas", "q_index", "settled", "doubt"),
)


@dataclass
class Plan:
    """`jobs` has the fingerprint of each stage of each stock to run; `pending` those not known to be done."""

    jobs: dict[str, dict[str, str]]
    pending: list[str]
    known: list[str]
    problems: dict[str, list[str]] = field(default_factory=dict)
    summary: str = ""

    @classmethod
    def load(cls, folder: Path = Path()) -> Self:
        return cls(**read_json(folder / PLAN))

    def before(self, stock: str, stage: str) -> list[str]:
        return [str(output_of(stock, other)) for other in STAGES[stage].after if other in self.jobs[stock]]


def _stages_of(stock: StockInput, models: list[str]) -> list[str]:
    fitted = {ESTIMATORS[model].stage for model in models}
    wanted = {stage: stage in fitted for stage in FITS} | {
        "stationarity": any(ESTIMATORS[model].assumes_equilibrium for model in models),
        "robustness": stock.settings.robustness and bool(fitted & set(WITH_PRIORS)),
        **dict.fromkeys(("ingest", "ledger", "standardize"), "catch" in stock.has),
        **dict.fromkeys(ECONOMICS, "money" in stock.has),
    }
    return [stage for stage in STAGES if wanted.get(stage, True)]


def _digest(content: Any) -> str:
    return text_hash(json.dumps(content, sort_keys=True))


def _records(stock: StockInput) -> dict[str, Any]:
    records = {"fishing": stock.fishing, "indices": stock.books.indices()}
    return records | ({"samples": stock.samples} if stock.samples else {})


def _inputs_hash(stock: StockInput) -> str:
    """Of all that the user gave, but not of the choice of models, which a command's options can make."""
    given = stock.settings.model_dump(mode="json", exclude={"models", "robustness"})
    # What is left at its default must hash as in the first release, whose results then stay current.
    given = {name: value for name, value in given.items() if value is not None or name not in _LATER_SETTINGS}
    given["name"] = None if given["name"] == stock.books.name else given["name"]
    return _digest([_records(stock), stock.books.money(), given])


def _orders(stock: StockInput, run_seed: int, home: Path, shares_effort: bool) -> dict[str, dict[str, Any]]:
    chosen = stock.settings.models or ESTIMATORS
    models = [
        model for model, estimator in ESTIMATORS.items() if model in chosen and estimator.needs in stock.has
    ]
    stages, books = _stages_of(stock, models), stock.books
    orders: dict[str, dict[str, Any]] = {}
    for stage in stages:
        own = [model for model in models if ESTIMATORS[model].stage == stage]
        order: dict[str, Any] = {
            "stock": stock.id,
            "stage": stage,
            "settings": stock.settings.slice(*STAGES[stage].settings),
            "seed": derived_seed(run_seed, stock.id),
            "models": own if stage in FITS else models if stage in ("report", "bundle") else [],
            "code": code_hash(home / "scripts" / f"{stage}.py", *map(module_of, own)),
            "versions": versions(),
            "after": {
                other: orders[other]["fingerprint"] for other in STAGES[stage].after if other in stages
            },
        }
        if stage == "ingest":
            order["given"] = _records(stock)
        elif stage == "ledger":
            order["given"] = {"ledger": list(books.ledger()), "money": books.money()}
            order["given"] |= {"revisions": books.revisions, "remarks": stored(stock.remarks)}
            order["given"] |= {
                "currency": "".join(books.currencies()),
                "doubts_on_money": doubts_on_money(books, stock.settings.effort_unit),
            }
        elif stage == "diagnostics":
            # Only their kinds, so that a moved cell refits nothing.
            order["given"] = {"doubts": kinds_of_doubt(stock.remarks)}
        elif stage in ("report", "bundle"):
            order["given"] = {"name": books.name, "has": sorted(stock.has), "run_seed": run_seed}
            order["given"]["shares_effort"] = shares_effort
            order["given"] |= _records(stock) | {"inputs": _inputs_hash(stock)} if stage == "bundle" else {}
        orders[stage] = order | {"fingerprint": _digest(order)}
    return orders


def _is_done(folder: Path, stock: str, stages: list[str]) -> bool:
    """A quick test that spares Snakemake from building the graph of every finished stock."""
    try:
        times = [
            (folder / where(stock, stage)).stat().st_mtime_ns
            for stage in stages
            for where in (order_of, output_of)
        ]
    except OSError:
        return False
    return (
        times[-1] == max(times) and (folder / output_of(stock, "bundle")).with_name("manifest.json").exists()
    )


def _mixed_fisheries(inputs: Inputs) -> dict[str, list[str]]:
    """Those in the settings; failing any, the stocks that the books give one and the same effort."""
    ids = {stock.books.name: stock.id for stock in inputs.stocks.values()}
    if stated := inputs.settings.run.mixed_fisheries:
        return {name: [ids.get(member, member) for member in members] for name, members in stated.items()}
    sharing = defaultdict(list)
    for stock in inputs.stocks.values():
        if "effort" in stock.has and (tracks := stock.books.of("effort")):
            sharing[repr([sorted(track.values.items()) for track in tracks.values()])].append(stock.id)
    groups = [members for members in sharing.values() if len(members) > 1]
    return {f"shared effort {number}": members for number, members in enumerate(groups, start=1)}


def _selected(inputs: Inputs, only: list[str]) -> list[StockInput]:
    by_key = {stock.books.name: stock for stock in inputs.stocks.values()} | inputs.stocks
    if unknown := [key for key in only if key not in by_key]:
        raise InputError(
            *(
                f"--stock: there is no stock {key!r}.{nearest(key, by_key)} `catchbook check` lists them."
                for key in unknown
            )
        )
    return [by_key[key] for key in dict.fromkeys(only)] if only else list(inputs.stocks.values())


def write_plan(
    folder: Path,
    inputs: Inputs,
    home: Path,
    only: list[str] | None = None,
    overrides: dict[str, Any] | None = None,
    skip_done: bool = False,
) -> Plan:
    plan = Plan({}, [], list(inputs.stocks))
    fisheries = _mixed_fisheries(inputs)
    sharing = {member for members in fisheries.values() for member in members}
    for stock in _selected(inputs, only or []):
        if stock.problems:
            plan.problems[stock.id] = stock.problems
            continue
        stock.settings = stock.settings.model_copy(update=overrides)
        orders = _orders(stock, inputs.settings.run.seed, home, stock.id in sharing)
        for stage, order in orders.items():
            write_if_changed(folder / order_of(stock.id, stage), json.dumps(order, ensure_ascii=False))
        plan.jobs[stock.id] = {stage: order["fingerprint"] for stage, order in orders.items()}
        if not (skip_done and _is_done(folder, stock.id, list(orders))):
            plan.pending.append(stock.id)
    summary = {
        "stocks": {
            stock.id: (
                {"name": stock.settings.name or stock.books.name, "problems": stock.problems}
                | {"inputs": _inputs_hash(stock), "fingerprint": plan.jobs.get(stock.id, {}).get("bundle")}
            )
            for stock in inputs.stocks.values()
        },
        "mixed_fisheries": fisheries,
        "remarks": stored(inputs.remarks),
        "books": {f"resources/{name}": file_hash(path) for name, path in inputs.books.items()},
        "seed": inputs.settings.run.seed,
        "code": code_hash(home / "scripts/summary.py"),
        "versions": versions(),
    }
    plan.summary = _digest(summary)
    earlier = read_json(folder / IDS)["ids"] if (folder / IDS).exists() else {}
    ids = {name: own for name, own in earlier.items() if own not in inputs.stocks}
    ids |= {stock.books.name: stock.id for stock in inputs.stocks.values()}
    write_if_changed(folder / IDS, json_text({"format_version": FORMAT_VERSION, "ids": ids}))
    write_if_changed(folder / SUMMARY_ORDER, json_text(summary | {"fingerprint": plan.summary}))
    write_if_changed(folder / PLAN, json.dumps(asdict(plan)))
    return plan


def has_nothing_to_do(folder: Path, plan: Plan) -> bool:
    results = folder / "results"
    if plan.pending or not all((results / name).exists() for name in SUMMARY_FILES):
        return False
    return read_json(results / "manifest.json").get("fingerprint") == plan.summary


def clear_stale_results(plan: Plan, folder: Path = Path()) -> None:
    """Nothing of an earlier run may pass for part of this one. A removed stock's folder is set aside."""
    (folder / "results/manifest.json").unlink(missing_ok=True)
    for stock in (path for path in (folder / "results/stocks").glob("*") if path.is_dir()):
        if stock.name not in plan.known:
            places = (folder / ".catchbook/removed" / f"{stock.name}-{number}" for number in count(1))
            os.renames(stock, next(place for place in places if not place.exists()))
        elif stock.name in plan.problems:
            for name in ("bundle.zip", "manifest.json", "report.html", "report.xlsx"):
                (stock / name).unlink(missing_ok=True)
        elif stock.name in plan.pending:
            for stage in STAGES.keys() - plan.jobs[stock.name].keys():
                shutil.rmtree(stock / stage, ignore_errors=True)
    for partial in (folder / "results").glob(".*.partial"):
        partial.unlink()
