"""The lines of a header as rows of cells: wrapped text joined, and a heading repeated over its columns."""

from collections import defaultdict

from catchbook._books.formats.pdf import wording
from catchbook._books.formats.pdf.columns import Column, count_of_labels, has_serials
from catchbook._books.formats.pdf.headings import Heading, tiers_of
from catchbook._books.formats.pdf.ink import Extent
from catchbook._books.formats.pdf.lines import Line, Phrase
from catchbook._books.formats.pdf.rules import Rule, Rules


def header_rows(header: list[Line], columns: list[Column], rules: Rules) -> list[list[str]]:
    phrases = [part for line in header for phrase in line.phrases for part in _parted(phrase, columns)]
    grid = _Grid(columns, rules)
    for tier in tiers_of(phrases, rules):
        grid.add(tier)
    return grid.rows()


def _parted(phrase: Phrase, columns: list[Column]) -> list[Phrase]:
    """The headers of two columns may come as close as two words."""
    for i, word in enumerate(phrase.words[1:], 1):
        first, second = Phrase(phrase.words[:i]), Phrase(phrase.words[i:])
        before, after = columns[first.nearest(columns)], columns[second.nearest(columns)]
        # In typewriter text one blank may part two headers, each flush with its column.
        is_flush = abs(first.right - before.right) < 0.1 and any(
            abs(word.right - after.right) < 0.1 for word in second.words
        )
        if before is not after and (not word.spaced or is_flush):
            return [first, *_parted(second, columns)]
    return [phrase]


