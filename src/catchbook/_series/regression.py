"""A regression by statsmodels' OLS: what is refused, the result's tables, and draws from it.

statsmodels takes seconds to import, so that waits until a line is fitted.
"""

from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from catchbook._files import Table, rows_of
from catchbook._phrases import by_english, joined, say
from catchbook._problems import CannotEstimate

_TOO_WIDE = say("The figures are too large or too small for a regression to be computed. Check their units.")
_TERMS = by_english(say("effort"), say("cpue"), say("trend"), say("quadratic_trend"))


@dataclass(frozen=True)
class Regression:
    """A fitted line.

    `results` is statsmodels' fit of the terms each divided by its `scale`, so that units cost no precision.
    The properties are in the terms' real units.
    """

    terms: list[str]
    results: Any
    scale: np.ndarray

    @property
    def coefficients(self) -> np.ndarray:
        return self.results.params / self.scale

    @property
    def covariance(self) -> np.ndarray:
        return self.results.cov_params() / self.scale / self.scale[:, None]

    @property
    def design(self) -> np.ndarray:
        return self.results.model.exog * self.scale

    @property
    def response(self) -> np.ndarray:
        return self.results.model.endog

    @property
    def residuals(self) -> np.ndarray:
        return self.results.resid

    @property
    def freedom(self) -> int:
        """The residual degrees of freedom."""
        return int(self.results.df_resid)

    @property
    def r_squared(self) -> float:
        return float(self.results.rsquared) if self.results.centered_tss else 0.0

    @property
    def is_exact(self) -> bool:
        """Whether the residuals are only rounding, from which no test can learn anything."""
        return self.r_squared > 1 - 1e-12 or np.ptp(self.response) <= 1e-9 * np.abs(self.response).max()

    def with_estimates(self, coefficients: np.ndarray, covariance: np.ndarray) -> Self:
        """Return the same data with another estimator's coefficients and covariance."""
        from statsmodels.regression.linear_model import OLSResults

        model, params = self.results.model, coefficients * self.scale
        # statsmodels multiplies what it is given by the variance of the residuals.
        normalized = covariance * self.scale * self.scale[:, None] / OLSResults(model, params).mse_resid
        return replace(self, results=OLSResults(model, params, normalized))

    def statistics(self) -> dict[str, Any]:
        """Return R, R² and the like. An FMOLS line can have an R² below 0, and then has no R."""
        return {
            "observations": len(self.response),
            "multiple_r": self.r_squared**0.5 if self.r_squared >= 0 else None,
            "r_squared": self.r_squared,
            "adjusted_r_squared": float(self.results.rsquared_adj) if self.results.centered_tss else None,
            "regression_standard_error": float(self.results.mse_resid) ** 0.5,
        }

    @np.errstate(divide="ignore", invalid="ignore")
    def coefficient_table(self) -> Table:
        """Return a row for each term, with its 95% confidence limits. A t of 0/0 counts as 0."""
        lower, upper = self.results.conf_int(0.05).T / self.scale
        return rows_of(
            term=self.terms,
            estimate=self.coefficients,
            standard_error=self.results.bse / self.scale,
            t=np.nan_to_num(self.results.tvalues),
            p=np.nan_to_num(self.results.pvalues, nan=1),
            lower=lower,
            upper=upper,
        )

    def chance_above_zero(self, term: int) -> float:
        """Return the chance, by its t distribution, that this coefficient is not negative."""
        tail = float(self.coefficient_table()[term]["p"]) / 2
        return tail if self.coefficients[term] < 0 else 1 - tail

    @np.errstate(divide="ignore", invalid="ignore")
    def anova_table(self) -> Table:
        """Return the analysis of variance: rows for the regression, the residual and the total."""
        results = self.results
        # Rounding can leave a little less than nothing explained, and scipy gives that no p.
        f, p = (np.nan_to_num(results.fvalue), results.f_pvalue) if results.ess > 0 else (0.0, 1.0)
        test = {"f": f, "p": p, "mean_square": results.mse_model}
        return [
            {"source": "regression", "df": int(results.df_model), "sum_of_squares": results.ess, **test},
            {
                "source": "residual",
                "df": self.freedom,
                "sum_of_squares": results.ssr,
                "mean_square": results.mse_resid,
            },
            {"source": "total", "df": len(self.response) - 1, "sum_of_squares": results.centered_tss},
        ]

    def predict(self, values: dict[str, float]) -> float:
        return float(self.coefficients @ [1, *(values[term] for term in self.terms[1:])])

    def draws(self, count: int, rng: np.random.Generator) -> np.ndarray:
        """Return the estimate, then `count` draws from its multivariate t distribution, a row for each."""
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


def regress(response: np.ndarray, terms: dict[str, np.ndarray]) -> Regression:
    """Fit ordinary least squares on a constant and the terms, or raise `CannotEstimate`."""
    from statsmodels.regression.linear_model import OLS

    count = len(response)
    design = np.column_stack([np.ones(count), *terms.values()])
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
    with np.errstate(over="ignore", invalid="ignore"):
        line = Regression(["constant", *terms], OLS(response, scaled, hasconst=True).fit(), scale)
        if not np.isfinite(line.covariance).all():
            raise CannotEstimate(_TOO_WIDE)
    return line
