"""The table of estimators, and `fit_model`, which runs any of them.

To add an estimator, write one module and one entry. `difference.py` is the simplest to copy.

1. In a new module of `_models/`, write a function that returns `Fit(model, curve)`, or raises
   `CannotEstimate` with the reason. It takes, by name, any of these:

    model       its key in ESTIMATORS
    data        the stock's `StockData`: catch, effort, indices and lengths
    settings    the stock's settings
    rng         a seeded numpy Generator, for all its random numbers
    shape       the `shape` of its entry, so that one function can serve Schaefer and Fox
    refit       True in a peel or a robustness run, which needs only the point estimates
    for_report  False where the tables that only a report shows may be left out

2. Add its entry to ESTIMATORS, as in

    "mine": Estimator("My regression", "regressions", "effort", "my_module:fit_mine"),

The report then shows all that follows from what the fit has:

    The fit has                              It gets
    curve.msy                                a row among the models
    curve.e_msy                              MEY, open access and the taxes
    curve.b_msy                              OSY and the TAC path
    curve.b_last, f_last, b_next and b_msy   the status, and the catch advice
    tables["status"], by `status_table`      the charts of status
    tables["fitted"], by `fitted_table`      the check of residuals
    both tables, and it needs an index       peels and a hindcast
    tables["priors"]                         robustness runs

A plain title stays English; one made by `_phrases.say` must be translated. Test the estimator on stocks from
`_simulate`. `benchmarks/real_stocks.py` and `benchmarks/calibration.py` measure how often it is right.

Its job gets only the groups of settings that its stage's rule names in rules/fits.smk, or in rules/data.smk
for `stationarity`. Any other setting is at its default there. The rule `diagnostics` refits it, and must name
the same groups. A test asks for its row in docs/methods.md.

Nothing is imported until a model is fitted, as the planner and the command read this table.
"""

from dataclasses import replace
from importlib import import_module
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

from catchbook._phrases import say
from catchbook._problems import CannotEstimate

if TYPE_CHECKING:
    from catchbook._models.fit import Fit
    from catchbook._series.data import StockData


class Estimator(NamedTuple):
    """One entry of ESTIMATORS.

    `stage` is the folder of results that holds its fit, and so decides which job fits it: use one that is
    there. `needs` is what a stock must have for it to be fitted. `function` is "module:function", under
    `_models`. A line that `assumes_equilibrium` must also pass the test of cointegration.
    """

    title: str
    stage: Literal["ensemble", "bsm", "dynamics", "cmsy", "stationarity", "regressions", "published"]
    needs: Literal["catch", "index", "effort", "regions", "published"]
    function: str
    shape: float | None = None
    assumes_equilibrium: bool = False


_DYNAMICS = "dynamics.estimator:fit_dynamics"
_LINE, _FMOLS, _PANEL = "equilibrium:fit_equilibrium", "equilibrium:fit_fmols", "equilibrium:fit_panel"
# This is the order of the report's tables, and no ranking by accuracy. The first model that converged is the
# headline where the ensemble gives no estimate, and supplies any figure that the headline lacks.
ESTIMATORS = {
    "ensemble": Estimator(
        say("Ensemble of explanations"), "ensemble", "catch", "ensemble.estimator:fit_ensemble"
    ),
    "bsm_index": Estimator(
        say("Bayesian model led by the index"), "bsm", "index", "bayes.bsm_index:fit_bsm_index"
    ),
    "bsm": Estimator(say("Bayesian Schaefer model (BSM)"), "bsm", "index", "bayes.bsm:fit_bsm"),
    "schaefer": Estimator(say("Schaefer dynamics"), "dynamics", "index", _DYNAMICS, shape=2.0),
    "fox": Estimator(say("Fox dynamics"), "dynamics", "index", _DYNAMICS, shape=1.0),
    "pella_tomlinson": Estimator(say("Pella-Tomlinson dynamics"), "dynamics", "index", _DYNAMICS),
    "cmsy": Estimator(say("CMSY, from catch alone"), "cmsy", "catch", "cmsy:fit_cmsy"),
    "schaefer_fmols": Estimator(
        say("Schaefer line, fully modified (FMOLS)"), "stationarity", "effort", _FMOLS, 2.0, True
    ),
    "fox_fmols": Estimator(
        say("Fox line, fully modified (FMOLS)"), "stationarity", "effort", _FMOLS, 1.0, True
    ),
    "schaefer_eq": Estimator(say("Schaefer equilibrium line"), "regressions", "effort", _LINE, 2.0, True),
    "fox_eq": Estimator(say("Fox equilibrium line"), "regressions", "effort", _LINE, 1.0, True),
    "schaefer_panel": Estimator(
        say("Schaefer line over regions"), "regressions", "regions", _PANEL, 2.0, True
    ),
    "difference": Estimator(
        say("Difference regression"), "regressions", "effort", "difference:fit_difference"
    ),
    "published": Estimator(say("Published parameters"), "published", "published", "published:fit_published"),
}
DEFAULT_HEADLINE = "ensemble"
# Lengths of so many years ago no longer show the stock as it is.
LENGTHS_STALE_AFTER = 5


def models_of(stage: str) -> list[str]:
    return [model for model, estimator in ESTIMATORS.items() if estimator.stage == stage]


def models_for(has: set[str], chosen: list[str] | None) -> list[str]:
    """Return those of the chosen models, or of all, whose needs are among what the stock `has`."""
    return [
        model
        for model, estimator in ESTIMATORS.items()
        if model in (chosen or ESTIMATORS) and estimator.needs in has
    ]


def has_recent_lengths(fit: "Fit") -> bool:
    """Return whether the model used lengths that are new enough to show the stock as it is."""
    samples = fit.tables.get("lengths")
    return bool(samples and samples[-1]["year"] > fit.tables["status"][-1]["year"] - LENGTHS_STALE_AFTER)


def rests_on_catch_alone(fit: "Fit") -> bool:
    """Return whether the fit used neither an index nor recent lengths."""
    if fit.model == DEFAULT_HEADLINE:
        return "fitted" not in fit.tables and not has_recent_lengths(fit)
    return ESTIMATORS[fit.model].needs == "catch"


def data_used_by(fit: "Fit", data: "StockData") -> "StockData":
    """Return the data without their lengths, unless the model used recent ones."""
    return data if has_recent_lengths(fit) else replace(data, lengths=None)


def title_of(model: str) -> str:
    return ESTIMATORS[model].title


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
    module, _, function_name = estimator.function.partition(":")
    function = getattr(import_module(f"catchbook._models.{module}"), function_name)
    arguments = {"model": model, "shape": estimator.shape, "data": data, "settings": settings}
    arguments |= {"rng": default_rng(seed), "refit": refit, "for_report": for_report}
    try:
        fit = function(**{name: arguments[name] for name in inspect.signature(function).parameters})
    except CannotEstimate as reason:
        return Fit(model, reason=str(reason))
    # It is kept with the fit, so that a stored folder reads the same under a later release.
    if error := real_errors().get(model):
        fit.statistics["real_error"] = error._asdict()
    return fit
