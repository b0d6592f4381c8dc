"""Find which of a table's cells are figures, and the labels of each row and each column of them."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import get_args

from catchbook._books.extract.grid import Grid, label_of, line_of
from catchbook._books.language.dates import is_span_of_years, parse_year_or_decimal
from catchbook._books.language.numbers import is_dash, is_figure, is_words
from catchbook._settings.book import BookSettings, Matcher, Name, Role

NAMES: tuple[str, ...] = ("country", *get_args(Name))
NOTE_MARK = re.compile(r"[*†‡]+|[¹²³⁴-⁹]|\(\w\)|\d[/)]")
# The `place` of the axis of headings: labels that stand alone on a line between the rows.
HEADINGS = -1
_SERIAL_NUMBER = re.compile(r"^\d{1,3}(\.\d{1,2})*(\. ?| )(?=[^\W\d])")
# PxWeb indents a label with dots or with ¬, and British tables write "[note 1]" after it.
_BESIDE_A_NAME = re.compile(r"^(\.{2,}|¬+) ?(?=\w)|(?i: ?\[notes? [\d, ]+\])")
# Further than any indent within a column.
_NEXT_COLUMN = 1000


@dataclass(eq=False)
class Axis:
    """A column of labels, or a header row. `texts` has a label for each row, or each column, of figures."""

    role: str
    place: int
    texts: list[str]
    header: str = ""
    # How far each label is indented, if any is.
    indents: list[float] | None = None


class Layout:
    """The `rows` and `columns` of a table that hold figures, and their labels.

    The axes in `down` label the rows, and those in `across` label the columns.
    """

    def __init__(self, grid: Grid, description: BookSettings) -> None:
        self.grid, self.totals = grid, Matcher(description.totals if type(description.totals) is list else [])
        self.column_roles = {
            column: role
            for role, names in description.columns.items()
            if role in get_args(Role)
            for name in names
            for column in grid.columns_named(name)
        }
        self.row_roles = dict.fromkeys(grid.header_rows, "item") | {
            row: role
            for role, names in description.rows.items()
            for name in names
            for row in grid.rows_named(name)
        }
        self.columns = [column for column in grid.columns if column not in self.column_roles]
        self.rows: list[int] = []
        self.headings: list[str] = []
        self.notes: list[str] = []
        # The rows that have labels like the others, but no figure.
        self.empty_rows: list[int] = []
        self._find_rows()
        self.columns = [column for column in self.columns if self._is_filled(column)]
        self.across = self._header_axes()
        self.down = self._column_axes(description)

    def _is_filled(self, column: int) -> bool:
        """Return whether a column has a figure, or is a year, whose figures are then missing."""
        is_a_year = "year" in self.row_roles.values() and self.grid.headers[column]
        return bool(is_a_year) or any(self.grid.cells[row][column] != "" for row in self.rows)

    def _find_rows(self) -> None:
        """Sort the body into rows of figures, empty rows, headings and notes.

        A row of words alone is a heading, or a note if no row of figures follows it.
        """
        grid, heading = self.grid, ""
        labels = [column for column in grid.columns if column in self.column_roles]
        corners = [line_of(grid.cells[row][column] for column in labels) for row in grid.header_rows]
        kinds = dict(zip(grid.body, self._kinds_of_rows(), strict=True))
        last_labels = {
            grid.cells[row][column] for column in labels[-1:] for row in kinds if kinds[row] == "figures"
        }
        for row, kind in kinds.items():
            cells = grid.cells[row]
            if kind == "figures":
                heading, self.notes = self.notes[-1] if self.notes else heading, []
                self.rows.append(row)
                self.headings.append(heading)
            elif kind == "header":
                # Its corner may name the rows that follow.
                corner = line_of(cells[column] for column in labels)
                self.notes = [corner] if corner and corner not in corners else []
            elif kind == "gaps" or (labels and cells[labels[-1]] != "" and cells[labels[-1]] in last_labels):
                self.empty_rows.append(row)
            elif text := line_of(cells[: len(grid.sheet.rows[0])]):
                self.notes.append(text)

    def _kinds_of_rows(self) -> Iterator[str]:
        """Yield the kind of each row: `figures`, a repeated `header`, `gaps` (such as dots) or `words`."""
        grid = self.grid
        year_column = next((column for column, role in self.column_roles.items() if role == "year"), None)
        headers = [[grid.cells[row][column] for column in self.columns] for row in grid.header_rows]
        for cells in (grid.cells[row] for row in grid.body):
            if year_column is not None and parse_year_or_decimal(cells[year_column]):
                yield "figures"
            elif any(figures := [cells[column] for column in self.columns]) and figures in headers:
                yield "header"
            elif all(cell == "" or is_dash(cell) for cell in cells):
                yield "gaps"
            elif any(map(_may_be_a_figure, figures)):
                yield "figures"
            else:
                yield "gaps" if any(label_of(cell) and not is_words(cell) for cell in figures) else "words"

    def _header_axes(self) -> list[Axis]:
        """Return an axis for each header row.

        An upper label that is written once also holds for the blank cells on its right that have lower
        labels.
        """
        grid, axes = self.grid, list[Axis]()
        lines = [[label_of(grid.cells[row][column]) for column in self.columns] for row in grid.header_rows]
        for at, (row, written) in enumerate(zip(grid.header_rows, lines, strict=True)):
            texts = list(written)
            if not grid.sheet.printed and _is_written_once(written, Matcher([])):
                for place in range(1, len(texts)):
                    is_over_others = any(lower[place] for lower in lines[at + 1 :])
                    if not texts[place] and is_over_others and not any(upper[place] for upper in lines[:at]):
                        texts[place] = texts[place - 1]
            corner = line_of(grid.cells[row][column] for column in self.column_roles)
            axes.append(Axis(self.row_roles[row], row, texts, corner))
        return axes

    def _column_axes(self, description: BookSettings) -> list[Axis]:
        """Return an axis for each column of labels, for the headings, and for labels that are indented."""
        axes: list[Axis] = []
        # Where the years run across, each has its column of flags, and those label no row.
        is_across = "year" in self.row_roles.values()
        for column in (column for column in self.grid.columns if column in self.column_roles):
            if (role := self.column_roles[column]) == "flag" and is_across:
                continue
            axis = Axis(role, column, self._labels_in(column), self.grid.header(column))
            if role in (*NAMES, "item"):
                axis.indents = self.grid.sheet.indents_in(self.rows, self._sheet_column(column))
            if not (axes and axis.indents and _are_staggered(axes[-1], axis)):
                axes.append(axis)
                continue
            outer, shift = axes[-1], (column - axes[-1].place) * _NEXT_COLUMN
            for at in (at for at, text in enumerate(axis.texts) if text and not outer.texts[at]):
                outer.texts[at] = axis.texts[at]
                (outer.indents or [])[at] = axis.indents[at] + shift
        written = [list(axis.texts) for axis in axes]
        for at, axis in enumerate(axes):
            axis.indents = axis.indents if len(set(axis.indents or ())) > 1 else None
            if "" in axis.texts and axis.role not in ("year", "flag", "withheld"):
                self._fill_down(axes, written, at)
        if description.set_in and (nested := next((axis for axis in axes if axis.indents), None)):
            axes.insert(axes.index(nested) + 1, _inner_axis(nested, description.set_in))
        if any(self.headings):
            axes.insert(0, Axis(description.headings or "nothing", HEADINGS, self.headings))
        return axes

    def _sheet_column(self, column: int) -> int:
        return self.grid.whole_column.get(column, column)

    def _labels_in(self, column: int) -> list[str]:
        """Return a column's labels, without footnote marks or, in a PDF, the numbers before the names."""
        cells = [self.grid.cells[row][column] for row in self.rows]
        labels = {cell: label_of(cell) for cell in set(cells)}
        if self.column_roles[column] != "year":
            marks = {match[0] for note in self.notes if (match := NOTE_MARK.match(note))}
            longest_first = sorted(marks, key=lambda mark: (-len(mark), mark))
            labels = {cell: _without_marks(text, longest_first) for cell, text in labels.items()}
        texts = list(map(labels.__getitem__, cells))
        is_printed = self.grid.sheet.printed and self.column_roles[column] != "year"
        if is_printed and 2 * sum(bool(_SERIAL_NUMBER.match(text)) for text in texts) > len(texts):
            return [_SERIAL_NUMBER.sub("", text) for text in texts]
        return texts

    def _fill_down(self, axes: list[Axis], written: list[list[str]], position: int) -> None:
        """Fill in the empty labels of the axis at `position` from the rows above.

        A label that is written once holds until the next, or until a total or a new name on its left.
        """
        axis, texts = axes[position], axes[position].texts
        left = list(zip(axes, written[:position], strict=False))
        above = self._labels_between_rows(axis.place) if any(texts) else {}
        # Where the first row lacks one, though it is no total, an empty cell means no label.
        outermost = written[0] if position else texts
        first = next((at for at, text in enumerate(outermost) if text and text not in self.totals), 0)
        if not (texts[0] or 0 in above or (position and outermost[0] in self.totals and texts[first])):
            return
        is_once = _is_written_once(texts, self.totals) or axis.role in ("method", "effort_unit", "index_unit")
        right = [inner.texts for inner in axes[position + 1 :] if inner.role in (*NAMES, "year", "month")]
        items = next((inner.texts for inner in axes[position + 1 :] if inner.role in ("item", "unit")), None)

        def starts_anew(at: int) -> bool:
            return any(
                cells[at] in self.totals or (outer.role in NAMES and cells[at] != outer.texts[at - 1])
                for outer, cells in left
                if cells[at]
            )

        def continues(at: int) -> bool:
            if items and items[at] != items[at - 1]:
                return is_once or items[at] not in self.totals
            # "All regions" may head a line for each species. A bare total heads nothing.
            is_a_head = texts[at - 1] not in self.totals or any(
                labels[at] and labels[at - 1] for labels in right
            )
            return is_once and is_a_head

        for at in (at for at, text in enumerate(texts) if not text):
            if at in above and is_once and not any(cells[at] in self.totals for _, cells in left):
                texts[at] = above[at]
            elif at and not starts_anew(at) and continues(at):
                texts[at] = texts[at - 1]

    def _labels_between_rows(self, column: int) -> dict[int, str]:
        """Return, by a row's position, the label of the nearest row above it that has no figure."""
        labels = {}
        for at, (before, row) in enumerate(pairwise([self.grid.body.start - 1, *self.rows])):
            for between in range(before + 1, row):
                cells = self.grid.cells[between]
                if (label := label_of(cells[column])) and not any(
                    cells[column] == label for column in self.columns
                ):
                    labels[at] = label
        return labels


