"""Lines that are the sum of others though no word for a total says so.

Arithmetic alone proves nothing: one gear may land as much as two others. So such a line is a total only if
its name, its place or the table's own total shows it too. Else the user is asked.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import chain, product
from typing import NamedTuple

from catchbook._books import remarks
from catchbook._books.check.sums import Parts, PartsByName, adds_up, agrees, largest_catch, mostly_adds_up
from catchbook._books.description import ADDITIVE, WHOLE_YEAR
from catchbook._books.extract.choosing import outer_codes
from catchbook._books.extract.layout import NAMES, Axis
from catchbook._books.extract.series import Series
from catchbook._books.findings import Cure
from catchbook._books.language.matching import FILLER, any_of, has, is_common, plain
from catchbook._books.language.meanings import is_a_country, may_name_a_whole, name_beside_total
from catchbook._books.language.periods import months_of
from catchbook._books.propose.proposal import Proposal
from catchbook._books.propose.sums import ENOUGH_FIGURES, Sums, sums_among
from catchbook._remarks import first_few
from catchbook._settings.book import BLANK, Matcher

_NEARLY_ALL = 0.9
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
        measure = min((own.key.measure for own in series), key=lambda own: own != "catch", default="")
        self.totals = [own for own in series if own.key.measure == measure and own.total_over]
        self.lines = [own for own in series if own.key.measure == measure and not own.total_over]
        self.where, self.found = proposal.sheet.title, dict[str, str]()

    def propose(self) -> None:
        self._doubt_named_totals()
        self._find_parts_named_inside("gear")
        self._find_parts_named_inside("region")
        self._find_totals_of_months()
        if not self._is_confirmed(self.lines) and len(self.lines) > 1:
            self._take(self._by_indents(), "the lines set in under it make it up")
            for axis in self.proposal.layout.down:
                if axis.role in ("stock", "region") and axis.place >= 0:
                    self._find_nested_codes(axis)
            # A total of subtotals shows only once those are out of the way.
            while self._weigh_sums():
                pass
            for dimension in ("region", "gear", "part"):
                self._ask_about_wholes(dimension)
        self.proposal.extend("totals", self.found)

    def _is_confirmed(self, lines: list[Series]) -> bool:
        """Whether a total of the whole table agrees with the sum of these."""
        parts = Parts(lines)
        grand = (total for total in self.totals if not any(total.names.values()) and any(total.values))
        return any(mostly_adds_up(total, parts.mismatches(total)) for total in grand)

    def _label(self, head: Series, members: list[Series]) -> _Label | None:
        """The one that sets it apart from all its members."""
        for dimension in _DIMENSIONS:
            text = head.names.get(dimension, "")
            if all(member.names.get(dimension, "") != text for member in members):
                return _Label(dimension, text) if text not in self.settled else None
        return None

    def _take(self, sums: Sums, reason: str) -> None:
        labels = {label for head, members in sums.items() if (label := self._label(head, members))}
        self.found |= {label.text: reason for label in sorted(labels)}
        self._set_aside(labels)
        for _, name in sorted(labels):
            self.proposal.findings.remark(remarks.UNNAMED_SUBTOTAL(self.where, name=name, why=reason))

    def _set_aside(self, labels: set[_Label]) -> None:
        self.lines = [line for line in self.lines if labels.isdisjoint(line.names.items())]

    def _by_indents(self) -> Sums:
        """Lines under which others are set in. Where those come to less, they lie inside it."""
        layout, found, by_column = self.proposal.layout, Sums(), defaultdict(list)
        axes = [axis for axis in layout.down if axis.role in (*NAMES, "item") and axis.indents]
        indents = dict(zip(layout.rows, axes[0].indents or (), strict=True)) if len(axes) == 1 else {}
        if not indents:
            return found
        for line in self.lines:
            by_column[line.columns[0]].append(line)
        for lines in by_column.values():
            depths = [indents[line.rows[0]] for line in lines]
            # From the foot, so that inner subtotals are known before the outer.
            for at in reversed(range(len(lines))):
                end = next(
                    (own for own in range(at + 1, len(lines)) if depths[own] <= depths[at]), len(lines)
                )
                if members := [line for line in reversed(lines[at + 1 : end]) if line not in found]:
                    self._weigh_members(lines[at], members, found)
        return found

    def _weigh_members(self, head: Series, members: list[Series], found: Sums) -> None:
        mismatches = Parts(members).mismatches(head)
        whole, parts = (sum(sum(filter(None, line.values)) for line in lines) for lines in ([head], members))
        is_one_stock = all(member.key.stock == head.key.stock for member in members)
        if not mismatches or mostly_adds_up(head, mismatches) or abs(whole - parts) <= 0.02 * whole:
            found[head] = members
        elif parts < whole and is_one_stock and (label := self._label(head, members)):
            figures = {"what": str(head.key), "count": len(members), "tonnes": largest_catch(members)}
            self.proposal.findings.about(
                head, remarks.SET_IN_UNDER(head.place(0), **figures, at=str(head.key))
            )
            inner = {_Label(label.dimension, member.names.get(label.dimension, "")) for member in members}
            self.proposal.extend("ignore", {own.text: "the line above holds it" for own in sorted(inner)})
            self._set_aside(inner)

    def _grouped(self, dimension: str) -> Iterator[list[Series]]:
        """The lines that differ only in this dimension."""
        groups = defaultdict(list)
        for line in self.lines:
            others = tuple(name for own, name in line.names.items() if own != dimension)
            periods = set(line.periods or [""])
            groups[others, periods.pop() if len(periods) == 1 else "", line.factor].append(line)
        return iter(groups.values())

    def _find_nested_codes(self, axis: Axis) -> None:
        """Area 27.4 holds 27.4.a. The outer is read, unless the inner codes always add up to it."""
        codes, outer = set(axis.texts), dict[str, str]()
        for code in codes:
            holders = [own for own in outer_codes(code) if own in codes and own[:1].isdigit()]
            outer |= {code: holders[0]} if holders else {}
        if not (heads := {code for code in outer.values() if code not in self.settled}):
            return
        sums = Sums()
        for group in self._grouped(axis.role):
            inner = defaultdict(list)
            for line in group:
                inner[outer.get(line.names[axis.role])].append(line)
            named = ((line, line.names[axis.role]) for line in group if any(line.values))
            sums |= {line: inner[code] for line, code in named if code in heads}
        if sums and all(members and adds_up(head, members) for head, members in sums.items()):
            self._take(sums, "the codes that extend its own make it up")
        elif sums:
            name = self.proposal.name_of(axis.place)
            self.proposal.extend("nested", {name: "some of its codes lie inside others"})
            self.lines = [line for line in self.lines if line.names[axis.role] not in outer]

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
            names = [*dict.fromkeys(own.names.get(label.dimension, "") for own in chain(*sums.values()))]
            if is_needed:
                self._take(sums, "the table's total agrees only without it")
            elif reason := _shown_by_name(label, names):
                self._take(sums, reason)
            elif not _are_of_one_rank(label, names):
                self._ask(label.text, next(iter(sums)).place(0), first_few(names, 3))
                self._set_aside({label})
        return len(self.lines) < len(before)

    def _ask_about_wholes(self, dimension: str) -> None:
        """A total is more than its parts where some are withheld, or were not exported."""
        shares: dict[str, list[float]] = defaultdict(list)
        members: dict[str, dict[str, Series]] = defaultdict(dict)
        for group in (own for own in self._grouped(dimension) if len(own) > 1):
            figures, named = Parts(group).figures, {own.names.get(dimension, ""): own for own in group}
            for name, line in named.items():
                if line in (group[0], group[-1]) or may_name_a_whole(name):
                    entries = (own for own in line.entries() if own.value)
                    shares[name] += (
                        sum(figures[entry.year, entry.period]) / entry.value - 1 for entry in entries
                    )
                    members[name] |= named
        for name, own in shares.items():
            others = [other for other in members[name] if other != name]
            if name not in self.settled and _may_hold(_Label(dimension, name), others, own):
                self._ask(name, members[name][name].place(0), first_few(others, 3), "more than")

    def _is_no_chance(self, sums: Sums) -> bool:
        """With few figures a sum may be chance, unless it is of all the other lines."""
        figures = {value for head in sums for value in head.values if value}
        digits = sum(len(f"{value:.6g}".replace(".", "").strip("0")) for value in figures)
        counts = [len(members) for members in sums.values() if len(members) == len(self.lines) - 1]
        is_of_all = bool(counts) and (counts[0] >= ENOUGH_FIGURES or digits > ENOUGH_FIGURES)
        return (
            len(figures) >= ENOUGH_FIGURES or is_of_all or (len(figures) > 1 and any(map(_is_a_group, sums)))
        )

    def _ask(self, label: str, place: str, members: str, size: str = "as much as") -> None:
        sentence = f"{label!r} is {size} {members} together."
        sentence += " Say whether it is their total, or counts beside them."
        cures: list[Cure] = [{"totals": [label]}, {"not_totals": [label]}]
        self.proposal.ask("total or part", place, sentence, {BLANK: [label]}, cures)

    def _find_totals_of_months(self) -> None:
        """Among the months, a label that is no known month may be their total."""
        for line in self.lines:
            unknown = {own for own in set(line.periods or ()) - {"", WHOLE_YEAR} if not months_of(own)}
            for label in unknown.intersection(_sums_of_their_years(line) if unknown else ()):
                if label not in self.settled:
                    self._ask(label, self.where, "the other parts of its year")

    def _doubt_named_totals(self) -> None:
        """A line such as "Cod total" is a stock if the table has no others, or if its total counts it."""
        stated = Matcher(own if isinstance(own := self.proposal.given.totals, list) else [])
        of_stocks = (
            total for total in self.totals if "stock" in total.total_over and total.total_label not in stated
        )
        named = [stock for stock in of_stocks if name_beside_total(stock.total_label)]
        table = PartsByName(self.lines, self.totals)
        unsure = [own for own in named if own.key.measure == "catch" and not table.is_a_sum(own)]
        labels = [*dict.fromkeys(own.total_label for own in unsure)]
        with_parts = [own for own in unsure if table.parts_of(own).lines]
        self.totals = [total for total in self.totals if total not in unsure]
        grand = [total for total in self.totals if total not in named and total.total_over == ("stock",)]
        with_them = Parts([*self.lines, *unsure])
        if with_parts and not any(mostly_adds_up(own, with_them.mismatches(own)) for own in grand):
            for total in with_parts:
                sentence = (
                    f"{total.total_label!r} is named as a total, but the lines beside it do not add up to"
                    " it. Say whether it is a stock of its own, or a total to be left out."
                )
                cures: list[Cure] = [{"not_totals": [total.total_label]}, {"ignore": [total.total_label]}]
                self.proposal.ask("total or stock", total.place(0), sentence, {}, cures)
        elif labels:
            self.lines += unsure
            self.proposal.set(
                "totals", [own for own in self.proposal.settings["totals"] if own not in labels]
            )
            self.proposal.extend("not_totals", dict.fromkeys(labels, "it is the sum of no other lines"))

    def _find_parts_named_inside(self, dimension: str) -> None:
        """Beside "North (incl. joint venture)", the joint venture's own line would be counted twice."""
        for group in self._grouped(dimension):
            texts = {
                own: text
                for own in group
                for text in (own.label, own.names.get(dimension, ""))
                if has(text, "including")
            }
            for (outer, text), inner in product(texts.items(), group):
                name = inner.names.get(dimension, "")
                is_named = (
                    inner is not outer and _bare(name) in _included_in(text) and name not in self.settled
                )
                if is_named and largest_catch([inner]) <= largest_catch([outer]):
                    self.proposal.findings.about(
                        inner, remarks.INSIDE_BY_NAME(self.where, outer=text, name=name)
                    )
                    self.proposal.extend("ignore", {name: "it lies inside another part"})
                    self._set_aside({_Label(dimension, name)})


