"""One run in a folder at a time.

Snakemake's own lock starts after planning, ends with each batch, outlives a kill, and fails in a path with
braces. The system frees these when their holder dies, so none is ever stale.
"""

from pathlib import Path

from filelock import BaseFileLock, FileLock, Timeout

from catchbook._problems import InputError

# A run that was just killed takes a moment to go.
_SECONDS_TO_WAIT = 1.0


def _acquire(folder: Path, name: str) -> BaseFileLock:
    lock = FileLock(folder / ".catchbook" / name, mode=0o666)
    try:
        lock.acquire(timeout=_SECONDS_TO_WAIT)
    except Timeout:
        raise InputError(
            f"Another run is already working in {folder.resolve()}. Wait for it to finish, or stop it."
        ) from None
    except PermissionError as error:
        raise InputError(f"{error.filename} cannot be locked. Check its permissions.") from None
    return lock


def lock_for_snakemake(folder: Path) -> BaseFileLock:
    """Take the lock of the Snakemake that `catchbook run` starts, which can outlive the command."""
    return _acquire(folder, "snakemake.lock")


def lock_for_run(folder: Path) -> BaseFileLock:
    """Lock the folder, or raise if another run has it. Keep the result while the run lasts."""
    lock = _acquire(folder, "run.lock")
    lock_for_snakemake(folder).release()
    return lock
