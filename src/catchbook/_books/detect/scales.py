"""The unit of a line's figures, and so what they are multiplied by."""

import re
from typing import NamedTuple

from catchbook._books import remarks, series_remarks
from catchbook._books.description import AMOUNTS, SPREADS, Line
from catchbook._books.detect.captions import caption_multiple, caption_unit, captions, unit_notes
from catchbook._books.detect.headings import Label
from catchbook._books.detect.table import Table
from catchbook._books.findings import Refusal
from catchbook._books.formats.sheet import text_of
from catchbook._books.language.matching import BRACKETS, plain
from catchbook._books.language.meanings import is_in_per_cent, meaning, names_biomass
from catchbook._books.language.money_terms import (
    count_of_weights,
    date_and_doubt,
    divisor_multiple,
    effort_divisor,
    effort_unit_in,
    measure_by_divisor,
    money_titles,
    multiple_of_money_in,
    short_multiple,
)
from catchbook._books.language.numbers import is_money, weight_after
from catchbook._books.language.rates import effort_unit
from catchbook._books.language.units import PER, Unit, tonnes_in_setting, unit_of, unknown_word_before_weight
from catchbook._books.language.unknown_units import local_unit_in, may_be_a_unit, unknown_unit_in
from catchbook._currencies import currency_in, distinct

_UNIT_SETTINGS = ("t", "kg", "lb", "thousand t", "thousand lb", "million t", "million lb")
_PLAIN_HEADERS = ("catch", "ct", "of which discards")


class Wording(NamedTuple):
    """All that may name a line's unit, nearest first: its row, its header, and the heading over it."""

    of_row: str
    label: Label
    heading: str

    @property
    def header(self) -> str:
        return f"{self.label.text}, {self.of_row}"


def set_scale(table: Table, line: Line, wording: Wording) -> str:
    """Give the line its factor, and all else that its unit tells. Returns why it is of no use, if so."""
    measure, label = line.key.measure, wording.label
    if (wording.heading, measure) not in table.caption_units:
        table.caption_units[wording.heading, measure] = caption_unit(table.block, wording.heading, measure)
    of_caption, caption = table.caption_units[wording.heading, measure]
    units = {
        wording.of_row: meaning(wording.of_row).unit,
        f"{label.text} ": label.unit,
        f"{caption}  ": of_caption,
    }
    about = [wording.of_row, label.text, line.key.series]
    if measure == "index" and not label.text.startswith("index:"):
        units[f"{caption}  "] = _unit_of_index(table, about, wording.heading, of_caption)
    words = next(
        (text for text, own in units.items() if own.tonnes or own.per_tonnes or own.times != 1), None
    )
    of_row = units[wording.of_row]
    is_among_weights = measure == "catch" and words is not None and units[words].tonnes and not of_row.tonnes
    if of_row.not_weight and (is_among_weights or "country" in table.label_columns):
        table.findings.remark(remarks.NOT_WEIGHTS(table.sheet.title, unit=wording.of_row))
        return "it is a count, not a weight"
    unit = (
        units[words] if words is not None else next((own for own in units.values() if own != Unit()), Unit())
    )
    line.has_unit = bool(unit.tonnes)
    if measure == "catch":
        # A multiple in the header, as "('000)", may leave the weight to the title.
        if not unit.tonnes and not unit.not_weight and of_caption.tonnes:
            unit, line.has_unit = unit._replace(tonnes=of_caption.tonnes), True
        _scale_catch(table, line, unit, (words or "").strip(), wording)
    elif measure in AMOUNTS:
        return _scale_money(table, line, unit, of_caption, wording)
    elif measure == "effort":
        line.factor = unit.times
        # A gear's name, as in "canoe effort", is no unit.
        line.effort_unit = effort_unit_in(wording.header.replace(line.key.gear, ""))
    elif measure == "index" or measure in SPREADS:
        _scale_index(table, line, unit, about, wording)
    return ""


