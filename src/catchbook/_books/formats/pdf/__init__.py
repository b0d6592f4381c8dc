"""Find the tables in a PDF, from the positions of its characters, and return them as sheets.

Read `reader` (the entry point, with `cache`), and then the steps in order:

document, drawing, visibility    bytes -> each page's visible glyphs and borders (`page_content`)
words, lines, page_columns       glyphs -> words -> phrases -> lines
regions, captions                lines -> the body, header, titles and notes of each table
columns, headings, headers,
rows, tables                     those lines -> cells
joining                          the parts of a table on several pages -> one table

Lengths are in points. A bare factor, as in `0.3 * size`, is a fraction of the font size.

Limits: scans are refused, even with a layer of recognised text. Right-to-left text is not reordered, and
slanted text is ignored. Tables side by side are separated only if each has a caption such as "Table 2".
Without borders, a heading over several columns can be placed one column off.
"""
