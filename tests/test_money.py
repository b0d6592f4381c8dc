"""One fishery's money, written in many ways, must give one tax and one rent."""

import re
import shutil

import numpy as np
import pytest
from helpers import SHARED, catchbook, estimates, make_folder, needs_shared, rng, values
from pytest import approx

from catchbook._economics.equilibria import reference_points
from catchbook._economics.points import current_year
from catchbook._economics.prices_costs.activity import Activity
from catchbook._economics.prices_costs.in_force import money_in_force
from catchbook._economics.prices_costs.lookup import BookMoney
from catchbook._economics.taxes import taxes
from catchbook._files import csv_text, read_table
from catchbook._folders.create import folder_from_books
from catchbook._inputs.folder import read_folder
from catchbook._inputs.money_check import money_of
from catchbook._models.registry import fit_model
from catchbook._results import StockResults
from catchbook._series.ingest import ingest
from catchbook._series.standardize import standardize
from catchbook._settings.stock import StockSettings

YEARS = range(2010, 2025)
# CPUE is A - B E in canoe days of 2024. Money is that of 2024.
A, B = 10.0, 0.002
POWER, GEAR_SHARE, REGION_SHARE = (
    {"canoe": 1, "trawl": 20},
    {"canoe": 0.6, "trawl": 0.4},
    {"north": 0.7, "south": 0.3},
)
PRICES = {"canoe": {"north": 1200, "south": 1000}, "trawl": {"north": 900, "south": 500}}
COSTS = {"canoe": 2000, "trawl": 90_000}
PRICE = sum(GEAR_SHARE[g] * REGION_SHARE[r] * PRICES[g][r] for g in POWER for r in REGION_SHARE)
COST = sum(GEAR_SHARE[g] * COSTS[g] / POWER[g] for g in POWER)
TAX, RENT = PRICE - 2 * COST / (A + COST / PRICE), (PRICE * A - COST) ** 2 / (4 * PRICE * B)
DEFLATOR = {year: 100 * 1.06 ** (year - 2024) for year in YEARS}


def cells(creep=0, years=YEARS):
    """Catch, effort, landed value and cost of each gear in each region, in each year's own money."""
    for year in years:
        effort, level = 600 + 170 * (year - 2010) + 300 * (year % 2), DEFLATOR[year] / 100
        for gear, region in ((g, r) for g in POWER for r in REGION_SHARE):
            canoe_days = effort * GEAR_SHARE[gear] * REGION_SHARE[region]
            catch, units = canoe_days * (A - B * effort), canoe_days / POWER[gear]
            yield {"year": year, "gear": gear, "region": region, "catch": catch} | {
                "effort": units / (1 - creep / 100) ** (2024 - year),
                "value": catch * PRICES[gear][region] * level,
                "total": units * COSTS[gear] * level,
            }


def summed(rows, labels, top, bottom=None, scale=1.0, header="x"):
    groups = {}
    for row in rows:
        groups.setdefault(tuple(row[label] for label in ("year", *labels)), []).append(row)
    return [
        dict(zip(("year", *labels), key, strict=True))
        | {header: scale * sum(r[top] for r in group) / (sum(r[bottom] for r in group) if bottom else 1)}
        for key, group in groups.items()
    ]


def stock_in(folder, books=(), fishing=None, **settings):
    rows = fishing or list(cells(settings.get("creep", 0)))
    kept = [{name: row[name] for name in row if name not in ("value", "total")} for row in rows]
    make_folder(folder, [{"stock": "fish"} | row for row in kept], stocks={"fish": settings})
    for number, book in enumerate(books):
        (folder / f"resources/money-{number}.csv").write_text(
            csv_text([{"stock": "fish"} | row for row in book])
        )
    stock = read_folder(folder).stocks["fish"]
    assert not stock.problems
    return stock


def money_in(folder, *books, **settings):
    return money_of(stock_in(folder, books, **settings))[0]


def settled(folder, *books, **settings):
    """The refusal, and the money once the line that it offers is set."""
    doubted = money_in(folder, *books, **settings)
    assert (doubted.price, doubted.cost) == (None, None)
    (line,) = re.findall(r"`settled: \[(.*?)]`", doubted.refusal)
    return doubted.refusal, money_in(folder, *books, **settings, settled=line.split(", "))


