"""Lines such as "Pelagics", which sum those next to them though no word says so."""

import re
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import accumulate, combinations, product

from catchbook._books import remarks
from catchbook._books.combine.overlaps import largest_catch
from catchbook._books.combine.sums import Parts, adds_up, agrees, mostly_adds_up
from catchbook._books.description import ADDITIVE, Key
from catchbook._books.extract.series import Series, Time
from catchbook._books.findings import Findings

# A sum of so many years may be wrong in one of them, by a slip of the printer's.
_YEARS_FOR_EACH_SLIP = 5
# So many different figures do not add up by chance.
_ENOUGH_FIGURES = 3
# Up to this length, summing a run is quicker than keeping running sums.
_SHORT_RUN = 200
_INNER_CODE = re.compile(r"(.*\d(?:\.\w{1,3})*)\.\w{1,3}")


def without_subtotals(parts: list[Series], totals: list[Series], findings: Findings) -> list[Series]:
    by_measure = defaultdict(list)
    for part in parts:
        if part.key.measure in ADDITIVE and not part.is_trips:
            by_measure[part.key.measure].append(part)
    dropped: set[Series] = set()
    for measure, lines in by_measure.items():
        grand = [total for total in totals if total.key.measure == measure]
        found = _by_indents(lines, grand, findings) or _by_codes(lines, findings)
        # A total of subtotals shows only once those are out of the way.
        while more := _by_sums([line for line in lines if line not in found], grand, findings):
            found |= more
        for dimension in ("region", "gear", "part", "stock"):
            found |= _by_label([line for line in lines if line not in found], dimension, findings)
        dropped |= found | _by_scattered_sums([line for line in lines if line not in found], findings)
    kept = {part.key.stock for part in by_measure["catch"] if part not in dropped}
    gone = {part.key.stock for part in by_measure["catch"]} - kept - {""}
    for part in (own for own in parts if gone and own.key.stock in gone and own not in dropped):
        part.leave_out("its catch is a subtotal")
        dropped.add(part)
    return [part for part in parts if part not in dropped] if dropped else parts


def _take_as_subtotal(line: Series, members: Sequence[Series], findings: Findings) -> None:
    wrong = {mismatch.position for mismatch in Parts(list(members)).mismatches(line)}
    for entry in (own for own in line.entries() if own.value):
        line.checked(entry.position, entry.position not in wrong)
    line.leave_out("it is a subtotal")
    findings.remark(remarks.UNNAMED_SUBTOTAL(line.place(0), what=str(line.key), count=len(members)))
    for position in sorted(wrong)[:1]:
        findings.remark(
            remarks.SUBTOTAL_DIFFERS(line.place(position), what=str(line.key), year=line.years[position])
        )


def _is_confirmed(lines: list[Series], totals: list[Series]) -> bool:
    parts = Parts(lines)
    return any(mostly_adds_up(total, parts.mismatches(total)) for total in totals)


def _by_indents(lines: list[Series], totals: list[Series], findings: Findings) -> set[Series]:
    """Lines under which others are set in; or else those others, where they are only some of it."""
    if not any(line.indent for line in lines) or _is_confirmed(lines, totals):
        return set()
    found: set[Series] = set()
    by_column = defaultdict(list)
    for line in lines:
        by_column[line.columns[0]].append(line)
    for column in by_column.values():
        for at in reversed(range(len(column))):
            head = column[at]
            end = next(
                (own for own in range(at + 1, len(column)) if column[own].indent <= head.indent), len(column)
            )
            members = [line for line in column[at + 1 : end] if line not in found]
            mismatches = Parts(members).mismatches(head) if members else []
            if members and (not mismatches or mostly_adds_up(head, mismatches) or _is_near(head, members)):
                _take_as_subtotal(head, members, findings)
                found.add(head)
            elif (
                members
                and all(own.key.stock == head.key.stock for own in members)
                and all(own.parts < (head.values[own.position] or 0) for own in mismatches)
            ):
                figures = {"what": str(head.key), "count": len(members), "tonnes": largest_catch(members)}
                findings.about(head, remarks.SET_IN_UNDER(head.place(0), **figures, at=str(head.key)))
                for member in members:
                    member.leave_out("the line above holds it")
                found |= set(members)
    return found


