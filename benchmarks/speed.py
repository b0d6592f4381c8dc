"""CPU seconds a stock, imports included, and the baseline of pm.sample on a model built for each stock.

Usage: python benchmarks/speed.py [STOCKS] [BASELINE_STOCKS]
"""

import json
import sys
import tempfile
from pathlib import Path

import numpy as np
from measure import CATCHBOOK, LAUNCH, SCRIPTS, measured, simulated_folder

from catchbook._files import read_json


def baseline(seed, out):
    import pymc as pm

    from catchbook._models.bayes.bsm import bsm_problem
    from catchbook._models.bayes.convergence import chain_quality
    from catchbook._models.bayes.inputs import SCALARS, Layout, layout
    from catchbook._models.bayes.model import build_model
    from catchbook._models.bayes.state_space import model_inputs, natural_draws, starting_point
    from catchbook._settings.stock import StockSettings
    from catchbook._simulate.production import random_stock

    stock = random_stock(seed)
    problem = bsm_problem(stock.data, StockSettings(resilience=stock.truth.resilience))
    inputs = model_inputs(problem)
    start, names = starting_point(problem, inputs), (*SCALARS, *Layout._fields)
    first = dict(
        zip(names, [*start[: len(SCALARS)], *(start[s] for s in layout(1, problem.states))], strict=True)
    )
    with build_model(inputs):
        trace = pm.sample(
            chains=2, cores=1, initvals=first, random_seed=1, progressbar=False, nuts_sampler="pymc"
        )
    drawn = natural_draws(problem, np.dstack([trace.posterior[name].values for name in names]))
    watched = [drawn["r"], drawn["k"], drawn["msy"], drawn["depletion"][..., -1], drawn["q"][..., 0]]
    Path(out).write_text(json.dumps(chain_quality(watched)[1]))


def main(folder, count=10, baseline_count=3):
    stocks = simulated_folder(folder, count, price=1000)

    def stage(name, stock):
        """Its job again, without Snakemake."""
        own = Path("results/stocks", stock)
        record = read_json(folder / own / name / "stage.json")
        words = ["--stage", name, "--stock", stock, "--code", record["code"], "--models", *record["models"]]
        words += ["--settings", *record["settings"], "--input"]
        words += [own / earlier / "stage.json" for earlier in record["after"]]
        return measured(*LAUNCH, SCRIPTS / f"{name}.py", *words, cwd=folder)

    measured(*LAUNCH, SCRIPTS / "compile_model.py")
    quick = measured(*CATCHBOOK, "run", folder, "--models", "cmsy,bsm", "--no-robustness")
    print(f"run --models cmsy,bsm --no-robustness: {quick.cpu / count:.1f} CPU s a stock", flush=True)
    cmsy, bsm = ([stage(name, stock).cpu for stock in stocks] for name in ("cmsy", "bsm"))
    print(
        f"The two fits: {np.mean(cmsy):.1f} + {np.mean(bsm):.1f} = {np.mean(cmsy) + np.mean(bsm):.1f} CPU s a"
        " stock"
    )
    ours = [
        read_json(folder / f"results/stocks/{s}/bsm/bsm/fit.json")["statistics"]["effective_sample"]
        for s in stocks
    ]

    everything = measured(*CATCHBOOK, "run", folder, "--forceall")
    print(
        f"Everything: {everything.cpu / count:.1f} CPU s a stock; largest process"
        f" {everything.megabytes:,.0f} MB"
    )
    reports = [stage("report", stock).cpu for stock in stocks]
    print(f"A full report: {np.mean(reports):.1f} CPU s, {max(reports):.1f} at most", flush=True)

    plain, theirs = [], []
    for seed in range(baseline_count):
        plain.append(measured(sys.executable, __file__, "baseline", seed, folder / "ess.json").cpu)
        theirs.append(read_json(folder / "ess.json"))
    ratio = (sum(plain) / sum(theirs)) / (sum(bsm[:baseline_count]) / sum(ours[:baseline_count]))
    print(f"pm.sample: {np.round(plain)} CPU s for effective samples of {np.round(theirs)}")
    print(
        f"Ours: {np.round(ours[:baseline_count])}. For each effective draw, pm.sample costs {ratio:.0f} times"
        " as much."
    )


if sys.argv[1:2] == ["baseline"]:
    baseline(int(sys.argv[2]), sys.argv[3])
else:
    with tempfile.TemporaryDirectory() as temporary:
        main(Path(temporary), *map(int, sys.argv[1:]))
