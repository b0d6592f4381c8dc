"""config/stocks.csv as people save it: its encoding, separator, title and headers."""

import re
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple

from catchbook._books.formats.text_rows import separated_lines
from catchbook._books.language.numbers import is_figure
from catchbook._inputs.stock_cells import Cells, marks_shown
from catchbook._phrases import say
from catchbook._problems import InputError
from catchbook._remarks import NOTE, Kind
from catchbook._settings.errors import nearest, shortened, shown
from catchbook._settings.folder import Layer, Settings
from catchbook._settings.forms import fields_of, kinds_of, part_of
from catchbook._settings.stock import StockSettings
from catchbook._text import decode, separator_of

_MOST_ROWS_ABOVE = 50
_DATE = re.compile(r".*\b20\d\d\b.*")
_GUESSED = Kind(
    "settings not in UTF-8",
    NOTE,
    "it is not UTF-8, and is read as {page}. If names look wrong, save it as UTF-8.",
)
_TITLE = Kind("title above settings", NOTE, "{text} is above the header, and is taken for a title.")


class _Column(NamedTuple):
    """A column of stocks.csv. `part` is the r of `published.r`, or empty."""

    setting: str
    part: str
    annotation: Any

    @property
    def name(self) -> str:
        return f"{self.setting}.{self.part}" if self.part else self.setting


@dataclass
class _Table:
    """The cells of stocks.csv. `top` is the index of the header among the rows."""

    separator: str
    rows: list[list[str]]
    top: int


def _row_of(name: str, number: int) -> str:
    return say("{file}, row {row}", file=name, row=number)


def add_stocks_table(folder: Path, name: str, settings: Settings) -> None:
    """Read the file `name` of a folder, and add its rows and its problems to `settings`."""
    try:
        text, guessed = decode((folder / name).read_bytes(), name, None)
    except InputError:
        raise InputError(f"{name} is not text, or is cut short. Save it again as CSV in UTF-8.") from None
    if not text.strip():
        return
    table = _table(text, name)
    settings.remarks += [_GUESSED(name, page=guessed)] if guessed else []
    for number, row in enumerate(table.rows[: table.top], start=1):
        if (filled := list(filter(None, row))) and not filled[0].lower().startswith("sep="):
            place, text = _row_of(name, number), shown(table.separator.join(filled))
            if any(is_figure(cell) and not _DATE.fullmatch(cell) for cell in filled[1:]):
                settings.problems.append(
                    f"{place}: {text} is above the header. Move it below, or take it out."
                )
            else:
                settings.remarks.append(_TITLE(place, text=text))
    _add_rows(table, name, settings)


def _add_rows(table: _Table, name: str, settings: Settings) -> None:
    header, *rows = table.rows[table.top :]
    columns = _columns(header, f"{name}, row {table.top + 1}")
    stock_at = list(map(_plain, header)).index("stock")
    filled = [[(columns[i], cell) for i, cell in enumerate(row) if cell and i in columns] for row in rows]
    marks = {mark for row in filled for column, cell in row for mark in marks_shown(cell, column.annotation)}
    cells = Cells(table.separator, marks)
    for number, (row, given) in enumerate(zip(rows, filled, strict=True), start=table.top + 2):
        if not any(row):
            continue
        key, place = "".join(row[stock_at : stock_at + 1]), _row_of(name, number)
        if table.separator == "," and (split := _split_number(row, stock_at, len(header))):
            settings.problems.append(
                f"{place}: {split} may be one number or two cells. Write numbers without commas or leading"
                " zeros, and no more cells than the header has."
            )
        elif not key or len(given) + 1 < sum(map(bool, row)):
            settings.problems.append(
                f"{place}: it needs a stock, and a header over every value. Put quotes round any value that"
                f" holds {table.separator!r}."
            )
        else:
            place = say("{place}, stock {stock}", place=place, stock=shortened(key))
            values = _values(given, cells, place, settings.problems)
            settings.by_stock.setdefault(key, []).append(Layer(place, values))
    settings.remarks += cells.remarks


def _values(
    given: list[tuple[_Column, str]], cells: Cells, place: str, problems: list[str]
) -> dict[str, Any]:
    values: dict[str, Any] = {}
    whole = {column.setting for column, _ in given if not column.part}
    for column, cell in given:
        if column.part and column.setting in whole:
            problems.append(f"{place}: both `{column.setting}` and `{column.name}` are given. Keep one.")
            continue
        try:
            value = cells.value(cell, column.annotation, f"{place}, `{column.name}`")
        except InputError as error:
            problems += error.problems
            continue
        values[column.setting] = (
            values.get(column.setting, {}) | {column.part: value} if column.part else value
        )
    return values


def _split_number(row: list[str], stock_at: int, width: int) -> str:
    """Two cells that look like the halves of 1,200, in a row that is too long or where one is like 050."""
    second = r"\d{1,3}(\.\d+)?" if len(row) > width else r"0\d\d(\.\d+)?"
    cells = ["" if i == stock_at else cell for i, cell in enumerate(row)]
    pairs = (f"{left},{right}" for left, right in pairwise(cells))
    return next((pair for pair in pairs if re.fullmatch(rf"-?\d{{1,3}},{second}", pair)), "")


def _plain(header: str) -> str:
    return "_".join(re.split(r"[\s_-]+", header.strip().lower()))


def _table(text: str, name: str) -> _Table:
    """Split the text into cells by the separator of its header, as cells such as bsm;cmsy hold others."""
    fields, found = fields_of(StockSettings), []
    lines = [line for line in text.splitlines() if line.strip()][:_MOST_ROWS_ABOVE]
    headers = [line for line in lines if re.search(r"(?i)\bstock\b", line)]
    declared = [separator_of(text)] if text.lower().lstrip('"').startswith("sep=") else []
    for separator in declared or dict.fromkeys(separator_of(line).replace(" ", ",") for line in headers):
        rows = [
            [cell.strip().removeprefix("'") for cell in line.cells]
            for line in separated_lines(text, separator, name)
        ]
        for top in [i for i, row in enumerate(rows) if any(row)][:_MOST_ROWS_ABOVE]:
            names = [_plain(cell.partition(".")[0]) for cell in rows[top] if cell]
            if "stock" in map(_plain, rows[top]):
                rank = sum(cell in fields for cell in names), len(names) > 1
                found.append((rank, _Table(separator, rows, top)))
    if not found:
        raise InputError(
            f"{name} needs a header row with a column `stock`, and one column a setting. It starts with"
            f" {shown(lines[0].strip())}."
        )
    return max(found, key=lambda candidate: candidate[0])[1]


def _columns(header: list[str], place: str) -> dict[int, _Column]:
    """The settings' columns by position."""
    fields, columns, problems = fields_of(StockSettings), {}, []
    seen: set[str] = set()
    for i, text in enumerate(header):
        outer, _, part = (piece.strip() for piece in text.partition("."))
        name = setting = _plain(outer)
        if setting in fields and (not part or dict in kinds_of(fields[setting])):
            # The parts of a group are settings, and those of a mapping are the user's own names.
            part = _plain(part) if fields_of(fields[setting]) else part
            columns[i] = _Column(setting, part, part_of(fields[setting], part) if part else fields[setting])
            name = columns[i].name
        elif text and _plain(text) != "stock":
            hint = nearest(setting, fields) or " config/README.md lists them all."
            problems.append(f"{place}: the column `{shortened(text)}` is not a setting.{hint}")
            continue
        if name and name in seen:
            problems.append(f"{place}: the column `{shortened(name)}` is given twice. Keep one.")
        seen.add(name)
    if problems:
        raise InputError(*problems)
    return columns
