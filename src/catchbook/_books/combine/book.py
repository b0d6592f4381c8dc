"""One book: its tables read, checked, and brought to one figure a year."""

import re
from collections import Counter, defaultdict
from dataclasses import dataclass, field
from pathlib import Path, PurePath

from catchbook._books import remarks
from catchbook._books.combine.totals import without_restated_months, without_totals
from catchbook._books.detect.dated_headers import with_years_on_their_own_row
from catchbook._books.detect.layout import find_blocks
from catchbook._books.detect.years_across import YearsAcross
from catchbook._books.detect.years_down import YearsDown
from catchbook._books.extract.series import ADDITIVE, SUMMED, Findings, Key, Series
from catchbook._books.formats.files import open_sheets
from catchbook._books.formats.sheet import Sheet, text_of
from catchbook._books.language.dates import when
from catchbook._books.language.meanings import is_total, kind_of_name, meaning
from catchbook._problems import InputError
from catchbook._settings.book import BookSettings, how_to_set


@dataclass(slots=True)
class Track:
    """One figure a year, and the series from which those figures come."""

    values: dict[int, float | None]
    sources: list[Series]
    # Where editions overlap, the file whose figure stands in each year.
    files: dict[int, str] | None = None
    # The years and files whose months or trips add to those.
    added: frozenset[tuple[int, str]] = frozenset()

    def stands(self, year: int, file: str) -> bool:
        """Whether this file's figure for the year is the one in force."""
        return self.files is None or self.files[year] == file or (year, file) in self.added


@dataclass
class Book:
    """`edition` orders books: the setting, else a year in the file's name, else the last year of data."""

    name: str
    edition: tuple[float, ...]
    tracks: dict[Key, Track] = field(default_factory=dict)


def read_series(
    path: Path, name: str, descriptions: list[BookSettings], aliases: dict[str, str], findings: Findings
) -> list[Series]:
    tables: list[list[Series]] = []
    for settings in descriptions or [BookSettings()]:
        tables += _tables(open_sheets(path, name, settings), settings, len(tables), findings)
    everything = [series for table in tables for series in table]
    _name_by_captions(everything, next((s.names_are for s in descriptions if s.names_are), None), findings)
    everything = _without_restated_cpue(everything, findings)
    for series in everything:
        for kind in ("stock", "gear", "region") if aliases else ():
            if (old_name := getattr(series.key, kind)) in aliases:
                series.key = series.key._replace(**{kind: aliases[old_name]})
    return everything


def book_of(
    name: str, everything: list[Series], descriptions: list[BookSettings], findings: Findings
) -> Book:
    by_key: dict[Key, list[Series]] = defaultdict(list)
    for series in everything:
        by_key[series.key].append(series)
    by_key = {key: without_restated_months(sources, findings) for key, sources in by_key.items()}
    tracks = {key: Track(_yearly(key, sources, findings), sources) for key, sources in by_key.items()}
    stated = next((settings.edition for settings in descriptions if settings.edition is not None), None)
    named = [
        moment.year
        for text in re.findall(r"(?<!\d)\d{4}(?!\d)", PurePath(name).stem)
        if (moment := when(text))
    ]
    last_year = max((max(track.values) for track in tracks.values()), default=0)
    return Book(name, (max(named, default=last_year) if stated is None else stated, last_year), tracks)


def _tables(
    sheets: list[Sheet], settings: BookSettings, count: int, findings: Findings
) -> list[list[Series]]:
    tables: list[list[Series]] = []
    refusals = []
    for sheet in sheets:
        for remark in sheet.remarks:
            findings.remark(remark, file=sheet.file)
        blocks = find_blocks(sheet, settings) or find_blocks(with_years_on_their_own_row(sheet), settings)
        if not blocks and any(text_of(cell) for row in sheet.rows for cell in row):
            refusals.append(_no_table(sheet))
        for block in blocks:
            kind = YearsAcross if block.year_column is None else YearsDown
            table = kind(block, count + len(tables), settings, findings)
            tables.append(without_totals(table.series(), findings) if settings.totals else table.series())
    if not any(tables) and (settings.country or settings.species or settings.area):
        raise InputError(
            f"{sheets[0].file}: no row has that country, species and area. Write them as the book does."
        )
    if tables and not any(tables):
        raise InputError(
            f"{sheets[0].file}: no header or title says that its figures are catch, effort, an index or"
            f" money. If they are, {how_to_set('measure', 'catch')}. If not, remove the file."
        )
    if not any(tables):
        raise InputError(
            *refusals or [f"{sheets[0].file} is empty: it holds no figures. Save the table again."]
        )
    for sheet in sheets:
        if refusals and _no_table(sheet) in refusals:
            findings.remark(remarks.NO_TABLE(sheet.title))
    return tables


def _no_table(sheet: Sheet) -> str:
    lines = [[text for cell in row[:30] if (text := text_of(cell)[:40])] for row in sheet.rows[:10]]
    fullest = max(lines, key=len)
    found = ", ".join(fullest)
    if any(meaning(text).dimension == "year" for line in lines for text in line):
        return (
            f"{sheet.title}: there are no rows with a year under the header ({found}). Write years as 2003."
        )
    if when(sheet.name):
        return (
            f"{sheet.title}: only the sheet's name gives the year. Add a column `year` to the sheet, with"
            f" {sheet.name} on each row."
        )
    return (
        f"{sheet.title}: there is no year column, and no row of years. The columns found are: {found}. "
        f"Add a header row with `year` and `catch`, or {how_to_set('columns', '{year: ITS HEADER}')}."
    )


