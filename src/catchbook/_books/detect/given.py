"""What a book's settings say of a header or a label. It wins over what the words seem to mean."""

from collections.abc import Iterable
from typing import get_args

from catchbook._books.formats.sheet import text_of
from catchbook._books.language.meanings import Meaning, meaning
from catchbook._settings.book import BookSettings, Dimension

_MEASURE_OF_ROLE = {"landings": "catch"}


def is_among(texts: Iterable[str], names: list[str], letters: str = "") -> bool:
    wanted = {text_of(name).casefold() for name in names}
    return bool(letters) and letters in names or any(text.casefold() in wanted for text in texts if text)


def meanings_of(texts: list[str], settings: BookSettings, letters: str = "") -> list[Meaning]:
    """Of a header's lines. A setting may name any of them, all as one, or the column's letters."""
    found = [meaning(text) for text in texts or [""]]
    if not settings.columns and not settings.ignore:
        return found
    whole = " ".join(texts)
    if is_among([*texts, whole], settings.ignore, letters):
        return [Meaning(whole, dimension="note", is_given=True)]
    for role, names in settings.columns.items():
        is_all = is_among([whole], names, letters)
        if is_all or is_among(texts, names):
            return [
                _as_role(own, _MEASURE_OF_ROLE.get(role, role), len(names) > 1)
                if is_all or is_among([own.text], names)
                else own
                for own in found
            ]
    roles = {_MEASURE_OF_ROLE.get(role, role) for role in settings.columns}
    if any({own.measure, own.dimension} & roles for own in found):
        return [Meaning(whole, dimension="note", is_given=True)]
    return found


def _as_role(found: Meaning, role: str, is_one_of_several: bool) -> Meaning:
    if role in get_args(Dimension):
        return Meaning(found.text, dimension=role, is_given=True)
    is_common = found.measure or found.unit.tonnes
    name = (
        (found.name or ("" if is_common and role in ("catch", "discards") else found.text))
        if is_one_of_several
        else ""
    )
    return Meaning(found.text, role, "", found.unit, name, found.month, is_given=True)
