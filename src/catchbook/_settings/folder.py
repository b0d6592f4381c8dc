"""An assessment folder's settings: config/config.yaml and config/stocks.csv."""

import csv
import io
from dataclasses import dataclass, field
from pathlib import Path
from typing import Annotated, Any

import yaml
from pydantic import Field

from catchbook._files import FORMAT_VERSION
from catchbook._problems import InputError
from catchbook._settings.book import Descriptions
from catchbook._settings.errors import nearest, validated
from catchbook._settings.stock import COSTS, Group, StockSettings

CONFIG, STOCKS_CSV = "config/config.yaml", "config/stocks.csv"
_LISTS = {"models", "surveys", "dummy_years"}
_MAPPINGS = {"assumed_catch", "interim_catch", "fleet", "scenarios", "cost_by_gear", "deflator"}


class Slurm(Group):
    partition: Annotated[str, Field(pattern=r"^[\w.,-]+$")] | None = None
    account: Annotated[str, Field(pattern=r"^[\w.-]+$")] | None = None


class RunSettings(Group):
    format_version: int = FORMAT_VERSION
    seed: int = 1
    stocks: dict[str, dict[str, Any] | None] = {}
    books: dict[str, Descriptions] = {}
    aliases: dict[str, str] = {}
    ids: dict[str, str] = {}
    mixed_fisheries: dict[str, list[str]] = {}
    slurm: Slurm = Slurm()


@dataclass
class Layer:
    """Settings from one place."""

    place: str
    values: dict[str, Any]


@dataclass
class Settings:
    run: RunSettings
    defaults: Layer
    by_stock: dict[str, list[Layer]] = field(default_factory=dict)
    problems: list[str] = field(default_factory=list)

    def of(self, keys: list[str], overrides: dict[str, Any] | None = None) -> StockSettings:
        """A stock's settings, under its id or its name, over the defaults and under the command's options."""
        own = [layer for key in dict.fromkeys(keys) for layer in self.by_stock.get(key, [])]
        values: dict[str, Any] = {}
        places: dict[str, str] = {}
        for layer in (self.defaults, *own, Layer("the command line", overrides or {})):
            if layer in own:
                for name in (
                    n
                    for n in layer.values
                    if places.get(n, CONFIG) != CONFIG and values[n] != layer.values[n]
                ):
                    raise InputError(f"{places[name]} and {layer.place} both set `{name}`. Keep one.")
            if set(COSTS) & set(layer.values):
                values = {
                    name: v for name, v in values.items() if name not in COSTS or places[name] != CONFIG
                }
            values |= layer.values
            places |= dict.fromkeys(layer.values, layer.place)
        return validated(
            StockSettings, values, lambda name: places.get(name, own[-1].place if own else CONFIG)
        )


class _Loader(getattr(yaml, "CSafeLoader", yaml.SafeLoader)):  # type: ignore[misc]
    """YAML itself lets the later of two equal keys win without a word."""

    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> Any:
        seen = set()
        for key, _ in node.value:
            if isinstance(key, yaml.ScalarNode) and key.value in seen:
                raise yaml.MarkedYAMLError(
                    problem=f"`{key.value}` is given twice", problem_mark=key.start_mark
                )
            seen.add(str(key.value))
        return super().construct_mapping(node, deep)


def parse_yaml(text: str, where: str) -> Any:
    try:
        return yaml.load(text, _Loader)
    except yaml.MarkedYAMLError as error:
        line = f", line {error.problem_mark.line + 1}" if error.problem_mark else ""
        raise InputError(
            f"{where}{line}: {error.problem}. Mend the YAML; config/README.md has examples."
        ) from None
    except (yaml.YAMLError, ValueError) as error:
        raise InputError(f"{where} is not YAML: {error}") from None


def yaml_text(content: dict[str, Any]) -> str:
    return yaml.safe_dump(content, sort_keys=False, allow_unicode=True, default_flow_style=False)


