"""The stages of a stock: what each waits for, and the settings that it is given."""

from pathlib import Path
from typing import NamedTuple

from catchbook._models.registry import STAGE_SETTINGS
from catchbook._settings import stock as groups
from catchbook._settings.stock import Group, StockSettings


class Stage(NamedTuple):
    """A stage waits only for those in `after` that the stock has."""

    after: tuple[str, ...]
    settings: tuple[type[Group], ...] = ()


FITS = tuple(STAGE_SETTINGS)
WITH_PRIORS = ("ensemble", "bsm", "cmsy")
ECONOMICS = ("taxes", "osy", "tac")
_REFITS = (groups.RobustnessSettings, groups.AcceptanceSettings, groups.EnsembleSettings)
STAGES = {
    "ingest": Stage((), (groups.IngestSettings,)),
    "ledger": Stage(()),
    "standardize": Stage(("ingest",), (groups.StandardizeSettings,)),
    **{name: Stage(("standardize",) * (name != "published"), (own,)) for name, own in STAGE_SETTINGS.items()},
    "robustness": Stage(WITH_PRIORS, (*_REFITS, groups.AdviceSettings)),
    "diagnostics": Stage(
        ("standardize", *FITS, "robustness"), (*_REFITS, groups.DynamicsSettings, groups.DoubtSettings)
    ),
    "reference_points": Stage(
        ("diagnostics", "ledger"),
        (groups.EconomicsSettings, groups.IngestSettings, groups.StandardizeSettings),
    ),
    "taxes": Stage(("reference_points",)),
    "osy": Stage(("reference_points",)),
    "advice": Stage(("reference_points",), (groups.AdviceSettings, groups.ObjectiveSettings)),
    "tac": Stage(("advice",), (groups.TacSettings,)),
    "report": Stage(("advice", *ECONOMICS), (StockSettings,)),
    "bundle": Stage(("report",), (StockSettings,)),
}


def output_of(stock: str, stage: str) -> Path:
    """The file whose presence says that the stage has finished."""
    return Path(
        "results/stocks",
        stock,
        {"report": "report.html", "bundle": "bundle.zip"}.get(stage, f"{stage}/stage.json"),
    )


def order_of(stock: str, stage: str) -> Path:
    """The file that tells a job all it needs: its settings, its seed and the hashes of its code and data."""
    return Path(".catchbook/orders", stock, f"{stage}.json")
