"""The lines of a table's body as rows: a wrapped label joins its figures, and a heading stays alone."""

from dataclasses import dataclass
from itertools import pairwise
from statistics import median

from catchbook._books.formats.pdf import wording
from catchbook._books.formats.pdf.columns import Column, Placed, count_of_labels, has_serials, placed
from catchbook._books.formats.pdf.lines import Line, Phrase
from catchbook._books.formats.pdf.regions import has_figures
from catchbook._books.formats.pdf.rules import Rules

# These keep a cell from being read as a number, so that it is refused rather than misread.
_APART, _UNPLACED = " | ", " [between columns]"


@dataclass(eq=False)
class Row:
    baseline: float
    parts: list[Placed]
    has_figures: bool

    def phrases(self, column: int) -> list[Phrase]:
        own = [part.phrase for part in self.parts if part.column == column]
        return sorted(
            own,
            key=lambda phrase: (round((phrase.baseline - self.baseline) / phrase.size * 1.5), phrase.left),
        )

    def cell(self, column: int) -> str:
        phrases = self.phrases(column)
        text = wording.joined([phrase.text for phrase in phrases])
        if sum(phrase.is_value for phrase in phrases) > 1 and wording.is_number(text):
            return _APART.join(phrase.text for phrase in phrases)
        is_unplaced = any(not part.sure for part in self.parts if part.column == column)
        return text + _UNPLACED if is_unplaced else text


def figure_lines(body: list[Line], rules: Rules) -> list[Line]:
    """The body, with one line for figures of one row that are set at different heights."""
    lines: list[Line] = []
    for line in body:
        if lines and _are_one_row(lines[-1], line, rules):
            lines[-1] = Line(sorted(lines[-1].phrases + line.phrases, key=lambda phrase: phrase.left))
        else:
            lines.append(line)
    return lines


def _are_one_row(upper: Line, lower: Line, rules: Rules) -> bool:
    if not all(any(phrase.is_value for phrase in line.phrases) for line in (upper, lower)):
        return False
    distance = min(own.baseline for own in lower.phrases) - max(own.baseline for own in upper.phrases)
    return (
        distance < 0.8 * lower.size
        and not any(a.overlap(b.left, b.right) > 0 for a in upper.phrases for b in lower.phrases)
        and not rules.level(upper.baseline, lower.baseline - 0.4 * lower.size, lower.middle)
    )


def telling_lines(lines: list[Line]) -> list[Line]:
    """Those that show the columns: each with figures, together with any label that is set beside it."""
    rows = [line for line in lines if has_figures(line)]
    steps = [b.baseline - a.baseline for a, b in pairwise(rows)]
    telling = {line: line.phrases for line in rows}
    for above, line, below in zip(lines, lines[1:], lines[2:], strict=False):
        # A heading takes a row's height. The label of a group of rows takes none.
        if line not in telling and above in telling and below in telling:
            is_squeezed = below.baseline - above.baseline < min(1.2 * min(steps), 3 * line.size)
            if is_squeezed and len(steps) > 1 and line.right < min(above.left, below.left):
                telling[above] = line.phrases + above.phrases
    return [Line(phrases) for phrases in telling.values()] or lines


