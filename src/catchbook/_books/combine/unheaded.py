"""Tables that do not say what their figures are, held against the other books."""

from statistics import median

from catchbook._books import remarks
from catchbook._books.combine.lines import grouped, of
from catchbook._books.combine.yearly import ratios
from catchbook._books.extract.series import Series, yearly_sums
from catchbook._books.findings import Findings, Problem
from catchbook._books.language.meanings import kind_of_name
from catchbook._settings.book import how_to_set

_LARGEST_ERROR = 1.5
# Within this ratio, two books may be editions of one catch.
_ALIKE = 1.2


def settle_unheaded(lines: list[Series], findings: Findings) -> None:
    for file, table in _by_file([series for series in lines if series.is_unheaded]).items():
        others, largest = [series for series in lines if series.sheet.file != file], max(_figures(table))
        is_index = table[0].key.measure == "index"
        if is_index and largest < _LARGEST_ERROR and _as_errors(table, others, findings):
            continue
        if is_index and largest < 1:
            sentence = (
                "no header says what its figures are, and all are under 1, as standard errors are. If they"
                " are, give the book of their indices too. If they are indices,"
                f" {how_to_set('measure', 'index')}."
            )
            findings.add(Problem("no measure", table[0].sheet.title, sentence, file=file))
        elif not is_index and _may_be_no_catch(table, of(others, "catch")):
            sentence = (
                "no header or title says what its figures are, and another book has the catch. To say which"
                f" they are (catch, effort, index, price or value), {how_to_set('measure', 'effort')}."
            )
            findings.add(Problem("no measure", table[0].sheet.title, sentence, file=file))


def _by_file(lines: list[Series]) -> dict[str, list[Series]]:
    return grouped(lines, lambda series: series.sheet.file)


def _figures(table: list[Series]) -> list[float]:
    return [value for series in table for value in series.values if value] or [0]


def _as_errors(table: list[Series], others: list[Series], findings: Findings) -> bool:
    """JABBA keeps its indices' standard errors, of their logs, in a second file with the same columns."""
    for indices in _by_file(of(others, "index")).values():
        ours, theirs = (
            {(own.key, e.year) for own in side for e in own.entries()} for side in (table, indices)
        )
        has_its_cells = len(ours & theirs) >= 0.9 * max(len(ours), len(theirs))
        if has_its_cells and 2 * median(_figures(table)) < median(_figures(indices)):
            for series in table:
                series.key, series.label = series.key._replace(measure="se"), f"{series.label} (log)"
            sheet = table[0].sheet
            findings.forget(remarks.UNHEADED.name, sheet.file)
            findings.remark(remarks.ERRORS_OF(sheet.title, other=indices[0].sheet.title), file=sheet.file)
            return True
    return False


def _may_be_no_catch(table: list[Series], others: list[Series]) -> bool:
    """Unless it is of other stocks or other years, or has about the same figures."""
    stocks = {series.key.stock for series in table}
    rivals = others if stocks == {""} else [series for series in others if series.key.stock in stocks]
    if not rivals:
        are_bare_columns = table[0].rows[0] != table[0].rows[-1] and not any(map(kind_of_name, stocks))
        return are_bare_columns and any(not series.is_unheaded for series in others)
    are_other_fleets = not {own.key for own in table} & {own.key for own in rivals}
    if are_other_fleets and all(series.is_unheaded for series in rivals):
        return False
    shared = stocks if stocks == {""} else {series.key.stock for series in rivals}
    ours = yearly_sums([series for series in table if series.key.stock in shared])
    found = (ratios(ours, yearly_sums(theirs)) for theirs in _by_file(rivals).values())
    return any(len(own) > 1 and not 1 / _ALIKE < median(own) < _ALIKE for own in found)
