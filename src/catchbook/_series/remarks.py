"""The kinds of remark on a stock's series, and on the settings that shape them."""

from catchbook._phrases import say
from catchbook._remarks import DOUBT, NOTE, WARNING, Kind, Remark


def first_of_each_year(remarks: list[Remark]) -> list[Remark]:
    """Return only the first remark on each year, in the order of the years."""
    first = {remark.figures["year"]: remark for remark in reversed(remarks)}
    return [first[year] for year in sorted(first)]


def naming(name: str) -> dict[str, str]:
    """Return the fields that name an index in a remark: `index` in a sentence, `name` in a setting."""
    usual = {"index": say("The index"), "cpue": say("CPUE")}
    return {"index": usual.get(name) or say("The index {name!r}", name=name), "name": name}


# Catch
_HOW_TO_FILL_GAP = (
    " The books have {known:,.0f} t, and nearby years suggest {filled:,.0f} t. If some is missing, set"
    " `assumed_catch: {{{assumed}}}` for the whole year, or `missing_catch: interpolate`{cut}."
)
ABSENT_PART = Kind(
    "missing part",
    DOUBT,
    "The catch of {years} seems incomplete: there is none for {parts}, which fished in nearby years."
    + _HOW_TO_FILL_GAP,
)
ABSENT_MONTHS = Kind(
    "incomplete year",
    DOUBT,
    "The catch of {years} seems incomplete: there is none for {parts}, a time that is fished in nearby years."
    + _HOW_TO_FILL_GAP,
)
NIL_MONTHS = Kind(
    "incomplete year",
    DOUBT,
    "The catch of {year} seems incomplete: it is nil, or a dash, in {months}, though the years before fished"
    " then. If those figures have not come in, set `last_year: {before}`, or leave their cells empty.",
)
SEASONS = Kind(
    "fishing seasons",
    NOTE,
    "Fishing runs from {months}. Each season is counted whole, in the year in which it starts.",
)
SMALL_GAP = Kind(
    "small gap",
    NOTE,
    "There is no catch figure for {parts} in {years}. That is little in nearby years, or comes and goes, and"
    " is taken as nil.",
)
TAKEN_UP = Kind(
    "catch moved",
    NOTE,
    "There is no catch for {parts} in {years}. As the rest caught so much more, it is taken as nil.",
)
FLEET_BEGAN = Kind(
    "fleet began or ended",
    DOUBT,
    "The catch of {parts} starts in {year}, at {share:.0%} of the whole, and the total steps up. It is read"
    " as not fishing before. If only its records start then, add its earlier catches, or set `first_year:"
    " {year}`.",
)
FLEET_ENDED = Kind(
    "fleet began or ended",
    DOUBT,
    "The catch of {parts} stops after {year}, at {share:.0%} of the whole, and the total steps down. It is"
    " read as not fishing since. If only its records stop, add its later catches, or set `last_year:"
    " {year}`.",
)
SUDDEN_NIL = Kind(
    "missing part",
    DOUBT,
    "The catch of {part} is nil, or a dash, in {year}, though it is large in the years beside it. If it is"
    " missing, leave its cell empty, and set `assumed_catch` or `missing_catch`.",
)
DASHED_YEAR = Kind(
    "incomplete year",
    DOUBT,
    "The catch of {year} is a dash, and is read as nil, though {other_year} has {other:,.12g} t. If the"
    " figure is missing, set `dash: missing` for this book.",
)
ASSUMED = Kind(
    "catch filled in",
    WARNING,
    "The catch of {years} is not all from the books: assumed, as the settings say.",
)
INTERPOLATED = Kind(
    "catch filled in",
    WARNING,
    "The catch of {years} is not all from the books: interpolated, as the settings say.",
)
MISSING_AS_ZERO = Kind(
    "catch filled in",
    WARNING,
    "The catch of {years} is not all from the books: missing as zero, as the settings say.",
)
NO_CATCH = Kind(
    "years without a catch", NOTE, "There is no catch for {years}, so the series leaves that out."
)
EFFORT_AFTER_CATCHES = Kind(
    "effort after the catches",
    NOTE,
    "There is effort but no catch for {years}, so the series leaves that out.",
)

