"""Compare the results with their manifests."""

import hashlib
import zlib
from pathlib import Path
from typing import Any
from zipfile import BadZipFile, ZipFile

from catchbook._audit.manifest import read_manifest
from catchbook._audit.stages import altered_files, repair_command, rule_that_writes
from catchbook._files import FORMAT_VERSION, LaterFormat, file_hash, stored_format
from catchbook._problems import InputError


def _bundle_faults(folder: Path, results: Path, manifest: dict[str, Any]) -> list[str]:
    """Compare a stock's manifest and bundle with each other.

    The run's manifest cannot do that, as a later summary hashes both as they then are.
    """
    inside = results.relative_to(folder).as_posix()
    try:
        with ZipFile(results / "bundle.zip") as bundle:
            found = {name: hashlib.sha256(bundle.read(name)).hexdigest() for name in bundle.namelist()}
    except FileNotFoundError:
        return []
    except (BadZipFile, zlib.error, EOFError, RuntimeError, ValueError, OSError):
        found = {}
    manifest_hash = found.get(f"{inside}/manifest.json")
    if manifest_hash and manifest_hash != file_hash(results / "manifest.json"):
        return [f"changed: {inside}/manifest.json"]
    listed = {f"{inside}/{name}": hashed for name, hashed in manifest["files"].items()}
    is_whole = manifest_hash and (listed | manifest.get("inputs_in_bundle", {})).items() <= found.items()
    return [] if is_whole else [f"changed: {inside}/bundle.zip"]


def repairs(folder: Path, faults: list[str]) -> list[str]:
    """A line for each command that makes changed results again. Any run makes the missing ones."""
    rules: dict[str, dict[str, None]] = {}
    for kind, _, name in (fault.partition(": ") for fault in faults):
        if kind == "changed" and name.startswith("results/"):
            stock, rule = rule_that_writes(Path(name))
            rules.setdefault(stock, {})[rule] = None
    # A stock's run makes the summary too.
    commands = [repair_command(folder, rule, list(rules[rule])) for rule in rules if rule or len(rules) == 1]
    return [f"To make changed results again, run `{command}`." for command in commands]


def verify(folder: Path) -> tuple[list[str], int]:
    """A line for each file that is changed, missing or extra, and the number of files checked."""
    results = folder / "results"
    found = {p.relative_to(folder).as_posix() for p in results.rglob("*") if not p.is_dir()}
    found = {name for name in found if not name.startswith("results/logs/")}
    if not found:
        raise InputError(f"{folder} has no results to verify. Run `catchbook run` first.")
    expected: dict[str, str] = {}
    faults, unchecked = [], set()
    # An unpacked bundle has a stock's folder and nothing of the run's.
    is_whole_run = any(name.count("/") == 1 or name.endswith("/bundle.zip") for name in found)
    stocks = sorted(path for path in (results / "stocks").glob("*") if path.is_dir())
    for place in ([results] if is_whole_run else []) + stocks:
        prefix = place.relative_to(folder).as_posix()
        found.discard(f"{prefix}/manifest.json")
        try:
            manifest = read_manifest(place / "manifest.json")
        except LaterFormat:
            raise
        except (InputError, FileNotFoundError) as error:
            faults.append(
                f"{'changed' if isinstance(error, InputError) else 'missing'}: {prefix}/manifest.json"
            )
            # A stock that stopped at an edited file has no manifest, but its stages have hashes too.
            records = (path for path in place.glob("*/stage.json") if stored_format(path) == FORMAT_VERSION)
            altered = (file for record in sorted(records) for file in altered_files(record) if file.exists())
            faults += [f"changed: {file.relative_to(folder).as_posix()}" for file in altered]
            unchecked |= {name for name in found if name.startswith(f"{prefix}/")}
            continue
        faults += _bundle_faults(folder, place, manifest) if place != results else []
        expected |= {f"{prefix}/{name}": digest for name, digest in manifest["files"].items()} | manifest.get(
            "books", {}
        )
    for name, digest in sorted(expected.items()):
        if not (folder / name).is_file():
            faults.append(f"missing: {name}")
        elif file_hash(folder / name) != digest:
            faults.append(f"changed: {name}")
    faults += [f"extra: {name}" for name in sorted(found - expected.keys() - unchecked)]
    return list(dict.fromkeys(faults)), len(expected)
