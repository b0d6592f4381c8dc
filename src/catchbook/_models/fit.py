"""What an estimator returns, and its files."""

import re
from dataclasses import asdict, dataclass, field, fields
from pathlib import Path
from typing import Any, Self

import numpy as np

from catchbook._files import Table, read_json, read_table, rows_of, write_json, write_numbers, write_table
from catchbook._models.curve import Curve, Estimate
from catchbook._remarks import NOTE, WARNING, Remark, as_dicts, from_dicts, sentences
from catchbook._series.index import Index


@dataclass(frozen=True)
class Check:
    """One condition for accepting a model. `passed` is None where it could not be tested.

    A check that `decides` nothing is shown as information.
    """

    name: str
    passed: bool | None
    detail: str
    decides: bool = True


@dataclass
class Fit:
    """One model fitted to one stock: a `curve`, or else the `reason` why there is none.

    `statistics` go into fit.json, and each of `tables` into a CSV file of its name.
    """

    model: str
    curve: Curve | None = None
    reason: str = ""
    checks: list[Check] = field(default_factory=list)
    remarks: list[Remark] = field(default_factory=list)
    statistics: dict[str, Any] = field(default_factory=dict)
    tables: dict[str, Table] = field(default_factory=dict)
    # Figures that the method defines itself, as CMSY does r and K. They replace those read off the curve.
    method_estimates: dict[str, Estimate] = field(default_factory=dict)
    posterior: Any = field(default=None, repr=False)
    # Where the error measured on real stocks has been added, the fit without it.
    as_fitted: "Fit | None" = field(default=None, repr=False)

    @property
    def warnings(self) -> list[str]:
        return sentences(self.remarks, WARNING)

    @property
    def notes(self) -> list[str]:
        return sentences(self.remarks, NOTE)

    @property
    def converged(self) -> bool:
        failed = any(check.name == "convergence" and not check.passed for check in self.checks)
        return self.curve is not None and not failed

    def estimates(self) -> dict[str, Estimate]:
        """Return the biological figures that the method identifies, by their names in estimates.csv."""
        curve = self.curve
        if curve is None:
            return {}
        figures = {
            "msy": curve.msy,
            "e_msy": curve.e_msy,
            "b_msy": curve.b_msy,
            "r": curve.f_msy * curve.shape,
            "k": curve.k,
            "q": curve.f_msy / curve.e_msy,
            "shape": curve.shape,
            "b_bmsy": curve.b_last,
            "f_fmsy": curve.f_last,
        }
        estimates = {name: curve.estimate(values) for name, values in figures.items()}
        return {name: estimate for name, estimate in estimates.items() if estimate} | self.method_estimates

    def save(self, folder: Path) -> None:
        """Write fit.json, draws.csv, the tables and any posterior into the folder."""
        write_json(
            folder / "fit.json",
            {
                "model": self.model,
                "reason": self.reason,
                "checks": [asdict(check) for check in self.checks],
                "remarks": as_dicts(self.remarks),
                "statistics": self.statistics,
                "own_estimates": self.method_estimates,
                "tables": list(self.tables),
            },
        )
        for name, table in self.tables.items():
            write_table(folder / f"{name}.csv", table)
        if self.curve is not None:
            write_numbers(folder / "draws.csv", draw=np.arange(len(self.curve.msy)), **asdict(self.curve))
        else:
            write_table(folder / "draws.csv", [], ["draw", *(column.name for column in fields(Curve))])
        if self.posterior is not None:
            self.posterior.to_netcdf(folder / "posterior.nc")

    @classmethod
    def load(cls, folder: Path, with_tables: bool = False) -> Self:
        """Read a fit that `save` wrote, without its posterior."""
        saved = read_json(folder / "fit.json")
        curve = None
        if not saved["reason"]:
            header, _, text = (folder / "draws.csv").read_text(encoding="utf-8").partition("\n")
            cells = re.sub(r",(?=[,\n])", ",nan", text).splitlines()
            draws = np.loadtxt(cells, delimiter=",", ndmin=2, unpack=True)
            curve = Curve.of(**dict(zip(header.split(",")[1:], draws[1:], strict=True)))
        return cls(
            saved["model"],
            curve,
            saved["reason"],
            [Check(**check) for check in saved["checks"]],
            from_dicts(saved["remarks"]),
            saved["statistics"],
            {name: read_table(folder / f"{name}.csv") for name in saved["tables"] if with_tables},
            {name: Estimate(*limits) for name, limits in saved["own_estimates"].items()},
        )


def status_table(years: np.ndarray, b: np.ndarray, f: np.ndarray) -> Table:
    """Tabulate B/B_MSY and F/F_MSY by year, from arrays of draw by year with the point estimate first."""
    columns = {"year": years}
    for name, values in (("b_bmsy", b), ("f_fmsy", f)):
        # Sorting first takes less time than `quantile` takes to search.
        draws = np.sort(values[1:].T if len(values) > 1 else values.T)
        lower, upper = np.quantile(draws, [0.025, 0.975], axis=1)
        columns |= {name: values[0], f"{name}_lower": lower, f"{name}_upper": upper}
    return rows_of(**columns)


def within_years(stock: np.ndarray, times: np.ndarray) -> np.ndarray:
    """Interpolate the stock at `times`, in years since the first. Its last axis is New Years.

    The stock between two New Years lies on a straight line in logs.
    """
    before, after, fraction = np.floor(times).astype(int), np.ceil(times).astype(int), times % 1
    return stock[..., before] ** (1 - fraction) * stock[..., after] ** fraction


def fitted_table(index: Index, fitted: np.ndarray) -> Table:
    """Tabulate an index beside the values that a model fitted to it, at the index's times of year."""
    return rows_of(
        series=[index.name] * len(index.years),
        year=index.years,
        observed=index.values,
        fitted=fitted,
        log_residual=np.log(index.values) - np.log(np.where(fitted > 0, fitted, np.nan)),
        timing=index.times(),
    )
