"""Where rows repeat a year and its labels, find the other column of labels that tells them apart."""

from collections import defaultdict
from collections.abc import Hashable

from catchbook._books import remarks
from catchbook._books.detect.captions import kind_of_names
from catchbook._books.detect.label_columns import give_up, tells_how_measured, texts_in
from catchbook._books.detect.row_labels import RowLabels
from catchbook._books.detect.table import Table
from catchbook._books.detect.ties import are_nearly_equal
from catchbook._books.findings import Cure, Refusal
from catchbook._books.formats.sheet import text_of
from catchbook._books.language.meanings import (
    VERSION,
    dimension_in,
    has_word,
    is_total,
    meaning,
    names_animals,
)
from catchbook._books.language.numbers import is_figure, rough_number
from catchbook._books.language.units import Unit
from catchbook._remarks import first_few

# Rows that may be trips are taken as a breakdown only by so few labels.
_MOST_LABELS_OF_A_BREAKDOWN = 30
_NEARLY_EQUAL = 1.25


def place_splitters(
    table: Table,
    labels: RowLabels,
    times: dict[int, Hashable],
    figures: list[int],
    may_be_trips: bool = False,
) -> list[int]:
    """Give such columns their dimensions, and return them. `times` has each row's year and period."""
    candidates = [
        column for column in (*table.spare, *_codes_among(table, figures)) if _may_split(table, column)
    ]
    if not candidates:
        return []
    worded = [own for own in figures if any(part.measure or part.unit != Unit() for part in table.parts[own])]
    figures = figures if table.block.is_across else worded or figures
    keys: dict[int, Hashable] = {
        at: (times[row], names)
        for at, (row, names) in enumerate(zip(table.rows, labels.names(), strict=True))
        if row in times and labels.chosen[at] and not any(map(is_total, names[1:]))
        if any(is_figure(table.grid[row][column]) for column in figures)
    }
    chosen = _fewest_that_split(labels, keys, candidates, may_be_trips)
    for column in chosen:
        others = [own for own in chosen if own != column]
        alike: dict[int, Hashable] = {
            at: (key, *(labels.texts(own)[at] for own in others)) for at, key in keys.items()
        }
        _place(table, labels, column, alike, [own for own in figures if own not in chosen])
        table.spare[:] = [own for own in table.spare if own != column]
    return chosen


def _codes_among(table: Table, figures: list[int]) -> list[int]:
    """Columns of numbers that are labels, as ages and the codes of ports are."""
    return [
        column
        for column in ([] if table.block.is_across else figures)
        if dimension_in(table.header(column)) and meaning(table.header(column)).unit == Unit()
        if not meaning(table.header(column)).measure
        and all(text.isdecimal() for text in texts_in(table, column))
    ]


def _may_split(table: Table, column: int) -> bool:
    if tells_how_measured(table, column):
        return False
    return len(texts_in(table, column)) > 1 and not any(own.is_given for own in table.parts[column])


def _fewest_that_split(
    labels: RowLabels, keys: dict[int, Hashable], candidates: list[int], may_be_trips: bool
) -> list[int]:
    if len(set(keys.values())) == len(keys):
        return []
    table, chosen = labels.table, []
    if may_be_trips:
        candidates = [
            own
            for own in candidates
            if len(set(labels.texts(own))) <= min(_MOST_LABELS_OF_A_BREAKDOWN, len(keys) / 2)
        ]
    # Those that their headers name come first, and notes last.
    ranked = sorted(
        candidates,
        key=lambda own: (
            _is_a_version(table, own),
            not dimension_in(table.header(own)),
            "code" in table.header(own).lower(),
        ),
    )
    for column in ranked:
        texts = labels.texts(column)
        finer: dict[int, Hashable] = {at: (key, texts[at]) for at, key in keys.items()}
        if len(set(finer.values())) > len(set(keys.values())):
            keys = finer
            chosen.append(column)
    return [] if may_be_trips and len(set(keys.values())) < len(keys) else chosen


