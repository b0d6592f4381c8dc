"""Result files that are not as they were written.

Which tables a stage writes depends on the data, so Snakemake knows only some. And it would take an edited
file for a new input.
"""

import hashlib
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple
from zipfile import BadZipFile, ZipFile

from catchbook._files import digest, file_hash, read_json
from catchbook._workflow.places import STOCKS, SUMMARY_FILES


class Damage(NamedTuple):
    """`stage` is the rule that makes the file."""

    stage: str
    file: Path
    is_missing: bool

    def __str__(self) -> str:
        return f"{self.file} {'is missing' if self.is_missing else 'was changed'}"


def read_if_whole(path: Path) -> dict[str, Any]:
    """Empty if the file is missing or cannot be read."""
    try:
        content = read_json(path)
    except (FileNotFoundError, ValueError):
        return {}
    return content if isinstance(content, dict) else {}


def stages_in(results: Path) -> list[str]:
    return [path.parent.name for path in sorted(results.glob("[!.]*/stage.json"))]


def _damaged(stage: str, place: Path, shown_as: Path, hashes: dict[str, str]) -> Iterator[Damage]:
    for name, expected in hashes.items():
        if not (place / name).is_file() or file_hash(place / name) != expected:
            yield Damage(stage, shown_as / name, not (place / name).is_file())


def _damage_to_bundle(results: Path, shown_as: Path) -> Iterator[Damage]:
    """Where no run's manifest has their hashes, the stock's manifest and its bundle vouch for each other."""
    if not (results / "manifest.json").exists() or not (results / "bundle.zip").exists():
        return
    manifest, inside = read_if_whole(results / "manifest.json"), STOCKS / results.name
    try:
        with ZipFile(results / "bundle.zip") as bundle:
            found = {name: hashlib.sha256(bundle.read(name)).hexdigest() for name in bundle.namelist()}
    except (BadZipFile, zlib.error, EOFError, RuntimeError, ValueError, OSError):
        found = {}
    listed = {f"{inside}/{name}": own for name, own in manifest.get("files", {}).items()}
    listed |= manifest.get("inputs_in_bundle", {})
    if found and found.get(f"{inside}/manifest.json") != file_hash(results / "manifest.json"):
        yield Damage("bundle", shown_as / "manifest.json", is_missing=False)
    if not found or not listed.items() <= found.items():
        yield Damage("bundle", shown_as / "bundle.zip", is_missing=False)


def damage_to_stock(results: Path, shown_as: Path, of_the_run: dict[str, str]) -> Iterator[Damage]:
    """`of_the_run` has the hashes in the run's manifest, if there is one."""
    for stage in stages_in(results):
        record = read_if_whole(results / stage / "stage.json")
        # A record of the first release has no seal, and its stage runs again in any case.
        if not record or ("after" in record and record.pop("seal", "") != digest(record)):
            yield Damage(stage, shown_as / stage / "stage.json", is_missing=False)
            continue
        yield from _damaged(stage, results / stage, shown_as / stage, record.get("files", {}))
        yield from _damaged(stage, results, shown_as, record.get("files_beside", {}))
    listed = {
        name: of_the_run.get(f"stocks/{results.name}/{name}", "") for name in ("manifest.json", "bundle.zip")
    }
    if all(listed.values()):
        yield from _damaged("bundle", results, shown_as, listed)
    else:
        yield from _damage_to_bundle(results, shown_as)


def damage_to_summary(folder: Path, of_the_run: dict[str, str]) -> Iterator[Damage]:
    hashes = {name: of_the_run[name] for name in SUMMARY_FILES if name in of_the_run}
    return _damaged("summary", folder / "results", Path("results"), hashes)
