"""Seeded stocks with a known truth, for tests, benchmarks and the simulated examples.

production  Stocks that obey a production model, with their trips and gears. Start here.
moving      For those stocks: fleets that move, and surveys within the year.
ages        A stock with ages, which obeys none of the estimators' equations.
fishery     Its history, its books, and its future under a harvest rule.
fleet       Its future under a tax or a quota, with a fleet that follows its profit.
"""
