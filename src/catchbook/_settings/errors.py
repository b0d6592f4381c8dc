"""Pydantic's findings as sentences that name the file, the setting, its value and the cure."""

import re
import reprlib
from collections.abc import Callable, Iterable
from difflib import get_close_matches
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError

from catchbook._problems import InputError
from catchbook._settings.forms import GivenTwice, as_meant, fields_of, mapped
from catchbook._settings.reference import settings_of

Model = TypeVar("Model", bound=BaseModel)

_MOST_PROBLEMS = 30
# What pydantic puts into a fault's path to say which of a setting's forms it tried.
_FORM = re.compile(r"function-|constrained-|(literal|list|dict)\[|\[key\]|(bool|int|float|str)$").match
_BRIEF = reprlib.Repr()
_BRIEF.maxlevel, _BRIEF.maxdict, _BRIEF.maxstring, _BRIEF.maxother = 2, 6, 80, 80


def shortened(text: str, most: int = 80) -> str:
    """Cut the middle out of a long text."""
    return text if len(text) <= most else f"{text[: most // 2]}...{text[-(most // 2) :]}"


def shown(value: Any) -> str:
    """A value as an error repeats it: never long, however large it is."""
    return shortened(_BRIEF.repr(value), 120)


def closest(name: str, known: Iterable[str]) -> str:
    """Return the known name that is most like `name`, or nothing if none is close."""
    spellings = {spelling.lower(): spelling for spelling in known}
    close = get_close_matches(name.lower(), list(spellings), n=1)
    return shortened(spellings[close[0]]) if close else ""


def nearest(name: str, known: Iterable[str]) -> str:
    """Return " Did you mean ...?", or nothing if no known name is close."""
    return f" Did you mean `{meant}`?" if (meant := closest(name, known)) else ""


def how_to_write(text: str) -> str:
    """The cure for a number with a comma in it, with both readings if it has two. Else empty."""
    if re.fullmatch(r"[-+]?[1-9]\d{0,2},\d{3}", text):
        return f"write {text.replace(',', '')} or {float(text.replace(',', '.')):g}, whichever is meant"
    if re.fullmatch(r"[-+]?\d{1,20},\d{1,20}", text):
        return f"write {text.replace(',', '.')}, with a decimal point"
    if re.fullmatch(r"[-+]?\d[\d. ]{0,20},[\d.,]{1,20}", text):
        return "write it with a decimal point, and with no marks between thousands"
    return ""


def validated(model: type[Model], values: dict[str, Any], where: Callable[[str], str]) -> Model:
    """Validate settings, or raise InputError with a sentence for each fault.

    `where` gives the file and place of a setting from its name.
    """
    fields, meant = fields_of(model), dict(values)
    for name in (name for name in values if name in fields):
        try:
            meant[name] = mapped(values[name], fields[name], as_meant)
        except GivenTwice as error:
            raise InputError(f"{where(name)}: in `{name}`, {error}") from None
    try:
        return model.model_validate(meant)
    except ValidationError as error:
        faults = _one_a_setting(error)
    problems = []
    for path, fault in list(faults.items())[:_MOST_PROBLEMS]:
        blamed = path[0] if path else next((key for key in values if key in fault["msg"]), "")
        problems.append(f"{where(blamed)}: {_sentence(path, fault, fields)}{_help_on(path, model)}")
    if len(faults) > _MOST_PROBLEMS:
        problems[-1] += f" There are {len(faults) - _MOST_PROBLEMS:,} more problems; mend these first."
    raise InputError(*problems)


def _help_on(path: tuple[str, ...], model: type[BaseModel]) -> str:
    """Say what a faulty setting is, with an example."""
    setting = settings_of(model).get(path[0]) if len(path) == 1 else None
    return f" {setting.summary} Example: `{setting.example}`" if setting and setting.field.description else ""


def _one_a_setting(error: ValidationError) -> dict[tuple[str, ...], Any]:
    """Keep one fault for each setting. One with several allowed forms fails once for each."""
    faults: dict[tuple[str, ...], Any] = {}
    for fault in error.errors():
        parts = [str(part) for part in fault["loc"]]
        faults.setdefault((*parts[:1], *(part for part in parts[1:] if not _FORM(part))), fault)
    outer = {path[:length] for path in faults for length in range(1, len(path))}
    return {path: fault for path, fault in faults.items() if path not in outer}


def _sentence(path: tuple[str, ...], fault: Any, known: Iterable[str]) -> str:
    name, kind, given = ".".join(map(shortened, path)), fault["type"], fault["input"]
    if kind == "extra_forbidden":
        hint = nearest(path[-1], known) or " config/README.md lists them all."
        return f"`{name}` (given as {shown(given)}) is not a setting.{hint}"
    if kind == "missing":
        return f"`{name}` is missing. Add it."
    cure = fault["msg"].removeprefix("Value error, ")
    cure = cure.replace("Input should be", "it must be").replace("String should", "it must")
    if kind in ("float_parsing", "int_parsing"):
        wanted = "a whole number" if kind == "int_parsing" else "a number"
        cure = how_to_write(str(given)) or f"it must be {wanted}, in plain digits"
    elif kind == "string_type" and given is None:
        cure = "give a name, in quotes if it is `null`"
    cure = shortened(cure, 600)
    return f"`{name}` is {shown(given)}: {cure}." if path else f"{cure}."
