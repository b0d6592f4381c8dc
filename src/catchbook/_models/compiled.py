"""Compile functions with numba, once, and keep the machine code in the user's cache.

The ensemble's filter, the dynamic fits and the fast Bayesian engine are compiled. Mark the function that
Python calls with `@compiled`, and those that it calls with `@jitted`. Two rules hold:

- Keep all that a compiled function calls in its folder. numba sees edits only in a function's own file, so a
  hash of that folder is added to the function's name.
- Do not use `fastmath`. With it, code that was just compiled rounds otherwise than that from the cache.

The code is kept in `numba/` in the user's cache folder, or in `$CATCHBOOK_CACHE`. It holds pickles, so it is
never read from an assessment folder, which may have come in a bundle. Where the cache is damaged or cannot be
written, each job compiles for itself.
"""

import os
import pickle
import sys
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from catchbook._cache import cache_folder
from catchbook._files import digest, file_hash

# A program that already uses numba keeps its own choice.
if "numba" not in sys.modules:
    os.environ.setdefault("NUMBA_CACHE_DIR", str(cache_folder() / "numba"))

from numba import njit
from numba.extending import register_jitable

# Inlining lets numba drop most of its counting of references to arrays.
jitted = register_jitable(error_model="numpy", forceinline=True)


def _source_hash(function: Callable[..., Any]) -> str:
    """Return a hash of the files in the function's folder, and of the processor's instructions."""
    sources = [*sorted(Path(function.__code__.co_filename).parent.glob("*.py")), Path(__file__)]
    return digest([*map(file_hash, sources), np.show_config("dicts").get("SIMD Extensions")])[:12]


def compiled(function: Callable[..., Any]) -> Callable[..., Any]:
    """Compile the function at its first call, or load it from the cache. It must raise no error itself."""
    # numba names its cache after the function.
    function.__qualname__ += f"_{_source_hash(function)}"
    uncached = njit(error_model="numpy")(function)
    try:
        current = njit(error_model="numpy", cache=True)(function)
    except RuntimeError:
        # numba found no folder that it can write to.
        return uncached

    def call(*arguments: Any) -> Any:
        nonlocal current
        try:
            return current(*arguments)
        except (OSError, EOFError, pickle.UnpicklingError) as failure:
            warnings.warn(
                f"The compiled models in {current.stats.cache_path} cannot be kept or loaded ({failure!r}),"
                " so they are compiled each time. Delete that folder.",
                stacklevel=2,
            )
            current = uncached
            return current(*arguments)

    return call
