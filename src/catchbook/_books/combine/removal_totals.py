"""Check a book's landings and discards against their total."""

from collections import defaultdict
from itertools import product

from catchbook._books import series_remarks
from catchbook._books.check.sums import agrees
from catchbook._books.combine.lines import grouped, remark_on_table, select, table_of
from catchbook._books.data_model import LANDINGS, REMOVALS
from catchbook._books.extract.series import Series, stock_and_fleet, yearly_sums
from catchbook._books.findings import Findings

# A total that is off by more than this share is a doubt.
_DOUBT_SHARE = 0.1


def without_removal_totals(lines: list[Series], findings: Findings) -> list[Series]:
    """Return the series without the totals of landings and discards, after checking each."""
    dropped = set(totals := select(lines, REMOVALS))
    counted = (
        (series for series in select(lines, "catch", "discards") if series not in dropped) if totals else ()
    )
    parts = defaultdict(list)
    for series in counted:
        for names in product(*({name, ""} for name in stock_and_fleet(series.key))):
            parts[table_of(series), names].append(series)
    by_place = grouped(totals, lambda series: (table_of(series), stock_and_fleet(series.key)))
    for place, same_place in by_place.items():
        _check(same_place, parts[place], findings)
    return [series for series in lines if series not in dropped]


def _check(totals: list[Series], parts: list[Series], findings: Findings) -> None:
    """Compare a total with the landings and discards, and with the landings alone, and leave it out.

    Such a total also shows that the catch beside it is the landings.
    """
    landed, removed, wholes = yearly_sums(select(parts, "catch")), yearly_sums(parts), yearly_sums(totals)
    first, verdicts, least = totals[0], {}, _DOUBT_SHARE * max(wholes.values(), default=0)
    for year, whole in wholes.items():
        sums = removed.get(year, 0), landed.get(year, 0)
        verdicts[year] = any(agrees(whole, summed, len(parts + totals), first.factor) for summed in sums)
        if not verdicts[year] and abs(whole - sums[0]) > _DOUBT_SHARE * max(whole, least):
            figures = {"header": first.label, "year": year, "total": whole, "parts": sums[0]}
            remark_on_table(findings, first, series_remarks.REMOVALS_DIFFER, **figures)
    for total in totals:
        for entry in (entry for entry in total.entries() if entry.year in verdicts):
            total.note_check(entry.position, verdicts[entry.year])
        total.leave_out("it is the total of the landings and the discards")
    for series in select(parts, "catch"):
        series.holds = series.holds or LANDINGS
