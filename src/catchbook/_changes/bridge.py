"""The bridge: from the old assessment to the new, one kind of change at a time.

The steps add up to the whole change. Their sizes depend on their order, as changes work on each other.
"""

import math
from dataclasses import dataclass, field, replace
from itertools import pairwise
from pathlib import Path

from catchbook._audit.manifest import read_manifest
from catchbook._changes.basis import SEED, Basis, opened_to_new_years, steps_between
from catchbook._changes.refit import QUANTITIES, Refit, noise_between
from catchbook._files import Row
from catchbook._models.registry import ESTIMATORS
from catchbook._places import STOCKS
from catchbook._report.run import WITH_REPORT
from catchbook._results import StockResults

OLD, NEW, NEW_STOCK, GONE = "old assessment", "new assessment", "new stock", "stock gone"
SOFTWARE, NEW_SOFTWARE, SAMPLING_NOISE = "software", "software of the new assessment", "sampling noise"
NOISY_SEED = f"{SEED} (sampling noise)"
_SLOW_STAGES = ("bsm", "cmsy")
# Code that was compiled in another process can round otherwise.
_ROUNDING = 1e-5


@dataclass
class Step:
    """One step of a bridge.

    `figures` are those after the step, by their names in summary.csv, and `refit` has their basis. `noise` is
    the sampling noise in the step's change of each figure; for the new assessment, in the whole change.
    """

    name: str
    figures: Row
    refit: Refit | None = None
    noise: dict[str, float] = field(default_factory=dict)

    @property
    def has_new_draws(self) -> bool:
        """Whether the step may change the random draws, although the seed stays."""
        return any(name in self.name for name in (SOFTWARE, SAMPLING_NOISE))

    def is_noise(self, quantity: str, change: float) -> bool:
        return self.name in (NOISY_SEED, SAMPLING_NOISE) or abs(change) <= self.noise.get(quantity, 0)


@dataclass
class Bridge:
    """A stock's steps. The first is the old assessment and the last the new."""

    steps: list[Step]

    @property
    def is_built(self) -> bool:
        """Whether there is any step between the two assessments."""
        return len(self.steps) > 2

    @property
    def origins(self) -> list[Step | None]:
        """For each step, the one that its change is counted from."""
        first = self.steps[0]
        return [None, *(first if step.name == NEW else before for before, step in pairwise(self.steps))]

    def measure_noise(self, is_slow: bool) -> None:
        """Set each step's noise, by fitting again with other seeds.

        A slow model is tried only on the last basis, whose noise stands for that of any other fit.
        """
        last = self.steps[-1].refit
        for origin, step in zip(self.origins, self.steps, strict=True):
            if not (origin and origin.refit and step.refit and last) or _agree(origin.figures, step.figures):
                continue
            if not is_slow:
                spanned = self.steps if step.name == NEW else [step]
                has_new_draws = any(earlier.has_new_draws for earlier in spanned)
                step.noise = noise_between(origin.refit, step.refit, not has_new_draws)
            elif not _agree(origin.figures, step.figures, ("msy", "b_bmsy")):
                step.noise = noise_between(last, last, has_same_draws=False)


def _figures(row: Row) -> Row:
    return {name: row.get(name) for name in (*QUANTITIES, "status", "advice_year", "advice_limit")}


def _agree(one: Row, other: Row, quantities: tuple[str, ...] = QUANTITIES) -> bool:
    pairs = [(one.get(name), other.get(name)) for name in quantities]
    return all(a is b if a is None or b is None else math.isclose(a, b, rel_tol=_ROUNDING) for a, b in pairs)


def _stored_step(name: str, row: Row) -> Step:
    """Return an assessment's step from its row in the summary, named for its failure if it failed."""
    if row["state"] not in WITH_REPORT:
        return Step(f"{'not run' if row['state'] == 'not run' else 'failed'} in the {name}", {})
    return Step(name if row["state"] != "no estimate" else f"no estimate in the {name}", _figures(row))


def _has_other_software(old: Path, new: Path) -> bool:
    before, after = (read_manifest(folder / "manifest.json") for folder in (old, new))
    return any(before[key] != after[key] for key in ("code", "versions"))


def _refitted(first: Step, refits: list[tuple[str, Refit]], last: Step) -> list[Step]:
    """Return the steps between the two assessments, each from a refit.

    Every refit is by today's software, so the effect of that comes first. What is left at the end is due to
    the software that made the new assessment.
    """
    at_both_ends = {name for name in QUANTITIES if None not in (first.figures[name], last.figures[name])}
    assert first.refit
    steps, waiting = [], []
    for name, refit in [(SOFTWARE, first.refit), *refits]:
        waiting.append(name)
        figures = refit.figures()
        if name == SOFTWARE and _agree(figures, first.figures):
            waiting = []
        # A change that cannot be fitted without the next one shares a step with it.
        elif figures.keys() >= at_both_ends:
            steps.append(Step(" and ".join(waiting), figures, refit))
            waiting = []
    if waiting:
        return [*steps, replace(last, name=" and ".join(waiting))]
    if _agree(steps[-1].figures, last.figures):
        return [*steps[:-1], replace(last, name=steps[-1].name)]
    return [*steps, replace(last, name=NEW_SOFTWARE)]


def _built(old: Path, new: Path, old_id: str, new_id: str, first: Step, last: Step) -> Bridge:
    """Build the bridge of a stock that has figures in both. A lone change gets the whole, with no refit."""

    def years_in_books() -> set[int]:
        return {row["year"] for row in StockResults(old / STOCKS / old_id).table("ledger/ledger")}

    before, after = Basis.stored(old, old_id), Basis.stored(new, new_id)
    start = Refit(opened_to_new_years(before, after, years_in_books))
    refits = [
        (NOISY_SEED if name == SEED else name, Refit(basis))
        for name, basis in steps_between(start.basis, after)
    ]
    first.refit, last.refit = start, refits[-1][1] if refits else start
    has_other_software = _has_other_software(old / STOCKS / old_id, new / STOCKS / new_id)
    if not refits:
        if _agree(first.figures, last.figures):
            return Bridge([first, last])
        steps = [replace(last, name=SOFTWARE if has_other_software else SAMPLING_NOISE)]
    elif len(refits) == 1 and not has_other_software:
        steps = [replace(last, name=refits[0][0])]
    else:
        steps = _refitted(first, refits, last)
    return Bridge([first, *steps, last])


def bridge_of(stock: str, old: Path, new: Path, old_row: Row | None, new_row: Row | None) -> Bridge:
    """Return a stock's bridge, with the noise of each step.

    The rows are the stock's in each summary, if it has one. The old one may have another id.
    """
    if old_row is None:
        assert new_row is not None
        only = _stored_step(NEW, new_row)
        return Bridge([Step(NEW_STOCK if only.name == NEW else f"{NEW_STOCK}, {only.name}", only.figures)])
    if new_row is None:
        return Bridge([_stored_step(OLD, old_row), Step(GONE, {})])
    first, last = _stored_step(OLD, old_row), _stored_step(NEW, new_row)
    places = old / STOCKS / old_row["stock"], new / STOCKS / stock
    is_stored = all((place / "manifest.json").exists() for place in places)
    if (first.name, last.name) != (OLD, NEW) or not is_stored:
        return Bridge([first, last])
    bridge = _built(old, new, old_row["stock"], stock, first, last)
    bridge.measure_noise(any(ESTIMATORS[row["headline"]].stage in _SLOW_STAGES for row in (old_row, new_row)))
    # A thousand stocks' series need not stay in memory.
    for step in bridge.steps:
        step.refit = None
    return bridge
