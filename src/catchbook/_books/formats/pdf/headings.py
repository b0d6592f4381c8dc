"""The cells of a header, before it is known which columns they stand over."""

from catchbook._books.formats.pdf import wording
from catchbook._books.formats.pdf.ink import Extent, runs
from catchbook._books.formats.pdf.lines import Phrase
from catchbook._books.formats.pdf.rules import Rules


class Heading(Extent):
    """The text of one cell. `span` has its columns, and `level` counts rows from the lowest."""

    def __init__(self, phrases: list[Phrase], span: range = range(0), level: int = 0) -> None:
        super().__init__(min(phrase.left for phrase in phrases), max(phrase.right for phrase in phrases))
        self.phrases, self.span, self.level, self.size = phrases, span, level, phrases[0].size
        self.top, self.baseline = (
            min(phrase.top for phrase in phrases),
            max(phrase.baseline for phrase in phrases),
        )
        self.text = wording.joined([phrase.text for phrase in phrases])
        self.is_year = len(phrases) == 1 and phrases[0].is_year


def tiers_of(phrases: list[Phrase], rules: Rules) -> list[list[Heading]]:
    """Headings that end at one height, from the lowest up. A cell's lines are drawn one after another."""
    drawn = sorted(phrases, key=lambda phrase: (phrase.words[0].order, phrase.left))
    headings = map(Heading, runs(drawn, lambda run, phrase: _is_next_line(run[-1], phrase, rules)))
    tiers = runs(
        sorted(headings, key=lambda heading: -heading.baseline),
        lambda tier, heading: tier[0].baseline - heading.baseline < 0.7 * heading.size,
    )
    return [sorted(tier, key=lambda heading: heading.left) for tier in tiers]


def _is_next_line(upper: Phrase, lower: Phrase, rules: Rules) -> bool:
    if upper.is_turned or lower.is_turned:
        is_ruled_off = rules.upright(upper.middle, lower.middle, lower.baseline - 1)
        return lower.is_turned and abs(lower.middle - upper.middle) < 1.4 * lower.size and not is_ruled_off
    is_close = 0.5 * lower.size < lower.baseline - upper.baseline < 1.65 * lower.size
    is_ruled_off = rules.level(upper.baseline, lower.top + 1, lower.middle)
    return is_close and upper.offset(lower) < 0.8 * lower.size and not is_ruled_off
