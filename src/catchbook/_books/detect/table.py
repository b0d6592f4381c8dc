"""A table while it is being described: its headers, and what has been decided so far."""

from collections.abc import Sequence
from functools import cached_property, lru_cache
from itertools import islice
from typing import Any

from catchbook._books.description import WHOLE_YEAR, Block, Description, Guess, LeftOut, Line
from catchbook._books.detect.captions import caption_measure, captions, noted_units
from catchbook._books.detect.given import meanings_of
from catchbook._books.findings import Cure, Findings, Problem
from catchbook._books.formats.sheet import column_letters, text_of
from catchbook._books.language import vocabulary
from catchbook._books.language.matching import DIMENSIONS, pattern_of, plain, starts_with
from catchbook._books.language.meanings import Meaning, is_total, meaning
from catchbook._books.language.periods import period_in
from catchbook._books.language.units import Unit, unit_of
from catchbook._phrases import say
from catchbook._remarks import Remark

_SAMPLE = 2000
_WHOLE_YEAR = pattern_of(vocabulary.WHOLE_YEARS)


class Table:
    def __init__(self, description: Description, findings: Findings, is_last_resort: bool = False) -> None:
        """`is_last_resort` says that no table of the book names a measure."""
        self.description, self.findings, self.is_last_resort = description, findings, is_last_resort
        self.block, self.settings = description.block, description.settings
        self.sheet, self.grid, self.rows = self.block.sheet, self.block.sheet.rows, list(self.block.rows)
        self.label_columns = description.label_columns
        self.headers = _headers(self.block)
        self.parts = {column: self._meanings(column) for column in self.headers}
        # Columns of text that have no role yet.
        self.spare: list[int] = []
        # Those of them that tell how figures were measured: their unit, their ship, their stratum's area.
        self.telling: set[int] = set()
        # Columns of labels that go on in the next, as where members stand beside and under their group.
        self.staggered: set[int] = set()
        # Rows or columns of averages, which can settle a decimal mark.
        self.averages: list[int] = []
        # Catches in numbers of fish, which are left out.
        self.counts: list[Line] = []
        self.caption_units: dict[tuple[str, str], tuple[Unit, str]] = {}
        self.catch_units: dict[tuple[str, Unit, str, str], Unit] = {}
        self.noted_units = noted_units(self.block)
        self._captions: dict[str, list[str]] = {}
        self._labels: dict[int, set[str]] = {}
        self._samples: dict[int, list[Any]] = {}

    @cached_property
    def telling_title(self) -> str:
        """The nearest, unless a line such as "Species: Cod" names the stock."""
        titles = self.block.titles
        naming = (own for own in titles if starts_with([DIMENSIONS["stock"]], own) and len(own.split()) < 6)
        return next((own for own in naming if not meaning(own).measure), next(iter(titles), ""))

    @cached_property
    def measures(self) -> set[str]:
        """Those that its headers name, or else its titles."""
        named = {own.measure for parts in self.parts.values() for own in parts} - {"", "other", "amount"}
        return named or {caption_measure(self.block, "", self.settings)}

    def _meanings(self, column: int) -> list[Meaning]:
        # A header such as "B" wins over the column of that letter.
        is_a_header = any(self.letters(column) in texts for texts in self.headers.values())
        found = meanings_of(self.headers[column], self.settings, "" if is_a_header else self.letters(column))
        kinds = {text_of(self.grid[row][column]): kind for row, kind in self.block.attribute_rows.items()}
        if column <= (self.block.year_column or 0) or any(own.dimension == "note" for own in found):
            return found
        return [
            _as_attribute(own, kinds[own.text]) if kinds.get(own.text, "note") != "note" else own
            for own in found
        ]

    def letters(self, column: int) -> str:
        return column_letters(column + self.sheet.left)

    def header(self, column: int) -> str:
        return " ".join(self.headers[column]) or say("column {column}", column=self.letters(column))

    def setting_for(self, column: int) -> str:
        """How `columns` can name it: by the shortest header that is its alone, else by its letters."""
        texts = self.headers[column]
        for text in (*texts[-1:], " ".join(texts)):
            others = (own for other, own in self.headers.items() if other != column)
            if text and not any(text in own or text == " ".join(own) for own in others):
                return text
        return self.letters(column)

    def sample(self, column: int) -> list[Any]:
        """Its first cells that are not empty."""
        if column not in self._samples:
            cells = (cell for row in self.rows if (cell := self.grid[row][column]) != "" and text_of(cell))
            self._samples[column] = list(islice(cells, _SAMPLE))
        return self._samples[column]

    def captions(self, heading: str) -> list[str]:
        """Kept, as each of a large export's lines may ask."""
        if heading not in self._captions:
            self._captions[heading] = captions(self.block, heading)
        return self._captions[heading]

    def labels_in(self, column: int) -> set[str]:
        """All of them, where a sample would miss those of the last years."""
        if column not in self._labels:
            self._labels[column] = set(map(text_of, {self.grid[row][column] for row in self.rows}))
        return self._labels[column]

    def numbers_the_rows(self, column: int) -> bool:
        texts = [text_of(cell).rstrip(".") for cell in self.sample(column) if not is_total(text_of(cell))]
        return len(texts) > 2 and texts == [str(number + 1) for number in range(len(texts))]

    def column_of(self, dimension: str) -> int | None:
        return self.label_columns[dimension][0] if dimension in self.label_columns else None

    def period_in(self, row: int, dimension: str) -> str:
        column = self.label_columns[dimension][0]
        return _period(self.grid[row][column], self.parts[column][-1].text)

    def set_label_column(self, column: int, dimension: str, reason: str) -> None:
        self.label_columns.setdefault(dimension, []).append(column)
        if not any(own.is_given for own in self.parts[column]):
            self.guess(f"columns.{dimension}", self.setting_for(column), reason)

    def guess(self, setting: str, value: Any, reason: str) -> None:
        if (guess := Guess(setting, value, reason)) not in self.description.guesses:
            self.description.guesses.append(guess)

    def leave_out(self, rows: Sequence[int], columns: Sequence[int], what: str, why: str) -> None:
        self.description.left_out.append(LeftOut(rows, columns, what, why))

    def leave_out_column(self, column: int, why: str) -> None:
        self.leave_out(self.rows, [column], self.header(column), why)

    def leave_out_row(self, row: int, what: str, why: str) -> None:
        self.leave_out([row], self.block.columns, what, why)

    def remark(self, remark: Remark, stock: str = "") -> None:
        """For that stock, or for all in the file."""
        self.findings.remark(remark, stock, self.sheet.file)

    def problem(self, kind: str, place: str, sentence: str, cures: Sequence[Cure] = ()) -> Problem:
        return Problem(kind, place, sentence, "", self.sheet.file, cures)

    def refuse_year(self, row: int, column: int) -> None:
        text = text_of(self.grid[row][column])
        sentence = f"{text!r} is not a year. Write it as 2003, 2003/04, a date or a Solar Hijri year."
        cures = [{"ignore": [text]}] if text else []
        self.findings.add(self.problem("not a year", self.sheet.place(row, column), sentence, cures))


