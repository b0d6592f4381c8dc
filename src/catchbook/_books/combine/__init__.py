"""Figures to stocks: totals, breakdowns, editions and ids."""
