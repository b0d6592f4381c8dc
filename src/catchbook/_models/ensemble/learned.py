"""Load the ensemble's hyperparameters. `learning/learn.py` learns them from real stocks."""

import tomllib
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple, Self

UNKNOWN = "unknown"


class Learned(NamedTuple):
    """The tables of learned.toml. `learning/design.py` says what each hyperparameter is.

    `explanations` has all the hyperparameters of each, and `groups` the prior of each group and of UNKNOWN.
    Those of `catch_alone` replace any explanation's, for a stock with no other evidence.
    """

    explanations: dict[str, dict[str, float]]
    groups: dict[str, dict[str, float]]
    catch_alone: dict[str, float]

    @classmethod
    def of(cls, tables: dict[str, Any]) -> Self:
        """Read the file's tables. An explanation takes the shared values that its table does not replace."""
        explanations = {
            name: tables["shared"] | overrides for name, overrides in tables["explanations"].items()
        }
        return cls(explanations, tables["groups"], tables["catch_alone"])


@cache
def load_learned() -> Learned:
    """Return the hyperparameters that come with the package."""
    return Learned.of(tomllib.loads(Path(__file__).with_name("learned.toml").read_text(encoding="utf-8")))
