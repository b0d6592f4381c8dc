"""Bioeconomics: from a production curve, a price and a cost to reference points, taxes and effort paths.

Each figure is worked out for all draws of the curve at once, and nothing here knows an estimator. The model
is the Gordon-Schaefer one of Dutta et al. (2025), on any shape of curve. docs/methods.md says where our
figures differ from the papers'.

Read in this order:

    prices_costs/, money        one price and one cost, from the books and the settings
    market                      revenue and cost as functions of catch and effort
    equilibria, points          MSY, MEY, OSY and open access; and the same for a stock's fits
    taxes, osy, curves, fleet   the tables that follow from those
    control, tac, tac_paths     the best effort under a total allowable catch (TAC)
    one_effort, shared_fleet    one effort for all stocks of a mixed fishery
"""
