"""PDF bytes to sheets of cells. It knows nothing of fish.

document, drawing, sight      bytes -> the ink that shows on each page
words, lines, panes           ink -> lines of phrases
regions, captions             lines -> the lines of each table, its titles and its notes
columns, headings, headers,
rows, tables                  those lines -> cells
joining                       tables of several pages -> one
reader, cache                 the way in
"""
