"""What the planner tells the rules and the jobs of one stock."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

from catchbook._files import read_json


@dataclass
class PlannedStock:
    """`has` holds those of catch, index, effort, regions, published and money that the stock has.

    `models` are those to fit, and `inputs` is a hash of its figures and settings. `settings` are those in
    force, and `given_settings` those in config/; both leave out what is at its default.
    """

    id: str
    name: str
    has: list[str]
    models: list[str]
    shares_effort: bool
    seed: int
    run_seed: int
    inputs: str
    settings: dict[str, Any]
    given_settings: dict[str, Any]
    versions: dict[str, str]

    @classmethod
    def load(cls, path: Path) -> Self:
        return cls(**read_json(path))

    def agrees_with(self, record: dict[str, Any]) -> bool:
        """Whether a stage.json is of these settings and this seed."""
        today = {name: value for name, value in self.settings.items() if name in record.get("settings", ())}
        return record.get("chosen_settings") == today and record["seed"] == self.seed
