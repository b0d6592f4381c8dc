"""Find the lines that are the sum of others, though no word for a total says so.

Arithmetic alone proves nothing: one gear may land as much as two others. So such a line is a total only if
its name, its place or the table's total shows it too. Else the user is asked.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import chain, product
from typing import NamedTuple

from catchbook._books import remarks
from catchbook._books.check.sums import Parts, PartsByName, adds_up, agrees, largest_catch, mostly_adds_up
from catchbook._books.data_model import ADDITIVE, WHOLE_YEAR
from catchbook._books.extract.exclusions import outer_codes
from catchbook._books.extract.layout import NAMES, Axis
from catchbook._books.extract.series import Series
from catchbook._books.findings import Cure
from catchbook._books.language.matching import (
    FILLER,
    has_only_common_words,
    has_word,
    normalize_text,
    word_pattern,
)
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
    """A search for one table's subtotals. `lines` are the series that still count as parts."""

    def __init__(self, proposal: Proposal) -> None:
        self.proposal, self.not_totals = proposal, Matcher(proposal.given.not_totals)
        series = [
            line for line in proposal.extraction.series if line.key.measure in ADDITIVE and not line.is_trips
        ]
        # The catch decides. Its effort and its value follow it.
        measure = min((line.key.measure for line in series), key=lambda name: name != "catch", default="")
        self.totals = [line for line in series if line.key.measure == measure and line.total_over]
        self.lines = [line for line in series if line.key.measure == measure and not line.total_over]
        self.where = proposal.sheet.title
        # By label, why each subtotal is taken as one.
        self.reasons: dict[str, str] = {}

    def propose(self) -> None:
        """Add the subtotals to `totals`, and the lines that lie inside others to `ignore` or `nested`."""
        self._check_named_totals()
        self._find_parts_named_inside("gear")
        self._find_parts_named_inside("region")
        self._find_totals_of_months()
        if not self._is_confirmed(self.lines) and len(self.lines) > 1:
            self._take_as_totals(self._by_indents(), "the lines set in under it make it up")
            for axis in self.proposal.layout.down:
                if axis.role in ("stock", "region") and axis.place >= 0:
                    self._find_nested_codes(axis)
            # A total of subtotals shows only once those are out of the way.
            while self._decide_sums():
                pass
            for dimension in ("region", "gear", "part"):
                self._ask_about_wholes(dimension)
        self.proposal.extend("totals", self.reasons)

    def _is_confirmed(self, lines: list[Series]) -> bool:
        """Whether a total of the whole table agrees with the sum of these lines."""
        parts = Parts(lines)
        grand = (total for total in self.totals if not any(total.names.values()) and any(total.values))
        return any(mostly_adds_up(total, parts.mismatches(total)) for total in grand)

    def _label(self, head: Series, members: list[Series]) -> _Label | None:
        """Return the label that sets a sum apart from all its members, unless it is under `not_totals`."""
        for dimension in _DIMENSIONS:
            text = head.names.get(dimension, "")
            if all(member.names.get(dimension, "") != text for member in members):
                return _Label(dimension, text) if text not in self.not_totals else None
        return None

    def _take_as_totals(self, sums: Sums, reason: str) -> None:
        labels = {label for head, members in sums.items() if (label := self._label(head, members))}
        self.reasons |= {label.text: reason for label in sorted(labels)}
        self._set_aside(labels)
        for _, name in sorted(labels):
            self.proposal.findings.remark(remarks.UNNAMED_SUBTOTAL(self.where, name=name, why=reason))

    def _set_aside(self, labels: set[_Label]) -> None:
        self.lines = [line for line in self.lines if labels.isdisjoint(line.names.items())]

    def _by_indents(self) -> Sums:
        """Return the lines that are the sum of those indented under them."""
        layout, sums, by_column = self.proposal.layout, Sums(), defaultdict(list)
        axes = [axis for axis in layout.down if axis.role in (*NAMES, "item") and axis.indents]
        indents = dict(zip(layout.rows, axes[0].indents or (), strict=True)) if len(axes) == 1 else {}
        if not indents:
            return sums
        for line in self.lines:
            by_column[line.columns[0]].append(line)
        for lines in by_column.values():
            depths = [indents[line.rows[0]] for line in lines]
            # From the foot, so that inner subtotals are known before the outer.
            for i in reversed(range(len(lines))):
                end = next((j for j in range(i + 1, len(lines)) if depths[j] <= depths[i]), len(lines))
                if members := [line for line in reversed(lines[i + 1 : end]) if line not in sums]:
                    self._compare_members(lines[i], members, sums)
        return sums

    def _compare_members(self, head: Series, members: list[Series], sums: Sums) -> None:
        """Add `head` to `sums` if its members add up to it. If they come to less, they lie inside it."""
        mismatches = Parts(members).mismatches(head)
        whole, parts = (sum(sum(filter(None, line.values)) for line in lines) for lines in ([head], members))
        is_one_stock = all(member.key.stock == head.key.stock for member in members)
        if not mismatches or mostly_adds_up(head, mismatches) or abs(whole - parts) <= 0.02 * whole:
            sums[head] = members
        elif parts < whole and is_one_stock and (label := self._label(head, members)):
            figures = {"what": str(head.key), "count": len(members), "tonnes": largest_catch(members)}
            remark = remarks.SET_IN_UNDER(head.place(0), **figures, at=str(head.key))
            self.proposal.findings.remark_on(head, remark)
            inner = {_Label(label.dimension, member.names.get(label.dimension, "")) for member in members}
            self.proposal.extend("ignore", {text: "the line above holds it" for _, text in sorted(inner)})
            self._set_aside(inner)

    def _grouped(self, dimension: str) -> Iterator[list[Series]]:
        """Return the groups of lines that differ only in this dimension."""
        groups = defaultdict(list)
        for line in self.lines:
            others = tuple(name for other, name in line.names.items() if other != dimension)
            periods = set(line.periods or [""])
            groups[others, periods.pop() if len(periods) == 1 else "", line.factor].append(line)
        return iter(groups.values())

    def _find_nested_codes(self, axis: Axis) -> None:
        """Decide between codes that hold one another, as area 27.4 holds 27.4.a.

        The outer is read, unless the inner codes always add up to it.
        """
        codes, outer = set(axis.texts), dict[str, str]()
        for code in codes:
            holders = [holder for holder in outer_codes(code) if holder in codes and holder[:1].isdigit()]
            outer |= {code: holders[0]} if holders else {}
        if not (heads := {code for code in outer.values() if code not in self.not_totals}):
            return
        sums = Sums()
        for group in self._grouped(axis.role):
            inner = defaultdict(list)
            for line in group:
                inner[outer.get(line.names[axis.role])].append(line)
            named = ((line, line.names[axis.role]) for line in group if any(line.values))
            sums |= {line: inner[code] for line, code in named if code in heads}
        if sums and all(members and adds_up(head, members) for head, members in sums.items()):
            self._take_as_totals(sums, "the codes that extend its own make it up")
        elif sums:
            name = self.proposal.name_of(axis.place)
            self.proposal.extend("nested", {name: "some of its codes lie inside others"})
            self.lines = [line for line in self.lines if line.names[axis.role] not in outer]

    def _decide_sums(self) -> bool:
        """Decide on each label whose line is the sum of others. Return whether any was set aside."""
        by_label: dict[_Label, Sums] = defaultdict(dict)
        named = [role for role in _DIMENSIONS if len({line.names.get(role) for line in self.lines}) > 1]
        groups = [group for role in named for group in self._grouped(role)]
        if len(named) > 1:
            groups.append(self.lines)
        for sums in map(sums_among, groups):
            for head, members in sums.items():
                if label := self._label(head, members):
                    by_label[label].setdefault(head, members)
        sure = {label: sums for label, sums in by_label.items() if self._is_no_chance(sums)}
        before = self.lines
        self._set_aside(set(by_label))
        # Try the table's total without these lines, and then put them back.
        is_needed = bool(by_label) and self._is_confirmed(self.lines)
        self.lines = before
        for label, sums in (by_label if is_needed else sure).items():
            names = [*dict.fromkeys(line.names.get(label.dimension, "") for line in chain(*sums.values()))]
            if is_needed:
                self._take_as_totals(sums, "the table's total agrees only without it")
            elif reason := _shown_by_name(label, names):
                self._take_as_totals(sums, reason)
            elif not _are_of_one_rank(label, names):
                self._ask(label.text, next(iter(sums)).place(0), first_few(names, 3))
                self._set_aside({label})
        return len(self.lines) < len(before)

    def _ask_about_wholes(self, dimension: str) -> None:
        """Ask about a line that may be a total though it exceeds its parts, as where some are withheld."""
        shares: dict[str, list[float]] = defaultdict(list)
        members: dict[str, dict[str, Series]] = defaultdict(dict)
        for group in (group for group in self._grouped(dimension) if len(group) > 1):
            figures, named = Parts(group).figures, {line.names.get(dimension, ""): line for line in group}
            for name, line in named.items():
                if line in (group[0], group[-1]) or may_name_a_whole(name):
                    entries = (entry for entry in line.entries() if entry.value)
                    shares[name] += (
                        sum(figures[entry.year, entry.period]) / entry.value - 1 for entry in entries
                    )
                    members[name] |= named
        for name, fractions in shares.items():
            others = [other for other in members[name] if other != name]
            if name not in self.not_totals and _may_hold(_Label(dimension, name), others, fractions):
                self._ask(name, members[name][name].place(0), first_few(others, 3), "more than")

    def _is_no_chance(self, sums: Sums) -> bool:
        """Whether these sums have enough figures not to be chance. A sum of all other lines needs fewer."""
        figures = {value for head in sums for value in head.values if value}
        digits = sum(len(f"{value:.6g}".replace(".", "").strip("0")) for value in figures)
        counts = [len(members) for members in sums.values() if len(members) == len(self.lines) - 1]
        is_of_all = bool(counts) and (counts[0] >= ENOUGH_FIGURES or digits > ENOUGH_FIGURES)
        is_of_a_group = len(figures) > 1 and any(map(_is_a_group, sums))
        return len(figures) >= ENOUGH_FIGURES or is_of_all or is_of_a_group

    def _ask(self, label: str, place: str, members: str, size: str = "as much as") -> None:
        sentence = f"{label!r} is {size} {members} together."
        sentence += " Say whether it is their total, or counts beside them."
        cures: list[Cure] = [{"totals": [label]}, {"not_totals": [label]}]
        self.proposal.ask("total or part", place, sentence, {BLANK: [label]}, cures)

    def _find_totals_of_months(self) -> None:
        """Ask about a label among the months that is no known month, and is the sum of the others."""
        for line in self.lines:
            unknown = {
                period for period in set(line.periods or ()) - {"", WHOLE_YEAR} if not months_of(period)
            }
            for label in unknown.intersection(_sums_of_their_years(line) if unknown else ()):
                if label not in self.not_totals:
                    self._ask(label, self.where, "the other parts of its year")

    def _check_named_totals(self) -> None:
        """Check the lines named like "Cod total" that are no sum of others, or ask about them.

        Such a line is a stock if the table has no others, or if the table's total counts it.
        """
        stated = Matcher(listed if isinstance(listed := self.proposal.given.totals, list) else [])
        of_stocks = (
            total for total in self.totals if "stock" in total.total_over and total.total_label not in stated
        )
        named = [stock for stock in of_stocks if name_beside_total(stock.total_label)]
        table = PartsByName(self.lines, self.totals)
        unsure = [total for total in named if total.key.measure == "catch" and not table.is_a_sum(total)]
        labels = [*dict.fromkeys(total.total_label for total in unsure)]
        with_parts = [total for total in unsure if table.parts_of(total).lines]
        self.totals = [total for total in self.totals if total not in unsure]
        grand = [total for total in self.totals if total not in named and total.total_over == ("stock",)]
        with_them = Parts([*self.lines, *unsure])
        if with_parts and not any(mostly_adds_up(total, with_them.mismatches(total)) for total in grand):
            for total in with_parts:
                sentence = (
                    f"{total.total_label!r} is named as a total, but the lines beside it do not add up to"
                    " it. Say whether it is a stock of its own, or a total to be left out."
                )
                cures: list[Cure] = [{"not_totals": [total.total_label]}, {"ignore": [total.total_label]}]
                self.proposal.ask("total or stock", total.place(0), sentence, {}, cures)
        elif labels:
            self.lines += unsure
            kept = [text for text in self.proposal.settings["totals"] if text not in labels]
            self.proposal.set("totals", kept)
            self.proposal.extend("not_totals", dict.fromkeys(labels, "it is the sum of no other lines"))

    def _find_parts_named_inside(self, dimension: str) -> None:
        """Leave out a line that another says it includes, as "North (incl. joint venture)" does."""
        for group in self._grouped(dimension):
            texts = {
                line: text
                for line in group
                for text in (line.label, line.names.get(dimension, ""))
                if has_word(text, "including")
            }
            for (outer, text), inner in product(texts.items(), group):
                name = inner.names.get(dimension, "")
                is_named = _bare(name) in _included_in(text) and name not in self.not_totals
                if inner is not outer and is_named and largest_catch([inner]) <= largest_catch([outer]):
                    remark = remarks.INSIDE_BY_NAME(self.where, outer=text, name=name)
                    self.proposal.findings.remark_on(inner, remark)
                    self.proposal.extend("ignore", {name: "it lies inside another part"})
                    self._set_aside({_Label(dimension, name)})