@lru_cache(maxsize=50_000)
def _period(cell: Any, header: str) -> str:
    is_whole = is_total(text_of(cell)) or _WHOLE_YEAR.fullmatch(plain(text_of(cell)))
    return WHOLE_YEAR if is_whole else period_in(cell, header)


def _as_attribute(found: Meaning, kind: str) -> Meaning:
    if kind == "unit":
        return Meaning(found.text, unit=unit_of(found.text))
    return Meaning(found.text, name=found.text, kind=kind)


def _headers(block: Block) -> dict[int, list[str]]:
    """Each column's header, top line first.

    An upper line holds for the blank cells on its right, unless the book shows how far its headings reach.
    """
    found: dict[int, list[str]] = {column: [] for column in block.columns}
    rows = [row for row in block.header_rows if block.attribute_rows.get(row) != "note"]
    lowest = block.sheet.rows[rows[-1]]
    for row in rows:
        carried, texts = "", ["", *map(text_of, block.sheet.rows[row])]
        for column in block.columns:
            before, text = texts[column : column + 2]
            is_upper = row != rows[-1] and bool(text_of(lowest[column])) and not block.attribute_rows
            carried = (text or carried) if is_upper else text
            if carried and carried not in found[column]:
                found[column].append(carried)
            shows_its_reach = bool(block.sheet.printed) or (bool(text) and text == before)
            if not is_upper or column == block.year_column or shows_its_reach:
                carried = ""
    return found
