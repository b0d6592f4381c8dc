"""One run in a folder at a time.

Snakemake's own lock starts after planning, ends with each batch, outlives a kill, and fails in a path with
braces. The system frees these when their holder dies, so none is ever stale.
"""

from pathlib import Path

from filelock import BaseFileLock, FileLock, Timeout

from catchbook._problems import InputError

# A run that was just killed takes a moment to go.
_PATIENCE = 1.0


def _held(folder: Path, name: str) -> BaseFileLock:
    lock = FileLock(folder / ".catchbook" / name, mode=0o666)
    try:
        lock.acquire(timeout=_PATIENCE)
    except Timeout:
        raise InputError(
            f"Another run is already working in {folder.resolve()}. Wait for it to finish, or stop it."
        ) from None
    except PermissionError as error:
        raise InputError(f"{error.filename} cannot be locked. Check its permissions.") from None
    return lock


def lock_for_snakemake(folder: Path) -> BaseFileLock:
    """Held by the Snakemake that `catchbook run` starts, which on some systems can outlive it."""
    return _held(folder, "snakemake.lock")


def lock_for_run(folder: Path) -> BaseFileLock:
    """Keep the result for as long as the run lasts."""
    lock = _held(folder, "run.lock")
    lock_for_snakemake(folder).release()
    return lock
