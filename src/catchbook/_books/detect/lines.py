"""Name a run of cells from its column's header and the labels on its rows, and add it to the description."""

import re
from collections.abc import Sequence
from dataclasses import replace

from catchbook._books import remarks
from catchbook._books.description import AMOUNTS, REMOVALS, SUMMED, Key, Line
from catchbook._books.detect.captions import NOTE_MARK, caption_measure, captions
from catchbook._books.detect.counts import note_if_counts
from catchbook._books.detect.discards import what_it_holds
from catchbook._books.detect.given import is_among, meanings_of
from catchbook._books.detect.headings import UNUSED, Label, label_of, unused
from catchbook._books.detect.label_columns import NAMING, texts_in
from catchbook._books.detect.measures import settle
from catchbook._books.detect.methods import unit_words
from catchbook._books.detect.recruits import is_of_recruits
from catchbook._books.detect.row_labels import RowNames
from catchbook._books.detect.scales import Wording, set_scale
from catchbook._books.detect.table import Table
from catchbook._books.detect.ties import Place
from catchbook._books.formats.sheet import text_of
from catchbook._books.language.fates import fate_in
from catchbook._books.language.matching import is_common, plain
from catchbook._books.language.meanings import (
    FARMING,
    has_word,
    is_average,
    is_derived,
    is_part,
    is_ratio,
    is_total,
    kind_of_name,
    meaning,
    name_and_unit,
)
from catchbook._books.language.money_terms import ITEM
from catchbook._books.language.numbers import is_figure

_ENDING_MARK = re.compile(rf"(?:{NOTE_MARK.pattern})$")
_BASE_OF_100 = re.compile(r"= ?100\b").search
_NOT_STOCKS = ("effort", "count", "cpue", "index", *AMOUNTS, "deflator", "discards", UNUSED)
_MISSING_LABELS = ("", "NA", "N/A", "nan", "NaN", "NULL", "null")


def item_labels(table: Table, first_rows: dict[RowNames, int]) -> dict[tuple[str, str], Label]:
    """By heading and item. Row labels such as "Catch (t)" are settled as headers are."""
    found: dict[tuple[str, str], Label] = {}
    by_heading: dict[str, dict[str, int]] = {}
    for names, row in first_rows.items():
        by_heading.setdefault(names.heading, {})[names.item] = row
    for heading, rows in by_heading.items():
        labels = {row: label_of(meanings_of([text], table.settings)) for text, row in rows.items()}
        column = table.label_columns["item"][0]
        places = {row: Place(table.sheet.place(row, column), text) for text, row in rows.items()}
        settled = settle(table, labels, heading, places)
        found |= {(heading, text): settled[row] for text, row in rows.items()}
    return found


def label_from_captions(table: Table, heading: str) -> Label:
    """Of figures that nothing but the title describes."""
    measure = caption_measure(table.block, heading, table.settings)
    if measure == UNUSED:
        subject = next(iter(captions(table.block, heading)), "")
        return unused(heading or table.block.title or subject, "it is no catch, effort, index or money")
    measure = {"count": "effort", "amount": "catch"}.get(measure, measure)
    if not table.settings.measure:
        table.guess(
            "measure", measure or "catch", "the title says so" if measure else "nothing says otherwise"
        )
    return Label("", measure or "catch", is_unheaded=not measure and "unit" not in table.label_columns)


def add_line(
    table: Table, label: Label, names: RowNames, rows: Sequence[int], columns: Sequence[int], years: list[int]
) -> Line | None:
    """None where the cells are left out."""
    label, names = _as_the_row_says(table, label, names)
    # Discards, and their total with the landings, are named and weighed as a catch is.
    weighed = label.measure if label.measure in ("discards", REMOVALS) else ""
    label = replace(label, measure="catch") if weighed else label
    named, unit_text = _names_of(label, names)
    if label.measure == "catch" and table.noted_units:
        unit_text = _noted_unit(table, label, rows[0]) or unit_text
    line = Line(
        Key(weighed or label.measure), table.sheet, rows, columns, years, table=table.description.number
    )
    what, why = _why_left_out(table, label, named)
    if not why:
        _set_key(table, line, label, named)
        what, why = label.text or unit_text, set_scale(table, line, Wording(unit_text, label, names.heading))
    if why:
        note_if_counts(table, line, f"{label.text} {unit_text}".strip(), named)
        table.leave_out(rows[:1] if table.block.is_across else rows, sorted(set(columns)), what, why)
        return None
    line.key = line.key._replace(measure=weighed) if weighed else line.key
    if label.measure == "catch":
        line.holds = what_it_holds(table, line, label, names.heading)
    elif label.measure in ("effort", "index", "cpue"):
        line.unit_words = unit_words(table, label, unit_text, names.heading)
        line.is_of_recruits = is_of_recruits(table, line, label, names.heading)
    line.captions = (names.heading, table.sheet.name, table.telling_title)
    line.is_sample, line.is_cpue, line.is_unheaded = (
        table.settings.sample,
        label.measure == "cpue",
        label.is_unheaded,
    )
    table.description.lines.append(line)
    return line


