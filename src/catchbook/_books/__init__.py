"""The reader: an office's books go in, and each stock's figures come out, each with the cell it came from.

Guessing is kept apart from reading. The guess is a description: a `BookSettings`, in the same form that a
user writes under `books:`. Reading takes only that. Every number is used, or is a total, a label, or left
out with a reason.

The stages, in order:

    formats/   bytes -> sheets of cells         What a person sees. It knows nothing of fish.
    propose/   cells -> a description           The only stage that guesses. The user's word wins.
    extract/   cells, description -> series     It guesses nothing, and each figure keeps its cell.
    check/     series -> doubts                 Totals and second units confirm the reading, and are dropped.
    combine/   series -> stocks                 It joins parts and editions, and works out removals and trips.

Beside them, `language/` gives the meaning of one text by the lists in `words/`, `sources/` has descriptions
of public exports, and `account/` shows what was done with each cell.

Start with `reading.py`, which takes one book from its bytes to its series, and `book_set.py`, which joins all
books. `data_model.py` has the records that they pass on. `contents.py`, `description_yaml.py` and
`printing.py` write what `catchbook tables` and `catchbook read` print.

Tables of lengths are taken off their sheets before the other tables are looked for. They pass the same stages
in modules with `length` in their names. Fish are tallied as they are read: a `Tally` is one length class of
one `Sample`.

Whatever stops the reading is a `Problem`, in `findings.py`. It may list cures: settings that may mend it.
`cures.py` reads the book again with each, and the message offers only those that leave no problem. Whatever
else the reader has to say is a remark, of a kind in `remarks.py` or `series_remarks.py`.

To add a source of books, see `propose/sources.py`.
"""
