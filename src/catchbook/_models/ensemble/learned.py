"""The numbers that were learned from real stocks. `learning/learn.py` writes their file."""

import tomllib
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple, Self

UNKNOWN = "unknown"


class Learned(NamedTuple):
    """`explanations` has all the numbers of each, and `animals` the prior of each group and of UNKNOWN.

    Those of `catch_alone` stand in place of any explanation's, for a stock with no other evidence.
    """

    explanations: dict[str, dict[str, float]]
    animals: dict[str, dict[str, float]]
    catch_alone: dict[str, float]

    @classmethod
    def of(cls, tables: dict[str, Any]) -> Self:
        """An explanation's own numbers stand in place of the shared ones."""
        explanations = {name: tables["shared"] | own for name, own in tables["explanations"].items()}
        return cls(explanations, tables["animals"], tables["catch_alone"])


@cache
def load_learned() -> Learned:
    return Learned.of(tomllib.loads(Path(__file__).with_name("learned.toml").read_text(encoding="utf-8")))
