"""Give each annual series to its stock. Effort and money that name no stock are shared."""

from collections import defaultdict

from catchbook._books import remarks
from catchbook._books.combine.book import AnnualSeries
from catchbook._books.combine.lines import table_of
from catchbook._books.combine.stocks import MONEY, Stock
from catchbook._books.data_model import CATCHES, EFFORTS, SAMPLED, SPREADS, Key
from catchbook._books.findings import Findings, Problem
from catchbook._settings.book import how_to_set

UNNAMED = "stock"
_FLEET_MEASURES = {*EFFORTS, *MONEY} - {"value"}
# A count of boats or fishers that serves so many stocks says little of the effort on any one.
_MANY_STOCKS = 5


def assign_to_stocks(
    annual_series: dict[Key, AnnualSeries], findings: Findings, needs_catch: bool
) -> dict[str, Stock]:
    """Return the stocks by name, each with its series.

    Each name that has a catch is a stock. Books of nothing but indices make stocks too, unless a catch is
    needed.
    """
    is_index_alone = not needs_catch and all(key.measure in ("index", *SPREADS) for key in annual_series)
    keys = [key for key in annual_series if key.measure == ("index" if is_index_alone else "catch")]
    stocks = {key.stock or UNNAMED: Stock(key.stock or UNNAMED) for key in keys}
    if not stocks:
        return {}
    if is_index_alone:
        findings.remark(remarks.INDEX_ALONE(annual_series[keys[0]].sources[0].sheet.file))
    unnamed_tables = {
        table_of(series) for key in keys if not key.stock for series in annual_series[key].sources
    }
    shared: dict[Key, AnnualSeries] = {}
    without_catch: dict[str, AnnualSeries] = {}
    for key, annual in annual_series.items():
        source = annual.sources[0]
        stock_name = key.stock or (UNNAMED if table_of(source) in unnamed_tables else "")
        if stock_name in stocks:
            stocks[stock_name].annual_series[key._replace(stock=stock_name)] = annual
        elif stock_name and key.measure in SAMPLED.values():
            findings.remark(remarks.SAMPLE_WITHOUT_CATCH(source.sheet.title, stock=stock_name))
        elif stock_name:
            if any(annual.values.values()):
                without_catch.setdefault(stock_name, annual)
        elif key.measure in _FLEET_MEASURES or len(stocks) == 1:
            shared[key] = annual
        elif not any(key.measure == "index" and series.is_cpue for series in annual.sources):
            cure = how_to_set("stock", "NAME")
            sentence = f"which stock is this {key.measure} for? Add a stock column, or {cure}."
            findings.add(Problem("which stock", source.place(0), sentence, file=source.sheet.file))
        else:
            findings.remark(remarks.CPUE_WITHOUT_STOCK(source.sheet.title, header=source.label))
    for name, annual in without_catch.items():
        source = annual.sources[0]
        sentence = (
            f"{name!r} has {source.key.measure} but no catch in any book. Add its catch; or, if it has"
            " another name there, join the two with `aliases`; or set `names_are` for this book if it is a"
            " gear or a region."
        )
        place = source.place(next((at for at, value in enumerate(source.values) if value), 0))
        findings.add(Problem("no catch of a stock", place, sentence, file=source.sheet.file))
    _share_fleet_series(shared, stocks, findings)
    return stocks


def _share_fleet_series(
    shared: dict[Key, AnnualSeries], stocks: dict[str, Stock], findings: Findings
) -> None:
    """Give a fleet's effort and money to the stocks in its table; else to those in its file; else to all.

    A stock that has that measure already keeps it.
    """
    caught_in: dict[object, set[str]] = defaultdict(set)
    already_has = set()
    for name, stock in stocks.items() if shared else ():
        already_has |= {(name, key.measure) for key in stock.annual_series}
        for series in (source for annual in stock.of(*CATCHES).values() for source in annual.sources):
            caught_in[table_of(series)].add(name)
            caught_in[series.sheet.file].add(name)
    for key, annual in shared.items():
        source = annual.sources[-1]
        served = (
            {name for series in annual.sources for name in caught_in[table_of(series)]}
            or {name for series in annual.sources for name in caught_in[series.sheet.file]}
            or stocks.keys()
        )
        counts_the_fleet = source.effort_unit in ("boat", "fisher")
        for name in (name for name in served if (name, key.measure) not in already_has):
            stocks[name].annual_series[key._replace(stock=name)] = annual
            if len(served) > 1:
                findings.remark(
                    remarks.SHARED(annual.sources[0].sheet.title, what=str(key), stock=name), name
                )
            if len(served) >= _MANY_STOCKS and key.measure == "effort" and counts_the_fleet:
                findings.remark(remarks.WHOLE_FLEET(count=len(served)), name)
