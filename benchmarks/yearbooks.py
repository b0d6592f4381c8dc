"""Time `catchbook tables` on PDFs, the first time and again. Usage: python benchmarks/yearbooks.py PDF..."""

import os
import sys
import tempfile
from pathlib import Path

from measure import CATCHBOOK, measured

for path in map(Path, sys.argv[1:]):
    with tempfile.TemporaryDirectory() as cache:
        environment = os.environ | {"CATCHBOOK_CACHE": cache}
        first, again = (measured(*CATCHBOOK, "tables", path, env=environment) for _ in range(2))
    print(f"{path.name}: {first.cpu:.1f} CPU s and {first.megabytes:,.0f} MB; again {again.cpu:.1f}")