def _captions_about(table: Table, measure: str, heading: str) -> list[str]:
    """The titles whose subject is this measure."""
    return [text for text in captions(table.block, heading) if meaning(text).measure == measure]


def _scale_catch(table: Table, line: Line, unit: Unit, words: str, wording: Wording) -> None:
    line.label = line.label or wording.of_row
    place = words, unit, wording.heading, wording.header
    if table.settings.unit and not _keeps_its_weight(table, wording):
        line.factor = tonnes_in_setting(table.settings.unit)
        return
    if not table.settings.unit and (unknown := _unknown_unit(table, line, unit, wording)):
        stock = line.key.stock if unknown in f"{wording.header} {line.key.stock}" else ""
        table.remark(series_remarks.UNIT_NOT_KNOWN(table.sheet.title, at=unknown), stock)
        table.catch_units[place] = unit
    if unit.not_weight and not unit.tonnes:
        sentence = "this catch is not a weight that converts to tonnes. Give it in tonnes."
        raise Refusal(table.problem("not a weight", line.place(0), sentence))
    if place not in table.catch_units:
        table.catch_units[place] = _checked(table, line, unit, words, wording)
    line.factor = table.catch_units[place].to_tonnes


def _keeps_its_weight(table: Table, wording: Wording) -> bool:
    """Where some figures are in tonnes and others in maunds, the setting tells what a maund weighs."""
    if meaning(wording.of_row).unit.tonnes and (column := table.column_of("unit")) is not None:
        return any(map(may_be_a_unit, table.labels_in(column)))
    return bool(wording.label.unit.tonnes) and any(local_unit_in(table.header(own)) for own in table.headers)


def _unknown_unit(table: Table, line: Line, unit: Unit, wording: Wording) -> str:
    """The words that name it, in the row, the header or a title. A nearer weight wins over them."""
    label = wording.label
    if meaning(wording.of_row).unit.tonnes:
        return ""
    names = " ".join(BRACKETS.findall(" ".join(line.key[1:])))
    if found := local_unit_in(wording.of_row) or local_unit_in(names):
        return found
    is_of_effort = effort_unit(wording.of_row).below or PER.search(wording.of_row)
    if label.unit.tonnes:
        return ""
    if may_be_a_unit(wording.of_row) and not is_of_effort:
        return wording.of_row
    if (found := local_unit_in(label.text if label.name != label.text else "")) or unit.tonnes:
        return found
    titles = [*table.captions(wording.heading), *unit_notes(table.block)]
    in_titles = (local_unit_in(own) or unknown_unit_in(own, is_a_title=True) for own in titles)
    return unknown_unit_in(label.text) or next(filter(None, in_titles), "")


def _checked(table: Table, line: Line, unit: Unit, words: str, wording: Wording) -> Unit:
    """With any multiple of the title's. Remarks on what is not sure, and notes the guess."""
    where, label = table.sheet.title, wording.label
    if unit.tonnes and unit.times == 1 and words in (wording.of_row, label.text):
        unit = unit._replace(times=caption_multiple(table.block, wording.heading))
    # Outside brackets, a word before the weight is more often a name: "Cod t".
    bracketed = f"({words})" if words == wording.of_row or re.search(r"\. | of | de ", words) else words
    if unit.tonnes and (word := unknown_word_before_weight(words) or unknown_word_before_weight(bracketed)):
        table.remark(remarks.WORD_BESIDE_UNIT(where, word=word, unit=words))
    if not unit.tonnes and not any(map(weight_after, line.cells()[:20])):
        _remark_on_missing_unit(table, label)
    scale = unit.to_tonnes
    setting = next((own for own in _UNIT_SETTINGS if unit_of(own).to_tonnes == scale), None)
    table.guess("unit", setting, f"{words!r} says so" if words else "the book names none")
    name = setting or f"{scale:g} t"
    table.description.units = list(
        dict.fromkeys([*table.description.units, name if words else "t, as none is named"])
    )
    return unit


