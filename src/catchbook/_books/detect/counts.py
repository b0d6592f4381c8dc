"""Pair a catch in weight with the same catch in numbers of fish, which shows whether a weight of 0 is nil."""

from dataclasses import replace
from functools import lru_cache

from catchbook._books.description import Key, Line
from catchbook._books.detect.table import Table
from catchbook._books.language import vocabulary
from catchbook._books.language.matching import DIMENSIONS, FILLER, MEASURES, MULTIPLES, pattern_of, plain
from catchbook._books.language.meanings import kind_of_name
from catchbook._books.language.units import PER

_COUNTED = pattern_of(vocabulary.COUNTED_FISH)
_FISH = pattern_of("poissons peces peixes اسماک ماهی")
_BESIDE = (_COUNTED, _FISH, MEASURES["catch"], DIMENSIONS["stock"], FILLER, *MULTIPLES)


@lru_cache(maxsize=10_000)
def counts_fish(text: str) -> bool:
    """As "Catch (numbers)" and "Number of fish" do, and "Trip number" and "No." do not."""
    words = plain(text)
    if not _COUNTED.search(words) or PER.search(text) or words in ("no", "n", "species number", "species no"):
        return False
    for pattern in _BESIDE:
        words = pattern.sub(" ", words)
    return all(word.isdigit() or kind_of_name(word) == "stock" for word in words.split())


def note_if_counts(table: Table, line: Line, text: str, named: dict[str, str]) -> None:
    """Of cells that are left out. `text` is their header and their row's unit."""
    if counts_fish(text):
        key = Key("catch", named["stock"], named["gear"], named["region"])
        table.counts.append(replace(line, key=key, part=named["part"], label=text))


def mark_counts(table: Table) -> None:
    catches = [line for line in table.description.lines if line.key.measure == "catch"]
    # Once the user names the catch, the other columns of catch are spare.
    spare = [column for column in table.spare if counts_fish(table.header(column))]
    if spare and not table.block.is_across and len({line.columns[0] for line in catches}) == 1:
        for line in catches:
            line.counts = replace(line, columns=spare[:1] * len(line.rows), label=table.header(spare[0]))
    by_name = {(own.key, own.part): own for own in table.counts}
    for line in catches if table.counts else ():
        is_only_pair = len(catches) == len(table.counts) == 1
        line.counts = table.counts[0] if is_only_pair else by_name.get((line.key, line.part))