def _without_marks(text: str, marks: list[str]) -> str:
    text = _BESIDE_A_NAME.sub("", text)
    for mark in marks:
        text = text.removesuffix(mark).rstrip() or text
    return text


def _may_be_a_figure(cell: object) -> bool:
    """Return whether a cell is a figure or looks like a mistyped one, which must not pass for words."""
    if cell == "":
        return False
    if is_figure(cell) or is_dash(cell):
        return True
    text = label_of(cell)
    return sum(map(str.isdigit, text)) > len(text) / 2 and not is_span_of_years(text)


def _is_written_once(texts: list[str], totals: Matcher) -> bool:
    """Return whether no label, totals aside, repeats the one before it."""
    return not any(first and first == second and first not in totals for first, second in pairwise(texts))


def _are_staggered(outer: Axis, inner: Axis) -> bool:
    """Return whether two columns are one list of labels: groups in the first, and members in the second."""
    pairs = zip(outer.texts, inner.texts, strict=True)
    return outer.role == inner.role and not any(
        first and second and first != second for first, second in pairs
    )


def _inner_axis(outer: Axis, role: str) -> Axis:
    """Move the most indented labels to a new axis, and give their rows the label that stands over them."""
    indents, inner, parent = outer.indents or [], [], ""
    deepest = max(indents)
    for at, text in enumerate(outer.texts):
        is_inner = indents[at] == deepest and bool(parent)
        parent = outer.texts[at] = parent if is_inner else text
        inner.append(text if is_inner else "")
    outer.indents = None
    return Axis(role, outer.place, inner, outer.header)
