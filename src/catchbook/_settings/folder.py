"""An assessment folder's settings: config/config.yaml, and the layers that make up each stock's."""

import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import yaml

from catchbook._files import FORMAT_VERSION, LaterFormat
from catchbook._phrases import say
from catchbook._problems import InputError
from catchbook._remarks import Remark
from catchbook._settings.book import BookSettings, descriptions_of
from catchbook._settings.config_files import CONFIG, has_config
from catchbook._settings.errors import shortened, validated
from catchbook._settings.forms import GivenTwice, as_meant, fields_of, mapped
from catchbook._settings.plain_yaml import parse_yaml
from catchbook._settings.run import RunSettings
from catchbook._settings.stock import COSTS, StockSettings
from catchbook._text import decode


@dataclass
class Layer:
    """Settings from one place."""

    place: str
    values: dict[str, Any]


@dataclass
class Settings:
    """All of a folder's settings: the run's, the defaults for stocks, and each stock's layers."""

    run: RunSettings
    defaults: Layer
    by_stock: dict[str, list[Layer]] = field(default_factory=dict)
    problems: list[str] = field(default_factory=list)
    remarks: list[Remark] = field(default_factory=list)
    # Those that bear on the results and are no stock's own, as the user gave them.
    of_the_run: dict[str, Any] = field(default_factory=dict)
    # Those of --config and --configfile, which all the above already include.
    overrides: dict[str, Any] = field(default_factory=dict)

    def of(self, keys: list[str], overrides: dict[str, Any] | None = None) -> StockSettings:
        """A stock's settings, under its id or its name, over the defaults and under the command's options."""
        stock_layers = [layer for key in dict.fromkeys(keys) for layer in self.by_stock.get(key, [])]
        values: dict[str, Any] = {}
        places: dict[str, str] = {}
        for layer in (self.defaults, *stock_layers, Layer("the command line", overrides or {})):
            if layer in stock_layers:
                for name in (
                    n
                    for n in layer.values
                    if places.get(n, CONFIG) != CONFIG and differ(n, values[n], layer.values[n])
                ):
                    raise InputError(f"{places[name]} and {layer.place} both set `{name}`. Keep one.")
            if set(COSTS) & set(layer.values):
                values = {
                    name: v for name, v in values.items() if name not in COSTS or places[name] != CONFIG
                }
            values |= layer.values
            places |= dict.fromkeys(layer.values, layer.place)
        return validated(
            StockSettings,
            values,
            lambda name: places.get(name, stock_layers[-1].place if stock_layers else CONFIG),
        )


def differ(name: str, first: Any, second: Any) -> bool:
    """Whether two values of a setting differ by more than their spelling, as 0.10 and 0.1 do not."""
    annotation = fields_of(StockSettings).get(name, Any)
    try:
        return bool(mapped(first, annotation, as_meant) != mapped(second, annotation, as_meant))
    except GivenTwice:
        return True


def with_defaults(values: dict[str, Any]) -> dict[str, Any]:
    """Every setting of a stock. One that `values` does not name is at its default."""
    return StockSettings().model_dump(mode="json") | values


def yaml_text(content: dict[str, Any]) -> str:
    return yaml.safe_dump(content, sort_keys=False, allow_unicode=True, default_flow_style=False)


def yaml_line(value: Any) -> str:
    """A value as it is written after a setting's name, on one line."""
    listed = yaml.safe_dump(
        [value], sort_keys=False, allow_unicode=True, default_flow_style=True, width=10**6
    )
    return listed.strip()[1:-1]


def settings_in(path: Path, name: str) -> dict[str, Any]:
    """The content of a YAML file of settings. `name` is what errors call it."""
    try:
        # Names of files must stay as they are spelled.
        text, _ = decode(path.read_bytes(), name, None, verbatim=True)
    except InputError:
        raise InputError(f"{name} is not text, or is cut short. Save it again as UTF-8.") from None
    content = parse_yaml(text, name) or {}
    if not isinstance(content, dict):
        raise InputError(f"{name} must be lines of `setting: value`. config/README.md has examples.")
    return content


def read_config(folder: Path) -> dict[str, Any]:
    """Read a folder's config/config.yaml, unchecked."""
    if not has_config(folder):
        raise InputError(
            f"{folder} is not an assessment folder: it has no {CONFIG}. Make one with `catchbook init` or "
            "`catchbook assess`."
        )
    return settings_in(folder / CONFIG, CONFIG)


def settings_from(content: dict[str, Any], place: str = CONFIG) -> Settings:
    """Settings with their problems listed. A faulty one is left out, so that checking can go on."""
    version = content.get("format_version", FORMAT_VERSION)
    if re.fullmatch(r"[0-9]{1,99}", str(version)) and int(version) > FORMAT_VERSION:
        raise LaterFormat(CONFIG, version)
    content = {str(name): value for name, value in content.items() if value is not None}
    settings = Settings(RunSettings(), Layer(CONFIG, {}))
    shared = {name: value for name, value in content.items() if name not in RunSettings.model_fields}
    try:
        run_values = {name: value for name, value in content.items() if name not in shared}
        settings.run = validated(RunSettings, run_values, lambda _: place)
        settings.of_the_run = settings.run.model_dump(
            mode="json", exclude_defaults=True, exclude={"stocks", "slurm", "format_version"}
        )
    except InputError as error:
        settings.problems += error.problems
    try:
        validated(StockSettings, shared, lambda _: place)
        settings.defaults.values = shared
    except InputError as error:
        settings.problems += error.problems
    for key, values in settings.run.stocks.items():
        settings.by_stock[key] = [
            Layer(say("{place}, stock {stock}", place=CONFIG, stock=shortened(key)), values or {})
        ]
    return settings


def described_in_its_folder(book: Path) -> list[BookSettings]:
    """Return a book's descriptions under `books:`, if it lies in an assessment folder."""
    book = book.absolute()
    home = next(
        (parent for parent in book.parents if parent.name == "resources" and has_config(parent.parent)), None
    )
    if not home or not (books := read_config(home.parent).get("books")):
        return []
    settings = settings_from({"books": books})
    if settings.problems:
        raise InputError(*settings.problems)
    return descriptions_of(book.relative_to(home).as_posix(), settings.run.books)
