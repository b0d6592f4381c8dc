"""Ordinary least squares with its tables.

statsmodels gives the same figures, and the tests hold this to them; but importing it costs each stock
several times what all its regressions do.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import special

from catchbook._files import Table, rows_of
from catchbook._phrases import by_english, joined, say
from catchbook._problems import CannotEstimate

_TOO_WIDE = say("The figures are too large or too small for a regression to be computed. Check their units.")
_TERMS = by_english(say("effort"), say("cpue"), say("trend"), say("quadratic_trend"))


@dataclass(frozen=True)
class Regression:
    terms: list[str]
    coefficients: np.ndarray
    covariance: np.ndarray
    response: np.ndarray
    residuals: np.ndarray

    @property
    def freedom(self) -> int:
        return len(self.response) - len(self.terms)

    @property
    def r_squared(self) -> float:
        total = self.response.var()
        return float(1 - np.mean(self.residuals**2) / total) if total else 0.0

    @property
    def sum_of_squares(self) -> float:
        """Of the residuals."""
        return float(self.residuals @ self.residuals)

    @property
    def is_exact(self) -> bool:
        """Whether the residuals are only rounding, from which no test can learn anything."""
        return self.r_squared > 1 - 1e-12 or np.ptp(self.response) <= 1e-9 * np.abs(self.response).max()

    def statistics(self) -> dict[str, Any]:
        """A line that is not fitted by least squares can have an R² below zero, and then has no R."""
        count = len(self.response)
        return {
            "observations": count,
            "multiple_r": self.r_squared**0.5 if self.r_squared >= 0 else None,
            "r_squared": self.r_squared,
            "adjusted_r_squared": 1 - (1 - self.r_squared) * (count - 1) / self.freedom,
            "regression_standard_error": (self.sum_of_squares / self.freedom) ** 0.5,
        }

    def coefficient_table(self) -> Table:
        """`lower` and `upper` are the 95% confidence limits."""
        errors = np.sqrt(np.diag(self.covariance))
        t = self.coefficients / np.maximum(errors, 1e-300)
        margin = special.stdtrit(self.freedom, 0.975) * errors
        return rows_of(
            term=self.terms,
            estimate=self.coefficients,
            standard_error=errors,
            t=t,
            p=2 * special.stdtr(self.freedom, -np.abs(t)),
            lower=self.coefficients - margin,
            upper=self.coefficients + margin,
        )

    def chance_above_zero(self, term: int) -> float:
        """The share of endless draws in which this coefficient is not negative."""
        error = max(float(np.sqrt(self.covariance[term, term])), 1e-300)
        return float(special.stdtr(self.freedom, float(self.coefficients[term]) / error))

    def anova_table(self) -> Table:
        total, left = self.response.var() * len(self.response), self.sum_of_squares
        model_freedom = len(self.terms) - 1
        explained, unexplained = (total - left) / model_freedom, left / self.freedom
        # Rounding can leave a little less than nothing explained, and scipy gives that no p.
        f = max(explained, 0) / max(unexplained, 1e-300)
        test = {"f": f, "p": special.fdtrc(model_freedom, self.freedom, f), "mean_square": explained}
        return [
            {"source": "regression", "df": model_freedom, "sum_of_squares": total - left, **test},
            {"source": "residual", "df": self.freedom, "sum_of_squares": left, "mean_square": unexplained},
            {"source": "total", "df": len(self.response) - 1, "sum_of_squares": total},
        ]

    def predict(self, values: dict[str, float]) -> float:
        return float(self.coefficients @ [1, *(values[term] for term in self.terms[1:])])

    def draws(self, count: int, rng: np.random.Generator) -> np.ndarray:
        """The estimate, then draws from its multivariate t distribution."""
        errors = np.maximum(np.sqrt(np.diag(self.covariance)), 1e-150)
        correlation = self.covariance / np.outer(errors, errors) + 1e-12 * np.eye(len(errors))
        try:
            root = np.linalg.cholesky(correlation)
        except np.linalg.LinAlgError as refusal:
            raise CannotEstimate(
                say("The terms of the regression move together too closely for it to have intervals.")
            ) from refusal
        normal = rng.standard_normal((count, len(errors))) @ root.T
        spread = np.sqrt(self.freedom / rng.chisquare(self.freedom, (count, 1)))
        return np.vstack([self.coefficients, self.coefficients + errors * normal * spread])


def design_of(count: int, terms: dict[str, np.ndarray]) -> np.ndarray:
    return np.column_stack([np.ones(count), *terms.values()])


def least_squares_solver(count: int, terms: dict[str, np.ndarray]) -> np.ndarray:
    """The matrix that turns a response into the coefficients of a constant and the terms."""
    design = design_of(count, terms)
    if count <= design.shape[1]:
        raise CannotEstimate(
            say(
                "The data cannot separate the terms of the regression: {terms} terms need more than {count}"
                " observations.",
                terms=design.shape[1],
                count=count,
            )
        )
    if not np.isfinite(design).all():
        raise CannotEstimate(_TOO_WIDE)
    scale = np.maximum(np.abs(design).max(axis=0), 1e-300)
    scaled = design / scale
    if np.linalg.matrix_rank(scaled, tol=1e-9) < design.shape[1]:
        names = joined((_TERMS.get(term, term) for term in terms), ", ")
        raise CannotEstimate(
            say("The data cannot separate the terms of the regression: {terms}.", terms=names)
        )
    return np.linalg.pinv(scaled) / scale[:, None]


def least_squares(response: np.ndarray, terms: dict[str, np.ndarray]) -> Regression:
    """Regress on a constant and the terms."""
    solver = least_squares_solver(len(response), terms)
    with np.errstate(over="ignore", invalid="ignore"):
        coefficients = solver @ response
        residuals = response - design_of(len(response), terms) @ coefficients
        variance = residuals @ residuals / (len(response) - len(coefficients))
        covariance = variance * solver @ solver.T
    if not np.isfinite(covariance).all():
        raise CannotEstimate(_TOO_WIDE)
    return Regression(["constant", *terms], coefficients, covariance, response, residuals)
