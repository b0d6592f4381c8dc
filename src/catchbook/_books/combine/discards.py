"""Dead discards are catch: give them to their stock, and estimate those of the years that lack them."""

from typing import Any

from catchbook._books import series_remarks
from catchbook._books.combine.book import AnnualSeries
from catchbook._books.combine.lines import tell
from catchbook._books.combine.owners import UNNAMED
from catchbook._books.combine.records import cells_in_force
from catchbook._books.combine.removals import Discards
from catchbook._books.combine.stocks import Fleets, Stock, total_of
from catchbook._books.combine.yearly import Yearly, nearest_first, ratios
from catchbook._books.description import LANDINGS, OF_A_SAMPLE, REMOVALS, SAMPLED, Key
from catchbook._books.findings import Findings
from catchbook._remarks import Kind, year_ranges

_NEAREST, _MATTERS = 3, 0.1


def give_discards(tracks: dict[Key, AnnualSeries], stocks: dict[str, Stock], findings: Findings) -> None:
    """Those that name no stock are a lone stock's."""
    least = min((sum(total_of(stock.of("catch")).values()) for stock in stocks.values() if tracks), default=0)
    for key, track in tracks.items():
        name = key.stock or (next(iter(stocks)) if len(stocks) == 1 else UNNAMED)
        if name in stocks:
            stocks[name].tracks[key._replace(stock=name)] = track
            continue
        may_matter = not key.stock and sum(track.known().values()) > _MATTERS * least
        kind = series_remarks.DISCARDS_OF_ALL if may_matter else series_remarks.DISCARDS_UNUSED
        tell(findings, track.sources[0], kind, at=track.sources[0].label or str(key))


def add_discards(stock: Stock) -> None:
    """The fleet's own figures win over a sample's."""
    if not (tracks := stock.of("discards")):
        return
    of_fleet = {key: track for key, track in tracks.items() if key.series != OF_A_SAMPLE}
    fleets, samples = Fleets(stock.of("catch")), Fleets(stock.of(SAMPLED["catch"]))
    whole = total_of(stock.of("catch"))
    for key, track in (of_fleet or tracks).items():
        catches = fleets.overlapping(key)
        own = _OfAFleet(stock, track, whole, total_of(catches) if catches else whole)
        if not of_fleet:
            own.raise_from(total_of(samples.overlapping(key)))
        if any(own.known.values()):
            held = own.years_held(catches) if catches else set()
            places = list(dict.fromkeys((fleet.gear, fleet.region) for fleet in catches))
            stock.discards.append(Discards((key.gear, key.region), places, own.by_year(held), held))


class _OfAFleet:
    """The discards of one gear and region. `caught` is that fleet's catch, and `whole` the stock's."""

    def __init__(self, stock: Stock, track: AnnualSeries, whole: Yearly, caught: Yearly) -> None:
        self.stock, self.sources, self.known = stock, track.sources, track.known()
        self.whole, self.caught = whole, caught

    def _remark(self, kind: Kind, **figures: Any) -> None:
        source = self.sources[0]
        self.stock.remarks.append(kind(source.sheet.title, header=source.label or "discards", **figures))

    def raise_from(self, sampled: Yearly) -> None:
        known, caught = self.known, self.caught
        self.known = {y: known[y] / sampled[y] * caught[y] for y in known if sampled.get(y) and y in caught}
        self._remark(series_remarks.DISCARDS_OF_A_SAMPLE)

    def years_held(self, catches: dict[Key, AnnualSeries]) -> set[int]:
        """Those whose catch has its discards in it already. A plain "catch" has, unless they are larger."""
        says = {cell.year: cell.series for track in catches.values() for cell in cells_in_force(track)}
        if (source := self.sources[-1]).holds == REMOVALS:
            return {year for year, own in says.items() if own.holds != LANDINGS or own.sheet is source.sheet}
        unsure = {year for year, series in says.items() if not series.holds}
        at_stake = {year: self.known[year] for year in unsure & self.known.keys() & self.caught.keys()}
        if any(own > self.caught[year] for year, own in at_stake.items()):
            unsure = set()
        elif shares := ratios(at_stake, self.caught):
            matters = max(ratios(at_stake, self.whole)) > _MATTERS
            kind = series_remarks.DISCARDS_MAY_BE_HELD if matters else series_remarks.DISCARDS_HELD
            self._remark(kind, share=max(shares), at=says[max(unsure)].label or "catch")
        return unsure | {year for year, series in says.items() if series.holds == REMOVALS}

    def by_year(self, held: set[int]) -> Yearly:
        found = {year: own for year, own in self.known.items() if year in self.caught} | self._estimated(held)
        if added := sum(own for year, own in found.items() if year not in held):
            self._remark(series_remarks.DISCARDS_ADDED, share=added / (added + sum(self.whole.values())))
            self._doubt_steps(sorted(year for year in self.known.keys() - held if self.whole.get(year)))
        return found

    def _estimated(self, held: set[int]) -> Yearly:
        """By the ratio to the landings in the nearest years that have both."""
        known, caught = self.known, self.caught
        landed = {year: caught[year] - own * (year in held) for year, own in known.items() if year in caught}
        basis, found = [year for year, own in landed.items() if own > 0], {}
        for year in caught.keys() - known.keys() if basis else ():
            nearest = nearest_first(basis, year)[:_NEAREST]
            ratio = sum(known[own] for own in nearest) / sum(landed[own] for own in nearest)
            found[year] = caught[year] * (ratio / (1 + ratio) if year in held else ratio)
        if added := {year: own for year, own in found.items() if own and year not in held}:
            matters = len(basis) < _NEAREST and sum(added.values()) > _MATTERS * sum(self.whole.values())
            kind = series_remarks.DISCARDS_FROM_FEW_YEARS if matters else series_remarks.DISCARDS_RAISED
            ratio = sum(added.values()) / sum(caught[year] for year in added)
            self._remark(kind, ratio=ratio, years=year_ranges(added), at=year_ranges(basis))
        return found

    def _doubt_steps(self, years: list[int]) -> None:
        """Zeros or dashes before the first large discards, or after the last, may mean "not recorded"."""
        for order in (years, years[::-1]):
            first = next((at for at, year in enumerate(order) if self.known[year]), 0)
            if first and (ratio := self.known[order[first]] / self.whole[order[first]]) > _MATTERS:
                self._remark(
                    series_remarks.DISCARDS_STEP,
                    ratio=ratio,
                    years=year_ranges(order[:first]),
                    year=order[first],
                )
