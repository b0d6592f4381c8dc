"""Join a table's cells into lines: runs of cells that have one meaning and differ only in their time."""

import math
from collections.abc import Hashable, Sequence
from typing import Any, NamedTuple

from catchbook._books import remarks
from catchbook._books.data_model import (
    COMPANIONS,
    LANDINGS,
    MONEY_MEASURES,
    REMOVALS,
    Key,
    Line,
    Logarithm,
    Logbook,
    Stratum,
)
from catchbook._books.extract.grid import line_of
from catchbook._books.extract.layout import NAMES, Layout
from catchbook._books.extract.sides import LANDINGS_AND_DISCARDS, Group, Side
from catchbook._books.findings import Findings, Problem
from catchbook._books.language.money_terms import effort_unit_in
from catchbook._books.language.numbers import is_figure, is_money, rough_number
from catchbook._currencies import currency_in, distinct
from catchbook._settings.book import BookSettings, StatedUnit

CATCHES = ("catch", "landings", "removals")
WEIGHED = (*CATCHES, LANDINGS_AND_DISCARDS, "discards", "of_which_discards")
INDICES = ("index", "cpue", "biomass", "recruits")
NUMBERS, NOT_A_WEIGHT = "numbers", "it is a count, not a weight"
_KEYED_AS = dict.fromkeys(CATCHES, "catch") | dict.fromkeys(INDICES, "index")
_KEYED_AS |= {"of_which_discards": "discards", LANDINGS_AND_DISCARDS: REMOVALS}
_HOLDS = {"landings": LANDINGS, "removals": REMOVALS, "of_which_discards": REMOVALS}
# The roles whose labels are kept for each row, and do not split a line.
_ROLES_OF_ROWS = ("vessel", "method", "effort_unit", "index_unit", "currency", "stratum_area", "trip", "haul")
_MISSING_NAMES = ("", "NA", "N/A", "nan", "NaN", "NULL", "null")


class LeftOut(NamedTuple):
    """Cells that are not used. `what` is their header or label, and `why` completes "left out, as ..."."""

    rows: Sequence[int]
    columns: Sequence[int]
    what: str
    why: str = ""


