"""Accept or reject each model, and choose the one that the advice rests on."""

from dataclasses import dataclass, field

from catchbook._diagnostics.checks import information_checks, precision_checks, residual_check, residual_table
from catchbook._models.fit import Check, Fit
from catchbook._models.registry import ESTIMATORS
from catchbook._series.data import StockData


@dataclass
class Headline:
    """`ranking` has the models that gave a curve: the headline first, then as they would stand in for it."""

    model: str | None
    accepted: bool
    reason: str
    ranking: list[str] = field(default_factory=list)


def checks_of(fit: Fit, data: StockData | None, verdicts: dict[str, dict[str, str]]) -> list[Check]:
    """Every check but the refits."""
    if fit.curve is None:
        return []
    estimator = ESTIMATORS[fit.model]
    if data is None or estimator.needs == "published":
        return [Check("evidence", False, "there is no fit to data that could be checked")]
    checks = list(fit.checks)
    if "fitted" in fit.tables:
        checks.append(residual_check(residual_table(fit.tables["fitted"])))
    checks += precision_checks(fit) + information_checks(data, uses_index=estimator.needs != "catch")
    if estimator.assumes_equilibrium:
        verdict = verdicts["fox" if estimator.shape == 1 else "schaefer"]
        checks.append(
            Check("cointegration", verdict["verdict"] == "valid", f"the line is {verdict['verdict']}")
        )
    return checks


def all_checks(
    fits: dict[str, Fit],
    data: StockData | None,
    verdicts: dict[str, dict[str, str]],
    from_refits: dict[str, list[Check]],
) -> dict[str, list[Check]]:
    not_run = [
        Check(name, None, "not run, as the refits were switched off")
        for name in ("retrospective", "hindcast")
    ]
    checks = {}
    for model, fit in fits.items():
        is_peeled = fit.converged and ESTIMATORS[model].needs == "index"
        checks[model] = checks_of(fit, data, verdicts) + from_refits.get(model, not_run if is_peeled else [])
    return checks


def is_accepted(checks: list[Check]) -> bool:
    return bool(checks) and all(check.passed is not False for check in checks)


def choose_headline(fits: dict[str, Fit], checks: dict[str, list[Check]], wanted: str | None) -> Headline:
    stages = [estimator.stage for estimator in ESTIMATORS.values()]

    def place(model: str) -> tuple[int, float, int]:
        aicc = fits[model].statistics.get("aicc") or 0
        return stages.index(ESTIMATORS[model].stage), aicc, list(ESTIMATORS).index(model)

    usable = sorted((model for model, fit in fits.items() if fit.converged), key=place)
    ranking = sorted(usable, key=lambda model: not is_accepted(checks[model]))
    if wanted in fits and fits[wanted].curve is not None:
        others = [model for model in ranking if model != wanted]
        return Headline(
            wanted, is_accepted(checks[wanted]), "It was chosen in the settings.", [wanted, *others]
        )
    instead = f"The settings choose {wanted}, which gave no estimate. " if wanted else ""
    if not ranking:
        return Headline(None, False, f"{instead}No model gave an estimate that converged.")
    if is_accepted(checks[ranking[0]]):
        return Headline(
            ranking[0], True, f"{instead}It is the first model, in order, that passed its checks.", ranking
        )
    return Headline(
        ranking[0],
        False,
        f"{instead}No model passed all its checks; this is the first that converged.",
        ranking,
    )
