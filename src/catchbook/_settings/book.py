"""The description of a table: what the reader proposes, what a user writes, and all that reading takes."""

import codecs
import re
from collections.abc import Iterable
from fnmatch import fnmatchcase
from functools import lru_cache
from typing import Annotated, Any, Literal, NamedTuple, get_args

from pydantic import AfterValidator, BeforeValidator, Field, ValidationInfo, field_validator, model_validator

from catchbook._settings.stock import Group, listed

Measure = Literal[
    "catch", "landings", "removals", "discards", "of_which_discards", "numbers", "effort",
    "index", "cpue", "biomass", "recruits", "cv", "se", "lower", "upper", "timing",
    "price", "value", "cost", "total_cost", "cost_per_tonne", "deflator", "nothing",
]  # fmt: skip
Name = Literal["stock", "gear", "region", "series", "part"]
# What the labels of a column or of a header row give. Those of an `item` say what is measured.
Role = Literal[
    "year", "month", "stock", "gear", "region", "country", "series", "part", "item", "unit", "power",
    "trip", "haul", "vessel", "method", "effort_unit", "index_unit", "currency", "stratum_area", "edition",
    "flag", "withheld", "nothing",
]  # fmt: skip
# The roles that only a table of lengths has.
LengthRole = Literal["length", "mid_length", "width", "count", "share", "sample_size", "sex"]
CENTIMETRES = {"cm": 1.0, "mm": 0.1, "inch": 2.54}
WEIGHTS = {"t": 1.0, "kg": 0.001, "lb": 0.00045359237}
# What a printed description has where only the user can answer. Left in, it counts as not given.
BLANK = "?"
_MULTIPLES = {"thousand": 1e3, "million": 1e6}
_AMOUNT = re.compile(r"\s*(?:(thousand|million)\b|(\d+(?:\.\d+)?(?:e[-+]\d\d)?))?\s*(.*)", re.DOTALL)


class StatedUnit(NamedTuple):
    """A unit as a description writes it: `thousand t`, `37.32 kg`, `1000 USD/kg` or `kg/100 hook`."""

    size: float = 1.0
    name: str = ""
    per_size: float = 1.0
    per: str = ""

    @classmethod
    @lru_cache(maxsize=1000)
    def of(cls, text: str) -> "StatedUnit":
        above, _, below = text.replace(" per ", "/").partition("/")
        return cls(*_amount(above), *_amount(below))

    @property
    def tonnes(self) -> float:
        """0 where it is no weight."""
        return self.size * WEIGHTS.get(self.name, 0)

    def __str__(self) -> str:
        names = {times: name for name, times in _MULTIPLES.items()} | {1: ""}
        above, below = (
            f"{names.get(size, f'{size:.12g}')} {name}".strip() for size, name in (self[:2], self[2:])
        )
        return f"{above}/{below}" if below else above


def _amount(text: str) -> tuple[float, str]:
    multiple, count, name = _AMOUNT.findall(text)[0]
    return _MULTIPLES.get(multiple) or float(count or 1), name.strip()


class Matcher:
    """Tells whether a text is one of some names, in any letter case. `/EU.*/` is a regular expression."""

    def __init__(self, names: Iterable[str]) -> None:
        self.names = {" ".join(name.split()).casefold() for name in names if not _is_a_pattern(name)}
        self.patterns = [re.compile(name[1:-1], re.IGNORECASE) for name in names if _is_a_pattern(name)]

    def __contains__(self, text: str) -> bool:
        return text.casefold() in self.names or any(own.fullmatch(text) for own in self.patterns)

    def __bool__(self) -> bool:
        return bool(self.names or self.patterns)


def _is_a_pattern(name: str) -> bool:
    return len(name) > 2 and name[0] == name[-1] == "/"


def _sound_pattern(name: str) -> str:
    try:
        Matcher([name])
    except re.error as error:
        raise ValueError(f"between slashes stands a regular expression, and this is none: {error}") from None
    return name


def _not_nil(unit: str) -> str:
    if not (stated := StatedUnit.of(unit)).size or not stated.per_size:
        raise ValueError("give a unit such as kg, thousand t, 1000 USD or kg/day")
    return unit


def _known_encoding(name: str) -> str:
    try:
        "a".encode(name)
        return codecs.lookup(name).name
    except LookupError:
        raise ValueError("give an encoding such as utf-8, cp1252 or cp1256") from None


