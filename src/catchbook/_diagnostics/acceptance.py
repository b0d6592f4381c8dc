"""Accept or reject each model, and name the one that the advice rests on."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace

from catchbook._diagnostics.checks import (
    information_checks,
    precision_checks,
    residual_check,
    residual_table,
    status_checks,
)
from catchbook._models.fit import Check, Fit
from catchbook._models.registry import (
    DEFAULT_HEADLINE,
    ESTIMATORS,
    has_recent_lengths,
    rests_on_catch_alone,
    title_of,
)
from catchbook._phrases import joined, say
from catchbook._series.data import StockData

# For the ensemble these checks only inform, as on real stocks they did not foretell a wrong status
# (benchmarks/real_stocks.py). For the other models every check decides.
_INFORMING_CHECKS = {"residuals", "retrospective", "hindcast", "precision", "shape", "contrast"}
_NEED_AN_INDEX = ("residuals", "retrospective", "hindcast", "contrast")


@dataclass
class Headline:
    """The model that the advice rests on, and why it was chosen.

    `ranking` is the headline, then the other models that converged. They supply the figures that it lacks.
    """

    model: str | None
    accepted: bool
    reason: str
    ranking: list[str] = field(default_factory=list)


def can_be_peeled(fit: Fit) -> bool:
    """Return whether a fit is a converged dynamic model with more evidence than catch.

    A regression does its own hindcast, and has no other use for peels.
    """
    is_dynamic = ESTIMATORS[fit.model].needs in ("catch", "index")
    return fit.converged and is_dynamic and not rests_on_catch_alone(fit)


def checks_of(fit: Fit, data: StockData | None, verdicts: dict[str, dict[str, str]]) -> list[Check]:
    """Return every check of a fit that needs no refit. `verdicts` are those of the time-series tests."""
    if fit.curve is None:
        return []
    estimator = ESTIMATORS[fit.model]
    if data is None or estimator.needs == "published":
        return [Check("evidence", False, say("there is no fit to data that could be checked"))]
    checks = list(fit.checks)
    if rests_on_catch_alone(fit):
        checks.append(Check("evidence", False, say("catch alone cannot show how the stock has changed")))
        if fit.model == DEFAULT_HEADLINE:
            checks += [Check(name, None, say("it needs an index")) for name in _NEED_AN_INDEX]
    if "fitted" in fit.tables:
        checks.append(residual_check(residual_table(fit.tables["fitted"])))
    checks += ([] if rests_on_catch_alone(fit) else status_checks(fit)) + precision_checks(fit)
    checks += information_checks(data, not rests_on_catch_alone(fit), has_recent_lengths(fit))
    if estimator.assumes_equilibrium:
        verdict = verdicts["fox" if estimator.shape == 1 else "schaefer"]
        checks.append(Check("cointegration", verdict["verdict"] == "valid", verdict["clause"]))
    return checks


def all_checks(
    fits: dict[str, Fit],
    data: StockData | None,
    verdicts: dict[str, dict[str, str]],
    from_refits: dict[str, list[Check]] | None,
) -> dict[str, list[Check]]:
    """Return each model's checks, with those of its refits. `from_refits` is None if those are off."""
    checks = {}
    for model, fit in fits.items():
        model_checks = checks_of(fit, data, verdicts)
        if from_refits is not None:
            refitted = {check.name: check for check in from_refits.get(model, [])}
            model_checks = [
                *(check for check in model_checks if check.name not in refitted),
                *refitted.values(),
            ]
        elif model_checks and ESTIMATORS[model].needs != "published":
            untested = ("retrospective", "hindcast") if can_be_peeled(fit) else ()
            model_checks += [
                Check(name, None, say("not run, as the refits were switched off")) for name in untested
            ]
            model_checks.append(
                Check("refits", False, say("the peels and the robustness runs were switched off"))
            )
        if model == DEFAULT_HEADLINE:
            model_checks = [
                replace(check, decides=check.name not in _INFORMING_CHECKS) for check in model_checks
            ]
        checks[model] = model_checks
    return checks


def failed_checks(checks: Iterable[Check]) -> list[Check]:
    """Return the checks that failed and that decide."""
    return [check for check in checks if check.passed is False and check.decides]


def is_accepted(checks: list[Check]) -> bool:
    """Return whether a model was checked, and failed no check that decides."""
    return bool(checks) and not failed_checks(checks)


def headline_model(fits: dict[str, Fit], wanted: str | None) -> str | None:
    """Return the wanted model if it has an estimate, else the ensemble, else the first that converged.

    The checks have no say. A model that stood in for one that failed them would be surer, but no more right.
    """
    chosen = (model for model in (wanted, DEFAULT_HEADLINE) if model in fits and fits[model].curve)
    return next(chosen, None) or next((m for m in ESTIMATORS if m in fits and fits[m].converged), None)


def choose_headline(fits: dict[str, Fit], checks: dict[str, list[Check]], wanted: str | None) -> Headline:
    """Return the headline, with whether it is accepted and the reason for its choice."""
    model = headline_model(fits, wanted)
    instead = ""
    if wanted and wanted != model:
        instead = say("The settings choose {model}, which gave no estimate.", model=title_of(wanted))
    if model is None:
        return Headline(None, False, joined([instead, say("No model gave an estimate that can be used.")]))
    if model == wanted:
        reason = say("It was chosen in the settings.")
    elif model == DEFAULT_HEADLINE:
        reason = say("It is the default for a stock with a series.")
    elif DEFAULT_HEADLINE in fits:
        reason = say(
            "The ensemble gave no estimate, and this is the first of the other models that converged."
        )
    else:
        reason = say("The ensemble was not fitted, and this is the first of the other models that converged.")
    others = [other for other in ESTIMATORS if other != model and other in fits and fits[other].converged]
    return Headline(model, is_accepted(checks[model]), joined([instead, reason]), [model, *others])
