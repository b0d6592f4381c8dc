"""Figures as text, with no more digits than their intervals support."""

import math
from typing import Any

from catchbook._models.curve import Estimate
from catchbook._phrases import numeral, say


def _in_words(scaled: str, size: float) -> str:
    if size == 1e12:
        return say("{number} trillion", number=scaled)
    if size == 1e9:
        return say("{number} billion", number=scaled)
    return say("{number} million", number=scaled) if size == 1e6 else scaled


def figure(value: Any, digits: int = 3, signed: bool = False) -> str:
    """Write a number with so many significant digits, as "22,600" or "2.34 million". None is a dash."""
    if value is None or value != value:
        return "–"
    if isinstance(value, str):
        return value
    if math.isinf(value):
        return say("no limit")
    value = float(f"{value:.{digits}g}")
    size = next((scale for scale in (1e12, 1e9, 1e6) if abs(value) >= scale), 1)
    scaled = value / size
    if scaled == 0:
        return "0"
    sign = "+" if signed else "-"
    if not 1e-4 <= abs(scaled) < 1e6:
        return numeral(f"{value:{sign}.{digits - 1}e}".replace("-", "−", value < 0))
    places = max(digits - 1 - math.floor(math.log10(abs(scaled))), 0)
    return _in_words(numeral(f"{scaled:{sign},.{places}f}".replace("-", "−")), size)


def exact(value: Any) -> str:
    """Write a figure that was given, not estimated: with up to five digits, or whole if it is larger."""
    if isinstance(value, int | float) and abs(value) >= 1e4:
        return numeral(f"{value:,.0f}")
    text = figure(value, 5)
    return numeral(text.rstrip("0").rstrip(".")) if "." in text and "e" not in text else text


def digits_of(estimate: Estimate) -> int:
    """Return how many digits to show, from 2 to 4, so that the last is about a tenth of the interval."""
    if (
        estimate.lower is None
        or estimate.upper is None
        or estimate.lower == estimate.upper
        or not estimate.value
    ):
        return 4 if abs(estimate.value) >= 10 else 3
    width = estimate.upper - estimate.lower
    if math.isinf(width):
        return 2
    return min(max(math.floor(math.log10(abs(estimate.value))) - math.floor(math.log10(width / 2)) + 1, 2), 4)


def interval(estimate: Estimate) -> str:
    """Write an estimate's limits as "lower to upper", or return "" if it has none."""
    if estimate.lower is None or estimate.upper is None or estimate.lower == estimate.upper:
        return ""
    lower, upper = (figure(limit, digits_of(estimate)) for limit in (estimate.lower, estimate.upper))
    return say("{lower} to {upper}", lower=lower, upper=upper)


def with_interval(estimate: Estimate | None) -> str:
    """Write an estimate as "value (lower to upper)"."""
    if estimate is None:
        return "–"
    limits = interval(estimate)
    if not limits and estimate.value in (1, 2):
        return exact(estimate.value)
    value = figure(estimate.value, digits_of(estimate))
    return say("{value} ({limits})", value=value, limits=limits) if limits else value


def estimate_in(row: dict[str, Any], name: str) -> Estimate | None:
    """Return the estimate in a row's columns NAME, NAME_lower and NAME_upper, or None."""
    return (
        None
        if row.get(name) is None
        else Estimate(row[name], row.get(f"{name}_lower"), row.get(f"{name}_upper"))
    )


def percent(share: float) -> str:
    """Write a share in per cent, but never as 0% or 100%: draws cannot show that a thing is certain."""
    if share <= 0.005:
        return say("under\u00a01%")
    return say("over\u00a099%") if share >= 0.995 else numeral(f"{share:.0%}")


def p_value(p: float | None) -> str:
    return "–" if p is None else "< 0.001" if p < 0.001 else f"{p:.3f}"
