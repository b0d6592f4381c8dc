"""What to measure next: the expected narrowing against real refits, its worth in tonnes, and its words."""

from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest
from helpers import noisy_stock, rng
from pytest import approx

from catchbook._advice.next_data import next_data_table
from catchbook._models.curve import Curve, with_median_first
from catchbook._models.ensemble.new_data import new_data_table
from catchbook._models.fit import Fit
from catchbook._models.registry import fit_model
from catchbook._phrases import Phrase
from catchbook._report.blocks import Grid
from catchbook._report.sections.next_data import next_data, next_data_sentence
from catchbook._series.data import StockData
from catchbook._series.index import Index, Unit
from catchbook._series.lengths import Lengths
from catchbook._settings.stock import StockSettings

LENGTHS, SURVEY, INDEX, ANSWER = (
    "lengths",
    "biomass survey",
    "five more years of the index",
    "why catches fell",
)
STOCK = noisy_stock(3, years=30, index_sd=0.2)
YEARS, LAST = STOCK.data.years, int(STOCK.data.years[-1])


def catch_alone(*knots):
    catch = np.interp(range(30), np.linspace(0, 29, len(knots)), knots) * rng().lognormal(0, 0.1, 30)
    return StockData(YEARS, catch, np.full(30, np.nan))


def sampled(data, *years):
    shares = {28: 0.1, 32: 0.3, 36: 0.3, 40: 0.15, 44: 0.1, 48: 0.05}
    about = {"width": 4, "sample_size": 500}
    rows = [
        about | {"year": year, "length": cm, "share": share} for year in years for cm, share in shares.items()
    ]
    return replace(data, lengths=Lengths.of(rows))


def surveyed(data, *tonnes):
    survey = Index("acoustic", YEARS[-len(tonnes) :], np.array(tonnes), np.full(len(tonnes), np.nan))
    return replace(data, indices=(*data.indices, replace(survey, unit=Unit.TONNES)))


def expected(data, column="narrows", seed=None, **settings):
    rows = new_data_table(data, StockSettings(**settings), seed and rng(seed))
    return {row["data"]: row[column] for row in rows}


def curve_of(data, **settings):
    return fit_model("ensemble", data, StockSettings(**settings), 1, refit=True).curve


def width(curve):
    return np.ptp(np.log(np.quantile(curve.b_last[1:], [0.025, 0.975])))


@pytest.mark.parametrize("data", [STOCK.data, catch_alone(200, 800, 1000, 900)], ids=["index", "no index"])
def test_a_survey_narrows_the_status_as_real_refits_do(data):
    now, known = curve_of(data, resilience="medium"), {"index_is_biomass": "acoustic", "resilience": "medium"}
    results = np.quantile(now.b_last * now.b_msy, [0.1, 0.3, 0.5, 0.7, 0.9])
    after = np.mean([width(curve_of(surveyed(data, tonnes), **known)) for tonnes in results])
    assert expected(data, resilience="medium")[SURVEY] == approx(1 - after / width(now), abs=0.07)


def test_what_is_known_already_is_worth_less():
    data = catch_alone(200, 800, 1000, 900)
    with_lengths = sampled(data, LAST - 2, LAST - 1, LAST)
    assert expected(with_lengths, linf=60)[LENGTHS] < 0.05 < 0.15 < expected(with_lengths)[LENGTHS]
    again = expected(surveyed(data, 5000.0, 5500.0, 4800.0), "share_gained", index_is_biomass="acoustic")
    assert 0 < again[SURVEY] < expected(data, "share_gained")[SURVEY] / 2


def test_only_an_unexplained_fall_is_asked_about():
    fallen = catch_alone(200, 1000, 900, 150, 100)
    assert set(expected(fallen)) == {LENGTHS, SURVEY, INDEX, ANSWER}
    assert set(expected(fallen, catch_fell_because="rules")) == {LENGTHS, SURVEY, INDEX}
    assert ANSWER not in expected(catch_alone(200, 1000))


def test_units_do_not_matter_and_random_numbers_hardly():
    data = STOCK.data
    base = expected(data)
    assert expected(StockData.from_effort(YEARS, 1e4 * data.catch, data.effort / 7)) == approx(base, abs=0.01)
    assert expected(data, seed=5) == approx(base, abs=0.06)


@pytest.mark.parametrize(
    "catch, settings",
    [
        ([0] * 60 + [3] * 40, {}),
        ([5, 9, 7, 8, 0], {"catch_fell_because": "market"}),
        ([50] * 12, {"last_low": 0.2, "last_high": 0.4, "index_is_biomass": True, "q_low": 1, "q_high": 2}),
    ],
    ids=["long unfished", "short and closed", "settings for no index"],
)
def test_awkward_catches_give_figures(catch, settings):
    data = StockData(2024 - np.arange(len(catch))[::-1], np.array(catch, float), np.full(len(catch), np.nan))
    assert all(-2 < share < 1 for share in expected(data, **settings).values())


