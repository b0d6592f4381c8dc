"""The description of a book, which overrides what the reader would detect."""

import codecs
from typing import Annotated, Literal

from pydantic import AfterValidator, BeforeValidator, Field

from catchbook._settings.stock import Group, listed

Measure = Literal[
    "catch",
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
Dimension = Literal["year", "month", "stock", "gear", "region", "series", "trip", "vessel", "unit", "item"]


def _known_encoding(name: str) -> str:
    try:
        "a".encode(name)
        return codecs.lookup(name).name
    except LookupError:
        raise ValueError("give an encoding such as utf-8, cp1252 or cp1256") from None


Names = Annotated[list[str], BeforeValidator(listed)]


class BookSettings(Group):
    sheet: str | None = None
    range: Annotated[str, Field(pattern=r"^[A-Za-z]{1,3}[1-9]\d*:[A-Za-z]{1,3}([1-9]\d*)?$")] | None = None
    columns: dict[Measure | Dimension, Names] = {}
    ignore: Names = []
    measure: Measure | None = None
    names_are: Literal["stock", "gear", "region", "series"] | None = None
    stock: str | None = None
    gear: str | None = None
    region: str | None = None
    unit: Literal["t", "kg", "lb", "thousand t", "thousand lb", "million t", "million lb"] | None = None
    decimal: Literal[".", ","] | None = None
    separator: Annotated[str, Field(min_length=1, max_length=1)] | None = None
    encoding: Annotated[str, AfterValidator(_known_encoding)] | None = None
    dash: Literal["nil", "missing"] = "nil"
    totals: bool = True
    sample: bool | None = None
    edition: float | None = None
    country: Names = []
    species: Names = []
    area: Names = []


Descriptions = Annotated[list[BookSettings], BeforeValidator(listed)]


def how_to_set(name: str, example: str) -> str:
    return f"set `{name}: {example}` for this book (under `books:` in config/config.yaml, or with --book)"
