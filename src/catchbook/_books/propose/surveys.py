"""What the words of a table say of its indices: their ships, strata, logarithms, and young fish."""

import re
from collections import defaultdict
from statistics import median

from catchbook._books.extract.grid import label_of
from catchbook._books.language.matching import BRACKETS, any_of, has, plain
from catchbook._books.language.meanings import dimension_after_by, kind_of_name, names_biomass
from catchbook._books.language.numbers import is_figure
from catchbook._books.language.rates import index_unit, own_words
from catchbook._books.language.units import PER, ratios_only, unit_of
from catchbook._books.propose.proposal import Proposal, Settings

_LOG = re.compile(any_of("logarithms").pattern + r"(?: (?:base )?(10|2|e)\b)?")
_GLUED_LOG = re.compile(r"(?i)\b(log10|log2|log|ln)(?=cpue|lpue|index|biomass)")
_ADDED = re.compile(r"\+ ?(\d+(?:\.\d+)?) ?\)")
_AGE = any_of("ages").pattern
# "Group 1" may be any group, and "0-group" is an age.
_FIRST_AGES = re.compile(rf"(?!(group|groupe|grupo|gp) 1){_AGE} (0|1|zero|one)\b|(?<!\d )\b[01] {_AGE}")
_MANY_AGES = re.compile(r"(?<!\d)[01] ?(\+|plus|(-|–|to|a|à) ?([2-9]|1\d)(?!\d))")
_PLACE = any_of("regions", "depths", "parts_of_a_sea")
_DEPTH_RANGE = re.compile(r"(\d ?(-|–|to) ?|[<>] ?)\d+ ?(m|fm)\b")


def role_in_a_survey(proposal: Proposal, column: int, measures: set[str]) -> str:
    """Of a column of ships or methods, of strata, or of their areas. `measures` are those of the table."""
    if not measures & {"index", "cpue"}:
        return ""
    header, is_a_survey = proposal.header_of(column), not measures & {"catch", "effort"}
    text, are_figures = header.text, all(map(is_figure, proposal.sample(column)))
    is_an_area = has(text, "surfaces") or (has(text, "square_units") and not PER.search(text))
    if is_a_survey and is_an_area and are_figures and header.measure in ("", "amount"):
        return "stratum_area"
    if header.dimension not in ("", "vessel"):
        return ""
    # Ships may have numbers for names.
    is_bare = not header.measure and not own_words(any_of("ships").sub(" ", plain(text))) and "number of" not in plain(text)
    is_named = has(text, "ships") or (has(text, "methods") and (is_a_survey or header.measure in ("index", "cpue")))
    if is_named and (is_bare or not any(map(is_figure, proposal.sample(column)))):
        return "method" if _is_one_at_a_time(proposal, column) and (is_a_survey or not header.dimension) else ""
    is_of_strata = (has(text, "depths") and not are_figures) or any_of("areas").fullmatch(plain(text))
    return "region" if is_a_survey and is_of_strata else ""


def _is_one_at_a_time(proposal: Proposal, column: int) -> bool:
    """As a survey's ships are, and a logbook's vessels are not."""
    grid, years = proposal.grid, proposal.frame.year_column
    apart = [c for c in grid.columns if proposal.header_of(c).dimension in ("series", "gear", "stock")]
    by_year = defaultdict(set)
    for cells in (grid.cells[row] for row in grid.body if years is not None):
        by_year[cells[years], *(cells[c] for c in apart)].add(plain(label_of(cells[column])))
    return not by_year or median(map(len, by_year.values())) < 2


def logarithm_in(text: str) -> Settings:
    """The fields of a label that say so. A logarithm is natural, unless it names its base."""
    words = plain(_GLUED_LOG.sub(r"\1 ", text))
    if text.startswith("index:") or has(words, "not_in_logs") or not (found := _LOG.search(words)):
        return {}
    base, added = found[2] or "".join(re.findall(r"\bbase (10|2)\b", words)[:1]), _ADDED.search(text)
    return {"log": int(base) if base.isdigit() else "e"} | ({"log_plus": float(added[1])} if added else {})


def without_log(text: str) -> str:
    words, beside = re.split(r"([\s_()]+)", _ADDED.sub(")", _GLUED_LOG.sub(r"\1 ", text))), any_of("beside_a_logarithm")
    kept = "".join(own for own in words if not (_LOG.match(plain(own)) or beside.fullmatch(plain(own))))
    return re.sub(r"^\((.*?)\)|\(\W*\)", r"\1", kept.strip(" _")).strip(" _")


def logarithm_in_titles(titles: list[str]) -> Settings:
    """A "survey log" is a book."""
    for title in (own for own in titles if not has(own, "and") and not re.search(r"(?i)\bfrom\b", own)):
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
    divisors = [own for own in PER.split(ratios_only(text))[1:] if not any_of("strata", "depths").match(plain(own))]
    if divisors or has(text, "densities", "averages"):
        return False
    unit = unit_of(text)
    is_whole = (unit.tonnes or 0) >= 1 or unit.times > 1 or (unit.tonnes and names_biomass(text))
    return bool(is_whole) or ((names_biomass(text) or index_unit(text).above == "number") and not has(text, "relative"))


def survey_of(header: str, titles: list[str]) -> str | None:
    """What is left of a header without the name of its stratum; or None, if it names none."""
    if any(dimension_after_by(own) == "region" or has(own, "strata", "depths") for own in titles):
        return ""
    names_a_place = _PLACE.search(plain(header)) or kind_of_name(header) == "region" or _DEPTH_RANGE.search(header)
    # "North survey" is a survey, and "Survey biomass, north" a part of one.
    if not names_a_place or re.search(rf"{_PLACE.pattern} {any_of('labels.series').pattern}", plain(header)):
        return None
    return own_words(_PLACE.sub(" ", plain(BRACKETS.sub(" ", header))))
