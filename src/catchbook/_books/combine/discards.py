"""Count dead discards as catch: give them to their stock, and estimate them for years that lack them."""

from typing import Any

from catchbook._books import series_remarks
from catchbook._books.combine.assignment import UNNAMED
from catchbook._books.combine.book import AnnualSeries
from catchbook._books.combine.lines import remark_on_table
from catchbook._books.combine.records import cells_in_force
from catchbook._books.combine.removals import Discards
from catchbook._books.combine.stocks import FleetLookup, Stock, yearly_total
from catchbook._books.combine.yearly import Yearly, nearest_first, ratios
from catchbook._books.data_model import LANDINGS, OF_A_SAMPLE, REMOVALS, SAMPLED, Key
from catchbook._books.findings import Findings
from catchbook._remarks import Kind, year_ranges

# The years from which a discard ratio is taken.
_NEAREST_YEARS = 3
# Unsure discards are a doubt above this share of the catch.
_DOUBT_SHARE = 0.1


def assign_discards(
    annual_series: dict[Key, AnnualSeries], stocks: dict[str, Stock], findings: Findings
) -> None:
    """Give each series of discards to its stock. Those that name no stock go to the only stock."""
    smallest_catch = min(
        (sum(yearly_total(stock.of("catch")).values()) for stock in stocks.values() if annual_series),
        default=0,
    )
    for key, annual in annual_series.items():
        name = key.stock or (next(iter(stocks)) if len(stocks) == 1 else UNNAMED)
        if name in stocks:
            stocks[name].annual_series[key._replace(stock=name)] = annual
            continue
        may_matter = not key.stock and sum(annual.known().values()) > _DOUBT_SHARE * smallest_catch
        kind = series_remarks.DISCARDS_OF_ALL if may_matter else series_remarks.DISCARDS_UNUSED
        remark_on_table(findings, annual.sources[0], kind, at=annual.sources[0].label or str(key))


def add_discards(stock: Stock) -> None:
    """Work out each fleet's discards by year, and add them to the stock's `discards`.

    A sample's figures are used only if the books have none for a whole fleet.
    """
    if not (annual_series := stock.of("discards")):
        return
    unsampled = {key: annual for key, annual in annual_series.items() if key.series != OF_A_SAMPLE}
    fleets, samples = FleetLookup(stock.of("catch")), FleetLookup(stock.of(SAMPLED["catch"]))
    whole = yearly_total(stock.of("catch"))
    for key, annual in (unsampled or annual_series).items():
        catches = fleets.overlapping(key)
        discards = _FleetDiscards(stock, annual, whole, yearly_total(catches) if catches else whole)
        if not unsampled:
            discards.raise_from(yearly_total(samples.overlapping(key)))
        if any(discards.known.values()):
            held = discards.years_in_catch(catches) if catches else set()
            places = list(dict.fromkeys((fleet.gear, fleet.region) for fleet in catches))
            stock.discards.append(Discards((key.gear, key.region), places, discards.by_year(held), held))


class _FleetDiscards:
    """The discards of one gear and region. `caught` is that fleet's catch, and `whole` the stock's."""

    def __init__(self, stock: Stock, annual: AnnualSeries, whole: Yearly, caught: Yearly) -> None:
        self.stock, self.sources, self.known = stock, annual.sources, annual.known()
        self.whole, self.caught = whole, caught

    def _remark(self, kind: Kind, **figures: Any) -> None:
        source = self.sources[0]
        self.stock.remarks.append(kind(source.sheet.title, header=source.label or "discards", **figures))

    def raise_from(self, sampled: Yearly) -> None:
        """Raise a sample's discards to the fleet: discards × the fleet's catch / the sample's catch."""
        known, caught = self.known, self.caught
        self.known = {
            year: known[year] / sampled[year] * caught[year]
            for year in known
            if sampled.get(year) and year in caught
        }
        self._remark(series_remarks.DISCARDS_OF_A_SAMPLE)

    def years_in_catch(self, catches: dict[Key, AnnualSeries]) -> set[int]:
        """Return the years whose catch includes its discards already.

        A plain "catch" is taken to include them, unless they are larger than it.
        """
        catch_by_year = {
            cell.year: cell.series for annual in catches.values() for cell in cells_in_force(annual)
        }
        if (source := self.sources[-1]).holds == REMOVALS:
            return {
                year
                for year, series in catch_by_year.items()
                if series.holds != LANDINGS or series.sheet is source.sheet
            }
        unsure = {year for year, series in catch_by_year.items() if not series.holds}
        at_stake = {year: self.known[year] for year in unsure & self.known.keys() & self.caught.keys()}
        if any(amount > self.caught[year] for year, amount in at_stake.items()):
            unsure = set()
        elif shares := ratios(at_stake, self.caught):
            matters = max(ratios(at_stake, self.whole)) > _DOUBT_SHARE
            kind = series_remarks.DISCARDS_MAY_BE_HELD if matters else series_remarks.DISCARDS_HELD
            self._remark(kind, share=max(shares), at=catch_by_year[max(unsure)].label or "catch")
        return unsure | {year for year, series in catch_by_year.items() if series.holds == REMOVALS}

    def by_year(self, held: set[int]) -> Yearly:
        """Return the discards of each year with a catch, known or estimated."""
        discards = {
            year: amount for year, amount in self.known.items() if year in self.caught
        } | self._estimated(held)
        if added := sum(amount for year, amount in discards.items() if year not in held):
            self._remark(series_remarks.DISCARDS_ADDED, share=added / (added + sum(self.whole.values())))
            self._doubt_steps(sorted(year for year in self.known.keys() - held if self.whole.get(year)))
        return discards

    def _estimated(self, held: set[int]) -> Yearly:
        """Estimate the discards of the years that lack them, by a ratio estimator.

        ratio = sum of discards / sum of landings, in the three nearest years that have both
        discards = landings × ratio, or catch × ratio / (1 + ratio) if the catch includes them
        """
        known, caught = self.known, self.caught
        landed = {
            year: caught[year] - amount * (year in held) for year, amount in known.items() if year in caught
        }
        years_with_both, estimates = [year for year, amount in landed.items() if amount > 0], {}
        for year in caught.keys() - known.keys() if years_with_both else ():
            nearest = nearest_first(years_with_both, year)[:_NEAREST_YEARS]
            ratio = sum(known[near] for near in nearest) / sum(landed[near] for near in nearest)
            estimates[year] = caught[year] * (ratio / (1 + ratio) if year in held else ratio)
        if added := {year: amount for year, amount in estimates.items() if amount and year not in held}:
            matters = len(years_with_both) < _NEAREST_YEARS and sum(added.values()) > _DOUBT_SHARE * sum(
                self.whole.values()
            )
            kind = series_remarks.DISCARDS_FROM_FEW_YEARS if matters else series_remarks.DISCARDS_RAISED
            ratio = sum(added.values()) / sum(caught[year] for year in added)
            self._remark(kind, ratio=ratio, years=year_ranges(added), at=year_ranges(years_with_both))
        return estimates

    def _doubt_steps(self, years: list[int]) -> None:
        """Doubt zeros before the first large discards, or after the last: they may mean "not recorded"."""
        for order in (years, years[::-1]):
            first = next((at for at, year in enumerate(order) if self.known[year]), 0)
            if first and (ratio := self.known[order[first]] / self.whole[order[first]]) > _DOUBT_SHARE:
                self._remark(
                    series_remarks.DISCARDS_STEP,
                    ratio=ratio,
                    years=year_ranges(order[:first]),
                    year=order[first],
                )
