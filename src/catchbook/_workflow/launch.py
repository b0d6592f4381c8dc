"""Start a stage's script with one thread and caches of its own. Usage: python -m ... SCRIPT [OPTIONS]"""

import ctypes
import gc
import os
import runpy
import signal
import sys
import tempfile
import warnings

from catchbook._cache import cache_folder
from catchbook._problems import BAD_INPUT, InputError

_THREAD_COUNTS = ("OMP", "OPENBLAS", "MKL", "NUMBA", "NUMEXPR", "RAYON")
_PR_SET_PDEATHSIG = 1


def die_with_parent() -> None:
    """So that a killed run leaves no job behind to write beside the next run."""
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)


def collect_garbage_rarely() -> None:
    """Imports and large books make millions of objects that all stay, so searching them is wasted."""
    gc.set_threshold(200_000, 20, 100)


def use_one_thread() -> None:
    """Before numpy is imported. Small arrays gain nothing from more, and sums then come out the same."""
    os.environ.update({f"{name}_NUM_THREADS": "1" for name in _THREAD_COUNTS})


def main() -> None:
    die_with_parent()
    use_one_thread()
    collect_garbage_rarely()
    shared = cache_folder()
    # Jobs that run side by side would fight over PyTensor's, numba's and ArviZ's cache files.
    with tempfile.TemporaryDirectory(prefix="catchbook-") as own:
        os.environ.update(
            XDG_CACHE_HOME=own, NUMBA_CACHE_DIR=own, PYTENSOR_FLAGS=f"base_compiledir={own},cxx="
        )
        os.environ.update(
            CATCHBOOK_CACHE=str(shared), MPLCONFIGDIR=str(shared / "matplotlib"), MPLBACKEND="agg"
        )
        # arch would compile for seconds, in every job, to add up a few dozen numbers.
        os.environ.update(ARCH_DISABLE_NUMBA="1")
        warnings.filterwarnings("ignore", "numba is not available|\\s*ArviZ is undergoing")
        sys.argv = sys.argv[1:]
        try:
            runpy.run_path(sys.argv[0], run_name="__main__")
        except InputError as error:
            sys.exit(BAD_INPUT + " ".join(error.problems))
    # Tearing down numba and matplotlib takes longer than some stages do, and every file is closed by now.
    sys.stdout.flush()
    sys.stderr.flush()
    os._exit(0)


if __name__ == "__main__":
    main()
