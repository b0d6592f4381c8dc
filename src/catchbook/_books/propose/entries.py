"""Write what each item says into the description's `labels`, and what the title says beside them."""

import re
from statistics import median

from catchbook._books import remarks
from catchbook._books.description import AMOUNTS, COMPANIONS, LANDINGS, REMOVALS, SUMMED, WHOLE_YEAR
from catchbook._books.extract.grid import label_of
from catchbook._books.extract.layout import NAMES, Axis
from catchbook._books.extract.lines import INDICES, WEIGHED
from catchbook._books.extract.sides import BOTH_FATES
from catchbook._books.language.dates import when, when_in_a_year_column
from catchbook._books.language.fates import fate_in
from catchbook._books.language.matching import BRACKETS, COMMON, has, is_common, plain
from catchbook._books.language.meanings import is_part, is_total, kind_of_name, meaning, names_animals, names_biomass
from catchbook._books.language.numbers import weight_after
from catchbook._books.language.units import Unit, unit_of
from catchbook._books.language.unknown_units import local_unit_in
from catchbook._books.propose import surveys
from catchbook._books.propose.captions import caption_measure, noted_units
from catchbook._books.propose.companions import pair_companions
from catchbook._books.propose.items import NO_MEASURE, NOTHING, Item, item_of, items_along
from catchbook._books.propose.measures import NOT_UNDERSTOOD, Measures
from catchbook._books.propose.neighbours import NUMBERS, read_together, tell_fates
from catchbook._books.propose.proposal import Proposal, Settings
from catchbook._books.propose.repeats import headings_tell_rows_apart
from catchbook._books.propose.roles import numbers_the_rows
from catchbook._books.propose.units import NUMBER, Units, as_weight
from catchbook._books.propose.unknown import ask_for_a_measure, ask_for_what_is_left_out
from catchbook._settings.book import StatedUnit

_CODE = re.compile(r"[A-Z]{2,}[A-Z\d]*([_.\- ][A-Za-z\d]+)+|[A-Za-z]{1,4}_?\d+").fullmatch
# An index is mostly scaled to about 1, or is kilos a hook or an hour.
_USUAL_INDEX = 20
_NOT_NAMES = ("effort", "count", "cpue", "index", *AMOUNTS, "deflator", "discards", NOTHING)
_AS_MEASURE = {"other": NOTHING, "count": "effort", "amount": "catch", "biomass": "index", "recruits": "index"}
_AS_MEASURE |= {"landings": "catch", "removals": "catch"}


