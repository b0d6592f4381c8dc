"""Installing into a new environment outside the checkout: make test-install. It needs the network."""

import subprocess
import sys

import pytest
from helpers import ROOT, estimates

pytestmark = pytest.mark.install


def run(*words, **options):
    subprocess.run([str(word) for word in words], check=True, **options)


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_assess_runs_with_every_default(tmp_path, source):
    requirement = f"git+{ROOT.as_uri()}"
    if source == "wheel":
        run(sys.executable, "-m", "build", "--wheel", "--outdir", tmp_path, ROOT)
        (requirement,) = tmp_path.glob("*.whl")
    run("uv", "venv", "--python", sys.executable, tmp_path / "env")
    run("uv", "pip", "install", "--python", tmp_path / "env/bin/python", "--compile-bytecode", requirement)
    run(tmp_path / "env/bin/catchbook", "assess", ROOT / "resources/kilka.csv", "-o", "out", cwd=tmp_path)
    assert estimates(tmp_path / "out")["kilka", "schaefer_eq", "msy"]["value"] == pytest.approx(
        22883.3, rel=1e-3
    )
    assert ("kilka", "bsm_index", "advice_catch") in estimates(tmp_path / "out")
