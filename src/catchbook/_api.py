"""The functions for a notebook. Tables are pandas DataFrames."""

import warnings
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd

from catchbook._advice.advice import advise_stock, adviser_of
from catchbook._advice.allocation import allocation_of
from catchbook._advice.options import YEARS
from catchbook._advice.paths import fixed_catches
from catchbook._advice.projection import advice_year
from catchbook._audit.manifest import read_manifest
from catchbook._books.book_set import read_books
from catchbook._diagnostics.acceptance import all_checks, failed_checks
from catchbook._diagnostics.headline import headline_fit
from catchbook._economics import equilibria
from catchbook._economics.market import Market, usual_catch_of, with_price_and_cost_draws
from catchbook._economics.money import Money
from catchbook._economics.points import with_money
from catchbook._economics.taxes import taxes as taxes_on
from catchbook._files import read_table
from catchbook._inputs.money_check import money_of, prices_costs_of
from catchbook._inputs.stock_input import unknown_models
from catchbook._inputs.table_input import seed_of, stock_of
from catchbook._inputs.tables import table_of
from catchbook._models.curve import Curve, Estimate
from catchbook._models.stock_fits import fit_of_stock
from catchbook._phrases import plain_str
from catchbook._problems import CannotEstimate, InputError
from catchbook._remarks import WARNING, from_dicts, sentences
from catchbook._results import StockResults
from catchbook._settings.book import BookSettings
from catchbook._settings.errors import validated
from catchbook._settings.stock import EconomicsSettings, Positive, ProjectionSettings


@dataclass(frozen=True)
class StockCurve(Curve):
    """A curve with what its stock's price applies to: the share of the catch that is landed and sold, and
    the catch at which that price was paid, if the report names one.
    """

    landed_share: float = 1.0
    usual_catch: float | None = None


@dataclass(frozen=True)
class Result:
    """One fit: a `curve` and its `estimates`, or else the `reason` why these data give none."""

    model: str
    curve: Curve | None
    reason: str
    converged: bool
    estimates: pd.DataFrame
    warnings: list[str]


@dataclass(frozen=True)
class Advice:
    """The `catch` in tonnes for a `year`, and the `reason` for it. Where the data give none, it is NaN."""

    catch: float
    year: int
    reason: str
    estimates: pd.DataFrame
    warnings: list[str]
    allocation: pd.DataFrame = field(default_factory=pd.DataFrame)


@dataclass(frozen=True)
class Assessment:
    """A finished assessment folder, with summary.csv and estimates.csv as tables."""

    folder: Path
    summary: pd.DataFrame
    estimates: pd.DataFrame

    def curve(self, stock: str, model: str = "headline") -> Curve:
        results = StockResults(self.folder / "results/stocks" / stock)
        if stock not in set(self.estimates["stock"]):
            raise InputError(f"{self.folder} has no estimates for a stock {stock!r}. See `summary`.")
        fit = results.fits.get(
            results.findings("diagnostics")["headline"]["model"] if model == "headline" else model
        )
        if fit is None or fit.curve is None:
            raise InputError(
                f"{stock} has no curve from {model}. {fit.reason if fit else 'It was not fitted.'}"
            )
        own = None if model == "headline" else fit.as_fitted
        curve, points = own.curve if own and own.curve else fit.curve, results.findings("reference_points")
        money = Money(**points["money"])
        if not curve.has_effort and fit.model in points.get("priced", []):
            curve = with_money(curve, results.data, results.status_of(fit.model), money, None)[0]
        landed_share = results.data.landed_share if results.data else 1.0
        return StockCurve(**vars(curve), landed_share=landed_share, usual_catch=money.usual_catch)


def _frame(estimates: dict[str, Estimate]) -> pd.DataFrame:
    table = pd.DataFrame(
        list(estimates.values()), index=list(estimates), columns=Estimate._fields, dtype=float
    )
    return table.rename_axis("quantity")


