"""Turn a table into series: all that is the same whether its years run down or across."""

import re
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property, lru_cache
from itertools import pairwise
from typing import Any

from catchbook._books import remarks
from catchbook._books.detect.layout import Block, described
from catchbook._books.detect.measures import (
    Label,
    caption_measure,
    caption_unit,
    captions,
    kind_of_names,
    label_of,
    settle,
)
from catchbook._books.extract.figures import FigureReader, factor_of, refuse_absurd
from catchbook._books.extract.indices import convert_cv, index_factor, remark_on_units, with_times
from catchbook._books.extract.series import AMOUNTS, SPREADS, Findings, Key, Series
from catchbook._books.formats.sheet import column_letters, text_of
from catchbook._books.language.dates import when
from catchbook._books.language.meanings import (
    is_average,
    is_part,
    is_ratio,
    is_total,
    kind_of_name,
    meaning,
    name_and_unit,
    names_biomass,
)
from catchbook._books.language.money_terms import (
    count_of_weights,
    date_and_doubt,
    divisor_multiple,
    effort_divisor,
    effort_unit_in,
    leaves_out_fixed_costs,
    measure_by_divisor,
    money_titles,
    multiple_of_money_in,
    names_a_cost_item,
    short_multiple,
)
from catchbook._books.language.numbers import is_figure
from catchbook._books.language.periods import period_in
from catchbook._books.language.units import Unit, unit_of
from catchbook._currencies import currency_in, distinct
from catchbook._settings.book import BookSettings, how_to_set

NAMING = ("country", "stock", "gear", "region", "series")
_MISSING_FLAGS = ("...", "…", "..", ".", "O", "M", "L", "Q")
_FLAG_MEANINGS = {"E": "estimate", "F": "estimate", "I": "imputed", "P": "provisional", "N": "negligible"}
_NOT_STOCKS = (
    "effort",
    "count",
    "cpue",
    "index",
    "price",
    "value",
    "cost",
    "total_cost",
    "cost_per_tonne",
    "deflator",
    "other",
)
_NOTE_MARK = re.compile(r"[*†‡]+|[¹²³⁴-⁹]|\(\w\)|\d/")
_MISSING_LABELS = ("NA", "N/A", "nan", "NaN", "NULL", "null")


