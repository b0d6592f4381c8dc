"""Amounts in a sentence."""

import math

from catchbook._phrases import numeral


def amount(value: float, digits: int = 6) -> str:
    """Write a number to so many digits, with thousands marked, no exponent and no trailing zeros."""
    places = max(digits - 1 - math.floor(math.log10(abs(value))), 0) if value else 0
    text = f"{value:,.{places}f}"
    return numeral(text.rstrip("0").rstrip(".") if "." in text else text)


class Amount(float):
    """A remark's figure that stays a number, and is worded by `amount`: "{cost:4}" has four digits."""

    def __format__(self, digits: str) -> str:
        return amount(float(self), int(digits)) if digits else amount(float(self))


def horizon(years: int) -> str:
    """Write the length of a TAC's period."""
    return "for one year" if years == 1 else f"over {years} years"
