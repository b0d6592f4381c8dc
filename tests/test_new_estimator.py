"""An estimator is one function and one entry in the registry. One that gives only a curve is enough."""

import pytest
from helpers import kilka
from pytest import approx

from catchbook._diagnostics.acceptance import all_checks, failed_checks
from catchbook._diagnostics.retrospective import retrospectives
from catchbook._diagnostics.robustness import run_scenarios
from catchbook._models import difference
from catchbook._models.curve import Curve
from catchbook._models.fit import Check, Fit
from catchbook._models.registry import ESTIMATORS, Estimator, fit_model
from catchbook._report.checks import check_titles, failures
from catchbook._settings.stock import StockSettings


def fit_bare(model):
    return Fit(model, Curve.from_parameters(0.4, 100_000, 1e-5), checks=[Check("odd", False, "it is odd")])


@pytest.mark.parametrize(
    "stage, needs", [("cmsy", "catch"), ("dynamics", "index"), ("regressions", "effort")]
)
def test_a_fit_with_no_tables_and_a_check_of_a_new_name_is_judged_and_worded(monkeypatch, stage, needs):
    monkeypatch.setattr(difference, "fit_bare", fit_bare, raising=False)
    monkeypatch.setitem(ESTIMATORS, "bare", Estimator("Bare", stage, needs, "difference:fit_bare"))
    data, settings = kilka(), StockSettings()
    fits = {"bare": fit_model("bare", data, settings, 1)}
    assert fits["bare"].estimates()["msy"].value == approx(0.4 * 100_000 / 4)
    peeled = retrospectives(fits, data, settings, 1)
    assert not peeled.peels
    failed = failed_checks(all_checks(fits, data, {}, peeled.checks)["bare"])
    assert "Odd" in check_titles(failed) and "it is odd" in failures(failed)


def fit_with_a_prior(model, settings):
    """Its MSY is a setting from outside the priors, so that a run shows which settings it was given."""
    return Fit(model, Curve.of(settings.bootstraps), tables={"priors": []})


def test_robustness_runs_pass_every_setting_and_need_no_status(monkeypatch):
    monkeypatch.setattr(difference, "fit_with_a_prior", fit_with_a_prior, raising=False)
    monkeypatch.setitem(ESTIMATORS, "bare", Estimator("Bare", "cmsy", "catch", "difference:fit_with_a_prior"))
    data, settings = kilka(), StockSettings(bootstraps=77)
    rows = run_scenarios(fit_model("bare", data, settings, 1), data, settings, 1)
    assert len(rows) > 1 and {(row["msy"], row.get("b_bmsy")) for row in rows} == {(77, None)}
