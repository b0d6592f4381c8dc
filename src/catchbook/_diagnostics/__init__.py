"""Decide whether to believe each fit, and which fit the advice rests on: the headline.

In go a stock's fits and data. Out come each model's checks, the headline, and the tables of the refits. Read
`checks` (those that need no refit), `retrospective` (peels and hindcast), `robustness` (other assumptions)
and then `acceptance`, which joins them. `headline` fits only what the headline needs, and `across_stocks`
compares the stocks of a run. docs/acceptance.md lists the checks for users.
"""
