"""List a table's items. An item is a header, or a row's label, that says what its figures are."""

import re
from collections import Counter
from dataclasses import dataclass, field

from catchbook._books.extract.layout import HEADINGS, NAMES, Axis
from catchbook._books.extract.sides import ITEMS, label_key
from catchbook._books.language.fates import spell_out_fate_codes
from catchbook._books.language.matching import has_word, normalize_text, word_pattern
from catchbook._books.language.meanings import (
    Meaning,
    dimension_in,
    is_average,
    is_derived,
    is_ratio,
    is_total,
    meaning_of,
)
from catchbook._books.language.periods import period_named
from catchbook._books.language.rates import logarithm_in, without_log
from catchbook._books.language.units import Unit, unit_of
from catchbook._books.propose.captions import is_of_something_else
from catchbook._books.propose.frames import columns_named
from catchbook._books.propose.headers import words_and_year
from catchbook._books.propose.labels import AVERAGE
from catchbook._books.propose.proposal import Proposal, Settings
from catchbook._settings.book import Matcher

NOTHING, NUMBERS = "nothing", "numbers"
AREA_CODE = re.compile(r"\d{1,2} ?[A-Za-z]{1,3}").fullmatch
# The wider measure that stands for each of these while a table is proposed.
FAMILY = dict.fromkeys(("landings", "removals"), "catch") | dict.fromkeys(("biomass", "recruits"), "index")
FAMILY["of_which_discards"] = "discards"
_AGE = re.compile(r"(?i)(age[ _]?)?\d{1,2}\+?").fullmatch
_SIGNS = {"#": "catch", "$": "value"}


@dataclass(eq=False)
class Item:
    """A header or a row's label, with what its words say and what the later steps decide about it.

    `lines` are its cells, from the outermost, and `text` joins them. `entries` are its keys in `labels`, each
    with its year if it has one. `places` are its positions among the rows or columns of figures.
    """

    text: str
    lines: list[str] = field(default_factory=list)
    entries: dict[str, str] = field(default_factory=dict)
    places: list[int] = field(default_factory=list)
    # What the user says of it, and whether its measure is stated under `labels` and not `columns`.
    given: Settings = field(default_factory=dict)
    is_listed: bool = False
    measure: str = ""
    reason: str = ""
    unit: Unit = Unit()
    # Its words in a column or a row of units.
    unit_words: str = ""
    # In "Cod" over "Trawl", the name is Trawl, its kind is gear, and the outer name is Cod.
    name: str = ""
    outer_name: str = ""
    kind: str = ""
    # Its name fills a cell, with no word for a measure beside it.
    stands_alone: bool = False
    period: str = ""
    is_total: bool = False
    # Its words name no measure, so it has that of the table.
    takes_default: bool = False
    # It repeats or continues another item's figures, in another unit.
    is_second: bool = False
    # The index whose uncertainty or time it gives.
    index: "Item | None" = None

    @property
    def is_given(self) -> bool:
        """Whether the user states its measure."""
        return "measure" in self.given

    @property
    def is_a_unit(self) -> bool:
        return self.lines == [self.unit_words]

    @property
    def may_be_catch(self) -> bool:
        return self.measure in ("", "catch", "amount")

    def leave_out(self, why: str) -> None:
        """Leave its figures unread, unless the user states its measure."""
        if not self.is_given:
            self.measure, self.reason = NOTHING, why


