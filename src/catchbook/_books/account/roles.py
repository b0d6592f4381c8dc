"""Give each cell of a table its role: used, missing, a total, a label, or left out for a reason."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

from catchbook._books.account.page_data import Counts
from catchbook._books.combine.assignment import UNNAMED
from catchbook._books.combine.book import AnnualSeries
from catchbook._books.combine.records import cells_in_force
from catchbook._books.data_model import SPREADS, WHOLE_YEAR
from catchbook._books.extract.lines import Lines
from catchbook._books.extract.series import Series
from catchbook._books.findings import Findings
from catchbook._books.language.numbers import is_figure
from catchbook._books.propose.proposal import Proposal
from catchbook._books.propose.tables import why_left_out

TITLE, HEADER, LABEL, YEAR, NOTE = "title", "header", "label", "year", "note"
USED, MISSING, LEFT_OUT, UNACCOUNTED = "used", "missing", "out", "unaccounted"
AGREES, DIFFERS, UNCHECKED = "agrees", "differs", "unchecked"
REPLACED = "a later edition, or another table of the same figures, replaces it"

# A file's name, and the table's number in it.
TableId = tuple[str, int]
# For each series that a stock has, the positions of the figures that are used.
UsedPositions = dict[Series, set[int]]


@dataclass(slots=True, eq=False, frozen=True)
class Role:
    """What was done with a cell. Many cells share one. If it is left out, `about` ends "left out, as ..."."""

    name: str
    about: str = ""
    series: Series | None = None


class Content(NamedTuple):
    """A cell's value with its role."""

    cell: Any
    role: Role


def id_of(table: Proposal) -> TableId:
    """Return the name of a table's file, and its number in that file."""
    return table.sheet.file, table.number


def used_positions_by_table(annual_series: Iterable[AnnualSeries]) -> dict[TableId, UsedPositions]:
    """Return, for each table, which figures of its series these annual series use."""
    by_table: dict[TableId, UsedPositions] = defaultdict(dict)
    # A fleet's series may serve thousands of stocks, so visit each once.
    for annual in {id(annual): annual for annual in annual_series}.values():
        positions = {
            series: by_table[series.sheet.file, series.table].setdefault(series, set())
            for series in annual.sources
        }
        for series, position in cells_in_force(annual):
            positions[series].add(position)
    return by_table


def roles_along(series: Series, positions: Collection[int]) -> Iterator[tuple[int, int, Role]]:
    """Yield the row, column and role of each cell of a stock's series, of which `positions` are used."""
    used, missing = Role(USED, series=series), Role(MISSING, series=series)
    set_aside = series.set_aside or {}
    left_out = {why: Role(LEFT_OUT, why) for why in {REPLACED, *set_aside.values()}}
    for position, (row, column) in enumerate(zip(series.rows, series.columns, strict=True)):
        if position in positions:
            yield row, column, missing if series.values[position] is None else used
        else:
            yield row, column, left_out[set_aside.get((row, column), REPLACED)]


def label_roles(table: Proposal) -> dict[int, Role]:
    """Return the role of each column of labels."""
    return {
        column: Role(YEAR) if role in ("year", "month") else Role(LABEL, role.replace("_", " "))
        for column, role in table.layout.column_roles.items()
        if role != "nothing"
    }


def header_role(table: Proposal, row: int, column: int) -> Role:
    """Return the role of a header's cell: a year, or any other header."""
    is_a_time = table.layout.row_roles[row] in ("year", "month") and column not in table.layout.column_roles
    return Role(YEAR if is_a_time else HEADER)


def counts_of(roles: Counter[Role]) -> Counts:
    """Sum counts of cells by the name of their role, and those left out by reason."""
    by_name, by_reason = Counter[str](), Counter[str]()
    for role, count in roles.items():
        by_name[role.name] += count
        if role.name == LEFT_OUT:
            by_reason[role.about] += count
    return Counts(
        used=by_name[USED],
        missing=by_name[MISSING],
        agreeing=by_name[AGREES],
        differing=by_name[DIFFERS],
        unchecked=by_name[UNCHECKED],
        left_out=dict(by_reason.most_common()),
        unaccounted=by_name[UNACCOUNTED],
    )


_NO_ROLE, _TOTAL, _WORDS, _UNREAD = Role(UNACCOUNTED), Role(UNCHECKED), Role(NOTE), Role("")
# The roles of rows that are one text across the table.
TEXT_ROW_ROLES = _TITLE, _HEADING, _NOTE = Role(TITLE), Role(LABEL), Role(NOTE)


