"""A doubt stops its stock until it is answered. Other remarks are shown where their weight says."""

import shutil
import zipfile

import pandas as pd
import pytest
import xlsxwriter
from helpers import (
    SHARED,
    before_fitting,
    catchbook,
    first_screen,
    make_folder,
    needs_shared,
    noisy_stock,
    rng,
    summary,
    text_of,
)
from pytest import approx

import catchbook as api
from catchbook._books.book_set import read_books
from catchbook._doubts import doubt_messages, with_settled
from catchbook._files import csv_text
from catchbook._inputs.folder import read_folder
from catchbook._problems import InputError
from catchbook._remarks import DOUBT, NOTE, WARNING, Kind, as_dicts, folded, from_dicts
from catchbook._settings.book import BookSettings
from catchbook._settings.plain_yaml import parse_yaml
from catchbook._settings.stock import StockSettings
from catchbook._simulate.moving import moving_trips

STOCK = noisy_stock(1, history="rising", peak_effort=2.2)
TOTALS = {year: round(catch) for year, catch in zip(STOCK.data.years.tolist(), STOCK.data.catch, strict=True)}


def test_remarks_of_one_kind_fold_and_the_heaviest_comes_first():
    odd, bad = Kind("odd", NOTE, "{size} is odd."), Kind("bad", DOUBT, "It is {how}.")
    remarks = [*(odd(f"cell A{n}", size=n) for n in range(1, 10)), bad(how="{bad}")]
    assert [remark.text for remark in folded(remarks)] == [
        "It is {bad}.",
        "cell A1: 1 is odd. There are 8 more like it, as at cell A2; cell A3; cell A4.",
    ]
    assert from_dicts(as_dicts(remarks)) == remarks and from_dicts(as_dicts(remarks))[0].figures == {
        "size": 1
    }


def test_an_entry_of_settled_answers_only_the_doubt_at_its_place():
    odd = Kind("odd one", DOUBT, "{year} is odd.")
    two = [odd(year=2017), odd(year=2021)]

    def left(doubts, *settled):
        return [remark.figures["year"] for remark in with_settled(doubts, settled) if remark.weight == DOUBT]

    assert left(two[:1], "odd one") == [] and left(two, "odd one") == [2017, 2021]
    assert left(two, "odd one: 2017") == left(two, "Odd One : 2010 to 2020") == [2021]
    assert left(two, "odd one: 2018", "other one: 2017") == [2017, 2021]
    named = [odd(year=2017, at=f"{name} 2017") for name in ("Survey, [north]", "cpue")]
    assert len(left(named, "odd one: 2017")) == 2 and left(named[:1], "odd one: 2017") == []
    assert len(left(named, "odd one: survey north 2017")) == 1


@pytest.mark.parametrize("seed", range(20))
def test_the_line_that_a_stop_gives_settles_just_those_doubts(seed):
    choose, names = rng(seed).choice, ["", "a, b", "[x]: y", "سمك #1", "it's {0}", "no"]
    kind = Kind("one odd value", DOUBT, "It is odd.")
    doubts = [kind(at=f"{choose(names)} {choose(range(2000, 2008))}") for _ in range(5)]
    (message,) = doubt_messages(doubts, ["one huge catch: 1999"])
    entries = StockSettings(**parse_yaml(message.split("`")[-2], "config")).settled
    assert doubt_messages(doubts, entries) == [] and "one huge catch: 1999" in entries
    assert doubt_messages([*doubts, kind(at="2008")], entries)


@pytest.mark.parametrize(
    "typed",
    [
        "one huge catch: 2017",
        ["one huge catch: 2017"],
        [{"one huge catch": 2017}],
        {"one huge catch": [2017]},
    ],
)
def test_settled_is_taken_in_each_form_that_yaml_gives(typed):
    assert StockSettings(settled=typed).settled == ["one huge catch: 2017"]


@pytest.fixture(scope="module")
def doubted(tmp_path_factory):
    """Regions that exceed their total, a sample of trips, a late survey in kilos, and a stale `last_year`."""
    rows = [
        {"stock": "cod", "year": year, "region": region, "catch": share * catch}
        for year, catch in TOTALS.items()
        for region, share in (("ground 1", 0.5), ("ground 2", 0.5), ("Total", 0.8 if year == 2000 else 1))
    ]
    settings = {"models": ["ensemble", "published"], "last_year": 2023, "resilience": "medium"}
    folder = make_folder(
        tmp_path_factory.mktemp("doubted"),
        rows,
        **settings,
        stocks={"other": {"published": {"r": 1, "k": 9}}},
    )
    survey = [
        {"year": year + 0.75, "series": "acoustic (kg)", "index": 1000 * b}
        for year, b in zip(TOTALS, STOCK.biomass, strict=True)
    ]
    trips = [row | {"stock": "cod", "catch": row["catch"] / 10} for row in moving_trips(STOCK, 60, 1)]
    for name, table in (("survey", survey), ("trips", trips)):
        (folder / f"resources/{name}.csv").write_text(csv_text(table))
    checked = catchbook("check", folder, ok=False)
    assert not (folder / "results").exists()
    return folder, checked.stderr, catchbook("run", folder, ok=False).stderr


