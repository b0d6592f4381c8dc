"""Count a figure once where several tables give it: as a whole, by gear, by region, or under new names."""

from collections import defaultdict
from dataclasses import dataclass, field
from itertools import combinations, permutations

from catchbook._books import remarks
from catchbook._books.combine.book import Track
from catchbook._books.combine.editions import revision, trips_beside_totals
from catchbook._books.combine.stocks import Stock
from catchbook._books.description import ADDITIVE, Key
from catchbook._books.extract.series import Series
from catchbook._books.findings import Findings, Problem
from catchbook._remarks import spans
from catchbook._settings.book import how_to_set

# Shares by which two sums may differ and still be one figure: rounded, or revised in between.
_ROUNDED, _REVISED = 0.005, 0.1
_IN_WORDS = {
    (False, False): "as a whole",
    (True, False): "by gear",
    (False, True): "by region",
    (True, True): "by gear and region",
}

_Split = tuple[bool, bool]
_Sums = dict[int, float]


@dataclass
class _Breakdown:
    """The tables of one file that split a stock's figures in the same way."""

    file: str
    splits: frozenset[_Split]
    sources: dict[Key, list[Series]] = field(default_factory=dict)

    def __str__(self) -> str:
        return f"{_IN_WORDS[max(self.splits)]} at {next(iter(self.sources.values()))[0].place(0)}"

    def years(self) -> set[int]:
        return {year for sources in self.sources.values() for series in sources for year in series.years}

    def sums(self, tracks: dict[Key, Track], keys: list[Key]) -> _Sums:
        """Of the figures that no later edition has replaced."""
        sums: _Sums = defaultdict(float)
        for key in keys:
            track = tracks[key]
            for year in {year for series in self.sources[key] for year in series.years}:
                value = track.values.get(year)
                if value is not None and track.stands(year, self.file):
                    sums[year] += value
        return {year: float(f"{total:.14g}") for year, total in sums.items()}


def _split(key: Key) -> _Split:
    return bool(key.gear), bool(key.region)


def _differ(first: float, second: float, share: float) -> bool:
    return abs(first - second) > share * max(first, second)


def _are_alike(first: _Sums, second: _Sums, share: float) -> bool:
    years = [year for year in first.keys() & second.keys() if first[year] or second[year]]
    return bool(years) and sum(_differ(first[y], second[y], share) for y in years) <= len(years) / 2


def _breakdowns(tracks: dict[Key, Track]) -> list[_Breakdown]:
    splits: dict[tuple[str, int], set[_Split]] = defaultdict(set)
    for key, track in tracks.items():
        for series in track.sources:
            splits[series.sheet.file, series.table].add(_split(key))
    found: dict[tuple[str, frozenset[_Split]], _Breakdown] = {}
    for key, track in tracks.items():
        for series in track.sources:
            own = series.sheet.file, frozenset(splits[series.sheet.file, series.table])
            found.setdefault(own, _Breakdown(*own)).sources.setdefault(key, []).append(series)
    return sorted(found.values(), key=lambda breakdown: max(breakdown.splits))


def _tables(tracks: dict[Key, Track]) -> list[_Breakdown]:
    found: dict[tuple[str, int, _Split], _Breakdown] = {}
    for key, track in tracks.items():
        for series in track.sources:
            empty = _Breakdown(series.sheet.file, frozenset({_split(key)}))
            table = found.setdefault((series.sheet.file, series.table, _split(key)), empty)
            table.sources.setdefault(key, []).append(series)
    return sorted(found.values(), key=lambda table: len(table.sources))


def _drop_groups(stock: Stock, groups: _Breakdown, parts: _Breakdown, findings: Findings) -> None:
    """Sectors and gears, or provinces and ports: one table, or one line of it, is the sum of another."""
    if len(parts.sources) < 2:
        return
    names = [{name for key in table.sources for name in (key.gear, key.region)} for table in (groups, parts)]
    if (names[0] & names[1]) - {""}:
        return
    of_parts = parts.sums(stock.tracks, list(parts.sources))
    for keys in (list(groups.sources), *([key] for key in groups.sources)):
        own = groups.sums(stock.tracks, keys)
        years = [year for year in own if own[year] and year in of_parts]
        if len(years) > 1 and not any(_differ(own[year], of_parts[year], _ROUNDED) for year in years):
            place, what = groups.sources[keys[0]][0].place(0), " with the ".join(map(str, keys))
            findings.remark(remarks.SUM_OF_A_TABLE(place, what=what, table=str(parts)), stock.name)
            for key in keys:
                for year in years:
                    stock.tracks[key] = _without(stock.tracks[key], year, groups.file)
            return


def count_once(stock: Stock, editions: dict[str, tuple], stated: set[str], findings: Findings) -> None:
    """`editions` orders the files, and `stated` names those whose edition the user has set."""
    if len(stock.tracks) < 2:
        return
    for measure in ADDITIVE:
        by_edition = defaultdict(list)
        # One year's sums may agree by chance.
        for table in (own for own in _tables(stock.of(measure)) if len(own.years()) > 1):
            by_edition[editions[table.file], table.splits].append(table)
        for first, second in (pair for tables in by_edition.values() for pair in permutations(tables, 2)):
            _drop_groups(stock, first, second, findings)
        for coarse, fine in combinations(_breakdowns(stock.of(measure)), 2):
            _reconcile(stock, coarse, fine, editions, stated, findings)
    stock.tracks = {key: track for key, track in stock.tracks.items() if track.values}