# Settings that have outlived their reason
LATER_YEARS_HIDDEN = Kind(
    "stale last year",
    WARNING,
    "`last_year` is {last}, which hides the books' figures for {years}. Take it out, or move it, to use"
    " them.",
)
LARGEST_CATCH_HIDDEN = Kind(
    "stale first year",
    WARNING,
    "`first_year` is {first}, which hides the largest catches: {hidden:,.0f} t in {year}, against at most"
    " {kept:,.0f} t since. The stock may then seem less depleted than it is. Take it out, or say how depleted"
    " it was with `first_low` and `first_high`.",
)
INDEX_ENDED = Kind(
    "stale index",
    WARNING,
    "The last value of any index is of {last}, {age} years before the last catch, so the status since then"
    " rests on the catches alone. Add the later years.",
)
STALE = tuple(kind.name for kind in (LATER_YEARS_HIDDEN, LARGEST_CATCH_HIDDEN, INDEX_ENDED))

# Indices
INDEX_CHOSEN = Kind(
    "index chosen",
    DOUBT,
    "{setting} does not say which of the indices it means, and is taken to mean {name!r}. If it is another,"
    " set `{at}` to that one's name.",
)
NO_INDEX = Kind("setting without an index", NOTE, "`{setting}` is not used, as {why}.")
ONE_INDEX_ENDED = Kind("one index ended", NOTE, "{index} ends in {last}.")
INDEX_TOO_EARLY = Kind(
    "index before the catches",
    NOTE,
    "{index} in {years} lies before the years of catch, so no fit can use it.",
)
INDEX_TOO_LATE = Kind(
    "index long after the catches",
    WARNING,
    "{index} in {years} lies more than two years after the last catch, so no fit can use it. Add"
    " the catches between, or set `assumed_catch`.",
)
INDEX_CUT_AWAY = Kind(
    "index cut away",
    WARNING,
    "{index} has no value from `first_year` to `last_year`, and is not used.",
)
INDEX_TOO_SHORT = Kind(
    "index too short",
    WARNING,
    "{index} has {count} of the 3 values that it takes to show a trend, and is not used. If it is"
    " a biomass, set `index_is_biomass: {name}`.",
)
SHORT_BIOMASS = Kind(
    "short biomass survey",
    NOTE,
    "The biomass {name!r} has fewer than 3 values. The ensemble and the Bayesian model led by the index use"
    " it. BSM does only beside a longer index, and the dynamic fits cannot.",
)
LATER_SURVEY = Kind(
    "survey after the catches",
    NOTE,
    "{index} of {years} is later than the last catch, and informs the advice.",
)
TIMED = Kind(
    "time of year",
    NOTE,
    "{index} is taken to show the stock {share:.2f} of the way through its year.",
)
_ZERO_IS_LOW = (
    "{index} is zero in {years}. That is read as fewer fish than it can detect, and fitted as"
    " {value:.3g}, against a mean of {mean:.3g}."
)
ZERO_AS_LOW = Kind(
    "zero in an index", WARNING, _ZERO_IS_LOW + " `index_zeros` can give another value, or say `missing`."
)
ZERO_AMONG_FISH = Kind(
    "zero beside usual catches",
    DOUBT,
    _ZERO_IS_LOW
    + " But the catches, or the index in the years beside it, are as usual. Set `index_zeros: missing` if"
    " nothing was measured, or `index_zeros: low` if nothing was found.",
)
ONLY_ZEROS = Kind(
    "index of zeros",
    DOUBT,
    "{index} is zero in every year, so it shows no trend and cannot be fitted. If nothing was"
    " measured, set `index_zeros: missing`.",
)
ZERO_AS_MISSING = Kind(
    "zero as missing", NOTE, "{index} is zero in {years}, which is left out, as `index_zeros` says."
)
NO_CPUE_YET = Kind(
    "nothing caught yet",
    NOTE,
    "Nothing was caught in {years}, before the first catch, so there is no CPUE there.",
)
ZERO_IN_REGRESSIONS = Kind(
    "zero CPUE in regressions",
    NOTE,
    "The regressions on effort leave out {years}, where CPUE is zero and has no logarithm.",
)
BIOMASS_OUT_OF_SCALE = Kind(
    "biomass out of scale",
    DOUBT,
    "{index} is taken as a biomass in tonnes, but the catch is usually {ratio:.2g} times it. Put"
    " its unit in its header, or name the right index in `index_is_biomass`.",
)

