"""The planner: write each stock's figures and settings into its folder in .catchbook/, where they changed.

Snakemake then decides what to run. One workbook holds all stocks, so as a rule's input it would rerun them
all. A checkpoint could split it, but a dry run would then show no jobs.
"""

import json
import os
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import Any

from catchbook._audit.stages import files_listed, has_same_input, has_valid_checksum, records_in, rule_of
from catchbook._books.account.all_books import account_of_books
from catchbook._books.account.one_stock import StockAccounts
from catchbook._files import FORMAT_VERSION, json_text, read_json_or_empty, write_atomically
from catchbook._inputs.folder import IDS, Inputs, earlier_ids
from catchbook._inputs.stock_input import StockInput
from catchbook._phrases import with_wordings
from catchbook._places import BOOKS_AS_READ, COMPILED, LOGS, RUN, STOCK_FILES, STOCKS, WAITING
from catchbook._problems import InputError, failed_logs
from catchbook._settings.errors import nearest
from catchbook._settings.planned import PlannedStock
from catchbook._workflow import clearing, slurm
from catchbook._workflow.code_hash import code_hash
from catchbook._workflow.lock import lock_for_run
from catchbook._workflow.request import Request
from catchbook._workflow.stock_files import files_of, planned_stock, whole_run
from catchbook._workflow.upgrade import upgrade_stock, upgrade_summary

_METADATA, _INCOMPLETE = Path(".snakemake/metadata"), Path(".snakemake/incomplete")


@dataclass
class Plan:
    """A planned run. `known` are the ids of all stocks, and `stocks` those to run, in `folder`."""

    folder: Path
    known: list[str]
    stocks: dict[str, PlannedStock] = field(default_factory=dict)
    problems: list[str] = field(default_factory=list)


def _selected(inputs: Inputs, only: list[str]) -> list[StockInput]:
    by_key = {stock.books.name: stock for stock in inputs.stocks.values()} | inputs.stocks
    if unknown := [key for key in only if key not in by_key]:
        raise InputError(
            *(
                f"--stock: there is no stock {key!r}.{nearest(key, by_key)} `catchbook check` lists them."
                for key in unknown
            )
        )
    return list({by_key[key].id: by_key[key] for key in only}.values() if only else inputs.stocks.values())


def _ids(folder: Path, inputs: Inputs) -> dict[str, Any]:
    ids = {name: stock_id for name, stock_id in earlier_ids(folder).items() if stock_id not in inputs.stocks}
    ids |= {stock.books.name: stock.id for stock in inputs.stocks.values()}
    return {"format_version": FORMAT_VERSION, "ids": ids}


def _restored_rules(folder: Path, stock: str, records: dict[str, Any]) -> list[str]:
    """Find a finished stock's rules whose results are older than the last plan.

    That happens after `git checkout results`, and Snakemake's records would vouch for them.
    """
    last_plan = read_json_or_empty(folder / STOCK_FILES / stock / "stock.json")
    if "report" not in records or last_plan.keys() != {member.name for member in fields(PlannedStock)}:
        return []
    # An edited record is left for the job that reads it, which stops.
    unedited = [
        record for stage, record in records.items() if stage == rule_of(stage) and has_valid_checksum(record)
    ]
    return [
        record["rule"]
        for record in unedited
        if not (PlannedStock(**last_plan).agrees_with(record) and has_same_input(record, folder, STOCK_FILES))
    ]


def _clear_stale(folder: Path, stock: PlannedStock, has_changed: bool) -> None:
    """Take away what Snakemake would leave: it knows only of the files that today's rules declare."""
    upgrade_stock(folder, stock.id)
    results = folder / STOCKS / stock.id
    records = records_in(results)
    rules = [rule for rule in stock.skipped if rule in records] + _restored_rules(folder, stock.id, records)
    for stage, record in records.items():
        rules += [] if all((results / name).exists() for name in files_listed(record)) else [rule_of(stage)]
    # A report of other inputs goes now, in case the run dies before it reaches this stock.
    if rules or (has_changed and "report" in records):
        clearing.clear_rules(folder, stock.id, rules)
    for log in failed_logs(folder / LOGS / stock.id):
        log.unlink()


def _changed(folder: Path, texts: dict[Path, str]) -> dict[Path, str]:
    """Keep the texts that their files do not hold yet. The others keep their time, so nothing reruns."""
    paths = {folder / name: text for name, text in texts.items()}
    return {
        path: text for path, text in paths.items() if not path.exists() or path.read_bytes() != text.encode()
    }


