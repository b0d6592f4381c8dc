"""What the benchmarks share: running a command for its time and memory, and folders of simulated stocks."""

import os
import subprocess
import sys
import time
from multiprocessing import get_context
from typing import NamedTuple

from catchbook._files import write_atomically, write_table
from catchbook._settings.folder import yaml_text
from catchbook._simulate.production import random_stock

CATCHBOOK = [sys.executable, "-m", "catchbook"]


class Cost(NamedTuple):
    """What a command cost. CPU seconds include all its child processes, and memory is that of the largest."""

    wall: float
    cpu: float
    megabytes: float


def measured(*command, **options):
    start = time.perf_counter()
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    process = subprocess.Popen([str(word) for word in command], **quiet | options)
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = status
    if status:
        raise SystemExit(f"This failed: {command}")
    return Cost(time.perf_counter() - start, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024)


def in_parallel(function, jobs):
    """Call `function` with each tuple of arguments. The variable WORKERS sets the number of processes."""
    os.environ.update({f"{name}_NUM_THREADS": "1" for name in ("OMP", "OPENBLAS", "RAYON")})
    with get_context("spawn").Pool(int(os.environ.get("WORKERS", os.cpu_count()))) as pool:
        return pool.starmap(function, jobs, chunksize=1)


def catch_only_folder(folder, count, **config):
    rows = (row for seed in range(count) for row in random_stock(seed).rows(f"stock-{seed:05}"))
    write_table(folder / "resources/book.csv", rows, ["stock", "year", "catch"])
    write_atomically(folder / "config/config.yaml", yaml_text(config))
