"""Which files in config/ hold settings. One that only looks as if it did is never passed over in silence."""

import re
from pathlib import Path

from catchbook._problems import InputError

CONFIG, STOCKS_CSV = "config/config.yaml", "config/stocks.csv"
_SPELLINGS = {
    CONFIG: re.compile(r"(?i)config/config\.ya?ml").fullmatch,
    STOCKS_CSV: re.compile(r"(?i)config/stocks\.([ct]sv|xls[xmb]?|ods)").fullmatch,
}
_LIKE_SETTINGS = re.compile(
    r"(?i)config/(?![.~]|readme|schema\.json$)((stocks?|config|settings)(\.\w+)*\.txt|stocks?|config|.*\.([ct]sv|xls[xmb]?|ods|ya?ml|json|toml|ini|cfg))\s*"
).fullmatch


def _names(folder: Path) -> list[str]:
    return sorted(f"config/{path.name}" for path in (folder / "config").glob("*") if not path.is_dir())


def _spelling_of(folder: Path, name: str) -> str | None:
    found = list(filter(_SPELLINGS[name], _names(folder)))
    if len(found) > 1:
        raise InputError(
            f"{' and '.join(found)} are there at once, and only one can hold. Keep {name}, and move any"
            " other out of config/."
        )
    return found[0] if found else None


def has_config(folder: Path) -> bool:
    """Whether the folder has config/config.yaml. Raises if it has that file under a near name."""
    found = _spelling_of(folder, CONFIG)
    if found and not (folder / CONFIG).exists() and found != CONFIG:
        raise InputError(f"{found} is not read under this name. Rename it to {CONFIG}.")
    return (folder / CONFIG).is_file()


def stocks_file(folder: Path) -> str | None:
    """Return the name of the folder's stocks.csv as it is spelled there, if it has one."""
    found = _spelling_of(folder, STOCKS_CSV)
    if found and not found.lower().endswith("sv"):
        raise InputError(
            f"{found} is not read. Save it as CSV, named {STOCKS_CSV}, and move it out of config/."
        )
    return found


def unread_files(folder: Path) -> list[str]:
    """Return a problem for each other file in config/ that looks as if it held settings."""
    return [
        f"{name} is not read. Move its settings to {CONFIG} or {STOCKS_CSV}, and take it out of config/."
        for name in _names(folder)
        if _LIKE_SETTINGS(name) and not any(is_spelling(name) for is_spelling in _SPELLINGS.values())
    ]
