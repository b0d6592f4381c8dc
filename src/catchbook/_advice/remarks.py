"""The risks of an advised catch that is right for its data."""

from catchbook._remarks import WARNING, Kind

SHORTFALL = Kind(
    "catch may be too large",
    WARNING,
    "There is a chance of {chance:.0%} that the stock cannot give the {catch} t of {year}.",
)
UNSEEN = Kind(
    "stock unseen",
    WARNING,
    "Nothing has shown the stock since {last}: it needs a survey, or a trial fishery.",
)
ABOVE_MSY = Kind(
    "above MSY", WARNING, "The advice is above MSY: it draws the stock down, and cannot be taken every year."
)
UNTRIED = Kind("untried", WARNING, "No catch on record was as large as the advice, so it is untried.")
HARDER_THAN_MSY = Kind(
    "harder than MSY",
    WARNING,
    "{objective} means fishing harder than for MSY, at this discount rate and cost. The rule's risk was"
    " tested for MSY, and is higher here.",
)
