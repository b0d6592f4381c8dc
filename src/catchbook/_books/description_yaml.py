"""Write a book's description as the YAML to paste under `books:`, each guess with its reason."""

import re
from collections import Counter
from itertools import pairwise
from pathlib import PurePath
from typing import Any

from catchbook._books.propose.proposal import Proposal, Settings, merged
from catchbook._books.propose.table_choice import short_title
from catchbook._books.reading import Reading
from catchbook._settings.book import BLANK, BookSettings
from catchbook._settings.folder import yaml_line

_FILL_IN = "fill in"
_ORDER = ["sheet", "table", "page", "range", "split", "rows", "columns", "headings", "set_in", "measure"]
_ORDER += [name for name in BookSettings.model_fields if name not in _ORDER]
_SHORT_FORMS = ("catch", "landings", "effort", "index", "price", "value")
_KINDS = {"discards", "of_which_discards", "removals", "numbers", "biomass", "recruits", "cpue"}


def short_form(value: Any) -> Any:
    """Shorten a setting: a list of one to its element, and a label with only a measure to that measure."""
    if isinstance(value, dict) and [*value] == ["measure"]:
        return value["measure"]
    if isinstance(value, dict):
        return {name: short_form(inner) for name, inner in value.items()}
    if isinstance(value, list):
        is_one = len(value) == 1 and not str(value[0]).startswith(("[", "{"))
        return short_form(value[0]) if is_one else list(map(short_form, value))
    return int(value) if isinstance(value, str) and re.fullmatch("0|[1-9][0-9]*", value) else value


def _settings_that_locate(table: Proposal, tables: list[Proposal]) -> Settings:
    """Return the settings that pick this table out among the book's `tables`.

    Words of its title serve next year's edition too, and a range does not. So a range is the last resort.
    """
    sheet, title = table.sheet, short_title(table.frame) if table.frame.titles else ""
    given = table.given.model_dump(include={"table", "page", "range"}, exclude_defaults=True)
    place = ({"sheet": sheet.name} if sheet.name else {}) | given
    beside = [other for other in tables if other.sheet.name == sheet.name and other.entry == table.entry]
    beside = [other for other in beside if other is not table and not _are_halves(other, table)]
    if not beside:
        return place
    if title and not any(title in other.frame.title or title == short_title(other.frame) for other in beside):
        return place | {"table": title}
    if not sheet.printed:
        return place | {"range": table.settings["range"]}
    shares_a_page = any(set(other.sheet.pages) & set(sheet.pages) for other in beside)
    return place | {"page": sheet.pages} | ({"table": title} if shares_a_page else {})


def _are_halves(other: Proposal, table: Proposal) -> bool:
    """Whether these are two halves of one table, printed side by side. One description serves both."""
    is_beside = other.sheet.printed is table.sheet.printed and other.sheet.top == table.sheet.top
    return is_beside and other.settings | {"range": ""} == table.settings | {"range": ""}


def settings_of(table: Proposal, tables: list[Proposal]) -> Settings:
    """Return a table's description with its blanks, and without what would tie it to this edition."""
    settings = {
        name: value for name, value in table.settings.items() if name != "range" and value not in ({}, [])
    }
    if not table.given.year:
        settings.pop("year", None)
    settings = merged(_with_short_forms(settings), table.blanks)
    settings |= {name: value for name, value in _settings_that_locate(table, tables).items() if value}
    if asked := settings.get("columns", {}).get(BLANK):
        others = {
            role: [header for header in names if header not in asked]
            for role, names in settings["columns"].items()
        }
        settings["columns"] = others | {BLANK: asked}
    return {name: settings[name] for name in (*_ORDER, BLANK) if name in settings}


def _with_short_forms(settings: Settings) -> Settings:
    """Move a measure's only header from `labels` to `columns`, where it says nothing but the measure."""
    labels, columns = dict(settings.get("labels", {})), dict(settings.get("columns", {}))
    counts = Counter(label.get("measure") for label in labels.values())
    # Under `columns`, a measure would leave out the table's other kinds of catch or index.
    has_kinds = counts.keys() & _KINDS or (counts["landings"] and counts["catch"])
    if not has_kinds and "measure" not in settings:
        for text, label in list(labels.items()):
            if [*label] == ["measure"] and label["measure"] in _SHORT_FORMS and counts[label["measure"]] == 1:
                columns[labels.pop(text)["measure"]] = [text]
    shortened = settings | {"labels": labels, "columns": columns}
    return {name: value for name, value in shortened.items() if value != {}}


def lines_of(settings: Settings, reasons: dict[str, str]) -> list[str]:
    """Return settings as lines of YAML, with their reasons as comments."""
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
            for key, entry in value.items():
                if entry == []:
                    continue
                # A reason is kept under a label's text, a header row's name or a column's header.
                subject = key if name == "labels" else f"row {entry[0]}" if name == "rows" else entry[0]
                add(f"  {yaml_line(key)}", short_form(entry), reasons.get(subject, ""))
        else:
            add(name, value if name == "totals" else short_form(value), reasons.get(name, ""))
    return lines


def book_lines(reading: Reading, tables: list[Proposal]) -> list[str]:
    """Return a book's entry under `books:` as lines of YAML.

    Sheets that are described alike get one description, which then serves a new sheet too.
    """
    tables = tables[:1] + [table for before, table in pairwise(tables) if not _are_halves(before, table)]
    entries = [settings_of(table, reading.all_tables) for table in tables]
    unplaced = [{name: value for name, value in entry.items() if name != "sheet"} for entry in entries]
    is_one_a_sheet = len(tables) == len(reading.all_tables) == len({table.sheet.name for table in tables}) > 1
    if is_one_a_sheet and all(entry == unplaced[0] for entry in unplaced):
        entries = unplaced[:1]
    lines = [f"  {yaml_line(PurePath(reading.source.name).name)}:"]
    for table, entry in zip(tables, entries, strict=False):
        table_lines = lines_of(entry, table.reasons)
        for i, line in enumerate(table_lines):
            bullet = "" if len(entries) == 1 else "  " if i else "- "
            lines.append(f"    {bullet}{line}")
    return lines
