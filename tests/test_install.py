"""Installing into new environments: make test-install, test-lowest, test-newest and test-conda.

They need the network.
"""

import json
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from helpers import ROOT, estimates
from packaging.version import Version
from test_dependencies import DECLARED

pytestmark = pytest.mark.install
# Quick tests of the code that leans most on libraries, and that one stock in a CSV file does not reach.
OF_LIBRARIES = ("workbook_formats", "workbook_cells", "pdf_cells", "papers", "fmols", "refusals")


@pytest.fixture(autouse=True)
def only_what_is_installed(monkeypatch):
    monkeypatch.delenv("PYTHONPATH", raising=False)


def run(*words, **options):
    subprocess.run([str(word) for word in words], check=True, **options)


def install(tmp_path, *words, python=sys.executable):
    run("uv", "venv", "--python", python, tmp_path / "env")
    run("uv", "pip", "install", "--python", tmp_path / "env/bin/python", "--compile-bytecode", *words)


def assess(tmp_path, *words):
    """With a price and a cost, so that every stage and library is used."""
    money = ("--price", 244.54, "--cost", 448.56, "--discount", 0.1)
    book = ROOT / "resources/kilka.csv"
    run(tmp_path / "env/bin/catchbook", "assess", book, "-o", "out", *money, *words, cwd=tmp_path)
    stored = estimates(tmp_path / "out")
    # As in test_papers.py.
    assert stored["kilka", "schaefer_eq", "msy"]["value"] == pytest.approx(22883.3, rel=1e-3)
    assert stored["kilka", "schaefer_eq", "e_mey"]["value"] == pytest.approx(5883.6, rel=1e-3)
    assert {("kilka", "bsm_index", "advice_catch"), ("kilka", "headline", "tac_npv")} <= stored.keys()


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_assess_runs_with_every_default(tmp_path, source):
    requirement = f"git+{ROOT.as_uri()}"
    if source == "wheel":
        run(sys.executable, "-m", "build", "--wheel", "--outdir", tmp_path, ROOT)
        (requirement,) = tmp_path.glob("*.whl")
    install(tmp_path, requirement)
    assess(tmp_path)


def installed(tmp_path):
    listed = subprocess.check_output(["uv", "pip", "list", "--format", "json", "--python", tmp_path / "env"])
    return {package["name"]: Version(package["version"]) for package in json.loads(listed)}


def try_libraries(tmp_path):
    python = tmp_path / "env/bin/python"
    run("uv", "pip", "install", "--python", python, "pytest", "fpdf2", "odfpy", "xlwt")
    run(python, "-m", "pytest", "-q", *(f"tests/test_{name}.py" for name in OF_LIBRARIES), cwd=ROOT)
    # By default PyMC and nutpie are seldom used.
    assess(tmp_path, "--set", "sampler=nuts")


def test_the_lowest_versions_that_we_declare(tmp_path):
    install(tmp_path, "--resolution", "lowest-direct", "-r", ROOT / "pyproject.toml")
    run("uv", "pip", "install", "--python", tmp_path / "env/bin/python", "--no-deps", ROOT)
    versions = installed(tmp_path)
    untried = {
        name: versions[name]
        for name, requirement in DECLARED.items()
        for bound in requirement.specifier
        if bound.operator == ">=" and versions[name] != Version(bound.version)
    }
    assert not untried, "Another library needs more than our lower bound. Raise it."
    try_libraries(tmp_path)


@pytest.mark.parametrize("version, pymc", [("3.11", 5), ("3.13", 6)])
def test_the_newest_versions_that_we_allow(tmp_path, version, pymc):
    search = subprocess.run(["uv", "python", "find", "--no-project", version], capture_output=True, text=True)
    # pyenv hides the versions that are not chosen.
    of_pyenv = sorted(Path.home().glob(f".pyenv/versions/{version}.*/bin/python"))
    if not (python := search.stdout.strip() or next(iter(of_pyenv), None)):
        pytest.skip(f"Python {version} is not installed")
    install(tmp_path, "--upgrade", ROOT, python=python)
    assert installed(tmp_path)["pymc"].major == pymc
    try_libraries(tmp_path)


def test_the_conda_environment(tmp_path):
    if not (conda := shutil.which("micromamba") or shutil.which("mamba") or shutil.which("conda")):
        pytest.skip("none of micromamba, mamba and conda is on the PATH")
    run(
        conda,
        "env",
        "create",
        "--yes",
        "--prefix",
        tmp_path / "env",
        "--file",
        "envs/environment.yaml",
        cwd=ROOT,
    )
    assess(tmp_path)
