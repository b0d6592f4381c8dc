"""Set a book's discards apart from its landings, and check both against their total."""

from collections import defaultdict

from catchbook._books import series_remarks
from catchbook._books.check.sums import agrees
from catchbook._books.description import LANDINGS, REMOVALS
from catchbook._books.extract.series import Series, yearly_sums
from catchbook._books.findings import Findings
from catchbook._books.language.fates import fate_in

# ICES's categories: landed, discarded, landed though below the least size, and the logbooks' share of D.
_CODES = {"L": LANDINGS, "D": "discards", "B": LANDINGS, "BMS": LANDINGS, "R": "repeated"}
_MATTERS = 0.1


def settle_fates(book: list[Series], findings: Findings) -> None:
    tables: dict[int, list[Series]] = defaultdict(list)
    for series in (own for own in book if own.key.measure in ("catch", "discards", REMOVALS)):
        tables[series.table].append(series)
    gone: set[Series] = set()
    for table in tables.values():
        gone |= _by_labels(table)
        for total in (own for own in table if own.key.measure == REMOVALS):
            _check(total, [own for own in table if own not in gone], findings)
            gone.add(total)
    book[:] = [series for series in book if series not in gone]


def _by_labels(table: list[Series]) -> set[Series]:
    """Where a column of parts or gears tells what became of the catch. Returns what is not to be counted."""
    parts, unused = {series.part for series in table}, set()
    codes = _CODES if {"L", "D"} <= parts <= _CODES.keys() else {}
    for series in (own for own in table if own.key.measure == "catch" and (own.part or own.key.gear)):
        of_gear = fate_in(series.key.gear)
        fate = codes.get(series.part) or fate_in(series.part) or of_gear
        if fate in ("alive", "repeated"):
            series.leave_out("it is released alive" if fate == "alive" else "the discards hold it")
            unused.add(series)
        elif fate == "discards":
            series.key, series.holds = series.key._replace(measure=fate), ""
        elif fate == LANDINGS:
            series.holds = fate
    for series in table if any(own.key.measure == "discards" and own.part for own in table) else ():
        # The other parts of a catch are not its discards.
        series.holds = series.holds or (LANDINGS if series.key.measure == "catch" and series.part else "")
    return unused


def _check(total: Series, table: list[Series], findings: Findings) -> None:
    """It may be the total of the landings alone. Else it shows that they are without their discards."""
    own = [
        series
        for series in table
        if all(name in ("", theirs) for name, theirs in zip(total.key[1:4], series.key[1:4], strict=True))
    ]
    catches = [series for series in own if series.key.measure == "catch"]
    landed, discarded = yearly_sums(catches), yearly_sums([s for s in own if s.key.measure == "discards"])
    totals = yearly_sums([series for series in own if series.key == total.key])
    verdicts, largest = {}, max(totals.values(), default=0)
    for year, whole in totals.items():
        parts = landed.get(year, 0) + discarded.get(year, 0)
        verdicts[year] = any(
            agrees(whole, sum_, len(own), total.factor) for sum_ in (parts, landed.get(year, 0))
        )
        if not verdicts[year] and abs(whole - parts) > _MATTERS * max(whole, _MATTERS * largest):
            figures = {"header": total.label, "year": year, "total": whole, "parts": parts}
            findings.about(total, series_remarks.REMOVALS_DIFFER(total.sheet.title, **figures))
    for entry in (entry for entry in total.entries() if entry.year in verdicts):
        total.checked(entry.position, verdicts[entry.year])
    total.leave_out("it is the total of the landings and the discards")
    for series in catches:
        series.holds = series.holds or LANDINGS
