"""Sample the PyMC model with nutpie's No-U-Turn sampler, and judge the chains with ArviZ."""

import warnings
from typing import Any

import numpy as np

from catchbook._models.bayes.inputs import SCALARS, Inputs, layout
from catchbook._models.bayes.libraries import LOW_RANK, arviz, nutpie, pytensor
from catchbook._models.bayes.model import build_model
from catchbook._models.bayes.posterior import LEAST_EFFECTIVE, Monitored, Sample
from catchbook._models.fit import Check
from catchbook._phrases import say
from catchbook._problems import CannotEstimate

MOST_R_HAT, MOST_DIVERGENT = 1.01, 0.005
# Each is tried in turn until the chains converge. Counts, unlike a time, give one result on every machine.
ATTEMPTS: tuple[dict[str, Any], ...] = (
    {"tune": 500, "draws": 800, "target_accept": 0.95, "maxdepth": 8},
    {"tune": 1000, "draws": 2000, "target_accept": 0.98, "maxdepth": 9},
)


class _Compiled:
    """The model for one number of series and of years. Another stock of that size only changes its data."""

    def __init__(self, inputs: Inputs) -> None:
        spans = layout(len(inputs.q_mean), len(inputs.catch))
        self.places = {name: place for place, name in enumerate(SCALARS)} | spans._asdict()
        self.start = pytensor.shared(np.zeros(spans.catch_z.stop))
        # No C compiler is needed, and the rounding does not depend on what was compiled before.
        with pytensor.config.change_flags(cxx="", numba__fastmath=False), warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Loop fusion failed")
            self.model = nutpie.compile_pymc_model(
                build_model(inputs),
                initial_points={name: self.start[place] for name, place in self.places.items()},
                jitter_rvs=set(),
            )

    def chain(self, inputs: Inputs, start: np.ndarray, **options: Any) -> tuple[np.ndarray, np.ndarray]:
        """Sample one chain. Return its flat vectors, and which of them diverged."""
        self.start.set_value(start)
        model = self.model.with_data(**inputs._asdict())
        options |= LOW_RANK | {"chains": 1, "cores": 1, "progress_bar": False, "save_warmup": False}
        try:
            # A blocking call would answer Ctrl-C with a shortened chain.
            trace = nutpie.sample(model, blocking=False, **options).wait()
        except RuntimeError as refusal:
            raise CannotEstimate(say("The sampler stopped: {reason}", reason=str(refusal))) from refusal
        flat = np.column_stack([trace.posterior[name].values[0] for name in self.places])
        return flat, trace.sample_stats["diverging"].values[0]


_compiled: dict[tuple[int, int], _Compiled] = {}


def sample(inputs: Inputs, fast_draws: np.ndarray, monitored: Monitored, rng: np.random.Generator) -> Sample:
    """Sample four chains, and again for longer if they fail the check. `fast_draws` give only the starts."""
    if (size := (len(inputs.q_mean), len(inputs.catch))) not in _compiled:
        _compiled[size] = _Compiled(inputs)
    # Where there are two peaks, one has a noisy process and one a quiet one. R-hat must see both.
    orders = fast_draws[..., SCALARS.index("log_process_precision")].argsort(kind="stable")
    tenth = fast_draws.shape[1] // 10
    starts = [run[order[i]] for run, order in zip(fast_draws, orders, strict=True) for i in (tenth, -tenth)]
    for options in ATTEMPTS:
        chains = [
            _compiled[size].chain(inputs, start, seed=int(rng.integers(2**31)), **options) for start in starts
        ]
        draws, diverging = map(np.array, zip(*chains, strict=True))
        quantities = monitored(draws).values()
        # Chains that never moved have no variance.
        with np.errstate(divide="ignore", invalid="ignore"):
            r_hat = float(np.max([arviz.rhat(values) for values in quantities]))
            effective = float(np.min([arviz.ess(values) for values in quantities]))
        divergent = float(diverging.mean())
        if passed := r_hat <= MOST_R_HAT and effective >= LEAST_EFFECTIVE and divergent < MOST_DIVERGENT:
            break
    detail = say(
        "R-hat {r_hat:.3f}, effective sample {effective:,.0f}, {divergent:.2%} divergent",
        r_hat=r_hat,
        effective=effective,
        divergent=divergent,
    )
    if not passed:
        detail = say("{figures}, after the sampler's longest run", figures=detail)
    statistics = {"engine": "nutpie", "r_hat": r_hat, "effective_sample": effective, "divergent": divergent}
    return Sample(draws, Check("convergence", passed, detail), statistics, diverging)
