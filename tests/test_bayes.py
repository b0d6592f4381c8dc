"""CMSY, BSM and bsm_index, their refits, and the importer of the CMSY script's files."""

import csv
from dataclasses import replace

import numpy as np
import pytest
import xarray
from helpers import SHARED, kilka, needs_shared, noisy_stock
from pytest import approx

from catchbook._advice.advised_catch import apply_rule
from catchbook._diagnostics.retrospective import retrospective
from catchbook._diagnostics.robustness import changed_data, default_scenarios, status_is_robust
from catchbook._folders.cmsy_files import import_cmsy
from catchbook._inputs.folder import read_folder
from catchbook._models.priors import default_priors
from catchbook._models.registry import fit_model
from catchbook._problems import InputError
from catchbook._series.index import Index
from catchbook._series.ingest import ingest
from catchbook._series.standardize import standardize
from catchbook._settings.stock import Scenario, StockSettings

REFERENCE = SHARED / "cmsy/reference.csv"
REFERENCE_ROWS = list(csv.DictReader(REFERENCE.read_text().splitlines())) if REFERENCE.exists() else []


@pytest.fixture(scope="module")
def european(tmp_path_factory):
    folder = tmp_path_factory.mktemp("european")
    import_cmsy(SHARED / "cmsy/Stocks_Catch_EU_1.csv", SHARED / "cmsy/Stocks_ID_EU_8.csv", folder)
    stocks = read_folder(folder).stocks
    assert len(stocks) == 124 and all(stock.doubts for stock in stocks.values() if stock.problems)

    def data_and_settings(name):
        stock = stocks[name]
        ingested = ingest(name, stock.fishing, stock.books.indices(), stock.settings)
        return standardize(ingested, stock.settings).data, stock.settings

    return data_and_settings


@needs_shared
@pytest.mark.parametrize("row", REFERENCE_ROWS, ids=lambda row: row["stock"])
def test_agrees_with_the_r_script(european, row):
    data, settings = european(row["stock"])
    priors = default_priors(data, settings)
    ranges = {name: getattr(priors, name) for name in ("r", "k", "first", "middle", "last")} | {
        "q": priors.q["index"]
    }
    for name, prior in ranges.items():
        assert prior[:2] == approx((float(row[f"{name}_low"]), float(row[f"{name}_high"])), rel=2e-4)
    assert priors.middle_year == int(row["middle_year"])
    for model in ("cmsy", "bsm"):
        estimates = fit_model(model, data, settings, 1).estimates()
        assert estimates["msy"].value == approx(float(row[f"{model}_msy"]), rel=0.1)
        assert estimates["b_bmsy"].value == approx(float(row[f"{model}_b_bmsy"]), abs=0.15)


@needs_shared
@pytest.mark.parametrize("stock", ["spr-kask", "spr-nsea", "mgw-8c9a"])
def test_the_search_ends_where_few_trajectories_are_viable(european, stock):
    fit = fit_model("cmsy", *european(stock), 1)
    assert fit.curve is not None and fit.statistics["viable_pairs"] < 1000
    assert fit.checks[0].passed == (stock != "spr-nsea")


def test_what_was_relaxed_is_reported():
    ranges = {"middle_year": 2016, "middle_low": 0.01, "middle_high": 0.02, "last_low": 0.6, "last_high": 0.8}
    fit = fit_model("cmsy", kilka(), StockSettings(**ranges), 1)
    assert not fit.checks[0].passed and "doubled, and the middle B/K range was dropped" in " ".join(
        fit.warnings
    )


def test_no_viable_trajectory_is_a_reason():
    fit = fit_model("cmsy", kilka(), StockSettings(k_low=100, k_high=200), 1)
    assert fit.curve is None and "no viable trajectory" in fit.reason


@pytest.mark.parametrize("model", ["cmsy", "bsm", "bsm_index"])
def test_five_years_give_a_result_with_a_warning(model):
    fit = fit_model(model, kilka().until(2007), StockSettings(), 1, refit=True)
    assert fit.curve is not None
    assert "priors decide" in " ".join(fit.warnings) and "medium resilience" in " ".join(fit.warnings)


def test_bsm_index_finds_a_known_stock_and_saves_its_posterior(tmp_path):
    stock = noisy_stock(years=40, catch_sd=0.05)
    fit = fit_model("bsm_index", stock.data, StockSettings(resilience="medium"), 1)
    msy, status = fit.estimates()["msy"], fit.estimates()["b_bmsy"]
    assert (
        fit.converged
        and msy.value == approx(stock.truth.msy, rel=0.1)
        and status.lower < stock.b_last < status.upper
    )
    fit.save(tmp_path)
    with xarray.open_dataset(tmp_path / "posterior.nc", group="posterior") as posterior:
        assert float(posterior["msy"].median()) == approx(msy.value, rel=1e-4)
        assert posterior["depletion"].dims == ("chain", "draw", "year")
        assert list(posterior["year"]) == list(stock.data.years)
        assert list(posterior["series"]) == [stock.data.indices[0].name]


