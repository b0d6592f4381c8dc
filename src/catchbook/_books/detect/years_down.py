"""Describe a table whose years run down a column, or which is all of one year."""

import re
from collections import Counter, defaultdict
from dataclasses import replace
from statistics import median

from catchbook._books.description import REMOVALS, WHOLE_YEAR, Line
from catchbook._books.detect.headings import UNUSED, Label, label_of, unused
from catchbook._books.detect.label_columns import sort_columns
from catchbook._books.detect.lines import add_line, item_labels
from catchbook._books.detect.logbooks import mark_logbook
from catchbook._books.detect.measures import settle
from catchbook._books.detect.neighbours import with_codes_apart_from_ages, with_months_in_headers
from catchbook._books.detect.row_labels import RowLabels, RowNames
from catchbook._books.detect.row_years import row_times
from catchbook._books.detect.splitters import place_splitters
from catchbook._books.detect.table import Table
from catchbook._books.detect.ties import Place
from catchbook._books.formats.sheet import text_of
from catchbook._books.language import vocabulary
from catchbook._books.language.dates import When
from catchbook._books.language.matching import pattern_of, plain
from catchbook._books.language.meanings import kind_of_name, meaning
from catchbook._books.language.numbers import rough_number
from catchbook._books.language.units import Unit

_FIGURES = pattern_of(vocabulary.FIGURES)
_CODE = re.compile(r"[A-Z]{2,}[A-Z\d]*([_.\- ][A-Za-z\d]+)+|[A-Za-z]{1,4}_?\d+").fullmatch
# An index is mostly scaled to about 1, or is kilos a hook or an hour.
_USUAL_INDEX = 20


def describe_down(table: Table) -> None:
    if (year_column := table.block.year_column) is not None and not table.parts[year_column][-1].is_given:
        table.guess("columns.year", table.setting_for(year_column), "it holds years")
    columns = sort_columns(table, [column for column in table.block.columns if column != year_column])
    times, row_labels = row_times(table, columns), RowLabels(table)
    groups = _rows_by_names(table, row_labels, times)
    is_trips = _is_trips(table, groups, times)
    if not is_trips or _may_be_a_breakdown(table, columns, times):
        by_row = {row: (own.year, own.period) for row, own in times.items()}
        if splitters := place_splitters(table, row_labels, dict(by_row), columns, is_trips):
            columns = [column for column in columns if column not in splitters]
            groups, is_trips = _rows_by_names(table, row_labels, times), False
    raw = _raw_labels(table, columns)
    labels = _settled(table, raw)
    has_items = "item" in table.label_columns
    items = item_labels(table, {names: rows[0] for names, rows in groups.items()}) if has_items else {}
    indents = row_labels.indents()
    for names, rows in groups.items():
        years, periods = [times[row].year for row in rows], [times[row].period for row in rows]
        vessels = _vessels(table, rows)
        for column, label in labels.items():
            if items:
                label = _with_item(items[names.heading, names.item], raw[column], label, len(labels) > 1)
            if line := add_line(table, label, names, rows, [column] * len(rows), years):
                line.is_trips, line.vessels, line.indent = is_trips, vessels, indents.get(rows[0], 0)
                line.periods = (
                    [label.period] * len(rows) if label.period else periods if any(periods) else None
                )
                _add_marks(table, line, column)
                if table.block.attribute_rows:
                    _cut_to_its_years(line)
    if is_trips:
        mark_logbook(table, row_labels, times)


def _rows_by_names(table: Table, labels: RowLabels, times: dict[int, When]) -> dict[RowNames, list[int]]:
    groups: dict[tuple[str, ...], list[int]] = defaultdict(list)
    for row, names, is_chosen in zip(table.rows, labels.names(), labels.chosen, strict=True):
        if is_chosen and row in times:
            groups[names].append(row)
    return {RowNames(*names): rows for names, rows in groups.items()}


