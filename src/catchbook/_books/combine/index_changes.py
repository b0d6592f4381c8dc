"""Convert an index whose unit, ship or method changes, if that is exact, and else split it in two."""

import re
from dataclasses import replace
from typing import NamedTuple

from catchbook._books import series_remarks
from catchbook._books.combine.lines import Cell, cells_of, grouped, remark_on_table, select, split, table_of
from catchbook._books.combine.unit_changes import by_unit, convert_to_latest
from catchbook._books.data_model import SPREADS, Key
from catchbook._books.extract.series import Series, without_measure
from catchbook._books.findings import Findings
from catchbook._books.language.matching import BRACKETS
from catchbook._books.language.rates import distinctive_words, index_unit
from catchbook._books.language.units import PER
from catchbook._remarks import first_few, year_ranges

# An index needs so many years.
_FEWEST_YEARS = 3
# The share by which a later edition may differ and still be the same index.
_MOST_REVISION = 0.1
_SHIP_PREFIX = re.compile(r"^(f?r ?v|f ?v|n ?o|b ?o|b ?i|m ?v) ")


class _Basis(NamedTuple):
    """How an index was measured: its ship or method, its header's words, and its unit `above` per `below`.

    Each is empty where the book does not state it.
    """

    method: str
    name: str
    above: str
    below: str

    def allows(self, other: "_Basis") -> bool:
        """Return whether the two agree in all that both state."""
        return all(a == b or not (a and b) for a, b in zip(self, other, strict=True))

    def in_words(self, others: "list[_Basis]") -> str:
        """Return the words that set it apart from the others."""
        worded = self._replace(
            above=self.above and f"by {self.above}", below=self.below and f"per {self.below}"
        )
        return " ".join(
            text for at, text in enumerate(worded) if text and len({other[at] for other in others}) > 1
        )


def split_indices_by_method(lines: list[Series], findings: Findings) -> list[Series]:
    """Return the series with a separate key for each way in which an index was measured.

    Indices of recruits are left out, as they are no index of the stock's biomass.
    """
    lines = _without_recruits(lines, findings)
    _note_changes_of_gear(select(lines, "index"), findings)
    lines = [
        piece
        for series in lines
        for piece in (_pieces(series) if series.key.measure == "index" else [series])
    ]
    surveys = grouped(
        select(lines, "index"),
        lambda index: (index.key.stock, index.key.gear, index.stratum.survey) if index.stratum else index.key,
    )
    renamed: dict[tuple[object, ...], str] = {}
    for series in (
        index for survey in surveys.values() if len(survey) > 1 for index in _split_survey(survey, findings)
    ):
        name = f"{series.key.series} {series.basis}".strip()
        for place in (place for cell in cells_of([series]) for place in _pairing_keys(cell)):
            renamed.setdefault(place, name)
        series.key = series.key._replace(series=name)
    return [piece for series in lines for piece in _split_like_index(series, renamed)] if renamed else lines


def _pairing_keys(cell: Cell) -> list[tuple[object, ...]]:
    """Return the keys that pair an index's cell with its uncertainty: by row, by file, or by year alone."""
    in_year, file = (without_measure(cell.series.key), cell.year), cell.series.sheet.file
    return [(*in_year, file, cell.row), (*in_year, file), in_year]


def _split_like_index(series: Series, renamed: dict[tuple[object, ...], str]) -> list[Series]:
    """Split and rename an uncertainty as its index was split and renamed."""
    if series.key.measure not in SPREADS:
        return [series]
    pieces = split(
        series, lambda cell: next(filter(None, map(renamed.get, _pairing_keys(cell))), series.key.series)
    )
    return [replace(piece, key=piece.key._replace(series=name)) for name, piece in pieces.items()]


def _without_recruits(lines: list[Series], findings: Findings) -> list[Series]:
    recruits = {(table_of(line), without_measure(line.key)) for line in lines if line.is_of_recruits}
    dropped = {
        series
        for series in select(lines, "index", *SPREADS)
        if (table_of(series), without_measure(series.key)) in recruits
    }
    for series in (line for line in lines if line in dropped):
        series.leave_out("it is an index of recruits")
        if series.is_of_recruits:
            header = series.label if series.key.series in series.label else series.key.series
            remark_on_table(findings, series, series_remarks.RECRUITS, header=header or "index")
    return [series for series in lines if series not in dropped]


