"""A table whose years run down a column."""

from collections import Counter, defaultdict
from dataclasses import replace

from catchbook._books import remarks
from catchbook._books.detect.measures import Label, caption_measure, label_of, settle
from catchbook._books.detect.tables import NAMING, Table, apply_flags, months_follow, no_catch
from catchbook._books.extract.series import Series
from catchbook._books.formats.sheet import text_of
from catchbook._books.language.dates import When, is_span_of_years, when, when_in_a_year_column
from catchbook._books.language.meanings import is_average, is_total, meaning
from catchbook._books.language.periods import as_decimal_years, with_footnote, with_months_first
from catchbook._problems import InputError


class YearsDown(Table):
    def _read(self) -> list[Series]:
        year_column = self.block.year_column
        assert year_column is not None
        columns = self._find_dimensions([column for column in self.block.columns if column != year_column])
        moments = self._moments(year_column)
        labels = {column: label_of(self.parts[column]) for column in columns}
        has_items = "item" in self.dimensions
        for column in columns:
            if (
                labels[column].text.casefold() in ("value", "values", "valeur", "valor")
                and len(columns) == 1
                and not self.settings.columns
            ):
                labels[column] = Label(labels[column].text, "amount")
            elif not labels[column].text and len(columns) > 1:
                labels[column] = Label("", "other")
        places = {column: self.sheet.place(self.block.header_rows[-1], column) for column in columns}
        raw_labels, labels = labels, settle(labels, self.block, "", self.settings, places)
        self.reader.figure_columns = columns
        self.reader.effort_cells = [
            (x.text, self._sample(c)) for c, x in labels.items() if x.measure == "effort"
        ]
        groups: dict[tuple[str, ...], list[int]] = defaultdict(list)
        for row, names in zip(self.rows, self._row_names(), strict=True):
            if row in moments:
                groups[names].append(row)
        items = self._item_labels(list(groups), [rows[0] for rows in groups.values()]) if has_items else {}
        if not items and any(
            labels[c].measure == "catch" and not (x.measure or x.unit.tonnes) for c, x in raw_labels.items()
        ):
            self._unheaded("")
        is_trips = self._is_trips(groups, moments)
        period_of = dict(
            zip(moments, with_months_first([self._period(*own) for own in moments.items()]), strict=True)
        )
        found = []
        for names, rows in groups.items():
            years = [moments[row].year for row in rows]
            periods, vessels = [period_of[row] for row in rows], self._vessels(rows)
            for column, label in labels.items() if self._is_chosen(names) else ():
                if items:
                    own_name = raw_labels[column].name if len(labels) > 1 else ""
                    label = replace(items[names[0], names[2]], outer_name=own_name, is_total=label.is_total)
                if series := self._make(label, names, rows, [column] * len(rows), years):
                    series.is_trips, series.vessels = is_trips, vessels
                    series.periods = periods if any(periods) else None
                    if any(x.month for x in labels.values()):
                        series.periods = ["total" if label.is_total else f"{label.month:02}"] * len(rows)
                        series.total_over = () if label.is_total else series.total_over
                    if "flag" in self.parts.get(column + 1, [meaning("")])[-1].dimension:
                        apply_flags(series, [self.grid[row][column + 1] for row in rows])
                    found.append(series)
        if (
            not found
            and groups
            and caption_measure(self.block, "", self.settings) != "other"
            and not (self.settings.country or self.settings.species or self.settings.area)
        ):
            raise InputError(no_catch(self.sheet.title, [" ".join(texts) for texts in self.headers.values()]))
        return found

    def _moments(self, year_column: int) -> dict[int, When]:
        """The year of each row that is to be read; year 0 for a total over the years."""
        cells = [self.grid[row][year_column] for row in self.rows]
        by_month, decimal, moments = months_follow(cells), as_decimal_years(cells), {}
        may_carry = bool({"month", *NAMING, "item"} & set(self.dimensions))
        last: When | None = None
        for row, cell in zip(self.rows, cells, strict=True):
            if moment := when_in_a_year_column(cell, by_month):
                last = moments[row] = (
                    When(moment.year, decimal[cell])
                    if cell in decimal
                    else with_footnote(moment, cell, self.block.notes)
                )
                continue
            texts = [text_of(self.grid[row][column]) for column in self.block.columns]
            if not any(texts) or any(map(is_average, texts)):
                continue
            if is_span_of_years(cell):
                self.unused.append(text_of(cell))
                continue
            if not text_of(cell) and may_carry and last:
                moments[row] = last
            elif any(map(is_total, texts)):
                own_year = when("".join(letter for letter in text_of(cell) if letter.isdigit()))
                moments[row] = When(own_year.year, "total") if own_year else When(0)
            else:
                self._not_a_year(row, year_column)
        for change in sorted({moment.change for moment in moments.values()} - {""}):
            self.findings.remark(remarks.YEARS_READ(self.sheet.title, how=change), file=self.sheet.file)
        return moments

    def _period(self, row: int, moment: When) -> str:
        if "month" in self.dimensions and moment.year:
            return self._month(row) or moment.period
        return self._period_in(row, "date") if "date" in self.dimensions else moment.period

    def _vessels(self, rows: list[int]) -> list[str] | None:
        column = self.dimensions.get("vessel")
        return None if column is None else [text_of(self.grid[row][column]).removeprefix("'") for row in rows]

    def _is_trips(self, groups: dict[tuple[str, ...], list[int]], moments: dict[int, When]) -> bool:
        if {"trip", "vessel"} & set(self.dimensions):
            return True
        counts = [n for rows in groups.values() for n in Counter(moments[row].year for row in rows).values()]
        has_periods = {"month", "date"} & set(self.dimensions) or any(m.period for m in moments.values())
        usual = sorted(counts)[len(counts) // 2] if counts else 0
        return usual > 14 if has_periods else usual >= 3 and bool({"gear", "region"} & set(self.dimensions))
