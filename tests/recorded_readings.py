"""Books, their other ordinary savings, and a short digest of all that is read from each.

`python tests/recorded_readings.py` records the digests anew; see tests/data/README.md before you do.
"""

import base64
import csv
import hashlib
import io
import json
import lzma
import re
import tempfile
from pathlib import Path

from helpers import ROOT, SHARED
from savings import as_ods, as_text, as_xls, as_xlsx

from catchbook._books.account.of_a_stock import StockAccounts
from catchbook._books.account.of_books import account_of_books
from catchbook._books.book_set import read_books
from catchbook._problems import InputError
from catchbook._settings.book import BookSettings

BOOKS, READINGS = ROOT / "tests/data/recorded-books.json.xz", ROOT / "tests/data/recorded-readings.json.xz"
SAMPLES = (
    "books/same",
    "books/other",
    "books/refuse",
    "pitfalls",
    "money/resources",
    "classic",
    "ram/book.csv",
)
_MOST_BYTES_TO_SAVE_AGAIN = 3000


def _typed(rows):
    return [[float(c) if re.fullmatch(r"(0|[1-9]\d*)(\.\d+)?", c) else c for c in row] for row in rows]


def _with_decimal_commas(rows):
    return [[c.replace(".", ",") if re.fullmatch(r"\d+\.\d+", c) else c for c in row] for row in rows]


SAVINGS = {
    "semicolons": lambda rows: as_text(_with_decimal_commas(rows), ";", "utf-8-sig", "\r\n"),
    "tabs in utf-16": lambda rows: as_text(rows, "\t", "utf-16", "\r\n"),
    "title and source": lambda rows: as_text([["Table 7"], [], *rows, [], ["Source: the ministry"]]),
    "capitals": lambda rows: as_text([[cell.upper() for cell in rows[0]], *rows[1:]]),
    "xlsx": lambda rows: as_xlsx(_typed(rows)),
    "xls": lambda rows: as_xls(_typed(rows)),
    "ods": lambda rows: as_ods(_typed(rows)),
}


def unpacked(path):
    return json.loads(lzma.decompress(path.read_bytes()))


def own_cases():
    return {
        name: case | {"files": {file: base64.b64decode(text) for file, text in case["files"].items()}}
        for name, case in unpacked(BOOKS).items()
    }


def sample_cases():
    found = [path for part in SAMPLES for path in (SHARED / part, *(SHARED / part).rglob("*"))]
    return {
        f"shared/{path.relative_to(SHARED).as_posix()}": {"files": {path.name: path.read_bytes()}}
        for path in sorted(found)
        if path.suffix in (".csv", ".xlsx")
    }


def _comma_rows(content):
    try:
        text = content.decode()
    except UnicodeError:
        return None
    is_plain = len(content) <= _MOST_BYTES_TO_SAVE_AGAIN and "," in text and not re.search("[;\t\0]", text)
    return list(csv.reader(io.StringIO(text))) if is_plain else None


def savings_of(case):
    """The files as they are, and saved again in each way if all are small and parted by commas."""
    yield "as it is", case["files"]
    tables = {name: _comma_rows(content) for name, content in case["files"].items()}
    if all(tables.values()):
        for saving, save in SAVINGS.items():
            yield saving, {name: save(rows) for name, rows in tables.items()}


def book_set_of(case, files, folder):
    paths = {name: Path(folder, name) for name in files}
    for name, content in files.items():
        paths[name].write_bytes(content)
    described = {
        name: [BookSettings(**own) for own in given] for name, given in case.get("books", {}).items()
    }
    return read_books(paths, described, case.get("aliases"))


def everything_in(book_set):
    book_set.write_csv(printed := io.StringIO())
    records = [
        [name, own.fishing(), own.samples(), own.indices(), own.money(), own.currencies(), own.revisions]
        for name, own in book_set.stocks.items()
    ]
    doubts = {
        remark.kind
        for stock in book_set.stocks.values()
        for remark in stock.remarks
        if remark.weight == "doubt"
    }
    return {"printed": printed.getvalue(), "records": records, "doubts": sorted(doubts)}


def assert_accounted_for(book_set, name):
    """And the stocks' own pages count just the figures that their ledgers have."""
    assert account_of_books(book_set)["counts"]["unaccounted"] == 0, name
    accounts = StockAccounts(book_set)
    for stock in book_set.stocks.values():
        figures = sum(row["value"] is not None and row["raw"] != "" for row in stock.ledger())
        assert accounts.of(stock)["counts"]["used"] == figures, (name, stock.name)


def reading_of(case, files, folder):
    try:
        found = everything_in(book_set_of(case, files, folder))
    except InputError:
        return "refused"
    return hashlib.sha256(json.dumps(found, sort_keys=True).encode()).hexdigest()[:10]


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        readings = {
            name: {saving: reading_of(case, files, scratch) for saving, files in savings_of(case)}
            for name, case in (own_cases() | sample_cases()).items()
        }
    READINGS.write_bytes(lzma.compress(json.dumps(readings).encode()))
