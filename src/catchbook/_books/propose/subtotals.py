"""Lines that are the sum of others though no word for a total says so.

Arithmetic alone proves nothing: one gear may land as much as two others. So such a line is a total only if its
name, its place or the table's own total shows it too. Else the user is asked.
"""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from catchbook._books import remarks
from catchbook._books.check.sums import Parts, PartsByName, adds_up, agrees, largest_catch, mostly_adds_up
from catchbook._books.description import ADDITIVE, WHOLE_YEAR
from catchbook._books.extract.choosing import outer_codes
from catchbook._books.extract.layout import NAMES
from catchbook._books.extract.series import Series
from catchbook._books.findings import Cure
from catchbook._books.language.matching import FILLER, any_of, has, is_common, plain
from catchbook._books.language.meanings import is_a_country, name_beside_total
from catchbook._books.language.periods import months_of
from catchbook._books.propose.proposal import Proposal
from catchbook._books.propose.sums import ENOUGH_FIGURES, Sums, sums_among
from catchbook._remarks import first_few
from catchbook._settings.book import BLANK, Matcher

_DIMENSIONS = ("stock", "country", "region", "gear", "part")


class _Label(NamedTuple):
    dimension: str
    text: str


class Subtotals:
    def __init__(self, proposal: Proposal) -> None:
        self.proposal, self.settled = proposal, Matcher(proposal.given.not_totals)
        series = [
            own for own in proposal.extraction.series if own.key.measure in ADDITIVE and not own.is_trips
        ]
        # The catch decides. Its effort and its value follow it.
        measure = (
            "catch"
            if any(own.key.measure == "catch" for own in series)
            else series[0].key.measure
            if series
            else ""
        )
        self.totals = [own for own in series if own.key.measure == measure and own.total_over]
        self.lines = [own for own in series if own.key.measure == measure and not own.total_over]
        self.found: dict[str, str] = {}

    def propose(self) -> None:
        self._doubt_named_totals()
        self._find_parts_named_inside()
        self._find_totals_of_months()
        if not self._is_confirmed(self.lines) and len(self.lines) > 1:
            self._take(self._by_indents(), "the lines set in under it make it up")
            self._find_nested_codes()
            # A total of subtotals shows only once those are out of the way.
            while self._weigh_sums():
                pass
        self.proposal.extend("totals", self.found)

    def _is_confirmed(self, lines: list[Series]) -> bool:
        """Whether a total of the whole table agrees with the sum of these."""
        parts = Parts(lines)
        grand = (own for own in self.totals if not any(own.names.values()) and any(own.values))
        return any(mostly_adds_up(total, parts.mismatches(total)) for total in grand)

    def _label(self, head: Series, members: list[Series]) -> _Label | None:
        """The one that sets it apart from all its members."""
        for dimension in _DIMENSIONS:
            text = head.names.get(dimension, "")
            if all(own.names.get(dimension, "") != text for own in members):
                return _Label(dimension, text) if text not in self.settled else None
        return None

    def _take(self, sums: Sums, reason: str) -> None:
        labels = {label for head, members in sums.items() if (label := self._label(head, members))}
        self.found |= {label.text: reason for label in sorted(labels)}
        self._set_aside(labels)
        for label in sorted(labels):
            self.proposal.findings.remark(
                remarks.UNNAMED_SUBTOTAL(self.proposal.sheet.title, name=label.text, why=reason)
            )

    def _set_aside(self, labels: set[_Label]) -> None:
        dimensions = {label.dimension for label in labels}
        self.lines = [
            own
            for own in self.lines
            if not any(_Label(d, own.names.get(d, "")) in labels for d in dimensions)
        ]

    def _by_indents(self) -> Sums:
        """Lines under which others are set in. Where those come to less, they lie inside it."""
        layout, found, by_column = self.proposal.layout, Sums(), defaultdict(list)
        axes = [axis for axis in layout.down if axis.role in (*NAMES, "item") and axis.indents]
        indents = dict(zip(layout.rows, axes[0].indents or (), strict=True)) if len(axes) == 1 else {}
        for line in self.lines if indents else ():
            by_column[line.columns[0]].append(line)
        for lines in by_column.values():
            under: list[Series] = []
            for head in reversed(lines):
                count = next(
                    (
                        at
                        for at, own in enumerate(reversed(under))
                        if indents[own.rows[0]] <= indents[head.rows[0]]
                    ),
                    len(under),
                )
                members = [own for own in under[len(under) - count :] if own not in found]
                under.append(head)
                if members:
                    self._weigh_members(head, members, found)
        return found

    def _weigh_members(self, head: Series, members: list[Series], found: Sums) -> None:
        mismatches = Parts(members).mismatches(head)
        whole, parts = (sum(sum(filter(None, line.values)) for line in lines) for lines in ([head], members))
        if not mismatches or mostly_adds_up(head, mismatches) or abs(whole - parts) <= 0.02 * whole:
            found[head] = members
        elif (
            all(own.key.stock == head.key.stock for own in members)
            and parts < whole
            and (label := self._label(head, members))
        ):
            figures = {"what": str(head.key), "count": len(members), "tonnes": largest_catch(members)}
            self.proposal.findings.about(
                head, remarks.SET_IN_UNDER(head.place(0), **figures, at=str(head.key))
            )
            inner = {_Label(label.dimension, own.names.get(label.dimension, "")) for own in members}
            self.proposal.extend("ignore", {own.text: "the line above holds it" for own in sorted(inner)})
            self._set_aside(inner)

    def _grouped(self, dimension: str) -> Iterator[list[Series]]:
        """The lines that differ only in this dimension."""
        groups = defaultdict(list)
        for line in self.lines:
            others = tuple(name for own, name in line.names.items() if own != dimension)
            groups[
                others, (line.periods or [""])[0] if len(set(line.periods or ())) < 2 else "", line.factor
            ].append(line)
        return iter(groups.values())

    def _find_nested_codes(self) -> None:
        """Area 27.4 holds 27.4.a. Where the inner codes do not always add up to the outer, the outer is read."""
        for axis in (
            own for own in self.proposal.layout.down if own.role in ("stock", "region") and own.place >= 0
        ):
            codes = set(axis.texts)
            outer = {
                own: found
                for own in codes
                if (found := next((o for o in outer_codes(own) if o in codes and o[:1].isdigit()), ""))
            }
            sums, heads = Sums(), set(outer.values()) - {own for own in codes if own in self.settled}
            for group in self._grouped(axis.role) if heads else ():
                inner = defaultdict(list)
                for line in group:
                    inner[outer.get(line.names[axis.role])].append(line)
                sums |= {
                    own: inner[own.names[axis.role]]
                    for own in group
                    if own.names[axis.role] in heads and any(own.values)
                }
            if sums and all(members and adds_up(head, members) for head, members in sums.items()):
                self._take(sums, "the codes that extend its own make it up")
            elif sums:
                self.proposal.extend(
                    "nested", {self.proposal.name_of(axis.place): "some of its codes lie inside others"}
                )
                self.lines = [own for own in self.lines if own.names[axis.role] not in outer]

    def _weigh_sums(self) -> bool:
        """Settle each label that is mostly such a sum, and say whether there was one."""
        by_label: dict[_Label, Sums] = defaultdict(dict)
        named = [own for own in _DIMENSIONS if len({line.names.get(own) for line in self.lines}) > 1]
        groups = [group for own in named for group in self._grouped(own)] + [self.lines] * (len(named) > 1)
        for sums in map(sums_among, groups):
            for head, members in sums.items():
                if label := self._label(head, members):
                    by_label[label].setdefault(head, members)
        sure = {label: sums for label, sums in by_label.items() if self._is_no_chance(sums)}
        before = self.lines
        self._set_aside(set(by_label))
        is_needed, self.lines = bool(by_label) and self._is_confirmed(self.lines), before
        for label, sums in (by_label if is_needed else sure).items():
            members = [
                *dict.fromkeys(own.names.get(label.dimension, "") for lines in sums.values() for own in lines)
            ]
            if (
                reason := "the table's total agrees only without it"
                if is_needed
                else _shown_by_name(label, members)
            ):
                self._take(sums, reason)
            elif not _are_of_one_rank(label, members):
                self._ask(label.text, next(iter(sums)).place(0), first_few(members, 3))
                self._set_aside({label})
        return len(self.lines) < len(before)

    def _is_no_chance(self, sums: Sums) -> bool:
        """With few figures a sum may be chance, unless it is of all the other lines."""
        figures = {value for head in sums for value in head.values if value}
        digits = sum(len(f"{value:.6g}".replace(".", "").strip("0")) for value in figures)
        is_of_all = any(
            len(members) == len(self.lines) - 1
            and (len(members) >= ENOUGH_FIGURES or digits > ENOUGH_FIGURES)
            for members in sums.values()
        )
        return len(figures) >= ENOUGH_FIGURES or is_of_all or len(figures) > 1 and any(map(_is_a_group, sums))

    def _ask(self, label: str, place: str, members: str) -> None:
        sentence = f"{label!r} is as much as {members} together. Say whether it is their total, or counts beside them."
        cures: list[Cure] = [{"totals": [label]}, {"not_totals": [label]}]
        self.proposal.ask("total or part", place, sentence, {BLANK: [label]}, cures)

    def _find_totals_of_months(self) -> None:
        """Among the months, a label that is no known month may be their total."""
        for line in (
            own
            for own in self.lines
            if any(not months_of(p) and p not in ("", WHOLE_YEAR) for p in set(own.periods or ()))
        ):
            by_year, counts = defaultdict(list), defaultdict[str, int](int)
            for entry in (own for own in line.entries() if own.period != WHOLE_YEAR):
                by_year[entry.year].append(entry)
            for entries in (own for own in by_year.values() if len(own) > 2):
                largest = max(entries, key=lambda entry: entry.value)
                rest = sum(entry.value for entry in entries) - largest.value
                counts[largest.period] += bool(rest) and agrees(
                    largest.value, rest, len(entries), line.factor
                )
            for label in (
                own for own, count in counts.items() if 2 * count > len(by_year) and not months_of(own)
            ):
                if counts[label] * (len(by_year[min(by_year)]) - 1) < 2 * ENOUGH_FIGURES:
                    continue
                if label not in self.settled:
                    self._ask(label, line.sheet.title, "the other parts of its year")

    def _doubt_named_totals(self) -> None:
        """Lines such as "Cod total" are stocks if the table has no others, or if its own total counts them."""
        stated = Matcher(own if isinstance(own := self.proposal.given.totals, list) else [])
        named = [
            t
            for t in self.totals
            if "stock" in t.total_over and name_beside_total(t.total_label) and t.total_label not in stated
        ]
        table = PartsByName(self.lines, self.totals)
        unsure = [own for own in named if own.key.measure == "catch" and not table.is_a_sum(own)]
        labels = [*dict.fromkeys(own.total_label for own in unsure)]
        with_parts = [own for own in unsure if table.parts_of(own).lines]
        self.totals = [own for own in self.totals if own not in unsure]
        grand = [own for own in self.totals if own not in named and own.total_over == ("stock",)]
        if with_parts and not any(
            mostly_adds_up(own, Parts([*self.lines, *unsure]).mismatches(own)) for own in grand
        ):
            for total in with_parts:
                sentence = (
                    f"{total.total_label!r} is named as a total, but the lines beside it do not add up to it. Say"
                    " whether it is a stock of its own, or a total to be left out."
                )
                cures: list[Cure] = [{"not_totals": [total.total_label]}, {"ignore": [total.total_label]}]
                self.proposal.ask("total or stock", total.place(0), sentence, {}, cures)
        elif labels:
            self.lines += unsure
            self.proposal.set(
                "totals", [own for own in self.proposal.settings["totals"] if own not in labels]
            )
            self.proposal.extend("not_totals", dict.fromkeys(labels, "it is the sum of no other lines"))

    def _find_parts_named_inside(self) -> None:
        """Beside "North (incl. joint venture)", the joint venture's own line would be counted twice."""
        for dimension in ("gear", "region"):
            for group in (
                own
                for own in self._grouped(dimension)
                if any(has(f"{o.label} {o.names.get(dimension, '')}", "including") for o in own[:200])
            ):
                for outer in group:
                    text = max(
                        outer.names.get(dimension, ""), outer.label, key=lambda own: has(own, "including")
                    )
                    rest = any_of("including").split(plain(text), maxsplit=1)[2:]
                    listed = {
                        _bare(own) for words in rest for own in (words, *any_of("and").split(words))
                    } - {""}
                    for inner in (
                        own
                        for own in group
                        if listed and own is not outer and _bare(own.names.get(dimension, "")) in listed
                    ):
                        if (
                            largest_catch([inner]) <= largest_catch([outer])
                            and (name := inner.names[dimension]) not in self.settled
                        ):
                            self.proposal.findings.about(
                                inner, remarks.INSIDE_BY_NAME(inner.sheet.title, outer=text, name=name)
                            )
                            self.proposal.extend("ignore", {name: "it lies inside another part"})
                            self._set_aside({_Label(dimension, name)})


