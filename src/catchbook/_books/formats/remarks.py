"""What can be said of a workbook's cells, and of a PDF's pages."""

from catchbook._remarks import NOTE, WARNING, Kind

HIDDEN_SHEETS = Kind(
    "hidden sheets", NOTE, "hidden sheets are left out: {names}. To read one, set `sheet` to its name."
)
MERGED_FIGURE = Kind(
    "merged figure",
    WARNING,
    "this figure is merged up to {cell}. It counts once, in its first cell, and the others are missing.",
)
NO_FORMATS = Kind(
    "formats not read",
    WARNING,
    "its formats cannot be read, so a raised footnote number would pass for a digit, and a figure shown in"
    " thousands is read as stored. Save it as xlsx.",
)
UNCALCULATED = Kind(
    "formula without value",
    WARNING,
    "formulas with no saved value are read as missing: {cells}. To use them, open the book in a spreadsheet"
    " and save it.",
)
SCALED_BY_FORMAT = Kind(
    "scaled by its format",
    WARNING,
    "the format of {cells} shows the stored figures divided by {scale:,.15g}. They are read as shown."
    " Check that the header's unit is that of the figures shown.",
)
YEARS_AS_DATES = Kind(
    "years formatted as dates",
    NOTE,
    "years that have a date's format are read as years: {cells}. The first shows as {date}, and is {year}.",
)
