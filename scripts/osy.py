"""Work out OSY at discount rates from 0 to 1.

Reads the fits and reference_points/. Writes osy/.
"""

from catchbook._economics.equilibria import some_effort_pays
from catchbook._economics.osy import osy_by_discount
from catchbook._economics.points import priced_curves
from catchbook._workflow.job import stage_job

with stage_job() as job:
    rows = [
        {"model": model, **row}
        for model, (curve, market) in priced_curves(job.results).items()
        if curve.has_biomass and some_effort_pays(curve, market)[0]
        for row in osy_by_discount(curve, market)
    ]
    job.write_output("by_discount", rows, "model discount flag biomass yield effort profit present_value")