@pytest.mark.slow
def test_a_doubt_stops_its_stock_and_no_other(doubted):
    folder, checked, ran = doubted
    for errors in (checked, ran):
        assert "stock cod: book.csv, row 19, cell D19: the total" in errors
        assert "`settled: [parts over the total: 2000]`" in errors
    assert "Warning: cod: `last_year` is 2023" in checked
    row = summary(folder)["cod"]
    assert (row["state"], row["doubts"], row["advice_catch"]) == ("bad input", "parts over the total", None)
    assert not (folder / "results/stocks/cod").exists() and summary(folder)["other"]["msy"] == approx(2.25)


@pytest.mark.slow
def test_settling_a_doubt_gives_the_result_a_note_and_a_bundle_that_runs(doubted, tmp_path):
    folder = shutil.copytree(doubted[0], tmp_path / "settled")
    with (folder / "config/config.yaml").open("a") as config:
        config.write(doubted[1].split("`")[-2])
    catchbook("run", folder)
    page, top = text_of(folder / "results/stocks/cod/report.html"), first_screen(folder, "cod")
    assert summary(folder)["cod"]["state"] == "accepted" and "last_year is 2023" in top
    for note in ("settled says that this is right", "read as a sample"):
        assert note in page and note not in top
    same = catchbook("diff", folder, folder, "--page", tmp_path / "same.html").stdout
    assert "no change" in same and "Warning: `last_year` is 2023" in same
    assert "hides the books" in (tmp_path / "same.html").read_text(encoding="utf-8")
    with zipfile.ZipFile(folder / "results/stocks/cod/bundle.zip") as bundle:
        bundle.extractall(tmp_path / "bundle")
    old, new = (read_folder(place).stocks["cod"] for place in (folder, tmp_path / "bundle"))
    assert new.ingested.catch == old.ingested.catch and new.books.indices() == old.books.indices()
    assert new.samples == old.samples and not new.problems


def test_the_users_own_doubt_stops_the_stock():
    with pytest.raises(InputError, match="The ports are unchecked. Take that setting out"):
        api.advise(pd.DataFrame(STOCK.rows("cod")), doubt="The ports are unchecked.")


@pytest.mark.parametrize(
    "config, message",
    [
        ({"stocks": {"codd": {"last_advice": 0}}}, "no book has the stock 'codd'. Did you mean `cod`"),
        ({"stocks": {"plaice": {"price": 1}}}, "no book has the stock 'plaice'"),
        ({"ids": {"kod": "c"}}, "`ids`: no book has the stock 'kod'"),
        ({"aliases": {"hakes": "cod"}}, "`aliases` has 'hakes', which is in no book. Did you mean `hake`"),
    ],
)
def test_a_name_that_no_book_has_stops_the_run(tmp_path, config, message):
    with pytest.raises(InputError, match=message):
        read_folder(make_folder(tmp_path, [*STOCK.rows("cod"), *STOCK.rows("hake")], **config))


def pitfall(folder, files, book=None, **settings):
    paths = {name: SHARED / "pitfalls" / folder / f"{name}.csv" for name in files.split()}
    (stock,) = read_books(paths, {name: [BookSettings(**book or {})] for name in paths}).stocks.values()
    return before_fitting(stock, resilience="medium", **settings)


@needs_shared
@pytest.mark.parametrize(
    "folder, files, settings, quantity, right, kind",
    [
        ("index-zero-at-end", "zeros", {}, "b_bmsy", 0.14, "zero in an index"),
        (
            "fleet-missing-last-year",
            "catch survey",
            {"missing_catch": "interpolate"},
            "f_fmsy",
            1.30,
            "catch filled in",
        ),
        ("fleet-rows-absent", "catch survey", {}, "msy", 1014, "missing part"),
        ("trips-last-year-partial", "trips", {}, "f_fmsy", 1.31, "incomplete year"),
        ("biomass-index-unit", "kg", {"index_is_biomass": True}, "msy", 990, None),
        ("biomass-index-unit", "kt", {"index_is_biomass": True}, "msy", 990, None),
        ("cpue-in-kg", "kg", {"index_is_cpue": True}, "e_msy", 2059, None),
        ("cv-in-per-cent", "percent", {}, "b_bmsy", 1.06, None),
        ("two-year-survey", "book", {"index_is_biomass": True}, "k", 10_000, None),
        ("fleet-moves-region", "book", {}, "b_bmsy", 0.78, None),
        ("fleet-moves-season", "trips", {}, "b_bmsy", 0.78, None),
        ("stale-last-year", "old new", {"last_year": 2019}, "msy", 1000, "stale last year"),
        ("boom-before-survey", "book", {}, "b_bmsy", 0.60, None),
        ("index-ends-early", "book", {}, "msy", 1000, "stale index"),
    ],
)
def test_the_reported_pitfalls(folder, files, settings, quantity, right, kind):
    """The right figures are in the README of the shared data."""
    prepared = pitfall(folder, files, **settings)
    estimate = prepared.fit().estimates()[quantity]
    assert estimate.lower < right < estimate.upper
    assert prepared.kinds(DOUBT, WARNING) == ({kind} if kind else set())