def _text(folder: Path, name: str) -> str:
    content = (folder / name).read_bytes()
    try:
        return content.decode("utf-16" if content.startswith((b"\xff\xfe", b"\xfe\xff")) else "utf-8-sig")
    except UnicodeError:
        raise InputError(f"{name} is not UTF-8 text. Save it again as UTF-8.") from None


def read_config(folder: Path) -> dict[str, Any]:
    if not (folder / CONFIG).is_file():
        raise InputError(
            f"{folder} is not an assessment folder: it has no {CONFIG}. Make one with `catchbook init` or "
            "`catchbook assess`."
        )
    content = parse_yaml(_text(folder, CONFIG), CONFIG) or {}
    if not isinstance(content, dict):
        raise InputError(f"{CONFIG} must be lines of `setting: value`. config/README.md has examples.")
    return content


def settings_from(content: dict[str, Any], folder: Path | None = None, place: str = CONFIG) -> Settings:
    """Settings with their problems listed. A faulty one is left out, so that checking can go on."""
    version = content.get("format_version", FORMAT_VERSION)
    if isinstance(version, int) and version > FORMAT_VERSION:
        raise InputError(f"{CONFIG} has format_version {version}, from a later catchbook. Upgrade catchbook.")
    content = {str(name): value for name, value in content.items() if value is not None}
    settings = Settings(RunSettings(), Layer(CONFIG, {}))
    shared = {name: value for name, value in content.items() if name not in RunSettings.model_fields}
    try:
        own = {name: value for name, value in content.items() if name not in shared}
        settings.run = validated(RunSettings, own, lambda _: place)
    except InputError as error:
        settings.problems += error.problems
    try:
        validated(StockSettings, shared, lambda _: place)
        settings.defaults.values = shared
    except InputError as error:
        settings.problems += error.problems
    for key, values in settings.run.stocks.items():
        settings.by_stock[key] = [Layer(f"{CONFIG}, stock {key}", values or {})]
    if folder and (folder / STOCKS_CSV).exists():
        try:
            _add_stocks_csv(_text(folder, STOCKS_CSV), settings)
        except InputError as error:
            settings.problems += error.problems
    return settings


def _add_stocks_csv(text: str, settings: Settings) -> None:
    first_line = text.partition("\n")[0]
    separator = max(",;\t", key=first_line.count)
    header, *rows = [*csv.reader(io.StringIO(text, newline=None), delimiter=separator)] or [["stock"]]
    header = [name.strip() for name in header]
    if "stock" not in header or len(set(filter(None, header))) < len(list(filter(None, header))):
        raise InputError(
            f"{STOCKS_CSV}, row 1: it needs a column `stock`, and each other setting once. It has {header}."
        )
    for name in header:
        if name not in ("", "stock") and name.partition(".")[0] not in StockSettings.model_fields:
            hint = nearest(name, StockSettings.model_fields)
            raise InputError(f"{STOCKS_CSV}, row 1: the column `{name}` is not a setting.{hint}")
    for number, row in enumerate(rows, start=2):
        cells = {
            name: cell.strip().removeprefix("'")
            for name, cell in zip(header, row, strict=False)
            if cell.strip()
        }
        if not cells:
            continue
        if "stock" not in cells or "" in cells or any(row[len(header) :]):
            settings.problems.append(
                f"{STOCKS_CSV}, row {number}: it needs a stock, and a header over every value."
            )
            continue
        key = cells.pop("stock")
        values: dict[str, Any] = {}
        place = f"{STOCKS_CSV}, row {number}, stock {key}"
        for name, cell in cells.items():
            outer, _, inner = name.partition(".")
            value: Any = (
                [part.strip() for part in cell.replace(";", ",").split(",")] if name in _LISTS else cell
            )
            value = parse_yaml(cell, place) if name in _MAPPINGS else value
            values[outer] = values.get(outer, {}) | {inner: value} if inner else value
        settings.by_stock.setdefault(key, []).append(Layer(place, values))
