"""Describe a table whose years run along a row."""

import re
from collections import defaultdict
from dataclasses import replace

from catchbook._books import remarks
from catchbook._books.description import WHOLE_YEAR
from catchbook._books.detect.given import is_among, meanings_of
from catchbook._books.detect.header_rows import years_in
from catchbook._books.detect.headings import UNUSED, Label, label_of
from catchbook._books.detect.label_columns import sort_columns
from catchbook._books.detect.lines import add_line, item_labels, label_from_captions
from catchbook._books.detect.measures import settle
from catchbook._books.detect.row_labels import RowLabels, RowNames
from catchbook._books.detect.splitters import place_splitters
from catchbook._books.detect.table import Table
from catchbook._books.detect.ties import Place
from catchbook._books.formats.sheet import text_of
from catchbook._books.language import vocabulary
from catchbook._books.language.dates import When, is_span_of_years, months_follow, when
from catchbook._books.language.matching import BRACKETS, pattern_of, plain
from catchbook._books.language.meanings import is_average, is_total, meaning
from catchbook._books.language.periods import with_footnote, with_months_first
from catchbook._books.language.units import Unit

_STATE = pattern_of(vocabulary.STATES_OF_A_FIGURE)

# The columns that share the words of their headers, each with its year.
_Groups = dict[tuple[str, ...], dict[int, When]]


def describe_across(table: Table, year_row: int) -> None:
    years = years_in(table.grid[year_row])
    # Tables set from right to left have their labels after the years.
    beside = range(min(years)) or range(max(years) + 1, len(table.grid[year_row]))
    for column in sort_columns(table, beside):
        if column < min(years):
            _set_aside(table, year_row, column, text_of(table.grid[year_row][column])[:1].isdigit())
    labelled = {column for columns in table.label_columns.values() for column in columns} | set(table.spare)
    groups, flag_of = _group_columns(
        table, year_row, [c for c in table.block.columns[min(years) :] if c not in labelled]
    )
    figures = [column for group in groups.values() for column in group]
    labels = RowLabels(table)
    place_splitters(table, labels, dict.fromkeys(table.rows, 0), figures)
    _remark_on_rows_without_figures(table, figures)
    rows = {
        row: RowNames(*names)
        for row, names, is_chosen in zip(table.rows, labels.names(), labels.chosen, strict=True)
        if is_chosen
    }
    items = (
        item_labels(table, {names: row for row, names in rows.items()})
        if "item" in table.label_columns
        else {}
    )
    above = _labels_above(table, year_row, groups)
    has_bare_years = any(moment.year for moment in groups.get((), {}).values())
    headings = set(table.block.rows.values()) if has_bare_years and not items else set()
    captioned, indents = (
        {heading: label_from_captions(table, heading) for heading in headings},
        labels.indents(),
    )
    for words, group in groups.items():
        columns, own_years = list(group), [moment.year for moment in group.values()]
        periods = with_months_first([moment.period for moment in group.values()])
        flag_columns = [flag_of.get(column, -1) for column in columns] if flag_of else None
        for row, names in rows.items():
            label = _label_of_cells(items.get((names.heading, names.item)), above.get(words))
            if not (label := label or captioned.get(names.heading)):
                table.leave_out([row], columns, "", "it is a total over several measures")
            elif line := add_line(table, label, names, [row] * len(columns), columns, own_years):
                period = label.period or _month_of(table, row)
                line.periods = [period] * len(columns) if period else periods if any(periods) else None
                line.flag_columns, line.indent = flag_columns, indents.get(row, 0)


def _month_of(table: Table, row: int) -> str:
    return table.period_in(row, "month") if "month" in table.label_columns else ""


def _label_of_cells(item: Label | None, above: Label | None) -> Label | None:
    """From the row's item, and the words over the years."""
    if not item or not above:
        return item or above
    item = (
        replace(item, measure=above.measure, reason=above.reason, is_unheaded=above.is_unheaded)
        if item.stands_alone
        else item
    )
    unit = above.unit if item.unit == Unit() else item.unit
    return replace(item, outer_name=above.name, unit=unit, period=item.period or above.period)


