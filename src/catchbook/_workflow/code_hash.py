"""Hashes of the code that a stage runs. Snakemake itself does not notice edits to imported modules."""

import ast
import platform
import re
from collections.abc import Iterator
from functools import cache
from importlib.metadata import version
from importlib.util import resolve_name
from pathlib import Path

from catchbook._files import file_hash, text_hash

PACKAGE = Path(__file__).resolve().parents[1]
_DATA_FILE = re.compile(r'with_name\("(\w+\.toml)"\)')
_DATA_FOLDER = re.compile(r'with_name\("(templates|locales)"\)')
_LIBRARIES = "catchbook arch casadi matplotlib numba numpy pandas pymc pytensor scipy statsmodels"


def workflow_home() -> Path:
    """Where the Snakefile and the examples are: inside the package, or at the root of a checkout."""
    return PACKAGE / "_bundled" if (PACKAGE / "_bundled").exists() else PACKAGE.parents[1]


@cache
def versions() -> dict[str, str]:
    return {"python": platform.python_version()} | {name: version(name) for name in _LIBRARIES.split()}


@cache
def _files_of(module: str) -> list[Path]:
    """Those that importing it runs: its packages' and its own. None if it is not catchbook's."""
    top, *parts = module.split(".")
    if top != PACKAGE.name:
        return []
    places = [PACKAGE.joinpath(*parts[:depth]) for depth in range(len(parts) + 1)]
    files = [place / "__init__.py" for place in places] + [places[-1].with_suffix(".py")]
    return [file for file in files if file.is_file()]


def _imported(node: ast.AST, package: str) -> Iterator[str]:
    """Modules, and names that may be modules, from all statements that can run."""
    if isinstance(node, ast.Import):
        yield from (alias.name for alias in node.names)
    elif isinstance(node, ast.ImportFrom):
        module = resolve_name("." * node.level + (node.module or ""), package)
        yield from (module, *(f"{module}.{alias.name}" for alias in node.names))
    is_for_types = isinstance(node, ast.If) and getattr(node.test, "id", "") == "TYPE_CHECKING"
    for block in ("orelse",) if is_for_types else ("body", "orelse", "finalbody", "handlers", "cases"):
        for statement in getattr(node, block, ()):
            yield from _imported(statement, package)


@cache
def _used_by(path: Path) -> list[Path]:
    # The package's own __init__ loads the public functions when they are asked for, which no stage does.
    if path.suffix != ".py" or path == PACKAGE / "__init__.py":
        return []
    text = path.read_text(encoding="utf-8")
    package = ".".join(path.parent.relative_to(PACKAGE.parent).parts) if path.is_relative_to(PACKAGE) else ""
    used = [file for module in _imported(ast.parse(text), package) for file in _files_of(module)]
    used += [file for name in _DATA_FOLDER.findall(text) for file in path.with_name(name).glob("*.*")]
    return used + [file for file in map(path.with_name, _DATA_FILE.findall(text)) if file.is_file()]


_hash_of = cache(file_hash)


def code_hash(script: Path, *modules: str) -> str:
    """Of the script, the modules that it loads by name, and all of catchbook that those import."""
    waiting, seen = [script, *(file for module in modules for file in _files_of(module))], set()
    while waiting:
        if (path := waiting.pop()) not in seen:
            seen.add(path)
            waiting += _used_by(path)
    return text_hash("".join(sorted(map(_hash_of, seen))))


@cache
def all_code_hash() -> str:
    """Of the whole package and the workflow, wherever they are installed."""
    home = workflow_home()
    files = [home / "Snakefile", *(home / "rules").glob("*.smk"), *(home / "scripts").glob("*.py")]
    files += (path for path in PACKAGE.rglob("*.*") if path.suffix != ".pyc" and path.is_file())
    return text_hash("".join(sorted(map(_hash_of, files))))
