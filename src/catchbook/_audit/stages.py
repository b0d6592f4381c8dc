"""A stage's folder of results, its stage.json, and the rule that writes it."""

import json
import os
import shlex
import subprocess
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from catchbook._files import FORMAT_VERSION, digest, file_hash, json_text, read_json_or_empty, write_json
from catchbook._phrases import with_wordings

# Every other folder has the name of its rule.
_RULES = dict.fromkeys(("ensemble", "dynamics", "regressions", "cmsy", "published"), "fits") | {
    "robustness": "diagnostics",
    "ledger": "reference_points",
    "osy": "advice",
    "tac": "advice",
}


def rule_of(stage: str) -> str:
    """Return the rule that writes a stage's folder."""
    return _RULES.get(stage, stage)


def write_record(path: Path, record: dict[str, Any]) -> None:
    """Write a stage.json with its checksum, under the key `seal`.

    Later stages compute with its findings, so an edit must show.
    """
    checksum = digest(json.loads(json_text(with_wordings({"format_version": FORMAT_VERSION} | record))))
    write_json(path, record | {"seal": checksum})


def has_valid_checksum(record: dict[str, Any]) -> bool:
    return record.get("seal") == digest({name: value for name, value in record.items() if name != "seal"})


def records_in(results: Path) -> dict[str, dict[str, Any]]:
    """The stage.json of each of a stock's stages. A folder that someone copied is no stage."""
    records = {path.parent.name: read_json_or_empty(path) for path in sorted(results.glob("*/stage.json"))}
    return {stage: record for stage, record in records.items() if record.get("stage") == stage}


def files_listed(record: dict[str, Any]) -> dict[str, str]:
    """The hash of each file that a stage wrote, by its path in the stock's folder."""
    inside = {f"{record['stage']}/{name}": hashed for name, hashed in record.get("files", {}).items()}
    return inside | record.get("files_beside", {})


def altered_files(record_file: Path) -> Iterator[Path]:
    """The files of a stage that are not as it wrote them, with those of its rule's other folders."""
    record, results = read_json_or_empty(record_file), record_file.parents[1]
    if not has_valid_checksum(record):
        yield record_file
        return
    for name, expected in files_listed(record).items():
        if not (path := results / name).is_file() or file_hash(path) != expected:
            yield path
        elif path.name == "stage.json":
            yield from altered_files(path)


def has_same_input(record: dict[str, Any], folder: Path, under: Path = Path()) -> bool:
    """Whether the files that a stage was made from, or those `under` a place, are as they were then."""
    files = {
        folder / name: hashed
        for name, hashed in record["made_from"].items()
        if Path(name).is_relative_to(under)
    }
    return all(path.is_file() and file_hash(path) == expected for path, expected in files.items())


def rule_that_writes(file: Path) -> tuple[str, str]:
    """The stock, if any, and the rule, of a path from results/ on."""
    if file.parts[1:2] != ("stocks",) or len(file.parts) < 4:
        return "", "summary"
    return file.parts[2], rule_of(file.parts[3]) if len(file.parts) > 4 else "report"


def repair_command(folder: Path, stock: str, rules: list[str]) -> str:
    """Return the command that runs these rules again, quoted for the user's shell."""
    words = ["catchbook", "run", str(folder.resolve()), *(["--stock", stock] if stock else [])]
    quoted = subprocess.list2cmdline if os.name == "nt" else shlex.join
    return quoted([*words, "--forcerun", *rules])


def altered_message(altered: Path) -> str:
    """Say why an altered file is not read, and give the command that makes it again."""
    stock, rule = rule_that_writes(altered)
    return (
        f"{altered.as_posix()} {'was changed' if altered.exists() else 'is missing'}, so nothing is made from"
        f" it. To make it again, run `{repair_command(Path(), stock, [rule])}`."
    )