def _may_hold(label: _Label, others: list[str], shares: list[float]) -> bool:
    """`shares` are the others' sum over its own figure, at each time."""
    if not shares or max(shares) > 1.005 or _are_of_one_rank(label, others):
        return False
    if is_a_country(label.text):
        return len(others) > 1 and not any(is_a_country(own) or has(own, "others") for own in others)
    is_nearly_their_sum = len(others) > 1 and len(shares) >= ENOUGH_FIGURES and min(shares) >= _NEARLY_ALL
    return is_nearly_their_sum or may_name_a_whole(label.text)


def _included_in(text: str) -> set[str]:
    rest = any_of("including").split(plain(text), maxsplit=1)[2:]
    return {_bare(own) for words in rest for own in (words, *any_of("and").split(words))} - {""}


def _sums_of_their_years(line: Series) -> list[str]:
    """The periods whose figure is, in most years, the sum of the year's others."""
    by_year, counts = defaultdict(list), Counter[str]()
    for entry in (own for own in line.entries() if own.period != WHOLE_YEAR):
        by_year[entry.year].append(entry)
    for entries in (own for own in by_year.values() if len(own) > 2):
        largest = max(entries, key=lambda entry: entry.value)
        rest = sum(entry.value for entry in entries) - largest.value
        counts[largest.period] += bool(rest) and agrees(largest.value, rest, len(entries), line.factor)
    parts = len(by_year[min(by_year)]) - 1 if by_year else 0
    return [
        own
        for own, count in counts.items()
        if 2 * count > len(by_year) and count * parts >= 2 * ENOUGH_FIGURES
    ]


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
    if words and all(f" {words} " in f" {_bare(member)} " for member in members):
        return "the lines that have its name make it up"
    if is_a_country(label.text) and not any(map(is_a_country, members)):
        return "it is a country, and the other lines make it up"
    is_of_fish = has(label.text, "groups_of_fish") and not has(label.text, "gears")
    is_a_group = is_of_fish or any_of("all").match(plain(label.text))
    is_a_measure = is_common(plain(label.text)) and has(label.text, "measures.catch")
    return "it names a group, and its members make it up" if is_a_group or is_a_measure else ""


def _are_of_one_rank(label: _Label, members: list[str]) -> bool:
    """A trawl holds no other kind of gear, nor the north the south."""
    for kind, others in (("gears", ("gears", "kinds_of_gear")), ("regions", ("regions",))):
        own = any_of(kind).fullmatch(plain(label.text))
        if own and all(has(name, *others) and _bare(label.text) not in _bare(name) for name in members):
            return True
    return False
