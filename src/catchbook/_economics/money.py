"""The price and the cost in force, and how they meet a curve."""

from dataclasses import dataclass, field

from catchbook._economics.market import Market

USUAL_DISCOUNT = 0.05


@dataclass
class Money:
    """A tonne's price and a standard unit of effort's cost, for the whole fishery, in the money of `year`.

    Effort was `anchor_effort` in `anchor_year`. `is_relative` is set where it is only known as multiples of
    that year's. `refusal` says why what was given could not be put on this footing.
    """

    price: float | None
    cost: float | None
    discount: float
    currency: str
    effort_unit: str
    is_relative: bool = False
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    refusal: str = ""
    year: int | None = None
    cost_slope: float = 0.0
    price_cv: float = 0.0
    cost_cv: float = 0.0
    anchor_year: int | None = None
    anchor_effort: float | None = None
    assumed_discount: bool = False
    # Whether the cost is only this stock's share of a fleet that fishes others too.
    cost_is_share: bool = False
    jobs_per_effort: float | None = None

    @property
    def obstacle(self) -> str:
        """Why there are no economics, if there are none."""
        if lacking := " and ".join(name for name in ("price", "cost") if getattr(self, name) is None):
            return (
                self.refusal
                or f"The economics need a price a tonne and a cost of effort. Give the {lacking}."
            )
        return ""

    def market(self) -> Market:
        return Market(self.price, self.cost, self.discount, self.cost_slope)
