"""Group a header's phrases into cells, before it is known which columns they stand over."""

from catchbook._books.formats.pdf import patterns
from catchbook._books.formats.pdf.borders import Borders
from catchbook._books.formats.pdf.lines import Phrase
from catchbook._books.formats.pdf.page_content import Extent, split_runs


class Heading(Extent):
    """One cell of a header. `span` has its columns, and `level` counts rows from the lowest."""

    def __init__(self, phrases: list[Phrase], span: range = range(0), level: int = 0) -> None:
        super().__init__(min(phrase.left for phrase in phrases), max(phrase.right for phrase in phrases))
        self.phrases, self.span, self.level, self.size = phrases, span, level, phrases[0].size
        self.top, self.baseline = (
            min(phrase.top for phrase in phrases),
            max(phrase.baseline for phrase in phrases),
        )
        self.text = patterns.join_lines([phrase.text for phrase in phrases])
        self.is_year = len(phrases) == 1 and phrases[0].is_year


def tiers_of(phrases: list[Phrase], borders: Borders) -> list[list[Heading]]:
    """Return the headings in tiers that end at one height, from the lowest up.

    Phrases make one heading if they are drawn one after another, and each is the next line of the one before.
    """
    drawn = sorted(phrases, key=lambda phrase: (phrase.words[0].draw_order, phrase.left))
    headings = map(Heading, split_runs(drawn, lambda run, phrase: _is_next_line(run[-1], phrase, borders)))
    tiers = split_runs(
        sorted(headings, key=lambda heading: -heading.baseline),
        lambda tier, heading: tier[0].baseline - heading.baseline < 0.7 * heading.size,
    )
    return [sorted(tier, key=lambda heading: heading.left) for tier in tiers]


def _is_next_line(upper: Phrase, lower: Phrase, borders: Borders) -> bool:
    if upper.is_rotated or lower.is_rotated:
        has_border_between = borders.vertical(upper.middle, lower.middle, lower.baseline - 1)
        return (
            lower.is_rotated
            and abs(lower.middle - upper.middle) < 1.4 * lower.size
            and not has_border_between
        )
    is_close = 0.5 * lower.size < lower.baseline - upper.baseline < 1.65 * lower.size
    has_border_between = borders.horizontal(upper.baseline, lower.top + 1, lower.middle)
    return is_close and upper.misalignment(lower) < 0.8 * lower.size and not has_border_between
