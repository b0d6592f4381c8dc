"""Time the libraries that three small routines of catchbook replace. Those routines save their imports.

Usage: python benchmarks/library_costs.py
"""

import subprocess
import sys
import time

import numpy as np
from scipy.optimize.elementwise import find_root

from catchbook._economics.equilibria import _bisect

# What the job has loaded anyway, and what it would have to load.
IMPORTS = {
    "runs test": ("numpy", "statsmodels.sandbox.stats.runs"),
    "Jarque-Bera": ("numpy", "scipy.stats"),
    "bisection": ("numpy", "scipy.optimize.elementwise"),
}
TIMED = "import time, {}; start = time.process_time(); import {}; print(time.process_time() - start)"

for name, modules in IMPORTS.items():
    command = [sys.executable, "-c", TIMED.format(*modules)]
    print(
        f"{name}: importing {modules[1]} takes"
        f" {min(float(subprocess.check_output(command)) for _ in range(5)):.2f}"
    )

squares = np.random.default_rng(1).uniform(0.1, 3, 2000)
for name, solve in {
    "ours": lambda: _bisect(lambda b: b * b < squares, np.full(2000, 1e-6), 2.0),
    "scipy's find_root": lambda: find_root(lambda b, square: b * b - square, (1e-6, 2.0), args=(squares,)).x,
}.items():
    start = time.process_time()
    error = max(np.abs(solve() - np.sqrt(squares)).max() for _ in range(100))
    print(f"2,000 roots, {name}: {(time.process_time() - start) / 100:.4f}, within {error:.0e}")
