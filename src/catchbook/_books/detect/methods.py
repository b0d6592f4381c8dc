"""Find how a table says that its effort and its indices were measured: the unit, the ship, the method."""

from collections import defaultdict
from dataclasses import replace
from statistics import median

from catchbook._books.description import Line
from catchbook._books.detect.header_rows import is_words
from catchbook._books.detect.headings import Label, Labels
from catchbook._books.detect.table import Table
from catchbook._books.formats.sheet import text_of
from catchbook._books.language import vocabulary
from catchbook._books.language.matching import DIMENSIONS, pattern_of, plain
from catchbook._books.language.meanings import has_word, measures_in
from catchbook._books.language.numbers import is_figure
from catchbook._books.language.rates import effort_unit, own_words
from catchbook._books.language.units import PER, unit_of

_SHIP, _METHOD = pattern_of(vocabulary.SHIPS), pattern_of(f"{vocabulary.SHIPS} {vocabulary.METHODS}")
_KIND = pattern_of(f"type tipo {vocabulary.DIMENSIONS['item']}")
_MEASURES = {"effort": "effort", "count": "effort", "index": "index", "cpue": "index"}
# Years that two columns may share while one unit takes over from the other.
_MOST_SHARED = 0.25


def states_a_method(table: Table, column: int) -> bool:
    """Whether it is a column of words, such as "Ship" or "Survey method", in a table of indices."""
    header = table.parts[column][-1]
    if header.dimension or header.is_given or not table.measures & {"index", "cpue"}:
        return False
    is_of_a_survey = header.measure in ("index", "cpue") or not table.measures & {"catch", "effort"}
    is_named = has_word(_METHOD, header.text) and (is_of_a_survey or has_word(_SHIP, header.text))
    # Ships may have numbers for names.
    is_bare = (
        not header.measure
        and not own_words(_SHIP.sub(" ", plain(header.text)))
        and "number of" not in plain(header.text)
    )
    return (
        is_named and bool(table.sample(column)) and (is_bare or not any(map(is_figure, table.sample(column))))
    )


def states_unit_of(table: Table, column: int) -> str:
    """The measure whose unit a column of words such as "Effort unit" gives, if it is one."""
    header = table.parts[column][-1]
    is_named = has_word(DIMENSIONS["unit"], header.text) or (
        header.measure == "effort" and has_word(_KIND, header.text)
    )
    if not is_named or header.is_given or not any(map(is_words, table.sample(column))):
        return ""
    is_of_figures = sum(map(is_figure, table.sample(column))) > len(table.sample(column)) / 2
    return (
        "" if is_of_figures else (_MEASURES | {"catch": "catch", "amount": "catch"}).get(header.measure, "")
    )


def _as_divisor(unit: str) -> str:
    """Beside a CPUE, "hours" is what the catch is divided by."""
    is_effort = not PER.search(unit) and not unit_of(unit).tonnes and effort_unit(f"({unit})").below
    return f"per {unit}" if is_effort else unit


def unit_words(table: Table, label: Label, of_row: str, heading: str) -> str:
    """The row's unit with the header, and the title's words where those have no bracket."""
    if label.text.startswith("index:"):
        return ""
    of_row = _as_divisor(of_row) if label.measure == "cpue" else of_row
    words = f"{label.text} ({of_row})" if of_row else label.text
    if "(" in words or "/" in words or effort_unit(words).below:
        return words
    for title in table.captions(heading):
        if {_MEASURES.get(own) for own in measures_in(title)} == {_MEASURES[label.measure]} and "(" in title:
            return f"{words} {title[title.index('(') :]}".strip()
    return words


def _years_filled(table: Table, position: int) -> set[object]:
    """What tells the years of a label's figures. Its position is its column, or its first row."""
    grid, item, years = table.grid, table.column_of("item"), table.block.year_column
    if item is None:
        return (
            set() if table.block.is_across else {row for row in table.rows if is_figure(grid[row][position])}
        )
    rows = [row for row in table.rows if position < len(grid) and grid[row][item] == grid[position][item]]
    if years is not None:
        return {grid[row][years] for row in rows}
    return {column for row in rows for column, cell in enumerate(grid[row]) if is_figure(cell)}


def with_successive_efforts(table: Table, labels: Labels) -> Labels:
    """Effort in hours, in a column that ends where one in days begins, is no second candidate."""
    efforts = {
        at: own for at, own in labels.items() if own.measure in ("effort", "count") and not own.is_total
    }
    units = {effort_unit(own.text) for own in efforts.values()}
    if len(units) < max(2, len(efforts)) or not all(own.below for own in units):
        return labels
    filled = [_years_filled(table, at) for at in efforts]
    is_named = any(own.kind or own.stands_alone for own in efforts.values())
    if is_named or not all(filled) or sum(map(len, filled)) > (1 + _MOST_SHARED) * len(set().union(*filled)):
        return labels
    return labels | {
        at: replace(own, measure="effort", name="", follows_another=at != min(efforts))
        for at, own in efforts.items()
    }


def _by_row(table: Table, columns: list[int]) -> dict[int, str]:
    """A label holds until the next."""
    found, last = {}, dict.fromkeys(columns, "")
    for row in table.rows:
        last = {column: text_of(table.grid[row][column]) or text for column, text in last.items()}
        found[row] = ", ".join(filter(None, last.values()))
    return found


def _is_one_at_a_time(indices: list[Line], names: dict[int, str]) -> bool:
    """As a survey's ships are, and a logbook's vessels are not."""
    by_year = defaultdict(set)
    for line in indices:
        for row, year, cell in zip(line.rows, line.years, line.cells(), strict=True):
            if is_figure(cell):
                by_year[line.key.series, line.key.gear, year].add(plain(names[row]))
    return bool(by_year) and median(map(len, by_year.values())) < 2


def mark_methods(table: Table) -> None:
    by_measure = defaultdict(list)
    for line in table.description.lines:
        by_measure[line.key.measure].append(line)
    spare = [column for column in table.spare if not table.parts[column][-1].is_given]
    columns_of = {own: column for column in reversed(spare) if (own := states_unit_of(table, column))}
    units = {own: _by_row(table, [column]) for own, column in columns_of.items() if own != "catch"}
    table.telling.update(columns_of[own] for own in units)
    for line in (*by_measure["effort"], *by_measure["index"]):
        line.units = units.get(line.key.measure)
    rates = [line for line in by_measure["index"] if line.is_cpue and not line.units and "effort" in units]
    divisors = {row: _as_divisor(unit) for row, unit in units["effort"].items()} if rates else None
    for line in rates:
        line.units = divisors
    if indices := by_measure["index"]:
        columns = [
            *table.label_columns.get("vessel", ()),
            *(own for own in spare if states_a_method(table, own)),
        ]
        columns = [column for column in columns if _is_one_at_a_time(indices, _by_row(table, [column]))]
        by_row = _by_row(table, columns) if columns else None
        table.telling.update(columns)
        for line in indices:
            line.methods = by_row
