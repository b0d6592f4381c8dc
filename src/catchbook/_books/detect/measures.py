"""Decide what each column of a table holds, or each row where the years run across."""

from collections import defaultdict
from dataclasses import replace

from catchbook._books import remarks
from catchbook._books.description import SPREADS
from catchbook._books.detect.captions import (
    caption_measure,
    is_a_plan,
    kind_of_names,
    other_subject,
    says_fishing,
)
from catchbook._books.detect.companions import as_lone_companions, find_companions
from catchbook._books.detect.discards import with_discards
from catchbook._books.detect.headings import UNUSED, Label, Labels, unused
from catchbook._books.detect.logarithms import with_indices_in_logs
from catchbook._books.detect.methods import with_successive_efforts
from catchbook._books.detect.neighbours import as_neighbours_show
from catchbook._books.detect.table import Table
from catchbook._books.detect.ties import Place, in_larger_multiples, refuse_ties, second_units
from catchbook._books.language.meanings import (
    FARMING,
    dimension_in,
    has_word,
    is_in_per_cent,
    kind_of_name,
    meaning,
    measures_in,
)
from catchbook._books.language.money_terms import ITEM, add_up_to_one_cost, is_only_a_cost_item
from catchbook._remarks import first_few

NOT_UNDERSTOOD = "its header is not understood"
_OF_INDICES = ("index", "cpue", *SPREADS)


def settle(
    table: Table, labels: Labels, heading: str, places: dict[int, Place], unheaded: str = ""
) -> Labels:
    """Give each label its measure, keep only the names that tell labels apart, and stop at a tie.

    `unheaded` is the measure to take where neither a header nor a caption names one.
    """
    default = caption_measure(table.block, heading, table.settings)
    labels = with_successive_efforts(table, with_discards(table, with_indices_in_logs(labels)))
    companions = find_companions(labels, default)
    others = as_lone_companions({at: label for at, label in labels.items() if at not in companions})
    others = _as_list_of_names(table, as_neighbours_show(table, others, heading), default)
    groups = _by_measure(table, others, default, heading, unheaded)
    settled = _cost_items(groups) | _totals_with_farmed_fish(groups)
    for measure in groups:
        settled |= _named(table, measure, groups, places)
    for at, (role, owner) in companions.items():
        # A standard error in per cent is a CV.
        role = "cv" if role == "se" and is_in_per_cent(labels[at].text) else role
        own = replace(settled[owner], text=labels[at].text, measure=role, unit=labels[at].unit)
        own = replace(own, reason="it stands with an index")
        is_used = settled[owner].measure in ("index", "cpue")
        settled[at] = own if is_used else unused(labels[at].text, "its index is not used")
    _doubt_if_most_is_left_out(table, labels, settled)
    return dict(sorted(settled.items()))


def _as_list_of_names(table: Table, labels: Labels, default: str) -> Labels:
    """Among "Open sea" and "Near shore", "Lake capture" is one more name, and not the only catch."""
    lines = {
        at: own for at, own in labels.items() if not own.is_total and not own.is_given and not own.period
    }
    names = [own for own in lines.values() if own.stands_alone and own.measure in ("", "catch")]
    worded = {at: own for at, own in lines.items() if own.measure == "catch" and not own.stands_alone}
    has_total = any(own.is_total and own.measure in ("", "catch") for own in labels.values())
    are_rows = table.block.is_across and all(
        own.name and own.unit == type(own.unit)() for own in worded.values()
    )
    if default != "catch" or not 0 < len(worded) < len(names) or not (has_total or are_rows):
        return labels
    listed = "catch" if any(own.measure for own in names) else ""
    worded |= {at: own for at, own in lines.items() if own.measure == UNUSED and has_word(FARMING, own.text)}
    return labels | {
        at: replace(own, measure=listed, name=own.lowest_line, outer_name="", stands_alone=True)
        for at, own in worded.items()
    }