def _labels_above(table: Table, year_row: int, groups: _Groups) -> dict[tuple[str, ...], Label]:
    starts = {words: next(iter(group)) for words, group in groups.items() if words}
    labels = {column: label_of(meanings_of(list(words), table.settings)) for words, column in starts.items()}
    if any(label.period for label in labels.values()):
        labels = {
            at: replace(own, period=WHOLE_YEAR, is_total=False) if own.is_total and not own.period else own
            for at, own in labels.items()
        }
    places = {
        column: Place(table.sheet.place(year_row, column), words[-1]) for words, column in starts.items()
    }
    settled = settle(table, labels, "", places) if labels else {}
    return {words: settled[column] for words, column in starts.items()}


def _group_columns(table: Table, year_row: int, columns: list[int]) -> tuple[_Groups, dict[int, int]]:
    """The groups, and the column of each column's flags."""
    cells, groups, flag_of = table.grid[year_row], defaultdict[tuple[str, ...], dict[int, When]](dict), {}
    by_month = months_follow(cells)
    for column in columns:
        texts = table.headers[column]
        moment = next(filter(None, (when(text, by_month) for text in texts)), None)
        words = tuple(text for text in texts if not when(text) and not _STATE.fullmatch(plain(text)))
        words += tuple(filter(None, map(_unit_beside_year, texts)))
        if is_among(
            [text for text in texts if text not in words], table.settings.ignore, table.letters(column)
        ):
            table.leave_out_column(column, "the book's settings say so")
        elif any(meaning(text).dimension == "flag" or text.startswith("S [") for text in texts):
            flag_of[column - 1] = column
        elif moment:
            groups[words][column] = with_footnote(moment, cells[column], table.block.notes)
            if moment.change:
                table.remark(remarks.YEARS_READ(table.sheet.title, how=moment.change))
        elif any(map(is_total, texts)):
            groups[tuple(text for text in texts if not is_total(text))][column] = When(0)
        elif table.sample(column):
            _set_aside(table, year_row, column, may_be_a_year=True)
    return groups, flag_of


def _unit_beside_year(text: str) -> str:
    """The bracket in "2003 (kg)". One letter there is a footnote."""
    aside = "".join(BRACKETS.findall(text))
    return aside if len(aside) > 3 and when(text) and meaning(aside).unit.tonnes else ""


def _set_aside(table: Table, year_row: int, column: int, may_be_a_year: bool) -> None:
    text = text_of(table.grid[year_row][column])
    is_summary = (
        is_span_of_years(text) or is_average(text) or "%" in text or is_among([text], table.settings.ignore)
    )
    is_summary |= meaning(text).measure == UNUSED
    # "Change on 2003" loses no year where 2003 has a column of its own.
    named = set(years_in(re.findall(r"\d{4}", text)).values())
    if named and any(map(str.isalpha, text)):
        is_summary |= named <= set(years_in(table.grid[year_row]).values())
    if may_be_a_year and sum(map(str.isdigit, text)) > 2 and not is_summary:
        table.refuse_year(year_row, column)
    table.averages += [column] if is_average(text) else []
    why = "it numbers the rows" if table.numbers_the_rows(column) else "it is not of one year"
    table.leave_out_column(column, "it is an average" if is_average(text) else why)


def _remark_on_rows_without_figures(table: Table, figures: list[int]) -> None:
    labelled = [column for columns in table.label_columns.values() for column in columns]
    for row in range(table.block.header_rows[-1] + 1, min(table.rows[-1] + 2, len(table.grid))):
        if row not in table.block.rows and figures:
            texts = [text_of(table.grid[row][column]) for column in figures]
            name = " ".join(filter(None, (text_of(table.grid[row][column]) for column in labelled)))
            if name and all(texts) and name not in texts and not any(map(when, texts)):
                table.findings.remark(remarks.NO_FIGURES(table.sheet.place(row, figures[0]), name=name))
