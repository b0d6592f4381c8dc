"""The catch file and the ID file of the CMSY R script, as books and settings."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from catchbook._books.combine.ids import stock_ids
from catchbook._books.formats.files import open_sheets
from catchbook._books.formats.sheet import text_of
from catchbook._books.language.numbers import UnclearNumber, parse_number
from catchbook._files import Row, Table, csv_text
from catchbook._folders.create import config_text, place_files, settings_manual
from catchbook._problems import InputError
from catchbook._settings.book import BookSettings
from catchbook._settings.config_files import CONFIG, STOCKS_CSV
from catchbook._settings.errors import validated
from catchbook._settings.groups import group_of
from catchbook._settings.stock import StockSettings

_NUMBERS = {
    "StartYear": "first_year",
    "EndYear": "last_year",
    "r.low": "r_low",
    "r.hi": "r_high",
    "stb.low": "first_low",
    "stb.hi": "first_high",
    "int.yr": "middle_year",
    "intb.low": "middle_low",
    "intb.hi": "middle_high",
    "endb.low": "last_low",
    "endb.hi": "last_high",
    "q.start": "q_first_year",
    "q.end": "q_last_year",
    "e.creep": "creep",
}
# The Latin name comes first, as it is the less ambiguous.
_SPECIES = ("ScientificName", "EnglishName")
_WORDS = ("Stock", "Name", *_SPECIES, "Resilience", "btype", "force.cmsy")
_CATCH_COLUMNS = ("Stock", "yr", "ct", "bt")
_SWITCH = {"t": True, "true": True, "1": True, "f": False, "false": False, "0": False, "": False}
_BOOK = "cmsy-catch.csv"


@dataclass
class _File:
    """One of the script's two files. `rows` are by row number, with R's NA as empty text."""

    name: str
    header: list[str]
    rows: dict[int, dict[str, str]]
    decimal: str
    problems: list[str] = field(default_factory=list)

    def figure(self, row: int, column: str) -> float | None:
        text = self.rows[row].get(column, "")
        try:
            value = parse_number(text, self.decimal, dash=None)
            if value is None or value >= 0:
                return value
        except UnclearNumber:
            pass
        where = f"{self.name}, row {row}, stock {self.rows[row]['Stock']}"
        self.problems.append(f"{where}: `{column}` is {text!r}. Give a number that is not negative, or NA.")
        return None


def _open(path: Path, needed: tuple[str, ...], known: tuple[str, ...]) -> _File:
    sheet = open_sheets(path, str(path), BookSettings())[0]
    spelling = {name.lower(): name for name in known}
    header = [spelling.get(text.lower(), text) for text in map(text_of, sheet.rows[0] if sheet.rows else [])]
    if lacking := [name for name in needed if name not in header]:
        found = ", ".join(filter(None, header))
        raise InputError(
            f"{path} has no column {', '.join(lacking)}; it has {found}. Give the catch file first, then the"
            " ID file."
        )
    rows = {
        row: {
            name: "" if text == "NA" else text
            for name, text in zip(header, map(text_of, cells), strict=True)
            if text
        }
        for row, cells in enumerate(sheet.rows[1:], start=2)
    }
    rows = {row: {"Stock": ""} | cells for row, cells in rows.items() if cells}
    return _File(str(path), header, rows, "." if sheet.separator == "," else "")


def _settings(ids: _File, row: int, remarks: list[str]) -> Row:
    cells = ids.rows[row]
    where = f"{ids.name}, row {row}, stock {cells['Stock']}"
    values: dict[str, Any] = {"name": cells.get("Name"), "resilience": cells.get("Resilience")}
    values["group"] = next(filter(None, (group_of(cells.get(column, "")) for column in _SPECIES)), None)
    values |= {setting: ids.figure(row, column) for column, setting in _NUMBERS.items()}
    kind, forced = cells.get("btype", "").lower(), _SWITCH.get(cells.get("force.cmsy", "").lower())
    if kind not in ("", "none", "cpue", "biomass"):
        ids.problems.append(f"{where}: `btype` is {cells['btype']!r}. Give CPUE, biomass or None.")
    if forced is None:
        ids.problems.append(f"{where}: `force.cmsy` is {cells['force.cmsy']!r}. Give T or F.")
    values |= {"index_is_biomass": kind == "biomass" or None, "headline": "cmsy" if forced else None}
    if kind != "cpue" and values["creep"]:
        remarks.append(f"{where}: `e.creep` is not used, as `btype` is not CPUE.")
        values["creep"] = None
    # The script takes a range only where all its parts are given.
    for prefix in ("r_", "first_l first_h", "middle_", "last_l last_h", "q_"):
        parts = [name for name in _NUMBERS.values() if name.startswith(tuple(prefix.split()))]
        if len({values[name] is None for name in parts}) == 2:
            columns = ", ".join(column for column, name in _NUMBERS.items() if name in parts)
            remarks.append(
                f"{where}: only part of {columns} is given, so the default is used, as in the script."
            )
            values |= dict.fromkeys(parts)
    values = {name: value for name, value in values.items() if value not in (None, "")}
    try:
        validated(StockSettings, values, lambda _: where)
    except InputError as error:
        for problem in error.problems:
            named = [
                f"{column} is `{name}` here"
                for column, name in _NUMBERS.items()
                if name in problem[len(where) :]
            ]
            ids.problems.append(problem + (f" ({'; '.join(named)}.)" if named else ""))
    return values


def import_cmsy(catch_path: Path, id_path: Path, folder: Path) -> list[str]:
    """Make the folder, and return remarks on what was not used."""
    catches = _open(catch_path, _CATCH_COLUMNS[:3], _CATCH_COLUMNS)
    ids = _open(id_path, ("Stock", "Resilience"), (*_WORDS, *_NUMBERS))
    remarks: list[str] = []
    for file, used in ((catches, _CATCH_COLUMNS), (ids, (*_WORDS, *_NUMBERS))):
        unused = [name for name in file.header if name and name not in used]
        unused += ["those with no header"] if any("" in cells for cells in file.rows.values()) else []
        remarks += [f"{file.name}: columns not used: {', '.join(unused)}."] if unused else []
    settings: dict[str, Row] = {}
    with_index = {
        cells["Stock"] for cells in ids.rows.values() if cells.get("btype", "").lower() in ("cpue", "biomass")
    }
    for row, cells in ids.rows.items():
        if not cells["Stock"] or cells["Stock"] in settings:
            ids.problems.append(
                f"{ids.name}, row {row}: the stock {cells['Stock']!r} is blank or given twice. Keep one row a"
                " stock."
            )
        settings[cells["Stock"]] = _settings(ids, row, remarks)
    safe_ids = stock_ids(settings)
    series: Table = []
    for row, cells in catches.rows.items():
        if (stock := cells["Stock"]) in settings:
            figures = {
                name: catches.figure(row, column)
                for name, column in (("year", "yr"), ("catch", "ct"), ("index", "bt"))
            }
            series.append(
                {"stock": safe_ids[stock], **figures} | ({} if stock in with_index else {"index": None})
            )
    present = {row["stock"] for row in series}
    ids.problems += [
        f"{ids.name}: the stock {s!r} has no rows in {catches.name}. Add them, or remove it."
        for s in settings
        if safe_ids[s] not in present
    ]
    if problems := catches.problems + ids.problems:
        raise InputError(*problems)
    if others := {cells["Stock"] for cells in catches.rows.values()} - settings.keys():
        remarks.append(f"{catches.name}: {len(others)} stocks are not in the ID file, and are left out.")
    remarks += [
        f"The stock {name!r} is not safe as a folder's name; its id is {stock_id}."
        for name, stock_id in safe_ids.items()
        if name != stock_id
    ]
    files = {f"resources/{_BOOK}": csv_text(series, ["stock", "year", "catch", "index"])}
    files[CONFIG] = config_text({"books": {_BOOK: {"decimal": ".", "totals": False}}})
    files[STOCKS_CSV] = csv_text(
        {"stock": safe_ids[name], "name": name} | values for name, values in settings.items()
    )
    place_files(folder, {name: text.encode() for name, text in files.items()} | settings_manual(folder))
    return remarks
