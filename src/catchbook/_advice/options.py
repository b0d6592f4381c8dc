"""Catch options, each projected for ten years. The report's sliders and `catchbook.project` do the same."""

from dataclasses import dataclass

import numpy as np

from catchbook._advice.paths import Policy, effort_for, fixed_catches, path_under
from catchbook._advice.projection import Outlook, shocks_of
from catchbook._economics.market import Market
from catchbook._files import Row, Table
from catchbook._models.curve import Curve

PROJECTION_YEARS = 10
# The risk is the chance of a B/B_MSY under this.
DEPLETED = 0.5
ADVICE, CURRENT, RENEWED = "the advice", "current catch", "the advice, renewed each year"


@dataclass(frozen=True)
class Projector:
    """Projects a curve's draws from the advice year on. Every option meets the same `shocks`."""

    curve: Curve
    outlook: Outlook
    seed: int
    market: Market | None = None
    jobs_per_effort: float | None = None

    def shocks(self, years: int) -> np.ndarray:
        """Return standard normal process errors, by year and draw."""
        return shocks_of(self.curve, years, np.random.default_rng([self.seed, 1]))

    def project(self, policy: Policy, years: int = PROJECTION_YEARS) -> Table:
        """Project a policy, and return a row a year of medians over the draws.

        The stock and the risk are those at the year's end.
        """
        path, rows = path_under(self.curve, self.outlook.b, policy, self.shocks(years)), []
        for year, (start, catch, end) in enumerate(zip(*path, strict=True), start=self.outlook.year):
            lower, median, upper = np.quantile(end[1:], [0.025, 0.5, 0.975])
            row: Row = {"year": year, "b_bmsy": median, "b_bmsy_lower": lower, "b_bmsy_upper": upper}
            row["risk"] = np.mean(end[1:] < DEPLETED)
            figures = {"catch": catch, "f_fmsy": catch / (self.curve.msy * start)}
            if self.curve.has_effort:
                effort = figures["effort"] = effort_for(self.curve, start, catch)
                figures |= {"rent": self.market.rent(catch, effort)} if self.market else {}
                figures |= {"jobs": self.jobs_per_effort * effort} if self.jobs_per_effort else {}
            rows.append(row | {name: np.nanmedian(values[1:]) for name, values in figures.items()})
        return rows

    def project_catch(self, catch: float) -> Table:
        """Project a catch that is held whatever the stock does."""
        return self.project(fixed_catches([catch] * PROJECTION_YEARS))


def option_row(name: str, rows: Table) -> Row:
    """Summarise a projection: the first year's figures, and the stock and the risk after the last."""
    first, last = rows[0], rows[-1]
    return (
        {"option": name}
        | {key: first[key] for key in ("catch", "f_fmsy", "effort", "rent", "jobs") if key in first}
        | {"b_bmsy_next_year": first["b_bmsy"], "b_bmsy_in_10_years": last["b_bmsy"]}
        | {"risk_in_10_years": last["risk"], "highest_risk": max(row["risk"] for row in rows)}
    )
