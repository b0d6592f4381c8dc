"""The public functions and types, for a notebook or a script. docs/python.md has examples.

They call the same code as the workflow's scripts. Tables are pandas DataFrames.
"""

import warnings
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple, Self

import pandas as pd

from catchbook._advice.advice import Adviser, advise_stock, adviser_of
from catchbook._advice.allocation import allocation_of
from catchbook._advice.options import PROJECTION_YEARS
from catchbook._advice.paths import fixed_catches
from catchbook._advice.projection import advice_year
from catchbook._audit.manifest import read_manifest
from catchbook._books.book_set import read_books
from catchbook._diagnostics.acceptance import all_checks, failed_checks
from catchbook._diagnostics.headline import headline_fit
from catchbook._economics import equilibria
from catchbook._economics.market import Market, with_price_and_cost_draws
from catchbook._economics.money import Money
from catchbook._economics.points import with_money
from catchbook._economics.taxes import taxes as lasting_taxes
from catchbook._files import read_table
from catchbook._inputs.money_check import money_of, prices_costs_of
from catchbook._inputs.stock_input import StockInput, unknown_models
from catchbook._inputs.table_input import seed_of, stock_of
from catchbook._inputs.tables import table_of
from catchbook._models.curve import Curve, Estimate
from catchbook._models.fit import Fit
from catchbook._models.stock_fits import fit_of_stock
from catchbook._phrases import plain_str
from catchbook._problems import CannotEstimate, InputError
from catchbook._remarks import WARNING, from_dicts, sentences
from catchbook._results import StockResults
from catchbook._series.data import StockData
from catchbook._settings.book import BookSettings
from catchbook._settings.errors import validated
from catchbook._settings.fields import Positive
from catchbook._settings.stock import EconomicsSettings, ProjectionSettings, StockSettings


@dataclass(frozen=True)
class StockCurve(Curve):
    """A curve with what its stock's price applies to.

    `landed_share` is the fraction of the catch that is landed and sold. `usual_catch` is the catch at which
    the price was paid, if the report names one.
    """

    landed_share: float = 1.0
    usual_catch: float | None = None


@dataclass(frozen=True)
class Result:
    """One model's fit to one stock, as `fit` returns it.

    Attributes:
        model: The model's name.
        curve: The production curve with its draws, or None if these data give none.
        reason: Why there is no curve, if there is none.
        converged: Whether the fit converged.
        estimates: `value`, and the `lower` and `upper` ends of its 95% interval, by quantity.
        warnings: Sentences on weak data, and on the model's checks that failed.
    """

    model: str
    curve: Curve | None
    reason: str
    converged: bool
    estimates: pd.DataFrame
    warnings: list[str]


@dataclass(frozen=True)
class Advice:
    """One stock's catch advice, as `advise` returns it.

    Attributes:
        catch: The advised catch in tonnes, with any dead discards. NaN if the data give no advice.
        year: The year that it is for.
        reason: How the rule came to that catch, or why there is none.
        estimates: The headline model's figures and the advice's, as `value`, `lower` and `upper` by quantity.
        warnings: Sentences on weak data, failed checks, and any limit that applied.
        allocation: The advice by gear, fleet or country, as in allocation.csv. Empty if there are no parts.
    """

    catch: float
    year: int
    reason: str
    estimates: pd.DataFrame
    warnings: list[str]
    allocation: pd.DataFrame = field(default_factory=pd.DataFrame)


@dataclass(frozen=True)
class Assessment:
    """A finished assessment folder, as `load` returns it.

    Attributes:
        folder: The folder's path.
        summary: summary.csv, with a row for each stock.
        estimates: estimates.csv, with a row for each stock, model and quantity.
    """

    folder: Path
    summary: pd.DataFrame
    estimates: pd.DataFrame

    def curve(self, stock: str, model: str = "headline") -> Curve:
        """Return a stock's production curve, with its draws.

        Wherever the report has economics, the curve serves `reference_points` and `taxes`. If the books have
        no effort, its unit of effort is that of the cost's year, so give those functions the total cost. In a
        mixed fishery, give them the stock's share of the cost, from the report's "Price and cost".

        Args:
            stock: The stock's id, as in `summary`.
            model: A model's name, or "headline" for the one that the report rests on.

        Raises:
            InputError: The folder has no such stock, or that model gave it no curve.
        """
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
        as_fitted = None if model == "headline" else fit.as_fitted
        curve = as_fitted.curve if as_fitted and as_fitted.curve else fit.curve
        points = results.findings("reference_points")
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
    """Read books of catch, effort and prices into the table that `catchbook read` prints.

    The table shows years. It keeps the books' months, trips and doubts in its `attrs`, for `fit`, `advise`
    and `project`. Saving it as CSV, or joining it to another table, loses those. A year that you change by
    over 5% is taken as you give it. Remarks on the books come as Python warnings.

    Args:
        *books: The paths of the files.
        lengths: Return the length samples. Books that have nothing else give those anyway.
        **description: A book's settings, as under `books:` in config/README.md. They hold for all the files.

    Returns:
        A DataFrame of the books' yearly figures, or of their length samples.

    Raises:
        InputError: A book cannot be read, or a setting is wrong. Its `problems` lists the messages.
    """
    settings = validated(BookSettings, description, lambda _: "read()")
    book_set = read_books({str(book): Path(book) for book in books}, {"*": [settings]}, needs_catch=False)
    for remark in book_set.all_remarks():
        warnings.warn(plain_str(remark), stacklevel=2)
    return table_of(book_set.stocks, lengths or book_set.has_only_lengths)


