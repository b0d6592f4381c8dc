"""The cells of a header, before it is known which columns they stand over."""

from dataclasses import dataclass

from catchbook._books.formats.pdf import wording
from catchbook._books.formats.pdf.lines import Line, Phrase
from catchbook._books.formats.pdf.rules import Rules


@dataclass(eq=False)
class Heading:
    """The text of one cell. `level` counts rows from the lowest."""

    phrases: list[Phrase]
    span: range = range(0)
    level: int = 0

    @property
    def left(self) -> float:
        return min(phrase.left for phrase in self.phrases)

    @property
    def right(self) -> float:
        return max(phrase.right for phrase in self.phrases)

    @property
    def middle(self) -> float:
        return (self.left + self.right) / 2

    @property
    def top(self) -> float:
        return min(phrase.top for phrase in self.phrases)

    @property
    def baseline(self) -> float:
        return max(phrase.baseline for phrase in self.phrases)

    @property
    def size(self) -> float:
        return self.phrases[0].size

    @property
    def order(self) -> int:
        return self.phrases[0].words[0].order

    @property
    def text(self) -> str:
        return wording.joined([phrase.text for phrase in self.phrases])

    @property
    def is_year(self) -> bool:
        return len(self.phrases) == 1 and self.phrases[0].is_year

    def overlap(self, left: float, right: float) -> float:
        return min(self.right, right) - max(self.left, left)


def headings_of(phrases: list[Phrase], rules: Rules) -> list[Heading]:
    """A cell's lines are drawn one after another, where a program wrapped them."""
    headings: list[Heading] = []
    for phrase in sorted(phrases, key=lambda phrase: (phrase.words[0].order, phrase.left)):
        if headings and _is_next_line(headings[-1].phrases[-1], phrase, rules):
            headings[-1].phrases.append(phrase)
        else:
            headings.append(Heading([phrase]))
    return headings


def lowest_headings(header: list[Line], rules: Rules) -> list[Heading]:
    """Those of the header's last row, from left to right."""
    headings = headings_of([phrase for line in header for phrase in line.phrases], rules)
    bottom = max((own.baseline for own in headings), default=0)
    top = min((own.top for own in headings if bottom - own.baseline < 0.4 * own.size), default=0)
    lowest = [
        heading
        for heading in headings
        if heading.baseline > top
        and not any(
            own.top > heading.baseline and own.overlap(heading.left, heading.right) > 0 for own in headings
        )
    ]
    return sorted(lowest, key=lambda heading: heading.left)


def _is_next_line(upper: Phrase, lower: Phrase, rules: Rules) -> bool:
    is_close = 0.5 * lower.size < lower.baseline - upper.baseline < 1.65 * lower.size
    offset = min(
        abs(upper.left - lower.left), abs(upper.right - lower.right), abs(upper.middle - lower.middle)
    )
    is_ruled_off = rules.level(upper.baseline, lower.top + 1, lower.middle)
    return is_close and offset < 0.8 * lower.size and not is_ruled_off and not upper.is_turned
