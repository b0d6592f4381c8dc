"""`fit` and `advise` take the table that `read` made as the workflow takes its books."""

import copy
import json
import pickle

import pandas as pd
import pytest
from helpers import before_fitting, noisy_stock
from pytest import approx

import catchbook as api
from catchbook._books.book_set import read_books
from catchbook._files import csv_text
from catchbook._inputs.table_input import stock_of
from catchbook._simulate.moving import moving_trips

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
STOCK = noisy_stock(2, history="rising")
LAST = int(STOCK.data.years[-1])


def written(folder, **books):
    for name, rows in books.items():
        (folder / f"{name}.csv").write_text(csv_text(rows))
    return [folder / f"{name}.csv" for name in books]


def series(table, **settings):
    return stock_of(table, settings, "fit()").standard.data


@pytest.fixture
def part_year(tmp_path):
    rows = [
        row | {"stock": name, "month": month, "catch": row["catch"] / 12, "effort": row["effort"] / 12}
        for name in ("Red snapper", "hake")
        for row in STOCK.rows(name)
        for month in range(1, 13)
        if (row["year"], month) < (LAST, 4) or name == "hake"
    ]
    return api.read(*written(tmp_path, book=rows))


def test_a_part_year_stops_however_the_table_is_cut_or_changed(part_year):
    table = part_year[part_year.stock != "hake"]
    forms = [table, table.iloc[3:], table.drop(columns="effort"), table.assign(price=9), copy.deepcopy(table)]
    for variant in (
        *forms,
        table.round(),
        table.assign(catch=table.catch * 1.4),
        table.assign(effort=table.effort * 2),
        pickle.loads(pickle.dumps(table)),
    ):
        with pytest.raises(api.InputError, match=f"{LAST} seems incomplete"):
            api.advise(variant)
    assert api.advise(part_year[part_year.stock == "hake"]).catch > 0 and json.dumps(table.attrs)


def test_the_users_own_changes_count(part_year):
    table = part_year[part_year.stock != "hake"].copy()
    assert series(table[table.year < LAST]).catch == approx(STOCK.data.catch[:-1])
    table.loc[table.year == LAST, ["catch", "effort"]] = STOCK.data.catch[-1], STOCK.data.effort[-1]
    assert series(table).catch == approx(STOCK.data.catch) and series(table).effort == approx(
        STOCK.data.effort
    )
    assert series(table.assign(effort=table.effort * 2)).effort == approx(2 * STOCK.data.effort)


def test_a_doubt_on_the_book_stays_with_its_year(tmp_path):
    rows = [
        {"year": row["year"], "region": region, "catch": share * row["catch"]}
        for row in STOCK.rows("cod")
        for region, share in (("North", 0.4), ("South", 0.6), ("Total", 2 if row["year"] == LAST else 1))
    ]
    table = api.read(*written(tmp_path, book=rows))
    for variant in (table, table[table.year > 2005]):
        with pytest.raises(api.InputError, match=f"parts under the total: {LAST}"):
            api.fit(variant, "ensemble")
    assert series(table[table.year < LAST]).years[-1] == LAST - 1
    assert series(table, settled="parts under the total").years[-1] == LAST


@pytest.mark.parametrize("is_sample", [False, True])
def test_trips_are_standardised(tmp_path, is_sample):
    books = {"trips": [row | {"catch": row["catch"] / 10} for row in moving_trips(STOCK, 40, 1)]}
    books |= (
        {"catch": pd.DataFrame(STOCK.rows(""))[["year", "catch"]].to_dict("records")} if is_sample else {}
    )
    paths = written(tmp_path, **books)
    (stock,), table = read_books({path.name: path for path in paths}).stocks.values(), api.read(*paths)
    for variant, settings in ((table, {}), (table[table.year < LAST], {"last_year": LAST - 1})):
        (right,), (index,) = before_fitting(stock, **settings).data.indices, series(variant).indices
        assert index.values == approx(right.values) and index.cv == approx(right.cv)


def test_a_fleets_cost_is_shared_as_the_run_shares_it(tmp_path):
    rows = [
        row | {"catch": share * row["catch"], "price": 1000, "cost": 1500}
        for name, share in (("cod", 0.75), ("hake", 0.25))
        for row in STOCK.rows(name)
    ]
    table = api.read(*written(tmp_path, book=rows))
    cod = table[table.stock == "cod"]
    assert stock_of(cod, {}, "advise()").settings.cost_share == approx(0.75)
    unpriced = api.read(*written(tmp_path, book=[row | {"price": None} for row in rows]))
    advice = api.advise(unpriced[unpriced.stock == "cod"], price=1000)
    assert "`cost_share`" in advice.warnings[-1] and "landing_tax_advice" not in advice.estimates.index
