"""Time `catchbook read` on FishStatJ-shaped exports of 2,500 and 25,000 rows by 75 years."""

import csv
import random
import tempfile
from pathlib import Path

from measure import CATCHBOOK, measured

LABELS = ["Country (Name)", "ASFIS species (Name)", "FAO major fishing area (Name)", "Unit (Name)"]


def write_export(path, count):
    draw, totals = random.Random(1), [0] * 75
    with path.open("w", newline="") as file:
        writer = csv.writer(file, quoting=csv.QUOTE_NONNUMERIC)
        writer.writerow(LABELS + [cell for year in range(1950, 2025) for cell in (f"[{year}]", "S")])
        for row in range(count):
            start, size = draw.randrange(50), 10 ** draw.uniform(1, 5)
            catches = [round(size * draw.uniform(0.5, 2), row % 3 or None) * (y >= start) for y in range(75)]
            flags = ["..." if y < start else "E" * (draw.random() < 0.1) for y in range(75)]
            totals = [total + catch for total, catch in zip(totals, catches, strict=True)]
            names = [f"Land {row % 200}", f"Fish {row // 200}", f"Sea {row % 7}", "Tonnes - live weight"]
            writer.writerow(names + [cell for pair in zip(catches, flags, strict=True) for cell in pair])
        writer.writerow(
            ["Totals - Tonnes - live weight", "", "", ""] + [c for t in totals for c in (round(t, 2), "")]
        )


with tempfile.TemporaryDirectory() as folder:
    for count in (2_500, 25_000):
        write_export(path := Path(folder, "export.csv"), count)
        for label, options in (("all printed", []), ("one country picked", ["--country", "Land 7"])):
            cost = measured(*CATCHBOOK, "read", path, *options)
            print(f"{count:,} rows, {label}: {cost.cpu:.1f} CPU s, {cost.megabytes:,.0f} MB")
