"""Tables that do not say what their figures are, held against the other books."""

from collections import defaultdict
from statistics import median

from catchbook._books import remarks
from catchbook._books.extract.series import Series, yearly_sums
from catchbook._books.findings import Findings, Problem
from catchbook._books.language.meanings import kind_of_name
from catchbook._settings.book import how_to_set

_LARGEST_ERROR = 1.5
# Within this ratio, two books may be editions of one catch.
_ALIKE = 1.2


def settle_unheaded(books: dict[str, list[Series]], findings: Findings) -> None:
    unheaded = {name: own for name, book in books.items() if (own := [s for s in book if s.is_unheaded])}
    indices = {name: own for name, own in unheaded.items() if own[0].key.measure == "index"}
    for name, own in indices.items():
        if max(_figures(own), default=0) < _LARGEST_ERROR:
            _as_errors(own, [book for other, book in books.items() if other != name], findings)
    for name, own in unheaded.items():
        others = [
            s for other, book in books.items() if other != name for s in book if s.key.measure == "catch"
        ]
        if name not in indices and _may_be_no_catch(own, others):
            sentence = (
                "no header or title says what its figures are, and another book has the catch. To say which"
                f" they are (catch, effort, index, price or value), {how_to_set('measure', 'effort')}."
            )
            findings.add(Problem("no measure", own[0].sheet.title, sentence, file=name))


def _figures(table: list[Series]) -> list[float]:
    return [value for series in table for value in series.values if value]


def _filled(table: list[Series]) -> set[object]:
    return {(own.key, entry.year) for own in table if own.key.measure == "index" for entry in own.entries()}


def _as_errors(table: list[Series], books: list[list[Series]], findings: Findings) -> None:
    """JABBA keeps its indices' standard errors, of their logs, in a second file with the same columns."""
    cells, size = _filled(table), median(_figures(table) or [0])
    for book in books:
        theirs = _filled(book)
        indices = [own for own in book if own.key.measure == "index"]
        if len(cells & theirs) >= 0.9 * max(len(cells), len(theirs)) and 2 * size < median(
            _figures(indices) or [0]
        ):
            for series in table:
                series.key, series.label = series.key._replace(measure="se"), f"{series.label} (log)"
            findings.forget(remarks.UNHEADED.name, table[0].sheet.file)
            findings.remark(
                remarks.ERRORS_OF(table[0].sheet.title, other=indices[0].sheet.title),
                file=table[0].sheet.file,
            )
            return
    if max(_figures(table), default=0) < 1:
        sentence = (
            "no header says what its figures are, and all are under 1, as standard errors are. If they are,"
            f" give the book of their indices too. If they are indices, {how_to_set('measure', 'index')}."
        )
        findings.add(Problem("no measure", table[0].sheet.title, sentence, file=table[0].sheet.file))


def _may_be_no_catch(table: list[Series], others: list[Series]) -> bool:
    """Unless it is of other stocks or other years, or has about the same figures."""
    stocks = {series.key.stock for series in table}
    are_bare_columns = table[0].rows[0] != table[0].rows[-1] and not any(map(kind_of_name, stocks))
    if are_bare_columns and stocks != {""} and not stocks & {own.key.stock for own in others}:
        return any(not series.is_unheaded for series in others)
    rivals = others if stocks == {""} else [series for series in others if series.key.stock in stocks]
    are_other_fleets = not {own.key for own in table} & {own.key for own in rivals}
    if are_other_fleets and all(series.is_unheaded for series in rivals):
        return False
    by_file = defaultdict(list)
    for series in rivals:
        by_file[series.sheet.file].append(series)
    own = yearly_sums(
        [series for series in table if stocks == {""} or series.key.stock in {r.key.stock for r in rivals}]
    )
    for theirs in map(yearly_sums, by_file.values()):
        ratios = [own[year] / theirs[year] for year in own.keys() & theirs.keys()]
        if len(ratios) > 1 and not 1 / _ALIKE < median(ratios) < _ALIKE:
            return True
    return False
