"""The unit of each item, from its own words, the title and the notes, as a description writes it."""

import math
import re

from catchbook._books import remarks
from catchbook._books.language.matching import BRACKETS, plain
from catchbook._books.language.meanings import is_in_per_cent, meaning, measures_in, names_biomass
from catchbook._books.language.money_terms import (
    count_of_weights,
    date_and_doubt,
    divisor_multiple,
    effort_divisor,
    effort_unit_in,
    measure_by_divisor,
    money_titles,
    multiple_of_money_in,
    short_multiple,
)
from catchbook._books.language.rates import effort_unit, index_unit
from catchbook._books.language.units import PER, Unit, unit_of, unknown_word_before_weight
from catchbook._books.language.unknown_units import local_unit_in, may_be_a_unit, unknown_unit_in
from catchbook._books.propose.captions import caption_multiple, caption_unit, captions, unit_notes
from catchbook._books.propose.items import Item
from catchbook._books.propose.proposal import Proposal, Settings
from catchbook._currencies import currency_in
from catchbook._settings.book import WEIGHTS, StatedUnit

NUMBER = "number"
_PLAIN_HEADERS = ("catch", "ct", "of which discards")
_KINDS_OF_TITLE = {"effort": "effort", "count": "effort", "index": "index", "cpue": "index"}


def as_weight(tonnes: float) -> StatedUnit:
    """In the unit that needs the roundest number."""
    for name, size in (*((own, size) for size in (1, 1e3, 1e6) for own in WEIGHTS), *(("lb", own) for own in (2000, 2240))):
        if math.isclose(tonnes, size * WEIGHTS[name]):
            return StatedUnit(size, name)
    return StatedUnit(tonnes, "t") if tonnes >= 1 else StatedUnit(float(f"{tonnes * 1000:.12g}"), "kg")