def _is_trips(table: Table, groups: dict[RowNames, list[int]], times: dict[int, When]) -> bool:
    dimensions = set(table.label_columns)
    if {"trip", "vessel"} & dimensions:
        return True
    counts = [
        count for rows in groups.values() for count in Counter(times[row].year for row in rows).values()
    ]
    has_periods = {"month", "date"} & dimensions or any(moment.period for moment in times.values())
    usual = sorted(counts)[len(counts) // 2] if counts else 0
    return usual > 14 if has_periods else usual >= 3 and bool({"gear", "region"} & dimensions)


def _may_be_a_breakdown(table: Table, columns: list[int], times: dict[int, When]) -> bool:
    """Many rows a year are surely trips if they have a vessel, a day or an effort."""
    has_effort = any(
        part.measure in ("effort", "count") for column in columns for part in table.parts[column]
    )
    is_sure = has_effort or {"trip", "vessel"} & set(table.label_columns)
    return not is_sure and not any("-" in moment.period for moment in times.values())


def _raw_labels(table: Table, columns: list[int]) -> dict[int, Label]:
    labels = {column: label_of(table.parts[column]) for column in columns}
    labels = with_codes_apart_from_ages(with_months_in_headers(labels))
    by_period = len({label.period for label in labels.values()} - {""}) > 1
    values = [column for column, label in labels.items() if _FIGURES.fullmatch(plain(label.text))]
    others = [label for column, label in labels.items() if column not in values]
    rows_say_what = {"item", "unit"} & set(table.label_columns) and not any(
        own.measure in ("catch", "amount") or own.unit.tonnes for own in others
    )
    if (
        len(values) == 1
        and (not others or rows_say_what)
        and not labels[values[0]].is_given
        and "catch" not in table.settings.columns
    ):
        labels = {
            column: unused(table.header(column), "another column has the figures") for column in columns
        }
        return labels | {values[0]: Label(table.header(values[0]), "amount")}
    for column, label in labels.items():
        if label.is_given or len(columns) == 1:
            continue
        if not label.text:
            labels[column] = unused(table.header(column), "it has no header")
        elif not label.measure and not label.name and table.numbers_the_rows(column):
            labels[column] = unused(label.text, "it numbers the rows")
        elif by_period and label.is_total and not label.period:
            labels[column] = replace(label, period=WHOLE_YEAR, is_total=False)
        elif not by_period and label.period and not label.measure and len(label.lowest_line) < 4:
            # Alone, "Set" or "T1" is no month or quarter.
            labels[column] = replace(label, period="", name=label.text)
    return labels


def _settled(table: Table, raw: dict[int, Label]) -> dict[int, Label]:
    row = table.block.header_rows[-1]
    places = {column: Place(table.sheet.place(row, column), table.setting_for(column)) for column in raw}
    labels = settle(
        table, raw, "", places, _measure_of_bare_names(table, raw) if table.is_last_resort else ""
    )
    for column, label in labels.items() if "item" not in table.label_columns else ():
        if label.measure not in (UNUSED, REMOVALS) and not label.is_given:
            role = "index" if label.measure == "cpue" else label.measure
            setting = f"columns.{role}" if raw[column].measure or raw[column].unit.tonnes else "measure"
            table.guess(setting, role if setting == "measure" else places[column].setting, label.reason)
    return labels


def _measure_of_bare_names(table: Table, labels: dict[int, Label]) -> str:
    """Where no word in a table names a measure: catch, or indices if they are small and headed by codes."""
    named = {
        column: label for column, label in labels.items() if label.measure != UNUSED or label.text.strip()
    }
    named = {column: label for column, label in named.items() if table.headers[column]}
    if not named or any(own.measure or own.unit != Unit() or own.kind == "part" for own in named.values()):
        return ""
    if "part" in table.label_columns:
        return ""
    if (subject := meaning(table.block.title).name) and kind_of_name(subject) != "stock":
        return ""
    small = 0
    for column in named:
        values = [value for value in map(rough_number, table.sample(column)) if value]
        small += (
            bool(values) and median(values) < _USUAL_INDEX and not all(own.is_integer() for own in values)
        )
    are_codes = all(_CODE(label.lowest_line) for label in named.values())
    return "index" if are_codes and 2 * small >= len(named) and not table.label_columns else "catch"


def _with_item(item: Label, raw: Label, settled: Label, is_one_of_several: bool) -> Label:
    """The row's item says what the figure is, and its column's header may add a name and a unit."""
    is_passed_over = bool(raw.measure) and settled.measure == UNUSED
    has_own_measure = raw.measure not in ("", "catch", "amount") or is_passed_over
    if is_one_of_several and has_own_measure and (item.measure == "catch" or raw.measure == UNUSED):
        return settled
    is_weighed = item.measure in ("catch", "discards", REMOVALS)
    if is_one_of_several and has_own_measure and is_weighed:
        return unused(raw.text, "it is read beside the landings")
    unit = raw.unit if item.unit == Unit() and is_weighed and raw.unit.tonnes else item.unit
    name = raw.name if is_one_of_several else ""
    return replace(
        item, outer_name=name, is_total=settled.is_total, unit=unit, period=settled.period or item.period
    )


def _vessels(table: Table, rows: list[int]) -> list[str] | None:
    column = table.column_of("vessel")
    return None if column is None else [text_of(table.grid[row][column]).removeprefix("'") for row in rows]


def _add_marks(table: Table, line: Line, column: int) -> None:
    """A column of flags serves the one before it, and one that says "confidential" all those before it."""
    dimensions = {own: table.parts[own][-1].dimension for own in sorted(table.spare)}
    if dimensions.get(column + 1) == "flag":
        line.flag_columns = [column + 1] * len(line.rows)
    withheld = [own for own, dimension in dimensions.items() if dimension == "withheld"]
    line.withheld_column = next(
        (own for own in withheld if own > column), withheld[0] if len(withheld) == 1 else None
    )


def _cut_to_its_years(line: Line) -> None:
    """Series that were exported side by side share their rows, but each has its own first and last year."""
    filled = [position for position, cell in enumerate(line.cells()) if text_of(cell)]
    if filled:
        own = slice(filled[0], filled[-1] + 1)
        line.rows, line.columns, line.years = line.rows[own], line.columns[own], line.years[own]
        line.periods = line.periods and line.periods[own]
        line.flag_columns = line.flag_columns and line.flag_columns[own]
