"""A run through whatever `sbatch` is on the PATH: make test-slurm.

On a real cluster, set CATCHBOOK_TEST_PARTITION and CATCHBOOK_TEST_ACCOUNT if it needs them.
"""

import os
import re
import shutil
import subprocess
import tempfile
import time
from pathlib import Path

import pytest
from helpers import COMMAND, HUNG, ROOT, catchbook, make_folder, published_folder, rounded_rows

pytestmark = pytest.mark.slurm
SLURM = {name: os.environ.get(f"CATCHBOOK_TEST_{name.upper()}") for name in ("partition", "account")}
ON_SLURM = ("--profile", "slurm", "--seconds-between-status-checks", "2")


@pytest.fixture
def base():
    assert shutil.which("sbatch"), "sbatch is not on the PATH"
    # Inside the checkout, as a cluster's nodes rarely share /tmp.
    (ROOT / "build").mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory(dir=ROOT / "build") as folder:
        yield Path(folder)


def submitted(folder):
    log = folder / "results/logs/snakemake.log"
    return re.findall(r"with external jobid '(\d+)", log.read_text()) if log.exists() else []


def test_slurm_gives_the_same_estimates_as_a_local_run(base):
    rows = rounded_rows("cod", 0, years=20)
    rows += [row | {"effort": None} for name in ("hake", "ling") for row in rounded_rows(name, 1, years=20)]
    config = {"models": ["bsm_index", "cmsy"], "robustness": False, "price": 900, "cost": 1500}
    cluster, local = (make_folder(base / name, rows, slurm=SLURM, **config) for name in ("cluster", "local"))
    catchbook("run", cluster, *ON_SLURM, timeout=HUNG)
    catchbook("run", local)
    table = (cluster / "results/estimates.csv").read_bytes()
    assert table == (local / "results/estimates.csv").read_bytes() and b"cod,bsm_index,msy" in table
    # One compiles the models, one has the stock that is sampled, and one the two quick ones.
    assert len(submitted(cluster)) == 3
    catchbook("verify", cluster)


def test_a_partition_that_does_not_exist_is_refused_in_slurms_words(base):
    published_folder(base, 1, slurm=SLURM | {"partition": "no-such-partition"})
    errors = catchbook("run", base, *ON_SLURM, ok=False, timeout=HUNG).stderr
    assert "invalid partition" in errors.lower() and not submitted(base)


def test_the_jobs_of_a_killed_run_are_cancelled_by_the_next(base):
    later = ("--default-resources", "slurm_extra='--begin=now+1hour'")
    command = [*COMMAND, "run", published_folder(base, 1, slurm=SLURM), *ON_SLURM, *later]
    with subprocess.Popen(command, stderr=subprocess.DEVNULL) as process:
        while not (jobs := submitted(base)):
            assert process.poll() is None
            time.sleep(0.1)
        process.kill()
    queue = ["squeue", "--noheader", "--format=%i", "--me"]
    assert jobs[0] in subprocess.check_output(queue, text=True).split()
    assert "Cancelling" in catchbook("run", base).stderr
    assert jobs[0] not in subprocess.check_output(queue, text=True).split()
