"""Prices and costs, however written, as money of one year, the whole fleet and one unit of effort."""
