"""Tell a table's columns of labels from those of figures, and decide what each kind of label is."""

import re
from collections.abc import Sequence

from catchbook._books.detect.captions import kind_of_names
from catchbook._books.detect.counts import counts_fish
from catchbook._books.detect.header_rows import is_words
from catchbook._books.detect.logarithms import states_a_scale
from catchbook._books.detect.methods import states_a_method, states_unit_of
from catchbook._books.detect.strata import gives_areas, names_strata
from catchbook._books.detect.table import Table
from catchbook._books.findings import Refusal
from catchbook._books.formats.sheet import text_of
from catchbook._books.language import vocabulary
from catchbook._books.language.dates import when
from catchbook._books.language.matching import DIMENSIONS, pattern_of, plain
from catchbook._books.language.meanings import (
    Meaning,
    dimension_in,
    has_word,
    is_total,
    kind_of_name,
    meaning,
)
from catchbook._books.language.numbers import is_figure
from catchbook._books.language.periods import months_of, period_in, period_named
from catchbook._books.language.units import Unit

NAMING = ("country", "stock", "gear", "region", "series", "part")
_MULTIPLIER = pattern_of(vocabulary.MULTIPLIERS)
_PER_CENT = re.compile(r"[-+]?[\d.,]+ ?%").fullmatch
_BY_HEADER = "its header says so"


def sort_columns(table: Table, columns: Sequence[int]) -> list[int]:
    """Give the columns of labels their dimensions, and return those of figures."""
    figures, unnamed = [], []
    for column in columns:
        kind = _kind_of_column(table, column)
        if kind == "figures":
            figures.append(column)
        elif kind == "unnamed":
            unnamed.append(column)
        elif kind in ("note", "flag", "withheld"):
            table.spare.append(column)
        elif kind:
            _take(table, column, kind)
    if (names := table.label_columns.pop("name", None)) is not None:
        table.description.guesses[:] = [
            own for own in table.description.guesses if own.setting != "columns.name"
        ]
        unnamed = [*names, *unnamed]
    unnamed = _without_staggered(table, unnamed)
    sure = [column for column in unnamed if _holds_units_or_items(table, column)[0]]
    # Of several columns of units, the catch's own.
    sure.sort(key=lambda column: _header_of(table, column).measure != "catch")
    for column in (*sure, *_fullest_names_first(table, [own for own in unnamed if own not in sure])):
        _place_unnamed(table, column)
    _refuse_unread_multipliers(table, figures)
    return figures


def _refuse_unread_multipliers(table: Table, figures: list[int]) -> None:
    """A power of ten in a column of its own, unless another has it in words."""
    if len(table.label_columns.get("unit", ())) > 1 or table.settings.unit:
        return
    for column in figures:
        if has_word(_MULTIPLIER, table.header(column)) and set(texts_in(table, column)) - {"0"}:
            sentence = (
                f"the column {table.header(column)!r} seems to scale the figures. Give the catch's whole"
                " unit, such as `thousand t`, as the book's `unit`."
            )
            raise Refusal(table.problem("multiplier", table.sheet.place(table.rows[0], column), sentence))


def _header_of(table: Table, column: int) -> Meaning:
    parts = table.parts[column]
    given = [own for own in parts if own.is_given]
    return next((own for own in reversed(given or parts) if own.dimension), (given or parts)[-1])


def texts_in(table: Table, column: int) -> list[str]:
    return list(dict.fromkeys(map(text_of, table.sample(column))))


def tells_how_measured(table: Table, column: int) -> bool:
    """Whether it has an effort's unit, a survey's ship or method, or the areas of strata."""
    is_of_effort = states_unit_of(table, column) == "effort"
    return is_of_effort or states_a_method(table, column) or gives_areas(table, column)