def fit(
    table: pd.DataFrame, model: str, *, lengths: pd.DataFrame | None = None, seed: int = 1, **settings: Any
) -> Result:
    """Fit one model to one stock.

    Only the model's checks of itself are run, and not the workflow's acceptance checks. The intervals are the
    model's, without the error that it has shown on real stocks.

    Args:
        table: One stock's rows, with `year`, `catch` in tonnes and any `effort` or `index`, as from `read`.
        model: The model's name, such as "ensemble", "schaefer" or "bsm". docs/methods.md has them all.
        lengths: Length samples, which the ensemble uses if `linf` is set. The columns are `year`, `length` in
            cm (a class's lower edge, or one fish) and `count`, which may be a share. `sample_size`, `gear`
            and `sex` are optional.
        seed: The seed of the random draws.
        **settings: The stock's settings, as in config/README.md.

    Returns:
        A `Result`. If the data cannot give an estimate, it has a `reason` and no curve.

    Raises:
        InputError: The table, the model's name or a setting is wrong, or a doubt is not settled.
    """
    if problems := unknown_models([model], "fit()"):
        raise InputError(*problems)
    stock = stock_of(table, settings, "fit()", lengths)
    fitted = fit_of_stock(model, stock.standard.data, stock.settings, seed_of(stock, seed), for_report=False)
    failed = [f"{check.name}: {check.detail}" for check in fitted.checks if check.passed is False]
    return Result(
        model,
        fitted.curve and StockCurve(**vars(fitted.curve), landed_share=stock.standard.data.landed_share),
        plain_str(fitted.reason),
        fitted.converged,
        _frame(fitted.estimates()),
        list(map(plain_str, sentences(stock.all_remarks, WARNING) + fitted.warnings + failed)),
    )


class _Case(NamedTuple):
    """A stock with its checked settings, its series, its money and its seed."""

    stock: StockInput
    settings: StockSettings
    data: StockData
    money: Money
    seed: int

    @classmethod
    def of(cls, stock: StockInput, run_seed: int) -> Self:
        return cls(stock, stock.settings, stock.standard.data, money_of(stock)[0], seed_of(stock, run_seed))

    def fit_headline(self) -> Fit:
        return headline_fit(self.data, self.stock.has, self.settings, self.seed)

    def adviser(self, headline: Fit) -> Adviser:
        return adviser_of(headline, headline, self.data, self.money, self.settings, self.seed)


def _advice(year: int, reason: str, estimates: dict[str, Estimate], messages: list[str]) -> Advice:
    catch = estimates.get("advice_catch", Estimate(float("nan"))).value
    return Advice(catch, year, plain_str(reason), _frame(estimates), list(map(plain_str, messages)))


