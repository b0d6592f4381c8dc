"""Confirm a reading by what a book gives twice, or raise a doubt.

One table's series go in, and come out without their totals and restated figures, so that nothing counts
twice. Read `sums`, then `totals` with `time_totals` and `mismatches`, then `restated`. `length_totals` checks
tables of lengths.
"""
