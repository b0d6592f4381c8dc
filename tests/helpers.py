"""What several test files need: the command, small assessment folders, and the shared data."""

import csv
import html
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pytest
from click.testing import CliRunner
from filelock import FileLock

from catchbook._books.book_set import read_books
from catchbook._cli import main
from catchbook._files import csv_text, read_table
from catchbook._inputs.stock_input import StockInput, mismatches
from catchbook._models.registry import fit_model
from catchbook._problems import InputError
from catchbook._series.ingest import ingest
from catchbook._series.lengths import Lengths
from catchbook._series.standardize import standardize
from catchbook._settings.folder import parse_yaml, settings_from, yaml_text
from catchbook._settings.stock import StockSettings
from catchbook._simulate.production import Truth, simulate

ROOT = Path(__file__).parents[1]
SHARED = ROOT.parent / "shared/data"
COMMAND = [sys.executable, "-m", "catchbook"]
# Seconds after which a run counts as hung. It is no measure of speed, as tests share the cores.
HUNG = 900
# With these options Snakemake writes to the terminal itself, so only a subprocess captures the output.
_PRINTED_BY_SNAKEMAKE = {"-n", "--dry-run", "--rulegraph", "--report"}
needs_shared = pytest.mark.skipif(not SHARED.exists(), reason="../shared/data is not beside this checkout")


def catchbook(*words, ok=True, spawn=False, **options):
    """Give the command, and assert that it succeeds, or with `ok=False` that it fails without a traceback.

    It runs in this process, which saves its imports, unless `spawn` or options for a subprocess are given.
    Snakemake and its jobs always have processes of their own.
    """
    words = list(map(str, words))
    if spawn or options or _PRINTED_BY_SNAKEMAKE.intersection(words):
        done = subprocess.run([*COMMAND, *words], capture_output=True, encoding="utf-8", **options)
    else:
        result = CliRunner().invoke(main, words, catch_exceptions=False)
        done = subprocess.CompletedProcess(words, result.exit_code, result.stdout, result.stderr)
    assert "Traceback" not in done.stderr, done.stderr
    assert (done.returncode == 0) == ok, done.stdout + done.stderr
    return done


def made_once(assess):
    """Let `assess(folder)` run once, and give each later caller a copy, in any worker or test file."""

    def copying(folder):
        made = Path(os.environ["CATCHBOOK_TEST_FOLDERS"], assess.__name__)
        with FileLock(made.with_suffix(".lock")):
            if not made.exists():
                shutil.copytree(assess(folder), made)
                return folder
        return shutil.copytree(made, folder, dirs_exist_ok=True)

    return copying


def failing(job):
    """An environment in which the job STOCK/RULE fails."""
    return os.environ | {"FAILING_JOB": job}


def series_of(stock, **settings):
    stock_settings = StockSettings(**settings)
    return standardize(
        ingest("stock", stock.fishing(), stock.indices(), stock_settings, stock.samples()), stock_settings
    ).data


def data_of(*paths, **settings):
    (stock,) = read_books({str(path): path for path in paths}).stocks.values()
    return series_of(stock, **settings)


def kilka():
    return data_of(ROOT / "resources/kilka.csv")


def noisy_stock(seed=1, **truth):
    return simulate(Truth(**{"index_sd": 0.08, "process_sd": 0.02, "effort_sd": 0.05} | truth), seed)


def rounded_rows(name, seed, **truth):
    rows = noisy_stock(seed, **truth).rows(name)
    return [row | {key: float(f"{row[key]:.6g}") for key in ("catch", "effort")} for row in rows]


def make_folder(folder, rows, **config):
    (folder / "config").mkdir(parents=True, exist_ok=True)
    (folder / "resources").mkdir(exist_ok=True)
    (folder / "config/config.yaml").write_text(yaml_text(config), encoding="utf-8")
    (folder / "resources/book.csv").write_text(csv_text(rows), encoding="utf-8")
    return folder


def estimates(folder):
    return {(r["stock"], r["model"], r["quantity"]): r for r in read_table(folder / "results/estimates.csv")}


def summary(folder):
    return {row["stock"]: row for row in read_table(folder / "results/summary.csv")}


