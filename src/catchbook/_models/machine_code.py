"""Compile a function with numba once, and keep the machine code in the user's cache.

The cache holds pickles, so it lives outside the assessment folder: nothing that arrives in a bundle
is ever unpickled. A file's name holds the function's source, the library versions and the processor.
"""

import pickle
import sys
import warnings
from collections.abc import Callable, Sequence
from importlib.metadata import version
from pathlib import Path
from typing import Any

import llvmlite.binding as llvm
import numba

from catchbook._cache import cache_folder
from catchbook._files import file_hash, text_hash, write_whole

Build = Callable[[], tuple[Callable[..., Any], Sequence[Any]]]
# What a damaged file, a cache that cannot be written, or a change to numba's private parts can raise.
_NOT_KEPT = (
    *(ImportError, AttributeError, TypeError, ValueError, LookupError, RuntimeError, AssertionError),
    *(pickle.PickleError, EOFError, OSError),
)


def _cache_file(name: str, sources: Sequence[Path]) -> Path:
    identity = [
        *map(file_hash, (*sources, Path(__file__))),
        *(version(library) for library in ("pymc", "pytensor", "numba", "llvmlite", "numpy")),
        sys.version,
        llvm.get_host_cpu_name(),
        llvm.get_host_cpu_features().flatten(),
    ]
    return cache_folder() / f"{name}-{text_hash(repr(identity))[:24]}.pickle"


def _compile(build: Build, options: dict[str, Any]) -> Any:
    function, example = build()
    signature = tuple(numba.typeof(argument) for argument in example)
    return numba.njit(signature, error_model="numpy", **options)(function)


def _machine_code(dispatcher: Any) -> bytes:
    from numba.core import serialize

    ((signature, result),) = dispatcher.overloads.items()
    if any(isinstance(kind, numba.types.Dispatcher) for kind in signature):
        raise ValueError("it calls a function that only this process has")
    *code, environments = result._reduce()
    # Only calls from Python need a function's environment, and loading PyTensor's would import it: 2 CPU s.
    needed = [own for own in environments if not own.globals["__name__"].startswith("pytensor")]
    return serialize.dumps((*code, needed))


def _load(path: Path) -> Callable[..., Any]:
    from numba.core import registry
    from numba.core.compiler import CompileResult
    from numba.core.runtime import rtsys
    from numba.core.types import CompileResultWAP

    context = registry.cpu_target.target_context
    rtsys.initialize(context)
    return CompileResultWAP(CompileResult._rebuild(context, *pickle.loads(path.read_bytes())))


def compiled(name: str, sources: Sequence[Path], build: Build, **options: Any) -> Callable[..., Any]:
    """`build` gives the function and example arguments, and is called only if the cache cannot serve.

    The result checks no types: give it arguments of exactly the example's types and memory layout.
    It can itself be an argument of another compiled function.
    """
    path, fresh = _cache_file(name, sources), None
    try:
        if not path.exists():
            from filelock import FileLock

            path.parent.mkdir(parents=True, exist_ok=True, mode=0o700)
            # Of jobs that start together, only one compiles.
            with FileLock(path.with_suffix(".lock")):
                if not path.exists():
                    write_whole(path, _machine_code(fresh := _compile(build, options)))
        return _load(path)
    except _NOT_KEPT as failure:
        warnings.warn(
            f"The compiled model {path} cannot be kept or loaded ({failure!r}), so it is compiled each time."
            " If it is there, delete it.",
            stacklevel=2,
        )
    # If it was the compiling itself that failed, this raises.
    return fresh or _compile(build, options)
