"""Settings as people type them are read rightly, or refused with the place and the cure."""

from typing import Literal

import pytest

from catchbook._files import csv_text
from catchbook._folders.create import folder_from_books
from catchbook._inputs.folder import read_folder
from catchbook._inputs.stock_cells import Cells
from catchbook._problems import InputError
from catchbook._settings.book import BookSettings
from catchbook._settings.errors import validated
from catchbook._settings.fields import Group
from catchbook._settings.folder import parse_yaml, yaml_text
from catchbook._settings.overrides import pairs


@pytest.fixture
def folder(tmp_path):
    def made(table=None, config="", stocks=("cod", "hake"), files=None):
        rows = [{"stock": s, "year": 2000 + i, "catch": 100 + 7 * i} for s in stocks for i in range(12)]
        usual = {"config.yaml": config, "stocks.csv": table, "../resources/book.csv": csv_text(rows)}
        for part in ("config", "resources"):
            (tmp_path / part).mkdir(exist_ok=True)
        for name, text in (usual | (files or {})).items():
            if text is not None:
                (tmp_path / "config" / name).write_bytes(text if isinstance(text, bytes) else text.encode())
        return tmp_path

    return made


def settings(path, stock="cod"):
    inputs = read_folder(path)
    assert not inputs.problems
    return inputs.stocks[stock].settings


def refusal(path):
    try:
        problems = read_folder(path).problems
    except InputError as error:
        problems = error.problems
    assert problems
    return "\n".join(problems)


@pytest.mark.parametrize(
    "table, expected",
    [
        ("stock;price;discount\ncod;1.200;0,05", {"price": 1200, "discount": 0.05}),
        ("stock;price;discount\ncod;1,200;0,05", {"price": 1.2}),
        ("stock;price;discount\ncod;1,200;\nhake;;0.05", {"price": 1200}),
        ("stock\tprice\ncod\t1\u202f200,50", {"price": 1200.5}),
        ("stock;price;cost\ncod;۱٬۲۰۰;۳٫۵", {"price": 1200, "cost": 3.5}),
        ("stock,price,cost\ncod,1.125,0450", {"price": 1.125, "cost": 450}),
        ("stock;shape;bootstraps\ncod;1.188;1.000", {"shape": 1.188, "bootstraps": 1000}),
        ("Our settings\n\n;;\nSTOCK;Price;First year\nCOD;7;2003\n", {"price": 7, "first_year": 2003}),
        ("Stock\nstock,price\ncod,7", {"price": 7}),
        ("sep=;\r\nstock;name\r\ncod;Cod, north\r\n", {"name": "Cod, north"}),
        ("stock;name\ncod;Morue salée\n".encode("cp1252"), {"name": "Morue salée"}),
        ("stock\tprice\r\ncod\t2,5\r\n".encode("utf-16"), {"price": 2.5}),
        ("stock,models\ncod,bsm;cmsy\nhake,bsm;fox\n", {"models": ["bsm", "cmsy"]}),
        ('stock,dummy_years,models\ncod,"2003,2004",bsm', {"dummy_years": [2003, 2004], "models": ["bsm"]}),
        (
            "stock,name,note,currency\ncod,1.10,[draft],'=x",
            {"name": "1.10", "note": "[draft]", "currency": "=x"},
        ),
        ("stock,price,cost\nhake,1,2\ncod,1200", {"price": 1200, "cost": None}),
        ("stock,price,cost\ncod,1200,350,", {"price": 1200, "cost": 350}),
        ("stock,deflator\ncod,2005: 0450", {"deflator": {2005: 450}}),
        ("stock;cost_by_gear\ncod;{no: 1.5, 007: 2.125}", {"cost_by_gear": {"no": 1.5, "007": 2.125}}),
        ("stock;Cost by gear.Trawl\ncod;2,5", {"cost_by_gear": {"Trawl": 2.5}}),
        ("", {"price": None}),
    ],
)
def test_a_table_is_read_as_meant(folder, table, expected):
    chosen = settings(folder(table))
    assert {name: getattr(chosen, name) for name in expected} == expected


