"""Write what each item says into the description's `labels`, and what the title says beside them."""

import re
from collections import Counter

from catchbook._books import remarks
from catchbook._books.description import AMOUNTS, COMPANIONS, LANDINGS, REMOVALS, SUMMED, WHOLE_YEAR
from catchbook._books.extract.grid import label_of
from catchbook._books.extract.layout import NAMES, Axis
from catchbook._books.extract.lines import INDICES, WEIGHED
from catchbook._books.extract.sides import BOTH_FATES
from catchbook._books.language.dates import when
from catchbook._books.language.fates import fate_in
from catchbook._books.language.matching import BRACKETS, has, is_common, plain
from catchbook._books.language.meanings import is_part, is_total, kind_of_name, meaning, names_biomass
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

_NOT_NAMES = ("effort", "cpue", "index", *AMOUNTS, "deflator", "discards", NOTHING)


class Entries:
    def __init__(self, sides: Sides) -> None:
        self.sides, self.proposal, self.given = sides, sides.proposal, sides.proposal.given
        self.weights, self.units = Weights(sides), Units(sides.proposal)
        self.axes = [*sides.layout.down, *sides.layout.across]
        # The dimensions that other labels have taken.
        self.taken = {axis.role for axis in self.axes} | ({"stock"} if self.given.stock else set())
        self.labels: dict[str, Settings] = {}
        self.totals: dict[str, str] = {}
        self.surveys = (
            surveys.strata_among(sides.all, self.units.titles)
            if not self.taken & {"series", "region"}
            else {}
        )
        self.outer_names = {item.outer_name for item in sides.all if not item.is_total}
        regions = {text for axis in self.axes if axis.role == "region" for text in axis.texts}
        self.has_regions = len(regions) > 1 or any(item.kind == "region" and item.name for item in sides.all)
        # A title speaks only where no header does.
        self.headers_tell_logs = any(logarithm_in(item.text) for item in sides.all)
        self.headers_tell_ages = any(names_recruits(item.text) for item in sides.all)
        self.alike = Counter(repr(item.given) for item in sides.all if item.is_listed)

    def write(self) -> None:
        sides, proposal = self.sides, self.proposal
        for side in (sides.rows, sides.columns):
            for item in side:
                self._write(item)
            self.taken |= {item.kind for item in side if item.name and item.measure != NOTHING}
        for axis in (own for own in self.axes if own.role in (*NAMES, "year")):
            self._write_names(axis)
        if sides.default and (
            not sides.all or any(own.takes_default or not own.measure for own in sides.all)
        ):
            self._write_default()
        # A footnote's unit may be one that no figure is read in.
        used = {own.get("unit") for own in (*self.labels.values(), proposal.settings)}
        for words in () if self.given.unit or self.given.labels else self.weights.noted.values():
            if self.weights.stated(unit_of(words)) not in used:
                proposal.remark(remarks.UNIT_NOT_PLACED(proposal.sheet.title, unit=words))
        self._shorten()
        proposal.add_labels(self.labels)
        proposal.extend("totals", self.totals)

    def _write(self, item: Item) -> None:
        entry = self._entry(item)
        entry |= {
            name: own for name, own in item.given.items() if name != "measure" or "measure" not in entry
        }
        self.proposal.unknown += [item.text] if item.reason == NOT_UNDERSTOOD else []
        for key, year in ((key, year) for key, year in item.entries.items() if key):
            dated = {"year": moment.year, "month": moment.period} if year and (moment := when(year)) else {}
            self.labels[key] = {name: own for name, own in (entry | dated).items() if own not in ("", None)}
            self.proposal.reasons[key] = self.proposal.reasons[item.text] = item.reason

    def _entry(self, item: Item) -> Settings:
        if item.measure == NOTHING:
            return {"measure": NOTHING}
        is_a_month = item.period != WHOLE_YEAR and " to " not in item.period
        entry = self._names(item.index or item) | {
            "month": item.period.lstrip("0") if is_a_month else item.period
        }
        weight = self.weights.of_item.get(item)
        if item.measure == BOTH_FATES:
            self.totals[item.text] = "it is the total of the landings and the discards"
            return entry | {"measure": REMOVALS, "part": item.text, "unit": weight}
        says_more = item.unit != Unit() or logarithm_in(item.text) or names_recruits(item.text)
        if item.takes_default and not says_more and item not in self.surveys:
            return entry | {"unit": weight}
        return entry | (self._measure_and_unit(item) if item.measure else self._unit_alone(item, weight))

    def _unit_alone(self, item: Item, weight: str | None) -> Settings:
        """Of a label in a column of units, which serves whatever the other side measures."""
        if item.unit.currency:
            return {
                "unit": self.units.of_money(item, "price" if item.unit.per_tonnes else "value").get("unit")
            }
        is_a_rate = (
            meaning(item.text).measure or "/" in item.text or not (item.unit.tonnes or weight == NUMBER)
        )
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
        if item.measure in AMOUNTS:
            return self.units.of_money(item, item.measure)
        if item.measure not in ("index", "cpue", *COMPANIONS):
            return {"measure": measure}
        found, index = (
            {"measure": measure, "unit": self.units.of_index(item, item.measure)},
            item.index or item,
        )
        if item.measure not in ("cv", "timing") and not index.text.startswith("index:"):
            titles = [] if self.headers_tell_logs else self.units.titles
            found |= logarithm_in(index.text) or surveys.logarithm_in_titles(titles)
        return found if item.measure in COMPANIONS else found | self._kind_of_index(item, measure)

    def _fate(self, item: Item) -> str:
        """What a catch holds: by its header, else by the user's choice of it, else by its title."""
        words = " ".join(item.lines)
        if (fate := fate_in(words)) in (LANDINGS, REMOVALS):
            return fate
        if item.is_given:
            return "catch" if item.is_listed else REMOVALS
        is_open = item.stands_alone or meaning(words).measure in ("", "amount")
        return LANDINGS if is_open and any(has(title, "landed") for title in self.units.titles) else "catch"

    def _kind_of_index(self, item: Item, measure: str) -> Settings:
        titles, found = self.units.titles, {}
        is_told = self.headers_tell_ages or has(item.text, "older_fish", "excluding")
        texts = [item.text, *(title for title in titles if not is_told and not has(title, "and"))]
        if not item.is_given and not item.text.startswith("index:") and any(map(names_recruits, texts)):
            found["measure"] = "recruits"
        elif measure == "index" and names_biomass(item.text):
            found["measure"] = "biomass"
        if self.has_regions or item in self.surveys:
            found["strata"] = "sum" if measure != "cpue" and surveys.adds_up(item.text, titles) else "mean"
        return found

    def _names(self, item: Item) -> Settings:
        """Each in the first dimension that the table's other labels leave free."""
        if item.given.keys() & set(NAMES) or (item.is_listed and self.alike[repr(item.given)] == 1):
            return {}
        if item in self.surveys:
            return {"region": item.name, "series": self.surveys[item]}
        name, outer, found = item.name, item.outer_name, dict[str, str]()
        if item.is_total:
            name = next((line for line in reversed(item.lines) if is_total(line)), item.lines[-1])
            # Under "Cod", beside its gears, it is the total of the cod.
            outer = next((own for own in (outer, item.name) if own and own in self.outer_names), "")
            self.totals[name] = BY_ITS_WORD
        last = "part" if item.measure in (*SUMMED, *WEIGHED, NUMBERS) else "series"
        for text, kind in ((name, item.kind), (outer, kind_of_name(outer))):
            kinds = (kind, "" if item.is_total and kind else "stock", "region", "gear")
            free = (own for own in kinds if own not in ("", *found, *(self.taken - {"series", "part"})))
            if text:
                dimension = next(free, last)
                found[dimension] = ", ".join(filter(None, (found.get(dimension), text)))
        return found

    def _write_names(self, axis: Axis) -> None:
        """A name may bring its own unit, or be no name at all: "Cod (kg)", or "Effort" under the species."""
        layout, sides = self.sides.layout, self.sides
        has_a_catch = sides.default in WEIGHED or any(item.measure in WEIGHED for item in sides.all)
        is_down = axis in layout.down and axis.place >= 0
        written = (label_of(layout.grid.cells[row][axis.place]) for row in layout.rows if is_down)
        footnotes = map(self.weights.in_a_footnote, written if self.weights.noted else ())
        noted = dict(zip(axis.texts, footnotes, strict=False))
        fates = fates_of_labels(self.proposal, axis) if has_a_catch and axis.role in ("gear", "part") else {}
        for text in without_codes([own for own in dict.fromkeys(axis.texts) if own]):
            if text in self.given.labels:
                continue
            if is_down and self.proposal.is_across and (item := _as_a_measure(text)):
                self.weights.of_item[item] = self.weights.stated(item.unit)
                self.proposal.reasons[text] = item.reason
                entry = self._entry(item)
            elif axis.role == "series" or not has_a_catch:
                entry = self._of_an_index(text, axis, has_a_catch)
            else:
                entry = {"measure": fates[text], axis.role: text} if text in fates else {}
                entry |= self._of_a_catch(text, axis, noted.get(text, ""))
            if entry := {name: own for name, own in entry.items() if own and name != "country"}:
                self.labels[text] = entry

    def _of_an_index(self, text: str, axis: Axis, has_a_catch: bool) -> Settings:
        entry = logarithm_in(text)
        if axis.role == "series" and unit_of(text).tonnes:
            entry["unit"] = self.units.of_index(item_of(text), "index")
        if not has_a_catch and names_recruits(f"{axis.header} {text}" if axis.role == "part" else text):
            entry |= {"measure": "recruits", axis.role: text}
        return entry

    def _of_a_catch(self, text: str, axis: Axis, noted: str) -> Settings:
        name, bracket = _name_and_unit(text)
        if not self.given.unit and (local := local_unit_in(" ".join(BRACKETS.findall(text)))):
            self.proposal.unknown_units[text] = local
        if not (words := noted or bracket):
            return {}
        unit = "" if self.given.unit and unit_of(words).tonnes else self.weights.stated(unit_of(words))
        return {"unit": unit} | ({} if axis.role == "year" else {axis.role: name})

    def _write_default(self) -> None:
        """The measure and the unit of the figures whose own labels name none."""
        proposal, default = self.proposal, self.sides.default
        item = Item("", measure=default, stands_alone=True)
        item.given = {"measure": self.given.measure} if self.given.measure not in (None, "catch") else {}
        entry = {"measure": NOTHING} if default == NOTHING else self._measure_and_unit(item)
        if default not in (*WEIGHED, *INDICES) and StatedUnit.of(self.given.unit or "").tonnes:
            # That weight is for the book's tables of catch.
            proposal.set("unit", entry.get("unit") or None)
        reason = (
            "nothing says otherwise" if proposal.is_unheaded or not self.units.titles else "the title says so"
        )
        proposal.set("measure", entry.pop("measure"), "" if self.given.measure else reason)
        for name, value in entry.items():
            if value:
                proposal.guess(name, value, reason)

    def _shorten(self) -> None:
        """`names_are` stands for all the labels that are nothing but a name."""
        keys = {key for item in self.sides.all if len(item.lines) == 1 for key in item.entries}
        bare = {key: kind for key in keys for kind in NAMES if self.labels.get(key) == {kind: key}}
        kinds = Counter(sorted(bare.values()))
        commonest = max(kinds, key=kinds.__getitem__, default="")
        if kind := self.given.names_are or commonest:
            self.proposal.guess("names_are", kind, f"the names read as those of a {kind}")
            self.labels = {key: own for key, own in self.labels.items() if bare.get(key) != kind}


def _name_and_unit(label: str) -> tuple[str, str]:
    """The two parts of a label such as "Cod (kg)" or "Cod_kg". One letter other than t is a footnote."""
    if label.endswith(")") and (found := re.fullmatch(r"(.+?) ?\((t|[^()]{2,})\)", label)):
        unit, words = unit_of(found[2]), plain(found[2])
        if (unit.tonnes and is_common(words)) or (unit.not_weight and words.isalpha()):
            return found[1], found[2]
    parts = re.split(r" ?[_|:;,] ?| (?=(?:kg|lbs?)$)", label)
    for at, part in enumerate(parts[1:], 1):
        if part.islower() and unit_of(part).tonnes and is_common(plain(part)):
            return ", ".join(parts[:at] + parts[at + 1 :]), part
    return label, ""


def _as_a_measure(text: str) -> Item | None:
    found = meaning(text)
    if not found.measure or (found.name and not is_common(plain(text))):
        return None
    item = item_of(text)
    item.measure, item.name, item.is_total = "effort" if item.measure == "count" else item.measure, "", False
    return item if item.measure in _NOT_NAMES else None
