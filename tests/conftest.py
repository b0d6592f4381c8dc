"""Fixtures for every test file, and the order in which the files run."""

import gc
import os
import shutil
import tempfile

import pytest
import xlsxwriter
from helpers import ROOT, before_fitting
from readings import assert_accounted_for

from catchbook._books.book_set import read_books
from catchbook._cache import cache_folder
from catchbook._settings.book import BookSettings

# Tests run side by side, and small arrays gain nothing from threads.
for name in ("OMP", "OPENBLAS", "NUMBA", "RAYON"):
    os.environ.setdefault(f"{name}_NUM_THREADS", "1")
# Where a library imports numba first, the tests and the jobs would otherwise each compile the models.
os.environ.setdefault("NUMBA_CACHE_DIR", str(cache_folder() / "numba"))
# As in a job: with the libraries and every test loaded, each full collection is slow.
gc.set_threshold(200_000, 20, 100)
_paths = [os.environ.get("PYTHONPATH"), str(ROOT / "tests/in_jobs")]
os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, _paths))


# These take longest, so they start first, and no core stands idle at the end.
FIRST = (
    "manual",
    "snakemake",
    "stale_results",
    "yearly_run",
    "cluster",
    "faults",
    "bridge",
    "money",
    "fast_bayes",
    "reports",
    "awkward_stocks",
)


def pytest_configure(config):
    """Give `made_once` a place that the workers share. Several runs of pytest may be given the same one."""
    if "CATCHBOOK_TEST_FOLDERS" not in os.environ:
        place = tempfile.TemporaryDirectory()
        os.environ["CATCHBOOK_TEST_FOLDERS"] = place.name
        config.add_cleanup(place.cleanup)


def pytest_collection_modifyitems(items):
    ranks = {f"test_{name}": rank for rank, name in enumerate(FIRST)}
    items.sort(key=lambda test: ranks.get(test.path.stem, len(FIRST)))


@pytest.fixture
def read(tmp_path):
    """Read text, bytes, or a workbook given as sheets. Lines of text are parted by |.

    The test fails if any number in the books is not accounted for.
    """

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
        book_set = read_books(paths, settings, aliases)
        assert_accounted_for(book_set)
        return book_set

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
