"""Resilience from the group, settings that a stock cannot use, and verdicts that do not hang on the seed."""

from dataclasses import replace

import numpy as np
import pytest
from helpers import noisy_stock

from catchbook._diagnostics.retrospective import is_short_lived
from catchbook._diagnostics.robustness import default_scenarios
from catchbook._models.ensemble import monte_carlo_error
from catchbook._models.registry import fit_model
from catchbook._models.unfit_settings import scale_doubts, unused_settings
from catchbook._settings.stock import StockSettings

STOCK = noisy_stock(years=20)


@pytest.mark.parametrize("model", ["bsm", "bsm_index"])
@pytest.mark.parametrize(
    "chosen, r, runs",
    [
        ({"group": "shark"}, (0.05, 0.5), ["very low", "medium"]),
        ({"name": "Gulf squid"}, (0.6, 1.5), ["medium"]),
        ({"group": "cod", "name": "Gulf squid"}, (0.2, 0.8), ["low", "high"]),
        ({"name": "Area 7"}, (0.2, 0.8), ["low", "high"]),
        ({"group": "squid", "resilience": "low"}, (0.05, 0.5), []),
        ({"group": "shark", "r_low": 0.7, "r_high": 0.9}, (0.7, 0.9), []),
    ],
)
def test_resilience_follows_from_the_group_unless_it_is_given(model, chosen, r, runs):
    settings = StockSettings(**chosen)
    fit = fit_model(model, STOCK.data, settings, 1, refit=True)
    assert (fit.tables["priors"][0]["low"], fit.tables["priors"][0]["high"]) == r
    scenarios = default_scenarios(fit, STOCK.data, settings)
    assert [
        scenario.priors["resilience"] for scenario in scenarios if "resilience" in scenario.priors
    ] == runs
    assert is_short_lived(settings) == (r[0] >= 0.6)
    is_unknown = chosen == {"name": "Area 7"}
    assert bool(fit.warnings) == is_unknown
    assert any("stocks of the group" in note for note in fit.notes) == (bool(runs) and not is_unknown)


@pytest.mark.parametrize("factor", [1e-3, 1, 1e3])
@pytest.mark.parametrize("name", ["k", "q"])
def test_a_range_in_another_unit_is_a_doubt(name, factor):
    true = getattr(STOCK.truth, name) * factor
    settings = StockSettings(**{f"{name}_low": true / 1.5, f"{name}_high": true * 1.5})
    assert len(list(scale_doubts(STOCK.data, settings))) == (factor != 1)


def test_a_setting_that_cannot_be_used_is_named():
    settings = StockSettings(trend_year=2010, q_low=1, q_high=2)
    named = [problem.split("`")[1] for problem in unused_settings(replace(STOCK.data, indices=()), settings)]
    assert named == ["q_low", "trend_year"]
    assert not list(unused_settings(STOCK.data, settings.model_copy(update={"trend": "linear"})))


def test_a_chance_at_its_limit_is_the_same_under_every_seed(monkeypatch):
    def fits():
        return [
            fit_model("ensemble", STOCK.data, StockSettings(), seed, for_report=False) for seed in range(4)
        ]

    def chances(by_name):
        return [np.mean(fit.curve.b_last[1:] < 1) for fit in by_name]

    monkeypatch.setattr(monte_carlo_error, "_LIMITS", np.array([]))
    plain = chances(fits())
    monkeypatch.setattr(monte_carlo_error, "_LIMITS", np.array([np.mean(plain)]))
    steady = fits()
    assert len(set(plain)) > 1 and len(set(chances(steady))) == 1
    assert chances(steady)[0] == pytest.approx(np.mean(plain), abs=0.02)
    assert all(fit.statistics["effective_sample"] >= 10_000 and len(fit.curve.msy) == 2001 for fit in steady)
