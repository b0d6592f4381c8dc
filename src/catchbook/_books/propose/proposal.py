"""A table's description while it is proposed, with the reason for each guess."""

from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import islice
from typing import Any

from catchbook._books.extract.grid import Grid, label_of
from catchbook._books.extract.layout import Layout
from catchbook._books.extract.table import Extraction, extract_from, layout_of
from catchbook._books.findings import Cure, Findings, Problem
from catchbook._books.language.meanings import is_total, meaning
from catchbook._books.language.numbers import is_figure
from catchbook._books.propose.frames import Frame
from catchbook._remarks import Remark
from catchbook._settings.book import BookSettings

_SAMPLE = 2000
_OF_THE_LAYOUT = ("rows", "columns", "totals", "headings", "set_in")
Settings = dict[str, Any]


def merged(settings: Settings, more: Settings) -> Settings:
    """Lists and mappings are joined. Any other value of `more` wins."""
    found = dict(settings)
    for name, value in more.items():
        if isinstance(value, list) and isinstance(found.get(name), list):
            value = list(dict.fromkeys([*found[name], *value]))
        elif isinstance(value, dict):
            value = merged(found.get(name, {}), value)
        found[name] = value
    return found


class Column:
    """Its header, and its first cells that are not empty. `texts` has each of those once."""

    def __init__(self, place: int, lines: list[str], cells: Iterable[str]) -> None:
        self.place, self.lines, self.title, self._cells = place, lines, " ".join(lines), cells
        meanings = [meaning(text) for text in lines or [""]]
        # The lowest line that names a kind of label, else the lowest.
        self.header = next((own for own in reversed(meanings) if own.dimension), meanings[-1])

    @cached_property
    def sample(self) -> list[str]:
        return list(islice(self._cells, _SAMPLE))

    @cached_property
    def texts(self) -> list[str]:
        return list(dict.fromkeys(self.sample))

    @cached_property
    def is_numeric(self) -> bool:
        return 2 * sum(map(is_figure, self.sample)) > len(self.sample)

    @property
    def is_whole(self) -> bool:
        return all(text.isdecimal() for text in self.texts if is_figure(text))

    @property
    def repeats(self) -> bool:
        return len(self.texts) <= 0.8 * len(self.sample)

    @property
    def numbers_the_rows(self) -> bool:
        texts = [text.rstrip(".") for text in self.sample if not is_total(text)]
        return len(texts) > 2 and texts == [str(number + 1) for number in range(len(texts))]


class Proposal:
    """`given` is what the user or a stored description says. `settings` hold that and the guesses."""

    def __init__(self, frame: Frame, given: BookSettings, number: int) -> None:
        self.frame, self.sheet, self.given, self.number = frame, frame.sheet, given, number
        self.grid, self.findings = Grid(frame.sheet, frame.header_rows, given.split), Findings()
        self.settings: Settings = given.model_dump(exclude_defaults=True)
        # By a setting's name, a header or a label. For what is left out, it completes "left out, as ...".
        self.reasons: dict[str, str] = {}
        # What only the user can answer, as settings whose value is BLANK.
        self.blanks: Settings = {}
        # The name of its stored description, and which of the book's entries in `books:` it is read by.
        self.source, self.entry = "", 0
        # Why none of it is read, if so.
        self.passed_over = ""
        # The headers of figures that are not understood.
        self.unknown: list[str] = []
        # No word says what its figures are: so it is refused, or their names alone show it.
        self.is_bare = self.is_unheaded = False
        # By label, what is to be said of its lines once they are read.
        self.unknown_units: dict[str, str] = {}
        self.money_doubts: dict[str, tuple[str, ...]] = {}
        self._columns: dict[int, Column] = {}
        self._description: BookSettings | None = None
        self._layout: Layout | None = None
        self._extraction: Extraction | None = None

    @property
    def is_across(self) -> bool:
        return self.frame.year_row is not None or "year" in self.given.rows

    @property
    def description(self) -> BookSettings:
        self._description = self._description or BookSettings(**self.settings)
        return self._description

    @property
    def layout(self) -> Layout:
        self._layout = self._layout or layout_of(self.sheet, self.description)
        return self._layout

    @property
    def extraction(self) -> Extraction:
        self._extraction = self._extraction or extract_from(self.layout, self.description, self.number)
        return self._extraction

    def set(self, name: str, value: Any, reason: str = "") -> None:
        if name in _OF_THE_LAYOUT and value != self.settings.get(name):
            self._layout = None
        self.settings[name], self._description, self._extraction = value, None, None
        if reason:
            self.reasons[name] = reason

    def guess(self, name: str, value: Any, reason: str) -> None:
        """Unless the user has said."""
        if name not in self.given.model_fields_set or getattr(self.given, name) is None:
            self.set(name, value, reason)

    def extend(self, name: str, reasons: dict[str, str]) -> None:
        """Add labels to a list, such as `totals` or `ignore`, each with its reason."""
        if reasons:
            listed = own if isinstance(own := self.settings.get(name), list) else []
            of_labels = reasons if name == "ignore" else {}
            self.reasons = of_labels | {name: next(iter(reasons.values()))} | self.reasons
            self.set(name, list(dict.fromkeys([*listed, *reasons])))

    def add_labels(self, labels: dict[str, Settings]) -> None:
        if labels:
            self.set("labels", merged(labels, self.settings.get("labels", {})))

    def name_of(self, column: int) -> str:
        """How `columns` can name it: by the shortest header that is its alone, else by its letters."""
        texts = self.grid.headers[column]
        for text in (*texts[-1:], " ".join(texts), *texts):
            if text and self.grid.columns_named(text) == [column]:
                return text
        return f"column {self.grid.letters[column]}"

    @cached_property
    def _rows(self) -> list[int]:
        """Those with two cells or more: not the headings and the notes."""
        rows = self.grid.body
        return [row for row in rows if len(set(self.sheet.rows[row]) - {""}) > 1] or list(rows)

    def column(self, place: int) -> Column:
        if place not in self._columns:
            texts = (label_of(cell) for row in self._rows if (cell := self.grid.cells[row][place]) != "")
            self._columns[place] = Column(place, self.grid.headers[place], filter(None, texts))
        return self._columns[place]

    def remark(self, remark: Remark, stock: str = "") -> None:
        """For that stock, or for all in the file."""
        self.findings.remark(remark, stock, self.sheet.file)

    def ask(
        self,
        kind: str,
        place: str,
        sentence: str,
        blanks: Settings,
        cures: Sequence[Cure] = (),
        stock: str = "",
    ) -> None:
        """Stop, and leave these blanks in the description."""
        self.blanks = merged(self.blanks, blanks)
        table = self.number if blanks else None
        self.findings.add(Problem(kind, place, sentence, stock, self.sheet.file, cures, table=table))

    @property
    def is_refused(self) -> bool:
        return any(not problem.stock for problem in self.findings.problems)

    @property
    def measures(self) -> frozenset[str]:
        """Those of its figures. One that is refused has none."""
        return frozenset(() if self.is_refused else (own.key.measure for own in self.extraction.series))

    @property
    def is_read(self) -> bool:
        return not self.passed_over and not self.is_refused
