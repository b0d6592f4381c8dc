"""Decide what each column of a table holds, or each row where the years run across."""

import re
from collections import defaultdict
from dataclasses import dataclass, replace
from pathlib import PurePath

from catchbook._books.detect.companions import as_lone_companions, find_companions
from catchbook._books.detect.layout import Block
from catchbook._books.extract.series import SPREADS
from catchbook._books.language.matching import BRACKETS
from catchbook._books.language.meanings import (
    Meaning,
    dimension_after_by,
    is_average,
    is_derived,
    is_in_per_cent,
    is_ratio,
    is_total,
    kind_of_name,
    meaning,
    measures_in,
)
from catchbook._books.language.money_terms import ITEM, add_up_to_one_cost, is_only_a_cost_item
from catchbook._books.language.units import Unit, unit_of
from catchbook._problems import InputError
from catchbook._settings.book import BookSettings, how_to_set

_OF_INDICES = ("index", "cpue", *SPREADS)
_ALSO_NAMED = {"effort": "count", "index": "cpue"}
_UNIT_NOTE = re.compile(
    r"(?i)^\W*(notes?\W*)?(unit|unidad|all (figures|weights)|en |in |واحد|ارقام|الوحدة)"
    r"|(^|[.:;] )(all |the |les |las )?(figures|weights|quantities|catch\w*|landings|captur\w+"
    r"|chiffres|cifras)( are| is| sont)?( given| expr\w+)? (in|en) "
)


@dataclass(frozen=True)
class Label:
    """One header, over all its lines. `stands_alone` is set where the name has a line of its own."""

    text: str
    measure: str = ""
    unit: Unit = Unit()
    name: str = ""
    kind: str = ""
    month: int = 0
    is_total: bool = False
    stands_alone: bool = False
    outer_name: str = ""


def label_of(parts: list[Meaning]) -> Label:
    measure = next((part.measure for part in reversed(parts) if part.measure not in ("", "amount")), "")
    measure = measure or next((part.measure for part in parts if part.measure), "")
    if any(part.dimension in ("note", "flag") or is_average(part.text) for part in parts):
        measure = "other"
    if measure and any(not part.measure and is_derived(part.name, measure) for part in parts):
        measure = "other"
    named = [part for part in parts if part.name and not part.month]
    alone = [part for part in named if not part.measure] or named
    names = [part.name if part.measure or part.unit != Unit() else part.text for part in alone]
    return Label(
        " ".join(part.text for part in parts),
        measure,
        next((part.unit for part in reversed(parts) if part.unit != Unit()), Unit()),
        names[-1] if names else "",
        next((part.dimension for part in parts if part.dimension in ("stock", "gear", "region")), ""),
        max((part.month for part in parts), default=0),
        any(is_total(part.text) and part.measure != "total_cost" for part in parts),
        any(not part.measure for part in named),
        names[0] if len(names) > 1 else "",
    )


def captions(block: Block, heading: str = "") -> list[str]:
    """What is written round a table, nearest first."""
    corner = [" ".join(parts) for parts in list(block.headers().values())[:1] if block.year_column is None]
    carried = [] if any(map(measures_in, block.titles)) else block.earlier_titles
    return [text for text in (heading, *corner, *block.titles, *carried, block.sheet.name) if text]


def caption_measure(block: Block, heading: str, settings: BookSettings) -> str:
    """The measure of figures whose own header names none. In "catch and effort" it is the catch."""
    if settings.measure:
        return settings.measure
    for text in captions(block, heading):
        found = measures_in(text) - {"amount"}
        if "catch" in found and is_ratio(text):
            return "other"
        if len(found) == 1 or (found and found <= {"catch", "value", "count"}):
            return meaning(text).measure
        if found:
            return next((m for m in ("cpue", "price", "catch", "effort") if m in found), "other")
    if any(unit_of(text).tonnes for text in captions(block, heading)):
        return "catch"
    in_file_name = measures_in(PurePath(block.sheet.file).stem) - {"amount", "other"}
    return "catch" if "catch" in in_file_name else min(in_file_name, default="")


