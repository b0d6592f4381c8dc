"""What changed between two assessments, and why."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path

from catchbook._changes.bridge import Bridge, bridge_of
from catchbook._changes.causes import causes_between, given
from catchbook._files import Row, read_table
from catchbook._problems import InputError
from catchbook._remarks import WARNING, sentences, weighing
from catchbook._report.numbers import figure
from catchbook._report.run import WITH_REPORT
from catchbook._results import StockResults
from catchbook._series.remarks import STALE

_WORDS = {"state": "Standing", "status": "Status", "advice_year": "Advice year"}
_FIGURES = {
    "b_bmsy": "B/B_MSY",
    "f_fmsy": "F/F_MSY",
    "msy": "MSY (t)",
    "advice_catch": "Advised catch (t)",
    "mey": "MEY (t)",
}


@dataclass
class Change:
    """Each of `figures` is a label, the old value, the new one and the change."""

    stock: str
    name: str
    figures: list[list[str]] = field(default_factory=list)
    causes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    bridge: Bridge | None = None

    @property
    def title(self) -> str:
        return self.stock if self.name == self.stock else f"{self.stock} ({self.name})"


def _summary(folder: Path) -> dict[str, Row]:
    """Each stock's row, from its own report if it has one. An unpacked bundle has no summary but that."""
    stocks = (path.parents[1] for path in folder.glob("results/stocks/*/report/stage.json"))
    own = {path.name: StockResults(path).findings("report")["summary"] for path in stocks}
    if (path := folder / "results/summary.csv").exists():
        rows = {row["stock"]: row for row in read_table(path)}
        return rows | {
            stock: own[stock] for stock in own.keys() & rows if rows[stock]["state"] in WITH_REPORT
        }
    if not own:
        raise InputError(f"{folder} has no results to compare. Run `catchbook run` there first.")
    return own


def _warnings(old: StockResults | None, new: StockResults) -> list[str]:
    """Stale settings, which may be why nothing changed, and any warning of a new kind."""
    earlier = {remark.kind for remark in old.remarks_of()} if old else set()
    warnings = weighing(new.remarks_of(), WARNING)
    shown = [own for own in warnings if own.kind in STALE or own.kind not in earlier]
    return [f"Warning: {text}" for text in sentences(shown)]


def _unfinished(old: Row, new: Row) -> Iterator[str]:
    for which, row in (("old", old), ("new", new)):
        if row["state"] not in WITH_REPORT:
            how = "was not run" if row["state"] == "not run" else "failed"
            yield f"This stock {how} in the {which} assessment. {row['note'] or ''}".strip()


def _shown(value: float | None) -> str:
    """In whole tonnes, as the bridge has them."""
    return f"{value:,.0f}" if value is not None and value >= 1000 else figure(value, 4)


def _figures(old: Row, new: Row) -> Iterator[list[str]]:
    for name, label in _WORDS.items():
        yield [
            label,
            given(old.get(name)),
            given(new.get(name)),
            "changed" * (old.get(name) != new.get(name)),
        ]
    for name, label in _FIGURES.items():
        before, after = old.get(name), new.get(name)
        if before is not None or after is not None:
            change = (
                ""
                if before == after
                else f"{after / before - 1:+.1%}"
                if before and after is not None
                else "changed"
            )
            yield [label, _shown(before), _shown(after), change]


def changes_between(
    old: Path, new: Path, with_bridge: bool = True, watched: Callable[[list[str]], Iterable[str]] = iter
) -> list[Change]:
    """`watched` is given the stocks, and hands them back one by one, as a progress bar does."""
    before, after = _summary(old), _summary(new)
    changes = []
    for stock in watched(sorted(before.keys() | after.keys())):
        change = Change(stock, (after.get(stock) or before[stock])["name"])
        if with_bridge:
            change.bridge = bridge_of(stock, old, new, before.get(stock), after.get(stock))
        if stock not in before or stock not in after:
            change.causes = ["This stock is new." if stock in after else "This stock was removed."]
        else:
            pair = [StockResults(folder / "results/stocks" / stock) for folder in (old, new)]
            figures = list(_figures(before[stock], after[stock]))
            if unfinished := list(_unfinished(before[stock], after[stock])):
                change.causes = unfinished
            elif all((results.folder / "manifest.json").exists() for results in pair):
                change.causes = list(causes_between(pair[0], pair[1], before[stock], after[stock]))
            else:
                change.causes = ["It has no finished results in one assessment, or in both."]
            if not change.causes and any(row[3] for row in figures):
                change.causes = [
                    "No input, setting or version differs. Another processor can change the random draws."
                ]
            change.figures = figures if change.causes else []
        if stock in after:
            earlier = StockResults(old / "results/stocks" / stock) if stock in before else None
            change.warnings = _warnings(earlier, StockResults(new / "results/stocks" / stock))
        changes.append(change)
    return changes
