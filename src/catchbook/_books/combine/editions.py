"""Join books that overlap. The later one wins, and each figure that it changes is listed."""

from dataclasses import replace
from math import inf
from statistics import median

from catchbook._books import remarks
from catchbook._books.combine.book import AnnualSeries, Book
from catchbook._books.combine.edition_order import Edition, which_is_later
from catchbook._books.combine.part_years import join_part_years
from catchbook._books.combine.yearly import differ
from catchbook._books.data_model import Key
from catchbook._books.findings import Findings, Problem
from catchbook._files import Row, Table
from catchbook._remarks import year_ranges
from catchbook._settings.book import how_to_set

_EXACT = 1e-9


def revision(key: Key, year: int, old: float, new: float, old_file: str, new_file: str) -> Row:
    """Return the row that lists one revised figure."""
    return {**key._asdict(), "year": year, "old": old, "new": new, "old_file": old_file, "new_file": new_file}


def trips_beside_totals(key: Key, first_file: str, second_file: str) -> Problem:
    """Return the problem of trips and yearly figures that give different catches."""
    sentence = (
        f"{first_file} and {second_file} give the {key} both as trips and as yearly figures, and they differ."
        f" If the trips are a sample, {how_to_set('sample', 'true')}. Else keep one of the two."
    )
    return Problem("trips and totals", "", sentence, key.stock)


def join_editions(books: dict[str, Book], findings: Findings) -> dict[Key, AnnualSeries]:
    """Return one annual series for each key, with each year's figure from the latest book that has it.

    An empty cell does not erase an earlier figure.
    """
    annual_series: dict[Key, AnnualSeries] = {}
    editions = {name: book.edition for name, book in books.items()}
    for name in sorted(books, key=editions.__getitem__):
        for key, new in books[name].annual_series.items():
            if (old := annual_series.setdefault(key, new)) is new:
                continue
            if old.files is None:
                files = dict.fromkeys(old.values, old.sources[0].sheet.file)
                old = annual_series[key] = AnnualSeries(dict(old.values), list(old.sources), files)
            _join(key, old, new, editions, findings)
    for book in books.values():
        _stop_if_not_surely_earlier(book, books, annual_series, findings)
        _report_clashes(book, editions, annual_series, findings)
    return annual_series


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
    changed = [
        revision(key, year, *both[year], files[year], file) for year in both if differ(*both[year], _EXACT)
    ]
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
            findings.remark_on(new.sources[0], kept)
    old.added = frozenset((year, book) for year, book in old.added if new.values.get(year) is None)
    old.sources += new.sources
    old.revisions += tuple(changed)


def _remark_if_far_off(
    old: AnnualSeries, new: AnnualSeries, changed: Table, overlap: int, edition: Edition, findings: Findings
) -> None:
    """Remark on an edition that is far off in most years. It may be another fleet, or in another unit."""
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
    findings.remark_on(new.sources[0], kind(edition.file, **figures))


def _stop_if_not_surely_earlier(
    book: Book, books: dict[str, Book], annual_series: dict[Key, AnnualSeries], findings: Findings
) -> None:
    """Add a problem where a book's figure is replaced by a different one that is not surely later.

    So it does where what may be a backup fills an empty cell.
    """
    edition = book.edition
    for key, replaced in book.annual_series.items():
        files = annual_series[key].files or {}
        for year in replaced.values if files else ():
            if annual_series[key].is_in_force(year, edition.file):
                continue
            rival_edition, rival = books[files[year]].edition, books[files[year]].annual_series[key]
            was, now = replaced.values[year], rival.values[year]
            is_same_form = replaced.sources[0].is_trips == rival.sources[0].is_trips
            if now is None or rival_edition.follows(edition) or not is_same_form:
                continue
            is_refilled = (
                was is None and rival_edition.is_named_after(edition) and not edition.follows(rival_edition)
            )
            if is_refilled or (was is not None and rival_edition > edition and differ(was, now, _EXACT)):
                findings.add(which_is_later(key, year, {edition.file: was, rival_edition.file: now}))
                break


def _report_clashes(
    book: Book, editions: dict[str, Edition], annual_series: dict[Key, AnnualSeries], findings: Findings
) -> None:
    """Add a problem for each figure that a book gives twice, unless a later edition has that year."""
    for key, year, problem in book.clashes:
        annual = annual_series[key]
        file = annual.files[year] if annual.files else problem.file
        if annual.values[year] is not None and editions[file].follows(book.edition):
            replaced = remarks.CLASH_REPLACED(problem.place, what=str(key), year=year, later=file)
            findings.remark(replaced, key.stock, problem.file)
        else:
            findings.add(problem)
