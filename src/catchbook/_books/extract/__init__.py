"""Turn a table's cells and its description into series of figures, each of which keeps its cell.

Nothing here guesses: what a cell means is in the description. Start at `table`, which calls the steps:

    grid      finds columns and header rows by name
    layout    finds the cells of figures, and their labels
    sides     reads those labels (with `times` and `exclusions`)
    lines     joins the cells that have one meaning
    figures   reads the cells as numbers (with `indices` and `false_zeros`), and gives `series`

Tables of fish lengths take another way: `lengths` and `length_classes` give `length_samples`.
"""