def caption_unit(block: Block, heading: str, measure: str) -> Unit:
    notes = [note[found.start() :] for note in block.notes if (found := _UNIT_NOTE.search(note))]
    for text in (*captions(block, heading), *notes):
        # "Catch (t) and effort (thousand days)" gives each measure its own unit.
        phrases = re.split(r"(?<=\)),?\s(?=[^\W\d])|;|\s(?:and|et|y|و)\s(?=\D)", text)
        own = [
            phrase
            for phrase in phrases
            if meaning(phrase).measure in (measure, _ALSO_NAMED.get(measure, measure))
        ]
        for phrase in (*own, *(phrases if measure == "catch" else [])):
            unit = unit_of(re.sub(r"\b(19|20)\d\d\b|(?i:\bno\.? ?\d+)", " ", phrase))
            # "Number" outside brackets is more often the table's.
            unit = unit._replace(not_weight=unit_of(" ".join(BRACKETS.findall(phrase))).not_weight)
            if unit.tonnes or (phrase in own and unit != Unit()):
                return unit
    return Unit()


def kind_of_names(names: list[str], block: Block, settings: BookSettings) -> str:
    if settings.names_are:
        return settings.names_are
    if titled := next(filter(None, map(dimension_after_by, captions(block))), ""):
        return titled
    kinds = [kind_of_name(name) for name in names]
    return next((kind for kind in ("gear", "region") if kinds.count(kind) > len(kinds) / 2), "stock")


def _cost_items(groups: dict[str, dict[int, Label]]) -> dict[int, Label]:
    """Take out the items of a cost: to be added up, or to be left where the table has their total."""
    costs = groups.get("cost", {})
    items = {
        at: label for at, label in costs.items() if not label.is_total and is_only_a_cost_item(label.text)
    }
    wholes = [*groups.get("total_cost", {}).values(), *(label for label in costs.values() if label.is_total)]
    if wholes and not any(is_only_a_cost_item(label.text) for label in wholes if label.measure == "cost"):
        taken = {at: Label(label.text, "other") for at, label in items.items()}
    elif len(items) == len(costs) and add_up_to_one_cost([label.text for label in items.values()]):
        # An account by item is of the fleet's year, unless a "per" in it later says otherwise.
        taken = {
            at: replace(label, measure="total_cost", name=ITEM + label.text, kind="series")
            for at, label in items.items()
        }
    else:
        return {}
    for at in taken:
        del costs[at]
    return taken


def settle(
    labels: dict[int, Label], block: Block, heading: str, settings: BookSettings, places: dict[int, str]
) -> dict[int, Label]:
    """Give each label its measure, keep only the names that tell labels apart, and stop at a tie.

    A label whose figures are of no use gets the measure "other".
    """
    default = caption_measure(block, heading, settings)
    companions = find_companions(labels, default)
    others = as_lone_companions({at: label for at, label in labels.items() if at not in companions})
    settled = _settle_measures(others, block, default, settings, places)
    for at, (role, owner) in companions.items():
        # A standard error in per cent is a CV.
        role = "cv" if role == "se" and is_in_per_cent(labels[at].text) else role
        is_used = settled[owner].measure in ("index", "cpue")
        settled[at] = replace(
            settled[owner], text=labels[at].text, measure=role if is_used else "other", unit=labels[at].unit
        )
    return dict(sorted(settled.items()))


