"""The ensemble's tables: its explanations and answers side by side, its priors, and its fit."""

import numpy as np

from catchbook._files import Row, Table, with_limit_columns
from catchbook._models.curve import peak_depletion
from catchbook._models.ensemble.evidence.index import CREEP, HYPERSTABLE, NO_BIAS
from catchbook._models.ensemble.evidence.ranges import depletion_ranges
from catchbook._models.ensemble.evidence.stock import Evidence
from catchbook._models.ensemble.fallen_catch import ANSWERS, answer_chances
from catchbook._models.ensemble.layout import Candidates
from catchbook._models.ensemble.posterior import Posterior
from catchbook._models.ensemble.prior import Prior
from catchbook._models.ensemble.trajectories import Trajectories
from catchbook._models.fit import fitted_table
from catchbook._models.prior_tables import PriorAndDraws
from catchbook._models.priors import Range, user_q, user_range
from catchbook._series.data import SURVEY_YEARS_BEYOND
from catchbook._settings.stock import PriorSettings

_BIAS_NAMES = {CREEP: "creep", HYPERSTABLE: "hyperstable"}
_FEWEST_DRAWS = 20
_LEARNED = "learned from real stocks"


def _status_under(draws: Trajectories, weights: np.ndarray) -> Row:
    """Return the share of draws that count, and their status and MSY unless they are too few."""
    row: Row = {"weight": weights.mean()}
    if weights.sum() < _FEWEST_DRAWS:
        return row
    for name, values in (("b_bmsy", draws.b[-2]), ("msy", draws.msy[-1])):
        order = np.argsort(values)
        places = np.searchsorted(np.cumsum(weights[order]), weights.sum() * np.array([0.5, 0.025, 0.975]))
        row |= dict(zip(with_limit_columns(name), values[order][places], strict=True))
    return row | {"p_b_below_bmsy": np.average(draws.b[-2] < 1, weights=weights)}


def explanation_table(prior: Prior, posterior: Posterior, draws: Trajectories) -> Table:
    """Tabulate each explanation's weight and status, the likeliest first.

    A bias of the CPUE can go with any explanation. Its draws count for the bias alone.
    """

    def row_of(name: str, prior_weight: float, counts: np.ndarray) -> Row:
        return Row(explanation=name, prior_weight=prior_weight) | _status_under(draws, counts.astype(float))

    prior_bias, rows = posterior.prior_batch.cpue_bias, []
    for number, name in enumerate(prior.explanations):
        share = posterior.prior_shares[number] * np.mean(prior_bias == NO_BIAS)
        rows.append(row_of(name, share, (draws.explanation == number) & (draws.cpue_bias == NO_BIAS)))
    for bias, name in _BIAS_NAMES.items():
        if share := np.mean(prior_bias == bias):
            rows.append(row_of(name, share, draws.cpue_bias == bias))
    return sorted(rows, key=lambda row: -row["weight"])


def answer_table(draws: Trajectories, by_answer: list[Trajectories], catch: np.ndarray) -> Table:
    """Tabulate each answer's weight in `draws`, and the status that setting it would give."""
    rows = []
    for number, weight in enumerate(answer_chances(draws, catch).mean(axis=1)):
        answered = by_answer[number]
        status = _status_under(answered, answer_chances(answered, catch)[number])
        rows.append({"answer": ANSWERS[number]} | status | {"weight": weight})
    return rows


def evidence_table(with_lengths: Trajectories, without: Trajectories, last_catch: float) -> Table:
    """Tabulate the status and MSY with the lengths and without them."""
    rows = []
    for name, draws in (("with lengths", with_lengths), ("without lengths", without)):
        b, msy, row = draws.b[-2], draws.msy[-1], Row(evidence=name)
        for figure, values in (("b_bmsy", b), ("f_fmsy", last_catch / b / msy), ("msy", msy)):
            row |= dict(
                zip(with_limit_columns(figure), np.quantile(values, [0.5, 0.025, 0.975]), strict=True)
            )
        rows.append(row | {"p_b_below_bmsy": np.mean(b < 1)})
    return rows


def index_fit_table(prior: Prior, draws: Trajectories) -> Table:
    """Tabulate each index beside the median of its fitted values."""
    medians, rows = np.median(draws.fitted, axis=1), list[Row]()
    for index in (source.index for source in prior.evidence.indices.values()):
        rows += fitted_table(index, medians[len(rows) : len(rows) + len(index.years)])
    return rows


def _range_of(logs: np.ndarray, variances: np.ndarray | float, source: str) -> Range:
    sd = np.sqrt(logs.var() + np.mean(variances))
    return Range(float(np.exp(logs.mean() - 2 * sd)), float(np.exp(logs.mean() + 2 * sd)), source)


def priors_and_draws(
    prior: Prior, posterior: Posterior, draws: Trajectories, settings: PriorSettings, group: str
) -> list[PriorAndDraws]:
    """Pair each prior with its draws. A learned prior is shown as two sds of its logs on each side."""
    evidence, prior_batch = prior.evidence, posterior.prior_batch
    c = Candidates._make(prior_batch.candidates.astype(float))
    log_r = np.log(2 * c.f_msy) + prior_batch.b_error + prior_batch.msy_error - c.fall
    log_msy = c.msy + prior_batch.msy_error - c.fall + np.log(evidence.catch_unit)
    source = f"{_LEARNED}: {group}" if group else _LEARNED
    return [
        PriorAndDraws("r", prior.r or _range_of(log_r, 0, source), 2 * draws.msy[-1] / draws.b_msy),
        PriorAndDraws("msy", _range_of(log_msy, c.msy_variance, _LEARNED), draws.msy[-1]),
        *user_ranges(evidence, draws, settings),
    ]


def user_ranges(evidence: Evidence, draws: Trajectories, settings: PriorSettings) -> list[PriorAndDraws]:
    """Pair the user's ranges for K, B/K and q with the draws of those figures."""
    rows, peak = [], peak_depletion(draws.shape)
    if k := user_range(settings, "k"):
        rows.append(PriorAndDraws("k", k, draws.b_msy / peak))
    for name, (step, limits) in depletion_ranges(evidence.data, settings).items():
        year = settings.middle_year if name == "middle" else None
        rows.append(PriorAndDraws(name, limits, draws.b[step] * peak, year))
    for number, index in enumerate(source.index for source in evidence.indices.values()):
        if known := user_q(evidence.data, settings, SURVEY_YEARS_BEYOND).get(index.name):
            q = draws.expected[number, -2] / (draws.b[-2] * draws.b_msy)
            rows.append(PriorAndDraws("q", known, q, series=index.name))
    return rows
