"""Each thing that differs between the inputs of two assessments of a stock, in a sentence."""

import math
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from catchbook._audit.manifest import read_manifest
from catchbook._books.combine.stocks import FISHING, MONEY
from catchbook._changes.basis import figures_in
from catchbook._files import Row, Table
from catchbook._models.registry import DEFAULT_HEADLINE, title_of
from catchbook._remarks import year_ranges
from catchbook._report.numbers import figure
from catchbook._results import StockResults
from catchbook._settings.folder import with_defaults
from catchbook._settings.stock import PriorSettings

_TABLES = {
    "ingest/fishing": FISHING,
    "ingest/samples": FISHING,
    "ingest/indices": ("index", "cv", "timing"),
    "ledger/money": MONEY,
}
_MOST_REVISIONS = 30
# The ensemble's ranges are read off draws, so they move a little with every fit.
_SCATTER_OF_DRAWN_PRIORS = 0.15


Yearly = dict[int, float]


def _yearly_figures(tables: dict[str, Table]) -> dict[str, Yearly]:
    """Sum the tables' figures by year, under names such as "catch (trawl, north)"."""
    figures: dict[str, Yearly] = defaultdict(lambda: defaultdict(float))
    for table, measures in _TABLES.items():
        for row in tables[table]:
            labels = [row.get(label) for label in ("series", "gear", "region")]
            where = ", ".join(filter(None, [*labels, "sample" if table == "ingest/samples" else ""]))
            for measure in (measure for measure in measures if row.get(measure) is not None):
                name = measure if where in ("", "index") else f"{measure} ({where})"
                figures[name][row["year"]] += row[measure]
    return {name: dict(yearly) for name, yearly in figures.items()}


def _with_new_names(before: dict[str, Yearly], after: dict[str, Yearly]) -> dict[str, Yearly]:
    """Return the old series, each under its new name if it was only renamed.

    A series that went, and one that came with most of its figures, are one. That happens when a lone index,
    which has no name, gets a second beside it.
    """
    renamed = dict(before)
    for old_name in sorted(before.keys() - after.keys()):
        for new_name in sorted(after.keys() - renamed.keys()):
            is_alike = 2 * len(before[old_name].items() & after[new_name].items()) > len(before[old_name])
            if old_name in renamed and is_alike and old_name.split()[0] == new_name.split()[0]:
                renamed[new_name] = renamed.pop(old_name)
    return renamed


def _series_causes(name: str, before: Yearly, after: Yearly, shared_years: set[int]) -> Iterator[str]:
    if not before or not after:
        yield f"{'Added' if after else 'Dropped'}: the {name}, of {year_ranges(before | after)}."
        return
    last, latest = max(before), max(after)
    # A list of prices with no year takes that of the last catch, which is no revision.
    if name.split()[0] in MONEY and len(before) == len(after) == 1 and latest != last:
        shared_years = set()
    for year in sorted(shared_years):
        old, new = as_written(before.get(year)), as_written(after.get(year))
        if year > min(last, latest) or old == new:
            continue
        if before.get(year) is None:
            yield f"Added figure: the {name} of {year}, which is {new}."
        else:
            yield f"Revised figure: the {name} of {year}, from {old} to {new}."
    if later := [year for year in after if year > last and year in shared_years]:
        yield f"New figures: the {name} of {year_ranges(later)}."
    if lost := [year for year in before if year > latest and year in shared_years]:
        yield f"Years removed: the {name} of {year_ranges(lost)}."
    if latest > last and name.split()[0] in MONEY:
        now, then = as_written(after[latest]), as_written(before[last])
        yield f"The latest {name}: {now} in {latest}, after {then} in {last}."


def _records(tables: dict[str, Table]) -> dict[int, set[str]]:
    """Return each year's rows of months and trips, as text that can be compared."""
    records = defaultdict(set)
    for row in (*tables["ingest/fishing"], *tables["ingest/samples"]):
        if labels := {name: row[name] for name in ("month", "vessel", "trip") if row.get(name)}:
            records[row["year"]].add(repr([labels, *map(row.get, ("gear", "region", *FISHING))]))
    return records


