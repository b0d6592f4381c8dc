"""Read a table of lengths by its description. Fish are tallied at once, as a book may have a million."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cache
from itertools import accumulate, pairwise, repeat
from statistics import mode
from typing import Any, NamedTuple

from catchbook._books import remarks
from catchbook._books.extract.choosing import HIDDEN, OTHER_ROWS
from catchbook._books.extract.grid import Grid, label_of, line_of
from catchbook._books.extract.length_classes import edges_of, steps_between
from catchbook._books.extract.length_samples import Sample, SampleKey, Tally
from catchbook._books.findings import Cure, Findings, Problem
from catchbook._books.language.dates import months_follow, when, when_in_a_year_column
from catchbook._books.language.lengths import LengthClass, class_in, length_unit
from catchbook._books.language.numbers import Unclear, doubtful_mark, is_words, number
from catchbook._books.language.periods import months_of, period_in, with_months_first
from catchbook._settings.book import CENTIMETRES, BookSettings, Matcher, StatedUnit

# In cm. No fish is longer.
_LONGEST = 2000


class Mark(NamedTuple):
    """What became of a cell that is in no tally: one of the page's roles, and the reason for it."""

    role: str
    about: str = ""


MISSING, SAMPLE_SIZE = Mark("missing"), Mark("label", "sample size")


class Total(NamedTuple):
    """`running` is the sum of the figures above it, since the total before."""

    key: SampleKey
    length: LengthClass | None
    value: float
    running: float
    row: int
    column: int


class _Fault(ValueError):
    def __init__(self, role: str, sentence: str, cures: Sequence[Cure] = ()) -> None:
        self.role, self.sentence, self.cures = role, sentence, cures


def _or_before(before: str, text: str) -> str:
    return text or before


def filled_on(texts: Iterable[str]) -> list[str]:
    """Each empty label takes that before it."""
    return list(accumulate(texts, _or_before))


def headings_in(grid: Grid, rows: range, description: BookSettings) -> dict[int, str]:
    """By row, the labels that stand alone in a first column of lengths or years, and are none of those."""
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
        if (not has_years if when(text) else is_words(text) and not class_in(text) and text not in listed)
    }


