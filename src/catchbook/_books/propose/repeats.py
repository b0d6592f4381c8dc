"""Where rows repeat a year and its labels: they are trips, or other labels tell them apart."""

from collections import Counter, defaultdict
from collections.abc import Hashable
from statistics import median

from catchbook._books import remarks
from catchbook._books.extract.choosing import left_out_along
from catchbook._books.extract.layout import HEADINGS, NAMES, Axis
from catchbook._books.findings import Cure
from catchbook._books.language.dates import when_in_a_year_column
from catchbook._books.language.matching import has
from catchbook._books.language.meanings import (
    dimension_in,
    is_ratio,
    is_total,
    kind_of_name,
    meaning,
    names_animals,
)
from catchbook._books.language.numbers import is_figure, rough_number
from catchbook._books.language.periods import period_in
from catchbook._books.language.units import Unit, unit_of
from catchbook._books.propose.captions import captions, is_of_something_else, kind_of_names
from catchbook._books.propose.proposal import Proposal
from catchbook._books.propose.roles import Roles
from catchbook._remarks import first_few
from catchbook._settings.book import BLANK

# Rows that may be trips are taken as a breakdown only by so few labels.
_MOST_LABELS_OF_A_BREAKDOWN = 30
_NEARLY_EQUAL = 1.25
_TELLING = (*NAMES, "year", "month", "item", "unit", "method", "effort_unit", "index_unit", "edition")
_Keys = dict[int, Hashable]


def tell_rows_apart(roles: Roles) -> None:
    proposal = roles.proposal
    _place_headings(proposal)
    _place_lines_set_in(proposal)
    keys = _keys(proposal)
    is_trips = proposal.given.trips if proposal.given.trips is not None else _are_trips(proposal)
    if not (is_trips and _are_surely_trips(proposal)) and _repeat(keys):
        _take_codes_as_labels(roles)
        is_trips = not _split(roles, _keys(proposal), is_trips) and is_trips
    if is_trips:
        proposal.guess("trips", True, "a year has many rows")
        _place_columns_of_trips(roles)
    roles.write()


def are_nearly_equal(groups: list[list[float]], ratio: float) -> bool:
    """As versions of one figure are, and parts of it seldom."""
    ratios = [max(own) / min(own) for own in groups if len(own) > 1]
    return len(ratios) > 1 and median(ratios) < ratio


def _keys(proposal: Proposal) -> _Keys:
    """By position, the labels of each row that has a figure, is read, and is no total."""
    layout = proposal.layout
    axes = [own for own in layout.down if own.role in _TELLING]
    columns = [_filled_down(own.texts) if own.role == "year" else own.texts for own in axes]
    out = set(left_out_along(layout, layout.down, proposal.description))
    totals = {text for own in layout.down for text in set(own.texts) if text and text in layout.totals}
    for axis in (own for own in layout.down if totals and own.role == "nothing"):
        out |= {
            at for at, text in enumerate(axis.texts) if text in totals and any(not own[at] for own in columns)
        }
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


def _repeat(keys: _Keys) -> bool:
    return len(set(keys.values())) < len(keys)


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
    is_needed = len({(key, layout.headings[at]) for at, key in _keys(proposal).items()}) > len(
        {*_keys(proposal).values()}
    )
    if any(are_items) or is_needed and not any(own.name for own in found):
        proposal.set("headings", "item", "they say what is measured")
    elif is_needed:
        taken, kind = (
            {own.role for own in layout.down},
            proposal.given.names_are or kind_of_names(texts, proposal.frame),
        )
        # Under "Cod" and "Halibut", the lines "Atlantic" are two stocks.
        kinds = (
            [kind] if names_animals(texts) else [own for own in (kind, "region", "gear") if own not in taken]
        )
        proposal.set("headings", next(iter(kinds), "part"), "they tell apart rows that have the same labels")
        proposal.extend("totals", {text: "its word says so" for text in texts if is_total(text)})


def headings_tell_rows_apart(proposal: Proposal) -> bool:
    """By their names, and not only by their measures."""
    if proposal.description.headings != "item":
        return False
    keys = _keys(proposal)
    said = {
        text: (own.measure, own.unit) for text in set(proposal.layout.headings) for own in [meaning(text)]
    }
    return len({(said[key[0]], key[1:]) for key in keys.values()}) < len(set(keys.values()))  # type: ignore[index]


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
        inner = kind_of_names(
            names, proposal.frame, "stock" if any(kind_of_name(own) == "stock" for own in names) else "gear"
        )
        if inner == named[0].role:
            columns = dict(proposal.settings["columns"])
            columns["region" if inner == "stock" else "stock"] = columns.pop(inner)
            proposal.set("columns", columns)
        proposal.set("set_in", inner, "the same labels are set in under several others")


