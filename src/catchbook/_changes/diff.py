"""What changed between two assessments, and why."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path

from catchbook._books.combine.ids import hashed_id
from catchbook._changes.bridge import Bridge, bridge_of
from catchbook._changes.causes import causes_between
from catchbook._changes.figures import Figure, money_figures, summary_figures
from catchbook._changes.reminders import on_last_advice
from catchbook._files import Row, read_table
from catchbook._inputs.folder import earlier_ids
from catchbook._places import STOCKS
from catchbook._problems import InputError
from catchbook._remarks import WARNING, sentences, with_weight
from catchbook._report.run import WITH_REPORT
from catchbook._results import StockResults
from catchbook._series.remarks import STALE


@dataclass
class Change:
    stock: str
    name: str
    compared: list[Figure] = field(default_factory=list)
    causes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    bridge: Bridge | None = None

    @property
    def figures(self) -> list[list[str]]:
        return [own.cells for own in self.compared]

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


def _by_new_ids(
    before: dict[str, Row], after: dict[str, Row], old_ids: dict[str, str], new_ids: dict[str, str]
) -> dict[str, Row]:
    """The old rows, each under the id that its stock has now. The ids are by the names in the books."""
    now = {hashed_id(row["name"]): stock for stock, row in after.items()}
    now = {was: stock for was, stock in now.items() if was not in after and stock not in before}
    now |= {was: new_ids[name] for name, was in old_ids.items() if new_ids.get(name) in after}
    moved = {now[stock]: row for stock, row in before.items() if stock in now}
    others = {stock: row for stock, row in before.items() if stock not in now}
    return moved | {f"{stock} (old)" if stock in moved else stock: row for stock, row in others.items()}


def _warnings(old: StockResults | None, new: StockResults) -> list[str]:
    """Stale settings, which may be why nothing changed, and any warning of a new kind."""
    earlier = {remark.kind for remark in old.remarks_of()} if old else set()
    warnings = with_weight(new.remarks_of(), WARNING)
    shown = [own for own in warnings if own.kind in STALE or own.kind not in earlier]
    return [f"Warning: {text}" for text in sentences(shown)]


def _unfinished(old: Row, new: Row) -> Iterator[str]:
    for which, row in (("old", old), ("new", new)):
        if row["state"] not in WITH_REPORT:
            how = "was not run" if row["state"] == "not run" else "failed"
            yield f"This stock {how} in the {which} assessment. {row['note'] or ''}".strip()


def changes_between(
    old: Path, new: Path, with_bridge: bool = True, watched: Callable[[list[str]], Iterable[str]] = iter
) -> list[Change]:
    """`watched` is given the stocks, and hands them back one by one, as a progress bar does."""
    after = _summary(new)
    before = _by_new_ids(_summary(old), after, earlier_ids(old), earlier_ids(new))
    changes = []
    for stock in watched(sorted(before.keys() | after.keys())):
        change = Change(stock, (after.get(stock) or before[stock])["name"])
        if with_bridge:
            change.bridge = bridge_of(stock, old, new, before.get(stock), after.get(stock))
        reminders = []
        if stock not in before or stock not in after:
            change.causes = ["This stock is new." if stock in after else "This stock was removed."]
        else:
            pair = [StockResults(old / STOCKS / before[stock]["stock"]), StockResults(new / STOCKS / stock)]
            figures = list(summary_figures(before[stock], after[stock]))
            if unfinished := list(_unfinished(before[stock], after[stock])):
                change.causes = unfinished
            elif all((results.folder / "manifest.json").exists() for results in pair):
                change.causes = list(causes_between(pair[0], pair[1], before[stock], after[stock]))
                figures += money_figures(pair[0], pair[1])
                reminders = on_last_advice(pair[0], pair[1], before[stock], after[stock])
            else:
                change.causes = ["It has no finished results in one assessment, or in both."]
            if not change.causes and any(figure.change for figure in figures):
                change.causes = [
                    "No input, setting or version differs. Another processor can change the random draws."
                ]
            change.compared = figures if change.causes else []
        if stock in after:
            earlier = StockResults(old / STOCKS / before[stock]["stock"]) if stock in before else None
            change.warnings = _warnings(earlier, StockResults(new / STOCKS / stock))
        change.warnings += reminders if change.causes else []
        changes.append(change)
    return changes
