"""Compare the results with their manifests."""

from pathlib import Path

from catchbook._audit.manifest import read_manifest
from catchbook._files import file_hash
from catchbook._problems import InputError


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
        except (InputError, FileNotFoundError) as error:
            faults.append(
                f"{'changed' if isinstance(error, InputError) else 'missing'}: {prefix}/manifest.json"
            )
            unchecked |= {name for name in found if name.startswith(f"{prefix}/")}
            continue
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
