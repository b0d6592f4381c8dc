"""The price and the cost in force: one of each for the whole fishery, in one year's money."""

from dataclasses import dataclass, field

from catchbook._economics.market import Market, usual_catch_of
from catchbook._models.curve import Curve
from catchbook._phrases import joined, say
from catchbook._remarks import NOTE, WARNING, Remark, with_weight

DEFAULT_DISCOUNT = 0.05


@dataclass
class Money:
    """The price of a tonne landed and the cost of a standard unit of effort, in the money of `year`.

    Effort was `anchor_effort` in `anchor_year`: that year can link a curve that was fitted without effort.
    `is_relative` is set where effort is known only as multiples of that year's. `refusal` says why the
    figures that were given could not be used, or are in doubt. The fields' names are stored in
    reference_points/.
    """

    price: float | None
    cost: float | None
    discount: float
    currency: str
    effort_unit: str
    is_relative: bool = False
    remarks: list[Remark] = field(default_factory=list, kw_only=True)
    refusal: str = ""
    year: int | None = None
    cost_slope: float = 0.0
    price_cv: float = 0.0
    cost_cv: float = 0.0
    anchor_year: int | None = None
    anchor_effort: float | None = None
    assumed_discount: bool = False
    # Where a fleet fishes other stocks too: whether the cost was given as this stock's share of the fleet's,
    # and what share of the given cost is charged here.
    cost_is_share: bool = False
    cost_share: float = 1.0
    landed_share: float = 1.0
    jobs_per_effort: float | None = None
    flexibility: float = 0.0
    # The catch at which the price holds. None for a stock with no series.
    usual_catch: float | None = None

    def __post_init__(self) -> None:
        # So that `Money(**saved)` undoes `asdict`.
        self.remarks = [remark if isinstance(remark, Remark) else Remark(**remark) for remark in self.remarks]

    @property
    def warnings(self) -> list[str]:
        return [remark.text for remark in with_weight(self.remarks, WARNING)]

    @property
    def notes(self) -> list[str]:
        return [remark.text for remark in with_weight(self.remarks, NOTE)]

    @property
    def obstacle(self) -> str:
        """Why there are no economics, or "" if there are."""
        if self.price is not None and self.cost is not None:
            return ""
        if self.price is not None:
            cure = say("Give the cost.")
        else:
            cure = say("Give the price and cost.") if self.cost is None else say("Give the price.")
        return self.refusal or joined([say("The economics need a price a tonne and a cost of effort."), cure])

    def market(self, curve: Curve | None = None) -> Market:
        """Return the market at this price and cost. `curve` gives the usual catch if none is known."""
        return Market(
            price=self.price and self.price * self.landed_share,
            cost=self.cost,
            discount=self.discount,
            cost_slope=self.cost_slope,
            landed_share=self.landed_share,
            flexibility=self.flexibility,
            usual_catch=self.usual_catch or (usual_catch_of(curve) if curve else 1.0),
        )
