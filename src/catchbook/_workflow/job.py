"""What every script does around its work: keep a log, check what it reads, and record what it wrote."""

import gc
import sys
import time
import traceback
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from functools import cached_property
from pathlib import Path
from types import SimpleNamespace
from typing import Any

from catchbook._audit.stages import (
    altered_files,
    altered_message,
    has_same_input,
    repair_command,
    rule_of,
    write_record,
)
from catchbook._files import Table, file_hash, read_json, write_table
from catchbook._places import COMPILED, STOCK_FILES, STOCKS
from catchbook._problems import BAD_INPUT, FINISHED, InputError, os_error_message
from catchbook._results import StockResults
from catchbook._series.data import StockData
from catchbook._settings.planned import PlannedStock
from catchbook._settings.stock import StockSettings
from catchbook._workflow.clearing import clear_rules, drop_what_was_remade
from catchbook._workflow.process import collect_garbage_rarely, die_with_parent

ESTIMATES = "model quantity value lower upper"


class StaleInput(Exception):
    """A result that a job would read is not that of today's inputs."""


def _paths(files: Any) -> SimpleNamespace:
    named = {
        name: Path(given) if isinstance(given, str) else [*map(Path, given)] for name, given in files.items()
    }
    return SimpleNamespace(**named)


class Job:
    """A rule's job for one stock. `input` and `output` are the rule's named files, as paths.

    `settings` has those that the rule names in its `params`. All others are at their default.
    """

    def __init__(self, snakemake: Any) -> None:
        self.rule, self.stock, self.params = snakemake.rule, snakemake.wildcards.stock, snakemake.params
        self.input, self.output = _paths(snakemake.input), _paths(snakemake.output)
        self.folder = STOCKS / self.stock
        self.results = StockResults(self.folder)
        groups = (param for param in self.params if isinstance(param, dict))
        self._named = {name: value for group in groups for name, value in group.items()}
        self._chosen = {name: value for name, value in self._named.items() if value is not None}
        self._inputs = [path for path in map(Path, snakemake.input) if path != COMPILED]
        stages = {path.parts[3] for path in self._inputs if path.is_relative_to(self.folder)}
        self._after = sorted(stage for stage in stages if (self.folder / stage / "stage.json").exists())
        self._plan = PlannedStock.load(STOCK_FILES / self.stock / "stock.json")
        self._outputs, self._records = [*map(Path, snakemake.output)], list[Path]()

    @cached_property
    def settings(self) -> StockSettings:
        return StockSettings(**self._chosen)

    @property
    def series(self) -> StockData:
        """The stock's standardised series, for a rule that only stocks with a catch have."""
        assert self.results.data
        return self.results.data

    def check_input(self) -> None:
        """Raise if an earlier stage was edited, or is stale although Snakemake did not see that."""
        stale = []
        for path in (self.folder / stage / "stage.json" for stage in self._after):
            for altered in altered_files(path):
                raise StaleInput(altered_message(altered))
            record = read_json(path.parent.with_name(rule_of(path.parent.name)) / path.name)
            if not self._plan.agrees_with(record) or not has_same_input(record, Path()):
                stale.append(record["rule"])
        if stale:
            command = repair_command(Path(), self.stock, stale)
            raise StaleInput(f"Earlier stages are of other figures, settings or software. Run `{command}`.")

    def write(self, path: Path, table: Table, main_columns: str) -> None:
        """Write a table that is always there. Without rows, it has just these columns."""
        write_table(path, table, None if table else main_columns.split())

    def finish(self, stage: str, findings: dict[str, Any] | None = None, **tables: Table) -> None:
        """Write those of `tables` that have rows into the stage's folder, and then its stage.json.

        A rule that writes several folders finishes its own last, so that its stage.json lists the others.
        """
        folder, is_last = self.folder / stage, stage == self.rule
        for name, table in tables.items():
            if table:
                write_table(folder / f"{name}.csv", table)
        at_top = [path for path in self._outputs if path.parent == self.folder and path.exists()]
        fitted = [model for model in self.params.get("models", []) if is_last or (folder / model).exists()]
        record = {
            "stock": self.stock,
            "stage": stage,
            "rule": self.rule,
            "after": sorted({*map(rule_of, self._after)}),
            "made_from": _hashes(Path(), self._inputs),
            "settings": self.settings.model_dump(mode="json", include=set(self._named)),
            "chosen_settings": self._chosen,
            "seed": self.params.get("seed"),
            "models": fitted,
            "code": self._plan.code,
            "findings": findings or {},
            "files": _hashes(folder, [path for path in folder.rglob("*") if path.is_file()]),
            "files_beside": _hashes(self.folder, [*self._records, *at_top] if is_last else []),
        }
        write_record(folder / "stage.json", record)
        self._records.append(folder / "stage.json")


def _hashes(base: Path, files: list[Path]) -> dict[str, str]:
    return dict(sorted((path.relative_to(base).as_posix(), file_hash(path)) for path in files))


@contextmanager
def logged(path: str) -> Iterator[None]:
    """Send all that a job prints to its log, whose last line tells the summary how it ended."""
    die_with_parent()
    collect_garbage_rarely()
    with Path(path).open("w", encoding="utf-8") as log, redirect_stdout(log), redirect_stderr(log):
        try:
            yield
        except InputError as error:
            print(BAD_INPUT + " ".join(error.problems))
        except StaleInput as refusal:
            print(refusal)
        except Exception as error:  # noqa: BLE001
            traceback.print_exc()
            print(os_error_message(error) if isinstance(error, OSError) else "")
        else:
            print(f"{FINISHED} {time.process_time():.1f} CPU seconds.")
            # Collecting numba's and matplotlib's objects at the exit takes longer than some stages do.
            gc.freeze()
            return
    sys.exit(1)


@contextmanager
def running(snakemake: Any) -> Iterator[Job]:
    """Start a stock's job. What its rule made before goes first, so that nothing old passes for new."""
    with logged(snakemake.log[0]):
        job = Job(snakemake)
        unrecorded = clear_rules(Path(), job.stock, [job.rule])
        job.check_input()
        yield job
        for kept in unrecorded:
            drop_what_was_remade(kept, job.folder)
