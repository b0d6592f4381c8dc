"""Read and check everything that an assessment starts from, without fitting or writing."""

import os
import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from functools import partial
from itertools import chain
from pathlib import Path
from typing import Any

from catchbook._books.book_set import BookSet, read_books
from catchbook._books.combine.ids import ids_in_settings, is_safe, stock_ids
from catchbook._books.combine.stocks import Stock
from catchbook._books.formats.files import is_book
from catchbook._files import read_json_or_empty, read_table
from catchbook._inputs.fisheries import plan_money
from catchbook._inputs.stock_input import StockInput, stock_input
from catchbook._inputs.stocks_table import add_stocks_table
from catchbook._places import STOCKS
from catchbook._problems import InputError
from catchbook._remarks import Remark
from catchbook._settings.book import describes
from catchbook._settings.config_files import CONFIG, stocks_file, unread_files
from catchbook._settings.errors import closest, nearest, shortened, shown
from catchbook._settings.folder import Settings, read_config, settings_from
from catchbook._settings.overrides import merged

IDS = Path(".catchbook/ids.json")
_LONGEST_PROBLEM = 1000
_NO_BOOK = (
    "There is nothing to assess: resources/ has no book of catches. Put one there, such as a CSV file with"
    " the columns stock, year, catch (t) and effort. Or give a stock `published` parameters."
)


@dataclass
class Inputs:
    """All that a run starts from. `stocks` are by id, and `books` by their name in resources/."""

    settings: Settings
    stocks: dict[str, StockInput]
    remarks: list[Remark]
    books: dict[str, Path]
    book_set: BookSet

    @property
    def problems(self) -> list[str]:
        return list(dict.fromkeys(problem for stock in self.stocks.values() for problem in stock.problems))


class _Names:
    """The stocks by their names and ids."""

    def __init__(self, ids: dict[str, str]) -> None:
        self.exact = {*ids, *ids.values()}
        self._loose: dict[str, set[str]] = defaultdict(set)
        for name, stock_id in ids.items():
            self._loose[_caseless(name)].add(name)
            self._loose[_caseless(stock_id)].add(name)

    def meant_by(self, key: str) -> list[str]:
        """Return the stocks that a key may mean. An exact match wins over those in another letter case."""
        return [key] if key in self.exact else sorted(self._loose.get(_caseless(key), ()))


def _caseless(name: str) -> str:
    return " ".join(unicodedata.normalize("NFC", name).casefold().split())


def _either(place: str, key: str, meant: Iterable[str]) -> str:
    return f"{place}: {shown(key)} may be {' or '.join(map(shown, meant))}. Spell it exactly as one of them."


def _no_such_stock(place: str, key: str, names: _Names) -> str:
    # As in "cod, Norway", or its id of an earlier release.
    of_a_country = r"(, .+|-.+-[0-9a-f]{8})"
    if shared := [name for name in sorted(names.exact) if re.fullmatch(re.escape(name) + of_a_country, key)]:
        return (
            f"{place}: no book has the stock {shown(key)}, as countries share {shown(shared[-1])}."
            " Use that name; or, for a stock in each country, give the column of countries the role `country`"
            " in the book's `columns`."
        )
    cure = nearest(key, sorted(names.exact)) or " `catchbook read` lists the books' stocks."
    return f"{place}: no book has the stock {shown(key)}.{cure} Correct the name, or take it out."


def _match_stocks(settings: Settings, names: _Names) -> list[str]:
    """File each stock's settings under the stock's own spelling, and return the problems."""
    problems = []
    for key, layers in list(settings.by_stock.items()):
        meant = names.meant_by(key)
        if not meant:
            problems.append(_no_such_stock(layers[0].place, key, names))
        elif len(meant) > 1:
            problems.append(_either(layers[0].place, key, meant))
        elif meant != [key]:
            settings.by_stock.setdefault(meant[0], []).extend(settings.by_stock.pop(key))
    return problems


def file_under_stocks(settings: Settings, ids: dict[str, str]) -> list[str]:
    """File the settings under the stocks in `ids`, and return the keys that mean no stock."""
    _match_stocks(settings, names := _Names(ids))
    return [key for key in settings.by_stock if not names.meant_by(key)]


def _match_fisheries(settings: Settings, names: _Names) -> list[str]:
    problems, fisheries = [], {}
    for name, members in settings.run.mixed_fisheries.items():
        place = f"{CONFIG}: the mixed fishery {shown(name)}"
        meant = {member: names.meant_by(member) for member in members}
        problems += [_either(place, member, matches) for member, matches in meant.items() if len(matches) > 1]
        fisheries[name] = list(dict.fromkeys(matches[0] for matches in meant.values() if matches))
        if (unknown := [member for member, matches in meant.items() if not matches]) or len(
            fisheries[name]
        ) < 2:
            problems.append(f"{place} needs two known stocks or more. {shown(unknown) if unknown else ''}")
    settings.run = settings.run.model_copy(update={"mixed_fisheries": fisheries})
    return problems


def _misspelt_aliases(aliases: dict[str, str], book_set: BookSet) -> list[str]:
    """Find aliases that are in no book although a very similar name is. Others may be of an old book."""
    if not aliases:
        return []
    seen = {name for reading in book_set.readings.values() for name in reading.aliased}
    left = {name for stock in book_set.stocks.values() for key in stock.annual_series for name in key[1:4]}
    return [
        f"{CONFIG}: `aliases` has {shown(name)}, which is in no book. Did you mean `{close}`? Correct the"
        " name, or take it out."
        for name in aliases
        if name not in seen and (close := closest(name, sorted(left - {"", *aliases.values()})))
    ]


