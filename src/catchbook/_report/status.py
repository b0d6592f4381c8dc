"""A stock's status in a few words."""

from collections.abc import Mapping

import numpy as np

from catchbook._diagnostics.checks import tells_the_side
from catchbook._models.curve import Curve, Estimate
from catchbook._phrases import joined, say

NOT_KNOWN, CANNOT_TELL = say("not known"), say("cannot tell the size")
DEPLETED, BELOW, ABOVE = say("depleted"), say("below B_MSY"), say("above B_MSY")
OVERFISHING, NO_OVERFISHING = say("overfishing"), say("no overfishing")


def chances(curve: Curve | None) -> dict[str, Estimate]:
    """The chances that the stock is small, and that it is fished too hard."""
    if curve is None or len(curve.msy) == 1 or not np.isfinite(curve.b_last[0]):
        return {}
    return {
        "p_b_below_bmsy": Estimate(float(np.mean(curve.b_last[1:] < 1))),
        "p_f_above_fmsy": Estimate(float(np.mean(curve.f_last[1:] > 1))),
    }


def size_and_pressure(estimates: Mapping[str, Estimate]) -> tuple[str, str]:
    """The second is empty where the data cannot tell."""
    b, f, small, hard = map(estimates.get, ("b_bmsy", "f_fmsy", "p_b_below_bmsy", "p_f_above_fmsy"))
    if b is None:
        return NOT_KNOWN, ""
    size = DEPLETED if b.value < 0.5 else BELOW if b.value < 1 else ABOVE
    if small and not tells_the_side(small.value):
        size = CANNOT_TELL
    if f is None or (hard and not tells_the_side(hard.value)):
        return size, ""
    return size, OVERFISHING if f.value > 1 else NO_OVERFISHING


def status_in_words(estimates: Mapping[str, Estimate]) -> str:
    return joined(size_and_pressure(estimates), ", ")
