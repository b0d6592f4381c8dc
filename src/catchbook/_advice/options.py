"""Catch options, each projected for ten years."""

import numpy as np

from catchbook._advice.paths import Policy, following, path_under
from catchbook._advice.ruling import Ruling
from catchbook._files import Table
from catchbook._models.curve import Curve

YEARS = 10
ADVICE = "the advice"


def catch_options(
    curve: Curve, ruling: Ruling, current_catch: float, efforts: dict[str, np.ndarray], seed: int
) -> tuple[Table, Table]:
    """The options and their projections. `efforts` has F/F_MSY for each further option, by draw."""

    def at_rate(f: np.ndarray | float) -> Policy:
        return lambda b, _: f * curve.msy * b

    policies: dict[str, Policy] = {
        "no catch": at_rate(0),
        "current catch": lambda *_: current_catch,
        "F_MSY": at_rate(1),
        ADVICE: following(curve, ruling),
    }
    options, projections = [], []
    for name, policy in (policies | {name: at_rate(f) for name, f in efforts.items()}).items():
        path = path_under(curve, ruling.outlook.b, policy, YEARS + 1, np.random.default_rng([seed, 1]))
        rows = []
        for year, (b, catch) in enumerate(zip(*path, strict=True), start=ruling.outlook.year):
            lower, median, upper = np.quantile(b[1:], [0.025, 0.5, 0.975])
            rows.append(
                {"option": name, "year": year, "catch": np.nanmedian(catch[1:])}
                | {"f_fmsy": np.nanmedian((catch / (curve.msy * b))[1:]), "risk": np.mean(b[1:] < 0.5)}
                | {"b_bmsy": median, "b_bmsy_lower": lower, "b_bmsy_upper": upper}
            )
        options.append(
            {key: rows[0][key] for key in ("option", "catch", "f_fmsy")}
            | {"b_bmsy_next_year": rows[1]["b_bmsy"], "b_bmsy_in_10_years": rows[-1]["b_bmsy"]}
            | {"risk_in_10_years": rows[-1]["risk"], "highest_risk": max(row["risk"] for row in rows[1:])}
        )
        projections += rows
    return options, projections
