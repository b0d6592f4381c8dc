"""Read workbooks: xlsx, xls, xlsb, ods, Excel 2003 XML and HTML tables.

`reader` detects the format. That format's module returns `RawSheet`s: cells and styles as stored. `display`
then applies number formats, merges and colours, to give the `Sheet`s that a person sees. Read `raw_sheet`,
`reader`, `xlsx` and `display` first.
"""

# The first bytes of xlsx and ods, and of xls.
ZIP, OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
