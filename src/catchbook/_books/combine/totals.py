"""Totals and subtotals are checks: compare each with its parts, then set it aside."""

from catchbook._books import remarks
from catchbook._books.combine.overlaps import (
    largest_catch,
    part_inside_another,
    remark_on,
    without_parts_named_inside,
)
from catchbook._books.combine.subtotals import without_subtotals
from catchbook._books.combine.sums import Mismatch, Parts, PartsByName, adds_up, mostly_adds_up
from catchbook._books.combine.time_totals import without_totals_over_time
from catchbook._books.description import ADDITIVE, SPREADS
from catchbook._books.extract.series import Series
from catchbook._books.findings import Findings, Problem
from catchbook._books.language.matching import plain
from catchbook._books.language.meanings import name_beside_total, says_all


def without_totals(table: list[Series], findings: Findings) -> list[Series]:
    """The parts of one table. A total that has no parts is the only figure there is, and stays."""
    table = without_totals_over_time(table, findings)
    totals = [series for series in table if series.total_over]
    parts = without_subtotals([series for series in table if not series.total_over], totals, findings)
    parts = without_parts_named_inside(parts, findings)
    totals = _without_those_of_subtotals(totals, table, parts)
    if stocks := _stocks_named_as_totals(parts, totals, findings):
        counted = {*parts, *stocks}
        parts = [series for series in table if series in counted]
    spreads = [series for series in totals if series.key.measure in SPREADS and series.total_over]
    totals = [series for series in totals if series.key.measure not in SPREADS and series.total_over]
    keys, found = [total.key for total in totals], PartsByName(parts, totals)
    for total in totals:
        if (kept := _after_total(total, found.parts_of(total), parts, findings)) is not parts:
            parts = kept
            found = PartsByName(parts, [own for own in totals if own.total_over])
    # The uncertainty of a total index follows that index, or goes with it.
    indices = {key: own for own, key in zip(totals, keys, strict=True) if not own.total_over}
    for spread in spreads:
        if index := indices.get(spread.key._replace(measure="index")):
            spread.key, spread.total_over = index.key._replace(measure=spread.key.measure), ()
            parts.append(spread)
    return parts


def _without_those_of_subtotals(
    totals: list[Series], table: list[Series], parts: list[Series]
) -> list[Series]:
    """Where "Groundfish" is a subtotal in each gear, its line for all gears is no stock either."""
    gone = (
        {own.key.stock for own in table if totals and not own.total_over}
        - {own.key.stock for own in parts}
        - {""}
    )
    for total in (own for own in totals if own.key.stock in gone):
        total.leave_out("it is a subtotal")
    return [own for own in totals if own.key.stock not in gone]


def _after_total(total: Series, own: Parts, parts: list[Series], findings: Findings) -> list[Series]:
    """The table's parts once this total is dealt with: the same list, if they stay as they are."""
    if not own.lines:
        total.total_over = ()
        return [*parts, total]
    if (
        total.key.measure == "index"
        and not total.is_cpue
        and {p.key.stock for p in own.lines} == {total.key.stock}
    ):
        return _with_total_index(total, own.lines, parts, findings)
    if total.key.measure not in ADDITIVE:
        return parts
    mismatches = own.mismatches(total)
    if mismatches and (namesakes := _namesakes(total, own)):
        own, mismatches = namesakes, namesakes.mismatches(total)
    _note_checks(total, mismatches)
    if not mismatches:
        _doubt_lines_outside(total, own, findings)
    if mismatches and (inner := part_inside_another(total, mismatches, own.lines, findings)):
        _note_checks(total, [])
        return [part for part in parts if part not in inner]
    if _holds_more_than_its_parts(total, own.lines, mismatches):
        return _with_total_in_place(total, mismatches, own.lines, parts, findings)
    for mismatch in mismatches:
        remark_on(mismatch, own.lines, findings)
    return parts


def _doubt_lines_outside(total: Series, parts: Parts, findings: Findings) -> None:
    """A stock's only total adds up without the lines after it, such as a limit, yet they join its catch."""
    is_bare = (
        total.key.measure == "catch" and len(parts.totals) == 1 and not name_beside_total(total.total_label)
    )
    after = [
        own
        for own in parts.lines
        if is_bare and (own.rows[0], own.columns[0]) > (total.rows[0], total.columns[0])
    ]
    if not after or len({own.key.stock for own in parts.lines}) > 1 or len(after) == len(parts.lines):
        return
    if not mostly_adds_up(total, Parts(parts.lines).mismatches(total)):
        figures = {"what": str(after[0].key), "tonnes": largest_catch(after), "at": str(after[0].key)}
        findings.about(after[0], remarks.OUTSIDE_THE_TOTAL(after[0].place(0), **figures))


