"""Remind a user of `last_advice`, which must be given anew each year."""

import math

from catchbook._audit.manifest import read_manifest
from catchbook._files import Row
from catchbook._results import StockResults

# A quota this near to the advice is that advice, rounded.
_ROUNDING = 0.01


def _quota(results: StockResults) -> float | None:
    quota: float | None = read_manifest(results.folder / "manifest.json")["settings"].get("last_advice")
    return quota


def last_advice_reminders(old: StockResults, new: StockResults, old_row: Row, new_row: Row) -> list[str]:
    """Return a reminder if `last_advice` is not set, or did not move on with the advice year."""
    advice = old_row.get("advice_catch")
    year, new_year = old_row.get("advice_year"), new_row.get("advice_year")
    if new_row.get("advice_catch") is None:
        return []
    before, after = _quota(old), _quota(new)
    left_out = "Reminder: `last_advice` is not set, so the new advice takes no account of the quota in force."
    where = f"for {new.folder.name} in config/, and run again."
    if advice is None or not year or not new_year or new_year <= year:
        # The old advice is then not the quota in force.
        line = "`last_advice: TONNES`" if before is None else f"`last_advice: {before:.12g}`"
        return [f"{left_out} If there is one, set {line} {where}"] if after is None else []
    # As the report rounds it.
    line = f"`last_advice: {float(f'{advice:.3g}'):.12g}`"
    cure = f"If the old advice, for {year}, became the quota, set {line} {where}"
    if after is None:
        return [f"{left_out} {cure}"]
    if after == before and not math.isclose(after, advice, rel_tol=_ROUNDING):
        return [f"Reminder: `last_advice` is still {after:.12g}, as in the old assessment. {cure}"]
    return []
