"""The settings `group` and `catch_fell_because`, and the group that a stock's name gives."""

import re
from collections import Counter

import pandas as pd
import pytest
from helpers import ROOT, SHARED, catchbook, make_folder, needs_shared, rounded_rows, rows_in

from catchbook import _api
from catchbook._folders.cmsy_files import import_cmsy
from catchbook._inputs.folder import read_folder
from catchbook._models import stock_fits
from catchbook._models.fit import Fit
from catchbook._problems import InputError
from catchbook._settings.animals import MISLEADING, NAMES
from catchbook._settings.errors import validated
from catchbook._settings.groups import GROUPS, group_in_name, group_of
from catchbook._settings.stock import EnsembleSettings, StockSettings


@pytest.mark.parametrize(
    "words, group",
    [
        ("Forage-Fish", "forage fish"),
        ("tuna_billfish", "tuna-billfish"),
        ("crabs lobsters", "crabs-lobsters"),
        ("gadid", "gadids"),
        ("anchovies", "forage fish"),
        ("Octopuses", "cephalopods"),
        ("rays", "elasmobranchs"),
        ("LETHRINUS", "other marine percoidids"),
        ("Atlantic cod", "gadids"),
        ("fish", None),
        ("ling", None),
        ("", None),
    ],
)
def test_a_word_gives_its_group(words, group):
    assert group_of(words) == group


@pytest.mark.parametrize(
    "name, expected",
    [
        ("North Sea cod", ("gadids", "cod")),
        ("ghana-sardinella", ("forage fish", "sardinella")),
        ("Gadus morhua 4X", ("gadids", "gadus")),
        ("cod_27", ("gadids", "cod")),
        ("Camarón del Golfo", ("shrimps", "camaron")),
        ("Cod and haddock", ("gadids", "cod")),
        ("Lingcod", ("other scorpaenids", "lingcod")),
        ("black cod", ("other scorpaenids", "black cod")),
        ("Atka mackerel", ("other scorpaenids", "atka mackerel")),
        ("Pacific ocean perch", ("sebastids", "ocean perch")),
        ("Chilean sea bass", ("other marine fish", "chilean sea bass")),
        ("Shark Bay prawns", ("shrimps", "prawns")),
        ("Yellowtail flounder Cape Cod", ("pleuronectids", "flounder")),
        ("crab-eater", None),
        ("Codfish Island", None),
        ("cod and herring", None),
        ("stock", None),
    ],
)
def test_a_name_gives_its_group_or_none(name, expected):
    assert group_in_name(name) == expected


def test_each_entry_stands_once_and_gives_its_own_group():
    entries = Counter(" ".join([*NAMES.values(), MISLEADING]).lower().split())
    assert [entry for entry, count in entries.items() if count > 1] == []
    for group, names in NAMES.items():
        assert [name for name in (group, *names.split()) if group_of(name) != group] == []


def test_the_manuals_examples_are_in_their_groups():
    manual = (ROOT / "config/README.md").read_text(encoding="utf-8")
    for group in GROUPS:
        (examples,) = re.findall(rf"^\| `{group}` \| (.*) \|$", manual, re.M)
        assert {group_of(word) for word in examples.split(", ")} == {group}


@needs_shared
@pytest.mark.parametrize("column", ["species", "name"])
def test_no_real_stock_is_given_a_wrong_group(column):
    stocks = rows_in((SHARED / "ram/stocks.csv").read_text(encoding="utf-8"))
    assert set(GROUPS) == {stock["group"] for stock in stocks}
    known = [stock for stock in stocks if group_in_name(stock[column])]
    assert [stock[column] for stock in known if group_of(stock[column]) != stock["group"]] == []
    assert len(known) > 0.95 * len(stocks)


def test_wrong_words_are_refused_with_the_cure():
    with pytest.raises(InputError) as refused:
        validated(StockSettings, {"group": "ling", "catch_fell_because": "weather"}, lambda _: "here")
    group, cause = refused.value.problems
    assert "`group` is 'ling'" in group and all(name in group for name in GROUPS)
    assert "'weather'" in cause and "'fewer fish', 'rules' or 'market'" in cause


def test_a_folders_settings_and_names_reach_the_ensembles_slice(tmp_path):
    rows = [row for name in ("North Sea cod", "a", "b") for row in rounded_rows(name, 1)]
    make_folder(tmp_path, rows, catch_fell_because="Fewer_Fish", stocks={"a": {"name": "Bay prawn"}})
    (tmp_path / "config/stocks.csv").write_text("stock,group,catch_fell_because\nb,Tunas,RULES\n")
    slices = [stock.settings.values_of(EnsembleSettings) for stock in read_folder(tmp_path).stocks.values()]
    assert {chosen["name"]: (chosen["group"], chosen["catch_fell_because"]) for chosen in slices} == {
        "North Sea cod": (None, "fewer fish"),
        "Bay prawn": (None, "fewer fish"),
        "b": ("tuna-billfish", "rules"),
    }


def test_a_scenario_keeps_the_ensembles_settings():
    changed = StockSettings(group="cod", name="Bank", r_low=0.1, r_high=0.2).with_priors(
        {"resilience": "low"}
    )
    assert (changed.group, changed.name, changed.r_low) == ("gadids", "Bank", None)


@pytest.mark.parametrize(
    "columns, keywords, name",
    [
        ({}, {}, "a-1"),
        ({"name": None}, {}, "a-1"),
        ({"name": "Bank cod"}, {}, "Bank cod"),
        ({"name": "Bank cod"}, {"name": "Mine"}, "Mine"),
    ],
)
def test_fit_passes_on_the_settings_and_the_name(monkeypatch, columns, keywords, name):
    passed = []
    monkeypatch.setattr(
        stock_fits, "fit_model", lambda model, data, settings, *_, **__: passed.append(settings) or Fit(model)
    )
    table = pd.DataFrame(rounded_rows("a-1", 1)).assign(**columns)
    _api.fit(table, "cmsy", group="hake", catch_fell_because="market", **keywords)
    assert [(settings.name, settings.group, settings.catch_fell_because) for settings in passed] == [
        (name, "gadids", "market")
    ]


def test_assess_takes_a_group(tmp_path):
    words = ("assess", ROOT / "resources/kilka.csv", "-o", tmp_path / "out", "--group")
    assert "forage fish" in catchbook(*words, "minnow", ok=False).stderr and not (tmp_path / "out").exists()
    catchbook(*words, "sprat", "--dry-run")
    assert read_folder(tmp_path / "out").stocks["kilka"].settings.group == "forage fish"


def test_import_takes_the_group_from_the_species(tmp_path):
    (tmp_path / "id.csv").write_text(
        "Stock,Resilience,EnglishName,ScientificName\n"
        "a,Low,Rock cod,Lotella rhacina\nb,Low,Pink shrimp,NA\nc,Low,Kingfish,Menticirrhus saxatilis\n"
    )
    years = "".join(f"{stock},{year},{year - 1980}\n" for stock in "abc" for year in range(1990, 2010))
    (tmp_path / "catch.csv").write_text(f"Stock,yr,ct\n{years}")
    assert import_cmsy(tmp_path / "catch.csv", tmp_path / "id.csv", tmp_path / "out") == []
    groups = [stock.settings.group for stock in read_folder(tmp_path / "out").stocks.values()]
    assert groups == [None, "shrimps", "other marine percoidids"]
