"""Refit without the last years: does the estimate drift, and does the model predict the index?

Such a refit is a peel. It cuts every series at the same year, and works out its priors and smoothing anew, so
that it sees no later data.
"""

from dataclasses import dataclass, field

import numpy as np

from catchbook._advice.projection import next_year
from catchbook._diagnostics.acceptance import can_be_peeled
from catchbook._files import Table, derived_seed
from catchbook._models.fit import Check, Fit
from catchbook._models.hindcast import FEWEST_PEELS, PEELS, hindcast_check
from catchbook._models.priors import resilience_of
from catchbook._models.registry import fit_model
from catchbook._phrases import joined, say
from catchbook._series.data import StockData, column
from catchbook._settings.stock import StockSettings


@dataclass
class Retrospective:
    """One model's two checks, each peel's status by year, and its predictions of the index."""

    checks: list[Check] = field(default_factory=list)
    peels: Table = field(default_factory=list)
    hindcast: Table = field(default_factory=list)


@dataclass
class Retrospectives:
    """The same of all models: the checks by model, and the tables with a column `model`."""

    checks: dict[str, list[Check]] = field(default_factory=dict)
    peels: Table = field(default_factory=list)
    hindcast: Table = field(default_factory=list)


def retrospectives(
    fits: dict[str, Fit], data: StockData, settings: StockSettings, seed: int
) -> Retrospectives:
    """Peel each converged dynamic model that was fitted to an index or to lengths."""
    result = Retrospectives()
    for model, fit in fits.items():
        is_peeled = (can_be_peeled(fit) and "fitted" in fit.tables) or (
            fit.converged and "lengths" in fit.tables
        )
        if is_peeled and "status" in fit.tables:
            of_model = retrospective(fit, data, settings, derived_seed(seed, model))
            result.checks[model] = of_model.checks
            result.peels += [{"model": model, **row} for row in of_model.peels]
            result.hindcast += [{"model": model, **row} for row in of_model.hindcast]
    return result


def settings_until(settings: StockSettings, year: int) -> StockSettings:
    """Return the settings without the ranges for B/K and the years for q that lie after the cut."""
    dropped = ["last_low", "last_high"]
    dropped += ["middle_year", "middle_low", "middle_high"] if (settings.middle_year or 0) > year else []
    dropped += ["q_first_year", "q_last_year"] if (settings.q_last_year or 0) > year else []
    return settings.model_copy(update=dict.fromkeys(dropped))


def mohns_rho(full: Table, peels: Table, quantity: str) -> float | None:
    """Return Mohn's rho of a quantity X, or None if no peel gives one.

        rho = the mean over peels of  X_peel(T) / X_full(T) - 1

    T is the peel's last year. Above zero, estimates were revised down as years were added.
    """
    reference = {row["year"]: row[quantity] for row in full}
    ends = [row for row in peels if row["year"] == row["last_year"] and reference[row["year"]]]
    return float(np.mean([row[quantity] / reference[row["year"]] - 1 for row in ends])) if ends else None


def _one_year_ahead(peel: Fit, data: StockData, cut: int) -> Table:
    """Return each index in the year after the cut: as observed, as the peel predicts, and its last value."""
    assert peel.curve is not None
    curve, status = peel.curve, peel.tables["status"]
    # An index of a time within its year lies between that year's stock and the next's.
    after = next_year(curve, curve.b_next, data.catch[cut + 1 - data.years[0]])
    log_b = np.log([*column(status, "b_bmsy"), curve.b_next[0], after[0]])
    years = status[0]["year"] + np.arange(len(log_b))
    rows = []
    for index in data.indices:
        fitted = [row for row in peel.tables.get("fitted", []) if row["series"] == index.name]
        if fitted and cut + 1 in index.years:
            last = fitted[-1]
            then, now = np.interp(np.array([last["year"], cut + 1]) + last["timing"], years, log_b)
            rows.append(
                {
                    "series": index.name,
                    "year": cut + 1,
                    "observed": index.values[index.years == cut + 1][0],
                    "predicted": last["fitted"] * np.exp(now - then),
                    "naive": last["observed"],
                }
            )
    return rows


def is_short_lived(settings: StockSettings) -> bool:
    """Return the setting `short_lived`, or if it is unset whether the resilience is high."""
    return resilience_of(settings) == "high" if settings.short_lived is None else settings.short_lived


def _drift_check(fit: Fit, peels: Table, tried: int, short_lived: bool) -> Check:
    """Pass a fit if enough peels converge, and Mohn's rho of B/B_MSY and of F/F_MSY is in range.

    The range is -0.15 to 0.20, or -0.22 to 0.30 for a short-lived stock.
    """
    if tried < FEWEST_PEELS:
        detail = say(
            "{tried} of {peels} peels drop an index value or a length sample; it needs {fewest}",
            tried=tried,
            peels=PEELS,
            fewest=FEWEST_PEELS,
        )
        return Check("retrospective", None, detail)
    converged = len({row["last_year"] for row in peels})
    rhos = {
        label: rho
        for name, label in (("b_bmsy", "B/B_MSY"), ("f_fmsy", "F/F_MSY"))
        if (rho := mohns_rho(fit.tables["status"], peels, name)) is not None
    }
    if converged < FEWEST_PEELS or not rhos:
        detail = say(
            "only {converged} of {tried} peels converged; it needs {fewest}",
            converged=converged,
            tried=tried,
            fewest=FEWEST_PEELS,
        )
        return Check("retrospective", False, detail)
    low, high = (-0.22, 0.30) if short_lived else (-0.15, 0.20)
    values = (say("{rho:+z.2f} for {quantity}", rho=rho, quantity=label) for label, rho in rhos.items())
    detail = say(
        "Mohn's rho is {values} ({low:+.2f} to {high:+.2f} allowed); {converged} of {tried} peels converged",
        values=joined(values, say(" and ")),
        low=low,
        high=high,
        converged=converged,
        tried=tried,
    )
    return Check("retrospective", all(low <= rho <= high for rho in rhos.values()), detail)


def retrospective(fit: Fit, data: StockData, settings: StockSettings, seed: int) -> Retrospective:
    """Refit one model without its last one to five years, and check its drift and its hindcast."""
    # A peel that drops no index value and no length sample tests nothing, and is not counted.
    sampled = [row["year"] for row in fit.tables.get("lengths", [])]
    last_value = max([*(row["year"] for row in fit.tables.get("fitted", [])), *sampled])
    years = range(data.years[-1] - 1, max(data.years[-1] - PEELS, data.years[0]) - 1, -1)
    # Without an index, one that drops every sample would rest on catch alone.
    first_cut = 0 if "fitted" in fit.tables else sampled[0]
    result, cuts = Retrospective(), [cut for cut in years if first_cut <= cut < last_value]
    for cut in cuts:
        peel = fit_model(
            fit.model, data.until(cut), settings_until(settings, cut), derived_seed(seed, cut), refit=True
        )
        if can_be_peeled(peel) or (peel.converged and sampled and sampled[0] <= cut):
            status = peel.tables["status"]
            result.peels += [
                {"last_year": cut} | {k: row[k] for k in ("year", "b_bmsy", "f_fmsy")} for row in status
            ]
            result.hindcast += _one_year_ahead(peel, data, cut)
    result.checks.append(_drift_check(fit, result.peels, len(cuts), is_short_lived(settings)))
    result.checks.append(hindcast_check(result.hindcast))
    return result
