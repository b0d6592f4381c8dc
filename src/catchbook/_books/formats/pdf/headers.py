"""The lines of a header as rows of cells: wrapped text joined, and a heading repeated over its columns."""

from collections import defaultdict
from itertools import pairwise
from typing import NamedTuple

from catchbook._books.formats.pdf import wording
from catchbook._books.formats.pdf.columns import Column, count_of_labels, has_serials, nearest
from catchbook._books.formats.pdf.headings import Heading, headings_of
from catchbook._books.formats.pdf.lines import Line, Phrase
from catchbook._books.formats.pdf.rules import Rules


class _Choice(NamedTuple):
    score: float
    spans: list[range]


def header_rows(header: list[Line], columns: list[Column], rules: Rules) -> list[list[str]]:
    phrases = [part for line in header for phrase in line.phrases for part in _parted(phrase, columns)]
    grid = _Grid(columns, rules)
    for tier in _tiers(_headings(phrases, columns, rules)):
        grid.add(tier)
    return grid.rows()


def _under(left: float, right: float, columns: list[Column]) -> list[int]:
    return [
        i
        for i, column in enumerate(columns)
        if min(right, column.right) - max(left, column.left) > min(2, 0.3 * (column.right - column.left))
    ]


def _parted(phrase: Phrase, columns: list[Column]) -> list[Phrase]:
    """The headers of two columns may come as close as two words."""
    for i, word in enumerate(phrase.words[1:], 1):
        first, second = Phrase(phrase.words[:i]), Phrase(phrase.words[i:])
        is_gap = not word.spaced or (first.is_year and wording.is_year(word.text))
        before, after = columns[nearest(first, columns)], columns[nearest(second, columns)]
        # In typewriter text one blank may part two headers, each flush with its column.
        is_flush = abs(first.right - before.right) < 0.1 and any(
            abs(own.right - after.right) < 0.1 for own in second.words
        )
        if before is not after and (is_gap or is_flush):
            return [first, *_parted(second, columns)]
    return [phrase]


def _headings(phrases: list[Phrase], columns: list[Column], rules: Rules) -> list[Heading]:
    blocks: list[Heading] = []
    for phrase in sorted((own for own in phrases if own.is_turned), key=lambda own: own.words[0].order):
        if blocks and abs(phrase.middle - blocks[-1].phrases[-1].middle) < 1.4 * phrase.size:
            blocks[-1].phrases.append(phrase)
        else:
            blocks.append(Heading([phrase]))
    turned: defaultdict[int, list[Phrase]] = defaultdict(list)
    for block in blocks:
        # Close lines are one header, unless the columns are as close.
        is_one = sum(block.left < column.middle < block.right for column in columns) < 2
        for phrase in block.phrases:
            turned[nearest(block if is_one else phrase, columns)].append(phrase)
    level = headings_of([phrase for phrase in phrases if not phrase.is_turned], rules)
    return level + [Heading(own) for own in turned.values()]


def _tiers(headings: list[Heading]) -> list[list[Heading]]:
    """Headings that end at one height, from the lowest up."""
    tiers: list[list[Heading]] = []
    for heading in sorted(headings, key=lambda heading: -heading.baseline):
        if tiers and tiers[-1][0].baseline - heading.baseline < 0.7 * heading.size:
            tiers[-1].append(heading)
        else:
            tiers.append([heading])
    return [sorted(tier, key=lambda heading: heading.left) for tier in tiers]


