"""Learn the ensemble's numbers from the RAM Legacy stocks, and write their file.

Usage: python learning/learn.py RAM_FOLDER [OUT.toml] [FOLD]
RAM_FOLDER holds book.csv, stocks.csv and assessed.csv. With FOLD, that fold's stocks are left out.
It takes a few minutes.
"""

import json
import sys
from pathlib import Path

from animals import animals_of
from design import DESIGN
from fitting import learn
from lessons import Lessons
from ram import assessed_years, given_stocks, learning_cases, simulated_cases

SHIPPED = Path(__file__).resolve().parents[1] / "src/catchbook/_models/ensemble/learned.toml"
_HEAD = """\
# The ensemble's learned numbers. learning/learn.py writes this file; learning/design.py says what each is.
# They were fitted to {stocks} stocks of the RAM Legacy Stock Assessment Database v4.495 (Ricard, Minto,
# Jensen and Baum 2012, Fish and Fisheries 13: 380-398; CC BY 4.0), by way of
# v-cattoni/sustainable_harvest_targets.
"""


def _toml(tables):
    lines = []
    for title, numbers in tables.items():
        lines += ["", f"[{title}]"]
        for name, value in numbers.items():
            lines.append(
                f"{name} = {json.dumps(value if isinstance(value, bool) else float(f'{value:.3g}'))}"
            )
    return "\n".join(lines) + "\n"


def write_learned(folder, out=SHIPPED, left_out=None):
    stocks = [stock for stock in given_stocks(folder) if stock.fold != left_out]
    assessed = assessed_years(folder)
    animals = animals_of(stocks, assessed)
    lessons = Lessons(learning_cases(stocks, assessed) + simulated_cases(2 * len(stocks)), animals)
    numbers = DESIGN.tables(learn(lessons, DESIGN))
    tables = {"shared": numbers.pop(None)} | {f"explanations.{name}": own for name, own in numbers.items()}
    tables |= {f'animals."{group}"': own for group, own in animals.items()}
    Path(out).write_text(_HEAD.format(stocks=len(stocks)) + _toml(tables), encoding="utf-8")


if __name__ == "__main__":
    if not 2 <= len(sys.argv) <= 4:
        raise SystemExit(__doc__)
    write_learned(*sys.argv[1:3], *map(int, sys.argv[3:]))
