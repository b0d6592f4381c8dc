"""The kinds of remark on a book's cells, tables, totals, editions, trips and lengths."""

from catchbook._remarks import DOUBT, NOTE, WARNING, Kind

# Files and cells
ENCODING = Kind(
    "encoding", NOTE, "it is not UTF-8, and is read as {encoding}. If names look wrong, set `encoding`."
)
DIVISION_BY_ZERO = Kind("division by zero", NOTE, "#DIV/0! is read as missing.")
DASH = Kind("dash", NOTE, "a dash is read as nil. If it means missing, set `dash: missing`.")
TRACE = Kind("trace", NOTE, "{text!r} is read as nil.")
CODE_FOR_MISSING = Kind("code for missing", NOTE, "{text} is read as a code for a missing figure.")
NOTE_FOR_A_FIGURE = Kind("note for a figure", NOTE, "{text!r} is read as missing: {note}.")
HOLDS_ANOTHER = Kind(
    "holds another stock",
    DOUBT,
    "by a note, this stock's figure may hold {name} too in some years: {note}. It is read as this stock's"
    " alone. If it is not, part the two in the book, or join them with `aliases`.",
)
WITHHELD = Kind("withheld", NOTE, "figures that are marked as confidential are read as missing.")
DECIMAL_POINT = Kind(
    "decimal point",
    NOTE,
    "each point has three digits after it, and is read as a decimal point. If it groups thousands, set"
    " `decimal`.",
)
THOUSANDS_MARK = Kind(
    "thousands separator", NOTE, "{mark!r} is read as a thousands separator. If it is not, set `decimal`."
)
YEARS_READ = Kind("years", NOTE, "{how}.")
SOME_MONTHS = Kind(
    "some months", NOTE, "{year} is incomplete: its {what} covers {count} of {whole} {periods}."
)

# Tables
NO_TABLE = Kind("no table", NOTE, "it has no table with years, and is not used.")
NOT_USED = Kind("not used", NOTE, "not used: {headers}.")
OTHER_TABLES = Kind("other tables", NOTE, "not read: {titles}. `catchbook tables` lists them all.")
OF_A_SOURCE = Kind("known source", NOTE, "it is read by the stored description of {source}.")
HIDDEN = Kind("hidden cells", NOTE, "the hidden {what} are {done}. If that is wrong, set `hidden: {other}`.")
HIDDEN_TWICE = Kind(
    "hidden rows differ", NOTE, "hidden rows give two figures for the {what} in {year}, so it is missing."
)
UNHEADED = Kind(
    "no header",
    WARNING,
    "no header says what the figures are; they are read as {measure}. If they are not, set `measure`.",
)
AS_BEFORE = Kind(
    "measure as before",
    NOTE,
    "no header says what the figures are; they are read as {measure}, as in the folder's earlier results. Set"
    " `measure: {measure}` for this book.",
)
TABLE_NOT_UNDERSTOOD = Kind(
    "table not understood",
    NOTE,
    "the table of {headers} is not understood, and is left out. To read it, describe it under `books:`.",
)
FARMED = Kind(
    "farmed fish",
    DOUBT,
    "{name!r} is read as catch, but seems to be of farmed fish. If so, leave it out with the book's"
    " `ignore`.",
)
SPLIT_BY = Kind(
    "rows split",
    NOTE,
    "{header!r} splits the rows of a year. Each of its labels is read as a {dimension}, and they add up.",
)
EFFORT_REPEATED = Kind("effort repeated", NOTE, "{header!r} is the same for each part, and is counted once.")
INDEX_REPEATED = Kind("index repeated", NOTE, "{header!r} is the same in a year's rows, and is one index.")
SHARED_BY_COUNTRIES = Kind(
    "shared by countries",
    NOTE,
    "the countries under {header!r} share each stock, and their catches add up. For a stock in each country,"
    " give that column the role `country` in the book's `columns`.",
)
EMPTY_PART = Kind(
    "empty part",
    DOUBT,
    "{name!r} has no figure in {year}, so the catch there is read as that of the other parts. If it is"
    " missing, write an estimate in its cell.",
)
PLAIN_CATCH = Kind("catch in tonnes", NOTE, "the catch names no unit, and is read as tonnes.")
NO_UNIT = Kind(
    "no unit",
    WARNING,
    "the catch names no unit, and is read as tonnes. If it is another weight, set `unit`. If it counts fish,"
    " the results do too.",
)
UNIT_NOT_PLACED = Kind(
    "unit not placed",
    DOUBT,
    "it is not clear which figures {unit!r} is for, so some may be read in the wrong unit. Set the book's"
    " `unit`, or put the unit in each header or label.",
)
NOT_SAID_TO_BE_CATCH = Kind(
    "not said to be catch",
    NOTE,
    "neither its title nor its header says that this table is of catch. Its weights are read as catch.",
)
SECOND_UNIT = Kind(
    "second unit", NOTE, "{first!r} and {second!r} are one catch in two units, and it is counted once."
)
UNITS_DIFFER = Kind(
    "units differ",
    DOUBT,
    "in {year}, {first!r} comes to {one:.6g} t, but {second!r} to {other:.6g} t. Correct one, or choose one"
    " with the book's `columns`.",
)
VERSIONS = Kind("versions", NOTE, "it is another version of {kept}, which is read{why}.")
INDEX_ALONE = Kind(
    "index alone", WARNING, "it has no catch. To be assessed, it needs a book of catches beside it."
)
ERRORS_OF = Kind(
    "table of errors",
    NOTE,
    "it has the same columns and cells as {other}, and is read as its standard errors.",
)
UNIT_IN_NOTE = Kind(
    "unit in a note",
    DOUBT,
    "{note!r} may name the unit. The catch is read as tonnes; if it is not, set `unit`.",
)
CAPTION_AS_NAME = Kind("caption as name", NOTE, "{name!r} is read as the name of a {dimension}.")