class Lines:
    """The `lines` of a table, and the cells that are `left_out`."""

    def __init__(self, layout: Layout, description: BookSettings, number: int, findings: Findings) -> None:
        self.layout, self.description, self.number, self.findings = layout, description, number, findings
        self.sheet, self.lines, self.left_out = layout.grid.sheet, list[Line](), list[LeftOut]()
        self.rows = Side(layout, layout.down, description)
        self.columns = Side(layout, layout.across, description)
        self.of_table = description.model_dump(include={"measure", "log", "log_plus", "strata", "money_year"})
        self.by_role = {
            role: {
                row: ", ".join(filter(None, texts)) for row, *texts in zip(layout.rows, *labels, strict=True)
            }
            for role in _ROLES_OF_ROWS
            if (labels := [axis.texts for axis in layout.down if axis.role == role])
        }
        self.flags = {column - 1: column for column, role in layout.column_roles.items() if role == "flag"}
        self.withheld = [column for column, role in layout.column_roles.items() if role == "withheld"]
        self.has_countries = any(axis.role == "country" for axis in (*layout.down, *layout.across))
        self._account_for_labels()
        self._counts: dict[Hashable, Line] = {}
        self._make_lines()
        self._mark_counts()
        if description.trips:
            self._mark_trips()
        if {"stock", "unit"} <= {axis.role for axis in layout.across} and self.rows.has_years:
            self.lines = list(map(_cut_to_its_years, self.lines))

    def _account_for_labels(self) -> None:
        """List what the labels leave out, note how years were read, and refuse labels that are no year."""
        layout, grid = self.layout, self.layout.grid
        for column in (column for column, role in layout.column_roles.items() if role == "nothing"):
            whole = grid.whole_column.get(column, column)
            self.left_out.append(LeftOut(layout.rows, [whole], grid.header(column)))
        for at, (what, why) in self.rows.left_out.items():
            self.left_out.append(LeftOut([layout.rows[at]], layout.columns, what, why))
        for at, (what, why) in self.columns.left_out.items():
            self.left_out.append(LeftOut(layout.rows, [layout.columns[at]], what, why))
        for row in layout.empty_rows:
            label = line_of(grid.cells[row][column] for column in layout.column_roles)
            self.left_out.append(LeftOut([row], layout.columns, label, "it has no figure"))
        for side in (self.rows, self.columns):
            for change in sorted(side.changes - {""}):
                self.findings.remark(remarks.YEARS_READ(self.sheet.title, how=change), file=self.sheet.file)
            for axis, at in side.no_years:
                place = side.places[at]
                cell = (place, max(axis.place, 0)) if side.is_down else (axis.place, place)
                text = axis.texts[at]
                sentence = f"{text!r} is not a year. Write it as 2003, 2003/04, a date or a Solar Hijri year."
                cures: list[dict[str, Any]] = [{"ignore": [text]}] if text else []
                if any(map(str.isdigit, text)):
                    # Leaving it out would lose a year, and counting it might count a plan.
                    sentence += " Or give its `year` under `labels`, or put it under `ignore`."
                    cures = []
                self._add_problem("not a year", grid.place(*cell), sentence, cures)

    def _add_problem(self, kind: str, place: str, sentence: str, cures: list[dict[str, Any]]) -> None:
        self.findings.add(Problem(kind, place, sentence, "", self.sheet.file, cures))

    def _make_lines(self) -> None:
        """Make a line of each row if the years run across, and else of each group of rows in each column."""
        is_across = self.columns.has_years
        along_years, other = (self.columns, self.rows) if is_across else (self.rows, self.columns)
        for run in along_years.groups:
            years = run.years if along_years.has_years else [self.description.year or 0] * len(run.years)
            periods = run.periods if any(run.periods) else None
            flags = (
                [self.flags.get(column, -1) for column in run.places] if is_across and self.flags else None
            )
            for group in other.groups:
                for place, period in zip(group.places, group.periods, strict=True):
                    same, times = [place] * len(years), [period] * len(years) if period else periods
                    if is_across:
                        line = Line(Key(""), self.sheet, same, run.places, years, times, flag_columns=flags)
                        self._add(line, group, run)
                    else:
                        line = Line(Key(""), self.sheet, run.places, same, years, times)
                        line.flag_columns = [self.flags[place]] * len(years) if place in self.flags else None
                        self._add(line, run, group)
        # The checks find a total's parts by their order in the table.
        self.lines.sort(key=lambda line: (line.rows[0], line.columns[0]))

    def _add(self, line: Line, row: Group, column: Group) -> None:
        """Give a line its measure, names and unit from its row and column, and keep it or leave it out."""
        facts = self.of_table | column.facts | row.facts
        measure = (
            _measure_of_cell(row.facts.get("measure"), column.facts.get("measure"))
            or self.description.measure
        )
        unit = StatedUnit.of(self._unit(measure, row.facts, column.facts))
        by_precedence = (row, column) if row.facts.get("measure") == measure else (column, row)
        line.label, line.table = next(filter(None, (group.text for group in by_precedence)), ""), self.number
        measure = NUMBERS if measure in CATCHES and unit.name == "number" else measure
        if measure in (None, "nothing", NUMBERS) or (measure in WEIGHED and unit.name == "number"):
            why = "" if measure in (None, "nothing") else NOT_A_WEIGHT
            named = {group.facts.get("measure", "nothing") for group in (row, column)}
            if measure == "nothing" and measure not in named:
                why = "its row and its column name different measures"
            rows, columns = [*dict.fromkeys(line.rows)], [*dict.fromkeys(line.columns)]
            if any(cell != "" for cell in line.cells()):
                self.left_out.append(LeftOut(rows, columns, line.label, why))
            if measure == NUMBERS:
                self._set_key(line, "catch", row, column)
                self._counts[line.key, line.part] = line
            return
        self._set_key(line, measure, row, column)
        self._set_unit(line, measure, unit, facts)
        line.is_sample, line.holds = self.description.sample, _HOLDS.get(measure, "")
        marks_to_the_right = [at for at in self.withheld if at > line.columns[0]]
        line.withheld_column = next(
            iter(marks_to_the_right or (self.withheld if len(self.withheld) == 1 else ())), None
        )
        self.lines.append(line)

    def _unit(self, measure: str | None, *sides: dict[str, Any]) -> str:
        """Return the first unit that can be of this measure: the row's, the column's or the table's."""
        for facts in sides:
            beside = facts.get("measure")
            if "unit" in facts and _is_unit_of(StatedUnit.of(facts["unit"]), beside, measure, sides):
                unit = str(facts["unit"])
                break
        else:
            table_measure = self.description.measure or "catch"
            unit = (
                self.description.unit
                if measure == table_measure or {measure, table_measure} <= {*WEIGHED}
                else ""
            ) or ""
        if measure in INDICES:
            unit = next((side["index_unit"] for side in sides if "index_unit" in side), unit)
        # A price is of the weight in its row's column of units, unless it names a weight itself.
        weights = [
            side["unit"]
            for side in sides
            if "measure" not in side and StatedUnit.of(side.get("unit", "")).tonnes
        ]
        return f"{unit}/{weights[0]}" if measure == "price" and weights and "/" not in unit else unit

    def _set_key(self, line: Line, measure: str, row: Group, column: Group) -> None:
        """Set a line's key and part, and the dimensions over which it is a total."""
        description, totals = self.description, row.totals | column.totals
        names = {
            dimension: ""
            if dimension in totals
            else ", ".join(filter(None, (row.names.get(dimension), column.names.get(dimension))))
            for dimension in NAMES
        }
        line.names = dict(names)
        line.total_label = totals.get("stock") or next(iter(totals.values()), "")
        if "stock" in row.names and not totals and row.names["stock"] in _MISSING_NAMES:
            names["stock"] = "" if description.stock else names["stock"]
            if not description.stock and measure in CATCHES and any(map(is_figure, line.cells())):
                stocks = next(axis for axis in self.layout.down if axis.role == "stock")
                place = self.layout.grid.place(line.rows[0], stocks.place)
                self._add_problem("no name", place, "name the stock.", [{"stock": "unnamed"}])
        if self.has_countries:
            whole = ", ".join(filter(None, (names["stock"], names["country"], names["region"])))
            stock_totals = totals.keys() & {"stock", "country", "region"}
            names |= {"stock": "" if stock_totals else whole, "region": ""}
            totals = dict.fromkeys(totals.keys() - stock_totals, "") | ({"stock": ""} if stock_totals else {})
        if measure in (*WEIGHED, "effort", *MONEY_MEASURES):
            for dimension in ("gear", "region", "part"):
                names[dimension] = names[dimension] or getattr(description, dimension) or ""
            line.part, series = names["part"], names["series"]
        else:
            series = " ".join(filter(None, (names["series"] or description.series, names["part"])))
        stock = names["stock"] or description.stock or ""
        line.key = Key(_KEYED_AS.get(measure, measure), stock, names["gear"], names["region"], series)
        line.total_over = tuple(sorted(totals))

    def _set_unit(self, line: Line, measure: str, unit: StatedUnit, facts: dict[str, Any]) -> None:
        """Set a line's factor to tonnes or to single units, and its unit, currency or logarithm."""
        per = StatedUnit(*unit[2:])  # what the unit is divided by
        line.factor = (unit.tonnes or unit.size) / (per.tonnes or per.size) * 10 ** facts.get("power", 0)
        if measure in (*INDICES, *COMPANIONS) and not unit.tonnes:
            # Only the trend of such an index counts, so it stays as the book has it.
            line.factor = 1.0
        line.has_unit, words = bool(unit.tonnes), f"({unit})" if unit != StatedUnit() else line.label
        if measure in WEIGHED and unit != StatedUnit() and (not unit.tonnes or unit.per):
            sentence = f"the unit {str(unit)!r} is no weight. Give t, kg or lb, or so many, as in 37.32 kg."
            self._add_problem("not a weight", line.place(0), sentence, [])
        elif measure == "effort":
            line.unit_words, line.effort_unit = words, effort_unit_in(unit.name)
            line.units = self.by_role.get("effort_unit")
        elif measure in MONEY_MEASURES:
            currencies = self.by_role.get("currency")
            signs = (currency_in(str(cell)) for cell in line.cells()[:20] if is_money(cell))
            line.currency = ", ".join(distinct(map(currencies.__getitem__, line.rows))) if currencies else ""
            line.currency = line.currency or unit.name or next(signs, "")
            line.effort_unit = "" if per.tonnes else effort_unit_in(unit.per)
            line.money_year = facts["money_year"]
        elif measure in (*INDICES, *COMPANIONS):
            base = math.e if facts["log"] == "e" else facts["log"]
            if base and measure not in ("cv", "timing"):
                line.logarithm = Logarithm(base, facts["log_plus"] or 0)
            line.is_in_per_cent = unit.name == "%"
            line.factor = 1.0 if measure == "cv" or (measure == "se" and base) else line.factor
        if measure in INDICES:
            self._mark_index(line, measure, facts["strata"])
            line.unit_words = "" if line.label.startswith("index:") else words

    def _mark_index(self, line: Line, measure: str, strata: str | None) -> None:
        """Set an index's kind, its stratum, and its unit and method in each row."""
        line.is_cpue, line.is_biomass = measure == "cpue", measure == "biomass"
        line.is_of_recruits = measure == "recruits"
        line.methods, line.units = self.by_role.get("method"), self.by_role.get("index_unit")
        if line.is_cpue and not line.units and "effort_unit" in self.by_role:
            line.units = {row: unit and f"per {unit}" for row, unit in self.by_role["effort_unit"].items()}
        if strata and line.key.region and not line.total_over:
            areas = (rough_number(self.by_role.get("stratum_area", {}).get(row, "")) for row in line.rows)
            line.stratum = Stratum(line.key.series, strata == "sum", next(filter(None, areas), None))

    def _mark_counts(self) -> None:
        """Link each catch in weight to the same catch in numbers of fish."""
        catches = [line for line in self.lines if line.key.measure == "catch"] if self._counts else []
        for line in catches:
            line.counts = self._counts.get((line.key, line.part))
        if len(catches) == len(self._counts) == 1:
            (catches[0].counts,) = self._counts.values()

    def _mark_trips(self) -> None:
        """Mark the lines as trips, and record which rows are of one trip and of one haul.

        Rows are of one trip if they have the same `trip`, or else the same vessel and time.
        """
        trips, hauls, vessels = (self.by_role.get(role, {}) for role in ("trip", "haul", "vessel"))
        rows = (zip(group.places, group.years, group.periods, strict=True) for group in self.rows.groups)
        times = {row: (year, period) for group_times in rows for row, year, period in group_times}
        has_days = vessels and any("-" in str(period) for _, period in times.values())
        can_identify_trips = trips or has_days or any(axis.role == "part" for axis in self.layout.down)
        logbook = Logbook({}, {}, bool(trips))
        first_rows = dict[Hashable, int]()
        haul_numbers = dict[Hashable, int]()
        for row, (year, period) in sorted(times.items()) if can_identify_trips else ():
            if trips.get(row) or not trips:
                trip = year, vessels.get(row), trips.get(row) or period
                logbook.trips[row] = first_rows.setdefault(trip, row)
                logbook.hauls[row] = haul_numbers.setdefault((hauls.get(row), period), len(haul_numbers))
        # A row a year is no trip, though it may name a survey's vessel.
        is_yearly = len(times) == len({year for year, _ in times.values()})
        has_catch = any(line.key.measure == "catch" for line in self.lines)
        for line in self.lines:
            line.is_trips, line.logbook = True, logbook if has_catch and not is_yearly else None
            line.vessels = [vessels[row] for row in line.rows] if vessels else None


