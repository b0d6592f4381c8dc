"""Catch advice: from a curve's draws and the recent catches to a catch for the advice year, and its effects.

Nothing here knows an estimator. Sizes are B/B_MSY, and an array has the point estimate first, then the draws.
docs/advice.md describes the rules, and how they did in closed-loop simulation.

Read in this order:

    projection, targets              the stock in the advice year, and the size to steer to
    harvest_rules, advised_catch     the rules' parts, and one curve's catch
    reasons, remarks                 that catch in words
    paths, options, objectives       the years after it
    instruments, next_data           a tax in its place, and what to measure next
    advice                           the entry point, `advise_stock`
    shares, part_rates, allocation   the advice by gear, fleet or country
"""
