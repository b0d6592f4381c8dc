"""A stock's advice, as the workflow and `catchbook.advise` both give it."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from catchbook._advice.advised_catch import AdvisedCatch, advise_catch
from catchbook._advice.harvest_rules import trend_rule
from catchbook._advice.instruments import advised_taxes, advised_taxes_by_cost
from catchbook._advice.objectives import effort_and_years, objective_table
from catchbook._advice.options import ADVICE, CURRENT, RENEWED, Projector, option_row
from catchbook._advice.paths import rule_policy
from catchbook._advice.projection import NEEDS_A_SERIES, Outlook, outlook_of
from catchbook._advice.reasons import advice_warnings, brief_explanation, explanation, limit_sentence
from catchbook._advice.targets import Target, targets_of
from catchbook._economics.market import Market
from catchbook._economics.money import Money
from catchbook._economics.points import with_money
from catchbook._files import Table
from catchbook._models.curve import Curve, Estimate
from catchbook._models.fit import Fit
from catchbook._models.registry import data_used_by, rests_on_catch_alone
from catchbook._phrases import say
from catchbook._problems import CannotEstimate, InputError
from catchbook._remarks import as_dicts
from catchbook._series.data import StockData
from catchbook._settings.stock import StockSettings


@dataclass
class Adviser:
    """One model's advice. Where the stock's money cannot be applied to its curve, `obstacle` says why.

    `from_catch_alone` says that the curve was fitted to nothing else. It changes the words, and no figure.
    """

    curve: Curve
    data: StockData
    settings: StockSettings
    seed: int
    market: Market | None = None
    obstacle: str = ""
    from_catch_alone: bool = False
    jobs_per_effort: float | None = None

    @cached_property
    def targets(self) -> dict[str, Target]:
        return targets_of(self.curve, self.market)

    @cached_property
    def outlook(self) -> Outlook:
        return outlook_of(self.curve, self.data, self.settings, self.seed)

    def _advised_catch_for(self, objective: str) -> AdvisedCatch:
        return advise_catch(self.curve, self.data, self.settings, self.outlook, self.targets[objective])

    @cached_property
    def advised_catch(self) -> AdvisedCatch:
        """The advice for the stock's objective."""
        # MSY is tried first, so that a model that can give no advice at all says so first.
        for_msy, objective = self._advised_catch_for("msy"), self.settings.aim
        if objective == "msy":
            return for_msy
        if self.market is None:
            raise InputError(self.settings.needs_money(self.obstacle))
        if objective not in self.targets:
            raise CannotEstimate(
                say(
                    "No effort pays at this price and cost, so there is no {objective} to steer to. Check"
                    " their units, or set `objective: msy`.",
                    objective=objective.upper(),
                )
            )
        return self._advised_catch_for(objective)

    def estimates(self) -> dict[str, Estimate]:
        """Return the advised catch with its landings, effort, years to the target and taxes."""
        catch, share = self.advised_catch.catch, self.data.landed_share
        estimates = {"advice_catch": catch}
        if self.data.discards is not None:
            estimates["advice_landings"] = Estimate(*(share * (tonnes or 0) for tonnes in catch))
        estimates |= effort_and_years(self.curve, self.advised_catch)
        return estimates | (advised_taxes(self.curve, self.market, self.advised_catch) if self.market else {})

    @cached_property
    def projector(self) -> Projector:
        return Projector(self.curve, self.outlook, self.seed, self.market, self.jobs_per_effort)

    @cached_property
    def held_catches(self) -> dict[str, Table]:
        """The projections of the advised catch and of the last year's, each held."""
        catches = {ADVICE: self.advised_catch.catch.value, CURRENT: float(self.data.catch[-1])}
        return {name: self.projector.project_catch(catch) for name, catch in catches.items()}

    def outcomes(self) -> dict[str, Estimate]:
        """Return the rent and the jobs of each held catch in the advice year, and its risk ten years on."""
        estimates: dict[str, Estimate] = {}
        for name, suffix in ((ADVICE, "advice"), (CURRENT, "current_catch")):
            first, *_, last = self.held_catches[name]
            figures = {"risk": last["risk"]} | {key: first[key] for key in ("rent", "jobs") if key in first}
            estimates |= {f"{key}_{suffix}": Estimate(float(value)) for key, value in figures.items()}
        return estimates

    def findings(self) -> dict[str, Any]:
        """Return what advice/stage.json keeps for the report: the rule, its limit, and the words."""
        advised_catch = self.advised_catch
        return {
            "year": self.outlook.year,
            "interim_catch": self.outlook.interim_catch,
            "b": self.outlook.b[0],
            "f": advised_catch.catch.value / (self.curve.msy[0] * self.outlook.b[0]),
            "rule": advised_catch.rule.name,
            "objective": advised_catch.target.objective,
            "limit": advised_catch.decision.limit,
            "limit_in_words": limit_sentence(advised_catch),
            "explanation": explanation(advised_catch, self.data, self.from_catch_alone),
            "in_brief": brief_explanation(advised_catch, self.data, self.from_catch_alone),
            "remarks": as_dicts(advice_warnings(advised_catch, self.curve, self.data)),
        }

    def tables(self) -> dict[str, Table]:
        """Return the tables of advice/, by the name of their file."""
        others = [
            self._advised_catch_for(name)
            for name in self.targets
            if name != self.advised_catch.target.objective
        ]
        catches = {f"the advice for {other.target.objective.upper()}": other.catch.value for other in others}
        paths = self.held_catches | {
            RENEWED: self.projector.project(rule_policy(self.curve, self.advised_catch))
        }
        paths |= {
            name: self.projector.project_catch(catch) for name, catch in (catches | {"no catch": 0.0}).items()
        }
        objectives = []
        if self.market and others:
            advised_catches = [self.advised_catch, *others]
            objectives = objective_table(self.curve, self.market, advised_catches, self.jobs_per_effort)
        return {
            "options": [option_row(name, rows) for name, rows in paths.items()],
            "projections": [{"option": name} | row for name, rows in paths.items() for row in rows],
            "objectives": objectives,
            "taxes_by_cost": advised_taxes_by_cost(self.curve, self.market, self.advised_catch)
            if self.market
            else [],
        }


