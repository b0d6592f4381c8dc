"""Parse XML whatever its prefixes, and read the figures, dates and lengths in it."""

import datetime
import math
import re
from collections.abc import Iterator
from functools import lru_cache
from typing import IO
from xml.etree.ElementTree import Element, iterparse

from catchbook._books.formats.workbook.tab import date_if_whole
from catchbook._problems import InputError

TRUE = ("1", "true")
_POINTS_IN = {"pt": 1, "px": 0.75, "pc": 12, "em": 12, "in": 72, "cm": 72 / 2.54, "mm": 72 / 25.4}
_POINTS_A_LEVEL = 10


@lru_cache(maxsize=1000)
def _local(name: str) -> str:
    return name.rpartition("}")[2]


def elements(xml: IO, name: str, *tags: str) -> Iterator[Element]:
    """Each element with one of these tags, as it ends. It is emptied afterwards, to free its memory."""
    if "<!DOCTYPE" in str(xml.read(16_000)):
        raise InputError(
            f"{name} has a DOCTYPE, which no workbook needs and which is unsafe to read. Open it in a"
            " spreadsheet program and save it as xlsx."
        )
    xml.seek(0)
    for _, element in iterparse(xml):
        element.tag = tag = _local(element.tag)
        if tag in tags:
            yield element
            element.clear()


def attributes(element: Element, path: str = "") -> dict[str, str]:
    """Those of the element, or of the first at `path` below it, without their prefixes."""
    found = element.find(path) if path else element
    return {} if found is None else {_local(key): value for key, value in found.items()}


def figure_or_text(text: str) -> float | str:
    """Some writers call 13,446.5 or NaN a number."""
    try:
        return figure if math.isfinite(figure := float(text)) else text
    except ValueError:
        return text


def moment_or_text(text: str) -> datetime.date | str:
    try:
        return date_if_whole(datetime.datetime.fromisoformat(text.strip()).replace(tzinfo=None))
    except ValueError:
        return text


def is_nought(length: str | None) -> bool:
    return bool(length and re.fullmatch(r"0[.0]*[a-z]*", length))


def indent_of(length: str) -> float:
    """A length such as 0.353cm, in a spreadsheet's steps of indent."""
    found = re.match(rf"\s*(\d*\.?\d+)({'|'.join(_POINTS_IN)})", length)
    return round(float(found[1]) * _POINTS_IN[found[2]] / _POINTS_A_LEVEL, 1) if found else 0
