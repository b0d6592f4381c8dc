"""Parse one cell, header or title: as a number, a date, a unit or a meaning. Nothing here sees a table.

The words themselves are data, in `words/`; en.toml there says how to add a word or a language. Read
`vocabulary` and `matching` first, then `numbers`, `dates` and `periods` for cells, and `units` and `meanings`
for headers. The other modules serve one subject each.
"""
