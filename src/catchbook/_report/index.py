"""The page of all stocks."""

from catchbook._files import Row, Table
from catchbook._models.registry import DEFAULT_HEADLINE, title_of
from catchbook._remarks import NOTE, WARNING, Remark, sentences
from catchbook._report.all_stocks import STATES, AllStocks, figure_in, under_the_advice
from catchbook._report.blocks import Bullets, Grid, Section
from catchbook._report.html import render
from catchbook._report.kobe import kobe_of
from catchbook._report.language import Language
from catchbook._report.numbers import figure, p_value
from catchbook._report.run import WITH_REPORT
from catchbook._report.sections.mixed import mixed_fishery
from catchbook._report.stakes import Stakes, order_in_words, where_to_act


def _sections(tables: dict[str, Table], remarks: list[str]) -> list[Section]:
    tests = [
        [
            r["test"],
            "; ".join(map(title_of, r["models"].split(", "))),
            str(r["stocks"]),
            figure(r["statistic"]),
            p_value(r["p"]),
            figure(r.get("median_ratio")),
        ]
        for r in tables["model_comparison"]
    ]
    fisheries = dict.fromkeys(row["fishery"] for row in tables["mixed_fisheries"])
    ranks = ["Test", "Models", "Stocks", "Statistic", "p", "Median ratio"]
    sections = [
        *(
            Section(f"Mixed fishery: {name}", mixed_fishery(tables, name, i))
            for i, name in enumerate(fisheries)
        ),
        Section(
            "Models compared",
            [
                Grid(
                    "Do the models give different MSYs? (p is not adjusted for the number of pairs)",
                    ranks,
                    tests,
                    "model_comparison.csv",
                    2,
                )
            ],
        ),
        Section("Remarks on the books", [Bullets(remarks)]),
    ]
    return [section for section in sections if section.blocks]


def _with_links(row: Row) -> Row:
    model = title_of(row["headline"]) if row["headline"] else ""
    return row | {"has_report": row["state"] in WITH_REPORT, "model": model}


def index_page(tables: dict[str, Table], remarks: list[Remark], has_books: bool, language: Language) -> str:
    """Return index.html, from the run's tables and its remarks on the books."""
    stocks = AllStocks.of([_with_links(row) for row in tables["summary"]])
    return render(
        "index.html",
        language,
        stocks=stocks,
        states=STATES,
        default_model=DEFAULT_HEADLINE,
        figure_in=figure_in,
        under_the_advice=under_the_advice,
        first=where_to_act(stocks.assessed),
        order=order_in_words(stocks.assessed),
        stakes=Stakes.of(stocks.assessed),
        has_books=has_books,
        kobe=kobe_of(stocks.assessed),
        warnings=sentences(remarks, WARNING),
        sections=_sections(tables, sentences(remarks, NOTE)),
    )
