"""Tell an index of young fish from one of the stock's biomass."""

import re
from functools import lru_cache

from catchbook._books.description import Line
from catchbook._books.detect.captions import captions
from catchbook._books.detect.headings import Label
from catchbook._books.detect.table import Table
from catchbook._books.language import vocabulary
from catchbook._books.language.matching import pattern_of, plain
from catchbook._books.language.meanings import has_word

_YOUNG, _OLDER = (
    pattern_of(vocabulary.YOUNG_FISH),
    pattern_of(f"{vocabulary.OLDER_FISH} {vocabulary.EXCLUDING}"),
)
_AGE, _AND = pattern_of(vocabulary.AGES).pattern, pattern_of(vocabulary.AND)
# "Group 1" may be any group, and "0-group" is an age.
_FIRST_AGES = re.compile(rf"(?!(group|groupe|grupo|gp) 1){_AGE} (0|1|zero|one)\b|(?<!\d )\b[01] {_AGE}")
# As "age 1+" and "ages 1-5" are.
_MANY_AGES = re.compile(r"(?<!\d)[01] ?(\+|plus|(-|–|to|a|à) ?([2-9]|1\d)(?!\d))")


@lru_cache(maxsize=10_000)
def _names_recruits(text: str) -> bool:
    words = plain(text)
    is_young = _YOUNG.search(words) or (_FIRST_AGES.search(words) and not _MANY_AGES.search(text))
    return bool(is_young) and not _OLDER.search(words)


def is_of_recruits(table: Table, line: Line, label: Label, heading: str) -> bool:
    """A column that the user names is an index, but its rows' labels still tell."""
    if line.key.measure != "index" or label.text.startswith("index:"):
        return False
    ages = " ".join(table.header(column) for column in table.label_columns.get("part", ()))
    names = [line.key.series, line.key.gear, line.key.region, heading]
    names += [f"{ages} {line.key.series.rpartition(' ')[2]}"] if ages else []
    if label.is_given:
        return any(_names_recruits(name) for name in names if name not in label.text)
    # A title of recruits and biomass leaves it to the headers.
    titles = [own for own in captions(table.block) if not has_word(_AND, own)]
    is_older = any(has_word(_OLDER, own) for own in (label.text, *names))
    is_told = any(_names_recruits(table.header(column)) for column in table.headers)
    return any(map(_names_recruits, (label.text, *names, *(() if is_older or is_told else titles))))