def _may_hold(label: _Label, others: list[str], shares: list[float]) -> bool:
    """Whether a line may be a total of the others. `shares` are their sum over its figure, at each time."""
    if not shares or max(shares) > 1.005 or _are_of_one_rank(label, others):
        return False
    if is_a_country(label.text):
        return len(others) > 1 and not any(
            is_a_country(other) or has_word(other, "others") for other in others
        )
    is_nearly_their_sum = len(others) > 1 and len(shares) >= ENOUGH_FIGURES and min(shares) >= _NEARLY_ALL
    return is_nearly_their_sum or may_name_a_whole(label.text)


def _included_in(text: str) -> set[str]:
    """Return the names that follow "including" in a label."""
    rest = word_pattern("including").split(normalize_text(text), maxsplit=1)[2:]
    return {_bare(name) for words in rest for name in (words, *word_pattern("and").split(words))} - {""}


def _sums_of_their_years(line: Series) -> list[str]:
    """Return the periods whose figure is, in most years, the sum of the year's others."""
    by_year, counts = defaultdict(list), Counter[str]()
    for entry in (entry for entry in line.entries() if entry.period != WHOLE_YEAR):
        by_year[entry.year].append(entry)
    for entries in (entries for entries in by_year.values() if len(entries) > 2):
        largest = max(entries, key=lambda entry: entry.value)
        rest = sum(entry.value for entry in entries) - largest.value
        counts[largest.period] += bool(rest) and agrees(largest.value, rest, len(entries), line.factor)
    parts = len(by_year[min(by_year)]) - 1 if by_year else 0
    usual = (period for period, count in counts.items() if 2 * count > len(by_year))
    return [period for period in usual if counts[period] * parts >= 2 * ENOUGH_FIGURES]