class Table(ABC):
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
        found = with_times(self._read(), self.findings)
        remark_on_units(found, self.findings)
        if self.unused:
            self.findings.remark(
                remarks.NOT_USED(self.sheet.title, headers=", ".join(dict.fromkeys(self.unused)))
            )
        if items := [text for text in dict.fromkeys(self.unused) if names_a_cost_item(text)]:
            for series in (own for own in found if "cost" in own.key.measure):
                if not is_total(series.label) or leaves_out_fixed_costs(series.label):
                    series.doubts += (
                        f"{', '.join(map(repr, items))} is not counted in the cost. If it should be, give one"
                        " column with the sum of all the items.",
                    )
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
            lists_measures = part.dimension == "stock" and all(
                (own := meaning(text_of(cell))).measure and not own.name for cell in sample
            )
            if (part.dimension in ("year", "date") or lists_measures) and self.block.year_column is None:
                # In the corner of a table whose years run across, "Year" labels the row, not the column.
                unnamed.append(column)
            elif part.dimension in ("note", "flag", "year"):
                self.unused += [part.text] if part.dimension != "flag" else []
            elif part.dimension and not spans_figures:
                taken = self.dimensions.get(part.dimension)
                if (
                    taken is None
                    or part.text.lower() == part.dimension
                    or ("code" in self.parts[taken][-1].text.lower() and not mostly_figures)
                ):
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
        # A mark after a name is no part of it where a note under the table starts with that mark.
        for mark in (found[0] for note in self.block.notes if (found := _NOTE_MARK.match(note))):
            texts = [text.removesuffix(mark).rstrip() or text for text in texts]
        if "" in texts and texts[0] and not any(a and a == b for a, b in pairwise(texts)):
            others = [c for c in self.dimensions.values() if c < column]
            for i in range(1, len(texts)):
                if texts[i] or any(is_total(text_of(self.grid[self.rows[i]][c])) for c in others):
                    continue
                # "All regions" may head a line for each species; a bare total heads nothing.
                pair = self.rows[i - 1 : i + 1]
                if not is_total(texts[i - 1]) or all(self._names_a_part(row, column) for row in pair):
                    texts[i] = texts[i - 1]
        return texts

    def _names_a_part(self, row: int, after_column: int) -> bool:
        inner = (
            text_of(self.grid[row][column]) for column in self.dimensions.values() if column > after_column
        )
        return any(text and not is_total(text) and not meaning(text).measure for text in inner)

    def _row_names(self) -> list[tuple[str, ...]]:
        """For each row: its heading, unit and item, then its names in the order of NAMING."""
        blank = [""] * len(self.rows)
        by_kind = {
            kind: self._labels_in(self.dimensions[kind]) if kind in self.dimensions else blank
            for kind in ("unit", "item", *NAMING)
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
        if (
            self.block.year_column is None
            and (own := meaning(names[4])).measure in _NOT_STOCKS
            and not own.name
        ):
            # A row such as "Effort", under the species.
            label = Label(own.text, "effort" if own.measure == "count" else own.measure, own.unit)
            names = (*names[:4], "", *names[5:])
        if self.block.year_column is None and (ratio := next(filter(is_ratio, names[4:7]), "")):
            label = Label(ratio, "other")
        if label.measure == "catch" and (in_money := meaning(unit_text)).unit.currency:
            label = replace(label, measure="price" if in_money.unit.per_tonnes else "value")
        if label.measure == "other":
            self.unused.append(label.text or f"column {column_letters(columns[0])}")
            return None
        named = dict(zip(NAMING, names[3:], strict=True))
        for kind in ("stock", "gear", "region") if label.measure == "catch" and not unit_text else ():
            named[kind], own_unit = name_and_unit(named[kind])
            unit_text = unit_text or own_unit
        for name, kind in ((label.name, label.kind), (label.outer_name, kind_of_name(label.outer_name))):
            if name and not (label.is_total and name == label.name):
                named[
                    next((k for k in (kind, "stock", "region", "gear") if k and not named[k]), "series")
                ] = name
        if self.settings.totals and (part := next(filter(is_part, (label.text, *named.values())), "")):
            self.findings.remark(remarks.PART_OF_A_LINE(self.sheet.title, name=part), file=self.sheet.file)
            return None
        totals = {kind for kind, name in named.items() if name and self.settings.totals and is_total(name)}
        totals |= {label.kind or "stock"} if label.is_total else set()
        if self.settings.totals and any(is_average(name) for name in named.values() if name):
            return None
        is_nameless = "stock" in self.dimensions and not totals and named["stock"] in ("", *_MISSING_LABELS)
        if (
            is_nameless
            and label.measure == "catch"
            and any(is_figure(self.grid[row][columns[0]]) for row in rows)
        ):
            self.findings.problem(f"{self.sheet.place(rows[0], self.dimensions['stock'])}: name the stock.")
        named |= dict.fromkeys(totals, "")
        if "country" in self.dimensions:
            whole = ", ".join(filter(None, (named["stock"], named["country"], named["region"])))
            named |= {"stock": "" if totals else whole, "region": ""}
            totals = {"stock"} if totals else totals
        measure = "index" if label.measure == "cpue" else label.measure
        if (heading, measure) not in self._defaults:
            self._defaults[heading, measure] = caption_unit(self.block, heading, measure)
        units = (meaning(unit_text).unit, label.unit, self._defaults[heading, measure])
        about = [unit_text, label.text, named["series"]]
        if measure == "index" and not label.text.startswith("index:"):
            units = (*units[:2], self._unit_of_index(about, heading, units[2]))
        unit = next((unit for unit in units if unit.tonnes or unit.per_tonnes or unit.times != 1), None)
        among_weights = measure == "catch" and unit and unit.tonnes and not units[0].tonnes
        if units[0].not_weight and (among_weights or "country" in self.dimensions):
            self.findings.remark(remarks.NOT_WEIGHTS(self.sheet.title, unit=unit_text))
            return None
        unit = unit or next((unit for unit in units if unit != Unit()), Unit())
        header, divisor = f"{label.text}, {unit_text}", ""
        around = self._captions_about(measure, heading) if measure in AMOUNTS else []
        if measure in AMOUNTS:
            divisor = effort_divisor([unit_text, label.text, *around])
            measure = measure_by_divisor(measure, unit, divisor)
        if measure == "other":
            self.unused.append(label.text or unit_text)
            return None
        stock = named["stock"] or self.settings.stock or ""
        if measure in ("catch", "effort", *AMOUNTS):
            named["gear"] = named["gear"] or self.settings.gear or ""
            named["region"] = named["region"] or self.settings.region or ""
        key = Key(measure, stock, named["gear"], named["region"], named["series"])
        factor = factor_of(measure, unit, self.settings, self.sheet.place(rows[0], columns[0]))
        factor /= divisor_multiple(divisor) if measure == "cost" else 1
        if measure in AMOUNTS:
            factor *= self._multiple_of_money(measure, header, unit, around)
            factor /= count_of_weights(header) if unit.per_tonnes else 1
        if measure == "index" or measure in SPREADS:
            factor = index_factor(factor, unit, [*about, *self._captions_about("cpue", heading)])
        if measure == "catch" and not unit.tonnes and not self.settings.unit:
            self._remark_on_doubtful_unit(label)
        # A time is read later, from its cells, as it may be a date or the name of a month.
        values = [None] * len(rows) if measure == "timing" else self.reader.read(key, rows, columns, years)
        if factor != 1:
            values = [value and float(f"{value * factor:.14g}") for value in values]
        title = next(iter(self.block.titles), "")
        series = Series(
            key, self.sheet, years, None, values, rows, columns, factor, label.text,
            total_over=tuple(sorted(totals)), is_cpue=label.measure == "cpue",
            captions=(heading, self.sheet.name, title), table=self.number, is_sample=self.settings.sample,
            has_unit=bool(unit.tonnes), is_biomass=measure == "index" and any(map(names_biomass, about)),
        )  # fmt: skip
        refuse_absurd(series, self.findings)
        if measure == "cv":
            convert_cv(
                series,
                [unit_text, label.text.partition("cv:")[0], *self._captions_about("cv", heading)],
                self.findings,
            )
        if measure in AMOUNTS:
            series.currency = self._currency(
                rows, [unit_text, label.text, *around, *self._money_titles], units[2]
            )
            series.effort_unit = effort_unit_in(divisor)
            date_and_doubt(series, header, around)
        elif measure == "effort":
            # A gear's name, as in "canoe effort", is no unit.
            series.effort_unit = effort_unit_in(
                header.replace(named["gear"], "") if named["gear"] else header
            )
        return series

    def _unit_of_index(self, about: list[str], heading: str, of_title: Unit) -> Unit:
        """Where its header names none: that in its name, its own title's, or for a biomass the table's."""
        in_name = unit_of(about[-1])
        if in_name.tonnes or of_title.tonnes or not any(map(names_biomass, about)):
            return in_name if in_name.tonnes else of_title
        return caption_unit(self.block, heading, "catch")

    def _captions_about(self, measure: str, heading: str) -> list[str]:
        """The titles whose subject is this measure."""
        return [text for text in captions(self.block, heading) if meaning(text).measure == measure]

    @cached_property
    def _money_titles(self) -> list[str]:
        return money_titles(self.block.titles)

    def _multiple_of_money(self, measure: str, header: str, unit: Unit, around: list[str]) -> float:
        """What `unit` lacks: a short multiple, or that of a title about several kinds of money."""
        if unit.times != 1:
            return 1.0
        if currency_in(header):
            return short_multiple(header)
        titles = self._money_titles if measure in ("value", "total_cost") else money_titles(around)
        return multiple_of_money_in(titles[0]) if titles else 1.0

    def _currency(self, rows: Sequence[int], texts: list[str], of_title: Unit) -> str:
        if "currency" in self.dimensions:
            column = self.dimensions["currency"]
            return ", ".join(distinct(text_of(self.grid[row][column]) for row in rows))
        return next(filter(None, map(currency_in, texts)), of_title.currency)

    @cached_property
    def _notes_with_a_unit(self) -> list[str]:
        lines = self.block.notes + self.block.earlier_titles
        return [n for n in lines if (unit := unit_of(n)).tonnes and unit.tonnes * unit.times != 1]

    def _remark_on_doubtful_unit(self, label: Label) -> None:
        doubts = [remarks.UNIT_IN_NOTE(self.sheet.title, note=note) for note in self._notes_with_a_unit]
        if "(" in label.text:
            doubts.insert(0, remarks.UNKNOWN_UNIT(self.sheet.title, header=label.text))
        for doubt in doubts:
            self.findings.remark(doubt, file=self.sheet.file)

    def _unheaded(self, heading: str) -> Label:
        """The label of figures that nothing but the title describes."""
        measure = caption_measure(self.block, heading, self.settings)
        if not measure and "unit" not in self.dimensions:
            self.findings.remark(remarks.UNHEADED(self.sheet.title), file=self.sheet.file)
        if measure == "other":
            return Label(heading or next(iter(self.block.titles), ""), measure)
        return Label("", {"count": "effort", "amount": "catch"}.get(measure, measure) or "catch")

    @abstractmethod
    def _read(self) -> list[Series]: ...

    def _month(self, row: int) -> str:
        return self._period_in(row, "month")

    def _period_in(self, row: int, dimension: str) -> str:
        column = self.dimensions[dimension]
        return _period(self.grid[row][column], self.parts[column][-1].text)

    def _not_a_year(self, row: int, column: int) -> None:
        self.findings.problem(
            f"{self.sheet.place(row, column)}: {text_of(self.grid[row][column])!r} is not a year. Write it as"
            " 2003, 2003/04, a date or a Solar Hijri year; or leave it out with the book's `range`."
        )


@lru_cache(maxsize=50_000)
def _period(cell: Any, header: str) -> str:
    return "total" if is_total(text_of(cell)) else period_in(cell, header)


@lru_cache(maxsize=100_000)
def _label(cell: Any) -> str:
    """Without the apostrophe that keeps a name such as =A1 from being run as a formula."""
    return re.sub(r"^'(?=[-=+@'])", "", text_of(cell))


def no_catch(where: str, columns: list[str]) -> str:
    found = ", ".join(dict.fromkeys(filter(None, columns)))
    cure = how_to_set("columns", "{catch: ITS HEADER}")
    return f"{where}: there is no catch column. The columns found are: {found}. Name one `catch`, or {cure}."


def months_follow(cells: list[Any]) -> bool:
    """2003-04 is a month if a cell such as 2003-05 is beside it."""
    return any((moment := when(cell)) and len(moment.period) == 2 for cell in cells[:500])


def apply_flags(series: Series, flags: list[Any]) -> None:
    if any(flags):
        texts = {flag: text_of(flag) for flag in set(flags)}
        series.flags = list(
            map({flag: _FLAG_MEANINGS.get(t, t) for flag, t in texts.items()}.__getitem__, flags)
        )
        missing = {flag for flag, text in texts.items() if text in _MISSING_FLAGS}
        series.values = [
            v or (None if flag in missing else v) for flag, v in zip(flags, series.values, strict=True)
        ]