def _settle_measures(
    labels: dict[int, Label], block: Block, default: str, settings: BookSettings, places: dict[int, str]
) -> dict[int, Label]:
    stated = {label.measure for label in labels.values()}
    is_about_other_things = default == "other" and not stated & {"catch", "effort", "count"}
    unknown = [label for label in labels.values() if not label.measure]
    looks_like_stocks = any(label.is_total or kind_of_name(label.name) == "stock" for label in unknown)
    if not default and (looks_like_stocks or block.year_column is None):
        default = "catch"
    spelled_out = [
        x for x in labels.values() if x.measure == default and not x.is_total and not x.stands_alone
    ]
    # A table that names its own measures needs none from its title: what it leaves unnamed is something else.
    if spelled_out or (default != "catch" and stated & {"catch", "effort"} and not settings.measure):
        default = ""
    groups: dict[str, dict[int, Label]] = defaultdict(dict)
    for position, label in labels.items():
        measure = label.measure
        if measure == "amount":
            measure = "other" if "catch" in stated else default or "catch"
        elif not measure:
            weighed = label.unit.tonnes and "catch" not in stated
            measure = "catch" if weighed else default or "other"
            label = replace(label, stands_alone=True)
        if measure == "value" and is_about_other_things and not settings.columns:
            measure = "other"
        if measure == "timing" or (measure == "cv" and measures_in(label.text) & {"catch", "effort"}):
            measure = "other"
        if measure == "count":
            measure = "other" if "effort" in stated else "effort"
        groups[measure][position] = replace(label, measure=measure)

    settled = _cost_items(groups)
    for measure, group in groups.items():
        parts = {position: label for position, label in group.items() if not label.is_total}
        names = [label.name for label in parts.values()]
        shared = {label.name for m, other in groups.items() if m != measure for label in other.values()}
        if measure in _OF_INDICES and len(parts) > 1:
            group = {p: replace(x, name=x.name or x.text, kind=x.kind) for p, x in group.items()}
            names = [group[position].name for position in parts]
        elif measure != "other" and len(parts) > 1:
            _refuse_ties(parts, shared, len(parts) < len(group), settings, places)
        kind = kind_of_names(names, block, settings)
        others_are_named = any(
            len(o) > 1 and set(names) & {x.name for x in o.values()} for o in groups.values()
        )
        for position, label in group.items():
            keeps_name = len(parts) > 1 or others_are_named or label.text.startswith(("index:", "cv:"))
            keeps_name |= label.stands_alone and (block.year_column is None or bool(kind_of_name(label.name)))
            if measure == "cpue" and "index" in groups and not keeps_name:
                # Both are indices, so one of them needs a name.
                label, keeps_name = replace(label, name=label.name or "cpue"), True
            is_series = measure in _OF_INDICES and not label.stands_alone
            is_series &= not any(label.name == x.name for x in groups.get("catch", {}).values())
            settled[position] = replace(
                label,
                name=label.name if keeps_name else "",
                kind=label.kind or settings.names_are or ("series" if is_series else kind),
                is_total=label.is_total and bool(parts),
            )
    return settled


def _refuse_ties(
    parts: dict[int, Label], shared: set[str], has_total: bool, settings: BookSettings, places: dict[int, str]
) -> None:
    seen: dict[tuple[str, str, int], int] = {}
    measure = next(iter(parts.values())).measure
    for position, label in parts.items():
        is_sure = label.stands_alone or label.name in shared or has_total or kind_of_name(label.name)
        name = label.name if is_sure or settings.names_are or measure in settings.columns else ""
        rival = seen.get((label.outer_name, name, label.month))
        if rival is None and not label.month and seen and (not name or ("", "", 0) in seen):
            rival = next(iter(seen.values()))
        if rival is not None:
            is_twin = parts[rival].text == label.text
            choice = "ITS LETTER" if is_twin else f'"{parts[rival].text}"'
            cure = how_to_set("columns", f"{{{measure}: {choice}}}")
            items = "If they are items of one cost, put their sum in a column of its own. " * (
                "cost" in measure
            )
            raise InputError(
                f"{places[rival]} and {places[position].rpartition(', ')[2]}: both {parts[rival].text!r} and "
                f"{label.text!r} could be the {measure}. {items}To choose one, {cure}. "
                "If they are separate stocks, gears or regions, set `names_are`."
            )
        seen[label.outer_name, name, label.month] = position
