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
from catchbook._books.combine.stocks import Stock, total_of
from catchbook._books.combine.yearly import ROUNDING, Yearly, differ, rounded, summed
from catchbook._books.description import ADDITIVE, Key
from catchbook._books.extract.series import Series
from catchbook._books.findings import Findings, Problem
from catchbook._remarks import year_ranges
from catchbook._settings.book import how_to_set

# The share by which two sums may differ and still be one figure, revised in between.
_REVISED = 0.1
_IN_WORDS = {
    (False, False): "as a whole",
    (True, False): "by gear",
    (False, True): "by region",
    (True, True): "by gear and region",
}


@dataclass
class _Breakdown:
    """Tables of one file that split a stock's figures. `figures` are those that no edition has replaced."""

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
        for key in keys:
            # A copy, as a fleet's track may serve other stocks.
            track = stock.tracks[key]
            files = track.files or dict.fromkeys(track.values, self.file)
            gone = {year for year in years if files.get(year) == self.file}
            stock.tracks[key] = AnnualSeries(
                {year: value for year, value in track.values.items() if year not in gone},
                track.sources,
                files | dict.fromkeys(gone, ""),
                frozenset(own for own in track.added if own[0] not in gone),
            )
            self.figures[key] = {year: own for year, own in self.figures[key].items() if year not in gone}
        self.total = self.sums(self.figures)


def _split(key: Key) -> tuple[bool, bool]:
    return bool(key.gear), bool(key.region)


def _are_alike(first: Yearly, second: Yearly, share: float) -> bool:
    years = [year for year in first.keys() & second.keys() if first[year] or second[year]]
    return bool(years) and sum(differ(first[y], second[y], share) for y in years) <= len(years) / 2


def _gathered(tracks: dict[Key, AnnualSeries], name_of: Callable[[Series], Hashable]) -> list[_Breakdown]:
    found: dict[tuple[str, Hashable], _Breakdown] = {}
    for key, track in tracks.items():
        known = track.known()
        for series in track.sources:
            file = series.sheet.file
            own = found.setdefault((file, name_of(series)), _Breakdown(file))
            own.sources.setdefault(key, series)
            own.split = max(own.split, _split(key))
            figures = {y: known[y] for y in set(series.years) if y in known and track.stands(y, file)}
            own.figures.setdefault(key, {}).update(figures)
    for own in found.values():
        own.total = own.sums(own.figures)
    return [own for own in found.values() if own.total]


def _breakdowns(tracks: dict[Key, AnnualSeries]) -> list[_Breakdown]:
    """A file's tables that split the figures in the same way are one. The coarsest comes first."""
    splits = defaultdict(set)
    for key, track in tracks.items():
        for series in track.sources:
            splits[table_of(series)].add(_split(key))
    found = _gathered(tracks, lambda series: frozenset(splits[table_of(series)]))
    return sorted(found, key=lambda own: own.split)


def count_once(stock: Stock, editions: dict[str, Edition], findings: Findings) -> None:
    for measure in ADDITIVE if len(stock.tracks) > 1 else ():
        tracks = stock.of(measure)
        if (
            len(tracks) < 2
            or len({table_of(source) for track in tracks.values() for source in track.sources}) < 2
        ):
            continue
        tables = _gathered(tracks, lambda series: (series.table, _split(series.key)))
        # One year's sums may agree by chance.
        tables = sorted((table for table in tables if len(table.total) > 1), key=lambda own: len(own.sources))
        for alike in grouped(tables, lambda own: (editions[own.file][:2], own.split)).values():
            for groups, parts in permutations(alike, 2):
                _drop_groups(stock, groups, parts, findings)
        for coarse, fine in combinations(_breakdowns(stock.of(measure)), 2):
            if not coarse.total.keys().isdisjoint(fine.total):
                _reconcile(stock, coarse, fine, editions, findings)
    stock.tracks = {key: track for key, track in stock.tracks.items() if track.values}


def _drop_groups(stock: Stock, groups: _Breakdown, parts: _Breakdown, findings: Findings) -> None:
    """Sectors and gears, or provinces and ports: one table, or one line of it, is the sum of another."""
    for key, own in ((None, groups.total), *groups.figures.items()) if len(parts.sources) > 1 else ():
        if any(differ(value, parts.total.get(year, value), ROUNDING) for year, value in own.items() if value):
            continue
        years = {year for year in own if own[year] and year in parts.total}
        if len(years) > 1 and groups.names().isdisjoint(parts.names()):
            keys = [key] if key else list(groups.sources)
            place, what = groups.sources[keys[0]].place(0), " with the ".join(map(str, keys))
            findings.remark(remarks.SUM_OF_A_TABLE(place, what=what, table=str(parts)), stock.name)
            groups.drop(stock, keys, years)
            return


