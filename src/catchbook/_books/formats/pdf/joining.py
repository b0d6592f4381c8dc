"""Join the parts of a table that runs over several pages, and lay a table out as a sheet."""

import re
from collections import defaultdict
from itertools import pairwise
from statistics import median

from catchbook._books.formats.pdf import wording
from catchbook._books.formats.pdf.ink import Extent, runs
from catchbook._books.formats.pdf.tables import BodyRow, Table
from catchbook._books.formats.sheet import Printed

# Points by which labels that are meant to be in line may differ.
_JITTER = 3.0
# A row, a column and a size.
_Indent = tuple[int, int, float]
_NUMBERED = re.compile(r"\d+[.)]? ?[^\W\d]")


def joined_tables(parts: list[Table]) -> tuple[list[Table], list[int]]:
    """Also the pages that open with rows that seem to go on from the page before, but do not fit it."""
    tables: list[Table] = []
    unjoined = []
    for part in parts:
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
    return tables, unjoined


def _is_continued(earlier: Table, part: Table) -> bool:
    """Under the same number, though with a heading or a unit of its own."""
    before, after = (
        {found["number"] for text in own.titles if (found := wording.CAPTION.match(text))}
        for own in (earlier, part)
    )
    return bool(before & after) and any(map(wording.CONTINUED.search, part.titles))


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
        overlaps = [column.overlap(own) for own in earlier.columns]
        *_, second, most = sorted(overlaps)
        if second <= 0 and most > 2 * second:
            places.append(overlaps.index(most))
    filled = [[i for i, cell in zip(places, row.cells, strict=False) if cell] for row in part.body]
    if len(places) == len(part.columns) and all(len(set(own)) == len(own) for own in filled):
        return (
            places if all(text in ("", before[i]) for text, i in zip(after, places, strict=False)) else None
        )
    return same_order if len(part.columns) == len(earlier.columns) and not after else None


def _extend(table: Table, part: Table, places: list[int]) -> None:
    # Left and right pages have different margins.
    shifts = [own.right - table.columns[i].right for own, i in zip(part.columns, places, strict=True)][1:]
    shift = median(shifts) if shifts and max(shifts) - min(shifts) < _JITTER else 0.0
    for row in part.body:
        cells = [""] * len(table.columns)
        for place, cell in zip(places, row.cells, strict=True):
            cells[place] = cells[place] or cell
        labels = {places[i]: Extent(own.left - shift, own.right - shift) for i, own in row.labels.items()}
        table.body.append(BodyRow(cells, row.printed, labels))
    notes = (table.notes | {text: own for text, own in part.notes.items() if text not in table.notes}).items()
    table.notes = {
        text: own for text, own in notes if not (wording.CONTINUED.search(text) and len(text) < 40)
    }
    table.page_head = part.page_head


def cells_of(table: Table) -> tuple[list[list[str]], list[_Indent], list[Printed]]:
    blanks = [""] * (len(table.columns) - 1)
    head = [[title, *blanks] for title in table.titles] + table.header
    rows = head + [row.cells for row in table.body] + [[note, *blanks] for note in table.notes]
    printed = [Printed(table.page, number) for number in range(1, len(head) + 1)]
    printed += [row.printed for row in table.body] + [*table.notes.values()]
    return rows, _indents(table.body, len(head)), printed


def _indents(body: list[BodyRow], first: int) -> list[_Indent]:
    by_column: defaultdict[int, dict[int, Extent]] = defaultdict(dict)
    for number, row in enumerate(body, first):
        for column, label in row.labels.items():
            by_column[column][number] = label
    indents = []
    for column, labels in by_column.items():
        # Serial numbers are set right or by hand, so where such labels start says nothing.
        numbered = [n for n in labels if _NUMBERED.match(body[n - first].cells[column])]
        steps = _steps([label.left for label in labels.values()])
        others = (
            _steps([label.right for label in labels.values()]),
            _steps([label.middle for label in labels.values()]),
        )
        if len(numbered) > 0.7 * len(labels) or (len(labels) > 2 and min(map(len, others)) < len(steps)):
            continue
        for outer, step in pairwise(steps):
            # One label far in, such as a centred Total, is not a part of the row above.
            if len(step) > 1 or step[0] - outer[0] <= 20:
                size = round(step[0] - steps[0][0], 1)
                indents += [(number, column, size) for number, own in labels.items() if own.left in step]
    return indents


def _steps(places: list[float]) -> list[list[float]]:
    return runs(sorted(places), lambda run, place: place - run[0] <= _JITTER)
