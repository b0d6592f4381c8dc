"""An index that is taken several times a year. A year that lacks a season must not look richer or poorer."""

from collections import defaultdict
from dataclasses import replace
from statistics import mean

from catchbook._books import remarks
from catchbook._books.combine.book import Track
from catchbook._books.combine.records import standing
from catchbook._books.combine.stocks import Stock
from catchbook._books.language.periods import months_of
from catchbook._remarks import spans

_QUARTERS = 4


def _by_season(track: Track) -> dict[int, dict[int, float]]:
    """By month; or by quarter where it is taken only a few times a year, as a survey's month may slip."""
    dated: dict[int, list[tuple[int, float]]] = defaultdict(list)
    for series, i in standing(track):
        months, value = months_of(series.periods[i]) if series.periods else None, series.values[i]
        if months and value is not None:
            dated[series.years[i]].append((months.first - 1, value))
    length = 3 if max(map(len, dated.values()), default=0) <= _QUARTERS else 1
    return {
        year: {
            season: mean(value for month, value in own if month // length == season)
            for season in {month // length for month, _ in own}
        }
        for year, own in dated.items()
    }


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
        usual = {
            season: mean(own[season] / mean(own.values()) for own in whole) for season in seasons if whole
        }
        named = {"header": track.sources[0].label, "years": spans(partial)}
        if len(whole) < 2 or not all(usual.values()):
            stock.remarks.append(remarks.SEASONS_DIFFER(track.sources[0].sheet.title, **named))
            continue
        raised = {
            year: sum(by_year[year].values()) / sum(map(usual.__getitem__, by_year[year])) for year in partial
        }
        stock.tracks[key] = replace(track, values=track.values | raised)
        stock.remarks.append(remarks.SEASONS_EVENED(track.sources[0].sheet.title, **named))