def _by_measure(table: Table, labels: Labels, default: str, heading: str, unheaded: str) -> dict[str, Labels]:
    settings, stated = table.settings, {label.measure for label in labels.values()}
    is_about_other_things = default == UNUSED and not stated & {"catch", "effort", "count"}
    subject = "" if settings.measure else other_subject(table.block, heading)
    unknown = [label for label in labels.values() if not label.measure]
    looks_like_stocks = any(label.is_total or kind_of_name(label.name) == "stock" for label in unknown)
    is_guessed = not default
    default = default or ("catch" if looks_like_stocks or table.block.is_across else unheaded)
    is_spelled_out = any(
        (
            own.measure == default
            or default == "catch"
            and own.unit.tonnes
            and own.measure in ("", "amount")
            and not meaning(own.lowest_line).name
        )
        and not (own.is_total or own.period)
        for own in labels.values()
    )
    has_parts = default == "catch" and sum(own.measure == "catch" for own in labels.values()) > 1
    # A table that names its own measures needs none from its title: what it leaves unnamed is something else.
    if is_spelled_out or (default != "catch" and stated & {"catch", "effort"} and not settings.measure):
        default = ""
    has_weighed_amount = any(
        own.measure == "amount" and own.unit.tonnes and own.name for own in labels.values()
    )
    groups: dict[str, Labels] = defaultdict(dict)
    for position, label in labels.items():
        if has_weighed_amount and not label.measure and not default and not label.is_total:
            label = replace(label, measure=UNUSED, reason=NOT_UNDERSTOOD)
        is_their_total = has_parts and label.is_total and not label.name
        label = _with_measure(label, "catch" if is_their_total else default, stated, is_guessed)
        if label.is_given or label.measure == UNUSED:
            pass
        elif subject and (is_a_plan(subject) or not says_fishing(label.text)):
            label = replace(label, measure=UNUSED, reason=f"the table is of {subject!r}")
        elif label.measure == "value" and is_about_other_things and not settings.columns:
            label = replace(label, measure=UNUSED, reason="it is not the value of a catch")
        groups[label.measure][position] = label
    return groups


def _with_measure(label: Label, default: str, stated: set[str], is_guessed: bool) -> Label:
    measure, reason = label.measure, label.reason
    if measure == "amount":
        if default in ("value", "price") and (label.unit.tonnes or "value" in stated):
            default = "catch"
        measure = UNUSED if "catch" in stated else default or "catch"
        reason = "another column is the catch" if "catch" in stated else "its header names an amount"
    elif not measure and label.unit.tonnes and "catch" not in stated:
        label, reason = replace(label, stands_alone=True), "its header names a weight"
        measure = "discards" if default == "discards" else "catch"
    elif not measure:
        reason = _reason_for_default(default, is_guessed)
        label = replace(label, stands_alone=True, is_unheaded=bool(default) and is_guessed)
        measure = default or UNUSED
    if measure == "timing" or (measure == "cv" and measures_in(label.text) & {"catch", "effort"}):
        measure, reason = UNUSED, "it belongs to no index"
    if measure == "count":
        measure = UNUSED if "effort" in stated else "effort"
        reason = "another column is the effort" if measure == UNUSED else "it counts boats, trips or time"
    return replace(label, measure=measure, reason=reason)


def _reason_for_default(default: str, is_guessed: bool) -> str:
    if not default:
        return NOT_UNDERSTOOD
    if default == UNUSED:
        return "its title or heading is of something else"
    return "nothing says otherwise" if is_guessed else "the title says so"


def _totals_with_farmed_fish(groups: dict[str, Labels]) -> Labels:
    """Take them out: beside capture and aquaculture, a total is no check on the catch."""
    catches = groups.get("catch", {})
    is_farmed = any(has_word(FARMING, own.text) for own in groups.get(UNUSED, {}).values())
    totals = [
        at for at, own in catches.items() if own.is_total and not says_fishing(own.text) and not own.is_given
    ]
    if not is_farmed or len(totals) == len(catches):
        return {}
    return {at: unused(catches.pop(at).text, "it may hold farmed fish") for at in totals}


def _cost_items(groups: dict[str, Labels]) -> Labels:
    """Take out the items of a cost: to be added up, or to be left where the table has their total."""
    costs = groups.get("cost", {})
    items = {at: own for at, own in costs.items() if not own.is_total and is_only_a_cost_item(own.text)}
    wholes = [*groups.get("total_cost", {}).values(), *(label for label in costs.values() if label.is_total)]
    if wholes and not any(is_only_a_cost_item(label.text) for label in wholes if label.measure == "cost"):
        taken = {at: unused(label.text, "the table has the cost's total") for at, label in items.items()}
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


