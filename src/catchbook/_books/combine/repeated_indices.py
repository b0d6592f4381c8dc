"""Count once an index that is written again beside the catch of each country, region or gear."""

from catchbook._books import remarks
from catchbook._books.combine.lines import cells_of, grouped, remark_on_table, select, table_of
from catchbook._books.extract.series import Series, fleet_of, without_measure
from catchbook._books.findings import Findings

# Different indices may have these in common: no fish, and the value of a base year.
_COMMON_VALUES = (0, 1, 100)


def _copies_among(indices: list[Series]) -> list[list[Series]]:
    """Group the indices that are copies of each other.

    They need agree only in most years, so that one mistake in copying is found and does not make two indices.
    """
    groups: list[tuple[dict[tuple[int, str], float], list[Series]]] = []
    for series in indices:
        figures = {(entry.year, entry.period): entry.value for entry in series.entries()}
        for known, copies in groups:
            matches = [
                known[time] == value
                for time, value in figures.items()
                if time in known and value not in _COMMON_VALUES
            ]
            is_elsewhere = all(fleet_of(series.key) != fleet_of(other.key) for other in copies)
            if is_elsewhere and 2 * sum(matches) > len(matches):
                known.update(figures | known)
                copies.append(series)
                break
        else:
            groups.append((figures, [series]))
    return [copies for _, copies in groups]


def _keep_once(lines: list[Series]) -> None:
    """Leave out the repeats of each figure. One that differs stays, and is later refused as given twice."""
    by_time = grouped(cells_of(lines), lambda cell: (cell.year, cell.period, cell.value))
    again = (cell for _, *others in by_time.values() for cell in others if cell.value is not None)
    for series, cells in grouped(again, lambda cell: cell.series).items():
        series.leave_out("it repeats the index of another row", {cell.position for cell in cells})


def without_repeated_indices(lines: list[Series], findings: Findings) -> list[Series]:
    """Return the series with the copies of each index, and of its CV, joined under one key."""
    cvs_by_index = grouped(
        select(lines, "cv"), lambda series: (table_of(series), without_measure(series.key))
    )
    # In a survey's own table, each row is there for its own figure.
    fished = {table_of(series) for series in select(lines, "catch", "effort")}
    beside = (series for series in select(lines, "index") if table_of(series) in fished)
    for indices in grouped(beside, lambda series: (table_of(series), series.key.stock)).values():
        groups = _copies_among(indices) if len({fleet_of(series.key) for series in indices}) > 1 else []
        for copies in (copies for copies in groups if len(copies) > 1):
            key = copies[0].key
            # One of several strata stays a stratum.
            if all(other in copies for other in indices if other.key.series == key.series):
                key = key._replace(gear="", region="")
            cvs = [
                cv
                for series in copies
                for cv in cvs_by_index.get((table_of(series), without_measure(series.key)), [])
            ]
            remark_on_table(findings, copies[0], remarks.INDEX_REPEATED, header=copies[0].label)
            _keep_once(copies)
            _keep_once(cvs)
            for series in (*copies, *cvs):
                series.key = key._replace(measure=series.key.measure)
                series.stratum = series.stratum if key.region else None
    return lines
