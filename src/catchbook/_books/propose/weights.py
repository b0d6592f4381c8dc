"""Find each catch's unit of weight: in a marked footnote, its labels, the title or a note, in that order."""

import math
import re

from catchbook._books import remarks
from catchbook._books.extract.lines import WEIGHED
from catchbook._books.language.matching import BRACKETS, has_only_common_words, normalize_text
from catchbook._books.language.meanings import names_animals
from catchbook._books.language.numbers import weight_after
from catchbook._books.language.rates import effort_unit
from catchbook._books.language.units import PER, Unit, unit_of, unknown_word_before_weight
from catchbook._books.language.unknown_units import local_unit_in, may_be_a_unit, unknown_unit_in
from catchbook._books.propose.captions import caption_multiple, caption_unit, noted_units, words_on_units
from catchbook._books.propose.items import NOTHING, Item
from catchbook._books.propose.sides import Sides
from catchbook._settings.book import WEIGHTS, StatedUnit

NUMBER = "number"
NOT_A_WEIGHT = "this catch is not a weight that converts to tonnes. Give it in tonnes."
_PLAIN_HEADERS = ("catch", "ct", "of which discards")
# 2000 lb and 2240 lb are the short and the long ton.
_ROUND_UNITS = [StatedUnit(size, name) for size in (1, 1e3, 1e6, 2000, 2240) for name in WEIGHTS]


def as_weight(tonnes: float) -> StatedUnit:
    """Return a weight in tonnes in the unit that gives the roundest number, such as "thousand lb"."""
    other = StatedUnit(tonnes, "t") if tonnes >= 1 else StatedUnit(float(f"{tonnes * 1000:.12g}"), "kg")
    return next((unit for unit in _ROUND_UNITS if math.isclose(unit.tonnes, tonnes)), other)