@pytest.mark.parametrize(
    "table, words",
    [
        ("stock;price\ncod;1.200", "row 2, stock cod, `price`: 1.200 may be 1.2 or 1200"),
        ("stock\tprice\ncod\t1,200", "1.2 or 1200"),
        ('stock,price\ncod,"1,200"', "1.2 or 1200"),
        ('stock,price,discount\ncod,1.200,"0,05"', "1.2 or 1200"),
        ("stock;price;name\ncod;1.200;0,5", "1.2 or 1200"),
        ("stock;price;cost;discount\ncod;1.200;2.5;0,05", "1.2 or 1200"),
        ("stock;discount;deflator\ncod;0,05;{2005: 21.000}", "21 or 21000"),
        ("stock;deflator\ncod;{2005: 21,000}", "21000 or 21"),
        ("stock,price\ncod,1,200", "1,200 may be one number or two cells"),
        ("stock,price,cost\ncod,1,200,", "one number or two cells"),
        ("stock,price,cost\ncod,1,000", "one number or two cells"),
        *((f"stock;cost\ncod;{cell}", "must be a number") for cell in ("-", "NA", "12 (kg)", "5%", "1 2")),
        ("title\nstock,Price,price\ncod,1,2", "row 2: the column `price` is given twice"),
        ("stock,Prize\ncod,1", "`price`?"),
        ("stock,published,published.r\ncod,{k: 1},2", "Keep one"),
        ("stock,price\ncod,1\nCOD,2", "both set `price`"),
        ("stock,price\n,1", "it needs a stock"),
        ("id,price\ncod,1", "a column `stock`"),
        ('stock,name\ncod,"open\nhake,x', "quote"),
        (b"PK\x03\x04\x00\x00" * 3, "as CSV"),
    ],
)
def test_a_doubtful_table_is_refused(folder, table, words):
    assert words in (message := refusal(folder(table))) and "config/stocks.csv" in message


class Unions(Group):
    switch: bool | str | list[str] = False
    figure: float | dict[str, float] = 0.0
    choice: Literal["no", "all"] | dict[str, Literal["no", "all"]] = "all"


@pytest.mark.parametrize(
    "name, cell, expected",
    [
        *(("switch", *case) for case in [("FALSE", False), ("yes", True), ("a", "a"), ("a; b", ["a", "b"])]),
        ("switch", "[no, 1.10]", ["no", "1.10"]),
        *(("figure", *case) for case in [("0,5", 0.5), ("{on: 010}", {"on": 10})]),
        *(("choice", *case) for case in [("no", "no"), ("{a: no}", {"a": "no"})]),
    ],
)
def test_the_annotation_says_how_a_cell_is_read(name, cell, expected):
    value = Cells(";", set()).value(cell, Unions.model_fields[name].annotation, "here")
    assert getattr(validated(Unions, {name: value}, str), name) == expected


def test_a_setting_of_several_types_gives_one_error():
    with pytest.raises(InputError) as error:
        validated(Unions, {"figure": {"a": "x"}}, lambda _: "here")
    assert error.value.problems == ["here: `figure.a` is 'x': it must be a number, in plain digits."]


@pytest.mark.parametrize(
    "word", ["no", "on", "true", "TRUE", "007", "1.10", "1_000", "0x1F", "1:30", "2020-01-01"]
)
def test_a_name_in_yaml_stays_as_typed(word, folder):
    config = f"stocks:\n  {word}:\n    name: {word}\n    cost_by_gear:\n      {word}: 2\n"
    config += "    published: {r: 1, k: 9}\n"
    chosen = next(
        s for s in read_folder(folder(config=config)).stocks.values() if s.books.name == word
    ).settings
    assert (chosen.name, chosen.cost_by_gear) == (word, {word: 2})
    book = validated(BookSettings, pairs("--book", (f"columns={{catch: {word}}}",)), str)
    assert book.columns == {"catch": [word]}


def test_numbers_and_switches_in_yaml(folder):
    config = (
        "cost: 0450\nprice: 1_000\nbootstraps: 0100\ndiscount: 0.10\nrobustness: No\ntac: 1e3\njobs: null"
    )
    chosen = settings(folder(config=config))
    assert (chosen.cost, chosen.price, chosen.bootstraps, chosen.discount) == (450, 1000, 100, 0.1)
    assert (chosen.robustness, chosen.tac, chosen.jobs, type(chosen.discount)) == (False, 1000, None, float)
    assert parse_yaml("null: 1", "here") == {"null": 1}


def bomb(first, repeated):
    lines = [f"a{i}: &a{i} " + repeated.format(",".join([f"*a{i - 1}"] * 9)) for i in range(1, 12)]
    return "\n".join([f"a0: &a0 {first}", *lines])