def advise(
    table: pd.DataFrame, *, lengths: pd.DataFrame | None = None, seed: int = 1, **settings: Any
) -> Advice:
    """Advise a catch for one stock, as the workflow does.

    The figure is the run's if the settings, `seed` and the table's `stock` are the run's. No retrospective or
    robustness refits are made. In a mixed fishery the other stocks' prices come from the books that `read`
    read; without those, give `cost_share`. docs/advice.md describes the rule.

    Args:
        table: One stock's rows, as for `fit`.
        lengths: Length samples, as for `fit`.
        seed: The seed of the random draws.
        **settings: The stock's settings, as in config/README.md. Give `last_advice`, the quota in force.

    Returns:
        An `Advice`. If the data give none, its `catch` is NaN and its `reason` says why.

    Raises:
        InputError: The table or a setting is wrong, a doubt is not settled, or the `objective` needs a price
            and a cost that cannot be had.
    """
    case = _Case.of(stock_of(table, settings, "advise()", lengths), seed)
    stock, data, money = case.stock, case.data, case.money
    if money.obstacle and case.settings.aim != "msy":
        raise InputError(f"advise(): {case.settings.needs_money(money.obstacle)}")
    headline, year = case.fit_headline(), advice_year(data, case.settings)
    model, messages = headline.model, [*sentences(stock.all_remarks, WARNING), *headline.warnings]
    if headline.curve is None:
        return _advice(year, headline.reason, {}, [*messages, headline.reason])
    if case.settings.headline not in (None, model):
        messages.append(f"{case.settings.headline} gave no estimate, so the advice rests on {model}.")
    adviser = case.adviser(headline)
    advice = advise_stock({model: adviser}, model)
    findings, estimates = advice.findings, headline.estimates() | advice.estimates.get(model, {})
    if "reason" in findings:
        return _advice(year, findings["reason"], estimates, [*messages, findings["reason"]])
    failed = failed_checks(all_checks({model: headline}, data, {}, {})[model])
    messages += [f"Indicative only. {check.name}: {check.detail}" for check in failed]
    messages += [findings["limit_in_words"]] if findings["limit"] else []
    messages += sentences(from_dicts(findings["remarks"])) + (
        [money.refusal] if money.refusal else money.warnings
    )
    parts = allocation_of(prices_costs_of(stock), money, adviser.market, estimates).rows
    return replace(
        _advice(year, findings["explanation"], estimates, messages), allocation=pd.DataFrame(parts)
    )


def project(
    table: pd.DataFrame,
    catch: float | Iterable[float],
    *,
    years: int = PROJECTION_YEARS,
    lengths: pd.DataFrame | None = None,
    seed: int = 1,
    **settings: Any,
) -> pd.DataFrame:
    """Project the stock under a catch, from the advice year on, with process error.

    With the run's seed and settings, the figures are the report's.

    Args:
        table: One stock's rows, as for `fit`.
        catch: Tonnes a year: one number for all years, or one for each year.
        years: How many years to project.
        lengths: Length samples, as for `fit`.
        seed: The seed of the random draws.
        **settings: The stock's settings, as in config/README.md.

    Returns:
        A DataFrame with a row for each `year`, of medians over the draws. `catch` is less than you asked
        where the stock cannot give it. `b_bmsy` is B/B_MSY at the year's end, `lower` and `upper` are its
        95% interval, and `risk` is the chance that it is under 0.5. `rent` and `jobs` are there if known.

    Raises:
        InputError: An argument is wrong, a doubt is not settled, or no model gives the stock's size.
    """
    is_held = isinstance(catch, str | Mapping) or not isinstance(catch, Iterable)
    arguments = {"years": years, "catch": [catch] if is_held else list(catch)}  # type: ignore[arg-type]
    checked = validated(ProjectionSettings, arguments, lambda _: "project()")
    if not is_held and len(checked.catch) != checked.years:
        raise InputError(
            f"project(): `catch` has {len(checked.catch)} values, and `years` is {checked.years}. Give one"
            f" catch for all years, or one for each year, or set years={len(checked.catch)}."
        )
    case = _Case.of(stock_of(table, settings, "project()", lengths), seed)
    headline = case.fit_headline()
    try:
        if headline.curve is None:
            raise CannotEstimate(headline.reason)
        projector = case.adviser(headline).projector
    except CannotEstimate as reason:
        raise InputError(f"project(): {plain_str(str(reason))}") from None
    if case.money.refusal:
        warnings.warn(f"There is no rent. {plain_str(case.money.refusal)}", stacklevel=2)
    rows = projector.project(
        fixed_catches(checked.catch * checked.years if is_held else checked.catch), checked.years
    )
    projection = pd.DataFrame(rows).rename(columns={"b_bmsy_lower": "lower", "b_bmsy_upper": "upper"})
    columns = ["year", "catch", "b_bmsy", "lower", "upper", "risk", "rent", "jobs"]
    return projection[[name for name in columns if name in projection]]


class _MarketArguments(EconomicsSettings):
    usual_catch: Positive | None = None


