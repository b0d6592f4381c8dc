"""An index whose stated unit, ship or method changes is converted if that is exact, and else split."""

import re
from dataclasses import replace
from typing import NamedTuple

from catchbook._books import series_remarks
from catchbook._books.combine.lines import Cell, cells_of, grouped, of, split, table_of, tell
from catchbook._books.combine.unit_changes import by_unit, convert_to_latest
from catchbook._books.description import SPREADS, Key
from catchbook._books.extract.series import Series
from catchbook._books.findings import Findings
from catchbook._books.language.matching import BRACKETS
from catchbook._books.language.rates import index_unit, own_words
from catchbook._books.language.units import PER
from catchbook._remarks import first_few, year_ranges

_FEWEST_YEARS = 3
_REVISED = 0.1
_SHIP_PREFIX = re.compile(r"^(f?r ?v|f ?v|n ?o|b ?o|b ?i|m ?v) ")


class _Basis(NamedTuple):
    """Each is empty where the book does not state it."""

    method: str
    name: str
    above: str
    below: str

    def allows(self, other: "_Basis") -> bool:
        return all(a == b or not (a and b) for a, b in zip(self, other, strict=True))

    def in_words(self, others: "list[_Basis]") -> str:
        """What sets it apart from the others."""
        own = self._replace(above=self.above and f"by {self.above}", below=self.below and f"per {self.below}")
        return " ".join(
            text for at, text in enumerate(own) if text and len({other[at] for other in others}) > 1
        )


def settle_indices(lines: list[Series], findings: Findings) -> list[Series]:
    """Leave out the indices of recruits, and give each other way of measuring an index a key of its own."""
    lines = _without_recruits(lines, findings)
    _note_changes_of_gear(of(lines, "index"), findings)
    lines = [
        own for series in lines for own in (_pieces(series) if series.key.measure == "index" else [series])
    ]
    surveys = grouped(
        of(lines, "index"), lambda own: (*own.key[1:3], own.stratum.survey) if own.stratum else own.key
    )
    renamed: dict[tuple[object, ...], str] = {}
    for series in (own for survey in surveys.values() if len(survey) > 1 for own in _split(survey, findings)):
        name = f"{series.key.series} {series.basis}".strip()
        for place in (place for cell in cells_of([series]) for place in _places(cell)):
            renamed.setdefault(place, name)
        series.key = series.key._replace(series=name)
    return [own for series in lines for own in _following(series, renamed)] if renamed else lines


def _places(cell: Cell) -> list[tuple[object, ...]]:
    """Where an index may stand for an uncertainty to go with it: in its row, its file, or just its year."""
    place = (cell.series.key[1:], cell.year, cell.series.sheet.file, cell.row)
    return [place, place[:3], place[:2]]


def _following(series: Series, renamed: dict[tuple[object, ...], str]) -> list[Series]:
    if series.key.measure not in SPREADS:
        return [series]
    pieces = split(
        series, lambda cell: next(filter(None, map(renamed.get, _places(cell))), series.key.series)
    )
    return [replace(own, key=own.key._replace(series=name)) for name, own in pieces.items()]


def _without_recruits(lines: list[Series], findings: Findings) -> list[Series]:
    recruits = {(table_of(line), line.key[1:]) for line in lines if line.is_of_recruits}
    gone = {own for own in of(lines, "index", *SPREADS) if (table_of(own), own.key[1:]) in recruits}
    for series in (line for line in lines if line in gone):
        series.leave_out("it is an index of recruits")
        if series.is_of_recruits:
            header = series.label if series.key.series in series.label else series.key.series
            tell(findings, series, series_remarks.RECRUITS, header=header or "index")
    return [series for series in lines if series not in gone]


def _note_changes_of_gear(indices: list[Series], findings: Findings) -> None:
    """A column of gears or methods has parted these already."""
    geared = (index for index in indices if index.key.gear)
    for alike in grouped(geared, lambda own: (own.sheet.file, own.key.stock, own.key.series)).values():
        years = {gear: _years(own) for gear, own in grouped(alike, lambda own: own.key.gear).items()}
        if len(years) > 1 and not set.intersection(*years.values()):
            _note_split(alike[0], years, findings)


def _note_split(first: Series, years: dict[str, set[int]], findings: Findings) -> None:
    listed = "; ".join(f"{name!r} in {year_ranges(own)}" for name, own in years.items() if own)
    tell(findings, first, series_remarks.INDEX_SPLIT, what=first.label or "index", names=listed)


def _pieces(series: Series) -> list[Series]:
    """One for each unit, and each ship or method."""
    methods = series.methods
    pieces = list(split(series, lambda cell: methods[cell.row]).values()) if methods else []
    return [own for piece in (pieces if len(pieces) > 1 else [series]) for own in by_unit(piece)]


def _basis_of(series: Series) -> _Basis:
    method = (
        " ".join(re.findall(r"[^\W_]+", series.methods[series.rows[0]].casefold())) if series.methods else ""
    )
    # A stratum's header names the stratum, and a unit's words may be unknown.
    header = series.label if series.unit_words and not series.stratum else ""
    words = " ".join(PER.split(own)[0] for own in (BRACKETS.sub(" ", header), *BRACKETS.findall(header)))
    of_key, unit = own_words(" ".join(series.key[1:])).split(), index_unit(series.unit_words)
    name = " ".join(word for word in own_words(words).split() if word not in of_key)
    return _Basis(_SHIP_PREFIX.sub("", method), name, unit.above, unit.below)


def _years(group: list[Series]) -> set[int]:
    return {entry.year for series in group for entry in series.entries()}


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
    for series in sorted((own for own in survey if _years([own])), key=lambda own: -max(_years([own]))):
        basis = _basis_of(series)
        known = next((group for group in groups if group.allows(basis)), basis)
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
        candidates = (group for group in list(groups.values())[:at] if _is_an_edition(groups[basis], group))
        if later := next(candidates, None):
            later += groups.pop(basis)
    if len(groups) < 2:
        return []
    first, names = survey[0], {basis: basis.in_words(list(groups)) for basis in groups}
    years = {basis: _years(group) for basis, group in groups.items()}
    counts = [len(own) for own in years.values()]
    if len(groups) > 2 and 2 * sum(own for own in counts if own < _FEWEST_YEARS) > sum(counts):
        figures = {"at": str(first.key), "count": len(groups), "names": first_few(list(names.values()), 4)}
        tell(findings, first, series_remarks.MANY_METHODS, **figures)
        return []
    _note_split(first, {names[basis]: years[basis] for basis in reversed(groups)}, findings)
    for basis, group in groups.items():
        for series in group:
            series.basis = names[basis]
    return [series for group in groups.values() for series in group]
