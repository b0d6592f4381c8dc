"""Time the reading and standardising of 50,000 and 500,000 trip records, imports included."""

import sys
import tempfile
from pathlib import Path

from measure import measured

from catchbook._files import write_table
from catchbook._simulate.production import Truth, simulate, trip_records

if sys.argv[1:2] == ["write"]:
    write_table(Path(sys.argv[2]), trip_records(simulate(Truth(), 1), int(sys.argv[3]), 1, zero_share=0.1))
elif sys.argv[1:2] == ["standardize"]:
    from catchbook._books.book_set import read_books
    from catchbook._series.ingest import ingest
    from catchbook._series.standardize import standardize
    from catchbook._settings.stock import StockSettings

    (stock,) = read_books({"trips": Path(sys.argv[2])}).stocks.values()
    assert standardize(ingest("s", stock.fishing(), [], StockSettings()), StockSettings()).method == "gamma"
else:
    with tempfile.TemporaryDirectory() as folder:
        for count in (50_000, 500_000):
            measured(sys.executable, __file__, "write", path := Path(folder, "trips.csv"), count)
            cost = measured(sys.executable, __file__, "standardize", path)
            print(f"{count:,} trips: {cost.cpu:.1f} CPU s, {cost.megabytes:,.0f} MB")
