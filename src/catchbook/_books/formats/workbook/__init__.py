"""Workbooks to sheets. Each format's module gives `Tab`s as stored; `shown` makes of them what is seen."""

# The first bytes of xlsx and ods, and of xls.
ZIP, OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
