"""Compile a function with numba once, and keep the machine code in the user's cache.

The cache holds pickles, so it lives outside the assessment folder: nothing that arrives in a bundle
is ever unpickled. A file's name holds the function's source, the library versions and the processor.
"""

import fcntl
import os
import pickle
import sys
from collections.abc import Callable, Sequence
from importlib.metadata import version
from pathlib import Path
from typing import Any

import llvmlite.binding as llvm
import numba
from numba.core import registry, serialize
from numba.core.compiler import CompileResult
from numba.core.runtime import rtsys
from numba.core.types import CompileResultWAP

from catchbook._files import file_hash, text_hash, write_whole


def _cache_file(name: str, sources: Sequence[Path]) -> Path:
    home = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "catchbook"
    identity = [
        *map(file_hash, (*sources, Path(__file__))),
        *(version(library) for library in ("pymc", "pytensor", "numba", "llvmlite", "numpy")),
        sys.version,
        llvm.get_host_cpu_name(),
        llvm.get_host_cpu_features().flatten(),
    ]
    folder = Path(os.environ.get("CATCHBOOK_CACHE") or home)
    return folder / f"{name}-{text_hash(repr(identity))[:24]}.pickle"


def _compile(function: Callable[..., Any], example: Sequence[Any], options: dict[str, Any]) -> bytes:
    signature = tuple(numba.typeof(argument) for argument in example)
    compiled = numba.njit(signature, error_model="numpy", **options)(function).overloads[signature]
    *code, environments = compiled._reduce()
    # Only calls from Python need a function's environment, and loading PyTensor's would import it: 2 CPU s.
    needed = [own for own in environments if not own.globals["__name__"].startswith("pytensor")]
    return serialize.dumps((*code, needed))


def compiled(
    name: str,
    sources: Sequence[Path],
    build: Callable[[], tuple[Callable[..., Any], Sequence[Any]]],
    **options: Any,
) -> Callable[..., Any]:
    """`build` gives the function and example arguments, and is called only if the cache lacks them.

    The result checks no types: give it arguments of exactly the example's types and memory layout.
    It can itself be an argument of another compiled function.
    """
    path = _cache_file(name, sources)
    if not path.exists():
        path.parent.mkdir(parents=True, exist_ok=True, mode=0o700)
        # Of jobs that start together, only one compiles.
        with path.with_suffix(".lock").open("w") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX)
            if not path.exists():
                write_whole(path, _compile(*build(), options))
    context = registry.cpu_target.target_context
    rtsys.initialize(context)
    return CompileResultWAP(CompileResult._rebuild(context, *pickle.loads(path.read_bytes())))
