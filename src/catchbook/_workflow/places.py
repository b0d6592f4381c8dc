"""Where things are in an assessment folder."""

from pathlib import Path

STOCKS, LOGS = Path("results/stocks"), Path("results/logs")
RUN_LOG = LOGS / "snakemake.log"
OTHER_SUMMARY_TABLES = (
    *("results.xlsx", "models.csv", "model_comparison.csv"),
    *("mixed_fisheries.csv", "mixed_effort.csv", "mixed_stocks.csv", "mixed_curves.csv"),
)
SUMMARY_FILES = (
    *("manifest.json", "index.html", "brief.html", "books.html", "summary.csv", "estimates.csv"),
    *OTHER_SUMMARY_TABLES,
)

# The planner's files: each stock's share of the books and settings, and what the summary needs.
SHARES, RUN = Path(".catchbook/stocks"), Path(".catchbook/run.json")
BOOKS_AS_READ = Path(".catchbook/books.json")
BATCHES, COMPILED = Path(".catchbook/batches"), Path(".catchbook/model-compiled")
