"""Samples of fish lengths, and the rows that a stock makes of them."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from catchbook._books.formats.sheet import Sheet
from catchbook._books.language.lengths import LengthClass
from catchbook._files import Row


class SampleKey(NamedTuple):
    """The labels of a sample, each empty if the book lacks it. A `part` is a trip with a sample size."""

    stock: str
    year: Any
    month: Any
    gear: str
    region: str
    sex: str
    part: str

    @property
    def stock_and_year(self) -> tuple[str, Any]:
        return self.stock, self.year


@dataclass(slots=True, eq=False)
class Tally:
    """The fish of one class in one sample, with the first of the cells that give them. Lengths are in cm."""

    sample: "Sample"
    row: int
    column: int
    count: float = 0.0
    length: float = 0.0
    width: float | None = None

    @property
    def place(self) -> str:
        return self.sample.sheet.place(self.row, self.column)


@dataclass(slots=True, eq=False)
class Sample:
    """The fish that one table gives under one key, tallied by length class. `size` is the stated one."""

    key: SampleKey
    sheet: Sheet
    tallies: dict[LengthClass, Tally] = field(default_factory=dict)
    size: float | None = None
    is_in_shares: bool = False
    cell_count: int = 0
    # Why it is not used, if it is not. It completes "left out, as ...".
    left_out: str = ""

    @property
    def total(self) -> float:
        return sum(tally.count for tally in self.tallies.values())

    @property
    def place(self) -> str:
        return next(iter(self.tallies.values())).place


def length_rows(samples: Iterable[Sample]) -> Iterator[Row]:
    """Yield a row for each length class, adding up samples that have the same labels.

    Samples that are given as shares are first weighted by their sample sizes.
    """
    by_key: dict[SampleKey, list[Sample]] = defaultdict(list)
    for sample in samples:
        by_key[sample.key._replace(stock="", month=sample.key.month or 0, part="")].append(sample)
    for key, parts in sorted(by_key.items()):
        size = sum(part.size or 0 for part in parts) if all(part.size for part in parts) else None
        labels = {"year": key.year, "month": key.month or None, "gear": key.gear, "region": key.region}
        rows: dict[tuple[float, float], Row] = {}
        for sample in parts:
            is_weighted = sample.is_in_shares and size and len(parts) > 1
            weight = (sample.size or 0) / (sample.total or 1) if is_weighted else 1
            for tally in sample.tallies.values():
                if (edges := (tally.length, tally.width or 0)) not in rows:
                    figures = {
                        "length": tally.length,
                        "width": tally.width,
                        "count": 0.0,
                        "sample_size": size,
                    }
                    rows[edges] = {**labels, "sex": key.sex, **figures, "place": tally.place}
                rows[edges]["count"] += tally.count * weight
        yield from (rows[edges] for edges in sorted(rows))
