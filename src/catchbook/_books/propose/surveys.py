"""Read what a table's words say of its indices: their ships, strata, logarithms, and young fish."""

import re
from collections import Counter, defaultdict
from statistics import median

from catchbook._books.extract.grid import label_of
from catchbook._books.language.matching import BRACKETS, has_word, normalize_text, word_pattern
from catchbook._books.language.meanings import dimension_after_by, kind_of_name, names_biomass
from catchbook._books.language.rates import distinctive_words, index_unit, logarithm_in
from catchbook._books.language.units import PER, ratios_only, unit_of
from catchbook._books.propose.items import Item
from catchbook._books.propose.proposal import Column, Proposal, Settings

_AGE = word_pattern("ages").pattern
# "Group 1" may be any group, and "0-group" is an age.
_FIRST_AGES = re.compile(rf"(?!(group|groupe|grupo|gp) 1){_AGE} (0|1|zero|one)\b|(?<!\d )\b[01] {_AGE}")
_MANY_AGES = re.compile(r"(?<!\d)[01] ?(\+|plus|(-|–|to|a|à) ?([2-9]|1\d)(?!\d))")
_PLACE = word_pattern("regions", "depths", "parts_of_a_sea")
_DEPTH_RANGE = re.compile(r"(\d ?(-|–|to) ?|[<>] ?)\d+ ?(m|fm)\b")


def role_in_a_survey(proposal: Proposal, column: Column, measures: set[str]) -> str:
    """Return the role of a column of ships or methods, of strata, or of their areas; else "".

    `measures` are those of the table.
    """
    if not measures & {"index", "cpue"}:
        return ""
    header, text, is_a_survey = column.header, column.header.text, not measures & {"catch", "effort"}
    is_an_area = has_word(text, "surfaces") or (has_word(text, "square_units") and not PER.search(text))
    if is_a_survey and is_an_area and column.is_numeric and header.measure in ("", "amount"):
        return "stratum_area"
    if header.dimension not in ("", "vessel" if is_a_survey else ""):
        return ""
    is_a_method = has_word(text, "methods") and (is_a_survey or header.measure in ("index", "cpue"))
    # Ships may have numbers for names.
    is_a_ship = has_word(text, "ships") and (
        not column.is_numeric or word_pattern("ships").fullmatch(normalize_text(text))
    )
    if (is_a_ship or (is_a_method and not column.is_numeric)) and not (column.is_numeric and header.measure):
        return "method" if _is_one_at_a_time(proposal, column.place) else ""
    is_of_strata = (has_word(text, "depths") and not column.is_numeric) or word_pattern("areas").fullmatch(
        normalize_text(text)
    )
    return "region" if is_a_survey and is_of_strata else ""


def _is_one_at_a_time(proposal: Proposal, column: int) -> bool:
    """Whether a column usually has one label a year, as with a survey's ships and not a logbook's."""
    grid, years, by_year = proposal.grid, proposal.frame.year_column, defaultdict(set)
    if years is None:
        return True
    columns = map(proposal.column, grid.columns)
    apart = [other.place for other in columns if other.header.dimension in ("series", "gear", "stock")]
    for cells in (grid.cells[row] for row in grid.body):
        by_year[tuple(cells[place] for place in (years, *apart))].add(normalize_text(label_of(cells[column])))
    return median(map(len, by_year.values())) < 2


def logarithm_in_titles(titles: list[str]) -> Settings:
    """Return the settings of an index in logs, if a title says that it is. A "survey log" is a book."""
    for title in titles:
        if not has_word(title, "and") and not re.search(r"(?i)\bfrom\b", title):
            is_a_book = re.search(r"\w logs?$", normalize_text(title)) and not re.search(
                r"\(|\bin logs|,", title
            )
            if (logarithm := logarithm_in(title)) and not is_a_book:
                return logarithm
    return {}


def names_recruits(text: str) -> bool:
    """Whether a text is of young fish only, whose index does not follow the stock's biomass."""
    is_young = has_word(text, "young_fish") or (
        _FIRST_AGES.search(normalize_text(text)) and not _MANY_AGES.search(text)
    )
    return bool(is_young) and not has_word(text, "older_fish", "excluding")


def strata_add_up(header: str, titles: list[str]) -> bool:
    """Whether an index's strata add up, as for a biomass or a number of fish and not for a density."""
    text = header if unit_of(header).tonnes else " ".join([header, *titles])
    divisors = [
        text
        for text in PER.split(ratios_only(text))[1:]
        if not word_pattern("strata", "depths").match(normalize_text(text))
    ]
    if divisors or has_word(text, "densities", "averages"):
        return False
    unit = unit_of(text)
    is_whole = (unit.tonnes or 0) >= 1 or unit.times > 1 or (unit.tonnes and names_biomass(text))
    is_an_amount = names_biomass(text) or index_unit(text).above == "number"
    return bool(is_whole) or (is_an_amount and not has_word(text, "relative"))


def strata_among(items: list[Item], titles: list[str]) -> dict[Item, str]:
    """Return the indices whose headers name places, and so are strata, each with its survey's name."""
    named = (
        item for item in items if item.measure in ("index", "cpue") and item.kind == "series" and item.name
    )
    surveys = {
        item: _survey_of(item.text, titles) for item in named if not item.is_total and ":" not in item.text
    }
    counts = Counter(surveys.values())
    return {item: survey for item, survey in surveys.items() if survey is not None and counts[survey] > 1}


def _survey_of(header: str, titles: list[str]) -> str | None:
    """Return a header without the name of its stratum, or None if it names none."""
    if any(dimension_after_by(title) == "region" or has_word(title, "strata", "depths") for title in titles):
        return ""
    names_a_place = (
        _PLACE.search(normalize_text(header))
        or kind_of_name(header) == "region"
        or _DEPTH_RANGE.search(header)
    )
    # "North survey" is a survey, and "Survey biomass, north" a part of one.
    if not names_a_place or re.search(
        rf"{_PLACE.pattern} {word_pattern('labels.series').pattern}", normalize_text(header)
    ):
        return None
    return distinctive_words(_PLACE.sub(" ", normalize_text(BRACKETS.sub(" ", header))))