def adviser_of(
    fit: Fit, headline: Fit | None, data: StockData, money: Money, settings: StockSettings, seed: int
) -> Adviser:
    """Return the adviser for a fit that has a curve, with the stock's money if that applies to it."""
    assert fit.curve is not None
    adviser = Adviser(
        fit.curve, data_used_by(fit, data), settings, seed, from_catch_alone=rests_on_catch_alone(fit)
    )
    try:
        curve, market = with_money(
            fit.curve, data, fit.tables.get("status", []), money, headline.curve if headline else None
        )
    except CannotEstimate as reason:
        return replace(adviser, obstacle=str(reason))
    return replace(adviser, curve=curve, market=market, jobs_per_effort=money.jobs_per_effort)


@dataclass
class StockAdvice:
    """All models' advice.

    `estimates` and `advised_catches` are by model. `findings` are the headline's, or have a `reason` for
    none.
    """

    estimates: dict[str, dict[str, Estimate]] = field(default_factory=dict)
    advised_catches: dict[str, AdvisedCatch] = field(default_factory=dict)
    findings: dict[str, Any] = field(default_factory=dict)


def advise_stock(advisers: dict[str, Adviser], headline: str | None) -> StockAdvice:
    """Gather each model's advice, and add the headline's findings and the trend rule's catch.

    Input that the headline cannot use raises `InputError`. Any other model then only gives no advice.
    """
    advice = StockAdvice()
    for model, adviser in advisers.items():
        try:
            advice.advised_catches[model] = adviser.advised_catch
        except (CannotEstimate, InputError) as problem:
            if model == headline:
                if isinstance(problem, InputError):
                    raise
                advice.findings["reason"] = str(problem)
        else:
            advice.estimates[model] = adviser.estimates()
            if model == headline:
                advice.estimates[model] |= adviser.outcomes()
                advice.findings |= adviser.findings()
    if headline in advisers:
        try:
            trend = Estimate(trend_rule(advisers[headline].data))
            advice.estimates.setdefault(headline, {})["trend_rule_catch"] = trend
        except CannotEstimate as reason:
            advice.findings["trend_reason"] = str(reason)
    elif headline:
        advice.findings["reason"] = NEEDS_A_SERIES
    return advice
