"""A bridge as lines of a table, and as bars."""

from dataclasses import dataclass
from itertools import pairwise

from catchbook._advice.advised_catch import LAST_CATCH, RISE
from catchbook._changes.bridge import NEW, OLD, Bridge, Step

TITLES = {"advice_catch": "Advised catch (t)", "msy": "MSY (t)", "b_bmsy": "Stock size, B/B_MSY"}
# A change can move the estimates and not the advice, where one of these holds the rule's step.
_LIMITS = {
    RISE: "at the limit on rises from the recent catch or quota, before any cut",
    LAST_CATCH: "held by the latest catch, before any cut",
}
# The axis spans at least this share of the figures, so that a small change looks small.
_LEAST_SPAN = 0.2


@dataclass
class Cell:
    """One quantity after a step. `change` is the step's, or in the last line the whole bridge's."""

    value: str
    change: str = ""
    is_noise: bool = False
    noise: str = ""


@dataclass
class Line:
    """One step of a bridge, as text for a table."""

    step: str
    cells: list[Cell]
    status: str
    year: str
    limit: str
    is_last: bool

    @property
    def advice(self) -> Cell:
        return self.cells[0]


@dataclass
class Bar:
    """A waterfall's bar. `start` and `end` are fractions of the axis.

    `kind` is level, up, down or noise.
    """

    step: str
    start: float
    end: float
    kind: str
    text: str


def _cell(bridge: Bridge, step: Step, origin: Step | None, quantity: str) -> Cell:
    after, before = step.figures.get(quantity), origin.figures.get(quantity) if origin else None
    if after is None:
        return Cell("–")
    scale = max(step.figures.get(quantity) or 0 for step in bridge.steps)
    decimals = _decimals(quantity, scale)
    cell = Cell(f"{after:,.{decimals}f}")
    if before is not None:
        shown = round(after, decimals) - round(before, decimals)
        cell.change = f"{shown:+,.{decimals}f}".replace("-", "−") if shown else "0"
        cell.is_noise = bool(shown) and step.is_noise(quantity, after - before)
        if cell.is_noise and (noise := step.noise.get(quantity)):
            cell.noise = f"±{noise:,.{decimals}f}"
    return cell


def _decimals(quantity: str, scale: float) -> int:
    """Return the decimals for all steps. Changes are taken from the rounded figures, so that they add up."""
    if quantity == "b_bmsy":
        return 2
    return 0 if scale >= 100 else 2 if scale >= 1 else 5


def lines_of(bridge: Bridge) -> list[Line]:
    """Return the bridge's table, with a line for each step."""
    return [
        Line(
            step.name,
            [_cell(bridge, step, origin, quantity) for quantity in TITLES],
            step.figures.get("status") or "–",
            str(step.figures.get("advice_year") or "–"),
            _LIMITS.get(step.figures.get("advice_limit") or "", ""),
            step.name == NEW,
        )
        for step, origin in zip(bridge.steps, bridge.origins, strict=True)
    ]


def bars_of(bridge: Bridge, quantity: str) -> list[Bar]:
    """Return one quantity's waterfall. It is empty unless every step has the figure."""
    values = [step.figures[quantity] for step in bridge.steps if step.figures.get(quantity) is not None]
    if len(values) < len(bridge.steps):
        return []
    span = max(max(values) - min(values), _LEAST_SPAN * max(values)) or 1
    low = (max(values) + min(values) - span) / 2
    positions, bars = [(value - low) / span for value in values], []
    for number, (step, origin) in enumerate(zip(bridge.steps, bridge.origins, strict=True)):
        cell, position = _cell(bridge, step, origin, quantity), positions[number]
        if origin is None or step.name == NEW:
            bars.append(Bar(step.name, position, position, "level", cell.value))
        else:
            kind = "noise" if cell.is_noise else "up" if position > positions[number - 1] else "down"
            bars.append(Bar(step.name, positions[number - 1], position, kind, cell.change))
    return bars


def _largest_step(bridge: Bridge, sign: int) -> Line | None:
    """Return the step that moves the advice most in this direction, of those that are beyond noise."""
    catches = [step.figures.get("advice_catch") or 0.0 for step in bridge.steps]
    sizes = [sign * (after - before) for before, after in pairwise(catches)]
    real = [
        (size, line)
        for size, line in zip(sizes, lines_of(bridge)[1:-1], strict=False)
        if size > 0 and line.advice.change not in ("", "0") and not line.advice.is_noise
    ]
    return max(real, key=lambda pair: pair[0])[1] if real else None


def main_cause(bridge: Bridge) -> str:
    """Say how the advice moved, and by which steps most. Empty unless both assessments give advice."""
    first, *_, last = (line.advice for line in lines_of(bridge))
    if not last.change:
        return ""
    lines = [f"The advice went from {first.value} t to {last.value} t."]
    if last.change == "0":
        lines = [f"The advice stays at {last.value} t."]
    elif last.is_noise:
        lines.append("That is within sampling noise.")
    for sign, way in ((1, "up"), (-1, "down")):
        if largest := _largest_step(bridge, sign):
            lines.append(f"The largest step {way} is “{largest.step}”: {largest.advice.change} t.")
    return " ".join(lines)


def cause_in_brief(bridge: Bridge) -> str:
    """Name the largest step in the direction that the advice took, or say why there is no bridge."""
    if not bridge.is_built:
        return "; ".join(step.name for step in bridge.steps if step.name not in (OLD, NEW))
    whole = lines_of(bridge)[-1].advice
    if whole.change in ("", "0"):
        return ""
    if whole.is_noise:
        return "within sampling noise"
    largest = _largest_step(bridge, 1 if whole.change.startswith("+") else -1)
    return largest.step if largest else "no step is beyond sampling noise"
