"""Result files: CSV tables and JSON, each written whole or not at all."""

import csv
import hashlib
import io
import json
import math
import os
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any, TextIO

from catchbook._migration import added_columns, migrated
from catchbook._phrases import with_phrases, with_wordings
from catchbook._problems import InputError

FORMAT_VERSION = 2

Row = dict[str, Any]
Table = list[Row]

# These hold users' words, so "007" must not come back as a number.
_TEXT_COLUMNS = frozenset(
    {"stock", "name", "gear", "region", "series", "segment", "item", "file", "sheet", "raw", "level"}
    | {"unit", "scenario", "fishery", "currency", "sum", "weakest", "effort_unit", "vessel", "part"}
)
_NUMBER = re.compile(r"-?(\d+\.?\d*(e[-+]?\d+)?|inf)", re.ASCII)
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r", "'")


class LaterFormat(InputError):
    """A file that only a later catchbook can read."""

    def __init__(self, file: object, version: object) -> None:
        super().__init__(f"{file} has format_version {version}, from a later catchbook. Upgrade catchbook.")


def cell_text(value: Any) -> str:
    """A value as CSV text. An apostrophe guards text that a spreadsheet would run as a formula."""
    if isinstance(value, float):
        return "" if value != value else float.__repr__(value + 0.0).removesuffix(".0")
    if isinstance(value, str):
        return "'" + value if value.startswith(_FORMULA_STARTS) else value
    return "" if value is None else str(value)


def _cell_value(column: str, text: str) -> Any:
    if column in _TEXT_COLUMNS or not (text == "" or _NUMBER.fullmatch(text)):
        return text.removeprefix("'")
    if not text:
        return None
    return int(text) if text.lstrip("-").isdigit() else float(text)


def _write_csv(file: TextIO, rows: Iterable[Mapping[str, Any]], columns: Sequence[str] | None) -> None:
    if columns is None:
        rows = list(rows)
        columns = list(dict.fromkeys(column for row in rows for column in row))
    writer = csv.writer(file, lineterminator="\n")
    writer.writerow(map(cell_text, columns))
    writer.writerows([cell_text(row.get(column)) for column in columns] for row in rows)


def csv_text(rows: Iterable[Mapping[str, Any]], columns: Sequence[str] | None = None) -> str:
    _write_csv(text := io.StringIO(), rows, columns)
    return text.getvalue()


def rows_of(**columns: Iterable[Any]) -> Table:
    """A table from columns of equal length."""
    return [dict(zip(columns, values, strict=True)) for values in zip(*columns.values(), strict=True)]


def with_limit_columns(*names: str) -> list[str]:
    """The columns of these figures, each followed by those of its limits."""
    return [f"{name}{end}" for name in names for end in ("", "_lower", "_upper")]


@contextmanager
def _replacing(path: Path) -> Iterator[Path]:
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".{path.name}.{os.getpid()}.partial")
    try:
        yield partial
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


def write_atomically(path: Path, content: str | bytes) -> None:
    """Write a file so that a reader sees the old content or the new, and never a part."""
    with _replacing(path) as partial:
        partial.write_bytes(content.encode() if isinstance(content, str) else content)


def write_table(path: Path, rows: Iterable[Mapping[str, Any]], columns: Sequence[str] | None = None) -> None:
    """Write rows as CSV. Without `columns`, it has every key of the rows."""
    with _replacing(path) as partial, partial.open("w", encoding="utf-8", newline="") as file:
        _write_csv(file, rows, columns)


def write_numbers(path: Path, **columns: Any) -> None:
    """As `write_table`, for long arrays of equal length, many of which repeat one value."""
    text_of = cache(cell_text)
    rows = zip(*(map(text_of, column.tolist()) for column in columns.values()), strict=True)
    write_atomically(path, "\n".join(map(",".join, [columns, *rows])) + "\n")


def table_rows(path: Path) -> Iterator[Row]:
    """Read a result table row by row: numbers as numbers, and empty cells as None."""
    with path.open(encoding="utf-8", newline="") as file:
        reader = csv.DictReader(file)
        empty = {name: None for name in added_columns(path) if name not in (reader.fieldnames or ())}
        for row in reader:
            yield {key: _cell_value(key, text) for key, text in row.items()} | empty


def read_table(path: Path) -> Table:
    return list(table_rows(path))


def _plain(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if hasattr(value, "tolist"):
        return _plain(value.tolist())
    return None if isinstance(value, float) and not math.isfinite(value) else value


def json_text(content: Any) -> str:
    return json.dumps(_plain(content), indent=1, ensure_ascii=False) + "\n"


def write_json(path: Path, content: Mapping[str, Any]) -> None:
    """Write a record with its format version, and the wordings from which it can be translated."""
    write_atomically(path, json_text(with_wordings({"format_version": FORMAT_VERSION, **content})))


def _format_of(content: Any, path: Path) -> int | None:
    version = content.get("format_version") if isinstance(content, dict) else None
    if not isinstance(version, int):
        return None
    if version > FORMAT_VERSION:
        raise LaterFormat(path, version)
    return version


def stored_format(path: Path) -> int | None:
    """The format in which a JSON file was written. None if it is missing or damaged, or names none."""
    try:
        content = json.loads(path.read_text(encoding="utf-8"))
    except (FileNotFoundError, ValueError):
        return None
    return _format_of(content, path)


def read_json(path: Path) -> Any:
    """Read a JSON file, migrating it in memory if it has an earlier format."""
    try:
        content = with_phrases(json.loads(path.read_text(encoding="utf-8")))
        return migrated(content, path) if _format_of(content, path) == 1 else content
    except (json.JSONDecodeError, UnicodeError, AttributeError, KeyError, TypeError):
        raise InputError(f"{path} is damaged. Restore it from a copy, or delete it and run again.") from None


def read_json_or_empty(path: Path) -> dict[str, Any]:
    """As `read_json`, but empty if the file is missing or damaged."""
    try:
        content = read_json(path)
    except LaterFormat:
        raise
    except (FileNotFoundError, InputError):
        return {}
    return content if isinstance(content, dict) else {}


def text_hash(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()


def digest(content: Any) -> str:
    """Hash anything that JSON can hold."""
    return text_hash(json.dumps(content, sort_keys=True))


def file_hash(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def derived_seed(*parts: object) -> int:
    """A seed that depends on its parts alone: not on the order of jobs, nor on the other stocks."""
    return int(text_hash("/".join(map(str, parts)))[:8], 16)
