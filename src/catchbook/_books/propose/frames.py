"""Find the tables on a sheet: where each lies, its header rows and its titles."""

import re
from dataclasses import dataclass, field
from itertools import groupby, pairwise

from catchbook._books.extract.grid import Grid, label_of, line_of, row_named
from catchbook._books.formats.sheet import Sheet
from catchbook._books.language.dates import month_named, when, when_in_a_year_column
from catchbook._books.language.matching import any_of, plain
from catchbook._books.language.meanings import is_total
from catchbook._books.language.numbers import is_dash, is_figure, is_words
from catchbook._books.propose import headers
from catchbook._books.propose.headers import Header, years_in
from catchbook._settings.book import BookSettings


@dataclass
class Frame:
    """`sheet` is cut to the table, with its titles and notes. It has one `year` if it has no years itself."""

    sheet: Sheet
    header_rows: list[int]
    year_row: int | None = None
    year_column: int | None = None
    year: int = 0
    # Nearest first.
    titles: list[str] = field(default_factory=list)
    # Those of the table before, where this one has the same header and so may be its next page.
    earlier_titles: list[str] = field(default_factory=list)

    @property
    def title(self) -> str:
        return " ".join(reversed(self.titles))

    @property
    def subject(self) -> str:
        """The words of its title, without those that only say that the table goes on."""
        return _subject(self.title)


@dataclass
class _Run:
    """A header and the rows of figures under it, by their places on the whole sheet."""

    header: Header
    above: list[int]
    rows: list[int] = field(default_factory=list)
    end: int = 0


def frames_on(sheet: Sheet, given: BookSettings) -> list[Frame]:
    if not any(sheet.rows):
        return []
    knows_its_years = "year" in (*given.rows, *given.columns, given.headings) or given.year
    if given.rows and (knows_its_years or "item" in given.rows):
        runs = _as_described(sheet, given)
    else:
        runs = _runs(sheet, given) or _without_years(sheet, given)
    frames: list[Frame] = []
    for _, alike in groupby(runs, lambda run: _words_over_figures(sheet, run.header)):
        earlier: list[str] = []
        for run in alike:
            own = _frames_of(sheet, run, earlier, given)
            earlier = own[0].titles + earlier if own else []
            frames += own
    return frames


def holds_words(text: str, words: str) -> bool:
    """Table 4.1 is not Table 4.10, nor Table 4.1.2."""
    found, wanted = (re.findall(r"\d+(?:\.\d+)*|[^\W\d_]+", own) for own in (text, words))
    found, wanted = ([own if own[0].isdigit() else plain(own) for own in side] for side in (found, wanted))
    return any(found[at : at + len(wanted)] == wanted for at in range(len(found)))


def _subject(title: str) -> str:
    return " ".join(any_of("continued").sub(" ", plain(title)).split())


def _runs(sheet: Sheet, given: BookSettings, first: _Run | None = None) -> list[_Run]:
    runs, loose = [first] if first else [], list[int]()
    for row, cells in enumerate(sheet.rows):
        current = runs[-1] if runs else None
        if (current and row <= max(current.header.rows, default=-1)) or not any(cell != "" for cell in cells):
            continue
        last = current.header if current else None
        goes_on = last and _plainly_goes_on(last, cells)
        if not goes_on and (header := headers.header_at(sheet, row, given, last, loose)):
            above = [own for own in loose if own < header.rows[0]]
            # The lines before a gap are the notes of the table above.
            gap = max((at for at in range(1, len(above)) if above[at] - above[at - 1] > 1), default=0)
            runs.append(_Run(header, above[gap if current else 0 :], end=len(sheet.rows)))
            if current:
                current.end = (runs[-1].above or header.rows)[0]
            loose = []
        elif current and (goes_on or _has_figures(current.header, cells)):
            current.rows.append(row)
            loose = []
        elif line_of(cells):
            loose.append(row)
    return _with_pages_joined(sheet, [run for run in runs if run.rows])


def _plainly_goes_on(header: Header, cells: list[object]) -> bool:
    """Most rows do: they have a year in its column, or under the first year a figure that is none."""
    if header.year_columns:
        return any(when_in_a_year_column(cells[column]) for column in header.year_columns)
    return is_figure(first := cells[header.first_figure]) and not when(first)


def _has_figures(header: Header, cells: list[object]) -> bool:
    return any(is_figure(cell) or is_dash(cell) for cell in cells[header.first_figure :])


def _words_over_figures(sheet: Sheet, header: Header) -> set[str]:
    cells = (cell for row in header.rows for cell in sheet.rows[row][header.first_figure :])
    return {text for text in map(label_of, cells) if text and not when(text)}


def _with_pages_joined(sheet: Sheet, runs: list[_Run]) -> list[_Run]:
    """A table that repeats its row of years over other names is one, as its totals may span the pages."""

    def alike(run: _Run) -> object:
        return [sheet.rows[row][run.header.first_figure :] for row in run.header.rows]

    def subject(run: _Run) -> str:
        return _subject(" ".join(line_of(sheet.rows[row]) for row in run.above))

    def corner(run: _Run) -> str:
        return line_of(cell for row in run.header.rows for cell in sheet.rows[row][: run.header.first_figure])

    joined: list[_Run] = []
    seen: set[str] = set()
    for run in runs:
        labels = (line_of(sheet.rows[row][: run.header.first_figure]) for row in run.rows)
        has_names = len(runs) > 1 and run.header.year_row is not None
        names = {label for label in labels if not is_total(label)} if has_names else set()
        last = joined[-1] if joined else None
        if last and names and alike(last) == alike(run) and subject(run) in ("", subject(last)):
            is_a_heading = not run.above and headers.is_a_name(corner(run))
            are_new = not names & seen and any(map(headers.is_a_name, names))
            if is_a_heading or (corner(run) == corner(last) and are_new):
                last.end, seen = run.end, seen | names
                continue
        joined.append(run)
        seen = names
    return joined


