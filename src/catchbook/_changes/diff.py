"""What changed between two assessments, and why."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from catchbook._advice.ruling import ICES
from catchbook._audit.manifest import read_manifest
from catchbook._books.combine.stocks import FISHING, MONEY
from catchbook._changes.bridge import Bridge, bridge_of
from catchbook._files import Row, read_table
from catchbook._models.registry import DEFAULT_HEADLINE
from catchbook._problems import InputError
from catchbook._remarks import DOUBT, WARNING, sentences, spans, weighing, with_settled
from catchbook._report.numbers import figure
from catchbook._report.run import WITH_REPORT
from catchbook._results import StockResults
from catchbook._series.remarks import STALE
from catchbook._settings.stock import PriorSettings

_WORDS = {"state": "Standing", "status": "Status", "advice_year": "Advice year"}
_FIGURES = {
    "b_bmsy": "B/B_MSY",
    "f_fmsy": "F/F_MSY",
    "msy": "MSY (t)",
    "advice_catch": "Advised catch (t)",
    "mey": "MEY (t)",
}
_MOST_REVISIONS = 30
# The ensemble's ranges are read off draws, so they move a little with every fit.
_SCATTER_OF_DRAWN_PRIORS = 0.15


@dataclass
class Change:
    """Each of `figures` is a label, the old value, the new one and the change."""

    stock: str
    figures: list[list[str]] = field(default_factory=list)
    causes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    bridge: Bridge | None = None


def _summary(folder: Path) -> dict[str, Row]:
    """From each stock's own folder where there is no summary, as in an unpacked bundle."""
    if (folder / "results/summary.csv").exists():
        return {row["stock"]: row for row in read_table(folder / "results/summary.csv")}
    manifests = sorted(folder.glob("results/stocks/*/manifest.json"))
    if not manifests:
        raise InputError(f"{folder} has no results to compare. Run `catchbook run` there first.")
    return {path.parent.name: StockResults(path.parent).findings("report")["summary"] for path in manifests}


def _given_figures(results: StockResults) -> dict[tuple[str, int], float]:
    figures: dict[tuple[str, int], float] = defaultdict(float)
    tables = {
        "ingest/fishing": FISHING,
        "ingest/samples": FISHING,
        "ingest/indices": ("index", "cv", "timing"),
        "ledger/money": MONEY,
    }
    for table, measures in tables.items():
        for row in results.table(table):
            where = ", ".join(filter(None, (row.get(label) for label in ("series", "gear", "region"))))
            where = ", ".join(filter(None, (where, "sample"))) if table == "ingest/samples" else where
            for measure in (measure for measure in measures if row.get(measure) is not None):
                figures[measure + (f" ({where})" if where not in ("", "index") else ""), row["year"]] += row[
                    measure
                ]
    return figures


def _data_causes(old: StockResults, new: StockResults) -> Iterator[str]:
    before, after = _given_figures(old), _given_figures(new)
    years_before, years_after = ({year for _, year in figures} for figures in (before, after))
    if added := years_after - years_before:
        yield f"New years of data: {spans(list(added))}."
    if dropped := years_before - years_after:
        yield f"Years no longer used: {spans(list(dropped))}."
    revised = [
        f"Revised figure: the {name} of {year}, from {_given(before.get((name, year)))} to"
        f" {_given(after.get((name, year)))}."
        for name, year in sorted(before.keys() | after.keys())
        if year in years_before & years_after
        and _given(before.get((name, year))) != _given(after.get((name, year)))
    ]
    yield from revised[:_MOST_REVISIONS]
    if len(revised) > _MOST_REVISIONS:
        yield f"And {len(revised) - _MOST_REVISIONS} more revised figures."


def _given(value: Any) -> str:
    return "none" if value is None else f"{value:.12g}" if isinstance(value, float) else str(value)


def _differences(kind: str, old: dict[str, Any], new: dict[str, Any]) -> Iterator[str]:
    for name in dict.fromkeys([*old, *new]):
        if old.get(name) != new.get(name):
            label = "Prior" if kind == "Setting" and name in PriorSettings.model_fields else kind
            yield f"{label}: {name}, from {_given(old.get(name))} to {_given(new.get(name))}."