class Units:
    """`titles` are the table's captions, and `texts` have its notes on units too."""

    def __init__(self, proposal: Proposal) -> None:
        self.proposal, self.titles = proposal, captions(proposal.frame)
        self.texts = [*self.titles, *unit_notes(proposal.layout.notes)]
        self.of_catch, self.words = caption_unit(self.texts, "catch")
        self.multiple = caption_multiple(self.texts)

    def _about(self, measure: str) -> list[str]:
        return [text for text in self.titles if meaning(text).measure == measure]

    def unknown_weight(self, item: Item, has_another: bool) -> str:
        """The words that stand where a catch's unit would, and are none that is known."""
        own = item.unit_words or item.text
        if item.unit.tonnes:
            # Outside brackets, a word before the weight is more often a name: "Cod t".
            is_all_unit = item.unit_words or re.search(r"\. | of | de ", own)
            return unknown_word_before_weight(own) or unknown_word_before_weight(f"({own})" if is_all_unit else "")
        if local := local_unit_in(own if item.name != own else " ".join(BRACKETS.findall(own))):
            return local
        if item.unit_words and not has_another and not effort_unit(own).below and not PER.search(own):
            return own if may_be_a_unit(own) else ""
        return "" if has_another or self.of_catch.tonnes or item.unit.not_weight else unknown_unit_in(own)

    def unknown_in_titles(self) -> str:
        if self.of_catch.tonnes:
            words = f"({self.words})" if re.search(r"\. | of | de ", self.words) else ""
            return unknown_word_before_weight(self.words) or unknown_word_before_weight(words)
        return next(filter(None, (local_unit_in(own) or unknown_unit_in(own, is_a_title=True) for own in self.texts)), "")

    def weight(self, unit: Unit, multiple: float = 1.0) -> str:
        """Empty where the words name none. A multiple, as in "('000)", may leave the weight to the title."""
        if unit.tonnes:
            return str(as_weight(unit.to_tonnes * (self.multiple * multiple if unit.times == 1 else 1)))
        if unit.not_weight:
            return NUMBER
        return str(as_weight(unit.times * (self.of_catch.tonnes or 1))) if unit.times != 1 else ""

    def remark_on_no_weight(self, header: str) -> None:
        proposal, where = self.proposal, self.proposal.sheet.title
        lines = proposal.layout.notes + proposal.frame.earlier_titles
        notes = [note for note in lines if (unit := unit_of(note)).tonnes and unit.to_tonnes != 1]
        for note in notes:
            proposal.remark(remarks.UNIT_IN_NOTE(where, note=note))
        # The simplest book, with a column `catch`, is in tonnes by the manual.
        if not notes:
            proposal.remark((remarks.PLAIN_CATCH if plain(BRACKETS.sub(" ", header)) in _PLAIN_HEADERS else remarks.NO_UNIT)(where))

    def _with_title(self, text: str, measure: str) -> str:
        """A header that names no unit takes that of a title on the same measure."""
        if "(" in text or "/" in text or effort_unit(text).below:
            return text
        for title in self.titles:
            if {_KINDS_OF_TITLE.get(own) for own in measures_in(title)} == {_KINDS_OF_TITLE[measure]}:
                return f"{text} {title[title.index('(') :] if '(' in title else effort_unit_in(title) * (measure == 'effort')}".strip()
        return text

    def of_effort(self, item: Item) -> str:
        # A gear's name, as in "canoe effort", is no unit.
        text = item.text.replace(item.name, "") if item.kind == "gear" else item.text
        rate = effort_unit(self._with_title(f"{text} ({item.unit_words})" if item.unit_words else text, "effort"))
        times = item.unit.times if item.unit.times != 1 else caption_unit(self.texts, "effort")[0].times
        return str(StatedUnit(times, "minute" if rate.size < times and rate.below == "hour" and rate.size * 60 in (1, times) else rate.below))

    def of_index(self, item: Item, measure: str) -> str:
        """Where its header names no weight: its own title's, or for a biomass the table's."""
        if measure == "cv":
            return "%" if any(map(is_in_per_cent, (item.text.partition("cv:")[0], *self._about("cv")))) else ""
        if item.text.startswith("index:") or measure == "timing":
            return ""
        unit, is_biomass = item.unit, names_biomass(item.text)
        if not unit.tonnes and unit.times == 1:
            unit = caption_unit(self.texts, "index" if measure in ("index", "cpue") else measure)[0]
            unit = self.of_catch if is_biomass and not unit.tonnes else unit
        text = self._with_title(item.text, measure) if measure in ("index", "cpue") else item.text
        rate, divisor = index_unit(text), effort_divisor([item.text, *self._about("cpue")])
        per = rate.below or effort_unit_in(divisor)
        per_size = divisor_multiple(PER.split(text)[-1] if rate.below else divisor)
        per = "minute" if per == "hour" and effort_unit(PER.split(text)[-1]).size < 1 else per
        if unit.tonnes:
            return str(StatedUnit(*as_weight(unit.to_tonnes)[:2], per_size if per else 1, per))
        if unit.times != 1 and not unit.not_weight and (is_biomass or any(map(names_biomass, self._about("cpue")))) and not per:
            return str(as_weight(unit.times))
        is_stated_elsewhere = (text != item.text or item.unit_words) and (rate.above or per)
        return str(StatedUnit(1, NUMBER * bool(rate.above), per_size if per else 1, per)) if is_stated_elsewhere else ""

    def of_money(self, item: Item, measure: str, last_year: int) -> Settings:
        """With the measure, as its unit tells whether a cost is of a day, a tonne or the fleet."""
        around, of_title = self._about(measure), caption_unit(self.texts, measure)[0]
        says = (own for own in (item.unit, of_title) if own.tonnes or own.per_tonnes or own.times != 1)
        unit, divisor = next(says, item.unit), effort_divisor([item.text, *around])
        if (measure := measure_by_divisor(measure, unit, divisor)) == "other":
            return {"measure": "nothing"}
        titles = money_titles(self.proposal.frame.titles)
        own_titles, size = titles if measure in ("value", "total_cost") else money_titles(around), unit.times
        if size == 1 and (currency_in(item.text) or own_titles):
            size = short_multiple(item.text) if currency_in(item.text) else multiple_of_money_in(own_titles[0])
        per = StatedUnit(divisor_multiple(divisor), effort_unit_in(divisor)) if measure == "cost" else StatedUnit()
        if measure in ("price", "cost_per_tonne") and (weight := unit.per_tonnes or unit.tonnes):
            per = as_weight(weight * (count_of_weights(item.text) if unit.per_tonnes else 1))
        currency = next(filter(None, map(currency_in, (item.text, *around, *titles))), of_title.currency)
        year, doubts = date_and_doubt(item.text, last_year, item.text, around)
        if doubts and not {"unit", "money_year"} & item.given.keys():
            self.proposal.money_doubts[item.text] = doubts
        return {"measure": measure, "unit": str(StatedUnit(size, currency, *per[:2])), "money_year": year}
