"""The labels of each row: carried down where they are written once, and chosen by the book's settings."""

import re
from functools import lru_cache
from itertools import pairwise
from typing import Any, NamedTuple

from catchbook._books.detect.captions import NOTE_MARK, kind_of_names
from catchbook._books.detect.given import is_among
from catchbook._books.detect.label_columns import NAMING, are_staggered
from catchbook._books.detect.table import Table
from catchbook._books.findings import Refusal
from catchbook._books.formats.sheet import text_of
from catchbook._books.language.matching import DIMENSIONS
from catchbook._books.language.meanings import has_word, is_total, kind_of_name, meaning

_SERIAL_NUMBER = re.compile(r"\d{1,3}(\.\d{1,2})*(\. ?| )(?=[^\W\d])")
_PICKED_BY = {"country": "country", "species": "stock", "area": "region"}
# Further than any indent within a column.
_NEXT_COLUMN = 1000


class RowNames(NamedTuple):
    heading: str
    unit: str
    item: str
    country: str
    stock: str
    gear: str
    region: str
    series: str
    part: str


class RowLabels:
    """Each list here has an item for each row of the table."""

    def __init__(self, table: Table) -> None:
        self.table = table
        self._texts: dict[int, list[str]] = {}
        regions = table.label_columns.get("region", [])
        if len(regions) == 2 and are_staggered(table, *regions):
            table.staggered.add(regions.pop() - 1)
        self.chosen = self._chosen()

    def as_written(self, column: int) -> list[str]:
        table = self.table
        texts = [_label(table.grid[row][column]) for row in table.rows]
        if column in table.staggered:
            texts = [own or inner for own, inner in zip(texts, self.as_written(column + 1), strict=True)]
        # A mark after a name is no part of it where a note under the table starts with that mark.
        marks = {found[0] for note in table.block.notes if (found := NOTE_MARK.match(note))}
        for mark in sorted(marks, key=lambda own: (-len(own), own)):
            texts = [text.removesuffix(mark).rstrip() or text for text in texts]
        if table.sheet.printed and sum(bool(_SERIAL_NUMBER.match(text)) for text in texts) > len(texts) / 2:
            texts = [text[found.end() :] if (found := _SERIAL_NUMBER.match(text)) else text for text in texts]
        return texts

    def texts(self, column: int) -> list[str]:
        """A label that is written once over its rows, as in merged cells, holds until the next."""
        if column not in self._texts:
            texts = self._texts[column] = self.as_written(column)
            if "" in texts and texts[0]:
                is_written_once = not any(a and a == b and not is_total(a) for a, b in pairwise(texts))
                for at in range(1, len(texts)):
                    if not texts[at] and self._goes_on(at, column, texts[at - 1], is_written_once):
                        texts[at] = texts[at - 1]
        return self._texts[column]

    def _goes_on(self, at: int, column: int, label: str, is_written_once: bool) -> bool:
        table = self.table
        pair, item = table.rows[at - 1 : at + 1], table.column_of("item")
        if self._total_beside(pair[1], before=column):
            return False
        if item is not None and item > column and table.grid[pair[0]][item] != table.grid[pair[1]][item]:
            return is_written_once or not is_total(text_of(table.grid[pair[1]][item]))
        # "All regions" may head a line for each species; a bare total heads nothing.
        return is_written_once and (
            not is_total(label) or all(self._names_a_part(row, column) for row in pair)
        )

    def _total_beside(self, row: int, before: int) -> str:
        return next((text for cell in self.table.grid[row][:before] if is_total(text := text_of(cell))), "")

    def _names_a_part(self, row: int, after: int) -> bool:
        columns = (own for columns in self.table.label_columns.values() for own in columns if own > after)
        inner = (text_of(self.table.grid[row][column]) for column in columns)
        return any(text and not is_total(text) and not meaning(text).measure for text in inner)

    def _of(self, dimension: str) -> list[str]:
        columns = [self.texts(column) for column in self.table.label_columns.get(dimension, ())]
        if len(columns) < 2:
            return columns[0] if columns else [""] * len(self.table.rows)
        is_printed_name = dimension == "stock" and bool(self.table.sheet.printed)
        return [_joined(texts, is_printed_name) for texts in zip(*columns, strict=True)]

    def names(self) -> list[tuple[str, ...]]:
        """As plain tuples in the order of RowNames, which is quicker for a logbook's many rows."""
        by_dimension = {dimension: self._of(dimension) for dimension in RowNames._fields[1:]}
        self._mark_totals(by_dimension)
        self._part_nested_labels(by_dimension)
        return list(zip(self.table.block.rows.values(), *by_dimension.values(), strict=True))

    def _mark_totals(self, by_dimension: dict[str, list[str]]) -> None:
        """A row that lacks its label is a total if a cell before that says so, as "2011 TOTAL" does."""
        table = self.table
        for dimension in (own for own in NAMING if own in table.label_columns and "" in by_dimension[own]):
            texts = by_dimension[dimension] = list(by_dimension[dimension])
            others = [by_dimension[own] for own in NAMING]
            for at in (at for at, text in enumerate(texts) if not text):
                is_marked = any(is_total(own[at]) for own in others)
                if not is_marked and self._total_beside(table.rows[at], table.label_columns[dimension][0]):
                    texts[at] = "Total"

    def indents(self) -> dict[int, float]:
        """By row, where the table sets some labels in under others."""
        table = self.table
        columns = [table.label_columns[own][0] for own in ("item", *NAMING) if own in table.label_columns]
        if len(columns) > 1 and "item" in table.label_columns:
            columns = columns[1:]
        # Text files lose their leading spaces.
        if len(columns) != 1 or (table.sheet.separator and not table.staggered):
            return {}
        found, indent = {}, 0.0
        for row in table.rows:
            column = columns[0]
            while column in table.staggered and not text_of(table.grid[row][column]):
                column += 1
            if text_of(table.grid[row][column]):
                indent = (column - columns[0]) * _NEXT_COLUMN + table.sheet.indent(row, column)
            found[row] = indent
        return found if len(set(found.values())) > 1 else {}

    def _part_nested_labels(self, by_dimension: dict[str, list[str]]) -> None:
        """The same labels set in under several others, as gears under species, are of another kind."""
        table, dimensions = self.table, [own for own in NAMING if own in self.table.label_columns]
        indents = list(self.indents().values()) if len(dimensions) == 1 else []
        if not indents:
            return
        texts, deepest = by_dimension[dimensions[0]], max(indents)
        outer, inner, parent = [], [], ""
        for at, text in enumerate(texts):
            is_inner = indents[at] == deepest and bool(parent)
            parent = parent if is_inner else text
            outer.append(parent)
            has_members = (
                next((own for own, name in zip(indents[at:], texts[at:], strict=True) if name != text), 0)
                == deepest
            )
            inner.append(text if is_inner else "Total" if has_members else "")
        members = {pair for pair in zip(outer, inner, strict=True) if pair[1] and not is_total(pair[1])}
        names = sorted({name for _, name in members})
        if not members or len(names) > 0.6 * len(members):
            return
        inner_kind = kind_of_names(
            names,
            table.block,
            table.settings,
            "stock" if any(kind_of_name(n) == "stock" for n in names) else "gear",
        )
        outer_kind = (
            dimensions[0] if dimensions[0] != inner_kind else "region" if inner_kind == "stock" else "stock"
        )
        by_dimension[dimensions[0]] = [""] * len(texts)
        by_dimension |= {outer_kind: outer, inner_kind: inner}

    def _chosen(self) -> list[bool]:
        table, settings = self.table, self.table.settings
        chosen = [True] * len(table.rows)
        filters = [
            (self._columns_of(_PICKED_BY[name]), getattr(settings, name))
            for name in _PICKED_BY
            if getattr(settings, name)
        ]
        for columns, wanted in (
            *filters,
            *((self._columns_headed(own), kept) for own, kept in settings.only.items()),
        ):
            labels = [self.texts(column) for column in columns]
            fitting = {
                text for texts in labels for text in set(texts) if is_among(_name_and_code(text), wanted)
            }
            chosen = [
                is_chosen and any(texts[at] in fitting for texts in labels)
                for at, is_chosen in enumerate(chosen)
            ]
        if not all(chosen):
            rows = [row for row, is_chosen in zip(table.rows, chosen, strict=True) if not is_chosen]
            table.leave_out(rows, table.block.columns, "", "the book's settings choose other rows")
        return chosen

    def _columns_of(self, dimension: str) -> list[int]:
        """With those of its codes and its other names."""
        table = self.table
        others = [column for column in table.spare if has_word(DIMENSIONS[dimension], table.header(column))]
        items = table.label_columns.get("item", []) if dimension == "stock" else []
        return [*table.label_columns.get(dimension, items), *others]

    def _columns_headed(self, header: str) -> list[int]:
        table = self.table
        found = [
            c
            for c, texts in table.headers.items()
            if is_among([*texts, " ".join(texts)], [header], table.letters(c))
        ]
        if not found:
            sentence = (
                f"`only` names the column {header!r}, which this table lacks. Spell it as the book does."
            )
            raise Refusal(table.problem("no such column", table.sheet.title, sentence))
        return found[:1]


def _name_and_code(label: str) -> list[str]:
    """As it stands, and each side of "Oman [OMN]", "Oman (512)" or "51 - Indian Ocean, Western"."""
    found = re.fullmatch(r"(.+?) ?[\[(](\w{1,6})[\])]|\[?(\w{1,6})(?:\]| ?[-:–]) (.+)", label)
    return [label, *filter(None, found.groups() if found else ())]


def _joined(texts: tuple[str, ...], is_printed_name: bool) -> str:
    if not is_printed_name:
        return ", ".join(filter(None, texts))
    first, *others = [text for text in dict.fromkeys(texts) if text] or [""]
    return f"{first} ({', '.join(own.strip('()') for own in others)})" if others else first


@lru_cache(maxsize=100_000)
def _label(cell: Any) -> str:
    """Without the apostrophe that keeps a name such as =A1 from being run as a formula."""
    return re.sub(r"^'(?=[-=+@'])", "", text_of(cell))
