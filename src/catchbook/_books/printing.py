"""The tables that `catchbook read` prints."""

from functools import cache
from typing import Any, TextIO

from catchbook._books.combine.ids import stock_ids
from catchbook._books.combine.stocks import Stock
from catchbook._books.extract.length_samples import length_rows
from catchbook._files import cell_text, csv_text


def write_stocks(stocks: dict[str, Stock], out: TextIO) -> None:
    """Write CSV with a row for each stock and year, and each gear and region where the books have them."""
    ids = stock_ids(stocks)
    tables = {name: stock.columns() for name, stock in stocks.items()}
    all_headers = dict.fromkeys(
        header for table in tables.values() for columns in table.values() for header in columns
    )
    # Indices keep the books' order, as a setting may mean the first of them.
    indices = [header for header in all_headers if header.startswith("index")]
    headers = ["catch", "effort", *indices, *sorted(all_headers.keys() - {"catch", "effort", *indices})]
    places = {place for table in tables.values() for place in table}
    labels = [label for i, label in enumerate(("gear", "region")) if any(place[i] for place in places)]
    labels += ["name"] if any(name != known for name, known in ids.items()) else []
    out.write(csv_text([], ["stock", "year", *headers, *labels]))
    for name, table in tables.items():
        for (gear, region), columns in sorted(table.items()):
            texts = {"gear": gear, "region": region, "name": name}
            # The labels are quoted once, not on each of a large export's two million rows.
            ending = csv_text([], ["-", *(texts[label] for label in labels)])[2:]
            years = sorted(set().union(*columns.values()))
            cells = [_cells(columns.get(header), years) for header in headers]
            rows = zip([ids[name]] * len(years), map(str, years), *cells, strict=True)
            out.write(ending.join(map(",".join, rows)) + ending)


def write_lengths(stocks: dict[str, Stock], out: TextIO) -> None:
    """Write CSV with a row for each stock, year and length class, with the labels that the books have."""
    ids, samples = stock_ids(stocks), [sample for stock in stocks.values() for sample in stock.length_samples]
    labels = ("month", "gear", "region", "sex")
    has = {name: any(getattr(sample.key, name) for sample in samples) for name in labels}
    has["length"] = True
    has["width"] = any(tally.width for sample in samples for tally in sample.tallies.values())
    has["count"] = True
    has["sample_size"] = any(sample.size for sample in samples)
    headers = ["year", *(name for name, is_there in has.items() if is_there)]
    out.write(csv_text([], ["stock", *headers]))
    for name, stock in stocks.items():
        for row in length_rows(stock.length_samples):
            out.write(",".join([ids[name], *(_other_cell(row[header]) for header in headers)]) + "\n")


def _cells(figures: dict[int, Any] | None, years: list[int]) -> list[str]:
    if not figures:
        return [""] * len(years)
    # As `cell_text` writes a number, without a call for each of a large export's figures.
    return [
        repr(value).removesuffix(".0") if value and type(value) is float else _other_cell(value)
        for value in map(figures.get, years)
    ]


@cache
def _other_cell(value: Any) -> str:
    return csv_text([], [value])[:-1] if isinstance(value, str) and value else cell_text(value)
