"""An index that is taken several times a year. A year that lacks a season must not look richer or poorer."""

from dataclasses import replace
from statistics import mean

from catchbook._books import remarks
from catchbook._books.combine.book import AnnualSeries
from catchbook._books.combine.lines import grouped
from catchbook._books.combine.records import standing_by_year
from catchbook._books.combine.stocks import Stock
from catchbook._books.language.periods import months_of
from catchbook._remarks import year_ranges

_QUARTERS = 4


def _by_season(track: AnnualSeries) -> dict[int, dict[int, float]]:
    """By month; or by quarter where it is taken only a few times a year, as a survey's month may slip."""
    dated = {
        year: [(months.first - 1, cell.value or 0) for cell in cells if (months := months_of(cell.period))]
        for year, cells in standing_by_year(track).items()
    }
    length = 3 if max(map(len, dated.values()), default=0) <= _QUARTERS else 1
    seasons = {year: grouped(own, lambda figure: figure[0] // length) for year, own in dated.items() if own}
    return {y: {at: mean(value for _, value in own) for at, own in seasons[y].items()} for y in seasons}


def even_out_seasons(stock: Stock) -> None:
    for key, track in stock.of("index").items():
        if not any(series.periods for series in track.sources):
            continue
        by_year = _by_season(track)
        seasons = {season for own in by_year.values() for season in own}
        partial = [year for year, own in by_year.items() if len(own) < len(seasons)]
        if not partial or max(map(len, by_year.values())) < 2:
            continue
        whole = [own for own in by_year.values() if len(own) == len(seasons) and any(own.values())]
        usual = {at: mean(own[at] / mean(own.values()) for own in whole) for at in seasons if whole}
        named = {"header": track.sources[0].label, "years": year_ranges(partial)}
        if len(whole) < 2 or not all(usual.values()):
            stock.remarks.append(remarks.SEASONS_DIFFER(track.sources[0].sheet.title, **named))
            continue
        raised = {y: sum(by_year[y].values()) / sum(usual[at] for at in by_year[y]) for y in partial}
        stock.tracks[key] = replace(track, values=track.values | raised)
        stock.remarks.append(remarks.SEASONS_EVENED(track.sources[0].sheet.title, **named))
