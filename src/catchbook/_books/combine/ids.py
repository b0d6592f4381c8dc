"""Stock ids that are safe as folder names, and that stay the same from year to year."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable

from catchbook._files import text_hash

_SAFE = re.compile(r"[A-Za-z0-9]([A-Za-z0-9_.-]{0,58}[A-Za-z0-9_])?")
_RESERVED_ON_WINDOWS = re.compile(r"(?i)(con|prn|aux|nul|com\d|lpt\d)(\..*)?")


def is_safe(name: str) -> bool:
    return bool(_SAFE.fullmatch(name)) and ".." not in name and not _RESERVED_ON_WINDOWS.fullmatch(name)


def _hashed(name: str) -> str:
    letters = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode().lower()
    return f"{'-'.join(re.findall('[a-z0-9]+', letters))[:48].strip('-') or 'stock'}-{text_hash(name)[:8]}"


def stock_ids(names: Iterable[str], earlier: dict[str, str] | None = None) -> dict[str, str]:
    """A safe name is its own id. Any other, and names that differ only in case, get a hash of the name."""
    names = list(names)
    ids = {name: known for name, known in (earlier or {}).items() if is_safe(known)}
    spellings = Counter(text.lower() for text in (*ids.values(), *(n for n in names if n not in ids)))
    for name in names:
        if name not in ids:
            ids[name] = name if is_safe(name) and spellings[name.lower()] == 1 else _hashed(name)
    return {name: ids[name] for name in names}
