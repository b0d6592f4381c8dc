"""Units, uncertainty, zeros and times of an index, and the settings that belong to one."""

import math
from dataclasses import replace

import numpy as np
import pytest
from helpers import lines, noisy_stock
from pytest import approx

from catchbook._advice.projection import outlook_of
from catchbook._diagnostics.robustness import changed_data
from catchbook._models.priors import user_q
from catchbook._models.registry import fit_model
from catchbook._problems import InputError
from catchbook._series.index import Index
from catchbook._settings.stock import Scenario, StockSettings
from catchbook._simulate.moving import surveyed
from catchbook._simulate.production import Truth, simulate

STOCK = noisy_stock(3)
YEARS, CATCH, BIOMASS = STOCK.data.years, STOCK.data.catch.round(), STOCK.biomass.round()


def book(header, *columns, catch=CATCH):
    return lines(f"year,catch,{header}", zip(YEARS, catch, *columns, strict=True))


def three_years(header, *cells):
    return lines(f"year,catch,{header}", [(year, 5, *cells) for year in (2001, 2002, 2003)])


@pytest.mark.parametrize(
    "header, cells, tonnes",
    [
        ("Biomass (kg)", [4000], 4),
        ("Biomass ('000 t)", [4], 4000),
        ("Survey biomass (kt)", [4], 4000),
        ("Biomass (million lb)", [1], 453.59237),
        ("CPUE (kg/day)", [400], 0.4),
        ("CPUE (kg per 1000 hooks)", [400], 4e-4),
        ("Abundance index (millions)", [4], 4),
        ("series,index", ["acoustic biomass (kg)", 4000], 4),
    ],
)
def test_an_index_is_converted_by_its_header(prepare, header, cells, tonnes):
    assert prepare(three_years(header, *cells)).data.indices[0].values == approx([tonnes] * 3)


def test_a_biomass_takes_the_unit_of_its_table_or_is_in_doubt(prepare):
    titled = prepare("Figures in thousand tonnes|" + three_years("biomass", 40))
    assert (titled.data.catch[0], titled.data.indices[0].values[0]) == (5000, 40_000)
    bare = three_years("biomass", 40).replace("catch", "catch (kg)")
    assert "index without a unit" in prepare(bare, index_is_biomass=True).kinds("doubt")
    assert prepare(book("index", BIOMASS * 1000), index_is_biomass=True).kinds("doubt") == {
        "biomass out of scale"
    }


def test_a_range_for_q_is_converted_with_its_index(prepare):
    prepared = prepare(book("biomass (kg)", BIOMASS * 1000), q_low=500, q_high=2000)
    assert (prepared.settings.q_low, prepared.settings.q_high) == approx((0.5, 2))


LOGNORMAL = math.sqrt(math.expm1(0.2**2))


@pytest.mark.parametrize(
    "header, cells, cv",
    [
        ("index,CV (%)", [50, 15], 0.15),
        ("CV per cent,index", [15, 50], 0.15),
        ("index,cv", [50, "15%"], 0.15),
        ("index,CV %", [50, 0.15], 0.15),
        ("index,se", [50, 10], 0.2),
        ("index,SE (%)", [5000, 20], 0.2),
        ("index,lower 5%,upper 95%", [50, 50 - 16.45, 50 + 16.45], 0.2),
        ("indice,IC inf,IC sup", [50, 50 - 19.6, 50 + 19.6], 0.2),
        ("biomass (kg),Standard error", [5000, 1000], 0.2),
        ("biomass (kt),SE (t)", [5, 1000], 0.2),
        ("index,log se", [2, 0.2], LOGNORMAL),
        ("index,se", [50_000, 0.2], LOGNORMAL),
        ("index,lower,upper", [50, 50 - 19.6, 50 + 19.6], 0.2),
        ("index,95% CI low,95% CI high", [50, 50 / math.exp(0.392), 50 * math.exp(0.392)], LOGNORMAL),
        ("index,Lower 90%,Upper 90%", [50, 50 - 16.45, 50 + 16.45], 0.2),
        ("index,2.5%,97.5%", [50, -48, 148], 1.0),
    ],
)
def test_uncertainty_is_read_as_a_cv(prepare, header, cells, cv):
    (index,) = prepare(three_years(header, *cells)).data.indices
    assert index.cv == approx([cv] * 3, rel=1e-3)


