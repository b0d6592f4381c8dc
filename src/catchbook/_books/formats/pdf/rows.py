"""The lines of a table's body as rows: a wrapped label joins its figures, and a heading stays alone."""

import re
from dataclasses import dataclass
from itertools import pairwise
from statistics import median

from catchbook._books.formats.pdf import wording
from catchbook._books.formats.pdf.columns import Column, Placed, count_of_labels, has_serials, placed
from catchbook._books.formats.pdf.lines import Line, Phrase
from catchbook._books.formats.pdf.rules import Rules

# These keep a cell from being read as a number, so that it is refused rather than misread.
_APART, _UNPLACED = " | ", " [between columns]"


@dataclass(eq=False)
class Row:
    baseline: float
    parts: list[Placed]
    has_figures: bool

    def phrases(self, column: int) -> list[Phrase]:
        found = [part.phrase for part in self.parts if part.column == column]
        return sorted(
            found, key=lambda own: (round((own.baseline - self.baseline) / own.size * 1.5), own.left)
        )

    def cell(self, column: int) -> str:
        phrases = self.phrases(column)
        text = wording.joined([phrase.text for phrase in phrases])
        if sum(phrase.is_value for phrase in phrases) > 1 and wording.is_number(text):
            return _APART.join(phrase.text for phrase in phrases)
        is_unplaced = any(not part.sure for part in self.parts if part.column == column)
        return text + _UNPLACED if is_unplaced else text

    def set(self, column: int, phrases: list[Phrase]) -> None:
        self.parts = [part for part in self.parts if part.column != column] + [
            Placed(column, p) for p in phrases
        ]


def telling_lines(lines: list[Line]) -> list[Line]:
    """Those that show the columns: each with figures, together with any label that is set beside it."""
    telling = {line: line.phrases for line in lines if line.has_figures}
    steps = [b.baseline - a.baseline for a, b in pairwise(telling)]
    for above, line, below in zip(lines, lines[1:], lines[2:], strict=False):
        # A heading takes a row's height. The label of a group of rows takes none.
        if line not in telling and above in telling and below in telling and len(steps) > 1:
            is_squeezed = below.baseline - above.baseline < min(1.2 * min(steps), 3 * line.size)
            if is_squeezed and line.right < min(above.left, below.left):
                telling[above] = line.phrases + above.phrases
    return [Line(phrases) for phrases in telling.values()]


