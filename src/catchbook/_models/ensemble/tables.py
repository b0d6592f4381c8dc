"""The ensemble's tables: its explanations and answers side by side, its priors, and its fit."""

import numpy as np

from catchbook._files import Row, Table, with_limit_columns
from catchbook._models.curve import peak_depletion
from catchbook._models.ensemble.evidence.index import CREEP, HYPERSTABLE, SOUND, times_of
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

_FAULTS = {CREEP: "creep", HYPERSTABLE: "hyperstable"}
_FEWEST_DRAWS = 20
_LEARNED = "learned from real stocks"


def _status_under(draws: Trajectories, weights: np.ndarray) -> Row:
    """The status and MSY of the draws that count, unless too few do."""
    row: Row = {"weight": weights.mean()}
    if weights.sum() < _FEWEST_DRAWS:
        return row
    for name, values in (("b_bmsy", draws.b[-2]), ("msy", draws.msy[-1])):
        order = np.argsort(values)
        found = values[order][
            np.searchsorted(np.cumsum(weights[order]), weights.sum() * np.array([0.5, 0.025, 0.975]))
        ]
        row |= dict(zip(with_limit_columns(name), found, strict=True))
    return row | {"p_b_below_bmsy": np.average(draws.b[-2] < 1, weights=weights)}


def explanation_table(prior: Prior, posterior: Posterior, draws: Trajectories) -> Table:
    """A fault in the CPUE can go with any of the other explanations. Its draws count for the fault."""
    before, rows = posterior.before.fault, []
    for number, name in enumerate(prior.explanations):
        own = (draws.explanation == number) & (draws.fault == SOUND)
        share = posterior.prior_shares[number] * np.mean(before == SOUND)
        rows.append({"explanation": name, "prior_weight": share} | _status_under(draws, own.astype(float)))
    for fault, name in _FAULTS.items():
        if share := np.mean(before == fault):
            own = draws.fault == fault
            rows.append(
                {"explanation": name, "prior_weight": share} | _status_under(draws, own.astype(float))
            )
    return sorted(rows, key=lambda row: -row["weight"])


def answer_table(draws: Trajectories, by_answer: list[Trajectories], catch: np.ndarray) -> Table:
    """Each answer's weight in `draws`, and the status that setting it would give."""
    rows = []
    for number, weight in enumerate(answer_chances(draws, catch).mean(axis=1)):
        own = by_answer[number]
        status = _status_under(own, answer_chances(own, catch)[number])
        rows.append({"answer": ANSWERS[number]} | status | {"weight": weight})
    return rows


def evidence_table(with_lengths: Trajectories, without: Trajectories, last_catch: float) -> Table:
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
    medians, rows = np.median(draws.fitted, axis=1), list[Row]()
    for index in (source.index for source in prior.evidence.indices.values()):
        own = medians[len(rows) : len(rows) + len(index.years)]
        rows += fitted_table(index.name, index.years, index.values, own, times_of(index))
    return rows


def _range_of(logs: np.ndarray, variances: np.ndarray | float, source: str) -> Range:
    sd = np.sqrt(logs.var() + np.mean(variances))
    return Range(float(np.exp(logs.mean() - 2 * sd)), float(np.exp(logs.mean() + 2 * sd)), source)


def priors_and_draws(
    prior: Prior, posterior: Posterior, draws: Trajectories, settings: PriorSettings, group: str
) -> list[PriorAndDraws]:
    """A learned prior is shown by the range of two standard deviations of its logs."""
    evidence, before = prior.evidence, posterior.before
    c = Candidates._make(before.candidates.astype(float))
    log_r = np.log(2 * c.f_msy) + before.b_error + before.msy_error - c.fall
    log_msy = c.msy + before.msy_error - c.fall + np.log(evidence.catch_unit)
    source = f"{_LEARNED}: {group}" if group else _LEARNED
    return [
        PriorAndDraws("r", prior.r or _range_of(log_r, 0, source), 2 * draws.msy[-1] / draws.b_msy),
        PriorAndDraws("msy", _range_of(log_msy, c.msy_variance, _LEARNED), draws.msy[-1]),
        *given_ranges(evidence, draws, settings),
    ]


def given_ranges(evidence: Evidence, draws: Trajectories, settings: PriorSettings) -> list[PriorAndDraws]:
    """The user's ranges for K, B/K and q."""
    rows, peak = [], peak_depletion(draws.shape)
    if k := user_range(settings, "k"):
        rows.append(PriorAndDraws("k", k, draws.b_msy / peak))
    for name, (step, given) in depletion_ranges(evidence.data, settings).items():
        year = settings.middle_year if name == "middle" else None
        rows.append(PriorAndDraws(name, given, draws.b[step] * peak, year))
    for number, index in enumerate(source.index for source in evidence.indices.values()):
        if known := user_q(evidence.data, settings, SURVEY_YEARS_BEYOND).get(index.name):
            q = draws.expected[number, -2] / (draws.b[-2] * draws.b_msy)
            rows.append(PriorAndDraws("q", known, q, series=index.name))
    return rows