def _named(table: Table, measure: str, groups: dict[str, Labels], places: dict[int, Place]) -> Labels:
    """The labels of one measure, each with the name that it keeps and the kind of that name."""
    group, settings = groups[measure], table.settings
    if measure == UNUSED:
        return group
    if all(label.is_total for label in group.values()):
        # They are then totals of nothing that the table has, unless a bare one sums the named.
        has_names = any(label.name for label in group.values())
        group = {at: replace(own, is_total=has_names and not own.name) for at, own in group.items()}
    seconds = second_units(group) if measure in ("catch", "discards") else set()
    seconds |= {at for at, label in group.items() if label.follows_another}
    rounded = in_larger_multiples(group) if measure == "value" else set()
    found = {at: unused(group[at].text, "it is the same value in a larger unit") for at in rounded}
    group = {at: label for at, label in group.items() if at not in rounded}
    parts = {at: label for at, label in group.items() if not label.is_total and at not in seconds}
    if measure in _OF_INDICES and len(parts) > 1:
        # Of "Biomass 0-50 m", only the m is no common word.
        group = {
            at: replace(own, name=own.text) if own.name in ("", "m") else own for at, own in group.items()
        }
    elif len(parts) > 1:
        shared = {label.name for own, other in groups.items() if own != measure for label in other.values()}
        refuse_ties(table, parts, shared, any(label.is_total for label in group.values()), places)
    names = [group[at].name for at in parts]
    kind = kind_of_names(names, table.block, settings)
    others_are_named = any(
        len(other) > 1 and set(names) & {own.name for own in other.values()}
        for name, other in groups.items()
        if name != measure or not seconds
        if name != UNUSED or not seconds
    )
    # Beside "Japan", the columns under "New Zealand" are regions too; and "Fleet 1" over them is no stock.
    has_fleets = any(
        label.kind == "gear" and dimension_in(label.outer_name) in ("gear", "fleet")
        for label in parts.values()
    )
    if has_fleets or (kind in ("gear", "region") and not all(label.outer_name for label in parts.values())):
        group = {at: _with_outer_name_joined(label) for at, label in group.items()}
    catch_names = {label.name for label in groups.get("catch", {}).values()}
    for position, label in group.items():
        keeps_name = len(parts) > 1 or others_are_named or label.text.startswith(("index:", "cv:"))
        keeps_name |= label.stands_alone and (table.block.is_across or bool(kind_of_name(label.name)))
        keeps_name |= bool(table.block.attribute_rows and label.kind)
        if measure == "cpue" and "index" in groups and not keeps_name:
            # Both are indices, so one of them needs a name.
            label, keeps_name = replace(label, name=label.name or "cpue"), True
        is_series = (
            measure in _OF_INDICES
            and (not label.stands_alone or label.is_unheaded)
            and label.name not in catch_names
        )
        own_kind = label.kind or settings.names_are or ("series" if is_series else kind)
        if label.is_given and len(parts) == 1:
            label, keeps_name = replace(label, outer_name=""), keeps_name and bool(table.block.is_across)
        found[position] = replace(label, name=label.name if keeps_name else "", kind=own_kind)
        if (
            measure == "catch"
            and found[position].name
            and not label.kind
            and own_kind not in table.label_columns
        ):
            table.guess("names_are", own_kind, f"names such as {names[0]!r} read as those of a {own_kind}")
    return found


def _with_outer_name_joined(label: Label) -> Label:
    if not label.outer_name or kind_of_name(label.outer_name) == "stock":
        return label
    return replace(label, name=f"{label.outer_name}, {label.name}", outer_name="")


def _doubt_if_most_is_left_out(table: Table, labels: Labels, settled: Labels) -> None:
    """The one label with a word for catch in it may be only one of many catches."""
    unknown = [label.text for label in settled.values() if label.reason == NOT_UNDERSTOOD]
    catches = [labels[at] for at, label in settled.items() if label.measure == "catch"]
    is_plain = any(own.is_given or not own.name or own.unit.tonnes for own in catches)
    if catches and not is_plain and 2 * len(unknown) > len(settled):
        figures = {"header": catches[0].text, "others": first_few(unknown, 4)}
        table.remark(remarks.MOST_LEFT_OUT(table.sheet.title, **figures))