def _reconcile(
    stock: Stock, coarse: _Breakdown, fine: _Breakdown, editions: dict[str, Edition], findings: Findings
) -> None:
    """Of the gears and regions that only one of the two has, keep one side's in each year."""
    sides, shared = (coarse, fine), coarse.sources.keys() & fine.sources.keys()
    keys = [[key for key in side.sources if key not in shared] for side in sides]
    sums = [side.sums(own) if shared else side.total for side, own in zip(sides, keys, strict=True)]
    years = sorted(year for year in sums[0].keys() & sums[1].keys() if sums[0][year] and sums[1][year])
    if not years:
        return
    whole, ranks = Key(keys[0][0].measure, stock.name), [editions[side.file] for side in sides]
    is_tie, later = ranks[0].ties_with(ranks[1]), int(ranks[1] >= ranks[0])
    is_renamed = bool(set(map(_split, keys[0])) & set(map(_split, keys[1])))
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
    if not _are_alike(sums[0], sums[1], _REVISED) and (is_tie or not any(own.is_stated for own in ranks)):
        year = min(y for y in sums[0].keys() & sums[1].keys() if differ(sums[0][y], sums[1][y], _REVISED))
        sentence = (
            f"The {whole} is given {coarse}, and {fine}. In {year} they come to {sums[0][year]:.12g} and"
            f" {sums[1][year]:.12g}. If one holds the other, keep one with the book's `sheet` or `range`, or"
            f" {how_to_set('edition', '2')} in the one to use, and 1 in the other. If they add up, give both"
            " the same gear and region columns."
        )
        findings.add(Problem("breakdowns differ", "", sentence, stock.name))
        return
    changed = [year for year in years if differ(sums[0][year], sums[1][year], ROUNDING)]
    if changed and not is_tie and not ranks[later].follows(ranks[1 - later]):
        figures = {side.file: own[changed[0]] for side, own in zip(sides, sums, strict=True)}
        findings.add(which_is_later(whole, changed[0], figures))
        return
    cure = " Join gears or regions whose names changed with `aliases`." if is_renamed else ""
    once = remarks.COUNTED_ONCE(what=str(whole), first=str(coarse), second=str(fine), cure=cure)
    findings.remark(once, stock.name)
    worth = [(_pairs_with_effort(stock, keys[side][0]), len(sums[side])) for side in (0, 1)]
    better = int(worth[1] >= worth[0])
    keeps = {year: later if (year in changed or is_renamed) and not is_tie else better for year in years}
    for year in changed:
        kept, dropped = sides[keeps[year]], sides[1 - keeps[year]]
        new, old = sums[keeps[year]][year], sums[1 - keeps[year]][year]
        if is_tie:
            named = {"what": str(whole), "dropped": str(dropped), "kept": str(kept)}
            findings.remark(remarks.BREAKDOWNS_DIFFER(year=year, old=old, new=new, **named), stock.name)
        elif (revised := revision(whole, year, old, new, dropped.file, kept.file)) not in stock.revisions:
            stock.revisions.append(revised)
    for at, side in enumerate(sides):
        side.drop(stock, keys[at], {year for year in years if keeps[year] != at})


def _pairs_with_effort(stock: Stock, key: Key) -> bool:
    """Whether CPUE can be had at this level: catch has its effort, or effort its catch."""
    partners = stock.of("effort" if key.measure == "catch" else "catch")
    return any(track.values and _split(own) == _split(key) for own, track in partners.items())


def without_all_species(tracks: dict[Key, AnnualSeries], findings: Findings) -> dict[Key, AnnualSeries]:
    """A table by gear or region alone that adds up to the stocks of other tables is their total."""
    unnamed = {key: track for key, track in tracks.items() if key[:2] == ("catch", "")}
    named = {key: track for key, track in tracks.items() if unnamed and key.measure == "catch" and key.stock}
    if len({key.stock for key in named}) < 2:
        return tracks
    sums = {year: 0.0 for track in named.values() for year in track.values} | total_of(named)
    of_stocks = {table_of(series) for track in named.values() for series in track.sources}
    totals = set()
    for breakdown in _breakdowns(unnamed):
        own = (series for key in breakdown.sources for series in unnamed[key].sources)
        tables = {table_of(series) for series in own if series.sheet.file == breakdown.file}
        if of_stocks.isdisjoint(tables) and _are_alike(breakdown.total, sums, ROUNDING):
            findings.remark(remarks.SUM_OF_STOCKS(table=str(breakdown)))
            totals |= tables
    return {
        key: track
        for key, track in tracks.items()
        if key[:2] not in (("catch", ""), ("value", ""))
        or not totals.issuperset(map(table_of, track.sources))
    }
