"""Recognise a stock that a later edition, or a like table, prints under another name."""

from collections import Counter, defaultdict

from catchbook._books import remarks
from catchbook._books.combine.edition_order import Edition
from catchbook._books.combine.lines import by_stock, grouped, select, table_of
from catchbook._books.combine.yearly import Yearly, rounded, summed
from catchbook._books.extract.series import Series
from catchbook._books.findings import Findings

# This share of the common years must be equal. The last few may have been revised.
_EQUAL_SHARE = 0.6
# So many of the equal figures must be at least this large in the book's unit. Small ones agree by chance.
_FEWEST_EQUAL, _LEAST_DISTINCTIVE = 2, 10

_Stocks = dict[str, list[Series]]


def join_renamed(lines: list[Series], editions: dict[str, Edition], findings: Findings) -> None:
    """Give a renamed stock its first name again, so that it keeps its id.

    It is known by its catches in the years that both tables have. The tables must share another stock, and
    neither may have both names.
    """
    tables = grouped((catch for catch in select(lines, "catch") if catch.key.stock), table_of)
    if len(tables) < 2:
        return
    by_file_and_stock = grouped(lines, lambda series: (series.sheet.file, series.key.stock))
    earlier: list[_Stocks] = []
    seen: dict[str, set[int]] = defaultdict(set)
    for file, table in sorted(tables, key=lambda table_id: editions[table_id[0]]):
        stocks = by_stock(tables[file, table])
        new = {name: catches for name, catches in stocks.items() if name not in seen}
        related = sorted(set[int]().union(*(seen.get(name, ()) for name in stocks))) if new else []
        vanished = {
            name: catches for at in related for name, catches in earlier[at].items() if name not in stocks
        }
        if vanished and (old_names := _match_names(new, vanished)):
            findings.rename(file, old_names)
            for name, old in old_names.items():
                named = {"new": name, "old": old, "earlier": vanished[old][0].sheet.title}
                findings.remark(remarks.RENAMED(stocks[name][0].sheet.title, **named), old)
                for series in by_file_and_stock[file, name]:
                    series.key = series.key._replace(stock=old)
                stocks[old] = stocks.pop(name)
        for name in stocks:
            seen[name].add(len(earlier))
        earlier.append(stocks)


def _yearly(lines: list[Series]) -> Yearly:
    """Return the catch by year: the yearly figure, or else the sum of the months."""
    entries = [entry for line in lines for entry in line.entries() if entry.value]
    sums = summed((entry.year, entry.value) for entry in entries if entry.period)
    sums |= summed((entry.year, entry.value) for entry in entries if not entry.period)
    return {year: rounded(total, 9) for year, total in sums.items()}


def _match_names(new: _Stocks, vanished: _Stocks) -> dict[str, str]:
    """Return the old name of each new stock that has exactly one match, and is that one's only match."""
    old_sums = {name: _yearly(catches) for name, catches in vanished.items()}
    names_by_figure = defaultdict(list)
    for name, sums in old_sums.items():
        for figure in sums.items():
            names_by_figure[figure].append(name)
    matches = []
    for name, catches in new.items():
        sums = _yearly(catches)
        distinctive = {
            value: year for year, value in sums.items() if value / catches[0].factor >= _LEAST_DISTINCTIVE
        }
        candidates = (
            old
            for year, value in sums.items()
            if value in distinctive
            for old in names_by_figure[year, value]
        )
        for old in dict.fromkeys(candidates):
            equal = [value for _, value in sums.items() & old_sums[old].items()]
            is_most = len(equal) >= _EQUAL_SHARE * len(sums.keys() & old_sums[old].keys())
            matches += [(name, old)] if is_most and len(distinctive.keys() & equal) >= _FEWEST_EQUAL else []
    counts = Counter(name for match in matches for name in match)
    return {name: old for name, old in matches if counts[name] == counts[old] == 1}
