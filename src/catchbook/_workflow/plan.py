"""Draft the inputs that have changed, and then, unless this is a dry run, put them in place."""

import json
import shutil
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from catchbook._books.account.of_a_stock import StockAccounts
from catchbook._books.account.of_books import account_of_books
from catchbook._files import FORMAT_VERSION, json_text, read_json, write_if_changed, write_whole
from catchbook._phrases import with_wordings
from catchbook._problems import InputError
from catchbook._settings.errors import nearest
from catchbook._settings.planned import PlannedStock
from catchbook._workflow import stale
from catchbook._workflow.code_hash import all_code_hash
from catchbook._workflow.damage import Damage, damage_to_stock, damage_to_summary, read_if_whole
from catchbook._workflow.inputs import IDS, Inputs
from catchbook._workflow.places import BOOKS_AS_READ, LOGS, RUN, SHARES, STOCKS
from catchbook._workflow.shares import planned, share_of, whole_run
from catchbook._workflow.stamps import SUMMARY, is_stamped
from catchbook._workflow.stock_input import StockInput

# Without its records, Snakemake overlooks changed settings. These empty files are lost along with them.
_ON_RECORD = Path(".snakemake/metadata/catchbook")
_FIRST_RELEASES_PLAN = ("orders", "plan.json", "summary.json")


@dataclass
class Plan:
    """`models` has those of each stock to run, and `pending` the stocks not known to be finished.

    `outdated` stocks have a report of other inputs. `hashes` are those in the run's manifest.
    """

    folder: Path
    drafts: Path
    known: list[str]
    bad_input: set[str]
    hashes: dict[str, str]
    models: dict[str, list[str]] = field(default_factory=dict)
    problems: list[str] = field(default_factory=list)
    pending: list[str] = field(default_factory=list)
    outdated: list[str] = field(default_factory=list)
    damage: dict[str, list[Damage]] = field(default_factory=dict)
    summary_is_outdated: bool = False
    is_committed: bool = False

    def draft(self, name: Path, text: str, always: bool = False) -> bool:
        """Whether the file has to be written."""
        path = self.folder / name
        if not always and path.exists() and path.read_bytes() == text.encode():
            return False
        write_whole(self.drafts / name, text)
        return True

    def add(self, stock: StockInput, about: PlannedStock, accounts: StockAccounts) -> None:
        self.models[stock.id] = about.models
        share = {
            SHARES / stock.id / name: json.dumps(content, ensure_ascii=False)
            for name, content in share_of(stock, about, accounts).items()
        }
        has_changed = any([self.draft(name, text) for name, text in share.items()])  # noqa: C419
        if not has_changed and is_stamped(self.folder, stock.id, all_code_hash()):
            return
        self.pending.append(stock.id)
        results = stale.results_of(self.folder, stock.id)
        if not results.exists():
            return
        if not (self.folder / _ON_RECORD / stock.id).exists():
            for name, text in share.items():
                self.draft(name, text, always=True)
        self.look_for_damage(stock.id)
        manifest = read_if_whole(results / "manifest.json")
        if manifest and manifest.get("inputs", {}).get("all") != about.inputs:
            self.outdated.append(stock.id)

    def look_for_damage(self, stock: str) -> None:
        if damage := list(damage_to_stock(stale.results_of(self.folder, stock), STOCKS / stock, self.hashes)):
            self.damage[stock] = damage

    def has_untrue_results(self) -> bool:
        return bool(self.summary_is_outdated or self.outdated or self.damage)

    def require_current_results(self) -> None:
        if self.has_untrue_results():
            raise InputError(
                "--report: the results are out of date, or were edited. Run once without that option first."
            )

    def has_nothing_to_do(self) -> bool:
        is_current = not self.pending and not self.has_untrue_results()
        return is_current and is_stamped(self.folder, SUMMARY, all_code_hash())

    def notes(self) -> list[str]:
        notes = []
        for stock, faults in self.damage.items():
            is_run = stock in self.models or stock == SUMMARY
            cure = "it is made again" if is_run else f"{stock} is left out until you run it again"
            for own in faults:
                kept = "" if own.is_missing else f" The edited one goes to {stale.EDITED}/."
                notes.append(f"{own}, so {cure}.{kept}")
        return notes

    def damage_by_stage(self) -> dict[str, dict[str, str]]:
        return {stock: {own.stage: str(own) for own in faults} for stock, faults in self.damage.items()}

    def commit(self) -> None:
        """Clearing comes before writing, as it works on a full disk too."""
        folder = self.folder
        stale.set_aside(folder, set(self.known), self.bad_input)
        edited = [own.file for faults in self.damage.values() for own in faults if not own.is_missing]
        stale.keep_edited(folder, [file for file in edited if (folder / file).exists()])
        if self.has_untrue_results():
            stale.clear_summary(folder)
        for stock in self.outdated:
            stale.clear_stages(folder, stock, ["report"])
        for stock in self.damage.keys() - {SUMMARY}:
            stale.clear_stages(folder, stock, {own.stage for own in self.damage[stock]})
        for name in _FIRST_RELEASES_PLAN:
            path = folder / ".catchbook" / name
            shutil.rmtree(path) if path.is_dir() else path.unlink(missing_ok=True)
        for draft in [path for path in self.drafts.rglob("*") if path.is_file()]:
            write_whole(folder / draft.relative_to(self.drafts), draft.read_bytes())
            draft.unlink()
        # Snakemake would take its records without this folder for those of an old version.
        (folder / ".snakemake/incomplete").mkdir(parents=True, exist_ok=True)
        for stock in self.pending:
            (folder / LOGS / stock / "submission.log").unlink(missing_ok=True)
            write_if_changed(folder / _ON_RECORD / stock, "")
        self.is_committed = True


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
    earlier = read_json(folder / IDS)["ids"] if (folder / IDS).exists() else {}
    ids = {name: own for name, own in earlier.items() if own not in inputs.stocks}
    ids |= {stock.books.name: stock.id for stock in inputs.stocks.values()}
    return {"format_version": FORMAT_VERSION, "ids": ids}


