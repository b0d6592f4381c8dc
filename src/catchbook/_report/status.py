"""A stock's status in a few words, each of which stands on the chance of what it says."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from catchbook._diagnostics.checks import is_status_clear
from catchbook._models.curve import Curve, Estimate
from catchbook._phrases import joined, say

NOT_KNOWN, CANNOT_TELL = say("not known"), say("cannot tell the size")
DEPLETED, BELOW, ABOVE = say("depleted"), say("below B_MSY"), say("above B_MSY")
OVERFISHING, NO_OVERFISHING = say("overfishing"), say("no overfishing")
CATCH_ALONE = say("cannot tell from catch alone")
_DEPLETED_BELOW, _VERY_LIKELY = 0.5, 0.9


def likelihood(chance: float) -> str:
    """Return "very likely" from a chance of 90%, "probably" from over 75%, and else ""."""
    if chance >= _VERY_LIKELY:
        return say("very likely")
    return say("probably") if chance > 0.5 and is_status_clear(chance) else ""


def status_chances(curve: Curve | None) -> dict[str, Estimate]:
    """Return the shares of draws that are below B_MSY, below half of it, and above F_MSY."""
    if curve is None or len(curve.msy) == 1 or not np.isfinite(curve.b_last[0]):
        return {}
    return {
        "p_b_below_bmsy": Estimate(float(np.mean(curve.b_last[1:] < 1))),
        "p_b_below_half_bmsy": Estimate(float(np.mean(curve.b_last[1:] < _DEPLETED_BELOW))),
        "p_f_above_fmsy": Estimate(float(np.mean(curve.f_last[1:] > 1))),
    }


def chances_of_words(estimates: Mapping[str, Estimate]) -> dict[str, float]:
    """Return the chance that each word of a status is true. For a figure with no draws it is 0 or 1."""
    by_word: dict[str, float] = {}

    def chance(name: str, is_so: bool) -> float:
        return estimates[name].value if name in estimates else float(is_so)

    if b := estimates.get("b_bmsy"):
        small = chance("p_b_below_bmsy", b.value < 1)
        depleted = chance("p_b_below_half_bmsy", b.value < _DEPLETED_BELOW)
        by_word |= {DEPLETED: depleted, BELOW: small, ABOVE: 1 - small}
    if f := estimates.get("f_fmsy"):
        hard = chance("p_f_above_fmsy", f.value > 1)
        by_word |= {OVERFISHING: hard, NO_OVERFISHING: 1 - hard}
    return by_word


class Status(NamedTuple):
    """The words for a stock's size and for its fishing. `pressure` is empty where the data cannot tell."""

    size: str
    pressure: str = ""


def status_of(estimates: Mapping[str, Estimate], from_catch_alone: bool = False) -> Status:
    """Return the words that are probably true. Catch alone gives none, as it is no better than a guess."""
    if "b_bmsy" not in estimates:
        return Status(NOT_KNOWN)
    if from_catch_alone:
        return Status(CATCH_ALONE)
    likely = [word for word, chance in chances_of_words(estimates).items() if likelihood(chance)]
    return Status(
        next((word for word in (DEPLETED, BELOW, ABOVE) if word in likely), CANNOT_TELL),
        next((word for word in (OVERFISHING, NO_OVERFISHING) if word in likely), ""),
    )


def status_in_words(estimates: Mapping[str, Estimate], from_catch_alone: bool = False) -> str:
    return joined(status_of(estimates, from_catch_alone), ", ")
