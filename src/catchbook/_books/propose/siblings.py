"""Tables that give the same thing are parts, named by their sheets or titles, or else versions of it."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable
from itertools import combinations

from catchbook._books import remarks
from catchbook._books.findings import Cure, Findings, Problem
from catchbook._books.language.matching import DIMENSIONS, has, starts_with
from catchbook._books.language.meanings import is_total, kind_of_name, meaning, names_animals
from catchbook._books.propose.proposal import Proposal

_NEARLY = 0.005


def name_by_captions(proposals: list[Proposal], findings: Findings) -> None:
    """Sheets or titles name stocks, gears or regions where they alone tell tables apart."""
    for setting, caption_of in (("sheet", lambda own: own.sheet.name), ("table", _telling_title)):
        read = [proposal for proposal in proposals if proposal.is_read]
        names = {own: _name_in(caption_of(own), setting) for own in read}
        if len(set(names.values()) - {""}) < 2:
            continue
        kind = next((own.given.names_are for own in read if own.given.names_are), None)
        if not kind:
            _pass_over_versions(read, caption_of, setting, findings)
        by_key: dict[object, set[str]] = defaultdict(set)
        for proposal in (own for own in read if own.is_read):
            for line in proposal.extraction.series:
                by_key[line.key, line.part].add(names[proposal])
        telling = {name for found in by_key.values() if len(found - {""}) > 1 for name in found} - {""}
        kinds = Counter(map(kind_of_name, telling))
        likely = kind or next((own for own in ("gear", "region") if kinds[own] > len(telling) / 2), "stock")
        are_animals = not kind and names_animals(telling)
        for proposal in (own for own in read if own.is_read and telling):
            if is_total(caption := caption_of(proposal)) and not names[proposal]:
                findings.remark(remarks.CAPTIONED_TOTAL(proposal.sheet.title, name=caption))
                proposal.passed_over = "it is a total"
            elif names[proposal] in telling:
                repeated = {
                    own.key.stock for own in proposal.extraction.series if len(by_key[own.key, own.part]) > 1
                }
                _name(proposal, names[proposal], likely, repeated - {""} if are_animals else set(), findings)


def _telling_title(proposal: Proposal) -> str:
    """The nearest, unless a line such as "Species: Cod" names the stock."""
    titles = proposal.frame.titles
    naming = (
        title for title in titles if starts_with([DIMENSIONS["stock"]], title) and len(title.split()) < 6
    )
    return next((own for own in naming if not meaning(own).measure), next(iter(titles), ""))


def _name_in(caption: str, setting: str) -> str:
    found = meaning(caption)
    is_bare = setting == "sheet" and found.name and not found.measure and not found.unit.tonnes
    name = re.sub(r"[\s,]*\b\d{4}\b.*", "", caption) or found.name if is_bare else found.name
    return name or (caption if has(caption, "versions") and setting == "sheet" else "")


def _name(proposal: Proposal, name: str, likely: str, stocks: set[str], findings: Findings) -> None:
    if stocks:
        # Under "Cod" and "Halibut", the lines "Atlantic" are two stocks.
        proposal.add_labels({stock: {"stock": f"{name.rstrip(':')}, {stock}"} for stock in sorted(stocks)})
        return
    lines = proposal.extraction.series
    taken = {own for own in ("stock", "gear", "region") if any(getattr(line.key, own) for line in lines)}
    free = next((own for own in (likely, "region", "gear") if own not in taken), "part")
    for setting in (free, *(["series"] if free != "stock" and "index" in proposal.measures else [])):
        proposal.guess(setting, name, "its sheet or its title tells it from the other tables")
    findings.remark(remarks.CAPTION_AS_NAME(proposal.sheet.title, name=name, dimension=free))


def _pass_over_versions(
    proposals: list[Proposal], caption_of: Callable[[Proposal], str], setting: str, findings: Findings
) -> None:
    """Such as landed and live weight, or a raw and a clean copy, which must not be added."""
    catches: dict[str, dict[object, float]] = defaultdict(dict)
    tables: dict[str, list[Proposal]] = defaultdict(list)
    labels: dict[str, str] = {}
    for proposal in (proposal for proposal in proposals if not kind_of_name(caption_of(proposal))):
        tables[caption := caption_of(proposal)].append(proposal)
        for line in (own for own in proposal.extraction.series if own.key.measure == "catch"):
            labels.setdefault(caption, f"{caption} {line.label}")
            catches[caption] |= {
                (line.key, line.part, own.year, own.period): own.value for own in line.entries() if own.value
            }
    for pair in _likely_pairs(catches, labels):
        one, other = (catches[caption] for caption in pair)
        if any(tables[own][0].passed_over for own in pair) or not (shared := one.keys() & other.keys()):
            continue
        equal = sum(abs(one[cell] - other[cell]) <= _NEARLY * one[cell] for cell in shared)
        live = [own for own in pair if has(labels[own], "live_weight")]
        if not (2 * equal > len(shared) > 2 or len(live) == 1 or all(has(own, "versions") for own in pair)):
            continue
        kept = live[0] if len(live) == 1 else max(pair, key=lambda own: len(catches[own]))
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
            cures: list[Cure] = [{setting: own} for own in pair]
            findings.add(Problem("tables in versions", sheet.file, sentence, file=sheet.file, cures=cures))


def _likely_pairs(catches: dict[str, dict[object, float]], labels: dict[str, str]) -> list[tuple[str, ...]]:
    """All pairs of a few tables. Of many, those that their words mark, and those that share a figure."""
    if len(catches) <= 20:
        return list(combinations(catches, 2))
    pairs: dict[tuple[str, ...], None] = dict.fromkeys(
        combinations([own for own in catches if has(labels[own], "versions")][:20], 2)
    )
    first: dict[object, str] = {}
    for caption, figures in catches.items():
        pairs |= {
            (other, caption): None
            for figure in figures.items()
            if (other := first.setdefault(figure, caption)) != caption
        }
    return list(pairs)
