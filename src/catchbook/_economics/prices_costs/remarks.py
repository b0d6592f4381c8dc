"""The notes, warnings and doubts on a price and a cost. A `side` is one of the two."""

from catchbook._phrases import by_english, say
from catchbook._remarks import DOUBT, NOTE, WARNING, Kind

NOUNS = by_english(say("price"), say("cost"), say("catch"), say("effort"), say("gear"), say("region"))
DEFLATOR_CURE = say("Give it in a column `deflator` of a book, or in the setting `deflator`.")
_BY_PART_CURE = "Give the catch and effort by {labels} too, or one figure for the whole fishery."


def _doubt(name: str, wording: str) -> Kind:
    return Kind(name, DOUBT, wording, is_of_money=True)


# Which figures were used
HEADER_IN_DOUBT = _doubt("money header", "{doubt}")
MONTHS_IN_DOUBT = _doubt("money by month", "{doubt}")
LATEST_UNUSABLE = Kind("latest_money_unusable", NOTE, "{why} The {side} is that of {year}. {cure}")
AFTER_LAST_YEAR = Kind(
    "money_after_last_year",
    NOTE,
    "`last_year` leaves out the books' {side} of {years}. Set `{side}` to use it.",
)
NONE_IN_NAMED_YEAR = _doubt(
    "no money that year", "`{side}_year` is {named}, but the books give no {side} then. It is that of {year}."
)
PRICES_DISAGREE = _doubt(
    "prices disagree",
    "The books disagree in {year}: the price used is {used:4} a tonne, but their {measure} gives {other:4}."
    " Check the units, or set `price`.",
)
COSTS_DISAGREE = _doubt(
    "costs disagree",
    "The books disagree in {year}: the cost used is {used:4} a unit of effort, but their {measure} gives"
    " {other:4}. Check the units, or set `cost`.",
)
LATER_PRICE_DIFFERS = _doubt(
    "later price differs",
    "The price is that of {year}, the `cost_year`, and the books' price of {latest} differs from it by over"
    " {share:.0%}. To use that, give a `deflator`, or the cost of {latest}.",
)
MEAN_PRICE_LACKS_YEARS = Kind(
    "mean_price_lacks_years", NOTE, "The mean price leaves out {years}, for which the books have no price."
)
COST_WITHOUT_ACTIVITY = _doubt(
    "cost without catch",
    "The cost a tonne is of {year}, which has no catch and effort, so those of {like} are used with it. Give"
    " the cost of {like}, if the stock has changed since.",
)
ODD_MONEY = _doubt(
    "odd money",
    "The {side} of {year} is {used:4}, against about {other:4} in the years before. If a digit or the unit"
    " slipped, correct the book.",
)
UNUSUAL_COST = _doubt(
    "cost out of scale",
    "At these figures the fleet's cost in {year} was {times:2} times its revenue. Check that the price is a"
    " tonne, and that `cost` is a unit of effort; `total_cost` and `cost_per_tonne` take other forms.",
)

# Gears and regions
COST_NAMES_NO_GEAR = _doubt(
    "cost names no gear",
    "The cost of effort names no gear, so it is taken to be for {gear!r}, which caught most. Say which gear"
    " it is for in `reference_gear`, or give `cost_by_gear`.",
)
FLEET_MAY_LACK_SEGMENTS = _doubt(
    "fleet lacks segments",
    "The segments of `fleet` are taken to be the whole fleet, but none is named for {others}. Add any that is"
    " missing, and name each as its {label} is named.",
)
FLEET_EARNS_OTHERWISE = _doubt(
    "fleet revenue differs",
    "The segments of `fleet` are taken to be the whole fleet, but their revenue is {times:2} times that of"
    " the landings of {year}. Add any that is missing or, if they land other stocks too, set `cost_share`.",
)
PARTS_TAKEN_AS_WHOLE = _doubt(
    "part taken as whole",
    "The {measure} of {year} is for {parts} only, and is taken to be the whole fishery's. " + _BY_PART_CURE,
)
PARTS_NOT_WEIGHTED = _doubt(
    "parts not weighted",
    "The {measure} of {year} is for {parts}, which cannot be weighted, so the plain mean is used. "
    + _BY_PART_CURE,
)
PART_LIKE_THE_REST = _doubt(
    "part without money", "{lack} It is taken to be as in the rest of the fishery. {cure}"
)
PART_FROM_ANOTHER_YEAR = Kind(
    "money_of_part_from_another_year",
    NOTE,
    "Part of the fishery has no {side} for {year}, so the {measure} of {part} in {used} stands in. Give that"
    " of {year}, if it is known.",
)

# A fleet that lands several stocks
REVENUE_NOT_KNOWN = _doubt(
    "revenue not known",
    "The fleet also lands {stocks}, with no usable price or catch, so the other stocks are taken to pay all"
    " its cost. Mend that, or give each stock its `cost_share`.",
)
PRICES_OF_OTHER_MONEY = _doubt(
    "prices not comparable",
    "The fleet's cost is shared by revenue, but its stocks' prices are in different money: {moneys}. Give"
    " them in one currency and for one year, or give each stock its `cost_share`.",
)
FLEET_COSTS_DIFFER = _doubt(
    "fleet costs differ",
    "{stocks} share one fleet, but give different costs for it, and each is taken to be the whole fleet's. If"
    " each is only that stock's share, set `cost_is_share: true`.",
)
COST_OF_ANOTHER_STOCK = Kind(
    "cost_of_another_stock", NOTE, "The fleet's cost is the one that is given for {stock}."
)
PAYS_A_SHARE = Kind(
    "pays_a_share",
    NOTE,
    "The fleet lands other stocks too, so this one pays {share:.1%} of its cost. Unless you set"
    " `cost_share`, that is its share of the fleet's revenue.",
)

# The money's currency and year
OTHER_CURRENCY = Kind("other_currency", NOTE, "{clash} All money here is in {currency}. Take `currency` out.")
OLD_MONEY = Kind(
    "old_money",
    WARNING,
    "Rents and taxes are in the money of {year}. A `deflator` that reaches today would bring them up to"
    " date.",
)
UNDATED = _doubt(
    "money without a year",
    "No year is given for {names}, so the latest is taken. With {other} instead, the figures differ by"
    " {change:.0%}. Give the right year, as in {lines}.",
)
NOT_DEFLATED = _doubt(
    "not deflated",
    "A {side} in {year}'s money is set beside money of {to}, as if prices had not risen. A price index would"
    " correct that. " + DEFLATOR_CURE + " If a setting is taken to be of the wrong year, set `price_year` or"
    " `cost_year`.",
)
MEAN_PRICE_NOT_DEFLATED = _doubt(
    "mean price not deflated", "The mean price mixes the money of {years}. Give a `deflator`."
)
DEFLATOR_LACKS_YEAR = _doubt(
    "deflator lacks a year", "The deflator has no figure for {year}, so {how}. " + DEFLATOR_CURE
)
DEFLATOR_REBASED = _doubt(
    "deflator rebased",
    "The deflator goes from {before:4} to {after:4} in {year}, which is taken as a true change in prices. If"
    " its base year changed, bring it all to one base.",
)

# How to read the figures
ONLY_LANDINGS_EARN = Kind(
    "only_landings_earn",
    NOTE,
    "Discards earn nothing, so revenue is that of the {share:.0%} of the catch that is landed. Prices and"
    " taxes on landings are for a tonne landed. Yields and quotas include the discards.",
)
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
