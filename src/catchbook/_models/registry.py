"""The estimators: one line each, in the order in which they are shown.

Nothing is imported until a model is fitted, as the planner and the command read this table.
"""

from dataclasses import replace
from importlib import import_module
from typing import TYPE_CHECKING, Any, NamedTuple

from catchbook._phrases import say
from catchbook._problems import CannotEstimate

if TYPE_CHECKING:
    from catchbook._models.fit import Fit
    from catchbook._series.data import StockData


class Estimator(NamedTuple):
    """`function` is given those of model, shape, data, settings, rng, refit and for_report that it takes.

    `stage` is the rule that fits it, and `needs` what a stock must have for that job to be scheduled.
    """

    title: str
    stage: str
    needs: str
    function: str
    shape: float | None = None
    assumes_equilibrium: bool = False


_DYNAMICS, _LINE = "dynamics.estimator:fit_dynamics", "equilibrium:fit_equilibrium"
ESTIMATORS = {
    "ensemble": Estimator(
        say("Ensemble of explanations"),
        "ensemble",
        "catch",
        "ensemble.estimator:fit_ensemble",
    ),
    "bsm_index": Estimator(
        say("Bayesian model led by the index"), "bsm", "index", "bayes.bsm_index:fit_bsm_index"
    ),
    "bsm": Estimator(say("Bayesian Schaefer model (BSM)"), "bsm", "index", "bayes.bsm:fit_bsm"),
    "schaefer": Estimator(say("Schaefer dynamics"), "dynamics", "index", _DYNAMICS, 2.0),
    "fox": Estimator(say("Fox dynamics"), "dynamics", "index", _DYNAMICS, 1.0),
    "pella_tomlinson": Estimator(say("Pella-Tomlinson dynamics"), "dynamics", "index", _DYNAMICS),
    "cmsy": Estimator(say("CMSY, from catch alone"), "cmsy", "catch", "cmsy:fit_cmsy"),
    "schaefer_fmols": Estimator(
        say("Schaefer line, fully modified (FMOLS)"),
        "stationarity",
        "effort",
        "equilibrium:fit_fmols",
        2.0,
        True,
    ),
    "fox_fmols": Estimator(
        say("Fox line, fully modified (FMOLS)"), "stationarity", "effort", "equilibrium:fit_fmols", 1.0, True
    ),
    "schaefer_eq": Estimator(say("Schaefer equilibrium line"), "regressions", "effort", _LINE, 2.0, True),
    "fox_eq": Estimator(say("Fox equilibrium line"), "regressions", "effort", _LINE, 1.0, True),
    "schaefer_panel": Estimator(
        say("Schaefer line over regions"), "regressions", "regions", "equilibrium:fit_panel", 2.0, True
    ),
    "difference": Estimator(
        say("Difference regression"), "regressions", "effort", "difference:fit_difference"
    ),
    "published": Estimator(say("Published parameters"), "published", "published", "published:fit_published"),
}
DEFAULT_HEADLINE = "ensemble"
_STALE_AFTER = 5


def models_of(stage: str) -> list[str]:
    return [model for model, estimator in ESTIMATORS.items() if estimator.stage == stage]


def models_for(has: set[str], chosen: list[str] | None) -> list[str]:
    """Those of the chosen models, or of all, that a stock with such data can use."""
    return [
        model for model, own in ESTIMATORS.items() if model in (chosen or ESTIMATORS) and own.needs in has
    ]


def has_recent_lengths(fit: "Fit") -> bool:
    """Whether the model used lengths that are new enough to show the stock as it is."""
    samples = fit.tables.get("lengths")
    return bool(samples and samples[-1]["year"] > fit.tables["status"][-1]["year"] - _STALE_AFTER)


def rests_on_catch_alone(fit: "Fit") -> bool:
    if fit.model == DEFAULT_HEADLINE:
        return "fitted" not in fit.tables and not has_recent_lengths(fit)
    return ESTIMATORS[fit.model].needs == "catch"


def data_used_by(fit: "Fit", data: "StockData") -> "StockData":
    """The data without their lengths, unless the model took in recent ones."""
    return data if has_recent_lengths(fit) else replace(data, lengths=None)


def title_of(model: str) -> str:
    return ESTIMATORS[model].title


def module_of(model: str) -> str:
    return "catchbook._models." + ESTIMATORS[model].function.partition(":")[0]


def fit_model(
    model: str,
    data: "StockData | None",
    settings: Any,
    seed: int,
    refit: bool = False,
    for_report: bool = True,
) -> "Fit":
    """Fit one model. Where the data cannot give it, the result carries the reason."""
    import inspect

    from numpy.random import default_rng

    from catchbook._models.fit import Fit
    from catchbook._models.real_error import real_errors

    estimator = ESTIMATORS[model]
    function = getattr(import_module(module_of(model)), estimator.function.partition(":")[2])
    offered = {"model": model, "shape": estimator.shape, "data": data, "settings": settings}
    offered |= {"rng": default_rng(seed), "refit": refit, "for_report": for_report}
    try:
        fit = function(**{name: offered[name] for name in inspect.signature(function).parameters})
    except CannotEstimate as reason:
        return Fit(model, reason=str(reason))
    # It is kept with the fit, so that a stored folder reads the same under a later release.
    if error := real_errors().get(model):
        fit.statistics["real_error"] = error._asdict()
    return fit