class Weights:
    """Finds the units of one table's catches. A unit for the whole table is set in its proposal.

    `of_item` has a unit only for the items that name one, or that cannot take the table's.
    """

    def __init__(self, sides: Sides) -> None:
        self.proposal, self.default = sides.proposal, sides.default
        self.texts, self.noted = words_on_units(sides.proposal), noted_units(sides.layout.notes)
        self.of_title, self.words = caption_unit(self.texts, "catch")
        self.multiple = caption_multiple(self.texts)
        self.of_item: dict[Item, str] = {}
        self.has_a_column_of_weights = any(item.unit_words and item.unit.tonnes for item in sides.all)
        self.is_one_item = sum(item.measure in WEIGHED for item in sides.all) == 1
        rows, columns = (
            [item for item in side if item.measure in (*WEIGHED, "")] for side in (sides.rows, sides.columns)
        )
        unknown = self._find_item_units(rows, columns)
        bare_rows, bare_columns = (
            [item for item in side if not self.of_item.get(item) and "unit" not in item.given]
            for side in (rows, columns)
        )
        has_a_catch = any(item.measure for item in (*rows, *columns)) or (
            self.default in WEIGHED and (rows or columns or not sides.all)
        )
        is_needed = has_a_catch and (bare_rows or not rows) and (bare_columns or not columns)
        if not self.proposal.given.unit and (is_needed or unknown):
            # The columns must not give a weight to the rows whose unit is not known.
            takers = bare_rows + ([] if unknown.keys() & {*rows} else bare_columns)
            self._find_table_unit([item for item in takers if item not in unknown], unknown)

    def stated(self, unit: Unit, multiple: float = 1.0) -> str:
        """Return a unit as a description writes it, or "" if it is none.

        A multiple alone, as in "('000)", takes its weight from the title.
        """
        if unit.tonnes:
            return str(as_weight(unit.to_tonnes * (self.multiple * multiple if unit.times == 1 else 1)))
        if unit.not_weight:
            return NUMBER
        return str(as_weight(unit.times * (self.of_title.tonnes or 1))) if unit.times != 1 else ""

    def in_a_footnote(self, text: str) -> str:
        """Return the words of a note such as "(a) In kilograms", if its mark ends this text."""
        return next((unit for mark, unit in self.noted.items() if text.endswith(mark)), "")

    def _find_item_units(self, rows: list[Item], columns: list[Item]) -> dict[Item, str]:
        """Fill in `of_item`, and return the units that are not known, by item.

        The user's `unit` wins over a weight in the book, unless it is there for those unknown units.
        """
        unknown: dict[Item, str] = {}
        for side, other in ((rows, columns), (columns, rows)):
            has_another = any(item.unit.tonnes for item in other)
            for item in (item for item in side if "unit" not in item.given):
                item.unit = unit_of(noted) if (noted := self.in_a_footnote(item.text)) else item.unit
                if word := self._unknown_word(item, has_another):
                    unknown[item] = word
        is_overruled = self.proposal.given.unit and all(item.unit.tonnes for item in unknown)
        multiples = {item.unit.times for item in columns if not item.unit.tonnes}
        for side, multiple in ((rows, multiples.pop() if len(multiples) == 1 else 1), (columns, 1)):
            for item in (item for item in side if item not in unknown):
                if not is_overruled or (item.unit_words and item.unit.not_weight):
                    self.of_item[item] = self.stated(item.unit, multiple)
        return unknown

    def _unknown_word(self, item: Item, has_another: bool) -> str:
        """Return the words that stand where a catch's unit would and are no known unit, or ""."""
        words = item.unit_words or item.text
        if item.unit.tonnes:
            return _word_before_weight(words, bool(item.unit_words))
        if local := local_unit_in(words if item.name != words else " ".join(BRACKETS.findall(words))):
            return local
        if has_another or item.unit.not_weight:
            return ""
        if item.unit_words and not effort_unit(words).below and not PER.search(words):
            return words if may_be_a_unit(words) or self.has_a_column_of_weights else ""
        if item.unit.times != 1 and not item.unit.currency:
            brackets = (text[1:-1] for text in BRACKETS.findall(words))
            return next(
                (
                    text
                    for text in brackets
                    if not has_only_common_words(normalize_text(text).removeprefix("x "))
                ),
                "",
            )
        if self.of_title.tonnes:
            return ""
        # Alone, or under the word for catch, a word in small letters stands where a unit does.
        last = item.lines[-1] if item.lines else ""
        is_placed = item.takes_default or len(item.lines) > 1
        if self.is_one_item and is_placed and last.islower() and may_be_a_unit(last):
            return last
        return unknown_unit_in(words)

    def _find_table_unit(self, takers: list[Item], unknown: dict[Item, str]) -> None:
        """Find the unit for `takers`, the items that name none, in the title or a footnote."""
        proposal = self.proposal
        noted = next(filter(None, map(self.in_a_footnote, proposal.frame.titles)), "")
        unit = unit_of(noted) if noted else self.of_title
        weight = str(as_weight(unit.to_tonnes)) if unit.tonnes or unit.times != 1 else ""
        odd = (local_unit_in(text) or unknown_unit_in(text, is_a_title=True) for text in self.texts)
        # A line under the title that has a weight and one more word is all unit.
        is_a_line = self.words in proposal.frame.titles[:-1] and not names_animals([self.words])
        if unknown:
            proposal.unknown_units = {next(iter(item.entries)): word for item, word in unknown.items()}
            self.of_item |= dict.fromkeys(takers, weight)
        elif (
            word := _word_before_weight(self.words, is_a_line) if unit.tonnes else next(filter(None, odd), "")
        ):
            proposal.unknown_units = {"": word}
        elif unit.not_weight and not unit.tonnes:
            proposal.ask("not a weight", proposal.sheet.title, NOT_A_WEIGHT, {})
        elif weight and self.default in ("", NOTHING, *WEIGHED):
            proposal.set("unit", weight, f"{noted or self.words!r} says so")
        elif weight:
            self.of_item |= dict.fromkeys(takers, weight)
        else:
            self._remark_on_no_weight(next((item.text for item in reversed(takers) if item.measure), ""))

    def _remark_on_no_weight(self, header: str) -> None:
        proposal, layout, where = self.proposal, self.proposal.layout, self.proposal.sheet.title
        if any(weight_after(cell) for row in layout.rows[:20] for cell in layout.grid.cells[row][:20]):
            return
        lines = layout.notes + proposal.frame.earlier_titles
        notes = [note for note in lines if (unit := unit_of(note)).tonnes and unit.to_tonnes != 1]
        for note in notes:
            proposal.remark(remarks.UNIT_IN_NOTE(where, note=note))
        if not notes:
            # The simplest book, with a column `catch`, is in tonnes by the manual.
            is_plain = normalize_text(BRACKETS.sub(" ", header)) in _PLAIN_HEADERS
            proposal.remark((remarks.PLAIN_CATCH if is_plain else remarks.NO_UNIT)(where))


def _word_before_weight(text: str, is_all_unit: bool) -> str:
    """Return an unknown word that stands before a weight, and may change it.

    Outside brackets, such a word is more often a name, as in "Cod t".
    """
    is_all_unit = is_all_unit or bool(re.search(r"\. | of | de ", text))
    # An abbreviation is no name, wherever it stands.
    shortened = re.search(r"\b[^\W\d]{2,6}\. ?[^\W\d]+\.?\)?$", text)
    texts = text, f"({text})" if is_all_unit else "", f"({shortened[0].rstrip(')')})" if shortened else ""
    return next(filter(None, map(unknown_word_before_weight, texts)), "")
