"""Settings of the processes of a run: the command, Snakemake and the jobs."""

import ctypes
import gc
import os
import shlex
import signal
import sys
import threading
from pathlib import Path

from catchbook._cache import cache_folder

_THREAD_COUNTS = ("OMP", "OPENBLAS", "MKL", "NUMBA", "NUMEXPR", "RAYON")
_PR_SET_PDEATHSIG = 1
# The id of the process that started this one, and without which it must not go on.
PARENT = "CATCHBOOK_PARENT"


def die_with_parent() -> None:
    """End this process with its parent, so that a killed run leaves no job that still writes."""
    if sys.platform == "linux" and PARENT in os.environ:
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
        if not Path("/proc", os.environ[PARENT], "exe").exists():
            sys.exit("The run that started this process has ended.")


def collect_garbage_rarely() -> None:
    """Raise the collector's thresholds. Imports and large books make millions of objects that stay."""
    gc.set_threshold(200_000, 20, 100)


def use_one_thread() -> None:
    """Limit the numerical libraries to one thread. Call it before numpy is imported.

    Small arrays gain nothing from more, and sums then come out the same.
    """
    os.environ.update({f"{name}_NUM_THREADS": "1" for name in _THREAD_COUNTS})


def prepare_for_jobs() -> None:
    """Set, in Snakemake's process, what its jobs inherit."""
    use_one_thread()
    cache = cache_folder()
    os.environ.update(NUMBA_CACHE_DIR=str(cache / "numba"), MPLCONFIGDIR=str(cache / "matplotlib"))
    # arch would compile for seconds, in every job, to add up a few dozen numbers.
    os.environ.update({"MPLBACKEND": "agg", "ARCH_DISABLE_NUMBA": "1", PARENT: str(os.getpid())})
    # Snakemake puts this path into shell commands without quotes, so one with a space is found on the PATH.
    python = Path(sys.executable)
    if shlex.quote(python.as_posix()) != python.as_posix():
        os.environ["PATH"] = os.pathsep.join([str(python.parent), *os.get_exec_path()])
        sys.executable = python.name


def cancel_timers() -> None:
    """Cancel the timers of --max-jobs-per-timespan, for which Snakemake would wait at its end."""
    for thread in threading.enumerate():
        if isinstance(thread, threading.Timer):
            thread.cancel()
