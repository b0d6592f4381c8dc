"""What changed between two assessments, and why."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path

from catchbook._books.combine.ids import hashed_id
from catchbook._changes.bridge import Bridge, bridge_of
from catchbook._changes.causes import causes_between
from catchbook._changes.figures import Figure, money_figures, summary_figures
from catchbook._changes.reminders import last_advice_reminders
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
    """What changed for one stock: the figures `compared`, the `causes` in sentences, and the bridge."""

    stock: str
    name: str
    compared: list[Figure] = field(default_factory=list)
    causes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    bridge: Bridge | None = None
    was_never_run: bool = False

    @property
    def figures(self) -> list[list[str]]:
        return [figure.cells for figure in self.compared]

    @property
    def title(self) -> str:
        return self.stock if self.name == self.stock else f"{self.stock} ({self.name})"


def _summary(folder: Path) -> dict[str, Row]:
    """Return each stock's row of the summary, from its report if it has one. A bundle has only that."""
    stocks = (path.parents[1] for path in folder.glob("results/stocks/*/report/stage.json"))
    from_reports = {path.name: StockResults(path).findings("report")["summary"] for path in stocks}
    if (path := folder / "results/summary.csv").exists():
        rows = {row["stock"]: row for row in read_table(path)}
        return rows | {
            stock: from_reports[stock]
            for stock in from_reports.keys() & rows
            if rows[stock]["state"] in WITH_REPORT
        }
    if not from_reports:
        raise InputError(f"{folder} has no results to compare. Run `catchbook run` there first.")
    return from_reports


def _by_new_ids(
    before: dict[str, Row], after: dict[str, Row], old_ids: dict[str, str], new_ids: dict[str, str]
) -> dict[str, Row]:
    """Return the old rows, each under the id that its stock has now. The ids are by the books' names."""
    now = {hashed_id(row["name"]): stock for stock, row in after.items()}
    now = {was: stock for was, stock in now.items() if was not in after and stock not in before}
    now |= {was: new_ids[name] for name, was in old_ids.items() if new_ids.get(name) in after}
    moved = {now[stock]: row for stock, row in before.items() if stock in now}
    others = {stock: row for stock, row in before.items() if stock not in now}
    return moved | {f"{stock} (old)" if stock in moved else stock: row for stock, row in others.items()}


def _warnings(old: StockResults | None, new: StockResults) -> list[str]:
    """Return the warnings of stale settings, which may be why nothing changed, and any of a new kind."""
    earlier = {remark.kind for remark in old.remarks_of()} if old else set()
    warnings = with_weight(new.remarks_of(), WARNING)
    shown = [warning for warning in warnings if warning.kind in STALE or warning.kind not in earlier]
    return [f"Warning: {text}" for text in sentences(shown)]


def _unfinished(old: Row, new: Row) -> Iterator[str]:
    for which, row in (("old", old), ("new", new)):
        if row["state"] not in WITH_REPORT:
            how = "was not run" if row["state"] == "not run" else "failed"
            yield f"This stock {how} in the {which} assessment. {row['note'] or ''}".strip()


def _compare(change: Change, old: StockResults, new: StockResults, old_row: Row, new_row: Row) -> list[str]:
    """Fill in the causes and the figures of a stock that is in both assessments, and return any reminders."""
    figures, reminders = list(summary_figures(old_row, new_row)), []
    if unfinished := list(_unfinished(old_row, new_row)):
        change.causes = unfinished
        change.was_never_run = old_row["state"] == new_row["state"] == "not run"
    elif all((results.folder / "manifest.json").exists() for results in (old, new)):
        change.causes = list(causes_between(old, new, old_row, new_row))
        figures += money_figures(old, new)
        reminders = last_advice_reminders(old, new, old_row, new_row)
    else:
        change.causes = ["It has no finished results in one assessment, or in both."]
    if not change.causes and any(figure.change for figure in figures):
        change.causes = [
            "No input, setting or version differs. Another processor can change the random draws."
        ]
    change.compared = figures if change.causes else []
    return reminders if change.causes else []


def changes_between(
    old: Path, new: Path, with_bridge: bool = True, with_progress: Callable[[list[str]], Iterable[str]] = iter
) -> list[Change]:
    """Compare two assessment folders, and return a `Change` for each stock of either.

    `with_progress` is given the stocks, and hands them back one by one, as a progress bar does.
    """
    after = _summary(new)
    before = _by_new_ids(_summary(old), after, earlier_ids(old), earlier_ids(new))
    changes = []
    for stock in with_progress(sorted(before.keys() | after.keys())):
        change = Change(stock, (after.get(stock) or before[stock])["name"])
        if with_bridge:
            change.bridge = bridge_of(stock, old, new, before.get(stock), after.get(stock))
        if stock not in after:
            change.causes = ["This stock was removed."]
        elif stock not in before:
            change.causes = ["This stock is new."]
            change.warnings = _warnings(None, StockResults(new / STOCKS / stock))
        else:
            old_results = StockResults(old / STOCKS / before[stock]["stock"])
            new_results = StockResults(new / STOCKS / stock)
            reminders = _compare(change, old_results, new_results, before[stock], after[stock])
            change.warnings = _warnings(old_results, new_results) + reminders
        changes.append(change)
    return changes
