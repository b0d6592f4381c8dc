"""One index, written again beside the catch of each country, region or gear, counts once."""

from catchbook._books import remarks
from catchbook._books.combine.lines import cells_of, grouped, of, table_of, tell
from catchbook._books.extract.series import Series
from catchbook._books.findings import Findings

# Different indices share these: none found, and the value of a base year.
_COMMON_VALUES = (0, 1, 100)


def _copies_among(indices: list[Series]) -> list[list[Series]]:
    """Copies agree in most years, so that one slip in copying is found and does not make two indices."""
    found: list[tuple[dict[tuple[int, str], float], list[Series]]] = []
    for series in indices:
        figures = {(one.year, one.period): one.value for one in series.entries()}
        for known, copies in found:
            alike = [
                known[t] == own for t, own in figures.items() if t in known and own not in _COMMON_VALUES
            ]
            is_elsewhere = all(series.key[2:4] != other.key[2:4] for other in copies)
            if is_elsewhere and 2 * sum(alike) > len(alike):
                known.update(figures | known)
                copies.append(series)
                break
        else:
            found.append((figures, [series]))
    return [copies for _, copies in found]


def _keep_once(lines: list[Series]) -> None:
    """A copy that differs stays, and is then refused as a figure that is given twice."""
    by_time = grouped(cells_of(lines), lambda cell: (cell.year, cell.period, cell.value))
    again = (cell for _, *others in by_time.values() for cell in others if cell.value is not None)
    for series, cells in grouped(again, lambda cell: cell.series).items():
        series.leave_out("it repeats the index of another row", {cell.position for cell in cells})


def without_repeated_indices(lines: list[Series], findings: Findings) -> list[Series]:
    spreads = grouped(of(lines, "cv"), lambda series: (table_of(series), series.key[1:]))
    # In a survey's own table, each row is there for its own figure.
    fished = {table_of(series) for series in of(lines, "catch", "effort")}
    beside = (series for series in of(lines, "index") if table_of(series) in fished)
    for indices in grouped(beside, lambda series: (table_of(series), series.key.stock)).values():
        groups = _copies_among(indices) if len({series.key[2:4] for series in indices}) > 1 else []
        for copies in (copies for copies in groups if len(copies) > 1):
            key = copies[0].key
            # One of several strata stays a stratum.
            if all(other in copies for other in indices if other.key.series == key.series):
                key = key._replace(gear="", region="")
            cvs = [cv for series in copies for cv in spreads.get((table_of(series), series.key[1:]), [])]
            tell(findings, copies[0], remarks.INDEX_REPEATED, header=copies[0].label)
            _keep_once(copies)
            _keep_once(cvs)
            for series in (*copies, *cvs):
                series.key = key._replace(measure=series.key.measure)
                series.stratum = series.stratum if key.region else None
    return lines
