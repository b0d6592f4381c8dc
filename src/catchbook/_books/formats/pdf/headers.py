"""Turn a header's lines into rows of cells: join wrapped text, and repeat a heading over its columns."""

from collections import defaultdict

from catchbook._books.formats.pdf import patterns
from catchbook._books.formats.pdf.borders import Border, Borders
from catchbook._books.formats.pdf.columns import Column, count_label_columns, has_serial_numbers
from catchbook._books.formats.pdf.headings import Heading, tiers_of
from catchbook._books.formats.pdf.lines import Line, Phrase
from catchbook._books.formats.pdf.page_content import Extent


def header_rows(header: list[Line], columns: list[Column], borders: Borders) -> list[list[str]]:
    """Return the header's rows from the top down, each with a text for every column."""
    phrases = [
        part for line in header for phrase in line.phrases for part in _split_close_headings(phrase, columns)
    ]
    grid = _HeaderGrid(columns, borders)
    for tier in tiers_of(phrases, borders):
        grid.add(tier)
    return grid.rows()


def _split_close_headings(phrase: Phrase, columns: list[Column]) -> list[Phrase]:
    """Split a phrase that holds the headers of several columns, which may be as close as two words."""
    for i, word in enumerate(phrase.words[1:], 1):
        first, second = Phrase(phrase.words[:i]), Phrase(phrase.words[i:])
        before, after = columns[first.nearest(columns)], columns[second.nearest(columns)]
        # In typewriter text one blank may part two headers, each flush with its column.
        is_flush = abs(first.right - before.right) < 0.1 and any(
            abs(word.right - after.right) < 0.1 for word in second.words
        )
        if before is not after and (not word.follows_space or is_flush):
            return [first, *_split_close_headings(second, columns)]
    return [phrase]