class Body:
    def __init__(self, lines: list[Line], columns: list[Column], rules: Rules) -> None:
        self.columns, self.rules = columns, rules
        self.labels = count_of_labels(columns)
        self.first_label = int(has_serials(columns))
        self.rows = [self._row(line) for line in lines]
        full = [row for row in self.rows if row.has_figures]
        steps = [b.baseline - a.baseline for a, b in pairwise(self.rows) if a.has_figures and b.has_figures]
        self.pitch = median(steps) if steps else None
        ruled = sum(
            bool(rules.level(a.baseline, b.baseline - 2, columns[-1].middle)) for a, b in pairwise(full)
        )
        self.is_ruled = ruled > 0.7 * (len(full) - 1) > 0
        labels = [phrase for row in full for phrase in row.phrases(self.first_label)[:1]]
        self.has_capitals = 2 * sum(phrase.bare[0].islower() for phrase in labels) < len(labels)
        for column in range(self.labels - 1):
            self._spread_group_labels(column)
        self.rows = [row for row in self.rows if row.parts]
        self._join_wrapped()
        for column in range(self.first_label, self.labels - 1):
            self._raise_group_labels(column)
        self.rows = [row for row in self.rows if row.parts]

    def take(self, line: Line) -> bool:
        """Add a line from under the last figures, if it is still of the table."""
        if line.is_note or line.is_caption or line.is_prose:
            return False
        row, last = self._row(line), self.rows[-1]
        if not row.has_figures and self._pull(row, last) > 2:
            last.parts += row.parts
            return True
        is_wide = len({part.column for part in row.parts}) >= max(2, len(self.columns) // 2)
        is_close = row.baseline - last.baseline < 1.25 * (self.pitch or 2 * line.size)
        if is_row := is_close and (is_wide or line.phrases[0].is_number or line.phrases[0].is_year):
            self.rows.append(row)
        return is_row

    def _row(self, line: Line) -> Row:
        parts = [part for phrase in line.phrases for part in placed(phrase, self.columns)]
        for i, part in enumerate(parts):
            if part.column < self.first_label and len(part.phrase.bare) > 3 and not part.phrase.is_number:
                parts[i] = part._replace(column=self.first_label)
        values = [part for part in parts if part.column >= self.labels]
        # A heading that is centred over the table is a label, and no figure of one column.
        is_lone_text = len(parts) == 1 and values and not line.phrases[0].is_value
        if is_lone_text and (line.bold or line.overlap(self.columns[parts[0].column]) < 0.9 * line.width):
            return Row(line.baseline, [parts[0]._replace(column=self.first_label)], False)
        is_full = line.has_figures or any(part.phrase.is_value for part in values) or len(values) > 1
        return Row(median(part.phrase.baseline for part in values or parts), parts, is_full)

    def _spread_group_labels(self, column: int) -> None:
        """A label in the middle of a ruled box of several rows holds for them all, as a merged cell does."""
        x = self.columns[column].middle
        for top, bottom in pairwise(
            self.rules.level(self.rows[0].baseline - 40, self.rows[-1].baseline + 40, x)
        ):
            inside = [row for row in self.rows if top.at < row.baseline - 1 < bottom.at]
            members = [row for row in inside if row.has_figures]
            label = [phrase for row in inside for phrase in row.phrases(column)]
            if len(members) < 2 or not label or any(phrase.is_number for phrase in label):
                continue
            is_one = all(b.follows(a) and b.baseline - a.baseline < 1.6 * a.size for a, b in pairwise(label))
            is_first_rows = label[-1].baseline < members[0].baseline + 0.3 * label[0].size
            if is_one and not is_first_rows and all(row.phrases(self.labels - 1) for row in members[:-1]):
                for row in inside:
                    row.set(column, label if row.has_figures else [])

    def _raise_group_labels(self, column: int) -> None:
        """With no rules, a label that is centred beside its rows is still drawn with the first of them."""
        unlabelled: list[Row] = []
        for row in self.rows:
            if not (label := row.phrases(column)):
                unlabelled.append(row)
                continue
            for first in unlabelled:
                if any(own.follows(label[-1]) for own in first.phrases(column + 1)):
                    first.set(column, label)
                    row.set(column, [])
            unlabelled = []

    def _join_wrapped(self) -> None:
        while pulls := [
            (strength, -abs(own.baseline - self.rows[j].baseline), i, j)
            for i, own in enumerate(self.rows)
            if not own.has_figures
            for j in (i - 1, i + 1)
            if 0 <= j < len(self.rows) and (strength := self._pull(own, self.rows[j]))
        ]:
            *_, i, j = max(pulls)
            self.rows[j].parts += self.rows[i].parts
            del self.rows[i]

    def _pull(self, text: Row, row: Row) -> int:
        """How strong the evidence is that a line without figures is part of the row beside it. 0 is none."""
        is_above = text.baseline < row.baseline
        part = max(
            text.parts, key=lambda own: (not own.phrase.is_value, own.phrase.baseline * (is_above - 0.5))
        )
        phrase, size = part.phrase, part.phrase.size
        mates = row.phrases(part.column)
        mate = (mates[0] if is_above else mates[-1]) if mates else None
        top, bottom = sorted((phrase.baseline, mate.baseline if mate else row.baseline))
        distance = (bottom - top) / size
        if self.rules.level(top + 0.05 * size, bottom - 0.4 * size, phrase.middle) or distance > 1.7:
            return 0
        if distance < 0.85 and row.has_figures:
            return 6
        if phrase.is_year or (mate and mate.is_number):
            return 0
        if mate is None:
            is_bare = row.has_figures and not any(part.column < self.labels for part in row.parts)
            return (3 if is_above else 1) if is_bare else 0
        upper, lower = (phrase, mate) if is_above else (mate, phrase)
        if upper.bold != lower.bold or abs(upper.size - lower.size) > 0.3 or upper.bare.endswith(":"):
            return 0
        # Its lines were drawn together, and only then the figures that stand higher up.
        last_drawn = max(part.phrase.words[0].order for part in row.parts)
        if not is_above and lower.follows(upper) and last_drawn > lower.words[0].order:
            return 5
        starts_low = lower.bare[0].islower() and not re.match(r"of which|.[.)]", lower.bare)
        if wording.runs_on(upper.bare, "") or (starts_low and self.has_capitals):
            return 4
        if is_above and lower.left - upper.left > 0.4 * size and abs(lower.middle - upper.middle) > 1:
            return 0
        is_tight = distance < min(0.88 * (self.pitch / size if self.pitch else 1.45), 1.4)
        is_gloss = not is_above and lower.bare.startswith("(") and lower.bare.endswith(")")
        is_boxed = self.is_ruled and bool(self.rules.level(bottom, bottom + 3 * size, phrase.middle))
        return 3 if is_boxed else 2 if is_tight or is_gloss else 0