def _by_codes(lines: list[Series], findings: Findings) -> set[Series]:
    """Area 27.4 holds 27.4.a, even if that is its only part in the table."""
    heads: dict[Key, list[Series]] = defaultdict(list)
    members: dict[Key, list[Series]] = defaultdict(list)
    for line in (own for own in lines if not own.part):
        for dimension in (own for own in ("stock", "region") if "." in getattr(line.key, own)):
            if outer := _INNER_CODE.fullmatch(getattr(line.key, dimension)):
                members[line.key._replace(**{dimension: outer[1]})].append(line)
    for line in lines if members else ():
        heads[line.key].append(line)
    found = set()
    for key, inner in members.items():
        for head in (own for own in heads[key] if any(own.values) and adds_up(own, inner)):
            _take_as_subtotal(head, inner, findings)
            found.add(head)
    return found


def _is_near(head: Series, members: list[Series]) -> bool:
    whole, parts = (sum(sum(filter(None, line.values)) for line in lines) for lines in ([head], members))
    return abs(whole - parts) <= 0.02 * whole


def _by_scattered_sums(lines: list[Series], findings: Findings) -> set[Series]:
    """An area or a fleet that is exactly the sum of two others of its stock, wherever those stand."""
    by_stock: dict[str, dict[float, list[Series]]] = defaultdict(lambda: defaultdict(list))
    for line in (own for own in lines if (own.key.gear or own.key.region or own.part)):
        if len(set(filter(None, line.values))) >= _ENOUGH_FIGURES:
            by_stock[line.key.stock][round(sum(filter(None, line.values)), 6)].append(line)
    found = set()
    for by_size in by_stock.values():
        for (small, smaller), (large, larger) in combinations(sorted(by_size.items()), 2):
            for line, *members in product(by_size.get(round(small + large, 6), ()), smaller, larger):
                if line not in found and adds_up(line, members):
                    _take_as_subtotal(line, members, findings)
                    found.add(line)
    return found


class _Runs:
    """Sums of neighbouring lines, from running sums, so that a book of any length can be searched."""

    def __init__(self, lines: list[Series]) -> None:
        self.lines = lines
        self.sizes = [sum(filter(None, line.values)) for line in lines]
        self.running = [0.0, *accumulate(self.sizes)]
        self._running_by_time: dict[Time, list[float]] = {}

    @cached_property
    def _columns(self) -> dict[Time, Sequence[float | None]]:
        """Each time's figure of every line."""
        first = self.lines[0]
        if all(line.years is first.years and line.periods is first.periods for line in self.lines):
            return dict(
                zip(first.times(), zip(*(line.values for line in self.lines), strict=True), strict=True)
            )
        found: dict[Time, list[float | None]] = defaultdict(lambda: [None] * len(self.lines))
        for at, line in enumerate(self.lines):
            for time, value in zip(line.times(), line.values, strict=True):
                found[time][at] = value
        return dict(found)

    def _sum(self, time: Time, run: range) -> float:
        if len(run) < _SHORT_RUN:
            return sum(filter(None, self._columns[time][run.start : run.stop]))
        if time not in self._running_by_time:
            self._running_by_time[time] = [0.0, *accumulate([value or 0 for value in self._columns[time]])]
        return self._running_by_time[time][run.stop] - self._running_by_time[time][run.start]

    def summed_by(self, at: int) -> range | None:
        """The run of neighbours whose sum this line is, if there is one."""
        return (
            next((run for run in self._nearest(at) if self._add_up(at, run)), None)
            if self.sizes[at]
            else None
        )

    def _nearest(self, at: int) -> Iterator[range]:
        """The runs before and after a line whose size, over all years, is about its own."""
        size, running = self.sizes[at], self.running
        start = bisect_left(running, running[at] - size, 0, at)
        stop = bisect_left(running, running[at + 1] + size, at + 1)
        before = (range(own, at) for own in (start, start - 1, start + 1) if own >= 0)
        after = (range(at + 1, own) for own in (stop, stop - 1, stop + 1) if own < len(running))
        for run in (*before, *after):
            if len(run) > 1 and abs(running[run.stop] - running[run.start] - size) <= 0.05 * size:
                yield run

    def _add_up(self, at: int, run: range) -> bool:
        line = self.lines[at]
        slips, years = 0, len(line.values) - line.values.count(None) - line.values.count(0)
        for year, period, value in zip(
            line.years, line.periods or [""] * len(line.years), line.values, strict=True
        ):
            summed = self._sum((year, period), run)
            if abs((value or 0) - summed) > 1e-3 * (value or 1e-3) and not agrees(
                value or 0, summed, len(run), line.factor
            ):
                slips += 1
                if slips > years // _YEARS_FOR_EACH_SLIP:
                    return False
        # One equal line and a few crumbs would pass for a sum too.
        return max(self.sizes[run.start : run.stop]) < 0.99 * self.sizes[at]


