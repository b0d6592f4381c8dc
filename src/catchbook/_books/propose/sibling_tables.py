"""Decide between tables that give the same series: they are parts of it, or versions of it.

Parts add up, and are named by their sheets or titles. Of two versions, only one is read.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Callable
from itertools import combinations

from catchbook._books import remarks
from catchbook._books.findings import Cure, Findings, Problem
from catchbook._books.language.matching import DIMENSIONS, has_word, starts_with
from catchbook._books.language.meanings import is_total, kind_of_name, meaning_of, names_animals
from catchbook._books.propose.proposal import Proposal

_NEARLY = 0.005


def name_by_captions(proposals: list[Proposal], findings: Findings) -> None:
    """Take sheets or titles as names of stocks, gears or regions, where they alone tell tables apart."""
    for setting, caption_of in (("sheet", lambda table: table.sheet.name), ("table", _naming_title)):
        read = [proposal for proposal in proposals if proposal.is_read]
        names = {table: _name_in(caption_of(table), setting) for table in read}
        if len(set(names.values()) - {""}) < 2:
            continue
        kind = next((table.given.names_are for table in read if table.given.names_are), None)
        if not kind:
            _pass_over_versions(read, caption_of, setting, findings)
        by_key: dict[object, set[str]] = defaultdict(set)
        for proposal in (table for table in read if table.is_read):
            for line in proposal.extraction.series:
                by_key[line.key, line.part].add(names[proposal])
        needed = {name for group in by_key.values() if len(group - {""}) > 1 for name in group} - {""}
        kinds = Counter(map(kind_of_name, needed))
        likely = kind or next((role for role in ("gear", "region") if kinds[role] > len(needed) / 2), "stock")
        are_animals = not kind and names_animals(needed)
        for proposal in (table for table in read if table.is_read and needed):
            if is_total(caption := caption_of(proposal)) and not names[proposal]:
                findings.remark(remarks.CAPTIONED_TOTAL(proposal.sheet.title, name=caption))
                proposal.passed_over = "it is a total"
            elif names[proposal] in needed:
                lines = proposal.extraction.series
                repeated = {line.key.stock for line in lines if len(by_key[line.key, line.part]) > 1}
                stocks = repeated - {""} if are_animals else set()
                _give_name(proposal, names[proposal], likely, stocks, findings)


def _naming_title(proposal: Proposal) -> str:
    """Return the title that names the stock, such as "Species: Cod", or else the nearest title."""
    titles = proposal.frame.titles
    naming = (
        title for title in titles if starts_with([DIMENSIONS["stock"]], title) and len(title.split()) < 6
    )
    return next((title for title in naming if not meaning_of(title).measure), next(iter(titles), ""))


def _name_in(caption: str, setting: str) -> str:
    words = meaning_of(caption)
    is_bare = setting == "sheet" and words.name and not words.measure and not words.unit.tonnes
    before_a_year = re.sub(r"[\s,]*\b\d{4}\b.*", "", caption)
    name = before_a_year if is_bare and before_a_year else words.name
    return name or (caption if has_word(caption, "versions") and setting == "sheet" else "")


def _give_name(proposal: Proposal, name: str, likely: str, stocks: set[str], findings: Findings) -> None:
    """Give a table's figures this name, in the `likely` dimension if that is free."""
    if stocks:
        # Under "Cod" and "Halibut", the lines "Atlantic" are two stocks.
        proposal.add_labels({stock: {"stock": f"{name.rstrip(':')}, {stock}"} for stock in sorted(stocks)})
        return
    lines = proposal.extraction.series
    taken = {role for role in ("stock", "gear", "region") if any(getattr(line.key, role) for line in lines)}
    free = next((role for role in (likely, "region", "gear") if role not in taken), "part")
    for setting in (free, *(["series"] if free != "stock" and "index" in proposal.measures else [])):
        proposal.guess(setting, name, "its sheet or its title tells it from the other tables")
    findings.remark(remarks.CAPTION_AS_NAME(proposal.sheet.title, name=name, dimension=free))


def _pass_over_versions(
    proposals: list[Proposal], caption_of: Callable[[Proposal], str], setting: str, findings: Findings
) -> None:
    """Keep one of two tables that are versions, such as landed and live weight, or ask which."""
    catches: dict[str, dict[object, float]] = defaultdict(dict)
    tables: dict[str, list[Proposal]] = defaultdict(list)
    labels: dict[str, str] = {}
    for proposal in (proposal for proposal in proposals if not kind_of_name(caption_of(proposal))):
        tables[caption := caption_of(proposal)].append(proposal)
        for line in (line for line in proposal.extraction.series if line.key.measure == "catch"):
            labels.setdefault(caption, f"{caption} {line.label}")
            catches[caption] |= {
                (line.key, line.part, entry.year, entry.period): entry.value
                for entry in line.entries()
                if entry.value
            }
    for pair in _likely_pairs(catches, labels):
        first, other = (catches[caption] for caption in pair)
        if any(tables[name][0].passed_over for name in pair) or not (shared := first.keys() & other.keys()):
            continue
        equal = sum(abs(first[cell] - other[cell]) <= _NEARLY * first[cell] for cell in shared)
        live = [name for name in pair if has_word(labels[name], "live_weight")]
        if not (
            2 * equal > len(shared) > 2 or len(live) == 1 or all(has_word(name, "versions") for name in pair)
        ):
            continue
        kept = live[0] if len(live) == 1 else max(pair, key=lambda name: len(catches[name]))
        (gone,) = set(pair) - {kept}
        sheet = tables[gone][0].sheet
        for proposal in tables[gone]:
            proposal.passed_over = "it is another version of a table that is read"
        if len(live) == 1 or equal == len(shared) == len(catches[gone]):
            why = ", as catch is live weight" if len(live) == 1 else ""
            findings.remark(remarks.VERSIONS(sheet.title, kept=repr(kept), why=why), file=sheet.file)
        else:
            sentence = (
                f"{pair[0]!r} and {pair[1]!r} seem to be two versions of one catch, and they differ. Choose"
                " one. If they are parts that add up, set `names_are`."
            )
            cures: list[Cure] = [{setting: name} for name in pair]
            findings.add(Problem("tables in versions", sheet.file, sentence, file=sheet.file, cures=cures))


def _likely_pairs(catches: dict[str, dict[object, float]], labels: dict[str, str]) -> list[tuple[str, ...]]:
    """Return the pairs of tables that may be versions.

    Of a few tables, these are all pairs. Of many, they are those that their words mark or that share a
    figure.
    """
    if len(catches) <= 20:
        return list(combinations(catches, 2))
    pairs: dict[tuple[str, ...], None] = dict.fromkeys(
        combinations([caption for caption in catches if has_word(labels[caption], "versions")][:20], 2)
    )
    first: dict[object, str] = {}
    for caption, figures in catches.items():
        for figure in figures.items():
            if (other := first.setdefault(figure, caption)) != caption:
                pairs[other, caption] = None
    return list(pairs)
