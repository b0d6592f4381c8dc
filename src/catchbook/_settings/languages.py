"""The languages of the first screen and the briefs. Each but English has a catalogue in _report/locales/."""

from typing import Any

# The first name is the one that errors give.
LANGUAGES = {
    "en": ("English",),
    "fr": ("French", "français", "francais"),
    "es": ("Spanish", "español", "espanol"),
    "ar": ("Arabic", "العربية", "عربي"),
}


def language_code(given: Any) -> str:
    """Return the code for a code, a code with a country as in fr-SN, or a language's name."""
    word = str(given).strip().casefold().replace("_", "-")
    for code, names in LANGUAGES.items():
        if word.partition("-")[0] == code or word in map(str.casefold, names):
            return code
    known = ", ".join(f"{code} ({names[0]})" for code, names in LANGUAGES.items())
    raise ValueError(f"catchbook has no such language. The languages are {known}")
