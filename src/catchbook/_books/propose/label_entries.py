"""Write each item's measure, unit and names into the description's `labels`.

What only the title says goes into the description's `measure` and `unit`.
"""

import re
from collections import Counter

from catchbook._books import remarks
from catchbook._books.data_model import COMPANIONS, LANDINGS, MONEY_MEASURES, REMOVALS, SUMMED, WHOLE_YEAR
from catchbook._books.extract.grid import label_of
from catchbook._books.extract.layout import NAMES, Axis
from catchbook._books.extract.lines import INDICES, WEIGHED
from catchbook._books.extract.sides import LANDINGS_AND_DISCARDS
from catchbook._books.language.dates import parse_year
from catchbook._books.language.fates import fate_in
from catchbook._books.language.matching import BRACKETS, has_only_common_words, has_word, normalize_text
from catchbook._books.language.meanings import is_part, is_total, kind_of_name, meaning_of, names_biomass
from catchbook._books.language.rates import logarithm_in
from catchbook._books.language.units import Unit, unit_of
from catchbook._books.language.unknown_units import local_unit_in
from catchbook._books.propose import surveys
from catchbook._books.propose.fates import fates_of_labels
from catchbook._books.propose.items import NOTHING, NUMBERS, Item, item_of
from catchbook._books.propose.labels import BY_ITS_WORD, without_codes
from catchbook._books.propose.measures import NOT_UNDERSTOOD
from catchbook._books.propose.proposal import Settings
from catchbook._books.propose.sides import Sides
from catchbook._books.propose.surveys import names_recruits
from catchbook._books.propose.units import Units
from catchbook._books.propose.weights import NUMBER, Weights
from catchbook._settings.book import StatedUnit

_NOT_NAMES = ("effort", "cpue", "index", *MONEY_MEASURES, "deflator", "discards", NOTHING)