def _write_plan(folder: Path, inputs: Inputs, chosen: list[StockInput], options: dict[str, Any]) -> Plan:
    run, plan = whole_run(inputs), Plan(folder, list(inputs.stocks))
    books = json.dumps(account_of_books(inputs.book_set), ensure_ascii=False)
    of_all = _changed(folder, {RUN: json_text(with_wordings(run)), BOOKS_AS_READ: books})
    # Clearing comes before writing, as it works on a full disk too.
    upgrade_summary(folder)
    if of_all:
        clearing.clear_summary(folder)
    clearing.set_aside(
        folder, set(plan.known), {stock.id for stock in inputs.stocks.values() if stock.problems}
    )
    # Without its records Snakemake overlooks changed settings, but not input files that are new.
    if not any((folder / _METADATA).glob("*")):
        shutil.rmtree(folder / STOCK_FILES, ignore_errors=True)
    # Snakemake would take its records without this folder for those of an old version.
    (folder / _INCOMPLETE).mkdir(parents=True, exist_ok=True)
    accounts = StockAccounts(inputs.book_set)
    for stock in chosen:
        plan.problems += stock.problems
        if not stock.problems:
            about = plan.stocks[stock.id] = planned_stock(stock, run, options)
            contents = files_of(stock, about, accounts).items()
            texts = {
                STOCK_FILES / stock.id / name: json.dumps(content, ensure_ascii=False)
                for name, content in contents
            }
            _clear_stale(folder, about, has_changed=bool(changed := _changed(folder, texts)))
            for path, text in changed.items():
                write_atomically(path, text)
    for path, text in (of_all | _changed(folder, {IDS: json_text(_ids(folder, inputs))})).items():
        write_atomically(path, text)
    return plan


def _mirror(folder: Path, mirror: Path) -> None:
    """Fill `mirror` with links to the files that the planner and Snakemake look at, with their times."""
    trees = (Path("results"), STOCK_FILES, WAITING, _METADATA, _INCOMPLETE)
    files = (path for tree in trees for path in (folder / tree).rglob("*") if path.suffix != ".lock")
    for path in filter(
        Path.is_file, (*files, *(folder / name for name in (RUN, BOOKS_AS_READ, IDS, COMPILED)))
    ):
        (link := mirror / path.relative_to(folder)).parent.mkdir(parents=True, exist_ok=True)
        # Windows lets few users make links.
        if os.name == "nt":
            shutil.copyfile(path, link)
        else:
            link.symlink_to(path.resolve())
        os.utime(link, ns=(made := path.stat().st_mtime_ns, made), follow_symlinks=os.name == "nt")


def _as_it_ran(folder: Path, inputs: Inputs, request: Request) -> Plan:
    """The plan of the last run, for options that act on its files."""
    from catchbook._audit.verify import verify
    from catchbook._inputs.changed_inputs import changed_inputs

    is_planned = read_json_or_empty(folder / RUN).get("code") == code_hash()
    if not is_planned or (request.is_report and (verify(folder)[0] or any(changed_inputs(folder)))):
        raise InputError("The results are out of date, or were edited. Run once without that option first.")
    files = {stock: folder / STOCK_FILES / stock / "stock.json" for stock in inputs.stocks}
    stocks = {stock: PlannedStock.load(path) for stock, path in files.items() if path.exists()}
    return Plan(
        folder, list(stocks), {stock: stocks[stock] for stock in stocks if not inputs.stocks[stock].problems}
    )


@contextmanager
def planned(
    folder: Path,
    inputs: Inputs,
    request: Request,
    only: list[str] | None = None,
    options: dict[str, Any] | None = None,
) -> Iterator[Plan]:
    """Plan a run, and hold the folder's lock. `options` are settings that hold for this command alone.

    A dry run, or another view, is planned in a temporary mirror, and leaves the folder as it is.
    """
    chosen = _selected(inputs, only or [])
    with ExitStack() as kept:
        if request.is_view:
            mirror = tempfile.TemporaryDirectory(prefix="catchbook-", ignore_cleanup_errors=True)
            _mirror(folder, place := Path(kept.enter_context(mirror)))
        else:
            kept.callback(lock_for_run(place := folder).release)
            slurm.cancel_jobs_left(folder)
        if request.is_view or request.runs_jobs:
            plan = _write_plan(place, inputs, chosen, options or {})
        else:
            plan = _as_it_ran(folder, inputs, request)
        # The books can be most of this process's memory.
        del inputs, chosen
        yield plan