class LengthFigures:
    """`cells` has, by column of figures and along `rows`, each cell's tally or what else became of it."""

    def __init__(self, grid: Grid, rows: range, description: BookSettings, findings: Findings) -> None:
        self.grid, self.rows, self.description, self.findings = grid, rows, description, findings
        named, self.across = grid.places_of(description)
        self.down = {role: own[0] for role, own in named.items() if own}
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
        self._missing, self._sizes = (
            Matcher(description.missing),
            Matcher(description.rows.get("sample_size", [])),
        )
        stated = {text: StatedUnit.of(own.unit or "") for text, own in description.labels.items()}
        # The size in cm of each unit that `labels` explains, and of the one that stands round the table.
        self._units = {
            text: own.size * CENTIMETRES[own.name] for text, own in stated.items() if own.name in CENTIMETRES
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
            self._labels.setdefault(description.headings, filled_on(headings.get(row, "") for row in rows))
        self._left_out = self._rows_left_out() | dict.fromkeys(headings, Mark("label"))
        self.cells = {column: self._read(column) for column in counts or [self.down[self.length_role]]}

    def _labels_down(self, role: str) -> list[str]:
        """A label that is never written twice in a row holds for the empty cells under it."""
        cells = self.grid.cells
        texts = [label_of(cells[row][self.down[role]]) for row in self.rows]
        is_sparse = not self.is_by_fish and 2 * texts.count("") >= len(texts)
        is_a_label = role in ("year", "month", "stock") or (role in SampleKey._fields and is_sparse)
        if not is_a_label or any(own and own == below for own, below in pairwise(texts)):
            return texts
        above = filled_on("" if self._is_total(own) else own for own in texts)
        return [own or before for own, before in zip(texts, above, strict=True)]

    def _rows_left_out(self) -> dict[int, Mark]:
        given, grid, found = self.description, self.grid, dict[int, Mark]()
        wanted = {"stock": given.species, "region": given.area, "country": given.country}
        chosen = [(self._labels[role], own) for role, own in wanted.items() if own and role in self._labels]
        for name, labels in given.only.items():
            for column in grid.columns_named(name)[:1]:
                filled = (self._labels[role] for role, own in self.down.items() if own == column)
                chosen.append(
                    (next(filled, [label_of(grid.cells[row][column]) for row in self.rows]), labels)
                )
        tests = [(texts, Matcher(labels), False, Mark("out", OTHER_ROWS)) for texts, labels in chosen]
        ignored = Matcher(given.ignore), True, Mark("out", "its label is under `ignore`")
        for texts, matcher, is_out, mark in (*tests, *((label, *ignored) for label in self._labels.values())):
            if out := {text for text in set(texts) if (text in matcher) == is_out}:
                found |= {row: mark for row, text in zip(self.rows, texts, strict=True) if text in out}
        if given.hidden == "ignore":
            found |= dict.fromkeys(filter(grid.sheet.is_hidden, self.rows), Mark("out", HIDDEN))
        return found

    def _texts(self, role: str, column: int) -> list[str]:
        """The label of each figure of this column: from its header, its row or the description."""
        if role in self.across:
            above = filled_on(map(label_of, self.grid.cells[self.across[role]]))[column]
            total = next(filter(self._is_total, self.grid.headers[column][:1]), "")
            return [total or above] * len(self.rows)
        stated = getattr(self.description, role, None) if role in SampleKey._fields else None
        return self._labels.get(role) or [str(stated or "")] * len(self.rows)

    def _keys(self, column: int) -> Iterable[tuple[Any, ...]]:
        """A year or a month that cannot be read stays text."""
        texts: dict[str, Any] = {role: self._texts(role, column) for role in SampleKey._fields}
        by_month = months_follow(dates := list(set(texts["year"])))
        moments = {own: found for own in dates if (found := when_in_a_year_column(own, by_month))}
        header = self.grid.header(self.down["month"]) if "month" in self.down else ""
        periods = {own: period_in(own, header) for own in set(texts["month"])}
        if not any(periods.values()):
            texts["month"], periods = texts["year"], {own: found.period for own, found in moments.items()}
        months = {
            text: span.first if (span := months_of(period)) else period and text
            for text, period in zip(periods, with_months_first(list(periods.values())), strict=True)
        }
        for how in {own.change for own in moments.values()} - {""}:
            self.findings.remark(
                remarks.YEARS_READ(self.grid.sheet.title, how=how), file=self.grid.sheet.file
            )
        years = {own: found.year for own, found in moments.items()}
        texts["month"] = map(months.get, texts["month"], repeat(""))
        texts["year"] = map(years.get, texts["year"], texts["year"])
        return zip(*texts.values(), strict=True)

    def _read_number(self, text: str, role: str) -> float | None:
        if text in self._missing:
            return None
        dash = 0.0 if role == "count" and self.description.dash == "nil" else None
        try:
            value = number(text.removesuffix("%").strip(), self.description.decimal or "", dash)
        except Unclear:
            if mark := doubtful_mark(text):
                sentence = (
                    f"the {mark!r} in {text!r} may be a decimal mark, or group thousands. Set `decimal`."
                )
                raise _Fault(role, sentence, [{"decimal": own} for own in ".,"]) from None
            what = "length or class, such as 23.5 or 20-24" if role == self.length_role else "number"
            raise _Fault(role, f"{text!r} is no {what}. Correct it, or list it under `missing`.") from None
        if value is not None and value < 0:
            sentence = f"the {role.replace('_', ' ')} is {text}, and cannot be negative. Correct it."
            raise _Fault(role, f"{sentence} If it means missing, list it under `missing`.")
        return value

    def _read_class(self, text: str, width: str, unit: str) -> LengthClass | None:
        found = None if text in self._missing else class_in(text, self.description.decimal or "")
        if not (found or self.is_by_fish or text in self._missing) and is_words(text):
            sentence = f"{text!r} is no length or class, such as 23.5 or 20-24. Correct it, or leave it out."
            raise _Fault(self.length_role, sentence, [{"ignore": [text]}])
        if not found and self._number(text, self.length_role) is None:
            return None
        if unit and not length_unit(unit):
            raise _Fault("unit", f"{unit!r} is no unit of length. Write cm or mm.")
        factor = CENTIMETRES[length_unit(unit) or length_unit(text) or self.description.unit or "cm"]
        factor = (self._units.get(unit) if unit else self._unit) or factor
        if not found or found.low * factor > _LONGEST or (self.is_by_fish and found == LengthClass(0)):
            sentence = f"no fish is {text} long. Correct it, set `unit: mm`, or list it under `missing`."
            raise _Fault(self.length_role, sentence)
        found = found.times(factor)
        if found.high is None and (span := self._number(width, "width")):
            span *= CENTIMETRES.get(length_unit(self.grid.header(self.down["width"])), factor)
            low = found.low - span / 2 * (self.length_role == "mid_length")
            return found if found.open_end else LengthClass(low, low + span).times(1)
        return found

    def _read(self, column: int) -> list[Tally | Mark]:
        found: list[Tally | Mark] = []
        roles, running = (self.length_role, "width", "unit", "sample_size"), 0.0
        labels = zip(
            self.rows, self._keys(column), *(self._texts(role, column) for role in roles), strict=True
        )
        for row, key, text, width, unit, size in labels:
            cell = label_of(self.grid.cells[row][column])
            if not cell or row in self._left_out:
                found.append(self._left_out.get(row, MISSING))
                continue
            try:
                is_total = self._totals and (self._is_total(text) or any(map(self._is_total, key)))
                if is_total and self.is_by_fish and not (self._is_total(text) or self._is_total(key[1])):
                    key, is_total = tuple("" if self._is_total(own) else own for own in key), False
                count = 1.0 if self.is_by_fish else self._number(cell, "count")
                if count is None or (is_total and self.is_by_fish):
                    found.append(Mark("unchecked") if is_total else MISSING)
                    if not is_total:
                        remark = remarks.NO_COUNT(self.grid.place(row, column), text=cell)
                        self.findings.remark(remark, key[0], self.grid.sheet.file)
                elif is_total:
                    length = None if self._is_total(text) else self._class(text, width, unit)
                    self.totals.append(Total(SampleKey(*key), length, count, running, row, column))
                    found.append(Mark("unchecked"))
                    running = 0.0
                elif self._sizes and text in self._sizes:
                    self._set_size(self.sample(key), count)
                    found.append(SAMPLE_SIZE)
                elif length := self._class(text, width, unit):
                    found.append(tally := self.add(key, length, count, row, column))
                    running += count
                    if size:
                        self._set_size(tally.sample, self._number(size, "sample_size"))
                elif count and not self.is_by_fish:
                    sentence = "these fish have no length. Give it, or delete the row."
                    raise _Fault(self.length_role, sentence, [{"ignore": [text]}] if text else [])
                else:
                    found.append(MISSING)
            except _Fault as fault:
                at = column if fault.role == "count" else self.down.get(fault.role, column)
                place = self.grid.place(self.across.get(fault.role, row), at)
                file, kind = self.grid.sheet.file, f"bad {fault.role}"
                self.findings.add(Problem(kind, place, fault.sentence, key[0], file, fault.cures))
                found.append(MISSING)
        return found

    def sample(self, labels: tuple[Any, ...]) -> Sample:
        if labels not in self.samples:
            key = SampleKey(*labels)
            if isinstance(key.year, str):
                raise _Fault("year", f"{key.year!r} is no year or date. Write it as 2003 or 2003-04-22.")
            if key.month and isinstance(key.month, str):
                raise _Fault("month", f"{key.month!r} is no month. Write it as 4 or April.")
            if not key.stock and "stock" in self._labels:
                raise _Fault("stock", "these lengths name no stock. Give it, or delete the row.")
            self.samples[labels] = Sample(key, self.grid.sheet, is_in_shares="share" in self.down)
        return self.samples[labels]

    def add(self, key: tuple[Any, ...], length: LengthClass, count: float, row: int, column: int) -> Tally:
        sample = self.sample(key)
        if not (tally := sample.tallies.get(length)):
            tally = sample.tallies[length] = Tally(sample, row, column)
        tally.count += count
        sample.cell_count += 1
        return tally

    def _set_size(self, sample: Sample, size: float | None) -> None:
        if size and sample.size not in (None, size):
            raise _Fault(
                "sample_size",
                f"one sample has two sizes: {sample.size:g} and {size:g}. Correct one. If they are two"
                " samples, name the column that tells them apart as the `part`, under `columns`.",
            )
        sample.size = size or sample.size

    def set_edges(self) -> None:
        """Give each tally its length and width, by the classes that its stock has in its year."""
        years: dict[tuple[str, int], list[Sample]] = defaultdict(list)
        for sample in self.samples.values():
            years[sample.key[:2]].append(sample)
        classes = {key: {tally for sample in years[key] for tally in sample.tallies} for key in years}
        steps = {key: steps_between(own.low for own in classes[key] if not own.open_end) for key in years}
        usual = mode([step for own in steps.values() for step in own] or [0])
        for key, samples in years.items():
            # A few classes may lie far apart.
            step = min(steps[key]) if len(steps[key]) > 3 else min([*steps[key], usual])
            edges = edges_of(classes[key], step if self.length_role == "mid_length" else 0)
            for length, tally in (pair for sample in samples for pair in sample.tallies.items()):
                tally.length, tally.width = edges[length]
        if any(own.open_end for found in classes.values() for own in found):
            self.findings.remark(remarks.OPEN_CLASS(self.grid.sheet.title), file=self.grid.sheet.file)
