"""Time `catchbook diff` on real stocks that each have three changes.

Usage: python benchmarks/bridge.py [STOCKS] [HEADLINE]
Last year's book lacks the last year, and has the catch of the year before 10% lower. This year's settings
add a quota. The stocks are those of real_speed.py. The time includes imports.
"""

import sys
import tempfile
from pathlib import Path

import pandas as pd
from measure import CATCHBOOK, measured
from real_speed import book_of, sample_of_stocks

from catchbook._files import write_atomically
from catchbook._settings.folder import yaml_text


def assess(folder, book, settings, headline):
    write_atomically(folder / "resources/book.csv", book.to_csv(index=False))
    config = {"models": [headline], "robustness": False, "stocks": settings}
    write_atomically(folder / "config/config.yaml", yaml_text(config))
    measured(*CATCHBOOK, "run", folder)


def main(count="30", headline="ensemble"):
    chosen = sample_of_stocks(count)
    book = book_of(chosen)
    caught = book.dropna(subset="catch").groupby("stock").last()
    years_back = book["stock"].map(caught["year"]) - book["year"]
    earlier = book.assign(catch=book["catch"].mask(years_back == 1, 0.9 * book["catch"]))[years_back > 0]
    groups = {case.stock: {"group": case.group} for case in chosen}
    quotas = {
        stock: settings | {"last_advice": float(caught["catch"][stock])} for stock, settings in groups.items()
    }
    with tempfile.TemporaryDirectory() as temporary:
        old, new = Path(temporary, "old"), Path(temporary, "new")
        assess(old, earlier, groups, headline)
        assess(new, book, quotas, headline)
        cost = measured(*CATCHBOOK, "diff", old, new)
        print(pd.read_csv(new / "bridge.csv")["step"].value_counts().to_string())
    print(f"{headline}: {cost.cpu / int(count):.2f} CPU s a stock, and {cost.megabytes:.0f} MB")


if __name__ == "__main__":
    main(*sys.argv[1:])
