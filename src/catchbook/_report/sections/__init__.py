"""The sections of a stock's report, in the order of the workflow."""