def written_at_random(draw):
    def pick(*options):
        return options[draw.integers(len(options))]

    settings = {"creep": pick(0, 0, 3), "reference_gear": pick(*POWER)}
    books, breakdowns = [], ((), ("gear",), ("region",), ("gear", "region"))
    price_year, cost_year = pick(2024, 2024, 2019), pick(2024, 2016, 2012)

    def rows_until(year):
        return list(cells(settings["creep"], range(pick(year, 2010), year + 1)))

    rows, labels = rows_until(price_year), pick(*breakdowns)
    header, bottom, scale = pick(
        ("price (USD/t)", "catch", 1),
        ("Price (US$ per kg)", "catch", 1e-3),
        ("value (USD)", None, 1),
        ("Landed value (thousand USD)", None, 1e-3),
        ("setting", "catch", 1),
    )
    if header == "setting":
        settings |= {"price": summed(rows, (), "value", "catch")[-1]["x"], "price_year": price_year}
    else:
        books.append(summed(rows, labels, "value", bottom, scale, header))

    rows = rows_until(cost_year)
    last, total = rows[-4:], sum(row["total"] for row in rows[-4:])
    by_gear = summed(last, ("gear",), "total", "effort")
    in_reference_units = (
        sum(row["effort"] * POWER[row["gear"]] for row in last) / POWER[settings["reference_gear"]]
    )
    forms = [
        summed(rows, pick(("gear",), ("gear", "region")), "total", "effort", header="cost (USD)"),
        summed(rows, pick(*breakdowns), "total", header="total cost (USD)"),
        summed(rows, pick(*breakdowns), "total", scale=1e-6, header="Total cost (million USD)"),
        summed(rows, pick(*breakdowns), "total", "catch", 1e-3, "cost (USD/kg)"),
        summed(rows, pick(*breakdowns), "total", "catch", header="cost per tonne (USD)"),
        [{"year": cost_year, "cost (USD)": total / in_reference_units}],
        {"cost": total / in_reference_units},
        {"total_cost": total},
        {"cost_per_tonne": total / sum(row["catch"] for row in last)},
        {"cost_by_gear": {row["gear"].upper(): row["x"] for row in by_gear}},
        {"fleet": [{"name": r["gear"], "costs": {"all": r["x"]}} for r in summed(last, ("gear",), "total")]},
        {"fleet": [{"name": "boats", "costs": {"fuel": total / 4, "crew": 3 * total / 4}}]},
    ]
    if isinstance(form := pick(*forms), dict):
        settings |= form | {"cost_year": cost_year}
    else:
        books.append(form)
    if pick(True, False):
        settings["deflator"] = DEFLATOR
    else:
        books.append([{"year": year, "deflator": level} for year, level in DEFLATOR.items()])
    return books, settings


@pytest.mark.parametrize("seed", range(120))
def test_money_written_at_random_gives_the_same_tax_and_rent(seed, tmp_path):
    books, settings = written_at_random(rng(seed))
    stock = stock_in(tmp_path, books, **settings)
    money, activity = money_of(stock)
    assert (money.refusal, money.warnings) == ("", [])
    curve = fit_model("schaefer_eq", activity.data, stock.settings, 1).curve
    points = values(reference_points(curve, money.market()) | taxes(curve, money.market()))
    assert (points["landing_tax_mey"], points["rent_mey"]) == approx((TAX, RENT), rel=1e-6)


NOW = list(cells(years=[2024]))
CANOE = {"reference_gear": "canoe"}
GEAR_COSTS = summed(NOW, ("gear",), "total", "effort", header="cost (USD)")


@pytest.mark.parametrize(
    "books, settings, words",
    [
        ([], {"price": 1000, "cost_by_gear": {"canoe": 1, "trawler": 2}}, "There is one for trawler"),
        ([GEAR_COSTS], {"price": 1000, "currency": "EUR"}, "in one currency"),
        ([], {"price": 1000, "total_cost": 1e6, "cost_year": 2001}, "that year has no effort"),
        (
            [],
            {"price": 1e3, "total_cost": 1e6, "cost_year": 2012, "deflator": {2024: 1}},
            "deflator for 2012",
        ),
        ([], {"price": 1000, "total_cost": 1e6, "tac_cost_slope": 5}, "`tac_cost_slope` alone"),
        ([GEAR_COSTS], {"price_first_year": 2011, "price_last_year": 2013}, "no price with a catch"),
    ],
)
def test_money_that_gives_no_price_or_cost_is_refused_with_its_cause(books, settings, words, tmp_path):
    money = money_in(tmp_path, *books, **settings)
    assert words in money.refusal and money.cost is None and money.obstacle == money.refusal


