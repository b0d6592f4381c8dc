"""Join the parts of a table that runs over several pages, and lay a table out as a sheet."""

import re
from collections import defaultdict
from dataclasses import replace
from statistics import median
from typing import NamedTuple

from catchbook._books.formats.pdf import wording
from catchbook._books.formats.pdf.tables import BodyRow, Extent, Table
from catchbook._books.formats.sheet import Printed, Sheet

# Points by which labels that are meant to be in line may differ.
_JITTER = 3.0
_NUMBERED = re.compile(r"\d+[.)]? ?[^\W\d]")


class Joined(NamedTuple):
    """`unjoined_pages` open with rows that seem to go on from the page before, but do not fit its columns."""

    tables: list[Table]
    unjoined_pages: list[int]


def joined_tables(parts: list[Table]) -> Joined:
    tables: list[Table] = []
    unjoined = []
    for part in parts:
        if tables and _is_rest_on_page(tables[-1], part) and (places := _places(tables[-1], part)):
            _extend(tables[-1], _numbered_on(tables[-1], part), places)
            continue
        if tables and _may_follow(tables[-1], part):
            earlier = tables[-1]
            is_overleaf = part.page > earlier.body[-1].printed.page
            places = _places(earlier, part) if is_overleaf else None
            if places is not None:
                _extend(earlier, part, places)
                continue
            if is_overleaf and earlier.header and not part.header:
                unjoined.append(part.page)
            if _has_other_years(earlier, part) or any(map(wording.CONTINUED.search, part.titles)):
                part.titles = list(earlier.titles)
        elif tables and _is_continued(tables[-1], part):
            part.titles = [*filter(wording.CAPTION.match, tables[-1].titles), *part.titles]
        if len(part.columns) > 1 and (part.header or len(part.body) > 1):
            tables.append(part)
    return Joined(tables, unjoined)


def _is_continued(earlier: Table, part: Table) -> bool:
    """Under the same number, though with a heading or a unit of its own."""
    before, after = (
        {found["number"] for text in own.titles if (found := wording.CAPTION.match(text))}
        for own in (earlier, part)
    )
    return bool(before & after) and any(map(wording.CONTINUED.search, part.titles))


def _is_rest_on_page(earlier: Table, part: Table) -> bool:
    """Rows after a wide gap, with no header of their own."""
    is_closed = bool(earlier.notes) or any(map(wording.CAPTION.match, part.titles))
    return (
        part.page == earlier.body[-1].printed.page and bool(earlier.header) and not (part.header or is_closed)
    )


def _numbered_on(earlier: Table, part: Table) -> Table:
    """Its titles become headings among the rows."""
    blanks = [""] * (len(part.columns) - 1)
    headings = [BodyRow([text, *blanks], Printed(part.page, n), {}) for n, text in enumerate(part.titles, 1)]
    last = earlier.body[-1].printed.row
    return replace(
        part,
        body=[
            row._replace(printed=Printed(part.page, last + row.printed.row)) for row in headings + part.body
        ],
        notes=[note._replace(printed=Printed(part.page, last + note.printed.row)) for note in part.notes],
    )


def _words(texts: list[str]) -> set[str]:
    return set(re.findall(r"\w+(?:\.\d+)*", wording.CONTINUED.sub("", " ".join(texts)).lower()))


def _may_follow(earlier: Table, part: Table) -> bool:
    """Whether it comes straight after the other, and has no title of its own."""
    if part.page - earlier.body[-1].printed.page > 1:
        return False
    titles = [text for text in part.titles if text not in earlier.page_head or text in earlier.titles]
    if earlier.running_head and earlier.running_head not in earlier.titles:
        titles = [text for text in titles if text not in part.running_head]
    own, known = _words(titles), _words(earlier.titles)
    if any(map(wording.CONTINUED.search, titles)):
        return own <= known | {"table", "from", "previous", "page"}
    return not own or own == known or set(titles) <= set(earlier.titles)


def _has_other_years(earlier: Table, part: Table) -> bool:
    before, after = ({c for row in own.header for c in row if wording.is_year(c)} for own in (earlier, part))
    return bool(before and after) and before != after