def _cut_to_its_years(line: Line) -> Line:
    """Cut the empty cells off both ends, as series exported side by side differ in their years."""
    filled = [position for position, cell in enumerate(line.cells()) if cell != ""] or [0, len(line.years)]
    for name in ("rows", "columns", "years", "periods", "flag_columns"):
        setattr(line, name, (by_cell := getattr(line, name)) and by_cell[filled[0] : filled[-1] + 1])
    return line


def _measure_of_cell(of_row: str | None, of_column: str | None) -> str | None:
    """Return a cell's measure from those of its row and its column, or "nothing" if they conflict.

    Any other measure wins over a catch, and an index's uncertainty wins over the index.
    """
    if not of_row or not of_column or of_row == of_column:
        return of_row or of_column
    for weak, strong in ((of_column, of_row), (of_row, of_column)):
        is_over_a_catch = weak == "catch" or (weak in CATCHES and strong not in CATCHES)
        if is_over_a_catch or (weak in INDICES and strong in COMPANIONS):
            return strong
    return of_row if {of_row, of_column} <= {*CATCHES} or {of_row, of_column} <= {*INDICES} else "nothing"


def _is_unit_of(
    unit: StatedUnit, beside: str | None, measure: str | None, sides: Sequence[dict[str, Any]]
) -> bool:
    """Return whether a unit that stands `beside` one measure, or beside none, can be of this `measure`."""
    if beside == measure or (beside in WEIGHED and measure in WEIGHED):
        return True
    if beside:
        return beside in INDICES and measure in (*INDICES, "se", "lower", "upper")
    if measure in WEIGHED:
        return not unit.per and bool(unit.tonnes or unit.name == "number" or not effort_unit_in(unit.name))
    # A column of units serves a catch first, and other figures only where their header has none.
    header_has_unit = any(facts.get("measure") == measure and "unit" in facts for facts in sides)
    is_of_a_catch = bool(unit.tonnes and not unit.per) or unit.name == "number"
    return not header_has_unit and (
        not is_of_a_catch or measure in ("biomass", "index", "se", "lower", "upper")
    )