# Indices
RESTATED_CPUE = Kind("restated CPUE", NOTE, "{header!r} restates catch over effort; it is only a check.")
ODD_CPUE = Kind("CPUE is not catch over effort", NOTE, "this is not catch over effort in {year}.")
CPUE_WITHOUT_STOCK = Kind("CPUE without a stock", NOTE, "{header!r} names no stock, and is not used.")
INDEX_CONVERTED = Kind("index converted", NOTE, "{header!r} is multiplied by {factor:.6g}, to be in tonnes.")
INDEX_WITHOUT_UNIT = Kind(
    "index without a unit",
    DOUBT,
    "{header!r} names no unit, and is taken as it stands, though the catch beside it is not in tonnes. Put"
    " its unit in its header.",
)
SPREAD_READ = Kind("uncertainty of an index", NOTE, "{header!r} is read as {meaning}, and gives its CV.")
SPREAD_OF_LOG = Kind(
    "standard error of the log",
    NOTE,
    "{header!r} cannot be in the unit of its index, so it is read as the standard error of the index's log.",
)
CV_AS_FRACTION = Kind(
    "CV as a fraction",
    NOTE,
    "{header!r} says per cent, but no figure is above 1, so they are read as fractions.",
)
SPREAD_WITHOUT_INDEX = Kind(
    "uncertainty without an index",
    NOTE,
    "{header!r} is not used, as it is not clear of which index it is the uncertainty. Give it that index's"
    " name.",
)
ONE_LIMIT = Kind("one limit", NOTE, "{header!r} is not used, as an interval needs both of its limits.")
NIL_CV = Kind("CV of zero", NOTE, "{header!r} is zero in {years}, which is read as not known.")
STRATA = Kind("strata", NOTE, "{header!r} is the sum of the indices beside it, and is used in their place.")
SEASONS_EVENED = Kind(
    "index lacks a season",
    NOTE,
    "{header!r} lacks some months in {years}. It is scaled there by how those months stand in the whole"
    " years.",
)
SEASONS_DIFFER = Kind(
    "index of differing seasons",
    DOUBT,
    "{header!r} is the mean of months that differ from year to year, so a seasonal change may pass for a"
    " trend. Give each season as a series of its own.",
)