# Figures that stand out
_AGAINST = "{value:,.12g} t, {times:,.0f} times {how} than the {other:,.12g} t of {other_year}."
_SLIP = " If a digit or the unit slipped, correct the book."
HUGE_CATCH = Kind("one huge catch", DOUBT, "The {what} in {years} stands out: it is " + _AGAINST + _SLIP)
SMALL_CATCH = Kind(
    "one small catch",
    DOUBT,
    "The {what} in {year} is "
    + _AGAINST
    + " Nothing else shows a closure or a collapse. If a digit was lost,"
    " correct the book; if the year is not whole, set `last_year: {other_year}`.",
)
CATCH_STEP = Kind(
    "change of unit",
    DOUBT,
    "The {what} steps in {year} to " + _AGAINST + " If its unit changed, write all years in one unit.",
)
_CPUE = "{times:,.0f} times {how}: {shown}."
ODD_CPUE = Kind(
    "one odd value",
    DOUBT,
    "The {what} in {years} stands out, at " + _CPUE + " If a digit or the unit of the effort or the catch"
    " slipped, correct the book.",
)
CPUE_STEP = Kind(
    "change of unit",
    DOUBT,
    "From {year} on, the {what} is "
    + _CPUE
    + " If the unit of the effort or the catch changed, as from hours"
    " to days, write all years in one unit, or add a column `effort unit`.",
)
_INDEX = "{value:,.12g}, {times:,.0f} times {how} than the {other:,.12g} of {other_year}."
ODD_INDEX = Kind("one odd value", DOUBT, "The {what} in {years} stands out: it is " + _INDEX + _SLIP)
INDEX_STEP = Kind(
    "change of unit",
    DOUBT,
    "The {what} steps in {year} to " + _INDEX + " If its unit, ship or method changed, give the two periods"
    " as two series.",
)
CARRIED_FORWARD = Kind(
    "repeated figure",
    DOUBT,
    "The {what} is the same in each of {years}, and is read as measured in each. If it was carried forward,"
    " leave the later cells empty.",
)
REPEATED = Kind(
    "repeated figure",
    WARNING,
    "The {what} is the same in each of {years}. If it was carried forward and not measured, correct the"
    " book.",
)
ODD_QUOTA = Kind(
    "odd quota",
    DOUBT,
    "{setting} is {value:,.12g} t, but recent catches are about {recent:,.0f} t, and the largest was"
    " {record:,.0f} t. If it is in another unit, or is another stock's, give this stock's in tonnes.",
)

# Lengths
LENGTHS_TOO_EARLY = Kind(
    "lengths before the catches",
    NOTE,
    "The lengths of {years} lie before the years of catch, and are left out.",
)
LENGTHS_TOO_LATE = Kind(
    "lengths after the catches",
    WARNING,
    "The lengths of {years} are later than the last catch, and are left out. Add the catches up to then, or"
    " set `assumed_catch`.",
)
LENGTHS_BY_SAMPLE_SIZE = Kind(
    "lengths by sample size",
    NOTE,
    "The catch is not given by gear, so the lengths of {gears} are weighted by their sample sizes.",
)
GEAR_WITHOUT_CATCH = Kind(
    "sampled gear without a catch",
    WARNING,
    "The catch has no gear named {gears}, so those lengths are weighted by their sample size. If that gear"
    " has another name in the catch, set `aliases`.",
)
_MINOR_GEARS = (
    "The lengths are of {gears}, with only {share:.0%} of the catch in the years sampled, but they stand"
    " for all of it. If the other gears take other sizes, the status is biased. Add samples of those gears."
)
MINOR_GEARS = Kind("lengths of minor gears", WARNING, _MINOR_GEARS)
VERY_MINOR_GEARS = Kind("lengths of minor gears", DOUBT, _MINOR_GEARS)
LINF_FAR_TOO_LOW = Kind(
    "linf against the lengths",
    DOUBT,
    "`linf` is {linf:g} cm, but {share:.0%} of the fish are longer, and one in twenty is over {large:.4g} cm."
    " Both are read as cm. If the lengths are in mm, say so in their header. If `linf` is in inches, or is"
    " another stock's, give this stock's in cm.",
)
LINF_FAR_TOO_HIGH = Kind(
    "linf against the lengths",
    DOUBT,
    "`linf` is {linf:g} cm, but no fish measured is over {longest:.4g} cm. Both are read as cm. If `linf` is"
    " in mm, or is another stock's, give this stock's in cm. If the lengths are in another unit, give them in"
    " cm.",
)
LINF_LOW = Kind(
    "linf low",
    WARNING,
    "`linf` is {linf:g} cm, but {share:.0%} of the fish are longer. If it is too low, the stock seems"
    " healthier than it is. Check that it is this stock's, and the same kind of length as the samples.",
)
LINF_HIGH = Kind(
    "linf high",
    WARNING,
    "`linf` is {linf:g} cm, but 95% of the fish are under {large:.0f} cm. If the gear misses large fish, or"
    " the lengths are in inches, or `linf` is too high, the stock seems more depleted than it is.",
)
_L50 = "`l50` is {l50:g} cm and `linf` is {linf:g} cm, so most fish would never mature."
L50_OVER = Kind("l50 near linf", WARNING, _L50 + " Check both.")
L50_FAR_OVER = Kind("l50 above linf", DOUBT, _L50 + " If they are swapped, or not both in cm, correct them.")
_SAMPLE = "The largest fish of {sample} are about {large:.0f} cm, against {usual:.0f} cm in other samples."
_ONE_UNIT = " If that sample is in another unit, write all samples in one unit."
ODD_SAMPLE = Kind("odd length sample", WARNING, _SAMPLE + _ONE_UNIT)
SAMPLE_IN_OTHER_UNIT = Kind("unit of lengths", DOUBT, _SAMPLE + " `linf` speaks against it too." + _ONE_UNIT)
IMPOSSIBLE_FISH = Kind(
    "impossible length",
    DOUBT,
    "A fish of {year} is read as {length:g} cm long, though nine in ten are under {usual:.0f} cm. If a digit"
    " or the unit slipped, correct the book.",
)

