"""What one Snakemake process is to do. Its memory grows with its jobs, so a large run takes several."""

import json
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Self

from catchbook._files import read_json, write_whole
from catchbook._workflow.stale import clear_stages_not_reached
from catchbook._workflow.stamps import SUMMARY, stamp

# The variable that names the batch's file. Without it, the Snakefile plans for itself.
VARIABLE = "CATCHBOOK_BATCH"


@dataclass
class Batch:
    """Only `stocks` enter the graph. The summary reads those in `summarised`; without them there is none.

    `code` is the hash to stamp finished stocks with, unless the run is only partial. A dry run reads changed
    inputs from `drafts`, and is told of `damage` by stock and stage. On a cluster, one batch has the numbers
    of the `submissions`. Each of those is a batch too, with the `options` of its own Snakemake.
    A trial submission also checks the `named_rules` of those options.
    """

    stocks: list[str] = field(default_factory=list)
    summarised: list[str] | None = None
    code: str = ""
    names_files: bool = False
    drafts: str = ""
    damage: dict[str, dict[str, str]] = field(default_factory=dict)
    submissions: list[int] = field(default_factory=list)
    options: list[str] = field(default_factory=list)
    needs_compiling: bool = False
    is_trial: bool = False
    named_rules: list[str] = field(default_factory=list)

    @classmethod
    def load(cls, path: Path | str) -> Self:
        return cls(**read_json(Path(path)))

    def save(self, path: Path) -> None:
        write_whole(path, json.dumps(asdict(self)))

    def close(self, folder: Path, with_summary: bool = False) -> None:
        """Stamp the finished stocks. Only once Snakemake has cleared all that it found out of date."""
        if self.code:
            for name in [*self.stocks, SUMMARY] if with_summary else self.stocks:
                stamp(folder, name, self.code)
        else:
            for stock in self.stocks:
                clear_stages_not_reached(folder, stock)
