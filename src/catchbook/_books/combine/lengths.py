"""Give each sample of lengths to its stock, and count once what several tables give."""

from collections import Counter
from collections.abc import Iterable

from catchbook._books import remarks
from catchbook._books.combine.assignment import UNNAMED
from catchbook._books.combine.edition_order import Edition, edition_from
from catchbook._books.combine.lines import grouped
from catchbook._books.combine.stocks import Stock
from catchbook._books.extract.length_samples import Sample, SampleKey
from catchbook._books.findings import Findings, Problem
from catchbook._books.language.matching import normalize_text
from catchbook._books.reading import Reading
from catchbook._remarks import first_few, year_ranges
from catchbook._settings.book import how_to_set
from catchbook._settings.errors import closest

# Shares that are rounded to whole per cents differ by less.
_SAME_SHARE = 0.006
# The most of a sample that an open top class may hold.
_MOST_IN_PLUS_GROUP = 0.05


def assign_lengths(
    readings: Iterable[Reading], stocks: dict[str, Stock], findings: Findings, needs_catch: bool
) -> None:
    """Give each sample to the stock of its name, in any letter case, or to the only stock.

    Books of nothing but lengths make stocks too, unless a catch is needed.
    """
    books = {reading.source.name: reading for reading in readings if reading.length_samples}
    samples = [sample for book in books.values() for sample in book.length_samples]
    if not stocks and not needs_catch:
        stocks |= {
            name: Stock(name) for name in dict.fromkeys(sample.key.stock or UNNAMED for sample in samples)
        }
    unmatched, by_case = {}, grouped(stocks, str.casefold)
    for name, stock_samples in grouped(samples, lambda sample: sample.key.stock).items():
        if name in stocks:
            matches = [name]
        elif name:
            matches = by_case.get(name.casefold(), [])
        else:
            matches = list(stocks)
        if len(matches) == 1:
            stocks[matches[0]].length_samples += stock_samples
        elif name or not stocks:
            unmatched[name] = stock_samples
        else:
            sentence = (
                f"which stock are these lengths of? Add a stock column, or {how_to_set('stock', 'NAME')}."
            )
            findings.add(
                Problem("which stock", stock_samples[0].place, sentence, file=stock_samples[0].sheet.file)
            )
    _report_unmatched(unmatched, stocks, findings)
    editions = {}
    for file, reading in books.items():
        times = [(sample.key.year, sample.key.month or 12) for sample in reading.length_samples]
        editions[file] = edition_from(file, min(times)[0], max(times), reading.stated_edition)
    for stock in (stock for stock in stocks.values() if stock.length_samples):
        gears = {normalize_text(key.gear): key.gear for key in stock.of("catch")}
        spelled = {key.gear for key in stock.of("catch")}
        for sample in (sample for sample in stock.length_samples if sample.key.gear not in spelled):
            sample.key = sample.key._replace(
                gear=gears.setdefault(normalize_text(sample.key.gear), sample.key.gear)
            )
        _count_once(stock, editions, findings)
        _doubt_plus_groups(stock, findings)


def _doubt_plus_groups(stock: Stock, findings: Findings) -> None:
    """Doubt a year and gear with many fish in an open top class, which hides how long they are."""
    by_year_and_gear = grouped(stock.length_samples, lambda part: (part.key.year, part.key.gear))
    for (year, gear), parts in by_year_and_gear.items():
        weights = {
            part: part.size / part.total if part.is_in_shares and part.size else 1
            for part in parts
            if part.total
        }
        plus_groups = [
            tally for part in weights for length, tally in part.tallies.items() if length.open_end > 0
        ]
        fish = sum(part.total * weight for part, weight in weights.items())
        share = sum(tally.count * weights[tally.sample] / fish for tally in plus_groups)
        if share > _MOST_IN_PLUS_GROUP:
            top = max(plus_groups, key=lambda tally: tally.count)
            sample = f"{year} ({gear})" if gear else str(year)
            doubt = remarks.PLUS_GROUP(top.place, share=share, sample=sample, length=top.length, year=year)
            findings.remark(doubt, stock.name)


