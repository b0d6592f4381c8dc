"""Stop where two columns or rows could each be the same measure."""

from statistics import median
from typing import NamedTuple

from catchbook._books.detect.headings import Label
from catchbook._books.detect.table import Table
from catchbook._books.findings import Cure, Refusal
from catchbook._books.language.meanings import VERSION, has_word, kind_of_name
from catchbook._books.language.numbers import rough_number

_NEARLY_EQUAL = 1.1


class Place(NamedTuple):
    """Where a label stands, and how `columns` can name it."""

    cell: str
    setting: str


def second_units(catches: dict[int, Label]) -> set[int]:
    """Those that repeat another in a different unit, and so can check it."""
    first: dict[tuple[str, str, str, bool], float] = {}
    found = set()
    for position, label in catches.items():
        if label.unit.tonnes:
            scale = label.unit.to_tonnes
            if first.setdefault((label.outer_name, label.name, label.period, label.is_total), scale) != scale:
                found.add(position)
    return found


def in_larger_multiples(values: dict[int, Label]) -> set[int]:
    """As "Value (millions)" is beside "Value"."""
    alike = [
        (at, (own.outer_name, own.name, own.period, own.unit.currency), own.unit.times)
        for at, own in values.items()
    ]
    return {at for at, names, times in alike if any(own == names and less < times for _, own, less in alike)}


def refuse_ties(
    table: Table, parts: dict[int, Label], shared: set[str], has_total: bool, places: dict[int, Place]
) -> None:
    """Labels are apart if their names are surely names. `shared` are those that another measure has too."""
    settings, seen = table.settings, dict[tuple[str, str, str], int]()
    has_stocks = "stock" in table.label_columns
    are_alike = has_stocks and _are_versions(table, list(parts))
    for position, label in parts.items():
        # Beside a column of species, two bare words may be two sources as well as two fleets.
        is_a_name = label.stands_alone and not (
            has_stocks and (label.is_unheaded or are_alike or has_word(VERSION, label.name))
        )
        is_sure = is_a_name or label.name in shared or has_total or kind_of_name(label.name) or label.kind
        name = label.name if is_sure or settings.names_are or label.measure in settings.columns else ""
        rival = seen.get((label.outer_name, name, label.period))
        if rival is None and not label.period and (not name or ("", "", "") in seen):
            rival = next((at for (_, _, period), at in seen.items() if not period), None)
        if rival is not None:
            raise _tie(table, parts, [rival, position], places)
        seen[label.outer_name, name, label.period] = position


def are_nearly_equal(groups: list[list[float]], ratio: float) -> bool:
    """As versions of one figure are, and parts of it seldom."""
    ratios = [max(own) / min(own) for own in groups if len(own) > 1]
    return len(ratios) > 1 and median(ratios) < ratio


def _are_versions(table: Table, columns: list[int]) -> bool:
    if table.block.is_across or "item" in table.label_columns:
        return False
    rows = ([rough_number(table.grid[row][column]) for column in columns] for row in table.rows)
    return are_nearly_equal([[abs(value) for value in row if value] for row in rows], _NEARLY_EQUAL)


def _tie(table: Table, parts: dict[int, Label], pair: list[int], places: dict[int, Place]) -> Refusal:
    first, second = (parts[at] for at in pair)
    sentence = f"both {first.text!r} and {second.text!r} could be the {first.measure}."
    if "cost" in first.measure:
        sentence += " If they are items of one cost, put their sum in a column of its own."
    likeliest = sorted(parts, key=lambda at: not parts[at].unit.tonnes)
    cures: list[Cure] = [{"columns": {first.measure: [places[at].setting]}} for at in likeliest[:3]]
    if all(label.name for label in parts.values()) and first.measure == "catch":
        sentence += " If they are separate stocks, gears or regions, set `names_are`."
    place = f"{places[pair[0]].cell} and {places[pair[1]].cell.rpartition(', ')[2]}"
    return Refusal(table.problem(f"two of {first.measure}", place, sentence, cures))
