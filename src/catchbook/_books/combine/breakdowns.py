"""Count a figure once where several tables give it: as a whole, by gear, by region, or under new names."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass, field
from itertools import combinations, permutations

from catchbook._books import remarks
from catchbook._books.combine.book import AnnualSeries
from catchbook._books.combine.edition_order import Edition, which_is_later
from catchbook._books.combine.editions import revision, trips_beside_totals
from catchbook._books.combine.lines import grouped, table_of
from catchbook._books.combine.stocks import Stock, yearly_total
from catchbook._books.combine.yearly import ROUNDING, Yearly, differ, rounded, summed
from catchbook._books.data_model import ADDITIVE, Key
from catchbook._books.extract.series import Series
from catchbook._books.findings import Findings, Problem
from catchbook._remarks import year_ranges
from catchbook._settings.book import how_to_set

# The share by which two sums may differ and still be one figure, revised in between.
_MOST_REVISION = 0.1
_IN_WORDS = {
    (False, False): "as a whole",
    (True, False): "by gear",
    (False, True): "by region",
    (True, True): "by gear and region",
}


@dataclass
class _Breakdown:
    """Tables of one file that split a stock's figures in one way.

    `figures` are those that no edition has replaced. `split` says whether they go by gear, and by region.
    """

    file: str
    sources: dict[Key, Series] = field(default_factory=dict)
    figures: dict[Key, Yearly] = field(default_factory=dict)
    total: Yearly = field(default_factory=dict)
    split: tuple[bool, bool] = (False, False)

    def __str__(self) -> str:
        return f"{_IN_WORDS[self.split]} at {next(iter(self.sources.values())).place(0)}"

    def names(self) -> set[str]:
        return {name for key in self.sources for name in (key.gear, key.region) if name}

    def sums(self, keys: Iterable[Key]) -> Yearly:
        sums = summed(figure for key in keys for figure in self.figures[key].items())
        return {year: rounded(total) for year, total in sums.items()}

    def drop(self, stock: Stock, keys: list[Key], years: set[int]) -> None:
        """Take this file's figures for these keys and years out of the stock."""
        for key in keys:
            # A copy, as a fleet's series may serve other stocks.
            annual = stock.annual_series[key]
            files = annual.files or dict.fromkeys(annual.values, self.file)
            dropped = {year for year in years if files.get(year) == self.file}
            stock.annual_series[key] = AnnualSeries(
                {year: value for year, value in annual.values.items() if year not in dropped},
                annual.sources,
                files | dict.fromkeys(dropped, ""),
                frozenset((year, file) for year, file in annual.added if year not in dropped),
            )
            self.figures[key] = {
                year: value for year, value in self.figures[key].items() if year not in dropped
            }
        self.total = self.sums(self.figures)


def _split_of(key: Key) -> tuple[bool, bool]:
    return bool(key.gear), bool(key.region)


def _are_alike(first: Yearly, second: Yearly, share: float) -> bool:
    """Return whether two series differ by at most this share, in at least half of their common years."""
    years = [year for year in first.keys() & second.keys() if first[year] or second[year]]
    return bool(years) and sum(differ(first[year], second[year], share) for year in years) <= len(years) / 2


def _gather(
    annual_series: dict[Key, AnnualSeries], group_of: Callable[[Series], Hashable]
) -> list[_Breakdown]:
    """Return a breakdown for each file and each group of its series."""
    breakdowns: dict[tuple[str, Hashable], _Breakdown] = {}
    for key, annual in annual_series.items():
        known = annual.known()
        for series in annual.sources:
            file = series.sheet.file
            breakdown = breakdowns.setdefault((file, group_of(series)), _Breakdown(file))
            breakdown.sources.setdefault(key, series)
            breakdown.split = max(breakdown.split, _split_of(key))
            figures = {
                year: known[year]
                for year in set(series.years)
                if year in known and annual.is_in_force(year, file)
            }
            breakdown.figures.setdefault(key, {}).update(figures)
    for breakdown in breakdowns.values():
        breakdown.total = breakdown.sums(breakdown.figures)
    return [breakdown for breakdown in breakdowns.values() if breakdown.total]


