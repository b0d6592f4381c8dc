"""Turn the lines of a table's body into rows: a wrapped label joins its figures; a heading stays alone."""

import re
from dataclasses import dataclass
from itertools import pairwise
from statistics import median

from catchbook._books.formats.pdf import patterns
from catchbook._books.formats.pdf.borders import Borders
from catchbook._books.formats.pdf.columns import (
    Column,
    PlacedPhrase,
    count_label_columns,
    has_serial_numbers,
    place_in_columns,
)
from catchbook._books.formats.pdf.lines import Line, Phrase

# These keep a cell from being read as a number, so that it is refused rather than misread.
_FIGURE_SEPARATOR, _UNPLACED = " | ", " [between columns]"


@dataclass(eq=False)
class Row:
    """A row of a table's body: its phrases, each with its column."""

    baseline: float
    parts: list[PlacedPhrase]
    has_figures: bool

    def phrases(self, column: int) -> list[Phrase]:
        """Return a cell's phrases in reading order."""
        phrases = [part.phrase for part in self.parts if part.column == column]
        return sorted(
            phrases,
            key=lambda phrase: (round((phrase.baseline - self.baseline) / phrase.size * 1.5), phrase.left),
        )

    def cell(self, column: int) -> str:
        """Return a cell's text.

        It cannot pass for a number if it has two, or if its column is not certain.
        """
        phrases = self.phrases(column)
        text = patterns.join_lines([phrase.text for phrase in phrases])
        if sum(phrase.is_value for phrase in phrases) > 1 and patterns.is_number(text):
            return _FIGURE_SEPARATOR.join(phrase.text for phrase in phrases)
        is_unplaced = any(not part.is_certain for part in self.parts if part.column == column)
        return text + _UNPLACED if is_unplaced else text

    def set_cell(self, column: int, phrases: list[Phrase]) -> None:
        self.parts = [part for part in self.parts if part.column != column] + [
            PlacedPhrase(column, phrase) for phrase in phrases
        ]


def lines_for_columns(lines: list[Line]) -> list[Line]:
    """Return the lines from which columns are found: those with figures, with any group label beside them."""
    chosen = {line: line.phrases for line in lines if line.has_figures}
    steps = [b.baseline - a.baseline for a, b in pairwise(chosen)]
    for above, line, below in zip(lines, lines[1:], lines[2:], strict=False):
        # A heading takes a row's height. The label of a group of rows takes none.
        if line not in chosen and above in chosen and below in chosen and len(steps) > 1:
            is_squeezed = below.baseline - above.baseline < min(1.2 * min(steps), 3 * line.size)
            if is_squeezed and line.right < min(above.left, below.left):
                chosen[above] = line.phrases + above.phrases
    return [Line(phrases) for phrases in chosen.values()]


