"""The year and period of each row, in a table whose years run down."""

from itertools import groupby

from catchbook._books import remarks
from catchbook._books.description import WHOLE_YEAR
from catchbook._books.detect.given import is_among
from catchbook._books.detect.label_columns import NAMING
from catchbook._books.detect.table import Table
from catchbook._books.formats.sheet import text_of
from catchbook._books.language.dates import When, is_span_of_years, months_follow, when, when_in_a_year_column
from catchbook._books.language.meanings import is_average, is_total
from catchbook._books.language.numbers import rough_number
from catchbook._books.language.periods import as_decimal_years, period_named, with_footnote, with_months_first


def row_times(table: Table, figures: list[int]) -> dict[int, When]:
    """Of each row that is to be read; year 0 for a total over the years."""
    column = table.block.year_column
    moments = (
        dict.fromkeys(table.rows, When(table.block.year))
        if column is None
        else _moments(table, column, figures)
    )
    for change in sorted({moment.change for moment in moments.values()} - {""}):
        table.remark(remarks.YEARS_READ(table.sheet.title, how=change))
    dimension = next((own for own in ("month", "date") if own in table.label_columns), "")
    periods = [
        (table.period_in(row, dimension) if moment.year else "") or moment.period
        if dimension
        else moment.period
        for row, moment in moments.items()
    ]
    return {
        row: moment if period == moment.period else When(moment.year, period)
        for (row, moment), period in zip(moments.items(), with_months_first(periods), strict=True)
    }


def _moments(table: Table, column: int, figures: list[int]) -> dict[int, When]:
    cells = [table.grid[row][column] for row in table.rows]
    by_month, decimal = months_follow(cells), as_decimal_years(cells)
    may_carry = bool({"month", *NAMING, "item"} & set(table.label_columns) or table.spare)
    moments: dict[int, When] = {}
    months: dict[int, str] = {}
    last: When | None = None
    for row, cell in zip(table.rows, cells, strict=True):
        if table.settings.ignore and is_among([text_of(cell)], table.settings.ignore):
            table.leave_out_row(row, text_of(cell), "the book's settings say so")
        elif moment := when_in_a_year_column(cell, by_month):
            is_decimal = cell in decimal
            last = moments[row] = (
                When(moment.year, decimal[cell])
                if is_decimal
                else with_footnote(moment, cell, table.block.notes)
            )
        elif not _is_of_one_year(table, row, text_of(cell)):
            continue
        elif not text_of(cell) and may_carry and last:
            moments[row] = last
        elif any(is_total(text_of(table.grid[row][own])) for own in table.block.columns):
            year = when("".join(filter(str.isdigit, text_of(cell))))
            moments[row] = When(year.year, WHOLE_YEAR) if year else When(0)
        elif period := period_named(text_of(cell).rstrip("*†‡ ")):
            months[row] = period
        else:
            table.refuse_year(row, column)
    return (
        dict(sorted((moments | _years_of_months(table, moments, months, figures)).items()))
        if months
        else moments
    )


def _is_of_one_year(table: Table, row: int, text: str) -> bool:
    texts = [text_of(table.grid[row][column]) for column in table.block.columns]
    if average := next(filter(is_average, texts), ""):
        table.averages.append(row)
        table.leave_out_row(row, average, "it is an average")
    elif is_span_of_years(text):
        table.leave_out_row(row, text, "it is not of one year")
    return any(texts) and not average and not is_span_of_years(text)


def _years_of_months(
    table: Table, years: dict[int, When], months: dict[int, str], figures: list[int]
) -> dict[int, When]:
    """Rows such as "Jan" stand under their year's row, or over it. Their sums show which."""
    runs = [
        list(run) for is_month, run in groupby(sorted({*years, *months}), months.__contains__) if is_month
    ]
    dated = [row for row, moment in years.items() if moment.year]
    owners = {
        "under": [max((row for row in dated if row < run[0]), default=None) for run in runs],
        "over": [min((row for row in dated if row > run[-1]), default=None) for run in runs],
    }

    def agreements(side: str) -> int:
        count = 0
        for run, owner in zip(runs, owners[side], strict=True):
            for column in figures if owner is not None else ():
                whole, *parts = (rough_number(table.grid[row][column]) or 0 for row in (owner or 0, *run))
                count += bool(whole) and abs(whole - sum(parts)) <= 0.005 * whole
        return count

    side = "over" if owners["under"][0] is None or agreements("over") > agreements("under") else "under"
    found = {}
    for run, owner in zip(runs, owners[side], strict=True):
        for row in run:
            if owner is None:
                table.leave_out_row(
                    row, text_of(table.grid[row][table.block.year_column or 0]), "its year is not named"
                )
            else:
                found[row] = When(years[owner].year, months[row])
        if owner is None:
            table.remark(remarks.MONTHS_WITHOUT_YEAR(table.sheet.place(run[0], table.block.year_column or 0)))
    return found
