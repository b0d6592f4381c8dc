"""Give a role to the columns that tell apart the rows of one year, or ask what they are.

Their labels are gears, regions, stocks, or parts that add up, such as sizes. They may also be versions of one
figure, such as two sources, which must not be added.
"""

import math
from collections import Counter, defaultdict
from statistics import median

from catchbook._books import remarks
from catchbook._books.extract.layout import Axis
from catchbook._books.findings import Cure
from catchbook._books.language.matching import has_word
from catchbook._books.language.meanings import (
    dimension_in,
    is_total,
    meaning_of,
    names_animals,
)
from catchbook._books.language.numbers import is_figure, rough_number
from catchbook._books.language.units import Unit, unit_of
from catchbook._books.propose.captions import caption_measure, kind_of_names, words_on_units
from catchbook._books.propose.proposal import Proposal
from catchbook._books.propose.roles import Roles, guessed_stocks
from catchbook._remarks import first_few
from catchbook._settings.book import BLANK

# Rows that may be trips are taken as a breakdown only by a column with at most so many labels.
_MOST_LABELS_OF_A_BREAKDOWN = 30
_NEARLY_EQUAL = 1.25
# Up to so many unknown labels may be different measures: a weight, a value and a price.
MOST_MEASURES = 3

# By a row's position, its labels.
Keys = dict[int, tuple[str, ...]]


def has_repeats(keys: Keys) -> bool:
    return len(set(keys.values())) < len(keys)


def are_nearly_equal(groups: list[list[float]], ratio: float) -> bool:
    """Whether the largest of a group is usually under `ratio` times its smallest.

    That is so for versions of one figure, and seldom for parts of it.
    """
    ratios = [max(group) / min(group) for group in groups if len(group) > 1]
    return len(ratios) > 1 and median(ratios) < ratio


def take_codes_as_labels(roles: Roles) -> None:
    """Take columns of whole numbers as labels if their headers say so, as for ages and codes of ports."""
    proposal, before = roles.proposal, len(roles.spare)
    if proposal.is_across:
        return
    for column in [
        proposal.column(place) for place in proposal.layout.columns if place not in roles.of_figures
    ]:
        header = meaning_of(column.title)
        is_named = dimension_in(header.text) or has_word(header.text, "versions")
        has_codes = column.repeats and all(map(str.isdecimal, column.texts))
        if is_named and has_codes and header.unit == Unit() and not header.measure:
            roles.leave_unused(column.place)
    if len(roles.spare) > before:
        roles.write()


def split_rows(roles: Roles, keys: Keys, may_be_trips: bool) -> bool:
    """Give their roles to the fewest columns that tell the rows apart, and say whether there are any."""
    most = min(_MOST_LABELS_OF_A_BREAKDOWN, len(keys) / 2) if may_be_trips else math.inf
    spare = [axis for axis in roles.proposal.layout.down if axis.place in roles.spare]
    spare = [axis for axis in spare if len(set(axis.texts)) <= most]
    # Those that their headers name come first, and notes last.
    spare.sort(
        key=lambda axis: (_is_a_version(axis), not dimension_in(axis.header), "code" in axis.header.lower())
    )
    chosen, finest = [], keys
    for axis in spare:
        finer = {i: (*key, axis.texts[i]) for i, key in finest.items()}
        if len(set(finer.values())) > len(set(finest.values())):
            finest = finer
            chosen.append(axis)
    if may_be_trips and has_repeats(finest):
        return False
    for axis in chosen:
        others = [other.texts for other in chosen if other is not axis]
        _assign_role(roles, axis, {i: (*key, *(texts[i] for texts in others)) for i, key in keys.items()})
    return bool(chosen)


def _is_a_version(axis: Axis) -> bool:
    """Whether a column's words suggest that its labels are versions of one figure, or notes on it."""
    kind, texts = meaning_of(axis.header).dimension, [text for text in dict.fromkeys(axis.texts) if text][:10]
    # A column "Flag" may mark figures, with one letter, or give the country of a fleet.
    is_a_remark = kind in ("note", "withheld") or (kind == "flag" and min(map(len, texts), default=0) < 2)
    are_parts = dimension_in(axis.header) in ("stock", "name") or "unreported" in map(str.lower, texts)
    return is_a_remark or any(
        has_word(text, "versions") for text in (axis.header, *(() if are_parts else texts))
    )


