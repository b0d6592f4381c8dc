"""Make way in a folder of an earlier format. Its results are kept whole, and then made again."""

import shutil
from pathlib import Path

from catchbook._audit.manifest import AUDIT_FILES
from catchbook._audit.stages import records_in
from catchbook._files import FORMAT_VERSION, stored_format
from catchbook._places import STOCKS, SUMMARY_FILES
from catchbook._workflow.clearing import PAGES, move_to_removed

_OLD_PLANS = ("orders", "finished", "plan.json", "summary.json")


def _is_old(path: Path) -> bool:
    return (stored_format(path) or FORMAT_VERSION) < FORMAT_VERSION


def upgrade_summary(folder: Path) -> None:
    """Move an earlier format's summary to .catchbook/removed/, and delete its plans."""
    results = folder / "results"
    if _is_old(results / "manifest.json"):
        move_to_removed(folder, "summary", results, [results / name for name in reversed(SUMMARY_FILES)])
    for path in (folder / ".catchbook" / name for name in _OLD_PLANS):
        shutil.rmtree(path) if path.is_dir() else path.unlink(missing_ok=True)


def upgrade_stock(folder: Path, stock: str) -> None:
    """Move a stock's stages of an earlier format to .catchbook/removed/."""
    results = folder / STOCKS / stock
    if any(map(_is_old, results.glob("*/stage.json"))):
        stages = [stage for stage in records_in(results) if _is_old(results / stage / "stage.json")]
        if stages:
            move_to_removed(
                folder, stock, results, [results / name for name in (*AUDIT_FILES, *PAGES, *stages)]
            )
