"""40 and 400 simulated stocks with one quick model. Usage: python benchmarks/scale.py [STOCKS...]"""

import sys
import tempfile
from pathlib import Path

from measure import CATCHBOOK, measured, simulated_folder

for count in map(int, sys.argv[1:] or (40, 400)):
    with tempfile.TemporaryDirectory() as temporary:
        folder = Path(temporary)
        simulated_folder(folder, count, models=["difference"], robustness=False)
        first, again = (measured(*CATCHBOOK, "run", folder) for _ in range(2))
        files = [path for path in folder.rglob("*") if path.is_file()]
        print(
            f"{count} stocks: {first.wall / count:.2f} s and {first.cpu / count:.2f} CPU s a stock; largest"
            f" process {first.megabytes:,.0f} MB; nothing to do in {again.wall:.1f} s;"
            f" {len(files) / count:.0f} files and"
            f" {sum(path.stat().st_size for path in files) / count / 1e6:.1f} MB a stock",
            flush=True,
        )