def _breakdowns(annual_series: dict[Key, AnnualSeries]) -> list[_Breakdown]:
    """Return the breakdowns, coarsest first. A file's tables that are split in the same way make one."""
    splits = defaultdict(set)
    for key, annual in annual_series.items():
        for series in annual.sources:
            splits[table_of(series)].add(_split_of(key))
    breakdowns = _gather(annual_series, lambda series: frozenset(splits[table_of(series)]))
    return sorted(breakdowns, key=lambda breakdown: breakdown.split)


def count_breakdowns_once(stock: Stock, editions: dict[str, Edition], findings: Findings) -> None:
    """Drop the figures of a stock that another table gives again in another breakdown."""
    for measure in ADDITIVE if len(stock.annual_series) > 1 else ():
        annual_series = stock.of(measure)
        table_ids = {table_of(source) for annual in annual_series.values() for source in annual.sources}
        if len(annual_series) < 2 or len(table_ids) < 2:
            continue
        tables = _gather(annual_series, lambda series: (series.table, _split_of(series.key)))
        # One year's sums may agree by chance.
        tables = sorted(
            (table for table in tables if len(table.total) > 1), key=lambda table: len(table.sources)
        )
        for comparable in grouped(tables, lambda table: (editions[table.file].recency, table.split)).values():
            for groups, parts in permutations(comparable, 2):
                _drop_groups(stock, groups, parts, findings)
        for coarse, fine in combinations(_breakdowns(stock.of(measure)), 2):
            if not coarse.total.keys().isdisjoint(fine.total):
                _reconcile(stock, coarse, fine, editions, findings)
    stock.annual_series = {key: annual for key, annual in stock.annual_series.items() if annual.values}


def _drop_groups(stock: Stock, groups: _Breakdown, parts: _Breakdown, findings: Findings) -> None:
    """Drop a table, or one line of it, that is the sum of another, as sectors are of gears."""
    for key, figures in ((None, groups.total), *groups.figures.items()) if len(parts.sources) > 1 else ():
        if any(
            differ(value, parts.total.get(year, value), ROUNDING) for year, value in figures.items() if value
        ):
            continue
        years = {year for year in figures if figures[year] and year in parts.total}
        if len(years) > 1 and groups.names().isdisjoint(parts.names()):
            keys = [key] if key else list(groups.sources)
            place, what = groups.sources[keys[0]].place(0), " with the ".join(map(str, keys))
            findings.remark(remarks.SUM_OF_A_TABLE(place, what=what, table=str(parts)), stock.name)
            groups.drop(stock, keys, years)
            return


