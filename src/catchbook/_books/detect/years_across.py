"""A table whose years run along a row."""

import re
from collections import defaultdict
from dataclasses import replace

from catchbook._books import remarks
from catchbook._books.detect.layout import described
from catchbook._books.detect.measures import label_of, settle
from catchbook._books.detect.tables import Table, apply_flags, months_follow
from catchbook._books.extract.series import Series
from catchbook._books.formats.sheet import column_letters, text_of
from catchbook._books.language import vocabulary
from catchbook._books.language.dates import When, is_span_of_years, when
from catchbook._books.language.matching import BRACKETS, pattern_of, plain
from catchbook._books.language.meanings import is_average, is_total, meaning
from catchbook._books.language.periods import with_footnote, with_months_first
from catchbook._books.language.units import Unit

_STATE = pattern_of(vocabulary.STATES_OF_A_FIGURE)


def _unit_beside_year(text: str) -> str:
    """The bracket in "2003 (kg)". One letter there is a footnote."""
    aside = "".join(BRACKETS.findall(text))
    return aside if len(aside) > 3 and when(text) and meaning(aside).unit.tonnes else ""


class YearsAcross(Table):
    def _remark_on_rows_without_figures(self) -> None:
        for row in range(self.block.header_rows[-1] + 1, min(self.rows[-1] + 2, len(self.grid))):
            if row not in self.block.rows:
                texts = [text_of(self.grid[row][column]) for column in self.reader.figure_columns]
                name = " ".join(filter(None, (text_of(self.grid[row][c]) for c in self.dimensions.values())))
                if name and all(texts) and name not in texts and not any(map(when, texts)):
                    place = self.sheet.place(row, self.reader.figure_columns[0])
                    self.findings.remark(remarks.NO_FIGURES(place, name=name))

    def _set_aside(self, column: int, may_be_a_year: bool) -> None:
        year_cells = self.grid[self.block.year_row]
        text = text_of(year_cells[column])
        is_summary = is_span_of_years(text) or is_average(text) or "%" in text
        # "Change on 2003" loses no year where 2003 has a column of its own.
        named = {moment.year for moment in map(when, re.findall(r"\d{4}", text)) if moment}
        if named and any(map(str.isalpha, text)):
            is_summary |= named <= {moment.year for moment in map(when, year_cells) if moment}
        if may_be_a_year and sum(map(str.isdigit, text)) > 2 and not is_summary:
            self._not_a_year(self.block.year_row, column)
        self.unused.append(" ".join(self.headers[column]) or f"column {column_letters(column)}")

    def _read(self) -> list[Series]:
        year_cells = self.grid[self.block.year_row]
        by_month = months_follow(year_cells)
        first = next(column for column in self.block.columns if when(year_cells[column]))
        last = max(column for column in self.block.columns if when(year_cells[column]))
        # Tables set from right to left have their labels after the years.
        for column in self._find_dimensions(range(first) or range(last + 1, len(year_cells))):
            if column < first:
                self._set_aside(column, may_be_a_year=text_of(year_cells[column])[:1].isdigit())
        groups: dict[tuple[str, ...], dict[int, When]] = defaultdict(dict)
        flag_of: dict[int, int] = {}
        for column in (c for c in self.block.columns[first:] if c not in self.dimensions.values()):
            texts = self.headers[column]
            moment = next(filter(None, (when(text, by_month) for text in texts)), None)
            rest = tuple(text for text in texts if not when(text) and not _STATE.fullmatch(plain(text)))
            rest += tuple(filter(None, map(_unit_beside_year, texts)))
            if any(meaning(text).dimension == "flag" or text.startswith("S [") for text in texts):
                flag_of[column - 1] = column
            elif moment:
                groups[rest][column] = with_footnote(moment, year_cells[column], self.block.notes)
                if moment.change:
                    self.findings.remark(
                        remarks.YEARS_READ(self.sheet.title, how=moment.change), file=self.sheet.file
                    )
            elif any(map(is_total, texts)):
                groups[tuple(text for text in texts if not is_total(text))][column] = When(0)
            elif self._sample(column):
                self._set_aside(column, may_be_a_year=True)
        self.reader.figure_columns = [column for group in groups.values() for column in group]
        self._remark_on_rows_without_figures()
        starts = {rest: next(iter(group)) for rest, group in groups.items()}
        upper = {
            starts[r]: label_of([described(t, None, self.sheet, self.settings) for t in r])
            for r in groups
            if r
        }
        places = {column: self.sheet.place(self.block.year_row, column) for column in upper}
        upper = settle(upper, self.block, "", self.settings, places) if upper else {}
        names = self._row_names()
        items = self._item_labels(names, self.rows) if "item" in self.dimensions else {}
        has_bare_years = any(moment.year for moment in groups.get((), {}).values())
        headings = set(self.block.rows.values()) if has_bare_years and not items else set()
        unheaded = {heading: self._unheaded(heading) for heading in headings}
        self.reader.effort_cells = [
            (own[2] or own[4], self.grid[row])
            for row, own in zip(self.rows, names, strict=True)
            if meaning(own[2] or own[4]).measure in ("effort", "count")
        ]
        found = []
        for rest, group in groups.items():
            columns, years = list(group), [moment.year for moment in group.values()]
            periods = with_months_first([moment.period for moment in group.values()])
            flag_columns = [flag_of.get(column, -1) for column in columns]
            for row, own in zip(self.rows, names, strict=True):
                label = items.get((own[0], own[2])) or upper.get(starts[rest]) or unheaded.get(own[0])
                if label and items and rest:
                    above = upper[starts[rest]]
                    label = replace(label, measure=above.measure) if label.stands_alone else label
                    label = replace(
                        label, outer_name=above.name, unit=max(label.unit, above.unit, key=Unit().__ne__)
                    )
                if (
                    label
                    and self._is_chosen(own)
                    and (series := self._make(label, own, [row] * len(years), columns, years))
                ):
                    series.periods = periods if any(periods) else None
                    if month := label.month or ("month" in self.dimensions and self._month(row)):
                        series.periods = [f"{month:0>2}"] * len(years)
                    if flag_of:
                        cells = [*self.grid[row], ""]
                        apply_flags(series, [cells[column] for column in flag_columns])
                    found.append(series)
        return found
