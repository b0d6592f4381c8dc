"""The stages that lead to one stock's fit and advice, run in memory with the workflow's seeds."""

from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, NamedTuple, Self

from catchbook._advice.advice import Adviser, advise_stock
from catchbook._advice.projection import advice_year
from catchbook._advice.ruling import Ruling
from catchbook._books.combine.ids import stock_ids
from catchbook._books.combine.stocks import Stock
from catchbook._diagnostics.acceptance import all_checks, headline_model, objections, rests_on_catch_alone
from catchbook._economics.footing.activity import Activity
from catchbook._economics.footing.foot import Books, foot
from catchbook._economics.money import Money
from catchbook._economics.points import with_money
from catchbook._files import Table, derived_seed
from catchbook._models.curve import Curve, Estimate
from catchbook._models.fit import Fit
from catchbook._models.real_error import with_real_error
from catchbook._models.registry import DEFAULT_HEADLINE, ESTIMATORS, fit_model
from catchbook._problems import CannotEstimate, InputError
from catchbook._remarks import WARNING, Remark, loaded, sentences
from catchbook._series.ingest import Ingested
from catchbook._series.standardize import Standardized
from catchbook._settings.errors import validated
from catchbook._settings.folder import Layer, RunSettings, Settings
from catchbook._settings.stock import StockSettings
from catchbook._workflow.money_check import money_in
from catchbook._workflow.stock_input import (
    StockInput,
    mismatches,
    own_doubt,
    series_in,
    stock_input,
    unknown_models,
)

if TYPE_CHECKING:
    from pandas import DataFrame


class Advised(NamedTuple):
    year: int
    reason: str
    estimates: dict[str, Estimate]
    warnings: list[str]


def _shared_money(stock: StockInput, others: dict[str, Stock], given: dict[str, Any]) -> Books:
    """With the stock's share of its fleet's cost. Only `price` is not the other stocks' too."""
    if others:
        from catchbook._workflow.cost_shares import share_cost

        own = ("price", "cost_share")
        shared = Settings(RunSettings(), Layer("", {name: given[name] for name in given if name not in own}))
        stock.has.add("catch")
        share_cost([stock, *(stock_input(key, books, shared) for key, books in others.items())], False)
    return replace(money_in(stock.books, stock.settings), of_fleet=stock.fleet_remarks)


@dataclass
class OneStock:
    """`caller` is the function that errors name.

    `is_quick` fits the Bayesian models without their sampler, as a robustness run does.
    """

    settings: StockSettings
    ingested: Ingested
    standard: Standardized
    money: Books
    seed: int
    caller: str = ""
    remarks: list[Remark] = field(default_factory=list)
    is_quick: bool = False

    @classmethod
    def of(cls, table: "DataFrame", given: dict[str, Any], run_seed: int, caller: str) -> Self:
        # `diff` has no tables of this kind, and need not wait for pandas.
        from catchbook._workflow.tables import fished_with, stock_in

        settings = validated(StockSettings, given, lambda _: caller)
        name, books = stock_in(table, caller)
        titles = table["name"].dropna() if "name" in table else []
        settings = settings.named(next((str(title) for title in titles if str(title).strip()), name))
        stock = StockInput(name, books, settings)
        stock.take_records()
        settings, ingested = stock.settings, stock.ingested
        problems = mismatches(ingested, settings, books) or [*stock.check_doubts(), *own_doubt(settings)]
        problems = [*unknown_models(settings.named_models, caller), *(f"{caller}: {own}" for own in problems)]
        if problems:
            raise InputError(*problems)
        seed = derived_seed(run_seed, stock_ids([name])[name])
        has_money = settings.given_costs() or books.money()
        money = _shared_money(stock, fished_with(table, name) if has_money else {}, given)
        return cls(stock.settings, ingested, stock.standard, money, seed, caller, stock.all_remarks)

    @property
    def warnings(self) -> list[str]:
        """On the table and the series."""
        return sentences(self.remarks, WARNING)

    def fit(self, model: str) -> Fit:
        seed = derived_seed(self.seed, model)
        refit = self.is_quick and ESTIMATORS[model].stage == "bsm"
        return fit_model(model, self.standard.data, self.settings, seed, refit, for_report=False)

    def headline(self) -> Fit:
        """Fits no more models than it takes to find it."""
        wanted, has = self.settings.headline, series_in(self.ingested, self.settings)
        has |= {"published"} if self.settings.published else set()
        fits: dict[str, Fit] = {}
        for model in dict.fromkeys([wanted or DEFAULT_HEADLINE, DEFAULT_HEADLINE, *ESTIMATORS]):
            if model in (self.settings.models or ESTIMATORS) and ESTIMATORS[model].needs in has:
                fits[model] = self.fit(model)
                if found := headline_model(fits, wanted):
                    return with_real_error(fits[found])
        reason = next((fit.reason for fit in fits.values() if fit.reason), "")
        return Fit("", reason=f"No model gave an estimate to rest it on. {reason}".strip())

    def _money(self) -> Money:
        settings, standard = self.settings, self.standard
        activity = Activity(standard.data, self.ingested.fishing, standard.reference_gear, settings.creep)
        money = foot(settings, self.money, activity)[0]
        if money.obstacle and settings.aim != "msy":
            raise InputError(f"{self.caller}: {settings.needs_money(money.obstacle)}")
        return money

    def _adviser(self, curve: Curve, status: Table, money: Money) -> Adviser:
        data = self.standard.data
        try:
            curve, market = with_money(curve, data, status, money)
        except CannotEstimate as reason:
            return Adviser(curve, data, self.settings, self.seed, obstacle=str(reason))
        return Adviser(curve, data, self.settings, self.seed, market)

    def ruling(self, fit: Fit) -> Ruling:
        """The advised catch alone, which takes less time than all that goes with it."""
        assert fit.curve is not None
        return self._adviser(fit.curve, fit.tables.get("status", []), self._money()).ruling

    def advice(self) -> Advised:
        settings, data = self.settings, self.standard.data
        money, fit, year = self._money(), self.headline(), advice_year(data, settings)
        warnings = [*self.warnings, *fit.warnings]
        if fit.curve is None:
            return Advised(year, fit.reason, {}, [*warnings, fit.reason])
        if settings.headline not in (None, fit.model):
            warnings.append(f"{settings.headline} gave no estimate, so the advice rests on {fit.model}.")
        adviser = self._adviser(fit.curve, fit.tables.get("status", []), money)
        adviser.from_catch_alone = rests_on_catch_alone(fit)
        advice = advise_stock({fit.model: adviser}, fit.model)
        found, estimates = advice.findings, fit.estimates() | advice.estimates.get(fit.model, {})
        if "reason" in found:
            return Advised(year, found["reason"], estimates, [*warnings, found["reason"]])
        failed = objections(all_checks({fit.model: fit}, data, {}, {})[fit.model])
        warnings += [f"Indicative only. {check.name}: {check.detail}" for check in failed]
        warnings += [found["limit_in_words"]] if found["limit"] else []
        warnings += sentences(loaded(found["remarks"])) + (
            [money.refusal] if money.refusal else money.warnings
        )
        return Advised(year, found["explanation"], estimates, warnings)