def items_along(proposal: Proposal, axes: list[Axis], headings_name: bool) -> list[Item]:
    """Return the items of the rows or of the columns, whichever `axes` label.

    Columns with the same header and the same other labels, as two of CV may have, are an item each.
    `headings_name` says whether the headings between the rows give names, and not only measures.
    """
    layout, worded = proposal.layout, [axis for axis in axes if axis.role in ITEMS]
    are_columns, lines = axes is layout.across, list(zip(*(axis.texts for axis in worded), strict=True))
    others = [axis.texts for axis in axes if axis.role in (*NAMES, "year", "month")]
    # Each column's header together with its other labels.
    whole = list(zip(lines, *others, strict=True)) if are_columns and lines else []
    repeated = {key[0] for key, count in Counter(whole).items() if count > 1}
    of_rows = Matcher({text for axis in layout.down if whole and axis.role in ITEMS for text in axis.texts})
    spelled: dict[str, str] = {}
    for axis in worded:
        spelled |= spell_out_fate_codes({*axis.texts} - {""})
    is_dated = are_columns and not any(axis.role == "year" for axis in (*layout.down, *layout.across))
    may_hold_years = is_dated and not proposal.frame.year
    # Words such as "Provisional" over a year say nothing. Among regions, "Est" is the east.
    statuses = {
        text
        for texts in ({*axis.texts} for axis in worded if proposal.is_across)
        for text in texts
        if _is_a_status(text) and not (has_word(text, "regions") and len(texts - {""}) > 1)
    }
    items, seen = dict[object, Item](), Counter[object]()
    known: dict[tuple[str, ...], Item] = {}
    for i, cells in enumerate(lines):
        if cells in known and not are_columns:
            known[cells].places.append(i)
            continue
        dated = {text: words_and_year(text) if may_hold_years else (text, "") for text in cells if text}
        words = {dated[text][0]: axis for text, axis in zip(cells, worded, strict=True) if text}
        words = {text: axis for text, axis in words.items() if text not in statuses}
        seen.update(whole[i : i + 1] if cells in repeated else ())
        if (key := (*words, seen[whole[i]] if whole else 0)) not in items:
            meanings = [_meaning(spelled.get(text, text), words[text], headings_name) for text in words]
            items[key] = _item(meanings)
            items[key].text = " ".join(words)
            items[key].unit_words = " ".join(text for text in words if words[text].role == "unit")
        item = known[cells] = items[key]
        name = " ".join(dated)
        if are_columns and (cells in repeated or name in of_rows or (not name and not proposal.is_across)):
            name = f"column {layout.grid.letters[layout.columns[i]]}"
        item.entries[name] = "".join(year for _, year in dated.values())
        item.places.append(i)
    _take_what_is_given(proposal, list(items.values()), are_columns)
    return list(items.values())


def item_of(text: str) -> Item:
    """Return the item that one text makes by itself."""
    return _item([meaning_of(text)])


def _is_a_status(text: str) -> bool:
    return bool(word_pattern("states_of_a_figure").fullmatch(normalize_text(text)))


def _meaning(text: str, axis: Axis, headings_name: bool) -> Meaning:
    """Return the meaning of a text on this axis. Units and headings are read by stricter rules."""
    label, is_a_heading = meaning_of(text), axis.place == HEADINGS
    if (is_a_heading or axis.role == "unit") and is_ratio(text):
        return Meaning(text, "other")
    if axis.role == "unit" and word_pattern("counted_fish").fullmatch(normalize_text(text)):
        return Meaning(text, "", "unit", Unit(not_weight=True))
    if axis.role == "unit":
        # A unit tells the measure only where it is no weight.
        measure = "" if label.measure in ("catch", "amount") else label.measure
        return Meaning(text, measure, "unit", label.unit)
    if is_a_heading and (is_of_something_else(text) or re.search(r"= ?100\b", text)):
        return Meaning(text, "other", "heading")
    if is_a_heading and not headings_name:
        return label._replace(name="", dimension="heading")
    bare = meaning_of(without_log(text)) if logarithm_in(text) else label
    is_in_logs = bare.measure in ("index", "cpue") and label.measure in ("", "other", bare.measure)
    return bare._replace(text=text) if is_in_logs else label


def _item(parts: list[Meaning]) -> Item:
    """Make an item from the meanings of its lines."""
    periods = {part: period_named(part.text) if part.dimension != "unit" else "" for part in parts}
    named = [with_name for part in parts if not periods[part] and (with_name := _with_name(part)).name]
    alone = [part for part in named if not part.measure]
    names = [part.name if part.measure or part.unit != Unit() else part.text for part in alone or named]
    kinds = (part.dimension for part in (*parts, *named))
    item = Item(" ".join(part.text for part in parts), [part.text for part in parts], unit=_unit_of(parts))
    item.measure, item.reason = _measure_of(parts)
    item.name = names[-1] if names else ""
    item.outer_name = names[0] if len(names) > 1 else ""
    item.kind = next((kind for kind in kinds if kind in ("stock", "gear", "region", "part")), "")
    item.period, item.stands_alone = max(periods.values(), default=""), bool(alone)
    item.is_total = any(is_total(part.text) and part.measure != "total_cost" for part in parts)
    if len(parts) == 1 and item.kind and not item.name and not item.measure:
        # "Fish" or "Coast" is here the name of a column of catches.
        item.name, item.kind, item.stands_alone = item.text, "", True
    return item