def _note_checks(total: Series, mismatches: list[Mismatch]) -> None:
    wrong = {mismatch.position for mismatch in mismatches}
    for entry in (own for own in total.entries() if own.value):
        total.checked(entry.position, entry.position not in wrong)


def _holds_more_than_its_parts(total: Series, parts: list[Series], mismatches: list[Mismatch]) -> bool:
    """As "All boats" does beside only some kinds of boat, and "Total catch" beside one other column."""
    is_over = all((total.values[own.position] or 0) > own.parts for own in mismatches)
    is_of_one_stock = "stock" not in total.total_over and says_all(total.total_label)
    has_one_part = len(parts) == 1 and parts[0].key.stock == total.key.stock and parts[0].rows == total.rows
    return (
        (is_of_one_stock or has_one_part)
        and is_over
        and bool(mismatches)
        and not mostly_adds_up(total, mismatches)
    )


def _with_total_in_place(
    total: Series, mismatches: list[Mismatch], own: list[Series], parts: list[Series], findings: Findings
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
    return [*(part for part in parts if part.years), total]


def _stocks_named_as_totals(parts: list[Series], totals: list[Series], findings: Findings) -> list[Series]:
    """Lines such as "Cod total" and "Hake, all areas" that are stocks after all. They become parts."""
    named = [own for own in totals if "stock" in own.total_over and name_beside_total(own.total_label)]
    table = PartsByName(parts, totals)
    unsure = [own for own in named if own.key.measure == "catch" and not _is_a_sum(own, table.parts_of(own))]
    if not unsure:
        return []
    with_parts = [total for total in unsure if table.parts_of(total).lines]
    # The table's own total may show that they are stocks, by counting them.
    whole = Parts([own for own in (*parts, *unsure) if own.key.measure == "catch"])
    grand = [
        own
        for own in totals
        if own.key.measure == "catch" and own not in named and own.total_over == ("stock",)
    ]
    if with_parts and not any(mostly_adds_up(own, whole.mismatches(own)) for own in grand):
        for total in with_parts:
            sentence = (
                f"{total.total_label!r} is named as a total, but the lines beside it do not add up to it. Say"
                " whether it is a stock of its own, or a total to be left out."
            )
            cures = [{"not_totals": [total.total_label]}, {"ignore": [total.total_label]}]
            findings.add(Problem("total or stock", total.place(0), sentence, "", total.sheet.file, cures))
    labels = {total.total_label for total in unsure}
    stocks = [own for own in named if own.total_label in labels]
    for stock in stocks:
        stock.key = stock.key._replace(stock=stock.total_label)
        stock.total_over = tuple(own for own in stock.total_over if own != "stock")
    return [stock for stock in stocks if not stock.total_over]


def _namesakes(total: Series, parts: Parts) -> Parts | None:
    """The lines that have the name of a total such as "Cod total", if they add up to it."""
    name = name_beside_total(total.total_label) if "stock" in total.total_over else ""
    found = Parts([own for own in parts.lines if f" {name} " in f" {plain(own.key.stock)} "] if name else [])
    return found if found.lines and mostly_adds_up(total, found.mismatches(total)) else None


def _is_a_sum(total: Series, parts: Parts) -> bool:
    """Of all the lines, of those beside it, or of those that have its name."""
    is_a_sum = not any(total.values) or mostly_adds_up(total, parts.mismatches(total))
    return bool(parts.lines) and (is_a_sum or _namesakes(total, parts) is not None)


def _is_of(series: Series, indices: list[Series]) -> bool:
    """Whether it is one of these, or the uncertainty of one."""
    return series.key.measure in ("index", *SPREADS) and any(series.key[1:] == own.key[1:] for own in indices)


def _with_total_index(
    total: Series, own: list[Series], parts: list[Series], findings: Findings
) -> list[Series]:
    """A "total biomass" is the sum of a survey's strata, or else an index beside the others."""
    total.total_over = ()
    if len(own) > 1 and adds_up(total, own):
        findings.about(total, remarks.STRATA(total.sheet.title, header=total.label))
        strata = [part for part in parts if _is_of(part, own)]
        for stratum in strata:
            stratum.leave_out("the total index holds it")
        return [*(part for part in parts if part not in strata), total]
    total.key = total.key._replace(series="total")
    return [*parts, total]