def _reconcile(
    stock: Stock,
    coarse: _Breakdown,
    fine: _Breakdown,
    editions: dict[str, tuple],
    stated: set[str],
    findings: Findings,
) -> None:
    sides = (coarse, fine)
    keys = [[key for key in own.sources if key not in other.sources] for own, other in (sides, sides[::-1])]
    sums = [side.sums(stock.tracks, own) for side, own in zip(sides, keys, strict=True)]
    years = sorted(year for year in sums[0].keys() & sums[1].keys() if sums[0][year] and sums[1][year])
    if not years:
        return
    whole = Key(keys[0][0].measure, stock.name)
    is_tie = editions[coarse.file] == editions[fine.file]
    later = int(editions[fine.file] >= editions[coarse.file])
    is_renamed = bool(set(map(_split, keys[0])) & set(map(_split, keys[1])))
    if is_renamed and (is_tie or not _are_alike(sums[0], sums[1], _ROUNDED)):
        if coarse.sources.keys() & fine.sources.keys():
            named = {
                "first": str(keys[0][0]),
                "second": str(keys[1][0]),
                "years": spans(years),
                "at": fine.file,
            }
            findings.remark(
                remarks.BOTH_COUNTED(**named, first_file=coarse.file, second_file=fine.file), stock.name
            )
        return
    firsts = [side.sources[own[0]][0] for side, own in zip(sides, keys, strict=True)]
    if firsts[0].is_trips != firsts[1].is_trips and not _are_alike(sums[0], sums[1], _ROUNDED):
        findings.add(trips_beside_totals(whole, coarse.file, fine.file))
        return
    if not _are_alike(sums[0], sums[1], _REVISED) and (is_tie or not stated & {coarse.file, fine.file}):
        shared = sums[0].keys() & sums[1].keys()
        year = min(year for year in shared if _differ(sums[0][year], sums[1][year], _REVISED))
        sentence = (
            f"The {whole} is given {coarse}, and {fine}. In {year} they come to {sums[0][year]:.12g} and"
            f" {sums[1][year]:.12g}. If one holds the other, keep one with the book's `sheet` or `range`, or"
            f" {how_to_set('edition', '2')} in the one to use, and 1 in the other. If they add up, give both"
            " the same gear and region columns."
        )
        findings.add(Problem("breakdowns differ", "", sentence, stock.name))
        return
    cure = " Join gears or regions whose names changed with `aliases`." if is_renamed else ""
    findings.remark(
        remarks.COUNTED_ONCE(what=str(whole), first=str(coarse), second=str(fine), cure=cure), stock.name
    )
    worth = [(_pairs_with_effort(stock, keys[side]), len(sums[side])) for side in (0, 1)]
    better = int(worth[1] >= worth[0])
    for year in years:
        is_changed = _differ(sums[0][year], sums[1][year], _ROUNDED)
        kept = later if (is_changed or is_renamed) and not is_tie else better
        old, new = sums[1 - kept][year], sums[kept][year]
        if is_changed and is_tie:
            tables = {"dropped": str(sides[1 - kept]), "kept": str(sides[kept])}
            findings.remark(
                remarks.BREAKDOWNS_DIFFER(what=str(whole), year=year, old=old, new=new, **tables), stock.name
            )
        elif is_changed:
            revised = revision(whole, year, old, new, sides[1 - kept].file, sides[kept].file)
            if revised not in stock.revisions:
                stock.revisions.append(revised)
        for key in keys[1 - kept]:
            stock.tracks[key] = _without(stock.tracks[key], year, sides[1 - kept].file)


def _pairs_with_effort(stock: Stock, keys: list[Key]) -> bool:
    """Whether CPUE can be had at this level: catch has its effort, or effort its catch."""
    partners = stock.of("effort" if keys[0].measure == "catch" else "catch")
    return any(track.values and _split(key) == _split(keys[0]) for key, track in partners.items())


def _without(track: Track, year: int, file: str) -> Track:
    """A copy, as a fleet's track may serve other stocks."""
    files = track.files or dict.fromkeys(track.values, file)
    if files.get(year) != file:
        return track
    return Track(
        {y: value for y, value in track.values.items() if y != year},
        track.sources,
        files | {year: ""},
        frozenset(own for own in track.added if own[0] != year),
    )


def without_all_species(tracks: dict[Key, Track], findings: Findings) -> dict[Key, Track]:
    """A table by gear or region alone that adds up to all the named stocks is their total, and no stock."""
    unnamed = {key: track for key, track in tracks.items() if key[:2] == ("catch", "")}
    if not unnamed:
        return tracks
    named = {key: track for key, track in tracks.items() if key.measure == "catch" and key.stock}
    if len({key.stock for key in named}) < 2:
        return tracks
    sums: _Sums = defaultdict(float)
    for track in named.values():
        for year, value in track.values.items():
            sums[year] += value or 0
    totals = set()
    for breakdown in _breakdowns(unnamed):
        if _are_alike(breakdown.sums(unnamed, list(breakdown.sources)), sums, _ROUNDED):
            findings.remark(remarks.SUM_OF_STOCKS(table=str(breakdown)))
            totals |= {(s.sheet.file, s.table) for sources in breakdown.sources.values() for s in sources}
    return {
        key: track
        for key, track in tracks.items()
        if key[:2] not in (("catch", ""), ("value", ""))
        or any((series.sheet.file, series.table) not in totals for series in track.sources)
    }
