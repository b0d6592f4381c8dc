"""Totals, second units and restated figures confirm a reading, or raise a doubt."""