class LabelWriter:
    """Builds the entries of `labels` for one table. `write` puts them into its proposal."""

    def __init__(self, sides: Sides) -> None:
        self.sides, self.proposal, self.given = sides, sides.proposal, sides.proposal.given
        self.weights, self.units = Weights(sides), Units(sides.proposal)
        self.axes = [*sides.layout.down, *sides.layout.across]
        # The dimensions that other labels have taken.
        self.taken = {axis.role for axis in self.axes} | ({"stock"} if self.given.stock else set())
        self.labels: dict[str, Settings] = {}
        self.totals: dict[str, str] = {}
        may_be_strata = not self.taken & {"series", "region"}
        self.surveys = surveys.strata_among(sides.all, self.units.titles) if may_be_strata else {}
        self.outer_names = {item.outer_name for item in sides.all if not item.is_total}
        regions = {text for axis in self.axes if axis.role == "region" for text in axis.texts}
        self.has_regions = len(regions) > 1 or any(item.kind == "region" and item.name for item in sides.all)
        # A title's word for logs or for young fish counts only where no header has one.
        self.headers_name_logs = any(logarithm_in(item.text) for item in sides.all)
        self.headers_name_ages = any(names_recruits(item.text) for item in sides.all)
        self.alike = Counter(repr(item.given) for item in sides.all if item.is_listed)

    def write(self) -> None:
        sides, proposal = self.sides, self.proposal
        for side in (sides.rows, sides.columns):
            for item in side:
                self._write_item(item)
            self.taken |= {item.kind for item in side if item.name and item.measure != NOTHING}
        for axis in (axis for axis in self.axes if axis.role in (*NAMES, "year")):
            self._write_names(axis)
        is_default_used = not sides.all or any(item.takes_default or not item.measure for item in sides.all)
        if sides.default and is_default_used:
            self._write_default()
        # A footnote's unit may be one that no figure is read in.
        used = {entry.get("unit") for entry in (*self.labels.values(), proposal.settings)}
        if not (self.given.unit or self.given.labels):
            for words in self.weights.noted.values():
                if self.weights.stated(unit_of(words)) not in used:
                    proposal.remark(remarks.UNIT_NOT_PLACED(proposal.sheet.title, unit=words))
        self._shorten()
        proposal.add_labels(self.labels)
        proposal.extend("totals", self.totals)

    def _write_item(self, item: Item) -> None:
        entry = self._entry(item)
        entry |= {
            name: value for name, value in item.given.items() if name != "measure" or "measure" not in entry
        }
        if item.reason == NOT_UNDERSTOOD:
            self.proposal.unknown.append(item.text)
        for key, year in ((key, year) for key, year in item.entries.items() if key):
            dated = (
                {"year": moment.year, "month": moment.period} if year and (moment := parse_year(year)) else {}
            )
            self.labels[key] = {
                name: value for name, value in (entry | dated).items() if value not in ("", None)
            }
            self.proposal.reasons[key] = self.proposal.reasons[item.text] = item.reason

    def _entry(self, item: Item) -> Settings:
        """Return what `labels` is to say of an item."""
        if item.measure == NOTHING:
            return {"measure": NOTHING}
        is_a_month = item.period != WHOLE_YEAR and " to " not in item.period
        month = item.period.lstrip("0") if is_a_month else item.period
        entry = self._names(item.index or item) | {"month": month}
        weight = self.weights.of_item.get(item)
        if item.measure == LANDINGS_AND_DISCARDS:
            self.totals[item.text] = "it is the total of the landings and the discards"
            return entry | {"measure": REMOVALS, "part": item.text, "unit": weight}
        says_more = item.unit != Unit() or logarithm_in(item.text) or names_recruits(item.text)
        if item.takes_default and not says_more and item not in self.surveys:
            return entry | {"unit": weight}
        return entry | (self._measure_and_unit(item) if item.measure else self._unit_alone(item, weight))

    def _unit_alone(self, item: Item, weight: str | None) -> Settings:
        """Return the entry of a label in a column of units, which serves whatever is measured beside it."""
        if item.unit.currency:
            money = self.units.of_money(item, "price" if item.unit.per_tonnes else "value")
            return {"unit": money.get("unit")}
        is_a_weight_or_count = item.unit.tonnes or weight == NUMBER
        is_a_rate = meaning_of(item.text).measure or "/" in item.text or not is_a_weight_or_count
        rate = self.units.of_index(item, "cpue") if item.unit_words and is_a_rate else ""
        return logarithm_in(item.text) or {"unit": rate or weight}

    def _measure_and_unit(self, item: Item) -> Settings:
        measure, weight = item.given.get("measure", item.measure), self.weights.of_item.get(item)
        if item.measure == "catch":
            return {"measure": self._fate(item) if measure == "catch" else measure, "unit": weight}
        if item.measure == "discards":
            return {"measure": "of_which_discards" if is_part(item.text) else measure, "unit": weight}
        if item.measure == "effort":
            return {"measure": measure, "unit": self.units.of_effort(item)}
        if item.measure in MONEY_MEASURES:
            return self.units.of_money(item, item.measure)
        if item.measure not in ("index", "cpue", *COMPANIONS):
            return {"measure": measure}
        entry = {"measure": measure, "unit": self.units.of_index(item, item.measure)}
        index = item.index or item
        if item.measure not in ("cv", "timing") and not index.text.startswith("index:"):
            titles = [] if self.headers_name_logs else self.units.titles
            entry |= logarithm_in(index.text) or surveys.logarithm_in_titles(titles)
        return entry if item.measure in COMPANIONS else entry | self._kind_of_index(item, measure)

    def _fate(self, item: Item) -> str:
        """Return what a catch holds, such as landings: by its header, the user's choice, or its title."""
        words = " ".join(item.lines)
        if (fate := fate_in(words)) in (LANDINGS, REMOVALS):
            return fate
        if item.is_given:
            return "catch" if item.is_listed else REMOVALS
        is_open = item.stands_alone or meaning_of(words).measure in ("", "amount")
        return (
            LANDINGS if is_open and any(has_word(title, "landed") for title in self.units.titles) else "catch"
        )

    def _kind_of_index(self, item: Item, measure: str) -> Settings:
        """Return whether an index is of recruits or of biomass, and how its strata are combined."""
        titles, entry = self.units.titles, {}
        header_decides = self.headers_name_ages or has_word(item.text, "older_fish", "excluding")
        texts = [item.text, *(title for title in titles if not header_decides and not has_word(title, "and"))]
        if not item.is_given and not item.text.startswith("index:") and any(map(names_recruits, texts)):
            entry["measure"] = "recruits"
        elif measure == "index" and names_biomass(item.text):
            entry["measure"] = "biomass"
        if self.has_regions or item in self.surveys:
            add_up = measure != "cpue" and surveys.strata_add_up(item.text, titles)
            entry["strata"] = "sum" if add_up else "mean"
        return entry

    def _names(self, item: Item) -> Settings:
        """Return an item's names, each under the first dimension that the table's other labels leave free."""
        if item.given.keys() & set(NAMES) or (item.is_listed and self.alike[repr(item.given)] == 1):
            return {}
        if item in self.surveys:
            return {"region": item.name, "series": self.surveys[item]}
        name, outer, names = item.name, item.outer_name, dict[str, str]()
        if item.is_total:
            name = next((line for line in reversed(item.lines) if is_total(line)), item.lines[-1])
            # Under "Cod", beside its gears, it is the total of the cod.
            outer = next((text for text in (outer, item.name) if text and text in self.outer_names), "")
            self.totals[name] = BY_ITS_WORD
        last = "part" if item.measure in (*SUMMED, *WEIGHED, NUMBERS) else "series"
        for text, kind in ((name, item.kind), (outer, kind_of_name(outer))):
            kinds = (kind, "" if item.is_total and kind else "stock", "region", "gear")
            free = (role for role in kinds if role not in ("", *names, *(self.taken - {"series", "part"})))
            if text:
                dimension = next(free, last)
                names[dimension] = ", ".join(filter(None, (names.get(dimension), text)))
        return names

    def _write_names(self, axis: Axis) -> None:
        """Write entries for names that say more: "Cod (kg)" has a unit, and "Effort" is no name."""
        layout, sides = self.sides.layout, self.sides
        has_a_catch = sides.default in WEIGHED or any(item.measure in WEIGHED for item in sides.all)
        is_down = axis in layout.down and axis.place >= 0
        written = (label_of(layout.grid.cells[row][axis.place]) for row in layout.rows if is_down)
        footnotes = map(self.weights.in_a_footnote, written if self.weights.noted else ())
        noted = dict(zip(axis.texts, footnotes, strict=False))
        fates = fates_of_labels(self.proposal, axis) if has_a_catch and axis.role in ("gear", "part") else {}
        for text in without_codes([text for text in dict.fromkeys(axis.texts) if text]):
            if text in self.given.labels:
                continue
            if is_down and self.proposal.is_across and (item := _as_a_measure(text)):
                self.weights.of_item[item] = self.weights.stated(item.unit)
                self.proposal.reasons[text] = item.reason
                entry = self._entry(item)
            elif axis.role == "series" or not has_a_catch:
                entry = self._index_name_entry(text, axis, has_a_catch)
            else:
                entry = {"measure": fates[text], axis.role: text} if text in fates else {}
                entry |= self._catch_name_entry(text, axis, noted.get(text, ""))
            if entry := {name: value for name, value in entry.items() if value and name != "country"}:
                self.labels[text] = entry

    def _index_name_entry(self, text: str, axis: Axis, has_a_catch: bool) -> Settings:
        entry = logarithm_in(text)
        if axis.role == "series" and unit_of(text).tonnes:
            entry["unit"] = self.units.of_index(item_of(text), "index")
        if not has_a_catch and names_recruits(f"{axis.header} {text}" if axis.role == "part" else text):
            entry |= {"measure": "recruits", axis.role: text}
        return entry

    def _catch_name_entry(self, text: str, axis: Axis, noted: str) -> Settings:
        name, bracket = _name_and_unit(text)
        if not self.given.unit and (local := local_unit_in(" ".join(BRACKETS.findall(text)))):
            self.proposal.unknown_units[text] = local
        if not (words := noted or bracket):
            return {}
        unit = "" if self.given.unit and unit_of(words).tonnes else self.weights.stated(unit_of(words))
        return {"unit": unit} | ({} if axis.role == "year" else {axis.role: name})

    def _write_default(self) -> None:
        """Set the measure and the unit of the figures whose labels name none."""
        proposal, default = self.proposal, self.sides.default
        item = Item("", measure=default, stands_alone=True)
        item.given = {"measure": self.given.measure} if self.given.measure not in (None, "catch") else {}
        entry = {"measure": NOTHING} if default == NOTHING else self._measure_and_unit(item)
        if default not in (*WEIGHED, *INDICES) and StatedUnit.of(self.given.unit or "").tonnes:
            # That weight is for the book's tables of catch.
            proposal.set("unit", entry.get("unit") or None)
        is_titled = self.units.titles and not proposal.is_unheaded
        reason = "the title says so" if is_titled else "nothing says otherwise"
        proposal.set("measure", entry.pop("measure"), "" if self.given.measure else reason)
        for name, value in entry.items():
            if value:
                proposal.guess(name, value, reason)

    def _shorten(self) -> None:
        """Replace the entries that give nothing but a name by the one setting `names_are`."""
        keys = {key for item in self.sides.all if len(item.lines) == 1 for key in item.entries}
        bare = {key: kind for key in keys for kind in NAMES if self.labels.get(key) == {kind: key}}
        kinds = Counter(sorted(bare.values()))
        commonest = max(kinds, key=kinds.__getitem__, default="")
        if kind := self.given.names_are or commonest:
            self.proposal.guess("names_are", kind, f"the names read as those of a {kind}")
            self.labels = {key: entry for key, entry in self.labels.items() if bare.get(key) != kind}


def _name_and_unit(label: str) -> tuple[str, str]:
    """Split a label such as "Cod (kg)" or "Cod_kg" in two. One letter other than t is a footnote mark."""
    if label.endswith(")") and (match := re.fullmatch(r"(.+?) ?\((t|[^()]{2,})\)", label)):
        unit, words = unit_of(match[2]), normalize_text(match[2])
        if (unit.tonnes and has_only_common_words(words)) or (unit.not_weight and words.isalpha()):
            return match[1], match[2]
    parts = re.split(r" ?[_|:;,] ?| (?=(?:kg|lbs?)$)", label)
    for i, part in enumerate(parts[1:], 1):
        if part.islower() and unit_of(part).tonnes and has_only_common_words(normalize_text(part)):
            return ", ".join(parts[:i] + parts[i + 1 :]), part
    return label, ""


def _as_a_measure(text: str) -> Item | None:
    """Return an item if a label among names is a measure other than catch, as "Effort" under species."""
    label = meaning_of(text)
    if not label.measure or (label.name and not has_only_common_words(normalize_text(text))):
        return None
    item = item_of(text)
    item.measure = "effort" if item.measure == "count" else item.measure
    item.name, item.is_total = "", False
    return item if item.measure in _NOT_NAMES else None