def _as_the_row_says(table: Table, label: Label, names: RowNames) -> tuple[Label, RowNames]:
    if table.block.is_across:
        own = meaning(names.stock)
        if own.measure in _NOT_STOCKS and (not own.name or is_common(plain(own.text))):
            # A row such as "Effort", under the species.
            measure = "effort" if own.measure == "count" else own.measure
            label = Label(own.text, measure, own.unit, reason="it is no catch, effort, index or money")
            names = names._replace(stock="")
        if ratio := next(filter(is_ratio, (names.stock, names.gear, names.region)), ""):
            label = unused(ratio, "it is in per cent")
        if name := next((text for text in (names.stock, names.gear) if is_derived(text, "catch")), ""):
            label = unused(name, "it is worked out from other figures")
    elif label.measure == "catch" and (is_ratio(names.heading) or _BASE_OF_100(names.heading)):
        label = unused(names.heading, "it is in per cent")
    if names.unit and label.measure != "cv" and is_ratio(names.unit):
        label = unused(names.unit, "it is in per cent")
    unit = meaning(names.unit).unit
    if label.measure == "catch" and unit.currency:
        label = replace(label, measure="price" if unit.per_tonnes else "value")
    elif label.measure == "value" and not label.text and unit.tonnes and not unit.currency:
        # Under a title such as "Catch and its value".
        label = replace(label, measure="catch")
    return label, names


def _names_of(label: Label, names: RowNames) -> tuple[dict[str, str], str]:
    """By dimension, with the header's names in those that the row leaves free; and the row's unit."""
    named, unit_text = {dimension: getattr(names, dimension) for dimension in NAMING}, names.unit
    for dimension in ("stock", "gear", "region") if label.measure == "catch" and not unit_text else ():
        named[dimension], own_unit = name_and_unit(named[dimension])
        unit_text = unit_text or own_unit
    for name, kind in ((label.name, label.kind), (label.outer_name, kind_of_name(label.outer_name))):
        if name and not (label.is_total and name == label.name):
            last = "part" if label.measure in SUMMED and not name.startswith(ITEM) else "series"
            free = next((own for own in (kind, "stock", "region", "gear") if own and not named[own]), last)
            named[free] = ", ".join(filter(None, (named[free], name)))
    return named, unit_text


def _noted_unit(table: Table, label: Label, row: int) -> str:
    """That of a footnote such as "(a) In kilograms", whose mark ends a label, the header or a title."""
    columns = (column for own in table.label_columns.values() for column in own)
    texts = [*(text_of(table.grid[row][column]) for column in columns), label.text]
    texts += [] if label.unit.tonnes else table.block.titles
    marks = (found[0] for text in texts if (found := _ENDING_MARK.search(text)))
    return next((table.noted_units[mark] for mark in marks if mark in table.noted_units), "")


def _why_left_out(table: Table, label: Label, named: dict[str, str]) -> tuple[str, str]:
    """What to call the cells, and the reason; which is empty if they are used."""
    names = [name for name in named.values() if name]
    if label.measure == UNUSED:
        return label.text, label.reason
    if table.settings.ignore and is_among(names, table.settings.ignore):
        return ", ".join(names), "the book's settings say so"
    part = next(filter(is_part, (label.text, *names)), "")
    if table.settings.totals and part and fate_in(part) != "discards":
        table.remark(remarks.PART_OF_A_LINE(table.sheet.title, name=part))
        return part, "the line before it holds it"
    for dimension in ("gear", "part"):
        if named[dimension] and has_word(FARMING, named[dimension]) and _has_wild_catch(table, dimension):
            return named[dimension], "it is farmed"
    if table.settings.totals and (average := next(filter(is_average, names), "")):
        return average, "it is an average"
    return "", ""


def _has_wild_catch(table: Table, dimension: str) -> bool:
    """Whether a column tells capture from farming."""
    columns = (texts_in(table, column) for column in table.label_columns.get(dimension, ()))
    return any(
        {has_word(FARMING, text) for text in texts if not is_total(text)} == {True, False}
        for texts in columns
    )


def _set_key(table: Table, line: Line, label: Label, named: dict[str, str]) -> None:
    settings, measure = table.settings, "index" if label.measure == "cpue" else label.measure
    totals = {dimension: name for dimension, name in named.items() if name and is_total(name)}
    if label.is_total:
        dimension = label.kind or "stock"
        # The rows may have taken the dimension that the other columns' names would have.
        if named[dimension] and dimension not in totals:
            dimension = next((own for own in ("region", "gear") if not named[own]), "part")
        totals[dimension] = label.name or label.lowest_line
    if not settings.totals or is_among(
        [label.text, label.lowest_line, *totals.values()], settings.not_totals
    ):
        named |= {
            dimension: name
            for dimension, name in totals.items()
            if label.name or named[dimension] or settings.not_totals
        }
        totals = {} if settings.totals else {own: name for own, name in totals.items() if not named[own]}
    is_nameless = "stock" in table.label_columns and not totals and named["stock"] in _MISSING_LABELS
    if is_nameless and settings.stock:
        named["stock"] = settings.stock
    elif is_nameless and line.key.measure == "catch" and any(map(is_figure, line.cells())):
        place = table.sheet.place(line.rows[0], table.label_columns["stock"][0])
        table.findings.add(table.problem("no name", place, "name the stock.", [{"stock": "unnamed"}]))
    line.total_label = totals.get("stock") or next(iter(totals.values()), "")
    named |= dict.fromkeys(totals, "")
    if "country" in table.label_columns:
        whole = ", ".join(filter(None, (named["stock"], named["country"], named["region"])))
        named |= {"stock": "" if totals else whole, "region": ""}
        totals, line.total_label = {"stock": ""} if totals else {}, ""
    if measure in ("catch", "effort", *AMOUNTS):
        named["gear"] = named["gear"] or settings.gear or ""
        named["region"] = named["region"] or settings.region or ""
        line.part = named["part"]
    series = named["series"] if line.part else " ".join(filter(None, (named["series"], named["part"])))
    line.key = Key(measure, named["stock"] or settings.stock or "", named["gear"], named["region"], series)
    line.total_over, line.label = tuple(sorted(totals)), label.text
