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
from catchbook._series.data import SURVEY_YEARS_BEYOND, StockData
from catchbook._settings.stock import Scenario, StockSettings

BASE = "base fit"
_RESILIENCES = {
    "very low": say("very low resilience"),
    "low": say("low resilience"),
    "medium": say("medium resilience"),
    "high": say("high resilience"),
}


def _prior_range(name: str, low: float, high: float) -> dict[str, float]:
    """Return the settings that give a prior this range. One for B/K is kept at or under 1."""
    if name in ("first", "last"):
        high = min(high, 1.0)
        low = min(low, 0.8 * high)
    return {f"{name}_low": low, f"{name}_high": high}


def _scenario(name: str, **changes: Any) -> Scenario:
    """Make a scenario whose name can still be translated, which validation would turn into plain text."""
    return Scenario(name=name, **changes).model_copy(update={"name": name})


def default_scenarios(fit: Fit, data: StockData, settings: StockSettings) -> list[Scenario]:
    """Return the usual robustness runs that apply to this fit.

    They vary the priors, the resilience, under-reported catch, L∞, effort creep, the indices used, and the
    curve's shape.
    """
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
            # The ensemble's interval already spans these ranges, and the status would only repeat each.
            continue
        else:
            # With no range in force, the question is what a belief on either side would do.
            changes = {
                say("{prior} low (0.1 to 0.4)", prior=label): (0.1, 0.4),
                say("{prior} high (0.4 to 0.8)", prior=label): (0.4, 0.8),
            }
        scenarios += [_scenario(title, priors=_prior_range(name, *ends)) for title, ends in changes.items()]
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
    """Return the data as a scenario has them: catches scaled, an index left out, or another creep.

    The factor on catch moves evenly from its early value to the last year's, and leaves the indices as they
    are.
    """
    factor = np.linspace(
        scenario.early_catch_factor or scenario.catch_factor, scenario.catch_factor, len(data.years)
    )
    indices = [index for index in data.indices if index.name != scenario.without_index]
    if scenario.creep is not None:
        for i, index in enumerate(indices):
            if index.name not in settings.surveys:
                change = index.creep_factor(scenario.creep) / index.creep_factor(settings.creep)
                indices[i] = replace(index, values=index.values * change)
    return replace(data, catch=data.catch * factor, indices=tuple(indices))


def _with_true_catches(settings: StockSettings, scenario: Scenario) -> StockSettings:
    """Return the settings with the quota and the interim catches scaled as the last catch is."""
    factor, quota = scenario.catch_factor, settings.last_advice
    interim = {year: factor * catch for year, catch in settings.interim_catch.items()}
    return settings.model_copy(update={"interim_catch": interim, "last_advice": quota and factor * quota})


def _outcome(name: str, fit: Fit, data: StockData, settings: StockSettings, seed: int) -> Row:
    """Return a run's row: MSY, the status and the advice, or a note on why it has none."""
    if fit.curve is None or not fit.converged:
        return {"scenario": name, "note": fit.reason or "It did not converge."}
    row: dict[str, Any] = {"scenario": name}
    estimates = fit.estimates()
    for quantity in ("msy", "b_bmsy", "f_fmsy"):
        if quantity in estimates:
            row |= dict(zip(with_limit_columns(quantity), estimates[quantity], strict=True))
    try:
        return row | {
            "advice_catch": apply_rule(fit.curve, data_used_by(fit, data), settings, seed).catch.value
        }
    except (CannotEstimate, InputError) as reason:
        return row | {"note": str(reason)}


def run_scenarios(fit: Fit, data: StockData, settings: StockSettings, seed: int) -> Table:
    """Refit under the usual scenarios and the user's, and return a row for each, after the base fit's."""
    rows = [_outcome(BASE, fit, data, settings, seed)]
    for scenario in (*default_scenarios(fit, data, settings), *settings.scenarios):
        changed = changed_data(data, scenario, settings)
        of_run = settings.with_priors(scenario.priors)
        refit = fit_model(fit.model, changed, of_run, derived_seed(seed, scenario.name), refit=True)
        refit = with_real_error(refit)
        rows.append(_outcome(scenario.name, refit, changed, _with_true_catches(settings, scenario), seed))
    return rows


def status_is_robust(rows: Table) -> tuple[bool | None, str]:
    """Return whether all runs put the stock on the same side of B_MSY and F_MSY, and that in a sentence."""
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
