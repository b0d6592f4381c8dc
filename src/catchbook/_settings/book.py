"""The description of a book, which overrides what the reader would detect."""

import codecs
import re
from fnmatch import fnmatchcase
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BeforeValidator, Field

from catchbook._settings.stock import Group, listed

Measure = Literal[
    "catch",
    "discards",
    "effort",
    "index",
    "cv",
    "se",
    "lower",
    "upper",
    "timing",
    "price",
    "value",
    "cost",
    "total_cost",
    "cost_per_tonne",
    "deflator",
]
Dimension = Literal[
    "year", "month", "stock", "gear", "region", "series", "trip", "vessel", "unit", "item", "part"
]  # fmt: skip


def _known_encoding(name: str) -> str:
    try:
        "a".encode(name)
        return codecs.lookup(name).name
    except LookupError:
        raise ValueError("give an encoding such as utf-8, cp1252 or cp1256") from None


def _weight(text: str) -> str:
    found = re.fullmatch(r"(?:(thousand|million) |(\d{1,12}(?:\.\d+)?) ?)?(t|kg|lb)", text.strip())
    if not found or not float(found[2] or 1):
        raise ValueError("give t, kg or lb, alone or after thousand, million or a number, as in 37.32 kg")
    return " ".join(filter(None, found.groups()))


def _pages(given: Any) -> list[int]:
    """As in 34, [34, 36] or "34-36, 40"."""
    pages: list[int] = []
    for part in ",".join(map(str, listed(given))).split(","):
        found = re.fullmatch(r" *([1-9]\d{0,4}) *(?:(?:-|to) *([1-9]\d{0,4}) *)?", part)
        if not found or int(found[2] or found[1]) < int(found[1]):
            raise ValueError("give pages as 34 or 34-36, counted from the first page of the file")
        pages += range(int(found[1]), int(found[2] or found[1]) + 1)
    return sorted(set(pages))


Names = Annotated[list[str], BeforeValidator(listed)]


class BookSettings(Group):
    sheet: str | None = None
    table: Annotated[str, Field(pattern=r"\w")] | None = None
    page: Annotated[list[int], BeforeValidator(_pages)] = []
    range: Annotated[str, Field(pattern=r"^[A-Za-z]{1,3}[1-9]\d*:[A-Za-z]{1,3}([1-9]\d*)?$")] | None = None
    columns: dict[Measure | Dimension | Literal["landings"], Names] = {}
    ignore: Names = []
    only: dict[str, Names] = {}
    measure: Measure | None = None
    names_are: Literal["stock", "gear", "region", "series", "part"] | None = None
    year: Annotated[int, Field(ge=1800, le=2100)] | None = None
    stock: str | None = None
    gear: str | None = None
    region: str | None = None
    unit: Annotated[str, AfterValidator(_weight)] | None = None
    decimal: Literal[".", ","] | None = None
    separator: Annotated[str, Field(min_length=1, max_length=1)] | None = None
    encoding: Annotated[str, AfterValidator(_known_encoding)] | None = None
    dash: Literal["nil", "missing"] = "nil"
    missing: Names = []
    totals: bool = True
    not_totals: Names = []
    sample: bool | None = None
    edition: float | None = None
    country: Names = []
    species: Names = []
    area: Names = []


Descriptions = Annotated[list[BookSettings], BeforeValidator(listed)]


def describes(key: str, name: str) -> bool:
    """Whether a key under `books:` is this file's name, or a pattern such as `book-*.pdf` for it."""
    return key == name or fnmatchcase(name.lower(), key.lower())


def descriptions_of(name: str, books: dict[str, list[BookSettings]]) -> list[BookSettings]:
    """Those under its own name, else those of the longest pattern that fits."""
    patterns = [key for key in books if describes(key, name) and set(key) & set("*?[")]
    return books.get(name if name in books else max(patterns, key=len, default=name), [])


def how_to_set(name: str, example: str) -> str:
    return f"set `{name}: {example}` for this book (under `books:` in config/config.yaml, or with --book)"