# Totals
PART_OF_A_LINE = Kind(
    "part of a line", NOTE, "{name!r} is a part of the line before it, and is not counted again."
)
CAPTIONED_TOTAL = Kind("table of totals", NOTE, "{name!r} is a total, and is not counted.")
UNNAMED_SUBTOTAL = Kind("unnamed subtotal", NOTE, "{name!r} is read as a total, and not counted, as {why}.")
SET_IN_UNDER = Kind(
    "lines set in",
    DOUBT,
    "the {count} lines set in under the {what} add up to less. They are taken to lie inside it, and are not"
    " counted again. If they add to it, set `totals: false` for this book.",
)
TOTAL_USED = Kind(
    "total used",
    NOTE,
    "{name!r} is the {what}. The lines beside it add up to {gap:.1%} less, and are not counted.",
)
MONTHS_DIFFER = Kind(
    "months differ",
    NOTE,
    "the {what} in {year} is {total:.12g}, but its {count} months add up to {parts:.12g}. The year's figure"
    " is used.",
)
_UNEQUAL = "the total {what} is {total:.12g}, but its parts add up to {parts:.12g}. The parts are used."
TOTAL_DIFFERS = Kind("total differs", NOTE, _UNEQUAL)
OVER_THE_TOTAL = Kind(
    "parts over the total",
    DOUBT,
    _UNEQUAL + " If one lies inside another, leave it out with the book's `ignore`.",
)
OVER_ALL_STOCKS = Kind(
    "parts over the total",
    DOUBT,
    "the stocks add up to more than this total in {year}, and this one is large enough to hold the excess. If"
    " one lies inside another, leave it out with the book's `ignore`.",
)
OUTSIDE_THE_TOTAL = Kind(
    "outside the total",
    DOUBT,
    "the table's total adds up without the {what}, which is counted all the same. If it is no catch, leave it"
    " out with the book's `ignore`.",
)
UNDER_THE_TOTAL = Kind(
    "parts under the total",
    DOUBT,
    _UNEQUAL + " If a part is missing, add it, or leave the parts out with the book's `ignore`.",
)
UNDER_ALL_STOCKS = Kind(
    "parts under the total",
    DOUBT,
    "the stocks add up to less than this total in {year}, and this one's catch dips in that year. If a figure"
    " is mistyped, correct the book.",
)
INSIDE_BY_THE_TOTAL = Kind(
    "part inside another",
    NOTE,
    "the parts exceed the total by just the {what}, in every year. So it lies inside another part, and is not"
    " counted again.",
)
INSIDE_BY_NAME = Kind(
    "part named inside another", NOTE, "{outer!r} includes {name!r}, so that is not counted again."
)

# Several tables and books
SUM_OF_A_TABLE = Kind(
    "sum of a table", NOTE, "the {what} is the sum of the table {table}. It is counted once."
)
SUM_OF_STOCKS = Kind(
    "sum of all stocks", NOTE, "The catch {table} is the sum of all the named stocks, and is not counted."
)
COUNTED_ONCE = Kind(
    "counted once", NOTE, "The {what} is given {first}, and {second}. It is counted once.{cure}"
)
BREAKDOWNS_DIFFER = Kind(
    "breakdowns differ",
    NOTE,
    "The {what} in {year} is {old:.12g} {dropped}, but {new:.12g} {kept}, which is used.",
)
BOTH_COUNTED = Kind(
    "both counted",
    DOUBT,
    "The {first} in {first_file} and the {second} in {second_file} are both counted in {years}. If they are"
    " one under two names, join them with `aliases`.",
)
EDITION_FAR_OFF = Kind(
    "edition far off",
    NOTE,
    "it is taken as a later edition of {earlier}, and its {what} is far off in most years.",
)
EDITIONS_SPLICED = Kind(
    "editions on two scales",
    DOUBT,
    "its {what} is about {times:.2g} times that of {earlier}, and is joined to that book's figures for"
    " {years}. If the unit or the method changed, write both in one unit, or give them as two series.",
)
OTHER_FLEET = Kind(
    "edition or other fleet",
    DOUBT,
    "it is taken as a later edition of {earlier} and replaces it, but its {what} is far off in most years. If"
    " it is, set `edition: 2` for this book, and 1 for that. If the two add up, give each its own `gear` or"
    " `region`.",
)
CONTINUED = Kind(
    "book continued",
    NOTE,
    "its {what} in {years} is of other dates or vessels than that in {earlier}, and is added to it.",
)
COMPLETED = Kind(
    "year completed", NOTE, "it completes the {what} in {year}, of which an earlier book has a part."
)
CLASH_REPLACED = Kind(
    "twice in an earlier edition", NOTE, "the {what} in {year} is given twice. That of {later} is used."
)
RENAMED = Kind(
    "renamed",
    NOTE,
    "{new!r} has the figures of {old!r} in {earlier}, and is read as that stock. To choose its name, use"
    " `aliases`.",
)
EARLIER_KEPT = Kind("earlier edition kept", NOTE, "it has no {what} for {year}; that of {earlier} is kept.")
REVISED = Kind(
    "revised", NOTE, "Revised: the {what} in {year}, from {old:.12g} ({old_file}) to {new:.12g} ({new_file})."
)
SHARED = Kind("shared figures", NOTE, "the {what} names no stock, and is taken to serve {stock}.")
WHOLE_FLEET = Kind(
    "whole fleet as effort",
    DOUBT,
    "The effort is a count of all boats or fishers, shared by {count} stocks. It does not say how many fished"
    " for this one, or for how long, so catch over it tells little more than the catch alone. Give this"
    " stock's own effort, or a survey.",
)
ONE_STOCK_TWO_NAMES = Kind(
    "names alike",
    DOUBT,
    "{names} are read as separate stocks, but each has the years or the fleets that the other lacks. If they"
    " are one, join them with `aliases`.",
)
LOOKALIKES = Kind(
    "names alike", WARNING, "{names} are read as separate stocks. If they are one, join them with `aliases`."
)