@pytest.mark.parametrize(
    "header, cells, message",
    [
        ("index,cv", [50, 15], r"cell D2.*CV of 15.*put \(%\)"),
        ("biomass (t),se", [50, 10_000], "cell D2.*cannot be right.*unit"),
        ("index,lower,upper", [50, 60, 70], "cell D2.*do not hold it"),
        ("index,survey month", [50, "soon"], "cell D2.*'soon' is not a time"),
        ("index", ["1e300"], "cell C2.*too large"),
    ],
)
def test_what_cannot_be_right_is_an_error(prepare, header, cells, message):
    with pytest.raises(InputError, match=message):
        prepare(three_years(header, *cells))


def test_a_catch_of_1e300_is_refused_with_its_cell(prepare):
    with pytest.raises(InputError, match="cell B3: the catch in 2002 comes to 1e\\+300"):
        prepare("year,catch|2001,5|2002,1e300")
    with pytest.raises(ValueError, match="too large to be true"):
        StockSettings(last_advice=1e300)


@pytest.mark.parametrize(
    "header, cells, cvs",
    [
        ("trawl index,acoustic index,acoustic cv", [5, 6, 0.3], [np.nan, 0.3]),
        ("trawl index,acoustic index,acoustic se,trawl se", [5, 6, 3, 1], [0.2, 0.5]),
        ("trawl index,cv,acoustic index,cv", [5, 0.1, 6, 0.3], [0.1, 0.3]),
        ("trawl index,cv,acoustic index", [5, 0.1, 6], [0.1, np.nan]),
        ("trawl index,Index (base year 2000),CPUE per month", [5, 6, 7], [np.nan] * 3),
        ("index1,index2,cv2,cv1", [5, 6, 0.3, 0.1], [0.1, 0.3]),
        ("CPUE,Biomass (t),Biomass CV", [5, 6, 0.3], [np.nan, 0.3]),
    ],
)
def test_uncertainty_goes_with_its_own_index(prepare, header, cells, cvs):
    indices = prepare(three_years(header, *cells)).data.indices
    assert [index.cv[0] for index in indices] == approx(cvs, nan_ok=True)


ACOUSTIC = [biomass if year in (2010, 2020) else None for year, biomass in zip(YEARS, BIOMASS, strict=True)]
TWO_INDICES = book("acoustic index,longline index", ACOUSTIC, BIOMASS * 7)


@pytest.mark.parametrize("model", ["ensemble", "bsm_index", "bsm"])
def test_two_years_of_a_biomass_survey_give_the_stocks_size(prepare, model):
    fit = prepare(TWO_INDICES, index_is_biomass=True, resilience="medium").fit(model)
    assert fit.estimates()["k"].value == approx(STOCK.truth.k, rel=0.25)
    assert {row["series"] for row in fit.tables["fitted"]} == {"acoustic", "longline"}


def test_one_year_of_a_biomass_survey_is_used_alone(prepare):
    one = [3 * biomass if year == 2024 else None for year, biomass in zip(YEARS, BIOMASS, strict=True)]
    curve = prepare(book("index", one), index_is_biomass=True).fit().curve
    assert curve.b_last[0] * curve.b_msy[0] == approx(one[-1], rel=0.35)
    assert "index too short" in prepare(book("index", one)).kinds("warning")


@pytest.mark.parametrize("setting", [{"index_is_biomass": True}, {"q_low": 0.5, "q_high": 2}])
def test_a_setting_never_moves_to_another_index(prepare, setting):
    whole, cut = prepare(TWO_INDICES, **setting), prepare(TWO_INDICES, first_year=2021, **setting)
    assert ("index chosen" in whole.kinds("doubt")) == ("q_low" in setting) and cut.text_on("index cut away")
    without = changed_data(whole.data, Scenario(name="", without_index="acoustic"), whole.settings)
    for data in (whole.data, whole.data.until(2009), without, cut.data):
        assert "longline" not in user_q(data, whole.settings, 1)


def test_a_setting_names_its_index(prepare):
    prepared = prepare(TWO_INDICES, index_is_biomass="acoustic", index_is_cpue="longline")
    assert prepared.data.effort == approx(CATCH / BIOMASS / 7) and "index chosen" not in prepared.kinds(
        "warning"
    )
    assert list(user_q(prepared.data, prepared.settings, 1)) == ["acoustic"]
    lone = prepare(
        book("Acoustic survey", BIOMASS), index_is_biomass="acoustic", index_timing={"Acoustic survey": 0.5}
    )
    assert (lone.data.indices[0].is_biomass, lone.data.indices[0].timing[0]) == (True, 0.5)
    by_header = prepare(book("CPUE,Biomass (t)", BIOMASS / 50, BIOMASS), index_is_biomass=True)
    assert [index.is_biomass for index in by_header.data.indices] == [False, True]
    for setting in (
        {"index_is_biomass": "acustic"},
        {"index_timing": {"acustic": 0.5}},
        {"q_index": "acustic"},
    ):
        with pytest.raises(InputError, match="no index 'acustic'. Did you mean `acoustic`"):
            prepare(TWO_INDICES, **setting)


