"""Totals and subtotals are checks: compare each with its parts, then set it aside."""

from itertools import groupby

from catchbook._books import remarks
from catchbook._books.check.mismatches import part_inside_another, remark_on_mismatch
from catchbook._books.check.sums import (
    Mismatch,
    Parts,
    PartsByName,
    adds_up,
    largest_catch,
    mostly_adds_up,
    parts_with_its_name,
)
from catchbook._books.check.time_totals import without_totals_over_time
from catchbook._books.data_model import ADDITIVE, SPREADS
from catchbook._books.extract.series import Series, without_measure
from catchbook._books.findings import Findings
from catchbook._books.language.meanings import is_total, may_name_a_whole, name_beside_total


def without_totals(table: list[Series], findings: Findings) -> list[Series]:
    """Return the series of one table that count, after checking its totals against their parts.

    A total that has no parts is the only figure there is, and stays.
    """
    table = without_totals_over_time(table, findings)
    parts = [series for series in table if not series.total_over]
    # A total may become a part. It must do so before the totals over more dimensions are checked.
    totals = sorted(
        (series for series in table if series.total_over),
        key=lambda total: (len(total.total_over), total.total_over),
    )
    uncertainties = [series for series in totals if series.key.measure in SPREADS]
    totals = [series for series in totals if series.key.measure not in SPREADS]
    keys, lookup = [total.key for total in totals], PartsByName(parts, totals)
    for _, same_dimensions in groupby(totals, lambda total: total.total_over):
        dropped: set[Series] = set()
        for total in (kept := list(same_dimensions)):
            dropped.update(_check_total(total, lookup.parts_of(total), findings))
        if dropped or not all(total.total_over for total in kept):
            parts = [series for series in (*parts, *kept) if not series.total_over and series not in dropped]
            lookup = PartsByName(parts, [total for total in totals if total.total_over])
    # The uncertainty of a total index is kept, or dropped, with that index.
    indices = {key: total for total, key in zip(totals, keys, strict=True) if not total.total_over}
    for uncertainty in uncertainties:
        if index := indices.get(uncertainty.key._replace(measure="index")):
            uncertainty.key, uncertainty.total_over = index.key._replace(measure=uncertainty.key.measure), ()
            parts.append(uncertainty)
    indices_left = {without_measure(part.key) for part in parts if part.key.measure == "index"}
    indices_dropped = {
        without_measure(series.key) for series in table if series.key.measure == "index"
    } - indices_left
    return [
        part
        for part in parts
        if not (part.key.measure in SPREADS and without_measure(part.key) in indices_dropped)
    ]


def _check_total(total: Series, parts: Parts, findings: Findings) -> list[Series]:
    """Check one total, and return the parts that are no longer to be counted.

    A total that is itself to be counted loses its `total_over`.
    """
    if not parts.lines:
        total.total_over = ()
        return []
    is_of_one_stock = {part.key.stock for part in parts.lines} == {total.key.stock}
    if total.key.measure == "index" and not total.is_cpue and is_of_one_stock:
        return _use_total_index(total, parts.lines, findings)
    if total.key.measure not in ADDITIVE:
        return []
    mismatches = parts.mismatches(total)
    if mismatches and (same_name := parts_with_its_name(total, parts)):
        parts, mismatches = same_name, same_name.mismatches(total)
    is_under_its_parts = all(
        mismatch.parts > (total.values[mismatch.position] or 0) for mismatch in mismatches
    )
    if is_under_its_parts and not is_total(total.total_label):
        # It may be the total of any few of them, so it can confirm them but not deny them.
        _note_checks(total, mismatches, only_agreeing=True)
        return []
    _note_checks(total, mismatches)
    if not mismatches:
        _doubt_lines_outside(total, parts, findings)
    if mismatches and (inner := part_inside_another(total, mismatches, parts.lines, findings)):
        _note_checks(total, [])
        return inner
    if _holds_more_than_its_parts(total, parts.lines, mismatches):
        return _use_total_for_parts(total, mismatches, parts.lines, findings)
    differing = {total.years[mismatch.position] for mismatch in mismatches}
    agreeing = {year for year, value in zip(total.years, total.values, strict=True) if value} - differing
    for mismatch in mismatches:
        remark_on_mismatch(mismatch, parts.lines, findings, agreeing)
    return []