def _headings(table: Table) -> list[str]:
    return [
        wording.CONTINUED.sub("", " ".join(cells)).strip(" (),.-")
        for cells in zip(*table.header, strict=True)
    ]


def _places(earlier: Table, part: Table) -> list[int] | None:
    """Which of the earlier columns each of the part's is. None if it is not the same table."""
    same_order = list(range(len(part.columns)))
    before, after = _headings(earlier), _headings(part)
    if after and before == after:
        return same_order
    if after and list(dict.fromkeys(filter(None, before))) != list(dict.fromkeys(filter(None, after))):
        return None
    places = []
    for column in part.columns:
        overlaps = [min(column.right, own.right) - max(column.left, own.left) for own in earlier.columns]
        *_, second, most = sorted(overlaps)
        if second <= 0 and most > 2 * second:
            places.append(overlaps.index(most))
    if len(places) == len(part.columns) and not _clash(part, places):
        return (
            None
            if after and any(h and before[i] != h for h, i in zip(after, places, strict=True))
            else places
        )
    return same_order if len(part.columns) == len(earlier.columns) and not after else None


def _clash(part: Table, places: list[int]) -> bool:
    filled = ([place for place, cell in zip(places, row.cells, strict=True) if cell] for row in part.body)
    return any(len(set(own)) < len(own) for own in filled)


def _extend(table: Table, part: Table, places: list[int]) -> None:
    # Left and right pages have different margins.
    shifts = [
        own.right - table.columns[place].right for own, place in zip(part.columns, places, strict=True)
    ][1:]
    shift = median(shifts) if shifts and max(shifts) - min(shifts) < _JITTER else 0.0
    for row in part.body:
        cells = [""] * len(table.columns)
        for place, cell in zip(places, row.cells, strict=True):
            cells[place] = cells[place] or cell
        labels = {places[i]: Extent(own.left - shift, own.right - shift) for i, own in row.labels.items()}
        table.body.append(BodyRow(cells, row.printed, labels))
    known = {note.text for note in table.notes}
    table.notes += [note for note in part.notes if note.text not in known]
    table.notes = [
        note for note in table.notes if not (wording.CONTINUED.search(note.text) and len(note.text) < 40)
    ]
    table.page_head = part.page_head


def sheet_of(table: Table, name: str) -> Sheet:
    blanks = [""] * (len(table.columns) - 1)
    head = [[title, *blanks] for title in table.titles] + table.header
    rows = head + [row.cells for row in table.body] + [[note.text, *blanks] for note in table.notes]
    printed = [Printed(table.page, number) for number in range(1, len(head) + 1)]
    printed += [row.printed for row in table.body] + [note.printed for note in table.notes]
    return Sheet(name, "", rows, indents=_indents(table.body, len(head)), printed=printed)


def _indents(body: list[BodyRow], first: int) -> dict[tuple[int, int], float]:
    by_column: defaultdict[int, dict[int, Extent]] = defaultdict(dict)
    for number, row in enumerate(body, first):
        for column, label in row.labels.items():
            by_column[column][number] = label
    indents = {}
    for column, labels in by_column.items():
        # Serial numbers are set right or by hand, so where such labels start says nothing.
        if sum(bool(_NUMBERED.match(body[number - first].cells[column])) for number in labels) > 0.7 * len(
            labels
        ):
            continue
        steps = _steps([label.left for label in labels.values()])
        others = (
            [own.right for own in labels.values()],
            [(own.left + own.right) / 2 for own in labels.values()],
        )
        if len(labels) > 2 and any(len(_steps(own)) < len(steps) for own in others):
            continue
        for number, label in labels.items():
            step = max(own for own in steps if own <= label.left)
            is_lone = sum(0 <= own.left - step <= _JITTER for own in labels.values()) == 1
            # One label far in, such as a centred Total, is not a part of the row above.
            is_far = step - max((own for own in steps if own < step), default=step) > 20
            if step > steps[0] and not (is_lone and is_far):
                indents[number, column] = round(step - steps[0], 1)
    return indents


def _steps(places: list[float]) -> list[float]:
    steps: list[float] = []
    for place in sorted(places):
        if not steps or place - steps[-1] > _JITTER:
            steps.append(place)
    return steps
