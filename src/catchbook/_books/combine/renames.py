"""A stock that a later edition, or another table of the same kind, prints under another name."""

from collections import defaultdict

from catchbook._books import remarks
from catchbook._books.combine.book import edition_of
from catchbook._books.extract.series import Series
from catchbook._books.findings import Findings

# Of the years that both have, so many must be equal: the last few may have been revised.
_EQUAL_SHARE, _FEWEST_EQUAL, _LEAST_TELLING = 0.6, 2, 10


def join_renamed(
    books: dict[str, list[Series]], editions: dict[str, float | None], findings: Findings
) -> None:
    """It keeps its first name, and so its id. The tables must share a stock, and not have both names."""
    tables: dict[tuple[str, int], dict[str, list[Series]]] = defaultdict(lambda: defaultdict(list))
    if len({(own.sheet.file, own.table) for book in books.values() for own in book}) < 2:
        return
    for name in sorted(books, key=lambda own: (edition_of(own, books[own], editions[own]), own)):
        for series in (own for own in books[name] if own.key.measure == "catch" and own.key.stock):
            tables[name, series.table][series.key.stock].append(series)
    known: list[dict[str, list[Series]]] = []
    for (file, _), stocks in tables.items():
        earlier = [table for table in known if table.keys() & stocks.keys()]
        seen = {name for table in known for name in table}
        gone: dict[str, list[Series]] = {
            name: own for table in earlier for name, own in table.items() if name not in stocks
        }
        new = [name for name in stocks if name not in seen] if gone else []
        twins = _twins({name: stocks[name] for name in new}, gone)
        if twins:
            findings.rename(file, twins)
        for name, old in twins.items():
            findings.remark(
                remarks.RENAMED(
                    stocks[name][0].sheet.title, new=name, old=old, earlier=gone[old][0].sheet.title
                ),
                old,
            )
            for series in (own for own in books[file] if own.key.stock == name):
                series.key = series.key._replace(stock=old)
            stocks[old] = stocks.pop(name)
        known.append(stocks)


def _yearly(lines: list[Series]) -> dict[int, float]:
    """A year's own figure, else the sum of its months."""
    sums: dict[tuple[int, bool], float] = defaultdict(float)
    for entry in (entry for line in lines for entry in line.entries() if entry.value):
        sums[entry.year, not entry.period] += entry.value
    return {year: total for (year, _), total in sorted(sums.items())}


def _twins(new: dict[str, list[Series]], gone: dict[str, list[Series]]) -> dict[str, str]:
    """The old name of each new one that has exactly one match, and is that one's only match."""
    old_sums = {name: _yearly(own) for name, own in gone.items()} if new else {}
    by_figure = defaultdict(list)
    for name, sums in old_sums.items():
        for year, value in sums.items():
            by_figure[year, f"{value:.9g}"].append(name)
    matches = []
    for name, own in new.items():
        sums, equal = _yearly(own), defaultdict(list)
        for year, value in sums.items():
            for old in by_figure.get((year, f"{value:.9g}"), ()):
                equal[old].append(value / own[0].factor)
        matches += [
            (name, old)
            for old, values in equal.items()
            if len({value for value in values if value >= _LEAST_TELLING}) >= _FEWEST_EQUAL
            and len(values) >= _EQUAL_SHARE * len(sums.keys() & old_sums[old].keys())
        ]
    names = [name for match in matches for name in match]
    return {name: old for name, old in matches if names.count(name) == names.count(old) == 1}
