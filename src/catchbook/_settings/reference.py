"""Make the reference of the settings from their fields: config/README.md, config/schema.json and the help.

In config/README.md, the table under each comment such as `<!-- TacSettings -->` is made here, from the
settings that those classes declare. The text between the tables is written by hand.
"""

import json
import re
import sys
from dataclasses import dataclass
from itertools import groupby
from pathlib import Path
from typing import Any

from pydantic import BaseModel, TypeAdapter, create_model
from pydantic.fields import FieldInfo
from pydantic.json_schema import GenerateJsonSchema

from catchbook._settings import book, run, stock
from catchbook._settings.forms import spelling

_GROUPS = vars(book) | vars(run) | vars(stock)
_TABLE = re.compile(r"^<!-- ([\w ]+) -->\n(?:\|.*\n)*", re.MULTILINE)
_LINK = re.compile(r"\[([^]]+)]\([^)]*\)")


def _limits(schema: dict[str, Any]) -> str:
    """Word a number's limits, if it has an upper one."""
    if "exclusiveMaximum" in schema:
        return f"from {schema['minimum']:g} to under {schema['exclusiveMaximum']:g}"
    if "maximum" not in schema:
        return ""
    start = (
        f"from {schema['minimum']:g}" if "minimum" in schema else f"above {schema['exclusiveMinimum']:g}, up"
    )
    return f"{start} to {schema['maximum']:g}"


@dataclass
class Setting:
    """One setting in words."""

    name: str
    field: FieldInfo

    def _detail(self, key: str) -> str:
        details = self.field.json_schema_extra
        return str(details.get(key, "")) if isinstance(details, dict) else ""

    @property
    def example(self) -> str:
        return f"{self.name}: {self.example_value}"

    @property
    def example_value(self) -> str:
        return self._detail("example")

    @property
    def meaning(self) -> str:
        """The description, with the unit after its first sentence."""
        first, _, rest = f"{self.field.description or ''} ".partition(". ")
        unit = f" ({self._detail('unit')})" if self._detail("unit") else ""
        return f"{first}{unit}. {rest}".strip()

    @property
    def summary(self) -> str:
        """The first sentence of `meaning`, as plain text."""
        return _LINK.sub(r"\1", self.meaning).partition(". ")[0].removesuffix(".") + "."

    @property
    def default(self) -> str:
        if self.field.is_required():
            return "required"
        value = self.field.default
        if isinstance(value, bool | str) and value != "":
            return f"`{spelling(value)}`"
        return f"{value:g}" if isinstance(value, int | float) else self._detail("unset")

    @property
    def allowed(self) -> str:
        """The choices or limits that its type has, unless the description names them. Years have none."""
        schema = TypeAdapter(self.field.rebuild_annotation()).json_schema()
        forms = schema.get("anyOf", [schema])
        words = [f"`{word}`" for form in forms for word in form.get("enum", ())]
        numbers = [_limits(form) for form in forms if form.get("type") in ("number", "integer")]
        needs_words = len(words) < 10 and not all(word in self.meaning for word in words)
        if not needs_words and (self.name.endswith("year") or not any(numbers)):
            return ""
        *others, last = [*words, *(f"a number {limits}".strip() for limits in numbers)]
        return f"Give {', '.join(others)} or {last}." if others else f"Give {last}."

    def explained(self) -> str:
        """All of it as plain text, for a terminal or an editor."""
        default = f"Default: {self.default}." if self.default else ""
        parts = (self.meaning, self.allowed, default, f"Example: `{self.example}`")
        return _LINK.sub(r"\1", " ".join(filter(None, parts)))


def settings_of(*groups: type[BaseModel]) -> dict[str, Setting]:
    """Return the groups' settings by name. Where two groups have one name, the later wins."""
    return {name: Setting(name, field) for group in groups for name, field in group.model_fields.items()}


def all_settings() -> dict[str, Setting]:
    """Return every setting by name. A stock's wins over a book's, and that over a part of another setting."""
    nested = (stock.Published, stock.Segment, stock.Scenario, run.Slurm)
    return settings_of(*nested, book.BookSettings, run.RunSettings, stock.StockSettings)


def main_settings() -> list[Setting]:
    return [Setting(name, stock.StockSettings.model_fields[name]) for name in stock.MAIN_SETTINGS]


def _declared_in(name: str) -> list[Setting]:
    """The settings of one table. A class's are those that it does not inherit, but for the main ones."""
    if name == "MAIN_SETTINGS":
        return main_settings()
    group = _GROUPS[name]
    shown_first = stock.MAIN_SETTINGS if issubclass(stock.StockSettings, group) else ()
    return [Setting(key, group.model_fields[key]) for key in group.__annotations__ if key not in shown_first]


def _table(comment: re.Match[str]) -> str:
    lines = [comment[0].partition("\n")[0], "| Setting | Meaning | Default | Example |", "|---|---|---|---|"]
    settings = [setting for name in comment[1].split() for setting in _declared_in(name)]
    # The two ends of a range have one description, and share a row.
    for _, alike in groupby(settings, lambda setting: setting.meaning):
        first, *others = alike
        names = ", ".join(f"`{setting.name}`" for setting in (first, *others))
        examples = ", ".join(f"`{setting.example_value}`" for setting in (first, *others))
        meaning = f"{first.meaning} {first.allowed}".strip()
        lines.append(f"| {names} | {meaning} | {first.default} | {examples} |")
    return "\n".join(lines) + "\n"


def with_current_tables(page: str) -> str:
    """Return the text of config/README.md with each of its tables made anew."""
    return _TABLE.sub(_table, page)


class _SchemaAsTyped(GenerateJsonSchema):
    """Allows a number where a name is wanted, as in `sheet: 2019`, since a run does."""

    def str_schema(self, schema: Any) -> dict[str, Any]:
        return super().str_schema(schema) | {"type": ["string", "number"]}


def json_schema() -> str:
    """Return the JSON Schema of config/config.yaml, with which an editor completes and checks it."""
    whole = create_model(
        "catchbook",
        __base__=(run.RunSettings, stock.StockSettings),
        stocks=(dict[str, stock.StockSettings | None], {}),
    )
    schema = whole.model_json_schema(schema_generator=_SchemaAsTyped)
    described: list[tuple[dict[str, Any], Any]] = [(schema, (run.RunSettings, stock.StockSettings))]
    described += [(part, (_GROUPS[name],)) for name, part in schema["$defs"].items()]
    for part, groups in described:
        for name, setting in settings_of(*groups).items():
            entry = part["properties"][name]
            kept = {key: entry[key] for key in entry if key not in ("title", "example", "unit", "unset")}
            part["properties"][name] = kept | {"description": setting.explained()}
    schema = {"$schema": "https://json-schema.org/draft/2020-12/schema"} | schema
    return json.dumps(schema, indent=1, ensure_ascii=False) + "\n"


if __name__ == "__main__":
    readme = Path(sys.argv[1], "README.md")
    readme.write_text(with_current_tables(readme.read_text(encoding="utf-8")), encoding="utf-8")
    readme.with_name("schema.json").write_text(json_schema(), encoding="utf-8")