def _bare(name: str) -> str:
    return " ".join(word.removesuffix("s") for word in FILLER.sub(" ", plain(name)).split())


def _is_a_group(line: Series) -> bool:
    return any(
        any_of("all").match(plain(name)) or any_of("groups_of_fish").fullmatch(plain(name))
        for name in line.names.values()
    )


def _shown_by_name(label: _Label, members: list[str]) -> str:
    """The reason, where its name too shows that it holds the others."""
    words = _bare(label.text)
    if not label.text:
        return "it has no name, and the named lines make it up"
    if words and all(f" {words} " in f" {_bare(own)} " for own in members):
        return "the lines that have its name make it up"
    if is_a_country(label.text) and not any(map(is_a_country, members)):
        return "it is a country, and the other lines make it up"
    is_a_group = (
        any_of("all").match(plain(label.text))
        or has(label.text, "groups_of_fish")
        and not has(label.text, "gears")
    )
    is_a_measure = is_common(plain(label.text)) and has(label.text, "measures.catch")
    return "it names a group, and its members make it up" if is_a_group or is_a_measure else ""


def _are_of_one_rank(label: _Label, members: list[str]) -> bool:
    """A trawl holds no other kind of gear, nor the north the south."""
    for kind, others in (("gears", ("gears", "kinds_of_gear")), ("regions", ("regions",))):
        own = any_of(kind).fullmatch(plain(label.text))
        if own and all(has(name, *others) and _bare(label.text) not in _bare(name) for name in members):
            return True
    return False
