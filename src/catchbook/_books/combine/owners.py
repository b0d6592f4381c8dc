"""Give each track to its stock. Effort and money that name none are shared."""

from collections import defaultdict

from catchbook._books import remarks
from catchbook._books.combine.book import AnnualSeries
from catchbook._books.combine.lines import table_of
from catchbook._books.combine.stocks import MONEY, Stock
from catchbook._books.description import CATCHES, EFFORTS, SAMPLED, SPREADS, Key
from catchbook._books.findings import Findings, Problem
from catchbook._settings.book import how_to_set

UNNAMED = "stock"
_OF_A_FLEET = {*EFFORTS, *MONEY} - {"value"}
# No boat fishes for so many stocks alike.
_MANY_STOCKS = 5


def divide(tracks: dict[Key, AnnualSeries], findings: Findings, needs_catch: bool) -> dict[str, Stock]:
    """A stock is what has a catch. Books of nothing but indices make stocks too, unless a catch is needed."""
    is_index_alone = not needs_catch and all(key.measure in ("index", *SPREADS) for key in tracks)
    keys = [key for key in tracks if key.measure == ("index" if is_index_alone else "catch")]
    stocks = {key.stock or UNNAMED: Stock(key.stock or UNNAMED) for key in keys}
    if not stocks:
        return {}
    if is_index_alone:
        findings.remark(remarks.INDEX_ALONE(tracks[keys[0]].sources[0].sheet.file))
    unnamed_tables = {table_of(series) for key in keys if not key.stock for series in tracks[key].sources}
    shared: dict[Key, AnnualSeries] = {}
    orphans: dict[str, AnnualSeries] = {}
    for key, track in tracks.items():
        source = track.sources[0]
        owner = key.stock or (UNNAMED if table_of(source) in unnamed_tables else "")
        if owner in stocks:
            stocks[owner].tracks[key._replace(stock=owner)] = track
        elif owner and key.measure in SAMPLED.values():
            findings.remark(remarks.SAMPLE_WITHOUT_CATCH(source.sheet.title, stock=owner))
        elif owner:
            orphans |= {owner: track} if owner not in orphans and any(track.values.values()) else {}
        elif key.measure in _OF_A_FLEET or len(stocks) == 1:
            shared[key] = track
        elif not any(key.measure == "index" and series.is_cpue for series in track.sources):
            cure = how_to_set("stock", "NAME")
            sentence = f"which stock is this {key.measure} for? Add a stock column, or {cure}."
            findings.add(Problem("which stock", source.place(0), sentence, file=source.sheet.file))
        else:
            findings.remark(remarks.CPUE_WITHOUT_STOCK(source.sheet.title, header=source.label))
    for name, track in orphans.items():
        source = track.sources[0]
        sentence = (
            f"{name!r} has {source.key.measure} but no catch in any book. Add its catch; or, if it has"
            " another name there, join the two with `aliases`; or set `names_are` for this book if it is a"
            " gear or a region."
        )
        place = source.place(next((at for at, value in enumerate(source.values) if value), 0))
        findings.add(Problem("no catch of a stock", place, sentence, file=source.sheet.file))
    _share(shared, stocks, findings)
    return stocks


def _share(shared: dict[Key, AnnualSeries], stocks: dict[str, Stock], findings: Findings) -> None:
    """A fleet's figures serve the stocks in their table; else those in their file; else all."""
    caught_in: dict[object, set[str]] = defaultdict(set)
    given = set()
    for name, stock in stocks.items() if shared else ():
        given |= {(name, key.measure) for key in stock.tracks}
        for series in (source for track in stock.of(*CATCHES).values() for source in track.sources):
            caught_in[table_of(series)].add(name)
            caught_in[series.sheet.file].add(name)
    for key, track in shared.items():
        source = track.sources[-1]
        served = (
            {name for series in track.sources for name in caught_in[table_of(series)]}
            or {name for series in track.sources for name in caught_in[series.sheet.file]}
            or stocks.keys()
        )
        counts_the_fleet = source.effort_unit in ("boat", "fisher")
        for name in (name for name in served if (name, key.measure) not in given):
            stocks[name].tracks[key._replace(stock=name)] = track
            if len(served) > 1:
                findings.remark(remarks.SHARED(track.sources[0].sheet.title, what=str(key), stock=name), name)
            if len(served) >= _MANY_STOCKS and key.measure == "effort" and counts_the_fleet:
                findings.remark(remarks.WHOLE_FLEET(count=len(served)), name)
