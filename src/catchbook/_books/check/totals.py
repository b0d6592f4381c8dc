"""Totals and subtotals are checks: compare each with its parts, then set it aside."""

from itertools import groupby

from catchbook._books import remarks
from catchbook._books.check.mismatches import part_inside_another, remark_on
from catchbook._books.check.sums import (
    Mismatch,
    Parts,
    PartsByName,
    adds_up,
    largest_catch,
    mostly_adds_up,
    namesakes,
)
from catchbook._books.check.time_totals import without_totals_over_time
from catchbook._books.description import ADDITIVE, SPREADS
from catchbook._books.extract.series import Series
from catchbook._books.findings import Findings
from catchbook._books.language.meanings import is_total, may_name_a_whole, name_beside_total


def without_totals(table: list[Series], findings: Findings) -> list[Series]:
    """The parts of one table. A total that has no parts is the only figure there is, and stays."""
    table = without_totals_over_time(table, findings)
    parts = [series for series in table if not series.total_over]
    # One that becomes a part must do so before those over more dimensions are looked at.
    totals = sorted(
        (series for series in table if series.total_over),
        key=lambda own: (len(own.total_over), own.total_over),
    )
    spreads = [series for series in totals if series.key.measure in SPREADS and series.total_over]
    totals = [series for series in totals if series.key.measure not in SPREADS and series.total_over]
    keys, found = [total.key for total in totals], PartsByName(parts, totals)
    for _, alike in groupby(totals, lambda own: own.total_over):
        dropped: set[Series] = set()
        for total in (kept := list(alike)):
            dropped.update(_after_total(total, found.parts_of(total), findings))
        if dropped or not all(own.total_over for own in kept):
            parts = [own for own in (*parts, *kept) if not own.total_over and own not in dropped]
            found = PartsByName(parts, [total for total in totals if total.total_over])
    # The uncertainty of a total index follows that index, or goes with it.
    indices = {key: own for own, key in zip(totals, keys, strict=True) if not own.total_over}
    for spread in spreads:
        if index := indices.get(spread.key._replace(measure="index")):
            spread.key, spread.total_over = index.key._replace(measure=spread.key.measure), ()
            parts.append(spread)
    indices_left = {part.key[1:] for part in parts if part.key.measure == "index"}
    gone = {own.key[1:] for own in table if own.key.measure == "index"} - indices_left
    return [part for part in parts if not (part.key.measure in SPREADS and part.key[1:] in gone)]


def _after_total(total: Series, own: Parts, findings: Findings) -> list[Series]:
    """The parts that are no longer to be counted. A total that is to be counted loses its `total_over`."""
    if not own.lines:
        total.total_over = ()
        return []
    is_of_one_stock = {part.key.stock for part in own.lines} == {total.key.stock}
    if total.key.measure == "index" and not total.is_cpue and is_of_one_stock:
        return _with_total_index(total, own.lines, findings)
    if total.key.measure not in ADDITIVE:
        return []
    mismatches = own.mismatches(total)
    if mismatches and (alike := namesakes(total, own)):
        own, mismatches = alike, alike.mismatches(total)
    if not is_total(total.total_label) and all(
        own.parts > (total.values[own.position] or 0) for own in mismatches
    ):
        # It may be the total of any few of them, so it can confirm them but not deny them.
        _note_checks(total, mismatches, only_agreeing=True)
        return []
    _note_checks(total, mismatches)
    if not mismatches:
        _doubt_lines_outside(total, own, findings)
    if mismatches and (inner := part_inside_another(total, mismatches, own.lines, findings)):
        _note_checks(total, [])
        return inner
    if _holds_more_than_its_parts(total, own.lines, mismatches):
        return _with_total_in_place(total, mismatches, own.lines, findings)
    for mismatch in mismatches:
        remark_on(mismatch, own.lines, findings)
    return []


def _doubt_lines_outside(total: Series, parts: Parts, findings: Findings) -> None:
    """A stock's only total adds up without the lines after it, such as a limit, yet they join its catch."""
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
        findings.about(after[0], remarks.OUTSIDE_THE_TOTAL(after[0].place(0), **figures))


def _note_checks(total: Series, mismatches: list[Mismatch], only_agreeing: bool = False) -> None:
    wrong = {mismatch.position for mismatch in mismatches}
    for entry in (
        own for own in total.entries() if own.value and not (only_agreeing and own.position in wrong)
    ):
        total.checked(entry.position, entry.position not in wrong)


def _holds_more_than_its_parts(total: Series, parts: list[Series], mismatches: list[Mismatch]) -> bool:
    """As "All boats" does beside only some kinds of boat, and "Total catch" beside one other column."""
    is_over = all((total.values[own.position] or 0) > own.parts for own in mismatches)
    is_of_one_stock = "stock" not in total.total_over and may_name_a_whole(total.total_label)
    has_one_part = len(parts) == 1 and parts[0].key.stock == total.key.stock and parts[0].rows == total.rows
    return (
        (is_of_one_stock or has_one_part)
        and is_over
        and bool(mismatches)
        and not mostly_adds_up(total, mismatches)
    )


def _with_total_in_place(
    total: Series, mismatches: list[Mismatch], own: list[Series], findings: Findings
) -> list[Series]:
    share = sum(mismatch.parts for mismatch in mismatches) / sum(
        total.values[m.position] or 0 for m in mismatches
    )
    figures = {"name": total.total_label, "what": str(total.key), "gap": 1 - share}
    findings.about(total, remarks.TOTAL_USED(total.place(0), **figures))
    total.total_over, total.checks, years = (), None, {entry.year for entry in total.entries()}
    for part in own:
        part.leave_out(
            f"{total.total_label!r} holds it", {at for at, year in enumerate(part.years) if year in years}
        )
    return [part for part in own if not part.years]


def _with_total_index(total: Series, own: list[Series], findings: Findings) -> list[Series]:
    """A "total biomass" is the sum of a survey's strata, or else an index beside the others."""
    strata = [part for part in own if part.stratum and part.stratum.adds_up]
    if len({frozenset(entry.year for entry in part.entries()) for part in strata}) > 1:
        total.leave_out("it may lack the strata that were not surveyed")
        return []
    total.total_over = ()
    if len(own) < 2 or not adds_up(total, own):
        total.key = total.key._replace(series="total")
        return []
    findings.about(total, remarks.STRATA(total.sheet.title, header=total.label))
    for stratum in own:
        stratum.leave_out("the total index holds it")
    return own
