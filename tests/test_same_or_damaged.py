"""How an undamaged stock is written down changes no figure, and damage to it never passes without a word."""

import numpy as np
import pytest
from helpers import lines, rng
from pytest import approx

from catchbook._advice.advised_catch import apply_rule
from catchbook._models.registry import fit_model
from catchbook._problems import CannotEstimate, InputError
from catchbook._series.stationarity import assess_stationarity
from catchbook._simulate.production import random_stock

WEIGHTS = {"t": 1, "kg": 1e3, "thousand t": 1e-3, "lb": 1 / 0.00045359237}
SPLITS = {
    "gear": ["trawl", "line", "trap"],
    "region": ["North", "South"],
    "month": range(1, 13),
    "quarter": range(1, 5),
}


def undamaged(seed):
    stock, draw = random_stock(seed), rng(seed)
    cv = draw.uniform(0.1, 0.3, len(stock.biomass)).round(2)
    survey = (stock.biomass * draw.lognormal(0, cv)).round(1)
    return stock.data.years.tolist(), stock.data.catch.round(1), stock.data.effort.round(1), survey, cv


def shuffled(draw, columns):
    """A book with its rows and its columns in any order."""
    headers, rows = list(columns), list(zip(*columns.values(), strict=True))
    across = draw.permutation(len(headers))
    cells = [[f"{row[i]:.15g}" if isinstance(row[i], float) else row[i] for i in across] for row in rows]
    return lines(",".join(headers[i] for i in across), [cells[i] for i in draw.permutation(len(rows))])


def rewritten(draw, years, catch, effort, survey, cv):
    (unit, other), label = draw.choice(list(WEIGHTS), 2), draw.choice(list(SPLITS))
    shares = draw.dirichlet(np.full(len(SPLITS[label]), 5.0), len(years))
    days, times = [("effort", 1), ("effort (thousand days)", 1e-3)][draw.integers(2)]
    fishing = {
        "year": np.repeat(years, shares.shape[1]),
        label: list(SPLITS[label]) * len(years),
        f"catch ({unit})": (catch[:, None] * shares).ravel() * WEIGHTS[unit],
        days: (effort[:, None] * shares).ravel() * times,
    }
    biomass = survey * WEIGHTS[other]
    spreads = [
        {"CV (%)": 100 * cv},
        {"cv": cv},
        {"se": cv * biomass},
        {"lower": biomass * (1 - 1.959964 * cv), "upper": biomass * (1 + 1.959964 * cv)},
    ]
    index = {"year": years, f"biomass ({other})": biomass} | spreads[draw.integers(len(spreads))]
    return shuffled(draw, fishing), shuffled(draw, index)


@pytest.mark.parametrize("seed", range(16))
def test_a_stock_gives_the_same_figures_however_it_is_written(prepare, seed):
    figures = undamaged(seed)
    plain = prepare(lines("year,catch,effort,index,cv", zip(*figures, strict=True)), index_is_biomass=True)
    other = prepare(*rewritten(rng(seed), *figures), described={"decimal": "."}, index_is_biomass=True)
    assert other.kinds("doubt", "warning") == plain.kinds("doubt", "warning")
    assert other.data.catch == approx(plain.data.catch) and other.data.effort == approx(plain.data.effort)
    for model in ("ensemble", "schaefer", "schaefer_eq"):
        first, second = (prepared.fit(model).estimates() for prepared in (plain, other))
        assert first.keys() == second.keys()
        for name in first.keys() & {"msy", "e_msy", "b_bmsy", "f_fmsy"}:
            assert second[name].value == approx(first[name].value, rel=1e-3), (model, name)


def blank_catch(draw, table):
    table[draw.integers(len(table) // 2) * 2][2] = draw.choice(["", "n/a", "..."])


def absent_rows(draw, table):
    start = draw.integers(len(table) // 2 - 2) * 2
    del table[start : start + 2 * draw.integers(1, 3) : 2]


def cut_off_year(draw, table):
    del table[-2]


def blank_index(draw, table):
    for row in table[-2 * draw.integers(6, 20) :]:
        row[3] = row[4] = ""


def zeros(draw, table):
    column, start = draw.choice([2, 4]), draw.integers(len(table) // 2) * 2
    for row in table[start : start + 2 * draw.integers(1, 30)]:
        row[column] = row[column] and 0


def constant(draw, table):
    columns, start = [[2], [2, 3], [4]][draw.integers(3)], draw.choice([0, len(table) - 20])
    for i in range(start, start + 20):
        for column in columns:
            table[i][column] = table[start + i % 2][column]


def huge_value(draw, table):
    row = table[draw.integers(len(table) // 2) * 2]
    row[draw.choice([2, 3, 4])] *= draw.choice([1e3, 1e6, 1e20, 1e300])


def new_unit(draw, table):
    column = draw.choice([2, 3, 4])
    for row in table[draw.integers(4, len(table) // 2) * 2 :]:
        row[column] = row[column] and row[column] * 1000


DAMAGES = [blank_catch, absent_rows, cut_off_year, blank_index, zeros, constant, huge_value, new_unit]


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("damage", DAMAGES)
def test_damage_gives_an_error_a_reason_or_a_remark(prepare, damage, seed):
    table, header = [], "year,gear,catch,effort,index"
    for year, catch, effort, survey, _ in zip(*undamaged(seed), strict=True):
        table += [[year, "trawl", 0.7 * catch, 0.7 * effort, survey], [year, "line", 0.3 * catch, effort, ""]]
    assert not prepare(lines(header, table)).kinds("doubt", "warning")
    damage(rng([seed, DAMAGES.index(damage)]), table)
    try:
        prepared = prepare(lines(header, table))
    except InputError as error:
        assert "cell" in str(error) or "assumed_catch" in str(error)
        return
    assert prepared.kinds("doubt", "warning")
    assess_stationarity(prepared.data, prepared.settings)
    for model in ("ensemble", "schaefer", "fox_fmols", "schaefer_eq", "difference"):
        fit = fit_model(model, prepared.data, prepared.settings, 1, refit=True)
        assert fit.reason or np.isfinite(fit.curve.msy[0])
        if model == "ensemble" and fit.curve:
            try:
                assert apply_rule(fit.curve, prepared.data, prepared.settings, 1).catch.value >= 0
            except CannotEstimate as reason:
                assert str(reason)