@pytest.mark.parametrize(
    "header, cells, count",
    [
        ("Recruitment index,Total biomass (t),Total biomass CV", [7, 90, 0.3], 1),
        ("Spawning biomass (t),Total biomass (t),Total biomass CV", [70, 90, 0.3], 2),
        ("North biomass,South biomass,Total biomass,Total biomass CV", [40, 50, 90, 0.3], 1),
    ],
)
def test_a_total_biomass_is_the_biomass(prepare, header, cells, count):
    indices = prepare(three_years(header, *cells), index_is_biomass=True).data.indices
    assert len(indices) == count
    assert [(index.values[0], index.cv[0]) for index in indices if index.is_biomass] == [(90, 0.3)]


@pytest.mark.parametrize("months", [range(1, 13), (2, 8)])
def test_a_year_that_lacks_a_season_keeps_its_level(prepare, months):
    rows = [(y, m, 0.8 if m < 7 else 3.2) for y in range(2001, 2005) for m in months if (y, m) < (2004, 7)]
    prepared = prepare("year,catch|2001,1|2002,2|2003,3|2004,4", lines("year,month,index", rows))
    assert prepared.data.indices[0].values == approx([2] * 4) and "2004" in prepared.text_on(
        "index lacks a season"
    )


def test_effort_that_turns_from_days_to_hours_is_in_doubt(prepare):
    prepared = prepare(book("effort", STOCK.data.effort * np.where(YEARS < 2020, 1, 24)))
    assert "change of unit" in prepared.kinds("doubt") and "2020" in prepared.text_on("change of unit")


COLLAPSE = np.r_[CATCH[:-3], 400, 90, 20]


@pytest.mark.parametrize("model", ["ensemble", "bsm_index"])
def test_a_survey_that_finds_nothing_shows_a_collapse(prepare, model):
    zeros = book("index", np.r_[BIOMASS[:-3], 0, 0, 0], catch=COLLAPSE)
    prepared = prepare(zeros, resilience="medium")
    assert not prepared.kinds("doubt") and "2022 to 2024" in prepared.text_on("zero in an index")
    assert prepared.fit(model).estimates()["b_bmsy"].value < 0.4
    assert prepare(zeros, index_zeros="missing").data.indices[0].years[-1] == 2021
    assert prepare(zeros, index_zeros=12).data.indices[0].values[-1] == 12


def test_fishing_that_catches_nothing_shows_a_collapse(prepare):
    catch = np.r_[CATCH[:-3], 0, 0, 0]
    fished = prepare(book("effort", STOCK.data.effort, catch=catch))
    closed = prepare(book("effort", STOCK.data.effort * (catch > 0), catch=catch))
    assert "2022 to 2024" in fished.text_on("zero in an index") and not closed.text_on("zero in an index")
    # Prices and costs are worked out in the years with effort, each of which must have a catch.
    assert np.isnan(fished.data.effort[-3:]).all()
    assert fished.fit().curve.b_last[0] < 0.5 < 1 < closed.fit().curve.b_last[0]


@pytest.mark.parametrize("zeros", [slice(0, 8), slice(1, None, 2), slice(-3, None), slice(None)])
def test_zeros_beside_usual_catches_are_a_doubt(prepare, zeros):
    index = BIOMASS.copy()
    index[zeros] = 0
    prepared = prepare(book("index", index))
    assert prepared.kinds("doubt") and "`index_zeros" in prepared.text_on(min(prepared.kinds("doubt")))
    assert not prepare(book("index", index), index_zeros="missing").kinds("doubt")