def _are_trips(proposal: Proposal) -> bool:
    layout = proposal.layout
    roles = {axis.role for axis in layout.down}
    years = next((axis.texts for axis in layout.down if axis.role == "year"), None)
    if years is None or roles & {"trip", "vessel"}:
        return years is not None
    moments = {text: when_in_a_year_column(text) for text in set(years)}
    names = [axis.texts for axis in layout.down if axis.role in (*NAMES, "item", "unit")]
    counts = Counter(
        (moment.year, *own) for text, *own in zip(years, *names, strict=True) if (moment := moments[text])
    )
    usual = sorted(counts.values())[len(counts) // 2] if counts else 0
    has_periods = "month" in roles or any(moment and moment.period for moment in moments.values())
    return usual > 14 if has_periods else usual >= 3 and bool(roles & {"gear", "region"})


def _are_surely_trips(proposal: Proposal) -> bool:
    """Many rows a year are, if they have a vessel, a day or an effort."""
    layout = proposal.layout
    headers = (text for column in layout.columns for text in layout.grid.headers[column])
    if proposal.given.trips or any(meaning(text).measure in ("effort", "count") for text in headers):
        return True
    dates = (text for axis in layout.down if axis.role in ("year", "month") for text in set(axis.texts))
    return any(axis.role in ("trip", "vessel") for axis in layout.down) or any(
        len(period := period_in(text)) == 5 and period[2] in "-/" for text in dates
    )


def _place_columns_of_trips(roles: Roles) -> None:
    """Those of the hauls, and of the sizes that part a trip's catch. Hauls that lie in no trip are the trips."""
    proposal = roles.proposal
    free = [
        c
        for c in roles.grid.columns
        if c not in roles.stated | roles.of_figures and not proposal.column(c).header.measure
    ]
    hauls = [
        c
        for c in free
        if has(roles.grid.header(c), "hauls") and proposal.column(c).header.dimension != "date"
    ]
    trips = [c for c in free if proposal.column(c).header.dimension == "trip" and c not in hauls]
    if trips or set(roles.columns_of("trip")) & roles.stated:
        for column in trips[:1]:
            roles.take(column, "trip", "its header says so")
    for column in hauls[:1] if roles.of_column.get(hauls[0] if hauls else -1) != "trip" or trips else ():
        roles.take(column, "haul", "its header says so")
    for column in [own for own in free if roles.of_column.get(own, "nothing") == "nothing"]:
        if dimension_in(roles.grid.header(column)) == "part" and proposal.column(column).sample:
            roles.take(column, "part", "it parts a trip's catch")


def _take_codes_as_labels(roles: Roles) -> None:
    """Columns of whole numbers that are labels by their header, as ages and the codes of ports are."""
    proposal, before = roles.proposal, len(roles.spare)
    for column in (
        () if proposal.is_across else [own for own in proposal.layout.columns if own not in roles.of_figures]
    ):
        header = meaning(roles.grid.header(column))
        is_named = (
            (dimension_in(header.text) or has(header.text, "versions"))
            and header.unit == Unit()
            and not header.measure
        )
        texts = proposal.column(column).texts
        if (
            is_named
            and all(map(str.isdecimal, texts))
            and len(texts) <= 0.8 * len(proposal.column(column).sample)
        ):
            roles.leave(column)
    if len(roles.spare) > before:
        roles.write()


def _split(roles: Roles, keys: _Keys, may_be_trips: bool) -> bool:
    """Give their roles to the fewest columns that tell the rows apart, and say whether there are any."""
    spare = [
        axis for axis in roles.proposal.layout.down if axis.place in roles.spare and axis.place != HEADINGS
    ]
    if may_be_trips:
        spare = [
            axis for axis in spare if len(set(axis.texts)) <= min(_MOST_LABELS_OF_A_BREAKDOWN, len(keys) / 2)
        ]
    # Those that their headers name come first, and notes last.
    spare.sort(
        key=lambda axis: (_is_a_version(axis), not dimension_in(axis.header), "code" in axis.header.lower())
    )
    chosen, finest = [], keys
    for axis in spare:
        finer: _Keys = {at: (key, axis.texts[at]) for at, key in finest.items()}
        if len(set(finer.values())) > len(set(finest.values())):
            finest = finer
            chosen.append(axis)
    if may_be_trips and _repeat(finest):
        return False
    for axis in chosen:
        _place(
            roles,
            axis,
            {at: (key, *(own.texts[at] for own in chosen if own is not axis)) for at, key in keys.items()},
        )
    return bool(chosen)


def _is_a_version(axis: Axis) -> bool:
    kind, texts = meaning(axis.header).dimension, [text for text in dict.fromkeys(axis.texts) if text][:10]
    # A flag may be a figure's, or a fleet's.
    is_a_remark = kind in ("note", "withheld") or (kind == "flag" and min(map(len, texts), default=0) < 2)
    are_parts = dimension_in(axis.header) in ("stock", "name") or "unreported" in map(str.lower, texts)
    return is_a_remark or any(has(text, "versions") for text in (axis.header, *(() if are_parts else texts)))


def _place(roles: Roles, axis: Axis, keys: _Keys) -> None:
    proposal, column, texts = roles.proposal, axis.place, [text for text in dict.fromkeys(axis.texts) if text]
    named, kind = dimension_in(axis.header).replace("fleet", "gear"), kind_of_names(texts, proposal.frame, "")
    if named in ("gear", "region", "country"):
        kind = named
    elif kind not in ("gear", "region") or roles.columns_of(kind):
        kind = ""
    is_unknown = not named and not kind and not names_animals(texts)
    if _is_a_version(axis) or (is_unknown and _are_alike(proposal, keys)):
        return _ask(proposal, axis, texts, "versions of one figure, of which one must be chosen")
    if is_unknown and not _says_what_it_weighs(proposal):
        return _ask(proposal, axis, texts, "different measures, which `item` and `labels` can name")
    lone = [
        own
        for own in roles.spare
        if dimension_in(roles.grid.header(own)) == "stock" and len(proposal.column(own).texts) == 1
    ]
    if not kind and named != "stock" and lone and not roles.columns_of("stock") and not proposal.given.stock:
        roles.take(
            min(lone, key=lambda own: "code" in roles.grid.header(own).lower()),
            "stock",
            "it names the one species",
        )
    elif not kind and named != "part" and _names_stocks(roles, axis):
        for group in roles.columns_of("stock"):
            roles.leave(group)
        kind = "stock"
    elif not kind and (named == "stock" or named != "part" and names_animals(texts)):
        # Species that share a stock's name, or an area's, are never summed.
        kind = "stock"
    roles.take(column, kind or "part", "it tells apart the rows of one year")
    if kind not in ("stock", "country"):
        proposal.remark(remarks.SPLIT_BY(proposal.sheet.title, header=axis.header, dimension=kind or "part"))
    return None


def _ask(proposal: Proposal, axis: Axis, texts: list[str], what: str) -> None:
    name = proposal.name_of(axis.place)
    sentence = f"the column {axis.header!r} gives a year several rows ({first_few(texts, 4)}). They may be {what}, or parts that add up."
    cures: list[Cure] = []
    if what.startswith("versions"):
        chosen: list[Cure] = [{"only": {name: [text]}} for text in texts[:2]]
        are_editions = all(map(is_figure, texts))
        cures = (
            [{"columns": {"edition": [name]}}] if are_editions else [*chosen, {"columns": {"part": [name]}}]
        )
        sentence += " As the `edition`, it keeps each stock's highest number." * are_editions
    place = proposal.grid.place(proposal.layout.rows[0], axis.place)
    proposal.ask("rows in versions", place, sentence, {"columns": {BLANK: [name]}}, cures)


def _says_what_it_weighs(proposal: Proposal) -> bool:
    """By a weight, or by a word for a measure, in a header or a title: then all its rows are of that."""
    layout = proposal.layout
    headers = [
        text for column in layout.columns for text in layout.grid.headers[column] if not has(text, "figures")
    ]
    has_items = any(axis.role in ("item", "unit") for axis in layout.down)
    texts = (*headers, *captions(proposal.frame))
    return has_items or any(
        unit_of(text).tonnes or meaning(text).measure not in ("", "amount") for text in texts
    )


def _names_stocks(roles: Roles, axis: Axis) -> bool:
    """If no other column does; or if each of its names lies within one of that column's, as in a group."""
    stocks = [own for own in roles.proposal.layout.down if own.place in roles.columns_of("stock")]
    if not stocks:
        return not roles.proposal.given.stock and not roles.columns_of("stock")
    pairs = {pair for pair in zip(axis.texts, stocks[0].texts, strict=True) if not is_total(pair[0])}
    is_a_group = len({group for _, group in pairs}) > 1 or dimension_in(axis.header) in ("stock", "name")
    return (
        stocks[0].place not in roles.stated and is_a_group and len({name for name, _ in pairs}) == len(pairs)
    )


def _are_alike(proposal: Proposal, keys: _Keys) -> bool:
    layout, groups = proposal.layout, defaultdict(list)
    for at, key in keys.items():
        for column in layout.columns:
            if value := rough_number(layout.grid.cells[layout.rows[at]][column]):
                groups[key, column].append(abs(value))
    return are_nearly_equal(list(groups.values()), _NEARLY_EQUAL)
