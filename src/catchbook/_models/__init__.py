"""The estimators. Each takes a stock's series and settings, and ends in a production curve with draws.

Read in this order:

    curve, fit               The production curve, and the `Fit` that every estimator returns.
    registry                 The table of estimators, and how to add one.
    difference, equilibrium  The regressions of CPUE on effort. `hindcast` tests their predictions.
    dynamics/                Biomass dynamics by maximum likelihood.
    priors, cmsy, bayes/     CMSY and the Bayesian state-space models.
    real_error               The error that those showed on real stocks, which is added to their draws.
    ensemble/                The default headline.
    stock_fits               Fits a stock's models in a run, and saves them.
    compiled                 How numba is used.

docs/methods.md sums up the methods, and docs/acceptance.md the checks.
"""
