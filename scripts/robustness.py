"""Peel the Bayesian fits, and refit the one that the advice would rest on under other assumptions.

Reads standardize/, bsm/ and cmsy/. Writes robustness/.
"""

from dataclasses import asdict

from catchbook._diagnostics.acceptance import checks_of, choose_headline
from catchbook._diagnostics.retrospective import retrospectives
from catchbook._diagnostics.robustness import run_scenarios, survival
from catchbook._results import StockResults
from catchbook._series.data import StockData
from catchbook._workflow.job import stage_job

with stage_job() as job:
    results, data = StockResults(job.folder), StockData.load(job.folder / "standardize")
    bayesian, catch_only = (results.load_fits(stage, with_tables=True) for stage in ("bsm", "cmsy"))
    peeled = retrospectives(bayesian, data, job.settings, job.order["seed"])
    job.write(peels=peeled.peels, hindcast=peeled.hindcast)
    job.findings["checks"] = {model: list(map(asdict, checks)) for model, checks in peeled.checks.items()}

    use_cmsy = job.settings.headline == "cmsy" or not any(fit.converged for fit in bayesian.values())
    fits = catch_only if use_cmsy else bayesian
    checks = {model: checks_of(fit, data, {}) + peeled.checks.get(model, []) for model, fit in fits.items()}
    if model := choose_headline(fits, checks, job.settings.headline).model:
        scenarios = run_scenarios(fits[model], data, job.settings, job.order["seed"])
        survives, sentence = survival(scenarios)
        job.write(scenarios=scenarios)
        job.findings |= {"model": model, "survives": survives, "sentence": sentence}
