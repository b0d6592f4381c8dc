"""Take away results that are no longer true. Snakemake would leave them until their own job starts."""

import os
import shutil
from collections.abc import Collection
from itertools import count
from pathlib import Path
from typing import Any

from catchbook._files import file_hash, read_json
from catchbook._workflow.places import LOGS, STOCKS, SUMMARY_FILES

_REMOVED, _WAITING = Path(".catchbook/removed"), Path(".catchbook/waiting")


def read_if_whole(path: Path) -> dict[str, Any]:
    """Empty if the file is missing or damaged."""
    try:
        content = read_json(path)
    except (FileNotFoundError, ValueError):
        return {}
    return content if isinstance(content, dict) else {}


def stages_in(results: Path) -> list[str]:
    return [path.parent.name for path in sorted(results.glob("[!.]*/stage.json"))]


def results_of(folder: Path, stock: str) -> Path:
    """The stock's folder, even while bad input has it set aside."""
    waiting = folder / _WAITING / stock
    return waiting if waiting.exists() and not (folder / STOCKS / stock).exists() else folder / STOCKS / stock


def damage_in(results: Path) -> dict[str, str]:
    """What is wrong with each stage whose files are not those that it wrote.

    Which tables a stage writes depends on the data, so Snakemake knows only some. And it would take an
    edited table for a new input.
    """
    of_records = read_if_whole(results / "manifest.json").get("files", {})
    damage = {}
    for stage in stages_in(results):
        record = read_if_whole(results / stage / "stage.json")
        written = {"stage.json": of_records.get(f"{stage}/stage.json") if "files" in record else ""}
        for name, expected in (written | record.get("files", {})).items():
            if not (results / stage / name).is_file():
                damage[stage] = f"{stage}/{name} is missing"
            elif expected is not None and file_hash(results / stage / name) != expected:
                damage[stage] = f"{stage}/{name} was changed"
    return damage


def clear_summary(folder: Path) -> None:
    for path in (*(folder / "results" / name for name in SUMMARY_FILES), *folder.glob("results/.*.partial")):
        path.unlink(missing_ok=True)


def clear_stages(folder: Path, stock: str, stages: Collection[str]) -> None:
    """With their logs, all that was made from them, and the stock's bundle."""
    results = folder / STOCKS / stock
    after = {own: read_if_whole(results / own / "stage.json").get("after", ()) for own in stages_in(results)}
    gone = {"bundle", *stages}
    while later := {own for own, earlier in after.items() if own not in gone and gone.intersection(earlier)}:
        gone |= later
    endings = ["manifest.json", "bundle.zip"] + (["report.html", "report.xlsx"] if gone != {"bundle"} else [])
    for path in (*(results / name for name in endings), *results.glob(".*.*.partial")):
        path.unlink(missing_ok=True)
    for stage in gone:
        (results / stage / "stage.json").unlink(missing_ok=True)
        shutil.rmtree(results / stage, ignore_errors=True)
        (folder / LOGS / stock / f"{stage}.log").unlink(missing_ok=True)


def set_aside(folder: Path, known: Collection[str], with_bad_input: Collection[str]) -> None:
    """Move out the folders of stocks that have left the books, and of those with bad input.

    The latter come back once their input is sound, so that a typing error costs no refit.
    """

    def remove(path: Path) -> None:
        places = (folder / _REMOVED / f"{path.name}-{number}" for number in count(1))
        os.renames(path, next(place for place in places if not place.exists()))

    for path in list((folder / _WAITING).glob("*")):
        if path.name not in known or (folder / STOCKS / path.name).exists():
            remove(path)
        elif path.name not in with_bad_input:
            os.renames(path, folder / STOCKS / path.name)
    for path in [path for path in (folder / STOCKS).glob("*") if path.is_dir()]:
        if path.name not in known:
            remove(path)
        elif path.name in with_bad_input:
            os.renames(path, folder / _WAITING / path.name)
