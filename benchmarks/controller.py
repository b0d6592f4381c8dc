"""Measure the memory of all the processes that control a run on Slurm.

Usage: python benchmarks/controller.py [STOCKS] [dry]
The stocks have catch alone, and every default. Stand-ins for Slurm take each submission and report it
done, without running it. With `dry`, it is a dry run instead, which builds the graph of every stage.
"""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

import psutil
from measure import CATCHBOOK, catch_only_folder

sys.path.append(str(Path(__file__).parents[1] / "tests"))
from stand_in_slurm import Cluster  # noqa: E402


def megabytes_now(process):
    try:
        family = [process, *process.children(recursive=True)]
        # Proportional sizes, so that a process which has just forked does not count twice.
        return sum(member.memory_full_info().pss for member in family) / 2**20
    except psutil.Error:
        return 0


def main(count="10000", dry=""):
    with tempfile.TemporaryDirectory() as temporary:
        folder, cluster = Path(temporary, "folder"), Cluster(Path(temporary, "cluster"))
        catch_only_folder(folder, int(count))
        command = [*CATCHBOOK, "run", folder, *(["--dry-run"] if dry else ["--profile", "slurm"])]
        quiet = {"stdout": subprocess.DEVNULL, "env": cluster.install(pretends=True)}
        start, peak, process = time.perf_counter(), 0, psutil.Popen(command, **quiet)
        while process.poll() is None:
            peak = max(peak, megabytes_now(process))
            time.sleep(0.5)
        print(
            f"{int(count):,} stocks: exit status {process.returncode} after {time.perf_counter() - start:.0f}"
            f" s; {peak:,.0f} MB at most; {len(cluster.jobs())} submissions"
        )


main(*sys.argv[1:])
