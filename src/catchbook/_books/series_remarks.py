"""The kinds of remark on how a catch, an effort or an index was measured."""

from catchbook._remarks import DOUBT, NOTE, Kind

# Units, ships and methods
UNIT_CONVERTED = Kind(
    "unit converted", NOTE, "the {what} in {old!r} is converted, to go with that in {new!r}."
)
INDEX_SPLIT = Kind(
    "index split",
    NOTE,
    "the {what} was not measured in one way throughout, so it is read as separate indices: {names}.",
)
CHANGE_IN_A_NOTE = Kind(
    "change in a note",
    DOUBT,
    "a note says {note!r}, but all years are read as measured in one way. If they were not, say for each row"
    " how, in a column `unit`, `effort unit`, `vessel` or `method`, and take the note out.",
)
MANY_METHODS = Kind(
    "many ships or methods",
    DOUBT,
    "the {at} has {count} ships or methods ({names}), most of them for too few years to be an index of their"
    " own. It is read as one index, as if all caught alike. If they do not, give an index that is corrected"
    " for them.",
)
EFFORT_AS_INDEX = Kind(
    "effort in another unit",
    NOTE,
    "The effort in {years} is in {old!r}, which cannot be converted to the later {new!r}. Catch over it is"
    " the index {name!r}.",
)
_EFFORT_LEFT_OUT = (
    "The {what} in {years} is in {old!r}, which cannot be converted to {new!r}, so it is left out."
)
FEW_EFFORTS_LEFT_OUT = Kind("effort in two units", NOTE, _EFFORT_LEFT_OUT)
EFFORT_LEFT_OUT = Kind(
    "effort in two units",
    DOUBT,
    _EFFORT_LEFT_OUT + " The CPUE then lacks that fishing. To use it, give all of the effort in one unit.",
)

# Indices
OUT_OF_LOGS = Kind(
    "index in logs", NOTE, "{header!r} is read as a logarithm to base {base}, and taken out of it."
)
RECRUITS = Kind(
    "index of recruits",
    NOTE,
    "{header!r} counts young fish. It is no index of the stock's biomass, and is left out. To use it as one,"
    " name it as the `index` in the book's `columns`.",
)
STRATA_JOINED = Kind("strata joined", NOTE, "the {count} strata ({names}) are one index: their {how}.")
STRATA_FILLED = Kind(
    "strata not surveyed",
    NOTE,
    "some strata have no figure in {years}. Each is estimated from its share in the nearest years.",
)
STRATUM_AT_ZERO = Kind(
    "stratum at zero",
    DOUBT,
    "{name!r} is read as having no fish in {year}, though the other strata suggest {share:.0%} of the stock."
    " If it was not surveyed, leave its cell empty.",
)
STRATA_TOO_FEW = Kind(
    "most strata not surveyed",
    NOTE,
    "the strata that have a figure in {years} hold less than half of the stock, so the index has none there.",
)
STRATA_WITHOUT_AREAS = Kind(
    "strata without areas",
    DOUBT,
    "{at!r} is given for {names}, whose trends differ. It does not add up, so each is read as an index of the"
    " whole stock, and all count alike. If they are parts of one survey, add a column `area (km2)` with the"
    " size of each, or give one index for the whole.",
)

# Trips
FALSE_ZERO = Kind(
    "weight of zero", NOTE, "a weight of 0 beside fish in {header!r} is read as missing, in {years}."
)
EFFORT_ONCE = Kind(
    "effort of a trip", NOTE, "{header!r} is that of a whole trip, and counts once for all its rows."
)
EFFORT_OF_HAULS = Kind(
    "effort of trip or haul",
    DOUBT,
    "{at!r} is the same for all hauls of a trip. It is read as the whole trip's, and counts once. If each"
    " haul took that effort, put `per haul` in its header.",
)
ZERO_TRIPS = Kind(
    "trips that caught none",
    NOTE,
    "trips that landed only other species, with a gear that catches this one, count as a catch of 0.",
)
TRIPS_NOT_IDENTIFIED = Kind(
    "trips not told apart",
    DOUBT,
    "this stock has {first:.0%} of the rows in the first years and {last:.0%} in the last. Its effort is read"
    " from its own rows alone, as no column shows which rows are of one trip. If trips that landed none of it"
    " have no row for it, add a `trip` column.",
)
MAY_BE_A_SAMPLE = Kind(
    "sample or whole catch",
    DOUBT,
    "its trips are read as the whole catch in {years}, but {sign}. If they are a sample, add a table of the"
    " whole catch in each year. If they are all the trips, set `sample: false` for this book.",
)

# Discards
DISCARDS_ADDED = Kind(
    "discards added",
    NOTE,
    "{header!r} is read as dead, and added to the landings. It is {share:.0%} of the catch. If some survive,"
    " give only those that die.",
)
_HELD = "{header!r} is read as a part of the catch, and is not added to it."
DISCARDS_HELD = Kind("discards in the catch", NOTE, _HELD)
DISCARDS_MAY_BE_HELD = Kind(
    "discards in the catch",
    DOUBT,
    _HELD
    + " It is up to {share:.0%} of it. If {at!r} is only what was landed, head it `landings`, or name it as"
    " the `landings` in the book's `columns`.",
)
_RAISED = (
    "{header!r} has no figure in {years}. It is estimated there from its ratio to the catch in the nearest"
    " years."
)
DISCARDS_RAISED = Kind("discards estimated", NOTE, _RAISED)
DISCARDS_FROM_FEW_YEARS = Kind(
    "discards estimated",
    DOUBT,
    _RAISED
    + " That ratio, {ratio:.0%}, is known for {at} only. If it changed, give the discards of each year.",
)
DISCARDS_OF_A_SAMPLE = Kind(
    "discards of a sample", NOTE, "{header!r} is of a sample of trips, and is raised to the whole catch."
)
DISCARDS_STEP = Kind(
    "step in discards",
    DOUBT,
    "{header!r} is nil in {years}, and {ratio:.0%} of the landings in {year}. It is read so. If discards were"
    " not recorded in those years, leave their cells empty.",
)
DISCARDS_NOT_WEIGHED = Kind(
    "discards not weighed",
    DOUBT,
    "{at!r} is no weight, so no discards are added to the catch. If they die, and the catch does not hold"
    " them already, give them in a column `discards (t)`.",
)
DISCARDS_SURVIVE = Kind(
    "discards that survive",
    DOUBT,
    "all the discards are read as dead, and {at!r} is not used. If some survive, give those that die in a"
    " column `dead discards (t)`.",
)
_NO_OWNER = "{at!r} is of no stock that has a catch, and is not used."
DISCARDS_UNUSED = Kind("discards of no stock", NOTE, _NO_OWNER)
DISCARDS_OF_ALL = Kind(
    "discards of no stock", DOUBT, _NO_OWNER + " To count them, give each stock's discards."
)
REMOVALS_DIFFER = Kind(
    "landings and discards differ from total",
    DOUBT,
    "{header!r} is {total:.12g} t in {year}, but the landings and discards come to {parts:.12g} t, which is"
    " used. If the total is right, name it as the `catch` in the book's `columns`.",
)

OF_WHAT_IS_LEFT_OUT = (RECRUITS.name, DISCARDS_NOT_WEIGHED.name, DISCARDS_OF_ALL.name)
