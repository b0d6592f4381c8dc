"""Count how often `sampler: auto` goes to nutpie on real stocks, and compare the two engines.

Usage: python benchmarks/engines.py CATCH.csv ID.csv [COMPARED]
european_stocks.py says where to get the two files.
The RAM stocks get only their group, and the European ones their files' settings. Of the fits that the fast
engine gave, a seeded sample of COMPARED is fitted by nutpie too, at about half a CPU minute each.
"""

import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd

from catchbook._files import derived_seed
from catchbook._folders.cmsy_files import import_cmsy
from catchbook._inputs.folder import read_folder
from catchbook._models.registry import fit_model
from catchbook._series.ingest import ingest
from catchbook._series.standardize import standardize
from catchbook._settings.stock import StockSettings

sys.path.append(str(Path(__file__).resolve().parents[1] / "learning"))
from cases import ram_cases
from stocks import real_stocks


def indexed_stocks(catch_file, id_file):
    """Yield the source, name, series and settings of each stock that has an index."""
    for case in ram_cases(real_stocks()):
        if case.index != "none":
            yield "RAM", case.stock, case.data, StockSettings(group=case.group)
    with tempfile.TemporaryDirectory() as folder:
        import_cmsy(Path(catch_file), Path(id_file), Path(folder))
        for name, stock in read_folder(Path(folder)).stocks.items():
            if "index" in stock.has:
                ingested = ingest(name, stock.fishing, stock.books.indices(), stock.settings)
                yield "European", name, standardize(ingested, stock.settings).data, stock.settings


def timed_fit(name, model, data, settings):
    start = time.process_time()
    fit = fit_model(model, data, settings, derived_seed(name, model))
    row = {"stock": name, "model": model, "engine": fit.statistics["engine"], "converged": fit.converged}
    limits = {quantity: np.round(fit.estimates()[quantity], 3) for quantity in ("msy", "b_bmsy", "f_fmsy")}
    return row | {"seconds": time.process_time() - start} | limits


def main(catch_file, id_file, compared="4"):
    rows, jobs = [], []
    for source, name, data, settings in indexed_stocks(catch_file, id_file):
        for model in ("bsm", "bsm_index"):
            jobs.append((name, model, data, settings))
            rows.append({"source": source} | timed_fit(*jobs[-1]))
    fits = pd.DataFrame(rows)
    print(
        fits.groupby(["source", "model", "engine", "converged"])["seconds"].agg(["count", "median", "mean"])
    )
    print(fits[fits["engine"] == "nutpie"].to_string(), flush=True)
    for number in fits[fits["engine"] == "fast"].sample(int(compared), random_state=1).index:
        *job, settings = jobs[number]
        by_nuts = timed_fit(*job, settings.model_copy(update={"sampler": "nuts"}))
        print(pd.DataFrame([rows[number], by_nuts]).drop(columns="source").to_string(), flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
