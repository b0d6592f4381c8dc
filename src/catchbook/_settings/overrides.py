"""Settings that are given on the command line, over those of config/config.yaml."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

from catchbook._problems import InputError
from catchbook._settings.folder import settings_in
from catchbook._settings.plain_yaml import parse_yaml


def pairs(option: str, texts: Iterable[str]) -> dict[str, Any]:
    """The settings of an option that takes KEY=VALUE."""
    found = {}
    for name, is_pair, value in (text.partition("=") for text in texts):
        if not is_pair:
            raise InputError(f"{option} {name}: write it as KEY=VALUE.")
        if name.strip() in found:
            raise InputError(f"{option} {name.strip()} is given twice. Keep one.")
        found[name.strip()] = parse_yaml(value, f"{option} {name}") if value.startswith(("{", "[")) else value
    return found


def merged(config: dict[Any, Any], overrides: dict[Any, Any]) -> dict[Any, Any]:
    """As in Snakemake, a mapping is merged with the one that it overrides, and any other value replaces."""
    both = {str(name): value for name, value in config.items()}
    for name, value in overrides.items():
        earlier = both.get(str(name))
        both[str(name)] = (
            merged(earlier, value) if isinstance(earlier, dict) and isinstance(value, dict) else value
        )
    return both


def read_overrides(folder: Path, files: list[Path] | None, texts: list[str] | None) -> dict[str, Any]:
    """Those of Snakemake's --configfile, and over them those of its --config."""
    overrides: dict[str, Any] = {}
    for file in map(Path, files or []):
        if not (found := next((path for path in (file, folder / file) if path.is_file()), None)):
            raise InputError(f"--configfile: there is no file {file}. Correct its path.")
        overrides = merged(overrides, settings_in(found, str(file)))
    return merged(overrides, pairs("--config", texts or []))
