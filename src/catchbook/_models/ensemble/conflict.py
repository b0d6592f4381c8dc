"""Do the series speak against what the user gave? A range in the wrong unit would else be obeyed."""

from dataclasses import replace

import numpy as np

from catchbook._models.ensemble.evidence import evidence_of
from catchbook._models.ensemble.prior import Prior
from catchbook._models.ensemble.tables import given_ranges
from catchbook._models.ensemble.trajectories import Trajectories, draws_under
from catchbook._models.fit import Check
from catchbook._settings.stock import PriorSettings

_EFFECTIVE, _DRAWS = 600, 2000
_LEAST_SHARE = 0.01


def _settings_of(name: str) -> str:
    ends = f"`{name}_low` and `{name}_high`"
    return f"`index_is_biomass`, or {ends}" if name == "q" else ends


def _brief(value: float) -> str:
    return f"{value:,.0f}" if value >= 100 else f"{value:.2g}"


def range_checks(
    prior: Prior, draws: Trajectories, settings: PriorSettings, rng: np.random.Generator
) -> list[Check]:
    """Fit again without the user's ranges, and see how many draws reach each of them."""
    if not given_ranges(prior.evidence, draws, settings):
        return []
    evidence = replace(evidence_of(prior.evidence.data, PriorSettings()), jumps=prior.evidence.jumps)
    free = draws_under(replace(prior, evidence=evidence), _EFFECTIVE, _DRAWS, rng)
    conflicts = [
        f"{_settings_of(name)} ({_brief(given.low)} to {_brief(given.high)}, where the series alone give"
        f" about {_brief(np.median(values))})"
        for name, given, values, *_ in given_ranges(evidence, free, settings)
        if min(np.mean(values >= given.low), np.mean(values <= given.high)) < _LEAST_SHARE
    ]
    if not conflicts:
        return [Check("ranges", True, "the series do not speak against what the settings give")]
    detail = f"the series speak against {'; and '.join(conflicts)}. Check the settings, and the units"
    return [Check("ranges", False, detail)]