def _priors(results: StockResults, model: str) -> dict[str, tuple[float, float]]:
    rows = results.table(f"{results.fit_folder(model)}/priors")
    return {f"{r['parameter']} {r['series']}".strip(): (r["low"], r["high"]) for r in rows}


def _changed_priors(old: StockResults, new: StockResults, model: str) -> Iterator[str]:
    before, after = _priors(old, model), _priors(new, model)
    for name in before.keys() & after.keys() if model == DEFAULT_HEADLINE else ():
        ends = zip(before[name], after[name], strict=True)
        if all(math.isclose(a, b, rel_tol=_SCATTER_OF_DRAWN_PRIORS) for a, b in ends):
            before[name] = after[name]
    worded = (
        {name: f"{figure(low)}–{figure(high)}" for name, (low, high) in own.items()}
        for own in (before, after)
    )
    return _differences(f"Prior in force for {model}", *worded)


def _settings(manifest: dict[str, Any]) -> dict[str, Any]:
    """The first release left `name` empty where it was the name in the books."""
    return manifest["settings"] | {"name": manifest["settings"].get("name") or manifest["name"]}


def _rule(results: StockResults) -> str | None:
    """Results that name no rule are from before there was a choice."""
    advice = results.findings("advice")
    return advice.get("rule", ICES) if "year" in advice else None


def _causes(old: StockResults, new: StockResults, old_row: Row, new_row: Row) -> Iterator[str]:
    before, after = (read_manifest(results.folder / "manifest.json") for results in (old, new))
    yield from _data_causes(old, new)
    yield from _differences("Setting", _settings(before), _settings(after))
    if old_row["headline"] != new_row["headline"]:
        yield f"Another headline model: from {_given(old_row['headline'])} to {_given(new_row['headline'])}."
    elif model := new_row["headline"]:
        yield from _changed_priors(old, new, model)
    if (rules := (_rule(old), _rule(new)))[0] != rules[1] and all(rules):
        yield f"Another advice rule: from {rules[0]} to {rules[1]}."
    yield from _differences("Seed", {"run": before["seeds"]["run"]}, {"run": after["seeds"]["run"]})
    yield from _differences("Software", before["versions"], after["versions"])
    edited = [
        s for s, stage in after["stages"].items() if before["stages"].get(s, stage)["code"] != stage["code"]
    ]
    if edited and before["settings"]["models"] == after["settings"]["models"]:
        yield f"Software: the code of these stages differs: {', '.join(edited)}."


def _warnings(old: StockResults | None, new: StockResults) -> list[str]:
    """Doubts and stale settings, which may be why nothing changed, and any warning of a new kind."""
    earlier = {remark.kind for remark in old.remarks_of()} if old else set()
    remarks = with_settled(new.remarks_of(), new.settings_of("diagnostics").get("settled") or ())
    shown = [own for own in weighing(remarks, WARNING) if own.kind in STALE or own.kind not in earlier]
    return [f"Doubt: {text}" for text in sentences(remarks, DOUBT)] + [
        f"Warning: {text}" for text in sentences(shown)
    ]


def _unfinished(old: Row, new: Row) -> Iterator[str]:
    for which, row in (("old", old), ("new", new)):
        if row["state"] not in WITH_REPORT:
            how = "was not run" if row["state"] == "not run" else "failed"
            yield f"This stock {how} in the {which} assessment. {row['note'] or ''}".strip()


def _figures(old: Row, new: Row) -> Iterator[list[str]]:
    for name, label in _WORDS.items():
        yield [
            label,
            _given(old.get(name)),
            _given(new.get(name)),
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
            yield [label, figure(before, 4), figure(after, 4), change]


def changes_between(
    old: Path, new: Path, with_bridge: bool = True, watched: Callable[[list[str]], Iterable[str]] = iter
) -> list[Change]:
    """`watched` is given the stocks, and hands them back one by one, as a progress bar does."""
    before, after = _summary(old), _summary(new)
    changes = []
    for stock in watched(sorted(before.keys() | after.keys())):
        change = Change(stock)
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
                change.causes = list(_causes(pair[0], pair[1], before[stock], after[stock]))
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
