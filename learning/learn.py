"""Learn the ensemble's hyperparameters from the real stocks of learning/data, and write learned.toml.

Usage: python learning/learn.py [OUT.toml] [FOLD]

With FOLD, that fold's stocks are left out. It takes about six minutes. Run it again after any change to the
ensemble's model or to this folder. The package imports nothing from here.

1. `stocks` reads the real stocks, each with what a full assessment found.
2. `groups` takes each group's F_MSY and variability straight from the assessed series.
3. `cases` cuts each stock at several years, gives it several kinds of index, and adds simulated stocks.
4. `design` says which hyperparameters are learned, and has their priors.
5. `training_set` works out the ensemble's quantiles for every case, under given hyperparameters.
6. `fitting` finds the hyperparameters whose quantiles score best against the assessments.

The values for catch alone, and the upper tail of the structural error, are stated. They were chosen with all
the stocks in view.
"""

import json
import sys
from pathlib import Path

from cases import cases_with_lengths, cases_without_lengths
from design import CATCH_ALONE, DESIGN, LENGTHS, Design
from fitting import learn
from groups import group_priors
from stocks import real_stocks
from training_set import TrainingSet

SHIPPED = Path(__file__).resolve().parents[1] / "src/catchbook/_models/ensemble/learned.toml"
_HEAD = """\
# The ensemble's hyperparameters. learning/learn.py writes this file; learning/design.py says what each is.
# They were fitted to {ram} stocks of the RAM Legacy Stock Assessment Database v4.495 (Ricard, Minto,
# Jensen and Baum 2012, Fish and Fisheries 13: 380-398; CC BY 4.0), and to {others} that were assessed with
# Stock Synthesis. learning/data/README.md credits their makers.
"""


def _toml(tables):
    lines = []
    for title, table in tables.items():
        lines += ["", f"[{title}]"]
        for name, value in table.items():
            rounded = value if isinstance(value, bool) else float(f"{value:.3g}")
            lines.append(f"{name} = {json.dumps(rounded)}")
    return "\n".join(lines) + "\n"


def write_learned(out=SHIPPED, left_out=None):
    """Learn from all stocks but the fold `left_out`, and write the file.

    The values for lengths are learned last, so that they change nothing for a stock without any.
    """
    stocks = [stock for stock in real_stocks() if stock.fold != left_out]
    ram = [stock for stock in stocks if stock.is_ram]
    priors = group_priors(ram)
    scores = learn(TrainingSet(cases_without_lengths(stocks), priors), DESIGN)
    length_design = Design(LENGTHS, DESIGN.hyperparameters(scores))
    length_scores = learn(TrainingSet(cases_with_lengths(stocks), priors, count=256), length_design)
    learned = DESIGN.tables(scores)
    shared = learned.pop(None) | length_design.tables(length_scores)[None]
    tables = {"shared": shared, "catch_alone": CATCH_ALONE}
    tables |= {f"explanations.{name}": table for name, table in learned.items()}
    tables |= {f'groups."{group}"': table for group, table in priors.items()}
    head = _HEAD.format(ram=len(ram), others=len(stocks) - len(ram))
    Path(out).write_text(head + _toml(tables), encoding="utf-8")


if __name__ == "__main__":
    if len(sys.argv) > 3:
        raise SystemExit(__doc__)
    write_learned(*sys.argv[1:2], *map(int, sys.argv[2:]))
