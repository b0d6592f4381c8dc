"""The example stocks of the CMSY R script: convergence, and agreement with the official F/F_MSY.

Usage: python benchmarks/european_stocks.py CATCH.csv ID.csv FOLDER
cmsy and bsm go through the whole workflow. The other estimators are fitted here, which spares their reports.
"""

import csv
import sys
from collections import defaultdict
from pathlib import Path

from measure import CATCHBOOK, measured

from catchbook._files import derived_seed
from catchbook._models.registry import fit_model
from catchbook._results import StockResults
from catchbook._workflow.inputs import read_folder

catch_file, id_file, folder = map(Path, sys.argv[1:])
if not (folder / "results/index.html").exists():
    measured(*CATCHBOOK, "import", "cmsy", catch_file, id_file, "-o", folder)
    measured(*CATCHBOOK, "run", folder, "--models", "cmsy,bsm", "--no-robustness")
with id_file.open(encoding="latin-1") as file:
    rows = [row for row in csv.DictReader(file) if not {row["last_F"], row["FMSY"]} & {"", "NA"}]
official = {row["Stock"]: float(row["last_F"]) > float(row["FMSY"]) for row in rows}

fits = defaultdict(dict)
for name, stock in read_folder(folder).stocks.items():
    results = StockResults(folder / "results/stocks" / name)
    for model, fit in results.fits.items():
        fits[model][name] = fit
    for model in ("bsm_index", "schaefer", "fox", "pella_tomlinson") if name in official else ():
        fits[model][name] = fit_model(
            model, results.data, stock.settings, derived_seed(name, model), refit=True
        )

print(f"Officially, F is above F_MSY in {sum(official.values())} of {len(official)} stocks.")
print("| Model | Stocks | Converged | No estimate | Agrees on F above F_MSY |\n|---|---|---|---|---|")
for model, own in fits.items():
    agrees = [
        (fit.curve.f_last[0] > 1) == official[n] for n, fit in own.items() if fit.converged and n in official
    ]
    converged, without = (
        sum(fit.converged for fit in own.values()),
        sum(bool(fit.reason) for fit in own.values()),
    )
    print(f"| {model} | {len(own)} | {converged} | {without} | {sum(agrees)} of {len(agrees)} |")
