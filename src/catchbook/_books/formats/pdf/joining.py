"""Join the parts of a table that runs over several pages, and lay a table out as a sheet."""

import re
from collections import defaultdict
from itertools import pairwise
from statistics import median

from catchbook._books.formats.pdf import patterns
from catchbook._books.formats.pdf.page_content import Extent, split_runs
from catchbook._books.formats.pdf.tables import BodyRow, Table
from catchbook._books.formats.sheet import PdfRow

# Points by which labels that are meant to be aligned may differ.
_ALIGNMENT_TOLERANCE = 3.0
# A row, a column and a size.
_Indent = tuple[int, int, float]
_NUMBERED = re.compile(r"\d+[.)]? ?[^\W\d]")


def joined_tables(parts: list[Table]) -> tuple[list[Table], list[int]]:
    """Join each part to the table that it continues.

    Also return the pages whose first rows seem to continue a table, but do not fit its columns.
    """
    tables: list[Table] = []
    unjoined = []
    for part in parts:
        if tables and _may_follow(tables[-1], part):
            earlier = tables[-1]
            is_on_later_page = part.page > earlier.body[-1].printed.page
            column_map = _match_columns(earlier, part) if is_on_later_page else None
            if column_map is not None:
                _extend(earlier, part, column_map)
                continue
            if is_on_later_page and earlier.header and not part.header:
                unjoined.append(part.page)
            if _has_other_years(earlier, part) or any(map(patterns.CONTINUED.search, part.titles)):
                part.titles = list(earlier.titles)
        elif tables and _is_continued(tables[-1], part):
            part.titles = [*filter(patterns.CAPTION.match, tables[-1].titles), *part.titles]
        if len(part.columns) > 1 and (part.header or len(part.body) > 1):
            tables.append(part)
    return tables, unjoined


def _is_continued(earlier: Table, part: Table) -> bool:
    """Return whether a part says that it continues the table of the same number. It may add a title."""
    before, after = (
        {match["number"] for text in table.titles if (match := patterns.CAPTION.match(text))}
        for table in (earlier, part)
    )
    return bool(before & after) and any(map(patterns.CONTINUED.search, part.titles))


def _words(texts: list[str]) -> set[str]:
    return set(re.findall(r"\w+(?:\.\d+)*", patterns.CONTINUED.sub("", " ".join(texts)).lower()))


def _may_follow(earlier: Table, part: Table) -> bool:
    """Return whether a part comes straight after the earlier table, and has no new title."""
    if part.page - earlier.body[-1].printed.page > 1:
        return False
    titles = [text for text in part.titles if text not in earlier.page_head or text in earlier.titles]
    if earlier.running_head and earlier.running_head not in earlier.titles:
        titles = [text for text in titles if text not in part.running_head]
    title_words, known = _words(titles), _words(earlier.titles)
    if any(map(patterns.CONTINUED.search, titles)):
        return title_words <= known | {"table", "from", "previous", "page"}
    return not title_words or title_words == known or set(titles) <= set(earlier.titles)


def _has_other_years(earlier: Table, part: Table) -> bool:
    before, after = (
        {cell for row in table.header for cell in row if patterns.is_year(cell)} for table in (earlier, part)
    )
    return bool(before and after) and before != after


def _headings(table: Table) -> list[str]:
    return [
        patterns.CONTINUED.sub("", " ".join(cells)).strip(" (),.-")
        for cells in zip(*table.header, strict=True)
    ]


def _match_columns(earlier: Table, part: Table) -> list[int] | None:
    """Return the earlier table's column for each of the part's, or None if they are different tables."""
    same_order = list(range(len(part.columns)))
    before, after = _headings(earlier), _headings(part)
    if after and before == after:
        return same_order
    if after and list(dict.fromkeys(filter(None, before))) != list(dict.fromkeys(filter(None, after))):
        return None
    places = []
    for column in part.columns:
        overlaps = [column.overlap(earlier_column) for earlier_column in earlier.columns]
        *_, second, most = sorted(overlaps)
        if second <= 0 and most > 2 * second:
            places.append(overlaps.index(most))
    filled = [[i for i, cell in zip(places, row.cells, strict=False) if cell] for row in part.body]
    if len(places) == len(part.columns) and all(
        len(set(row_places)) == len(row_places) for row_places in filled
    ):
        return (
            places if all(text in ("", before[i]) for text, i in zip(after, places, strict=False)) else None
        )
    return same_order if len(part.columns) == len(earlier.columns) and not after else None


def _extend(table: Table, part: Table, places: list[int]) -> None:
    """Append a part's rows and notes to the table.

    `places` has the table's column for each of its columns.
    """
    # Left and right pages have different margins.
    shifts = [column.right - table.columns[i].right for column, i in zip(part.columns, places, strict=True)][
        1:
    ]
    shift = median(shifts) if shifts and max(shifts) - min(shifts) < _ALIGNMENT_TOLERANCE else 0.0
    for row in part.body:
        cells = [""] * len(table.columns)
        for place, cell in zip(places, row.cells, strict=True):
            cells[place] = cells[place] or cell
        labels = {
            places[i]: Extent(label.left - shift, label.right - shift) for i, label in row.labels.items()
        }
        table.body.append(BodyRow(cells, row.printed, labels))
    new_notes = {text: printed for text, printed in part.notes.items() if text not in table.notes}
    notes = (table.notes | new_notes).items()
    table.notes = {
        text: printed for text, printed in notes if not (patterns.CONTINUED.search(text) and len(text) < 40)
    }
    table.page_head = part.page_head


def cells_of(table: Table) -> tuple[list[list[str]], list[_Indent], list[PdfRow]]:
    """Return a table as a sheet's rows (titles, header, body, notes), its indents, and each row's place."""
    blanks = [""] * (len(table.columns) - 1)
    head = [[title, *blanks] for title in table.titles] + table.header
    rows = head + [row.cells for row in table.body] + [[note, *blanks] for note in table.notes]
    printed = [PdfRow(table.page, number) for number in range(1, len(head) + 1)]
    printed += [row.printed for row in table.body] + [*table.notes.values()]
    return rows, _indents(table.body, len(head)), printed


def _indents(body: list[BodyRow], first: int) -> list[_Indent]:
    """Return the indents of the labels in each left-aligned column. `first` is the body's first row."""
    by_column: defaultdict[int, dict[int, Extent]] = defaultdict(dict)
    for number, row in enumerate(body, first):
        for column, label in row.labels.items():
            by_column[column][number] = label
    indents = []
    for column, labels in by_column.items():
        # Serial numbers are aligned right or by hand, so the start of such labels shows no indent.
        numbered = [n for n in labels if _NUMBERED.match(body[n - first].cells[column])]
        steps = _cluster_positions([label.left for label in labels.values()])
        others = (
            _cluster_positions([label.right for label in labels.values()]),
            _cluster_positions([label.middle for label in labels.values()]),
        )
        if len(numbered) > 0.7 * len(labels) or (len(labels) > 2 and min(map(len, others)) < len(steps)):
            continue
        for outer, step in pairwise(steps):
            # One label far in, such as a centred Total, is not a part of the row above.
            if len(step) > 1 or step[0] - outer[0] <= 20:
                size = round(step[0] - steps[0][0], 1)
                indents += [(number, column, size) for number, label in labels.items() if label.left in step]
    return indents


def _cluster_positions(places: list[float]) -> list[list[float]]:
    return split_runs(sorted(places), lambda run, place: place - run[0] <= _ALIGNMENT_TOLERANCE)
