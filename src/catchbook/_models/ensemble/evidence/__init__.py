"""The kinds of evidence, one module each. `source.py` has their interface, and `stock.py` lists them."""
