"""All the books of an assessment, read together and divided among the stocks."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TextIO
from unicodedata import normalize

from catchbook._books import remarks, series_remarks
from catchbook._books.combine.book import book_of
from catchbook._books.combine.breakdowns import count_once, without_all_species
from catchbook._books.combine.discards import add_discards, give_discards
from catchbook._books.combine.edition_order import edition_of
from catchbook._books.combine.editions import join_editions
from catchbook._books.combine.effort_units import index_earlier_efforts, part_efforts_by_unit
from catchbook._books.combine.fates import settle_fates
from catchbook._books.combine.index_bases import settle_indices
from catchbook._books.combine.index_seasons import even_out_seasons
from catchbook._books.combine.lengths import give_lengths
from catchbook._books.combine.lines import grouped
from catchbook._books.combine.money import settle_money
from catchbook._books.combine.odd_trips import doubt_odd_trips
from catchbook._books.combine.owners import UNNAMED, divide
from catchbook._books.combine.renames import join_renamed
from catchbook._books.combine.repeated_indices import without_repeated_indices
from catchbook._books.combine.samples import set_samples_apart
from catchbook._books.combine.spreads import with_spreads_as_cvs
from catchbook._books.combine.stocks import Stock
from catchbook._books.combine.strata import join_strata
from catchbook._books.combine.trip_efforts import with_efforts_of_trips
from catchbook._books.combine.unheaded import settle_unheaded
from catchbook._books.cures import with_cures
from catchbook._books.description import Key
from catchbook._books.extract.series import Series
from catchbook._books.findings import Findings
from catchbook._books.price_lists import with_price_lists
from catchbook._books.printing import write_lengths, write_stocks
from catchbook._books.propose.nothing_read import no_catch
from catchbook._books.reading import Reading, Source, as_in_earlier_results, read_book
from catchbook._phrases import joined, say
from catchbook._problems import InputError
from catchbook._remarks import DOUBT, Remark, sentences
from catchbook._settings.book import BookSettings, descriptions_of

# Two stocks have catches in the same years. Beyond this share with no twin, two names may be one stock's.
_APART = 0.9


@dataclass
class BookSet:
    """Stocks by name. `remarks` are about the books as a whole; each stock has its own too."""

    stocks: dict[str, Stock]
    remarks: list[Remark]
    readings: dict[str, Reading] = field(default_factory=dict)

    def all_remarks(self) -> list[str]:
        """Their sentences, folded by kind and the heaviest first; and then the revisions."""
        found = dict.fromkeys(self.remarks, "")
        for name, stock in self.stocks.items():
            for remark in stock.remarks:
                # One that several stocks share is of their book.
                found[remark] = (
                    "" if remark in found or name == UNNAMED or name in remark.text else f"{name}: "
                )
        own = [
            replace(remark, text=f"{prefix}{remark.text}") if prefix else remark
            for remark, prefix in found.items()
        ]
        rows = [row for stock in self.stocks.values() for row in stock.revisions]
        revised = [
            remarks.REVISED(what=str(Key(*(row[name] for name in Key._fields))), **row).text for row in rows
        ]
        return [*sentences(own), *dict.fromkeys(revised)]

    @property
    def has_only_lengths(self) -> bool:
        return bool(self.stocks) and not any(stock.tracks for stock in self.stocks.values())

    def write_csv(self, out: TextIO, lengths: bool = False) -> None:
        """The yearly figures; or the lengths, if they are asked for or the books have nothing else."""
        (write_lengths if lengths or self.has_only_lengths else write_stocks)(self.stocks, out)


def read_books(
    paths: dict[str, Path],
    descriptions: dict[str, list[BookSettings]] | None = None,
    aliases: dict[str, str] | None = None,
    keep_going: bool = False,
    needs_catch: bool = True,
    earlier_measure: Callable[[str], str] | None = None,
) -> BookSet:
    """Read the books in `paths`, keyed by the names that messages use. Raises with every problem found.

    With `keep_going`, problems that each concern a single stock are left with those stocks instead.
    `earlier_measure` tells what a folder's last run took a file to hold.
    """
    findings, readings = Findings(), {}
    for name, path in paths.items():
        reading = read_book(Source(name, path), descriptions_of(name, descriptions or {}), aliases or {})
        readings[name] = (
            as_in_earlier_results(reading, earlier_measure, aliases or {}) if earlier_measure else reading
        )
    readings = with_price_lists(readings, aliases or {})
    for reading in readings.values():
        findings.take(reading.findings)
    stocks = _stocks_of(readings, findings, needs_catch)
    problems = with_cures(findings.problems, readings)
    if any(not keep_going or problem.stock not in stocks for problem in problems):
        raise InputError(*findings.folded(problems))
    for name, own in grouped(problems, lambda problem: problem.stock).items():
        stocks[name].problems += findings.folded(own)
    general = _share_out_remarks(stocks, findings)
    return BookSet(stocks, [*general, *_lookalikes(stocks)], readings)


def _settled(readings: dict[str, Reading], findings: Findings) -> list[Series]:
    """The series of all books, each with the key under which it counts."""
    lines = [series for reading in readings.values() for series in reading.series]
    editions = {name: edition_of(name, own.series, own.stated_edition) for name, own in readings.items()}
    settle_unheaded([series for series in lines if not editions[series.sheet.file].is_stated], findings)
    join_renamed(lines, editions, findings)
    lines = set_samples_apart(settle_fates(lines, findings), findings)
    doubt_odd_trips(lines, findings)
    for step in (with_efforts_of_trips, part_efforts_by_unit, settle_indices, with_spreads_as_cvs):
        lines = step(lines, findings)
    return without_repeated_indices(lines, findings)


def _stocks_of(readings: dict[str, Reading], findings: Findings, needs_catch: bool) -> dict[str, Stock]:
    files = grouped(_settled(readings, findings), lambda series: series.sheet.file)
    books = {name: book_of(name, own, readings[name].stated_edition, findings) for name, own in files.items()}
    tracks = join_editions(books, findings)
    if any(not problem.stock for reading in readings.values() for problem in reading.findings.problems):
        return {}
    discards = {key: track for key, track in tracks.items() if key.measure == "discards"}
    others = {key: track for key, track in tracks.items() if key not in discards}
    stocks = divide(without_all_species(others, findings), findings, needs_catch)
    give_discards(discards, stocks, findings)
    for reading in readings.values() if not stocks else ():
        for table in [table for table in reading.tables if table.is_read and table.measures][:1]:
            findings.add(no_catch(table))
    if stocks or not findings.problems:
        give_lengths(readings.values(), stocks, findings, needs_catch)
    editions = {name: book.edition for name, book in books.items()}
    for stock in stocks.values():
        stock.revisions = [row for track in stock.tracks.values() for row in track.revisions]
        count_once(stock, editions, findings)
        add_discards(stock)
        index_earlier_efforts(stock)
        settle_money(stock)
        even_out_seasons(stock)
        join_strata(stock)
    return stocks


def _share_out_remarks(stocks: dict[str, Stock], findings: Findings) -> list[Remark]:
    """Give each stock its own and its files', and return those on the books as a whole."""
    general, by_file = [], defaultdict(list)
    for stock in stocks.values():
        files = {series.sheet.file for track in stock.tracks.values() for series in track.sources}
        for file in files | {sample.sheet.file for sample in stock.length_samples}:
            by_file[file].append(stock)
    for remark, name, file in findings.remarks:
        if name in stocks:
            stocks[name].remarks.append(remark)
            continue
        # A doubt is settled stock by stock, so it is only the stocks'.
        general += [] if remark.weight == DOUBT else [remark]
        # Nothing may be left of the file that such a remark is about.
        others = stocks.values() if remark.kind in series_remarks.OF_WHAT_IS_LEFT_OUT else ()
        for stock in (by_file[file] or others) if not name else ():
            stock.remarks.append(remark)
    for stock in stocks.values():
        stock.remarks = list(dict.fromkeys([*stock.remarks, *stock.spreads_without_index()]))
    return list(dict.fromkeys(general))


def _lookalikes(stocks: dict[str, Stock]) -> Iterator[Remark]:
    """Names that differ only in case or marks. If their catches fit together, each stock gets a doubt."""
    letters = grouped(stocks, lambda name: "".join(filter(str.isalnum, normalize("NFKD", name.casefold()))))
    for alike in (alike for alike in letters.values() if len(alike) > 1):
        names, tracks = joined(map(repr, alike), say(" and ")), [stocks[name].of("catch") for name in alike]
        caught = [
            (key.gear, key.region, year)
            for own in tracks
            for key, track in own.items()
            for year, catch in track.values.items()
            if catch
        ]
        if len(set(caught)) <= _APART * len(caught):
            yield remarks.LOOKALIKES(names=names)
            continue
        for name in alike:
            stocks[name].remarks.append(remarks.ONE_STOCK_TWO_NAMES(names=names))
