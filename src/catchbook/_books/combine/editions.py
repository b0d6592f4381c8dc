"""Join books that overlap. The later one wins, and each figure that it changes is listed."""

from collections import defaultdict
from math import inf
from statistics import median
from typing import NamedTuple

from catchbook._books import remarks
from catchbook._books.combine.book import Book, Track
from catchbook._books.combine.records import standing
from catchbook._books.description import AMOUNTS, SUMMED, Key
from catchbook._books.findings import Findings, Problem
from catchbook._books.language.periods import months_of
from catchbook._files import Row, Table
from catchbook._remarks import spans
from catchbook._settings.book import how_to_set

_SHARED_BY_CHANCE = 0.05
_ALL_MONTHS = range(1, 13)


def revision(key: Key, year: int, old: float | None, new: float | None, old_file: str, new_file: str) -> Row:
    return {**key._asdict(), "year": year, "old": old, "new": new, "old_file": old_file, "new_file": new_file}


def trips_beside_totals(key: Key, first_file: str, second_file: str) -> Problem:
    sentence = (
        f"{first_file} and {second_file} give the {key} both as trips and as yearly figures, and they differ."
        f" If the trips are a sample, {how_to_set('sample', 'true')}. Else keep one of the two."
    )
    return Problem("trips and totals", "", sentence, key.stock)


class _Record(NamedTuple):
    """`time` is a trip's date, or else the first of the figure's months."""

    time: object
    vessel: str
    value: float


def _records(track: Track) -> dict[int, list[_Record]]:
    """Of the years in which every figure is dated."""
    found = defaultdict(list)
    for series, i in standing(track) if any(own.periods for own in track.sources) else ():
        period, value = series.periods[i] if series.periods else "", series.values[i]
        if value is not None:
            time = period if series.is_trips else months_of(period)
            found[series.years[i]].append(_Record(time, series.vessels[i] if series.vessels else "", value))
    return {year: own for year, own in found.items() if all(record.time for record in own)}


def _are_other_records(earlier: list[_Record], later: list[_Record]) -> bool:
    """An edition may give its vessels new codes, but then it repeats their dates and figures."""
    for field, most_shared in (("vessel", _SHARED_BY_CHANCE), ("value", 0.5)):
        old, new = ({(own.time, getattr(own, field)) for own in side} for side in (earlier, later))
        if len(old & new) > most_shared * min(len(old), len(new)):
            return False
    return True


def _years_continued(old: Track, new: Track) -> list[int]:
    """Those in which two books have other months or trips, as logbooks kept by fishing year or by port do."""
    sources = old.sources + new.sources
    forms = {
        (own.is_trips, bool(own.vessels), len(period)) for own in sources for period in own.periods or ()
    }
    if len(forms) != 1:
        return []
    earlier, later = _records(old), _records(new)
    return [
        year
        for year in sorted(earlier.keys() & later.keys())
        if _are_other_records(earlier[year], later[year])
    ]


def _add_continued(key: Key, old: Track, new: Track, findings: Findings) -> list[int]:
    """Move those years' figures from the new track onto the old."""
    years = _years_continued(old, new) if key.measure in (*SUMMED, *AMOUNTS) else []
    # A price is only a first guess here: it is weighted by its catches later.
    share, book = 1 if key.measure in SUMMED else 0.5, new.sources[0].sheet.file
    for year in years:
        old.values[year] = float(f"{share * ((old.values[year] or 0) + (new.values.pop(year) or 0)):.14g}")
    if years and old.files:
        remark = remarks.CONTINUED(book, what=str(key), years=spans(years), earlier=old.files[years[0]])
        findings.remark(remark, key.stock, book)
    return years


def _months_by_year(track: Track) -> dict[int, set[int]]:
    """Those that each year's figures cover, where they are given by month or by run of months."""
    found: dict[int, set[int]] = defaultdict(set)
    for series, i in standing(track) if not any(own.is_trips for own in track.sources) else ():
        period = series.periods[i] if series.periods else ""
        if series.values[i] is not None:
            months = months_of(period) if "-" not in period else None
            found[series.years[i]] |= set(
                range(months.first, months.first + months.length) if months else _ALL_MONTHS
            )
    return found


def _join_part_years(key: Key, old: Track, new: Track, findings: Findings) -> set[int]:
    """A later book's months replace only those months. Returns the years that it completes."""
    if key.measure not in SUMMED or not any(own.periods for own in (*old.sources, *new.sources)):
        return set()
    earlier, later, completed = _months_by_year(old), _months_by_year(new), set()
    for year in sorted(earlier.keys() & later.keys()):
        if earlier[year] < later[year]:
            completed.add(year)
            findings.remark(
                remarks.COMPLETED(new.sources[0].sheet.file, what=str(key), year=year),
                key.stock,
                new.sources[0].sheet.file,
            )
        elif earlier[year] & later[year] and earlier[year] != later[year]:
            _drop_shared_months(old, new, year, later[year])
    return completed


