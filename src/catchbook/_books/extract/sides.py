"""What the labels of each row of figures say, or those of each column."""

from collections import defaultdict
from typing import Any, NamedTuple

from catchbook._books.description import WHOLE_YEAR
from catchbook._books.extract.choosing import axes_named, left_out_along
from catchbook._books.extract.layout import HEADINGS, NAMES, Axis, Layout
from catchbook._books.extract.times import periods_along, years_along
from catchbook._books.language.dates import When
from catchbook._books.language.numbers import rough_number
from catchbook._books.language.periods import period_in, with_months_first
from catchbook._settings.book import BookSettings, Label, Matcher

ITEMS = ("item", "unit")
# The measure of a total of landings and discards.
BOTH_FATES = "landings and discards"


class Said(NamedTuple):
    """`names` and `totals` pair a dimension with a label. `facts` are the other fields of a `Label`."""

    names: tuple[tuple[str, str], ...]
    totals: tuple[tuple[str, str], ...]
    facts: tuple[tuple[str, Any], ...]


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
    """The rows of figures, or the columns, in groups."""

    def __init__(self, layout: Layout, axes: list[Axis], description: BookSettings) -> None:
        self.layout, self.axes, self.description = layout, axes, description
        self.is_down = axes is layout.down
        self.places = layout.rows if self.is_down else layout.columns
        self.labels = {label_key(text): own for text, own in description.labels.items()}
        worded = (own for own in (*layout.down, *layout.across) if own.role in ITEMS)
        items = {text.casefold() for own in worded for text in set(own.texts)}
        # What is said of a header is not said of a species that has the same name.
        self.of_names = {text: own for text, own in self.labels.items() if text not in items}
        self.nested = [axis for name in description.nested for axis in axes_named(layout, name)]
        self.not_totals = Matcher(description.not_totals)
        self.left_out = left_out_along(layout, axes, description)
        self.has_years = False
        # The positions of labels that should be years, and what was done to get the others' years.
        self.no_years: list[tuple[Axis, int]] = []
        self.changes: set[str] = set()
        self.groups = self._groups()

    def _is_total(self, text: str) -> bool:
        return text in self.layout.totals and text not in self.not_totals

    def _groups(self) -> list[Group]:
        keys = [() if at in self.left_out else key for at, key in enumerate(self._keys())]
        known: dict[tuple[str, ...], tuple[str, Said, When]] = {(): ("", Said((), (), ()), When(0))}
        for at, key in enumerate(keys):
            if key not in known:
                known[key] = self._said(at, key[-1] == "total", self.labels.get(key[-2]) if key[-2] else None)
        times = self._times([known[key][2] for key in keys], [bool(known[key][1].totals) for key in keys])
        periods = with_months_first([time.period for time in times])
        groups: dict[Said, Group] = {}
        for at in (own for own in range(len(keys)) if own not in self.left_out):
            text, said, _ = known[keys[at]]
            if not (group := groups.get(said)):
                group = Group(text, dict(said.names), dict(said.totals), dict(said.facts), [], [], [])
                groups[said] = group
            group.places.append(self.places[at])
            group.years.append(times[at].year)
            group.periods.append(periods[at])
        return list(groups.values())

    def _keys(self) -> list[tuple[str, ...]]:
        """All that `_said` depends on: the labels, the column's own entry, and a total beside the labels."""
        telling = [axis.texts for axis in self.axes if axis.role in (*NAMES, *ITEMS, "power")]
        own, marks = [""] * len(self.places), [""] * len(self.places)
        if not self.is_down:
            names = (f"column {self.layout.grid.letters[column]}".casefold() for column in self.places)
            own = [name if name in self.labels else "" for name in names]
        for axis in self.axes:
            if axis.role in ("year", "month", "nothing") and axis.place != HEADINGS:
                totals = {text for text in set(axis.texts) if text and self._is_total(text)}
                marks = [
                    "total" if text in totals else mark for text, mark in zip(axis.texts, marks, strict=True)
                ]
        # A year's label may give a unit too, as "2003 (kg)" does.
        years = [
            [text if text.casefold() in self.of_names else "" for text in axis.texts]
            for axis in self.axes
            if axis.role == "year" and self.of_names
        ]
        return list(zip(*telling, *years, own, marks, strict=True))

    def _said(self, at: int, is_beside_a_total: bool, own_label: Label | None) -> tuple[str, Said, When]:
        description, facts = self.description, dict[str, Any]()
        names: dict[str, list[str]] = defaultdict(list)
        lines = {axis.texts[at]: axis.role for axis in self.axes if axis.role in ITEMS and axis.texts[at]}
        text = " ".join(lines)
        for axis in (axis for axis in self.axes if axis.role in (*NAMES, "year", "power")):
            name = axis.texts[at]
            label = self.of_names.get(name.casefold())
            found = label.model_dump(exclude_none=True) if label else {}
            if axis.role == "power":
                found = {"power": rough_number(name) or 0}
            elif axis.role == "year":
                found = {"unit": found["unit"]} if "unit" in found else {}
            elif axis.role == "series" and "unit" in found:
                found = {"series": name, "index_unit": found.pop("unit")} | found
            elif axis in self.nested and self._is_total(name):
                continue
            elif "measure" in found:
                text = name if found["measure"] == "nothing" else text
            else:
                found.setdefault(axis.role, name)
            _add(found, names, facts)
        if whole := own_label or self.labels.get(" ".join(lines).casefold()):
            _add(whole.model_dump(exclude_none=True), names, facts)
        for line, role in lines.items() if not whole else ():
            label = self.labels.get(line.casefold())
            unlisted: dict[str, Any] = {"unit" if role == "unit" else description.names_are or "stock": line}
            _add(label.model_dump(exclude_none=True) if label else unlisted, names, facts)
        totals = {
            dimension: total
            for dimension, own in names.items()
            for total in (*filter(None, own), self._joined(dimension, own))
            if self._is_total(total) or (not total and is_beside_a_total)
        }
        if facts.get("measure") == "removals" and "part" in totals:
            facts["measure"] = BOTH_FATES
            del totals["part"], names["part"]
        if description.trips:
            # The sizes of a trip's catch are its rows.
            names.pop("part", None)
        joined = ((kind, self._joined(kind, own)) for kind, own in names.items() if kind not in totals)
        time = When(facts.pop("year", 0), _period(facts.pop("month", "")))
        return text, Said(tuple(joined), tuple(totals.items()), tuple(facts.items())), time

    def _joined(self, dimension: str, names: list[str]) -> str:
        """In print, a second name of a stock goes in brackets."""
        first, *others = [name for name in dict.fromkeys(names) if name] or [""]
        is_of_a_stock = dimension == "stock" and self.description.headings != "stock"
        if others and is_of_a_stock and self.layout.grid.sheet.printed:
            return f"{first} ({', '.join(own.strip('()') for own in others)})"
        return ", ".join([first.rstrip(":") if others else first, *others])

    def _times(self, stated: list[When], is_total: list[bool]) -> list[When]:
        """`stated` are those that the description gives for the items."""
        self.has_years = any(time.year for time in stated)
        times = list(stated)
        for axis in [own for own in self.axes if own.role == "year"][:1]:
            self.has_years = True
            moments = years_along(axis, self.layout, self.description, self.labels, is_total)
            for at, moment in enumerate(moments):
                if moment and not stated[at].year:
                    times[at] = When(moment.year, stated[at].period or moment.period)
                    self.changes.add(moment.change)
                elif not moment and not stated[at].year and at not in self.left_out:
                    self.no_years.append((axis, at))
                    self.left_out[at] = axis.texts[at], "it is no year"
        for depth, axis in enumerate(own for own in self.axes if own.role == "month"):
            for at, period in enumerate(periods_along(axis, self.layout, self.labels)):
                # "Total" under a quarter is of that quarter.
                if period and not (depth and period == WHOLE_YEAR and times[at].period):
                    times[at] = When(times[at].year, period)
        return times


def label_key(text: str) -> str:
    """By which `labels` is looked up."""
    return " ".join(text.split()).casefold()


def _period(month: str) -> str:
    return WHOLE_YEAR if month == "total" else period_in(month)


def _add(found: dict[str, Any], names: dict[str, list[str]], facts: dict[str, Any]) -> None:
    for field, value in found.items():
        if field in NAMES:
            names[field].append(value)
        else:
            facts[field] = value