def test_a_cost_in_another_unit_than_the_effort_is_refused(tmp_path):
    fishing = [
        row | {"effort (days)": 100 + row["year"] % 7} for row in summed(cells(), (), "catch", header="catch")
    ]
    per_trip, per_day = ([{"year": 2024, f"cost per {unit} (USD)": 9e4}] for unit in ("trip", "boat day"))
    assert (
        "per trip, but effort is counted in days"
        in money_in(tmp_path, per_trip, fishing=fishing, price=900).refusal
    )
    assert money_in(tmp_path, per_day, fishing=fishing, price=900).cost == 9e4


def test_monthly_prices_are_weighted_by_catch(read):
    months = "|".join(f"2024,{month},{10 * month},{100 * month}" for month in range(1, 13))
    (stock,) = read(f"year,month,catch,price|{months}").stocks.values()
    assert stock.money()[0]["price"] == approx(100 * 650 / 78)


@pytest.mark.parametrize(
    "title, header, times",
    [("", f"Value ({unit})", 1e6) for unit in ("USD mn", "M€", "$m", "US$ m", "MEUR", "USDm", "million NZ$")]
    + [
        *(("", f"Value ({unit})", 1e3) for unit in ("kEUR", "KEUR", "keur", "knok")),
        *(("", f"Value ({unit})", 1e6) for unit in ("meur", "USDM", "usdm", "Msek")),
        ("", "value_usd_bn", 1e9),
        ("", "Value (MAD)", 1),
        ("", "Value (USD) (b)", 1),
    ]
    + [
        ("Earnings and costs (thousands of USD)|", "value", 1e3),
        ("Value of landings and fleet costs in thousand USD|", "value", 1e3),
        ("Landed value 2000 to 2024 (USD mn)|", "value", 1e6),
        ("Costs in thousand USD|", "value (USD)", 1),
        ("Catch (thousand t) and value (USD)|", "value", 1),
    ],
)
def test_a_multiple_of_money_is_read(read, title, header, times):
    (stock,) = read(f"{title}year,catch (t),{header}|2023,10,7|2024,10,7").stocks.values()
    assert stock.money()[0]["value"] == 7 * times


@pytest.mark.parametrize(
    "columns, cost, doubt",
    [
        ({"Fuel cost per day": 1000, "Crew cost per day": 2000}, 3000, ""),
        ({"Variable costs (USD)": 2980e3, "Fixed costs (USD)": 5960e3}, 3000, ""),
        ({"Cost per 100 days": 3e5}, 3000, ""),
        ({"Fuel cost": 1e6, "Crew cost": 2e6, "Total cost": 2980 * 3000}, 3000, ""),
        ({"Canoe cost per day": COSTS["canoe"], "Trawl cost per day": COSTS["trawl"]}, COST, ""),
        ({"Cost per day": 3000, "Wages per day": 2000}, 3000, "'Wages per day' is not counted"),
        ({"Total operating costs": 2980 * 3000, "Depreciation": 1e6}, 3000, "'Depreciation' is not counted"),
        ({"Cost (ouguiya)": 3000}, 3000, "'ouguiya' in 'Cost (ouguiya)' is not understood"),
        ({"Real cost (USD)": 3000}, 3000, "no named year"),
        ({"Cost per trip": 3000}, 3000, "as if per day"),
    ],
)
def test_cost_columns_are_added_up_or_doubted(columns, cost, doubt, tmp_path):
    book, settings = [{"year": 2024} | columns], CANOE | {"price": PRICE, "effort_unit": "canoe days"}
    refusal, money = (
        settled(tmp_path, book, **settings) if doubt else ("", money_in(tmp_path, book, **settings))
    )
    assert money.cost == approx(cost) and doubt in refusal


def test_months_of_money_beside_a_yearly_catch(tmp_path):
    def price_from(months, **columns):
        rows = [{"year": y, "month": m} | {name: f(m) for name, f in columns.items()} for y, m in months]
        money = money_in(tmp_path, rows, cost=COST, deflator={2023: 1, 2024: 1}, **CANOE)
        return money.price, money.refusal or " ".join(note for note in money.notes if "months" in note)

    whole, part = [(2023, month) for month in range(1, 13)], [(2024, month) for month in range(1, 9)]
    catch = sum(row["catch"] for row in cells(years=[2023]))
    price, note = price_from(whole + part, **{"value (USD)": lambda _: 900 * catch / 12})
    assert price == approx(900) and "In 2024, the value lacks some months" in note
    price, note = price_from(whole, price=lambda month: 100 * month)
    assert price is None and "plain mean" in note
    price, note = price_from(whole, price=lambda month: 900 + 2 * month)
    assert price == approx(913) and "plain mean" in note
    both = {"price": lambda month: 100 * month, "value (USD)": lambda month: 100 * month**2 * catch / 78}
    assert price_from(whole, **both) == (approx(100 * 650 / 78), "")