class Body:
    """The rows of a table's body. Its first `labels` columns hold labels.

    `first_label` is 1 if column 0 only has serial numbers, and otherwise 0.
    """

    def __init__(self, lines: list[Line], columns: list[Column], borders: Borders) -> None:
        self.columns, self.borders = columns, borders
        self.labels = count_label_columns(columns)
        self.first_label = int(has_serial_numbers(columns))
        self.rows = [self._row(line) for line in lines]
        full = [row for row in self.rows if row.has_figures]
        steps = [b.baseline - a.baseline for a, b in pairwise(self.rows) if a.has_figures and b.has_figures]
        self.row_spacing = median(steps) if steps else None
        ruled = sum(
            bool(borders.horizontal(a.baseline, b.baseline - 2, columns[-1].middle))
            for a, b in pairwise(full)
        )
        self.has_borders = ruled > 0.7 * (len(full) - 1) > 0
        labels = [phrase for row in full for phrase in row.phrases(self.first_label)[:1]]
        self.has_capitals = 2 * sum(phrase.base_text[0].islower() for phrase in labels) < len(labels)
        for column in range(self.labels - 1):
            self._spread_group_labels(column)
        self.rows = [row for row in self.rows if row.parts]
        self._join_wrapped()
        for column in range(self.first_label, self.labels - 1):
            self._raise_group_labels(column)
        self.rows = [row for row in self.rows if row.parts]

    def try_append(self, line: Line) -> bool:
        """Add a line from under the last figures if it still belongs to the table. Return whether it does."""
        if line.is_note or line.is_caption or line.is_prose:
            return False
        row, last = self._row(line), self.rows[-1]
        if not row.has_figures and self._join_score(row, last) > 2:
            last.parts += row.parts
            return True
        is_wide = len({part.column for part in row.parts}) >= max(2, len(self.columns) // 2)
        is_close = row.baseline - last.baseline < 1.25 * (self.row_spacing or 2 * line.size)
        if is_row := is_close and (is_wide or line.phrases[0].is_number or line.phrases[0].is_year):
            self.rows.append(row)
        return is_row

    def _row(self, line: Line) -> Row:
        parts = [part for phrase in line.phrases for part in place_in_columns(phrase, self.columns)]
        for i, part in enumerate(parts):
            if (
                part.column < self.first_label
                and len(part.phrase.base_text) > 3
                and not part.phrase.is_number
            ):
                parts[i] = part._replace(column=self.first_label)
        values = [part for part in parts if part.column >= self.labels]
        # A heading that is centred over the table is a label, and no figure of one column.
        is_lone_text = len(parts) == 1 and values and not line.phrases[0].is_value
        if is_lone_text and (line.bold or line.overlap(self.columns[parts[0].column]) < 0.9 * line.width):
            return Row(line.baseline, [parts[0]._replace(column=self.first_label)], False)
        is_full = line.has_figures or any(part.phrase.is_value for part in values) or len(values) > 1
        return Row(median(part.phrase.baseline for part in values or parts), parts, is_full)

    def _spread_group_labels(self, column: int) -> None:
        """Repeat a label that is centred in a bordered box of several rows, as for a merged cell."""
        x = self.columns[column].middle
        for top, bottom in pairwise(
            self.borders.horizontal(self.rows[0].baseline - 40, self.rows[-1].baseline + 40, x)
        ):
            inside = [row for row in self.rows if top.position < row.baseline - 1 < bottom.position]
            members = [row for row in inside if row.has_figures]
            label = [phrase for row in inside for phrase in row.phrases(column)]
            if len(members) < 2 or not label or any(phrase.is_number for phrase in label):
                continue
            is_one = all(b.follows(a) and b.baseline - a.baseline < 1.6 * a.size for a, b in pairwise(label))
            is_beside_first_row = label[-1].baseline < members[0].baseline + 0.3 * label[0].size
            if (
                is_one
                and not is_beside_first_row
                and all(row.phrases(self.labels - 1) for row in members[:-1])
            ):
                for row in inside:
                    row.set_cell(column, label if row.has_figures else [])

    def _raise_group_labels(self, column: int) -> None:
        """Move a label that is centred beside its rows to the first of them, with which it was drawn."""
        unlabelled: list[Row] = []
        for row in self.rows:
            if not (label := row.phrases(column)):
                unlabelled.append(row)
                continue
            for first in unlabelled:
                if any(phrase.follows(label[-1]) for phrase in first.phrases(column + 1)):
                    first.set_cell(column, label)
                    row.set_cell(column, [])
            unlabelled = []

    def _join_wrapped(self) -> None:
        """Join each line without figures to the neighbouring row that it belongs to, the surest first."""
        while candidates := [
            (score, -abs(row.baseline - self.rows[j].baseline), i, j)
            for i, row in enumerate(self.rows)
            if not row.has_figures
            for j in (i - 1, i + 1)
            if 0 <= j < len(self.rows) and (score := self._join_score(row, self.rows[j]))
        ]:
            *_, i, j = max(candidates)
            self.rows[j].parts += self.rows[i].parts
            del self.rows[i]

    def _join_score(self, text: Row, row: Row) -> int:
        """Return the evidence, from 0 (none) to 6, that a line without figures is part of a row."""
        is_above = text.baseline < row.baseline
        part = max(
            text.parts,
            key=lambda placed: (not placed.phrase.is_value, placed.phrase.baseline * (is_above - 0.5)),
        )
        phrase, size = part.phrase, part.phrase.size
        cell_phrases = row.phrases(part.column)
        neighbour = (cell_phrases[0] if is_above else cell_phrases[-1]) if cell_phrases else None
        top, bottom = sorted((phrase.baseline, neighbour.baseline if neighbour else row.baseline))
        distance = (bottom - top) / size
        if self.borders.horizontal(top + 0.05 * size, bottom - 0.4 * size, phrase.middle) or distance > 1.7:
            return 0
        if distance < 0.85 and row.has_figures:
            return 6
        if phrase.is_year or (neighbour and neighbour.is_number):
            return 0
        if neighbour is None:
            lacks_label = row.has_figures and not any(part.column < self.labels for part in row.parts)
            return (3 if is_above else 1) if lacks_label else 0
        upper, lower = (phrase, neighbour) if is_above else (neighbour, phrase)
        if upper.bold != lower.bold or abs(upper.size - lower.size) > 0.3 or upper.base_text.endswith(":"):
            return 0
        # Its lines were drawn together, and only then the figures that stand higher up.
        last_drawn = max(part.phrase.words[0].draw_order for part in row.parts)
        if not is_above and lower.follows(upper) and last_drawn > lower.words[0].draw_order:
            return 5
        starts_lower_case = lower.base_text[0].islower() and not re.match(r"of which|.[.)]", lower.base_text)
        if patterns.continues_on_next_line(upper.base_text, "") or (starts_lower_case and self.has_capitals):
            return 4
        if is_above and lower.left - upper.left > 0.4 * size and abs(lower.middle - upper.middle) > 1:
            return 0
        is_tight = distance < min(0.88 * (self.row_spacing / size if self.row_spacing else 1.45), 1.4)
        is_in_brackets = not is_above and lower.base_text.startswith("(") and lower.base_text.endswith(")")
        is_boxed = self.has_borders and bool(
            self.borders.horizontal(bottom, bottom + 3 * size, phrase.middle)
        )
        return 3 if is_boxed else 2 if is_tight or is_in_brackets else 0
