"""What a stage's script is given, and the swap that makes its folder appear whole or not at all."""

import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from catchbook._files import Table, file_hash, read_json, write_json, write_table

if TYPE_CHECKING:
    from catchbook._settings.stock import StockSettings


@dataclass
class Job:
    """`folder` is the stock's. Files go into `out`, and what is put in `findings` goes into stage.json."""

    order: dict[str, Any]
    folder: Path
    out: Path
    findings: dict[str, Any] = field(default_factory=dict)

    @classmethod
    def from_command_line(cls) -> "Job":
        order = read_json(Path(sys.argv[1]))
        folder = Path("results/stocks", order["stock"])
        return cls(order, folder, folder / f".{order['stage']}.partial")

    @cached_property
    def settings(self) -> "StockSettings":
        """Only the stage's own slice is set; a stage that read any other would miss its changes."""
        from catchbook._settings.stock import StockSettings

        return StockSettings(**self.order["settings"])

    def write(self, **tables: Table) -> None:
        for name, table in tables.items():
            if table:
                write_table(self.out / f"{name}.csv", table)


@contextmanager
def stage_job() -> Iterator[Job]:
    job = Job.from_command_line()
    order = job.order
    # What was made from this stage's earlier files is no longer true.
    for stale in ("bundle.zip", "manifest.json", "report.html", "report.xlsx"):
        (job.folder / stale).unlink(missing_ok=True)
    shutil.rmtree(job.out, ignore_errors=True)
    job.out.mkdir(parents=True)
    try:
        yield job
        files = {
            p.relative_to(job.out).as_posix(): file_hash(p) for p in sorted(job.out.rglob("*")) if p.is_file()
        }
        record = {
            name: order[name]
            for name in ("stock", "stage", "settings", "seed", "models", "code", "fingerprint")
        }
        write_json(job.out / "stage.json", record | {"findings": job.findings, "files": files})
        shutil.rmtree(job.folder / order["stage"], ignore_errors=True)
        job.out.rename(job.folder / order["stage"])
    finally:
        shutil.rmtree(job.out, ignore_errors=True)