@pytest.mark.parametrize(
    "written, name", [("GHS", "GHS"), ("RO", "OMR"), ("NZ$", "NZD"), ("Kwacha", "Kwacha")]
)
def test_two_currencies_in_the_books_are_an_error(written, name, tmp_path):
    stock_in(tmp_path, [GEAR_COSTS])
    (tmp_path / "resources/price.csv").write_text(f"stock,year,price ({written}/t)\nfish,2024,9000\n")
    assert f"in {name} and USD. Use one currency" in read_folder(tmp_path).problems[0]


def test_costs_by_gear_need_effort_by_gear(tmp_path):
    fishing = [
        row | {"effort": 100 + row["year"] % 7} for row in summed(cells(), (), "catch", header="catch")
    ]
    assert "but effort is not" in money_in(tmp_path, GEAR_COSTS, fishing=fishing, price=1000).refusal


@pytest.mark.parametrize(
    "books, settings, words",
    [
        ([], CANOE | {"price": PRICE, "cost": COST, "cost_year": 2015}, "in 2015's money"),
        ([], {"price": PRICE, "cost": COST}, "names no gear"),
        (
            [],
            {"price": PRICE, "cost_year": 2024, "fleet": [{"name": "Trawlers", "costs": {"all": 5e6}}]},
            "none is named for canoe",
        ),
        (
            [],
            CANOE
            | {
                "price": PRICE,
                "cost": COST,
                "price_year": 2024,
                "cost_year": 2022,
                "deflator": {2022: 180, 2023: 100, 2024: 104},
            },
            "base year",
        ),
        ([[{"year": 2024, "fuel cost (USD)": COST}]], CANOE | {"price": PRICE}, "seems to be one item"),
        ([], CANOE | {"price": PRICE, "cost": COST / 1000}, "times its revenue"),
        (
            [summed(NOW, ("region",), "value", header="value (USD)")[:1]],
            CANOE | {"cost": COST},
            "no price for canoe in south",
        ),
        ([[{"year": 2024, "price": PRICE, "value": 1e6}]], CANOE | {"cost": COST}, "The books disagree"),
        (
            [],
            {
                "price": PRICE,
                "cost_year": 2024,
                "fleet": [{"name": "x", "costs": {"all": 3e6}, "revenue": 4e6}],
            },
            "their revenue is 0.33 times",
        ),
        ([], CANOE | {"price": PRICE, "cost": COST * 10}, "times its revenue"),
        ([GEAR_COSTS[:1]], {"price": PRICE}, "no cost for trawl"),
    ],
)
def test_a_doubt_withholds_the_economics_until_it_is_settled(books, settings, words, tmp_path):
    refusal, money = settled(tmp_path, *books, **settings)
    assert words in refusal and not money.obstacle and words in " ".join(money.notes)


def test_a_small_part_with_no_money_is_a_note(tmp_path):
    fishing = [row | {"region": "reef", "catch": 300, "effort": 70} for row in NOW[:1]] + list(cells())
    prices = summed(NOW, ("region",), "value", "catch", header="price")
    money = money_in(tmp_path, prices, fishing=fishing, cost=COST, **CANOE)
    assert money.price == approx(PRICE) and "no price for canoe in reef" in " ".join(money.notes)


def index_rising_by(*percents):
    """One for each year from 2015 on."""
    levels = 100 * np.cumprod([1, *(1 + percent / 100 for percent in percents)])
    return {2014 + i: float(level) for i, level in enumerate(levels)}


