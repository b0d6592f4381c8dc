"""Dead discards are catch: give them to their stock, and estimate those of the years that lack them."""

from collections import defaultdict

from catchbook._books import series_remarks
from catchbook._books.combine.book import Track
from catchbook._books.combine.owners import UNNAMED
from catchbook._books.combine.records import standing
from catchbook._books.combine.removals import Discards
from catchbook._books.combine.stocks import Stock
from catchbook._books.description import LANDINGS, OF_A_SAMPLE, REMOVALS, SAMPLED, Key
from catchbook._books.findings import Findings
from catchbook._remarks import spans

_NEAREST, _MATTERS = 3, 0.1

_Yearly = dict[int, float]


def give_discards(tracks: dict[Key, Track], stocks: dict[str, Stock], findings: Findings) -> None:
    """Those that name no stock are a lone stock's."""
    for key, track in tracks.items():
        name = key.stock or (next(iter(stocks)) if len(stocks) == 1 else UNNAMED)
        source = track.sources[0]
        if name in stocks:
            stocks[name].tracks[key._replace(stock=name)] = track
            continue
        caught = (_total(own.of("catch")) for own in stocks.values())
        may_matter = not key.stock and _total({key: track}) > _MATTERS * min(caught, default=0)
        kind = series_remarks.DISCARDS_OF_ALL if may_matter else series_remarks.DISCARDS_UNUSED
        findings.about(source, kind(source.sheet.title, at=source.label or str(key)))


def _yearly(tracks: dict[Key, Track]) -> _Yearly:
    sums: _Yearly = defaultdict(float)
    for track in tracks.values():
        for year, value in track.values.items():
            if value is not None:
                sums[year] += value
    return dict(sums)


def _total(tracks: dict[Key, Track]) -> float:
    return sum(_yearly(tracks).values())


def _of_fleet(tracks: dict[Key, Track], key: Key) -> dict[Key, Track]:
    """Those of its gear and region, or of a fleet that holds it or lies in it."""
    return {
        own: track
        for own, track in tracks.items()
        if all(a == b or not (a and b) for a, b in zip(own[2:4], key[2:4], strict=True))
    }


def add_discards(stock: Stock) -> None:
    """The fleet's own figures win over a sample's."""
    tracks = stock.of("discards")
    of_fleet = {key: track for key, track in tracks.items() if key.series != OF_A_SAMPLE}
    for key, track in (of_fleet or tracks).items():
        catches = _of_fleet(stock.of("catch"), key)
        caught, known = _yearly(catches or stock.of("catch")), _yearly({key: track})
        where, header = track.sources[0].sheet.title, track.sources[0].label or str(key)
        if not of_fleet:
            sampled = _yearly(_of_fleet(stock.of(SAMPLED["catch"]), key))
            known = {
                y: own / sampled[y] * caught[y] for y, own in known.items() if sampled.get(y) and y in caught
            }
            stock.remarks.append(series_remarks.DISCARDS_OF_A_SAMPLE(where, header=header))
        if not any(known.values()):
            continue
        held = _years_held(stock, track, catches, caught, known) if catches else set()
        by_year = {year: own for year, own in known.items() if year in caught} | _estimated(
            stock, track, caught, known, held
        )
        places = {(own.gear, own.region) for own in catches}
        stock.discards.append(Discards((key.gear, key.region), places, by_year, held))
        if added := sum(own for year, own in by_year.items() if year not in held):
            share = added / (added + _total(stock.of("catch")))
            stock.remarks.append(series_remarks.DISCARDS_ADDED(where, header=header, share=share))
            _doubt_steps(stock, track, {year: own for year, own in known.items() if year not in held})


def _years_held(
    stock: Stock, track: Track, catches: dict[Key, Track], caught: _Yearly, known: _Yearly
) -> set[int]:
    """Those whose catch has its discards in it already. A plain "catch" has, unless they are the larger."""
    says = {series.years[at]: series for own in catches.values() for series, at in standing(own)}
    source = track.sources[-1]
    if source.holds == REMOVALS:
        return {
            year for year, series in says.items() if series.holds != LANDINGS or series.sheet is source.sheet
        }
    unsure = {year for year, series in says.items() if not series.holds}
    if any(known[year] > caught[year] for year in unsure & known.keys() & caught.keys()):
        unsure = set()
    if shares := [known[year] / caught[year] for year in unsure & known.keys() if caught.get(year)]:
        whole = _yearly(stock.of("catch"))
        largest = max(known[year] / whole[year] for year in unsure & known.keys() if whole.get(year))
        kind = series_remarks.DISCARDS_MAY_BE_HELD if largest > _MATTERS else series_remarks.DISCARDS_HELD
        figures = {"header": source.label or "discards", "at": says[max(unsure)].label or "catch"}
        stock.remarks.append(kind(source.sheet.title, share=max(shares), **figures))
    return unsure | {year for year, series in says.items() if series.holds == REMOVALS}


def _estimated(stock: Stock, track: Track, caught: _Yearly, known: _Yearly, held: set[int]) -> _Yearly:
    """By the ratio to the landings in the nearest years that have both."""
    landed = {year: caught[year] - own * (year in held) for year, own in known.items() if year in caught}
    basis, found = [year for year, own in landed.items() if own > 0], {}
    for year in caught.keys() - known.keys() if basis else ():
        nearest = sorted(basis, key=lambda own: (abs(own - year), own))[:_NEAREST]
        ratio = sum(known[own] for own in nearest) / sum(landed[own] for own in nearest)
        found[year] = caught[year] * (ratio / (1 + ratio) if year in held else ratio)
    if added := {year: own for year, own in found.items() if own and year not in held}:
        matters = len(basis) < _NEAREST and sum(added.values()) > _MATTERS * _total(stock.of("catch"))
        kind = series_remarks.DISCARDS_FROM_FEW_YEARS if matters else series_remarks.DISCARDS_RAISED
        source, ratio = track.sources[0], sum(added.values()) / sum(caught[year] for year in added)
        figures = {"header": source.label or "discards", "years": spans(added), "at": spans(basis)}
        stock.remarks.append(kind(source.sheet.title, ratio=ratio, **figures))
    return found


def _doubt_steps(stock: Stock, track: Track, known: _Yearly) -> None:
    """Zeros or dashes before the first large discards, or after the last, may stand for "not recorded"."""
    landed, source = _yearly(stock.of("catch")), track.sources[0]
    years = sorted(year for year in known if landed.get(year))
    for order in (years, years[::-1]):
        first = next((at for at, year in enumerate(order) if known[year]), 0)
        if first and (ratio := known[order[first]] / landed[order[first]]) > _MATTERS:
            figures = {
                "header": source.label or "discards",
                "years": spans(order[:first]),
                "year": order[first],
            }
            stock.remarks.append(series_remarks.DISCARDS_STEP(source.sheet.title, ratio=ratio, **figures))