class _HeaderGrid:
    """The stack of headings over each column, from the lowest up."""

    def __init__(self, columns: list[Column], borders: Borders) -> None:
        self.columns, self.borders = columns, borders
        self.stacks: list[list[Heading]] = [[] for _ in columns]
        self.labels = count_label_columns(columns)

    def add(self, tier: list[Heading]) -> None:
        """Add the next tier of headings, and decide which columns each one spans."""
        self._place(tier)
        self._span_dashed_units(tier)
        groups = [
            candidate
            for candidate in tier
            if not self._span_by_borders(candidate, tier) and self._may_span_more(candidate)
        ]
        if groups and not self._span_by_repeats(groups):
            self._span_by_centres(groups, tier)
        kept = [heading for heading in tier if not self._merge_with_lower(heading)]
        for heading in kept:
            heading.level = max((lower.level + 1 for lower in self._under(heading)), default=0)
        for heading in kept:
            if heading.is_year:
                heading.level = max(other.level for other in kept if other.is_year)
            for i in heading.span:
                self.stacks[i].append(heading)

    def rows(self) -> list[list[str]]:
        """Return the header's texts, by row from the top and by column."""
        depth = max((stack[-1].level + 1 for stack in self.stacks if stack), default=0)
        cells: defaultdict[tuple[int, int], list[str]] = defaultdict(list)
        for i, stack in enumerate(self.stacks):
            for heading in stack:
                if i or len(heading.span) == 1 or not has_serial_numbers(self.columns):
                    cells[heading.level, i].append(heading.text)
        return [
            [" ".join(cells[level, i]) for i in range(len(self.columns))] for level in reversed(range(depth))
        ]

    def _under(self, heading: Heading) -> list[Heading]:
        return [self.stacks[i][-1] for i in heading.span if self.stacks[i]]

    def _extent(self, i: int) -> Extent:
        """Return the extent of a column together with the headings that are over it alone."""
        parts = [self.columns[i], *(heading for heading in self.stacks[i] if len(heading.span) == 1)]
        return Extent(min(part.left for part in parts), max(part.right for part in parts))

    def _place(self, tier: list[Heading]) -> None:
        """Give each heading the columns that it stands over."""
        columns = [self._extent(i) for i in range(len(self.columns))]
        main_columns = [heading.nearest(columns) for heading in tier]
        if len(set(main_columns)) < len(main_columns) and len(tier) in (
            len(columns),
            len(columns) - self.labels,
        ):
            main_columns = list(range(len(columns) - len(tier), len(columns)))
        taken = set(main_columns)
        for heading, main in zip(tier, main_columns, strict=True):
            under = {
                i for i, column in enumerate(columns) if heading.overlap(column) > min(2, 0.3 * column.width)
            }
            under = under - taken | {main}
            heading.span = range(min(under), max(under) + 1)
            taken |= under

    def _span_by_borders(self, heading: Heading, tier: list[Heading]) -> bool:
        """Set a heading's span from borders on both sides, or a short one under it.

        Return whether they did.
        """
        y, first, last = heading.baseline - 0.3 * heading.size, self.columns[0], self.columns[-1]
        before = self.borders.vertical(first.left, heading.middle, y)
        after = self.borders.vertical(heading.middle, last.right, y)
        cell = (
            before[-1].position if before else first.left - 1,
            after[0].position if after else last.right + 1,
        )
        cells = [cell] if before or after else []
        cells += [(border.start, border.end) for border in self._borders_under(heading)]
        others = tier + [other for stack in self.stacks for other in stack if other.top < heading.baseline]
        for left, right in cells:
            inside = [i for i, column in enumerate(self.columns) if left < column.middle < right]
            is_alone = not any(left < other.middle < right for other in others if other is not heading)
            if inside and is_alone and not inside[0] < self.labels <= inside[-1]:
                heading.span = range(inside[0], inside[-1] + 1)
                return True
        return False

    def _span_dashed_units(self, tier: list[Heading]) -> None:
        """Extend a unit between dashes over the free columns beside it, however short the dashes are."""
        dashed = [candidate for candidate in tier if patterns.DASHED.fullmatch(candidate.text)]
        free = set(range(self.labels, len(self.columns))) - {i for other in tier for i in other.span}
        for number, heading in enumerate(dashed):
            nearest_free = {i for i in free if self.columns[i].nearest(dashed) == number}
            heading.span = max(_spans_around(heading.span, nearest_free), key=len)

    def _borders_under(self, heading: Heading) -> list[Border]:
        top = min((lower.top + 1 for lower in self._under(heading)), default=heading.baseline)
        return self.borders.horizontal(heading.baseline, top, heading.middle)

    def _may_span_more(self, heading: Heading) -> bool:
        """Return whether a heading may cover more columns: not if it is a line of one column's header."""
        lower = self._under(heading)
        if not lower or heading.span.stop <= self.labels:
            return False
        if len(heading.span) > 1 or heading.is_year or self._borders_under(heading):
            return True
        is_over_its_unit = lower[0].text.startswith("(") and abs(lower[0].middle - heading.middle) < 2
        return not is_over_its_unit and not patterns.continues_on_next_line(heading.text, lower[0].text)

    def _open_columns(self, heading: Heading) -> set[int]:
        """Return the columns of figures whose headings so far lie wholly lower than this one."""
        stacks = list(enumerate(self.stacks))[self.labels :]
        return {i for i, stack in stacks if stack and stack[-1].top > heading.baseline - 0.1 * heading.size}

    def _span_by_repeats(self, groups: list[Heading]) -> bool:
        """Give each repeat of the same few subheadings to one heading. Return whether they do repeat."""
        free = self._open_columns(groups[0])
        texts = [stack[-1].text if i in free else None for i, stack in enumerate(self.stacks)]
        for width in range(len(texts) // len(groups), 1, -1) if len(groups) > 1 else ():
            for start in range(self.labels, len(texts) - width * len(groups) + 1):
                spans = {
                    group: range(start + n * width, start + (n + 1) * width) for n, group in enumerate(groups)
                }
                first = texts[start : start + width]
                is_repeated = texts[start : start + width * len(groups)] == first * len(groups)
                are_within = all(set(heading.span) <= set(span) for heading, span in spans.items())
                if is_repeated and are_within and None not in first and len(set(first)) > 1:
                    for heading, span in spans.items():
                        heading.span = span
                    return True
        return False

    def _span_by_centres(self, groups: list[Heading], tier: list[Heading]) -> None:
        """Choose spans that cover as many columns as possible, each with its heading near its centre."""
        # The best score and spans so far, by the column where the last span stops.
        best: dict[int, tuple[float, list[range]]] = {0: (0.0, [])}
        for heading in groups:
            free = self._open_columns(heading) - {i for other in tier for i in other.span}
            choices = [
                (score + fit, [*spans, span])
                for span in _spans_around(heading.span, free)
                if (fit := self._span_score(heading, span)) is not None
                for stop, (score, spans) in best.items()
                if stop <= span.start
            ]
            if not choices:
                return
            best = {choice[1][-1].stop: choice for choice in sorted(choices, key=lambda choice: choice[0])}
        for heading, span in zip(groups, max(best.values(), key=lambda choice: choice[0])[1], strict=True):
            heading.span = span

    def _span_score(self, heading: Heading, span: range) -> float | None:
        """Return how well a span fits a heading, or None if it cannot be the heading's."""
        left, right = self._extent(span[0]).left, self._extent(span[-1]).right
        # A cell reaches beyond its text: to the text before it if that is right-aligned, or else half way.
        before = self._extent(span[0] - 1).right if span[0] > self.labels else left
        centres = [(left + right) / 2, ((left + before) / 2 + right) / 2]
        off_centre = min(abs(heading.middle - centre) for centre in centres) / max(
            (right - before) / len(span), 1
        )
        cuts_a_group = any(not set(self.stacks[i][-1].span) <= set(span) for i in span if self.stacks[i])
        if span != heading.span and (off_centre > 0.4 or cuts_a_group):
            return None
        return len(span) + 0.5 * (len(span) > 1) - 4 * off_centre - 2 * cuts_a_group

    def _merge_with_lower(self, heading: Heading) -> bool:
        """Join a heading to the one under it if they are lines of one cell. Return whether they were."""
        stack = self.stacks[heading.span.start]
        if not stack or (lower := stack[-1]).span != heading.span or self._borders_under(heading):
            return False
        if heading.is_year or (lower.is_year and heading.span.start >= self.labels):
            return False
        whole = Heading(heading.phrases + lower.phrases, lower.span, lower.level)
        for i in whole.span:
            self.stacks[i][-1] = whole
        return True


def _spans_around(core: range, free: set[int]) -> list[range]:
    """Return every span that holds `core` and otherwise only free columns."""
    start, stop = core.start, core.stop
    while start - 1 in free:
        start -= 1
    while stop in free:
        stop += 1
    return [range(a, b) for a in range(start, core.start + 1) for b in range(core.stop, stop + 1)]
