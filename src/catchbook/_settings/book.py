"""The description of a table: what the reader proposes, what a user writes, and all that reading takes."""

import codecs
import re
from collections.abc import Iterable
from fnmatch import fnmatchcase
from functools import lru_cache
from typing import Annotated, Any, Literal, NamedTuple, get_args

from pydantic import AfterValidator, BeforeValidator, Field, ValidationInfo, field_validator, model_validator

from catchbook._settings.fields import IN_ORDER, Group, listed, setting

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
        """The unit in tonnes, or 0 where it is no weight."""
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
        return text.casefold() in self.names or any(pattern.fullmatch(text) for pattern in self.patterns)

    def __bool__(self) -> bool:
        return bool(self.names or self.patterns)


def _is_a_pattern(name: str) -> bool:
    return len(name) > 2 and name[0] == name[-1] == "/"


def _valid_pattern(name: str) -> str:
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
    """Read pages as in 34, [34, 36] or "34-36, 40"."""
    pages: list[int] = []
    for part in ",".join(map(str, listed(given))).split(","):
        found = re.fullmatch(r" *([1-9]\d{0,4}) *(?:(?:-|to) *([1-9]\d{0,4}) *)?", part)
        if not found or int(found[2] or found[1]) < int(found[1]):
            raise ValueError("give pages as 34 or 34-36, counted from the first page of the file")
        pages += range(int(found[1]), int(found[2] or found[1]) + 1)
    return sorted(set(pages))


Names = Annotated[
    list[Annotated[str, AfterValidator(_valid_pattern)]],
    BeforeValidator(listed, json_schema_input_type=str | float | list[str | float]),
]
Pages = Annotated[list[int], BeforeValidator(_pages, json_schema_input_type=str | int | list[int])]
Year = Annotated[int, Field(ge=1800, le=2100)]
_PART = "The gear or region, where no label names it. Books of different ones add up, and are not editions."
_KEPT = "The only rows to keep, by name or code."


class Label(Group):
    """What a header or a row's label says of its figures. A measure alone is its short form."""

    measure: Measure | None = setting(None, "landings", "What the figures are: one of the measures below.")
    unit: Annotated[str, AfterValidator(_not_nil)] | None = setting(
        None,
        "thousand t",
        "The figures' unit. A catch takes `t`, `kg` or `lb`, alone or after `thousand`, `million` or a"
        " number. Lengths take `cm`, `mm` or `inch`. Others are such as `thousand day`, `USD/kg` or"
        " `kg/hour`.",
    )
    stock: str | None = setting(None, "Hake", "The stock, where no label names it.")
    gear: str | None = setting(None, "trawl", _PART)
    region: str | None = setting(None, "north", _PART)
    series: str | None = setting(None, "acoustic", "The index, where no label names it.")
    part: str | None = setting(None, "frozen", "A size, a use or any other part of the catch that is summed.")
    year: Year | None = setting(None, "2021", "The year, where no label has it.")
    month: str | None = setting(
        None, "1", "The month, where no label has it. Under `labels`, it teaches a month's name."
    )
    log: Literal["e"] | Annotated[float, Field(gt=1)] | None = setting(
        None, "10", "The base of an index that is given in logs."
    )
    log_plus: float | None = setting(None, "1", "What was added before the log was taken.")
    strata: Literal["sum", "mean"] | None = setting(None, "mean", "How a survey's regions make one index.")
    money_year: Year | None = setting(None, "2015", "The year whose money a constant price is in.")

    @model_validator(mode="before")
    @classmethod
    def _without_blanks(cls, given: Any) -> Any:
        given = {"measure": given} if isinstance(given, str) and cls is Label else given
        return (
            {name: value for name, value in given.items() if value != BLANK}
            if isinstance(given, dict)
            else given
        )


def _filled(roles: Any) -> Any:
    return (
        {role: names for role, names in roles.items() if role != BLANK} if isinstance(roles, dict) else roles
    )


def _answered(labels: Any) -> Any:
    blanks = (BLANK, {"measure": BLANK}, {"unit": BLANK})
    return (
        {text: label for text, label in labels.items() if label not in blanks}
        if isinstance(labels, dict)
        else labels
    )


Labels = Annotated[
    dict[str, Label], BeforeValidator(_answered, json_schema_input_type=dict[str, Label | Measure])
]


