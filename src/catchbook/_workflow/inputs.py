"""Read and check everything that an assessment starts from, without fitting or writing."""

from dataclasses import dataclass
from pathlib import Path

from catchbook._books.files import is_book
from catchbook._books.ids import is_safe, stock_ids
from catchbook._books.shelf import Shelf, read_shelf
from catchbook._books.stocks import Stock
from catchbook._files import read_json
from catchbook._problems import InputError
from catchbook._remarks import WARNING, Kind, Remark
from catchbook._settings.errors import nearest
from catchbook._settings.folder import CONFIG, Settings, read_config, settings_from
from catchbook._workflow.stock_input import StockInput, stock_input

IDS = Path(".catchbook/ids.json")
_NO_SUCH_STOCK = Kind(
    "settings without a stock", WARNING, "no book has this stock, so its settings are not used.{hint}"
)


@dataclass
class Inputs:
    settings: Settings
    stocks: dict[str, StockInput]
    remarks: list[Remark]
    books: dict[str, Path]

    @property
    def problems(self) -> list[str]:
        return list(dict.fromkeys(problem for stock in self.stocks.values() for problem in stock.problems))


def books_in(folder: Path) -> dict[str, Path]:
    found = {path.relative_to(folder / "resources"): path for path in (folder / "resources").rglob("*")}
    return {
        name.as_posix(): path
        for name, path in sorted(found.items())
        if not path.is_dir() and all(is_book(Path(part)) for part in name.parts)
    }


def read_folder(folder: Path) -> Inputs:
    earlier = read_json(folder / IDS)["ids"] if (folder / IDS).exists() else {}
    return read_inputs(settings_from(read_config(folder), folder), books_in(folder), earlier)


def read_inputs(settings: Settings, books: dict[str, Path], earlier_ids: dict[str, str]) -> Inputs:
    """Raises with all problems if any concerns more than one stock. Otherwise each stock keeps its own."""
    run, problems = settings.run, list(settings.problems)
    problems += [
        f"{CONFIG}: `books` describes {name!r}, which is not in resources/.{nearest(name, books)}"
        for name in run.books
        if name not in books
    ]
    problems += [
        f"{CONFIG}: `ids` has {given!r}. Use letters, digits, - and _."
        for given in run.ids.values()
        if not is_safe(given)
    ]
    try:
        shelf, books_are_read = read_shelf(books, run.books, run.aliases, keep_going=True), True
    except InputError as error:
        shelf, books_are_read = Shelf({}, []), False
        problems += error.problems
    ids = stock_ids(shelf.stocks, earlier_ids | run.ids)
    known = {*ids, *ids.values()}
    for key, layers in settings.by_stock.items():
        if key not in known and (not books_are_read or any("published" in layer.values for layer in layers)):
            shelf.stocks[key] = Stock(key)
        elif key not in known:
            shelf.remarks.append(_NO_SUCH_STOCK(layers[0].place, hint=nearest(key, known)))
    ids = stock_ids(shelf.stocks, earlier_ids | run.ids)
    known = {*ids, *ids.values()}
    if len({own.lower() for own in ids.values()}) < len(ids):
        problems.append(f"{CONFIG}: `ids` gives two stocks the same id. Give each its own.")
    stocks = {ids[name]: stock_input(ids[name], stock, settings) for name, stock in shelf.stocks.items()}
    inputs = Inputs(settings, dict(sorted(stocks.items())), shelf.remarks, books)
    for name, members in run.mixed_fisheries.items() if books_are_read else ():
        if (unknown := [member for member in members if member not in known]) or len(members) < 2:
            problems.append(
                f"{CONFIG}: the mixed fishery {name!r} needs two known stocks or more. {unknown or ''}"
            )
    if not stocks and not problems:
        problems.append(
            "There is nothing to assess. Put a book into resources/, or give a stock `published` parameters."
        )
    if problems:
        raise InputError(*problems, *inputs.problems)
    return inputs
