"""Cells to a description of each table, or to a stop. This is the only place that guesses."""
