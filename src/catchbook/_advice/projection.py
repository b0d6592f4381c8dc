"""Step every draw of a curve forward, and bring it to the start of the advice year."""

from dataclasses import dataclass, field

import numpy as np

from catchbook._advice import remarks
from catchbook._economics.words import amount
from catchbook._models.curve import Curve, equilibrium_effort, peak_depletion, with_median_first
from catchbook._phrases import say
from catchbook._problems import CannotEstimate
from catchbook._remarks import Remark
from catchbook._series.data import StockData
from catchbook._settings.stock import AdviceSettings

NEEDS_A_SERIES = say("Catch advice needs a fit to a series of catches, with its uncertainty.")
_MAX_HARVEST_RATE = 0.9
_CHANCE_TO_WARN = 0.1


def capped_catch(curve: Curve, b: np.ndarray, catch: np.ndarray | float) -> np.ndarray:
    """Return as much of a catch as a stock of size b can give: at most 90% of its biomass."""
    return np.minimum(catch, _MAX_HARVEST_RATE * b * curve.b_msy)


def shocks_of(curve: Curve, years: int, rng: np.random.Generator) -> np.ndarray:
    """Draw standard normal process errors, by year and draw. The point estimate gets none."""
    return np.pad(rng.standard_normal((years, len(curve.msy) - 1)), ((0, 0), (1, 0)))


def next_year(
    curve: Curve, b: np.ndarray, catch: np.ndarray | float, shock: np.ndarray | float = 0.0
) -> np.ndarray:
    """Return B/B_MSY a year on. `shock` is the process error, in standard deviations.

        B[t+1] = (B[t] + g(B[t]) - C[t]) exp(process_sd shock)

    Fishing takes no stock below 1% of K. `_report/templates/what_if.js` repeats this function.
    """
    peak = peak_depletion(curve.shape)
    after = b + curve.f_msy * b * equilibrium_effort(curve, b) - capped_catch(curve, b, catch) / curve.b_msy
    return np.maximum(after, np.minimum(0.01 / peak, b)) * np.exp(curve.process_sd * shock)


@dataclass
class Outlook:
    """The stock at the start of the advice year.

    `b` is each draw's B/B_MSY then, after the `interim_catch` of the years since the data.
    """

    year: int
    b: np.ndarray
    interim_catch: dict[int, float] = field(default_factory=dict)
    warnings: list[Remark] = field(default_factory=list)


def shortfall_warnings(curve: Curve, b: np.ndarray, year: int, catch: float) -> list[Remark]:
    """Warn if a tenth of the draws or more cannot give this catch."""
    if (chance := float(np.mean(capped_catch(curve, b, catch)[1:] < catch))) < _CHANCE_TO_WARN:
        return []
    return [remarks.SHORTFALL(chance=chance, catch=amount(catch, 3), year=year)]


def _paired_shocks(b: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """Draw opposite errors for draws of nearly one size, so that the seed moves the advice little."""
    half, shocks = rng.standard_normal(len(b) // 2), np.zeros(len(b))
    shocks[1 + np.argsort(b[1:])] = np.c_[half, -half].ravel()[: len(b) - 1]
    return shocks


def _through_the_year(
    curve: Curve, b: np.ndarray, years_on: int, catch: float, rng: np.random.Generator
) -> np.ndarray:
    """Project one interim year, or only its rest if a survey has shown the stock since it began."""
    seen, shock = curve.seen_after[0] - years_on, _paired_shocks(b, rng)
    if not seen > 0:
        return next_year(curve, b, catch, shock)
    return curve.b_seen * (next_year(curve, curve.b_seen, catch, shock) / curve.b_seen) ** max(1 - seen, 0)


def advice_year(data: StockData, settings: AdviceSettings) -> int:
    """Return the setting, or else the second year after the data, or the year after any later catch."""
    return settings.advice_year or max([int(data.years[-1]) + 1, *settings.interim_catch]) + 1


def outlook_of(curve: Curve, data: StockData, settings: AdviceSettings, seed: int) -> Outlook:
    """Project every draw from the last data year to the advice year, or raise `CannotEstimate`.

    Each year between takes its `interim_catch`, or else the catch of the year before.
    """
    if len(curve.msy) < 2:
        raise CannotEstimate(NEEDS_A_SERIES)
    if not np.isfinite(curve.b_next[0]):
        raise CannotEstimate(
            say("This model does not say how large the stock is now, and catch advice needs that.")
        )
    last, interim_catch = int(data.years[-1]), settings.interim_catch
    outlook = Outlook(advice_year(data, settings), curve.b_next)
    rng, catch = np.random.default_rng(seed), float(data.catch[-1])
    for year in range(last + 1, outlook.year):
        # A quota is often not filled, so it only caps the catch of the year in which it is in force.
        if year == outlook.year - 1 and settings.last_advice is not None:
            catch = min(catch, settings.last_advice)
        catch = outlook.interim_catch[year] = interim_catch.get(year, catch)
        outlook.warnings += shortfall_warnings(curve, outlook.b, year, catch)
        outlook.b = _through_the_year(curve, outlook.b, year - last - 1, catch, rng)
    outlook.b = with_median_first(outlook.b[1:])
    return outlook
