"""Read all the books of an assessment together, and divide their figures among the stocks."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TextIO

from catchbook._books import remarks, series_remarks
from catchbook._books.combine.assignment import UNNAMED, assign_to_stocks
from catchbook._books.combine.book import book_of
from catchbook._books.combine.breakdowns import count_breakdowns_once, without_all_species_total
from catchbook._books.combine.discards import add_discards, assign_discards
from catchbook._books.combine.edition_order import edition_of
from catchbook._books.combine.editions import join_editions
from catchbook._books.combine.effort_units import earlier_efforts_to_indices, split_efforts_by_unit
from catchbook._books.combine.index_changes import split_indices_by_method
from catchbook._books.combine.index_seasons import adjust_for_missing_seasons
from catchbook._books.combine.lengths import assign_lengths
from catchbook._books.combine.lines import grouped
from catchbook._books.combine.money import annualize_money
from catchbook._books.combine.odd_trips import doubt_odd_trips
from catchbook._books.combine.removal_totals import without_removal_totals
from catchbook._books.combine.renames import join_renamed
from catchbook._books.combine.repeated_indices import without_repeated_indices
from catchbook._books.combine.samples import set_samples_apart
from catchbook._books.combine.stocks import Stock
from catchbook._books.combine.strata import join_strata
from catchbook._books.combine.trip_efforts import with_efforts_of_trips
from catchbook._books.combine.uncertainty import with_uncertainty_as_cvs
from catchbook._books.combine.unheaded import check_unheaded_tables
from catchbook._books.cures import with_cures
from catchbook._books.data_model import Key
from catchbook._books.extract.series import Series
from catchbook._books.findings import Findings
from catchbook._books.price_lists import bare_letters, with_price_lists
from catchbook._books.printing import write_lengths, write_stocks
from catchbook._books.propose.nothing_read import no_catch
from catchbook._books.reading import BookFile, Reading, as_in_earlier_results, read_book
from catchbook._phrases import joined, say
from catchbook._problems import InputError
from catchbook._remarks import DOUBT, Remark, sentences
from catchbook._settings.book import BookSettings, descriptions_of

# Two real stocks have catches in the same years. If more than this share of the catches under like names are
# of different years, gears or regions, the names may be one stock's.
_APART = 0.9


@dataclass
class BookSet:
    """The stocks of a set of books, by name, with the reading of each book.

    `remarks` are about the books as a whole. Those about one stock are kept with that stock.
    """

    stocks: dict[str, Stock]
    remarks: list[Remark]
    readings: dict[str, Reading] = field(default_factory=dict)

    def all_remarks(self) -> list[str]:
        """Return every remark as a sentence, folded by kind and the gravest first, and then the revisions."""
        prefixes = dict.fromkeys(self.remarks, "")
        for name, stock in self.stocks.items():
            for remark in stock.remarks:
                # A remark that several stocks have is about their book, so it names none.
                needs_no_name = remark in prefixes or name == UNNAMED or name in remark.text
                prefixes[remark] = "" if needs_no_name else f"{name}: "
        labelled = [
            replace(remark, text=f"{prefix}{remark.text}") if prefix else remark
            for remark, prefix in prefixes.items()
        ]
        rows = [row for stock in self.stocks.values() for row in stock.revisions]
        revised = [
            remarks.REVISED(what=str(Key(*(row[name] for name in Key._fields))), **row).text for row in rows
        ]
        return [*sentences(labelled), *dict.fromkeys(revised)]

    @property
    def has_only_lengths(self) -> bool:
        return bool(self.stocks) and not any(stock.annual_series for stock in self.stocks.values())

    def write_csv(self, out: TextIO, lengths: bool = False) -> None:
        """Write the yearly figures, or the lengths if they are asked for or the books have nothing else."""
        write = write_lengths if lengths or self.has_only_lengths else write_stocks
        write(self.stocks, out)


def read_books(
    paths: dict[str, Path],
    descriptions: dict[str, list[BookSettings]] | None = None,
    aliases: dict[str, str] | None = None,
    keep_going: bool = False,
    needs_catch: bool = True,
    earlier_measure: Callable[[str], str] | None = None,
) -> BookSet:
    """Read the books in `paths`, whose keys are the names that messages use.

    Raises `InputError` with every problem found. With `keep_going`, problems that each concern a single stock
    are left with those stocks instead. `earlier_measure` gives, by a file's name, the measure that a folder's
    last run read it as.
    """
    findings, readings = Findings(), {}
    for name, path in paths.items():
        reading = read_book(BookFile(name, path), descriptions_of(name, descriptions or {}), aliases or {})
        if earlier_measure:
            reading = as_in_earlier_results(reading, earlier_measure, aliases or {})
        readings[name] = reading
    readings = with_price_lists(readings, aliases or {})
    for reading in readings.values():
        findings.merge(reading.findings)
    stocks = _stocks_of(readings, findings, needs_catch)
    problems = with_cures(findings.problems, readings)
    if any(not keep_going or problem.stock not in stocks for problem in problems):
        raise InputError(*findings.folded(problems))
    for name, stock_problems in grouped(problems, lambda problem: problem.stock).items():
        stocks[name].problems += findings.folded(stock_problems)
    general = _distribute_remarks(stocks, findings)
    return BookSet(stocks, [*general, *_lookalikes(stocks)], readings)


def _series_to_count(readings: dict[str, Reading], findings: Findings) -> list[Series]:
    """Return the series of all books, each with the key under which it counts."""
    lines = [series for reading in readings.values() for series in reading.series]
    editions = {
        name: edition_of(name, reading.series, reading.stated_edition) for name, reading in readings.items()
    }
    check_unheaded_tables([series for series in lines if not editions[series.sheet.file].is_stated], findings)
    join_renamed(lines, editions, findings)
    lines = set_samples_apart(without_removal_totals(lines, findings), findings)
    doubt_odd_trips(lines, findings)
    for step in (
        with_efforts_of_trips,
        split_efforts_by_unit,
        split_indices_by_method,
        with_uncertainty_as_cvs,
    ):
        lines = step(lines, findings)
    return without_repeated_indices(lines, findings)


def _stocks_of(readings: dict[str, Reading], findings: Findings, needs_catch: bool) -> dict[str, Stock]:
    """Join the books' editions, divide the series among stocks, and complete each stock."""
    files = grouped(_series_to_count(readings, findings), lambda series: series.sheet.file)
    books = {
        name: book_of(name, series, readings[name].stated_edition, findings) for name, series in files.items()
    }
    annual = join_editions(books, findings)
    if any(not problem.stock for reading in readings.values() for problem in reading.findings.problems):
        return {}
    discards = {key: series for key, series in annual.items() if key.measure == "discards"}
    others = {key: series for key, series in annual.items() if key not in discards}
    stocks = assign_to_stocks(without_all_species_total(others, findings), findings, needs_catch)
    assign_discards(discards, stocks, findings)
    if not stocks:
        for reading in readings.values():
            if table := next((table for table in reading.tables if table.is_read and table.measures), None):
                findings.add(no_catch(table))
    if stocks or not findings.problems:
        assign_lengths(readings.values(), stocks, findings, needs_catch)
    editions = {name: book.edition for name, book in books.items()}
    for stock in stocks.values():
        stock.revisions = [row for series in stock.annual_series.values() for row in series.revisions]
        count_breakdowns_once(stock, editions, findings)
        add_discards(stock)
        earlier_efforts_to_indices(stock)
        annualize_money(stock)
        adjust_for_missing_seasons(stock)
        join_strata(stock)
    return stocks


