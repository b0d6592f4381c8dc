"""Find the indices that a book gives as logarithms."""

import math
import re
from dataclasses import replace

from catchbook._books.description import Line, Logarithm
from catchbook._books.detect.captions import captions
from catchbook._books.detect.companions import role_of
from catchbook._books.detect.headings import UNUSED, Labels, label_of, unused
from catchbook._books.detect.table import Table
from catchbook._books.language import vocabulary
from catchbook._books.language.matching import BRACKETS, FILLER, pattern_of, plain
from catchbook._books.language.meanings import has_word, meaning

_LOG = re.compile(pattern_of(vocabulary.LOGARITHMS).pattern + r"(?: (?:base )?(10|2|e)\b)?")
_BESIDE, _NOT = pattern_of(vocabulary.BESIDE_A_LOGARITHM), pattern_of(vocabulary.NOT_IN_LOGS)
_AND = pattern_of(vocabulary.AND)
_GLUED = re.compile(r"(?i)\b(log10|log2|log|ln)(?=cpue|lpue|index|biomass)")
_ADDED = re.compile(r"\+ ?(\d+(?:\.\d+)?) ?\)")
_BASE = re.compile(r"\bbase (10|2)\b")
_INDICES = ("index", "cpue")


def logarithm_in(text: str) -> Logarithm | None:
    """Natural, unless it names its base."""
    words = plain(_GLUED.sub(r"\1 ", text))
    if text.startswith("index:") or _NOT.search(words) or not (found := _LOG.search(words)):
        return None
    base, added = found[2] or "".join(_BASE.findall(words)[:1]), _ADDED.search(text)
    return Logarithm(float(base) if base.isdigit() else math.e, float(added[1]) if added else 0.0)


def _without_log(text: str) -> str:
    words = re.split(r"([\s_()]+)", _ADDED.sub(")", _GLUED.sub(r"\1 ", text)))
    kept = "".join(own for own in words if not (_LOG.match(plain(own)) or _BESIDE.fullmatch(plain(own))))
    return re.sub(r"^\((.*?)\)|\(\W*\)", r"\1", kept.strip(" _")).strip(" _")


def _words(text: str) -> set[str]:
    return set(FILLER.sub(" ", plain(BRACKETS.sub(" ", text))).split())


def with_indices_in_logs(labels: Labels) -> Labels:
    """Each is an index, unless the same one stands beside it on the natural scale, or as catch and effort."""
    logs = {at: own for at, own in labels.items() if logarithm_in(own.text) and not own.is_given}
    natural = [
        _words(own.text)
        for at, own in (labels if logs else {}).items()
        if at not in logs and own.measure in _INDICES and not role_of(own)
    ]
    found, measures = dict(labels), {own.measure for own in labels.values()}
    for at, label in logs.items():
        bare = label_of([meaning(_without_log(label.text))])
        if bare.measure not in _INDICES or role_of(label):
            continue
        is_beside = any(_words(bare.text) <= words or words <= _words(bare.text) for words in natural)
        if is_beside or (bare.measure == "cpue" and "catch" in measures and measures & {"effort", "count"}):
            found[at] = unused(label.text, "it is worked out from other figures")
        elif label.measure in ("", UNUSED) or not label.stands_alone:
            found[at] = replace(bare, text=label.text, lowest_line=label.lowest_line)
    return found


def states_a_scale(table: Table, column: int) -> bool:
    """Whether it says, row by row, which figures are logarithms."""
    is_named = _BESIDE.fullmatch(plain(table.header(column)))
    return bool(is_named) and any(map(logarithm_in, table.labels_in(column)))


def _stated(line: Line) -> Logarithm | None:
    return next(filter(None, map(logarithm_in, (line.label, line.unit_words, line.key.series))), None)


def mark_logarithms(table: Table) -> None:
    """An index's standard error and limits are on its scale. A title speaks where no header does."""
    lines = table.description.lines
    indices = [line for line in lines if line.key.measure == "index" and not line.label.startswith("index:")]
    titled = None
    if indices and not any(logarithm_in(table.header(column)) for column in table.headers):
        titles = (own for own in captions(table.block) if not has_word(_AND, own))
        titled = next((logarithm_in(own) for own in titles if _is_of_an_index_in_logs(own)), None)
    by_key = {}
    for line in indices:
        line.logarithm = by_key[line.key[1:]] = _stated(line) or titled
    for line in (own for own in lines if by_key and own.key.measure in ("se", "lower", "upper")):
        line.logarithm = by_key.get(line.key[1:])
        line.factor = 1.0 if line.logarithm and line.key.measure == "se" else line.factor


def _is_of_an_index_in_logs(title: str) -> bool:
    """A "survey log" is a book."""
    is_a_book = re.search(r"\w logs?$", plain(title)) and not re.search(r"\(|\bin logs|,", title)
    return bool(logarithm_in(title)) and not is_a_book and not re.search(r"(?i)\bfrom\b", title)