class BookSettings(Label):
    """A table's description. The fields of `Label` hold for each figure whose labels leave them open."""

    measure: Literal[Measure, "lengths"] | None = setting(  # type: ignore[assignment]
        None, "lengths", "What the whole table's figures are: one of the measures below, or `lengths`."
    )
    sex: str | None = setting(None, "female", "The sex of a whole table of lengths.")
    sheet: str | None = setting(None, "Table 12", "The only sheet to read.")
    table: Annotated[str, Field(pattern=r"\w")] | None = setting(
        None, "Table 4.1", "The only table to read, by words of its title. `Table 4.1` is not `Table 4.10`."
    )
    page: Pages = setting(
        [], "34-36", "The only pages of a PDF to read. They count from the file's first page."
    )
    range: Annotated[str, Field(pattern=r"^[A-Za-z]{1,3}[1-9]\d*:[A-Za-z]{1,3}([1-9]\d*)?$")] | None = (
        setting(None, "B4:F40", "The only cells to read. `B4:F` runs to the last row.")
    )
    split: dict[str, Annotated[str, Field(min_length=1)]] = setting(
        {},
        "{A: ','}",
        "The mark that parts a column or row of packed keys such as `COD,27,FR`. Name the parts by their"
        " headers, or as `A/1` and `A/2`.",
    )
    rows: Annotated[dict[Literal[Role, LengthRole], Names], BeforeValidator(_filled)] = setting(
        {}, "{year: 2}", "The header row that has each role."
    )
    columns: Annotated[dict[Literal[Measure, Role, LengthRole], Names], BeforeValidator(_filled)] = setting(
        {}, "{year: B, catch: Landed weight}", "The column that has each role, or each measure."
    )
    headings: Literal[Name, "year", "item", "sex", "nothing"] | None = setting(
        None, "region", "The role of labels that stand alone on a line, between the rows."
    )
    set_in: Name | None = setting(None, "gear", "The role of labels that are indented under others.")
    labels: Labels = setting(
        {},
        "{Fangst: {measure: catch, unit: kg}}",
        "What the figures under a header or label are. Give a measure, or any settings of the next table."
        " Write the header in full.",
    )
    names_are: Name | None = setting(None, "gear", "What the other names of columns, rows or sheets are.")
    ignore: Names = setting([], "[Notes]", "Headers, letters or row labels to leave out.")
    only: dict[str, Names] = setting(
        {}, "{Port: [Lamu]}", "The only rows to keep, by a column and its labels."
    )
    nested: Names = setting(
        [],
        "[Area]",
        "Columns of regions whose codes lie inside each other, as 27.4 does in 27. The outermost are read."
        " Give the column its role too.",
    )
    hidden: Literal["read", "ignore"] | None = setting(
        None, "read", "What to do with a workbook's hidden rows and columns."
    )
    trips: bool | None = setting(None, "true", "Whether each row is a trip or a haul.")
    months_first: bool | None = setting(
        None, "true", "Whether the rows of the months stand above the row of their year."
    )
    decimal: Literal[".", ","] | None = setting(None, "','", "The decimal mark.")
    separator: Annotated[str, Field(min_length=1, max_length=1)] | None = setting(
        None, "';'", "The mark between cells."
    )
    encoding: Annotated[str, AfterValidator(_known_encoding)] | None = setting(
        None, "cp1256", "The encoding of a text file."
    )
    dash: Literal["nil", "missing"] = setting("nil", "missing", "What a dash means.")
    missing: Names = setting([], "[999]", "Further cells that mean that a figure is missing.")
    totals: Annotated[bool | Names, IN_ORDER] = setting(
        True, "[All ports]", "The labels that are totals or means. `false` says that there are none."
    )
    not_totals: Names = setting([], "[Cod total]", "Names that look like totals, and are not.")
    sample: bool | None = setting(
        None, "true", "Whether the catch and effort are only a sample, which gives the index alone."
    )
    edition: float | None = setting(
        None, "2", "The book's edition, as a number. Where books overlap, the higher wins. Give it for both."
    )
    country: Names = setting([], "[Ghana]", _KEPT)
    species: Names = setting([], "[COD]", _KEPT)
    area: Names = setting([], "['27']", _KEPT)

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


Descriptions = Annotated[
    list[BookSettings], BeforeValidator(listed, json_schema_input_type=BookSettings | list[BookSettings])
]


def describes(key: str, name: str) -> bool:
    """Whether a key under `books:` is this file's name, or a pattern such as `book-*.pdf` for it."""
    return key == name or fnmatchcase(name.lower(), key.lower())


def descriptions_of(name: str, books: dict[str, list[BookSettings]]) -> list[BookSettings]:
    """Return a book's descriptions: those under its name, else those of the longest pattern that fits."""
    patterns = [key for key in books if describes(key, name) and set(key) & set("*?[")]
    return books.get(name if name in books else max(patterns, key=len, default=name), [])


def how_to_set(name: str, example: str) -> str:
    """Tell the user how to give a book this setting."""
    return f"set `{name}: {example}` for this book (under `books:` in config/config.yaml, or with --book)"
