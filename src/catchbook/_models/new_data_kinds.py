"""The kinds of new data that are ranked, by their names in next_data.csv."""

LENGTHS, SURVEY = "lengths", "biomass survey"
INDEX, INDEX_YEARS = "five more years of the index", 5
ANSWER = "why catches fell"
# The safe catch is this percentile of the catch at F_MSY, as in ICES's advice from production models. Below
# the median, the catch grows as the stock is better known, which gives new data a worth in tonnes.
SAFE_PERCENTILE = 35
