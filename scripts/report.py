"""Gather the stock's figures, and write its report, its brief and its workbook.

Reads every earlier stage. Writes report/, with the page of its cells in the books, report.xlsx,
report.html and brief.html.
"""

from catchbook._files import write_whole
from catchbook._report.book import book_page
from catchbook._report.brief import stock_brief
from catchbook._report.first_screen import first_screen
from catchbook._report.language import language_of
from catchbook._report.page import stock_page
from catchbook._report.view import View
from catchbook._report.workbook import stock_workbook
from catchbook._workflow.job import stage_job

with stage_job() as job:
    view = View(job.folder, job.stock, job.settings)
    first, language = first_screen(view), language_of(job.settings.language)
    page, figure_tables = stock_page(view, first, language)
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
    job.write_beside("brief.html", stock_brief(view, first, language))
    job.write_beside("report.html", page)
