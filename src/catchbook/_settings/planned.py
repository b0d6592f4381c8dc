"""What the planner tells the rules and the report of one stock."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

from catchbook._files import read_json


@dataclass
class PlannedStock:
    """One stock's plan, as stored in its stock.json.

    `has` holds those of catch, index, effort, regions, published and money that the stock has.

    `models` has the rule that fits each of its models, and `skipped` the rules that it has no use for.
    `inputs` is a hash of its figures and settings. `settings` are those in force, `given_settings` those in
    config/ and `overrides` those of --config; all leave out what is at its default.
    """

    id: str
    name: str
    has: list[str]
    models: dict[str, str]
    skipped: list[str]
    shares_effort: bool
    seed: int
    run_seed: int
    inputs: str
    settings: dict[str, Any]
    given_settings: dict[str, Any]
    overrides: dict[str, Any]
    code: str
    versions: dict[str, str]

    @classmethod
    def load(cls, path: Path) -> Self:
        return cls(**read_json(path))

    def needs(self, rule: str) -> bool:
        return rule not in self.skipped

    def models_of(self, rule: str) -> list[str]:
        return [model for model, fitted_by in self.models.items() if fitted_by == rule]

    def agrees_with(self, record: dict[str, Any]) -> bool:
        """Whether a rule's stage.json is of these settings, models, seed and code."""
        chosen = {name: value for name, value in self.settings.items() if name in record["settings"]}
        made_with = (record["chosen_settings"], record["models"], record["code"])
        has_seed = record["seed"] in (None, self.seed)
        return has_seed and made_with == (chosen, self.models_of(record["rule"]), self.code)
