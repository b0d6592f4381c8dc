"""A note that Snakemake found a stock finished, good for as long as no file and no code has changed.

It judges nothing. It only spares Snakemake the graph of stocks that nobody has touched.
"""

import os
from collections.abc import Iterable, Iterator
from pathlib import Path

from catchbook._files import text_hash, write_if_changed
from catchbook._workflow.places import RUN, SHARES, STOCKS, SUMMARY_FILES

_STAMPS = Path(".catchbook/finished")
# No stock's id has a space.
SUMMARY = "the summary"


def _files_under(path: str) -> Iterator[str]:
    for place, _, names in os.walk(path):
        yield from (f"{place}/{name}" for name in names)


def _stamp(folder: Path, name: str, code: str) -> str:
    files: Iterable[str]
    if name == SUMMARY:
        files = [f"{folder}/{RUN}", *(f"{folder}/results/{own}" for own in SUMMARY_FILES)]
    else:
        files = (*_files_under(f"{folder}/{SHARES / name}"), *_files_under(f"{folder}/{STOCKS / name}"))
    states = ((file.removeprefix(f"{folder}/"), os.stat(file)) for file in sorted(files))  # noqa: PTH116
    return text_hash(repr([code, *((file, own.st_size, own.st_mtime_ns) for file, own in states)]))


def is_stamped(folder: Path, name: str, code: str) -> bool:
    try:
        return (folder / _STAMPS / name).read_text() == _stamp(folder, name, code)
    except FileNotFoundError:
        return False


def stamp(folder: Path, name: str, code: str) -> None:
    """If it has its manifest, which is the last thing to be written and the first to be cleared."""
    if (folder / ("results" if name == SUMMARY else STOCKS / name) / "manifest.json").exists():
        write_if_changed(folder / _STAMPS / name, _stamp(folder, name, code))
