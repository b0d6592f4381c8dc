"""What a library declines or fails to compute is a reason in plain words, and a bug is still a crash."""

import json
from dataclasses import asdict, replace

import numpy as np
import pytest
from arch.utility.exceptions import InfeasibleTestException
from helpers import kilka, rng
from pytest import approx

from catchbook._diagnostics.across_stocks import compare_models
from catchbook._economics import control, tac
from catchbook._economics.control import Problem, SolverFailed, Uncatchable, solve
from catchbook._economics.market import Market
from catchbook._economics.money import Money
from catchbook._economics.prices_costs.remarks import OLD_MONEY, TAKEN_AS_EXACT
from catchbook._files import json_text
from catchbook._models.curve import Curve
from catchbook._models.hindcast import mase
from catchbook._models.registry import fit_model
from catchbook._problems import CannotEstimate
from catchbook._series import cointegration, stationarity
from catchbook._series.data import StockData
from catchbook._series.error_correction import error_correction
from catchbook._series.regression import regress
from catchbook._series.stationarity import assess_stationarity
from catchbook._settings.stock import StockSettings, TacSettings

TIME = np.arange(15)
EFFORT = 1000.0 + 100 * TIME + rng().normal(0, 60, 15).round()
CPUE = 6 - EFFORT / 1000 + rng(2).normal(0, 0.15, 15)
PROBLEM = Problem(0.2, 2, break_even=0.3, cost_slope=0, discount=0.05, years=1, first=1, tac=1, max_effort=3)


def stock(cpue, effort=EFFORT):
    return StockData.from_effort(2000 + TIME, cpue * effort, effort)


def raising(error):
    def call(*args, **kwargs):
        raise error

    return call


@pytest.mark.parametrize("model", ["schaefer_fmols", "fox_fmols"])
@pytest.mark.parametrize("effort", [EFFORT, 1000.0 + 100 * TIME], ids=["uneven", "even"])
@pytest.mark.parametrize("level", [1.0, 4.0, 4.9])
def test_cpue_that_stood_still_for_ten_years_is_hindcast_to_stay(model, effort, level):
    fit = fit_model(model, stock(level * np.where(TIME < 10, 1, CPUE / 5), effort), StockSettings(), 1)
    first = fit.tables["hindcast"][0]
    assert (first["year"], first["predicted"]) == (2010, approx(level))


def test_rounding_does_not_beat_an_index_that_never_moved():
    assert mase([{"observed": 4.0, "predicted": 4 + 1e-15, "naive": 4.0}] * 3) >= 1


@pytest.mark.parametrize("error", [InfeasibleTestException("x"), ValueError("x"), np.linalg.LinAlgError("x")])
def test_a_refusal_by_arch_is_a_reason(monkeypatch, error):
    monkeypatch.setattr(cointegration, "Bartlett", raising(error))
    assert "changes too evenly" in fit_model("fox_fmols", kilka(), StockSettings(), 1).reason


def test_a_bug_beside_the_call_to_arch_still_fails(monkeypatch):
    monkeypatch.setattr(stationarity, "fmols", raising(ValueError("a bug")))
    with pytest.raises(ValueError, match="a bug"):
        assess_stationarity(kilka(), StockSettings())


def test_the_verdict_stands_without_the_test_that_does_not_decide(monkeypatch):
    whole = assess_stationarity(kilka(), StockSettings()).verdicts["fox"]
    monkeypatch.setattr(stationarity, "phillips_ouliaris", raising(InfeasibleTestException("x")))
    verdict = assess_stationarity(kilka(), StockSettings()).verdicts["fox"]
    assert verdict["verdict"] == whole["verdict"] and "Phillips-Ouliaris cannot be run" in verdict["reason"]


@pytest.mark.parametrize("dummy_years", [[], [2007]])
def test_an_exact_line_gets_no_verdict_from_its_rounding(dummy_years):
    data = stock(6 - EFFORT / 1000 + np.isin(2000 + TIME, dummy_years))
    tested = assess_stationarity(data, StockSettings(dummy_years=dummy_years))
    assert "exactly on its line" in tested.verdicts["schaefer"]["reason"]
    assert "schaefer" not in {row["line"] for row in tested.tables["error_correction"]}


