"""Put all stocks side by side, the failed ones too.

Reads each stock's report/ and manifest. Writes the files at the top of results/.
"""

import sys
from pathlib import Path

from catchbook._audit.manifest import write_run_manifest
from catchbook._files import read_json, write_table, write_whole
from catchbook._report.index import index_page
from catchbook._report.run import COLUMNS, gather_run
from catchbook._report.workbook import workbook_of

order, results = read_json(Path(sys.argv[1])), Path("results")
tables = gather_run(results, order)
for name, table in tables.items():
    write_table(results / f"{name}.csv", table, COLUMNS[name])
write_whole(results / "results.xlsx", workbook_of(tables))
write_whole(results / "index.html", index_page(tables, order))
write_run_manifest(results, order, [*(f"{name}.csv" for name in tables), "results.xlsx", "index.html"])
