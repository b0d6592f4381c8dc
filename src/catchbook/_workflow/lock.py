"""One run in a folder at a time. The system frees the lock when its holder dies, so none is ever stale."""

import fcntl
import os
import time
from pathlib import Path

from catchbook._problems import InputError


def take_lock(folder: Path) -> int:
    """The descriptor that holds the lock, for as long as it is open."""
    (folder / ".catchbook").mkdir(exist_ok=True)
    descriptor = os.open(folder / ".catchbook/run.lock", os.O_CREAT | os.O_RDWR, 0o666)
    # A run that was just killed takes a moment to go.
    for _ in range(5):
        try:
            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
            return descriptor
        except BlockingIOError:
            time.sleep(0.1)
    os.close(descriptor)
    raise InputError(
        f"Another run is already working in {folder.resolve()}. Wait for it to finish, or stop it."
    )