@pytest.mark.parametrize(
    "percents, year",
    [
        ((3, 3, 3, 3, -55, 3, 3, 3, 3, 3), 2019),
        ((3, 3, 3, 3, 3, 3, 3, 3, 3, -9), 2024),
        ((2, 3, 2, 3, 2, 35, 2, 3, 2, 3), 2020),
        ((30, 30, 30, 0, 30, 30, 30, 30, 30, 30), 2018),
        ((25, 25, 25, 25, 25, 25, 900, 25, 25, 25), 2021),
        ((1, -1, -2, -4, -1, 0, 2, -3, 1, 1), None),
        ((8, 8, 11, 16, 15, 12, 20, 72, 54, 58), None),
        ((17, 17, 12, 8, 7, 10, 10, 32, 38, 23), None),
        ((40, 60, 90, 45, 8, 5, 4, 3, 8, 5), None),
    ],
)
def test_a_new_base_is_told_from_true_changes_in_prices(percents, year, tmp_path):
    levels = index_rising_by(*percents)
    cost = COST * levels[2014] / levels[2024]
    money = money_in(
        tmp_path, price=PRICE, price_year=2024, cost=cost, cost_year=2014, deflator=levels, **CANOE
    )
    if year:
        assert money.cost is None and f"`settled: [deflator rebased: {year}]`" in money.refusal
    else:
        assert money.cost == approx(COST)


def test_a_new_base_before_the_years_in_use_moves_nothing(tmp_path):
    levels = index_rising_by(3, 3, 3, -60, 3, 3, 3, 3, 3, 3)
    prices = [{"year": year, "price": PRICE / 1.03 ** (2024 - year)} for year in levels]
    money = money_in(tmp_path, prices, cost=COST / 1.03**4, cost_year=2020, deflator=levels, **CANOE)
    assert (money.price, money.cost, money.price_cv) == approx((PRICE, COST, 0))


@pytest.mark.parametrize(
    "old, gap, inflation, is_withheld",
    [("cost", 1, 1.04, False), ("cost", 2, 1.02, False), ("cost", 1, 1.3, True), ("cost", 6, 1, True)]
    + [("price", 1, 1.04, False), ("price", 2, 1.08, True), ("price", 8, 1.04, True)],
)
def test_money_of_different_years_needs_a_deflator_where_it_matters(
    old, gap, inflation, is_withheld, tmp_path
):
    last = {"price": 2024, "cost": 2024} | {old: 2024 - gap}
    prices = [{"year": last["price"] - age, "price": PRICE / inflation**age} for age in range(4)]
    money = money_in(tmp_path, prices, [{"year": last["cost"], "cost": COST}], **CANOE)
    assert "as if prices had not risen" in (money.refusal if is_withheld else " ".join(money.notes))


def fishery(efforts):
    return [{"year": 2025 - len(efforts) + i, "catch": 4.0 * e, "effort": e} for i, e in enumerate(efforts)]


STEADY, GROWING = fishery([2000, 2050, 1980, 2020, 2000, 2040]), fishery([2000, 2000, 2000, 2000, 2200, 2500])
DEARER = [{"year": 2020 + age, "price": 600 * 1.12**age} for age in range(5)]


@pytest.mark.parametrize(
    "fishing, books, settings, lines",
    [
        (STEADY, [], {"price": 900, "total_cost": 4e6}, {}),
        (GROWING, [], {"price": 900, "cost": 2000, "creep": 1}, {}),
        (GROWING, [], {"price": 900, "total_cost": 4e6}, {"cost_year": 2024}),
        (GROWING, [], {"price": 900, "fleet": [{"name": "x", "costs": {"all": 4e6}}]}, {"cost_year": 2024}),
        (STEADY, [], {"price": 900, "cost": 2000, "creep": 4}, {"cost_year": 2024}),
        (STEADY, [DEARER], {"cost": 2000}, {"cost_year": 2024}),
        (
            STEADY,
            [],
            {"price": 900, "cost": 2000, "cost_year": 2022, "deflator": DEFLATOR},
            {"price_year": 2024},
        ),
    ],
)
def test_money_needs_its_year_where_that_matters(fishing, books, settings, lines, tmp_path):
    refusal = money_in(tmp_path, *books, fishing=fishing, **settings).refusal
    assert bool(refusal) == bool(lines) and all(
        f"`{name}: {year}`" in refusal for name, year in lines.items()
    )
    assert not money_in(tmp_path, *books, fishing=fishing, **settings | lines).obstacle


def test_assess_dates_a_cost_so_that_a_new_book_does_not_move_it(tmp_path):
    def assessed(rows, **options):
        (book := tmp_path / f"{rows[-1]['year']}.csv").write_text(csv_text(rows))
        folder_from_books(tmp_path / "out", [book], options, {})
        return money_of(read_folder(tmp_path / "out").stocks["stock"])[0].cost

    assert assessed(GROWING[:4], price=900, total_cost=4e6) == approx(2000)
    assert assessed(GROWING[4:5], price=900, total_cost=4e6) == approx(2000)
    assert assessed(GROWING[5:], price=950, total_cost=6e6) == approx(2400)