def test_a_users_range_counts_in_bsm_index():
    fits = [
        fit_model("bsm_index", kilka(), StockSettings(**s), 1, refit=True)
        for s in ({}, {"last_low": 0.1, "last_high": 0.3})
    ]
    free, held = (fit.curve.b_last[0] for fit in fits)
    assert held < 0.85 < 1.2 < free


@pytest.mark.parametrize("model", ["bsm", "bsm_index"])
def test_every_option_survives_the_peels_and_the_projection(model):
    stock = noisy_stock(years=20)
    years, catch = np.arange(1990, 2026), stock.data.catch.copy()
    catch[6] = 0
    survey = Index("survey", years, np.interp(years, stock.data.years, stock.biomass), np.full(36, 0.2))
    data = replace(stock.data, catch=catch, indices=(*stock.data.indices, survey))
    middle = {
        "middle_year": 2022,
        "middle_low": 0.2,
        "middle_high": 0.8,
        "q_first_year": 2021,
        "q_last_year": 2024,
    }
    settings = StockSettings(
        shape=1, index_is_biomass=True, last_low=0.3, last_high=0.9, advice_year=2028, **middle
    )
    fit = fit_model(model, data, settings, 1, refit=True)
    assert len({row["last_year"] for row in retrospective(fit, data, settings, 1).peels}) >= 4
    assert apply_rule(fit.curve, data, settings, 1).catch.value > 0


def test_robustness_scenarios():
    data, settings = kilka(), StockSettings(creep=2)
    data = replace(data, indices=(*data.indices, replace(data.indices[0], name="other")))
    names = {
        s.name for s in default_scenarios(fit_model("bsm", data, settings, 1, refit=True), data, settings)
    }
    assert {
        "r wider",
        "first B/K lower",
        "last B/K higher",
        "creep 0% a year",
        "creep 4% a year",
        "without other",
    } <= names
    assert {
        "Fox shape",
        "low resilience",
        "high resilience",
        "catch 20% higher",
        "early catch 50% higher",
    } <= names
    changed = changed_data(data, Scenario(name="x", creep=4, early_catch_factor=1.5), settings)
    assert (changed.catch / data.catch)[[0, -1]] == approx([1.5, 1])
    assert changed.indices[0].values[-1] / data.indices[0].values[-1] == approx((0.96 / 0.98) ** 14)
    rows = [
        {"scenario": name, "b_bmsy": b, "f_fmsy": 0.5}
        for name, b in (("base", 1.2), ("same", 1.1), ("other", 0.9))
    ]
    assert status_is_robust(rows[:2])[0] is True and status_is_robust(rows) == (
        False,
        "The status changes in 1 of 2 robustness runs: other.",
    )


def imported(tmp_path, line):
    header = (
        "Stock,Name,StartYear,EndYear,Resilience,r.low,r.hi,stb.low,stb.hi,e.creep,btype,force.cmsy,Colour"
    )
    (tmp_path / "id.csv").write_bytes(f"{header}\n{line}\n".encode("latin-1"))
    (tmp_path / "catch.csv").write_text(
        "Stock,yr,ct,bt\n" + "".join(f"sum-1,{y},{y - 1980},2.5\n" for y in range(1990, 2010))
    )
    remarks = import_cmsy(tmp_path / "catch.csv", tmp_path / "id.csv", tmp_path / "out")
    return read_folder(tmp_path / "out").stocks["sum-1"], " ".join(remarks)


def test_import_keeps_the_users_choices(tmp_path):
    stock, remarks = imported(tmp_path, "sum-1,Flétan,1995,2005,Very low,NA,NA,0.2,0.6,2,CPUE,T,red")
    expected = {"name": "Flétan", "first_year": 1995, "last_year": 2005, "resilience": "very low", "creep": 2}
    assert stock.settings.model_dump(exclude_defaults=True) == expected | {
        "first_low": 0.2,
        "first_high": 0.6,
        "headline": "cmsy",
    }
    assert "index" in stock.has and "Colour" in remarks


@pytest.mark.parametrize("kind, has_index, is_biomass", [("None", False, False), ("biomass", True, True)])
def test_import_follows_btype(tmp_path, kind, has_index, is_biomass):
    stock, _ = imported(tmp_path, f"sum-1,,NA,NA,Low,NA,NA,NA,NA,NA,{kind},F,")
    assert ("index" in stock.has, stock.settings.index_is_biomass) == (has_index, is_biomass)


@pytest.mark.parametrize(
    "priors, named",
    [("Low,0.9,0.2,NA,NA", "r.low"), ("Low,NA,NA,0.5,1.4", "stb.hi"), ("Sturdy,NA,NA,NA,NA", "resilience")],
)
def test_import_names_the_stock_and_the_setting(tmp_path, priors, named):
    with pytest.raises(InputError, match=f"sum-1.*{named}"):
        imported(tmp_path, f"sum-1,,NA,NA,{priors},NA,CPUE,F,")
    assert not (tmp_path / "out").exists()
