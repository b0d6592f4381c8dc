"""The items of a table: each header, or each row's label, that says what its figures are."""

import re
from collections import Counter
from dataclasses import dataclass, field

from catchbook._books.extract.layout import HEADINGS, NAMES, Axis
from catchbook._books.extract.sides import ITEMS
from catchbook._books.language.fates import with_fate_codes_spelled
from catchbook._books.language.matching import any_of, plain
from catchbook._books.language.meanings import (
    Meaning,
    dimension_in,
    is_average,
    is_derived,
    is_ratio,
    is_total,
    meaning,
)
from catchbook._books.language.periods import period_named
from catchbook._books.language.units import Unit, unit_of
from catchbook._books.propose.captions import is_of_something_else
from catchbook._books.propose.headers import words_and_year
from catchbook._books.propose.labels import AVERAGE
from catchbook._books.propose.proposal import Proposal, Settings
from catchbook._books.propose.surveys import logarithm_in, without_log
from catchbook._settings.book import Matcher

NOTHING, NO_MEASURE = "nothing", "it is no catch, effort, index or money"
AREA_CODE = re.compile(r"\d{1,2} ?[A-Za-z]{1,3}").fullmatch
_AGE = re.compile(r"(?i)(age[ _]?)?\d{1,2}\+?").fullmatch
_SIGNS = {"#": "catch", "$": "value"}
# A description's measures that are reasoned about as another.
_FAMILY = {"landings": "catch", "removals": "catch", "of_which_discards": "discards", "biomass": "index", "recruits": "index"}


@dataclass(eq=False)
class Item:
    """`entries` are its keys in `labels`, each with its year if it has one. `places` are positions along its axes.

    `stands_alone` is set where the name has a line of its own. `reason` is that for the measure.
    """

    text: str
    lines: list[str] = field(default_factory=list)
    entries: dict[str, str] = field(default_factory=dict)
    places: list[int] = field(default_factory=list)
    given: Settings = field(default_factory=dict)
    measure: str = ""
    reason: str = ""
    unit: Unit = Unit()
    # Its words in a column or a row of units.
    unit_words: str = ""
    name: str = ""
    outer_name: str = ""
    kind: str = ""
    period: str = ""
    is_total: bool = False
    stands_alone: bool = False
    # Its words name no measure, so it has the table's.
    takes_default: bool = False
    # It gives another's figures again, or goes on with them, in another unit.
    is_second: bool = False
    index: "Item | None" = None

    @property
    def is_given(self) -> bool:
        return "measure" in self.given

    @property
    def may_be_catch(self) -> bool:
        return self.measure in ("", "catch", "amount")

    def leave_out(self, why: str) -> None:
        if not self.is_given:
            self.measure, self.reason = NOTHING, why


def items_along(proposal: Proposal, axes: list[Axis], headings_name: bool) -> list[Item]:
    """Columns that have the same header and the same other labels, as two of CV may, are an item each."""
    layout = proposal.layout
    if not (worded := [axis for axis in axes if axis.role in ITEMS]):
        return []
    is_across = axes is layout.across
    lines = list(zip(*(axis.texts for axis in worded), strict=True))
    others = [axis.texts for axis in axes if axis.role in (*NAMES, "year", "month")] if is_across else []
    whole = list(zip(lines, *others, strict=True))
    repeated = {own[0] for own, count in Counter(whole).items() if count > 1} if is_across else set()
    of_rows = Matcher(text for axis in layout.down if is_across and axis.role in ITEMS for text in set(axis.texts))
    spelled = {text: word for axis in worded for text, word in with_fate_codes_spelled([*{*axis.texts} - {""}]).items()}
    found: dict[object, Item] = {}
    seen: Counter[object] = Counter()
    for at, own in enumerate(lines):
        seen[whole[at]] += own in repeated
        roles = {text: axis for text, axis in zip(own, worded, strict=True) if text}
        dated = {text: words_and_year(text) if is_across and not proposal.is_across and not proposal.frame.year and proposal.frame.year_column is None else (text, "") for text in roles}
        words = {dated[text][0]: axis for text, axis in roles.items() if not (proposal.is_across and _is_a_state(text))}
        if (key := (*words, seen[whole[at]])) not in found:
            found[key] = _item([_meaning(spelled.get(text, text), axis, headings_name) for text, axis in words.items()])
            found[key].text = " ".join(words)
            found[key].unit_words = " ".join(text for text, axis in words.items() if axis.role == "unit")
        text, letters = " ".join(roles), layout.grid.letters[layout.columns[at]] if is_across else ""
        by_letters = is_across and (own in repeated or text in of_rows or not text)
        found[key].entries[f"column {letters}" if by_letters else text] = "".join(year for _, year in dated.values())
        found[key].places.append(at)
    _take_what_is_given(proposal, list(found.values()), is_across)
    return list(found.values())


def item_of(text: str) -> Item:
    item = _item([meaning(text)])
    item.entries[text] = ""
    return item


def _is_a_state(text: str) -> bool:
    return bool(any_of("states_of_a_figure").fullmatch(plain(text)))


def _meaning(text: str, axis: Axis, headings_name: bool) -> Meaning:
    found = meaning(text)
    if is_ratio(text) and found.measure != "cv" and (axis.role == "unit" or axis.place == HEADINGS):
        return Meaning(text, "other") if not (axis.role == "unit" and text.strip() == "%") else Meaning(text, "other")
    if axis.role == "unit":
        # A unit tells the measure only where it is no weight.
        return Meaning(text, found.measure if found.measure not in ("catch", "amount") else "", unit=found.unit, dimension="unit")
    if axis.place == HEADINGS and (is_of_something_else(text) or re.search(r"= ?100\b", text)):
        return Meaning(text, "other")
    if axis.place == HEADINGS and not headings_name:
        return found._replace(name="", dimension="heading")
    if logarithm_in(text) and (bare := meaning(without_log(text))).measure in ("index", "cpue") and found.measure in ("", "other", bare.measure):
        return bare._replace(text=text)
    return found


