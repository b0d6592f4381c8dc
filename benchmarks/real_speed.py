"""CPU seconds a real stock: a fit and its advice once loaded, and the whole default run with imports.

Usage: python benchmarks/real_speed.py RAM_FOLDER [STOCKS] [OTHER_CATCHBOOK OTHER_STOCKS]
The stocks are a seeded sample of those with an index, as catch alone is much quicker. They are run together,
and then the slowest alone, when it also pays for starting Snakemake and for the summary.
OTHER_CATCHBOOK is the command of another installation. Both are timed on the first OTHER_STOCKS stocks,
with no setting, as it may not know `group`.
"""

import sys
import tempfile
import time
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from measure import CATCHBOOK, measured

import catchbook
from catchbook._settings.folder import yaml_text

CALLS = {"fit": partial(catchbook.fit, model="ensemble"), "advise": catchbook.advise}


def call_seconds(name, rows, group):
    start = time.process_time()
    CALLS[name](rows, group=group)
    return time.process_time() - start


def timed_run(command, book, settings, *options):
    """The CPU seconds a stock, and the stock whose stages took longest."""
    with tempfile.TemporaryDirectory() as temporary:
        folder, stocks = Path(temporary), list(settings)
        (folder / "resources").mkdir()
        (folder / "config").mkdir()
        book[book["stock"].isin(stocks)].to_csv(folder / "resources/book.csv", index=False)
        (folder / "config/config.yaml").write_text(yaml_text({"stocks": settings}))
        cost = measured(*command, "run", folder, "--cores", 1, *options)
        logs = {stock: (folder / "results/logs" / stock).glob("*.tsv") for stock in stocks}
        seconds = {stock: sum(pd.read_table(log)["s"].sum() for log in own) for stock, own in logs.items()}
    return cost.cpu / len(stocks), max(seconds, key=seconds.get)


def main(folder, count="30", other=None, other_count="3"):
    book, stocks = pd.read_csv(Path(folder, "book.csv")), pd.read_csv(Path(folder, "stocks.csv"))
    chosen = stocks[stocks["index"] != "none"].sample(int(count), random_state=1)
    settings = {row.stock: {"group": row.group} for row in chosen.itertuples()}
    jobs = [(book[book["stock"] == stock], own["group"]) for stock, own in settings.items()]
    # The first fit and the first run load or compile what the others then find ready.
    call_seconds("advise", *jobs[0])
    for command in [CATCHBOOK, [other]] if other else [CATCHBOOK]:
        timed_run(command, book, {chosen["stock"].iloc[0]: {}}, "--models", "bsm", "--no-robustness")

    for name in CALLS:
        calls = [call_seconds(name, *job) for job in jobs]
        print(f"catchbook.{name}: {np.mean(calls):.2f} CPU s a stock, {max(calls):.2f} at most", flush=True)
    mean, slowest = timed_run(CATCHBOOK, book, settings)
    alone, _ = timed_run(CATCHBOOK, book, {slowest: settings[slowest]})
    print(f"The whole run: {mean:.1f} CPU s a stock; the slowest, {slowest}, {alone:.1f} alone", flush=True)
    if other:
        few = {stock: {} for stock in list(settings)[: int(other_count)]}
        (ours, _), (theirs, _) = (timed_run(command, book, few) for command in (CATCHBOOK, [other]))
        print(f"On {len(few)} stocks: ours {ours:.1f}, the other {theirs:.1f}, ratio {theirs / ours:.1f}")


if __name__ == "__main__":
    main(*sys.argv[1:])
