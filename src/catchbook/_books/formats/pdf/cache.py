"""Cache what was read from a PDF, so that it is parsed only once."""

import hashlib
import json
from collections.abc import Callable, Sequence
from contextlib import suppress
from importlib.metadata import version
from pathlib import Path
from typing import Any

from catchbook._cache import cache_folder
from catchbook._files import digest, file_hash, write_atomically


def cached(content: bytes, pages: Sequence[int], parse: Callable[[], Any]) -> Any:
    """Return the result of `parse`, which must be fit for JSON, from the cache if it is there.

    The key covers the file, the pages, this code and PDFium's version. A damaged or unwritable cache is
    ignored.
    """
    package = Path(__file__).parent
    # What counts as a figure or a year shapes the tables too.
    sources = sorted(
        [
            *package.glob("*.py"),
            *package.parents[1].glob("language/*.py"),
            *package.parents[1].glob("words/*"),
        ]
    )
    key = [
        hashlib.sha256(content).hexdigest(),
        list(pages),
        list(map(file_hash, sources)),
        version("pypdfium2"),
    ]
    path = cache_folder() / "pdf" / f"{digest(key)}.json"
    with suppress(OSError, ValueError, TypeError):
        checksum, reading = json.loads(path.read_bytes())
        # A changed digit would still be good JSON.
        if checksum == digest(reading):
            return reading
    reading = parse()
    with suppress(OSError):
        write_atomically(path, json.dumps([digest(reading), reading]))
    return reading