def _reconcile(
    stock: Stock, coarse: _Breakdown, fine: _Breakdown, editions: dict[str, Edition], findings: Findings
) -> None:
    """Keep one of two breakdowns in each year, for the gears and regions that only one of them has.

    Where they differ, the later edition is kept. If they differ by over a tenth in most years, they may be
    parts that add up, so that is a problem unless `edition` orders them.
    """
    sides, shared = (coarse, fine), coarse.sources.keys() & fine.sources.keys()
    keys = [[key for key in side.sources if key not in shared] for side in sides]
    sums = [
        side.sums(side_keys) if shared else side.total for side, side_keys in zip(sides, keys, strict=True)
    ]
    years = sorted(year for year in sums[0].keys() & sums[1].keys() if sums[0][year] and sums[1][year])
    if not years:
        return
    whole, side_editions = Key(keys[0][0].measure, stock.name), [editions[side.file] for side in sides]
    is_tie, later = side_editions[0].ties_with(side_editions[1]), int(side_editions[1] >= side_editions[0])
    is_renamed = bool(set(map(_split_of, keys[0])) & set(map(_split_of, keys[1])))
    if is_renamed and (is_tie or not _are_alike(sums[0], sums[1], ROUNDING)):
        if shared:
            named = {"first": str(keys[0][0]), "second": str(keys[1][0]), "years": year_ranges(years)}
            files = {"first_file": coarse.file, "second_file": fine.file, "at": fine.file}
            findings.remark(remarks.BOTH_COUNTED(**named, **files), stock.name)
        return
    is_of_trips = coarse.sources[keys[0][0]].is_trips != fine.sources[keys[1][0]].is_trips
    if is_of_trips and not _are_alike(sums[0], sums[1], ROUNDING):
        findings.add(trips_beside_totals(whole, coarse.file, fine.file))
        return
    is_ordered_by_setting = not is_tie and any(edition.is_stated for edition in side_editions)
    if not _are_alike(sums[0], sums[1], _MOST_REVISION) and not is_ordered_by_setting:
        year = min(
            year
            for year in sums[0].keys() & sums[1].keys()
            if differ(sums[0][year], sums[1][year], _MOST_REVISION)
        )
        sentence = (
            f"The {whole} is given {coarse}, and {fine}. In {year} they come to {sums[0][year]:.12g} and"
            f" {sums[1][year]:.12g}. If one holds the other, keep one with the book's `sheet` or `range`, or"
            f" {how_to_set('edition', '2')} in the one to use, and 1 in the other. If they add up, give both"
            " the same gear and region columns."
        )
        findings.add(Problem("breakdowns differ", "", sentence, stock.name))
        return
    changed = [year for year in years if differ(sums[0][year], sums[1][year], ROUNDING)]
    if changed and not is_tie and not side_editions[later].follows(side_editions[1 - later]):
        figures = {side.file: side_sums[changed[0]] for side, side_sums in zip(sides, sums, strict=True)}
        findings.add(which_is_later(whole, changed[0], figures))
        return
    cure = " Join gears or regions whose names changed with `aliases`." if is_renamed else ""
    once = remarks.COUNTED_ONCE(what=str(whole), first=str(coarse), second=str(fine), cure=cure)
    findings.remark(once, stock.name)
    # Where editions do not decide, keep the side that gives CPUE, else the longer, else the finer.
    worth = [(_pairs_with_effort(stock, keys[side][0]), len(sums[side])) for side in (0, 1)]
    better = int(worth[1] >= worth[0])
    kept_side = {year: later if (year in changed or is_renamed) and not is_tie else better for year in years}
    for year in changed:
        kept, dropped = sides[kept_side[year]], sides[1 - kept_side[year]]
        new, old = sums[kept_side[year]][year], sums[1 - kept_side[year]][year]
        if is_tie:
            named = {"what": str(whole), "dropped": str(dropped), "kept": str(kept)}
            findings.remark(remarks.BREAKDOWNS_DIFFER(year=year, old=old, new=new, **named), stock.name)
        elif (revised := revision(whole, year, old, new, dropped.file, kept.file)) not in stock.revisions:
            stock.revisions.append(revised)
    for at, side in enumerate(sides):
        side.drop(stock, keys[at], {year for year in years if kept_side[year] != at})


def _pairs_with_effort(stock: Stock, key: Key) -> bool:
    """Return whether this breakdown gives CPUE: its catch has effort split alike, or its effort a catch."""
    partners = stock.of("effort" if key.measure == "catch" else "catch")
    return any(annual.values and _split_of(partner) == _split_of(key) for partner, annual in partners.items())


def without_all_species_total(
    annual_series: dict[Key, AnnualSeries], findings: Findings
) -> dict[Key, AnnualSeries]:
    """Return the series without any table that names no stock and is the sum of all the named stocks."""
    unnamed = {
        key: annual for key, annual in annual_series.items() if key.measure == "catch" and not key.stock
    }
    named = {
        key: annual
        for key, annual in annual_series.items()
        if unnamed and key.measure == "catch" and key.stock
    }
    if len({key.stock for key in named}) < 2:
        return annual_series
    sums = {year: 0.0 for annual in named.values() for year in annual.values} | yearly_total(named)
    stock_tables = {table_of(series) for annual in named.values() for series in annual.sources}
    totals = set()
    for breakdown in _breakdowns(unnamed):
        sources = (series for key in breakdown.sources for series in unnamed[key].sources)
        tables = {table_of(series) for series in sources if series.sheet.file == breakdown.file}
        if stock_tables.isdisjoint(tables) and _are_alike(breakdown.total, sums, ROUNDING):
            findings.remark(remarks.SUM_OF_STOCKS(table=str(breakdown)))
            totals |= tables
    return {
        key: annual
        for key, annual in annual_series.items()
        if key.stock
        or key.measure not in ("catch", "value")
        or not totals.issuperset(map(table_of, annual.sources))
    }
