"""Count a fishing season that runs over New Year as one year, in books that begin with a season."""

from collections.abc import Sequence

from catchbook._files import Row, Table
from catchbook._remarks import Remark, runs_of
from catchbook._series import remarks
from catchbook._series.absent_months import months_in_words
from catchbook._series.fleet_record import FleetRecord

# A closed season has at least so many months, each with under this share of the catch.
_LEAST_CLOSED, _STRAY_CATCH = 2, 0.01


def _closed_months(record: FleetRecord) -> list[int]:
    """Return the longest closed season that does not touch New Year, in months from 0, or an empty list."""
    catch = [sum(months.get(month, 0) for months in record.by_month.values()) for month in range(12)]
    runs = runs_of(month for month in range(12) if catch[month] < _STRAY_CATCH * sum(catch))
    within = [run for run in runs if len(run) >= _LEAST_CLOSED and run[0] > 0 and run[-1] < 11]
    return max(within, key=len, default=[])


def in_seasons(fishing: Table, *samples: Table) -> tuple[Table, Sequence[Table], list[Remark]]:
    """Move the months before the closed season to the year before, in the catch and in the samples.

    Return both, and a note. Records that have no such season come back as they are.
    """
    if not fishing or not all(row.get("month") for row in fishing):
        return fishing, samples, []
    record = FleetRecord()
    for row in fishing:
        record.add(row)
    fished = [
        (year, month) for year, catches in record.by_month.items() for month in catches if catches[month]
    ]
    closed = _closed_months(record)
    if not closed or min(fished)[1] < (middle := closed[len(closed) // 2]):
        return fishing, samples, []
    first, last = min(fished)[0], max(fished)[0] - (max(fished)[1] < middle)

    def moved(row: Row) -> Row:
        return row | {"year": row["year"] - 1} if row.get("month") and row["month"] <= middle else row

    note = remarks.SEASONS(months=months_in_words([closed[-1] + 1, closed[0] - 1]))
    return (
        [row for row in map(moved, fishing) if first <= row["year"] <= last],
        [list(map(moved, sample)) for sample in samples],
        [note],
    )