def _by_sums(lines: list[Series], totals: list[Series], findings: Findings) -> set[Series]:
    """With few years a sum may be chance, so it must then be of all other lines, or needed by the total."""
    runs = _Runs(lines)
    found: dict[Series, range] = {}
    unsure: dict[Series, range] = {}
    for at, line in enumerate(lines) if len(lines) > 2 else ():
        if run := runs.summed_by(at):
            is_sure = (
                len(set(filter(None, line.values))) >= _ENOUGH_FIGURES
                or len(lines) - 1 == len(run) >= _ENOUGH_FIGURES
            )
            (found if is_sure else unsure)[line] = run
    if found and _is_confirmed(lines, [own for own in totals if own.key[1:] == ("", "", "", "")]):
        return set()
    if (
        unsure
        and not found
        and not _is_confirmed(lines, totals)
        and _is_confirmed([own for own in lines if own not in unsure], totals)
    ):
        found = unsure
    for line, run in found.items():
        _take_as_subtotal(line, lines[run.start : run.stop], findings)
    return set(found)


def _by_label(lines: list[Series], dimension: str, findings: Findings) -> set[Series]:
    """A label such as the country's name, in a table of regions by species: it sums most species."""

    def name_of(line: Series) -> str:
        return line.part if dimension == "part" else str(getattr(line.key, dimension))

    def other_labels(line: Series) -> tuple[Key, str, str]:
        period = (line.periods or [""])[0]
        if dimension == "part":
            return line.key, "", period
        return line.key._replace(**{dimension: ""}), line.part, period

    if len({name_of(line) for line in lines}) in (1, len(lines)):
        return set()

    groups = defaultdict(list)
    for line in lines:
        groups[other_labels(line)].append(line)
    sums: dict[str, dict[Series, list[Series]]] = defaultdict(dict)
    for group in (own for own in groups.values() if len(own) > 2 and len(groups) > 1):
        runs = _Runs(group)
        for at, line in enumerate(group):
            if run := runs.summed_by(at):
                sums[name_of(line)][line] = group[run.start : run.stop]
    found = set()
    for label, members in sums.items():
        labelled = [line for line in lines if name_of(line) == label and any(line.values)]
        figures = {value for line in members for value in line.values if value}
        if len(figures) < _ENOUGH_FIGURES or 2 * len(members) <= len(labelled):
            continue
        names = {name_of(own) for run in members.values() for own in run}
        for line in labelled:
            if own := [other for other in groups[other_labels(line)] if name_of(other) in names]:
                _take_as_subtotal(line, own, findings)
                found.add(line)
    return found
