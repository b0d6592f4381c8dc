"""The role of each cell of a table."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass

from catchbook._books.account.shown import Counts
from catchbook._books.combine.book import Track
from catchbook._books.combine.owners import UNNAMED
from catchbook._books.combine.records import standing
from catchbook._books.description import SPREADS, WHOLE_YEAR, Description, Line
from catchbook._books.detect.header_rows import numbers_the_columns
from catchbook._books.extract.series import Series
from catchbook._books.formats.sheet import text_of
from catchbook._books.language.numbers import is_figure
from catchbook._books.reading import ReadTable

TITLE, HEADER, LABEL, YEAR, NOTE = "title", "header", "label", "year", "note"
USED, MISSING, LEFT_OUT, UNACCOUNTED = "used", "missing", "out", "unaccounted"
AGREES, DIFFERS, UNCHECKED = "agrees", "differs", "unchecked"
REPLACED = "a later edition, or another table of the same figures, replaces it"

# A file's name, and the table's number in it.
TableId = tuple[str, int]
# For each series that a stock has, the positions that count.
Standing = dict[Series, set[int]]


@dataclass(slots=True, eq=False, frozen=True)
class Role:
    """Many cells share one. For a cell that is left out, `about` completes "left out, as ..."."""

    name: str
    about: str = ""
    series: Series | None = None


def id_of(table: Description) -> TableId:
    return table.block.sheet.file, table.number


def standing_by_table(tracks: Iterable[Track]) -> dict[TableId, Standing]:
    found: dict[TableId, Standing] = defaultdict(dict)
    # A fleet's track may serve thousands of stocks.
    for track in {id(track): track for track in tracks}.values():
        own = {
            series: found[series.sheet.file, series.table].setdefault(series, set())
            for series in track.sources
        }
        for series, position in standing(track):
            own[series].add(position)
    return found


def roles_along(series: Series, positions: Collection[int]) -> Iterator[tuple[int, int, Role]]:
    """The row, column and role of each cell of a stock's series, of which `positions` count."""
    used, missing = Role(USED, series=series), Role(MISSING, series=series)
    set_aside = series.set_aside or {}
    left_out = {why: Role(LEFT_OUT, why) for why in {REPLACED, *set_aside.values()}}
    for position, (row, column) in enumerate(zip(series.rows, series.columns, strict=True)):
        if position in positions:
            yield row, column, missing if series.values[position] is None else used
        else:
            yield row, column, left_out[set_aside.get((row, column), REPLACED)]


def label_roles(table: Description) -> dict[int, Role]:
    """By column."""
    roles = {
        column: Role(YEAR if dimension in ("month", "date") else LABEL, f"it names the {dimension}")
        for dimension, columns in table.label_columns.items()
        for column in columns
    }
    if table.block.year_column is not None:
        roles[table.block.year_column] = Role(YEAR)
    return roles


def counts_of(roles: Counter[Role]) -> Counts:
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


def sum_of(counts: Sequence[Counts]) -> Counts:
    by_reason = Counter[str]()
    for own in counts:
        by_reason.update(own["left_out"])
    return Counts(
        used=sum(own["used"] for own in counts),
        missing=sum(own["missing"] for own in counts),
        agreeing=sum(own["agreeing"] for own in counts),
        differing=sum(own["differing"] for own in counts),
        unchecked=sum(own["unchecked"] for own in counts),
        left_out=dict(by_reason.most_common()),
        unaccounted=sum(own["unaccounted"] for own in counts),
    )


_NO_ROLE, _TOTAL, _NAME, _WORDS = Role(UNACCOUNTED), Role(UNCHECKED), Role(LABEL), Role(NOTE)


