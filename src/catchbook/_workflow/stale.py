"""Take away results that are no longer true. Snakemake would leave them until their own job starts."""

import os
import shutil
from collections.abc import Collection, Iterator
from itertools import count
from pathlib import Path

from catchbook._files import file_hash
from catchbook._settings.planned import PlannedStock
from catchbook._workflow.damage import read_if_whole, stages_in
from catchbook._workflow.places import LOGS, SHARES, STOCKS, SUMMARY_FILES

_REMOVED, _WAITING = Path(".catchbook/removed"), Path(".catchbook/waiting")
EDITED, _ADDED = Path(".catchbook/edited"), "added"


def _free_place(path: Path) -> Path:
    places = (path.with_name(f"{path.name}-{number}") for number in count(1))
    return next(place for place in places if not place.exists())


def results_of(folder: Path, stock: str) -> Path:
    """The stock's folder, even while bad input has it set aside."""
    waiting = folder / _WAITING / stock
    return waiting if waiting.exists() and not (folder / STOCKS / stock).exists() else folder / STOCKS / stock


def keep_edited(folder: Path, files: list[Path], kind: str = "run") -> None:
    """Someone's edits are not lost when the files are made again."""
    place = _free_place(folder / EDITED / kind)
    for file in files:
        (place / file).parent.mkdir(parents=True, exist_ok=True)
        (folder / file).rename(place / file)


def added_files_kept(folder: Path) -> set[Path]:
    """The files that someone had put into a stage's folder, where they are now."""
    return {path for path in (folder / EDITED).glob(f"{_ADDED}-*/**/*") if not path.is_dir()}


def _added_files(results: Path, stages: Collection[str]) -> Iterator[Path]:
    """Those in the stages' folders that no record lists. A copied stage has another's record."""
    written = set(read_if_whole(results / "manifest.json").get("files", ()))
    for stage in stages:
        record = read_if_whole(results / stage / "stage.json")
        if record.get("stage") == stage:
            written |= {f"{stage}/{name}" for name in ("stage.json", *record.get("files", ()))}
        for path in (results / stage).rglob("*"):
            if not path.is_dir() and path.relative_to(results).as_posix() not in written:
                yield path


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
    # The bundle has no folder: one of that name is a bundle that someone unpacked.
    folders = gone - {"bundle"}
    keep_edited(folder, [path.relative_to(folder) for path in _added_files(results, folders)], _ADDED)
    endings = ["manifest.json", "bundle.zip"] + (
        ["report.html", "brief.html", "report.xlsx"] if folders else []
    )
    for path in (*(results / name for name in endings), *results.glob(".*.*.partial")):
        path.unlink(missing_ok=True)
    for stage in folders:
        (results / stage / "stage.json").unlink(missing_ok=True)
        shutil.rmtree(results / stage, ignore_errors=True)
    for stage in gone:
        (folder / LOGS / stock / f"{stage}.log").unlink(missing_ok=True)


def clear_stages_not_reached(folder: Path, stock: str) -> None:
    """After a run that stopped short, as with --until: the stages of other figures or settings."""
    about, results = PlannedStock.load(folder / SHARES / stock / "stock.json"), folder / STOCKS / stock
    share = {path.name: file_hash(path) for path in (folder / SHARES / stock).glob("*.json")}
    records = {stage: read_if_whole(results / stage / "stage.json") for stage in stages_in(results)}
    if old := [
        stage
        for stage, record in records.items()
        if not about.agrees_with(record) or not record["share"].items() <= share.items()
    ]:
        clear_summary(folder)
        clear_stages(folder, stock, old)


def set_aside(folder: Path, known: Collection[str], with_bad_input: Collection[str]) -> None:
    """Move out the folders of stocks that have left the books, and of those with bad input.

    The latter come back once their input is sound, so that a typing error costs no refit.
    """

    def remove(path: Path) -> None:
        os.renames(path, _free_place(folder / _REMOVED / path.name))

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
