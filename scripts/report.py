"""Write the stock's report, brief and workbook, its manifest, and a bundle from which it can be run again.

Reads every earlier stage. Writes report/, and the files at the top of the stock's folder.
"""

from catchbook._audit.bundle import write_bundle
from catchbook._audit.manifest import stock_manifest
from catchbook._files import read_json, write_atomically
from catchbook._report.book import book_page
from catchbook._report.brief import stock_brief
from catchbook._report.first_screen import first_screen
from catchbook._report.language import language_of
from catchbook._report.page import stock_page
from catchbook._report.view import View
from catchbook._report.workbook import stock_workbook
from catchbook._settings.planned import PlannedStock
from catchbook._settings.stock import StockSettings
from catchbook._workflow.job import running

with running(snakemake) as job:
    stock, output = PlannedStock.load(job.input.stock), job.output
    settings = StockSettings(**stock.settings)
    view = View(job.folder, stock, settings)
    first, language = first_screen(view), language_of(settings.language)
    page, figure_tables = stock_page(view, first, language)
    write_atomically(output.page, page)
    write_atomically(output.brief, stock_brief(view, first, language))
    sheets = {"summary": [view.summary_row()], "estimates": view.estimate_rows, "models": view.model_rows()}
    write_atomically(output.workbook, stock_workbook(job.folder, sheets))
    job.write(output.estimates, sheets["estimates"], "stock model quantity value lower upper unit")
    job.write(output.models, sheets["models"], "stock model verdict reason")
    if (account := read_json(job.input.book))["tables"]:
        links = {"The stock's report": "../report.html", "Every figure and its cell": "../ledger/ledger.csv"}
        write_atomically(job.folder / "report/book.html", book_page(account, view.name, links))
    job.finish("report", {"summary": view.summary_row()}, **figure_tables)

    records = read_json(job.input.records)
    manifest = stock_manifest([*job.input.stages, output.stage], stock, records, settings)
    write_bundle(job.folder, manifest, records, settings)
