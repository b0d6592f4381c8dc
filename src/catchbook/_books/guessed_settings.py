"""A book's guessed description, as settings to paste under `books:`. Each is tried before it is printed."""

from collections import defaultdict
from pathlib import PurePath
from typing import Any, NamedTuple

from catchbook._books.cures import shortest, with_cures
from catchbook._books.description import Description
from catchbook._books.detect.choice import short_title
from catchbook._books.formats.sheet import column_letters
from catchbook._books.reading import Reading, Source, read_book
from catchbook._problems import InputError
from catchbook._settings.book import BookSettings
from catchbook._settings.folder import yaml_line

Settings = dict[str, Any]


class _Setting(NamedTuple):
    """`name` may be a part of one: `columns.catch`."""

    name: str
    value: Any
    reason: str


def guessed_yaml(source: Source, given: BookSettings) -> str:
    reading = read_book(source, [given], {})
    if problems := [own for own in reading.findings.problems if not own.stock]:
        raise InputError(*reading.findings.folded(with_cures(problems, {source.name: reading})))
    tables = [table.description for table in reading.tables if table.description.lines]
    start = given.model_dump(exclude_defaults=True)
    places = [start | _place_of(table, [own.description for own in reading.tables]) for table in tables]
    guesses = [_guesses_of(table) for table in tables]
    if not _reads_the_same(reading, places):
        # The tables cannot be picked one by one, so one description must serve them all.
        places, guesses = (
            [start],
            [[own for own in guesses[0] if all(own[:2] in [g[:2] for g in other] for other in guesses)]],
        )
    lines = [f"  {yaml_line(PurePath(source.name).name)}:"]
    for place, own, kept in zip(places, guesses, _those_that_hold(reading, places, guesses), strict=True):
        entry = _entry(place, own, kept)
        lines += (
            [f"    {'- ' if at == 0 else '  '}{line}" for at, line in enumerate(entry)]
            if len(places) > 1
            else [f"    {line}" for line in entry]
        )
    return "\n".join(lines)


def _place_of(table: Description, tables: list[Description]) -> Settings:
    """Words of its title are the likelier to serve next year's edition too."""
    block, sheet = table.block, table.block.sheet
    beside = [own for own in tables if own is not table and own.block.sheet.name == sheet.name]
    place = {"sheet": sheet.name} if sheet.name else {}
    title = short_title(block) if block.titles else ""
    if not beside:
        return place
    if title and title not in [short_title(own.block) for own in beside]:
        return place | {"table": title}
    if sheet.printed:
        return {"page": sheet.pages}
    top = min((*block.rows_above, *block.header_rows)) + sheet.top + 1
    bottom = max(block.rows) + len(block.notes) + sheet.top + 1
    first, last = (column_letters(block.columns[end] + sheet.left) for end in (0, -1))
    return place | {"range": f"{first}{top}:{last}{bottom}"}


def _guesses_of(table: Description) -> list[_Setting]:
    by_name = defaultdict(list)
    for guess in table.guesses:
        by_name[guess.setting].append(guess)
    found = []
    for name, guesses in by_name.items():
        values = list(dict.fromkeys(guess.value for guess in guesses))
        if name.startswith("columns."):
            found.append(_Setting(name, values, guesses[0].reason))
        elif len(values) == 1 and values[0] is not None and not getattr(table.settings, name):
            found.append(_Setting(name, values[0], guesses[0].reason))
    return [own for own in found if _is_valid(own)]


def _is_valid(setting: _Setting) -> bool:
    """Some roles, such as a country's, can only be guessed."""
    try:
        BookSettings(**_with({}, [setting]))
    except ValueError:
        return False
    return True


def _with(place: Settings, guesses: list[_Setting]) -> Settings:
    found = place | ({"columns": dict(place["columns"])} if "columns" in place else {})
    for name, value, _ in guesses:
        if name.startswith("columns."):
            found.setdefault("columns", {}).setdefault(name.removeprefix("columns."), value)
        else:
            found[name] = value
    return found


def _figures(reading: Reading) -> list[Any]:
    has_discards = any(own.key.measure == "discards" for own in reading.series)
    found = (
        (own.key, own.part, own.years, own.periods, own.values, own.is_trips)
        + (own.is_of_recruits, has_discards and own.holds)
        for own in reading.series
    )
    return sorted(map(repr, found))


def _reads_the_same(reading: Reading, settings: list[Settings]) -> bool:
    again = read_book(reading.source, [BookSettings(**own) for own in settings], {})
    return again.findings.counts.total() <= reading.findings.counts.total() and _figures(again) == _figures(
        reading
    )


def _those_that_hold(
    reading: Reading, places: list[Settings], guesses: list[list[_Setting]]
) -> list[list[_Setting]]:
    """A setting says more than a guess, as it holds for the whole table. Some would so change the reading."""

    def holds(chosen: list[list[_Setting]]) -> bool:
        return _reads_the_same(
            reading, [_with(place, own) for place, own in zip(places, chosen, strict=True)]
        )

    if holds(guesses):
        return guesses
    kept: list[list[_Setting]] = [[] for _ in guesses]
    for name in dict.fromkeys(own.name for table in guesses for own in table):
        more = [
            [*old, *(own for own in table if own.name == name)]
            for old, table in zip(kept, guesses, strict=True)
        ]
        kept = more if holds(more) else kept
    return kept


def _entry(place: Settings, guesses: list[_Setting], kept: list[_Setting]) -> list[str]:
    reasons = {own.name: f"  # {' '.join(own.reason.split())}" for own in kept}
    lines = []
    for name, value in _with(place, kept).items():
        if name == "columns":
            lines += [
                "columns:",
                *(
                    f"  {role}: {yaml_line(shortest(own))}{reasons.get(f'columns.{role}', '')}"
                    for role, own in value.items()
                ),
            ]
        else:
            lines.append(f"{name}: {yaml_line(shortest(value))}{reasons.get(name, '')}")
    others = [
        f"# guessed, but not to be set: {own.name} {yaml_line(shortest(own.value))}"
        for own in guesses
        if own not in kept
    ]
    return [*(lines or ["{}"]), *others]
