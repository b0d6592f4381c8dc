"""Cells to a description of each table. This is the only place that guesses."""