def _pages(given: Any) -> list[int]:
    """As in 34, [34, 36] or "34-36, 40"."""
    pages: list[int] = []
    for part in ",".join(map(str, listed(given))).split(","):
        found = re.fullmatch(r" *([1-9]\d{0,4}) *(?:(?:-|to) *([1-9]\d{0,4}) *)?", part)
        if not found or int(found[2] or found[1]) < int(found[1]):
            raise ValueError("give pages as 34 or 34-36, counted from the first page of the file")
        pages += range(int(found[1]), int(found[2] or found[1]) + 1)
    return sorted(set(pages))


Names = Annotated[list[Annotated[str, AfterValidator(_sound_pattern)]], BeforeValidator(listed)]
Year = Annotated[int, Field(ge=1800, le=2100)]


class Label(Group):
    """What a header or a row's label says of its figures. A measure alone is its short form."""

    measure: Measure | None = None
    unit: Annotated[str, AfterValidator(_not_nil)] | None = None
    stock: str | None = None
    gear: str | None = None
    region: str | None = None
    series: str | None = None
    part: str | None = None
    year: Year | None = None
    month: str | None = None
    log: Literal["e"] | Annotated[float, Field(gt=1)] | None = None
    log_plus: float | None = None
    strata: Literal["sum", "mean"] | None = None
    money_year: Year | None = None

    @model_validator(mode="before")
    @classmethod
    def _without_blanks(cls, given: Any) -> Any:
        given = {"measure": given} if isinstance(given, str) and cls is Label else given
        return (
            {name: own for name, own in given.items() if own != BLANK} if isinstance(given, dict) else given
        )


def _filled(roles: Any) -> Any:
    return {role: own for role, own in roles.items() if role != BLANK} if isinstance(roles, dict) else roles


def _answered(labels: Any) -> Any:
    blanks = (BLANK, {"measure": BLANK}, {"unit": BLANK})
    return (
        {text: own for text, own in labels.items() if own not in blanks}
        if isinstance(labels, dict)
        else labels
    )


class BookSettings(Label):
    """Its fields as a `Label` hold for each figure whose own labels leave them open."""

    measure: Literal[Measure, "lengths"] | None = None  # type: ignore[assignment]
    sex: str | None = None
    sheet: str | None = None
    table: Annotated[str, Field(pattern=r"\w")] | None = None
    page: Annotated[list[int], BeforeValidator(_pages)] = []
    range: Annotated[str, Field(pattern=r"^[A-Za-z]{1,3}[1-9]\d*:[A-Za-z]{1,3}([1-9]\d*)?$")] | None = None
    split: dict[str, Annotated[str, Field(min_length=1)]] = {}
    rows: Annotated[dict[Literal[Role, LengthRole], Names], BeforeValidator(_filled)] = {}
    columns: Annotated[dict[Literal[Measure, Role, LengthRole], Names], BeforeValidator(_filled)] = {}
    headings: Literal[Name, "year", "item", "sex", "nothing"] | None = None
    set_in: Name | None = None
    labels: Annotated[dict[str, Label], BeforeValidator(_answered)] = {}
    names_are: Name | None = None
    ignore: Names = []
    only: dict[str, Names] = {}
    nested: Names = []
    hidden: Literal["read", "ignore"] | None = None
    trips: bool | None = None
    months_first: bool | None = None
    decimal: Literal[".", ","] | None = None
    separator: Annotated[str, Field(min_length=1, max_length=1)] | None = None
    encoding: Annotated[str, AfterValidator(_known_encoding)] | None = None
    dash: Literal["nil", "missing"] = "nil"
    missing: Names = []
    totals: Annotated[bool | Names, Field(union_mode="left_to_right")] = True
    not_totals: Names = []
    sample: bool | None = None
    edition: float | None = None
    country: Names = []
    species: Names = []
    area: Names = []

    @property
    def is_of_lengths(self) -> bool:
        roles = {*self.rows, *self.columns, self.headings}
        return self.measure == "lengths" or not roles.isdisjoint(get_args(LengthRole))

    @field_validator("unit")
    @classmethod
    def _is_a_weight_for_a_catch(cls, unit: str | None, info: ValidationInfo) -> str | None:
        is_of_a_catch = info.data.get("measure") in (None, "catch", "landings", "removals", "discards")
        if unit in CENTIMETRES and not info.data.get("measure"):
            return unit
        if unit and is_of_a_catch and (not StatedUnit.of(unit).tonnes or StatedUnit.of(unit).per):
            raise ValueError("give t, kg or lb, alone or after thousand, million or a number, as in 37.32 kg")
        return unit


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
