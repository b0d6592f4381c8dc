"""A book's description as the lines to paste under `books:`, each guess with its reason."""

import re
from collections import Counter
from itertools import pairwise
from pathlib import PurePath
from typing import Any

from catchbook._books.propose.choice import short_title
from catchbook._books.propose.proposal import Proposal, Settings, merged
from catchbook._books.reading import Reading
from catchbook._settings.book import BLANK, BookSettings
from catchbook._settings.folder import yaml_line

_FILL_IN = "fill in"
_ORDER = ["sheet", "table", "page", "range", "split", "rows", "columns", "headings", "set_in", "measure"]
_ORDER += [name for name in BookSettings.model_fields if name not in _ORDER]
_SHORT_FORMS = ("catch", "landings", "effort", "index", "price", "value")
_KINDS = {"discards", "of_which_discards", "removals", "numbers", "biomass", "recruits", "cpue"}


def shortest(value: Any) -> Any:
    """A list of one as its item, and a label that gives only a measure as that."""
    if isinstance(value, dict) and [*value] == ["measure"]:
        return value["measure"]
    if isinstance(value, dict):
        return {name: shortest(own) for name, own in value.items()}
    if isinstance(value, list):
        is_one = len(value) == 1 and not str(value[0]).startswith(("[", "{"))
        return shortest(value[0]) if is_one else list(map(shortest, value))
    return int(value) if isinstance(value, str) and re.fullmatch("0|[1-9][0-9]*", value) else value


def place_of(table: Proposal, tables: list[Proposal]) -> Settings:
    """Words of its title serve next year's edition too, and a range does not. So that is the last resort."""
    sheet, title = table.sheet, short_title(table.frame) if table.frame.titles else ""
    given = table.given.model_dump(include={"table", "page", "range"}, exclude_defaults=True)
    place = ({"sheet": sheet.name} if sheet.name else {}) | given
    beside = [own for own in tables if own.sheet.name == sheet.name and own.entry == table.entry]
    beside = [own for own in beside if own is not table and not _is_its_twin(own, table)]
    if not beside:
        return place
    if title and not any(title in own.frame.title or title == short_title(own.frame) for own in beside):
        return place | {"table": title}
    if not sheet.printed:
        return place | {"range": table.settings["range"]}
    shares_a_page = any(set(own.sheet.pages) & set(sheet.pages) for own in beside)
    return place | {"page": sheet.pages} | ({"table": title} if shares_a_page else {})


def _is_its_twin(other: Proposal, table: Proposal) -> bool:
    """A table that is folded stands beside itself, and one description serves both halves."""
    is_beside = other.sheet.printed is table.sheet.printed and other.sheet.top == table.sheet.top
    return is_beside and other.settings | {"range": ""} == table.settings | {"range": ""}


def settings_of(table: Proposal, tables: list[Proposal]) -> Settings:
    """Its description, but for what would tie it to this edition, and with its blanks."""
    found = {name: own for name, own in table.settings.items() if name != "range" and own not in ({}, [])}
    if not table.given.year:
        found.pop("year", None)
    found = merged(_with_short_forms(found), table.blanks)
    found |= {name: own for name, own in place_of(table, tables).items() if own}
    if asked := found.get("columns", {}).get(BLANK):
        others = {
            role: [own for own in names if own not in asked] for role, names in found["columns"].items()
        }
        found["columns"] = others | {BLANK: asked}
    return {name: found[name] for name in (*_ORDER, BLANK) if name in found}


def _with_short_forms(settings: Settings) -> Settings:
    """The one header of a measure, where it says nothing else, goes under `columns`."""
    labels, columns = dict(settings.get("labels", {})), dict(settings.get("columns", {}))
    counts = Counter(label.get("measure") for label in labels.values())
    # Under `columns`, a measure would leave out the table's other kinds of catch or index.
    has_kinds = counts.keys() & _KINDS or (counts["landings"] and counts["catch"])
    if not has_kinds and "measure" not in settings:
        for text, label in list(labels.items()):
            if [*label] == ["measure"] and label["measure"] in _SHORT_FORMS and counts[label["measure"]] == 1:
                columns[labels.pop(text)["measure"]] = [text]
    found = settings | {"labels": labels, "columns": columns}
    return {name: own for name, own in found.items() if own != {}}


def lines_of(settings: Settings, reasons: dict[str, str]) -> list[str]:
    lines = []

    def add(start: str, value: Any, reason: str) -> None:
        values = value.values() if isinstance(value, dict) else [value]
        reason = _FILL_IN if BLANK in values or start.strip() == yaml_line(BLANK) else reason
        lines.append(f"{start}: {yaml_line(value)}" + (f"  # {' '.join(reason.split())}" if reason else ""))

    for name, value in settings.items():
        if name == BLANK:
            lines.append(f"# {_FILL_IN}: put {yaml_line(value)} under `totals` or under `not_totals`")
        elif name in ("rows", "columns", "labels"):
            lines.append(f"{name}:")
            for key, own in ((key, own) for key, own in value.items() if own != []):
                first = key if name == "labels" else f"row {own[0]}" if name == "rows" else own[0]
                add(f"  {yaml_line(key)}", shortest(own), reasons.get(first, ""))
        else:
            add(name, value if name == "totals" else shortest(value), reasons.get(name, ""))
    return lines


def book_lines(reading: Reading, tables: list[Proposal]) -> list[str]:
    """Sheets that are described alike have one description, which then serves a new sheet too."""
    tables = tables[:1] + [own for before, own in pairwise(tables) if not _is_its_twin(before, own)]
    entries = [settings_of(table, reading.all_tables) for table in tables]
    unplaced = [{name: own for name, own in entry.items() if name != "sheet"} for entry in entries]
    is_one_a_sheet = len(tables) == len(reading.all_tables) == len({table.sheet.name for table in tables}) > 1
    if is_one_a_sheet and all(own == unplaced[0] for own in unplaced):
        entries = unplaced[:1]
    lines = [f"  {yaml_line(PurePath(reading.source.name).name)}:"]
    for table, entry in zip(tables, entries, strict=False):
        own = lines_of(entry, table.reasons)
        lines += [f"    {('  ' if at else '- ') * (len(entries) > 1)}{line}" for at, line in enumerate(own)]
    return lines
