"""All that can be said of a stock's series, and of the settings that shape them."""

from catchbook._phrases import say
from catchbook._remarks import DOUBT, NOTE, WARNING, Kind


def naming(name: str) -> dict[str, str]:
    """The figures by which a remark names an index, at the start of its sentence and in a setting."""
    usual = {"index": say("The index"), "cpue": say("CPUE")}
    return {"index": usual.get(name) or say("The index {name!r}", name=name), "name": name}


# Catch
_SETTLE_GAP = (
    " Until you say, it is filled in from nearby years: {filled:,.0f} t in place of {known:,.0f} t. Set"
    " `assumed_catch: {{{first}: TONNES}}` for the whole year, `missing_catch: interpolate` to keep this, or"
    " `missing_catch: zero` if nothing was caught."
)
ABSENT_PART = Kind(
    "missing part",
    DOUBT,
    "The catch of {years} is incomplete: there is none for {parts}, which fished in nearby years."
    + _SETTLE_GAP,
)
ABSENT_MONTHS = Kind(
    "incomplete year",
    DOUBT,
    "The catch of {years} is incomplete: there is none for {parts}, a time that is fished in nearby years."
    + _SETTLE_GAP,
)
SMALL_GAP = Kind(
    "small gap",
    NOTE,
    "There is no catch figure for {parts} in {years}. That is little in nearby years, or comes and goes, and"
    " is taken as nil.",
)
TAKEN_UP = Kind(
    "catch moved",
    WARNING,
    "There is no catch for {parts} in {years}. As the rest caught so much more, it is taken as nil. If it is"
    " missing, set `assumed_catch` for the whole year.",
)
FLEET_BEGAN = Kind(
    "fleet began or ended",
    WARNING,
    "The catch of {part} starts in {year}, at {share:.0%} of the whole. It is taken not to have fished"
    " before. If only its records do, add its catches, or set `first_year`.",
)
FLEET_ENDED = Kind(
    "fleet began or ended",
    WARNING,
    "The catch of {part} stops after {year}, at {share:.0%} of the whole. It is taken not to have fished"
    " since. If only its records do, add its catches, or set `last_year`.",
)
NIL_MONTHS = Kind(
    "last months with nil",
    WARNING,
    "The catch of {months} {year} is nil, though the years before fished then. If it has not come in, leave"
    " those cells empty.",
)
SUDDEN_NIL = Kind(
    "large fleet with nil",
    WARNING,
    "The catch of {part} is nil in {year}, though it is large in the years beside it. If it is missing, leave"
    " its cell empty.",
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
    WARNING,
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
    + " But the catches, or the index soon after, are as usual. Set `index_zeros: missing` if nothing was"
    " measured, or `index_zeros: low` if nothing was found.",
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
    " its unit in its header, or name the right index in `index_is_biomass`. If it is right, set `settled:"
    " [biomass out of scale]`.",
)

# Figures that stand out
LONE_PEAK = Kind(
    "one huge catch",
    DOUBT,
    "The catch of {year} is {times:,.0f} times that of any other year. Correct it in the book, or set"
    " `settled: [one huge catch]`.",
)
LONE_HIGH = Kind(
    "outlier",
    WARNING,
    "The {what} of {year} is {times:,.0f} times larger than in the years beside it. Check the book.",
)
LONE_LOW = Kind(
    "outlier",
    WARNING,
    "The {what} of {year} is {times:,.0f} times smaller than in the years beside it. Check the book.",
)
_UP = "From {year} on, the {what} is at least {times:,.0f} times larger than just before"
_DOWN = "From {year} on, the {what} is at least {times:,.0f} times smaller than just before"
_CHECK_UNIT = ". Check that its unit did not change."
_NEW_UNIT = ", as if its unit had changed. Correct the book, or set `settled: [change of unit]`."
LARGE_STEP_UP = Kind("large step", WARNING, _UP + _CHECK_UNIT)
LARGE_STEP_DOWN = Kind("large step", WARNING, _DOWN + _CHECK_UNIT)
STEP_UP = Kind("change of unit", DOUBT, _UP + _NEW_UNIT)
STEP_DOWN = Kind("change of unit", DOUBT, _DOWN + _NEW_UNIT)
REPEATED = Kind(
    "repeated figure",
    WARNING,
    "The {what} is the same in each of {years}. If it was carried forward and not measured, correct the"
    " book.",
)

# Standardisation
EFFORT_INCOMPLETE = Kind(
    "incomplete effort",
    WARNING,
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
_SETTLE_CONFOUNDED = (
    " Keep one period with `first_year`, join names with `aliases`, or set"
    " `settled: [fleet changed with the years]`."
)
GEARS_CONFOUNDED = Kind(
    "fleet changed with the years",
    DOUBT,
    "No GLM can tell the years from the gears: some never fished in the same year, so no index can show how"
    " the stock changed between their periods. The index takes each gear's mean to be alike."
    + _SETTLE_CONFOUNDED,
)
REGIONS_CONFOUNDED = Kind(
    "fleet changed with the years",
    DOUBT,
    "No GLM can tell the years from the regions: some never fished in the same year, so no index can show"
    " how the stock changed between their periods. The index takes the regions to be alike."
    + _SETTLE_CONFOUNDED,
)
MONTHS_LEFT_OUT = Kind(
    "factor left out",
    WARNING,
    "The index has no month effect, as these records cannot tell one from the years. If the fleet's months"
    " changed, so has the index.",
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
    WARNING,
    "`region_areas` is not used: the regions share too few gears, months or vessels for each to have its own"
    " trend.",
)
