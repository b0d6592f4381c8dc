"""Check a book's landings and discards against their total."""

from collections import defaultdict
from itertools import product

from catchbook._books import series_remarks
from catchbook._books.check.sums import agrees
from catchbook._books.combine.lines import grouped, of, table_of, tell
from catchbook._books.description import LANDINGS, REMOVALS
from catchbook._books.extract.series import Series, yearly_sums
from catchbook._books.findings import Findings

_MATTERS = 0.1


def settle_fates(lines: list[Series], findings: Findings) -> list[Series]:
    gone = set(totals := of(lines, REMOVALS))
    counted = (own for own in of(lines, "catch", "discards") if own not in gone) if totals else ()
    under = defaultdict(list)
    for series in counted:
        for names in product(*({name, ""} for name in series.key[1:4])):
            under[table_of(series), names].append(series)
    for place, alike in grouped(totals, lambda series: (table_of(series), series.key[1:4])).items():
        _check(alike, under[place], findings)
    return [series for series in lines if series not in gone]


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