def require_utf8(*paths: Path) -> None:
    """Refuse a path that is not UTF-8, as from an old Windows zip file. Results must name the books."""
    for path in paths:
        if (name := os.fsencode(path).decode(errors="replace")) != str(path):
            raise InputError(
                f"{name}: this path is not UTF-8 text. Rename the file or the folder, with plain letters for"
                " \ufffd."
            )


def books_in(folder: Path) -> dict[str, Path]:
    """Find the books under resources/, by their path from there."""
    found = {path.relative_to(folder / "resources"): path for path in (folder / "resources").rglob("*")}
    return {
        name.as_posix(): path
        for name, path in sorted(found.items(), key=lambda pair: pair[0].parts)
        if not path.is_dir() and all(is_book(Path(part)) for part in name.parts)
    }


def folder_settings(folder: Path, config: dict[str, Any], place: str = CONFIG) -> Settings:
    """Return the settings of `config`, with those of the folder's stocks.csv."""
    settings = settings_from(config, place)
    settings.problems += unread_files(folder)
    try:
        if name := stocks_file(folder):
            add_stocks_table(folder, name, settings)
    except InputError as error:
        settings.problems += error.problems
    return settings


def overridden_settings(folder: Path, overrides: dict[str, Any]) -> Settings:
    """Return the folder's settings, with those of --config and --configfile over them."""
    place = f"{CONFIG} or --config" if overrides else CONFIG
    settings = folder_settings(folder, merged(read_config(folder), overrides), place)
    settings.overrides = overrides
    return settings


def earlier_ids(folder: Path) -> dict[str, str]:
    """The id that each name was given. Where their file is lost or damaged, the manifests tell."""
    ids = read_json_or_empty(folder / IDS).get("ids")
    if not isinstance(ids, dict):
        manifests = map(read_json_or_empty, sorted((folder / STOCKS).glob("*/manifest.json")))
        ids = {manifest["name"]: manifest.get("stock") for manifest in manifests if "name" in manifest}
    return {
        name: stock_id for name, stock_id in ids.items() if isinstance(stock_id, str) and is_safe(stock_id)
    }


def read_folder(folder: Path, overrides: dict[str, Any] | None = None) -> Inputs:
    """Read and check a folder's settings and books."""
    settings = overridden_settings(folder, overrides or {})
    return read_inputs(settings, books_in(folder), earlier_ids(folder), folder)


def measure_in_results(folder: Path, book: str) -> str:
    """What the last run's ledgers say that a book held, if that is one measure."""
    ledgers = (folder / STOCKS).glob("*/ledger/ledger.csv")
    measures = {row["measure"] for path in ledgers for row in read_table(path) if row["file"] == book}
    return measures.pop() if len(measures) == 1 else ""


def read_inputs(
    settings: Settings, books: dict[str, Path], known_ids: dict[str, str], folder: Path | None = None
) -> Inputs:
    """Read the books, and check each stock against its settings.

    It raises with all problems if any concerns more than one stock. Otherwise each stock keeps its problems.
    """
    require_utf8(*books.values())
    run, problems = settings.run, list(settings.problems)
    problems += [
        f"{CONFIG}: `books` describes {shown(name)}, which is not in resources/.{nearest(name, books)}"
        for name in run.books
        if not any(describes(name, book) for book in books)
    ]
    problems += [
        f"{CONFIG}: `ids` has {shown(given)}. Use letters, digits, - and _."
        for given in run.ids.values()
        if not is_safe(given)
    ]
    earlier_measure = partial(measure_in_results, folder) if folder else None
    try:
        book_set, books_are_read = (
            read_books(books, run.books, run.aliases, keep_going=True, earlier_measure=earlier_measure),
            True,
        )
    except InputError as error:
        book_set, books_are_read = BookSet({}, []), False
        problems += error.problems
    keys = chain(settings.by_stock, *run.mixed_fisheries.values())
    known_ids = ids_in_settings(book_set.stocks, keys) | known_ids
    names = _Names(stock_ids(book_set.stocks, known_ids | run.ids))
    for key, layers in settings.by_stock.items():
        is_published = any("published" in layer.values for layer in layers)
        if not names.meant_by(key) and (is_published or not books_are_read):
            book_set.stocks[key] = Stock(key)
    ids = stock_ids(book_set.stocks, known_ids | run.ids)
    names = _Names(ids)
    if not books and not ids:
        raise InputError(*problems, _NO_BOOK)
    problems += _match_stocks(settings, names)
    if books_are_read:
        problems += [_no_such_stock(f"{CONFIG}, `ids`", name, names) for name in run.ids if name not in ids]
        problems += _misspelt_aliases(run.aliases, book_set)
    if len({stock_id.lower() for stock_id in ids.values()}) < len(ids):
        problems.append(f"{CONFIG}: `ids` gives two stocks the same id. Give each its own.")
    stocks = {ids[name]: stock_input(ids[name], stock, settings) for name, stock in book_set.stocks.items()}
    for stock in stocks.values():
        # Checks against the books repeat the settings' values, which may be of any length.
        stock.problems = [shortened(problem, _LONGEST_PROBLEM) for problem in stock.problems]
    inputs = Inputs(
        settings, dict(sorted(stocks.items())), [*book_set.remarks, *settings.remarks], books, book_set
    )
    problems += _match_fisheries(settings, names) if books_are_read else []
    if not stocks and not problems:
        problems.append(_NO_BOOK)
    if problems:
        raise InputError(*problems, *inputs.problems)
    plan_money(inputs.stocks, settings.run.mixed_fisheries)
    return inputs
