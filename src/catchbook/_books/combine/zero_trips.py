"""A trip that landed only other species, with a gear that catches this one, is a zero for it."""

from collections import Counter, defaultdict
from collections.abc import Hashable
from dataclasses import replace

from catchbook._books import series_remarks
from catchbook._books.combine.trip_efforts import NEARLY_ALL
from catchbook._books.description import CATCHES, EFFORTS, Logbook
from catchbook._books.extract.series import Series, first_and_last
from catchbook._books.findings import Findings

# A stock's share of the rows moves with the other stocks too, so it must move further than a tenth to count.
_MATTERS = 1.25

# The effort cells of one trip, or of one of its hauls: by stock, a series and its positions.
_Haul = dict[str, tuple[Series, list[int]]]


def zero_trips(table: list[Series], logbook: Logbook, findings: Findings) -> list[Series]:
    """The efforts to add to a logbook's series. Only the years in which it records a species have zeros."""
    catches = [series for series in table if series.key.measure in CATCHES]
    efforts = [series for series in table if series.key.measure in EFFORTS]
    if not efforts or len({series.key.stock for series in catches}) < 2:
        return []
    years: dict[str, set[int]] = defaultdict(set)
    for series in catches:
        years[series.key.stock] |= {
            year for year, own in zip(series.years, series.values, strict=True) if own is not None
        }
    if len({series.key.stock for series in efforts}) < 2:
        _fill_blanks(catches, years, findings)
        return []
    fleets = _hauls_by_fleet(efforts, logbook)
    mixed = [_has_one_effort(haul) for own in fleets.values() for haul in own if len(haul) > 1]
    if not fleets or sum(mixed) < NEARLY_ALL * len(mixed):
        _doubt_untold_trips(catches, findings)
        return []
    if not mixed and not any(series.key.gear for series in efforts):
        # Nothing shows that one fleet fishes for these stocks.
        return []
    caught, found = {series.key[1:4] for series in catches if any(series.values)}, []
    donors = {
        place: [(haul, *max(haul.values(), key=_filled)) for haul in own] for place, own in fleets.items()
    }
    for key in dict.fromkeys(series.key for series in efforts if series.key[1:4] in caught):
        taken: dict[Series, list[int]] = defaultdict(list)
        for haul, series, positions in donors.get((key.gear, key.region), ()):
            own = haul.get(key.stock)
            # The effort may stand only in the row of the first species.
            is_lacking = own is None or (own[0] is not series and not _filled(own))
            if is_lacking and series.years[positions[0]] in years[key.stock]:
                taken[series] += positions
        for series, positions in taken.items():
            found.append(replace(series.only(positions), key=key, caught_none=True))
            findings.about(found[-1], series_remarks.ZERO_TRIPS(series.sheet.title))
    return found


def _hauls_by_fleet(efforts: list[Series], logbook: Logbook) -> dict[tuple[str, str], list[_Haul]]:
    fleets: dict[tuple[str, str], dict[Hashable, _Haul]] = defaultdict(lambda: defaultdict(dict))
    for series in efforts if logbook.trips else ():
        hauls, stock = fleets[series.key.gear, series.key.region], series.key.stock
        for position, row in enumerate(series.rows):
            if row in logbook.trips:
                own, positions = hauls[logbook.trips[row], logbook.hauls[row]].setdefault(stock, (series, []))
                positions += [position] if own is series else []
    return {place: list(hauls.values()) for place, hauls in fleets.items()}


def _filled(cells: tuple[Series, list[int]]) -> int:
    series, positions = cells
    return sum(1 for position in positions if series.values[position])


def _has_one_effort(haul: _Haul) -> bool:
    """Else its species' rows are of other trips that have the same number."""
    efforts = [{series.values[at] for at in positions} - {None, 0} for series, positions in haul.values()]
    return set().union(*efforts) in efforts


def _fill_blanks(catches: list[Series], years: dict[str, set[int]], findings: Findings) -> None:
    """With a column for each species, an empty cell is nil, unless that column writes its zeros."""
    landed = {row for own in catches for row, value in zip(own.rows, own.values, strict=True) if value}
    with_zeros = {own.key.stock for own in catches if 0 in own.values}
    for series in (own for own in catches if None in own.values and own.key.stock not in with_zeros):
        cells = enumerate(zip(series.rows, series.years, series.cells(), strict=True))
        blanks = [
            at
            for at, (row, year, cell) in cells
            if cell == "" and row in landed and year in years[series.key.stock]
        ]
        for position in blanks:
            series.values[position] = 0.0
        if blanks:
            findings.about(series, series_remarks.ZERO_TRIPS(series.sheet.title))


def _doubt_untold_trips(catches: list[Series], findings: Findings) -> None:
    """Where a stock's rows are all landings of it, and its share of the rows changes."""
    by_stock = defaultdict(list)
    for series in catches:
        by_stock[series.key.stock].append(series)
    for own in (own for own in by_stock.values() if not any(0 in series.values for series in own)):
        gears = {series.key.gear for series in own}
        rows = Counter(year for series in own for year in series.years)
        every = Counter(year for series in catches if series.key.gear in gears for year in series.years)
        first, last = first_and_last({year: count / every[year] for year, count in rows.items()})
        if max(first, last) > _MATTERS * min(first, last):
            findings.about(own[0], series_remarks.TRIPS_NOT_TOLD(own[0].sheet.title, first=first, last=last))