# Standardisation
EFFORT_INCOMPLETE = Kind(
    "incomplete effort",
    NOTE,
    "The effort of {years} is incomplete, as there is none for {parts}. Those years have no CPUE.",
)
REFERENCE_GEAR = Kind(
    "reference gear",
    NOTE,
    "Effort is in units of the gear {gear!r}{why}. A cost that names no gear is for that unit.",
)
CREEP = Kind("creep", NOTE, "Effort is corrected for a creep of {creep:g}% a year, to units of {year}.")
TWO_PARTS = Kind(
    "records with no catch", NOTE, "{share:.0%} of records caught nothing, so the GLM has two parts."
)
NO_GLM = Kind("no GLM", WARNING, "{reason} The {cpue} is used instead.")
_IF_NOT_ALIKE = " If they are not, keep one period with `first_year`. If they were renamed, set `aliases`."
GEARS_CONFOUNDED = Kind(
    "fleet changed with the years",
    DOUBT,
    "No GLM can tell the years from the gears: some never fished in the same year, so no index can show how"
    " the stock changed between their periods. The index takes each gear's mean to be alike." + _IF_NOT_ALIKE,
)
REGIONS_CONFOUNDED = Kind(
    "fleet changed with the years",
    DOUBT,
    "No GLM can tell the years from the regions: some never fished in the same year, so no index can show"
    " how the stock changed between their periods. The index takes the regions to be alike." + _IF_NOT_ALIKE,
)
MONTHS_CONFOUNDED = Kind(
    "fleet changed with the years",
    DOUBT,
    "No GLM can tell the years from the months: some were never fished in the same year. The index takes the"
    " months to be alike. If they are not, keep one period with `first_year`.",
)
SOME_YEARS_WHOLE = Kind(
    "factor left out", NOTE, "The index has no month effect, as some years are given whole."
)
VESSELS_LEFT_OUT = Kind(
    "factor left out",
    WARNING,
    "The index has no vessel effect, as these records cannot tell one from the years. If the fleet's vessels"
    " changed, so has the index.",
)
CELLS_FILLED = Kind(
    "regions not fished",
    NOTE,
    "In {count} of {total} pairs of year and region nothing was caught or nobody fished. Those without effort"
    " follow the other regions.",
)
SAMPLE_IN_FLEET_UNITS = Kind(
    "sample in the fleet's units",
    NOTE,
    "The sample's index is scaled to the fleet's catch over its effort, so that effort keeps the fleet's"
    " unit.",
)
NO_AREAS = Kind(
    "areas not used",
    DOUBT,
    "`region_areas` cannot be used, as the regions share too few gears, months or vessels for each to have"
    " its own trend. The index gives them all one trend. If they differ, assess them as separate stocks.",
)
