"""Read the labels of a table's rows, or of its columns, and group those that mean the same."""

from collections import defaultdict
from typing import Any, NamedTuple

from catchbook._books.data_model import WHOLE_YEAR
from catchbook._books.extract.exclusions import axes_named, left_out_along
from catchbook._books.extract.layout import HEADINGS, NAMES, Axis, Layout
from catchbook._books.extract.times import periods_along, years_along
from catchbook._books.language.dates import YearPeriod
from catchbook._books.language.numbers import rough_number
from catchbook._books.language.periods import period_in, with_months_first
from catchbook._settings.book import BookSettings, Label, Matcher

ITEMS = ("item", "unit")
# The measure of a total of landings and discards.
LANDINGS_AND_DISCARDS = "landings and discards"


class _Meaning(NamedTuple):
    """What labels mean, apart from their time, in a form that can be a key.

    `names` and `totals` pair a dimension with a label. `facts` are the other fields of a `Label`.
    """

    names: tuple[tuple[str, str], ...]
    totals: tuple[tuple[str, str], ...]
    facts: tuple[tuple[str, Any], ...]


class _Labels(NamedTuple):
    """What one row's or column's labels give: its item as written, its meaning, and any stated time."""

    text: str
    meaning: _Meaning
    time: YearPeriod


class Group(NamedTuple):
    """Rows, or columns, whose labels differ only in their times. `text` is the first one's item."""

    text: str
    names: dict[str, str]
    totals: dict[str, str]
    facts: dict[str, Any]
    places: list[int]
    years: list[int]
    periods: list[str]


