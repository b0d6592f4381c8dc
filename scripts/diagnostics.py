"""Check every model, and choose the headline.

Reads the fits, standardize/, stationarity/ and robustness/. Writes diagnostics/.
"""

from dataclasses import asdict

from catchbook._diagnostics.acceptance import all_checks, choose_headline
from catchbook._diagnostics.checks import residual_table
from catchbook._diagnostics.retrospective import Retrospectives, retrospectives
from catchbook._models.registry import ESTIMATORS
from catchbook._workflow.job import stage_job

with stage_job() as job:
    results = job.results
    fits, peeled = results.load_fits(with_tables=True), Retrospectives()
    if job.settings.robustness and results.data:
        dynamics = {model: fit for model, fit in fits.items() if ESTIMATORS[model].stage == "dynamics"}
        peeled = retrospectives(dynamics, results.data, job.settings, job.stock.seed)
    verdicts = results.findings("stationarity").get("verdicts", {})
    from_refits = peeled.checks | results.checks("robustness") if job.settings.robustness else None
    checks = all_checks(fits, results.data, verdicts, from_refits)
    rows = [{"model": model, **asdict(check)} for model, own in checks.items() for check in own]
    job.write_output("checks", rows, "model name passed detail decides")
    job.write(
        residuals=[
            {"model": m, **row}
            for m, fit in fits.items()
            for row in residual_table(fit.tables.get("fitted", []))
        ],
        peels=results.table("robustness/peels") + peeled.peels,
        hindcast=results.table("robustness/hindcast") + peeled.hindcast,
    )
    job.findings["headline"] = asdict(choose_headline(fits, checks, job.settings.headline))
    job.findings["checks"] = {model: list(map(asdict, own)) for model, own in checks.items()}
