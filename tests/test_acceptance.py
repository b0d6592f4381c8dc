"""What "accepted" means, and which model is the headline."""

from dataclasses import replace

import numpy as np
import pytest
from helpers import noisy_stock

from catchbook._diagnostics.acceptance import (
    all_checks,
    checks_of,
    choose_headline,
    failed_checks,
    is_accepted,
)
from catchbook._diagnostics.checks import status_checks
from catchbook._diagnostics.retrospective import _drift_check, retrospective, retrospectives
from catchbook._models.curve import Curve
from catchbook._models.fit import Check, Fit
from catchbook._models.registry import fit_model
from catchbook._settings.stock import StockSettings

DEPLETED = noisy_stock(history="rising", peak_effort=1.9).data
SETTINGS = StockSettings(resilience="medium")


def judged(data, model="ensemble", refits=True):
    fits = {model: fit_model(model, data, SETTINGS, 1)}
    peeled = retrospectives(fits, data, SETTINGS, 1).checks if refits else None
    return all_checks(fits, data, {}, peeled)[model]


def test_the_headline_does_not_fall_through_to_a_model_that_passed():
    fits = {model: Fit(model, Curve.of(1)) for model in ("cmsy", "schaefer", "bsm", "ensemble")}

    def headline(*accepted, wanted=None):
        chosen = choose_headline(fits, {model: [Check("x", model in accepted, "")] for model in fits}, wanted)
        return chosen.model, chosen.accepted

    assert headline("cmsy", "bsm") == ("ensemble", False) and headline("ensemble") == ("ensemble", True)
    assert headline("ensemble", wanted="cmsy") == ("cmsy", False)
    assert headline(wanted="fox") == ("ensemble", False)
    del fits["ensemble"]
    assert headline("cmsy") == ("bsm", False)
    fits["bsm"].checks = [Check("convergence", False, "")]
    assert headline() == ("schaefer", False)


def test_a_clear_series_is_accepted_only_with_its_refits():
    assert is_accepted(judged(DEPLETED))
    assert [check.name for check in failed_checks(judged(DEPLETED, refits=False))] == ["refits"]


@pytest.mark.parametrize(("model", "indices"), [("ensemble", ()), ("cmsy", ()), ("cmsy", DEPLETED.indices)])
def test_catch_alone_is_never_accepted(model, indices):
    assert "evidence" in [
        check.name for check in failed_checks(judged(replace(DEPLETED, indices=indices), model))
    ]


def test_a_check_that_informs_does_not_reject_the_ensemble():
    fit, failed = fit_model("ensemble", DEPLETED, SETTINGS, 1), [Check("hindcast", False, "")]
    fits = {"ensemble": fit, "bsm_index": replace(fit, model="bsm_index")}
    checks = all_checks(fits, DEPLETED, {}, dict.fromkeys(fits, failed))
    assert is_accepted(checks["ensemble"]) and "hindcast" in [
        c.name for c in failed_checks(checks["bsm_index"])
    ]


@pytest.mark.parametrize(("below", "tells"), [(24, True), (26, False), (50, False), (74, False), (76, True)])
def test_between_a_quarter_and_three_quarters_the_data_cannot_tell(below, tells):
    sizes = np.array([1] + [0.5] * below + [2] * (100 - below))
    assert status_checks(Fit("ensemble", Curve.of(np.ones(101), b_last=sizes)))[0].passed == tells


@pytest.mark.parametrize(("missing", "peels"), [(0, 5), (2, 3), (3, 2), (10, 0)])
def test_peels_that_drop_no_index_value_test_nothing(missing, peels):
    data = replace(DEPLETED, indices=(DEPLETED.indices[0].within(0, 2024 - missing),))
    done = retrospective(fit_model("ensemble", data, SETTINGS, 1), data, SETTINGS, 1)
    assert len({row["last_year"] for row in done.peels}) == peels
    assert [check.passed is None for check in done.checks] == [peels < 3] * 2


def test_a_shape_that_is_given_is_not_tested():
    fit = fit_model("schaefer", DEPLETED, StockSettings(bootstraps=50), 1)
    assert [check.passed for check in checks_of(fit, DEPLETED, {}) if check.name == "shape"] == [None]


@pytest.mark.parametrize(
    ("b", "f", "passed"), [(1.1, 0.9, True), (1.3, 1, False), (1, 1.3, False), (1, 0.8, False)]
)
def test_mohns_rho_is_judged_on_size_and_on_fishing(b, f, passed):
    fit = Fit("ensemble", tables={"status": [{"year": y, "b_bmsy": 1, "f_fmsy": 1} for y in range(9)]})
    peels = [{"last_year": y, "year": y, "b_bmsy": b, "f_fmsy": f} for y in range(3, 8)]
    assert _drift_check(fit, peels, 5, short_lived=False).passed == passed