@pytest.mark.parametrize(
    "config, words",
    [
        ("cost: 1:30", "'1:30': it must be a number"),
        ("cost: 1:30.5", "must be a number"),
        ("cost: 0x1F", "must be a number"),
        ("cost: 1,200", "1200 or 1.2"),
        ("discount: 0,05", "write 0.05"),
        ("assumed_catch: {2005: 21,000}", "21000 or 21"),
        ("deflator: {2005: 1, 02005: 2}", "2005 is given twice"),
        ("<<: {cost: 1, cost: 2}", "`cost` is given twice"),
        ("aliases: {a: null}", "in quotes"),
        ("name: !!binary aGk=", "tag"),
        ("[a]: 1", "a name"),
        pytest.param(bomb("[x]", "[{}]"), "aliases expand", id="aliases"),
        pytest.param(bomb("{x: 1}", "{{<<: [{}]}}"), "aliases expand", id="merges"),
        ("a: &a [*a]", "its own anchor"),
        pytest.param("a: " + "[" * 100_000, "nest", id="deep"),
        pytest.param(
            "a0: &a0 1\n" + "".join(f"a{i + 1}: &a{i + 1} [*a{i}]\n" for i in range(999)),
            "levels deep",
            id="chain",
        ),
        pytest.param("price: " + "9" * 9000, "`price`", id="long number"),
        pytest.param(f"price: {list(range(9000))}", "`price`", id="long list"),
        pytest.param("headline: " + "x" * 9000, "is not a model", id="long word"),
    ],
)
def test_doubtful_yaml_is_refused_briefly(folder, config, words):
    assert (
        words in (message := refusal(folder(config=config))) and "config/" in message and len(message) < 2500
    )


def test_small_anchors_and_written_files_are_read_back():
    text = "a: &a {x: 1, y: 1}\nb: &b {<<: *a, y: 2}\nc: {<<: [*b, *a], z: 3}"
    assert parse_yaml(text, "here")["c"] == {"x": 1, "y": 2, "z": 3}
    words = ["no", "null", "007", "089", "1e3", "1.10", "1:30", "2020-01-01", "<<", "=", "", "1,200", "ماهی"]
    content = {"a": words, "b": dict.fromkeys(words, True), "c": {2005: [1e-6, 1e22, -3, 0.1, None, False]}}
    assert parse_yaml(yaml_text(content), "here") == content


def test_options_keep_their_meaning_in_the_folder_they_make(folder, tmp_path):
    options = pairs("--set", ("cost=0450", "published={r: 0.50, k: 0100, source: 1.10}"))
    folder_from_books(tmp_path / "out", [folder() / "resources/book.csv"], options, {})
    chosen = settings(tmp_path / "out")
    assert (chosen.cost, chosen.published.r, chosen.published.k, chosen.published.source) == (
        450,
        0.5,
        100,
        "1.10",
    )


def test_stocks_match_in_any_case(folder):
    config = "stocks: {COD: {cost: 3}, Ray: {published: {r: 1, k: 9}}}\nmixed_fisheries: {trawl: [Cod, HAKE]}"
    inputs = read_folder(folder("stock,price\nCod,5\nray,6", config))
    assert {key: (stock.settings.price, stock.settings.cost) for key, stock in inputs.stocks.items()} == {
        "Ray": (6, None),
        "cod": (5, 3),
        "hake": (None, None),
    }
    assert inputs.settings.run.mixed_fisheries == {"trawl": ["cod", "hake"]}


def test_an_exact_match_wins_and_two_loose_ones_stop(folder):
    config = "stocks: {Ray: &a {published: {r: 1, k: 9}}, ray: *a}"
    stocks = read_folder(folder("stock,price\nray,6", config)).stocks.values()
    assert {stock.books.name: stock.settings.price for stock in stocks if stock.settings.price} == {"ray": 6}
    assert "'RAY' may be 'Ray' or 'ray'" in refusal(folder("stock,price\nRAY,6", config))


@pytest.mark.parametrize("name", ["Stocks.csv", "STOCKS.CSV", "stocks.tsv"])
def test_the_table_is_found_under_other_spellings(folder, name):
    assert settings(folder(files={name: "stock,price\ncod,5"})).price == 5