def test_an_objective_that_needs_withheld_money_stops_the_stock(tmp_path):
    make_folder(tmp_path, GROWING, price=900, total_cost=4e6, objective="mey")
    (problem,) = read_folder(tmp_path).problems
    assert "`objective` is mey" in problem and "`cost_year: 2024`" in problem


def test_only_landings_earn():
    rows = [
        row | {"gear": "", "region": "", "discards": row["catch"] / 4}
        for row in summed(cells(), (), "catch", header="catch")
    ]
    rows = [row | {"effort": 600 + 170 * (row["year"] - 2010) + 300 * (row["year"] % 2)} for row in rows]
    settings, landed = StockSettings(), 0.75 * rows[-1]["catch"]
    ingested = ingest("fish", rows, [], settings, [])
    data = standardize(ingested, settings).data
    book = {
        "year": 2024,
        "gear": "",
        "region": "",
        "value": 1000 * landed,
        "cost_per_tonne": 2000 * 2980 / landed,
    }
    money, _ = money_in_force(settings, BookMoney([book], "", []), Activity(data, ingested.fishing))
    assert (money.price, money.cost) == approx((1000, 2000))
    assert current_year(data, money)["revenue_now"] == approx(book["value"])
    curve = fit_model("schaefer_eq", data, settings, 1).curve
    points = values(reference_points(curve, money.market()) | taxes(curve, money.market()))
    effort = (750 * A - 2000) / (2 * 750 * B)
    landings = 0.75 * effort * (A - B * effort)
    assert (points["e_mey"], points["landing_tax_mey"]) == approx((effort, 1000 - 2000 * effort / landings))


def one_fleet(folder, stocks, tonnes=(3, 1), **config):
    """Cod and hake, of which a unit of effort catches these tonnes."""
    rows = [
        {"stock": stock} | row | {"catch": rate * row["effort"]}
        for stock, rate in zip(("cod", "hake"), tonnes, strict=True)
        for row in STEADY
    ]
    inputs = read_folder(
        make_folder(folder, rows, stocks=dict(zip(("cod", "hake"), stocks, strict=True)), **config)
    )
    return [money_of(stock)[0] for stock in inputs.stocks.values()]


COD, HAKE, STATED = {"price": 1000}, {"price": 2000}, {"mixed_fisheries": {"trawl": ["cod", "hake"]}}
OLD_TOTAL = {"total_cost": 2500 * 2000 / 1.06**5, "cost_year": 2019, "deflator": DEFLATOR}


@pytest.mark.parametrize(
    "stocks, config, costs",
    [
        ((COD, HAKE), {"cost": 2500}, (1500, 1000)),
        ((COD, HAKE), {"total_cost": 2500 * 2040} | STATED, (1500, 1000)),
        ((COD | {"cost": 2500}, HAKE), {}, (1500, 1000)),
        ((COD, HAKE | OLD_TOTAL), {"price_year": 2024}, (1500, 1000)),
        ((COD, {"cost_share": 0.2}), {"cost": 2500}, (2000, 500)),
        ((COD | {"cost": 1400}, HAKE | {"cost": 900}), {}, (1400, 900)),
        ((COD, HAKE), {"cost": 900, "cost_is_share": True}, (900, 900)),
        ((COD, HAKE), {"cost_per_tonne": 500}, (1500, 500)),
        ((COD, COD), {"cost": 2500, "tonnes": (3, 3)}, (2500, 2500)),
        ((COD, {}), {"cost": 2500, "tonnes": (3, 0.01)}, (2500, 2500)),
        ((COD, {}), {"cost": 2500, "tonnes": (3, 0)}, (2500, 2500)),
    ],
)
def test_stocks_of_one_fleet_share_its_cost_by_revenue(stocks, config, costs, tmp_path):
    assert [money.cost for money in one_fleet(tmp_path, stocks, **config)] == approx(costs)


@pytest.mark.parametrize(
    "stocks, config, words",
    [
        ((COD, {}), {"cost": 2500}, "also lands hake"),
        ((COD, HAKE | {"doubt": "Its catch."}), {"cost": 2500}, "also lands hake"),
        (
            (COD | {"currency": "EUR"}, HAKE | {"currency": "USD"}),
            {"cost": 2500},
            "different money: EUR, USD",
        ),
        ((COD | {"cost": 1400}, HAKE | {"cost": 900}), STATED, "`cost_is_share: true`"),
    ],
)
def test_a_share_that_cannot_be_known_withholds_the_economics(stocks, config, words, tmp_path):
    assert words in one_fleet(tmp_path, stocks, **config)[0].refusal


