"""Measure how far a small change in the index moves the advice, on the real stocks of learning/data.

Usage: python benchmarks/cliffs.py [SEED] [quota]
The last two index values go from a third down to a quarter up, in steps of 3%. With `quota`, the recent
catch is given as `last_advice`. A small fishery may then grow again, so its advice, and the steps in it, can
be large beside its recent catch. It costs about 2 CPU seconds a stock.
"""

import sys
from pathlib import Path

import numpy as np
import pandas as pd
from measure import in_parallel
from scores import markdown

import catchbook

sys.path.append(str(Path(__file__).parents[1] / "learning"))
from stocks import real_stocks

FACTORS = np.arange(0.67, 1.25, 0.03)


def table_of(stock):
    years = stock.years.dropna(subset="catch")
    index = years[f"{stock.index}_index"]
    columns = {"stock": stock.name, "year": years.index, "catch": years["catch"], "index": index[index > 0]}
    return pd.DataFrame(columns).reset_index(drop=True)


def settled_advice(table, seed, **settings):
    """Return the advised catch with every doubt settled, as a real series can look like a typing error."""
    try:
        return catchbook.advise(table, seed=seed, **settings).catch
    except catchbook.InputError as error:
        lines = [part.split("]`")[0] for part in str(error).split("`settled: [")[1:]]
        return catchbook.advise(table, seed=seed, settled=lines, **settings).catch


def largest_step(table, seed, has_quota):
    """Return the largest step in the advice, as a share of the mean catch of the last three years."""
    recent, last_two = table["catch"][-3:].mean(), table["index"].dropna().index[-2:]
    settings, catches = {"last_advice": recent} if has_quota else {}, []
    for factor in FACTORS:
        moved = table.copy()
        moved.loc[last_two, "index"] *= factor
        catches.append(settled_advice(moved, seed, **settings))
    return np.abs(np.diff(catches)).max() / recent


def main(seed="1", quota=""):
    stocks = [stock for stock in real_stocks() if stock.is_ram and stock.index != "none"]
    steps = in_parallel(largest_step, [(table_of(stock), int(seed), bool(quota)) for stock in stocks])
    steps = pd.Series(steps, [stock.name for stock in stocks])
    row = [str(steps.count()), f"{steps.median():.1%}", f"{steps.max():.1%}", str((steps > 0.1).sum())]
    print(markdown(["Stocks", "Median of their largest steps", "Largest", "Stocks over a tenth"], [row]))
    print(steps.nlargest(5).round(3).to_string())


if __name__ == "__main__":
    main(*sys.argv[1:])