def _priced(
    curve: Curve | None, market: Market, price_cv: float, cost_cv: float, usual_catch: float | None
) -> tuple[Curve, Market]:
    """Check the arguments of `reference_points` or `taxes` as settings, and apply them to the curve."""
    arguments = {"price": market.price, "cost": market.cost, "discount": market.discount}
    arguments |= {"price_cv": price_cv, "cost_cv": cost_cv, "tac_cost_slope": market.cost_slope}
    arguments |= {"price_flexibility": market.flexibility, "usual_catch": usual_catch}
    checked = validated(_MarketArguments, arguments, lambda _: "The arguments")
    if curve is None or not curve.has_effort:
        raise InputError(
            "The economics need a curve that is linked to effort: one fitted with effort, or given q."
        )
    stock_curve = curve if isinstance(curve, StockCurve) else StockCurve(**vars(curve))
    money = Money(
        checked.price,
        checked.cost,
        discount=0.0,
        currency="",
        effort_unit="",
        cost_slope=checked.tac_cost_slope,
        landed_share=stock_curve.landed_share,
        flexibility=checked.price_flexibility,
        usual_catch=checked.usual_catch or stock_curve.usual_catch,
    )
    # A run assumes a discount rate. Here, none means no OSY.
    market = replace(money.market(curve), discount=checked.discount)
    return with_price_and_cost_draws(curve, market, checked.price_cv or 0, checked.cost_cv or 0)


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
    """Work out MSY, MEY, OSY and open access on a production curve.

    The rent is revenue less cost. The maximum economic yield (MEY) has the largest rent, open access has
    none, and the optimum sustainable yield (OSY) has the largest present value (Dutta et al. 2025).

    Args:
        curve: A curve that is linked to effort, from `fit`, `Assessment.curve` or `Curve.from_parameters`.
        price: The price of a tonne landed. Dead discards earn nothing.
        cost: The cost of a unit of the curve's effort, in the same money.
        discount: The discount rate, as a fraction a year. OSY needs it, and a curve that has a biomass.
        price_cv: The coefficient of variation of the price. It widens the intervals.
        cost_cv: The same for the cost.
        cost_slope: Effort E costs `cost` E + `cost_slope` E²/2. It is the setting `tac_cost_slope`.
        price_flexibility: The per cent by which the price falls when landings rise by one per cent.
        usual_catch: The catch in tonnes at which a flexible price is `price`. By default it is that of a
            loaded stock's report, else the last catch that the curve was fitted to, else its MSY.

    Returns:
        A DataFrame of `value`, and the `lower` and `upper` ends of its 95% interval, by quantity, such as
        `mey`, `e_mey` and `rent_mey`. docs/results.md lists the names. What does not exist has no row.

    Raises:
        InputError: An argument is out of range, or the curve is not linked to effort.
    """
    market = Market(price, cost, discount, cost_slope, flexibility=price_flexibility)
    return _frame(equilibria.reference_points(*_priced(curve, market, price_cv, cost_cv, usual_catch)))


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
    """Work out the lasting taxes that hold an open-access fleet at MSY, MEY and OSY.

    The landing tax is the target's rent over its landings, and the effort tax is that rent over its effort
    (Dutta et al. 2025, eqs. 24 and 25). Use one of the two: either raises the whole rent. A negative tax
    means that open access already stops short of the target. For the tax in the advice year, see the
    `estimates` of `advise`.

    Args:
        curve: A curve that is linked to effort.
        price: The price of a tonne landed.
        cost: The cost of a unit of the curve's effort, in the same money.
        discount: The discount rate, as a fraction a year. The taxes for OSY need it.
        price_cv, cost_cv, cost_slope, price_flexibility, usual_catch: As for `reference_points`.

    Returns:
        A DataFrame of `value`, `lower` and `upper` by quantity: `landing_tax_msy`, `effort_tax_msy` and
        `tax_raised_msy`, and the same for `mey` and `osy` where they exist.

    Raises:
        InputError: An argument is out of range, or the curve is not linked to effort.
    """
    market = Market(price, cost, discount, cost_slope, flexibility=price_flexibility)
    return _frame(lasting_taxes(*_priced(curve, market, price_cv, cost_cv, usual_catch)))


def load(folder: str | PathLike[str]) -> Assessment:
    """Open the results of a finished run.

    Args:
        folder: The assessment folder, which holds results/.

    Returns:
        An `Assessment`, with the run's tables and each stock's curves.

    Raises:
        InputError: The folder has no finished run, or its manifest cannot be read.
    """
    results = Path(folder, "results")
    if not (results / "manifest.json").exists():
        raise InputError(f"{folder} has no finished run. Run `catchbook run` there first.")
    read_manifest(results / "manifest.json")
    summary = pd.DataFrame(read_table(results / "summary.csv"))
    columns = ["stock", "model", "quantity", *Estimate._fields, "unit"]
    return Assessment(
        Path(folder), summary, pd.DataFrame(read_table(results / "estimates.csv"), columns=columns)
    )
