"""What can be said against an advised catch. Weights come worded, as they are rounded to what is known."""

from catchbook._remarks import WARNING, Kind

SHORTFALL = Kind(
    "catch may be too large",
    WARNING,
    "There is a chance of {chance:.0%} that the stock cannot give the {catch} t of {year}. Those draws give"
    " {most:.0%} of their stock instead.",
)
ODD_QUOTA = Kind(
    "odd quota",
    WARNING,
    "`last_advice` is {quota} t, and recent catches are about {recent}. Check that it is this stock's, and in"
    " tonnes.",
)
UNFILLED_QUOTA = Kind(
    "unfilled quota",
    WARNING,
    "The quota is well above recent catches, of about {recent}, and only that makes the advice so large. If"
    " the quota goes unfilled, leave out `last_advice`.",
)
UNSEEN = Kind(
    "stock unseen",
    WARNING,
    "Nothing has shown the stock since {last}: it needs a survey, or a trial fishery.",
)
FURTHER_CUTS = Kind(
    "further cuts", WARNING, "The advice is still far above what the rule aims at, so expect further cuts."
)
ABOVE_MSY = Kind(
    "above MSY", WARNING, "The advice is above MSY: it draws the stock down, and cannot be taken every year."
)
UNTRIED = Kind("untried", WARNING, "No catch on record was as large as the advice, so it is untried.")
TARGET_RAISED = Kind(
    "target raised",
    WARNING,
    "{objective} lies below {least:g} of B_MSY, so the advice steers to that size instead.",
)
HARDER_THAN_MSY = Kind(
    "harder than MSY",
    WARNING,
    "{objective} means fishing harder than for MSY, at this discount rate and cost. The rule's risk was"
    " tested for MSY, and is higher here.",
)
