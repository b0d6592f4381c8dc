"""Translate phrases into the reader's language, from the gettext catalogues in locales/.

A sentence that can reach a first screen is made by `say("wording with {fields}", ...)`, or by a kind of
remark that is a warning or a doubt about money. It is a `Phrase`: English text that remembers its wording. A
stage's JSON keeps those under `phrases`, so the report translates what earlier stages found, and only the
report depends on the setting `language`.

An f-string, `+` or `join` gives plain text, which stays English, so use `say` and `joined`. A field that is
plain text is the user's, and is left alone. In a template, write `_("wording")` or `phrase | translated`. A
section of the report is translated if its title in page.py is made by `say`.

After you change a wording, `make catalogues` adds it to locales/*.po, and a test fails until it is
translated. There are no plural forms, so translations avoid agreeing with a number. For a new language, add
it to _settings/languages.py, give its numbers' marks and its direction below, and fill its catalogue.
"""

import re
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

import polib

from catchbook._phrases import NUMERAL, Phrase, parts_of

LOCALES = Path(__file__).with_name("locales")
ENGLISH = "en"
# Thousands are parted by a narrow space: a comma or a point there is the decimal mark of some readers.
_SPACE = "\u202f"
_WITH_COMMA = {",": _SPACE, ".": ",", "%": f"{_SPACE}%"}
_MARKS = {"fr": _WITH_COMMA, "es": _WITH_COMMA, "ar": {",": _SPACE}}
_RIGHT_TO_LEFT = ("ar",)
# Unicode's directional isolates, and the mark that ends one.
_AS_WRITTEN, _FROM_LEFT, _FROM_RIGHT, _END = "\u2068", "\u2066", "\u2067", "\u2069"


@dataclass(frozen=True)
class Language:
    """A translator: call it with a Phrase. Any other text is the user's, and stays as it is."""

    code: str = ENGLISH
    wordings: dict[str, str] = field(default_factory=dict)

    @property
    def is_english(self) -> bool:
        return self.code == ENGLISH

    @property
    def direction(self) -> str:
        return "rtl" if self.code in _RIGHT_TO_LEFT else "ltr"

    def __call__(self, text: str) -> str:
        if self.is_english or not text:
            return text
        if not isinstance(text, Phrase):
            return self._isolate(text, _AS_WRITTEN)
        if text.wording == NUMERAL:
            return self.number(text)
        if text.wording in self.wordings:
            translation = self._fill(self.wordings[text.wording], text.fields)
            # A symbol at its end would draw the brackets and figures that follow into its own direction.
            return (
                self._isolate(translation, _FROM_RIGHT)
                if re.search("[A-Za-z]$", translation)
                else translation
            )
        # A wording that the catalogue lacks, as from another release, stays English with its numbers.
        has_words = any(re.search(r"[^\W\d]", part.text) for part in parts_of(text.wording))
        return self._isolate(text, _FROM_LEFT) if has_words else self._fill(text.wording, text.fields)

    def number(self, text: str) -> str:
        """Rewrite an English numeral with this language's marks for decimals and thousands."""
        if self.is_english:
            return text
        local = "".join(_MARKS[self.code].get(mark, mark) for mark in text)
        return self._isolate(local, _FROM_LEFT) if re.search("[-−+]", local) else local

    def _fill(self, wording: str, fields: dict[str, str]) -> str:
        """Fill a wording with its translated fields. One between backticks is typed, so stays English."""
        text, is_code = "", False
        for part in parts_of(wording):
            is_code ^= part.text.count("`") % 2 == 1
            value = fields.get(part.placeholder, "")
            text += part.text + (value if is_code else self(value))
        return text

    def _isolate(self, text: str, start: str) -> str:
        """Isolate text in a right-to-left line, so that the words around it cannot change its order."""
        return f"{start}{text}{_END}" if self.direction == "rtl" and not text.isdigit() else text


@cache
def language_of(code: str | None) -> Language:
    """Return the language with this code, such as "fr". None is English."""
    if code in (None, ENGLISH):
        return Language()
    entries = polib.pofile(str(LOCALES / f"{code}.po")).translated_entries()
    return Language(code, {entry.msgid: entry.msgstr for entry in entries})
