"""Load the word lists in `words/`, joined over all languages, and Babel's names of months and countries."""

import tomllib
from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cache
from pathlib import Path

from babel import Locale

_FILES = sorted((Path(__file__).parents[1] / "words").glob("*.toml"), key=lambda file: file.stem != "en")
LANGUAGES = [file.stem for file in _FILES]


def _load_word_lists() -> dict[str, list[str]]:
    by_name: dict[str, list[str]] = defaultdict(list)
    for file in _FILES:
        for name, content in tomllib.loads(file.read_text(encoding="utf-8")).items():
            lists = {"": content} if isinstance(content, str) else content
            for key, words in lists.items():
                by_name[f"{name}.{key}" if key else name] += words.split()
    return dict(by_name)


# A list in a section is named as in "measures.catch".
WORDS = _load_word_lists()


def section(name: str) -> list[str]:
    """Return the keys of a section's lists, in the order of the English file."""
    return [key.removeprefix(f"{name}.") for key in WORDS if key.startswith(f"{name}.")]


def month_names(locales: Iterable[str]) -> Iterator[tuple[str, int]]:
    """Yield each full and short name of a month in these locales, with the month's number."""
    for locale in map(Locale.parse, locales):
        for context in ("format", "stand-alone"):
            for width in ("wide", "abbreviated"):
                yield from ((name, month) for month, name in locale.months[context][width].items())


@cache
def country_names() -> list[str]:
    """Return the names of countries in all the languages of `words/`."""
    named = (name for language in LANGUAGES for name in Locale.parse(language).territories.items())
    # Codes in digits are of continents.
    return [*WORDS["countries"], *(name for code, name in named if code.isalpha())]
