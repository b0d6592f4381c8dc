"""The changes as text, as a page, and as changes.csv and bridge.csv."""

from pathlib import Path

from catchbook._changes import figures
from catchbook._changes.bridge import Bridge
from catchbook._changes.diff import Change
from catchbook._changes.refit import QUANTITIES
from catchbook._changes.waterfall import TITLES, Cell, bars_of, cause_in_brief, lines_of, main_cause
from catchbook._files import write_atomically, write_table
from catchbook._problems import InputError
from catchbook._report.html import render

_COLUMNS = ("stock", "step", *QUANTITIES)
_NOISE = "~"
_IN_BRIEF = {"landing_tax_advice": "Landing tax", "rent_advice": "Rent", "jobs_advice": "Jobs"}


def overview(changes: list[Change]) -> str:
    never_run = sum(change.was_never_run for change in changes)
    changed = sum(bool(change.causes) for change in changes) - never_run
    rest = f" Not run in either assessment: {never_run}." if never_run else ""
    return f"{changed} of {len(changes)} stocks changed.{rest}"


def _cell_text(cell: Cell) -> str:
    return f"{cell.value} ({_NOISE if cell.is_noise else ''}{cell.change})" if cell.change else cell.value


def _bridge_text(bridge: Bridge) -> list[str]:
    lines = lines_of(bridge)
    rows = [["After", "Advice (t)", "MSY (t)", "B/B_MSY", "Status", ""]]
    rows += [[line.step, *map(_cell_text, line.cells), line.status, line.limit] for line in lines]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    table = ["    " + "  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
    has_noise = any(cell.is_noise for line in lines for cell in line.cells)
    noise = [f"    {_NOISE} is within sampling noise."] if has_noise else []
    whole = "    The brackets of the last row give the whole change."
    return [f"  {main_cause(bridge) or 'Step by step:'}", *table, whole, *noise]


def changes_text(changes: list[Change]) -> str:
    """Return what `catchbook diff` prints."""
    lines = [overview(changes)]
    for change in changes:
        lines += ["", change.title if change.causes else f"{change.stock}: no change"]
        for figure in change.compared:
            label, old, new, moved = figure.cells
            if moved:
                lines.append(f"  {label}: {old} -> {new} ({moved})")
            elif figure.is_main:
                lines.append(f"  {label}: {new}, as before")
        lines += [f"  * {cause}" for cause in change.causes + change.warnings]
        lines += _bridge_text(change.bridge) if change.bridge and change.bridge.is_built else []
    return "\n".join(lines)


def table_beside(page: Path) -> Path:
    """Return the path of changes.csv, which has the name of any other page before it."""
    return page.with_name("changes.csv" if page.stem == "changes" else f"{page.stem}-changes.csv")


def _is_foreign(table: Path, columns: tuple[str, ...]) -> bool:
    """Return whether a file is there that is not our table of these columns."""
    return table.exists() and not table.read_bytes().startswith(f"{','.join(columns)}\n".encode())


def refuse_to_overwrite(page: Path, bridge: Path | None) -> None:
    """Raise `InputError` if writing the page or the tables would replace a file of the user's."""
    table = table_beside(page)
    for path, what in ((page, "page"), (table, "table of changes")):
        if bridge and path.resolve() == bridge.resolve():
            raise InputError(f"{path} cannot be both the {what} and the bridge. Name another with --bridge.")
    if _is_foreign(table, figures.COLUMNS) or table == page:
        raise InputError(
            f"{table} is not one of catchbook's tables of changes. Name another page with --page."
        )
    if page.exists() and b'name="generator" content="catchbook"' not in page.read_bytes()[:1000]:
        raise InputError(f"{page} exists and is not one of catchbook's pages. Name another with --page.")
    if bridge and _is_foreign(bridge, _COLUMNS):
        raise InputError(
            f"{bridge} exists and is not one of catchbook's bridges. Name another with --bridge."
        )


def write_bridge(path: Path, changes: list[Change]) -> None:
    """Write bridge.csv. Each row has the figures after its step."""
    rows = (
        {"stock": change.stock, "step": step.name} | step.figures
        for change in changes
        if change.bridge
        for step in change.bridge.steps
    )
    write_table(path, rows, _COLUMNS)


def write_page(path: Path, changes: list[Change], old: Path, new: Path) -> None:
    """Write the page of changes, and the table of its figures beside it."""
    rows = ({"stock": change.stock} | figure.row() for change in changes for figure in change.compared)
    write_table(table_beside(path), rows, figures.COLUMNS)
    quantities = {figure.quantity for change in changes for figure in change.compared}
    page = render(
        "changes.html",
        old=old.resolve().name,
        new=new.resolve().name,
        overview=overview(changes),
        changes=[change for change in changes if change.causes or change.warnings],
        same=[change.stock for change in changes if not change.causes and not change.warnings],
        table=table_beside(path).name,
        in_brief={name: title for name, title in _IN_BRIEF.items() if name in quantities},
        titles=TITLES,
        lines_of=lines_of,
        bars_of=bars_of,
        cause_in_brief=cause_in_brief,
        main_cause=main_cause,
    )
    write_atomically(path, page)