# Trips
SAMPLE = Kind(
    "sample of trips",
    NOTE,
    "its trips hold {share:.0%} of the catch that another table gives, so they are read as a sample. They"
    " give the index, and that table the catch.",
)
SAMPLE_WITHOUT_CATCH = Kind(
    "sample without a catch",
    WARNING,
    "no book has the whole catch of {stock!r}, so its sample of trips is not used.",
)
SAMPLE_MONEY = Kind(
    "money of a sample",
    NOTE,
    "{header!r} is of a sample of trips, not of the fleet, and is not used. Give a price, or a cost a unit of"
    " effort.",
)
TRIPS_ADDED = Kind(
    "trips added to totals",
    DOUBT,
    "its trips are added to the catch in {other}, as their gears or regions have other names. If they are a"
    " sample of that catch, set `sample: true` for this book; if not, `sample: false`.",
)
HUGE_TRIP = Kind(
    "one huge trip",
    DOUBT,
    "this trip caught {times:,.0f} times as much as the largest of the usual ones, and {share:.0%} of its"
    " fleet's catch in {year}. If a digit or its unit slipped, correct the book.",
)
TWIN_TRIPS = Kind(
    "trips given twice",
    DOUBT,
    "{share:.0%} of the trips of {year} have a twin of the same date, vessel and catch, and all are counted."
    " If they are copies, remove them.",
)

# Lengths
NO_LENGTH_UNIT = Kind(
    "no unit of length",
    NOTE,
    "the lengths have no unit, and are read as cm. If they are in mm, set `unit: mm`.",
)
OPEN_CLASS = Kind("open class", NOTE, "a class such as <10 or 60+ is read as being as wide as the next one.")
PLUS_GROUP = Kind(
    "large plus group",
    DOUBT,
    "{share:.0%} of the fish of {sample} are in the open class from {length:g} cm, which is read as one class"
    " wide. If many are longer, the stock seems more depleted than it is. Give the longer fish their"
    " classes.",
)
NO_COUNT = Kind("no count", NOTE, "{text!r} is read as missing, so that class has no fish.")
LENGTH_TOTAL = Kind("total of lengths", NOTE, "the total is {total:g}, but its fish add up to {parts:g}.")
LENGTHS_REPLACED = Kind(
    "lengths replaced", NOTE, "its lengths of {years} are not used, as {other} has them too."
)
LENGTHS_WITHOUT_CATCH = Kind(
    "lengths without catch",
    NOTE,
    "the lengths of {stocks} are not used, as no book has their catch. If a stock has another name there,"
    " join the two with `aliases`.",
)
