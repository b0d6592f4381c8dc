"""The worked sum behind a price or a cost, with the remarks on it."""

from dataclasses import dataclass, field, replace

from catchbook._files import Table
from catchbook._remarks import NOTE, Remark

# What cannot move a price or a cost by more than this is no doubt.
MATERIAL_CHANGE = 0.1


@dataclass
class Calculation:
    """The steps and the remarks behind one side. `side` is "price" or "cost"."""

    side: str
    steps: Table = field(default_factory=list)
    remarks: list[Remark] = field(default_factory=list)

    def step(self, what: str, sum_: str, result: float, unit: str) -> float:
        """Record a step, and return its result. `unit` follows the currency, as in "a tonne"."""
        self.steps.append({"of": self.side, "step": what, "sum": sum_, "result": result, "unit": unit})
        return result

    def add_remarks(self, *remarks: Remark, impact: float = 1.0) -> None:
        """Add each remark once. A doubt with a small impact becomes a note.

        `impact` is the fraction by which the other reading could move the figure.
        """
        for remark in remarks:
            weighted = remark if impact > MATERIAL_CHANGE else replace(remark, weight=NOTE)
            if weighted not in self.remarks:
                self.remarks.append(weighted)