def test_a_value_for_one_region_is_divided_by_that_regions_catch(tmp_path):
    north = summed(NOW, ("region",), "value", header="value (USD)")[:1]
    assert settled(tmp_path, north, cost=COST, **CANOE)[1].price == approx(0.6 * 1200 + 0.4 * 900)


def test_a_price_later_than_the_catches_is_used(tmp_path):
    prices = [{"year": 2015, "price": 500}, {"year": 2024, "price": 1000}]
    money = money_in(tmp_path, prices, fishing=list(cells(years=range(2010, 2021))), cost=COST, **CANOE)
    assert (money.price, money.warnings) == (1000, [])


@pytest.mark.parametrize(
    "per, tonnes", [("50 kg box", 0.05), ("100 kg", 0.1), ("1,000 kg", 1), ("10 lb", 0.0045359237)]
)
def test_a_price_can_be_of_any_weight(per, tonnes, tmp_path):
    assert money_in(tmp_path, [{"year": 2024, f"Price (USD per {per})": 7}]).price == approx(7 / tonnes)


def test_an_old_price_is_a_doubt_and_old_money_a_warning(tmp_path):
    prices = [{"year": 2015, "price": 600}, {"year": 2024, "price": 1000}]
    refusal, money = settled(tmp_path, prices, cost=2000, cost_year=2015, **CANOE)
    assert "the books' price of 2024 differs" in refusal
    assert money.price == 600 and "in the money of 2015" in money.warnings[0]


def test_a_setting_wins_over_the_books(tmp_path):
    money = money_in(tmp_path, GEAR_COSTS, [{"year": 2024, "price": 5}], price=1000, cost=3000, **CANOE)
    assert (money.price, money.cost) == (1000, 3000)


def test_a_period_gives_the_mean_price_and_its_cv(tmp_path):
    real = {2018: 700, 2019: 1100, 2020: 900, 2024: 5000}
    prices = [{"year": year, "price": price * DEFLATOR[year] / 100} for year, price in real.items()]
    period = {"price_first_year": 2018, "price_last_year": 2020, "cost_year": 2024} | CANOE
    money = money_in(tmp_path, prices, cost=COST, deflator=DEFLATOR, **period)
    catches = [row["x"] for row in summed(cells(years=range(2018, 2021)), (), "catch")]
    assert money.price == approx(np.average([700, 1100, 900], weights=catches))
    assert money.price_cv == approx(np.std(np.log([700, 1100, 900]), ddof=1), rel=0.02)
    assert any("its spread in the books over 2018 to 2020" in note for note in money.notes)
    exact = money_in(tmp_path, prices, cost=COST, deflator=DEFLATOR, price_cv=0, **period)
    assert (exact.price, exact.price_cv) == (money.price, 0)


def test_a_total_cost_includes_the_rising_part(tmp_path):
    money = money_in(tmp_path, price=PRICE, total_cost=9e6, cost_year=2024, tac_cost_slope=0.5, **CANOE)
    assert money.market().cost_of(600 + 170 * 14) == approx(9e6)


@pytest.mark.slow
def test_constant_money_is_not_deflated_twice_and_survives_a_bundle(tmp_path):
    prices = [{"year": 2024, "price (constant 2015 USD/t)": 10 * DEFLATOR[2015]}]
    stock_in(tmp_path / "a", [prices, GEAR_COSTS], deflator=DEFLATOR, models=["schaefer_eq"])
    catchbook("run", tmp_path / "a")
    steps = read_table(tmp_path / "a/results/stocks/fish/reference_points/footing.csv")
    assert [row["result"] for row in steps if row["of"] == "price"][-1] == approx(1000)
    assert "How the cost was worked out" in (tmp_path / "a/results/stocks/fish/report.html").read_text()
    shutil.unpack_archive(tmp_path / "a/results/stocks/fish/bundle.zip", tmp_path / "b")
    money, _ = money_of(read_folder(tmp_path / "b").stocks["fish"])
    assert (money.price, money.cost) == approx((1000, COST))


@pytest.mark.slow
def test_a_refusal_is_on_the_first_screen_and_in_check(tmp_path):
    stock_in(tmp_path, [GEAR_COSTS[:1]], price=1000, models=["schaefer_eq"])
    checked = catchbook("check", tmp_path)
    assert "no cost for trawl" in checked.stderr and "No problems" not in checked.stdout
    catchbook("run", tmp_path)
    page = (tmp_path / "results/stocks/fish/report.html").read_text()
    assert "no cost for trawl" in page[: page.index("<h2><bdi>Data<")]
    assert ("fish", "headline", "msy") in estimates(tmp_path) and (
        "fish",
        "headline",
        "mey",
    ) not in estimates(tmp_path)


