"""What settings are made of: `setting`, which declares one, their `Group`, and types with checks."""

import calendar
import re
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field

from catchbook._settings.groups import GROUPS, group_of


class Group(BaseModel):
    """Settings that belong together. An unknown name is an error."""

    model_config = ConfigDict(
        extra="forbid", frozen=True, allow_inf_nan=False, coerce_numbers_to_str=True, defer_build=True
    )


def setting(default: Any, example: str, description: str, *, unit: str = "", unset: str = "") -> Any:
    """Declare a setting. After a change, `make settings` rewrites config/README.md and config/schema.json.

    `default` is `...` if the setting is required. `example` is a value as it is typed in YAML. The first
    sentence of `description` says what the setting is, and errors and the help repeat it. `unset` says what
    holds when the default is None.
    """
    details: dict[str, Any] = {"example": example, "unit": unit, "unset": unset}
    return Field(default, description=description, json_schema_extra={k: v for k, v in details.items() if v})


def _not_a_switch(value: Any) -> Any:
    if isinstance(value, bool):
        raise ValueError("give a number, not yes or no")
    return value


def _not_absurd(value: float) -> float:
    if abs(value) > 1e30:
        raise ValueError("that is too large to be true")
    return value


def _yearly_fraction(value: float) -> float:
    if not 0 <= value <= 1:
        hint = f": write {value / 100:g} for {value:g}%" if 1 < value <= 100 else " from 0 to 1"
        raise ValueError(f"the discount rate is a fraction a year{hint}")
    return value


def _cv_as_fraction(value: float) -> float:
    if value > 2:
        raise ValueError(f"a CV is a fraction: write {value / 100:g} for {value:g}%")
    return value


def _lower_case(value: Any) -> Any:
    return " ".join(value.lower().replace("_", " ").split()) if isinstance(value, str) else value


def _known_group(words: str) -> str:
    if group := group_of(words):
        return group
    raise ValueError(
        "this does not tell the kind of animal. Give a plain name such as cod, tuna or shrimp, a Latin genus,"
        f" or one of the groups: {', '.join(GROUPS)}"
    )


def listed(value: Any) -> Any:
    """Let a list of one item be given as that item."""
    return value if isinstance(value, list) else [value]


def _as_entries(value: Any) -> Any:
    """Turn `kind: place`, of which YAML makes a mapping, back into text. It may list several places."""
    entries: list[Any] = []
    for item in listed(value):
        if isinstance(item, dict):
            entries += [f"{kind}: {place or ''}" for kind, places in item.items() for place in listed(places)]
        else:
            entries.append(item)
    return entries


def _month_as_fraction(value: Any) -> Any:
    """Turn a month's English name into the fraction of the year at its middle."""
    for names in (calendar.month_name, calendar.month_abbr):
        if value and isinstance(value, str) and value.strip().title() in names[1:]:
            return round((list(names).index(value.strip().title()) - 0.5) / 12, 4)
    return value


def _within_the_year(value: float) -> float:
    if not 0 <= value <= 1:
        raise ValueError("give a share of the year, from 0 for its start to 1 for its end, or a month's name")
    return value


def _as_fraction(value: Any) -> Any:
    """Read 60%, 62,5 % and 1/3."""
    if isinstance(value, str) and (found := re.fullmatch(r"[%٪] ?([\d.,]+)|([\d.,]+)\s?[%٪]", value.strip())):
        return float((found[1] or found[2]).replace(",", ".")) / 100
    if isinstance(value, str) and (found := re.fullmatch(r"(\d+)/([1-9]\d*)", value.strip())):
        return int(found[1]) / int(found[2])
    return value


Number = Annotated[float, BeforeValidator(_not_a_switch), AfterValidator(_not_absurd)]
# The limits come before the validators, so that they reach the JSON Schema.
Positive = Annotated[float, Field(gt=0), BeforeValidator(_not_a_switch), AfterValidator(_not_absurd)]
NotNegative = Annotated[float, Field(ge=0), BeforeValidator(_not_a_switch), AfterValidator(_not_absurd)]
Fraction = Annotated[float, Field(gt=0, le=1), BeforeValidator(_not_a_switch)]
Flexibility = Annotated[float, Field(ge=0, lt=1), BeforeValidator(_not_a_switch)]
Creep = Annotated[float, Field(ge=0, le=20), BeforeValidator(_not_a_switch)]
Shape = Annotated[float, Field(ge=0.2, le=8), BeforeValidator(_not_a_switch)]
Year = Annotated[int, Field(ge=1500, le=2200)]
YearsAhead = Annotated[int, Field(ge=1, le=100), BeforeValidator(_not_a_switch)]
Cv = Annotated[NotNegative, AfterValidator(_cv_as_fraction)]
Discount = Annotated[Number, AfterValidator(_yearly_fraction)]
Share = Annotated[NotNegative, BeforeValidator(_as_fraction, json_schema_input_type=float | str)]
Timing = Annotated[
    Number,
    BeforeValidator(_month_as_fraction, json_schema_input_type=float | str),
    AfterValidator(_within_the_year),
]
Zeros = Literal["low", "missing"] | Positive
Animal = Annotated[str, AfterValidator(_known_group)]
Settled = Annotated[list[str], BeforeValidator(_as_entries, json_schema_input_type=Any)]
ANY_CASE = BeforeValidator(_lower_case)
# Else pydantic would take the name "yes" for true, or true for a name.
IN_ORDER = Field(union_mode="left_to_right")
