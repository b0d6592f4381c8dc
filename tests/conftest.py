"""Fixtures for every test file, and the order in which the files run."""

import gc
import os
import shutil
from collections import Counter

import pytest
import xlsxwriter
from helpers import ROOT, before_fitting

from catchbook._books.book_set import read_books
from catchbook._settings.book import BookSettings

# Tests run side by side, and small arrays gain nothing from threads.
for name in ("OMP", "OPENBLAS", "RAYON"):
    os.environ.setdefault(f"{name}_NUM_THREADS", "1")
# As in a job: with the libraries and every test loaded, each full collection is slow.
gc.set_threshold(200_000, 20, 100)
_paths = [os.environ.get("PYTHONPATH"), str(ROOT / "tests/in_jobs")]
os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, _paths))


def pytest_collection_modifyitems(items):
    """Files with few tests are the slow ones. They go first, so that no core stands idle at the end."""
    counts = Counter(item.path for item in items)
    items.sort(key=lambda item: (counts[item.path], item.path))


@pytest.fixture
def read(tmp_path):
    """Read text, bytes, or a workbook given as sheets. Lines of text are parted by |."""

    def reading(content=None, aliases=None, described=None, editions=None, **named):
        paths = {}
        for name, book in (named | ({"book": content} if content is not None else {})).items():
            path = paths[name] = tmp_path / name
            if isinstance(book, dict):
                write_workbook(path, book)
            else:
                path.write_bytes(
                    book if isinstance(book, bytes) else book.replace("|", "\n").encode() + b"\n"
                )
        of_edition = {name: {"edition": edition} for name, edition in (editions or {}).items()}
        settings = {name: [BookSettings(**described or {}, **of_edition.get(name, {}))] for name in paths}
        return read_books(paths, settings, aliases)

    return reading


@pytest.fixture
def prepare(read):
    """As `read`, and on to the one stock's series. Keywords are its settings."""

    def preparing(*books, described=None, **settings):
        (stock,) = read(described=described, **dict(zip("abc", books, strict=False))).stocks.values()
        return before_fitting(stock, **settings)

    return preparing


@pytest.fixture
def folder(finished, tmp_path):
    """A copy of the assessment that the test file's own fixture `finished` has run."""
    return shutil.copytree(finished, tmp_path / "copy")


def write_workbook(path, sheets):
    with xlsxwriter.Workbook(path, {"default_date_format": "yyyy-mm-dd"}) as workbook:
        for name, rows in sheets.items():
            sheet = workbook.add_worksheet(name)
            for number, row in enumerate(rows):
                if isinstance(row, dict):
                    for cells, text in row.items():
                        sheet.merge_range(cells, text)
                else:
                    sheet.write_row(number, 0, row)
