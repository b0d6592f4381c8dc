"""What a stage's script is given by its rule, and the swap that makes its folder appear whole."""

import argparse
import json
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

from catchbook._files import (
    FORMAT_VERSION,
    Table,
    digest,
    file_hash,
    json_text,
    read_json,
    write_json,
    write_table,
    write_whole,
)
from catchbook._phrases import with_wordings
from catchbook._problems import InputError
from catchbook._settings.planned import PlannedStock
from catchbook._workflow.places import SHARES, STOCKS

if TYPE_CHECKING:
    from catchbook._results import StockResults
    from catchbook._series.data import StockData
    from catchbook._settings.declared import DeclaredSettings


@dataclass
class Job:
    """Files go into `out`, and what is put in `findings` goes into stage.json."""

    stage: str
    stock: PlannedStock
    code: str
    models: list[str]
    declared: list[str]
    inputs: list[Path]
    findings: dict[str, Any] = field(default_factory=dict)
    files_beside: dict[str, str] = field(default_factory=dict)

    @classmethod
    def from_command_line(cls) -> Self:
        parser = argparse.ArgumentParser()
        for name in ("--stage", "--stock", "--code"):
            parser.add_argument(name, required=True)
        for name in ("--models", "--settings", "--input"):
            parser.add_argument(name, nargs="*", default=[])
        given = parser.parse_args()
        stock = PlannedStock.load(SHARES / given.stock / "stock.json")
        return cls(given.stage, stock, given.code, given.models, given.settings, [*map(Path, given.input)])

    @property
    def folder(self) -> Path:
        return STOCKS / self.stock.id

    @property
    def out(self) -> Path:
        return self.folder / f".{self.stage}.partial"

    @property
    def after(self) -> list[str]:
        """The stages whose files the rule names as its input."""
        return sorted({path.parent.name for path in self.inputs if path.name == "stage.json"})

    @cached_property
    def settings(self) -> "DeclaredSettings":
        from catchbook._settings.declared import DeclaredSettings

        return DeclaredSettings.of(self.stock.settings, self.declared)

    @cached_property
    def results(self) -> "StockResults":
        from catchbook._results import StockResults

        return StockResults(self.folder, self.after)

    @property
    def series(self) -> "StockData":
        """For a stage that only stocks with a series have."""
        assert self.results.data
        return self.results.data

    def share(self, name: str) -> Any:
        """The content of one of the planner's files that the rule names as its input."""
        if (path := SHARES / self.stock.id / name) not in self.inputs:
            raise LookupError(f"This stage reads {name}. Name it in its rule's `input`.")
        return read_json(path)

    def write(self, **tables: Table) -> None:
        """Those with rows. Use `write_output` for a table that the rule promises."""
        for name, table in tables.items():
            if table:
                write_table(self.out / f"{name}.csv", table)

    def write_output(self, name: str, table: Table, main_columns: str) -> None:
        """Without rows, the file has just these columns."""
        write_table(self.out / f"{name}.csv", table, None if table else main_columns.split())

    def write_estimates(self, table: Table) -> None:
        self.write_output("estimates", table, "model quantity value lower upper")

    def write_beside(self, name: str, content: str | bytes) -> None:
        """A file in the stock's folder itself."""
        write_whole(self.folder / name, content)
        self.files_beside[name] = file_hash(self.folder / name)

    def chosen_settings(self) -> dict[str, Any]:
        """Those of the declared settings that are not at their default."""
        return {name: value for name, value in self.stock.settings.items() if name in self.declared}

    def fingerprint(self) -> str:
        """A hash of all that the stage's files were made from."""
        made_from = [self.code, self.stock.versions, self.stock.seed, self.models, self.chosen_settings()]
        return digest([*made_from, sorted(map(file_hash, self.inputs))])

    def refuse_stale_input(self) -> None:
        """Snakemake can be told to overlook a changed setting. No result may come of that."""
        for stage in self.after:
            if not self.stock.agrees_with(read_json(self.folder / stage / "stage.json")):
                raise InputError(f"its stage {stage} is of other settings. Run with `--forcerun {stage}`.")


@contextmanager
def stage_job() -> Iterator[Job]:
    """Snakemake knows only of a rule's declared outputs, and the swap makes the others as safe."""
    job = Job.from_command_line()
    for earlier in (job.folder / job.stage, job.out):
        shutil.rmtree(earlier, ignore_errors=True)
    job.refuse_stale_input()
    job.out.mkdir(parents=True)
    try:
        yield job
        files = {
            p.relative_to(job.out).as_posix(): file_hash(p) for p in sorted(job.out.rglob("*")) if p.is_file()
        }
        record = {
            "stock": job.stock.id,
            "stage": job.stage,
            "after": job.after,
            "share": {path.name: file_hash(path) for path in job.inputs if path.is_relative_to(SHARES)},
            "settings": job.settings.as_json() if job.declared else {},
            "chosen_settings": job.chosen_settings(),
            "seed": job.stock.seed,
            "models": job.models,
            "code": job.code,
            "fingerprint": job.fingerprint(),
        }
        record |= {"findings": job.findings, "files": files, "files_beside": job.files_beside}
        # Later stages compute with the findings, so an edit to the record itself must show too.
        seal = digest(json.loads(json_text(with_wordings({"format_version": FORMAT_VERSION} | record))))
        write_json(job.out / "stage.json", record | {"seal": seal})
        job.out.rename(job.folder / job.stage)
    finally:
        shutil.rmtree(job.out, ignore_errors=True)
