"""A hash of the code that a stage runs. Snakemake itself does not notice edits to imported modules."""

import platform
import re
from functools import cache
from importlib.metadata import version
from pathlib import Path

from catchbook._files import text_hash

PACKAGE = Path(__file__).resolve().parents[1]
_IMPORT = re.compile(r"^\s*from (catchbook[\w.]*) import \(?\s*(\w+)", re.MULTILINE)
_DATA_FILE = re.compile(r'with_name\("(\w+\.toml)"\)')
_LIBRARIES = "catchbook arch casadi matplotlib numba numpy pandas pymc pytensor scipy statsmodels"


def workflow_home() -> Path:
    """Where the Snakefile and the examples are: inside the package, or at the root of a checkout."""
    return PACKAGE / "_bundled" if (PACKAGE / "_bundled").exists() else PACKAGE.parents[1]


@cache
def versions() -> dict[str, str]:
    return {"python": platform.python_version()} | {name: version(name) for name in _LIBRARIES.split()}


def _file_of(module: str) -> Path:
    return PACKAGE.joinpath(*module.split(".")[1:]).with_suffix(".py")


@cache
def _source(path: Path) -> tuple[str, list[Path]]:
    text = path.read_text(encoding="utf-8")
    named = [
        _file_of(name) for module, first in _IMPORT.findall(text) for name in (module, f"{module}.{first}")
    ]
    named += sorted(path.with_name("templates").glob("*.*")) if '"templates"' in text else []
    named += map(path.with_name, _DATA_FILE.findall(text))
    return text_hash(text), [file for file in named if file.is_file()]


@cache
def code_hash(script: Path, *modules: str) -> str:
    """Of the script, the modules that it loads by name, and all of catchbook that those import."""
    waiting, seen = [script, *map(_file_of, modules)], set()
    while waiting:
        if (path := waiting.pop()) not in seen:
            seen.add(path)
            waiting += _source(path)[1]
    return text_hash("".join(sorted(_source(path)[0] for path in seen)))