def test_the_gain_is_in_tonnes_of_the_safe_catch_and_the_best_comes_first():
    curve = Curve.of(with_median_first(np.linspace(1000, 2000, 101)), b_msy=1e4, b_next=0.5)
    shares = [(INDEX, -0.02, -0.01), (LENGTHS, 0.2, 0.04), (SURVEY, 0.1, 0.1)]
    table = [dict(zip(("data", "narrows", "share_gained"), row, strict=True)) for row in shares]
    fit, settings = Fit("ensemble", curve, tables={"new_data": table}), StockSettings(advice_year=LAST + 1)
    # The 35th percentile of MSY is 1,350 t, and the stock is half of B_MSY.
    assert [tuple(row.values()) for row in next_data_table(fit, STOCK.data, settings, 1)] == [
        (LENGTHS, 0.2, approx(27)),
        (SURVEY, 0.1, approx(67.5)),
        (INDEX, 0, 0),
    ]
    assert next_data_table(Fit("ensemble", reason="too short"), STOCK.data, settings, 1) == []


def view_of(*ranked, data=STOCK.data, headline="ensemble", **settings):
    """Each of `ranked` is a kind, its narrowing and its gain, for a safe catch of 10,000 t."""
    rows = [dict(zip(("data", "narrows", "catch_gain"), row, strict=True)) for row in ranked]
    tables = {"new_data": [row | {"share_gained": row["catch_gain"] / 1e4} for row in rows]}
    fits = {"ensemble": Fit("ensemble", tables=tables | ({"fitted": []} if data and data.indices else {}))}
    return SimpleNamespace(
        table=lambda _: rows,
        data=data,
        fits=fits,
        fit=fits.get(headline, Fit(headline)),
        headline=SimpleNamespace(model=headline),
        is_from_publication=headline == "published",
        settings=StockSettings(**settings),
    )


ALONE = catch_alone(200, 1000)


@pytest.mark.parametrize(
    "view, words",
    [
        (
            view_of((LENGTHS, 0.2, 412), (SURVEY, 0.1, 500)),
            ["a year of length samples", "20%", "adds about 410 t"],
        ),
        (
            view_of((LENGTHS, 0.2, 412), (SURVEY, 0.1, 900)),
            ["20%", "a biomass survey would add more", "900 t"],
        ),
        (view_of((ANSWER, 0.2, 10)), ["why the catches fell", "by about 20%."]),
        (view_of((LENGTHS, 0.03, 50), (SURVEY, 0.01, 100)), ["None of", "much surer."]),
        (
            view_of((LENGTHS, 0.03, 50), (SURVEY, 0.01, 700)),
            ["None of", "a biomass survey would add about 700 t"],
        ),
        (view_of((INDEX, 0.2, 0), data=ALONE), ["five years of a new survey"]),
        (view_of((LENGTHS, 0, 0), data=ALONE), ["length samples", "is now a guess"]),
        (view_of((LENGTHS, 0.2, 0), data=sampled(ALONE, LAST)), ["the length of very old females"]),
        (view_of((LENGTHS, 0.2, 0), data=sampled(ALONE, LAST - 9)), ["another year of length samples"]),
        (view_of((SURVEY, 0.2, 0), data=surveyed(ALONE, 900.0)), ["another biomass survey"]),
        (
            view_of((LENGTHS, 0.2, 412), headline="bsm"),
            ["not the model used here: a year of length samples."],
        ),
        (view_of((LENGTHS, 0.2, 412), headline="cmsy"), ["that this model leaves aside"]),
        (view_of(data=None, headline="published"), ["yearly catches"]),
    ],
)
def test_the_sentence_suits_the_stock(view, words):
    sentence = next_data_sentence(view)
    assert isinstance(sentence, Phrase) and "`" not in sentence and ". " not in sentence
    assert [word for word in words if word not in sentence] == []


def test_the_section_names_the_settings_that_are_missing():
    def text(**settings):
        view = view_of((LENGTHS, 0.2, 412), (SURVEY, 0.1, 0), (ANSWER, 0, 0), **settings)
        (grid,) = (block for block in next_data(view) if isinstance(block, Grid))
        assert grid.rows[0][:3] == ["A year of length samples", "20%", "410"]
        return str(grid.rows)

    assert all(f"`{name}`" in text() for name in ("linf", "index_is_biomass", "catch_fell_because"))
    assert "linf" not in text(linf=60)
    assert next_data_sentence(view_of()) == "" and "`models`" in list(next_data(view_of()))[-1]