def _with_name(part: Meaning) -> Meaning:
    """Make a name of a bare number, which is an age, and of a text such as "Area 2" or "3B"."""
    if part.measure or part.dimension or part.unit != Unit():
        return part
    if _AGE(part.text):
        return part._replace(name=part.text, dimension="part")
    is_numbered = not part.name and part.text[-1:].isdigit()
    kind = dimension_in(part.text).replace("fleet", "gear") if is_numbered else ""
    return part._replace(name=part.text, dimension=kind) if kind or AREA_CODE(part.text) else part


def _measure_of(parts: list[Meaning]) -> tuple[str, str]:
    """Return the measure of the lowest line that names one, with the reason."""
    measures = [named for part in parts if (named := _SIGNS.get(part.text, part.measure))]
    measure = next((name for name in reversed(measures) if name != "amount"), "amount" if measures else "")
    if any(is_average(part.text) for part in parts):
        return NOTHING, AVERAGE
    if any(not part.measure and part.name and is_derived(part.name, measure) for part in parts):
        return NOTHING, "it is worked out from other figures"
    overrules = (
        part.dimension == "heading" or is_ratio(part.text) for part in parts if part.measure == "other"
    )
    if measure == "other" or (measure != "cv" and any(overrules)):
        return NOTHING, "it is no catch, effort, index or money"
    return measure, "its header says so"


def _unit_of(parts: list[Meaning]) -> Unit:
    """Return the unit of the lowest line that has one. A multiple, as "Thousands", may be on another line."""
    units = [part.unit for part in reversed(parts) if part.unit != Unit()]
    if len(units) < 2:
        return units[0] if units else Unit()
    unit, whole = units[0], unit_of(" ".join(f"({part.text})" for part in parts))
    if unit == Unit(times=unit.times):
        return units[1]._replace(times=unit.times)
    is_bare = any(upper == Unit(times=upper.times) for upper in units[1:])
    return unit._replace(times=whole.times) if unit.times == 1 and is_bare else unit


def _take_what_is_given(proposal: Proposal, items: list[Item], are_columns: bool) -> None:
    """Apply to the items what the user's description says of them.

    A measure in `columns` is a short form: its headers are of that measure, and no other header is.
    """
    given, layout = proposal.given, proposal.layout
    labels = {label_key(text): label.model_dump(exclude_none=True) for text, label in given.labels.items()}
    # The roles of labels are in the settings already.
    chosen = {
        str(role): names for role, names in given.columns.items() if role not in proposal.settings["columns"]
    }
    chosen[NOTHING] = given.ignore
    wanted = {role: Matcher(names) for role, names in chosen.items()}
    placed = {column: role for role in chosen for column in columns_named(layout.grid, chosen[role])}
    is_this_side = are_columns or not set(placed.values()) - {NOTHING}
    families = {FAMILY.get(role, role) for role in chosen if is_this_side}
    not_totals = Matcher(given.not_totals)
    for item in items:
        column = layout.columns[item.places[0]] if are_columns else -1
        texts = [*item.lines, item.text, *item.entries, f"column {layout.grid.letters.get(column)}"]
        for text in texts:
            item.given |= labels.get(label_key(text), {})
        item.is_listed = item.is_given
        roles = [
            role
            for role in chosen
            if placed.get(column) == role or any(text in wanted[role] for text in texts)
        ]
        if roles and (roles[-1] == NOTHING or not item.is_listed):
            item.given["measure"], item.is_listed = roles[-1], False
        is_named_a_total = any(text in layout.totals for text in item.lines)
        if item.is_given:
            item.measure = FAMILY.get(item.given["measure"]) or item.given["measure"]
            item.reason, item.is_total = "the book's settings say so", False
        elif item.measure in families - {NOTHING} and (item.unit.tonnes or not item.unit.not_weight):
            item.leave_out("the book's settings name another column")
        is_kept = any(text in not_totals for text in texts)
        if item.is_total and (is_kept or not given.totals) and not item.measure and not item.name:
            item.name, item.stands_alone = item.lines[-1], True
        item.is_total = not is_kept and (is_named_a_total or (item.is_total and bool(given.totals)))