class Entries:
    def __init__(self, proposal: Proposal) -> None:
        self.proposal, self.layout, self.given = proposal, proposal.layout, proposal.given
        self.units, self.labels, self.totals = Units(proposal), dict[str, Settings](), dict[str, str]()
        self.noted = noted_units(self.layout.notes)
        self.rows = items_along(proposal, self.layout.down, headings_tell_rows_apart(proposal))
        self.columns = items_along(proposal, self.layout.across, True)
        if not any(item.text for item in self.columns):
            # Words such as "Provisional" over a year say nothing.
            self.labels = {text: {} for axis in self.layout.across if axis.role == "item" for text in axis.texts if text}
            self.columns = []
        titled = self.given.measure or caption_measure(proposal.frame)
        self.default = _AS_MEASURE.get(titled, titled)
        self.taken = {axis.role for axis in (*self.layout.down, *self.layout.across)}
        self.taken |= {"stock"} if self.given.stock else set()
        years = (when_in_a_year_column(text) for own in (*self.layout.down, *self.layout.across) if own.role == "year" for text in set(own.texts))
        self.last_year = max((own.year for own in years if own), default=proposal.frame.year)

    def write(self) -> None:
        proposal = self.proposal
        self._settle()
        used = [item for item in (*self.rows, *self.columns) if item.measure != NOTHING]
        self._weigh([item for item in used if item.measure in (*WEIGHED, "")])
        for side in (self.rows, self.columns):
            self._mark_strata(side)
            for item in sorted(side, key=lambda own: bool(own.index)):
                self._write(item)
            self.taken |= {item.kind for item in side if item.name and item.measure != NOTHING}
        for axis in (own for own in (*self.layout.down, *self.layout.across) if own.role in (*NAMES, "year")):
            self._write_names(axis)
        needs_default = any(own.takes_default or not own.measure for own in used) or not (self.rows or self.columns)
        if needs_default:
            self._write_default(used)
        if not self.given.unit and not self.given.labels:
            self._doubt_unplaced_units()
        self._shorten()
        proposal.add_labels(self.labels)
        proposal.extend("totals", self.totals)

    def _settle(self) -> None:
        """Where one side says what is measured, the other's items need not."""
        proposal, layout = self.proposal, self.layout
        self._find_the_figures()
        rows_speak, columns_speak = (any(own.measure not in ("", NOTHING) or own.unit.tonnes for own in side) for side in (self.rows, self.columns))
        for item in (own for own in self.rows if own.unit_words and own.lines == [own.unit_words] and not own.is_given):
            is_money = item.unit.currency and not any(own.measure in AMOUNTS for own in self.columns)
            item.measure = "" if columns_speak and not is_money and item.measure != NOTHING else item.measure
        if not self.default and not rows_speak and not columns_speak:
            self.default = self._measure_of_bare_names()
        for axes, side, other_speaks in ((layout.down, self.rows, columns_speak), (layout.across, self.columns, rows_speak)):
            items = [own for own in side if own.measure or own.lines != [own.unit_words] and own.lines]
            default = self.default if not other_speaks or self.default not in ("", NOTHING, *AMOUNTS) else "catch"
            if not default and any(own.is_total or kind_of_name(own.name) == "stock" for own in items if not own.measure):
                default = "catch"
            read_together(items, bool(self.units.of_catch.tonnes))
            tell_fates(proposal, items)
            pair_companions(items, default)
            measures = Measures(proposal, axes, items, default)
            measures.settle()
            ask_for_what_is_left_out(measures)
            for item in (own for own in items if own.index and own.index.measure not in ("index", "cpue")):
                item.leave_out("its index is not used")
            self.default = self.default or default * any(item.takes_default for item in items)
        if self.default in ("", *AMOUNTS) and any(own.unit.tonnes and not own.measure for own in (*self.rows, *self.columns)):
            self.default = "catch"
        if not self.default and not any(own.measure not in ("", NOTHING) for own in (*self.rows, *self.columns)):
            ask_for_a_measure(Measures(proposal, layout.across, self.columns, ""), self.rows)

    def _find_the_figures(self) -> None:
        """A lone column headed "Value" has them, where the rows say what they are."""
        free = [item for item in self.columns if not item.is_given]
        values = [item for item in free if has(item.text, "figures") and not meaning(item.text).name and item.unit == Unit()]
        values = [item for item in values if is_common(plain(item.text)) and not has(item.text, "measures.catch")] or [
            item for item in free if plain(item.text) in ("obs value", "observation value", "measure values")
        ]
        are_weighed = any(own.measure in ("catch", "amount") or own.unit.tonnes for own in self.columns if own not in values)
        if len(values) == 1 and not self.proposal.is_across and (len(self.columns) == 1 or (self.rows and not are_weighed)):
            for item in self.columns:
                item.leave_out("another column has the figures")
            values[0].measure, values[0].name, values[0].lines = "", "", []
            return
        for item in free if len(self.columns) > 1 and not self.proposal.is_across else ():
            if not item.text and not any(axis.role in (*NAMES, "month") for axis in self.layout.across):
                item.leave_out("it has no header")
            elif not item.measure and not item.name and numbers_the_rows(self.proposal, self.layout.columns[item.places[0]]):
                item.leave_out("it numbers the rows")

    def _measure_of_bare_names(self) -> str:
        """Where no word names a measure: catch if the names are of fish, or indices if they are small and coded."""
        proposal, frame = self.proposal, self.proposal.frame
        items = [item for item in (*self.rows, *self.columns) if item.measure != NOTHING and item.name]
        axes = [axis for axis in (*self.layout.down, *self.layout.across) if axis.role in NAMES]
        subject = meaning(frame.subject).name
        is_foreign = subject and not COMMON.search(plain(frame.title))
        if subject and kind_of_name(subject) != "stock" and (proposal.sheet.printed or frame.year or is_foreign or items):
            return ""
        names = [item.name for item in items] or [text for axis in axes for text in dict.fromkeys(axis.texts)][:200]
        is_named = not items and any(meaning(axis.header).dimension or has(axis.header, "labels.stock") for axis in axes)
        if is_named or any(kind_of_name(name) for name in names) or (names and names_animals(names)):
            proposal.is_unheaded = True
            return "catch"
        measures = Measures(proposal, self.layout.across, items, "")
        if items and not axes and not self.rows and all(_CODE(item.lines[-1]) for item in items):
            sizes = [list(filter(None, measures.figures(item)[0])) for item in items]
            small = [own for own in sizes if own and median(own) < _USUAL_INDEX and not all(map(float.is_integer, own))]
            proposal.is_unheaded = 2 * len(small) >= len(items)
        return "index" if proposal.is_unheaded else ""

    def _weigh(self, items: list[Item]) -> None:
        """Find the weight of each catch, and of the table. `unit` wins, unless it is for a weight that is not known."""
        proposal, units, self.weights = self.proposal, self.units, dict[Item, str]()
        for item in items:
            mark = next(filter(None, (self._noted(text) for text in item.lines[-1:])), "")
            item.unit = unit_of(mark) if mark else item.unit
        sides = [[own for own in side if own in set(items)] for side in (self.rows, self.columns)]
        weighs = [any(own.unit.tonnes for own in side) for side in sides]
        unknown = {own: word for at in (0, 1) for own in sides[at] if "unit" not in own.given and (word := units.unknown_weight(own, weighs[1 - at]))}
        multiples = {own.unit.times for own in sides[1] if not own.unit.tonnes}
        for item in (own for own in items if own not in unknown):
            is_overruled = self.given.unit and not any(not own.unit.tonnes for own in unknown) and not (item.unit_words and item.unit.not_weight)
            multiple = min(multiples) if len(multiples) == 1 and item in sides[0] else 1.0
            self.weights[item] = "" if is_overruled else units.weight(item.unit, multiple)
        has_catch = any(own.measure for own in items) or (self.default in WEIGHED and (items or not (self.rows or self.columns)))
        lacking = [[own for own in side if not self.weights.get(own) and "unit" not in own.given] for side in sides]
        is_needed = has_catch and all(lacks or not side for lacks, side in zip(lacking, sides, strict=True))
        if self.given.unit or not (is_needed or unknown):
            return
        noted = next(filter(None, map(self._noted, proposal.frame.titles)), "")
        of_title = unit_of(noted) if noted else units.of_catch
        weight = str(as_weight(of_title.to_tonnes)) if of_title.tonnes or (of_title.times != 1 and not of_title.not_weight) else ""
        proposal.unknown_units = {**{next(iter(own.entries)): word for own, word in unknown.items()}}
        if not unknown and (word := units.unknown_in_titles()):
            proposal.unknown_units = {"": word}
        elif unknown:
            self.weights |= {own: weight for side in lacking for own in side if own not in unknown and not (unknown.keys() & set(sides[0]) and own in sides[1])}
        elif of_title.not_weight and not of_title.tonnes:
            proposal.ask("not a weight", proposal.sheet.title, "this catch is not a weight that converts to tonnes. Give it in tonnes.", {})
        elif weight and self.default in ("", NOTHING, *WEIGHED):
            proposal.set("unit", weight, f"{noted or units.words!r} says so")
        elif weight:
            self.weights |= {own: weight for side in lacking for own in side}
        elif not any(weight_after(self.layout.grid.cells[row][column]) for row in self.layout.rows[:20] for column in self.layout.columns[:20]):
            units.remark_on_no_weight(next((own.text for own in (*lacking[1], *lacking[0]) if own.measure), ""))

    def _noted(self, text: str) -> str:
        """The unit in a footnote such as "(a) In kilograms", whose mark ends this text."""
        return next((unit for mark, unit in self.noted.items() if text.endswith(mark)), "")

    def _mark_strata(self, items: list[Item]) -> None:
        """Indices whose headers name places are the strata of one survey, whose name is what they share."""
        self.strata: dict[Item, str] = {}
        indices = [own for own in items if own.measure in ("index", "cpue") and own.kind == "series" and not own.is_total and own.name]
        found = {own: survey for own in indices if not own.text.startswith("index:") and (survey := surveys.survey_of(own.text, self.units.titles)) is not None}
        for item, survey in found.items() if "series" not in self.taken and "region" not in self.taken else ():
            if list(found.values()).count(survey) > 1:
                item.kind, self.strata[item] = "region", survey

    def _write(self, item: Item) -> None:
        entry = self._entry(item)
        self.proposal.unknown += [item.text] if item.reason == NOT_UNDERSTOOD else []
        for key, year in ((key, year) for key, year in item.entries.items() if key):
            given = {name: own for name, own in item.given.items() if name != "measure" or entry.get("measure") is None}
            dated = {"year": moment.year, "month": moment.period} if year and (moment := when(year)) else {}
            self.labels[key] = {name: own for name, own in (entry | dated | given).items() if own not in ("", None)}
            self.proposal.reasons[key] = self.proposal.reasons[item.text] = item.reason

    def _entry(self, item: Item) -> Settings:
        if item.measure == NOTHING:
            return {"measure": NOTHING}
        entry = self._names(item.index or item) | {"month": _month(item.period)}
        if item.measure == BOTH_FATES:
            self.totals[item.text] = "it is the total of the landings and the discards"
            return entry | {"measure": REMOVALS, "part": item.text, "unit": self.weights.get(item)}
        if item.takes_default and item.unit == Unit() and not surveys.logarithm_in(item.text) and not surveys.names_recruits(item.text) and item not in self.strata:
            return entry | {"unit": self.weights.get(item)}
        if not item.measure:
            return entry | self._unit_alone(item)
        return entry | self._measure_and_unit(item)

    def _unit_alone(self, item: Item) -> Settings:
        """Of a label in a column of units, which serves whatever the other side measures."""
        if log := surveys.logarithm_in(item.text):
            return log
        if not item.unit_words or item.unit.tonnes and not meaning(item.text).measure or self.weights.get(item) == NUMBER and "/" not in item.text:
            return {"unit": self.weights.get(item)}
        if item.unit.currency:
            return {"unit": self.units.of_money(item, "price" if item.unit.per_tonnes else "value", self.last_year).get("unit")}
        return {"unit": self.units.of_index(item, "cpue") or self.weights.get(item)}

    def _measure_and_unit(self, item: Item) -> Settings:
        measure, titles, words = item.given.get("measure", item.measure), self.units.titles, " ".join(item.lines)
        if item.measure == "catch":
            # A title of landings and discards is no sum of the two.
            is_titled = (item.stands_alone or not meaning(words).measure or meaning(words).measure == "amount") and any(has(own, "landed") for own in titles)
            is_short_form = measure == "catch" and item.is_given and "catch" in self.given.columns
            fate = measure if measure != "catch" else fate_in(words) or (REMOVALS if is_short_form else LANDINGS * (is_titled and not item.is_given))
            return {"measure": fate if fate in (LANDINGS, REMOVALS) else "catch", "unit": self.weights.get(item)}
        if item.measure == "discards":
            return {"measure": "of_which_discards" if is_part(item.text) else measure, "unit": self.weights.get(item)}
        if item.measure == "effort":
            return {"measure": measure, "unit": self.units.of_effort(item)}
        if item.measure in AMOUNTS:
            found = self.units.of_money(item, item.measure, self.last_year)
            item.reason = "it is money for each unit of effort, and no cost" if found["measure"] == NOTHING else item.reason
            return found
        if item.measure not in ("index", "cpue", *COMPANIONS):
            return {"measure": measure}
        index = item.index or item
        found = {"measure": measure, "unit": self.units.of_index(item, item.measure)}
        is_told = any(surveys.logarithm_in(own.text) for own in (*self.rows, *self.columns))
        if item.measure not in ("cv", "timing") and not index.text.startswith("index:"):
            found |= surveys.logarithm_in(index.text) or ({} if is_told else surveys.logarithm_in_titles(titles))
        return found if item.measure in COMPANIONS else found | self._kind_of_index(item, measure)

    def _kind_of_index(self, item: Item, measure: str) -> Settings:
        titles, found = self.units.titles, dict[str, str]()
        is_told = any(surveys.names_recruits(own.text) for own in (*self.rows, *self.columns)) or has(item.text, "older_fish", "excluding")
        # A title of recruits and biomass leaves it to the headers.
        texts = [item.text, *(own for own in titles if not is_told and not has(own, "and"))]
        if not item.is_given and not item.text.startswith("index:") and any(map(surveys.names_recruits, texts)):
            found["measure"] = "recruits"
        elif measure == "index" and names_biomass(item.text):
            found["measure"] = "biomass"
        regions = {text for axis in (*self.layout.down, *self.layout.across) if axis.role == "region" for text in axis.texts}
        has_regions = len(regions) > 1 or any(own.kind == "region" and own.name and own.measure in ("index", "cpue") for own in (*self.rows, *self.columns))
        if has_regions:
            found["strata"] = "sum" if measure != "cpue" and surveys.adds_up(item.text, titles) else "mean"
        return found

    def _names(self, item: Item) -> Settings:
        """Each in the first dimension that the table's other labels leave free."""
        found: Settings = {"series": self.strata[item]} if item in self.strata else {}
        if any(name in item.given for name in NAMES):
            return found
        name, outer = item.name, item.outer_name
        if item.is_total:
            name = next((own for own in reversed(item.lines) if is_total(own)), item.lines[-1])
            # Under "Cod", beside its gears, it is the total of the cod.
            shared = {own.outer_name for own in (*self.rows, *self.columns) if not own.is_total}
            outer = next((own for own in (outer, item.name) if own and own in shared), "")
        for own, kind in ((name, item.kind), (outer, kind_of_name(outer))):
            last = "part" if item.measure in (*SUMMED, *WEIGHED, NUMBERS) else "series"
            free = (kind, *(("stock",) if not item.is_total or not kind else ()), "region", "gear")
            dimension = next((own for own in free if own and own not in found and (own not in self.taken or own in ("series", "part"))), last)
            found[dimension] = ", ".join(filter(None, (found.get(dimension), own)))
            found = {key: text for key, text in found.items() if text}
        if item.is_total:
            self.totals[name] = "its word says so"
        return found

    def _write_names(self, axis: Axis) -> None:
        """A name may bring its own unit, or be no name at all: "Cod (kg)", or "Effort" under the species."""
        layout, is_down = self.layout, axis in self.layout.down
        has_catch = self.default in WEIGHED or any(own.measure in WEIGHED for own in (*self.rows, *self.columns))
        noted = {text: unit for text, row in zip(axis.texts, layout.rows, strict=False) if self.noted and is_down and axis.place >= 0 and (unit := self._noted(label_of(layout.grid.cells[row][axis.place])))}
        for text in (own for own in dict.fromkeys(axis.texts) if own and own not in self.given.labels):
            name, bracket = _name_and_unit(text)
            if axis.role == "year":
                aside = "".join(BRACKETS.findall(text))
                entry = {"unit": self.units.weight(unit_of(aside))} if len(aside) > 3 and unit_of(aside).tonnes and not self.given.unit else {}
            elif self.proposal.is_across and is_down and (item := _as_a_measure(text)):
                self.weights[item], self.proposal.reasons[text] = self.units.weight(item.unit), NO_MEASURE if item.measure == NOTHING else item.reason
                entry = self._entry(item)
            elif axis.role == "series" and unit_of(text).tonnes:
                entry = {"unit": self.units.of_index(item_of(text), "index")} | surveys.logarithm_in(text)
            elif has_catch and axis.role != "series":
                unit = noted.get(text) or bracket
                is_overruled = self.given.unit and not unit_of(unit).not_weight
                entry = {axis.role: name, "unit": "" if is_overruled else self.units.weight(unit_of(unit))} if unit else {}
                if (local := local_unit_in(" ".join(BRACKETS.findall(text)))) and not self.given.unit:
                    self.proposal.unknown_units[text] = local
            else:
                entry = surveys.logarithm_in(text)
                if not has_catch and surveys.names_recruits(f"{axis.header} {text}" if axis.role == "part" else text):
                    entry |= {"measure": "recruits", axis.role: text}
            if entry := {name: own for name, own in entry.items() if own and name != "country"}:
                self.labels[text] = entry

    def _doubt_unplaced_units(self) -> None:
        """A footnote's unit that no figure is read in."""
        used = {own.get("unit") for own in (*self.labels.values(), self.proposal.settings)}
        for unit in (own for own in self.noted.values() if self.units.weight(unit_of(own)) not in used):
            self.proposal.remark(remarks.UNIT_NOT_PLACED(self.proposal.sheet.title, unit=unit))

    def _write_default(self, used: list[Item]) -> None:
        """The measure and the unit of the figures whose own labels name none."""
        proposal, item = self.proposal, Item("", measure=self.default, stands_alone=True)
        if not self.default:
            return
        item.given = {"measure": self.given.measure} if self.given.measure not in (None, "catch") else {}
        entry = {"measure": NOTHING} if self.default == NOTHING else self._measure_and_unit(item)
        reason = "nothing says otherwise" if proposal.is_unheaded or not self.units.titles else "the title says so"
        for name, value in entry.items():
            is_a_weight = name == "unit" and StatedUnit.of(self.given.unit or "").tonnes and self.default not in INDICES
            if value and (name == "measure" or is_a_weight or not getattr(self.given, name)) and not (name == "unit" and self.default in WEIGHED):
                proposal.set(name, value, "" if getattr(self.given, name) else reason)

    def _shorten(self) -> None:
        """`names_are` stands for all the labels that are nothing but a name."""
        plain_names = {key: own for key, own in self.labels.items() if [*own.values()] == [key] and key not in self.given.labels}
        by_item = {key for item in (*self.rows, *self.columns) if len(item.lines) == 1 for key in item.entries}
        kinds = [next(iter(own)) for key, own in plain_names.items() if key in by_item and [*own][0] in NAMES]
        if kind := self.given.names_are or max(kinds, key=kinds[:50].count, default=""):
            self.proposal.guess("names_are", kind, f"the names read as those of a {kind}")
            self.labels = {key: own for key, own in self.labels.items() if not (key in by_item and own == {kind: key})}


def _month(period: str) -> str:
    return period if period == WHOLE_YEAR or " to " in period else period.lstrip("0")


def _name_and_unit(label: str) -> tuple[str, str]:
    """The two parts of a label such as "Cod (kg)". One letter other than t is a footnote."""
    if found := label.endswith(")") and re.fullmatch(r"(.+?) ?\((t|[^()]{2,})\)", label):
        unit, words = unit_of(found[2]), plain(found[2])
        if (unit.tonnes and is_common(words)) or (unit.not_weight and words.isalpha()):
            return found[1], found[2]
    return label, ""


def _as_a_measure(text: str) -> Item | None:
    found = meaning(text)
    if not found.measure or (found.name and not is_common(plain(text))):
        return None
    item = item_of(text)
    item.measure, item.name, item.is_total = "effort" if item.measure == "count" else item.measure, "", False
    return item if item.measure in _NOT_NAMES else None
