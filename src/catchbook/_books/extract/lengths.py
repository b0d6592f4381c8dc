"""Read a table of lengths by its description. Fish are tallied at once, as a book may have a million."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cache
from itertools import accumulate, pairwise, repeat
from statistics import mode
from typing import Any, NamedTuple

from catchbook._books import remarks
from catchbook._books.extract.exclusions import HIDDEN, OTHER_ROWS
from catchbook._books.extract.grid import Grid, label_of, line_of
from catchbook._books.extract.length_classes import edges_of, steps_between
from catchbook._books.extract.length_samples import Sample, SampleKey, Tally
from catchbook._books.findings import Cure, Findings, Problem
from catchbook._books.language.dates import has_year_months, parse_year, parse_year_or_decimal
from catchbook._books.language.lengths import LengthClass, length_unit, parse_length_class
from catchbook._books.language.numbers import UnclearNumber, ambiguous_mark, is_words, parse_number
from catchbook._books.language.periods import months_of, period_in, with_months_first
from catchbook._settings.book import CENTIMETRES, BookSettings, Matcher, StatedUnit

# No fish is longer.
_LONGEST_CM = 2000


class Mark(NamedTuple):
    """What became of a cell that is in no tally: one of the page's roles, and the reason for it."""

    role: str
    about: str = ""


MISSING, SAMPLE_SIZE = Mark("missing"), Mark("label", "sample size")


class Total(NamedTuple):
    """A cell that is a total. `running` is the sum of the figures above it, since the total before."""

    key: SampleKey
    length: LengthClass | None
    value: float
    running: float
    row: int
    column: int


class _BadCell(ValueError):
    """A cell that cannot be read. Its `role` says which cell of the row or the header is meant."""

    def __init__(self, role: str, sentence: str, cures: Sequence[Cure] = ()) -> None:
        self.role, self.sentence, self.cures = role, sentence, cures


def _text_or_previous(previous: str, text: str) -> str:
    return text or previous


def forward_filled(texts: Iterable[str]) -> list[str]:
    """Return the labels, with each empty one replaced by the one before it."""
    return list(accumulate(texts, _text_or_previous))


def headings_in(grid: Grid, rows: range, description: BookSettings) -> dict[int, str]:
    """Return, by row, the headings that stand alone in a first column of lengths or years."""
    (named, across), width = grid.places_of(description), len(grid.columns)
    has_years = "year" in (*named, *across) or description.year
    if width < 2 or [0] not in map(named.get, ("length", "mid_length", "year")):
        return {}
    cells, listed = grid.cells, Matcher([*description.missing, *description.ignore])
    alone = (row for row in rows if cells[row][-1] in ("", cells[row][0]) and len({*cells[row], ""}) == 2)
    texts = ((row, label_of(cells[row][0])) for row in alone)
    return {
        row: text
        for row, text in texts
        if (
            not has_years
            if parse_year(text)
            else is_words(text) and not parse_length_class(text) and text not in listed
        )
    }


