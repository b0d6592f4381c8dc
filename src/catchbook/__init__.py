"""Assess fish stocks from catch, effort and prices.

The names in `__all__` are public, as docs/python.md describes them. All modules are private.
"""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from catchbook._api import (
        Advice,
        Assessment,
        Curve,
        InputError,
        Result,
        advise,
        fit,
        load,
        project,
        read,
        reference_points,
        taxes,
    )

__all__ = [
    "Advice",
    "Assessment",
    "Curve",
    "InputError",
    "Result",
    "advise",
    "fit",
    "load",
    "project",
    "read",
    "reference_points",
    "taxes",
]


def __getattr__(name: str) -> Any:
    # Loaded on first use: every job and every `--help` imports this package, and needs none of it.
    if name in __all__:
        from catchbook import _api

        return getattr(_api, name)
    raise AttributeError(f"module 'catchbook' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
