"""Join the checked series of all books into stocks, with each figure counted once.

`_books/book_set.py` calls the steps. Read `lines`, `yearly` and `book` first, and then in this order:

    series of cells    unheaded, renames, removal_totals, samples, odd_trips, trip_efforts, zero_trips,
                       effort_units, index_changes, unit_changes, uncertainty, repeated_indices
    one figure a year  book, edition_order, editions, part_years
    stocks             assignment, lengths, breakdowns, discards, money, index_seasons, strata
    what comes out     stocks, records, removals, money_doubts, ids

A fleet is a gear in a region. Either may be unnamed.
"""
