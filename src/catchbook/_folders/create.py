"""Make an assessment folder. No file that is already there is ever replaced."""

import re
from pathlib import Path
from typing import Any

from catchbook._books.combine.stocks import MONEY
from catchbook._books.formats.files import is_book
from catchbook._files import FORMAT_VERSION, read_json_or_empty, text_hash, write_atomically, write_json
from catchbook._inputs.folder import Inputs, books_in, earlier_ids, folder_settings, read_inputs
from catchbook._problems import InputError
from catchbook._settings.config_files import CONFIG, STOCKS_CSV, has_config
from catchbook._settings.folder import differ, read_config, yaml_text
from catchbook._settings.stock import COSTS
from catchbook._workflow.code_hash import workflow_home

_WRITTEN = Path(".catchbook/written.json")
_NONE_WRITTEN: dict[str, Any] = {"config": None, "filled_in": []}
_DATED_BY = {"price_year": ("price",), "cost_year": COSTS}
_LINK_TO_A_PAGE = re.compile(r"\[([^][]+)]\(\.\./([\w/.-]+)[^)]*\)")
_HEADER = """# This assessment's settings. README.md, beside this file, explains each one.
# yaml-language-server: $schema=schema.json
"""
_EXAMPLE_SETTINGS = """
# Settings here hold for every stock. stocks.csv has those of single stocks. To use a line, take out its #.
# discount: 0.1
# objective: mey
# language: fr
"""
_STOCKS_HEADER = "stock,group,price,cost,currency,jobs,last_advice\n"
_ON_BOOKS = """# Put your books here

A book is a CSV file, a workbook or a PDF, as the statistics office made it.
`catchbook read FILE` shows what is read. The catch is needed. Effort, or a survey's index, tells much more.
The plainest book is:

    stock,year,catch (t),effort (days)
    Hake,2023,1520,4100
    Hake,2024,1380,4350

Rent and taxes need the price of a tonne and the cost of a unit of effort.
Type them into `config/stocks.csv`, a row for each stock, or put your table of prices here:

    stock,year,price (USD/t),cost per day (USD)
    Hake,2024,2100,450

Then run `catchbook check` and `catchbook run` in the folder above this one.
"""


def place_files(folder: Path, files: dict[str, bytes]) -> None:
    """Write all these files, or none if one would replace a file with other content."""
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder} is a file. Name a folder.")
    there = {name: folder / name for name in files if (folder / name).exists()}
    if clashes := [path for name, path in there.items() if path.is_dir() or path.read_bytes() != files[name]]:
        cure = "Nothing was written. Move it away, or choose another folder."
        raise InputError(*(f"{path} already exists, with other content. {cure}" for path in clashes))
    for name in files.keys() - there.keys():
        write_atomically(folder / name, files[name])


def settings_manual(folder: Path) -> dict[str, bytes]:
    """Return the reference of the settings and its JSON Schema, as far as the folder lacks them."""
    lacking = [name for name in ("config/README.md", "config/schema.json") if not (folder / name).exists()]
    texts = {name: (workflow_home() / name).read_text(encoding="utf-8") for name in lacking}
    # The other pages are not beside it there.
    return {name: _LINK_TO_A_PAGE.sub(r"\1 (catchbook's \2)", text).encode() for name, text in texts.items()}


def config_text(config: dict[str, Any]) -> str:
    return _HEADER + yaml_text({"format_version": FORMAT_VERSION} | config)


def init_folder(folder: Path) -> None:
    """Make a folder with the examples."""
    home = workflow_home()
    paths = [path for part in ("config", "resources") for path in (home / part).rglob("*") if path.is_file()]
    place_files(folder, {path.relative_to(home).as_posix(): path.read_bytes() for path in paths})


def init_empty_folder(folder: Path) -> None:
    """Make a folder with no stocks, and a README on the books to add."""
    home, config = workflow_home(), config_text({}) + _EXAMPLE_SETTINGS
    profiles = [path for path in (home / "config/profiles").rglob("*") if path.is_file()]
    files = {path.relative_to(home).as_posix(): path.read_bytes() for path in profiles}
    texts = {CONFIG: config, STOCKS_CSV: _STOCKS_HEADER, "resources/README.md": _ON_BOOKS}
    place_files(
        folder, files | {name: text.encode() for name, text in texts.items()} | settings_manual(folder)
    )
    # Until someone edits the settings, `catchbook assess` may add to them.
    write_json(folder / _WRITTEN, _NONE_WRITTEN | {"config": text_hash(config)})


