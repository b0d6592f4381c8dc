"""Give each track to its stock. Effort and money that name none are shared."""

from collections import defaultdict

from catchbook._books import remarks
from catchbook._books.combine.book import Track
from catchbook._books.combine.stocks import MONEY, Stock
from catchbook._books.description import SAMPLED, SPREADS, Key
from catchbook._books.findings import Findings, Problem
from catchbook._settings.book import how_to_set

UNNAMED = "stock"
# No boat fishes for so many stocks alike.
_MANY_STOCKS = 5


def divide(tracks: dict[Key, Track], findings: Findings, needs_catch: bool) -> dict[str, Stock]:
    """A stock is what has a catch. Books of nothing but indices make stocks too, unless a catch is needed."""
    is_index_alone = not needs_catch and all(key.measure in ("index", *SPREADS) for key in tracks)
    own = {
        key: track for key, track in tracks.items() if key.measure == ("index" if is_index_alone else "catch")
    }
    stocks = {key.stock or UNNAMED: Stock(key.stock or UNNAMED) for key in own}
    if not stocks:
        return {}
    for track in list(own.values())[:1] if is_index_alone else ():
        findings.remark(remarks.INDEX_ALONE(track.sources[0].sheet.file))
    unnamed_tables = {
        (s.sheet.file, s.table) for key, track in own.items() if not key.stock for s in track.sources
    }
    shared: dict[str, dict[Key, Track]] = defaultdict(dict)
    orphans: dict[str, list[Track]] = defaultdict(list)
    for key, track in tracks.items():
        source = track.sources[0]
        owner = key.stock or (UNNAMED if (source.sheet.file, source.table) in unnamed_tables else "")
        if owner in stocks:
            stocks[owner].tracks[key._replace(stock=owner)] = track
        elif owner and key.measure in SAMPLED.values():
            findings.remark(remarks.SAMPLE_WITHOUT_CATCH(source.sheet.title, stock=owner))
        elif owner:
            orphans[owner].append(track)
        elif (
            key.measure in ("effort", SAMPLED["effort"], *MONEY)
            and key.measure != "value"
            or len(stocks) == 1
        ):
            shared[key.measure][key] = track
        elif not any(key.measure == "index" and series.is_cpue for series in track.sources):
            cure = how_to_set("stock", "NAME")
            sentence = f"which stock is this {key.measure} for? Add a stock column, or {cure}."
            findings.add(Problem("which stock", source.place(0), sentence, file=source.sheet.file))
        else:
            findings.remark(remarks.CPUE_WITHOUT_STOCK(source.sheet.title, header=source.label))
    for name, (first, *_) in orphans.items():
        source = first.sources[0]
        sentence = (
            f"{name!r} has {source.key.measure} but no catch in any book. Add its catch; or, if it has"
            " another name there, join the two with `aliases`; or set `names_are` for this book if it is a"
            " gear or a region."
        )
        findings.add(Problem("no catch of a stock", source.place(0), sentence, file=source.sheet.file))
    _share(shared, stocks, findings)
    return stocks


def _homes(track: Track) -> list[set[tuple]]:
    """The tables that a track stands in, then the files."""
    return [{(s.sheet.file, s.table) for s in track.sources}, {(s.sheet.file,) for s in track.sources}]


def _share(shared: dict[str, dict[Key, Track]], stocks: dict[str, Stock], findings: Findings) -> None:
    """A fleet's figures serve the stocks in their table; else those in their file; else all."""
    takers = {
        measure: {name for name, stock in stocks.items() if not stock.of(measure)} for measure in shared
    }
    for measure, own in shared.items():
        for key, track in own.items():
            served = list(stocks.values())
            for level, homes in enumerate(_homes(track)):
                if near := [
                    s
                    for s in served
                    if any(homes & _homes(t)[level] for t in s.of("catch", SAMPLED["catch"]).values())
                ]:
                    served = near
                    break
            for stock in (stock for stock in served if stock.name in takers[measure]):
                stock.tracks[key._replace(stock=stock.name)] = track
                if len(served) > 1:
                    sheet = track.sources[0].sheet
                    findings.remark(remarks.SHARED(sheet.title, what=str(key), stock=stock.name), stock.name)
                if len(served) >= _MANY_STOCKS and measure == "effort" and _counts_the_fleet(track):
                    findings.remark(remarks.WHOLE_FLEET(count=len(served)), stock.name)


def _counts_the_fleet(track: Track) -> bool:
    """As a count of boats or fishers does, and days or trips do not."""
    source = track.sources[-1]
    return source.effort_unit in ("boat", "fisher")
