"""A table's description while it is proposed, with the reason for each guess."""

from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import islice
from typing import Any

from catchbook._books.extract.grid import Grid, label_of
from catchbook._books.extract.layout import Layout
from catchbook._books.extract.table import Extraction, extract_from, layout_of
from catchbook._books.findings import Cure, Findings, Problem
from catchbook._books.language.meanings import is_total, meaning_of
from catchbook._books.language.numbers import is_figure
from catchbook._books.propose.frames import Frame
from catchbook._remarks import Remark
from catchbook._settings.book import BookSettings

_SAMPLE = 2000
# A change to one of these settings changes the layout.
_OF_THE_LAYOUT = ("rows", "columns", "totals", "headings", "set_in")
Settings = dict[str, Any]


def merged(settings: Settings, more: Settings) -> Settings:
    """Return two sets of settings as one. Lists and mappings are joined; for other values, `more` wins."""
    result = dict(settings)
    for name, value in more.items():
        if isinstance(value, list) and isinstance(result.get(name), list):
            value = list(dict.fromkeys([*result[name], *value]))
        elif isinstance(value, dict):
            value = merged(result.get(name, {}), value)
        result[name] = value
    return result


class Column:
    """A column's header and its first cells.

    `sample` has the first cells that are not empty, and `texts` has each of those once.
    """

    def __init__(self, place: int, lines: list[str], cells: Iterable[str]) -> None:
        self.place, self.lines, self.title, self._cells = place, lines, " ".join(lines), cells
        meanings = [meaning_of(text) for text in lines or [""]]
        # The lowest line that names a kind of label, else the lowest.
        self.header = next((line for line in reversed(meanings) if line.dimension), meanings[-1])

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
    """One table's description, which the steps of `tables.propose` fill in.

    `given` is what the user or a source's description says. `settings` hold that and the guesses.
    `description`, `layout` and `extraction` follow from `settings`, and are worked out again after a change.
    """

    def __init__(self, frame: Frame, given: BookSettings, number: int) -> None:
        self.frame, self.sheet, self.given, self.number = frame, frame.sheet, given, number
        self.grid, self.findings = Grid(frame.sheet, frame.header_rows, given.split), Findings()
        self.settings: Settings = given.model_dump(exclude_defaults=True)
        # Each guess's reason, by its setting, header or label. It may complete "left out, as ...".
        self.reasons: dict[str, str] = {}
        # What only the user can answer, as settings whose value is BLANK.
        self.blanks: Settings = {}
        # The name of its known source, and the position of the user's description that it is read by.
        self.source, self.entry = "", 0
        # Why none of it is read, or empty.
        self.passed_over = ""
        # The headers of figures that are not understood.
        self.unknown: list[str] = []
        # No word says what its figures are. With the first it is refused; with the second, names show it.
        self.has_no_measure = self.is_unheaded = False
        # By label, the units that are not known and the doubts on money. They are raised after reading.
        self.unknown_units: dict[str, str] = {}
        self.money_doubts: dict[str, tuple[str, ...]] = {}
        self._columns: dict[int, Column] = {}
        self._description: BookSettings | None = None
        self._layout: Layout | None = None
        self._extraction: Extraction | None = None

    @property
    def is_across(self) -> bool:
        """Whether the years run across the table, in a header row."""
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
        """Change a setting, whatever the user has given."""
        if name in _OF_THE_LAYOUT and value != self.settings.get(name):
            self._layout = None
        self.settings[name], self._description, self._extraction = value, None, None
        if reason:
            self.reasons[name] = reason

    def guess(self, name: str, value: Any, reason: str) -> None:
        """Change a setting, unless the user has given it."""
        if name not in self.given.model_fields_set or getattr(self.given, name) is None:
            self.set(name, value, reason)

    def extend(self, name: str, reasons: dict[str, str]) -> None:
        """Add labels to a list, such as `totals` or `ignore`, each with its reason."""
        if reasons:
            listed = value if isinstance(value := self.settings.get(name), list) else []
            of_labels = reasons if name == "ignore" else {}
            self.reasons = of_labels | {name: next(iter(reasons.values()))} | self.reasons
            self.set(name, list(dict.fromkeys([*listed, *reasons])))

    def add_labels(self, labels: dict[str, Settings]) -> None:
        """Add entries to `labels`. What is there already wins."""
        if labels:
            self.set("labels", merged(labels, self.settings.get("labels", {})))

    def name_of(self, column: int) -> str:
        """Return how `columns` can name a column: by its shortest unique header, else by its letters."""
        texts = self.grid.headers[column]
        for text in (*texts[-1:], " ".join(texts), *texts):
            if text and self.grid.columns_named(text) == [column]:
                return text
        return f"column {self.grid.letters[column]}"

    @cached_property
    def _rows(self) -> list[int]:
        """The rows with two different cells or more, and so not the headings and the notes."""
        rows = self.grid.body
        return [row for row in rows if len(set(self.sheet.rows[row]) - {""}) > 1] or list(rows)

    def column(self, place: int) -> Column:
        if place not in self._columns:
            texts = (label_of(cell) for row in self._rows if (cell := self.grid.cells[row][place]) != "")
            self._columns[place] = Column(place, self.grid.headers[place], filter(None, texts))
        return self._columns[place]

    def remark(self, remark: Remark, stock: str = "") -> None:
        """Add a remark for this stock, or for all stocks in the file."""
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
        """Stop with a question for the user, and leave these blanks in the description."""
        self.blanks = merged(self.blanks, blanks)
        table = self.number if blanks else None
        self.findings.add(Problem(kind, place, sentence, stock, self.sheet.file, cures, table=table))

    @property
    def is_refused(self) -> bool:
        """Whether a problem stops the whole table, and not just one stock."""
        return any(not problem.stock for problem in self.findings.problems)

    @property
    def measures(self) -> frozenset[str]:
        """The measures of its figures. A table that is refused has none."""
        return frozenset(() if self.is_refused else (line.key.measure for line in self.extraction.series))

    @property
    def is_read(self) -> bool:
        return not self.passed_over and not self.is_refused
