"""Pydantic's findings as sentences that name the file, the setting, its value and the cure."""

from collections.abc import Callable, Iterable
from difflib import get_close_matches
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError

from catchbook._problems import InputError

Model = TypeVar("Model", bound=BaseModel)


def nearest(name: str, known: Iterable[str]) -> str:
    close = get_close_matches(name, list(known), n=1)
    return f" Did you mean `{close[0]}`?" if close else ""


def validated(model: type[Model], values: dict[str, Any], where: Callable[[str], str]) -> Model:
    """`where` gives the file and place of a setting from its name."""
    try:
        return model.model_validate(values)
    except ValidationError as error:
        problems: dict[str, str] = {}
        for fault in error.errors():
            # A setting with several allowed forms fails once for each; the first says enough.
            path = [
                str(part)
                for part in fault["loc"]
                if not str(part).startswith(("function-", "literal[", "[key]"))
            ]
            name, message = ".".join(path), fault["msg"].removeprefix("Value error, ")
            if fault["type"] == "extra_forbidden":
                hint = nearest(path[-1], model.model_fields) or " config/README.md lists them all."
                text = f"`{name}` (given as {fault['input']!r}) is not a setting.{hint}"
            elif fault["type"] == "missing":
                text = f"`{name}` is missing. Add it."
            else:
                cure = message.replace("Input should be", "it must be").replace("String should", "it must")
                text = f"`{name}` is {fault['input']!r}: {cure}." if path else f"{cure}."
            blamed = path[0] if path else next((key for key in values if key in message), "")
            problems.setdefault(name, f"{where(blamed)}: {text}")
        raise InputError(*problems.values()) from None
