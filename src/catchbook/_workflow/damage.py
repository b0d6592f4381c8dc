"""Result files that are not as they were written.

Which tables a stage writes depends on the data, so Snakemake knows only some. And it would take an edited
file for a new input.
"""

from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

from catchbook._files import digest, file_hash, read_json
from catchbook._workflow.places import SUMMARY_FILES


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
        name: of_the_run.get(f"stocks/{results.name}/{name}") for name in ("manifest.json", "bundle.zip")
    }
    yield from _damaged("bundle", results, shown_as, {name: own for name, own in listed.items() if own})


def damage_to_summary(folder: Path, of_the_run: dict[str, str]) -> Iterator[Damage]:
    hashes = {name: of_the_run[name] for name in SUMMARY_FILES if name in of_the_run}
    return _damaged("summary", folder / "results", Path("results"), hashes)