class Side:
    """One side of a table: its rows of figures or its columns, in `groups`."""

    def __init__(self, layout: Layout, axes: list[Axis], description: BookSettings) -> None:
        self.layout, self.axes, self.description = layout, axes, description
        self.is_down = axes is layout.down
        self.places = layout.rows if self.is_down else layout.columns
        self.labels = {label_key(text): label for text, label in description.labels.items()}
        item_axes = (axis for axis in (*layout.down, *layout.across) if axis.role in ITEMS)
        items = {text.casefold() for axis in item_axes for text in set(axis.texts)}
        # An entry of `labels` for a header does not apply to a species that has the same name.
        self.name_labels = {text: label for text, label in self.labels.items() if text not in items}
        self.nested = [axis for name in description.nested for axis in axes_named(layout, name)]
        self.not_totals = Matcher(description.not_totals)
        self.left_out = left_out_along(layout, axes, description)
        self.has_years = False
        # The labels that should be years but are not, and notes on how years were converted.
        self.no_years: list[tuple[Axis, int]] = []
        self.changes: set[str] = set()
        self.groups = self._groups()

    def _is_total(self, text: str) -> bool:
        return text in self.layout.totals and text not in self.not_totals

    def _groups(self) -> list[Group]:
        keys = [() if at in self.left_out else key for at, key in enumerate(self._keys())]
        by_key: dict[tuple[str, ...], _Labels] = {(): _Labels("", _Meaning((), (), ()), YearPeriod(0))}
        for at, key in enumerate(keys):
            if key not in by_key:
                *_, column_name, mark = key
                column_label = self.labels.get(column_name) if column_name else None
                by_key[key] = self._read_labels(at, mark == "total", column_label)
        labels = [by_key[key] for key in keys]
        times = self._times(
            [label.time for label in labels], [bool(label.meaning.totals) for label in labels]
        )
        periods = with_months_first([time.period for time in times])
        groups: dict[_Meaning, Group] = {}
        for at, (text, meaning, _) in enumerate(labels):
            if at in self.left_out:
                continue
            if not (group := groups.get(meaning)):
                group = Group(
                    text, dict(meaning.names), dict(meaning.totals), dict(meaning.facts), [], [], []
                )
                groups[meaning] = group
            group.places.append(self.places[at])
            group.years.append(times[at].year)
            group.periods.append(periods[at])
        return list(groups.values())

    def _keys(self) -> list[tuple[str, ...]]:
        """Return a key for each row or column, so that those with equal keys are read only once.

        It has the labels; then the column's name, if `labels` lists it; then "total", if it is beside one.
        """
        labels = [axis.texts for axis in self.axes if axis.role in (*NAMES, *ITEMS, "power")]
        column_names, marks = [""] * len(self.places), [""] * len(self.places)
        if not self.is_down:
            names = (f"column {self.layout.grid.letters[column]}".casefold() for column in self.places)
            column_names = [name if name in self.labels else "" for name in names]
        for axis in self.axes:
            if axis.role in ("year", "month", "nothing") and axis.place != HEADINGS:
                totals = {text for text in set(axis.texts) if text and self._is_total(text)}
                marks = [
                    "total" if text in totals else mark for text, mark in zip(axis.texts, marks, strict=True)
                ]
        # A year's label may give a unit too, as "2003 (kg)" does.
        years = [
            [text if text.casefold() in self.name_labels else "" for text in axis.texts]
            for axis in self.axes
            if axis.role == "year" and self.name_labels
        ]
        return list(zip(*labels, *years, column_names, marks, strict=True))

    def _read_labels(self, at: int, is_beside_a_total: bool, column_label: Label | None) -> _Labels:
        """Read the labels of one row or column, with the help of the description's `labels`."""
        description, facts = self.description, dict[str, Any]()
        names: dict[str, list[str]] = defaultdict(list)
        lines = {axis.texts[at]: axis.role for axis in self.axes if axis.role in ITEMS and axis.texts[at]}
        text = " ".join(lines)
        for axis in (axis for axis in self.axes if axis.role in (*NAMES, "year", "power")):
            name = axis.texts[at]
            label = self.name_labels.get(name.casefold())
            fields = label.model_dump(exclude_none=True) if label else {}
            if axis.role == "power":
                fields = {"power": rough_number(name) or 0}
            elif axis.role == "year":
                fields = {"unit": fields["unit"]} if "unit" in fields else {}
            elif axis.role == "series" and "unit" in fields:
                fields = {"series": name, "index_unit": fields.pop("unit")} | fields
            elif axis in self.nested and self._is_total(name):
                continue
            elif "measure" in fields:
                text = name if fields["measure"] == "nothing" else text
            else:
                fields.setdefault(axis.role, name)
            _add_fields(fields, names, facts)
        if whole := column_label or self.labels.get(" ".join(lines).casefold()):
            _add_fields(whole.model_dump(exclude_none=True), names, facts)
        for line, role in lines.items() if not whole else ():
            label = self.labels.get(line.casefold())
            unlisted: dict[str, Any] = {"unit" if role == "unit" else description.names_are or "stock": line}
            _add_fields(label.model_dump(exclude_none=True) if label else unlisted, names, facts)
        totals = {
            dimension: total
            for dimension, labels in names.items()
            for total in (*filter(None, labels), self._joined(dimension, labels))
            if self._is_total(total) or (not total and is_beside_a_total)
        }
        if facts.get("measure") == "removals" and "part" in totals:
            facts["measure"] = LANDINGS_AND_DISCARDS
            del totals["part"], names["part"]
        if description.trips:
            # The sizes of a trip's catch are its rows.
            names.pop("part", None)
        joined = ((kind, self._joined(kind, labels)) for kind, labels in names.items() if kind not in totals)
        time = YearPeriod(facts.pop("year", 0), _period(facts.pop("month", "")))
        return _Labels(text, _Meaning(tuple(joined), tuple(totals.items()), tuple(facts.items())), time)

    def _joined(self, dimension: str, names: list[str]) -> str:
        """Join the names of one dimension. In a PDF, a stock's second name goes in brackets."""
        first, *others = [name for name in dict.fromkeys(names) if name] or [""]
        is_of_a_stock = dimension == "stock" and self.description.headings != "stock"
        if others and is_of_a_stock and self.layout.grid.sheet.printed:
            return f"{first} ({', '.join(name.strip('()') for name in others)})"
        return ", ".join([first.rstrip(":") if others else first, *others])

    def _times(self, stated: list[YearPeriod], is_total: list[bool]) -> list[YearPeriod]:
        """Return the time of each row or column. Those `stated` in the description win."""
        self.has_years = any(time.year for time in stated)
        times = list(stated)
        for axis in [axis for axis in self.axes if axis.role == "year"][:1]:
            self.has_years = True
            moments = years_along(axis, self.layout, self.description, self.labels, is_total)
            for at, moment in enumerate(moments):
                if moment and not stated[at].year:
                    times[at] = YearPeriod(moment.year, stated[at].period or moment.period)
                    self.changes.add(moment.change)
                elif not moment and not stated[at].year and at not in self.left_out:
                    self.no_years.append((axis, at))
                    self.left_out[at] = axis.texts[at], "it is no year"
        for depth, axis in enumerate(axis for axis in self.axes if axis.role == "month"):
            for at, period in enumerate(periods_along(axis, self.layout, self.labels)):
                # "Total" under a quarter is of that quarter.
                if period and not (depth and period == WHOLE_YEAR and times[at].period):
                    times[at] = YearPeriod(times[at].year, period)
        return times


def label_key(text: str) -> str:
    """Return the form of a label by which the description's `labels` are looked up."""
    return " ".join(text.split()).casefold()


def _period(month: str) -> str:
    return WHOLE_YEAR if month == "total" else period_in(month)


def _add_fields(fields: dict[str, Any], names: dict[str, list[str]], facts: dict[str, Any]) -> None:
    """Sort the fields of a label into `names` and `facts`."""
    for field, value in fields.items():
        if field in NAMES:
            names[field].append(value)
        else:
            facts[field] = value