def read(*books: str | PathLike[str], lengths: bool = False, **description: Any) -> pd.DataFrame:
    """The table that `catchbook read` prints. Keywords describe the books; remarks come as warnings.

    It has the lengths if `lengths` is true, or if the books have nothing else.
    """
    settings = validated(BookSettings, description, lambda _: "read()")
    book_set = read_books({str(book): Path(book) for book in books}, {"*": [settings]}, needs_catch=False)
    for remark in book_set.all_remarks():
        warnings.warn(plain_str(remark), stacklevel=2)
    return table_of(book_set.stocks, lengths or book_set.has_only_lengths)


def fit(
    table: pd.DataFrame, model: str, *, lengths: pd.DataFrame | None = None, seed: int = 1, **settings: Any
) -> Result:
    """Fit one model to one stock's year, catch, and effort or index. Other keywords are its settings.

    `lengths` has `year`, `length` (cm) and `count`. The ensemble uses them if `linf` is set.
    """
    if problems := unknown_models([model], "fit()"):
        raise InputError(*problems)
    stock = stock_of(table, settings, "fit()", lengths)
    done = fit_of_stock(model, stock.standard.data, stock.settings, seed_of(stock, seed), for_report=False)
    failed = [f"{check.name}: {check.detail}" for check in done.checks if check.passed is False]
    return Result(
        model,
        done.curve and StockCurve(**vars(done.curve), landed_share=stock.standard.data.landed_share),
        plain_str(done.reason),
        done.converged,
        _frame(done.estimates()),
        list(map(plain_str, sentences(stock.all_remarks, WARNING) + done.warnings + failed)),
    )


def _advice(year: int, reason: str, estimates: dict[str, Estimate], said: list[str]) -> Advice:
    catch = estimates.get("advice_catch", Estimate(float("nan"))).value
    return Advice(catch, year, plain_str(reason), _frame(estimates), list(map(plain_str, said)))


def advise(
    table: pd.DataFrame, *, lengths: pd.DataFrame | None = None, seed: int = 1, **settings: Any
) -> Advice:
    """The workflow's advice for one stock's rows. `lengths` are as in `fit`; other keywords are settings."""
    stock = stock_of(table, settings, "advise()", lengths)
    own, data, seed, money = stock.settings, stock.standard.data, seed_of(stock, seed), money_of(stock)[0]
    if money.obstacle and own.aim != "msy":
        raise InputError(f"advise(): {own.needs_money(money.obstacle)}")
    headline, year = headline_fit(data, stock.has, own, seed), advice_year(data, own)
    model, said = headline.model, [*sentences(stock.all_remarks, WARNING), *headline.warnings]
    if headline.curve is None:
        return _advice(year, headline.reason, {}, [*said, headline.reason])
    if own.headline not in (None, model):
        said.append(f"{own.headline} gave no estimate, so the advice rests on {model}.")
    adviser = adviser_of(headline, headline, data, money, own, seed)
    advice = advise_stock({model: adviser}, model)
    found, estimates = advice.findings, headline.estimates() | advice.estimates.get(model, {})
    if "reason" in found:
        return _advice(year, found["reason"], estimates, [*said, found["reason"]])
    failed = failed_checks(all_checks({model: headline}, data, {}, {})[model])
    said += [f"Indicative only. {check.name}: {check.detail}" for check in failed]
    said += [found["limit_in_words"]] if found["limit"] else []
    said += sentences(from_dicts(found["remarks"])) + ([money.refusal] if money.refusal else money.warnings)
    parts = allocation_of(prices_costs_of(stock), money, adviser.market, estimates).rows
    return replace(_advice(year, found["explanation"], estimates, said), allocation=pd.DataFrame(parts))


