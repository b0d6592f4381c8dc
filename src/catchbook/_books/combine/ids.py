"""Stock ids that are safe as folder names, and that stay the same from year to year."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable

from catchbook._files import text_hash

_SAFE = re.compile(r"[A-Za-z0-9]([A-Za-z0-9_.-]{0,58}[A-Za-z0-9_])?")
_RESERVED_ON_WINDOWS = re.compile(r"(?i)(con|prn|aux|nul|com\d|lpt\d)(\..*)?")
# Latin letters that are no letter with an accent, and apostrophes.
_SPELLED = str.maketrans({"æ": "ae", "œ": "oe", "þ": "th"}) | str.maketrans("øłđðı", "olddi", "'’ʻʼ")


def is_safe(name: str) -> bool:
    """Return whether a name can be a folder's name on every system."""
    return bool(_SAFE.fullmatch(name)) and ".." not in name and not _RESERVED_ON_WINDOWS.fullmatch(name)


def hashed_id(name: str) -> str:
    """Return a short form of a name with its hash: the id of a name that has no plain one."""
    letters = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode().lower()
    return f"{'-'.join(re.findall('[a-z0-9]+', letters))[:48].strip('-') or 'stock'}-{text_hash(name)[:8]}"


def _plain_id(name: str) -> str:
    """Return a name's words in lower case, without accents, or "" if that is not safe."""
    if is_safe(name):
        return name
    letters = unicodedata.normalize("NFKD", name).casefold().translate(_SPELLED)
    words = re.findall(r"[^\W_]+", "".join(letter for letter in letters if not unicodedata.combining(letter)))
    return plain if is_safe(plain := "-".join(words)) else ""


def stock_ids(names: Iterable[str], earlier: dict[str, str] | None = None) -> dict[str, str]:
    """Return each name's id: its `earlier` one, else its plain one, or a hashed one if two would be equal.

    A stock's random draws follow from its id, so the id must not change when other stocks join the books.
    """
    names = list(names)
    ids = {name: known for name, known in (earlier or {}).items() if is_safe(known)}
    # A bundle, and the table that `catchbook read` prints, call a stock by its id.
    unclaimed = set(ids.values()) - {ids[name] for name in names if name in ids}
    ids |= {name: name for name in names if name in unclaimed and name not in ids}
    wanted = {name: _plain_id(name) for name in names if name not in ids}
    # A safe name has the first claim to itself.
    for are_safe in (True, False):
        claims = {name: plain for name, plain in wanted.items() if (plain == name) == are_safe}
        counts = Counter(text.lower() for text in (*ids.values(), *claims.values()))
        ids |= {
            name: plain if plain and counts[plain.lower()] == 1 else hashed_id(name)
            for name, plain in claims.items()
        }
    return {name: ids[name] for name in names}


def ids_in_settings(names: Iterable[str], keys: Iterable[str]) -> dict[str, str]:
    """Return the hashed ids that the settings use, by name.

    They keep those ids in a folder that has lost its results, as a fresh clone has.
    """
    hashed = {key for key in keys if re.search(r"-[0-9a-f]{8}$", key)}
    return {name: stock_id for name in names if hashed and (stock_id := hashed_id(name)) in hashed}