def test_a_series_that_moved_once_gets_no_statistic_from_its_rounding():
    rows = stationarity.unit_root_tests("CPUE", np.r_[5.0, np.full(23, 4.0)] + 1e-12 * rng().random(24))
    assert len(rows) == 8 and not [row for row in rows if abs(row.get("statistic", 0)) > 1e6]


def test_changes_that_are_explained_exactly_have_no_error_correction():
    with pytest.raises(CannotEstimate, match="explained exactly"):
        error_correction(6 - EFFORT / 1000, EFFORT, rng().standard_normal(15))


@pytest.mark.parametrize("response, effort", [(CPUE * 1e200, EFFORT), (CPUE, np.r_[np.inf, EFFORT[1:]])])
def test_a_regression_that_overflows_is_refused(response, effort):
    with pytest.raises(CannotEstimate, match="too large or too small"):
        regress(response, {"effort": effort})


def test_a_fox_line_whose_msy_overflows_has_a_reason():
    effort = 1000 + 100.0 * TIME + 1e-3 * (TIME % 2)
    data = stock(np.exp(-0.5 * (TIME % 2)) * CPUE, effort)
    fit = fit_model("fox_fmols", data, StockSettings(trend="linear"), 1)
    assert fit.curve is None and "too far from any that was seen" in fit.reason


def test_rank_tests_give_no_row_that_is_not_a_number():
    assert compare_models({stock: dict.fromkeys("abc", 5.0) for stock in "uvwxyz"}) == []
    msy = {str(i): {"a": 1.0 + i, "b": 2.5 + i} for i in range(6)}
    assert compare_models(msy | {"odd": {"a": np.inf, "b": np.inf}}) == compare_models(msy)


def test_a_tac_that_is_only_dear_is_not_called_uncatchable():
    with pytest.raises(SolverFailed, match="can be caught, but"):
        solve(PROBLEM._replace(break_even=1e4), 8)


def test_the_largest_tac_does_not_depend_on_cost():
    largest = []
    for cost in (0.3, 1e4):
        with pytest.raises(Uncatchable) as short:
            solve(PROBLEM._replace(tac=10, break_even=cost), 8)
        largest.append(short.value.largest)
    assert largest[0] == approx(largest[1]) and 2 < largest[0] < 3


def test_a_tiny_tac_can_be_caught():
    case, _ = tac.tac_case(Curve.from_parameters(0.4, 1e7, 1e-6), Market(1000, 500), TacSettings(tac=2))
    assert tac.plan_tac(case, with_sweep=False).reason == ""


@pytest.mark.parametrize("name", ["tac", "max_effort", "shape"])
def test_the_solver_is_given_only_numbers(name):
    with pytest.raises(SolverFailed, match="not finite"):
        solve(PROBLEM._replace(**{name: np.nan}), 8)


def test_a_path_too_fast_for_its_steps_is_refused():
    with pytest.raises(SolverFailed, match="faster than its time steps"):
        solve(PROBLEM._replace(tac=10, max_effort=100), 8)


def test_a_failure_of_ipopt_is_named_and_not_counted_as_an_uncatchable_tac(monkeypatch):
    real = control._solver

    def failing_on_the_coarse_grid(steps, *kind):
        solver, totals = real(steps, *kind)

        def stopped(**settings):
            return solver(**settings)

        stopped.stats = lambda: {"success": False, "return_status": "Restoration_Failed"}
        return stopped if steps == 8 else solver, totals

    monkeypatch.setattr(control, "_solver", failing_on_the_coarse_grid)
    curve = Curve.from_parameters(np.full(4, 0.4), 1e5, 1e-4)
    plan = tac.plan_tac(tac.tac_case(curve, Market(1000, 500), TacSettings(tac=5000))[0], with_sweep=False)
    notes = " ".join(note.text for note in plan.notes)
    assert "In 3 of 3 draws the solver gave no path" in notes and "Restoration_Failed" in notes
    assert "cannot be caught" not in notes


def test_money_is_read_back_with_its_remarks():
    remarks = [OLD_MONEY(year=2020), TAKEN_AS_EXACT(side="cost")]
    money = Money(1000, 500, 0.05, "USD", "days", remarks=remarks)
    saved = json.loads(json_text(asdict(money)))
    assert Money(**saved) == money == replace(money)
    assert saved.pop("remarks")[0]["figures"] == {"year": 2020}
    assert "money of 2020" in money.warnings[0] and len(money.warnings) == len(money.notes) == 1
