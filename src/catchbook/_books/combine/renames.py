"""A stock that a later edition, or another table of the same kind, prints under another name."""

from collections import Counter, defaultdict

from catchbook._books import remarks
from catchbook._books.combine.edition_order import Edition
from catchbook._books.combine.lines import by_stock, grouped, of, table_of
from catchbook._books.combine.yearly import Yearly, rounded, summed
from catchbook._books.extract.series import Series
from catchbook._books.findings import Findings

# Of the years that both have, so many must be equal: the last few may have been revised.
_EQUAL_SHARE, _FEWEST_EQUAL, _LEAST_TELLING = 0.6, 2, 10

_Stocks = dict[str, list[Series]]


def join_renamed(lines: list[Series], editions: dict[str, Edition], findings: Findings) -> None:
    """It keeps its first name, and so its id. The tables must share a stock, and not have both names."""
    tables = grouped((own for own in of(lines, "catch") if own.key.stock), table_of)
    of_file = grouped(lines, lambda series: (series.sheet.file, series.key.stock)) if len(tables) > 1 else {}
    earlier: list[_Stocks] = []
    seen: dict[str, set[int]] = defaultdict(set)
    for file, table in sorted(tables, key=lambda own: editions[own[0]]) if of_file else ():
        stocks = by_stock(tables[file, table])
        new = {name: own for name, own in stocks.items() if name not in seen}
        related = sorted(set[int]().union(*(seen.get(name, ()) for name in stocks))) if new else []
        gone = {name: own for at in related for name, own in earlier[at].items() if name not in stocks}
        if gone and (twins := _twins(new, gone)):
            findings.rename(file, twins)
            for name, old in twins.items():
                named = {"new": name, "old": old, "earlier": gone[old][0].sheet.title}
                findings.remark(remarks.RENAMED(stocks[name][0].sheet.title, **named), old)
                for series in of_file[file, name]:
                    series.key = series.key._replace(stock=old)
                stocks[old] = stocks.pop(name)
        for name in stocks:
            seen[name].add(len(earlier))
        earlier.append(stocks)


def _yearly(lines: list[Series]) -> Yearly:
    """A year's own figure, else the sum of its months."""
    entries = [entry for line in lines for entry in line.entries() if entry.value]
    sums = summed((entry.year, entry.value) for entry in entries if entry.period)
    sums |= summed((entry.year, entry.value) for entry in entries if not entry.period)
    return {year: rounded(total, 9) for year, total in sums.items()}


def _twins(new: _Stocks, gone: _Stocks) -> dict[str, str]:
    """The old name of each new one that has exactly one match, and is that one's only match."""
    old_sums, owners = {name: _yearly(own) for name, own in gone.items()}, defaultdict(list)
    for name, sums in old_sums.items():
        for figure in sums.items():
            owners[figure].append(name)
    matches = []
    for name, own in new.items():
        sums = _yearly(own)
        telling = {value: year for year, value in sums.items() if value / own[0].factor >= _LEAST_TELLING}
        for old in dict.fromkeys(
            old for year, value in sums.items() if value in telling for old in owners[year, value]
        ):
            equal = [value for _, value in sums.items() & old_sums[old].items()]
            is_most = len(equal) >= _EQUAL_SHARE * len(sums.keys() & old_sums[old].keys())
            matches += [(name, old)] if is_most and len(telling.keys() & equal) >= _FEWEST_EQUAL else []
    counts = Counter(name for match in matches for name in match)
    return {name: old for name, old in matches if counts[name] == counts[old] == 1}
