"""Catch advice and projections."""