def _note_changes_of_gear(indices: list[Series], findings: Findings) -> None:
    """Note an index whose gears have no year in common. Their keys keep them apart already."""
    geared = (index for index in indices if index.key.gear)
    by_name = grouped(geared, lambda index: (index.sheet.file, index.key.stock, index.key.series))
    for same_name in by_name.values():
        years = {
            gear: _years(gear_indices)
            for gear, gear_indices in grouped(same_name, lambda index: index.key.gear).items()
        }
        if len(years) > 1 and not set.intersection(*years.values()):
            _note_split(same_name[0], years, findings)


def _note_split(first: Series, years: dict[str, set[int]], findings: Findings) -> None:
    listed = "; ".join(f"{name!r} in {year_ranges(covered)}" for name, covered in years.items() if covered)
    remark_on_table(findings, first, series_remarks.INDEX_SPLIT, what=first.label or "index", names=listed)


def _pieces(series: Series) -> list[Series]:
    """Split an index into one series for each unit, and each ship or method."""
    methods = series.methods
    pieces = list(split(series, lambda cell: methods[cell.row]).values()) if methods else []
    return [
        unit_piece for piece in (pieces if len(pieces) > 1 else [series]) for unit_piece in by_unit(piece)
    ]


def _basis_of(series: Series) -> _Basis:
    method = (
        " ".join(re.findall(r"[^\W_]+", series.methods[series.rows[0]].casefold())) if series.methods else ""
    )
    # A stratum's header names the stratum, and a unit's words may be unknown.
    header = series.label if series.unit_words and not series.stratum else ""
    words = " ".join(PER.split(text)[0] for text in (BRACKETS.sub(" ", header), *BRACKETS.findall(header)))
    key_words, unit = (
        distinctive_words(" ".join(without_measure(series.key))).split(),
        index_unit(series.unit_words),
    )
    name = " ".join(word for word in distinctive_words(words).split() if word not in key_words)
    return _Basis(_SHIP_PREFIX.sub("", method), name, unit.above, unit.below)


def _years(group: list[Series]) -> set[int]:
    return {entry.year for series in group for entry in series.entries()}


def _figures(group: list[Series]) -> dict[tuple[Key, int], float]:
    return {(series.key, entry.year): entry.value for series in group for entry in series.entries()}


def _is_an_edition(earlier: list[Series], later: list[Series]) -> bool:
    """Return whether another book has all of this one's years, or about the same figures where both have."""
    if {series.sheet.file for series in earlier} & {series.sheet.file for series in later}:
        return False
    old, new = _figures(earlier), _figures(later)
    shared = old.keys() & new.keys()
    return len(shared) == len(old) or (
        len(shared) > 1 and all(abs(old[cell] - new[cell]) <= _MOST_REVISION * old[cell] for cell in shared)
    )


def _by_basis(survey: list[Series]) -> dict[_Basis, list[Series]]:
    """Group series by their basis, latest first. One that contradicts no later basis joins it."""
    groups: dict[_Basis, list[Series]] = {}
    with_figures = (series for series in survey if _years([series]))
    for series in sorted(with_figures, key=lambda series: -max(_years([series]))):
        basis = _basis_of(series)
        known = next((group for group in groups if group.allows(basis)), basis)
        merged = _Basis(*(a or b for a, b in zip(known, basis, strict=True)))
        groups = {merged if other == known else other: group for other, group in groups.items()}
        groups.setdefault(merged, []).append(series)
    return groups


def _split_survey(survey: list[Series], findings: Findings) -> list[Series]:
    """Set the `basis` of the series that become separate indices, and return them.

    If most years are of ships or methods with too few years for an index, it stays whole, with a doubt.
    """
    groups = _by_basis(survey)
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
    counts = [len(covered) for covered in years.values()]
    if len(groups) > 2 and 2 * sum(count for count in counts if count < _FEWEST_YEARS) > sum(counts):
        figures = {"at": str(first.key), "count": len(groups), "names": first_few(list(names.values()), 4)}
        remark_on_table(findings, first, series_remarks.MANY_METHODS, **figures)
        return []
    _note_split(first, {names[basis]: years[basis] for basis in reversed(groups)}, findings)
    for basis, group in groups.items():
        for series in group:
            series.basis = names[basis]
    return [series for group in groups.values() for series in group]
