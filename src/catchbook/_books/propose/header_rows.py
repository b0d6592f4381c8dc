"""Give each header row its role."""

from collections import Counter
from math import prod

from catchbook._books.extract.grid import label_of, line_of, row_named
from catchbook._books.extract.layout import NAMES
from catchbook._books.language.dates import months_in_any_language, when
from catchbook._books.language.matching import has
from catchbook._books.language.meanings import dimension_in, is_total, meaning, names_animals
from catchbook._books.language.numbers import is_words
from catchbook._books.language.periods import period_named
from catchbook._books.language.units import Unit
from catchbook._books.propose.captions import kind_of_names
from catchbook._books.propose.headers import is_a_name, numbers_the_columns, years_in
from catchbook._books.propose.proposal import Proposal
from catchbook._books.propose.roles import NOT_NEEDED, Roles

_KINDS = {"name": "stock", "fleet": "gear", "country": "region"}
_ANY_YEAR = r"/\d{4}/"
_ITEM = "item", "it heads the figures"


def place_header_rows(roles: Roles) -> None:
    proposal, grid = roles.proposal, roles.grid
    rows = {str(role): list(names) for role, names in proposal.given.rows.items()}
    stated = {row for names in rows.values() for name in names for row in grid.rows_named(name)}
    figures = [
        column for column in grid.columns if column not in roles.of_column and proposal.column(column).texts
    ]
    corners = _corners(roles)
    for row in (row for row in grid.header_rows if row not in stated):
        texts, name = [label_of(grid.cells[row][column]) for column in figures], _name_of(proposal, row)
        role, reason = _role_of(proposal, row, texts)
        if role == "item" and row in corners:
            role, reason = _role_by_corner(corners, row, set(texts) - {""}, rows, len(grid.header_rows))
        elif role == "item" and proposal.is_across and (months := months_in_any_language(set(texts) - {""})):
            role, reason = "month", "it names months"
            proposal.add_labels({text: {"month": str(month)} for text, month in sorted(months.items())})
        rows.setdefault(role, []).append(name)
        proposal.reasons[f"row {name}"] = reason
    proposal.set("rows", rows)
    _place_rows_of_names(proposal, stated)


def _place_rows_of_names(proposal: Proposal, stated: set[int]) -> None:
    """A row that crosses another, and only names species, gears or regions, will take new names next year."""
    layout, rows = proposal.layout, proposal.settings["rows"]
    items = [axis for axis in layout.across if axis.role == "item"]
    taken = {axis.role for axis in (*layout.down, *layout.across)}
    pairs = set(zip(*(axis.texts for axis in items), strict=True))
    is_crossed = len(pairs) == prod(len(set(axis.texts)) for axis in items)
    for axis in items if len(items) > 1 and is_crossed and not proposal.given.names_are else ():
        names = [text for text in dict.fromkeys(axis.texts) if not is_total(text)]
        if axis.place in stated or len(names) < 2 or not all(map(is_a_name, names)):
            continue
        kind = kind_of_names(names, proposal.frame, "stock" if names_animals(names) else "")
        if kind and kind not in taken:
            name = _name_of(proposal, axis.place)
            rows = rows | {"item": [own for own in rows["item"] if own != name], kind: [name]}
            taken.add(kind)
            proposal.reasons[f"row {name}"] = f"its cells read as names of a {kind}"
            proposal.set("rows", {role: own for role, own in rows.items() if own})


def _role_of(proposal: Proposal, row: int, texts: list[str]) -> tuple[str, str]:
    year_row, labels = proposal.frame.year_row, set(texts) - {""}
    if row == year_row:
        return "year", "it holds years"
    if numbers_the_columns(proposal.grid.cells[row]) or (
        row != proposal.grid.header_rows[0] and numbers_the_columns(texts)
    ):
        return "nothing", "it numbers the columns"
    if (
        row < (year_row or 0)
        and len(labels) == len(texts) > 1
        and all(any(map(str.isdigit, own)) for own in texts)
    ):
        return "nothing", "it has the years of another calendar"
    periods = [label for label in labels if period_named(label) or is_total(label)]
    are_plain = all(meaning(own).unit == Unit() and meaning(own).measure in ("", "count") for own in periods)
    if len(periods) == len(labels) and len(set(map(period_named, periods)) - {""}) > 1 and are_plain:
        return "month", "it names months"
    return _ITEM


def _corners(roles: Roles) -> dict[int, str]:
    """By row, the words at its start that say what its labels are, as "Stock" and "Unit" do."""
    grid, anchor = roles.grid, roles.proposal.frame.year_column
    if anchor is None:
        return {}
    labelled = [own for own in roles.of_column if own != anchor and roles.proposal.column(own).texts]
    corners = {row: line_of(grid.cells[row][: anchor + 1]) for row in grid.header_rows}
    counts, found = Counter(corners.values()), {}
    for row, corner in corners.items():
        cells = grid.cells[row]
        heads_years = has(label_of(cells[anchor]), "labels.year", "labels.date") and not years_in(cells)
        if corner and counts[corner] == 1 and not heads_years and all(cells[own] == "" for own in labelled):
            found[row] = corner
    return found


def _role_by_corner(
    corners: dict[int, str], row: int, labels: set[str], taken: dict[str, list[str]], count: int
) -> tuple[str, str]:
    """`count` is that of all the header rows."""
    kind = meaning(corners[row]).dimension or dimension_in(corners[row])
    kind = _KINDS.get(kind, kind)
    if kind in ("unit", "region") or (kind in NAMES and kind not in taken and any(map(is_words, labels))):
        return kind, f"it starts with {corners[row]!r}"
    names_measures = any(meaning(label).measure not in ("", "count") for label in labels)
    is_needed = len(corners) == count and "item" not in taken and (count == 1 or names_measures)
    # Without its corner's word, a row of names may still tell the columns apart.
    return _ITEM if is_needed or (not kind and len(corners) < 3) else ("nothing", NOT_NEEDED)


def _name_of(proposal: Proposal, row: int) -> str:
    """Words serve next year's edition better than a number, as lines may be added above."""
    sheet, number = proposal.sheet, proposal.grid.numbers[row]
    texts = map(label_of, sheet.rows[row][:20] if row < len(sheet.rows) else [])
    words = (
        text for text in texts if (is_words(text) or text == "(1)") and not when(text) and len(text) < 40
    )
    names = [*words, *[_ANY_YEAR] * (row == proposal.frame.year_row)]
    named = next((text for text in names if row_named(sheet, text) == row), "")
    return named or (number if len(number.partition("/")[0]) < 4 else f"row {number}")