def published_pair(folder, **changes):
    def stock(r, k, price):
        return {"published": {"r": r, "k": k, "q": 1e-4}, "price": price, "cost": 1000, "currency": "USD"}

    stocks = {"hardy": stock(0.8, 1e5, 900), "weak": stock(0.5, 8e4, 1500) | changes}
    make_folder(folder, [], stocks=stocks, mixed_fisheries={"trawl": list(stocks)})
    (folder / "resources/book.csv").unlink()
    catchbook("run", folder)
    return {row["aim"]: row for row in read_table(folder / "results/mixed_effort.csv")}


@pytest.mark.slow
def test_a_mixed_fishery_is_charged_its_cost_once(tmp_path):
    aims = published_pair(tmp_path)
    a, b = 900 * 10 + 1500 * 8, 900 * 1e-3 / 0.8 + 1500 * 8e-4 / 0.5
    assert (aims["rent"]["effort"], aims["rent"]["rent"]) == approx(
        ((a - 1000) / (2 * b), (a - 1000) ** 2 / (4 * b))
    )
    assert (aims["safe"]["effort"], aims["safe"]["weakest"]) == (approx(2500), "weak")
    stored = estimates(tmp_path)
    costs = [
        stored[s, "headline", "cost_msy"]["value"] / stored[s, "headline", "e_msy"]["value"]
        for s in ("hardy", "weak")
    ]
    assert costs == approx([1000 * 18 / 33, 1000 * 15 / 33])
    shutil.unpack_archive(tmp_path / "results/stocks/weak/bundle.zip", tmp_path / "alone")
    assert money_of(read_folder(tmp_path / "alone").stocks["weak"])[0].cost == approx(costs[1])
    assert "keeps the weakest stock, weak, safe" in (tmp_path / "results/index.html").read_text()
    aims = published_pair(tmp_path, cost=400)
    assert "rent" not in aims and ("weak", "headline", "mey") not in estimates(tmp_path)
    shutil.unpack_archive(tmp_path / "results/stocks/weak/bundle.zip", tmp_path / "withheld")
    assert money_of(read_folder(tmp_path / "withheld").stocks["weak"])[0].obstacle


@pytest.mark.slow
@needs_shared
def test_the_money_cases_come_out_right(tmp_path):
    """The right figures are in the README of the shared data."""
    folder = shutil.copytree(SHARED / "money", tmp_path / "money", copy_function=shutil.copyfile)
    for path in (folder, *folder.iterdir()):
        path.chmod(0o755)
    assert "in 2012's money" in money_of(read_folder(folder).stocks["creep-old-cost"])[0].refusal
    config = folder / "config/config.yaml"
    config.write_text(config.read_text().replace("creep: 3", "creep: 3\n    settled: [not deflated]"))
    catchbook("run", folder, "--until", "taxes")
    headline = {
        (results.folder.name, row["quantity"]): row["value"]
        for results in map(StockResults, folder.glob("results/stocks/*"))
        for row in results.table("reference_points/estimates") + results.table("taxes/estimates")
        if row["model"] == results.findings("diagnostics")["headline"]["model"]
    }
    for stock in ("cost-per-kg", "value-part", "old-fleet-cost", "late-price"):
        assert headline[stock, "landing_tax_mey"] == approx(534, rel=0.005)
    for stock in ("gear-costs", "one-year-effort"):
        assert headline[stock, "landing_tax_mey"] == approx(534, rel=0.015)
    assert headline["creep-old-cost", "e_mey"] == approx(2152, rel=1e-3)
    assert headline["panel-region", "msy"] == approx(16_084, rel=1e-3)
    today = headline["depleted-no-effort", "b_bmsy"] * headline["depleted-no-effort", "b_msy"]
    assert headline["depleted-no-effort", "b_oa"] == approx(today, rel=1e-3)
    assert today == approx(14_600, rel=0.03)


def test_read_prints_the_sum_of_a_costs_items(read):
    header = "year,catch,effort,fuel cost (thousand USD),crew cost (thousand USD)"
    (stock,) = read(f"{header}|2010,1050,100,200,150|2011,1100,109,210,").stocks.values()
    assert stock.columns()["", ""]["total_cost"] == {2010: 350_000, 2011: None}
