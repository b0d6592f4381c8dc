"""Compile functions with numba, which keeps the machine code in its own cache.

The cache holds pickles, so it lies in the user's cache folder: nothing that arrives in a bundle is unpickled.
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

# For the functions that a compiled one calls. They must lie in its folder.
# No `fastmath`: with it, code that was just compiled rounds otherwise than the same code from the cache.
# Inlining lets numba drop most of its counting of references to arrays.
jitted = register_jitable(error_model="numpy", forceinline=True)


def _edition(function: Callable[..., Any]) -> str:
    """A hash of the files in the function's folder, and of the processor's instructions."""
    sources = [*sorted(Path(function.__code__.co_filename).parent.glob("*.py")), Path(__file__)]
    return digest([*map(file_hash, sources), np.show_config("dicts").get("SIMD Extensions")])[:12]


def compiled(function: Callable[..., Any]) -> Callable[..., Any]:
    """The function, compiled at its first call, or loaded from the cache. It must raise no error itself."""
    # numba sees edits only in the function's own file, and names its cache after the function.
    function.__qualname__ += f"_{_edition(function)}"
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
