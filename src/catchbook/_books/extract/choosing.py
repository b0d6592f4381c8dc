"""The rows and the columns of figures that a description leaves out."""

import re
from collections import defaultdict
from collections.abc import Iterator
from itertools import product

from catchbook._books.extract.layout import NAMES, Axis, Layout
from catchbook._books.language.numbers import rough_number
from catchbook._settings.book import BookSettings, Matcher

OTHER_ROWS, INSIDE_ANOTHER = "the book's settings choose other rows", "it lies inside a larger area or group"
EARLIER_EDITION, HIDDEN = "a later assessment of its stock is read", "it is hidden"
_LAST_PART = re.compile(r"[._][^._]*$")


def axes_named(layout: Layout, name: str) -> list[Axis]:
    columns, rows = layout.grid.columns_named(name), layout.grid.rows_named(name)
    found = [axis for axis in layout.down if axis.place in columns]
    return found or [axis for axis in layout.across if axis.place in rows]


def left_out_along(layout: Layout, axes: list[Axis], description: BookSettings) -> dict[int, tuple[str, str]]:
    """By position, its label and why it is left out. The reason is empty for a label in `ignore`."""
    found: dict[int, tuple[str, str]] = {}
    is_down, sheet, ignored = axes is layout.down, layout.grid.sheet, Matcher(description.ignore)
    places = layout.rows if is_down else layout.columns
    for name, labels in description.only.items():
        wanted = Matcher(labels)
        for axis in (own for own in axes_named(layout, name)[:1] if own in axes):
            kept = {text for text in set(axis.texts) if text in wanted}
            found |= {at: ("", OTHER_ROWS) for at, text in enumerate(axis.texts) if text not in kept}
    for axis in (own for own in axes if ignored and own.role not in ("flag", "withheld", "haul")):
        # A trip's number is not the header or the label that has the same digits.
        texts = (text for text in set(axis.texts) if text and not (axis.role == "trip" and text.isdecimal()))
        named = {text for text in texts if text in ignored}
        found = {at: (text, "") for at, text in enumerate(axis.texts) if text in named} | found
    if description.hidden == "ignore":
        is_hidden = sheet.is_hidden if is_down else sheet.is_column_hidden
        found |= {at: ("", HIDDEN) for at, place in enumerate(places) if is_hidden(place)}
    chosen = [at for at in range(len(places)) if at not in found]
    nested = [axis for name in description.nested for axis in axes_named(layout, name) if axis in axes]
    found |= dict.fromkeys(_inside_others(layout, axes, nested, chosen), ("", INSIDE_ANOTHER))
    return found | dict.fromkeys(_earlier_editions(axes, chosen), ("", EARLIER_EDITION))


def outer_codes(code: str) -> Iterator[str]:
    """27.4 and 27, for 27.4.a."""
    while (outer := _LAST_PART.sub("", code)) != code:
        yield (code := outer)


def _inside_others(layout: Layout, axes: list[Axis], nested: list[Axis], chosen: list[int]) -> Iterator[int]:
    """A code lies inside those that it extends, and inside a total."""
    if not nested:
        return
    others = [
        own for own in axes if own not in nested and own.role in (*NAMES, "year", "month", "item", "unit")
    ]
    keys = list(zip(*(axis.texts for axis in (*nested, *others)), strict=True))
    present = {keys[at] for at in chosen}
    outers = []
    for axis in nested:
        codes = {axis.texts[at] for at in chosen}
        totals = [code for code in codes if code in layout.totals]
        outers.append({own: {own, *totals, *(o for o in outer_codes(own) if o in codes)} for own in codes})
    for at in chosen:
        own, rest = keys[at][: len(nested)], keys[at][len(nested) :]
        wider = product(*(outer[code] for outer, code in zip(outers, own, strict=True)))
        if any(codes != own and codes + rest in present for codes in wider):
            yield at


def _earlier_editions(axes: list[Axis], chosen: list[int]) -> Iterator[int]:
    editions = [axis.texts for axis in axes if axis.role == "edition"]
    stocks = [axis.texts for axis in axes if axis.role == "stock"]
    ranks: dict[tuple[str, ...], dict[int, list[tuple[float, str]]]] = defaultdict(dict)
    for at in chosen if editions else ():
        ranks[tuple(stock[at] for stock in stocks)][at] = [
            (rough_number(edition[at]) or 0, edition[at]) for edition in editions
        ]
    for by_position in ranks.values():
        latest = max(by_position.values())
        yield from (at for at, rank in by_position.items() if rank != latest)
