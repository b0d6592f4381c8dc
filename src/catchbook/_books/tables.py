"""Turn a table, with its years down or across, into series."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import pairwise
from typing import Any

from catchbook._books.figures import FigureReader, factor_of
from catchbook._books.labels import Label, caption_measure, caption_unit, kind_of_names, label_of, settle
from catchbook._books.layout import Block, described
from catchbook._books.series import Findings, Key, Series
from catchbook._books.sheet import column_letters, text_of
from catchbook._books.values import When, is_figure, is_span_of_years, when
from catchbook._books.words import Unit, is_average, is_total, kind_of_name, meaning, unit_of
from catchbook._problems import InputError
from catchbook._settings.book import BookSettings, how_to_set

_NAMING = ("country", "stock", "gear", "region", "series")
_MISSING_FLAGS = ("...", "…", "..", ".", "O", "M", "L", "Q")
_FLAG_MEANINGS = {"E": "estimate", "F": "estimate", "I": "imputed", "P": "provisional", "N": "negligible"}
_NOT_STOCKS = ("effort", "count", "cpue", "index", "price", "value", "cost", "total_cost", "deflator", "other")
_MISSING_LABELS = ("NA", "N/A", "nan", "NaN", "NULL", "null")


class Table:
    """Each figure takes its meaning from its column's header and from the labels on its row."""

    def __init__(self, block: Block, number: int, settings: BookSettings, findings: Findings) -> None:
        self.block, self.number, self.settings, self.findings = block, number, settings, findings
        self.sheet, self.grid, self.rows = block.sheet, block.sheet.rows, list(block.rows)
        self.headers = block.headers()
        self.parts = {
            column: [described(text, column, self.sheet, settings) for text in texts or [""]]
            for column, texts in self.headers.items()
        }
        self.reader = FigureReader(block, settings, findings)
        self.dimensions: dict[str, int] = {}
        self.unused: list[str] = []
        self._defaults: dict[tuple[str, str], Unit] = {}

    def series(self) -> list[Series]:
        found = self._across() if self.block.year_column is None else self._down(self.block.year_column)
        if self.unused:
            self.findings.remark(f"{self.sheet.title}: not used: {', '.join(dict.fromkeys(self.unused))}.")
        return found

    def _sample(self, column: int) -> list[Any]:
        return [cell for row in self.rows[:2000] if text_of(cell := self.grid[row][column])]

    def _find_dimensions(self, columns: Sequence[int]) -> list[int]:
        """Sort out the columns of labels, and return the rest."""
        rest, unnamed = [], []
        for column in columns:
            sample = self._sample(column)
            part = next((p for p in reversed(self.parts[column]) if p.dimension), self.parts[column][-1])
            mostly_figures = sum(map(is_figure, sample)) > len(sample) / 2
            spans_figures = mostly_figures and (part.measure or part is not self.parts[column][-1])
            if not sample and not part.measure:
                continue
            if part.dimension in ("note", "flag", "year"):
                self.unused += [part.text] if part.dimension != "flag" else []
            elif part.dimension and not spans_figures:
                taken = self.dimensions.get(part.dimension)
                if taken is None or ("code" in self.parts[taken][-1].text.lower() and not mostly_figures):
                    self.dimensions[part.dimension] = column
                elif part.dimension == "region":
                    self.dimensions.setdefault("subregion", column)
            elif any(map(is_figure, sample)) or (part.measure and self.block.year_column is not None):
                rest.append(column)
            else:
                unnamed.append(column)
        if "stock" not in self.dimensions and "name" in self.dimensions:
            unnamed.insert(0, self.dimensions.pop("name"))
        for column in unnamed:
            self._place_unnamed(column)
        return rest

    def _place_unnamed(self, column: int) -> None:
        texts = list(dict.fromkeys(map(text_of, self._sample(column))))
        if all(
            unit_of(text) != Unit() and not meaning(text).name and not meaning(text).measure for text in texts
        ):
            kind = "unit"
        elif sum(bool(meaning(text).measure) for text in texts) > len(texts) / 2:
            kind = "item"
        elif self.block.year_column is None or any(map(kind_of_name, texts)) or self.settings.names_are:
            kind = kind_of_names(texts, self.block, self.settings)
            is_first = self.block.year_column is None and not {"item", "stock"} & set(self.dimensions)
            kind = "item" if is_first and any(meaning(text).measure for text in texts) else kind
        else:
            kind = ""
        if kind and kind not in self.dimensions:
            self.dimensions[kind] = column
        else:
            self.unused.append(self.parts[column][-1].text or f"column {column_letters(column)}")

    def _labels_in(self, column: int) -> list[str]:
        """A label that is written once over its rows, as in merged cells, holds until the next."""
        texts = [_label(self.grid[row][column]) for row in self.rows]
        if "" in texts and texts[0] and not any(a and a == b for a, b in pairwise(texts)):
            others = [c for c in self.dimensions.values() if c < column]
            for i in range(1, len(texts)):
                starts_anew = any(is_total(text_of(self.grid[self.rows[i]][c])) for c in others)
                if not texts[i] and not starts_anew and not is_total(texts[i - 1]):
                    texts[i] = texts[i - 1]
        return texts

    def _row_names(self) -> list[tuple[str, ...]]:
        """For each row: its heading, unit and item, then its names in the order of _NAMING."""
        blank = [""] * len(self.rows)
        by_kind = {
            kind: self._labels_in(self.dimensions[kind]) if kind in self.dimensions else blank
            for kind in ("unit", "item", *_NAMING)
        }
        if "subregion" in self.dimensions:
            inner = self._labels_in(self.dimensions["subregion"])
            by_kind["region"] = [
                ", ".join(filter(None, pair)) for pair in zip(by_kind["region"], inner, strict=True)
            ]
        return list(zip(self.block.rows.values(), *by_kind.values(), strict=True))

    def _is_chosen(self, names: tuple[str, ...]) -> bool:
        country, stock, _, region, _ = (name.casefold() for name in names[3:])
        wanted = (
            (self.settings.country, country),
            (self.settings.species, stock),
            (self.settings.area, region),
        )
        return all(not chosen or name in [text_of(c).casefold() for c in chosen] for chosen, name in wanted)

    def _item_labels(
        self, groups: list[tuple[str, ...]], first_rows: list[int]
    ) -> dict[tuple[str, str], Label]:
        """Row labels such as "Catch (t)" are settled as headers are, one heading at a time."""
        found: dict[tuple[str, str], Label] = {}
        for heading in dict.fromkeys(names[0] for names in groups):
            rows = {n[2]: row for n, row in zip(groups, first_rows, strict=True) if n[0] == heading}
            labels = {
                row: label_of([described(t, None, self.sheet, self.settings)]) for t, row in rows.items()
            }
            places = {row: self.sheet.place(row, self.dimensions["item"]) for row in labels}
            settled = settle(labels, self.block, heading, self.settings, places)
            found |= {(heading, text): settled[row] for text, row in rows.items()}
        return found

    def _make(
        self,
        label: Label,
        names: tuple[str, ...],
        rows: Sequence[int],
        columns: Sequence[int],
        years: list[int],
    ) -> Series | None:
        heading, unit_text = names[:2]
        if self.block.year_column is None and (own := meaning(names[4])).measure in _NOT_STOCKS and not own.name:
            # A row such as "Effort", under the species.
            label = Label(own.text, "effort" if own.measure == "count" else own.measure, own.unit)
            names = (*names[:4], "", *names[5:])
        if label.measure == "other":
            self.unused.append(label.text or f"column {column_letters(columns[0])}")
            return None
        named = dict(zip(_NAMING, names[3:], strict=True))
        for name, kind in ((label.name, label.kind), (label.outer_name, kind_of_name(label.outer_name))):
            if name and not (label.is_total and name == label.name):
                named[
                    next((k for k in (kind, "stock", "region", "gear") if k and not named[k]), "series")
                ] = name
        totals = {kind for kind, name in named.items() if name and self.settings.totals and is_total(name)}
        totals |= {label.kind or "stock"} if label.is_total else set()
        if self.settings.totals and any(is_average(name) for name in named.values() if name):
            return None
        is_nameless = "stock" in self.dimensions and not totals and named["stock"] in ("", *_MISSING_LABELS)
        if is_nameless and label.measure == "catch" and any(is_figure(self.grid[row][columns[0]]) for row in rows):
            self.findings.problem(f"{self.sheet.place(rows[0], self.dimensions['stock'])}: name the stock.")
        named |= dict.fromkeys(totals, "")
        if "country" in self.dimensions:
            whole = ", ".join(filter(None, (named["stock"], named["country"], named["region"])))
            named |= {"stock": "" if totals else whole, "region": ""}
            totals = {"stock"} if totals else totals
        measure = "index" if label.measure == "cpue" else label.measure
        key = Key(
            measure,
            named["stock"] or self.settings.stock or "",
            named["gear"],
            named["region"],
            named["series"],
        )

        if (heading, measure) not in self._defaults:
            self._defaults[heading, measure] = caption_unit(self.block, heading, measure)
        units = (meaning(unit_text).unit, label.unit, self._defaults[heading, measure])
        unit = next((unit for unit in units if unit.tonnes or unit.per_tonnes or unit.times != 1), None)
        if units[0].not_weight and "country" in self.dimensions:
            self.findings.remark(
                f"{self.sheet.title}: rows in the unit {unit_text!r} are not weights, and are left out."
            )
            return None
        unit = unit or next((unit for unit in units[:2] if unit != Unit()), Unit())
        factor = factor_of(measure, unit, self.settings, self.sheet.place(rows[0], columns[0]))
        values = self.reader.read(key, rows, columns, years)
        if factor != 1:
            values = [value and float(f"{value * factor:.14g}") for value in values]
        currency = next((unit.currency for unit in units if unit.currency), "")
        if "currency" in self.dimensions:
            currency = ", ".join(
                sorted({text_of(self.grid[row][self.dimensions["currency"]]) for row in rows} - {""})
            )
        title = next(iter(self.block.titles), "")
        return Series(
            key, self.sheet, years, None, values, rows, columns, factor, label.text, currency,
            total_over=tuple(sorted(totals)), is_cpue=label.measure == "cpue",
            captions=(heading, self.sheet.name, title), table=self.number,
        )  # fmt: skip

    def _unheaded(self, heading: str) -> Label:
        """The label of figures that nothing but the title describes."""
        measure = caption_measure(self.block, heading, self.settings)
        if not measure and "unit" not in self.dimensions:
            self.findings.remark(
                f"{self.sheet.title}: no header says what the figures are; they are read as catch.",
                file=self.sheet.file,
            )
        return Label("", {"count": "effort", "amount": "catch"}.get(measure, measure) or "catch")

    def _across(self) -> list[Series]:
        year_cells = self.grid[self.block.year_row]
        by_month = _months_follow(year_cells)
        first = next(column for column in self.block.columns if when(year_cells[column]))
        self._find_dimensions(range(first))
        groups: dict[tuple[str, ...], dict[int, When]] = defaultdict(dict)
        flag_of: dict[int, int] = {}
        for column in self.block.columns[first:]:
            texts = self.headers[column]
            moment = next(filter(None, (when(text, by_month) for text in texts)), None)
            rest = tuple(text for text in texts if not when(text))
            if any(meaning(text).dimension == "flag" or text.startswith("S [") for text in texts):
                flag_of[column - 1] = column
            elif moment:
                groups[rest][column] = moment
                if moment.change:
                    self.findings.remark(f"{self.sheet.title}: {moment.change}.", file=self.sheet.file)
            elif any(map(is_total, texts)):
                groups[tuple(text for text in texts if not is_total(text))][column] = When(0)
            elif self._sample(column):
                if texts and sum(map(str.isdigit, texts[0])) > 2 and not is_span_of_years(texts[0]):
                    self._not_a_year(self.block.year_row, column)
                self.unused.append(" ".join(texts) or f"column {column_letters(column)}")
        self.reader.figure_columns = [column for group in groups.values() for column in group]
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
        unheaded = {} if upper or items else {h: self._unheaded(h) for h in set(self.block.rows.values())}
        self.reader.effort_cells = [
            (n[2], self.grid[row]) for row, n in zip(self.rows, names, strict=True)
            if items and items[n[0], n[2]].measure == "effort"
        ]  # fmt: skip
        found = []
        for rest, group in groups.items():
            columns, years = list(group), [moment.year for moment in group.values()]
            periods = [moment.period for moment in group.values()]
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
                        _apply_flags(
                            series, [self.grid[row][flag_of[c]] if c in flag_of else "" for c in columns]
                        )
                    found.append(series)
        return found

    def _month(self, row: int) -> str:
        text = text_of(self.grid[row][self.dimensions["month"]])
        return "total" if is_total(text) else f"{meaning(text).month or text:0>2}" if text else ""

    def _not_a_year(self, row: int, column: int) -> None:
        self.findings.problem(
            f"{self.sheet.place(row, column)}: {text_of(self.grid[row][column])!r} is not a year. Write it as 2003, "
            "2003/04, a date or a Solar Hijri year; or leave it out with the book's `range`."
        )

    def _moments(self, year_column: int) -> dict[int, When]:
        """The year of each row that is to be read; year 0 for a total over the years."""
        cells = [self.grid[row][year_column] for row in self.rows]
        by_month, moments = _months_follow(cells), {}
        may_carry = bool({"month", *_NAMING, "item"} & set(self.dimensions))
        last: When | None = None
        for row, cell in zip(self.rows, cells, strict=True):
            if moment := when(cell, by_month):
                last = moments[row] = moment
                continue
            texts = [text_of(self.grid[row][column]) for column in self.block.columns]
            if not any(texts) or any(map(is_average, texts)) or is_span_of_years(cell):
                continue
            if not text_of(cell) and may_carry and last:
                moments[row] = last
            elif any(map(is_total, texts)):
                own_year = when("".join(letter for letter in text_of(cell) if letter.isdigit()))
                moments[row] = When(own_year.year, "total") if own_year else When(0)
            else:
                self._not_a_year(row, year_column)
        for change in {moment.change for moment in moments.values()} - {""}:
            self.findings.remark(f"{self.sheet.title}: {change}.", file=self.sheet.file)
        return moments

    def _down(self, year_column: int) -> list[Series]:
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
        found = []
        for names, rows in groups.items():
            years = [moments[row].year for row in rows]
            periods = [self._period(row, moments[row]) for row in rows]
            for column, label in labels.items() if self._is_chosen(names) else ():
                if items:
                    own_name = raw_labels[column].name if len(labels) > 1 else ""
                    label = replace(items[names[0], names[2]], outer_name=own_name, is_total=label.is_total)
                if series := self._make(label, names, rows, [column] * len(rows), years):
                    series.is_trips = is_trips
                    series.periods = periods if any(periods) else None
                    if any(x.month for x in labels.values()):
                        series.periods = ["total" if label.is_total else f"{label.month:02}"] * len(rows)
                        series.total_over = () if label.is_total else series.total_over
                    if "flag" in self.parts.get(column + 1, [meaning("")])[-1].dimension:
                        _apply_flags(series, [self.grid[row][column + 1] for row in rows])
                    found.append(series)
        if (
            not found
            and groups
            and not (self.settings.country or self.settings.species or self.settings.area)
        ):
            raise InputError(no_catch(self.sheet.title, [" ".join(texts) for texts in self.headers.values()]))
        return found

    def _period(self, row: int, moment: When) -> str:
        if "month" in self.dimensions and moment.year:
            return self._month(row) or moment.period
        return (
            text_of(self.grid[row][self.dimensions["date"]]) if "date" in self.dimensions else moment.period
        )

    def _is_trips(self, groups: dict[tuple[str, ...], list[int]], moments: dict[int, When]) -> bool:
        if "trip" in self.dimensions:
            return True
        counts = [n for rows in groups.values() for n in Counter(moments[row].year for row in rows).values()]
        has_periods = {"month", "date"} & set(self.dimensions) or any(m.period for m in moments.values())
        usual = sorted(counts)[len(counts) // 2] if counts else 0
        return usual > 14 if has_periods else usual >= 3 and bool({"gear", "region"} & set(self.dimensions))


@lru_cache(maxsize=100_000)
def _label(cell: Any) -> str:
    """Without the apostrophe that keeps a name such as =A1 from being run as a formula."""
    return re.sub(r"^'(?=[-=+@'])", "", text_of(cell))


def no_catch(where: str, columns: list[str]) -> str:
    found = ", ".join(dict.fromkeys(filter(None, columns)))
    cure = how_to_set("columns", "{catch: ITS HEADER}")
    return f"{where}: there is no catch column. The columns found are: {found}. Name one `catch`, or {cure}."


def _months_follow(cells: list[Any]) -> bool:
    """2003-04 is a month if a cell such as 2003-05 is beside it."""
    return any((moment := when(cell)) and len(moment.period) == 2 for cell in cells[:500])


def _apply_flags(series: Series, flags: list[Any]) -> None:
    if any(flags):
        texts = [flag and text_of(flag) for flag in flags]
        series.flags = [text and _FLAG_MEANINGS.get(text, text) for text in texts]
        series.values = [
            None if t in _MISSING_FLAGS and not v else v for t, v in zip(texts, series.values, strict=True)
        ]
