"""Find the unit of an effort, an index or money, in its header or in the title."""

from catchbook._books.language import money_terms
from catchbook._books.language.dates import parse_year_or_decimal
from catchbook._books.language.meanings import is_in_per_cent, meaning_of, measures_in, names_biomass
from catchbook._books.language.money_terms import divisor_multiple, effort_divisor, effort_unit_in
from catchbook._books.language.rates import effort_unit, index_unit
from catchbook._books.language.units import PER
from catchbook._books.propose.captions import caption_unit, captions, words_on_units
from catchbook._books.propose.items import NOTHING, Item
from catchbook._books.propose.proposal import Proposal, Settings, merged
from catchbook._books.propose.weights import NUMBER, as_weight
from catchbook._currencies import currency_in
from catchbook._settings.book import BLANK, StatedUnit

_KINDS_OF_TITLE = {"effort": "effort", "count": "effort", "index": "index", "cpue": "index"}


def _effort_in(divisor: str) -> StatedUnit:
    return StatedUnit(divisor_multiple(divisor), effort_unit_in(divisor))


class Units:
    """Gives the units of one table's items, as a description writes them.

    `titles` are the table's captions, and `texts` have its notes on units too.
    """

    def __init__(self, proposal: Proposal) -> None:
        self.proposal, self.titles, self.texts = proposal, captions(proposal.frame), words_on_units(proposal)
        axes = (*proposal.layout.down, *proposal.layout.across)
        years = (
            parse_year_or_decimal(text) for axis in axes if axis.role == "year" for text in set(axis.texts)
        )
        self.last_year = max((moment.year for moment in years if moment), default=proposal.frame.year)

    def _titles_about(self, measure: str) -> list[str]:
        return [text for text in self.titles if meaning_of(text).measure == measure]

    def _with_title(self, text: str, measure: str) -> str:
        """Add to a header that names no unit the unit of a title on the same measure."""
        if "(" in text or "/" in text or effort_unit(text).below:
            return text
        for title in self.titles:
            if {_KINDS_OF_TITLE.get(named) for named in measures_in(title)} == {_KINDS_OF_TITLE[measure]}:
                bracket = title[title.index("(") :] if "(" in title else ""
                needs_a_unit = measure == "effort" and not effort_unit(bracket).below
                counted = effort_unit_in(title) if needs_a_unit else ""
                return f"{text} {counted or bracket}".strip()
        return text

    def of_effort(self, item: Item) -> str:
        # A gear's name, as in "canoe effort", is no unit.
        text = item.text.replace(item.name, "") if item.kind == "gear" else item.text
        text = self._with_title(f"{text} ({item.unit_words})" if item.unit_words else text, "effort")
        times = item.unit.times if item.unit.times != 1 else caption_unit(self.texts, "effort").unit.times
        return str(StatedUnit(times, effort_unit(text).name))

    def of_index(self, item: Item, measure: str) -> str:
        """Return the unit of an index or its companion.

        If its header names no weight, a title on the index may; for a biomass, so may the table's title.
        """
        if measure == "cv":
            texts = item.text.partition("cv:")[0], *self._titles_about("cv")
            return "%" if any(map(is_in_per_cent, texts)) else ""
        if item.text.startswith("index:") or measure == "timing":
            return ""
        unit, is_an_index, is_a_biomass = item.unit, measure in ("index", "cpue"), names_biomass(item.text)
        if not unit.tonnes and unit.times == 1:
            unit = caption_unit(self.texts, "index" if is_an_index else measure).unit
            unit = caption_unit(self.texts, "catch").unit if is_a_biomass and not unit.tonnes else unit
        text = self._with_title(item.text, measure) if is_an_index else item.text
        rate, divisor = index_unit(text), effort_divisor(self._titles_about("cpue"))
        if rate.name:
            per = StatedUnit(divisor_multiple(PER.split(text)[-1]), rate.name)
        else:
            per = _effort_in(divisor) if divisor else StatedUnit()
        if unit.tonnes or (is_a_biomass and unit.times != 1 and not unit.not_weight):
            weight = as_weight(unit.to_tonnes)
            return str(StatedUnit(weight.size, weight.name, per.size, per.name))
        is_stated_elsewhere = text != item.text or item.unit_words
        counted = NUMBER if rate.above else ""
        return str(StatedUnit(1, counted, per.size, per.name)) if is_stated_elsewhere else ""

    def of_money(self, item: Item, measure: str) -> Settings:
        """Return money's unit, year and measure. The unit shows if a cost is a day's or a tonne's."""
        around, of_title = self._titles_about(measure), caption_unit(self.texts, measure).unit
        stated = (unit for unit in (item.unit, of_title) if unit.tonnes or unit.per_tonnes or unit.times != 1)
        unit, divisor = next(stated, item.unit), effort_divisor([item.text, *around])
        if (measure := money_terms.measure_by_divisor(measure, unit, divisor)) == "other":
            item.reason = "it is money for each unit of effort, and no cost"
            return {"measure": NOTHING}
        titles, size = money_terms.money_titles(self.proposal.frame.titles), unit.times
        its_titles = titles if measure in ("value", "total_cost") else money_terms.money_titles(around)
        if size == 1 and currency_in(item.text):
            size = money_terms.short_multiple(item.text)
        elif size == 1 and its_titles:
            size = money_terms.multiple_of_money_in(its_titles[0])
        per = _effort_in(divisor) if measure == "cost" else StatedUnit()
        if measure in ("price", "cost_per_tonne") and (weight := unit.per_tonnes or unit.tonnes):
            per = as_weight(weight * (money_terms.count_of_weights(item.text) if unit.per_tonnes else 1))
        currency = next(filter(None, map(currency_in, (item.text, *around, *titles))), of_title.currency)
        year, doubts = money_terms.base_year_and_doubts(item.text, self.last_year, around)
        if doubts and not {"unit", "money_year"} & item.given.keys():
            self.proposal.money_doubts[item.text] = doubts
            blanks = {key: {"unit": BLANK} | ({"money_year": BLANK} if year else {}) for key in item.entries}
            self.proposal.blanks = merged(self.proposal.blanks, {"labels": blanks} if blanks else {})
        stated_unit = StatedUnit(size, currency, per.size, per.name)
        return {"measure": measure, "unit": str(stated_unit), "money_year": year}