def _kind_of_column(table: Table, column: int) -> str:
    """A dimension; "figures"; "unnamed" for labels of an unknown kind; or empty, to skip it."""
    sample, header, is_across = table.sample(column), _header_of(table, column), table.block.is_across
    if not sample and header.measure in ("", "amount", "discards"):
        return ""
    if header.is_given and header.dimension not in ("year", "date"):
        return header.dimension or "figures"
    if tells_how_measured(table, column):
        return "note"
    if names_strata(table, column):
        return "region"
    if counts_fish(header.text) and header.dimension == "stock" and all(map(is_figure, sample)):
        # "Number of fish" names no species.
        table.parts[column] = [own._replace(dimension="") for own in table.parts[column]]
        return "figures"
    if not header.measure and all(_PER_CENT(text_of(cell)) for cell in sample):
        return "note"
    if is_across and table.numbers_the_rows(column) and not table.headers.get(column + 1, True):
        # The header stands over the numbers, and is that of the names beside them.
        return "figures"
    mostly_figures = sum(map(is_figure, sample)) > len(sample) / 2
    if is_across and (header.dimension in ("year", "date") or _lists_measures(table, column, header)):
        # In the corner of a table whose years run across, "Year" labels the row, not the column.
        return "unnamed"
    if mostly_figures and header.dimension in ("stock", "gear", "region") and _is_one_a_year(table, column):
        # "Fish" or "Coast" is here the name of a column of catches.
        table.parts[column] = [
            own._replace(dimension="", name=own.text) if own is header else own for own in table.parts[column]
        ]
        return "figures"
    if header.dimension == "year":
        return "note"
    if header.dimension == "item" and not is_across and not _lists_items(table, column):
        return "unnamed"
    spans_figures = mostly_figures and (header.measure or header is not table.parts[column][-1])
    if header.dimension and (not spans_figures or header.dimension in ("note", "flag", "withheld")):
        return header.dimension
    if not is_across and period_named(header.text) and not any(map(is_words, sample)):
        return "figures"
    if kind := _time_named_in_passing(table, column, header):
        return kind
    if not any(map(is_figure, sample)) and _holds_units_or_items(table, column)[0] == "unit":
        return "unnamed"
    says_of_figures = any(has_word(DIMENSIONS[own], header.text) for own in ("note", "unit"))
    if states_unit_of(table, column) == "catch" or states_a_scale(table, column):
        return "unit"
    if header.measure and says_of_figures and any(map(is_words, sample)) and not any(map(is_figure, sample)):
        # As "CatchSource" and "EffortUnits" do.
        return "note"
    is_named = header.name or dimension_in(header.text)
    is_of_words = any(map(is_words, sample)) and is_named and header.measure not in ("index", "cpue")
    if any(map(is_figure, sample)) and not (is_across and not mostly_figures):
        return "figures" if mostly_figures or not is_of_words or header.measure else "unnamed"
    return "figures" if header.measure and not is_across and not is_of_words else "unnamed"


def _lists_measures(table: Table, column: int, header: Meaning) -> bool:
    found = map(meaning, texts_in(table, column))
    return header.dimension == "stock" and all(own.measure and not own.name for own in found)


def _lists_items(table: Table, column: int) -> bool:
    found = list(map(meaning, texts_in(table, column)))
    return "catch" not in table.settings.columns and any(own.measure or own.unit != Unit() for own in found)


def _is_one_a_year(table: Table, column: int) -> bool:
    """Whether the table has a row a year, and this column another figure in nearly each."""
    if table.block.year_column is None or table.parts[column][-1].measure:
        return False
    years, cells = table.sample(table.block.year_column), table.sample(column)
    return len(set(years)) == len(years) > 1 and len(set(cells)) > 0.8 * len(cells) > 1


def _time_named_in_passing(table: Table, column: int, header: Meaning) -> str:
    """As LANDING_MONTH and ADJUST_YR are, whatever measure their other words name."""
    texts, last = texts_in(table, column), plain(header.text).rpartition(" ")[2]
    if (
        not texts
        or header.unit != Unit()
        or header.measure in ("index", "cpue")
        or " per " in f" {plain(header.text)} "
    ):
        return ""
    mentions_month = not header.measure and has_word(DIMENSIONS["month"], header.text)
    is_named = DIMENSIONS["month"].fullmatch(last) or (mentions_month and any(map(is_words, texts)))
    if is_named and all(months_of(period_in(text, header.text)) or is_total(text) for text in texts):
        return "month"
    return "note" if has_word(DIMENSIONS["year"], last) and all(map(when, texts)) else ""


def _take(table: Table, column: int, dimension: str) -> None:
    header, taken = _header_of(table, column), table.column_of(dimension)
    is_code = taken is not None and "code" in table.header(taken).lower()
    is_better = header.text.lower() == dimension or (is_code and any(map(is_words, table.sample(column))))
    if taken is None or header.is_given:
        table.set_label_column(column, dimension, _BY_HEADER)
    elif is_better:
        give_up(table, dimension)
        table.set_label_column(column, dimension, _BY_HEADER)
    elif (
        dimension == "region"
        and len(table.label_columns[dimension]) == 1
        and "code" not in header.text.lower()
    ):
        table.set_label_column(column, dimension, _BY_HEADER)
    else:
        table.spare.append(column)


def give_up(table: Table, dimension: str) -> None:
    table.spare += table.label_columns.pop(dimension)
    guesses = table.description.guesses
    guesses[:] = [own for own in guesses if own.setting != f"columns.{dimension}"]


def are_staggered(table: Table, outer: int, inner: int) -> bool:
    """Two columns that make one of labels, as a group stands in the first and its members in the second."""
    pairs = [(text_of(table.grid[row][outer]), text_of(table.grid[row][inner])) for row in table.rows]
    return inner == outer + 1 and not any(first and second and first != second for first, second in pairs)


