"""Compare tables that do not say what their figures are with the other books."""

from statistics import median

from catchbook._books import remarks
from catchbook._books.combine.lines import grouped, select
from catchbook._books.combine.yearly import ratios
from catchbook._books.extract.series import Series, yearly_sums
from catchbook._books.findings import Findings, Problem
from catchbook._books.language.meanings import kind_of_name
from catchbook._settings.book import how_to_set

# Larger figures are no standard errors of a log.
_LARGEST_ERROR = 1.5
# Within this ratio, two books may be editions of one catch.
_EDITION_RATIO = 1.2


def check_unheaded_tables(lines: list[Series], findings: Findings) -> None:
    """Read each table without a header as another's standard errors, if it is; and refuse it if unclear."""
    for file, table in _by_file([series for series in lines if series.is_unheaded]).items():
        others, largest = [series for series in lines if series.sheet.file != file], max(_figures(table))
        is_index = table[0].key.measure == "index"
        if is_index and largest < _LARGEST_ERROR and _read_as_errors(table, others, findings):
            continue
        if is_index and largest < 1:
            sentence = (
                "no header says what its figures are, and all are under 1, as standard errors are. If they"
                " are, give the book of their indices too. If they are indices,"
                f" {how_to_set('measure', 'index')}."
            )
            findings.add(Problem("no measure", table[0].sheet.title, sentence, file=file))
        elif not is_index and _may_be_no_catch(table, select(others, "catch")):
            sentence = (
                "no header or title says what its figures are, and another book has the catch. To say which"
                f" they are (catch, effort, index, price or value), {how_to_set('measure', 'effort')}."
            )
            findings.add(Problem("no measure", table[0].sheet.title, sentence, file=file))


def _by_file(lines: list[Series]) -> dict[str, list[Series]]:
    return grouped(lines, lambda series: series.sheet.file)


def _figures(table: list[Series]) -> list[float]:
    return [value for series in table for value in series.values if value] or [0]


def _read_as_errors(table: list[Series], others: list[Series], findings: Findings) -> bool:
    """Mark a table as the standard errors of another file's indices, if it is, and return whether so.

    JABBA keeps the standard errors of its indices' logs in a second file with the same columns.
    """
    for indices in _by_file(select(others, "index")).values():
        cells, index_cells = (
            {(series.key, entry.year) for series in side for entry in series.entries()}
            for side in (table, indices)
        )
        has_its_cells = len(cells & index_cells) >= 0.9 * max(len(cells), len(index_cells))
        if has_its_cells and 2 * median(_figures(table)) < median(_figures(indices)):
            for series in table:
                series.key, series.label = series.key._replace(measure="se"), f"{series.label} (log)"
            sheet = table[0].sheet
            findings.forget(remarks.UNHEADED.name, sheet.file)
            findings.remark(remarks.ERRORS_OF(sheet.title, other=indices[0].sheet.title), file=sheet.file)
            return True
    return False


def _may_be_no_catch(table: list[Series], others: list[Series]) -> bool:
    """Return whether another book's catch suggests that this table is something else.

    It does not if the table is of other stocks or other years, or has about the same figures.
    """
    stocks = {series.key.stock for series in table}
    rivals = others if stocks == {""} else [series for series in others if series.key.stock in stocks]
    if not rivals:
        are_bare_columns = table[0].rows[0] != table[0].rows[-1] and not any(map(kind_of_name, stocks))
        return are_bare_columns and any(not series.is_unheaded for series in others)
    are_other_fleets = not {series.key for series in table} & {series.key for series in rivals}
    if are_other_fleets and all(series.is_unheaded for series in rivals):
        return False
    shared = stocks if stocks == {""} else {series.key.stock for series in rivals}
    catch = yearly_sums([series for series in table if series.key.stock in shared])
    ratios_by_book = (ratios(catch, yearly_sums(book)) for book in _by_file(rivals).values())
    return any(
        len(book_ratios) > 1 and not 1 / _EDITION_RATIO < median(book_ratios) < _EDITION_RATIO
        for book_ratios in ratios_by_book
    )