def _report_unmatched(
    unmatched: dict[str, list[Sample]], stocks: dict[str, Stock], findings: Findings
) -> None:
    """Remark on lengths of stocks that have no catch.

    It is a problem if none of the book is used, or if a name seems to be another stock's, misspelt.
    """
    used = {sample.sheet.file for stock in stocks.values() for sample in stock.length_samples}
    without_lengths = [name for name, stock in stocks.items() if not stock.length_samples]
    spare: dict[str, list[str]] = {}
    for name, samples in unmatched.items():
        file = samples[0].sheet.file
        for sample in samples:
            sample.left_out = "no book has a catch of its stock"
        if file in used and not closest(name, without_lengths):
            spare.setdefault(file, []).append(name)
            continue
        sentence = f"{repr(name) if name else 'it'} has lengths but no catch in any book. Add its catch"
        others = first_few([repr(candidate) for candidate in without_lengths], 4)
        sentence += (
            f"; or, if it is one of {others}, join the two with `aliases`." if without_lengths else "."
        )
        findings.add(Problem("no catch of a stock", samples[0].place, sentence, file=file))
    for file, names in spare.items():
        findings.remark(remarks.LENGTHS_WITHOUT_CATCH(file, stocks=first_few(names, 6)))


def _overlap(one: SampleKey, other: SampleKey) -> bool:
    """Return whether two samples may hold the same fish. An empty month, gear, region or sex means all."""
    pairs = ((getattr(one, label), getattr(other, label)) for label in ("month", "gear", "region", "sex"))
    return all(not a or not b or str(a).casefold() == str(b).casefold() for a, b in pairs)


def _are_alike(first: list[Sample], second: list[Sample]) -> bool:
    """Return whether two sets of samples have the same shares by length, but for rounding."""
    shares: Counter[float] = Counter()
    for samples, sign in ((first, 1), (second, -1)):
        total = sum(sample.total for sample in samples) or 1
        for tally in (tally for sample in samples for tally in sample.tallies.values()):
            shares[tally.length] += sign * tally.count / total  # type: ignore[assignment]
    return max(map(abs, shares.values())) < _SAME_SHARE


def _count_once(stock: Stock, editions: dict[str, Edition], findings: Findings) -> None:
    """Drop the samples that several tables give.

    The later edition is kept; and within one book, the table that has more samples.
    """
    replaced: dict[tuple[str, str], list[int]] = {}
    for year, samples in grouped(stock.length_samples, lambda sample: sample.key.year).items():
        tables = list(grouped(samples, lambda sample: id(sample.sheet)).values())
        tables.sort(
            key=lambda table: (
                editions[table[0].sheet.file].recency,
                len(table),
                sum(sample.total for sample in table),
            ),
            reverse=True,
        )
        kept = tables[0]
        for table in tables[1:]:
            twice = [sample for sample in table if any(_overlap(sample.key, other.key) for other in kept)]
            rivals = [sample for sample in kept if any(_overlap(sample.key, other.key) for other in twice)]
            for sample in twice:
                sample.left_out = "a later edition, or another table of the same figures, replaces it"
            kept = kept + [sample for sample in table if not sample.left_out]
            if not twice:
                continue
            old, new = twice[0].sheet, rivals[0].sheet
            if editions[new.file].follows(editions[old.file]) or _are_alike(twice, rivals):
                replaced.setdefault((old.title, new.title), []).append(year)
                continue
            sentence = (
                f"the lengths of {year} are given twice, and differ: here, and at {rivals[0].place}. If one"
                " book is the later edition, set `edition` for both. If they are different samples, give"
                " each its own `stock`, `gear`, `region` or `month`."
            )
            findings.add(Problem("lengths differ", twice[0].place, sentence, stock.name, old.file))
    for (old_title, new_title), years in replaced.items():
        findings.remark(
            remarks.LENGTHS_REPLACED(old_title, years=year_ranges(years), other=new_title), stock.name
        )
    stock.length_samples = [sample for sample in stock.length_samples if not sample.left_out]
