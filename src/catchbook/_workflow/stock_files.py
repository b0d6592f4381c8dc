"""Split the books and settings into each stock's input files, and what concerns all stocks."""

from dataclasses import asdict
from typing import Any

from catchbook._audit.stages import rule_of
from catchbook._books.account.one_stock import StockAccounts
from catchbook._books.combine.money_doubts import doubts_on_money
from catchbook._files import derived_seed, digest, file_hash
from catchbook._inputs.fisheries import mixed_fisheries
from catchbook._inputs.folder import Inputs
from catchbook._inputs.stock_input import StockInput
from catchbook._models.registry import ESTIMATORS, models_for
from catchbook._phrases import with_wordings
from catchbook._remarks import as_dicts
from catchbook._settings.planned import PlannedStock
from catchbook._settings.stock import StockSettings
from catchbook._workflow.code_hash import code_hash, versions


def _records(stock: StockInput) -> dict[str, Any]:
    records = {"fishing": stock.fishing, "indices": stock.books.indices()}
    return records | {name: rows for name in ("samples", "lengths") if (rows := getattr(stock, name))}


def _inputs_hash(stock: StockInput, seed: int) -> str:
    """Hash all that the user gave for a stock, but for the options that hold for one command."""
    given = stock.settings.chosen()
    return digest([_records(stock), stock.books.money(), given, seed, *as_dicts(stock.fleet_remarks)])


def _language(inputs: Inputs) -> str | None:
    """Choose the language of the pages of all stocks: the default, or one that every stock has."""
    of_stocks = {stock.settings.language for stock in inputs.stocks.values()}
    return inputs.settings.of([]).language or (of_stocks.pop() if len(of_stocks) == 1 else None)


def whole_run(inputs: Inputs) -> dict[str, Any]:
    """What the summary is made from, besides the stocks' results."""
    return {
        "stocks": {
            stock.id: {
                "name": stock.settings.name or stock.books.name,
                "problems": stock.problems,
                "doubts": stock.doubts,
                "inputs": _inputs_hash(stock, inputs.settings.run.seed),
            }
            for stock in inputs.stocks.values()
        },
        "mixed_fisheries": mixed_fisheries(inputs.stocks, inputs.settings.run.mixed_fisheries),
        "remarks": as_dicts(inputs.remarks),
        "books": {f"resources/{name}": file_hash(path) for name, path in inputs.books.items()},
        "settings": inputs.settings.of_the_run,
        "overrides": inputs.settings.overrides,
        "seed": inputs.settings.run.seed,
        "code": code_hash(),
        "versions": versions(),
        "language": _language(inputs),
    }


def _skipped_rules(has: set[str], models: list[str]) -> list[str]:
    """List the rules that a stock has no use for. Any other rule runs for every stock."""
    stages = {ESTIMATORS[model].stage for model in models}
    is_needed = {
        "ingest": "catch" in has,
        "standardize": "catch" in has,
        "stationarity": any(ESTIMATORS[model].assumes_equilibrium for model in models),
        "compile_model": bool(stages & {"ensemble", "dynamics", "bsm"}),
        "bsm": "bsm" in stages,
        "taxes": "money" in has,
    }
    return [rule for rule, needed in is_needed.items() if not needed]


def _overrides_for(stock: StockInput, overrides: dict[str, Any]) -> dict[str, Any]:
    """Keep the overrides that concern this stock, as its bundle must hold nothing of other stocks."""
    kept = {name: value for name, value in overrides.items() if name in {*StockSettings.model_fields, "seed"}}
    for key in (stock.id, stock.books.name):
        kept |= (overrides.get("stocks") or {}).get(key) or {}
    return kept


def planned_stock(stock: StockInput, run: dict[str, Any], options: dict[str, Any]) -> PlannedStock:
    """Plan a stock's models, rules and seed. `options` are the settings that hold for one command."""
    settings = stock.settings.model_copy(update=options)
    models = models_for(stock.has, settings.models)
    return PlannedStock(
        id=stock.id,
        name=stock.books.name,
        has=sorted(stock.has),
        models={model: rule_of(ESTIMATORS[model].stage) for model in models},
        skipped=_skipped_rules(stock.has, models),
        shares_effort=any(stock.id in members for members in run["mixed_fisheries"].values()),
        seed=derived_seed(run["seed"], stock.id),
        run_seed=run["seed"],
        inputs=run["stocks"][stock.id]["inputs"],
        settings=settings.chosen(),
        given_settings=stock.given_settings,
        overrides=_overrides_for(stock, run["overrides"]),
        code=run["code"],
        versions=run["versions"],
    )


def files_of(stock: StockInput, about: PlannedStock, accounts: StockAccounts) -> dict[str, Any]:
    """Return the content of a stock's input files, parted so that a change reruns no more than it must."""
    books = stock.books
    remarks = {
        "remarks": as_dicts(stock.remarks),
        "doubts_on_money": doubts_on_money(books, stock.settings.effort_unit),
        "on_fleet": as_dicts(stock.fleet_remarks),
    }
    return {
        "records.json": _records(stock),
        "cells.json": {
            "ledger": list(books.ledger()),
            "money": books.money(),
            "revisions": books.revisions,
            "currency": "".join(books.currencies()),
            **with_wordings(remarks),
        },
        "book.json": accounts.of(books),
        "published.json": about.settings.get("published"),
        "stock.json": asdict(about),
    }