def _distribute_remarks(stocks: dict[str, Stock], findings: Findings) -> list[Remark]:
    """Give each stock the remarks on it and on its files, and return those on the books as a whole."""
    general, by_file = [], defaultdict(list)
    for stock in stocks.values():
        files = {series.sheet.file for annual in stock.annual_series.values() for series in annual.sources}
        for file in files | {sample.sheet.file for sample in stock.length_samples}:
            by_file[file].append(stock)
    for remark, name, file in findings.remarks:
        if name in stocks:
            stocks[name].remarks.append(remark)
            continue
        # A doubt is settled stock by stock, so it is never listed for the books as a whole.
        if remark.weight != DOUBT:
            general.append(remark)
        # If all of a file is left out, no stock comes from it. The remark that says so then goes to all.
        others = stocks.values() if remark.kind in series_remarks.OF_WHAT_IS_LEFT_OUT else ()
        if not name:
            for stock in by_file[file] or others:
                stock.remarks.append(remark)
    for stock in stocks.values():
        stock.remarks = list(dict.fromkeys([*stock.remarks, *stock.remarks_on_unmatched_cvs()]))
    return list(dict.fromkeys(general))


def _lookalikes(stocks: dict[str, Stock]) -> Iterator[Remark]:
    """Yield a warning for names that differ only in case or marks.

    If their catches hardly overlap, they may be one stock's, and each stock gets a doubt instead.
    """
    letters = grouped(stocks, bare_letters)
    for alike in (alike for alike in letters.values() if len(alike) > 1):
        names = joined(map(repr, alike), say(" and "))
        catches = [stocks[name].of("catch") for name in alike]
        caught = [
            (key.gear, key.region, year)
            for by_key in catches
            for key, series in by_key.items()
            for year, catch in series.values.items()
            if catch
        ]
        if len(set(caught)) <= _APART * len(caught):
            yield remarks.LOOKALIKES(names=names)
            continue
        for name in alike:
            stocks[name].remarks.append(remarks.ONE_STOCK_TWO_NAMES(names=names))
