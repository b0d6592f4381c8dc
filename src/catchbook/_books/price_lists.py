"""A list of prices and costs by stock, which another office often keeps: undated, and with other stocks."""

from unicodedata import normalize

from catchbook._books import remarks
from catchbook._books.combine.stocks import MONEY
from catchbook._books.extract.grid import label_of
from catchbook._books.extract.series import Series
from catchbook._books.formats.sheet import Sheet
from catchbook._books.language.meanings import meaning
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
    """The readings, with their prices and costs fitted to the stocks and years of the catches."""
    catches = [own for reading in readings.values() for own in reading.series if own.key.measure == "catch"]
    years = [max(series.years) for series in catches if series.years]
    if not years:
        # Prices alone are refused. With any year, the refusal asks for the catch and not for a year.
        is_alone = not any(reading.series or reading.lengths for reading in readings.values())
        return {name: _dated(own, _ANY_YEAR, aliases) if is_alone else own for name, own in readings.items()}
    stocks = {series.key.stock for series in catches}
    has_rates = any(own.key.measure in _RATES for reading in readings.values() for own in reading.series)
    readings = dict(readings)
    for name, reading in readings.items():
        dated = _dated(reading, max(years), aliases)
        for own in (reading,) if dated is reading else (reading, dated):
            _respell(own, stocks)
            _leave_out_other_stocks(own, stocks)
        # A yearbook's further sheet must not stop, or revise, books that are whole without it.
        is_in_the_way = has_rates or dated.findings.problems or _without_catch(dated, stocks)
        readings[name] = reading if reading.series and is_in_the_way else dated
    return readings


def _names_a_rate(sheet: Sheet) -> bool:
    return any(meaning(label_of(cell)).measure in _RATES for row in sheet.rows[:_HEADER_ROWS] for cell in row)


def _dated(reading: Reading, year: int, aliases: dict[str, str]) -> Reading:
    """Read again, if a sheet with no year holds nothing but prices and costs."""
    given, *others = reading.settings
    if others or given.year:
        return reading
    try:
        sheets = reading.source.sheets(given)
    except InputError:
        return reading
    with_tables = {table.sheet.title for table in reading.all_tables}
    undated = [
        sheet
        for sheet in sheets
        if sheet.title not in with_tables and not sheet.printed and _names_a_rate(sheet)
    ]
    if not undated:
        return reading
    # A description of the catches' sheet, such as its unit, is not that of the prices.
    start = BookSettings() if with_tables else given
    added = [start.model_copy(update={"year": year, "sheet": own.name or None}) for own in undated]
    again = read_book(reading.source, [given, *added] if with_tables else added, aliases)
    measures = {
        one for table in again.tables if table.sheet.title not in with_tables for one in table.measures
    }
    if not measures or measures - _RATES:
        return reading
    for sheet in undated:
        again.findings.remarks.pop((remarks.NO_TABLE(sheet.title), "", ""), None)
        again.findings.remark(_UNDATED(sheet.title, year=year), file=sheet.file)
    return again


def _letters(name: str) -> str:
    return "".join(filter(str.isalnum, normalize("NFKD", name.casefold())))


def _without_catch(reading: Reading, stocks: set[str]) -> list[Series]:
    named = (series for series in reading.series if series.key.measure in MONEY and series.key.stock)
    return [series for series in named if series.key.stock not in stocks]


def _respell(reading: Reading, stocks: set[str]) -> None:
    """ROCK LOBSTER and rock-lobster are the catches' Rock lobster, unless they could be two of its stocks."""
    if not (strangers := _without_catch(reading, stocks)):
        return
    spellings: dict[str, list[str]] = {}
    for stock in filter(None, stocks):
        spellings.setdefault(_letters(stock), []).append(stock)
    renamed = {}
    for series in strangers:
        if len(meant := spellings.get(_letters(series.key.stock), [])) == 1:
            renamed[series.key.stock] = meant[0]
            series.key = series.key._replace(stock=meant[0])
    reading.findings.rename(reading.source.name, renamed)


def _leave_out_other_stocks(reading: Reading, stocks: set[str]) -> None:
    """Only if every stock has those figures. Otherwise a spare name may be a stock's, misspelt."""
    others = _without_catch(reading, stocks)
    spare = {(own.key.measure, entry.year) for own in others for entry in own.entries()}
    if not spare or any(measure not in _RATES for measure, _ in spare):
        return
    rates = (own for own in reading.series if own.key.measure in _RATES)
    given = {(own.key.stock, own.key.measure, entry.year) for own in rates for entry in own.entries()}
    if all((stock, *figure) in given for stock in stocks for figure in spare):
        for series in others:
            series.leave_out("no book has this stock's catch")
        left_out = set(others)
        reading.series = [series for series in reading.series if series not in left_out]
        names = list(dict.fromkeys(series.key.stock for series in others))
        reading.findings.remark(_OTHER_STOCKS(reading.source.name, names=first_few(names, 5)))
