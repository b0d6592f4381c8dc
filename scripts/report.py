"""Gather the stock's figures, and write its report and its workbook.

Reads every earlier stage. Writes report/, with the page of its cells in the books, report.xlsx and
report.html.
"""

from catchbook._files import write_whole
from catchbook._report.book import book_page
from catchbook._report.page import stock_page
from catchbook._report.view import View
from catchbook._report.workbook import stock_workbook
from catchbook._workflow.job import stage_job

with stage_job() as job:
    view = View(job.folder, job.stock, job.settings)
    page, figure_tables = stock_page(view)
    job.write_output("estimates", view.estimate_rows, "stock model quantity value lower upper unit")
    job.write_output("models", view.model_rows(), "stock model verdict reason")
    job.write(**figure_tables)
    if (account := job.share("book.json"))["tables"]:
        links = {"The stock's report": "../report.html", "Every figure and its cell": "../ledger/ledger.csv"}
        write_whole(job.out / "book.html", book_page(account, view.name, links))
    job.findings["summary"] = view.summary_row()
    first_sheets = {
        "summary": [view.summary_row()],
        "estimates": view.estimate_rows,
        "models": view.model_rows(),
    }
    job.write_beside("report.xlsx", stock_workbook(job.folder, first_sheets))
    job.write_beside("report.html", page)