def _assign_role(roles: Roles, axis: Axis, keys: Keys) -> None:
    """Give a role to a column that splits a year's rows, or ask. `keys` are the rows' other labels."""
    proposal, texts = roles.proposal, [text for text in dict.fromkeys(axis.texts) if text]
    named, kind = dimension_in(axis.header).replace("fleet", "gear"), kind_of_names(texts, proposal.frame, "")
    if named in ("gear", "region", "country"):
        kind = named
    elif kind not in ("gear", "region") or roles.columns_of(kind):
        kind = ""
    is_unknown = not named and not kind and not names_animals(texts)
    if _is_a_version(axis) or (is_unknown and _are_alike(proposal, keys)):
        _ask(proposal, axis, keys, are_versions=True)
        return
    kind = kind or _stock_or_part(roles, axis, named, texts)
    # Under "Landings", a few labels may be its weight and its value, which must not be added.
    is_titled = caption_measure(proposal.frame) and (kind != "part" or len(texts) > MOST_MEASURES)
    if is_unknown and not is_titled and not _says_what_it_weighs(proposal):
        _ask(proposal, axis, keys, are_versions=False)
    elif is_unknown and kind == "part" and (guessed := guessed_stocks(proposal, roles.columns_of("stock"))):
        sentence = (
            f"no word shows whether {guessed.title!r} or {axis.header!r} names the stocks. Give each its"
            " role, such as `stock`, `region`, `gear` or `part`."
        )
        names = [proposal.name_of(place) for place in (guessed.place, axis.place)]
        place = proposal.grid.place(proposal.layout.rows[0], axis.place)
        proposal.ask("which are stocks", place, sentence, {"columns": {BLANK: names}})
    else:
        roles.assign(axis.place, kind, "it tells apart the rows of one year")
        if kind not in ("stock", "country") and not (kind == "region" and roles.columns_of("country")):
            proposal.remark(remarks.SPLIT_BY(proposal.sheet.title, header=axis.header, dimension=kind))


def _stock_or_part(roles: Roles, axis: Axis, named: str, texts: list[str]) -> str:
    """Return the role of labels that are no known gears or regions. `named` is what their header names."""
    spare = map(roles.proposal.column, roles.spare)
    lone = [column for column in spare if dimension_in(column.title) == "stock" and len(column.texts) == 1]
    if named != "stock" and lone and not roles.columns_of("stock") and not roles.given.stock:
        plainest = min(lone, key=lambda column: "code" in column.title.lower())
        roles.assign(plainest.place, "stock", "it names the one species")
        return "part"
    headers = [roles.grid.header(column) for column in roles.proposal.layout.columns]
    if not named and not names_animals(texts) and len(headers) > 1 and names_animals(headers):
        return "region"
    if named != "part" and _names_stocks(roles, axis):
        for group in roles.columns_of("stock"):
            roles.leave_unused(group)
        return "stock"
    # Species that share a stock's name, or an area's, are never summed.
    return "stock" if named == "stock" or (named != "part" and names_animals(texts)) else "part"


def _ask(proposal: Proposal, axis: Axis, keys: Keys, are_versions: bool) -> None:
    """Ask what the labels are that give a year several rows."""
    name, cures = proposal.name_of(axis.place), list[Cure]()
    ((repeated, _),) = Counter(keys.values()).most_common(1)
    texts = [*dict.fromkeys(axis.texts[i] for i, key in keys.items() if key == repeated and axis.texts[i])]
    stocks = [other.texts for other in proposal.layout.down if other.role == "stock"]
    first = next(i for i, key in keys.items() if key == repeated)
    of_whom = f" of {stocks[0][first]}" if stocks and stocks[0][first] else ""
    sentence = f"the column {axis.header!r} gives a year{of_whom} several rows ({first_few(texts, 4)})."
    sentence += " They may be "
    if not are_versions:
        sentence += "different measures, which `item` and `labels` can name, or parts that add up."
    elif all(map(is_figure, texts)):
        sentence += "versions of one figure. As the `edition`, it keeps each stock's highest number."
        cures = [{"columns": {"edition": [name]}}]
    else:
        sentence += "versions of one figure, of which one must be chosen, or parts that add up."
        cures = [*({"only": {name: [text]}} for text in texts[:2]), {"columns": {"part": [name]}}]
    place = proposal.grid.place(proposal.layout.rows[first], axis.place)
    proposal.ask("rows in versions", place, sentence, {"columns": {BLANK: [name]}}, cures)


def _says_what_it_weighs(proposal: Proposal) -> bool:
    """Whether a weight, or a header's word for a measure, shows what all the table's rows are of."""
    layout = proposal.layout
    headers = [
        text
        for column in layout.columns
        for text in layout.grid.headers[column]
        if not has_word(text, "figures")
    ]
    return (
        any(meaning_of(text).measure not in ("", "amount") for text in headers)
        or any(unit_of(text).tonnes for text in (*headers, *words_on_units(proposal)))
        or any(axis.role in ("item", "unit") for axis in layout.down)
    )


def _names_stocks(roles: Roles, axis: Axis) -> bool:
    """Whether a column names the stocks: no other does, or the other names only groups of them."""
    stocks = [other for other in roles.proposal.layout.down if other.place in roles.columns_of("stock")]
    if not stocks:
        return not roles.proposal.given.stock and not roles.columns_of("stock")
    pairs = {pair for pair in zip(axis.texts, stocks[0].texts, strict=True) if not is_total(pair[0])}
    is_a_group = len({group for _, group in pairs}) > 1 or dimension_in(axis.header) in ("stock", "name")
    lie_within = len({name for name, _ in pairs}) == len(pairs)
    return stocks[0].place not in roles.stated and is_a_group and lie_within


def _are_alike(proposal: Proposal, keys: Keys) -> bool:
    layout, groups = proposal.layout, defaultdict(list)
    for i, key in keys.items():
        for column in layout.columns:
            if value := rough_number(layout.grid.cells[layout.rows[i]][column]):
                groups[key, column].append(abs(value))
    return are_nearly_equal(list(groups.values()), _NEARLY_EQUAL)
