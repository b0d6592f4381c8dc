"""Installing into new environments: make test-install, test-lowest and test-conda. They need the network."""

import shutil
import subprocess
import sys

import pytest
from helpers import ROOT, estimates

pytestmark = pytest.mark.install


def run(*words, **options):
    subprocess.run([str(word) for word in words], check=True, **options)


def install(tmp_path, *words):
    run("uv", "venv", "--python", sys.executable, tmp_path / "env")
    run("uv", "pip", "install", "--python", tmp_path / "env/bin/python", "--compile-bytecode", *words)


def assess(tmp_path):
    """With a price and a cost, so that every stage and library is used."""
    money = ("--price", 244.54, "--cost", 448.56, "--discount", 0.1)
    book = ROOT / "resources/kilka.csv"
    run(tmp_path / "env/bin/catchbook", "assess", book, "-o", "out", *money, cwd=tmp_path)
    found = estimates(tmp_path / "out")
    assert found["kilka", "schaefer_eq", "msy"]["value"] == pytest.approx(22883.3, rel=1e-3)
    assert found["kilka", "schaefer_eq", "e_mey"]["value"] == pytest.approx(5883.6, rel=1e-3)
    assert {("kilka", "bsm_index", "advice_catch"), ("kilka", "headline", "tac_npv")} <= found.keys()


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_assess_runs_with_every_default(tmp_path, source):
    requirement = f"git+{ROOT.as_uri()}"
    if source == "wheel":
        run(sys.executable, "-m", "build", "--wheel", "--outdir", tmp_path, ROOT)
        (requirement,) = tmp_path.glob("*.whl")
    install(tmp_path, requirement)
    assess(tmp_path)


def test_the_lowest_versions_that_we_declare(tmp_path):
    install(tmp_path, "--resolution", "lowest-direct", "-r", ROOT / "pyproject.toml")
    run("uv", "pip", "install", "--python", tmp_path / "env/bin/python", "--no-deps", ROOT)
    assess(tmp_path)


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
