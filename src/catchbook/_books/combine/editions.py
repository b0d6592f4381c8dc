"""Join books that overlap. The later one wins, and each figure that it changes is listed."""

from dataclasses import replace
from math import inf
from statistics import median

from catchbook._books import remarks
from catchbook._books.combine.book import AnnualSeries, Book
from catchbook._books.combine.edition_order import Edition, which_is_later
from catchbook._books.combine.part_years import join_part_years
from catchbook._books.combine.yearly import differ
from catchbook._books.description import Key
from catchbook._books.findings import Findings, Problem
from catchbook._files import Row, Table
from catchbook._remarks import year_ranges
from catchbook._settings.book import how_to_set

_EXACT = 1e-9


def revision(key: Key, year: int, old: float, new: float, old_file: str, new_file: str) -> Row:
    return {**key._asdict(), "year": year, "old": old, "new": new, "old_file": old_file, "new_file": new_file}


def trips_beside_totals(key: Key, first_file: str, second_file: str) -> Problem:
    sentence = (
        f"{first_file} and {second_file} give the {key} both as trips and as yearly figures, and they differ."
        f" If the trips are a sample, {how_to_set('sample', 'true')}. Else keep one of the two."
    )
    return Problem("trips and totals", "", sentence, key.stock)


def join_editions(books: dict[str, Book], findings: Findings) -> dict[Key, AnnualSeries]:
    tracks: dict[Key, AnnualSeries] = {}
    editions = {name: book.edition for name, book in books.items()}
    for name in sorted(books, key=editions.__getitem__):
        for key, new in books[name].tracks.items():
            if (old := tracks.setdefault(key, new)) is new:
                continue
            if old.files is None:
                files = dict.fromkeys(old.values, old.sources[0].sheet.file)
                old = tracks[key] = AnnualSeries(dict(old.values), list(old.sources), files)
            _join(key, old, new, editions, findings)
    for book in books.values():
        _stop_if_not_surely_earlier(book, books, tracks, findings)
        _settle_clashes(book, editions, tracks, findings)
    return tracks


def _join(
    key: Key, old: AnnualSeries, new: AnnualSeries, editions: dict[str, Edition], findings: Findings
) -> None:
    """Lay a later book's figures over the earlier ones."""
    file, files = new.sources[0].sheet.file, old.files or {}
    new = replace(new, values=dict(new.values))
    completed = join_part_years(old, new, editions, findings)
    both = {
        year: (was, now)
        for year, now in new.known().items()
        if (was := old.values.get(year)) is not None and year not in completed
    }
    changed = [revision(key, y, *both[y], files[y], file) for y in both if differ(*both[y], _EXACT)]
    for first in changed[:1]:
        if old.sources[0].is_trips != new.sources[0].is_trips:
            findings.add(trips_beside_totals(key, first["old_file"], file))
        elif not key.stock and len(changed) > max(4, 0.8 * len(both)) and not editions[file].is_stated:
            figures = {first["old_file"]: first["old"], file: first["new"]}
            findings.add(which_is_later(key, first["year"], figures))
        _remark_if_far_off(old, new, changed, len(both), editions[file], findings)
    for year, value in new.values.items():
        if value is not None or year not in old.values:
            old.values[year], files[year] = value, file
        elif old.values[year] is not None:
            kept = remarks.EARLIER_KEPT(file, what=str(key), year=year, earlier=files[year])
            findings.about(new.sources[0], kept)
    old.added = frozenset(own for own in old.added if new.values.get(own[0]) is None)
    old.sources += new.sources
    old.revisions += tuple(changed)


def _remark_if_far_off(
    old: AnnualSeries, new: AnnualSeries, changed: Table, overlap: int, edition: Edition, findings: Findings
) -> None:
    key = new.sources[0].key
    may_be_a_fleet = key.measure == "catch" and not edition.is_stated
    limit = 1.2 if may_be_a_fleet else 1.5
    far = [row for row in changed if not 1 / limit < row["new"] / (row["old"] or inf) < limit]
    if len(far) <= max(1, overlap / 2):
        return
    times = median(row["new"] / (row["old"] or inf) for row in far)
    kept = [year for year, value in old.values.items() if value and new.values.get(year) is None]
    if may_be_a_fleet:
        kind = remarks.OTHER_FLEET
    elif kept and key.measure in ("catch", "effort", "index") and not 1 / limit < times < limit:
        kind = remarks.EDITIONS_SPLICED
    else:
        kind = remarks.EDITION_FAR_OFF
    figures = {"earlier": far[0]["old_file"], "what": str(key), "times": times, "years": year_ranges(kept)}
    findings.about(new.sources[0], kind(edition.file, **figures))


def _stop_if_not_surely_earlier(
    book: Book, books: dict[str, Book], tracks: dict[Key, AnnualSeries], findings: Findings
) -> None:
    """A figure gives way only to an equal or a surely later one, and an empty cell never to a backup."""
    ours = book.edition
    for key, own in book.tracks.items():
        files = tracks[key].files or {}
        for year in (year for year in own.values if files and not tracks[key].stands(year, ours.file)):
            theirs, rival = books[files[year]].edition, books[files[year]].tracks[key]
            was, now = own.values[year], rival.values[year]
            if now is None or theirs.follows(ours) or own.sources[0].is_trips != rival.sources[0].is_trips:
                continue
            is_refilled = was is None and theirs.is_named_after(ours) and not ours.follows(theirs)
            if is_refilled or (was is not None and theirs > ours and differ(was, now, _EXACT)):
                findings.add(which_is_later(key, year, {ours.file: was, theirs.file: now}))
                break


def _settle_clashes(
    book: Book, editions: dict[str, Edition], tracks: dict[Key, AnnualSeries], findings: Findings
) -> None:
    """A year that one edition gives twice does no harm where a later edition has it."""
    for key, year, problem in book.clashes:
        track = tracks[key]
        file = track.files[year] if track.files else problem.file
        if track.values[year] is not None and editions[file].follows(book.edition):
            replaced = remarks.CLASH_REPLACED(problem.place, what=str(key), year=year, later=file)
            findings.remark(replaced, key.stock, problem.file)
        else:
            findings.add(problem)
