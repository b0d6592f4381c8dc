"""Who gets what: the advice by gear, fleet or country."""

from collections.abc import Iterator

from catchbook._advice.allocation import AT_SHARES
from catchbook._advice.shares import FLEET, GEAR, NEW, REGION
from catchbook._files import Table
from catchbook._phrases import joined, say
from catchbook._remarks import first_few, year_ranges
from catchbook._report.blocks import Blocks, Bullets, Grid
from catchbook._report.numbers import figure, percent
from catchbook._report.view import View

_HEADERS = {GEAR: "Gear", REGION: "Country or region", FLEET: "Fleet", NEW: "Part"}
_MOST_IN_A_LINE = 3
_WHY_NOT_DIVIDED = {
    "rent": "The rent is not divided, as each one's costs are not known. Give them in the books, in"
    " `cost_by_gear`, or in `fleet`, with a segment of each one's name and its revenue.",
    "jobs": "The jobs are not divided, as a tonne gives more work in one fleet than in another. Give `fleet`"
    " a segment of each one's name, with its `jobs` or its `vessels`.",
}


def _share(share: float) -> str:
    return percent(share) if 0 < share < 1 else f"{share:.0%}"


def _cell(column: str, value: float | None) -> str:
    return (
        f"{value:.0f}" if column.startswith("jobs") and value is not None and value < 100 else figure(value)
    )


def _total(table: Table, column: str) -> float | None:
    values = [row.get(column) for row in table]
    return None if None in values else sum(filter(None, values))


def _basis_sentence(view: View) -> str:
    findings = view.advice["allocation"]
    start = f"The advice for {view.advice['year']} is divided"
    if findings["is_set"]:
        return f"{start} as the setting `shares` says."
    by = (
        "the revenue in `fleet`"
        if findings["by"] == FLEET
        else f"the catches of {year_ranges(findings['years'])}"
    )
    return f"{start} in proportion to {by}. The setting `shares` gives other shares."


def _notes(view: View, table: Table) -> Iterator[str]:
    findings, first = view.advice["allocation"], table[0]
    if first["catch_now"] is None:
        yield f"The books do not say who caught what in {view.last_year}."
    elif findings["by"] == FLEET:
        yield f"The books give no catch by fleet, so that of {view.last_year} is estimated from the revenue."
    if "landings" in first:
        yield "A catch includes its dead discards. The landings are what is left at each one's recent rate."
    if "effort" in first and (names := findings["in_standard_units"]):
        who = "Each one's effort" if len(names) == len(table) else f"The effort of {first_few(names, 4)}"
        yield f"{who} is not in the books. It is what the catch takes at the fishery's mean catch rate."
    if findings.get("has_one_cost"):
        yield "One cost is given for all, so a tonne is taken to cost each the same."
    if view.settings.jobs and findings["by"] == FLEET and "jobs" not in findings["withheld"]:
        is_given = all(segment.jobs is not None for segment in view.settings.fleet)
        yield "" if is_given else "Each vessel is taken to employ as many people as any other."
    for name in ("rent", "jobs"):
        if name in findings["withheld"]:
            yield _WHY_NOT_DIVIDED[name]
        elif name + AT_SHARES in first and (whole := view.of(f"{name}_advice")):
            total = _total(table, name + AT_SHARES)
            yield (
                f"At these shares the whole fishery's {name} would be {figure(total)}."
                f" The rest of this report keeps today's mix, and gives {figure(whole.value)}."
            )


def allocation(view: View) -> Blocks:
    """Yield the table of each part's share of the advice, if the stock has several parts."""
    if len(table := view.table("advice/allocation")) < 2:
        return
    year, first, columns = view.advice["year"], table[0], {}
    units = {row["effort_unit"] for row in table if "effort_unit" in row}
    labels = {"catch": "Catch{} (t)", "landings": "Landings{} (t)", "effort": "Effort{}"}
    labels |= {"rent": "Rent{}", "jobs": "Jobs{}"}
    for name, label in labels.items():
        for column, when in ((f"{name}_now", view.last_year), (name, year), (name + AT_SHARES, year)):
            if first.get(column) is not None:
                columns[column] = label.format(f" {when}")
    rows = [
        [row["part"], _share(row["share"]), *(_cell(name, row[name]) for name in columns)] for row in table
    ]
    # Only standard units of effort add up.
    is_standard = len(view.advice["allocation"]["in_standard_units"]) == len(table)
    added = (_total(table, name) if is_standard or "effort" not in name else None for name in columns)
    rows.append(["Whole stock", "100%", *map(_cell, columns, added)])
    terms = []
    if units:
        terms.append(f"effort in {min(units)}" if len(units) == 1 else "effort in each one's own unit")
    if any(name.startswith("rent") for name in columns):
        terms.append(f"rent in {view.money.currency}")
    caption = "The last year, and the shares of the advice" + (f" ({'; '.join(terms)})" if terms else "")
    yield _basis_sentence(view)
    headers = [_HEADERS[view.advice["allocation"]["by"]], "Share", *columns.values()]
    yield Grid(caption, headers, rows, "advice/allocation.csv")
    yield Bullets(list(filter(None, _notes(view, table))))


def allocation_sentence(view: View) -> str:
    """Give the largest shares in one line. It is empty where there is no catch, or only one part."""
    table = view.table("advice/allocation")
    if len(table) < 2 or not _total(table, "catch"):
        return ""
    named = table if len(table) <= _MOST_IN_A_LINE + 1 else table[:_MOST_IN_A_LINE]
    parts = [say("{part}: {catch} t", part=row["part"], catch=figure(row["catch"])) for row in named]
    if rest := table[len(named) :]:
        parts.append(say("the others: {catch} t", catch=figure(_total(rest, "catch"))))
    shares = joined(parts, say("; "))
    if view.advice["allocation"]["is_set"]:
        return say("Divided by the shares that were set: {shares}.", shares=shares)
    return say("Divided as in the recent fishery: {shares}.", shares=shares)
