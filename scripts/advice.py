"""Advise a catch from every model that can, and project the headline's catch options.

Reads the fits, diagnostics/ and reference_points/. Writes advice/.
"""

from catchbook._advice.advice import advise, trend_rule
from catchbook._advice.options import catch_options
from catchbook._economics.equilibria import target_efforts
from catchbook._economics.points import priced_curves
from catchbook._files import rows_of
from catchbook._models.curve import Estimate
from catchbook._problems import CannotEstimate
from catchbook._results import StockResults, estimate_rows
from catchbook._workflow.job import stage_job

with stage_job() as job:
    results, seed = StockResults(job.folder), job.order["seed"]
    data, headline = results.data, results.findings("diagnostics")["headline"]["model"]
    estimates, advised = [], {}
    for model, fit in results.fits.items():
        if fit.curve is None or not (fit.converged or model == headline):
            continue
        try:
            advice = advise(fit.curve, data, job.settings, seed)
        except CannotEstimate as reason:
            job.findings |= {"reason": str(reason)} if model == headline else {}
            continue
        advised[model] = advice.catch.value
        estimates += estimate_rows(model, {"advice_catch": advice.catch})
        job.write(**{f"start_{model}": rows_of(b_bmsy=advice.b)})
        if model == headline and data:
            priced = priced_curves(results).get(model)
            efforts = target_efforts(*priced) if priced else {}
            options, projections = catch_options(fit.curve, advice, float(data.catch[-1]), efforts, seed)
            job.write(options=options, projections=projections)
            job.findings |= {
                "year": advice.year,
                "interim_catch": advice.interim_catch,
                "b": advice.b[0],
                "f": advice.f,
            }
    if data and headline:
        try:
            estimates += estimate_rows(headline, {"trend_rule_catch": Estimate(trend_rule(data))})
        except CannotEstimate as reason:
            job.findings["trend_reason"] = str(reason)
    job.write(estimates=estimates)
    job.findings["advised"] = advised
