"""Guess a column's role from its header and its cells alone. `roles.py` weighs it against the others."""

import re

from catchbook._books.language.dates import parse_year
from catchbook._books.language.fates import fate_in, spell_out_fate_codes
from catchbook._books.language.matching import DIMENSIONS, has_word, normalize_text, word_pattern
from catchbook._books.language.meanings import Meaning, counts_fish, dimension_in, is_total, meaning_of
from catchbook._books.language.numbers import is_figure, is_words
from catchbook._books.language.periods import months_of, period_in, period_named
from catchbook._books.language.rates import effort_unit
from catchbook._books.language.units import PER, Unit
from catchbook._books.propose.proposal import Column

# The role of a column of figures.
FIGURES = ""
# That of labels whose header does not say what they are.
UNNAMED = "unnamed"
_ROLE_OF = {"date": "month", "note": "nothing", "year": "nothing", "name": UNNAMED}
_UNIT_OF = {"effort": "effort_unit", "count": "effort_unit", "index": "index_unit", "cpue": "index_unit"}
_UNIT_OF |= {"catch": "unit", "amount": "unit", "": ""}
_PER_CENT = re.compile(r"[-+]?[\d.,]+ ?%").fullmatch
# In T1 and LB-12, the letters are no weight.
_IS_AN_ID = re.compile(r"[A-Za-z]{1,3}[-_/]?(?!0+$)\d+").fullmatch
_MOST_ITEMS = 200


def role_beside_years(column: Column) -> str:
    """Guess the role of a column of labels, in a table whose years run across."""
    text, role = column.header.text, column.header.dimension
    if column.is_numeric and not role and text[:1].isdigit() and sum(map(str.isdigit, text)) > 2:
        # It may be a year that is mistyped.
        return FIGURES
    if not column.texts or column.numbers_the_rows or (column.is_numeric and not role):
        return "nothing"
    if role == "stock" and all(
        (cell := meaning_of(label)).measure and not cell.name for label in column.texts
    ):
        return UNNAMED
    # In the corner, "Year" labels the row.
    return UNNAMED if role in ("", "year", "date") else _ROLE_OF.get(role, role)


def role_under_header(column: Column, is_of_one_year: bool) -> str:
    """Guess a column's role in a table whose years run down, or that is all of one year."""
    header, role = column.header, column.header.dimension
    if column.is_numeric and role not in ("note", "flag", "withheld", "month", "date", "year"):
        # Numbers are labels only if they are codes, under a header that says so.
        repeat = column.repeats or role in ("trip", "vessel") or is_of_one_year
        names_a_label = role not in ("", "name") and not header.measure and not counts_fish(header.text)
        are_codes = names_a_label and repeat and column.is_whole and column.lines[-1] == header.text
        return role if are_codes else FIGURES
    if role:
        return UNNAMED if role == "item" and not role_of_items(column) else _ROLE_OF.get(role, role)
    if not any(map(is_words, column.texts)) or period_named(header.text):
        return FIGURES
    if not header.measure or role_of_items(column) == "unit":
        return UNNAMED
    # CatchSource and "catch category" have labels. A catch whose cells are mistyped has none.
    if any(map(is_figure, column.texts)) or header.measure in ("index", "cpue"):
        return FIGURES
    if has_word(header.text, "labels.note"):
        return "nothing"
    return UNNAMED if header.name or dimension_in(header.text) else FIGURES


def role_beside_figures(column: Column, measures: set[str]) -> str:
    """Return the role of a column that gives others their unit or their time, or "" if it does not.

    `measures` are those of the table.
    """
    header, texts = column.header, column.texts
    if has_word(header.text, "multipliers") and all(text.isdecimal() and len(text) == 1 for text in texts):
        return "power"
    if not header.measure and all(map(_PER_CENT, texts)):
        return "nothing"
    if 2 * sum(map(is_words, texts)) < len(texts):
        return _time_named_in_passing(column)
    if header.dimension == "unit":
        are_of_effort = all(effort_unit(text).below and not PER.search(text) for text in texts)
        return "effort_unit" if are_of_effort and measures & {"effort", "cpue"} else ""
    if word_pattern("beside_a_logarithm").fullmatch(normalize_text(header.text)) and has_word(
        " ".join(texts), "logarithms"
    ):
        return "unit"
    is_a_kind_of_effort = header.measure == "effort" and has_word(
        header.text, "parts_of_a_catch", "labels.item"
    )
    if is_a_kind_of_effort or has_word(header.text, "labels.unit"):
        return _UNIT_OF.get(header.measure, "nothing")
    return _time_named_in_passing(column)


def _time_named_in_passing(column: Column) -> str:
    """Return the role of a column such as LANDING_MONTH or ADJUST_YR, whose last word names a time."""
    header, texts = column.header, column.texts[:50]
    is_an_index = header.measure in ("index", "cpue")
    if header.dimension or header.unit != Unit() or is_an_index or has_word(header.text, "by"):
        return ""
    last = normalize_text(header.text).rpartition(" ")[2]
    is_named = DIMENSIONS["month"].fullmatch(last) or (not column.is_numeric and len(texts) > 2)
    if is_named and all(months_of(period_in(text)) or is_total(text) for text in texts):
        return "month"
    return "nothing" if has_word(last, "labels.year") and all(map(parse_year, texts)) else ""


def role_of_items(column: Column) -> str:
    """Return "unit" or "item" if a column's labels name units or measures, and else ""."""
    if len(column.texts) > _MOST_ITEMS:
        return ""
    texts = list(spell_out_fate_codes(column.texts).values())
    if set(texts) == {"#", "$"} or any(fate_in(text) == "discards" for text in texts):
        return "item"
    labels = [Meaning(text, name=text) if _IS_AN_ID(text) else meaning_of(text) for text in texts]
    nameless = (label for label in labels if not label.name)
    units = [label for label in nameless if label.unit != Unit() and label.measure in ("", "value")]
    is_bare = all(label in units or label.dimension == "unit" for label in labels)
    if units and is_bare and not all(label.measure for label in labels):
        return "unit"
    measures = [label for label in labels if label.measure and not (label.measure == "count" and label.name)]
    weights = [label for label in labels if label.unit.tonnes]
    has_money = any(label.unit.currency for label in labels)
    are_mixed = weights and measures and (has_money or not any(label.name for label in labels))
    is_headed_so = column.header.dimension == "item" and (measures or weights)
    is_of_items = 2 * len(measures) > len(labels) or are_mixed or is_headed_so
    return "item" if is_of_items and dimension_in(column.title) not in ("gear", "fleet", "region") else ""
