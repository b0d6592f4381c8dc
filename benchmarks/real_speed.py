"""Time real stocks: a fit and its advice once loaded, and the whole default run with imports.

Usage: python benchmarks/real_speed.py [STOCKS] [OTHER_CATCHBOOK]
The stocks are a seeded sample of those with an index, as catch alone is much quicker.
OTHER_CATCHBOOK is the command of another installation, which is timed beside this one.
A first run is of one stock, with an empty cache of compiled models.
About one ensemble fit in four has a chance near a limit, and then takes about four times as long.
"""

import os
import re
import sys
import tempfile
import time
from collections import Counter
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from measure import CATCHBOOK, measured

import catchbook
from catchbook._settings.folder import yaml_text

sys.path.append(str(Path(__file__).resolve().parents[1] / "learning"))
from cases import book_of, length_cases, ram_cases
from stocks import real_stocks

CALLS = {"fit": partial(catchbook.fit, model="ensemble"), "advise": catchbook.advise}


def sample_of_stocks(count):
    indexed = pd.Series([case for case in ram_cases(real_stocks()) if case.index != "none"])
    return list(indexed.sample(int(count), random_state=1))


def call_seconds(name, rows, settings):
    start = time.process_time()
    CALLS[name](rows, **settings)
    return time.process_time() - start


def timed_run(command, book, settings, cache):
    """Return the CPU seconds a stock: in all, and for each rule whose log gives them."""
    with tempfile.TemporaryDirectory() as temporary:
        folder, by_rule = Path(temporary), Counter()
        (folder / "resources").mkdir()
        (folder / "config").mkdir()
        book[book["stock"].isin(list(settings))].to_csv(folder / "resources/book.csv", index=False)
        (folder / "config/config.yaml").write_text(yaml_text({"stocks": settings}))
        cost = measured(*command, "run", folder, "--cores", 1, env=os.environ | {"CATCHBOOK_CACHE": cache})
        for log in folder.glob("results/logs/*/*.log"):
            for seconds in re.findall(r"([\d.]+) CPU seconds", log.read_text()):
                by_rule[log.stem] += float(seconds) / len(settings)
    return cost.cpu / len(settings), by_rule


def _with_lengths(case):
    lengths = pd.DataFrame(case.data.lengths.rows()).rename(columns={"share": "count"})
    return book_of([case]), {"group": case.group, "linf": case.linf, "lengths": lengths}


def main(count="12", other=None):
    chosen = sample_of_stocks(count)
    book, settings = book_of(chosen), {case.stock: {"group": case.group} for case in chosen}
    jobs = [(book_of([case]), settings[case.stock]) for case in chosen]
    call_seconds("advise", *jobs[0])
    with_lengths = list(map(_with_lengths, length_cases(real_stocks())))
    for name, what, timed_jobs in (
        ("fit", "", jobs),
        ("advise", "", jobs),
        ("fit", " with lengths", with_lengths),
    ):
        calls = [call_seconds(name, *job) for job in timed_jobs]
        figures = f"mean {np.mean(calls):.2f}, median {np.median(calls):.2f}, most {max(calls):.2f}"
        print(f"catchbook.{name}{what}, CPU s a stock: {figures}", flush=True)
    for name, command in ({"This": CATCHBOOK} | ({"The other": [other]} if other else {})).items():
        with tempfile.TemporaryDirectory() as cache:
            first, _ = timed_run(command, book, dict([*settings.items()][:1]), cache)
            mean, by_rule = timed_run(command, book, settings, cache)
        rules = ", ".join(f"{rule} {seconds:.1f}" for rule, seconds in by_rule.most_common())
        print(f"{name}: first run {first:.0f} CPU s; then {mean:.1f} a stock. {rules}", flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
