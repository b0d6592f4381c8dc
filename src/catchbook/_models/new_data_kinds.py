"""The kinds of new data that are ranked, by their names in next_data.csv."""

LENGTHS, SURVEY = "lengths", "biomass survey"
INDEX, INDEX_YEARS = "five more years of the index", 5
ANSWER = "why catches fell"
# The safe catch is this percentile of the catch at F_MSY, as in ICES's advice from production models.
SAFE_PERCENTILE = 35
