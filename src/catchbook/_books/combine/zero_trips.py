"""A trip that landed only other species, with a gear that catches this one, is a zero for it."""

from collections import Counter, defaultdict
from collections.abc import Hashable
from dataclasses import replace

from catchbook._books import series_remarks
from catchbook._books.combine.lines import by_stock, cells_of, grouped, of, tell
from catchbook._books.combine.yearly import changes_by
from catchbook._books.description import CATCHES, EFFORTS, Logbook
from catchbook._books.extract.series import Series, first_and_last
from catchbook._books.findings import Findings

# In this share of the trips with several rows, all rows have one effort, if it is repeated.
NEARLY_ALL = 0.9
# A stock's share of the rows moves with the other stocks too, so it must move further than a tenth to count.
_MATTERS = 1.25

# The effort cells of one trip, or of one of its hauls: by stock, a series and its positions.
_Haul = dict[str, tuple[Series, list[int]]]


def zero_trips(table: list[Series], logbook: Logbook, findings: Findings) -> list[Series]:
    """The efforts to add to a logbook's series. Only the years in which it records a species have zeros."""
    catches, efforts = of(table, *CATCHES), of(table, *EFFORTS)
    if not efforts or len(by_stock(catches)) < 2:
        return []
    recorded = {(series.key.stock, entry.year) for series in catches for entry in series.entries()}
    if len(by_stock(efforts)) < 2:
        _fill_blanks(catches, recorded, findings)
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
    donors = {place: [(h, *max(h.values(), key=_filled)) for h in hauls] for place, hauls in fleets.items()}
    for key in dict.fromkeys(series.key for series in efforts if series.key[1:4] in caught):
        taken: dict[Series, list[int]] = defaultdict(list)
        for haul, series, positions in donors.get((key.gear, key.region), ()):
            own = haul.get(key.stock)
            # The effort may stand only in the row of the first species.
            is_lacking = own is None or (own[0] is not series and not _filled(own))
            if is_lacking and (key.stock, series.years[positions[0]]) in recorded:
                taken[series] += positions
        for series, positions in taken.items():
            found.append(replace(series.only(positions), key=key, caught_none=True))
            tell(findings, found[-1], series_remarks.ZERO_TRIPS)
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


def _fill_blanks(catches: list[Series], recorded: set[tuple[str, int]], findings: Findings) -> None:
    """With a column for each species, an empty cell is nil, unless that column writes its zeros."""
    landed = {row for own in catches for row, value in zip(own.rows, own.values, strict=True) if value}
    with_zeros = {own.key.stock for own in catches if 0 in own.values}
    for series in (own for own in catches if None in own.values and own.key.stock not in with_zeros):
        empty = (cell for cell in cells_of([series]) if series.cell(cell.position) == "")
        if blanks := [own for own in empty if own.row in landed and (series.key.stock, own.year) in recorded]:
            tell(findings, series, series_remarks.ZERO_TRIPS)
        for cell in blanks:
            series.values[cell.position] = 0.0


def _rows_by_year(lines: list[Series]) -> Counter[int]:
    return Counter(year for series in lines for year in series.years)


def _doubt_untold_trips(catches: list[Series], findings: Findings) -> None:
    """Where a stock's rows are all landings of it, and its share of the rows changes."""
    of_gears = {gear: _rows_by_year(own) for gear, own in grouped(catches, lambda own: own.key.gear).items()}
    for own in (own for own in by_stock(catches).values() if not any(0 in series.values for series in own)):
        every = sum((of_gears[gear] for gear in {series.key.gear for series in own}), Counter[int]())
        shares = {year: count / every[year] for year, count in _rows_by_year(own).items()}
        if changes_by(shares, _MATTERS):
            first, last = first_and_last(shares)
            tell(findings, own[0], series_remarks.TRIPS_NOT_TOLD, first=first, last=last)
