"""Peel the ensemble and the Bayesian fits, and refit the headline under other assumptions.

Reads standardize/, ensemble/, bsm/ and cmsy/. Writes robustness/.
"""

from dataclasses import asdict

from catchbook._diagnostics.acceptance import headline_model
from catchbook._diagnostics.retrospective import retrospectives
from catchbook._diagnostics.robustness import run_scenarios, survival
from catchbook._results import StockResults
from catchbook._series.data import StockData
from catchbook._workflow.job import stage_job
from catchbook._workflow.stages import WITH_PRIORS

with stage_job() as job:
    results, data = StockResults(job.folder), StockData.load(job.folder / "standardize")
    fits = results.load_fits(*WITH_PRIORS, with_tables=True)
    peeled = retrospectives(fits, data, job.settings, job.order["seed"])
    job.write(peels=peeled.peels, hindcast=peeled.hindcast)
    job.findings["checks"] = {model: list(map(asdict, checks)) for model, checks in peeled.checks.items()}

    if model := headline_model(fits, job.settings.headline):
        scenarios = run_scenarios(fits[model], data, job.settings, job.order["seed"])
        survives, sentence = survival(scenarios)
        job.write(scenarios=scenarios)
        job.findings |= {"model": model, "survives": survives, "sentence": sentence}