def make_plan(
    folder: Path,
    inputs: Inputs,
    drafts: Path,
    only: list[str] | None = None,
    overrides: dict[str, Any] | None = None,
) -> Plan:
    """Writes only into `drafts`, an empty folder."""
    run = whole_run(inputs)
    with_problems = {stock.id for stock in inputs.stocks.values() if stock.problems}
    hashes = read_if_whole(folder / "results/manifest.json").get("files", {})
    plan = Plan(folder, drafts, list(inputs.stocks), with_problems, hashes)
    if not is_stamped(folder, SUMMARY, all_code_hash()) and (
        damage := list(damage_to_summary(folder, hashes))
    ):
        plan.damage[SUMMARY] = damage
    sharing = {member for members in run["mixed_fisheries"].values() for member in members}
    accounts = StockAccounts(inputs.shelf)
    for stock in _selected(inputs, only or []):
        plan.problems += stock.problems
        if not stock.problems:
            plan.add(stock, planned(stock, run, overrides or {}, stock.id in sharing), accounts)
    # Those that --stock leaves out still enter the summary.
    for other in plan.known:
        is_left_out = other not in plan.models and other not in with_problems
        if is_left_out and not is_stamped(folder, other, all_code_hash()):
            plan.look_for_damage(other)
    plan.draft(IDS, json_text(_ids(folder, inputs)))
    is_read_otherwise = plan.draft(
        BOOKS_AS_READ, json.dumps(account_of_books(inputs.shelf), ensure_ascii=False)
    )
    plan.summary_is_outdated = plan.draft(RUN, json_text(with_wordings(run))) or is_read_otherwise
    return plan
