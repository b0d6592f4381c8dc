"""A DataFrame of one stock, checked as the planner checks a stock's books."""

from typing import Any

from pandas import DataFrame

from catchbook._books.combine.ids import stock_ids
from catchbook._files import derived_seed
from catchbook._inputs.cost_shares import share_cost
from catchbook._inputs.stock_input import (
    StockInput,
    kinds_of_data,
    mismatches,
    stock_input,
    unknown_models,
    user_doubt,
)
from catchbook._inputs.tables import fished_with, lengths_in, stock_in
from catchbook._problems import InputError
from catchbook._settings.errors import validated
from catchbook._settings.folder import Layer, Settings
from catchbook._settings.run import RunSettings
from catchbook._settings.stock import StockSettings


def stock_of(
    table: DataFrame, given: dict[str, Any], caller: str, lengths: DataFrame | None = None
) -> StockInput:
    """The stock with its settings, and its share of its fleet's cost. Errors name the function `caller`."""
    settings = validated(StockSettings, given, lambda _: caller)
    name, books = stock_in(table, caller)
    titles = table["name"].dropna() if "name" in table else []
    settings = settings.named(next((str(title) for title in titles if str(title).strip()), name))
    stock = StockInput(name, books, settings)
    stock.take_records()
    if lengths is not None:
        stock.lengths = lengths_in(lengths, name, caller)
    settings, ingested = stock.settings, stock.ingested
    problems = mismatches(ingested, settings, books) or [*stock.check_doubts(), *user_doubt(settings)]
    problems = [
        *unknown_models(settings.named_models, caller),
        *(f"{caller}: {problem}" for problem in problems),
    ]
    if problems:
        raise InputError(*problems)
    stock.has = kinds_of_data(ingested, settings)
    if (settings.given_costs() or books.money()) and (others := fished_with(table, name)):
        # Only these are not the other stocks' too.
        values = {key: value for key, value in given.items() if key not in ("price", "cost_share")}
        shared = Settings(RunSettings(), Layer("", values))
        share_cost([stock, *(stock_input(key, other, shared) for key, other in others.items())], False)
    return stock


def seed_of(stock: StockInput, run_seed: int) -> int:
    """Return the seed that a run gives to a stock of this name."""
    return derived_seed(run_seed, stock_ids([stock.id])[stock.id])
