"""The Bayesian state-space model behind `bsm` and `bsm_index`, and the two engines that sample it.

`bsm` and `bsm_index` each state a `Problem`: a stock's data and priors. `state_space` samples it and makes
the fit. `model` has the equations, in PyMC, and `inputs` the numbers that they take.

The fast engine has the same density written out, and a test holds the two together. A Gaussian smoother and a
few particles integrate out the states, the catch's errors and each q (Vihola, Helske and Franks 2020), and
the rest is drawn by importance sampling. Read `fast`, `importance`, `mixture`, `particles`, `smoother`.

`nuts` samples the PyMC model with nutpie. It is used with `sampler: nuts`, or where the fast engine's check
fails. If its check fails too, the fit has not converged. Only `libraries` imports PyMC, and only then.

An index that contradicts the priors can give a posterior with two peaks: a noisy index, or a noisy stock. No
check can show a peak that no run reached, and nutpie's chains seldom cross between peaks. So the fast engine
tries several starts, and draws some points far out.
"""