class TableRoles:
    """The role of every cell of a table.

    Roles are set from the weakest claim to the strongest, which wins.
    """

    def __init__(self, table: Proposal, counted: UsedPositions, stocks: Collection[str] | None) -> None:
        """Work out the roles. `stocks` is None if the books were refused: then figures have no role."""
        self.table, self.layout, self.cells = table, table.layout, table.layout.grid.cells
        self.counted = [series for series, positions in counted.items() if positions]
        self._grid = [[_UNREAD if stocks is None else _NO_ROLE] * len(cells) for cells in self.cells]
        self._mark_frame()
        if stocks is None:
            return
        self._mark_left_out()
        for series in table.extraction.series:
            self._mark_uncounted(series, stocks)
            self._mark_totals_over_time(series)
        for series, positions in counted.items():
            for row, column, role in roles_along(series, positions):
                self._grid[row][column] = role
        self._mark_upper_limits(table.extraction.series, counted)
        for series in table.extraction.series:
            self._mark_checks(series)
        for row, column in self._places_of(UNACCOUNTED):
            if not is_figure(self.cells[row][column]):
                self._grid[row][column] = _WORDS

    def content_at(self, row: int, column: int) -> Content:
        """Return a cell's value and role."""
        return Content(self.cells[row][column], self._grid[row][column])

    def tally(self) -> Counter[Role]:
        """Count the cells that are not empty, by role."""
        rows = (zip(self._grid[row], self.cells[row], strict=True) for row in self.layout.rows)
        return Counter(role for pairs in rows for role, cell in pairs if cell != "")

    def faulty_cells(self) -> list[tuple[int, int]]:
        """Return the row and column of each number without a role, and then of each total that differs."""
        return [*self._places_of(UNACCOUNTED), *self._places_of(DIFFERS)]

    def _places_of(self, name: str) -> Iterator[tuple[int, int]]:
        for row in self.layout.rows:
            yield from ((row, column) for column, role in enumerate(self._grid[row]) if role.name == name)

    def _fill(self, rows: Iterable[int], columns: Collection[int], role: Role) -> None:
        for row in rows:
            for column in columns:
                self._grid[row][column] = role

    def _mark_frame(self) -> None:
        layout, grid = self.layout, self.layout.grid
        for column, role in label_roles(self.table).items():
            self._fill(layout.rows, [column], role)
        last = max(layout.rows, default=0)
        for row in set(range(len(self.cells))) - set(layout.rows):
            role = _TITLE if row < grid.body.start else _HEADING if row < last else _NOTE
            self._fill([row], grid.columns, role)
        for row in grid.header_rows:
            for column in grid.columns:
                self._grid[row][column] = header_role(self.table, row, column)

    def _mark_left_out(self) -> None:
        table = self.table
        for block in table.extraction.left_out:
            self._fill(block.rows, block.columns, Role(LEFT_OUT, why_left_out(table, block.what, block.why)))
        # The times of an index make no series of their own.
        if any(label.measure == "timing" for label in table.description.labels.values()):
            for line in Lines(self.layout, table.description, table.number, Findings()).lines:
                if line.key.measure == "timing":
                    self._fill(set(line.rows), set(line.columns), Role(YEAR, "the time of the index"))

    def _mark_totals_over_time(self, series: Series) -> None:
        if 0 in series.years or WHOLE_YEAR in (series.periods or ()):
            for position, (year, period) in enumerate(series.times()):
                if not year or period == WHOLE_YEAR:
                    self._grid[series.rows[position]][series.columns[position]] = _TOTAL

    def _mark_uncounted(self, series: Series, stocks: Collection[str]) -> None:
        role = _TOTAL if series.total_over else Role(LEFT_OUT, _why_in_no_stock(series, stocks))
        for row, column in zip(series.rows, series.columns, strict=True):
            self._grid[row][column] = role
        if not series.set_aside:
            return
        roles = {why: Role(LEFT_OUT, why) for why in set(series.set_aside.values())}
        for (row, column), why in series.set_aside.items():
            self._grid[row][column] = _TOTAL if series.total_over else roles[why]

    def _mark_upper_limits(self, table: list[Series], counted: UsedPositions) -> None:
        """Mark as used the upper limits that gave a CV, whose series keeps only the lower ones' cells."""
        if not any(series.worked_from for series in counted):
            return
        errors = {series.key[1:] for series in table if series.key.measure == "se"}
        years = {
            cv.key[1:]: {cv.years[position] for position in positions if cv.values[position] is not None}
            for cv, positions in counted.items()
            if cv.worked_from and cv.key[1:] not in errors
        }
        for upper in (series for series in table if series.key.measure == "upper"):
            role = Role(USED, series=upper)
            for entry in (
                candidate for candidate in upper.entries() if candidate.year in years.get(upper.key[1:], ())
            ):
                self._grid[upper.rows[entry.position]][upper.columns[entry.position]] = role

    def _mark_checks(self, series: Series) -> None:
        """Mark the totals that agree or differ. A cell that is used stays so, though it checked others."""
        if not series.checks:
            return
        roles = {True: Role(AGREES), False: Role(DIFFERS)}
        for (row, column), agrees in series.checks.items():
            if self._grid[row][column].name != USED:
                self._grid[row][column] = roles[agrees]


def _why_in_no_stock(series: Series, stocks: Collection[str]) -> str:
    if series.key.measure in SPREADS:
        return "no index takes its CV from it"
    if series.key.measure == "catch" or (series.key.stock or UNNAMED) in stocks:
        return REPLACED
    return "no book has a catch of its stock" if series.key.stock else "it names no stock, and none takes it"