def _as_described(sheet: Sheet, given: BookSettings) -> list[_Run]:
    """The header rows are named. The table ends with the range, or else where another starts."""
    lines = enumerate(map(line_of, sheet.rows)) if given.table and not sheet.printed else ()
    start = next((row for row, line in lines if holds_words(line, given.table or "")), 0)
    named = [row_named(sheet, name, start) for names in given.rows.values() for name in names]
    if None in named or not (rows := sorted({row for row in named if row is not None})):
        return []
    year_row = row_named(sheet, given.rows["year"][0], start) if given.rows.get("year") else None
    years = [c for name in given.columns.get("year", ()) for c in Grid(sheet, rows).columns_named(name)]
    years = years[:1] if given.range else [column for column in years if column - 1 not in years]
    if year_row is None and not years and not given.split and not given.year and given.headings != "year":
        years = headers.year_columns(sheet, rows[-1], given, False)[:1]
    first = min(years_in(sheet.rows[year_row]), default=0) if year_row is not None else 0
    rows = [row for row in range(rows[0], rows[-1] + 1) if line_of(sheet.rows[row])]
    header = Header(rows + headers.rows_of_words(sheet, rows[-1], first or 1, years), year_row, years, first)
    above = [row for row in range(start, rows[0]) if line_of(sheet.rows[row])]
    of_figures = [
        at for at, row in enumerate(above) if _is_a_row_of_figures(sheet.rows[row]) and row != start
    ]
    run = _Run(header, above[max(of_figures, default=-1) + 1 :], end=len(sheet.rows))
    return [run] if given.range or not (years or first) else _runs(sheet, given, run)[:1]


def _is_a_row_of_figures(cells: list[object]) -> bool:
    return any(is_figure(cell) and not when(cell) for cell in cells)


def _without_years(sheet: Sheet, given: BookSettings) -> list[_Run]:
    """A table that is all of one year, or whose headers hold the years, or that has no header."""
    filled = [row for row, cells in enumerate(sheet.rows) if line_of(cells)]
    first = next((row for row in filled if _is_a_row_of_figures(sheet.rows[row])), 0)
    if given.year and not first:
        # Every figure looks like a year, as a price of 2000 does.
        first = next((row for row in filled if any(map(is_figure, sheet.rows[row]))), 0)
    if years := [c for name in given.columns.get("year", ()) for c in Grid(sheet, []).columns_named(name)]:
        header = Header([row for row in filled if row < first][-1:], None, years[:1])
        return [_Run(header, [], end=len(sheet.rows))]
    heads = [row for row in filled if row < first and len(set(filter(is_words, sheet.rows[row]))) > 1]
    if not heads:
        return []
    header = Header([heads[-1], *headers.rows_of_words(sheet, heads[-1], 1, [])], None, [])
    header.rows[:0] = headers.upper_rows(sheet, heads[-1], 0, filled[: filled.index(heads[-1])])
    return [_Run(header, [row for row in filled if row < header.rows[0]], end=len(sheet.rows))]


def _frames_of(sheet: Sheet, run: _Run, earlier: list[str], given: BookSettings) -> list[Frame]:
    """Several, where tables stand side by side."""
    header, frames = run.header, []
    top, anchors = min((*run.above, *header.rows), default=0), header.year_columns or [0]
    starts = (max(column - anchors[0], before + 1) for before, column in pairwise(anchors))
    for (left, right), anchor in zip(pairwise([0, *starts, len(sheet.rows[0])]), anchors, strict=True):
        frame = Frame(sheet.cut(range(top, run.end), range(left, right)), [row - top for row in header.rows])
        frame.year_row = None if header.year_row is None else header.year_row - top
        frame.year_column, frame.earlier_titles = anchor - left if header.year_columns else None, earlier
        for cells in (sheet.rows[row] for row in reversed(run.above)):
            # Tables side by side share a line, unless each has its own words over its years.
            is_own = all(label_of(cells[column]) for column in anchors)
            frame.titles.append(line_of(cells[left:right] if is_own else cells))
        is_dated = any(headers.are_dated(frame.sheet.rows[row]) for row in frame.header_rows)
        is_described = "year" in (*given.rows, *given.columns, given.headings)
        is_described |= any(label.year for label in given.labels.values())
        if frame.year_row is None and frame.year_column is None and not is_dated and not is_described:
            frame.year = given.year or only_year_in(sheet.name) or only_year_in(frame.title)
            if not frame.year:
                continue
        frames.append(frame)
    return frames


def only_year_in(text: str) -> int:
    if moment := when(text):
        return 0 if moment.period else moment.year
    text = re.sub(r"\b0?1/0?1/(\d{4})\D+(?:31/12|12/31)/\1", r"\1", text)
    spans = re.findall(r"(?<![\d.])\d{4}(?: ?[-–/] ?\d{2,4})?(?!\d)", text)
    (moment, *others) = {when(span) for span in spans if when(span[:4])} or {None}
    if not moment or moment.period or others:
        return 0
    return 0 if any(map(month_named, re.findall(r"[^\W\d]{4,}", text))) else moment.year
