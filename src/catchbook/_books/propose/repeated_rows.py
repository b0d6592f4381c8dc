"""Explain the rows that repeat a year and its labels: they are trips, or other labels tell them apart."""

from catchbook._books.extract.exclusions import left_out_along
from catchbook._books.extract.layout import NAMES
from catchbook._books.language.dates import parse_year_or_decimal
from catchbook._books.language.meanings import (
    is_ratio,
    is_total,
    kind_of_name,
    meaning_of,
    names_animals,
)
from catchbook._books.language.numbers import is_figure
from catchbook._books.language.units import Unit
from catchbook._books.propose.breakdowns import Keys, has_repeats, split_rows, take_codes_as_labels
from catchbook._books.propose.captions import is_of_something_else, kind_of_names
from catchbook._books.propose.labels import BY_ITS_WORD
from catchbook._books.propose.proposal import Proposal
from catchbook._books.propose.roles import Roles
from catchbook._books.propose.trips import are_surely_trips, assign_columns_of_trips, seem_trips

# The roles whose labels tell one row from another.
_KEY_ROLES = (*NAMES, "year", "month", "item", "unit", "method", "effort_unit", "index_unit", "edition")


def explain_repeated_rows(roles: Roles) -> None:
    """Set `headings`, `set_in`, `trips` and more `columns`, so that no figure seems to be given twice."""
    proposal = roles.proposal
    _propose_headings(proposal)
    _propose_indented_labels(proposal)
    is_trips = seem_trips(proposal.layout) if proposal.given.trips is None else proposal.given.trips
    is_sure = is_trips and (proposal.given.trips or are_surely_trips(proposal.layout))
    if not is_sure and has_repeats(_keys(proposal)):
        take_codes_as_labels(roles)
        is_trips = not split_rows(roles, _keys(proposal), is_trips) and is_trips
    if is_trips:
        proposal.guess("trips", True, "a year has many rows")
        assign_columns_of_trips(roles)
    roles.write()


def _keys(proposal: Proposal) -> Keys:
    """Return, by position, the labels of each row that has a figure, is read, and is no total."""
    layout = proposal.layout
    axes = [axis for axis in layout.down if axis.role in _KEY_ROLES]
    columns = [_filled_down(axis.texts) if axis.role == "year" else axis.texts for axis in axes]
    out = set(left_out_along(layout, layout.down, proposal.description))
    totals = {text for axis in layout.down for text in set(axis.texts) if text and text in layout.totals}
    for axis in (axis for axis in layout.down if totals and axis.role == "nothing"):
        marked = (i for i, text in enumerate(axis.texts) if text in totals)
        out |= {i for i in marked if not all(column[i] for column in columns)}
    labels = zip(*columns, strict=True) if columns else [()] * len(layout.rows)
    return {
        i: key
        for i, (row, key) in enumerate(zip(layout.rows, labels, strict=True))
        if i not in out and totals.isdisjoint(key)
        if any(is_figure(layout.grid.cells[row][column]) for column in layout.columns)
    }


def _filled_down(texts: list[str]) -> list[str]:
    """Return a column of years with each year repeated in the rows under it, before any month there."""
    filled, year = [], ""
    for text in texts:
        year = text if parse_year_or_decimal(text) else year
        filled.append(year if text in ("", year) else text if is_total(text) else f"{year} {text}")
    return filled


def _propose_headings(proposal: Proposal) -> None:
    """Set `headings` if the lines between the rows say what is measured, or name the rows under them."""
    layout = proposal.layout
    if proposal.given.headings or not (texts := [text for text in dict.fromkeys(layout.headings) if text]):
        return
    headings = list(map(meaning_of, texts))
    are_items = (
        is_of_something_else(heading.text)
        or is_ratio(heading.text)
        or heading.unit != Unit()
        or heading.measure not in ("", "count")
        for heading in headings
    )
    keys = _keys(proposal)
    is_needed = len({(key, layout.headings[i]) for i, key in keys.items()}) > len(set(keys.values()))
    if any(are_items) or (is_needed and not any(heading.name for heading in headings)):
        proposal.set("headings", "item", "they say what is measured")
    elif is_needed:
        kind = proposal.given.names_are or kind_of_names(texts, proposal.frame)
        # Under "Cod" and "Halibut", the lines "Atlantic" are two stocks.
        taken = set() if names_animals(texts) else {axis.role for axis in layout.down}
        role = next((role for role in (kind, "region", "gear") if role not in taken), "part")
        proposal.set("headings", role, "they tell apart rows that have the same labels")
        proposal.extend("totals", {text: BY_ITS_WORD for text in texts if is_total(text)})


def headings_tell_rows_apart(proposal: Proposal) -> bool:
    """Whether headings that give measures are needed as names too, to tell the rows apart."""
    if proposal.description.headings != "item":
        return False
    keys = set(_keys(proposal).values())
    return len({(meaning_of(key[0]).measure, meaning_of(key[0]).unit, key[1:]) for key in keys}) < len(keys)


def _propose_indented_labels(proposal: Proposal) -> None:
    """Set `set_in` if the same labels are indented under several others, as gears under species."""
    named = [axis for axis in proposal.layout.down if axis.role in NAMES]
    if proposal.given.set_in or len(named) != 1 or not (indents := named[0].indents):
        return
    members, parent, deepest = set(), "", max(indents)
    for text, indent in zip(named[0].texts, indents, strict=True):
        parent = parent if indent == deepest and parent else text
        members |= {(parent, text)} if text != parent and not is_total(text) else set()
    names = sorted({name for _, name in members})
    if members and len(names) <= 0.6 * len(members):
        has_a_fish = any(kind_of_name(name) == "stock" for name in names)
        inner = kind_of_names(names, proposal.frame, "stock" if has_a_fish else "gear")
        if inner == named[0].role:
            columns = dict(proposal.settings["columns"])
            columns["region" if inner == "stock" else "stock"] = columns.pop(inner)
            proposal.set("columns", columns)
        proposal.set("set_in", inner, "the same labels are set in under several others")
