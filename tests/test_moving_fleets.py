"""The default index of a fleet that moves between regions, seasons and vessels."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
import statsmodels.formula.api as smf
from helpers import lines, noisy_stock
from pytest import approx

from catchbook._files import csv_text
from catchbook._problems import InputError
from catchbook._series.glm import glm_index
from catchbook._simulate.moving import moving_trips

STOCK = noisy_stock(2, years=20)
YEARS, BIOMASS = STOCK.data.years.tolist(), STOCK.biomass


def trend_error(values, truth=BIOMASS):
    ratio = np.log(values / truth)
    return abs(np.expm1(ratio[-5:].mean() - ratio[:5].mean()))


@pytest.mark.parametrize("seed, zero_share", [(1, 0), (2, 0), (3, 0.25)])
def test_the_default_index_follows_the_stock(prepare, seed, zero_share):
    book = csv_text(moving_trips(STOCK, 400, seed, zero_share)).encode()
    prepared, nominal = prepare(book), prepare(book, standardize="nominal")
    assert (
        trend_error(prepared.data.indices[0].values) < 0.1 < 0.5 < trend_error(nominal.data.indices[0].values)
    )
    assert not prepared.kinds("doubt", "warning")
    assert prepared.data.effort[-1] == approx(nominal.data.effort[-1], rel=0.1)


@pytest.mark.parametrize("family", ["gamma", "lognormal"])
def test_the_sparse_fit_equals_statsmodels(family):
    rows = [row | {"gear": ""} for row in moving_trips(noisy_stock(years=6), 150, 1)]
    trips, terms = pd.DataFrame(rows), "C(year) + region + C(month) + vessel"
    if family == "gamma":
        full = smf.glm(
            f"I(catch / effort) ~ {terms}", trips, family=sm.families.Gamma(sm.families.links.Log())
        ).fit()
    else:
        full = smf.ols(f"np.log(catch / effort) ~ {terms}", trips).fit()
    fitted = glm_index(rows, family, "")
    assert list(fitted.steps) == ["with_region", "with_month", "with_vessel"]
    index, years = np.array([*fitted.steps["with_vessel"].values()]), full.params.filter(like="year").index
    assert np.log(index[1:] / index[0]) == approx(full.params[years].to_numpy(), abs=1e-4)
    from_mean = (np.eye(6) - 1 / 6)[:, 1:]
    variances = np.diag(from_mean @ full.cov_params().loc[years, years].to_numpy() @ from_mean.T)
    assert [*fitted.cv.values()] == approx(np.sqrt(np.expm1(variances)), rel=1e-3)


@pytest.mark.parametrize(
    "label, levels",
    [("region", ("North", "South")), ("month", (2, 9)), ("quarter", (1, 3)), ("quarter", ("Q1", "Q3"))],
)
def test_a_table_by_region_or_season_is_standardised(prepare, label, levels):
    rows = [
        (year, level, effort * power * biomass / 1e4, effort)
        for year, biomass, share in zip(YEARS, BIOMASS, np.linspace(0.1, 0.9, 20), strict=True)
        for level, power, effort in zip(levels, (1, 3), (100 - 100 * share, 100 * share), strict=True)
    ]
    assert trend_error(prepare(lines(f"year,{label},catch,effort", rows)).data.indices[0].values) < 1e-6


def test_regions_count_by_their_areas(prepare):
    falling, areas = np.linspace(1, 0.2, 20), {"North": 9, "South": 1}
    rows = [(y, "North", 10 * d, 10) for y, d in zip(YEARS, falling, strict=True)] + [
        (y, "South", 2000, 1000) for y in YEARS
    ]
    book = lines("year,region,catch,effort", rows)
    (index,) = prepare(book, region_areas=areas).data.indices
    assert index.values / index.values[0] == approx((9 * falling + 2) / 11)
    with pytest.raises(InputError, match="an area for each.*'North', 'South'"):
        prepare(book, region_areas={"North": 9})


def test_a_factor_that_changes_with_the_years_is_named(prepare):
    rows = [(year, "North" if year < 2015 else "South", 50 + year % 7, 10) for year in YEARS]
    assert "fleet changed with the years" in prepare(lines("year,region,catch,effort", rows)).kinds("doubt")
    trips = [(year, f"{year}-{n}", 50 + year % 7 + n, 10) for year in YEARS for n in range(4)]
    prepared = prepare(lines("year,vessel,catch,effort", trips))
    assert "no vessel effect" in prepared.text_on("factor left out") and not prepared.kinds("doubt")


SAMPLE = csv_text(moving_trips(STOCK, 150, 1)).replace("\n", "|")
TOTALS = [(year, round(catch * 10)) for year, catch in zip(YEARS, STOCK.data.catch, strict=True)]


@pytest.mark.parametrize(
    "books",
    [
        (SAMPLE, lines("year,catch", TOTALS)),
        (SAMPLE + "||" + lines("year,catch", TOTALS),),
        (SAMPLE, lines("species,year,catch", [("Cod", *row) for row in TOTALS])),
        (
            SAMPLE,
            lines("year,gear,catch", [(year, gear, catch / 2) for year, catch in TOTALS for gear in "ab"]),
        ),
    ],
    ids=["two files", "one file", "named totals", "totals by gear"],
)
def test_a_sample_of_trips_gives_the_index_and_a_table_the_catch(prepare, books):
    prepared = prepare(*books)
    assert prepared.data.catch.tolist() == [catch for _, catch in TOTALS]
    assert prepared.data.indices[0].values == approx(prepare(SAMPLE).data.indices[0].values)
    assert "sample of trips" in prepared.kinds("note") and not prepared.kinds("doubt")


def test_a_sample_keeps_the_fleets_unit_of_effort(prepare):
    boats = STOCK.data.effort / 100
    totals = lines("year,catch,effort", [(*row, effort) for row, effort in zip(TOTALS, boats, strict=True)])
    assert prepare(SAMPLE, totals).data.effort[-5:].mean() == approx(boats[-5:].mean(), rel=0.03)


def test_trips_that_may_be_another_fleet_are_a_doubt(prepare):
    totals = lines("year,region,catch", [(year, "Gulf", catch) for year, catch in TOTALS])
    assert "trips added to totals" in prepare(SAMPLE, totals).kinds("doubt")
    assert not prepare(SAMPLE, totals, described={"sample": False}).kinds("doubt")