@needs_shared
def test_the_reported_pitfalls_that_need_no_fit():
    with pytest.raises(InputError, match="'trawl'\\) in 2020"):
        pitfall("fleet-missing-last-year", "catch survey")
    for book in ("with-total", "inclusive"):
        prepared = pitfall("fleet-inside-subtotal", book, {"names_are": "gear"})
        assert prepared.data.catch[-1] == approx(994) and any(
            "inside another" in remark.kind for remark in prepared.remarks
        )
    assert pitfall("boom-before-survey", "book", first_year=1991).kinds(WARNING) == {"stale first year"}


def test_two_spellings_that_make_one_series_are_a_doubt_and_two_whole_stocks_are_not(tmp_path):
    rows = STOCK.rows("Red mullet")
    halves = rows[:20] + [row | {"stock": "red mullet"} for row in rows[20:]]
    for book, kinds in ((halves, ["names alike"]), (rows + noisy_stock(2).rows("red mullet"), [])):
        stocks = read_folder(make_folder(tmp_path, book)).stocks
        assert [stock.doubts for stock in stocks.values()] == [kinds, kinds]


@pytest.mark.parametrize("hidden, count", [(range(1, 6), 20), (range(18, 21), 17)])
def test_hidden_later_years_are_left_out_and_hidden_earlier_ones_are_read(tmp_path, hidden, count):
    with xlsxwriter.Workbook(tmp_path / "book.xlsx") as workbook:
        sheet = workbook.add_worksheet()
        for number, row in enumerate([("year", "catch (t)"), *list(TOTALS.items())[:20]]):
            sheet.write_row(number, 0, row)
            sheet.set_row(number, options={"hidden": number in hidden})
    (stock,) = read_books({"book.xlsx": tmp_path / "book.xlsx"}).stocks.values()
    assert [row["year"] for row in stock.fishing()] == list(TOTALS)[:count]


@pytest.mark.parametrize(
    "header, formula, kinds",
    [("Longline (t)", "=Z2/1000", {"formula without value"}), ("Total (t)", "=SUM(B2:B2)", set())],
)
def test_a_whole_column_of_formulas_without_values_is_a_doubt_unless_they_are_sums(
    tmp_path, header, formula, kinds
):
    with xlsxwriter.Workbook(tmp_path / "book.xlsx") as workbook:
        sheet = workbook.add_worksheet()
        sheet.write_row(0, 0, ("year", "Trawl (t)", header))
        for number, row in enumerate(list(TOTALS.items())[:20], 1):
            sheet.write_row(number, 0, (*row, formula))
    (stock,) = read_books({"book.xlsx": tmp_path / "book.xlsx"}).stocks.values()
    assert before_fitting(stock).kinds(DOUBT) == kinds


@pytest.mark.parametrize(
    "hake, totals, in_doubt",
    [
        # A mistyped 5600 in a table whose totals otherwise agree.
        ("5500,5700,2600", "7500,7800,7650", ["Hake"]),
        ("5500,2700,5600", "7500,7800,7650", ["Hake"]),
        # The total always counts species that are not listed.
        ("5500,5700,2600", "9500,9800,7650", []),
        # The total is mistyped, and no stock dips.
        ("5500,5700,5600", "7500,7800,9650", []),
        # The fall is real, and the total shows it.
        ("5500,5700,2600", "7500,7800,4650", []),
    ],
)
def test_a_stock_that_dips_where_the_stocks_fall_short_of_their_total_is_in_doubt(
    read, hake, totals, in_doubt
):
    book = f"Landings (t)|Species,2021,2022,2023,2024|Hake,5400,{hake}"
    book += f"|Snapper,1900,2000,2100,2050|Total,7300,{totals}"
    stocks = read(book).stocks.items()
    assert [name for name, stock in stocks if any(r.weight == "doubt" for r in stock.remarks)] == in_doubt
