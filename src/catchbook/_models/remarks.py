"""The kinds of notes, warnings and doubts that the estimators give, with their wording."""

from catchbook._remarks import DOUBT, NOTE, WARNING, Kind

SHORT_SERIES = Kind("short series", WARNING, "With only {count} years of data, the priors decide the result.")
FEW_FISH = Kind(
    "few fish measured",
    WARNING,
    "The sample size of the latest lengths is only {count:.0f}, so they say little. Measure 100 fish or more"
    " a year, from several trips.",
)
ASSUMED_RESILIENCE = Kind(
    "resilience assumed",
    WARNING,
    "No resilience was given, so medium resilience (r from 0.2 to 0.8) was assumed.",
)
RESILIENCE_OF_GROUP = Kind(
    "resilience from the group",
    NOTE,
    "No resilience was given, so it is {resilience} (r from {low:g} to {high:g}): the class nearest to that"
    " of assessed stocks of the group, {group}. Set `resilience` if you know it for this species.",
)
R_OF_SCHAEFER = Kind("meaning of r", NOTE, "The prior on r is that of a Schaefer curve with the same F_MSY.")
REAL_ERROR = Kind(
    "real error",
    NOTE,
    "Its intervals and chances include the error that this model showed on real stocks. Its own, narrower"
    " limits are in its folder.",
)
FITTED_CATCH = Kind(
    "fitted catch", NOTE, "F/F_MSY uses the catch as fitted, which is smoother than the catch as reported."
)
EXACT_GROWTH = Kind(
    "no process error",
    WARNING,
    "It takes growth and catches to be exact, so its intervals are too narrow where they are not.",
)

# Ranges that seem to be in another unit
K_OUT_OF_SCALE = Kind(
    "capacity out of scale",
    DOUBT,
    "`k_low` and `k_high` are read as {low:,.6g} to {high:,.6g} t, but the largest catch is {catch:,.6g} t."
    " If they are in another unit, such as kilograms or thousands of tonnes, give them in tonnes.",
)
Q_OUT_OF_SCALE = Kind(
    "catchability out of scale",
    DOUBT,
    "`q_low` and `q_high` are read as the index {at!r} for each tonne of stock. Then a usual year's catch is"
    " {ratio:.2g} times the stock. If they are for another unit of the index or of the stock, convert them.",
)

# The ensemble
GROUP_FROM_NAME = Kind(
    "group from the name",
    NOTE,
    'The group was taken to be {group}, from "{word}" in the name. Set `group` if that is wrong.',
)
NO_GROUP = Kind(
    "no group",
    WARNING,
    "The kind of animal is not known, so the prior on its productivity is that of all kinds together. Set"
    " `group` or `resilience`.",
)
R_OVER_GROUP = Kind(
    "r from the settings",
    NOTE,
    "The prior on r is from the settings, in place of that of the group, {group}.",
)
NO_FALL = Kind(
    "no fall to explain",
    NOTE,
    "`catch_fell_because` has no fall to explain: the latest catches are not under half of their peak.",
)
ANSWER_USED = Kind("answer used", NOTE, "As the settings say, the catches fell because of: {answer}.")
ANSWER_UNLIKELY = Kind(
    "answer unlikely",
    WARNING,
    "The data speak against `catch_fell_because: {answer}`: by the index, it has a chance of {chance:.0%} or"
    " less. Check the setting, and the series.",
)

# CMSY, the regressions and published parameters
CATCH_ALONE = Kind(
    "catch alone",
    WARNING,
    "CMSY uses catch alone: its stock status mostly repeats the assumed range for the last B/K.",
)
RELAXED = Kind("CMSY relaxed", WARNING, "Few trajectories were viable, so for this stock {how}.")
REPORTED_CATCH = Kind("reported catch", NOTE, "F/F_MSY uses the catch as reported.")
EQUILIBRIUM = Kind(
    "equilibrium", WARNING, "A line assumes equilibrium in every year, which flatters a declining stock."
)
TREND_YEAR = Kind("year of the trend", NOTE, "With a trend, MSY depends on the year. It is read at {year}.")
LONGEST_RUN = Kind("longest run", NOTE, "It uses {first} to {last}, the longest run of years without a gap.")
REGIONS_ALIKE = Kind(
    "regions alike", NOTE, "It takes the {seen} regions to be alike, and their years to be independent."
)
REGIONS_WITHOUT_EFFORT = Kind(
    "regions without effort",
    WARNING,
    "In the years with most regions, {share:.1%} of the catch has no effort by region. It is assumed to come"
    " from grounds like the others, so the national MSY and effort are those of {regions:.2f} regions, not of"
    " the {seen} with effort.",
)
EXACT_CPUE = Kind(
    "CPUE without error",
    WARNING,
    "This regression takes CPUE to be free of error, and can be far off where it is not.",
)
AS_PUBLISHED = Kind(
    "as published",
    WARNING,
    "The parameters are taken as published: they were not tested against data and have no interval.",
)
SOURCE = Kind("source", NOTE, "Source: {source}")
