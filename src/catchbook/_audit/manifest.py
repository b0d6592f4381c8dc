"""Manifests: what went into the results, and a hash of every file that came out."""

from pathlib import Path
from typing import Any

from catchbook._files import (
    FORMAT_VERSION,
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

_OF_A_STOCK = ("manifest.json", "bundle.zip")


def read_manifest(path: Path) -> dict[str, Any]:
    try:
        manifest = read_json(path)
        version = manifest["format_version"]
        if not isinstance(manifest["files"], dict) or not isinstance(version, int):
            raise TypeError
    except (ValueError, KeyError, TypeError):
        raise InputError(
            f"{path} is damaged. Restore it, or run again with `catchbook run --forceall`."
        ) from None
    if version > FORMAT_VERSION:
        raise InputError(f"{path} has format_version {version}, from a later catchbook. Upgrade catchbook.")
    return manifest


def edited_stages(old: dict[str, Any], new: dict[str, Any]) -> list[str]:
    """Those that both of a stock's manifests have, made by different code."""
    return [
        name for name, own in new["stages"].items() if old["stages"].get(name, own)["code"] != own["code"]
    ]


def stock_manifest(
    folder: Path, stock: PlannedStock, records: dict[str, Any], settings: StockSettings, fingerprint: str
) -> dict[str, Any]:
    """Hashes are those that the stages recorded, so a later run cannot vouch for an altered file."""
    files: dict[str, str] = {}
    stages = {}
    for path in sorted(folder.glob("[!.]*/stage.json")):
        record, stage = read_json(path), path.parent.name
        files |= {f"{stage}/{name}": digest for name, digest in record["files"].items()}
        files |= {f"{stage}/stage.json": file_hash(path)} | record["files_beside"]
        stages[stage] = {name: record[name] for name in ("code", "fingerprint")}
    seeds = {model: derived_seed(stock.seed, model) for model in stock.models}
    return {
        "stock": stock.id,
        "name": stock.name,
        "fingerprint": fingerprint,
        "inputs": (
            {name: text_hash(json_text(records[name])) for name in ("fishing", "indices")}
            | {"all": stock.inputs}
        ),
        "settings": settings.model_dump(mode="json"),
        "given_settings": stock.given_settings,
        "seeds": {"run": stock.run_seed, "stock": stock.seed} | seeds,
        "versions": stock.versions,
        "stages": stages,
        "files": files,
    }


def write_run_manifest(results: Path, run: dict[str, Any], names: list[str]) -> None:
    of_stocks = [f"stocks/{stock}/{name}" for stock in run["stocks"] for name in _OF_A_STOCK]
    files = {name: file_hash(results / name) for name in (*names, *of_stocks) if (results / name).is_file()}
    about = {name: run[name] for name in ("fingerprint", "seed", "settings", "versions", "books")}
    write_json(results / "manifest.json", about | {"files": files})