def _bare(name: str) -> str:
    return " ".join(word.removesuffix("s") for word in FILLER.sub(" ", normalize_text(name)).split())


def _is_a_group(line: Series) -> bool:
    names = map(normalize_text, line.names.values())
    return any(
        word_pattern("all").match(name) or word_pattern("groups_of_fish").fullmatch(name) for name in names
    )


def _shown_by_name(label: _Label, members: list[str]) -> str:
    """Return the reason if a label's words show that it holds these members, and else ""."""
    words = _bare(label.text)
    if not label.text:
        return "it has no name, and the named lines make it up"
    if words and all(f" {words} " in f" {_bare(member)} " for member in members):
        return "the lines that have its name make it up"
    if is_a_country(label.text) and not any(map(is_a_country, members)):
        return "it is a country, and the other lines make it up"
    is_of_fish = has_word(label.text, "groups_of_fish") and not has_word(label.text, "gears")
    is_a_group = is_of_fish or word_pattern("all").match(normalize_text(label.text))
    is_a_measure = has_only_common_words(normalize_text(label.text)) and has_word(
        label.text, "measures.catch"
    )
    return "it names a group, and its members make it up" if is_a_group or is_a_measure else ""


def _are_of_one_rank(label: _Label, members: list[str]) -> bool:
    """Whether a label is a peer of its members. A trawl holds no other gear, nor the north the south."""
    for kind, others in (("gears", ("gears", "kinds_of_gear")), ("regions", ("regions",))):
        is_of_kind = word_pattern(kind).fullmatch(normalize_text(label.text))
        if is_of_kind and all(
            has_word(name, *others) and _bare(label.text) not in _bare(name) for name in members
        ):
            return True
    return False
