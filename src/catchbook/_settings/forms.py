"""What a setting's annotation allows, and so what a typed word stands for."""

import re
from collections.abc import Callable
from functools import cache
from types import UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from pydantic import BaseModel

_SWITCH = {"true": True, "yes": True, "on": True, "false": False, "no": False, "off": False}
_DECIMAL = re.compile(r"[-+]?[0-9]{0,30}\.[0-9]{1,30}").fullmatch


class GivenTwice(ValueError):
    """Two keys that are spelled differently are the same number."""


def spelling(value: Any) -> str:
    """Return a value as it is typed in YAML."""
    return str(value).lower() if isinstance(value, bool) else str(value)


def _forms(annotation: Any) -> list[Any]:
    origin, parts = get_origin(annotation), get_args(annotation)
    if origin is Annotated:
        return _forms(parts[0])
    if origin in (Union, UnionType):
        return [form for part in parts for form in _forms(part)]
    return [type(part) for part in parts] if origin is Literal else [annotation]


def fields_of(annotation: Any) -> dict[str, Any]:
    """The annotations of a group's settings. Empty for anything but a group."""
    groups = [form for form in _forms(annotation) if isinstance(form, type) and issubclass(form, BaseModel)]
    return _fields(groups[0]) if groups else {}


@cache
def _fields(group: type[BaseModel]) -> dict[str, Any]:
    return {name: field.rebuild_annotation() for name, field in group.model_fields.items()}


def kinds_of(annotation: Any) -> set[Any]:
    """Return which of bool, int, float, str, list and dict an annotation allows. A group is a dict."""
    kinds = {get_origin(form) or (dict if fields_of(form) else form) for form in _forms(annotation)}
    return kinds - {type(None)}


def _argument(annotation: Any, container: type, position: int) -> Any:
    return next(
        (get_args(form)[position] for form in _forms(annotation) if get_origin(form) is container), Any
    )


def item_of(annotation: Any) -> Any:
    """Return the annotation of a list's items."""
    return _argument(annotation, list, 0)


def part_of(annotation: Any, key: Any) -> Any:
    """Return the annotation of a group's field, or of a mapping's values."""
    return fields_of(annotation).get(key) or _argument(annotation, dict, 1)


def mapped(value: Any, annotation: Any, read: Callable[[Any, Any], Any]) -> Any:
    """The value with `read` applied to each scalar in it, along with that scalar's own annotation."""
    if isinstance(value, list):
        item = item_of(annotation)
        return [mapped(element, item, read) for element in value]
    # Some lists may be given as their only item.
    if kinds_of(annotation) == {list}:
        annotation = item_of(annotation)
    if not isinstance(value, dict):
        return read(value, annotation)
    if kinds_of(_argument(annotation, dict, 0)) == {int}:
        _refuse_equal_numbers(list(value))
    fields, other = fields_of(annotation), _argument(annotation, dict, 1)
    return {key: mapped(entry, fields.get(key, other), read) for key, entry in value.items()}


def _refuse_equal_numbers(keys: list[Any]) -> None:
    seen = set()
    for key in keys:
        try:
            number = float(key)
        except (TypeError, ValueError, OverflowError):
            continue
        if number in seen:
            raise GivenTwice(f"{number:g} is given twice. Keep one.")
        seen.add(number)


def as_meant(value: Any, annotation: Any) -> Any:
    """Convert a typed value to what its setting takes: 0.10 to a number, `no` to false, or either to text."""
    kinds = kinds_of(annotation) - {list, dict}
    if kinds and kinds <= {str, bool} and isinstance(value, float):
        return spelling(value)
    if float in kinds and isinstance(value, str) and _DECIMAL(value):
        return float(value)
    if kinds == {str} and isinstance(value, bool):
        return spelling(value)
    if bool in kinds and isinstance(value, str):
        return _SWITCH.get(value.lower(), value)
    return value
