"""One cell of stocks.csv as the value of a setting. The setting's annotation says how it is read."""

import re
from dataclasses import dataclass, field
from typing import Any

from pydantic import TypeAdapter, ValidationError

from catchbook._books.language.numbers import UnclearNumber, ambiguous_mark, parse_number, proven_decimal_mark
from catchbook._problems import InputError
from catchbook._remarks import NOTE, Kind, Remark
from catchbook._settings.forms import GivenTwice, item_of, kinds_of, mapped, spelling
from catchbook._settings.plain_yaml import parse_yaml

# A book's figure may have a footnote, or be a dash or `NA`. In a setting, those would be guesses.
_BARE_NUMBER = re.compile(r"[-+−]?[.,٫]?\d[\d\s.,٫٬'’/]{0,99}([eE][-+]?\d{1,3})?").fullmatch
_READ_AS = Kind("number with two readings", NOTE, "{text} is read as {value}, as {why}.")


def _is_number(value: Any, annotation: Any) -> bool:
    is_wanted = bool(kinds_of(annotation) & {int, float}) or (annotation is Any and "." in spelling(value))
    return is_wanted and bool(_BARE_NUMBER(spelling(value)))


def marks_shown(value: Any, annotation: Any) -> set[str]:
    """The decimal marks that this value's numbers prove to be in use."""
    marks = set()

    def note(scalar: Any, form: Any) -> None:
        if _is_number(scalar, form):
            marks.add(proven_decimal_mark(spelling(scalar)))

    mapped(value, annotation, note)
    return marks - {""}


def _is_yaml(cell: str, annotation: Any) -> bool:
    kinds = kinds_of(annotation)
    is_only_nested = kinds <= {list, dict} and dict in kinds | kinds_of(item_of(annotation))
    return is_only_nested or (cell.startswith(("{", "[")) and bool(kinds & {list, dict}))


def _parts(cell: str, annotation: Any) -> str | list[str]:
    kinds = kinds_of(annotation)
    if list not in kinds:
        return cell
    between = ";" if float in kinds | kinds_of(item_of(annotation)) else "[;,]"
    parts = [part.strip() for part in re.split(between, cell) if part.strip()]
    return cell if not parts else parts if len(parts) > 1 or kinds == {list} else parts[0]


def _allows(annotation: Any, value: float) -> bool:
    try:
        TypeAdapter(annotation).validate_python(value)
    except ValidationError:
        return False
    return True


def _figure(text: str, decimal: str = "") -> Any:
    value = parse_number(text, decimal)
    return int(value) if value is not None and value.is_integer() and abs(value) < 1e15 else value


@dataclass
class Cells:
    """Reads the cells of one stocks.csv. `marks` are the decimal marks that its plain cells show."""

    separator: str
    marks: set[str]
    remarks: list[Remark] = field(default_factory=list)

    def value(self, cell: str, annotation: Any, place: str) -> Any:
        is_yaml = _is_yaml(cell, annotation)
        given = parse_yaml(cell, place) if is_yaml else _parts(cell, annotation)
        try:
            marks = self.marks | marks_shown(given, annotation)
            # YAML's mark is the point, so a file's decimal commas leave {2005: 21.000} in doubt.
            marks |= {"."} if is_yaml and marks else set()
            return mapped(given, annotation, lambda scalar, form: self._scalar(scalar, form, marks, place))
        except GivenTwice as error:
            raise InputError(f"{place}: {error}") from None

    def _scalar(self, value: Any, annotation: Any, marks: set[str], place: str) -> Any:
        """Read a number. Anything else stays as it is, for validation to judge."""
        if not _is_number(value, annotation):
            return value
        text = spelling(value)
        if ambiguous_mark(text):
            return self._disambiguated(text, annotation, marks, place)
        try:
            return _figure(text)
        except UnclearNumber:
            return value

    def _disambiguated(self, text: str, annotation: Any, marks: set[str], place: str) -> float:
        """Choose between the two readings of 1.200 or 1,200, by the file and the setting's limits."""
        readings = {mark: _figure(text, mark) for mark in ".,"}
        # Those who write decimal commas get other separators from their spreadsheets.
        if self.separator == "," and "." in text:
            if "," not in marks:
                return readings["."]
            marks = marks | {"."}
        if len(marks) == 1:
            (mark,) = marks
            value, why = readings[mark], f"other numbers in the file have {mark!r} as their decimal mark"
        elif len(allowed := [reading for reading in readings.values() if _allows(annotation, reading)]) == 1:
            value, why = allowed[0], "the setting allows no other reading"
        else:
            small, large = sorted(readings.values(), key=abs)
            raise InputError(
                f"{place}: {text} may be {small:g} or {large}, and the file does not show which. Write"
                f" {large}, or {text}0 for {small:g}."
            )
        self.remarks.append(_READ_AS(place, text=text, value=value, why=why))
        return value
