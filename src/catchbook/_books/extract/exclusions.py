"""Find the rows and the columns of figures that a description leaves out."""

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
    """Return the label columns of this name or, if there are none, the header rows."""
    columns, rows = layout.grid.columns_named(name), layout.grid.rows_named(name)
    label_columns = [axis for axis in layout.down if axis.place in columns]
    return label_columns or [axis for axis in layout.across if axis.place in rows]


def left_out_along(layout: Layout, axes: list[Axis], description: BookSettings) -> dict[int, tuple[str, str]]:
    """Return the label and the reason of each row, or column, that is left out, by its position.

    The reason is empty for a label that is listed under `ignore`.
    """
    left_out: dict[int, tuple[str, str]] = {}
    is_down, sheet, ignored = axes is layout.down, layout.grid.sheet, Matcher(description.ignore)
    places = layout.rows if is_down else layout.columns
    for name, labels in description.only.items():
        wanted = Matcher(labels)
        for axis in (axis for axis in axes_named(layout, name)[:1] if axis in axes):
            kept = {text for text in set(axis.texts) if text in wanted}
            left_out |= {at: ("", OTHER_ROWS) for at, text in enumerate(axis.texts) if text not in kept}
    for axis in (axis for axis in axes if ignored and axis.role not in ("flag", "withheld", "haul")):
        # A trip's number is not the header or the label that has the same digits.
        texts = (text for text in set(axis.texts) if text and not (axis.role == "trip" and text.isdecimal()))
        named = {text for text in texts if text in ignored}
        left_out = {at: (text, "") for at, text in enumerate(axis.texts) if text in named} | left_out
    if description.hidden == "ignore":
        is_hidden = sheet.is_hidden if is_down else sheet.is_column_hidden
        left_out |= {at: ("", HIDDEN) for at, place in enumerate(places) if is_hidden(place)}
    chosen = [at for at in range(len(places)) if at not in left_out]
    nested = [axis for name in description.nested for axis in axes_named(layout, name) if axis in axes]
    left_out |= dict.fromkeys(_inside_others(layout, axes, nested, chosen), ("", INSIDE_ANOTHER))
    return left_out | dict.fromkeys(_earlier_editions(axes, chosen), ("", EARLIER_EDITION))


def outer_codes(code: str) -> Iterator[str]:
    """Yield the codes of the areas that hold this one: 27.4 and 27, for 27.4.a.

    A spreadsheet with decimal commas saves the code 27.4 as 27,4, so that spelling counts too.
    """
    code = code.replace(",", ".") if re.fullmatch(r"\d+,\d+", code) else code
    while (outer := _LAST_PART.sub("", code)) != code:
        yield (code := outer)
        if re.fullmatch(r"\d+\.\d+", code):
            yield code.replace(".", ",")


def _inside_others(layout: Layout, axes: list[Axis], nested: list[Axis], chosen: list[int]) -> Iterator[int]:
    """Yield the positions whose code lies inside another row's code, or inside a total."""
    if not nested:
        return
    roles = (*NAMES, "year", "month", "item", "unit")
    others = [axis for axis in axes if axis not in nested and axis.role in roles]
    keys = list(zip(*(axis.texts for axis in (*nested, *others)), strict=True))
    present = {keys[at] for at in chosen}
    enclosing_by_axis = []
    for axis in nested:
        codes = {axis.texts[at] for at in chosen}
        totals = [code for code in codes if code in layout.totals]
        enclosing_by_axis.append(
            {code: {code, *totals, *codes.intersection(outer_codes(code))} for code in codes}
        )
    for at in chosen:
        inner, rest = keys[at][: len(nested)], keys[at][len(nested) :]
        wider = product(*(enclosing[code] for enclosing, code in zip(enclosing_by_axis, inner, strict=True)))
        if any(codes != inner and codes + rest in present for codes in wider):
            yield at


def _earlier_editions(axes: list[Axis], chosen: list[int]) -> Iterator[int]:
    """Yield the positions that are not of their stock's latest edition."""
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