def _remark_on_missing_unit(table: Table, label: Label) -> None:
    where, lines = table.sheet.title, table.block.notes + table.block.earlier_titles
    notes = [note for note in lines if (unit := unit_of(note)).tonnes and unit.to_tonnes != 1]
    for note in notes:
        table.remark(remarks.UNIT_IN_NOTE(where, note=note))
    if not notes:
        # The simplest book, with a column `catch`, is in tonnes by the manual.
        table.remark(
            (
                remarks.PLAIN_CATCH
                if plain(BRACKETS.sub(" ", label.text)) in _PLAIN_HEADERS
                else remarks.NO_UNIT
            )(where)
        )


def _unit_of_index(table: Table, about: list[str], heading: str, of_title: Unit) -> Unit:
    """Where its header names none: that in its name, its own title's, or for a biomass the table's."""
    in_name = unit_of(about[-1])
    if in_name.tonnes or of_title.tonnes or not any(map(names_biomass, about)):
        return in_name if in_name.tonnes else of_title
    return caption_unit(table.block, heading, "catch")[0]


def _scale_index(table: Table, line: Line, unit: Unit, about: list[str], wording: Wording) -> None:
    """To tonnes, and to one unit of effort. A multiple of no weight matters only for a biomass."""
    measure, around = line.key.measure, [*about, *_captions_about(table, "cpue", wording.heading)]
    if unit.tonnes:
        to_tonnes = 1.0 if measure == "cv" else unit.to_tonnes
        line.factor = to_tonnes / divisor_multiple(effort_divisor(around))
    elif any(map(names_biomass, around)) and not unit.not_weight:
        line.factor = unit.times
    line.is_biomass = measure == "index" and any(map(names_biomass, about))
    if measure == "cv":
        header = wording.label.text.partition("cv:")[0]
        texts = [wording.of_row, header, *_captions_about(table, "cv", wording.heading)]
        line.is_in_per_cent = any(map(is_in_per_cent, texts))


def _scale_money(table: Table, line: Line, unit: Unit, of_caption: Unit, wording: Wording) -> str:
    around = _captions_about(table, line.key.measure, wording.heading)
    divisor = effort_divisor([wording.of_row, wording.label.text, *around])
    measure = measure_by_divisor(line.key.measure, unit, divisor)
    if measure == "other":
        return "it is money for each unit of effort, and no cost"
    line.key, titles = line.key._replace(measure=measure), money_titles(table.block.titles)
    line.factor = unit.times
    if measure in ("price", "cost_per_tonne"):
        line.factor /= unit.per_tonnes or unit.tonnes or 1.0
    line.factor /= divisor_multiple(divisor) if measure == "cost" else 1
    line.factor *= _multiple_of_money(
        wording.header, unit, titles if measure in ("value", "total_cost") else money_titles(around)
    )
    line.factor /= count_of_weights(wording.header) if unit.per_tonnes else 1
    if (column := table.column_of("currency")) is not None:
        line.currency = ", ".join(distinct(text_of(table.grid[row][column]) for row in line.rows))
    else:
        signed = [text_of(cell) for cell in line.cells()[:20] if is_money(cell)]
        texts = [wording.of_row, wording.label.text, *around, *titles, *signed]
        line.currency = next(filter(None, map(currency_in, texts)), of_caption.currency)
    line.effort_unit = effort_unit_in(divisor)
    line.money_year, line.doubts = date_and_doubt(line.label, max(line.years), wording.header, around)
    return ""


def _multiple_of_money(header: str, unit: Unit, titles: list[str]) -> float:
    """What `unit` lacks: a short multiple, or that of a title about several kinds of money."""
    if unit.times != 1:
        return 1.0
    if currency_in(header):
        return short_multiple(header)
    return multiple_of_money_in(titles[0]) if titles else 1.0
