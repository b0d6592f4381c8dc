"""Refit under other assumptions, and see whether the stock's status survives them."""

from dataclasses import replace
from typing import Any

import numpy as np

from catchbook._advice.advised_catch import apply_rule
from catchbook._files import Row, Table, derived_seed, with_limit_columns
from catchbook._models.fit import Fit
from catchbook._models.priors import resilience_of
from catchbook._models.real_error import with_real_error
from catchbook._models.registry import DEFAULT_HEADLINE, data_used_by, fit_model, rests_on_catch_alone
from catchbook._phrases import joined, say
from catchbook._problems import CannotEstimate, InputError
from catchbook._series.data import SURVEY_YEARS_BEYOND, StockData, creep_factor
from catchbook._settings.stock import Scenario, StockSettings

BASE = "base fit"
_RESILIENCES = {
    "very low": say("very low resilience"),
    "low": say("low resilience"),
    "medium": say("medium resilience"),
    "high": say("high resilience"),
}


def _ranged(name: str, low: float, high: float) -> dict[str, float]:
    if name in ("first", "last"):
        high = min(high, 1.0)
        low = min(low, 0.8 * high)
    return {f"{name}_low": low, f"{name}_high": high}


def _scenario(name: str, **changes: Any) -> Scenario:
    """Validation would leave the name as plain text, which cannot be translated."""
    return Scenario(name=name, **changes).model_copy(update={"name": name})


def default_scenarios(fit: Fit, data: StockData, settings: StockSettings) -> list[Scenario]:
    in_force = {row["parameter"]: (row["low"], row["high"]) for row in fit.tables["priors"]}
    scenarios = []
    for name, label in (("r", "r"), ("first", say("first B/K")), ("last", say("last B/K"))):
        if name in in_force:
            low, high = in_force[name]
            changes = {
                say("{prior} wider", prior=label): (low / 1.5, high * 1.5),
                say("{prior} lower", prior=label): (low / 1.5, high / 1.5),
                say("{prior} higher", prior=label): (low * 1.5, high * 1.5),
            }
        elif (name, fit.model) == ("last", DEFAULT_HEADLINE):
            # Its interval already spans these beliefs, so they would only say the status back.
            continue
        else:
            # With no range in force, the question is what a belief on either side would do.
            changes = {
                say("{prior} low (0.1 to 0.4)", prior=label): (0.1, 0.4),
                say("{prior} high (0.4 to 0.8)", prior=label): (0.4, 0.8),
            }
        scenarios += [_scenario(title, priors=_ranged(name, *ends)) for title, ends in changes.items()]
    if not settings.has_r:
        taken = list(_RESILIENCES).index(resilience_of(settings))
        scenarios += [
            _scenario(title, priors={"resilience": name})
            for place, (name, title) in enumerate(_RESILIENCES.items())
            if abs(place - taken) == 1
        ]
    scenarios += [
        _scenario(say("catch 20% higher"), catch_factor=1.2),
        _scenario(say("early catch 50% higher"), early_catch_factor=1.5),
    ]
    if "lengths" in fit.tables and settings.linf:
        scenarios += [
            _scenario(say("L∞ 10% lower"), priors={"linf": 0.9 * settings.linf}),
            _scenario(say("L∞ 10% higher"), priors={"linf": 1.1 * settings.linf}),
        ]
    if not rests_on_catch_alone(fit):
        indices = data.usable_indices(SURVEY_YEARS_BEYOND)
        if any(index.name not in settings.surveys for index in indices):
            scenarios += [
                _scenario(say("creep {percent}% a year", percent=x), creep=x)
                for x in (0, 2, 4)
                if x != settings.creep
            ]
        scenarios += [
            _scenario(say("without {index}", index=i.name), without_index=i.name)
            for i in indices
            if len(indices) > 1
        ]
        scenarios += [_scenario(say("Fox shape"), priors={"shape": 1})] if settings.shape != 1 else []
    return scenarios


def changed_data(data: StockData, scenario: Scenario, settings: StockSettings) -> StockData:
    """Under-reporting falls evenly from its early factor to the last year's. The index is as it was."""
    factor = np.linspace(
        scenario.early_catch_factor or scenario.catch_factor, scenario.catch_factor, len(data.years)
    )
    indices = [index for index in data.indices if index.name != scenario.without_index]
    if scenario.creep is not None:
        for i, index in enumerate(indices):
            if index.name not in settings.surveys:
                change = creep_factor(index.years, scenario.creep) / creep_factor(index.years, settings.creep)
                indices[i] = replace(index, values=index.values * change)
    return replace(data, catch=data.catch * factor, indices=tuple(indices))


def _with_true_catches(settings: StockSettings, scenario: Scenario) -> StockSettings:
    """The quota and the interim catches are under-reported as the last catch is."""
    factor, quota = scenario.catch_factor, settings.last_advice
    interim = {year: factor * catch for year, catch in settings.interim_catch.items()}
    return settings.model_copy(update={"interim_catch": interim, "last_advice": quota and factor * quota})


def _outcome(name: str, fit: Fit, data: StockData, settings: StockSettings, seed: int) -> Row:
    if fit.curve is None or not fit.converged:
        return {"scenario": name, "note": fit.reason or "It did not converge."}
    row: dict[str, Any] = {"scenario": name}
    estimates = fit.estimates()
    for quantity in ("msy", "b_bmsy", "f_fmsy"):
        row |= dict(zip(with_limit_columns(quantity), estimates[quantity], strict=True))
    try:
        return row | {
            "advice_catch": apply_rule(fit.curve, data_used_by(fit, data), settings, seed).catch.value
        }
    except (CannotEstimate, InputError) as reason:
        return row | {"note": str(reason)}


def run_scenarios(fit: Fit, data: StockData, settings: StockSettings, seed: int) -> Table:
    rows = [_outcome(BASE, fit, data, settings, seed)]
    for scenario in (*default_scenarios(fit, data, settings), *settings.scenarios):
        changed = changed_data(data, scenario, settings)
        priors = settings.priors_with(scenario.priors)
        refit = fit_model(fit.model, changed, priors, derived_seed(seed, scenario.name), refit=True)
        refit = with_real_error(refit)
        rows.append(_outcome(scenario.name, refit, changed, _with_true_catches(settings, scenario), seed))
    return rows


def status_is_robust(rows: Table) -> tuple[bool | None, str]:
    """Whether every run puts the stock on the same side of B_MSY and of F_MSY, and that in a sentence."""
    base, *others = rows
    done = [row for row in others if row.get("b_bmsy") is not None]
    if base.get("b_bmsy") is None or not done:
        return None, say("No robustness run converged, so it is not known whether the status survives them.")
    sides = [(row["b_bmsy"] >= 1, row["f_fmsy"] > 1) for row in (base, *done)]
    differing = [row["scenario"] for row, side in zip(done, sides[1:], strict=True) if side != sides[0]]
    if differing:
        sentence = say(
            "The status changes in {count} of {total} robustness runs: {runs}.",
            count=len(differing),
            total=len(done),
            runs=joined(differing, "; "),
        )
    else:
        sentence = say("The status survives all {total} robustness runs.", total=len(done))
    failed = len(others) - len(done)
    return not differing, joined(
        [sentence, say("Another {count} gave no estimate.", count=failed) if failed else ""]
    )
