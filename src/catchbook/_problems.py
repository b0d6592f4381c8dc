"""The two ways in which catchbook says no: bad input, and data that cannot tell."""

from itertools import accumulate
from pathlib import Path

from catchbook._phrases import plain_str

MOST_LINES = 40
# How a job's log ends: with a problem of input that only its stage could find, or well.
BAD_INPUT, FINISHED = "Bad input: ", "Finished in"


class InputError(ValueError):
    """Bad books or settings. Each of `problems` names the file, the place and the cure."""

    def __init__(self, *problems: str) -> None:
        self.problems = list(dict.fromkeys(map(plain_str, problems)))
        super().__init__("\n".join(self.problems))


class CannotEstimate(Exception):
    """The data are well formed but cannot give this figure. The message says why, in plain words."""


def within_limit(messages: list[str], what: str) -> list[str]:
    """Keep as many messages as fit on a screen, and count the rest."""
    lines = list(accumulate(message.count("\n") + 1 for message in messages))
    if not lines or lines[-1] <= MOST_LINES:
        return messages
    shown = max(1, sum(count < MOST_LINES for count in lines))
    return [*messages[:shown], f"There are {len(messages) - shown:,} more {what}."]


def last_line(log: Path) -> str:
    return log.read_text(encoding="utf-8", errors="replace").strip().rpartition("\n")[2]


def failed_logs(logs: Path) -> list[Path]:
    """Return the logs in a stock's folder whose job did not end well."""
    return [log for log in sorted(logs.glob("*.log")) if not last_line(log).startswith(FINISHED)]


def os_error_message(error: OSError) -> str:
    """Describe a failure to read or write a file, with the cure."""
    return (
        f"{error.filename2 or error.filename or 'A file'}: {error.strerror or error}. Check the path, its"
        " permissions and the free disk space, and close any program that has it open. Then give the same"
        " command again."
    )
