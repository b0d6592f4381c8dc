"""An index whose stated unit, ship or method changes is converted if that is exact, and else split."""

import re
from collections import defaultdict
from collections.abc import Hashable
from dataclasses import replace
from typing import NamedTuple

from catchbook._books import series_remarks
from catchbook._books.combine.unit_changes import by_unit, convert_to_latest
from catchbook._books.description import SPREADS, Key
from catchbook._books.extract.series import Series
from catchbook._books.findings import Findings
from catchbook._books.language.matching import BRACKETS
from catchbook._books.language.rates import index_unit, own_words
from catchbook._books.language.units import PER
from catchbook._remarks import first_few, spans

_FEWEST_YEARS = 3
_REVISED = 0.1
_SHIP_PREFIX = re.compile(r"^(f?r ?v|f ?v|n ?o|b ?o|b ?i|m ?v) ")


class _Basis(NamedTuple):
    """Each is empty where the book does not state it."""

    method: str
    name: str
    above: str
    below: str

    def in_words(self, others: "list[_Basis]") -> str:
        """What sets it apart from the others."""
        own = self._replace(above=self.above and f"by {self.above}", below=self.below and f"per {self.below}")
        return " ".join(
            text for at, text in enumerate(own) if text and len({other[at] for other in others}) > 1
        )


def settle_indices(books: list[list[Series]], findings: Findings) -> None:
    """Leave out the indices of recruits, and give each other way of measuring an index a key of its own."""
    surveys: dict[Hashable, list[Series]] = defaultdict(list)
    for book in books:
        _leave_out_recruits(book, findings)
        _note_changes_of_gear(book, findings)
        book[:] = [
            own for series in book for own in (_pieces(series) if series.key.measure == "index" else [series])
        ]
        for series in (own for own in book if own.key.measure == "index"):
            surveys[(*series.key[1:3], series.stratum.survey) if series.stratum else series.key].append(
                series
            )
    renamed: dict[tuple[str, Key, int], list[Series]] = defaultdict(list)
    for survey in (own for own in surveys.values() if len(own) > 1):
        for series in _split(survey, findings):
            for year in set(series.years):
                renamed[series.sheet.file, series.key, year].append(series)
                renamed["", series.key, year].append(series)
            series.key = series.key._replace(series=f"{series.key.series} {series.basis}".strip())
    for book in books if renamed else ():
        book[:] = [own for series in book for own in _following(series, renamed)]


def _leave_out_recruits(book: list[Series], findings: Findings) -> None:
    recruits = {(own.table, own.key[1:]) for own in book if own.is_of_recruits}
    gone = {
        own
        for own in book
        if recruits and own.key.measure in ("index", *SPREADS) and (own.table, own.key[1:]) in recruits
    }
    for series in (own for own in book if own in gone):
        series.leave_out("it is an index of recruits")
        if series.is_of_recruits:
            header = series.label if series.key.series in series.label else series.key.series
            findings.about(series, series_remarks.RECRUITS(series.sheet.title, header=header or "index"))
    book[:] = [series for series in book if series not in gone]


def _note_changes_of_gear(book: list[Series], findings: Findings) -> None:
    """A column of gears or methods has parted these already."""
    by_index: dict[Key, dict[str, list[Series]]] = defaultdict(lambda: defaultdict(list))
    for series in (own for own in book if own.key.measure == "index" and own.key.gear):
        by_index[series.key._replace(gear="", region="")][series.key.gear].append(series)
    for gears in (own for own in by_index.values() if len(own) > 1):
        years = {gear: {year for _, year in _figures(own)} for gear, own in gears.items()}
        if not set.intersection(*years.values()):
            _note_split(next(iter(gears.values()))[0], years, findings)


def _note_split(first: Series, years: dict[str, set[int]], findings: Findings) -> None:
    listed = "; ".join(f"{name!r} in {spans(own)}" for name, own in years.items() if own)
    note = series_remarks.INDEX_SPLIT(first.sheet.title, what=first.label or "index", names=listed)
    findings.about(first, note)


def _pieces(series: Series) -> list[Series]:
    """One for each unit, and each ship or method."""
    if not series.methods:
        return by_unit(series)
    positions = defaultdict(list)
    for position, row in enumerate(series.rows):
        positions[series.methods[row]].append(position)
    pieces = [series.only(own) for own in positions.values()] if len(positions) > 1 else [series]
    return [own for piece in pieces for own in by_unit(piece)]


