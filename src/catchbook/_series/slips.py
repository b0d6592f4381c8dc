"""Distinguish a slip (a mistyped figure or a change of unit) from a real collapse, closure or reopening.

`jumps` finds the odd figures in the catch, each index and CPUE, in all and for each gear, region and month. A
slip is in one series. What really happened shows in another too, or in the quota, or in the years before. So
these give no doubt:

- A collapse: an index falls, and the catch or another index falls too; or it was already falling.
- A closure: the catch falls, unless nothing bears that out and it falls by just a unit's factor; or, in the
  last year, by just 10 times or while `last_advice` stays high.
- A fall that the settings explain, by `catch_fell_because` or a cut in `last_advice`.
- A reopening or a new quota: the catch comes back to a level of the last ten years, or rises with the effort,
  or to `last_advice`.
- A young fishery: the catch stepped up under 100 times, over 15 years ago; or boomed for a few years, over 25
  years ago; or stays under 30% of its record.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import pairwise
from statistics import mean, median
from typing import Any

from catchbook._files import Table
from catchbook._phrases import joined
from catchbook._remarks import Remark, year_ranges
from catchbook._series import remarks
from catchbook._series.cpue import ratio_of_sums, summed
from catchbook._series.data import SURVEY_YEARS_BEYOND, StockData, Yearly, by_year
from catchbook._series.index import CPUE
from catchbook._series.jumps import Jump, LogSeries
from catchbook._settings.stock import StockSettings

_TWOFOLD = math.log(2)
# A catch matters from this share of the record, and a fleet's slip from this share of its year.
_SHARE_OF_RECORD, _SHARE_OF_YEAR = 0.3, 0.25
# No stock grows a hundredfold in a year. A young fishery can grow tenfold, but an old one seldom does.
_HUNDREDFOLD, _RECENT_YEARS = math.log(100), 15
# Up to this, a jump is within reach of a strong year class, a collapse or a new quota.
_SLIGHT = math.log(7)
# Tonnes to kilograms and to pounds.
_UNIT_FACTORS = (1000, 2204.6)
_REMEMBERED_YEARS, _LONG_AGO = 10, 25
# A quota under this share of the catch before it was a cut.
_CUT = 0.75


def _is_factor_of(factors: Iterable[float], jump: Jump) -> bool:
    """Return whether a jump's size is one of these factors, as nearly as the series' noise can show."""
    sizes = map(math.log, factors)
    return any(abs(abs(jump.size) - size) < min(2.5 * jump.sd, size / 6) for size in sizes)


def _was_falling(series: LogSeries, jump: Jump) -> bool:
    before = series.logs[max(0, jump.first - 4) : jump.first]
    return bool(before) and before[-1] < max(before) - _TWOFOLD


def _moves_too(other: LogSeries, year: int, jump: Jump) -> bool:
    change = other.change_at(year)
    return (
        change is not None and change * jump.size > 0 and abs(change) > min(abs(jump.size) / 2, 2 * _TWOFOLD)
    )


def _falls_too(series: LogSeries, year: int) -> bool:
    """Return whether a series halves within two years of `year`, as a quota follows the stock late."""
    before, after = series.between(year - 2, year - 1), series.between(year, year + 2)
    return bool(before) and (min(after) < min(before) - _TWOFOLD if after else year <= series.last_year)


def _is_between_levels(series: LogSeries, jump: Jump) -> bool:
    """Return whether both sides of a step are steady, and the low one is no token.

    A token is a repeated figure, such as 1, that stands for little or nothing.
    """
    sides = series.logs[max(0, jump.first - 3) : jump.first], series.logs[jump.first : jump.first + 3]
    low = sides[jump.size < 0]
    is_token = all(a == b for a, b in pairwise(low))
    return not is_token and all(max(side) - min(side) < math.log(5) for side in sides)


def _rounded(value: float, digits: int = 6) -> float:
    return float(f"{value:.{digits}g}")


def _figures(series: LogSeries, jump: Jump) -> dict[str, Any]:
    """Return the fields of a remark on a jump: its first figure, and the neighbour that it is set against."""
    beside = jump.first - 1 if jump.first else jump.stop
    return {
        "year": series.years[jump.first],
        "years": year_ranges(series.years[jump.first : jump.stop]),
        "value": _rounded(series.values[jump.first]),
        "other_year": series.years[beside],
        "other": _rounded(series.values[beside]),
        "times": math.exp(abs(series.logs[jump.first] - series.logs[beside])),
        "how": "larger" if jump.size > 0 else "smaller",
    }


class _Stock:
    """A stock's catch, effort, indices and quota, which can confirm one another's jumps."""

    def __init__(self, data: StockData, settings: StockSettings) -> None:
        first, self.last = int(data.years[0]), int(data.years[-1])
        self.quota, self.has_reason_for_fall = settings.last_advice, settings.catch_fell_because is not None
        self.has_given_cpue = bool(settings.index_is_cpue)
        self.catch = LogSeries(dict(zip(data.years.tolist(), data.catch.tolist(), strict=True)))
        self.effort = LogSeries(by_year(data, "effort"))
        kept = (
            index.only(~index.replaced_zeros()).within(first, self.last + SURVEY_YEARS_BEYOND)
            for index in data.indices
        )
        self.indices = {index.name: LogSeries(index.by_year()) for index in kept}

    def _is_real_rise(self, catch: LogSeries, jump: Jump) -> bool:
        year, value = catch.years[jump.first], catch.values[jump.first]
        if jump.is_step:
            is_new_record = (
                jump.first >= 8 and catch.logs[jump.first] > max(catch.logs[: jump.first]) + _TWOFOLD
            )
            is_recent = is_new_record and year > self.last - _RECENT_YEARS
            # A new unit lasts, and leaves the true quota near the catches before it.
            before = catch.values[jump.first - 1]
            is_lasting = min(catch.values[jump.first :]) > 4 * before and (self.quota or 0) < 2 * before
            least = _SLIGHT if is_recent and is_lasting else _HUNDREDFOLD
            if jump.size < least or not _is_between_levels(catch, jump):
                return True
        elif jump.stop - jump.first > 1 and jump.size < _HUNDREDFOLD and year < self.last - _LONG_AGO:
            # Distant fleets came for a few years, and left.
            return True
        # A fishery that was closed, or nearly, comes back to no more than it once caught.
        earlier = catch.between(year - _REMEMBERED_YEARS, year - 1)
        if earlier and math.log(value) < max(earlier) + _TWOFOLD / 2:
            return True
        is_quota = year >= self.last - 1 and (self.quota or 0) > value / 3
        return is_quota and value < 20 * max(catch.values[: jump.first], default=0)

    def _is_fall_explained(self, catch: LogSeries, year: int) -> bool:
        """Return whether the settings say why the catch fell, or give a quota that was cut."""
        before = math.exp(max(catch.between(year - 2, year - 1), default=0))
        return self.has_reason_for_fall or (self.quota is not None and self.quota < _CUT * before)

    def _is_real_fall(self, catch: LogSeries, jump: Jump) -> bool:
        year = catch.years[jump.first]
        is_reopening = not catch.between(year - 1, year - 1)
        if (
            jump.stop < len(catch.years)
            or is_reopening
            or _was_falling(catch, jump)
            or self._is_fall_explained(catch, year)
        ):
            return True
        if jump.is_step:
            return not (_is_between_levels(catch, jump) and _is_factor_of(_UNIT_FACTORS, jump))
        # No closure leaves the quota as it was.
        return year < self.last or (self.quota is None and not _is_factor_of((10, *_UNIT_FACTORS), jump))

    def catch_slips(self, catch: LogSeries, effort: LogSeries) -> Iterator[Jump]:
        """Yield the jumps in a catch series that nothing confirms."""
        for jump in catch.jumps():
            year = catch.years[jump.first]
            is_seen = any(
                _moves_too(series, year, jump) for name, series in self.indices.items() if name != CPUE
            )
            # The first year has no change into it, so the effort must show the one out of it.
            into = (year, jump) if jump.first else (catch.years[jump.stop], jump._replace(size=-jump.size))
            is_in_kilos = jump.size > 0 and _is_factor_of(_UNIT_FACTORS, jump)
            if (_moves_too(effort, *into) and not is_in_kilos) or (is_seen and jump.size < 0):
                continue
            if not (self._is_real_rise if jump.size > 0 else self._is_real_fall)(catch, jump):
                yield jump

    def _is_real_change(self, name: str, index: LogSeries, jump: Jump, catch: LogSeries) -> bool:
        year = index.years[jump.first]
        if jump.size > _HUNDREDFOLD or _is_factor_of(_UNIT_FACTORS, jump):
            return False
        if any(_moves_too(series, year, jump) for other, series in self.indices.items() if other != name):
            return True
        if jump.size > 0:
            earlier = index.between(year - _REMEMBERED_YEARS, year - 1)
            return (
                jump.size < _SLIGHT
                and index.logs[jump.first] < max(earlier, default=-math.inf) + 2 * _TWOFOLD
            )
        if jump.stop < len(index.years):
            return False
        is_slight = not jump.is_step and -jump.size < _SLIGHT
        if is_slight or _was_falling(index, jump):
            return True
        if name != CPUE or self.has_given_cpue:
            return _falls_too(catch, year)
        # A slip in the catch is one in CPUE too. After a collapse the fleet leaves, or the fall goes on.
        log_catch = dict(zip(catch.years, catch.logs, strict=True))
        log_cpue = zip(index.years, index.logs, strict=True)
        effort = LogSeries({y: math.exp(log_catch[y] - log) for y, log in log_cpue if y in log_catch})
        goes_on = _falls_too(effort, year) or index.logs[-1] < index.logs[jump.first] - _TWOFOLD
        return _falls_too(catch, year) and (goes_on or self._is_fall_explained(catch, year))

    def index_slips(self, name: str, index: LogSeries, catch: LogSeries) -> Iterator[Jump]:
        """Yield the jumps in an index that nothing confirms."""
        return (jump for jump in index.jumps() if not self._is_real_change(name, index, jump, catch))


def _catch_doubt(catch: LogSeries, jump: Jump, part: str) -> Remark:
    figures = _figures(catch, jump) | {"what": joined(["catch", part], " of ")}
    if jump.is_step:
        return remarks.CATCH_STEP(**figures, at=f"catch {figures['year']}")
    return (remarks.HUGE_CATCH if jump.size > 0 else remarks.SMALL_CATCH)(**figures)


def _cpue_doubt(cpue: LogSeries, jump: Jump, catch: LogSeries, part: str) -> Remark:
    figures, caught = _figures(cpue, jump), dict(zip(catch.years, catch.values, strict=True))
    shown = [
        f"{_rounded(caught[year]):,.12g} t for an effort of {_rounded(caught[year] / rate, 5):,.12g} in"
        f" {year}"
        for year, rate in ((figures["year"], figures["value"]), (figures["other_year"], figures["other"]))
        if year in caught
    ]
    kind = remarks.CPUE_STEP if jump.is_step else remarks.ODD_CPUE
    what = joined(["catch per unit of effort", part], " of ")
    return kind(**figures, what=what, shown=", against ".join(shown), at=f"{CPUE} {figures['year']}")


def _parts(fishing: Table) -> dict[str, Table]:
    """Return the rows of each gear or region, and of each of its months, where there are several."""
    parts: dict[str, Table] = defaultdict(list)
    for row in fishing:
        fleet = joined(map(repr, filter(None, (row["gear"], row["region"]))), ", ")
        parts[fleet].append(row)
        if row.get("month") and not row.get("trip"):
            parts[joined([f"month {row['month']}", fleet], " of ")].append(row)
    return {name: rows for name, rows in parts.items() if name and len(rows) < len(fishing)}


def _doubts_in_part(stock: _Stock, name: str, rows: Table, totals: Yearly) -> Iterator[Remark]:
    """Yield doubts about one fleet's, or one month's, catch and CPUE, where it is large enough to matter."""
    years = [row for row in summed(rows, "year") if row.get("catch") and row["year"] in totals]
    catch, effort = (
        LogSeries({row["year"]: row.get(measure, 0) for row in years}) for measure in ("catch", "effort")
    )
    for jump in stock.catch_slips(catch, effort):
        year, value = catch.years[jump.first], catch.values[jump.first]
        excess = value - value / math.exp(jump.size)
        # A fleet's catch may move to another, so the total must show it.
        total_change = stock.catch.change_at(max(year, stock.catch.years[0] + 1)) or 0
        shows_in_total = abs(total_change) > math.log(1 + _SHARE_OF_YEAR)
        if abs(excess) > _SHARE_OF_YEAR * totals[year] and shows_in_total and _is_large(stock.catch, year):
            yield _catch_doubt(catch, jump, name)
    cpue = LogSeries(ratio_of_sums([row for row in years if row.get("effort")]))
    if cpue.years and median(row["catch"] / totals[row["year"]] for row in years) > _SHARE_OF_YEAR / 2:
        yield from (_cpue_doubt(cpue, jump, catch, name) for jump in stock.index_slips(CPUE, cpue, catch))


def _is_large(catch: LogSeries, year: int) -> bool:
    """Return whether the catch of this year, or of one beside it, is large enough against the record."""
    return max(catch.between(year - 1, year + 1)) >= max(catch.logs) + math.log(_SHARE_OF_RECORD)


def find_slips(data: StockData, fishing: Table, settings: StockSettings) -> list[Remark]:
    """Return the doubts about odd figures.

    One slip shows in a fleet's catch, the total and CPUE at once, so those give one doubt a year.
    """
    stock, totals = _Stock(data, settings), by_year(data, "catch")
    catch, of_fleet, of_surveys = stock.catch, [], []
    for jump in stock.catch_slips(catch, stock.effort):
        if jump.is_step or _is_large(catch, catch.years[jump.first]):
            of_fleet.append(_catch_doubt(catch, jump, ""))
    for name, rows in _parts(fishing).items():
        of_fleet += _doubts_in_part(stock, name, rows, totals)
    for name, index in stock.indices.items():
        for jump in stock.index_slips(name, index, catch):
            if name == CPUE and not stock.has_given_cpue:
                of_fleet.append(_cpue_doubt(index, jump, catch, ""))
            else:
                kind = remarks.INDEX_STEP if jump.is_step else remarks.ODD_INDEX
                figures = _figures(index, jump)
                what = "index" if name in ("index", CPUE) else f"index {name!r}"
                of_surveys.append(kind(**figures, what=what, at=f"{name} {figures['year']}"))
    return [*remarks.first_of_each_year(of_fleet), *of_surveys]


def check_quotas(data: StockData, settings: StockSettings) -> Iterator[Remark]:
    """Yield a doubt for a `last_advice` or an `interim_catch` that is out of scale with the catches.

    That is over 5 times the largest catch, or under 0.3% of each of the last three without being a closure.
    """
    record, least = float(data.catch.max()), float(data.catch[-3:].min())
    figures = {"record": record, "recent": mean(data.catch[-3:].tolist())}
    quota = settings.last_advice or 0
    if quota > 5 * record or 0 < quota < 0.003 * least:
        yield remarks.ODD_QUOTA(**figures, setting="`last_advice`", value=quota, at=f"{quota:.12g}")
    for year, catch in settings.interim_catch.items():
        if catch > 5 * record or 0 < catch < 0.003 * least:
            yield remarks.ODD_QUOTA(**figures, setting=f"`interim_catch` of {year}", value=catch, at=year)
