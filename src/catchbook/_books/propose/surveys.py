"""What the words of a table say of its indices: their ships, strata, logarithms, and young fish."""

import re
from collections import Counter, defaultdict
from statistics import median

from catchbook._books.extract.grid import label_of
from catchbook._books.language.matching import BRACKETS, any_of, has, plain
from catchbook._books.language.meanings import dimension_after_by, kind_of_name, names_biomass
from catchbook._books.language.rates import index_unit, logarithm_in, own_words
from catchbook._books.language.units import PER, ratios_only, unit_of
from catchbook._books.propose.items import Item
from catchbook._books.propose.proposal import Column, Proposal, Settings

_AGE = any_of("ages").pattern
# "Group 1" may be any group, and "0-group" is an age.
_FIRST_AGES = re.compile(rf"(?!(group|groupe|grupo|gp) 1){_AGE} (0|1|zero|one)\b|(?<!\d )\b[01] {_AGE}")
_MANY_AGES = re.compile(r"(?<!\d)[01] ?(\+|plus|(-|–|to|a|à) ?([2-9]|1\d)(?!\d))")
_PLACE = any_of("regions", "depths", "parts_of_a_sea")
_DEPTH_RANGE = re.compile(r"(\d ?(-|–|to) ?|[<>] ?)\d+ ?(m|fm)\b")


def role_in_a_survey(proposal: Proposal, column: Column, measures: set[str]) -> str:
    """Of a column of ships or methods, of strata, or of their areas. `measures` are those of the table."""
    if not measures & {"index", "cpue"}:
        return ""
    header, text, is_a_survey = column.header, column.header.text, not measures & {"catch", "effort"}
    is_an_area = has(text, "surfaces") or (has(text, "square_units") and not PER.search(text))
    if is_a_survey and is_an_area and column.is_numeric and header.measure in ("", "amount"):
        return "stratum_area"
    if header.dimension not in ("", "vessel" if is_a_survey else ""):
        return ""
    is_a_method = has(text, "methods") and (is_a_survey or header.measure in ("index", "cpue"))
    # Ships may have numbers for names.
    is_a_ship = has(text, "ships") and (not column.is_numeric or any_of("ships").fullmatch(plain(text)))
    if (is_a_ship or is_a_method and not column.is_numeric) and not (column.is_numeric and header.measure):
        return "method" if _is_one_at_a_time(proposal, column.place) else ""
    is_of_strata = (has(text, "depths") and not column.is_numeric) or any_of("areas").fullmatch(plain(text))
    return "region" if is_a_survey and is_of_strata else ""


def _is_one_at_a_time(proposal: Proposal, column: int) -> bool:
    """As a survey's ships are, and a logbook's vessels are not."""
    grid, years, by_year = proposal.grid, proposal.frame.year_column, defaultdict(set)
    if years is None:
        return True
    apart = [
        column
        for column in grid.columns
        if proposal.column(column).header.dimension in ("series", "gear", "stock")
    ]
    for cells in (grid.cells[row] for row in grid.body):
        by_year[tuple(cells[own] for own in (years, *apart))].add(plain(label_of(cells[column])))
    return median(map(len, by_year.values())) < 2


def logarithm_in_titles(titles: list[str]) -> Settings:
    """A "survey log" is a book."""
    for title in (
        title for title in titles if not has(title, "and") and not re.search(r"(?i)\bfrom\b", title)
    ):
        is_a_book = re.search(r"\w logs?$", plain(title)) and not re.search(r"\(|\bin logs|,", title)
        if (found := logarithm_in(title)) and not is_a_book:
            return found
    return {}


def names_recruits(text: str) -> bool:
    is_young = has(text, "young_fish") or (_FIRST_AGES.search(plain(text)) and not _MANY_AGES.search(text))
    return bool(is_young) and not has(text, "older_fish", "excluding")


def adds_up(header: str, titles: list[str]) -> bool:
    """The strata of a biomass or of a number of fish do. Those of a density or a relative index do not."""
    text = header if unit_of(header).tonnes else " ".join([header, *titles])
    divisors = [
        own for own in PER.split(ratios_only(text))[1:] if not any_of("strata", "depths").match(plain(own))
    ]
    if divisors or has(text, "densities", "averages"):
        return False
    unit = unit_of(text)
    is_whole = (unit.tonnes or 0) >= 1 or unit.times > 1 or (unit.tonnes and names_biomass(text))
    return bool(is_whole) or (
        (names_biomass(text) or index_unit(text).above == "number") and not has(text, "relative")
    )


def strata_among(items: list[Item], titles: list[str]) -> dict[Item, str]:
    """Indices whose headers name places are the strata of one survey. Each has the name that they share."""
    named = (
        item for item in items if item.measure in ("index", "cpue") and item.kind == "series" and item.name
    )
    found = {own: _survey_of(own.text, titles) for own in named if not own.is_total and ":" not in own.text}
    counts = Counter(found.values())
    return {item: survey for item, survey in found.items() if survey is not None and counts[survey] > 1}


def _survey_of(header: str, titles: list[str]) -> str | None:
    """What is left of a header without the name of its stratum; or None, if it names none."""
    if any(dimension_after_by(title) == "region" or has(title, "strata", "depths") for title in titles):
        return ""
    names_a_place = (
        _PLACE.search(plain(header)) or kind_of_name(header) == "region" or _DEPTH_RANGE.search(header)
    )
    # "North survey" is a survey, and "Survey biomass, north" a part of one.
    if not names_a_place or re.search(rf"{_PLACE.pattern} {any_of('labels.series').pattern}", plain(header)):
        return None
    return own_words(_PLACE.sub(" ", plain(BRACKETS.sub(" ", header))))
