"""Tables that give the same thing are parts, named by their sheets or titles, or else versions of it."""

import re
from collections import Counter, defaultdict
from itertools import combinations

from catchbook._books import remarks
from catchbook._books.description import Key
from catchbook._books.extract.series import Series
from catchbook._books.findings import Findings, Problem
from catchbook._books.language.meanings import (
    LIVE_WEIGHT,
    VERSION,
    has_word,
    is_total,
    kind_of_name,
    meaning,
    names_animals,
)

_NEARLY = 0.005


def name_by_captions(everything: list[Series], kind: str | None, findings: Findings) -> list[Series]:
    """Sheets, headings or titles name stocks, gears or regions where they alone tell tables apart."""
    for level in range(3):
        names = {
            caption: _caption_name(caption, level) for caption in {own.captions[level] for own in everything}
        }
        if len(set(names.values()) - {""}) < 2:
            continue
        if not kind:
            everything = _without_versions(everything, level, findings)
        by_key: dict[tuple[Key, str], set[str]] = defaultdict(set)
        for series in everything:
            by_key[series.key, series.part].add(names[series.captions[level]])
        telling = {name for found in by_key.values() if len(found - {""}) > 1 for name in found} - {""}
        kinds = Counter(map(kind_of_name, telling))
        likely = kind or next((own for own in ("gear", "region") if kinds[own] > len(telling) / 2), "stock")
        measures = {key.measure for (key, _), found in by_key.items() if len(found & telling) > 1}
        kept, are_animals = [], not kind and names_animals(telling)
        for series in everything:
            caption = series.captions[level]
            if series.key.measure in measures and is_total(caption) and not names[caption]:
                findings.remark(remarks.CAPTIONED_TOTAL(series.sheet.title, name=caption))
                series.leave_out("it is a total")
                continue
            if names[caption] in telling and series.key.stock and are_animals:
                # Under "Cod" and "Halibut", the lines "Atlantic" are two stocks.
                if len(by_key[series.key, series.part]) > 1:
                    stock = f"{names[caption].rstrip(':')}, {series.key.stock}"
                    series.key = series.key._replace(stock=stock)
            elif names[caption] in telling:
                _add_name(series, names[caption], likely, findings)
            kept.append(series)
        everything = kept
    return everything


def _add_name(series: Series, name: str, likely: str, findings: Findings) -> None:
    choices = () if likely == "part" else (likely, "region", "gear")
    free = next(
        (own for own in choices if not getattr(series.key, own)),
        "series" if series.key.measure == "index" else "part",
    )
    if free == "part":
        series.part = ", ".join(filter(None, (series.part, name)))
    else:
        series.key = series.key._replace(**{free: name})
    findings.remark(remarks.CAPTION_AS_NAME(series.sheet.title, name=name, dimension=free))


def _caption_name(caption: str, level: int) -> str:
    found = meaning(caption)
    is_bare = level < 2 and found.name and not found.measure and not found.unit.tonnes
    name = re.sub(r"[\s,]*\b\d{4}\b.*", "", caption) or found.name if is_bare else found.name
    return name or (caption if has_word(VERSION, caption) and level == 1 else "")


def _without_versions(everything: list[Series], level: int, findings: Findings) -> list[Series]:
    """Such as landed and live weight, or a raw and a clean copy, which must not be added."""
    catches: dict[str, dict[object, float]] = defaultdict(dict)
    first: dict[str, Series] = {}
    for series in (
        own for own in everything if own.key.measure == "catch" and not kind_of_name(own.captions[level])
    ):
        first.setdefault(series.captions[level], series)
        for entry in (own for own in series.entries() if own.value):
            catches[series.captions[level]][series.key, series.part, entry.year, entry.period] = entry.value
    dropped: set[str] = set()
    for pair in combinations(catches, 2):
        one, other = (catches[caption] for caption in pair)
        if dropped & set(pair) or not (shared := one.keys() & other.keys()):
            continue
        equal = sum(abs(one[cell] - other[cell]) <= _NEARLY * one[cell] for cell in shared)
        live = [own for own in pair if has_word(LIVE_WEIGHT, f"{own} {first[own].label}")]
        if not (2 * equal > len(shared) > 2 or len(live) == 1 or all(has_word(VERSION, own) for own in pair)):
            continue
        kept = live[0] if len(live) == 1 else max(pair, key=lambda own: len(catches[own]))
        (gone,) = set(pair) - {kept}
        dropped.add(gone)
        if len(live) == 1 or equal == len(shared) == len(catches[gone]):
            why = ", as catch is live weight" if len(live) == 1 else ""
            findings.remark(
                remarks.VERSIONS(first[gone].sheet.title, kept=repr(kept), why=why),
                file=first[gone].sheet.file,
            )
        else:
            findings.add(_which_version([first[own] for own in pair], level))
    for series in (own for own in everything if own.captions[level] in dropped):
        series.leave_out("it is another version of a table that is read")
    return [series for series in everything if series.captions[level] not in dropped]


def _which_version(pair: list[Series], level: int) -> Problem:
    first, second = (series.captions[level] for series in pair)
    sentence = (
        f"{first!r} and {second!r} seem to be two versions of one catch, and they differ. Choose one. If they"
        " are parts that add up, set `names_are`."
    )
    cures = [{"sheet" if level == 1 else "table": caption} for caption in (first, second)]
    return Problem("tables in versions", pair[0].sheet.file, sentence, file=pair[0].sheet.file, cures=cures)
