"""The ensemble: one posterior over several explanations of a stock's catch, indices and lengths.

It takes a `StockData` and the stock's settings, and gives a `Fit` whose draws are whole trajectories. Its
priors, the explanations' weights and its structural error were learned from real stocks: `learning/learn.py`
says how. docs/accuracy-and-speed.md says how often it is right.

THE MODEL is a state-space surplus production model, with an equation for the fishers as well as the fish.
With b = ln B/B_MSY, f = ln F/F_MSY, the shape n, and ' for the next year:

    b' = b + ln(1 + F_MSY (P (n - e^((n-1) b)) / (n-1) - e^f)) + process error + noise
    f' = f + reversion (long-run f - f) + response b + noise

    ln catch = ln MSY + b + f + catch error + noise
    ln index = ln q + power b + creep year + drift + noise

The process error, the catch error and each index's drift are first-order autoregressive, AR(1). Each noise is
independent between years, and that of f grows where the catch jumps. P is productivity, which is 1 unless it
falls. Because effort changes slowly, the catch says something of the stock. `evidence` has all the
observation equations, with those of lengths and of the user's ranges.

THE EXPLANATIONS are that model under different hyperparameters. By their names in explanations.csv:

    fishers    F reverts to a level near F_MSY.
    index_led  No reversion, little drift and little catch error, as in `bsm_index`. It needs an index.
    textbook   As `fishers`, with little process error, drift or catch error, and no response of F to the
               stock. It needs an index, and gains weight where that is long, clean and contrasting.
    light      The stock starts near K, and F stays well under F_MSY.
    falling    P falls over the later part of the series. MSY is then the last year's.
    depleted   The first B/K is low, and the long-run F high.

A bias of the CPUE, `creep` or `hyperstable`, can go with any of them; see `evidence/index.py`.

No explanation is quite true. So the likelihoods of the catch and the indices are raised to powers below 1,
and each draw's B/B_MSY and MSY get a STRUCTURAL ERROR, which stands for the distance to a full assessment.
Its size differs between explanations, so the interval narrows as the data pick out a sharp one. A draw is
still one stock: its trajectory, its curve and the reported catches agree.

THE FIT has three steps. A candidate is one set of parameters of one explanation. An extended Kalman filter
gives each candidate's likelihood, with the yearly states, MSY and each q integrated out. Adaptive importance
sampling weighs the candidates. A simulation smoother then draws a trajectory for each one that is kept.

Read in this order:

    estimator                   The fit, from start to end.
    learned, candidates, prior  From the hyperparameters and the settings to candidates.
    evidence                    The kinds of data, and how to add one.
    layout, kalman              The filter's arrays, and the filter.
    posterior                   The importance sampler.
    smoother, trajectories      The draws.
    monte_carlo_error           More draws, where a verdict could depend on the seed.
    fallen_catch, conflict      What the user says of a fall in the catch; the check of the user's ranges.
    tables, new_data            The result tables; what to measure next.
"""