def _is_a_version(table: Table, column: int) -> bool:
    header, texts = table.parts[column][-1], texts_in(table, column)[:10]
    # A flag may be a figure's, or a fleet's.
    is_a_remark = header.dimension in ("note", "withheld") or (
        header.dimension == "flag" and min(map(len, texts)) < 2
    )
    are_parts = dimension_in(header.text) in ("stock", "name") or any(
        text.lower() == "unreported" for text in texts
    )
    return is_a_remark or any(
        has_word(VERSION, text) for text in (header.text, *(() if are_parts else texts))
    )


def _place(
    table: Table, labels: RowLabels, column: int, keys: dict[int, Hashable], figures: list[int]
) -> None:
    header, texts = table.header(column), texts_in(table, column)
    named = dimension_in(header).replace("fleet", "gear")
    kind = kind_of_names(texts, table.block, table.settings.model_copy(update={"names_are": None}), "")
    if named in ("gear", "region", "country"):
        kind = named
    elif kind not in ("gear", "region") or kind in table.label_columns:
        kind = ""
    if _is_a_version(table, column) or (not named and not kind and _are_nearly_equal(table, keys, figures)):
        setting = table.setting_for(column)
        sentence = (
            f"the column {header!r} gives a year several rows ({first_few(texts, 4)}). They may be versions"
            " of one figure, of which one must be chosen, or parts that add up."
        )
        cures: list[Cure] = [
            *({"only": {setting: text}} for text in texts[:2]),
            {"columns": {"part": [setting]}},
        ]
        raise Refusal(
            table.problem("rows in versions", table.sheet.place(table.rows[0], column), sentence, cures)
        )
    if not kind and named != "stock" and (species := _lone_species(table)) is not None:
        table.spare.remove(species)
        table.set_label_column(species, "stock", "it names the table's one species")
    elif not kind and named != "part" and _names_stocks(table, labels, column):
        if "stock" in table.label_columns:
            give_up(table, "stock")
        kind = "stock"
    elif not kind and (named == "stock" or named != "part" and names_animals(texts)):
        # Species that share a stock's name, or an area's, are never summed.
        kind = "stock"
    table.set_label_column(column, kind or "part", "it tells apart the rows of one year")
    if kind not in ("stock", "country"):
        table.remark(remarks.SPLIT_BY(table.sheet.title, header=header, dimension=kind or "part"))


def _lone_species(table: Table) -> int | None:
    """A column that names one species throughout, so that another which splits the rows names no stocks."""
    if "stock" in table.label_columns or table.settings.stock:
        return None
    columns = [
        own
        for own in table.spare
        if dimension_in(table.header(own)) == "stock" and len(texts_in(table, own)) == 1
    ]
    return min(columns, key=lambda own: "code" in table.header(own).lower(), default=None)


def _names_stocks(table: Table, labels: RowLabels, column: int) -> bool:
    """If no other column does; or if each of its names lies within one of that column's, as in a group."""
    if (stock := table.column_of("stock")) is None:
        return not table.settings.stock
    pairs = {
        pair for pair in zip(labels.texts(column), labels.texts(stock), strict=True) if not is_total(pair[0])
    }
    is_given = any(own.is_given for own in table.parts[stock])
    is_a_group = len({group for _, group in pairs}) > 1 or dimension_in(table.header(column)) in (
        "stock",
        "name",
    )
    return not is_given and is_a_group and len({name for name, _ in pairs}) == len(pairs)


def _are_nearly_equal(table: Table, keys: dict[int, Hashable], figures: list[int]) -> bool:
    """As two estimates of one catch are, and two parts of it seldom."""
    groups = defaultdict(list)
    for at, key in keys.items():
        for column in figures:
            if value := rough_number(text_of(table.grid[table.rows[at]][column])):
                groups[key, column].append(abs(value))
    return are_nearly_equal(list(groups.values()), _NEARLY_EQUAL)
