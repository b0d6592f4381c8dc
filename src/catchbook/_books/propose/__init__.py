"""Guess a description for each table on a book's sheets, or stop with a question.

This is the only stage that guesses. Each guess has its reason, and what the user has described wins. Add a
rule here only if it holds for any table, and let it stop where it is not sure. A rule that serves one
office's files belongs in that source's description: see `sources.py`.

Read `proposal.py` first, and then `tables.py`, which calls the steps in this order:

    frames, headers                     where each table lies, with its header rows and titles
    roles, columns, header_rows         `columns` and `rows`: the role of each column and header row
    countries                           whether countries share a stock
    labels                              `totals` and `ignore`, by their words
    repeated_rows, breakdowns, trips    why a year has several rows: `headings`, `set_in`, `trips`
    sides, items                        what each header or row label says of its figures
    neighbours, fates, companions       what it means beside the others: discards, an index's CV
    measures, item_names                its measure and its name
    weights, units, label_entries       its unit; and all of that written as `labels`, `measure` and `unit`
    hidden, decimal_marks               `hidden` and `decimal`
    subtotals, sums                     totals that no word names

`table_choice` and `sibling_tables` then decide which of a book's tables are read, and what their sheets and
titles name. `captions` and `surveys` read words for several steps. `unknown_words`, `nothing_read` and
`doubts` word the questions. Tables of lengths start at `lengths`, which uses `length_frames`, `length_roles`
and `length_description`.

Words used here. A label is a cell that says what figures are, and its role is what it gives: a year, a stock,
a gear. An item is a label that says what is measured. A line is the figures of one row or column. A heading
is a label alone on a row between the figures. A caption is a title, or another text round a table. `given` is
always the description that the user or a source gives, before any guess.

The known limit is that a title is trusted. Under "Catch (t)", a line with an unknown name is read as a stock,
a gear or a region, even if it is something else. A table with no totals has nothing to confirm its reading.
"""
