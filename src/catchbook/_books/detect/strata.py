"""Find the indices that are the strata of one survey, and whether they add up."""

import re
from collections import defaultdict

from catchbook._books.description import SPREADS, Key, Line, Stratum
from catchbook._books.detect.captions import captions
from catchbook._books.detect.table import Table
from catchbook._books.formats.sheet import text_of
from catchbook._books.language import vocabulary
from catchbook._books.language.matching import AVERAGE, BRACKETS, DIMENSIONS, pattern_of, plain
from catchbook._books.language.meanings import dimension_after_by, has_word, kind_of_name, names_biomass
from catchbook._books.language.numbers import is_figure, rough_number
from catchbook._books.language.rates import index_unit, own_words
from catchbook._books.language.units import PER, ratios_only, unit_of

_DEPTH, _STRATUM = pattern_of(vocabulary.DEPTHS), pattern_of(f"{vocabulary.STRATA} {vocabulary.DEPTHS}")
_SURFACE, _SQUARE = pattern_of(vocabulary.SURFACES), pattern_of(vocabulary.SQUARE_UNITS)
_DENSITY, _AREA = pattern_of(vocabulary.DENSITIES), pattern_of(vocabulary.AREAS)
_PLACE = pattern_of(f"{vocabulary.REGIONS} {vocabulary.DEPTHS} {vocabulary.PARTS_OF_A_SEA}")
_DEPTH_RANGE = re.compile(r"(\d ?(-|–|to) ?|[<>] ?)\d+ ?(m|fm)\b")
_INDEX = re.compile(r"\b(index|indices|indice|indeks|مؤشر|موشر|شاخص)\b")


def _is_a_survey(table: Table) -> bool:
    return bool(table.measures & {"index", "cpue"}) and not table.measures & {"catch", "effort"}


def gives_areas(table: Table, column: int) -> bool:
    """Whether it has the size of each stratum, as "Area (km2)" does."""
    header = table.header(column)
    is_named = has_word(_SURFACE, header) or (has_word(_SQUARE, header) and not PER.search(header))
    is_free = table.parts[column][-1].measure in ("", "amount") and not table.parts[column][-1].is_given
    return is_named and is_free and _is_a_survey(table) and all(map(is_figure, table.sample(column)))


def names_strata(table: Table, column: int) -> bool:
    """A survey's subareas do, and depths such as "50-100 m". The depths of single hauls do not."""
    header = table.parts[column][-1]
    if header.dimension or not _is_a_survey(table):
        return False
    if has_word(_DEPTH, header.text):
        return not all(map(is_figure, table.sample(column)))
    return bool(_AREA.fullmatch(plain(header.text)))


def _adds_up(line: Line, titles: list[str]) -> bool:
    """A biomass or a number of fish does. A density, a mean or a relative index does not."""
    own = f"{line.unit_words} {line.key.series}"
    text = own if unit_of(own).tonnes or names_biomass(own) and not titles else f"{own} {' '.join(titles)}"
    divisors = [words for words in PER.split(ratios_only(text))[1:] if not _STRATUM.match(plain(words))]
    if line.is_cpue or divisors or has_word(_DENSITY, text) or has_word(AVERAGE, text):
        return False
    unit = unit_of(text)
    is_whole = (unit.tonnes or 0) >= 1 or unit.times > 1 or (unit.tonnes and names_biomass(text))
    is_counted = index_unit(text).above == "number"
    return bool(is_whole) or ((names_biomass(text) or is_counted) and not has_word(_INDEX, text))


def _survey_of(line: Line, table: Table, titles: list[str]) -> str | None:
    """What is left of its names without the stratum's; or None, if it names no stratum."""
    if line.key.region:
        return line.key.series
    name = line.key.series
    if not name or "series" in table.label_columns or line.label.startswith("index:"):
        return None
    if any(dimension_after_by(own) == "region" or has_word(_STRATUM, own) for own in titles):
        return ""
    text = line.label if name in line.label else name
    if has_word(_PLACE, text) or kind_of_name(text) == "region" or _DEPTH_RANGE.search(text):
        # "North survey" is a survey, and "Survey biomass, north" a part of one.
        is_a_survey = re.search(rf"{_PLACE.pattern} {DIMENSIONS['series'].pattern}", plain(text))
        return None if is_a_survey else own_words(_PLACE.sub(" ", plain(BRACKETS.sub(" ", text))))
    return None


def mark_strata(table: Table) -> None:
    lines = table.description.lines
    indices = [line for line in lines if line.key.measure == "index"]
    titles = captions(table.block) if len(indices) > 1 else []
    column = next((own for own in table.spare if gives_areas(table, own)), None) if indices else None
    table.telling.update(() if column is None else [column])
    surveys = defaultdict(list)
    for line in (own for own in indices if len(indices) > 1 and not own.total_over):
        if (survey := _survey_of(line, table, titles)) is not None:
            surveys[line.key.stock, line.key.gear, survey, _adds_up(line, titles)].append(line)
    for (_, _, survey, adds_up), strata in surveys.items():
        for line in strata if len({own.key for own in strata}) > 1 else ():
            cells = () if column is None else (table.grid[row][column] for row in line.rows)
            line.stratum = Stratum(survey, adds_up, next(filter(None, map(rough_number, cells)), None))
    _leave_out_short_totals(table, [line for line in indices if line.stratum and line.stratum.adds_up])


def _leave_out_short_totals(table: Table, strata: list[Line]) -> None:
    """In a year in which a stratum was not surveyed, the book's total may lack it."""
    years: dict[Key, set[int]] = defaultdict(set)
    for line in strata:
        cells = zip(line.years, line.cells(), strict=True)
        years[line.key] |= {year for year, cell in cells if is_figure(text_of(cell))}
    if len(set(map(frozenset, years.values()))) < 2:
        return
    lines = table.description.lines
    for total in [own for own in lines if own.total_over and own.key.measure in ("index", *SPREADS)]:
        rows, columns = sorted(set(total.rows)), sorted(set(total.columns))
        table.leave_out(rows, columns, total.total_label, "it may lack the strata that were not surveyed")
        lines.remove(total)
