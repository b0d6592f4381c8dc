"""Adjust an index that is taken several times a year, so that a missing season does not bias a year."""

from dataclasses import replace
from statistics import mean

from catchbook._books import remarks
from catchbook._books.combine.book import AnnualSeries
from catchbook._books.combine.lines import grouped
from catchbook._books.combine.records import filled_cells_by_year
from catchbook._books.combine.stocks import Stock
from catchbook._books.language.periods import months_of
from catchbook._remarks import year_ranges

_QUARTERS = 4


def _by_season(annual: AnnualSeries) -> dict[int, dict[int, float]]:
    """Return the mean index by year and season.

    A season is a month. With at most four values a year it is a quarter, as a survey's month may shift.
    """
    dated = {
        year: [(months.first - 1, cell.value or 0) for cell in cells if (months := months_of(cell.period))]
        for year, cells in filled_cells_by_year(annual).items()
    }
    length = 3 if max(map(len, dated.values()), default=0) <= _QUARTERS else 1
    seasons = {
        year: grouped(figures, lambda figure: figure[0] // length)
        for year, figures in dated.items()
        if figures
    }
    return {
        year: {season: mean(value for _, value in figures) for season, figures in seasons[year].items()}
        for year in seasons
    }


def adjust_for_missing_seasons(stock: Stock) -> None:
    """Rescale each index in the years that lack a season, by the seasonal effects of the complete years.

        effect of a season = mean over the complete years of (its value / the year's mean)
        index of a year = sum of its values / sum of the effects of its seasons

    With fewer than two complete years, the index stays as it is, with a doubt.
    """
    for key, annual in stock.of("index").items():
        if not any(series.periods for series in annual.sources):
            continue
        by_year = _by_season(annual)
        seasons = {season for means in by_year.values() for season in means}
        partial = [year for year, means in by_year.items() if len(means) < len(seasons)]
        if not partial or max(map(len, by_year.values())) < 2:
            continue
        complete = [means for means in by_year.values() if len(means) == len(seasons) and any(means.values())]
        effects = {
            season: mean(means[season] / mean(means.values()) for means in complete)
            for season in seasons
            if complete
        }
        named = {"header": annual.sources[0].label, "years": year_ranges(partial)}
        if len(complete) < 2 or not all(effects.values()):
            stock.remarks.append(remarks.SEASONS_DIFFER(annual.sources[0].sheet.title, **named))
            continue
        raised = {
            year: sum(by_year[year].values()) / sum(effects[season] for season in by_year[year])
            for year in partial
        }
        stock.annual_series[key] = replace(annual, values=annual.values | raised)
        stock.remarks.append(remarks.SEASONS_EVENED(annual.sources[0].sheet.title, **named))