class TableRoles:
    """Roles are laid down from the weakest claim to the strongest, each over those before it."""

    def __init__(self, table: ReadTable, counted: Standing, stocks: Collection[str]) -> None:
        self.table, self.block = table.description, table.description.block
        own_rows = [*self.block.rows_above, *self.block.header_rows, *self.block.rows]
        self.rows, self.columns = range(min(own_rows), max(own_rows) + 1), self.block.columns
        self.counted = [series for series, positions in counted.items() if positions]
        self._grid = [[_NO_ROLE] * len(self.columns) for _ in self.rows]
        for left_out in self.table.left_out:
            self._fill(left_out.rows, left_out.columns, Role(LEFT_OUT, left_out.why))
        self._mark_frame()
        for series in table.series:
            self._mark_uncounted(series, stocks)
        for line in self.table.lines:
            self._mark_line(line)
        for series, positions in counted.items():
            for row, column, role in roles_along(series, positions):
                self._set(row, column, role)
        self._mark_upper_limits(table.series, counted)
        for series in table.series:
            self._mark_checks(series)
        self._mark_words()

    def at(self, row: int, column: int) -> Role:
        return self._grid[row - self.rows.start][column - self.columns.start]

    def counts(self) -> Counts:
        cells = self.block.sheet.rows
        return counts_of(
            Counter(
                role
                for row, roles in zip(self.rows, self._grid, strict=True)
                for role, cell in zip(roles, cells[row][self.columns.start :], strict=False)
                if cell != ""
            )
        )

    def in_trouble(self) -> list[tuple[int, int]]:
        """The row and column of each number without a role, and then of each total that differs."""
        found = [
            (role.name == DIFFERS, row, column)
            for row, roles in zip(self.rows, self._grid, strict=True)
            for column, role in zip(self.columns, roles, strict=True)
            if role is _NO_ROLE or role.name == DIFFERS
        ]
        return [(row, column) for _, row, column in sorted(found)]

    def _set(self, row: int, column: int, role: Role) -> None:
        self._grid[row - self.rows.start][column - self.columns.start] = role

    def _fill(self, rows: Iterable[int], columns: Iterable[int], role: Role) -> None:
        places = [column - self.columns.start for column in columns if column in self.columns]
        for row in rows:
            roles = self._grid[row - self.rows.start]
            for place in places:
                roles[place] = role

    def _mark_frame(self) -> None:
        for column, role in label_roles(self.table).items():
            self._fill(self.rows, [column], role)
        self._fill(self.block.rows_above, self.columns, Role(TITLE))
        self._fill(self.block.header_rows, self.columns, Role(HEADER))
        under = self.block.header_rows[-1] + 1
        if under not in self.block.rows and numbers_the_columns(self.block.sheet.rows[under]):
            self._fill([under], self.columns, Role(HEADER, "it numbers the columns"))
        if self.block.year_row is not None:
            dated = {
                column
                for line in self.table.lines
                for column, year in zip(line.columns, line.years, strict=True)
                if year
            }
            self._fill([self.block.year_row], dated, Role(YEAR))

    def _mark_line(self, line: Line) -> None:
        """Its totals over time, and the cells that go with its figures."""
        if 0 in line.years or WHOLE_YEAR in (line.periods or ()):
            for at, year in enumerate(line.years):
                if not year or (line.periods and line.periods[at] == WHOLE_YEAR):
                    self._set(line.rows[at], line.columns[at], _TOTAL)
        if line.key.measure == "timing":
            self._fill(dict.fromkeys(line.rows), set(line.columns), Role(YEAR, "the time of the index"))
        if line.flag_columns:
            flag = Role(LABEL, "a flag on the figure before it")
            self._fill(dict.fromkeys(line.rows), set(line.flag_columns), flag)
        if line.withheld_column is not None:
            self._fill(line.rows, [line.withheld_column], Role(LABEL, "it says whether a figure is withheld"))

    def _mark_uncounted(self, series: Series, stocks: Collection[str]) -> None:
        role = _TOTAL if series.total_over else Role(LEFT_OUT, _why_in_no_stock(series, stocks))
        for row, column in zip(series.rows, series.columns, strict=True):
            self._set(row, column, role)
        if not series.set_aside:
            return
        roles = {why: Role(LEFT_OUT, why) for why in set(series.set_aside.values())}
        for (row, column), why in series.set_aside.items():
            self._set(row, column, _TOTAL if series.total_over else roles[why])

    def _mark_upper_limits(self, table: list[Series], counted: Standing) -> None:
        """A CV from two limits keeps only the cells of the lower."""
        if not any(series.worked_from for series in counted):
            return
        errors = {series.key[1:] for series in table if series.key.measure == "se"}
        years = {
            cv.key[1:]: {cv.years[at] for at in positions if cv.values[at] is not None}
            for cv, positions in counted.items()
            if cv.worked_from and cv.key[1:] not in errors
        }
        for upper in (series for series in table if series.key.measure == "upper"):
            role = Role(USED, series=upper)
            for entry in (own for own in upper.entries() if own.year in years.get(upper.key[1:], ())):
                self._set(upper.rows[entry.position], upper.columns[entry.position], role)

    def _mark_checks(self, series: Series) -> None:
        """A cell that is counted stays so, though it has checked others."""
        if not series.checks:
            return
        roles = {True: Role(AGREES), False: Role(DIFFERS)}
        for (row, column), agrees in series.checks.items():
            if self.at(row, column).name != USED:
                self._set(row, column, roles[agrees])

    def _mark_words(self) -> None:
        """What is still without a role then holds a number."""
        # A group's members may be named beside the column of labels.
        names = {name for line in self.table.lines for name in (*line.key[1:], line.part, line.total_label)}
        for row, roles in zip(self.rows, self._grid, strict=True):
            cells = self.block.sheet.rows[row]
            for place in range(len(roles)) if _NO_ROLE in roles else ():
                if roles[place] is _NO_ROLE and not is_figure(cell := cells[place + self.columns.start]):
                    roles[place] = _NAME if cell and text_of(cell) in names else _WORDS


def _why_in_no_stock(series: Series, stocks: Collection[str]) -> str:
    if series.key.measure in SPREADS:
        return "no index takes its CV from it"
    if series.key.measure == "catch" or (series.key.stock or UNNAMED) in stocks:
        return REPLACED
    return "no book has a catch of its stock" if series.key.stock else "it names no stock, and none takes it"
