"""Compare the totals of a table of lengths with their parts."""

from collections import Counter
from functools import cache
from itertools import compress
from math import isclose
from typing import Any

from catchbook._books import remarks
from catchbook._books.extract.grid import label_of
from catchbook._books.extract.length_samples import SampleKey
from catchbook._books.extract.lengths import SAMPLE_SIZE, LengthFigures, Mark
from catchbook._books.findings import Problem
from catchbook._settings.book import Matcher

# Rounded shares may miss their total by this fraction.
_ROUNDING = 0.02
# A total that is further off than this stops its stock, as the table may be misread.
_SLIP = 0.1


def check_totals(figures: LengthFigures) -> None:
    """Compare each total with the fish that it sums, and mark its cell with the outcome.

    A sample of "all gears" is used as the sample, in a year that has no other. A total beside shares that add
    up to 1 or 100 is their sample size.
    """
    listed, sheet = figures.description.totals, figures.grid.sheet
    names = Matcher(listed if isinstance(listed, list) else [])
    tallies = [
        ((*sample.key, length), tally.count)
        for sample in (figures.samples.values() if figures.totals else ())
        for length, tally in sample.tallies.items()
    ]

    @cache
    def sums(kept: tuple[bool, ...]) -> Counter[tuple[Any, ...]]:
        by_labels = Counter[tuple[Any, ...]]()
        for labels, count in tallies:
            by_labels[tuple(compress(labels, kept))] += count  # type: ignore[assignment]
        return by_labels

    sampled = {sample.key.stock_and_year for sample in figures.samples.values()}
    for total in figures.totals:
        key = SampleKey(*("" if str(label) in names else label for label in total.key))
        kept = (*map(bool, key), total.length is not None)
        parts = sums(kept)[tuple(compress((*key, total.length), kept))]
        is_whole = total.value % 1 == 0 and not isclose(total.value, 100) and parts % 1 == 0
        close = [
            isclose(summed, total.value, rel_tol=_ROUNDING * (not is_whole))
            for summed in (parts, total.running)
        ]
        mark: Any = Mark("agrees" if any(close) else "differs")
        sample, place = figures.samples.get(key), sheet.place(total.row, total.column)
        are_shares = any(isclose(parts, whole, rel_tol=_ROUNDING) for whole in (1, 100))
        has_labels = isinstance(key.year, int) and not isinstance(key.month or 0, str)
        if total.length and has_labels and key.stock == total.key.stock and key.stock_and_year not in sampled:
            mark = figures.add(key, total.length, total.value, total.row, total.column)
        elif any(close) or not parts:
            mark = mark if any(close) else Mark("unchecked")
        elif sample and are_shares and not total.length and not sample.size:
            sample.size, mark = total.value, SAMPLE_SIZE
        elif isclose(parts, total.value, rel_tol=_SLIP):
            remark = remarks.LENGTH_TOTAL(place, total=total.value, parts=parts)
            figures.findings.remark(remark, key.stock, sheet.file)
        else:
            texts = map(label_of, (*figures.grid.headers[total.column], *sheet.rows[total.row]))
            sentence = (
                f"the total is {total.value:g}, but its fish add up to {parts:g}. Correct the book. If the"
                " total is of something else, list its label under `ignore`."
            )
            cure = {"ignore": [text for text in texts if text in names][:1]}
            figures.findings.add(Problem("total of lengths", place, sentence, key.stock, sheet.file, [cure]))
        figures.cells[total.column][total.row - figures.rows.start] = mark