class Body:
    def __init__(self, lines: list[Line], columns: list[Column], rules: Rules) -> None:
        self.columns, self.rules = columns, rules
        self.labels = count_of_labels(columns)
        self.first_label = int(has_serials(columns))
        self.rows = [self._row(line) for line in lines]
        full = [row for row in self.rows if row.has_figures]
        steps = [b.baseline - a.baseline for a, b in pairwise(self.rows) if a.has_figures and b.has_figures]
        self.pitch = median(steps) if steps else None
        x = columns[-1].middle
        ruled = sum(bool(rules.level(a.baseline, b.baseline - 2, x)) for a, b in pairwise(full))
        self.is_ruled = ruled > 0.7 * (len(full) - 1) > 0
        labels = [phrase for row in full for phrase in row.phrases(self.first_label)[:1]]
        self.has_capitals = 2 * sum(phrase.bare[0].islower() for phrase in labels) < len(labels)
        self._spread_group_labels(full)
        self._join_wrapped()
        self._raise_group_labels()
        self.rows = [row for row in self.rows if row.parts]

    def take(self, line: Line) -> bool:
        """Add a line from under the last figures, if it is still of the table."""
        if wording.NOTE.match(line.text) or wording.CAPTION.match(line.text) or line.is_prose:
            return False
        row, last = self._row(line), self.rows[-1]
        step = row.baseline - last.baseline
        if not row.has_figures and line.right < self.columns[min(self.labels, len(self.columns) - 1)].left:
            if self._pull(row, last, may_guess=False):
                last.parts += row.parts
                return True
            is_label = abs(line.size - last.parts[0].phrase.size) < 0.1 and line.text[0].isalnum()
            is_boxed = self.is_ruled and self.rules.level(
                line.baseline, line.baseline + line.size, line.middle
            )
            if not (is_label and (is_boxed or line.phrases[0].is_year)):
                return False
        elif len({part.column for part in row.parts}) < max(2, len(self.columns) // 2) and not (
            line.phrases[0].is_number and line.left > self.columns[0].right
        ):
            return False
        if step > 1.25 * (self.pitch or 2 * line.size):
            return False
        self.rows.append(row)
        return True

    def _row(self, line: Line) -> Row:
        parts = [part for phrase in line.phrases for part in placed(phrase, self.columns)]
        if self.first_label:
            parts = [
                p._replace(column=1)
                if p.column == 0 and len(p.phrase.bare) > 3 and not p.phrase.is_number
                else p
                for p in parts
            ]
        values = [part for part in parts if part.column >= self.labels]
        if len(parts) == 1 and values and not line.phrases[0].is_value:
            # A heading that is centred over the table is a label, and no figure of one column.
            wide = line.phrases[0].overlap(
                self.columns[values[0].column].left, self.columns[values[0].column].right
            )
            if line.bold or wide < 0.9 * (line.right - line.left):
                return Row(line.baseline, [parts[0]._replace(column=self.first_label)], False)
        is_full = has_figures(line) or any(part.phrase.is_value for part in values) or len(values) > 1
        baseline = median(part.phrase.baseline for part in values) if values else line.baseline
        return Row(baseline, parts, is_full)

    def _spread_group_labels(self, full: list[Row]) -> None:
        """A label in the middle of a ruled box of several rows holds for them all, as a merged cell does."""
        for column in range(self.labels - 1):
            x = self.columns[column].middle
            edges = [
                rule.at
                for rule in self.rules.level(self.rows[0].baseline - 40, self.rows[-1].baseline + 40, x)
            ]
            for top, bottom in pairwise(edges):
                inside = [row for row in self.rows if top < row.baseline - 1 < bottom]
                members = [row for row in inside if row in full]
                label = [phrase for row in inside for phrase in row.phrases(column)]
                if len(members) < 2 or not label or not self._is_one_label(label, members, column):
                    continue
                for row in inside:
                    row.parts = [part for part in row.parts if part.column != column]
                for row in members:
                    row.parts += [Placed(column, phrase) for phrase in label]
        self.rows = [row for row in self.rows if row.parts]

    def _is_one_label(self, label: list[Phrase], members: list[Row], column: int) -> bool:
        size = label[0].size
        if any(phrase.is_number for phrase in label) or len(label) > len(members):
            return False
        if not all(b.follows(a) and b.baseline - a.baseline < 1.6 * size for a, b in pairwise(label)):
            return False
        is_first_rows = len(label) == 1 and label[0].baseline < members[0].baseline + 0.3 * size
        return not is_first_rows and all(row.phrases(self.labels - 1) for row in members[:-1])

    def _raise_group_labels(self) -> None:
        """With no rules, a label that is centred beside its rows is still drawn with the first of them."""
        for column in range(self.first_label, self.labels - 1):
            for number, row in enumerate(self.rows):
                label = row.phrases(column)
                for start in reversed(range(number) if label else ()):
                    first = self.rows[start]
                    if first.phrases(column):
                        break
                    if any(own.follows(label[-1]) for own in first.phrases(column + 1)):
                        first.parts += [Placed(column, phrase) for phrase in label]
                        row.parts = [part for part in row.parts if part.column != column]
                        break

    def _join_wrapped(self) -> None:
        while True:
            pulls = [
                (strength, -abs(own.baseline - other.baseline), i, j)
                for i, own in enumerate(self.rows)
                if not own.has_figures
                for j in (i - 1, i + 1)
                if 0 <= j < len(self.rows) and (strength := self._pull(own, other := self.rows[j]))
            ]
            if not pulls:
                return
            *_, i, j = max(pulls)
            self.rows[j].parts += self.rows[i].parts
            del self.rows[i]

    def _pull(self, text: Row, row: Row, may_guess: bool = True) -> int:
        """How strong the evidence is that a line without figures is part of the row beside it. 0 is none."""
        is_above = text.baseline < row.baseline
        part = max(
            text.parts, key=lambda own: (not own.phrase.is_value, own.phrase.baseline * (is_above - 0.5))
        )
        phrase, size = part.phrase, part.phrase.size
        mates = row.phrases(part.column)
        mate = (mates[0] if is_above else mates[-1]) if mates else None
        top, bottom = sorted((phrase.baseline, mate.baseline if mate else row.baseline))
        distance = bottom - top
        if self.rules.level(top + 0.05 * size, bottom - 0.4 * size, phrase.middle) or distance > 2.5 * size:
            return 0
        if distance < 0.85 * size and row.has_figures:
            return 6
        if phrase.is_year and (mate is None or mate.is_year) or (mate and mate.is_number):
            return 0
        if mate is None:
            is_bare = row.has_figures and not any(own.column < self.labels for own in row.parts)
            if is_bare and distance < 1.5 * size and may_guess:
                return 3 if is_above else 1
            return 2 if self.is_ruled and row.has_figures and part.column > self.first_label else 0
        upper, lower = (phrase, mate) if is_above else (mate, phrase)
        if upper.bold != lower.bold or abs(upper.size - lower.size) > 0.3 or upper.bare.endswith(":"):
            return 0
        if distance > 1.7 * size or (self.first_label and not is_above and text.phrases(0)):
            return 0
        # Its lines were drawn together, and only then the figures that stand higher up.
        last_drawn = max(own.phrase.words[0].order for own in row.parts)
        if not is_above and lower.follows(upper) and last_drawn > lower.words[0].order:
            return 5
        starts_low = lower.bare[0].islower() and self.has_capitals and not lower.bare.startswith("of which")
        is_set_in = lower.left - upper.left > 0.4 * size and abs(lower.middle - upper.middle) > 1
        is_listed = lower.bare[1:2] in (".", ")")
        if wording.runs_on(upper.bare, "") or (
            starts_low and not is_listed and (may_guess or lower.size == mate.size)
        ):
            return 4
        if is_above and is_set_in:
            return 0
        if self.is_ruled and (may_guess or self.rules.level(bottom, bottom + 1.5 * size, phrase.middle)):
            return 3
        if not is_above and lower.bare.startswith("(") and lower.bare.endswith(")") and may_guess:
            return 2
        is_tight = distance < min(0.88 * (self.pitch or 1.45 * size), 1.4 * size)
        return 2 if is_tight and may_guess else 0
