"""Parse XML whatever its namespace prefixes, and read the numbers, dates and CSS lengths in it."""

import datetime
import math
import re
from collections.abc import Iterator
from functools import lru_cache
from typing import IO
from xml.etree.ElementTree import Element, iterparse

from catchbook._books.formats.workbook.raw_sheet import date_if_midnight
from catchbook._problems import InputError

TRUE = ("1", "true")
_POINTS_IN = {"pt": 1, "px": 0.75, "pc": 12, "em": 12, "in": 72, "cm": 72 / 2.54, "mm": 72 / 25.4}
_POINTS_PER_INDENT = 10


@lru_cache(maxsize=1000)
def _local_name(name: str) -> str:
    return name.rpartition("}")[2]


def elements(xml: IO, name: str, *tags: str) -> Iterator[Element]:
    """Yield each element that has one of these tags, as it ends. It is then emptied, to free its memory."""
    if "<!DOCTYPE" in str(xml.read(16_000)):
        raise InputError(
            f"{name} has a DOCTYPE, which no workbook needs and which is unsafe to read. Open it in a"
            " spreadsheet program and save it as xlsx."
        )
    xml.seek(0)
    for _, element in iterparse(xml):
        element.tag = tag = _local_name(element.tag)
        if tag in tags:
            yield element
            element.clear()


def attributes(element: Element, path: str = "") -> dict[str, str]:
    """Return the attributes of the element, or of the first at `path` below it, without namespaces."""
    target = element.find(path) if path else element
    return {} if target is None else {_local_name(key): value for key, value in target.items()}


def number_or_text(text: str) -> float | str:
    """Return the text as a finite number if it is one. Some programs store 13,446.5 or NaN as a number."""
    try:
        return figure if math.isfinite(figure := float(text)) else text
    except ValueError:
        return text


def date_or_text(text: str) -> datetime.date | str:
    """Return the text as a date if it is one in ISO format."""
    try:
        return date_if_midnight(datetime.datetime.fromisoformat(text.strip()).replace(tzinfo=None))
    except ValueError:
        return text


def is_zero_length(length: str | None) -> bool:
    """Return whether a height or a width is 0, which hides its row or column."""
    return bool(length and re.fullmatch(r"0[.0]*[a-z]*", length))


def indent_of(length: str) -> float:
    """Convert a length such as 0.353cm to a spreadsheet's levels of indent."""
    match = re.match(rf"\s*(\d*\.?\d+)({'|'.join(_POINTS_IN)})", length)
    return round(float(match[1]) * _POINTS_IN[match[2]] / _POINTS_PER_INDENT, 1) if match else 0