class LengthFigures:
    """The `samples` and the `totals` of a table of lengths.

    `down` has the column of each role, and `across` the header row. `cells` has a list for each column of
    figures, with each row's tally or its `Mark`. With `is_by_fish`, each row is one fish.
    """

    def __init__(self, grid: Grid, rows: range, description: BookSettings, findings: Findings) -> None:
        self.grid, self.rows, self.description, self.findings = grid, rows, description, findings
        named, self.across = grid.places_of(description)
        self.down = {role: columns[0] for role, columns in named.items() if columns}
        ignored = {column for name in description.ignore for column in grid.columns_named(name)}
        others = [
            column
            for column in grid.columns
            if grid.headers[column] and column not in {*self.down.values(), *ignored}
        ]
        counts = named.get("count") or named.get("share") or (others if self.across else [])
        self.is_by_fish = not counts
        self.length_role = "mid_length" if "mid_length" in (*self.down, *self.across) else "length"
        self.samples: dict[tuple[Any, ...], Sample] = {}
        self.totals: list[Total] = []
        self._totals = Matcher(description.totals if isinstance(description.totals, list) else [])
        self._missing = Matcher(description.missing)
        self._sizes = Matcher(description.rows.get("sample_size", []))
        stated = {text: StatedUnit.of(label.unit or "") for text, label in description.labels.items()}
        # The size in cm of each unit that `labels` explains, and of the one in the table's title or notes.
        self._units = {
            text: unit.size * CENTIMETRES[unit.name]
            for text, unit in stated.items()
            if unit.name in CENTIMETRES
        }
        around = " ".join(
            [grid.sheet.name, *map(line_of, (*grid.cells[: rows.start], *grid.cells[rows.stop :]))]
        )
        self._unit = next((size for text, size in self._units.items() if text in around), 0)
        self._number, self._class = cache(self._read_number), cache(self._read_class)
        self._is_total = cache(lambda label: isinstance(label, str) and label in self._totals)
        self._labels = {role: self._labels_down(role) for role in self.down}
        headings = headings_in(grid, rows, description)
        if description.headings:
            self._labels.setdefault(
                description.headings, forward_filled(headings.get(row, "") for row in rows)
            )
        self._left_out = self._rows_left_out() | dict.fromkeys(headings, Mark("label"))
        self.cells = {column: self._read(column) for column in counts or [self.down[self.length_role]]}

    def _labels_down(self, role: str) -> list[str]:
        """Return each row's label for a role.

        If no label repeats the one above, empty cells are filled down.
        """
        cells = self.grid.cells
        texts = [label_of(cells[row][self.down[role]]) for row in self.rows]
        is_sparse = not self.is_by_fish and 2 * texts.count("") >= len(texts)
        is_a_label = role in ("year", "month", "stock") or (role in SampleKey._fields and is_sparse)
        if not is_a_label or any(text and text == below for text, below in pairwise(texts)):
            return texts
        above = forward_filled("" if self._is_total(text) else text for text in texts)
        return [text or before for text, before in zip(texts, above, strict=True)]

    def _rows_left_out(self) -> dict[int, Mark]:
        """Return the rows that the description leaves out, each with the reason."""
        description, grid, left_out = self.description, self.grid, dict[int, Mark]()
        wanted = {"stock": description.species, "region": description.area, "country": description.country}
        choices = [
            (self._labels[role], names) for role, names in wanted.items() if names and role in self._labels
        ]
        for header, names in description.only.items():
            for column in grid.columns_named(header)[:1]:
                filled = (self._labels[role] for role, at in self.down.items() if at == column)
                written = [label_of(grid.cells[row][column]) for row in self.rows]
                choices.append((next(filled, written), names))

        def leave_out(texts: list[str], unwanted: set[str], why: str) -> None:
            if unwanted:
                rows = (row for row, text in zip(self.rows, texts, strict=True) if text in unwanted)
                left_out.update(dict.fromkeys(rows, Mark("out", why)))

        for texts, names in choices:
            chosen = Matcher(names)
            leave_out(texts, {text for text in set(texts) if text not in chosen}, OTHER_ROWS)
        ignored = Matcher(description.ignore)
        for texts in self._labels.values():
            leave_out(texts, {text for text in set(texts) if text in ignored}, "its label is under `ignore`")
        if description.hidden == "ignore":
            left_out |= dict.fromkeys(filter(grid.sheet.is_hidden, self.rows), Mark("out", HIDDEN))
        return left_out

    def _texts(self, role: str, column: int) -> list[str]:
        """Return the label of each figure of this column: from its header, its row or the description."""
        if role in self.across:
            above = forward_filled(map(label_of, self.grid.cells[self.across[role]]))[column]
            total = next(filter(self._is_total, self.grid.headers[column][:1]), "")
            return [total or above] * len(self.rows)
        stated = getattr(self.description, role, None) if role in SampleKey._fields else None
        return self._labels.get(role) or [str(stated or "")] * len(self.rows)

    def _keys(self, column: int) -> Iterable[tuple[Any, ...]]:
        """Return the fields of each row's `SampleKey`. A year or a month that cannot be read stays text."""
        texts: dict[str, Any] = {role: self._texts(role, column) for role in SampleKey._fields}
        by_month = has_year_months(dates := list(set(texts["year"])))
        moments = {text: moment for text in dates if (moment := parse_year_or_decimal(text, by_month))}
        header = self.grid.header(self.down["month"]) if "month" in self.down else ""
        periods = {text: period_in(text, header) for text in set(texts["month"])}
        if not any(periods.values()):
            texts["month"], periods = texts["year"], {text: moment.period for text, moment in moments.items()}
        months = {
            text: span.first if (span := months_of(period)) else period and text
            for text, period in zip(periods, with_months_first(list(periods.values())), strict=True)
        }
        for how in {moment.change for moment in moments.values()} - {""}:
            self.findings.remark(
                remarks.YEARS_READ(self.grid.sheet.title, how=how), file=self.grid.sheet.file
            )
        years = {text: moment.year for text, moment in moments.items()}
        texts["month"] = map(months.get, texts["month"], repeat(""))
        texts["year"] = map(years.get, texts["year"], texts["year"])
        return zip(*texts.values(), strict=True)

    def _read_number(self, text: str, role: str) -> float | None:
        if text in self._missing:
            return None
        dash = 0.0 if role == "count" and self.description.dash == "nil" else None
        try:
            value = parse_number(text.removesuffix("%").strip(), self.description.decimal or "", dash)
        except UnclearNumber:
            if mark := ambiguous_mark(text):
                sentence = (
                    f"the {mark!r} in {text!r} may be a decimal mark, or group thousands. Set `decimal`."
                )
                raise _BadCell(role, sentence, [{"decimal": decimal} for decimal in ".,"]) from None
            what = "length or class, such as 23.5 or 20-24" if role == self.length_role else "number"
            raise _BadCell(role, f"{text!r} is no {what}. Correct it, or list it under `missing`.") from None
        if value is not None and value < 0:
            sentence = f"the {role.replace('_', ' ')} is {text}, and cannot be negative. Correct it."
            raise _BadCell(role, f"{sentence} If it means missing, list it under `missing`.")
        return value

    def _read_class(self, text: str, width: str, unit: str) -> LengthClass | None:
        """Return the length class in cm, or None if the length is missing."""
        length = None if text in self._missing else parse_length_class(text, self.description.decimal or "")
        if not (length or self.is_by_fish or text in self._missing) and is_words(text):
            sentence = f"{text!r} is no length or class, such as 23.5 or 20-24. Correct it, or leave it out."
            raise _BadCell(self.length_role, sentence, [{"ignore": [text]}])
        if not length and self._number(text, self.length_role) is None:
            return None
        if unit and not length_unit(unit):
            raise _BadCell("unit", f"{unit!r} is no unit of length. Write cm or mm.")
        factor = CENTIMETRES[length_unit(unit) or length_unit(text) or self.description.unit or "cm"]
        factor = (self._units.get(unit) if unit else self._unit) or factor
        if not length or length.low * factor > _LONGEST_CM or (self.is_by_fish and length == LengthClass(0)):
            sentence = f"no fish is {text} long. Correct it, set `unit: mm`, or list it under `missing`."
            raise _BadCell(self.length_role, sentence)
        length = length.times(factor)
        if length.high is None and (span := self._number(width, "width")):
            span *= CENTIMETRES.get(length_unit(self.grid.header(self.down["width"])), factor)
            low = length.low - span / 2 * (self.length_role == "mid_length")
            return length if length.open_end else LengthClass(low, low + span).times(1)
        return length

    def _read(self, column: int) -> list[Tally | Mark]:
        """Tally one column of figures, and return what became of each cell."""
        outcomes: list[Tally | Mark] = []
        roles, running = (self.length_role, "width", "unit", "sample_size"), 0.0
        labels = zip(
            self.rows, self._keys(column), *(self._texts(role, column) for role in roles), strict=True
        )
        for row, key, text, width, unit, size in labels:
            cell, stock, year = label_of(self.grid.cells[row][column]), key[0], key[1]
            if not cell or row in self._left_out:
                outcomes.append(self._left_out.get(row, MISSING))
                continue
            try:
                is_total = self._totals and (self._is_total(text) or any(map(self._is_total, key)))
                if is_total and self.is_by_fish and not (self._is_total(text) or self._is_total(year)):
                    # Single fish under "all gears" or the like are fish, and no total.
                    key, is_total = tuple("" if self._is_total(label) else label for label in key), False
                    stock = key[0]
                count = 1.0 if self.is_by_fish else self._number(cell, "count")
                if count is None or (is_total and self.is_by_fish):
                    outcomes.append(Mark("unchecked") if is_total else MISSING)
                    if not is_total:
                        remark = remarks.NO_COUNT(self.grid.place(row, column), text=cell)
                        self.findings.remark(remark, stock, self.grid.sheet.file)
                elif is_total:
                    length = None if self._is_total(text) else self._class(text, width, unit)
                    self.totals.append(Total(SampleKey(*key), length, count, running, row, column))
                    outcomes.append(Mark("unchecked"))
                    running = 0.0
                elif self._sizes and text in self._sizes:
                    self._set_size(self.sample(key), count)
                    outcomes.append(SAMPLE_SIZE)
                elif length := self._class(text, width, unit):
                    outcomes.append(tally := self.add(key, length, count, row, column))
                    running += count
                    if size:
                        self._set_size(tally.sample, self._number(size, "sample_size"))
                elif count and not self.is_by_fish:
                    sentence = "these fish have no length. Give it, or delete the row."
                    raise _BadCell(self.length_role, sentence, [{"ignore": [text]}] if text else [])
                else:
                    outcomes.append(MISSING)
            except _BadCell as error:
                at = column if error.role == "count" else self.down.get(error.role, column)
                place = self.grid.place(self.across.get(error.role, row), at)
                file, kind = self.grid.sheet.file, f"bad {error.role}"
                self.findings.add(Problem(kind, place, error.sentence, stock, file, error.cures))
                outcomes.append(MISSING)
        return outcomes

    def sample(self, labels: tuple[Any, ...]) -> Sample:
        """Return the sample that has these labels, making it if it is new."""
        if labels not in self.samples:
            key = SampleKey(*labels)
            if isinstance(key.year, str):
                raise _BadCell("year", f"{key.year!r} is no year or date. Write it as 2003 or 2003-04-22.")
            if key.month and isinstance(key.month, str):
                raise _BadCell("month", f"{key.month!r} is no month. Write it as 4 or April.")
            if not key.stock and "stock" in self._labels:
                raise _BadCell("stock", "these lengths name no stock. Give it, or delete the row.")
            self.samples[labels] = Sample(key, self.grid.sheet, is_in_shares="share" in self.down)
        return self.samples[labels]

    def add(self, key: tuple[Any, ...], length: LengthClass, count: float, row: int, column: int) -> Tally:
        """Add fish to a class of a sample, and return that class's tally."""
        sample = self.sample(key)
        if not (tally := sample.tallies.get(length)):
            tally = sample.tallies[length] = Tally(sample, row, column)
        tally.count += count
        sample.cell_count += 1
        return tally

    def _set_size(self, sample: Sample, size: float | None) -> None:
        if size and sample.size not in (None, size):
            raise _BadCell(
                "sample_size",
                f"one sample has two sizes: {sample.size:g} and {size:g}. Correct one. If they are two"
                " samples, name the column that tells them apart as the `part`, under `columns`.",
            )
        sample.size = size or sample.size

    def set_edges(self) -> None:
        """Give each tally its length and width, by the classes that its stock has in its year."""
        years: dict[tuple[str, int], list[Sample]] = defaultdict(list)
        for sample in self.samples.values():
            years[sample.key.stock_and_year].append(sample)
        classes = {key: {length for sample in years[key] for length in sample.tallies} for key in years}
        steps = {
            key: steps_between(length.low for length in classes[key] if not length.open_end) for key in years
        }
        usual = mode([step for year_steps in steps.values() for step in year_steps] or [0])
        for key, samples in years.items():
            # A few classes may lie far apart.
            step = min(steps[key]) if len(steps[key]) > 3 else min([*steps[key], usual])
            edges = edges_of(classes[key], step if self.length_role == "mid_length" else 0)
            for length, tally in (pair for sample in samples for pair in sample.tallies.items()):
                tally.length, tally.width = edges[length]
        if any(length.open_end for lengths in classes.values() for length in lengths):
            self.findings.remark(remarks.OPEN_CLASS(self.grid.sheet.title), file=self.grid.sheet.file)
