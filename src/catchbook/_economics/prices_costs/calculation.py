"""The worked sum behind a price or a cost, with what the user must be told of it."""

from dataclasses import dataclass, field, replace

from catchbook._files import Table
from catchbook._remarks import NOTE, Remark

# What cannot move a price or a cost by more than this is no doubt.
MATERIAL_CHANGE = 0.1


@dataclass
class Calculation:
    """`of` is price or cost."""

    of: str
    steps: Table = field(default_factory=list)
    remarks: list[Remark] = field(default_factory=list)

    def step(self, what: str, sum_: str, result: float, unit: str) -> float:
        """`unit` follows the currency, as in "a tonne"."""
        self.steps.append({"of": self.of, "step": what, "sum": sum_, "result": result, "unit": unit})
        return result

    def tell(self, *remarks: Remark, moves: float = 1.0) -> None:
        """`moves` is the share by which the other reading could move the figure. A small one makes a note."""
        for remark in remarks:
            own = remark if moves > MATERIAL_CHANGE else replace(remark, weight=NOTE)
            if own not in self.remarks:
                self.remarks.append(own)