@pytest.mark.parametrize(
    "survey, timing",
    [
        (lines("year,index", [(f"{y}.75", 5) for y in (2001, 2002, 2003)]), 0.75),
        (lines("year,index", [(f"{y}.5", 5) for y in (2001, 2002, 2003)]), 0.5),
        (lines("date,index", [(f"{y}-10-16", 5) for y in (2001, 2002, 2003)]), 9.5 / 12),
        (lines("date,index", [(f"16/10/{y}", 5) for y in (2001, 2002, 2003)]), 9.5 / 12),
        (lines("year,month,index", [(y, "October", 5) for y in (2001, 2002, 2003)]), 9.5 / 12),
        (lines("year,quarter,index", [(y, 4, 5) for y in (2001, 2002, 2003)]), 0.875),
        (lines("year,index,survey month", [(y, 5, 10) for y in (2001, 2002, 2003)]), 9.5 / 12),
        (lines("year,year.index1,index1", [(y - 1, y + 0.25, 5) for y in (2001, 2002, 2003)]), 0.25),
        (lines("year,index,timing", [(y, 5, 0.3) for y in (2001, 2002, 2003)]), 0.3),
    ],
)
def test_an_index_has_a_time_of_year(prepare, survey, timing):
    catch = "year,catch|2001,1|2002,2|2003,3"
    (index,) = prepare(catch, survey).data.indices
    assert list(index.years) == [2001, 2002, 2003] and index.timing == approx([timing] * 3, abs=0.003)
    assert prepare(catch, survey, index_timing="Dec").data.indices[0].timing == approx(
        [11.5 / 12] * 3, abs=1e-3
    )


def test_a_date_that_only_names_the_year_is_no_time(prepare):
    prepared = prepare(lines("date,catch,index", [(f"{y}-12-31", y - 2000, 5) for y in (2001, 2002, 2003)]))
    assert prepared.data.indices[0].timing is None and not prepared.kinds("doubt")


@pytest.mark.parametrize("timing", [0.3, 0.96])
@pytest.mark.parametrize("catches_end", [2023, 2022])
def test_the_dynamic_fit_recovers_an_exact_stock_from_a_timed_survey(timing, catches_end):
    stock = simulate(Truth(), 1)
    whole = surveyed(stock, timing, 1)
    data = replace(whole.until(catches_end), indices=whole.indices)
    curve = fit_model("schaefer", data, StockSettings(), 1, refit=True).curve
    truth = stock.biomass[len(data.years) - 1] / stock.truth.b_msy
    assert (curve.msy[0], curve.b_last[0]) == approx((stock.truth.msy, truth), rel=2e-3)


def test_the_ensemble_follows_the_stock_as_well_from_december_as_from_january():
    def error(timing, is_stated=True):
        """Of the year-to-year changes, which a survey put in the wrong year gets wrong."""
        stock = noisy_stock(1, process_sd=0.1, index_sd=0.02)
        data = surveyed(stock, timing, 1)
        data = data if is_stated else replace(data, indices=(replace(data.indices[0], timing=None),))
        status = fit_model("ensemble", data, StockSettings(), 1, refit=True).tables["status"]
        return np.diff(np.log([row["b_bmsy"] for row in status] / stock.biomass[:-1])).std()

    assert error(0.96) < min(1.1 * error(0.04), 0.9 * error(0.96, is_stated=False))


@pytest.mark.parametrize("year, timing", [(2025, 0.0), (2025, 0.9), (2026, 0.2)])
def test_a_survey_after_the_last_catch_informs_the_advice(year, timing):
    def start_of_advice_year(factor):
        times = np.r_[np.zeros(30), timing]
        survey = Index(
            "survey", np.r_[YEARS, year], np.r_[BIOMASS, factor * BIOMASS[-1]], np.full(31, np.nan), times
        )
        data, settings = replace(STOCK.data, effort=np.full(30, np.nan), indices=(survey,)), StockSettings()
        return outlook_of(fit_model("ensemble", data, settings, 1, refit=True).curve, data, settings, 1).b[0]

    assert start_of_advice_year(0.5) < 0.85 * start_of_advice_year(1.0)


def test_stale_settings_and_an_old_index_are_warnings(prepare):
    whole = book("index", BIOMASS)
    assert not prepare(whole, first_year=1997, last_year=2024).kinds("warning")
    assert "2023 to 2024" in prepare(whole, last_year=2022).text_on("stale last year")
    assert f"{CATCH.max():,.0f} t" in prepare(whole, first_year=2015).text_on("stale first year")
    assert "10 years before" in prepare(book("index", [*BIOMASS[:-10], *[None] * 10])).text_on("stale index")
    triennial = [biomass if year % 3 == 0 else None for year, biomass in zip(YEARS, BIOMASS, strict=True)]
    assert not prepare(book("index", triennial)).kinds("warning")


@pytest.mark.parametrize("name", ["trawl", "trawl survey", "index"])
def test_a_lone_survey_is_named_by_its_header_too(prepare, name):
    book = lines("year,catch,trawl survey", [(2000 + i, 100 + i, 50 - i) for i in range(8)])
    (index,) = prepare(book, surveys=[name], creep=5).data.indices
    assert index.values.tolist() == [50 - i for i in range(8)]
