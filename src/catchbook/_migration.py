"""From format 1 to format 2, in memory. No other module knows an older layout.

Two releases wrote format 1, and the second added keys and columns to it. Each function here takes the layout
of either. What a release did not record becomes None, or an empty value.
"""

from collections.abc import Callable
from pathlib import Path
from typing import Any

Record = dict[str, Any]

# These are spelled out, as they must not follow later changes to the code that writes results.
_ICES_RULE, _CATCH_ALONE = "the ICES rule", "cannot tell from catch alone"
_ADDED_TO_SUMMARY = (
    *("objective", "advice_limit", "doubts", "advice_landings", "catch_at_risk", "risk_current_catch"),
    *("risk_advice", "rent_now", "rent_advice", "jobs_now", "jobs_advice"),
)


def _without(record: Record, *keys: str) -> Record:
    return {key: value for key, value in record.items() if key not in keys}


def _typed(remarks: list[Any], weight: str = "note") -> list[Record]:
    """Turn remarks that were stored as plain text into records."""
    untyped = {"kind": "untyped", "weight": weight, "place": "", "figures": {}}
    return [untyped | {"text": remark} if isinstance(remark, str) else remark for remark in remarks]


def _with_remarks(record: Record) -> Record:
    """Turn the old lists `warnings` and `notes` of a fit, or of the money, into `remarks`."""
    remarks = _typed(record.get("warnings", []), "warning") + _typed(record.get("notes", []))
    return _without(record, "warnings", "notes") | {"remarks": remarks + record.get("remarks", [])}


def _checks(checks: list[Record]) -> list[Record]:
    return [{"decides": True} | check for check in checks]


def _verdict(verdict: Record) -> Record:
    wording = verdict.get("wording", verdict["verdict"])
    return {"wording": wording, "clause": f"the line is {wording}"} | verdict


def _rests_on_catch_alone(stock: Path, model: str | None) -> bool:
    """Whether a stored headline used no index. The ensemble has fitted.csv only if it had one."""
    return model == "cmsy" or (model == "ensemble" and not (stock / "ensemble/ensemble/fitted.csv").exists())


def _findings(stage: str, found: Record, stock: Path) -> Record:
    match stage:
        case "ledger":
            return {"currency": ""} | found | {"remarks": _typed(found["remarks"])}
        case "ingest" | "standardize":
            return found | {"remarks": _typed(found["remarks"])}
        case "stationarity":
            return found | {
                "verdicts": {line: _verdict(verdict) for line, verdict in found["verdicts"].items()}
            }
        case "robustness" | "diagnostics":
            return found | {"checks": {model: _checks(checks) for model, checks in found["checks"].items()}}
        case "reference_points":
            return found | {"money": _with_remarks(found["money"])}
        case "advice" if "year" in found:
            # There was no choice of rule or objective at first.
            return {"rule": _ICES_RULE, "objective": "msy", "remarks": []} | found
        case "tac":
            return {model: plan | {"notes": _typed(plan["notes"])} for model, plan in found.items()}
        case "report" if _rests_on_catch_alone(stock, found["summary"]["headline"]):
            # Both releases named a status from catch alone, and `diff` must not repeat it.
            return found | {"summary": found["summary"] | {"status": _CATCH_ALONE}}
    return found


def _stage(record: Record, path: Path) -> Record:
    """Migrate a stage.json. Its checksum was of the stored keys, so it is dropped."""
    stage = record["stage"]
    added: Record = {
        "rule": stage,
        "after": [],
        "made_from": {},
        "seed": None,
        "chosen_settings": None,
        "files_beside": {},
    }
    changed = {"findings": _findings(stage, record["findings"], path.parents[1]), "seal": None}
    return added | _without(record, "share", "fingerprint") | changed


def _fit(record: Record, _: Path) -> Record:
    return _with_remarks(record) | {"checks": _checks(record["checks"])}


def _manifest(record: Record, _: Path) -> Record:
    kept: Record = {"overrides": {}} | _without(record, "stages", "fingerprint")
    if "stock" not in record:
        return {"settings": None, "code": None} | kept
    # Each stage had its own hash. Only the report is a stage of every stock, and it imports most of the code.
    changed = {
        "code": record["stages"]["report"]["code"],
        "settings": record["settings"] | {"name": record["settings"]["name"] or record["name"]},
    }
    return {"given_settings": None, "inputs_in_bundle": {}} | kept | changed


def _written(record: Record, _: Path) -> Record:
    return {"filled_in": []} | record


_BY_NAME: dict[str, Callable[[Record, Path], Record]] = {
    "stage.json": _stage,
    "fit.json": _fit,
    "manifest.json": _manifest,
    "written.json": _written,
}


def migrated(record: Record, path: Path) -> Record:
    """The content of a JSON file of format 1, in format 2."""
    changed = _BY_NAME[path.name](record, path) if path.name in _BY_NAME else record
    return changed | {"format_version": 2}


def added_columns(path: Path) -> tuple[str, ...]:
    """Return the columns that a table of format 1 may lack, and that then read as empty."""
    return _ADDED_TO_SUMMARY if path.name == "summary.csv" else ()
