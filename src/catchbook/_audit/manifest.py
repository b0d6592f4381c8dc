"""Manifests: what went into the results, and a hash of every file that came out."""

from pathlib import Path
from typing import Any

from catchbook._audit.stages import files_listed
from catchbook._files import (
    FORMAT_VERSION,
    LaterFormat,
    derived_seed,
    file_hash,
    json_text,
    read_json,
    text_hash,
    write_json,
)
from catchbook._problems import InputError
from catchbook._settings.planned import PlannedStock
from catchbook._settings.stock import StockSettings

AUDIT_FILES = ("manifest.json", "bundle.zip")


def read_manifest(path: Path) -> dict[str, Any]:
    """Read a manifest in today's format, or raise with the cure if it is damaged."""
    try:
        manifest = read_json(path)
        if not isinstance(manifest["files"], dict) or manifest["format_version"] != FORMAT_VERSION:
            raise TypeError
    except LaterFormat:
        raise
    except (ValueError, KeyError, TypeError):
        rule = "report" if path.parents[1].name == "stocks" else "summary"
        raise InputError(
            f"{path} is damaged. Restore it, or run `catchbook run --forcerun {rule}`."
        ) from None
    return manifest


def _files_of(output: Path) -> dict[str, str]:
    """Hash a rule's output, by its path in the stock's folder. A stage.json adds the files that it lists."""
    results = Path(*output.parts[:3])
    files = {output.relative_to(results).as_posix(): file_hash(output)}
    listed = files_listed(read_json(output)) if output.name == "stage.json" else {}
    for name in (name for name in listed if name.endswith("/stage.json")):
        files |= _files_of(results / name)
    return files | listed


def stock_manifest(
    outputs: list[Path], stock: PlannedStock, records: dict[str, Any], settings: StockSettings
) -> dict[str, Any]:
    """Return a stock's manifest.

    Its hashes are those that the stages recorded, so a later run cannot vouch for an altered file.
    """
    files = dict(sorted(pair for output in outputs for pair in _files_of(output).items()))
    seeds = {model: derived_seed(stock.seed, model) for model in stock.models}
    return {
        "stock": stock.id,
        "name": stock.name,
        "code": stock.code,
        "inputs": {name: text_hash(json_text(rows)) for name, rows in records.items()}
        | {"all": stock.inputs},
        "settings": settings.model_dump(mode="json"),
        "given_settings": stock.given_settings,
        "overrides": stock.overrides,
        "seeds": {"run": stock.run_seed, "stock": stock.seed} | seeds,
        "versions": stock.versions,
        "files": files,
    }


def write_run_manifest(results: Path, run: dict[str, Any], names: list[str]) -> None:
    """Write results/manifest.json, with the hashes of the files `names` and of each stock's manifest."""
    of_stocks = [f"stocks/{stock}/{name}" for stock in run["stocks"] for name in AUDIT_FILES]
    files = {name: file_hash(results / name) for name in (*names, *of_stocks) if (results / name).is_file()}
    about = {name: run[name] for name in ("code", "seed", "settings", "overrides", "versions", "books")}
    write_json(results / "manifest.json", about | {"files": files})
