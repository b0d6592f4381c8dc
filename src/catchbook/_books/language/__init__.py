"""Words, units, numbers and dates: the vocabulary, and small parsers of one cell."""
