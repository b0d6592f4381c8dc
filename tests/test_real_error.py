"""The error measured on real stocks, which widens what is shown of the Bayesian models and CMSY."""

import numpy as np
import pandas as pd
import pytest
from helpers import noisy_stock, rounded_rows
from pytest import approx

import catchbook
from catchbook._advice.projection import next_year
from catchbook._files import write_json
from catchbook._models.curve import Curve
from catchbook._models.fit import Fit
from catchbook._models.real_error import RealError, widened_curve, with_real_error
from catchbook._models.registry import fit_model
from catchbook._problems import InputError
from catchbook._results import StockResults
from catchbook._settings.stock import StockSettings


def exact_curve(b, f_msy=0.1):
    return Curve.of(np.full(2001, 100.0), b_msy=100 / f_msy, e_msy=50, b_last=b, b_next=b, f_last=0.8 / b)


def test_draws_widened_by_the_real_error_still_give_the_catch():
    wide = widened_curve(exact_curve(0.5), RealError(b_bmsy=0.5, f_fmsy=0.4, msy=0.3, largest=99))
    for draws, point, sd in ((wide.b_last, 0.5, 0.5), (wide.f_last, 1.6, 0.4), (wide.msy, 100, 0.3)):
        assert wide.estimate(draws) == approx(point * np.exp(np.array([0, -1.96, 1.96]) * sd), rel=0.03)
    assert wide.b_last * wide.f_last * wide.msy == approx(80)
    assert wide.b_last * wide.b_msy == approx(500)
    assert wide.f_last * wide.e_msy == approx(80)


def test_a_draw_that_the_error_enlarges_does_not_collapse():
    wide = widened_curve(exact_curve(1.5, 0.4), RealError(1.0, 1.2, 0.4, largest=5))
    assert wide.b_last.max() == approx(5)
    assert np.all(next_year(wide, wide.b_next, 0.0) >= 0.999 * np.minimum(wide.b_next, 2))


@pytest.mark.parametrize("model", ["bsm", "bsm_index", "cmsy"])
def test_later_stages_read_a_wider_fit_than_its_files_hold(model, tmp_path):
    fit = fit_model(model, noisy_stock(years=20).data, StockSettings(), 1, refit=True)
    results = StockResults(tmp_path)
    fit.save(folder := tmp_path / results.fit_folder(model))
    write_json(folder.parent / "stage.json", {"models": [model]})
    shown, fitted = results.load_fits(with_tables=True)[model], Fit.load(folder, with_tables=True)
    for name in ("msy", "b_bmsy", "f_fmsy"):
        wide, narrow = shown.estimates()[name], fitted.estimates()[name]
        assert narrow == approx(fit.estimates()[name], rel=1e-4) and wide.value == approx(narrow.value)
        assert wide.lower < narrow.lower and wide.upper > narrow.upper
    for wide, narrow in zip(shown.tables["status"], fitted.tables["status"], strict=True):
        assert wide["b_bmsy_lower"] < narrow["b_bmsy_lower"] and wide["f_fmsy_upper"] > narrow["f_fmsy_upper"]
    assert wide["b_bmsy_upper"] == shown.estimates()["b_bmsy"].upper
    assert with_real_error(shown) is shown


def test_advise_adds_the_real_error_and_fit_does_not():
    table = pd.DataFrame(rounded_rows("a", 1, years=15))
    alone = catchbook.fit(table, "cmsy").estimates.loc["msy"]
    shown = catchbook.advise(table, headline="cmsy").estimates.loc["msy"]
    assert shown["value"] == alone["value"] and shown["upper"] > 2 * alone["upper"]
    with pytest.raises(InputError, match="capacity out of scale: k"):
        catchbook.advise(table, k_low=80, k_high=120)