def _doubt_lines_outside(total: Series, parts: Parts, findings: Findings) -> None:
    """Doubt the lines after a stock's only total, if it adds up without them. They may be a quota."""
    is_bare = (
        total.key.measure == "catch" and len(parts.totals) == 1 and not name_beside_total(total.total_label)
    )
    after = [
        line
        for line in parts.lines
        if is_bare and (line.rows[0], line.columns[0]) > (total.rows[0], total.columns[0])
    ]
    if not after or len({line.key.stock for line in parts.lines}) > 1 or len(after) == len(parts.lines):
        return
    if not mostly_adds_up(total, Parts(parts.lines).mismatches(total)):
        figures = {"what": str(after[0].key), "tonnes": largest_catch(after), "at": str(after[0].key)}
        findings.remark_on(after[0], remarks.OUTSIDE_THE_TOTAL(after[0].place(0), **figures))


def _note_checks(total: Series, mismatches: list[Mismatch], only_agreeing: bool = False) -> None:
    wrong = {mismatch.position for mismatch in mismatches}
    for entry in total.entries():
        if entry.value and not (only_agreeing and entry.position in wrong):
            total.note_check(entry.position, entry.position not in wrong)


def _holds_more_than_its_parts(total: Series, parts: list[Series], mismatches: list[Mismatch]) -> bool:
    """Return whether the total is the catch, and the lines beside it are only some of its parts.

    So it is with "All boats" beside some kinds of boat, and with "Total catch" beside one other column.
    """
    is_over = all((total.values[mismatch.position] or 0) > mismatch.parts for mismatch in mismatches)
    is_of_one_stock = "stock" not in total.total_over and may_name_a_whole(total.total_label)
    has_one_part = len(parts) == 1 and parts[0].key.stock == total.key.stock and parts[0].rows == total.rows
    return (
        (is_of_one_stock or has_one_part)
        and is_over
        and bool(mismatches)
        and not mostly_adds_up(total, mismatches)
    )


def _use_total_for_parts(
    total: Series, mismatches: list[Mismatch], parts: list[Series], findings: Findings
) -> list[Series]:
    """Count the total in place of its parts, and return the parts that have no year left."""
    in_total = sum(total.values[mismatch.position] or 0 for mismatch in mismatches)
    share = sum(mismatch.parts for mismatch in mismatches) / in_total
    figures = {"name": total.total_label, "what": str(total.key), "gap": 1 - share}
    findings.remark_on(total, remarks.TOTAL_USED(total.place(0), **figures))
    total.total_over, total.checks, years = (), None, {entry.year for entry in total.entries()}
    for part in parts:
        part.leave_out(
            f"{total.total_label!r} holds it", {at for at, year in enumerate(part.years) if year in years}
        )
    return [part for part in parts if not part.years]


def _use_total_index(total: Series, parts: list[Series], findings: Findings) -> list[Series]:
    """Decide what a "total biomass" is, and return the indices that it replaces.

    If it is the sum of a survey's strata, it replaces them. Otherwise it is one more index, named "total".
    """
    strata = [part for part in parts if part.stratum and part.stratum.adds_up]
    if len({frozenset(entry.year for entry in part.entries()) for part in strata}) > 1:
        total.leave_out("it may lack the strata that were not surveyed")
        return []
    total.total_over = ()
    if len(parts) < 2 or not adds_up(total, parts):
        total.key = total.key._replace(series="total")
        return []
    findings.remark_on(total, remarks.STRATA(total.sheet.title, header=total.label))
    for stratum in parts:
        stratum.leave_out("the total index holds it")
    return parts
