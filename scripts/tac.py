"""Find the effort path that earns most under the TAC.

Reads the fits, reference_points/ and advice/. Writes tac/.
"""

from catchbook._economics.points import priced_curves
from catchbook._economics.tac import plan_tac, tac_case
from catchbook._problems import CannotEstimate
from catchbook._remarks import stored
from catchbook._results import estimate_rows
from catchbook._series.data import column
from catchbook._workflow.job import stage_job

with stage_job() as job:
    results = job.results
    shown, advised = (
        results.findings("reference_points")["biomass_model"],
        results.findings("advice")["advised"],
    )
    largest_effort = results.data.largest_effort if results.data else 0
    estimates = []
    for model, (curve, market) in priced_curves(results).items():
        if not results.fits[model].converged and model != shown:
            continue
        start = column(results.table(f"advice/start_{model}"), "b_bmsy") if model in advised else None
        try:
            case, notes = tac_case(curve, market, job.settings, advised.get(model), start, largest_effort)
            plan = plan_tac(case, with_sweep=model == shown)
        except CannotEstimate as reason:
            job.findings[model] = {"reason": str(reason), "notes": []}
            continue
        estimates += estimate_rows(model, plan.estimates)
        job.findings[model] = {"reason": plan.reason, "notes": stored(notes + plan.notes), **plan.summary}
        job.write(**{f"path_{model}": plan.path}, sweep=plan.sweep)
    job.write_estimates(estimates)
