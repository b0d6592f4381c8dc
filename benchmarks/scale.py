"""Time a run of many stocks with catch alone, through `cmsy`, reports and bundles.

Usage: python benchmarks/scale.py [STOCKS...]
Each run is followed by one with nothing to do. The largest is also summarised ten times over, as a cluster's
login node must do that.
A shared machine's speed drifts, so the small run is made both before and after the large one.
"""

import sys
import tempfile
from pathlib import Path

from measure import CATCHBOOK, catch_only_folder, measured

from catchbook._files import read_json, write_json
from catchbook._places import BOOKS_AS_READ, RUN, STOCKS

SUMMARY = "from catchbook._workflow.summary import write_summary; write_summary()"
QUICK = {"models": ["cmsy"], "robustness": False}


def summary_of_copies(folder, copies):
    run, larger = read_json(folder / RUN), folder / "larger"
    (larger / STOCKS).mkdir(parents=True)
    stocks = {f"{stock}-{copy}": plan for stock, plan in run["stocks"].items() for copy in range(copies)}
    for name in stocks:
        (larger / STOCKS / name).symlink_to(folder / STOCKS / name.rpartition("-")[0])
    write_json(larger / RUN, run | {"stocks": stocks})
    (larger / BOOKS_AS_READ).symlink_to(folder / BOOKS_AS_READ)
    cost = measured(sys.executable, "-c", SUMMARY, cwd=larger)
    print(f"The summary of {len(stocks):,}: {cost.wall:.0f} s and {cost.megabytes:,.0f} MB")


counts = [int(word) for word in sys.argv[1:]] or [100, 1000, 100]
for count in counts:
    with tempfile.TemporaryDirectory() as temporary:
        folder = Path(temporary)
        catch_only_folder(folder, count, **QUICK)
        first, again = (measured(*CATCHBOOK, "run", folder) for _ in range(2))
        files = [path for path in folder.rglob("*") if path.is_file()]
        print(
            f"{count} stocks: {first.wall / count:.2f} s and {first.cpu / count:.2f} CPU s a stock; largest"
            f" process {first.megabytes:,.0f} MB; nothing to do in {again.wall:.1f} s;"
            f" {len(files) / count:.0f} files and"
            f" {sum(path.stat().st_size for path in files) / count / 1e6:.1f} MB a stock",
            flush=True,
        )
        if count == max(counts):
            summary_of_copies(folder, 10)
