"""Write the files at the top of results/."""

from itertools import chain
from pathlib import Path
from typing import Any

from catchbook._audit.manifest import write_run_manifest
from catchbook._audit.stages import altered_files, altered_message
from catchbook._files import read_json, write_atomically, write_table
from catchbook._places import BOOKS_AS_READ, RUN, STOCKS, SUMMARY_FILES
from catchbook._remarks import from_dicts


def _refusals(run: dict[str, Any]) -> dict[str, str]:
    """For each finished stock with an edit in what the summary reads, the message that says so."""
    fished_together, refusals = set(chain(*run["mixed_fisheries"].values())), {}
    for stock in (name for name in run["stocks"] if (STOCKS / name / "manifest.json").exists()):
        others = (STOCKS / stock).glob("*/stage.json") if stock in fished_together else ()
        records = [STOCKS / stock / "report/stage.json", *sorted(others)]
        if altered := next((file for record in records for file in altered_files(record)), None):
            refusals[stock] = altered_message(altered)
    return refusals


def write_summary() -> None:
    """Write the tables, pages and manifest of all stocks, in the working folder."""
    from catchbook._report.book import book_page
    from catchbook._report.brief_of_all import brief_of_all
    from catchbook._report.index import index_page
    from catchbook._report.language import language_of
    from catchbook._report.run import COLUMNS, estimates_of, gather_run
    from catchbook._report.workbook import long_workbook

    run, results = read_json(RUN), Path("results")
    tables = gather_run(results, run, _refusals(run))
    # The estimates of many stocks would not fit a login node's memory, so they go from file to file.
    write_table(results / "estimates.csv", estimates_of(results, tables["summary"]), COLUMNS["estimates"])
    for name, table in tables.items():
        write_table(results / f"{name}.csv", table, COLUMNS[name])
    write_atomically(
        results / "results.xlsx", long_workbook({name: results / f"{name}.csv" for name in COLUMNS})
    )
    language, remarks = language_of(run["language"]), from_dicts(run["remarks"])
    write_atomically(results / "index.html", index_page(tables, remarks, bool(run["books"]), language))
    write_atomically(results / "brief.html", brief_of_all(tables["summary"], remarks, language))
    write_atomically(
        results / "books.html", book_page(read_json(BOOKS_AS_READ), links={"All stocks": "index.html"})
    )
    write_run_manifest(results, run, [name for name in SUMMARY_FILES if name != "manifest.json"])