def _item(parts: list[Meaning]) -> Item:
    periods = [period_named(part.text) if part.dimension != "unit" else "" for part in parts]
    named = [own for part, period in zip(parts, periods, strict=True) if not period and (own := _with_name(part)).name]
    alone = [part for part in named if not part.measure] or named
    names = [part.name if part.measure or part.unit != Unit() else part.text for part in alone]
    kinds = [part.dimension for part in (*parts, *named)]
    item = Item(" ".join(part.text for part in parts), [part.text for part in parts], unit=_unit_of(parts))
    item.measure, item.reason = _measure_of(parts)
    item.name, item.outer_name = names[-1] if names else "", names[0] if len(names) > 1 else ""
    item.kind = next((kind for kind in kinds if kind in ("stock", "gear", "region", "part")), "")
    item.period, item.stands_alone = max(periods, default=""), any(not part.measure for part in named)
    item.is_total = any(is_total(part.text) and part.measure != "total_cost" for part in parts)
    if len(parts) == 1 and item.kind and not item.name and not item.measure:
        # "Fish" or "Coast" is here the name of a column of catches.
        item.name, item.kind, item.stands_alone = item.text, "", True
    return item


def _with_name(part: Meaning) -> Meaning:
    """A number alone is an age, and "Area 2" a name, though each word of it is common."""
    if part.measure or part.dimension or part.unit != Unit():
        return part
    if _AGE(part.text):
        return part._replace(name=part.text, dimension="part")
    if AREA_CODE(part.text):
        return part._replace(name=part.text)
    if not part.name and part.text[-1:].isdigit() and (kind := dimension_in(part.text).replace("fleet", "gear")):
        return part._replace(name=part.text, dimension=kind)
    return part


def _measure_of(parts: list[Meaning]) -> tuple[str, str]:
    measures = [_SIGNS.get(part.text, part.measure) for part in parts]
    measure = next((own for own in reversed(measures) if own not in ("", "amount")), "") or next(filter(None, measures), "")
    if any(is_average(part.text) for part in parts):
        return NOTHING, AVERAGE
    if any(not part.measure and part.name and is_derived(part.name, measure) and not logarithm_in(part.text) for part in parts):
        return NOTHING, "it is worked out from other figures"
    is_a_ratio = any(part.measure == "other" and is_ratio(part.text) for part in parts) and "cv" not in measures
    if measure == "other" or is_a_ratio or (parts and parts[0].measure == "other" and not parts[0].name and parts[0].unit == Unit() and is_of_something_else(parts[0].text)):
        return NOTHING, NO_MEASURE
    return measure, "its header says so"


def _unit_of(parts: list[Meaning]) -> Unit:
    """That of the lowest line that has one. A multiple, such as "Thousands", may have its own line."""
    units = [part.unit for part in reversed(parts) if part.unit != Unit()]
    if len(units) < 2:
        return units[0] if units else Unit()
    unit, whole = units[0], unit_of(" ".join(f"({part.text})" for part in parts))
    if unit == Unit(times=unit.times):
        return units[1]._replace(times=unit.times)
    is_bare = any(own == Unit(times=own.times) for own in units[1:])
    return unit._replace(times=whole.times) if unit.times == 1 and is_bare else unit


def _take_what_is_given(proposal: Proposal, items: list[Item], is_across: bool) -> None:
    """A measure in `columns` is a short form: its headers are of that measure, and no other is."""
    given, layout = proposal.given, proposal.layout
    labels = {" ".join(text.split()).casefold(): own for text, own in given.labels.items()}
    chosen = {role: names for role, names in given.columns.items() if role not in proposal.settings["columns"]}
    placed = {role: {c for name in names for c in layout.grid.columns_named(name)} for role, names in chosen.items()}
    wanted, ignored = {role: Matcher(names) for role, names in chosen.items()}, Matcher(given.ignore)
    families = {_FAMILY.get(role, role) for role in chosen} - {"numbers"}
    for item in items:
        column = layout.columns[item.places[0]] if is_across else None
        letters = [f"column {layout.grid.letters[column]}"] if column is not None else []
        texts = [*item.lines, item.text, *item.entries]
        for role in chosen:
            if column in placed[role] or any(text in wanted[role] for text in texts):
                item.given = {"measure": role}
        for text in (*texts, *letters):
            item.given |= labels[text.casefold()].model_dump(exclude_none=True) if text.casefold() in labels else {}
        if any(text in ignored for text in texts):
            item.given = {"measure": NOTHING}
        if item.is_given:
            item.measure, item.reason = _FAMILY.get(item.given["measure"], item.given["measure"]), "the book's settings say so"
            item.is_total = item.is_total and any(text in layout.totals for text in texts)
        elif item.measure in families and not (item.unit.not_weight and not item.unit.tonnes) and (is_across or not any(placed.values())):
            item.leave_out("the book's settings name another column")
        item.is_total = (item.is_total and bool(given.totals) or any(text in layout.totals for text in item.lines if text)) and not any(
            text in Matcher(given.not_totals) for text in texts
        )
        if not item.is_total and not item.name and item.lines and is_total(item.lines[-1]) and not item.is_given and item.measure == "":
            item.name, item.stands_alone = item.lines[-1], True
