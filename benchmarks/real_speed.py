"""CPU seconds a real stock: the ensemble once loaded, and the whole default run with its imports.

Usage: python benchmarks/real_speed.py RAM_FOLDER [STOCKS] [OTHER_CATCHBOOK OTHER_STOCKS]
The stocks are a seeded sample of those with an index, as catch alone is much quicker. OTHER_CATCHBOOK is the
command of another installation, which is timed on the first OTHER_STOCKS of them.
Each stock is a run of its own, so each also pays for starting Snakemake and for the summary.
"""

import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd
from measure import CATCHBOOK, measured

import catchbook


def fit_seconds(rows, group):
    start = time.process_time()
    catchbook.fit(rows, "ensemble", group=group)
    return time.process_time() - start


def run_seconds(command, rows, *options):
    with tempfile.TemporaryDirectory() as folder:
        rows.to_csv(book := Path(folder, "book.csv"), index=False)
        return measured(*command, "assess", book, "-o", Path(folder, "out"), "--cores", 1, *options).cpu


def main(folder, count="30", other=None, other_count="0"):
    book, stocks = pd.read_csv(Path(folder, "book.csv")), pd.read_csv(Path(folder, "stocks.csv"))
    chosen = stocks[stocks["index"] != "none"].sample(int(count), random_state=1)
    jobs = [(book[book["stock"] == row.stock], row.group) for row in chosen.itertuples()]
    # The first fit and the first run load or compile what the others then find ready.
    fit_seconds(*jobs[0])
    for command in [CATCHBOOK, [other]] if other else [CATCHBOOK]:
        run_seconds(command, jobs[0][0], "--models", "bsm", "--no-robustness")
    fits = [fit_seconds(*job) for job in jobs]
    print(f"catchbook.fit: {np.mean(fits):.2f} CPU s a stock, {max(fits):.2f} at most", flush=True)
    ours, theirs = [], []
    for number, (rows, group) in enumerate(jobs):
        ours.append(run_seconds(CATCHBOOK, rows, "--group", group))
        theirs += [run_seconds([other], rows)] if number < int(other_count) else []
        print(rows["stock"].iloc[0], f"{ours[-1]:.1f}", *(f"{t:.1f}" for t in theirs[number:]), flush=True)
    print(f"The whole run: {np.mean(ours):.1f} CPU s a stock, {max(ours):.1f} at most")
    if theirs:
        ratio = sum(theirs) / sum(ours[: len(theirs)])
        print(
            f"The other installation: {np.mean(theirs):.1f}, which is {ratio:.1f} times ours on those stocks"
        )


if __name__ == "__main__":
    main(*sys.argv[1:])
