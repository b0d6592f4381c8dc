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
    """CPU seconds include all child processes. `megabytes` is the peak of the largest single one."""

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
    """Each job is a tuple of arguments. WORKERS sets the number of processes."""
    os.environ.update({f"{name}_NUM_THREADS": "1" for name in ("OMP", "OPENBLAS", "RAYON")})
    with get_context("spawn").Pool(int(os.environ.get("WORKERS", os.cpu_count()))) as pool:
        return pool.starmap(function, jobs, chunksize=1)


def simulated_folder(folder, count, **config):
    """Each stock has its resilience, a price, and a cost that breaks even at a quarter of K."""
    stocks = {f"stock-{seed:04}": random_stock(seed) for seed in range(count)}
    write_table(
        folder / "resources/book.csv", [row for name, stock in stocks.items() for row in stock.rows(name)]
    )
    own = {
        name: {"resilience": stock.truth.resilience, "cost": 250 * stock.truth.q * stock.truth.k}
        for name, stock in stocks.items()
    }
    (folder / "config").mkdir()
    (folder / "config/config.yaml").write_text(yaml_text(config | {"stocks": own}))
    return list(stocks)


def catch_only_folder(folder, count, **config):
    rows = (row for seed in range(count) for row in random_stock(seed).rows(f"stock-{seed:05}"))
    write_table(folder / "resources/book.csv", rows, ["stock", "year", "catch"])
    write_atomically(folder / "config/config.yaml", yaml_text(config))
