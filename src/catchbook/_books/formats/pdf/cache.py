"""Keeps a PDF's sheets, so that it is parsed once however often it is read."""

import hashlib
import json
from collections.abc import Sequence
from contextlib import suppress
from importlib.metadata import version
from pathlib import Path
from typing import NamedTuple

from catchbook._books.formats.sheet import Printed, Sheet
from catchbook._cache import cache_folder
from catchbook._files import digest, file_hash, write_whole


class Reading(NamedTuple):
    sheets: list[Sheet]
    scanned_pages: list[int]
    unjoined_pages: list[int]


def cache_file(content: bytes, pages: Sequence[int]) -> Path:
    package = Path(__file__).parent
    # What counts as a figure or a year shapes the tables too.
    sources = sorted([*package.glob("*.py"), *(package.parents[1] / "language").glob("*.py")])
    library = version("pdfminer.six")
    key = digest([hashlib.sha256(content).hexdigest(), list(pages), list(map(file_hash, sources)), library])
    return cache_folder() / "pdf" / f"{key}.json"


def load(path: Path, name: str) -> Reading | None:
    try:
        saved = json.loads(path.read_bytes())
        reading = saved["reading"]
        # A changed digit would still be good JSON.
        if saved["digest"] != digest(reading):
            return None
    except (OSError, ValueError, LookupError, TypeError):
        return None
    sheets = [
        Sheet(
            name,
            "",
            sheet["rows"],
            indents={(row, column): size for row, column, size in sheet["indents"]},
            printed=[Printed(*own) for own in sheet["printed"]],
        )
        for sheet in reading["sheets"]
    ]
    return Reading(sheets, reading["scanned_pages"], reading["unjoined_pages"])


def save(path: Path, reading: Reading) -> None:
    sheets = [
        {
            "rows": sheet.rows,
            "indents": [[*cell, size] for cell, size in sheet.indents.items()],
            "printed": sheet.printed,
        }
        for sheet in reading.sheets
    ]
    plain = reading._asdict() | {"sheets": sheets}
    with suppress(OSError):
        write_whole(path, json.dumps({"digest": digest(plain), "reading": plain}))
