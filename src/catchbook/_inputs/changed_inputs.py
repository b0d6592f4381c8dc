"""How the folder's settings and set of books differ from those behind its results."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from catchbook._audit.bundle import README
from catchbook._audit.manifest import read_manifest
from catchbook._files import file_hash, read_table
from catchbook._inputs.folder import books_in, file_under_stocks, overridden_settings
from catchbook._places import RUN
from catchbook._problems import InputError
from catchbook._settings.config_files import CONFIG, has_config
from catchbook._settings.folder import Settings, with_defaults
from catchbook._settings.stock import StockSettings

# A manifest's `settings` are those in force, which the books and a command's options have a say in.
_FROM_OPTIONS = ("models", "robustness")
_FROM_BOOKS = ("name", "currency", "index_is_cpue", "index_is_biomass", "surveys", "q_index", "index_timing")


def _manifest(path: Path) -> dict[str, Any]:
    """Read a manifest, or nothing if it is missing or damaged, which `verify` reports itself."""
    try:
        return read_manifest(path)
    except (InputError, FileNotFoundError):
        return {}


def _differing(now: dict[str, Any], then: dict[str, Any]) -> list[str]:
    return [name for name in dict.fromkeys([*now, *then]) if now.get(name) != then.get(name)]


def _changed_settings(now: StockSettings, manifest: dict[str, Any], is_bundle: bool) -> list[str]:
    if manifest["given_settings"] is not None and not is_bundle:
        return _differing(now.chosen(), manifest["given_settings"])
    # Only the settings in force can be compared. A bundle's config.yaml is made from those.
    unknown = (*_FROM_OPTIONS, *(name for name in _FROM_BOOKS if name not in now.chosen()))
    then = with_defaults(manifest["settings"])
    return [name for name in _differing(now.model_dump(mode="json"), then) if name not in unknown]


def _of_stocks(settings: Settings, manifests: list[dict[str, Any]], is_bundle: bool) -> Iterator[str]:
    for manifest in manifests:
        stock = manifest["stock"]
        try:
            names = _changed_settings(settings.of([stock, manifest["name"]]), manifest, is_bundle)
        except InputError as error:
            yield f"settings differ: those of {stock} cannot be read. {error.problems[0]}"
            continue
        names += ["seed"] if manifest["seeds"]["run"] != settings.run.seed else []
        if names:
            yield f"settings differ: {', '.join(names)}, of {stock}"


def changed_inputs(folder: Path) -> Iterator[str]:
    """A line for each difference. The run's books are checked with its files, by their hashes."""
    run, summary = _manifest(folder / "results/manifest.json"), folder / "results/summary.csv"
    manifests = list(filter(None, map(_manifest, sorted(folder.glob("results/stocks/*/manifest.json")))))
    ids = {manifest["name"]: manifest["stock"] for manifest in manifests}
    rows = read_table(summary) if run and summary.exists() else []
    is_bundle = (folder / README).exists() and not summary.exists() and not (folder / RUN).exists()
    bundled = manifests[0]["inputs_in_bundle"] if is_bundle and manifests else {}
    for name, expected in bundled.items():
        if not (folder / name).is_file() or file_hash(folder / name) != expected:
            yield f"{'changed' if (folder / name).exists() else 'missing'}: {name}"
    if run or bundled:
        books = (f"resources/{name}" for name in books_in(folder))
        yield from (f"new book: {name}" for name in books if name not in (bundled or run["books"]))
    for row in rows:
        if row.get("state") == "not run" and row.get("stock") in ids.values():
            yield f"out of date: results/stocks/{row['stock']}"
    # A bundle's settings are made for its own books, so they are right as long as they are as written.
    if (folder / CONFIG).is_file() and bundled.get(CONFIG) == file_hash(folder / CONFIG):
        return
    try:
        if not has_config(folder):
            yield "missing: config/config.yaml"
            return
        settings = overridden_settings(folder, run.get("overrides", {}))
        if settings.problems:
            raise InputError(*settings.problems)
    except InputError as error:
        yield f"settings differ: they cannot be read. {error.problems[0]}"
        return
    unfinished = {row["stock"] for row in rows if "stock" in row} - set(ids.values())
    for key in file_under_stocks(settings, ids | {stock: stock for stock in unfinished}):
        is_named = any(key == row.get("name") for row in rows)
        if run and not is_named and any("published" in layer.values for layer in settings.by_stock[key]):
            yield f"settings differ: the stock {key} is new"
    if run and run["settings"] is not None and (names := _differing(settings.of_the_run, run["settings"])):
        yield f"settings differ: {', '.join(names)}"
    yield from _of_stocks(settings, manifests, is_bundle)
