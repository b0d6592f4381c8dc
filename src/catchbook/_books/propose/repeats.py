"""Where rows repeat a year and its labels: they are trips, or other labels tell them apart."""

from catchbook._books.extract.choosing import left_out_along
from catchbook._books.extract.layout import NAMES
from catchbook._books.language.dates import when_in_a_year_column
from catchbook._books.language.meanings import (
    is_ratio,
    is_total,
    kind_of_name,
    meaning,
    names_animals,
)
from catchbook._books.language.numbers import is_figure
from catchbook._books.language.units import Unit
from catchbook._books.propose.captions import is_of_something_else, kind_of_names
from catchbook._books.propose.labels import BY_ITS_WORD
from catchbook._books.propose.proposal import Proposal
from catchbook._books.propose.roles import Roles
from catchbook._books.propose.splitters import Keys, repeat, split_rows, take_codes_as_labels
from catchbook._books.propose.trips import are_surely_trips, place_columns_of_trips, seem_trips

_TELLING = (*NAMES, "year", "month", "item", "unit", "method", "effort_unit", "index_unit", "edition")


def tell_rows_apart(roles: Roles) -> None:
    proposal = roles.proposal
    _place_headings(proposal)
    _place_lines_set_in(proposal)
    is_trips = seem_trips(proposal.layout) if proposal.given.trips is None else proposal.given.trips
    is_sure = is_trips and (proposal.given.trips or are_surely_trips(proposal.layout))
    if not is_sure and repeat(_keys(proposal)):
        take_codes_as_labels(roles)
        is_trips = not split_rows(roles, _keys(proposal), is_trips) and is_trips
    if is_trips:
        proposal.guess("trips", True, "a year has many rows")
        place_columns_of_trips(roles)
    roles.write()


def _keys(proposal: Proposal) -> Keys:
    """By position, the labels of each row that has a figure, is read, and is no total."""
    layout = proposal.layout
    axes = [own for own in layout.down if own.role in _TELLING]
    columns = [_filled_down(own.texts) if own.role == "year" else own.texts for own in axes]
    out = set(left_out_along(layout, layout.down, proposal.description))
    totals = {text for own in layout.down for text in set(own.texts) if text and text in layout.totals}
    for axis in (own for own in layout.down if totals and own.role == "nothing"):
        marked = (at for at, text in enumerate(axis.texts) if text in totals)
        out |= {at for at in marked if not all(column[at] for column in columns)}
    labels = zip(*columns, strict=True) if columns else [()] * len(layout.rows)
    return {
        at: own
        for at, (row, own) in enumerate(zip(layout.rows, labels, strict=True))
        if at not in out and totals.isdisjoint(own)
        if any(is_figure(layout.grid.cells[row][column]) for column in layout.columns)
    }


def _filled_down(texts: list[str]) -> list[str]:
    """Years, each with the month that stands under it."""
    found, year = [], ""
    for text in texts:
        year = text if when_in_a_year_column(text) else year
        found.append(year if text in ("", year) else text if is_total(text) else f"{year} {text}")
    return found


def _place_headings(proposal: Proposal) -> None:
    """They say what is measured, or name what the rows under them are of, or only group them."""
    layout = proposal.layout
    if proposal.given.headings or not (texts := [text for text in dict.fromkeys(layout.headings) if text]):
        return
    found = list(map(meaning, texts))
    are_items = (
        is_of_something_else(own.text)
        or is_ratio(own.text)
        or own.unit != Unit()
        or own.measure not in ("", "count")
        for own in found
    )
    keys = _keys(proposal)
    is_needed = len({(key, layout.headings[at]) for at, key in keys.items()}) > len(set(keys.values()))
    if any(are_items) or (is_needed and not any(own.name for own in found)):
        proposal.set("headings", "item", "they say what is measured")
    elif is_needed:
        kind = proposal.given.names_are or kind_of_names(texts, proposal.frame)
        # Under "Cod" and "Halibut", the lines "Atlantic" are two stocks.
        taken = set() if names_animals(texts) else {own.role for own in layout.down}
        role = next((own for own in (kind, "region", "gear") if own not in taken), "part")
        proposal.set("headings", role, "they tell apart rows that have the same labels")
        proposal.extend("totals", {text: BY_ITS_WORD for text in texts if is_total(text)})


def headings_tell_rows_apart(proposal: Proposal) -> bool:
    """By their names, and not only by their measures."""
    if proposal.description.headings != "item":
        return False
    keys = set(_keys(proposal).values())
    return len({(meaning(key[0]).measure, meaning(key[0]).unit, key[1:]) for key in keys}) < len(keys)


def _place_lines_set_in(proposal: Proposal) -> None:
    """The same labels set in under several others, as gears under species, are of another kind."""
    named = [axis for axis in proposal.layout.down if axis.role in NAMES]
    if proposal.given.set_in or len(named) != 1 or not (indents := named[0].indents):
        return
    members, parent, deepest = set(), "", max(indents)
    for text, indent in zip(named[0].texts, indents, strict=True):
        parent = parent if indent == deepest and parent else text
        members |= {(parent, text)} if text != parent and not is_total(text) else set()
    names = sorted({name for _, name in members})
    if members and len(names) <= 0.6 * len(members):
        has_a_fish = any(kind_of_name(own) == "stock" for own in names)
        inner = kind_of_names(names, proposal.frame, "stock" if has_a_fish else "gear")
        if inner == named[0].role:
            columns = dict(proposal.settings["columns"])
            columns["region" if inner == "stock" else "stock"] = columns.pop(inner)
            proposal.set("columns", columns)
        proposal.set("set_in", inner, "the same labels are set in under several others")