def given_books(paths: list[Path]) -> list[Path]:
    """The files named, and those in the folders named, without Office's lock files."""
    found = [
        p
        for path in paths
        for p in (filter(is_book, sorted(path.iterdir(), key=str)) if path.is_dir() else [path])
    ]
    if books := list(
        {p.resolve(): p for p in found if not p.name.startswith("~$") and not p.is_dir()}.values()
    ):
        return books
    raise InputError(
        "No book was found. Name a book, or a folder with books in it. Office's lock files, such as"
        " ~$book.xlsx, are ignored."
    )


def folder_from_books(
    folder: Path,
    paths: list[Path],
    options: dict[str, Any],
    description: dict[str, Any],
    prices: Path | None = None,
) -> None:
    """Make or extend a folder from books and the command's options.

    Nothing is written unless the books can be read, so a corrected file can take the same name. `prices` is
    one more book, to which the others' `description` does not apply.
    """
    described = [path for path in paths if not prices or path.resolve() != prices.resolve()]
    paths = [*described, *filter(None, [prices])]
    books = {path.name: path for path in paths}
    if len(books) < len(paths):
        raise InputError("Two of the files have the same name. Rename one, as both go into resources/.")
    if hidden := [name for name in books if not is_book(Path(name))]:
        raise InputError(f"{hidden[0]}: a file with such a name is passed over in resources/. Rename it.")
    earlier = read_config(folder) if has_config(folder) else None
    written = _NONE_WRITTEN | read_json_or_empty(folder / _WRITTEN)
    is_edited = earlier is not None and written["config"] != _hash_of_config(folder)
    changed = {name for name, value in options.items() if differ(name, value, (earlier or {}).get(name))}
    to_date = [year for year, figures in _DATED_BY.items() if changed.intersection(figures)]
    # A year that was filled in for an earlier figure is not that of a new one.
    filled_in = [name for name in written["filled_in"] if name not in options and not is_edited]
    config = {name: value for name, value in (earlier or {}).items() if name not in {*to_date} & {*filled_in}}
    config |= {name: value for name, value in options.items() if name in changed or name not in config}
    if description:
        config["books"] = (config.get("books") or {}) | {path.name: dict(description) for path in described}
    if is_edited and config != earlier:
        names = ", ".join(name for name in config if config[name] != (earlier or {}).get(name))
        raise InputError(
            f"{folder / CONFIG} is yours, and is not overwritten. Set {names} there, then `catchbook run"
            f" {folder}`."
        )
    place = "the command line" if earlier is None else f"the command line or {CONFIG}"
    settings = folder_settings(folder, config, place)
    inputs = read_inputs(settings, books_in(folder) | books, earlier_ids(folder), folder)
    if prices and not any(
        series.key.measure in MONEY for series in inputs.book_set.readings[prices.name].series
    ):
        raise InputError(
            f"--prices: no price or cost is read in {prices}. Head its columns stock,price,cost."
        )
    if all(stock.problems for stock in inputs.stocks.values()):
        hint = 'Nothing was written. Give a setting as in --set "NAME=VALUE", and that of a book with --book.'
        raise InputError(*inputs.problems, hint)
    copies = {f"resources/{name}": path.read_bytes() for name, path in books.items()}
    place_files(folder, copies | settings_manual(folder))
    if config != earlier:
        years = _years_taken(inputs, to_date) if to_date else {}
        write_atomically(folder / CONFIG, text := config_text(config | years))
        write_json(folder / _WRITTEN, {"config": text_hash(text), "filled_in": sorted({*filled_in, *years})})


def _hash_of_config(folder: Path) -> str:
    return text_hash((folder / CONFIG).read_text(encoding="utf-8", errors="replace"))


def _years_taken(inputs: Inputs, names: list[str]) -> dict[str, int]:
    """The years of an undated price and cost, to write down so that a later book does not move them."""
    from catchbook._inputs.money_check import prices_costs_of

    taken = [prices_costs_of(stock).years_taken() for stock in inputs.stocks.values() if not stock.problems]
    first = {name: year for name, year in taken[0].items() if name in names}
    return {name: year for name, year in first.items() if all(years.get(name) == year for years in taken)}
