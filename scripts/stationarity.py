"""Test CPUE and effort for unit roots and cointegration, and fit the cointegrating lines.

Reads standardize/. Writes stationarity/.
"""

from catchbook._models.stock_fits import save_fits
from catchbook._series.stationarity import assess_stationarity
from catchbook._workflow.job import running

with running(snakemake) as job:
    save_fits(job.folder / "stationarity", job.params.models, job.series, job.settings, job.params.seed)
    tested = assess_stationarity(job.series, job.settings)
    job.write(
        job.output.unit_roots, tested.tables.pop("unit_roots", []), "series form terms test statistic p"
    )
    job.finish("stationarity", {"verdicts": tested.verdicts, "orders": tested.orders}, **tested.tables)
