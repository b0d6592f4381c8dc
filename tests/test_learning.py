"""The tables in learning/, and its quick stand-in for the ensemble."""

import numpy as np
import pandas as pd
import pytest
from helpers import ROOT, SHARED, needs_shared
from pytest import approx

from catchbook._models.ensemble.learned import load_learned
from catchbook._models.registry import fit_model
from catchbook._settings.stock import StockSettings


@pytest.fixture
def stocks(monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "learning")
    from stocks import real_stocks

    return real_stocks()


def test_no_species_is_in_two_folds(stocks):
    assert len({(stock.species, stock.fold) for stock in stocks}) == len({stock.species for stock in stocks})


def test_the_quick_model_of_learning_agrees_with_the_ensemble(stocks):
    from cases import length_cases, ram_cases
    from training_set import TrainingSet

    cases = length_cases(stocks)[10::40] + [case for case in ram_cases(stocks) if case.index == "made"][:2]
    learned = load_learned()
    learned_quantiles = TrainingSet(cases, learned.groups, count=2048).predict(learned.explanations).quantiles
    for case, quantiles in zip(cases, np.exp(learned_quantiles), strict=True):
        fit = fit_model("ensemble", case.data, StockSettings(group=case.group, linf=case.linf), 1, refit=True)
        assert fit.estimates()["b_bmsy"] == approx(tuple(quantiles[0, [2, 0, 4]]), rel=0.25)


def test_the_learned_file_has_the_numbers_of_the_design(stocks):
    from design import CATCH_ALONE, EXPLANATIONS, LENGTHS, SHARED

    learned = load_learned()
    assert learned.catch_alone == CATCH_ALONE and learned.explanations.keys() == EXPLANATIONS.keys()
    assert learned.explanations["fishers"].keys() == {*SHARED, *LENGTHS}


@needs_shared
def test_the_tables_hold_the_published_figures(stocks):
    from cases import length_cases

    cases, series = length_cases(stocks), pd.read_csv(SHARED / "lengths/series.csv", index_col=[0, 1])
    assert len(cases) == 94
    truths = [series["b_bmsy"][case.stock, case.data.years[-1]] for case in cases]
    assert [case.b_bmsy for case in cases] == approx(truths, rel=1e-3)
    rows = pd.read_csv(SHARED / "lengths/lengths.csv").query("stock == 'bocaccio' and year == 2000")
    kept = next(stock for stock in stocks if stock.name == "bocaccio").data.lengths.within(2000, 2000)
    assert kept.share @ kept.length == approx(rows["proportion"] @ rows["length_cm"], rel=1e-3)
