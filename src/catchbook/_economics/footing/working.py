"""The worked sum behind a price or a cost, with what the user must be told of it."""

from dataclasses import dataclass, field

from catchbook._files import Table
from catchbook._remarks import Remark


@dataclass
class Working:
    """`of` is price or cost. A warning goes on the report's first screen."""

    of: str
    steps: Table = field(default_factory=list)
    warnings: list[Remark] = field(default_factory=list)

    def step(self, what: str, sum_: str, result: float, unit: str) -> float:
        """`unit` follows the currency, as in "a tonne"."""
        self.steps.append({"of": self.of, "step": what, "sum": sum_, "result": result, "unit": unit})
        return result

    def warn(self, *remarks: Remark) -> None:
        for remark in remarks:
            if remark not in self.warnings:
                self.warnings.append(remark)