def _words(text: str) -> str:
    return " ".join(re.findall(r"[^\W_]+", text.casefold()))


def _basis_of(series: Series) -> _Basis:
    method = _SHIP_PREFIX.sub("", _words(series.methods[series.rows[0]])) if series.methods else ""
    unit, header = index_unit(series.unit_words), series.label if series.unit_words else ""
    # A stratum's header names the stratum, and a unit's words may be unknown.
    words = (
        ""
        if series.stratum
        else " ".join(PER.split(own)[0] for own in (BRACKETS.sub(" ", header), *BRACKETS.findall(header)))
    )
    name = " ".join(
        word for word in own_words(words).split() if word not in own_words(" ".join(series.key[1:])).split()
    )
    return _Basis(method, name, unit.above, unit.below)


def _figures(group: list[Series]) -> dict[tuple[Key, int], float]:
    return {(series.key, entry.year): entry.value for series in group for entry in series.entries()}


def _is_an_edition(earlier: list[Series], later: list[Series]) -> bool:
    """A later book has all of its years anew, or the same figures where both have them."""
    if {own.sheet.file for own in earlier} & {own.sheet.file for own in later}:
        return False
    old, new = _figures(earlier), _figures(later)
    shared = old.keys() & new.keys()
    return len(shared) == len(old) or (
        len(shared) > 1 and all(abs(old[own] - new[own]) <= _REVISED * old[own] for own in shared)
    )


def _groups(survey: list[Series]) -> dict[_Basis, list[Series]]:
    """Latest first. One that states nothing against a later one goes with it."""
    groups: dict[_Basis, list[Series]] = {}
    filled = (own for own in survey if any(value is not None for value in own.values))
    for series in sorted(filled, key=lambda own: -max(entry.year for entry in own.entries())):
        basis = _basis_of(series)
        alike = (
            own for own in groups if all(a == b or not (a and b) for a, b in zip(own, basis, strict=True))
        )
        known = next(alike, basis)
        merged = _Basis(*(a or b for a, b in zip(known, basis, strict=True)))
        groups = {merged if own == known else own: group for own, group in groups.items()}
        groups.setdefault(merged, []).append(series)
    return groups


def _split(survey: list[Series], findings: Findings) -> list[Series]:
    """Those that become indices of their own, each with its basis."""
    groups = _groups(survey)
    for group in groups.values():
        convert_to_latest(group, index_unit, findings)
    for at, basis in reversed(list(enumerate(groups))):
        if later := next(
            (own for own in list(groups.values())[:at] if _is_an_edition(groups[basis], own)), None
        ):
            later += groups.pop(basis)
    if len(groups) < 2:
        return []
    first, names = survey[0], {basis: basis.in_words(list(groups)) for basis in groups}
    years = {basis: {year for _, year in _figures(group)} for basis, group in groups.items()}
    counts = [len(own) for own in years.values()]
    if len(groups) > 2 and 2 * sum(own for own in counts if own < _FEWEST_YEARS) > sum(counts):
        figures = {"at": str(first.key), "count": len(groups), "names": first_few(list(names.values()), 4)}
        findings.about(first, series_remarks.MANY_METHODS(first.sheet.title, **figures))
        return []
    _note_split(first, {names[basis]: years[basis] for basis in reversed(groups)}, findings)
    for basis, group in groups.items():
        for series in group:
            series.basis = names[basis]
    return [series for group in groups.values() for series in group]


def _following(series: Series, renamed: dict[tuple[str, Key, int], list[Series]]) -> list[Series]:
    """An uncertainty goes with the index of its row, else of its year."""
    if series.key.measure not in SPREADS:
        return [series]
    key, positions = series.key._replace(measure="index"), defaultdict(list)
    for position, (row, year) in enumerate(zip(series.rows, series.years, strict=True)):
        indices = renamed.get((series.sheet.file, key, year)) or renamed.get(("", key, year), [])
        index = next((own for own in indices if row in own.rows), next(iter(indices), None))
        positions[index.key if index else key].append(position)
    return [
        replace(series.only(own), key=key._replace(measure=series.key.measure))
        for key, own in positions.items()
    ]
