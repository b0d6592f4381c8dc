"""Learn the ensemble's numbers from the real stocks of learning/data, and write their file.

Usage: python learning/learn.py [OUT.toml] [FOLD]
With FOLD, that fold's stocks are left out. It takes about six minutes.
"""

import json
import sys
from pathlib import Path

from animals import animals_of
from cases import cases_with_lengths, cases_without_lengths
from design import CATCH_ALONE, DESIGN, LENGTHS, Design
from fitting import learn
from lessons import Lessons
from stocks import real_stocks

SHIPPED = Path(__file__).resolve().parents[1] / "src/catchbook/_models/ensemble/learned.toml"
_HEAD = """\
# The ensemble's learned numbers. learning/learn.py writes this file; learning/design.py says what each is.
# They were fitted to {ram} stocks of the RAM Legacy Stock Assessment Database v4.495 (Ricard, Minto,
# Jensen and Baum 2012, Fish and Fisheries 13: 380-398; CC BY 4.0), and to {others} that were assessed with
# Stock Synthesis. learning/data/README.md credits their makers.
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


def write_learned(out=SHIPPED, left_out=None):
    """The numbers for lengths are learned last, so that they change nothing for a stock without any."""
    stocks = [stock for stock in real_stocks() if stock.fold != left_out]
    ram = [stock for stock in stocks if stock.is_ram]
    animals = animals_of(ram)
    scores = learn(Lessons(cases_without_lengths(stocks), animals), DESIGN)
    of_lengths = Design(LENGTHS, DESIGN.numbers(scores))
    lengths = of_lengths.tables(learn(Lessons(cases_with_lengths(stocks), animals, count=256), of_lengths))[
        None
    ]
    numbers = DESIGN.tables(scores)
    tables = {"shared": numbers.pop(None) | lengths, "catch_alone": CATCH_ALONE}
    tables |= {f"explanations.{name}": own for name, own in numbers.items()}
    tables |= {f'animals."{group}"': own for group, own in animals.items()}
    head = _HEAD.format(ram=len(ram), others=len(stocks) - len(ram))
    Path(out).write_text(head + _toml(tables), encoding="utf-8")


if __name__ == "__main__":
    if len(sys.argv) > 3:
        raise SystemExit(__doc__)
    write_learned(*sys.argv[1:2], *map(int, sys.argv[2:]))
