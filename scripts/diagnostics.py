"""Refit without the last years and under other assumptions, check every model, and choose the headline.

Reads standardize/, stationarity/ and the fits. Writes robustness/ and diagnostics/.
"""

from dataclasses import asdict

from catchbook._diagnostics.acceptance import all_checks, choose_headline, headline_model
from catchbook._diagnostics.checks import residual_table
from catchbook._diagnostics.retrospective import Retrospectives, retrospectives
from catchbook._diagnostics.robustness import run_scenarios, status_is_robust
from catchbook._workflow.job import running

with running(snakemake) as job:
    results, settings, seed = job.results, job.settings, job.params.seed
    fits, peeled = results.load_fits(with_tables=True), Retrospectives()
    if settings.robustness and results.data:
        peeled = retrospectives(fits, results.data, settings, seed)

    with_priors = {model: fit for model, fit in fits.items() if "priors" in fit.tables}
    if settings.robustness and with_priors:
        scenarios, findings = [], {}
        if model := headline_model(with_priors, settings.headline):
            scenarios = run_scenarios(fits[model], job.series, settings, seed)
            survives, sentence = status_is_robust(scenarios)
            findings = {"model": model, "survives": survives, "sentence": sentence}
        peels, hindcast = (
            [row for row in rows if row["model"] in with_priors] for rows in (peeled.peels, peeled.hindcast)
        )
        job.write(
            job.folder / "robustness/scenarios.csv", scenarios, "scenario msy b_bmsy f_fmsy advice_catch"
        )
        job.write(job.folder / "robustness/peels.csv", peels, "model last_year year b_bmsy f_fmsy")
        job.write(
            job.folder / "robustness/hindcast.csv", hindcast, "model series year observed predicted naive"
        )
        job.finish("robustness", findings)

    verdicts = results.findings("stationarity").get("verdicts", {})
    checks = all_checks(fits, results.data, verdicts, peeled.checks if settings.robustness else None)
    as_rows = {model: list(map(asdict, model_checks)) for model, model_checks in checks.items()}
    rows = [{"model": model, **row} for model, check_rows in as_rows.items() for row in check_rows]
    job.write(job.output.checks, rows, "model name passed detail decides")
    fitted = {model: residual_table(fit.tables.get("fitted", [])) for model, fit in fits.items()}
    job.finish(
        "diagnostics",
        {"headline": asdict(choose_headline(fits, checks, settings.headline)), "checks": as_rows},
        residuals=[{"model": model, **row} for model, residuals in fitted.items() for row in residuals],
        peels=peeled.peels,
        hindcast=peeled.hindcast,
    )
