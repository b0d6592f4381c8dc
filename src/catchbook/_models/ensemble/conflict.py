"""Check the user's ranges for K, B/K and q against the series. One in a wrong unit would else be obeyed."""

from dataclasses import replace

import numpy as np

from catchbook._models.ensemble.evidence.stock import evidence_of
from catchbook._models.ensemble.monte_carlo_error import (
    SAMPLE_MULTIPLE,
    common_random_numbers,
    is_within_error,
)
from catchbook._models.ensemble.prior import Prior
from catchbook._models.ensemble.tables import user_ranges
from catchbook._models.ensemble.trajectories import Trajectories, draws_under
from catchbook._models.fit import Check
from catchbook._phrases import joined, numeral, say
from catchbook._settings.stock import EnsembleSettings, PriorSettings

_EFFECTIVE, _DRAWS = 600, 2000
_LEAST_SHARE = 0.01


def _settings_of(name: str) -> str:
    if name == "q":
        return say("`index_is_biomass`, or `q_low` and `q_high`")
    return say("`{name}_low` and `{name}_high`", name=name)


def _rounded(value: float) -> str:
    return numeral(f"{value:,.0f}" if value >= 100 else f"{value:.2g}")


def range_checks(prior: Prior, draws: Trajectories, settings: EnsembleSettings) -> list[Check]:
    """Return the check `ranges`, or none if the user gave no range.

    The stock is fitted again without the ranges and without `index_is_biomass`. The check passes if 1% of
    those draws or more reach each range.
    """
    if not user_ranges(prior.evidence, draws, settings):
        return []
    without_ranges = settings.model_copy(update=PriorSettings().model_dump())
    evidence = replace(evidence_of(prior.evidence.data, without_ranges), jumps=prior.evidence.jumps)
    for times in (1, SAMPLE_MULTIPLE):
        unconstrained = draws_under(
            replace(prior, evidence=evidence), times * _EFFECTIVE, times * _DRAWS, common_random_numbers()
        )
        ranges = user_ranges(evidence, unconstrained, settings)
        shares = [
            min(np.mean(values >= limits.low), np.mean(values <= limits.high))
            for _, limits, values, *_ in ranges
        ]
        if not any(is_within_error(float(share), _LEAST_SHARE, _DRAWS) for share in shares):
            break
    conflicts = [
        say(
            "{settings} ({low} to {high}, where the series alone give about {median})",
            settings=_settings_of(name),
            low=_rounded(limits.low),
            high=_rounded(limits.high),
            median=_rounded(np.median(values)),
        )
        for (name, limits, values, *_), share in zip(ranges, shares, strict=True)
        if share < _LEAST_SHARE
    ]
    if not conflicts:
        return [Check("ranges", True, say("the series do not speak against what the settings give"))]
    detail = say(
        "the series speak against {ranges}. Check the settings, and the units",
        ranges=joined(conflicts, say("; and ")),
    )
    return [Check("ranges", False, detail)]
