"""Set a book's discards apart from its landings, and check both against their total."""

from collections import defaultdict
from itertools import product

from catchbook._books import series_remarks
from catchbook._books.check.sums import agrees
from catchbook._books.combine.lines import grouped, of, table_of, tell
from catchbook._books.description import LANDINGS, REMOVALS
from catchbook._books.extract.series import Series, yearly_sums
from catchbook._books.findings import Findings
from catchbook._books.language.fates import fate_in

# ICES's categories: landed, discarded, landed though below the least size, and the logbooks' share of D.
_CODES = {"L": LANDINGS, "D": "discards", "B": LANDINGS, "BMS": LANDINGS, "R": "repeated"}
_MATTERS = 0.1


def settle_fates(lines: list[Series], findings: Findings) -> list[Series]:
    gone = set(totals := of(lines, REMOVALS))
    for table in grouped(of(lines, "catch", "discards"), table_of).values():
        gone |= _by_labels(table)
    counted = (own for own in of(lines, "catch", "discards") if own not in gone) if totals else ()
    under = defaultdict(list)
    for series in counted:
        for names in product(*({name, ""} for name in series.key[1:4])):
            under[table_of(series), names].append(series)
    for place, alike in grouped(totals, lambda series: (table_of(series), series.key[1:4])).items():
        _check(alike, under[place], findings)
    return [series for series in lines if series not in gone]


def _by_labels(table: list[Series]) -> set[Series]:
    """Where a column of parts or gears tells what became of the catch. Returns what is not to be counted."""
    parts, unused = {series.part for series in table}, set()
    codes = _CODES if {"L", "D"} <= parts <= _CODES.keys() else {}
    for series in (own for own in table if own.key.measure == "catch" and (own.part or own.key.gear)):
        fate = codes.get(series.part) or fate_in(series.part) or fate_in(series.key.gear)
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


def _check(totals: list[Series], parts: list[Series], findings: Findings) -> None:
    """It may be the total of the landings alone. Else it shows that they are without their discards."""
    landed, removed, wholes = yearly_sums(of(parts, "catch")), yearly_sums(parts), yearly_sums(totals)
    first, verdicts, least = totals[0], {}, _MATTERS * max(wholes.values(), default=0)
    for year, whole in wholes.items():
        sums = removed.get(year, 0), landed.get(year, 0)
        verdicts[year] = any(agrees(whole, own, len(parts + totals), first.factor) for own in sums)
        if not verdicts[year] and abs(whole - sums[0]) > _MATTERS * max(whole, least):
            figures = {"header": first.label, "year": year, "total": whole, "parts": sums[0]}
            tell(findings, first, series_remarks.REMOVALS_DIFFER, **figures)
    for total in totals:
        for entry in (entry for entry in total.entries() if entry.year in verdicts):
            total.checked(entry.position, verdicts[entry.year])
        total.leave_out("it is the total of the landings and the discards")
    for series in of(parts, "catch"):
        series.holds = series.holds or LANDINGS
