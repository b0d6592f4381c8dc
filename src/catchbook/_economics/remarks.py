"""Notes on the TAC plan and on a shared fleet. Those on the price and the cost are in `prices_costs`."""

from catchbook._remarks import NOTE, Kind

# The TAC plan
TAC_ASSUMED = Kind("tac_assumed", NOTE, "No TAC was given, so it is {basis}{later}.")
STARTS_FROM_PROJECTION = Kind(
    "tac_starts_from_projection", NOTE, "The path starts from the biomass projected for the advice year."
)
STARTS_FROM_LAST_KNOWN = Kind(
    "tac_starts_from_last_known", NOTE, "The path starts from the last known biomass."
)
STARTS_FROM_B_MSY = Kind(
    "tac_starts_from_b_msy", NOTE, "Today's biomass is not known, so the path starts from B_MSY."
)
EFFORT_LIMIT_ASSUMED = Kind(
    "effort_limit_assumed",
    NOTE,
    "No limit on effort was given, so it is {limit:4}: 3 times E_MSY, or the most ever seen.",
)
NEGATIVE_QUOTA_PRICE = Kind(
    "negative_quota_price",
    NOTE,
    "The quota price is negative: the last tonnes of this TAC are caught at a loss.",
)
EFFORT_JUMPS = Kind(
    "effort_jumps",
    NOTE,
    "Cost is linear in effort, so the best effort jumps. `tac_cost_slope` would smooth it.",
)
STOCK_LEFT_NOT_VALUED = Kind(
    "stock_left_not_valued",
    NOTE,
    "Nothing here values the stock that is left. Set `tac_final_biomass` to keep a floor under it.",
)
UNCAUGHT_IN_DRAWS = Kind(
    "tac_uncaught_in_draws",
    NOTE,
    "In {count} of {draws} draws this TAC cannot be caught; the intervals are of the others.",
)
UNSOLVED_IN_DRAWS = Kind(
    "tac_unsolved_in_draws",
    NOTE,
    "In {count} of {draws} draws the solver gave no path; the intervals are of the others. The commonest"
    " reason: {reason}",
)
UNSOLVED_IN_SWEEP = Kind(
    "tac_unsolved_in_sweep",
    NOTE,
    "For {count} of the {tried} TACs tried the solver gave no path, so the charts by TAC leave them out."
    " tac/sweep.csv has the reasons.",
)

# A shared fleet
EFFORT_RESCALED = Kind(
    "effort_rescaled", NOTE, "A unit of the fishery's effort is {scale:3} of {stock}'s, as in {year}."
)
COST_SHARES_ADDED = Kind(
    "cost_shares_added", NOTE, "Each stock's cost is its share of the fleet's, so they are added up: {costs}."
)
COST_CHARGED_ONCE = Kind(
    "cost_charged_once", NOTE, "The fleet's cost, {cost} a unit of effort{rising}, is charged once."
)
MONEY_OF_DIFFERENT_YEARS = Kind(
    "money_of_different_years",
    NOTE,
    "The stocks' money is of different years, {first} to {last}. Give all the same `deflator`.",
)
NO_LARGEST_RENT = Kind("no_largest_rent", NOTE, "There is no effort for the largest rent. {reason}")
STOCKS_NOT_ACCEPTED = Kind(
    "stocks_not_accepted", NOTE, "These figures are indicative, as no model was accepted for {stocks}."
)
