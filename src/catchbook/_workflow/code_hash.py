"""The hash of the software. Snakemake itself does not notice edits to imported modules."""

import platform
from functools import cache
from importlib.metadata import version
from pathlib import Path

from catchbook._files import digest, file_hash

PACKAGE = Path(__file__).resolve().parents[1]
_LIBRARIES = (
    "catchbook arch arviz casadi matplotlib numba numpy nutpie pandas pymc pytensor scipy statsmodels"
)


def workflow_home() -> Path:
    """Where the Snakefile and the examples are: inside the package, or at the root of a checkout."""
    return PACKAGE / "_bundled" if (PACKAGE / "_bundled").exists() else PACKAGE.parents[1]


@cache
def versions() -> dict[str, str]:
    """Return the versions of Python and of the libraries that can move a result."""
    return {"python": platform.python_version()} | {name: version(name) for name in _LIBRARIES.split()}


@cache
def code_hash() -> str:
    """Hash the package, the workflow and the libraries' versions, wherever they are installed."""
    home = workflow_home()
    files = [home / "Snakefile", *(home / "rules").glob("*.smk"), *(home / "scripts").glob("*.py")]
    files += (path for path in PACKAGE.rglob("*.*") if not {"__pycache__", "_bundled"} & set(path.parts))
    return digest([sorted(file_hash(path) for path in files if path.is_file()), versions()])