@pytest.mark.parametrize(
    "files, words",
    [
        ({"stocks.xlsx": "x"}, "config/stocks.xlsx is not read"),
        ({"stocks.csv": "", "stocks.tsv": ""}, "at once"),
        ({"config.yml": ""}, "at once"),
        ({"config.yaml": None, "config.yml": ""}, "Rename it to config/config.yaml"),
    ],
)
def test_a_rival_file_stops_the_run(folder, files, words):
    assert words in refusal(folder(files=files))


def test_settings_that_would_go_unused_stop_the_run(folder):
    strays = dict.fromkeys(["stocks (1).csv", "README.md", "notes.txt", "~$stocks.xlsx", "config.yaml~"], "x")
    path = folder("hake,9\nSaved,2024\nstock,price\ncodd,5", "stocks: {ling: {price: 2}}", files=strays)
    with pytest.raises(InputError) as stop:
        read_folder(path)
    assert len(stop.value.problems) == 4
    for words in ("stock codd: no book has", "stock ling: no book has", "stocks (1).csv", "above the header"):
        assert words in str(stop.value)


@pytest.mark.parametrize(
    "word", ["27.10", "27.1", "1.0", "1e3", "0.00001", "1.23456789012345678", "NO", "010"]
)
def test_a_name_that_looks_like_a_number_keeps_its_spelling(word):
    parsed = parse_yaml(f"{{only: {{{word}: {word}}}, stock: {word}}}", "here")
    for content in (parsed, parse_yaml(yaml_text(parsed), "here")):
        book = validated(BookSettings, content, str)
        assert (book.only, book.stock) == ({word: [word]}, word)


def test_a_number_is_the_same_however_it_is_spelled(folder):
    config = "stocks: {cod: {discount: 0.10, scenarios: [{name: a, priors: {r_low: 0.20, r_high: 0.50}}]}}"
    chosen = settings(folder("stock,discount\ncod,0.1", config))
    assert (chosen.discount, chosen.scenarios[0].priors) == (0.1, {"r_low": 0.2, "r_high": 0.5})


def test_a_key_given_twice_is_refused_with_its_line(folder):
    assert "config.yaml, line 3: `cost` is given twice" in refusal(
        folder(config="cost: 1\nprice: 2\ncost: 3")
    )


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
def test_config_is_read_in_any_usual_encoding(folder, encoding):
    assert (
        settings(folder(config="note: Morue salée et séchée\n".encode(encoding))).note
        == "Morue salée et séchée"
    )


def test_a_book_is_described_under_its_name_as_spelled(folder):
    name = "pe\u0302che\u200f.csv"
    files = {f"../resources/{name}": "year,catch\n2003,5\n2004,6\n"}
    inputs = read_folder(folder(config=f"books: {{{name}: {{stock: ling}}}}", files=files))
    assert "ling" in inputs.stocks


def test_an_option_that_repeats_a_typed_setting_changes_nothing(folder):
    path = folder(config="discount: 0.10\n")
    folder_from_books(path, [path / "resources/book.csv"], {"discount": 0.1}, {})
    assert (path / "config/config.yaml").read_text() == "discount: 0.10\n"


BY_GEAR = {
    "../resources/book.csv": csv_text(
        {"stock": "Rock lobster", "year": 2000 + i, "gear": gear, "catch": size + 7 * i}
        for i in range(12)
        for gear, size in (("pot", 100), ("net", 60))
    )
}


@pytest.mark.parametrize(
    ("table", "config"),
    [
        ("stock,shares.Pot,shares.net\nrock-lobster,75%,25 %", ""),
        ("stock;shares.Pot;shares.net\nRock lobster;0,75;25,0%", ""),
        (None, "shares: {Pot: 3/4, net: 1/4}"),
    ],
)
def test_shares_may_be_typed_as_per_cent_or_fractions(folder, table, config):
    assert settings(folder(table, config, files=BY_GEAR), "rock-lobster").shares == {"Pot": 0.75, "net": 0.25}


def test_a_misspelt_share_is_found_before_any_fit(folder):
    (problem,) = read_folder(folder(config="shares: {pot: 60, nett: 40}", files=BY_GEAR)).problems
    assert "Did you mean `net`?" in problem and "'net', 'pot'" in problem


def test_settings_under_an_id_of_an_earlier_release_keep_that_id(folder):
    path = folder(config="stocks: {rock-lobster-cb806509: {creep: 2}}", files=BY_GEAR)
    assert settings(path, "rock-lobster-cb806509").creep == 2
