"""Read a folder's or a DataFrame's stocks, and check their books and settings against each other.

Start with `folder` for a run, or `table_input` for Python. Both make a `stock_input.StockInput`.
"""
