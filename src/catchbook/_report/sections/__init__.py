"""The sections of a stock's report, and the parts that they share.

A section is a function that takes a `View` and yields blocks: a paragraph as a string, a `Grid`, a `Picture`
or `Bullets`. Empty blocks are dropped. page.py gives the sections their titles and their order. `mixed` is a
section of the page of all stocks.
"""
