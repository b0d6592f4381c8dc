"""Every library is declared and bounded, and is used only by its public names. No imports form a circle."""

import ast
import subprocess
import sys
import tomllib
from contextlib import suppress
from graphlib import TopologicalSorter
from importlib.metadata import packages_distributions
from pathlib import Path

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

ROOT = Path(__file__).parents[1]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
DECLARED = {
    canonicalize_name(requirement.name): requirement
    for requirement in map(Requirement, PROJECT["dependencies"])
}
SLURM = "snakemake-executor-plugin-slurm"
# Other libraries load these for us.
LOADED_FOR_US = {SLURM, "snakemake-executor-plugin-cluster-generic", "h5netcdf", "h5py", "pytensor"}
# A named tuple's public methods start with an underscore.
OF_NAMED_TUPLES = {"_asdict", "_field_defaults", "_fields", "_make", "_replace"}
# Snakemake gives these to rules and scripts.
GIVEN = {"snakemake", "workflow", "rules", "logger"}


def nodes_of(text):
    """A file of rules is no Python, but its lines are."""
    with suppress(SyntaxError):
        return list(ast.walk(ast.parse(text)))
    nodes = []
    for number, line in enumerate(text.splitlines()):
        for ending in ("", " pass", ")"):
            with suppress(SyntaxError):
                nodes += ast.walk(ast.increment_lineno(ast.parse(line.strip() + ending), number))
                break
    return nodes


@pytest.fixture(scope="module")
def source():
    patterns = ("src/**/*.py", "scripts/*.py", "rules/*.smk", "Snakefile")
    paths = [path for pattern in patterns for path in ROOT.glob(pattern)]
    return {path.relative_to(ROOT).as_posix(): nodes_of(path.read_text(encoding="utf-8")) for path in paths}


def imports(nodes):
    """The line, the full name and the local name of each that is not ours."""
    for node in nodes:
        if isinstance(node, ast.Import | ast.ImportFrom) and not getattr(node, "level", 0):
            for alias in node.names:
                name = f"{node.module}.{alias.name}" if isinstance(node, ast.ImportFrom) else alias.name
                if not name.startswith("catchbook"):
                    yield node.lineno, name, alias.asname or alias.name.partition(".")[0]


def is_private(name):
    return name.startswith("_") and not name.endswith("__") and name not in OF_NAMED_TUPLES


def root_of(node):
    while isinstance(node, ast.Attribute):
        node = node.value
    return getattr(node, "id", None)


def private_uses(nodes):
    """Lines that use a private name that the file does not define, or that patch a library."""
    libraries = {local for *_, local in imports(nodes)} | GIVEN
    ours = {node.name for node in nodes if isinstance(node, ast.FunctionDef | ast.ClassDef)}
    attributes = (node for node in nodes if isinstance(node, ast.Attribute))
    ours |= {node.attr for node in attributes if getattr(node.value, "id", "") in ("self", "cls")}
    for line, name, _ in imports(nodes):
        if any(map(is_private, name.split("."))) or name.startswith("unittest.mock"):
            yield line
    for node in nodes:
        if isinstance(node, ast.Attribute):
            owner, name, is_set = node.value, node.attr, not isinstance(node.ctx, ast.Load)
        elif isinstance(node, ast.Call) and root_of(node.func) in ("getattr", "setattr", "delattr"):
            owner, name = node.args[0], getattr(node.args[1], "value", "")
            is_set = root_of(node.func) != "getattr"
        else:
            continue
        # Python leaves this one for a program to set.
        is_library = root_of(owner) in libraries and (root_of(owner), name) != ("sys", "executable")
        is_ours = name in ours and not is_library
        if (is_library and is_set) or (is_private(str(name)) and not is_ours):
            yield node.lineno


def test_what_is_imported_is_what_is_declared(source):
    modules = {name.partition(".")[0] for nodes in source.values() for _, name, _ in imports(nodes)}
    known = packages_distributions()
    imported = {
        canonicalize_name(known.get(module, [module])[0]) for module in modules - sys.stdlib_module_names
    }
    assert imported | LOADED_FOR_US == DECLARED.keys()


def test_each_dependency_has_both_bounds():
    signs = {
        name: {bound.operator[0] for bound in requirement.specifier} for name, requirement in DECLARED.items()
    }
    assert not [name for name in signs if not signs[name] >= {"<", ">"}]


def test_the_pins_lie_within_the_bounds():
    pins = list(map(Requirement, (ROOT / "envs/requirements.txt").read_text(encoding="utf-8").splitlines()))
    assert DECLARED.keys() <= {pin.name for pin in pins}, "Run `make pin`."
    for pin in pins:
        (exact,) = pin.specifier
        assert pin.name not in DECLARED or exact.version in DECLARED[pin.name].specifier, pin


@pytest.mark.parametrize("platform, is_installed", [("win32", False), ("linux", True), ("darwin", True)])
def test_the_slurm_plugin_is_left_out_on_windows(platform, is_installed):
    assert DECLARED[SLURM].marker.evaluate({"sys_platform": platform}) == is_installed


def test_no_private_name_of_a_library_is_used_and_none_is_patched(source):
    places = sorted({f"{file}:{line}" for file, nodes in source.items() for line in private_uses(nodes)})
    assert not places, "\n".join(places)


@pytest.mark.parametrize(
    "text, count",
    [
        ("from numba import _helperlib", 1),
        ("import scipy._lib.util", 1),
        ("from unittest.mock import patch", 1),
        ("import numba as nb\nnb.core.run = print", 1),
        ("import numba\nsetattr(numba, name, print)", 1),
        ("result.library._reload()", 1),
        ("getattr(executor, '_jobs')", 1),
        ("rule a:\n    params: jobs=workflow._jobs,\n    script: 'a.py'", 1),
        ("from catchbook._files import Row\nself._rows = row._replace(year=1).__class__", 0),
    ],
)
def test_each_use_of_a_private_name_and_each_patch_is_detected(text, count):
    assert len(set(private_uses(nodes_of(text)))) == count


def test_statsmodels_is_not_imported_until_a_line_is_fitted():
    modules = ("_series.standardize", "_series.glm", "_models.published", "_models.difference")
    code = f"import sys, {', '.join(f'catchbook.{module}' for module in modules)}; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert "catchbook._series.regression" in loaded and "statsmodels" not in loaded


def imports_by_module():
    """Return the modules of ours that each module imports, inside functions too."""
    paths = {
        ".".join(path.relative_to(ROOT / "src").with_suffix("").parts).removesuffix(".__init__"): path
        for path in ROOT.glob("src/**/*.py")
    }
    imported = {module: set() for module in paths}
    for module, path in paths.items():
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                imported[module] |= {alias.name for alias in node.names}
            elif isinstance(node, ast.ImportFrom):
                names = (f"{node.module}.{alias.name}" for alias in node.names)
                imported[module] |= {name if name in paths else node.module for name in names}
    return {module: names & paths.keys() for module, names in imported.items()}


def test_no_modules_import_each_other_directly_or_through_others():
    imported = imports_by_module()
    assert "catchbook._problems" in imported["catchbook._cli"]
    # It raises a CycleError, which names the circle.
    assert len(list(TopologicalSorter(imported).static_order())) == len(imported)