def _name_by_captions(everything: list[Series], kind: str | None, findings: Findings) -> None:
    """Sheets, headings or titles name stocks, gears or regions where they alone tell tables apart."""
    for level in range(3):
        names = {
            caption: _caption_name(caption, level) for caption in {s.captions[level] for s in everything}
        }
        if len(set(names.values()) - {""}) < 2:
            continue
        by_key: dict[Key, set[str]] = defaultdict(set)
        for series in everything:
            by_key[series.key].add(names[series.captions[level]])
        telling = {name for found in by_key.values() if len(found - {""}) > 1 for name in found} - {""}
        kinds = Counter(map(kind_of_name, telling))
        likely = kind or next((k for k in ("gear", "region") if kinds[k] > len(telling) / 2), "stock")
        measures = {key.measure for key, found in by_key.items() if len(found & telling) > 1}
        for series in list(everything):
            caption = series.captions[level]
            if series.key.measure in measures and is_total(caption) and not names[caption]:
                findings.remark(remarks.CAPTIONED_TOTAL(series.sheet.title, name=caption))
                everything.remove(series)
            elif names[caption] in telling:
                free = next((k for k in (likely, "region", "gear") if not getattr(series.key, k)), "series")
                series.key = series.key._replace(**{free: names[caption]})
                findings.remark(
                    remarks.CAPTION_AS_NAME(series.sheet.title, name=names[caption], dimension=free)
                )


def _caption_name(caption: str, level: int) -> str:
    found = meaning(caption)
    is_bare = level < 2 and found.name and not found.measure and not found.unit.tonnes
    return re.sub(r"[\s,]*\b\d{4}\b.*", "", caption) or found.name if is_bare else found.name


def _without_restated_cpue(everything: list[Series], findings: Findings) -> list[Series]:
    """A CPUE column that only restates catch over effort is a check; as an index it would count twice."""
    if not any(series.key.measure == "index" for series in everything):
        return everything
    by_key = {(series.table, series.key): series for series in everything}
    kept = []
    for series in everything:
        beside = series.key._replace(series="")
        catch, effort = (by_key.get((series.table, beside._replace(measure=m))) for m in ("catch", "effort"))
        if series.key.measure == "index" and catch and effort and catch.years == effort.years == series.years:
            triples = enumerate(zip(series.values, catch.values, effort.values, strict=True))
            ratios = {i: u * e / c for i, (u, c, e) in triples if u and c and e}
            usual = sorted(ratios.values())[len(ratios) // 2] if ratios else 0
            odd = [
                i
                for i, ratio in ratios.items()
                if abs(ratio / usual - 1) > (0.05 if series.is_cpue else 0.002)
            ]
            if len(ratios) > 2 and len(odd) <= len(ratios) / 5:
                findings.remark(
                    remarks.RESTATED_CPUE(series.sheet.title, header=series.label),
                    file=series.sheet.file,
                )
                for i in odd:
                    findings.remark(remarks.ODD_CPUE(series.place(i), year=series.years[i]))
                continue
        kept.append(series)
    return kept


def _yearly(key: Key, sources: list[Series], findings: Findings) -> dict[int, float | None]:
    first = sources[0]
    if len(sources) == 1 and not first.periods:
        values = dict(zip(first.years, first.values, strict=True))
        if len(values) == len(first.years):
            return values
    by_year: dict[int, list[float]] = defaultdict(list)
    seen: dict[tuple[int, str], tuple[Series, int]] = {}
    # Trips do not add to a year that another table gives whole.
    whole = {
        y for s in sources if not s.is_trips for y, value in zip(s.years, s.values, strict=True) if value
    }
    for series in sources:
        for i, (year, value) in enumerate(zip(series.years, series.values, strict=True)):
            figures = by_year[year]
            if value is None or (series.is_trips and year in whole):
                continue
            if not series.is_trips:
                period = series.periods[i] if series.periods else ""
                other, at = seen.setdefault((year, period), (series, i))
                if other is not series and other.table != series.table and other.values[at] == value:
                    continue
                if other is not series or at != i:
                    findings.problem(_twice(key, year, period, other, at, series, i), key.stock)
                    continue
            figures.append(value)
    if not first.is_trips:
        _check_periods(key, by_year, {year for year, period in seen if not period}, first, findings)
    share = (lambda figures: 1) if key.measure in SUMMED else len
    return {year: float(f"{sum(f) / share(f):.14g}") if f else None for year, f in by_year.items()}


def _twice(key: Key, year: int, period: str, first: Series, at: int, second: Series, again: int) -> str:
    return (
        f"{second.place(again)}: the {key} in {year}{f' ({period})' if period else ''} is given twice:"
        f" {second.values[again]:.12g} here, and {first.values[at]:.12g} at {first.place(at)}. Keep one, or"
        " add a stock, gear, region, month or trip column that tells them apart."
    )


def _check_periods(
    key: Key, by_year: dict[int, list[float]], whole_years: set[int], source: Series, findings: Findings
) -> None:
    counts = {year: len(figures) for year, figures in by_year.items() if figures}
    usual = sorted(counts.values())[len(counts) // 2] if counts else 1
    most = max(counts.values(), default=1)
    for year, count in counts.items():
        # A survey may run twice in a year.
        is_odd = usual == 1 and most < 4 and key.measure not in ("index", "cv")
        if count > 1 and (year in whole_years or is_odd):
            findings.problem(
                f"{source.sheet.title}: the {key} in {year} is given twice. Keep one figure, or all months."
            )
        elif key.measure in ADDITIVE and year not in whole_years and most > 1:
            whole = most if most in (2, 4) or most > 12 else 12
            figures = {"count": count, "whole": whole, "periods": "months" if whole == 12 else "periods"}
            if count < whole:
                findings.about(
                    source, remarks.SOME_MONTHS(source.sheet.title, year=year, what=str(key), **figures)
                )
