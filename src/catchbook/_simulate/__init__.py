"""Seeded stocks with a known truth, for tests, benchmarks and the simulated examples."""