def _without_staggered(table: Table, unnamed: list[int]) -> list[int]:
    """Of a staggered pair only the first is kept: its labels are taken from both."""
    headed = [columns[-1] for dimension, columns in table.label_columns.items() if dimension in NAMING]
    inner = [c for c in unnamed if c - 1 in (*unnamed, *headed) and are_staggered(table, c - 1, c)]
    table.staggered = {column - 1 for column in inner}
    return [column for column in unnamed if column not in inner]


def _fullest_names_first(table: Table, unnamed: list[int]) -> list[int]:
    """Codes go last. Of columns of names, the one that has a name on most rows goes first."""
    names = [column for column in unnamed if dimension_in(table.header(column)) == "name"]
    gaps = {column: sum(not text_of(table.grid[row][column]) for row in table.rows) for column in names}
    fewest = min(gaps.values(), default=0)
    return sorted(
        unnamed, key=lambda own: ("code" in plain(table.header(own)).split(), gaps.get(own, fewest))
    )


def _place_unnamed(table: Table, column: int) -> None:
    kind, reason = _kind_of_unnamed(table, column)
    if kind and (kind not in table.label_columns or kind == "unit" and _holds_multiples(table, column)):
        table.set_label_column(column, kind, reason)
    elif kind == "stock" and table.sheet.printed and _is_second_name(table, column):
        table.set_label_column(column, kind, "it gives each row a second name")
    else:
        table.spare.append(column)


def _holds_multiples(table: Table, column: int) -> bool:
    """Beside a column of units. Either of the two may come first."""
    columns = (column, *table.label_columns["unit"])
    return any(not any(meaning(text).unit.tonnes for text in texts_in(table, own)) for own in columns)


def _is_second_name(table: Table, column: int) -> bool:
    """Only in a PDF, as in other books a stock's id rests on its first name alone."""
    first = table.label_columns["stock"]
    return first == [column - 1] and table.headers[column] in ([], table.headers[column - 1])


def _labels_of(table: Table, column: int) -> list[str]:
    return texts_in(table, column) + (_labels_of(table, column + 1) if column in table.staggered else [])


def _holds_units_or_items(table: Table, column: int) -> tuple[str, str]:
    """Which, and the reason; or neither."""
    found = list(map(meaning, _labels_of(table, column)))
    measures = [own for own in found if own.measure and not (own.measure == "count" and own.name)]
    if {own.text for own in found} == {"#", "$"}:
        return "item", "its cells are the signs for weight and money"
    are_units = [own.unit != Unit() and not own.name and own.measure in ("", "value") for own in found]
    is_plain = [own.dimension == "unit" for own in found]
    has_weight = any(not own.measure for own in found)
    if has_weight and any(are_units) and all(map(max, are_units, is_plain)):
        return "unit", "its cells are units"
    are_weights_and_measures = bool(measures) and all(
        not own.name and (own.measure or own.unit.tonnes) for own in found
    )
    names_measures = len(measures) > len(found) / 2 or are_weights_and_measures
    if names_measures and dimension_in(table.header(column)) not in ("gear", "fleet", "region"):
        return "item", "its cells name measures"
    return "", ""


def _kind_of_unnamed(table: Table, column: int) -> tuple[str, str]:
    """Its dimension, and the reason; or neither, if it is to be used only where it tells rows apart."""
    if (sure := _holds_units_or_items(table, column))[0]:
        return sure
    texts, header, block = _labels_of(table, column), table.header(column), table.block
    found, in_passing = list(map(meaning, texts)), dimension_in(header)
    named = in_passing if in_passing in ("gear", "region") else "stock"
    kind = kind_of_names(texts, block, table.settings, named)
    if block.is_across or block.year:
        is_first = block.is_across and not {"item", "stock"} & set(table.label_columns)
        if is_first and any(own.measure for own in found) and named == "stock":
            return "item", "some of its cells name measures"
        return kind, f"its cells read as names of a {kind}"
    names_stocks = meaning(header).dimension == "name" or (
        in_passing == "stock" and _adds_names(table, column)
    )
    if (
        any(map(kind_of_name, texts))
        or table.settings.names_are
        or names_stocks
        and meaning(header).dimension != "name"
    ):
        return kind, f"its cells read as names of a {kind}"
    return "", ""


def _adds_names(table: Table, column: int) -> bool:
    """Whether it says more than the columns of labels that are already known."""
    known = [own for dimension in NAMING for own in table.label_columns.get(dimension, ())]
    rows = [row for row in table.rows if (text := text_of(table.grid[row][column])) and not is_total(text)]
    without = {tuple(table.grid[row][own] for own in known) for row in rows}
    return len({tuple(table.grid[row][own] for own in (*known, column)) for row in rows}) > len(without)