def project(
    table: pd.DataFrame,
    catch: float | Iterable[float],
    *,
    years: int = YEARS,
    lengths: pd.DataFrame | None = None,
    seed: int = 1,
    **settings: Any,
) -> pd.DataFrame:
    """What a catch does, in each year from the advice year on. `catch` is tonnes: one number, or one a year.

    The stock and the risk are those at the year's end. The other arguments are as in `advise`.
    """
    is_held = isinstance(catch, str | Mapping) or not isinstance(catch, Iterable)
    given = {"years": years, "catch": [catch] if is_held else list(catch)}  # type: ignore[arg-type]
    asked = validated(ProjectionSettings, given, lambda _: "project()")
    if not is_held and len(asked.catch) != asked.years:
        raise InputError(
            f"project(): `catch` has {len(asked.catch)} values, and `years` is {asked.years}. Give one catch"
            f" for all years, or one for each year, or set years={len(asked.catch)}."
        )
    stock = stock_of(table, settings, "project()", lengths)
    own, data, seed, money = stock.settings, stock.standard.data, seed_of(stock, seed), money_of(stock)[0]
    headline = headline_fit(data, stock.has, own, seed)
    try:
        if headline.curve is None:
            raise CannotEstimate(headline.reason)
        projector = adviser_of(headline, headline, data, money, own, seed).projector
    except CannotEstimate as reason:
        raise InputError(f"project(): {plain_str(str(reason))}") from None
    if money.refusal:
        warnings.warn(f"There is no rent. {plain_str(money.refusal)}", stacklevel=2)
    rows = projector.under(fixed_catches(asked.catch * asked.years if is_held else asked.catch), asked.years)
    found = pd.DataFrame(rows).rename(columns={"b_bmsy_lower": "lower", "b_bmsy_upper": "upper"})
    columns = ["year", "catch", "b_bmsy", "lower", "upper", "risk", "rent", "jobs"]
    return found[[name for name in columns if name in found]]


class _MarketArguments(EconomicsSettings):
    usual_catch: Positive | None = None


def _priced(
    curve: Curve | None, market: Market, price_cv: float, cost_cv: float, usual_catch: float | None
) -> tuple[Curve, Market]:
    given = {"price": market.price, "cost": market.cost, "discount": market.discount}
    given |= {"price_cv": price_cv, "cost_cv": cost_cv, "tac_cost_slope": market.cost_slope}
    given |= {"price_flexibility": market.flexibility, "usual_catch": usual_catch}
    own = validated(_MarketArguments, given, lambda _: "The arguments")
    if curve is None or not curve.has_effort:
        raise InputError(
            "The economics need a curve that is linked to effort: one fitted with effort, or given q."
        )
    share, usual = (curve.landed_share, curve.usual_catch) if isinstance(curve, StockCurve) else (1.0, None)
    market = replace(
        market,
        price=market.price * share,
        landed_share=share,
        flexibility=own.price_flexibility,
        usual_catch=own.usual_catch or usual or usual_catch_of(curve),
    )
    return with_price_and_cost_draws(curve, market, own.price_cv or 0, own.cost_cv or 0)


def reference_points(
    curve: Curve,
    price: float,
    cost: float,
    discount: float | None = None,
    *,
    price_cv: float = 0.0,
    cost_cv: float = 0.0,
    cost_slope: float = 0.0,
    price_flexibility: float = 0.0,
    usual_catch: float | None = None,
) -> pd.DataFrame:
    """MSY, MEY, OSY and open access, by the names in estimates.csv. What does not exist has no row."""
    market = Market(price, cost, discount, cost_slope, flexibility=price_flexibility)
    own = _priced(curve, market, price_cv, cost_cv, usual_catch)
    return _frame(equilibria.reference_points(*own))


def taxes(
    curve: Curve,
    price: float,
    cost: float,
    discount: float | None = None,
    *,
    price_cv: float = 0.0,
    cost_cv: float = 0.0,
    cost_slope: float = 0.0,
    price_flexibility: float = 0.0,
    usual_catch: float | None = None,
) -> pd.DataFrame:
    """The taxes on landings and on effort for MSY, MEY and OSY, and what they raise."""
    market = Market(price, cost, discount, cost_slope, flexibility=price_flexibility)
    own = _priced(curve, market, price_cv, cost_cv, usual_catch)
    return _frame(taxes_on(*own))


def load(folder: str | PathLike[str]) -> Assessment:
    results = Path(folder, "results")
    if not (results / "manifest.json").exists():
        raise InputError(f"{folder} has no finished run. Run `catchbook run` there first.")
    read_manifest(results / "manifest.json")
    summary = pd.DataFrame(read_table(results / "summary.csv"))
    columns = ["stock", "model", "quantity", *Estimate._fields, "unit"]
    return Assessment(
        Path(folder), summary, pd.DataFrame(read_table(results / "estimates.csv"), columns=columns)
    )