def data_causes(old: StockResults, new: StockResults) -> Iterator[str]:
    """Yield a sentence for each change in the catch, the effort, the indices or the money."""
    old_tables, new_tables = ({name: results.table(name) for name in _TABLES} for results in (old, new))
    after = _yearly_figures(new_tables)
    before = _with_new_names(_yearly_figures(old_tables), after)
    years_before, years_after = (
        {year for yearly in side.values() for year in yearly} for side in (before, after)
    )
    added, shared = years_after - years_before, years_before & years_after
    if earlier := {year for year in added if year < max(years_before, default=0)}:
        yield f"Earlier years added: {year_ranges(earlier)}."
    if added - earlier:
        yield f"New years of data: {year_ranges(added - earlier)}."
    if dropped := years_before - years_after:
        yield f"Years no longer used: {year_ranges(dropped)}."
    lines = [
        line
        for name in sorted(before.keys() | after.keys())
        for line in _series_causes(name, before.get(name, {}), after.get(name, {}), shared)
    ]
    yield from lines[:_MOST_REVISIONS]
    if len(lines) > _MOST_REVISIONS:
        yield f"And {len(lines) - _MOST_REVISIONS} more revised figures."
    records = _records(old_tables), _records(new_tables)
    if years := [year for year in shared if records[0].get(year) != records[1].get(year)]:
        yield f"Revised records: the months or trips of {year_ranges(years)}."


def _length_causes(old: StockResults, new: StockResults) -> Iterator[str]:
    samples: dict[tuple[str, int], tuple[Table, Table]] = defaultdict(lambda: ([], []))
    for side, results in enumerate((old, new)):
        for row in results.table("ingest/lengths"):
            samples[row["gear"], row["year"]][side].append(row)
    years = defaultdict(list)
    for (gear, year), (before, after) in samples.items():
        if figures_in(before) != figures_in(after):
            years["Revised" if before and after else "New" if after else "Dropped", gear].append(year)
    for (change, gear), changed_years in sorted(years.items()):
        yield f"{change} length samples{f' ({gear})' if gear else ''}: {year_ranges(changed_years)}."


def as_written(value: Any) -> str:
    """Return a value as it would be written in the settings."""
    if value in (None, [], {}):
        return "none"
    if isinstance(value, dict):
        entries = ", ".join(
            f"{name}: {as_written(entry)}" for name, entry in value.items() if entry not in (None, "")
        )
        return f"{{{entries}}}"
    if isinstance(value, list):
        return f"[{', '.join(map(as_written, value))}]"
    return f"{value:.12g}" if isinstance(value, float) else str(value)


def _differences(kind: str, old: dict[str, Any], new: dict[str, Any]) -> Iterator[str]:
    for name in dict.fromkeys([*old, *new]):
        if old.get(name) != new.get(name):
            label = "Prior" if kind == "Setting" and name in PriorSettings.model_fields else kind
            yield f"{label}: {name}, from {as_written(old.get(name))} to {as_written(new.get(name))}."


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
        {name: f"{figure(low)}–{figure(high)}" for name, (low, high) in priors.items()}
        for priors in (before, after)
    )
    return _differences("Prior in force", *worded)


def causes_between(old: StockResults, new: StockResults, old_row: Row, new_row: Row) -> Iterator[str]:
    """Yield a sentence for each input that differs: data, settings, model, rule, seed and software."""
    before, after = (read_manifest(results.folder / "manifest.json") for results in (old, new))
    yield from data_causes(old, new)
    yield from _length_causes(old, new)
    yield from _differences("Setting", with_defaults(before["settings"]), with_defaults(after["settings"]))
    if old_row["headline"] != new_row["headline"]:
        was, now = (
            f"{headline} ({title_of(headline)})" if headline else "none"
            for headline in (old_row["headline"], new_row["headline"])
        )
        yield f"Another headline model: from {was} to {now}."
    elif model := new_row["headline"]:
        yield from _changed_priors(old, new, model)
    rules = [results.findings("advice").get("rule") for results in (old, new)]
    if all(rules) and rules[0] != rules[1]:
        yield f"Another advice rule: from {rules[0]} to {rules[1]}."
    yield from _differences("Seed", {"run": before["seeds"]["run"]}, {"run": after["seeds"]["run"]})
    if before["stock"] != after["stock"]:
        yield f"Another id, and so other random draws: from {before['stock']} to {after['stock']}."
    yield from _differences("Software", before["versions"], after["versions"])
    if before["code"] != after["code"]:
        yield "Software: the code of catchbook differs."
