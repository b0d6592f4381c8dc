"""The kinds of remark on a workbook's cells and on a PDF's pages."""

from catchbook._remarks import DOUBT, NOTE, Kind

HIDDEN_SHEETS = Kind(
    "hidden sheets", NOTE, "hidden sheets are left out: {names}. To read one, set `sheet` to its name."
)
MERGED_FIGURE = Kind(
    "merged figure",
    DOUBT,
    "this figure is merged up to {cell}. It counts once, in its first cell, and the others are missing. If it"
    " is their sum, give each cell its own figure.",
)
NO_FORMATS = Kind(
    "formats not read",
    NOTE,
    "its formats cannot be read, so a raised footnote number would pass for a digit, hidden cells are read,"
    " and a figure shown in thousands or as per cent is read as stored. Save it as xlsx.",
)
UNCALCULATED = Kind(
    "formula without value",
    DOUBT,
    "formulas with no saved value are read as missing: {cells}. To use them, open the book in a spreadsheet"
    " and save it.",
)
SCALED_BY_FORMAT = Kind(
    "scaled by its format",
    DOUBT,
    "the format of {cells} shows the stored figures divided by {scale:,.15g}. They are read as shown."
    " If the header's unit is that of the stored figures, take the format off.",
)
WORDS_IN_FORMAT = Kind(
    "words in its format",
    DOUBT,
    "the format of {cells} prints {words!r} beside each figure, and they are read without it. If it is their"
    " unit, put it in their header.",
)
INVISIBLE_FIGURES = Kind(
    "invisible figures",
    DOUBT,
    "figures that their colour or format hides are read as missing: {cells}. To use them, make them visible.",
)
YEARS_AS_DATES = Kind(
    "years formatted as dates",
    NOTE,
    "years that have a date's format are read as years: {cells}. The first shows as {date}, and is {year}.",
)
SCANNED_PAGES = Kind(
    "scanned pages",
    NOTE,
    "this PDF has pictures, or text that cannot be read, on {pages}. Any table there is left out.",
)
ROWS_NOT_JOINED = Kind(
    "rows not joined",
    DOUBT,
    "page {page} opens with rows that have no header and do not fit this table's columns, and the table is"
    " read without them. If they belong to it, type the table into a spreadsheet.",
)
