"""Count how often the 95% intervals of an FMOLS line hold the truth, on simulated series.

Usage: python benchmarks/fmols.py [SERIES [SEED]]
Effort is a random walk. The series of the default seed had no part in choosing the method.
"""

import sys
from itertools import product

import numpy as np
from scipy.signal import lfilter
from scores import markdown

from catchbook._models.equilibrium import SCHAEFER, line_curve
from catchbook._series.cointegration import calibrated_fmols, fmols
from catchbook._settings.stock import StockSettings

CONSTANT, SLOPE = 5, -2.5e-4
MSY = -(CONSTANT**2) / (4 * SLOPE)
# The errors' autocorrelation, and their correlation with the steps in effort.
ERRORS = {"Independent": (0, 0), "Autocorrelation 0.4": (0.4, 0.5), "Autocorrelation 0.7": (0.7, -0.5)}


def series(count, rho, correlation, rng):
    steps, noise = rng.standard_normal((2, count + 20))
    error = lfilter([1], [1, -rho], correlation * steps + np.sqrt(1 - correlation**2) * noise)[20:]
    effort = 1e4 + 500 * np.cumsum(steps[20:])
    return 2000 + np.arange(count), CONSTANT + SLOPE * effort + 0.2 * error, effort


def held(line, rng):
    """Return whether the intervals of the slope and of the last year's MSY hold the truth."""
    slope, draws = line.coefficient_table()[1], line.draws(2000, rng)
    level = draws[:, 0] + len(line.response) * draws[:, 2:].sum(axis=1)
    lower, upper = np.quantile(line_curve(level, draws[:, 1], SCHAEFER).msy[1:], [0.025, 0.975])
    return slope["lower"] <= SLOPE <= slope["upper"], lower <= MSY <= upper


def main(count=500, seed=3):
    rng, rows = np.random.default_rng(int(seed)), []
    for years, trend in product((15, 25, 40), ("none", "linear")):
        settings, cells = StockSettings(trend=trend), []
        for errors in ERRORS.values():
            cases = [series(years, *errors, rng) for _ in range(int(count))]
            textbook, _ = np.mean([held(fmols(*case, settings), rng) for case in cases], axis=0)
            slope, msy = np.mean([held(calibrated_fmols(*case, settings), rng) for case in cases], axis=0)
            cells.append(f"{slope:.0%}, {msy:.0%} ({textbook:.0%})")
        rows.append([years, trend, *cells])
    print("The slope, MSY, and in brackets the slope by the textbook standard error.\n")
    print(markdown(["Years", "Trend", *ERRORS], rows))


if __name__ == "__main__":
    main(*sys.argv[1:])
