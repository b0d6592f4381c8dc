"""PDF bytes to sheets of cells. It knows nothing of fish.

document, device   bytes -> the ink of each page
words, lines,
panes              ink -> lines of phrases
regions, captions  lines -> the lines of each table, its titles and its notes
columns, headers,
rows, tables       those lines -> cells
joining            tables of several pages -> one
reader, cache      the way in
"""
