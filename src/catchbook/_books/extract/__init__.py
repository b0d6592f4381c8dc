"""Cells and their description to figures, each of which keeps its cell. Nothing here guesses."""
