"""Whether to believe a fit: checks, peels, robustness runs and the choice of the headline."""
