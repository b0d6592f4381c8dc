"""Compile the model once, and keep the machine code in the user's cache.

The cache is a pickle, so it lives outside the assessment folder: nothing that arrives in a bundle
is ever unpickled. Its name holds the model's source, the library versions and the processor.
"""

import fcntl
import os
import pickle
import sys
from collections.abc import Callable
from functools import cache
from importlib.metadata import version
from pathlib import Path

import llvmlite.binding as llvm
import numba
import numpy as np
from numba.core import registry, serialize
from numba.core.compiler import CompileResult
from numba.core.runtime import rtsys

from catchbook._files import file_hash, text_hash, write_whole
from catchbook._models.bayes.inputs import Constants, Inputs

Density = Callable[..., tuple[float, np.ndarray]]


def cache_file() -> Path:
    home = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "catchbook"
    identity = [
        *(file_hash(Path(__file__).with_name(name)) for name in ("model.py", "inputs.py", "compiled.py")),
        *(version(name) for name in ("pymc", "pytensor", "numba", "llvmlite", "numpy")),
        sys.version,
        llvm.get_host_cpu_name(),
        llvm.get_host_cpu_features().flatten(),
    ]
    return Path(os.environ.get("CATCHBOOK_CACHE") or home) / f"bsm-{text_hash(repr(identity))[:24]}.pickle"


def _compile() -> bytes:
    from catchbook._models.bayes.model import density_function

    floats, integers = np.ones(3), np.zeros(3, dtype=np.int32)
    example = Inputs._make([np.ones(len(Constants._fields)), *[floats] * 7, integers, integers])
    inner = density_function(example)

    def density(flat, a, b, c, d, e, f, g, h, i, j):  # type: ignore[no-untyped-def]
        value, gradient = inner(flat, a, b, c, d, e, f, g, h, i, j)
        return value.item(), gradient

    signature = tuple(numba.typeof(array) for array in (floats, *example))
    compiled = numba.njit(signature, error_model="numpy")(density).overloads[signature]
    return serialize.dumps(compiled._reduce())


def ensure_compiled() -> Path:
    """Of jobs that start together, only one compiles."""
    path = cache_file()
    if not path.exists():
        path.parent.mkdir(parents=True, exist_ok=True, mode=0o700)
        with path.with_suffix(".lock").open("w") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX)
            if not path.exists():
                write_whole(path, _compile())
    return path


@cache
def load_density() -> Density:
    """The compiled log density and gradient."""
    context = registry.cpu_target.target_context
    rtsys.initialize(context)
    return CompileResult._rebuild(context, *pickle.loads(ensure_compiled().read_bytes())).entry_point