class _Grid:
    """The headings over each column, from the lowest up."""

    def __init__(self, columns: list[Column], rules: Rules) -> None:
        self.columns, self.rules = columns, rules
        self.stacks: list[list[Heading]] = [[] for _ in columns]
        self.labels = count_of_labels(columns)

    def add(self, tier: list[Heading]) -> None:
        self._place(tier)
        self._spread_dashed(tier)
        groups = [own for own in tier if not self._fix_by_rules(own, tier) and self._may_spread(own)]
        if groups and not self._spread_by_repeats(groups):
            self._spread_by_centres(groups, tier)
        kept = [heading for heading in tier if not self._absorbed(heading)]
        for heading in kept:
            heading.level = max((lower.level + 1 for lower in self._under(heading)), default=0)
        for heading in kept:
            if heading.is_year:
                heading.level = max(own.level for own in kept if own.is_year)
            for i in heading.span:
                self.stacks[i].append(heading)

    def rows(self) -> list[list[str]]:
        depth = max((stack[-1].level + 1 for stack in self.stacks if stack), default=0)
        cells: defaultdict[tuple[int, int], list[str]] = defaultdict(list)
        for i, stack in enumerate(self.stacks):
            for heading in stack:
                if i or len(heading.span) == 1 or not has_serials(self.columns):
                    cells[heading.level, i].append(heading.text)
        return [
            [" ".join(cells[level, i]) for i in range(len(self.columns))] for level in reversed(range(depth))
        ]

    def _under(self, heading: Heading) -> list[Heading]:
        return [self.stacks[i][-1] for i in heading.span if self.stacks[i]]

    def _extent(self, i: int) -> Extent:
        """A column's, with its own header."""
        own = [self.columns[i], *(heading for heading in self.stacks[i] if len(heading.span) == 1)]
        return Extent(min(part.left for part in own), max(part.right for part in own))

    def _place(self, tier: list[Heading]) -> None:
        """Give each heading the columns that it stands over."""
        columns = [self._extent(i) for i in range(len(self.columns))]
        mains = [heading.nearest(columns) for heading in tier]
        if len(set(mains)) < len(mains) and len(tier) in (len(columns), len(columns) - self.labels):
            mains = list(range(len(columns) - len(tier), len(columns)))
        taken = set(mains)
        for heading, main in zip(tier, mains, strict=True):
            under = {i for i, own in enumerate(columns) if heading.overlap(own) > min(2, 0.3 * own.width)}
            under = under - taken | {main}
            heading.span = range(min(under), max(under) + 1)
            taken |= under

    def _fix_by_rules(self, heading: Heading, tier: list[Heading]) -> bool:
        """Rules on both sides of a heading, or a short one under it, show its columns."""
        y, first, last = heading.baseline - 0.3 * heading.size, self.columns[0], self.columns[-1]
        before = self.rules.upright(first.left, heading.middle, y)
        after = self.rules.upright(heading.middle, last.right, y)
        cell = (before[-1].at if before else first.left - 1, after[0].at if after else last.right + 1)
        cells = [cell] if before or after else []
        cells += [(rule.start, rule.end) for rule in self._rules_under(heading)]
        others = tier + [own for stack in self.stacks for own in stack if own.top < heading.baseline]
        for left, right in cells:
            inside = [i for i, column in enumerate(self.columns) if left < column.middle < right]
            is_alone = not any(left < own.middle < right for own in others if own is not heading)
            if inside and is_alone and not inside[0] < self.labels <= inside[-1]:
                heading.span = range(inside[0], inside[-1] + 1)
                return True
        return False

    def _spread_dashed(self, tier: list[Heading]) -> None:
        """A unit between dashes holds for the free columns beside it, however short the dashes are."""
        dashed = [own for own in tier if wording.DASHED.fullmatch(own.text)]
        free = set(range(self.labels, len(self.columns))) - {i for own in tier for i in own.span}
        for number, heading in enumerate(dashed):
            own = {i for i in free if self.columns[i].nearest(dashed) == number}
            heading.span = max(_spans_around(heading.span, own), key=len)

    def _rules_under(self, heading: Heading) -> list[Rule]:
        top = min((lower.top + 1 for lower in self._under(heading)), default=heading.baseline)
        return self.rules.level(heading.baseline, top, heading.middle)

    def _may_spread(self, heading: Heading) -> bool:
        """False for a column's own header, and for the upper line of one."""
        lower = self._under(heading)
        if not lower or heading.span.stop <= self.labels:
            return False
        if len(heading.span) > 1 or heading.is_year or self._rules_under(heading):
            return True
        is_over_its_unit = lower[0].text.startswith("(") and abs(lower[0].middle - heading.middle) < 2
        return not is_over_its_unit and not wording.runs_on(heading.text, lower[0].text)

    def _open_columns(self, heading: Heading) -> set[int]:
        """Those of figures whose headers so far lie wholly under this heading."""
        stacks = list(enumerate(self.stacks))[self.labels :]
        return {i for i, stack in stacks if stack and stack[-1].top > heading.baseline - 0.1 * heading.size}

    def _spread_by_repeats(self, groups: list[Heading]) -> bool:
        """Where the same few headers come again and again, each round of them has one heading."""
        free = self._open_columns(groups[0])
        texts = [stack[-1].text if i in free else None for i, stack in enumerate(self.stacks)]
        for width in range(len(texts) // len(groups), 1, -1) if len(groups) > 1 else ():
            for start in range(self.labels, len(texts) - width * len(groups) + 1):
                spans = {
                    own: range(start + n * width, start + (n + 1) * width) for n, own in enumerate(groups)
                }
                first = texts[start : start + width]
                is_repeated = texts[start : start + width * len(groups)] == first * len(groups)
                are_within = all(set(heading.span) <= set(span) for heading, span in spans.items())
                if is_repeated and are_within and None not in first and len(set(first)) > 1:
                    for heading, span in spans.items():
                        heading.span = span
                    return True
        return False

    def _spread_by_centres(self, groups: list[Heading], tier: list[Heading]) -> None:
        """Cover as many columns as can be, with each heading near the centre of its own."""
        # The best score and spans so far, by the column where the last span stops.
        best: dict[int, tuple[float, list[range]]] = {0: (0.0, [])}
        for heading in groups:
            free = self._open_columns(heading) - {i for own in tier for i in own.span}
            choices = [
                (score + fit, [*spans, span])
                for span in _spans_around(heading.span, free)
                if (fit := self._fit(heading, span)) is not None
                for stop, (score, spans) in best.items()
                if stop <= span.start
            ]
            if not choices:
                return
            best = {own[1][-1].stop: own for own in sorted(choices, key=lambda own: own[0])}
        for heading, span in zip(groups, max(best.values(), key=lambda own: own[0])[1], strict=True):
            heading.span = span

    def _fit(self, heading: Heading, span: range) -> float | None:
        left, right = self._extent(span[0]).left, self._extent(span[-1]).right
        # A cell reaches beyond its text: to the text before it if that is set right, or else half way.
        before = self._extent(span[0] - 1).right if span[0] > self.labels else left
        centres = [(left + right) / 2, ((left + before) / 2 + right) / 2]
        miss = min(abs(heading.middle - centre) for centre in centres) / max((right - before) / len(span), 1)
        cuts_a_group = any(not set(self.stacks[i][-1].span) <= set(span) for i in span if self.stacks[i])
        if span != heading.span and (miss > 0.4 or cuts_a_group):
            return None
        return len(span) + 0.5 * (len(span) > 1) - 4 * miss - 2 * cuts_a_group

    def _absorbed(self, heading: Heading) -> bool:
        """Join a heading to the one under it, if the two are lines of one cell."""
        stack = self.stacks[heading.span.start]
        if not stack or (lower := stack[-1]).span != heading.span or self._rules_under(heading):
            return False
        if heading.is_year or (lower.is_year and heading.span.start >= self.labels):
            return False
        whole = Heading(heading.phrases + lower.phrases, lower.span, lower.level)
        for i in whole.span:
            self.stacks[i][-1] = whole
        return True


def _spans_around(core: range, free: set[int]) -> list[range]:
    start, stop = core.start, core.stop
    while start - 1 in free:
        start -= 1
    while stop in free:
        stop += 1
    return [range(a, b) for a in range(start, core.start + 1) for b in range(core.stop, stop + 1)]
