"""Give an account of how the books were read: what was done with each cell. It changes no reading.

A `BookSet` goes in. An `Account` comes out: plain data, from which `_report` makes the page of a book. Read
`page_data` (the result), `roles` (each cell's role), `window` and `grid` (the cells that are shown), and then
`all_books` and `one_stock`, the two entry points. `lengths` does the same for length books, and
`correction_form` lets the user correct a reading on the page.
"""
