"""A run through whatever `sbatch` is on the PATH: make test-slurm.

On a real cluster, set CATCHBOOK_TEST_PARTITION and CATCHBOOK_TEST_ACCOUNT if it needs them.
"""

import os
import re
import shutil
import tempfile
from pathlib import Path

import pytest
from helpers import ROOT, catchbook, make_folder, rounded_rows

pytestmark = pytest.mark.slurm


def test_slurm_gives_the_same_estimates_as_a_local_run():
    assert shutil.which("sbatch"), "sbatch is not on the PATH"
    rows = [
        row for seed, name in enumerate(("cod", "hake", "ling")) for row in rounded_rows(name, seed, years=20)
    ]
    slurm = {name: os.environ.get(f"CATCHBOOK_TEST_{name.upper()}") for name in ("partition", "account")}
    config = {
        "models": ["bsm_index", "bsm", "cmsy"],
        "robustness": False,
        "stocks": {"cod": {"price": 900, "cost": 1500}},
    }
    # Inside the checkout, as a cluster's nodes rarely share /tmp.
    (ROOT / "build").mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory(dir=ROOT / "build") as base:
        cluster, local = (
            make_folder(Path(base, name), rows, slurm=slurm, **config) for name in ("cluster", "local")
        )
        catchbook("run", cluster, "--profile", "slurm", timeout=900)
        catchbook("run", local)
        table = (cluster / "results/estimates.csv").read_bytes()
        assert table == (local / "results/estimates.csv").read_bytes() and b"ling,bsm_index,msy" in table
        # One submission a stock, and one that compiles the model.
        assert (
            len(
                re.findall("submitted with SLURM jobid", (cluster / "results/logs/snakemake.log").read_text())
            )
            == 4
        )
        catchbook("verify", cluster)
