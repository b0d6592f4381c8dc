"""Take away results that are about to be made again, or that no stock has any more.

Snakemake leaves a result until its job starts, so after a kill a stale one could pass for new. Only a file
that is as its stage wrote it is deleted. Any other goes to .catchbook/removed/.
"""

import re
import shutil
from collections.abc import Collection, Iterable
from itertools import count
from pathlib import Path

from filelock import FileLock

from catchbook._audit.manifest import AUDIT_FILES
from catchbook._audit.stages import files_listed, records_in, rule_of
from catchbook._files import file_hash
from catchbook._places import REMOVED, STOCK_FILES, STOCKS, SUMMARY_FILES, WAITING

PAGES = ("report.html", "brief.html", "report.xlsx")


def move_to_removed(folder: Path, name: str, base: Path, paths: Iterable[Path]) -> Path:
    """Move those of these paths under `base` that exist into a new folder of removed/, and return it."""
    places = (folder / REMOVED / f"{name}-{number}" for number in count(1))
    place = next(place for place in places if not place.exists())
    for path in filter(Path.exists, paths):
        _move(path, place / path.relative_to(base))
    return place


def _move(path: Path, place: Path) -> None:
    place.parent.mkdir(parents=True, exist_ok=True)
    shutil.move(path, place)


def _files_under(folder: Path) -> list[Path]:
    return [path for path in folder.rglob("*") if not path.is_dir()]


def clear_summary(folder: Path) -> None:
    for path in (*(folder / "results" / name for name in SUMMARY_FILES), *folder.glob("results/.*.partial")):
        path.unlink(missing_ok=True)


def clear_rules(folder: Path, stock: str, rules: Collection[str]) -> list[Path]:
    """Clear what these rules wrote, all that was made from it, and the summary.

    Returns where the stages that had no stage.json are kept, as nothing says whose their files are.
    """
    results = folder / STOCKS / stock
    # Jobs of one stock that start together clear the same later stages.
    with FileLock(folder / STOCK_FILES / stock / "clearing.lock", mode=0o666):
        clear_summary(folder)
        records, gone = records_in(results), {*rules, "report"}
        while (
            later := {rule_of(stage) for stage in records if gone & set(records[stage].get("after", ()))}
            - gone
        ):
            gone |= later
        written = {
            name: hashed for record in records.values() for name, hashed in files_listed(record).items()
        }
        stages = [path for path in results.glob("*") if path.is_dir() and rule_of(path.name) in gone]
        files = [file for stage in stages for file in _files_under(stage)]
        files += [*(results / name for name in (*AUDIT_FILES, *PAGES)), *results.glob(".*.partial")]
        for file in filter(Path.is_file, files):
            name = file.relative_to(results).as_posix()
            is_ours = name in AUDIT_FILES or re.fullmatch(
                r"[^/]+/stage\.json|(.*/)?\.[^/]+\.\d+\.partial", name
            )
            if is_ours or written.get(name) == file_hash(file):
                file.unlink()
        kept = move_to_removed(folder, stock, results, files)
        for stage in stages:
            shutil.rmtree(stage)
    return [kept / stage.name for stage in stages if stage.name not in records]


def drop_what_was_remade(kept: Path, results: Path) -> None:
    """Delete the moved files that the job has now made again, as they were not the user's.

    Snakemake deletes a rule's stage.json before its job, so only their names show whose they were.
    """
    for file in _files_under(kept):
        if (results / file.relative_to(kept.parent)).exists():
            file.unlink()
    for path in [*sorted(kept.rglob("*"), reverse=True), kept, kept.parent]:
        if path.is_dir() and not any(path.iterdir()):
            path.rmdir()


def set_aside(folder: Path, known: Collection[str], with_bad_input: Collection[str]) -> None:
    """Move out the folders of stocks that have left the books, and of those with bad input.

    The latter come back once their input is sound, so that a typing error costs no refit.
    """
    for path in list((folder / WAITING).glob("*")):
        if path.name not in known or (folder / STOCKS / path.name).exists():
            move_to_removed(folder, path.name, path, [path])
        elif path.name not in with_bad_input:
            _move(path, folder / STOCKS / path.name)
    for path in [path for path in (folder / STOCKS).glob("*") if path.is_dir()]:
        if path.name not in known:
            move_to_removed(folder, path.name, path, [path])
        elif path.name in with_bad_input:
            _move(path, folder / WAITING / path.name)
