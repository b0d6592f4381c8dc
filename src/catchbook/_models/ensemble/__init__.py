"""One posterior over several explanations of a stock's catches and indices."""
