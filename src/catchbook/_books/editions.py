"""Join books that overlap. The later one wins, and each figure that it changes is listed."""

from math import inf

from catchbook._books import remarks
from catchbook._books.book import Book, Track
from catchbook._books.series import Findings, Key
from catchbook._files import Row, Table
from catchbook._settings.book import how_to_set


def revision(key: Key, year: int, old: float | None, new: float | None, old_file: str, new_file: str) -> Row:
    return {**key._asdict(), "year": year, "old": old, "new": new, "old_file": old_file, "new_file": new_file}


def trips_beside_totals(key: Key, first_file: str, second_file: str) -> str:
    return (
        f"{first_file} and {second_file} give the {key} both as trips and as yearly figures, and they differ."
        f" If the trips are a sample, {how_to_set('sample', 'true')}. Else keep one of the two."
    )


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
            both = [
                y for y, value in new.values.items() if value is not None and old.values.get(y) is not None
            ]
            changed = [
                y
                for y in both
                if abs((new.values[y] or 0) - (old.values[y] or 0)) > 1e-9 * (old.values[y] or 0)
            ]
            for year in changed[:1]:
                is_tie = edition_of[files[year]] == book.edition
                is_other_stock = (
                    not key.stock and len(changed) > max(4, 0.8 * len(both)) and book.name not in stated
                )
                if old.sources[0].is_trips != new.sources[0].is_trips:
                    findings.problem(trips_beside_totals(key, files[year], book.name), key.stock)
                elif is_tie or is_other_stock:
                    findings.problem(
                        f"{files[year]} and {book.name} give different figures for the {key}: in {year}, "
                        f"{old.values[year]:.12g} and {new.values[year]:.12g}. If they are editions, "
                        f"{how_to_set('edition', '2')} in the later one, and 1 in the earlier. If they are "
                        "different stocks, add a stock column or set `stock`."
                    )
            ratios = [(new.values[y] or 0) / (old.values[y] or inf) for y in changed]
            if sum(not 2 / 3 < ratio < 1.5 for ratio in ratios) > max(1, len(both) / 2):
                findings.remark(
                    remarks.EDITION_FAR_OFF(book.name, earlier=files[changed[0]], what=str(key)),
                    key.stock,
                    book.name,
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
