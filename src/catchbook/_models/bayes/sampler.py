"""Sample the PyMC model's density until the chains have converged, or a fixed budget is spent."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from catchbook._models.bayes.compiled import load_density, load_transition
from catchbook._models.bayes.convergence import chain_quality
from catchbook._models.bayes.inputs import Inputs
from catchbook._models.bayes.tuning import StepSize, metric_root
from catchbook._models.fit import Check
from catchbook._phrases import say

MOST_R_HAT, LEAST_EFFECTIVE, MOST_DIVERGENT = 1.01, 400, 0.005
# In gradients, warm-up included: a count gives the same result on a slow machine as on a fast one.
BUDGET = 300_000

_CHAINS, _FEWEST_TO_JUDGE = 4, 10
# Draws a chain. The mass matrix is learned anew after each window of the warm-up but the last.
_WINDOWS, _LEAST_DRAWS = (30, 50, 20), 300
_ACCEPTANCE, _FIRST_STEP = 0.9, 0.2
# Too many divergences start the draws again with a shorter step, while half the budget is left.
_SHORTER = 0.6

Watched = Callable[[np.ndarray], list[np.ndarray]]


class Chains(NamedTuple):
    """`draws` is chain by draw by free parameter."""

    draws: np.ndarray
    check: Check
    statistics: dict[str, float]


class _Move(NamedTuple):
    point: np.ndarray
    gradient: np.ndarray
    acceptance: float
    diverged: bool
    gradients: int


class _Walkers:
    """The chains, which share a mass matrix and a step size."""

    def __init__(self, inputs: Inputs, guide: np.ndarray, rng: np.random.Generator) -> None:
        self.inputs, self.rng, self.points = inputs, rng, list(guide[:_CHAINS])
        density = load_density()
        self.root = metric_root(guide, np.array([density(point, *inputs)[1] for point in guide]))
        self.step, self.spent = _FIRST_STEP, len(guide)

    def advance(self) -> list[_Move]:
        density, transition = load_density(), load_transition()
        moves = [
            _Move(*transition(density, self.inputs, self.root, point, self.step, self.rng))
            for point in self.points
        ]
        self.points = [move.point for move in moves]
        self.spent += sum(move.gradients for move in moves)
        return moves

    def warm_up(self) -> None:
        moves: list[_Move] = []
        for window in _WINDOWS:
            if moves:
                self.root = metric_root(
                    np.array([move.point for move in moves]), np.array([move.gradient for move in moves])
                )
            size = StepSize(self.step, _ACCEPTANCE)
            for _ in range(window):
                moves += self.advance()
                size.learn(float(np.mean([move.acceptance for move in moves[-_CHAINS:]])))
                self.step = size.trial
            self.step = size.settled


def _meets_standard(r_hat: float, effective: float, divergent: float) -> bool:
    return r_hat <= MOST_R_HAT and effective >= LEAST_EFFECTIVE and divergent < MOST_DIVERGENT


def _attempt(walkers: _Walkers, watched: Watched) -> tuple[np.ndarray, float, float, float]:
    """Draws at one step size, with their R-hat, effective sample and share of divergences."""
    kept, diverged, wanted = [], 0, _LEAST_DRAWS
    while True:
        diverged += sum(move.diverged for move in walkers.advance())
        kept.append(walkers.points)
        is_spent = walkers.spent >= BUDGET
        is_too_rough = diverged >= MOST_DIVERGENT * _CHAINS * wanted and walkers.spent < BUDGET / 2
        if len(kept) >= wanted or (len(kept) >= _FEWEST_TO_JUDGE and (is_spent or is_too_rough)):
            draws = np.array(kept).swapaxes(0, 1)
            quality = (*chain_quality(watched(draws)), diverged / (_CHAINS * len(kept)))
            if is_spent or is_too_rough or _meets_standard(*quality):
                return draws, *quality
            wanted += wanted // 4


def sample(inputs: Inputs, guide: np.ndarray, watched: Watched, rng: np.random.Generator) -> Chains:
    """Sample until the `watched` quantities have converged.

    `guide` holds rough draws in a random order. They give the starts and the first mass matrix, and so
    change how fast the chains converge, not what they converge to.
    """
    walkers = _Walkers(inputs, guide, rng)
    walkers.warm_up()
    attempts = 1
    while True:
        draws, r_hat, effective, divergent = _attempt(walkers, watched)
        passed = _meets_standard(r_hat, effective, divergent)
        if passed or walkers.spent >= BUDGET:
            break
        attempts += 1
        walkers.step *= _SHORTER
    detail = say(
        "R-hat {r_hat:.3f}, effective sample {effective:,.0f}, {divergent:.2%} divergent",
        r_hat=r_hat,
        effective=effective,
        divergent=divergent,
    )
    if not passed:
        detail = say(
            "{figures}, when the sampler's budget of {budget:,} gradients ran out",
            figures=detail,
            budget=BUDGET,
        )
    statistics = {"r_hat": r_hat, "effective_sample": effective, "divergent": divergent}
    statistics |= {"attempts": attempts, "gradients": walkers.spent}
    return Chains(draws, Check("convergence", passed, detail), statistics)
