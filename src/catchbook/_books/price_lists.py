"""Fit a list of prices and costs to the catches.

Another office often keeps such a list, so it may have no year, other spellings and other stocks.
"""

from unicodedata import normalize

from catchbook._books import remarks
from catchbook._books.combine.stocks import MONEY
from catchbook._books.extract.grid import label_of
from catchbook._books.extract.series import Series
from catchbook._books.formats.sheet import Sheet
from catchbook._books.language.meanings import meaning_of
from catchbook._books.reading import Reading, read_book
from catchbook._problems import InputError
from catchbook._remarks import NOTE, Kind, first_few
from catchbook._settings.book import BookSettings

# A landed value or a fleet's cost is divided by one year's catch or effort, so it must name that year.
_RATES = {"price", "cost", "cost_per_tonne"}
_HEADER_ROWS, _ANY_YEAR = 10, 2000
_UNDATED = Kind(
    "prices without a year", NOTE, "it names no year, and is taken to be of {year}, as the last catch is."
)
_OTHER_STOCKS = Kind("prices of other stocks", NOTE, "not used, as no book has their catch: {names}.")


def with_price_lists(readings: dict[str, Reading], aliases: dict[str, str]) -> dict[str, Reading]:
    """Return the readings, with their prices and costs fitted to the stocks and years of the catches."""
    every = [series for reading in readings.values() for series in reading.series]
    catches = [series for series in every if series.key.measure == "catch"]
    years = [max(series.years) for series in catches if series.years]
    if not years:
        # Prices alone are refused. With any year, the refusal asks for the catch and not for a year.
        is_alone = not any(reading.series or reading.lengths for reading in readings.values())
        return {
            name: _dated(reading, _ANY_YEAR, aliases) if is_alone else reading
            for name, reading in readings.items()
        }
    stocks = {series.key.stock for series in catches}
    has_rates = any(series.key.measure in _RATES for series in every)
    readings = dict(readings)
    for name, reading in readings.items():
        dated = _dated(reading, max(years), aliases)
        for version in (reading,) if dated is reading else (reading, dated):
            _respell(version, stocks)
            _leave_out_other_stocks(version, stocks)
        # A yearbook's further sheet must not stop, or revise, books that are whole without it.
        is_in_the_way = has_rates or dated.findings.problems or _without_catch(dated, stocks)
        readings[name] = reading if reading.series and is_in_the_way else dated
    return readings


def _names_a_rate(sheet: Sheet) -> bool:
    return any(
        meaning_of(label_of(cell)).measure in _RATES for row in sheet.rows[:_HEADER_ROWS] for cell in row
    )


def _dated(reading: Reading, year: int, aliases: dict[str, str]) -> Reading:
    """Read the book again as of `year`, if a sheet with no year holds nothing but prices and costs."""
    given, *others = reading.settings
    if others or given.year:
        return reading
    try:
        sheets = reading.source.sheets(given)
    except InputError:
        return reading
    with_tables = {table.sheet.title for table in reading.all_tables}
    unread = (sheet for sheet in sheets if sheet.title not in with_tables)
    undated = [sheet for sheet in unread if not sheet.printed and _names_a_rate(sheet)]
    if not undated:
        return reading
    # A description of the catches' sheet, such as its unit, is not that of the prices.
    start = BookSettings() if with_tables else given
    added = [start.model_copy(update={"year": year, "sheet": sheet.name or None}) for sheet in undated]
    again = read_book(reading.source, [given, *added] if with_tables else added, aliases)
    new_tables = (table for table in again.tables if table.sheet.title not in with_tables)
    measures = {measure for table in new_tables for measure in table.measures}
    if not measures or measures - _RATES:
        return reading
    for sheet in undated:
        again.findings.remarks.pop((remarks.NO_TABLE(sheet.title), "", ""), None)
        again.findings.remark(_UNDATED(sheet.title, year=year), file=sheet.file)
    return again


def bare_letters(name: str) -> str:
    """Return a name without case, accents, spaces and marks, to compare its spellings."""
    return "".join(filter(str.isalnum, normalize("NFKD", name.casefold())))


def _without_catch(reading: Reading, stocks: set[str]) -> list[Series]:
    """Return the series of money whose stock has no catch in any book."""
    named = (series for series in reading.series if series.key.measure in MONEY and series.key.stock)
    return [series for series in named if series.key.stock not in stocks]


def _respell(reading: Reading, stocks: set[str]) -> None:
    """Spell the list's stocks as the catches do, unless a name could be two of them.

    So ROCK LOBSTER and rock-lobster become Rock lobster.
    """
    if not (strangers := _without_catch(reading, stocks)):
        return
    spellings: dict[str, list[str]] = {}
    for stock in filter(None, stocks):
        spellings.setdefault(bare_letters(stock), []).append(stock)
    renamed = {}
    for series in strangers:
        if len(meant := spellings.get(bare_letters(series.key.stock), [])) == 1:
            renamed[series.key.stock] = meant[0]
            series.key = series.key._replace(stock=meant[0])
    reading.findings.rename(reading.source.name, renamed)


def _leave_out_other_stocks(reading: Reading, stocks: set[str]) -> None:
    """Leave out the prices and costs of stocks with no catch, if every stock with a catch has them.

    If one lacks them, a spare name may be that stock's, misspelt.
    """
    others = _without_catch(reading, stocks)
    spare = {(series.key.measure, entry.year) for series in others for entry in series.entries()}
    if not spare or any(measure not in _RATES for measure, _ in spare):
        return
    rates = (series for series in reading.series if series.key.measure in _RATES)
    listed = {
        (series.key.stock, series.key.measure, entry.year) for series in rates for entry in series.entries()
    }
    if all((stock, *figure) in listed for stock in stocks for figure in spare):
        for series in others:
            series.leave_out("no book has this stock's catch")
        left_out = set(others)
        reading.series = [series for series in reading.series if series not in left_out]
        names = list(dict.fromkeys(series.key.stock for series in others))
        reading.findings.remark(_OTHER_STOCKS(reading.source.name, names=first_few(names, 5)))