class _Grid:
    """The headings over each column, from the lowest up."""

    def __init__(self, columns: list[Column], rules: Rules) -> None:
        self.columns, self.rules = columns, rules
        self.stacks: list[list[Heading]] = [[] for _ in columns]
        self.labels = count_of_labels(columns)

    def add(self, tier: list[Heading]) -> None:
        self._place(tier)
        loose = [own for own in tier if not self._fix_by_rules(own, tier)]
        self._spread_dashed([own for own in loose if wording.DASHED.fullmatch(own.text)], tier)
        groups = [own for own in loose if self._may_spread(own)]
        if groups and not self._spread_by_repeats(groups):
            self._spread_by_centres(groups, [own for own in tier if own not in groups])
        kept = [heading for heading in tier if not self._absorbed(heading)]
        for heading in kept:
            heading.level = max(
                (self.stacks[i][-1].level + 1 for i in heading.span if self.stacks[i]), default=0
            )
        years = [heading for heading in kept if heading.is_year]
        for heading in years:
            heading.level = max(own.level for own in years)
        for heading in kept:
            for i in heading.span:
                self.stacks[i].append(heading)

    def rows(self) -> list[list[str]]:
        depth = max((stack[-1].level + 1 for stack in self.stacks if stack), default=0)
        cells: defaultdict[tuple[int, int], list[str]] = defaultdict(list)
        for i, stack in enumerate(self.stacks):
            for heading in stack:
                is_of_labels = i == 0 and len(heading.span) > 1 and has_serials(self.columns)
                if not is_of_labels:
                    cells[heading.level, i].append(heading.text)
        return [
            [" ".join(cells[level, i]) for i in range(len(self.columns))] for level in reversed(range(depth))
        ]

    def _extent(self, i: int) -> tuple[float, float]:
        """A column's left and right, with its own header."""
        own: list[Column | Heading] = [
            self.columns[i],
            *(heading for heading in self.stacks[i] if len(heading.span) == 1),
        ]
        return min(part.left for part in own), max(part.right for part in own)

    def _place(self, tier: list[Heading]) -> None:
        """Give each heading the columns that it stands over, and no column to two of them."""
        columns = [Column(*self._extent(i), []) for i in range(len(self.columns))]
        mains = [
            max(
                range(len(columns)),
                key=lambda i: min(own.right, columns[i].right) - max(own.left, columns[i].left),
            )
            for own in tier
        ]
        if len(set(mains)) < len(mains) and len(tier) in (len(columns), len(columns) - self.labels):
            mains = list(range(len(columns) - len(tier), len(columns)))
        for heading, main in zip(tier, mains, strict=True):
            under = [i for i in _under(heading.left, heading.right, columns) if i not in mains] + [main]
            heading.span = range(min(under), max(under) + 1)
        for before, after in pairwise(tier):
            if before.span.stop > after.span.start and len(before.span) > 1:
                before.span = before.span[:-1]

    def _fix_by_rules(self, heading: Heading, tier: list[Heading]) -> bool:
        """Rules on both sides of a heading, or a short one under it, show its columns."""
        y, first, last = heading.baseline - 0.3 * heading.size, self.columns[0], self.columns[-1]
        reach = 12 * heading.size
        before = self.rules.upright(first.left - reach, heading.middle, y)
        after = self.rules.upright(heading.middle, last.right + reach, y)
        left, right = before[-1].at if before else first.left - 1, after[0].at if after else last.right + 1
        if left < first.left and right > last.right or not self._is_alone(heading, tier, left, right):
            lower = [stack[-1].top for stack in (self.stacks[i] for i in heading.span) if stack]
            under = self.rules.level(heading.baseline, min(lower) + 1, heading.middle) if lower else []
            if not under or under[0].start < first.middle:
                return False
            left, right = under[0].start, under[0].end
            if not self._is_alone(heading, tier, left, right):
                return False
        inside = [i for i, column in enumerate(self.columns) if left < column.middle < right]
        if not inside or (len(inside) > 1 and inside[0] < self.labels <= inside[-1]):
            return False
        heading.span = range(inside[0], inside[-1] + 1)
        return True

    def _spread_dashed(self, dashed: list[Heading], tier: list[Heading]) -> None:
        """A unit between dashes holds for the free columns beside it, however short the dashes are."""
        taken = {i for heading in tier for i in heading.span}
        free = set(range(self.labels, len(self.columns))) - taken
        for heading in dashed:
            own = {i for i in free if _nearest_to(self.columns[i], dashed) is heading}
            heading.span = max(_spans_around(heading.span, own), key=len)

    def _is_alone(self, heading: Heading, tier: list[Heading], left: float, right: float) -> bool:
        lower = [own for stack in self.stacks for own in stack if own.top < heading.baseline]
        return not any(left < own.middle < right for own in tier + lower if own is not heading)

    def _is_ruled_off(self, heading: Heading, lower: Heading) -> bool:
        return bool(self.rules.level(heading.baseline, lower.top + 1, heading.middle))

    def _may_spread(self, heading: Heading) -> bool:
        """False for a column's own header, and for the upper line of one."""
        lower = [self.stacks[i][-1] for i in heading.span if self.stacks[i]]
        if not lower or heading.span.stop <= self.labels:
            return False
        if len(heading.span) > 1 or heading.is_year or self._is_ruled_off(heading, lower[0]):
            return True
        return not wording.runs_on(heading.text, lower[0].text) and not (
            lower[0].text.startswith("(") and abs(lower[0].middle - heading.middle) < 2
        )

    def _open_columns(self, heading: Heading) -> list[int]:
        """Those whose headers so far lie wholly under this heading, and under its rule if it has one."""
        lower = [self.stacks[i][-1].top for i in heading.span if self.stacks[i]]
        under = self.rules.level(heading.baseline, min(lower) + 1, heading.middle)
        return [
            i
            for i, stack in enumerate(self.stacks)
            if i >= self.labels
            and stack
            and stack[-1].top > heading.baseline - 0.1 * heading.size
            and (under or not self._is_beside(i, heading))
            and (not under or under[0].start < self.columns[i].middle < under[0].end)
        ]

    def _is_beside(self, column: int, heading: Heading) -> bool:
        """Whether a column's header fills both rows: it is higher than the lower one, or drawn sooner."""
        own, slack = self.stacks[column][-1], 0.3 * heading.size
        lower = [self.stacks[i][-1] for i in heading.span if self.stacks[i]]
        if len(self.stacks[column]) > 1 or own in lower:
            return False
        if all(own.top < other.top - slack and own.baseline < other.baseline - slack for other in lower):
            return True
        first = heading if column < heading.span.start else lower[0]
        return heading.order < lower[0].order and own.order < first.order and not own.phrases[0].is_turned

    def _spread_by_repeats(self, groups: list[Heading]) -> bool:
        """Where the same few headers come again and again, each round of them has one heading."""
        if len({heading.text for heading in groups}) < 2:
            return False
        free = {i for heading in groups for i in self._open_columns(heading)}
        texts = [stack[-1].text if i in free else None for i, stack in enumerate(self.stacks)]
        for width in range(len(texts) // len(groups), 1, -1):
            for start in range(self.labels, len(texts) - width * len(groups) + 1):
                spans = [range(start + n * width, start + (n + 1) * width) for n in range(len(groups))]
                first = texts[start : start + width]
                if (
                    None not in first
                    and len(set(first)) > 1
                    and all(
                        texts[span.start : span.stop] == first and set(heading.span) <= set(span)
                        for heading, span in zip(groups, spans, strict=True)
                    )
                ):
                    for heading, span in zip(groups, spans, strict=True):
                        heading.span = span
                    return True
        return False

    def _spread_by_centres(self, groups: list[Heading], fixed: list[Heading]) -> None:
        """Cover as many columns as can be, with each heading near the centre of its own."""
        best = {0: _Choice(0.0, [])}
        for heading in groups:
            taken = {i for own in groups + fixed if own is not heading for i in own.span}
            free = (set(self._open_columns(heading)) - taken) | set(heading.span)
            reached: dict[int, _Choice] = {}
            for span in _spans_around(heading.span, free):
                score = self._fit(heading, span)
                earlier = [choice for stop, choice in best.items() if stop <= span.start]
                if score is not None and earlier:
                    before = max(earlier, key=lambda choice: choice.score)
                    if span.stop not in reached or before.score + score > reached[span.stop].score:
                        reached[span.stop] = _Choice(before.score + score, [*before.spans, span])
            if not reached:
                return
            best = reached
        for heading, span in zip(groups, max(best.values(), key=lambda own: own.score).spans, strict=True):
            heading.span = span

    def _fit(self, heading: Heading, span: range) -> float | None:
        left, right = self._extent(span[0])[0], self._extent(span[-1])[1]
        # A cell reaches beyond its text: to the text before it if that is set right, or else half way.
        before = self._extent(span[0] - 1)[1] if span[0] > self.labels else left
        width = (right - before) / len(span)
        centres = [(left + right) / 2, ((left + before) / 2 + right) / 2]
        if stack := self.stacks[span[0]]:
            # A centred header is as far from its cell's left as from the right of its figures.
            cell_left = 2 * stack[0].middle - self.columns[span[0]].right
            if before - 2 < cell_left < left:
                centres.append((cell_left + right) / 2)
        miss = min(abs(heading.middle - centre) for centre in centres) / max(width, 1)
        cuts_a_group = any(
            self.stacks[i] and not set(self.stacks[i][-1].span) <= set(span) for i in (span[0], span[-1])
        )
        if span != heading.span and (miss > 0.4 or cuts_a_group):
            return None
        return len(span) + 0.5 * (len(span) > 1) - 4 * miss - 2 * cuts_a_group

    def _absorbed(self, heading: Heading) -> bool:
        """Join a heading to the one under it, if the two are lines of one cell."""
        stack = self.stacks[heading.span.start]
        if not stack or stack[-1].span != heading.span or self._is_ruled_off(heading, stack[-1]):
            return False
        lower = stack[-1]
        if heading.is_year or (lower.is_year and heading.span.start >= self.labels):
            return False
        lower.phrases[:0] = heading.phrases
        return True


def _spans_around(core: range, free: set[int]) -> list[range]:
    start, stop = core.start, core.stop
    while start - 1 in free:
        start -= 1
    while stop in free:
        stop += 1
    return [range(a, b) for a in range(start, core.start + 1) for b in range(core.stop, stop + 1)]


def _nearest_to(column: Column, headings: list[Heading]) -> Heading:
    return max(headings, key=lambda heading: heading.overlap(column.left, column.right))
