"""What the footing has to tell of a price and a cost. A `side` is one of the two."""

from catchbook._phrases import by_english, say
from catchbook._remarks import NOTE, WARNING, Kind

NOUNS = by_english(say("price"), say("cost"), say("catch"), say("effort"), say("gear"), say("region"))
DEFLATOR_CURE = say("Give it in a column `deflator` of a book, or in the setting `deflator`.")
_BY_PART_CURE = "Give the catch and effort by {labels} too, or one figure for the whole fishery."

# Which figures were used
DOUBT_IN_BOOKS = Kind("money_in_doubt", WARNING, "{doubt}")
LATEST_UNUSABLE = Kind("latest_money_unusable", WARNING, "{why} The {side} is that of {year}. {cure}")
AFTER_LAST_YEAR = Kind(
    "money_after_last_year",
    WARNING,
    "`last_year` leaves out the books' {side} of {years}. Set `{side}` to use it.",
)
NONE_IN_NAMED_YEAR = Kind(
    "no_money_in_named_year",
    WARNING,
    "`{side}_year` is {named}, but the books give no {side} then. It is that of {year}.",
)
PRICES_DISAGREE = Kind(
    "money_disagrees",
    WARNING,
    "The books disagree in {year}: the price used is {used:4} a tonne, but their {measure} gives {other:4}."
    " Check the units, or set `price`.",
)
COSTS_DISAGREE = Kind(
    "money_disagrees",
    WARNING,
    "The books disagree in {year}: the cost used is {used:4} a unit of effort, but their {measure} gives"
    " {other:4}. Check the units, or set `cost`.",
)
LATER_PRICE_DIFFERS = Kind(
    "later_price_differs",
    WARNING,
    "The price is that of {year}, the `cost_year`, and the books' price of {latest} differs from it by over"
    " {share:.0%}. To use that, set `price_year: {latest}`.",
)
MEAN_PRICE_LACKS_YEARS = Kind(
    "mean_price_lacks_years",
    WARNING,
    "The mean price leaves out {years}, for which the books have no price.",
)
COST_WITHOUT_ACTIVITY = Kind(
    "cost_without_activity",
    WARNING,
    "The cost a tonne is of {year}, which has no catch and effort, so those of {like} are used with it. Give"
    " the cost of {like}, if the stock has changed since.",
)
UNUSUAL_COST = Kind(
    "unusual_cost",
    WARNING,
    "At these figures the fleet's cost in {year} was {times:2} times its revenue. Check that the price is a"
    " tonne, and that `cost` is a unit of effort; `total_cost` and `cost_per_tonne` take other forms.",
)

# Gears and regions
COST_NAMES_NO_GEAR = Kind(
    "cost_names_no_gear",
    WARNING,
    "The cost of effort names no gear, so it is taken to be for {gear!r}, which caught most. Say which gear"
    " it is for in `reference_gear`, or give `cost_by_gear`.",
)
FLEET_MAY_LACK_SEGMENTS = Kind(
    "fleet_may_lack_segments",
    WARNING,
    "The segments of `fleet` are taken to be the whole fleet, but none is named for {others}. Add any that is"
    " missing, and name each as its {label} is named.",
)
PARTS_TAKEN_AS_WHOLE = Kind(
    "money_of_parts_as_whole",
    WARNING,
    "The {measure} of {year} is for {parts} only, and is taken to be the whole fishery's. " + _BY_PART_CURE,
)
PARTS_NOT_WEIGHTED = Kind(
    "money_of_parts_unweighted",
    WARNING,
    "The {measure} of {year} is for {parts}, which cannot be weighted, so the plain mean is used. "
    + _BY_PART_CURE,
)
PART_LIKE_THE_REST = Kind(
    "part_without_money", WARNING, "{lack} It is taken to be as in the rest of the fishery. {cure}"
)
PART_FROM_ANOTHER_YEAR = Kind(
    "money_of_part_from_another_year",
    WARNING,
    "Part of the fishery has no {side} for {year}, so the {measure} of {part} in {used} stands in. Give that"
    " of {year}, if it is known.",
)

# Whose money
OTHER_CURRENCY = Kind(
    "other_currency", WARNING, "{clash} All money here is in {currency}. Take `currency` out."
)
OLD_MONEY = Kind(
    "old_money",
    WARNING,
    "Rents and taxes are in the money of {year}. A `deflator` that reaches today would bring them up to"
    " date.",
)
NOT_DEFLATED = Kind(
    "not_deflated",
    WARNING,
    "A {side} in {year}'s money is set beside money of {to}, as if prices had not risen. A price index would"
    " correct that. " + DEFLATOR_CURE,
)
MEAN_PRICE_NOT_DEFLATED = Kind(
    "mean_price_not_deflated", WARNING, "The mean price mixes the money of {years}. Give a `deflator`."
)
DEFLATOR_LACKS_YEAR = Kind(
    "deflator_lacks_year", WARNING, "The deflator has no figure for {year}, so {how}. " + DEFLATOR_CURE
)
DEFLATOR_FALLS = Kind(
    "deflator_falls",
    WARNING,
    "The deflator falls from {before:4} to {after:4} in {year}, and is used as it stands. If its base year"
    " changed, bring it all to one base.",
)

# How to read the figures
CV_AS_SET = Kind("money_cv_as_set", NOTE, "The intervals allow for a CV of {cv:.0%} in the {side}, as set.")
CV_FROM_BOOKS = Kind(
    "money_cv_from_books",
    NOTE,
    "The intervals allow for a CV of {percent:2}% in the {side}: its spread in the books over {years}, {how}."
    " `{side}_cv` sets another.",
)
TAKEN_AS_EXACT = Kind(
    "money_taken_as_exact",
    NOTE,
    "The {side} is taken as exact. `{side}_cv` puts its error into the intervals.",
)
RELATIVE_EFFORT = Kind(
    "relative_effort",
    NOTE,
    "There are no effort figures, so effort is counted in multiples of that of {year}.",
)