def result_files(folder):
    files = (path for path in (folder / "results").rglob("*") if path.is_file() and "logs" not in path.parts)
    return {path.relative_to(folder): path.read_bytes() for path in files}


def published_folder(folder, count, **config):
    """Stocks s0, s1 and so on, with no series: the quickest that there are."""
    (folder / "config").mkdir(parents=True, exist_ok=True)
    stocks = {f"s{number}": {"published": {"r": 0.5, "k": 1000 * (number + 1)}} for number in range(count)}
    (folder / "config/config.yaml").write_text(yaml_text(config | {"stocks": stocks}), encoding="utf-8")
    return folder


@made_once
def one_published_stock(folder):
    """Return the folder with a finished run of `published_folder(folder, 1)` in it."""
    catchbook("run", published_folder(folder, 1))
    return folder


@made_once
def two_published_stocks(folder):
    """Return the folder with a finished run of `published_folder(folder, 2)` in it."""
    catchbook("run", published_folder(folder, 2))
    return folder


def text_of(page):
    """What a reader sees of a page, or of the one in a file."""
    page = page.read_text(encoding="utf-8") if isinstance(page, Path) else page
    page = re.sub(r"</?(sub|code)>|<(style|script).*?</\2>", "", page, flags=re.S)
    return " ".join(html.unescape(re.sub("<[^>]+>", " ", page)).split())


def first_screen(folder, stock):
    """With the sections for whoever decides, which follow it."""
    page = (folder / f"results/stocks/{stock}/report.html").read_text(encoding="utf-8")
    return text_of(page[page.index("<header") : page.index("<h2><bdi>Data<")])


def values(by_name):
    return {name: estimate.value for name, estimate in by_name.items()}


def pasted(text):
    """Return the descriptions of books that this text gives, if it is pasted under `books:`."""
    settings = settings_from(parse_yaml(f"books:\n{text}\n", "the description"))
    assert not settings.problems, settings.problems
    return settings.run.books


def rows_in(text):
    return list(csv.DictReader(text.splitlines()))


def rng(seed=1):
    return np.random.default_rng(seed)


def before_fitting(books, **settings):
    """A stock's series and all the remarks on them, from its books as the planner takes them."""
    stock = StockInput("stock", books, StockSettings(**settings), has={"catch"})
    stock.take_records()
    if problems := books.problems + mismatches(stock.ingested, stock.settings, books):
        raise InputError(*problems)
    asked = stock.check_doubts()
    return Prepared(stock.standard.data, stock.settings, stock.remarks_before_fitting(), asked)


class Prepared(NamedTuple):
    """`asked` has the messages with which the stock would stop."""

    data: object
    settings: object
    remarks: list
    asked: list

    def kinds(self, *weights):
        return {remark.kind for remark in self.remarks if remark.weight in weights}

    def text_on(self, kind):
        return " ".join(remark.text for remark in self.remarks if remark.kind == kind)

    def fit(self, model="ensemble"):
        return fit_model(model, self.data, self.settings, 1, refit=True)


def lines(header, rows):
    """A book for the `read` fixture."""
    return "|".join([header, *(",".join("" if cell is None else str(cell) for cell in row) for row in rows)])


def yearly_catches(book_set):
    """By stock and year, summed over gears and regions. None where all of a year's are missing."""
    catches = {}
    for name, stock in book_set.stocks.items():
        by_year = catches[name] = {}
        for series in stock.of("catch").values():
            for year, value in series.values.items():
                by_year[year] = by_year.get(year) if value is None else value + (by_year.get(year) or 0)
    return catches


def steady_lengths(samples, linf=60, gear=""):
    """`samples` has Z/K and the length at first capture by year.

    In a steady state, the share of the catch above L is ((L∞ - L) / (L∞ - Lc)) ** (Z/K).
    """
    rows = []
    for year, (z_over_k, lc) in samples.items():
        edges = np.arange(lc, linf + 1.0)
        shares = -np.diff(((linf - edges) / (linf - lc)) ** z_over_k)
        same = {"year": year, "gear": gear, "width": 1, "sample_size": 500}
        rows += [same | {"length": edge, "share": share} for edge, share in zip(edges, shares, strict=False)]
    return Lengths.of(rows)
