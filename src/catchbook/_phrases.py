"""English that remembers its wording, so that a page can say it in another language without a refit."""

from collections.abc import Iterable, Iterator, Mapping
from functools import cache
from string import Formatter
from typing import Any, NamedTuple, Self

# The wording of a number, whose marks differ between languages.
NUMERAL = "{#}"
_KEY = "phrases"


class Part(NamedTuple):
    """A piece of a wording: text, and perhaps a field. `placeholder` is all between the field's braces."""

    text: str
    placeholder: str
    name: str


@cache
def parts_of(wording: str) -> tuple[Part, ...]:
    """Split a format string into its text and fields."""
    return tuple(
        Part(text, (name or "") + (f"!{how}" if how else "") + (f":{form}" if form else ""), name or "")
        for text, name, form, how in Formatter().parse(wording)
    )


class Phrase(str):
    """English text that remembers the wording and the fields that it was made from.

    `fields` has the text of each placeholder. One that is no Phrase is the user's, and is not translated. Any
    operation on strings gives plain text, which stays English, so use `say` and `joined`.
    """

    wording: str
    fields: dict[str, str]

    @classmethod
    def of(cls, wording: str, fields: dict[str, str]) -> Self:
        phrase = cls("".join(part.text + fields.get(part.placeholder, "") for part in parts_of(wording)))
        phrase.wording, phrase.fields = wording, fields
        return phrase

    def __str__(self) -> str:
        """Itself, so that it comes whole out of an exception."""
        return self


def plain_str(text: str) -> str:
    """Return a Phrase as an ordinary `str`, for the public functions."""
    return str.__str__(text)


def numeral(text: str) -> str:
    """Mark text as a number, so that its decimal point and commas can change with the language."""
    return Phrase.of(NUMERAL, {"#": text})


def _field(part: Part, figures: Mapping[str, Any]) -> str:
    value = figures.get(part.name)
    if isinstance(value, Phrase) and part.placeholder == part.name:
        return value
    text = plain_str(f"{{{part.placeholder}}}".format_map(figures))
    is_number = hasattr(value, "__float__") and not text.isdigit()
    return numeral(text) if is_number else text


def say(wording: str, /, **figures: Any) -> str:
    """Format a sentence that can be translated.

    Write the wording out in the call, as the catalogues are gathered from the source.
    """
    fields = {part.placeholder: _field(part, figures) for part in parts_of(wording) if part.name}
    return Phrase.of(wording, fields)


def joined(texts: Iterable[str], between: str = " ") -> str:
    """As `between.join`, leaving out empty ones."""
    kept = [text for text in texts if text]
    if len(kept) < 2:
        return kept[0] if kept else ""
    gap = between if isinstance(between, Phrase) else say(between)
    wording = "{gap}".join(f"{{{number}}}" for number in range(len(kept)))
    return Phrase.of(wording, {"gap": gap} | {str(number): text for number, text in enumerate(kept)})


def by_english(*phrases: str) -> dict[str, str]:
    """Index phrases by their English, to find the phrase for a word that comes as plain text."""
    return {plain_str(phrase): phrase for phrase in phrases}


def _phrases_in(content: Any) -> Iterator[Phrase]:
    if isinstance(content, Phrase):
        yield content
    elif isinstance(content, Mapping | list | tuple):
        for item in content.values() if isinstance(content, Mapping) else content:
            yield from _phrases_in(item)


def _stored(text: str) -> Any:
    if not isinstance(text, Phrase):
        return text
    return {"wording": text.wording, "fields": {name: _stored(field) for name, field in text.fields.items()}}


def _loaded(saved: Any) -> str:
    if isinstance(saved, str):
        return saved
    return Phrase.of(saved["wording"], {name: _loaded(field) for name, field in saved["fields"].items()})


def with_wordings(record: Mapping[str, Any]) -> dict[str, Any]:
    """Add to a record, under `phrases`, the wordings of the phrases in it, so that JSON keeps them."""
    found = {key: list(map(_stored, dict.fromkeys(_phrases_in(item)))) for key, item in record.items()}
    wordings = {key: phrases for key, phrases in found.items() if phrases}
    return {**record, **({_KEY: wordings} if wordings else {})}


def _revived(content: Any, phrases: dict[str, str]) -> Any:
    if isinstance(content, dict):
        return {key: _revived(item, phrases) for key, item in content.items()}
    if isinstance(content, list):
        return [_revived(item, phrases) for item in content]
    return phrases.get(content, content) if isinstance(content, str) else content


def with_phrases(record: Any) -> Any:
    """Undoes `with_wordings`. A list that is damaged is passed over, and `verify` names its file."""
    if not isinstance(record, dict) or _KEY not in record:
        return record
    try:
        found = {key: by_english(*map(_loaded, saved)) for key, saved in record[_KEY].items()}
        return record | {key: _revived(record[key], phrases) for key, phrases in found.items()}
    except (AttributeError, KeyError, TypeError, ValueError):
        return record