def _drop_shared_months(old: Track, new: Track, year: int, months: set[int]) -> None:
    """From the earlier book; or all from the later, if the earlier's figure cannot be split."""
    cells = [
        (series, i, months_of(series.periods[i]) if series.periods else None)
        for series, i in standing(old)
        if series.years[i] == year
    ]
    covers = [
        (series, i, set(range(own.first, own.first + own.length)) if own else set(_ALL_MONTHS))
        for series, i, own in cells
    ]
    if any(own & months and not own <= months for _, _, own in covers):
        new.values[year] = None
        return
    for series, i, own in covers:
        if own <= months:
            old.values[year] = (old.values[year] or 0) - (series.values[i] or 0)
            series.note_unused(i, "a later edition replaces it")


def _remark_if_far_off(
    key: Key, old: Track, new: Track, both: list[int], is_stated: bool, findings: Findings
) -> None:
    ratios = {
        year: (new.values[year] or 0) / (old.values[year] or inf)
        for year in both
        if new.values[year] != old.values[year]
    }
    may_be_a_fleet = key.measure == "catch" and not is_stated
    limit = 1.2 if may_be_a_fleet else 1.5
    far = [year for year, ratio in ratios.items() if not 1 / limit < ratio < limit]
    if len(far) <= max(1, len(both) / 2) or not old.files:
        return
    book, times = new.sources[0].sheet.file, median(ratios[year] for year in far)
    kept = [year for year, value in old.values.items() if value and new.values.get(year) is None]
    if may_be_a_fleet:
        kind = remarks.OTHER_FLEET
    elif kept and key.measure in ("catch", "effort", "index") and not 1 / limit < times < limit:
        kind = remarks.EDITIONS_SPLICED
    else:
        kind = remarks.EDITION_FAR_OFF
    figures = {"earlier": old.files[far[0]], "what": str(key), "times": times, "years": spans(kept)}
    findings.remark(kind(book, **figures), key.stock, book)


def join_editions(books: list[Book], findings: Findings, stated: set[str]) -> tuple[dict[Key, Track], Table]:
    """`stated` names the books whose edition the user has set."""
    tracks: dict[Key, Track] = {}
    revisions: Table = []
    edition_of = {book.name: book.edition for book in books}
    for book in sorted(books, key=lambda book: (book.edition, book.name)):
        for key, new in book.tracks.items():
            old = tracks.setdefault(key, new)
            if old is new:
                continue
            files = old.files = old.files or dict.fromkeys(old.values, old.sources[0].sheet.file)
            completed = _join_part_years(key, old, new, findings)
            continued = _add_continued(key, old, new, findings)
            both = [
                y for y, value in new.values.items() if value is not None and old.values.get(y) is not None
            ]
            old.added = frozenset(
                {own for own in old.added if own[0] not in both} | {(y, book.name) for y in continued}
            )
            changed = [
                y
                for y in both
                if y not in completed
                and abs((new.values[y] or 0) - (old.values[y] or 0)) > 1e-9 * (old.values[y] or 0)
            ]
            for year in changed[:1]:
                is_tie = edition_of[files[year]] == book.edition
                is_other_stock = (
                    not key.stock and len(changed) > max(4, 0.8 * len(both)) and book.name not in stated
                )
                if old.sources[0].is_trips != new.sources[0].is_trips:
                    findings.add(trips_beside_totals(key, files[year], book.name))
                elif is_tie or is_other_stock:
                    sentence = (
                        f"{files[year]} and {book.name} give different figures for the {key}: in {year}, "
                        f"{old.values[year]:.12g} and {new.values[year]:.12g}. If they are editions, "
                        f"{how_to_set('edition', '2')} in the later one, and 1 in the earlier. If they are "
                        "different stocks, add a stock column or set `stock`. If they add up, give each its"
                        " own `gear` or `region`."
                    )
                    findings.add(Problem("editions differ", "", sentence, file=book.name))
            _remark_if_far_off(
                key, old, new, [y for y in both if y not in completed], book.name in stated, findings
            )
            revisions += [
                revision(key, y, old.values[y], new.values[y], files[y], book.name) for y in changed
            ]
            for year, value in new.values.items():
                if value is not None or year not in old.values:
                    old.values[year], files[year] = value, book.name
                elif old.values[year] is not None:
                    findings.remark(
                        remarks.EARLIER_KEPT(book.name, what=str(key), year=year, earlier=files[year]),
                        key.stock,
                        book.name,
                    )
            old.sources += new.sources
    return tracks, revisions


def settle_clashes(books: list[Book], tracks: dict[Key, Track], findings: Findings) -> None:
    """A year that one edition gives twice does no harm where a later edition has it."""
    editions = {book.name: book.edition for book in books}
    for book in books:
        for key, year, problem in book.clashes:
            track = tracks[key]
            file = track.files[year] if track.files else book.name
            if track.values[year] is not None and editions[file] > book.edition:
                findings.remark(
                    remarks.CLASH_REPLACED(problem.place, what=str(key), year=year, later=file),
                    key.stock,
                    book.name,
                )
            else:
                findings.add(problem)
