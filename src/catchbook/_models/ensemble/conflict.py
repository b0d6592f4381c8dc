"""Do the series speak against what the user gave? A range in the wrong unit would else be obeyed."""

from dataclasses import replace

import numpy as np

from catchbook._models.ensemble.close_calls import TIMES_MORE, common_numbers, is_close
from catchbook._models.ensemble.evidence.stock import evidence_of
from catchbook._models.ensemble.prior import Prior
from catchbook._models.ensemble.tables import given_ranges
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


def _brief(value: float) -> str:
    return numeral(f"{value:,.0f}" if value >= 100 else f"{value:.2g}")


def range_checks(prior: Prior, draws: Trajectories, settings: EnsembleSettings) -> list[Check]:
    """Fit again without the user's ranges, and see how many draws reach each of them."""
    if not given_ranges(prior.evidence, draws, settings):
        return []
    without_ranges = settings.model_copy(update=PriorSettings().model_dump())
    evidence = replace(evidence_of(prior.evidence.data, without_ranges), jumps=prior.evidence.jumps)
    for times in (1, TIMES_MORE):
        free = draws_under(
            replace(prior, evidence=evidence), times * _EFFECTIVE, times * _DRAWS, common_numbers()
        )
        ranges = given_ranges(evidence, free, settings)
        shares = [
            min(np.mean(values >= given.low), np.mean(values <= given.high))
            for _, given, values, *_ in ranges
        ]
        if not any(is_close(float(share), _LEAST_SHARE, _DRAWS) for share in shares):
            break
    conflicts = [
        say(
            "{settings} ({low} to {high}, where the series alone give about {median})",
            settings=_settings_of(name),
            low=_brief(given.low),
            high=_brief(given.high),
            median=_brief(np.median(values)),
        )
        for (name, given, values, *_), share in zip(ranges, shares, strict=True)
        if share < _LEAST_SHARE
    ]
    if not conflicts:
        return [Check("ranges", True, say("the series do not speak against what the settings give"))]
    detail = say(
        "the series speak against {ranges}. Check the settings, and the units",
        ranges=joined(conflicts, say("; and ")),
    )
    return [Check("ranges", False, detail)]
