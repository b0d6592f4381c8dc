"""Give each header row its role."""

from collections import Counter
from math import prod

from catchbook._books.extract.grid import label_of, line_of, row_named
from catchbook._books.extract.layout import NAMES
from catchbook._books.language.dates import months_in_any_language, parse_year
from catchbook._books.language.matching import has_word
from catchbook._books.language.meanings import dimension_in, is_total, meaning_of, names_animals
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


def assign_header_rows(roles: Roles) -> None:
    """Set `rows`: the role of each header row that the user has not described."""
    proposal, grid = roles.proposal, roles.grid
    rows = {str(role): list(names) for role, names in proposal.given.rows.items()}
    stated = {row for names in rows.values() for name in names for row in grid.rows_named(name)}
    figures = [
        place for place in grid.columns if place not in roles.of_column and proposal.column(place).texts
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
    _assign_rows_of_names(proposal, stated)


def _assign_rows_of_names(proposal: Proposal, stated: set[int]) -> None:
    """Give a header row that only names species, gears or regions that role, if it crosses another row.

    The description then serves the new names of next year's edition too.
    """
    layout, rows = proposal.layout, proposal.settings["rows"]
    items = [axis for axis in layout.across if axis.role == "item"]
    taken = {axis.role for axis in (*layout.down, *layout.across)}
    pairs = set(zip(*(axis.texts for axis in items), strict=True))
    is_crossed = len(pairs) == prod(len(set(axis.texts)) for axis in items)
    if len(items) > 1 and is_crossed and not proposal.given.names_are:
        for axis in items:
            names = [text for text in dict.fromkeys(axis.texts) if not is_total(text)]
            if axis.place in stated or len(names) < 2 or not all(map(is_a_name, names)):
                continue
            kind = kind_of_names(names, proposal.frame, "stock" if names_animals(names) else "")
            if kind and kind not in taken:
                name = _name_of(proposal, axis.place)
                rows = rows | {"item": [other for other in rows["item"] if other != name], kind: [name]}
                taken.add(kind)
                proposal.reasons[f"row {name}"] = f"its cells read as names of a {kind}"
                proposal.set("rows", {role: listed for role, listed in rows.items() if listed})


def _role_of(proposal: Proposal, row: int, texts: list[str]) -> tuple[str, str]:
    """Guess a header row's role from its `texts` over the figures. Return it with the reason."""
    year_row, labels = proposal.frame.year_row, set(texts) - {""}
    if row == year_row:
        return "year", "it holds years"
    is_below_the_first = row != proposal.grid.header_rows[0]
    if numbers_the_columns(proposal.grid.cells[row]) or (is_below_the_first and numbers_the_columns(texts)):
        return "nothing", "it numbers the columns"
    have_digits = all(any(map(str.isdigit, text)) for text in texts)
    if row < (year_row or 0) and len(labels) == len(texts) > 1 and have_digits:
        return "nothing", "it has the years of another calendar"
    periods = [label for label in labels if period_named(label) or is_total(label)]
    are_plain = all(
        meaning_of(period).unit == Unit() and meaning_of(period).measure in ("", "count")
        for period in periods
    )
    if len(periods) == len(labels) and len(set(map(period_named, periods)) - {""}) > 1 and are_plain:
        return "month", "it names months"
    return _ITEM


def _corners(roles: Roles) -> dict[int, str]:
    """Return, by row, the words at its start that say what its labels are, such as "Stock" or "Unit"."""
    grid, anchor = roles.grid, roles.proposal.frame.year_column
    if anchor is None:
        return {}
    labelled = [place for place in roles.of_column if place != anchor and roles.proposal.column(place).texts]
    corners = {row: line_of(grid.cells[row][: anchor + 1]) for row in grid.header_rows}
    counts, labels = Counter(corners.values()), {}
    for row, corner in corners.items():
        cells = grid.cells[row]
        heads_years = has_word(label_of(cells[anchor]), "labels.year", "labels.date") and not years_in(cells)
        is_alone = all(cells[column] == "" for column in labelled)
        if corner and counts[corner] == 1 and not heads_years and is_alone:
            labels[row] = corner
    return labels


def _role_by_corner(
    corners: dict[int, str], row: int, labels: set[str], taken: dict[str, list[str]], count: int
) -> tuple[str, str]:
    """Guess a header row's role from its first words, with the reason. The table has `count` header rows."""
    kind = meaning_of(corners[row]).dimension or dimension_in(corners[row])
    kind = _KINDS.get(kind, kind)
    if kind in ("unit", "region") or (kind in NAMES and kind not in taken and any(map(is_words, labels))):
        return kind, f"it starts with {corners[row]!r}"
    names_measures = any(meaning_of(label).measure not in ("", "count") for label in labels)
    is_needed = len(corners) == count and "item" not in taken and (count == 1 or names_measures)
    # Without its corner's word, a row of names may still tell the columns apart.
    return _ITEM if is_needed or (not kind and len(corners) < 3) else ("nothing", NOT_NEEDED)


def _name_of(proposal: Proposal, row: int) -> str:
    """Return how `rows` can name a row: by a word in it if possible, as next year may add lines above."""
    sheet, number = proposal.sheet, proposal.grid.numbers[row]
    texts = map(label_of, sheet.rows[row][:20] if row < len(sheet.rows) else [])
    words = (
        text
        for text in texts
        if (is_words(text) or text == "(1)") and not parse_year(text) and len(text) < 40
    )
    names = [*words, _ANY_YEAR] if row == proposal.frame.year_row else list(words)
    named = next((text for text in names if row_named(sheet, text) == row), "")
    return named or (number if len(number.partition("/")[0]) < 4 else f"row {number}")
