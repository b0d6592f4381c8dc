"""Totals and subtotals are checks: compare each with its parts, then set it aside."""

from collections import defaultdict

from catchbook._books import remarks
from catchbook._books.combine.overlaps import part_inside_another, remark_on, without_parts_named_inside
from catchbook._books.combine.subtotals import without_subtotals
from catchbook._books.combine.sums import Mismatch, Parts, adds_up, agrees, mostly_adds_up
from catchbook._books.description import ADDITIVE, SPREADS, WHOLE_YEAR
from catchbook._books.extract.series import Series
from catchbook._books.findings import Findings, Problem
from catchbook._books.language.matching import plain
from catchbook._books.language.meanings import name_beside_total, says_all

_DIMENSIONS = ("stock", "gear", "region")


def _names(series: Series) -> tuple[str, ...]:
    return (series.key.measure, *(getattr(series.key, name) for name in _DIMENSIONS), series.part)


class _Table:
    """Finds the parts of each total: the lines that have all the names that it has."""

    def __init__(self, parts: list[Series], totals: list[Series]) -> None:
        self.parts, self.totals = parts, totals
        self._by_names: dict[tuple[bool, ...], dict[tuple[str, ...], list[Series]]] = {}
        self._found: dict[tuple[str, ...], Parts] = {}

    def parts_of(self, total: Series) -> Parts:
        names = _names(total)
        if names not in self._found:
            mask = tuple(map(bool, names))
            if mask not in self._by_names:
                self._by_names[mask] = defaultdict(list)
                for line in (*self.parts, *self.totals):
                    own = tuple(
                        name if is_named else "" for name, is_named in zip(_names(line), mask, strict=True)
                    )
                    self._by_names[mask][own].append(line)
            lines = self._by_names[mask][names]
            self._found[names] = Parts(
                [own for own in lines if not own.total_over], [own for own in lines if own.total_over]
            )
        return self._found[names]


def without_totals(table: list[Series], findings: Findings) -> list[Series]:
    """The parts of one table. A total that has no parts is the only figure there is, and stays."""
    table = _without_totals_over_time(table, findings)
    totals = [series for series in table if series.total_over]
    parts = without_subtotals([series for series in table if not series.total_over], totals, findings)
    parts = without_parts_named_inside(parts, findings)
    if stocks := _stocks_named_as_totals(parts, totals, findings):
        counted = {*parts, *stocks}
        parts = [series for series in table if series in counted]
    spreads = [series for series in totals if series.key.measure in SPREADS and series.total_over]
    totals = [series for series in totals if series.key.measure not in SPREADS and series.total_over]
    keys, found = [total.key for total in totals], _Table(parts, totals)
    for total in totals:
        if (kept := _after_total(total, found.parts_of(total), parts, findings)) is not parts:
            parts = kept
            found = _Table(parts, [own for own in totals if own.total_over])
    # The uncertainty of a total index follows that index, or goes with it.
    indices = {key: own for own, key in zip(totals, keys, strict=True) if not own.total_over}
    for spread in spreads:
        if index := indices.get(spread.key._replace(measure="index")):
            spread.key, spread.total_over = index.key._replace(measure=spread.key.measure), ()
            parts.append(spread)
    return parts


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
    _note_checks(total, mismatches)
    if mismatches and (inner := part_inside_another(total, mismatches, own.lines, findings)):
        _note_checks(total, [])
        return [part for part in parts if part not in inner]
    if _holds_more_than_its_parts(total, mismatches):
        return _with_total_in_place(total, mismatches, own.lines, parts, findings)
    for mismatch in mismatches:
        remark_on(mismatch, own.lines, findings)
    return parts


def _note_checks(total: Series, mismatches: list[Mismatch]) -> None:
    wrong = {mismatch.position for mismatch in mismatches}
    for entry in (own for own in total.entries() if own.value):
        total.checked(entry.position, entry.position not in wrong)


def _holds_more_than_its_parts(total: Series, mismatches: list[Mismatch]) -> bool:
    """As "All boats" does, beside only some kinds of boat."""
    is_over = all((total.values[own.position] or 0) > own.parts for own in mismatches)
    is_of_one_stock = "stock" not in total.total_over and says_all(total.total_label)
    return is_of_one_stock and is_over and bool(mismatches) and not mostly_adds_up(total, mismatches)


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
    table = _Table(parts, totals)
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


def _is_a_sum(total: Series, parts: Parts) -> bool:
    """Of all the lines, of those beside it, or of those that have its name."""
    if not parts.lines:
        return False
    name = f" {name_beside_total(total.total_label)} "
    namesakes = Parts([own for own in parts.lines if name in f" {plain(own.key.stock)} "])
    return not any(total.values) or any(
        mostly_adds_up(total, own.mismatches(total)) for own in (parts, namesakes)
    )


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


def _over_time(series: Series) -> set[int]:
    """The positions of its totals over the years, and over a year's months."""
    if 0 not in series.years and WHOLE_YEAR not in (series.periods or ()):
        return set()
    return {at for at, (year, period) in enumerate(series.times()) if not year or period == WHOLE_YEAR}


def _without_totals_over_time(table: list[Series], findings: Findings) -> list[Series]:
    positions = {series: own for series in table if (own := _over_time(series))}
    if not positions:
        return table
    alike = defaultdict(list)
    for series in table:
        alike[series.key, series.part, series.total_over].append(series)
    related = _Table([series for series in table if not series.total_over], [])
    for series in (own for own in positions if own.key.measure in ADDITIVE):
        same = alike[series.key, series.part, series.total_over]
        # Subtotals share their names, and differ only by their rows.
        beside = [own for own in same if own.rows[0] == series.rows[0]]
        groups = [Parts(same), Parts(beside), related.parts_of(series)]
        for entry in (own for own in series.entries() if own.value and own.position in positions[series]):
            _check_over_time(series, entry.position, groups, findings)
    for series, own in positions.items():
        series.leave_out("it is a total", own)
    return [series for series in table if series.years]


def _check_over_time(series: Series, position: int, groups: list[Parts], findings: Findings) -> None:
    year, total, sums = series.years[position], series.values[position] or 0, []
    for group in groups:
        own = [
            values
            for (when, period), values in group.figures.items()
            if when and period != WHOLE_YEAR and year in (0, when)
        ]
        if count := sum(map(len, own)):
            sums.append(sum(map(sum, own)))
            if agrees(total, sums[-1], count, series.factor):
                series.checked(position, True)
                return
    if sums:
        series.checked(position, False)
        remark_on(Mismatch(series, position, sums[0]), [series], findings)
