"""Turn a file's bytes into sheets of cells, as a person sees them. Nothing here knows of fish.

Read `sheet` (the result), then `files` (the entry point), then `text_files`, `workbook` or `pdf`.

To add a file format, write a function from bytes to a list of `Sheet`s. It repeats merged labels, keeps
footnote marks apart from figures, and fills in indents and hidden rows and columns. Its cost must grow with
the filled cells only. Call it from `files.sheets_in`, chosen by the file's first bytes and never by its name.
Then add a writer of the format to tests/test_known_tables_at_random.py.
"""
