"""Peel the ensemble and the Bayesian fits, and refit the headline under other assumptions.

Reads standardize/, ensemble/, bsm/ and cmsy/. Writes robustness/.
"""

from dataclasses import asdict

from catchbook._diagnostics.acceptance import headline_model
from catchbook._diagnostics.retrospective import retrospectives
from catchbook._diagnostics.robustness import run_scenarios, survival
from catchbook._workflow.job import stage_job

with stage_job() as job:
    results, data = job.results, job.series
    fits = results.load_fits("ensemble", "bsm", "cmsy", with_tables=True)
    peeled = retrospectives(fits, data, job.settings, job.stock.seed)
    job.write_output("peels", peeled.peels, "model last_year year b_bmsy f_fmsy")
    job.write_output("hindcast", peeled.hindcast, "model series year observed predicted naive")
    job.findings["checks"] = {model: list(map(asdict, checks)) for model, checks in peeled.checks.items()}

    scenarios = []
    if model := headline_model(fits, job.settings.headline):
        scenarios = run_scenarios(fits[model], data, job.settings, job.stock.seed)
        survives, sentence = survival(scenarios)
        job.findings |= {"model": model, "survives": survives, "sentence": sentence}
    job.write_output("scenarios", scenarios, "scenario msy b_bmsy f_fmsy advice_catch")
