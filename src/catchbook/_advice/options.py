"""Catch options, each projected for ten years."""

from collections.abc import Callable

import numpy as np

from catchbook._advice.advice import Advice, catch_by_rule
from catchbook._advice.projection import catchable, next_year
from catchbook._files import Table
from catchbook._models.curve import Curve

YEARS = 10
ADVICE = "the advice"


def catch_options(
    curve: Curve, advice: Advice, current_catch: float, efforts: dict[str, np.ndarray], seed: int
) -> tuple[Table, Table]:
    """The options and their projections. `efforts` has F/F_MSY for each further option, by draw."""

    def by_rule(b: np.ndarray) -> np.ndarray:
        # The rule is applied anew each year and as a rate, so a falling stock never meets a fixed catch.
        _, catches, advised = catch_by_rule(curve, b)
        return catches * advised / (np.median(catches[1:]) or 1)

    def at_rate(f: np.ndarray | float) -> Callable[[np.ndarray], np.ndarray]:
        return lambda b: f * curve.msy * b

    policies = {
        "no catch": at_rate(0),
        "current catch": lambda b: np.full(len(b), current_catch),
        "F_MSY": at_rate(1),
        ADVICE: by_rule,
    } | {name: at_rate(f) for name, f in efforts.items()}
    options, projections = [], []
    for name, policy in policies.items():
        rng, b, rows = np.random.default_rng([seed, 1]), advice.b, []
        for year in range(advice.year, advice.year + YEARS + 1):
            catch = catchable(curve, b, policy(b))
            lower, median, upper = np.quantile(b[1:], [0.025, 0.5, 0.975])
            rows.append(
                {"option": name, "year": year, "catch": np.nanmedian(catch[1:])}
                | {"f_fmsy": np.nanmedian((catch / (curve.msy * b))[1:]), "risk": np.mean(b[1:] < 0.5)}
                | {"b_bmsy": median, "b_bmsy_lower": lower, "b_bmsy_upper": upper}
            )
            b = next_year(curve, b, catch, rng)
        options.append(
            {key: rows[0][key] for key in ("option", "catch", "f_fmsy")}
            | {"b_bmsy_next_year": rows[1]["b_bmsy"], "b_bmsy_in_10_years": rows[-1]["b_bmsy"]}
            | {"risk_in_10_years": rows[-1]["risk"], "highest_risk": max(row["risk"] for row in rows[1:])}
        )
        projections += rows
    return options, projections
