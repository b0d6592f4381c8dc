"""Say a phrase in the reader's language, from the gettext catalogues in locales/."""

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
_AS_WRITTEN, _FROM_LEFT, _FROM_RIGHT, _END = "\u2068", "\u2066", "\u2067", "\u2069"


@dataclass(frozen=True)
class Language:
    """Call it with a Phrase. Other text is a user's own, and stays as it is."""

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
            return self._apart(text, _AS_WRITTEN)
        if text.wording == NUMERAL:
            return self.number(text)
        if text.wording in self.wordings:
            told = self._filled(self.wordings[text.wording], text.fields)
            # A symbol at its end would draw the brackets and figures that follow into its own direction.
            return self._apart(told, _FROM_RIGHT) if re.search("[A-Za-z]$", told) else told
        # A wording that the catalogue lacks, as from another release, stays English with its numbers.
        has_words = any(re.search(r"[^\W\d]", part.text) for part in parts_of(text.wording))
        return self._apart(text, _FROM_LEFT) if has_words else self._filled(text.wording, text.fields)

    def number(self, text: str) -> str:
        if self.is_english:
            return text
        local = "".join(_MARKS[self.code].get(mark, mark) for mark in text)
        return self._apart(local, _FROM_LEFT) if re.search("[-−+]", local) else local

    def _filled(self, wording: str, fields: dict[str, str]) -> str:
        """What stands between backticks is to be typed into a setting, so it stays English."""
        text, is_code = "", False
        for part in parts_of(wording):
            is_code ^= part.text.count("`") % 2 == 1
            value = fields.get(part.placeholder, "")
            text += part.text + (value if is_code else self(value))
        return text

    def _apart(self, text: str, start: str) -> str:
        """So that the words around it cannot change its order, in a line that runs from the right."""
        return f"{start}{text}{_END}" if self.direction == "rtl" and not text.isdigit() else text


@cache
def language_of(code: str | None) -> Language:
    if code in (None, ENGLISH):
        return Language()
    entries = polib.pofile(str(LOCALES / f"{code}.po")).translated_entries()
    return Language(code, {entry.msgid: entry.msgstr for entry in entries})
