"""All the books of an assessment, read together and divided among the stocks."""

import unicodedata
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TextIO

from catchbook._books import remarks, series_remarks
from catchbook._books.combine.book import book_of
from catchbook._books.combine.breakdowns import count_once, without_all_species
from catchbook._books.combine.discards import add_discards, give_discards
from catchbook._books.combine.editions import join_editions, settle_clashes
from catchbook._books.combine.effort_units import index_earlier_efforts, part_efforts_by_unit
from catchbook._books.combine.fates import settle_fates
from catchbook._books.combine.index_bases import settle_indices
from catchbook._books.combine.index_seasons import even_out_seasons
from catchbook._books.combine.money_periods import weigh_periods
from catchbook._books.combine.odd_trips import settle_trips
from catchbook._books.combine.owners import UNNAMED, divide
from catchbook._books.combine.renames import join_renamed
from catchbook._books.combine.samples import set_samples_apart
from catchbook._books.combine.spreads import with_spreads_as_cvs
from catchbook._books.combine.stocks import Stock
from catchbook._books.combine.strata import join_strata
from catchbook._books.combine.unheaded import settle_unheaded
from catchbook._books.cures import with_cures
from catchbook._books.description import Key
from catchbook._books.findings import Findings
from catchbook._books.printing import write_stocks
from catchbook._books.propose.choice import no_catch
from catchbook._books.reading import Reading, Source, as_in_earlier_results, read_book
from catchbook._phrases import joined, say
from catchbook._problems import InputError
from catchbook._remarks import DOUBT, Remark, sentences
from catchbook._settings.book import BookSettings, descriptions_of

# Two stocks have catches in the same years. Beyond this share with no twin, two names may be one stock's.
_APART = 0.9


@dataclass
class Shelf:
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

    def write_csv(self, out: TextIO) -> None:
        write_stocks(self.stocks, out)


def read_shelf(
    paths: dict[str, Path],
    descriptions: dict[str, list[BookSettings]] | None = None,
    aliases: dict[str, str] | None = None,
    keep_going: bool = False,
    needs_catch: bool = True,
    earlier_measure: Callable[[str], str] | None = None,
) -> Shelf:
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
        findings.take(readings[name].findings)
    stocks = _stocks_of(readings, findings, needs_catch)
    problems = with_cures(findings.problems, readings)
    if any(not keep_going or problem.stock not in stocks for problem in problems):
        raise InputError(*findings.folded(problems))
    for name in dict.fromkeys(problem.stock for problem in problems):
        stocks[name].problems += findings.folded(own for own in problems if own.stock == name)
    general = _share_out_remarks(stocks, findings)
    return Shelf(stocks, [*general, *_lookalikes(stocks)], readings)


def _stocks_of(readings: dict[str, Reading], findings: Findings, needs_catch: bool) -> dict[str, Stock]:
    read = {name: list(reading.series) for name, reading in readings.items()}
    given = {name: reading.stated_edition for name, reading in readings.items()}
    stated = {name for name, edition in given.items() if edition is not None}
    settle_unheaded({name: own for name, own in read.items() if name not in stated}, findings)
    join_renamed(read, given, findings)
    for own in read.values():
        settle_fates(own, findings)
    set_samples_apart(list(read.values()), findings)
    for own in read.values():
        settle_trips(own, findings)
    part_efforts_by_unit(list(read.values()), findings)
    settle_indices(list(read.values()), findings)
    indices = [series for own in read.values() for series in own if series.key.measure == "index"]
    books = [
        book_of(name, with_spreads_as_cvs(own, indices, findings), given[name], findings)
        for name, own in read.items()
    ]
    tracks, revisions = join_editions(books, findings, stated)
    settle_clashes(books, tracks, findings)
    if any(not problem.stock for reading in readings.values() for problem in reading.findings.problems):
        return {}
    discards = {key: track for key, track in tracks.items() if key.measure == "discards"}
    others = {key: track for key, track in tracks.items() if key not in discards}
    stocks = divide(without_all_species(others, findings), findings, needs_catch)
    give_discards(discards, stocks, findings)
    for reading in readings.values() if not stocks else ():
        for table in [own for own in reading.tables if own.is_read and own.measures][:1]:
            findings.add(no_catch(table))
    for row in revisions:
        key = Key(*(row[name] for name in Key._fields))
        owners = [stocks[key.stock]] if key.stock in stocks else stocks.values()
        for stock in owners:
            if stock.tracks.get(key._replace(stock=stock.name)) is tracks[key]:
                stock.revisions.append(row)
    editions = {book.name: book.edition for book in books}
    for stock in stocks.values():
        count_once(stock, editions, stated, findings)
        add_discards(stock)
        index_earlier_efforts(stock)
        weigh_periods(stock)
        even_out_seasons(stock)
        join_strata(stock)
    return stocks


def _share_out_remarks(stocks: dict[str, Stock], findings: Findings) -> list[Remark]:
    """Give each stock its own and its files', and return those on the books as a whole."""
    general, by_file = [], defaultdict(list)
    for stock in stocks.values():
        for file in {series.sheet.file for track in stock.tracks.values() for series in track.sources}:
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
    by_letters = defaultdict(list)
    for name in stocks:
        by_letters["".join(filter(str.isalnum, unicodedata.normalize("NFKD", name.casefold())))].append(name)
    for alike in (alike for alike in by_letters.values() if len(alike) > 1):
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
