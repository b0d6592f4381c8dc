"""What one Snakemake process is to do. Its memory grows with its jobs, so a large run takes several."""

import json
import re
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Self

from catchbook._files import read_json, write_atomically

# The variable that names the batch's file. Without it, the Snakefile plans for itself.
VARIABLE = "CATCHBOOK_BATCH"


@dataclass
class Batch:
    """The stocks and submissions of one Snakemake process.

    Only `stocks` enter the graph. The summary waits for those in `summarised`; without them there is none.

    On a cluster, one batch has the numbers of the `submissions`, and what each asks for. Each of those is a
    batch too, with the `options` of its own Snakemake.
    """

    stocks: list[str] = field(default_factory=list)
    summarised: list[str] | None = None
    submissions: list[int] = field(default_factory=list)
    needs_compiling: bool = False
    minutes: int = 0
    megabytes: int = 0
    options: list[str] = field(default_factory=list)

    @classmethod
    def load(cls, path: Path | str) -> Self:
        return cls(**read_json(Path(path)))

    def save(self, path: Path) -> None:
        write_atomically(path, json.dumps(asdict(self)))

    @property
    def is_submission(self) -> bool:
        return bool(self.options)

    def pattern(self) -> str:
        """A regular expression for its stocks."""
        return "|".join(map(re.escape, self.stocks)) or "(?!)"
