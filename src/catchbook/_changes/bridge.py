"""From the old assessment to the new, one change at a time. docs/yearly-run.md describes it."""

import math
from dataclasses import dataclass, field
from pathlib import Path

from catchbook._audit.manifest import read_manifest
from catchbook._changes.basis import SEED, Basis, opened_to_new_years, steps_between
from catchbook._changes.refit import QUANTITIES, Refit
from catchbook._files import Row
from catchbook._report.run import WITH_REPORT
from catchbook._results import StockResults
from catchbook._workflow.places import STOCKS

OLD, NEW, NEW_STOCK, GONE = "old assessment", "new assessment", "new stock", "stock gone"
SOFTWARE, NEW_SOFTWARE, LEFT_OVER = "software", "software of the new assessment", "sampling noise"
NOISY_SEED = f"{SEED} (sampling noise)"
# Student's t for 95%, as the spread is known from only a dozen refits.
_NOISE_IN_SDS = 2.2
# Code that was compiled in another process can round otherwise.
_ROUNDING = 1e-5


@dataclass
class Step:
    """`figures` are those after the step, by their names in summary.csv."""

    name: str
    figures: Row


@dataclass
class Bridge:
    """The first step is the old assessment and the last the new.

    `noise` has, for each quantity, the change that another seed would stay within 19 times in 20.
    """

    steps: list[Step]
    noise: dict[str, float] = field(default_factory=dict)

    @property
    def is_built(self) -> bool:
        return len(self.steps) > 2

    def is_noise(self, step: Step, quantity: str, change: float) -> bool:
        is_by_chance = step.name in (NOISY_SEED, LEFT_OVER)
        return change != 0 and (is_by_chance or abs(change) <= self.noise.get(quantity, 0))


def _figures(row: Row) -> Row:
    return {name: row.get(name) for name in (*QUANTITIES, "status", "advice_year", "advice_limit")}


def _agree(one: Row, other: Row) -> bool:
    pairs = [(one.get(name), other.get(name)) for name in QUANTITIES]
    return all(a is b if a is None or b is None else math.isclose(a, b, rel_tol=_ROUNDING) for a, b in pairs)


def _end(name: str, row: Row) -> Step:
    if row["state"] not in WITH_REPORT:
        return Step(f"{'not run' if row['state'] == 'not run' else 'failed'} in the {name}", {})
    return Step(name if row["state"] != "no estimate" else f"no estimate in the {name}", _figures(row))


def _has_other_software(old: Path, new: Path) -> bool:
    before, after = (read_manifest(folder / "manifest.json") for folder in (old, new))
    shared = before["stages"].keys() & after["stages"].keys() - {"report"}
    is_edited = any(before["stages"][stage]["code"] != after["stages"][stage]["code"] for stage in shared)
    return is_edited or before["versions"] != after["versions"]


def _refitted(first: Step, refits: list[tuple[str, Refit]], last: Step, start: Refit) -> list[Step]:
    """Every refit is by today's software, so what that did must come out before any other step."""
    at_both_ends = {name for name in QUANTITIES if None not in (first.figures[name], last.figures[name])}
    steps, waiting = [], []
    for name, refit in [(SOFTWARE, start), *refits]:
        waiting.append(name)
        figures = refit.figures()
        if name == SOFTWARE and _agree(figures, first.figures):
            waiting = []
        # A change that cannot be fitted without the next one shares a step with it.
        elif figures.keys() >= at_both_ends:
            steps.append(Step(" and ".join(waiting), figures))
            waiting = []
    if waiting:
        return [*steps, Step(" and ".join(waiting), last.figures)]
    if _agree(steps[-1].figures, last.figures):
        return [*steps[:-1], Step(steps[-1].name, last.figures)]
    return [*steps, Step(NEW_SOFTWARE, last.figures)]


def _between(old: Path, new: Path, stock: str, first: Step, last: Step) -> Bridge:
    def years_in_books() -> set[int]:
        return {row["year"] for row in StockResults(old / STOCKS / stock).table("ledger/ledger")}

    before, after = Basis.stored(old, stock), Basis.stored(new, stock)
    start = Refit(opened_to_new_years(before, after, years_in_books))
    refits = [(NOISY_SEED if n == SEED else n, Refit(own)) for n, own in steps_between(start.basis, after)]
    has_other_software = _has_other_software(old / STOCKS / stock, new / STOCKS / stock)
    if not refits:
        if _agree(first.figures, last.figures):
            return Bridge([first, last])
        steps = [Step(SOFTWARE if has_other_software else LEFT_OVER, last.figures)]
    elif len(refits) == 1 and not has_other_software:
        steps = [Step(refits[0][0], last.figures)]
    else:
        steps = _refitted(first, refits, last, start)
    bridge = Bridge([first, *steps, last])
    if not all(_agree(step.figures, first.figures) for step in steps):
        at_first, at_last = start.variances(), Refit(after).variances()
        bridge.noise = {
            name: _NOISE_IN_SDS * math.sqrt(at_first.get(name, variance) + variance)
            for name, variance in at_last.items()
        }
    return bridge


def bridge_of(stock: str, old: Path, new: Path, old_row: Row | None, new_row: Row | None) -> Bridge:
    """The rows are the stock's in each summary, if it has one."""
    if old_row is None:
        assert new_row is not None
        only = _end(NEW, new_row)
        return Bridge([Step(NEW_STOCK if only.name == NEW else f"{NEW_STOCK}, {only.name}", only.figures)])
    if new_row is None:
        return Bridge([_end(OLD, old_row), Step(GONE, {})])
    first, last = _end(OLD, old_row), _end(NEW, new_row)
    is_stored = all((folder / STOCKS / stock / "manifest.json").exists() for folder in (old, new))
    if (first.name, last.name) != (OLD, NEW) or not is_stored:
        return Bridge([first, last])
    return _between(old, new, stock, first, last)
