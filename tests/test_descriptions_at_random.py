"""Any table gives back its figures when it is described. Without a description it does so, or stops."""

from collections import Counter
from dataclasses import replace
from functools import cache

import pytest
import yaml
from described_tables import Table, random_plan

from catchbook._books.book_set import read_books
from catchbook._books.check.totals import without_totals
from catchbook._books.combine.assignment import UNNAMED
from catchbook._books.contents import description_of
from catchbook._books.extract.table import extract
from catchbook._books.reading import BookFile
from catchbook._problems import InputError
from catchbook._remarks import DOUBT, with_weight
from catchbook._settings.book import BookSettings

# The last few draw forms that are rare.
SEEDS = [*range(120), 123, 141, 178, 180, 209, 266, 280, 329, 394, 416, 599]
LEAST_READ = 0.6


@cache
def table_of(seed):
    return Table(random_plan(seed))


def read(path, *descriptions):
    """The figures, and the doubts of each stock that has any."""
    stocks = read_books(
        {path.name: path}, {path.name: [BookSettings(**description) for description in descriptions]}
    ).stocks
    figures = Counter()
    for name, stock in stocks.items():
        for key, series in stock.annual_series.items():
            for year, value in series.values.items():
                figures[key.measure, "" if name == UNNAMED else name, key.gear, key.region, year] += (
                    value or 0
                )
    doubts = {name: with_weight(stock.remarks, DOUBT) for name, stock in stocks.items()}
    return +figures, {name: kinds for name, kinds in doubts.items() if kinds}


def tonnes(figures, by_stock, but=()):
    counts = Counter()
    for (measure, stock, _, _, year), value in figures.items():
        if measure == "catch" and stock not in but:
            counts[stock if by_stock else "", year] += value
    return dict(counts)


def assert_same_tonnes(figures, table, doubted=()):
    by_stock = table.says_its_stocks
    names = {key[1] for key in table.figures}
    if not doubted or (by_stock and names >= set(doubted)):
        expected = tonnes(table.figures, by_stock, doubted)
        assert tonnes(figures, by_stock, doubted) == pytest.approx(expected), str(table)


def is_read_unaided(table, path):
    try:
        figures, doubts = read(path)
    except InputError:
        return False
    assert_same_tonnes(figures, table, doubts)
    return not doubts


@pytest.mark.parametrize("seed", SEEDS)
def test_a_described_table_gives_its_figures(seed, tmp_path):
    table = table_of(seed)
    figures, doubts = read(table.save(tmp_path), table.description)
    assert not doubts, str(table)
    assert dict(figures) == pytest.approx(dict(table.figures)), str(table)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_whole_description_needs_no_proposing(seed, tmp_path):
    table = table_of(seed)
    path, description, figures = table.save(tmp_path), BookSettings(**table.description), Counter()
    (sheet,) = BookFile(path.name, path).sheets(description)
    _, everything, _, findings = extract(sheet, description)
    for series in without_totals(everything, findings):
        for entry in series.entries():
            figures[*series.key[:4], entry.year] += entry.value
    assert not findings.problems, str(table)
    assert not with_weight((remark for remark, _, _ in findings.remarks), DOUBT), str(table)
    assert dict(+figures) == pytest.approx(dict(table.figures)), str(table)


@pytest.mark.parametrize("seed", SEEDS)
def test_an_undescribed_table_stops_or_gives_its_tonnes_and_a_lasting_description(seed, tmp_path):
    table = table_of(seed)
    if not is_read_unaided(table, path := table.save(tmp_path)):
        return
    printed = description_of(BookFile(path.name, path), BookSettings())
    pasted = yaml.safe_load(printed)[path.name]
    descriptions = pasted if isinstance(pasted, list) else [pasted]
    assert read(path, *descriptions) == read(path), f"{table}\n{printed}"
    # A new line that is the sum of two others is rightly asked about.
    later = Table(replace(table.plan.next_edition(), sum_of_two=""))
    figures, doubts = read(later.save(tmp_path), *descriptions)
    assert not doubts, f"{later}\n{printed}"
    assert_same_tonnes(figures, later)


@pytest.mark.parametrize("language", ["en", "fr"])
def test_most_tables_in_a_known_language_need_no_description(language, tmp_path):
    tables = [
        table for table in map(table_of, SEEDS) if table.plan.language == language and not table.plan.made_up
    ]
    count = sum(is_read_unaided(table, table.save(tmp_path)) for table in tables)
    assert count >= LEAST_READ * len(tables)
