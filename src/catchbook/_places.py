"""Where things are in an assessment folder."""

from pathlib import Path

STOCKS, LOGS = Path("results/stocks"), Path("results/logs")
RUN_LOG = LOGS / "snakemake.log"
SUMMARY_FILES = (
    *("manifest.json", "index.html", "brief.html", "books.html", "results.xlsx"),
    *("summary.csv", "estimates.csv", "models.csv", "model_comparison.csv"),
    *("mixed_fisheries.csv", "mixed_effort.csv", "mixed_stocks.csv", "mixed_curves.csv"),
)

# The planner's files: each stock's share of the books and settings, and what the summary needs.
STOCK_FILES, RUN = Path(".catchbook/stocks"), Path(".catchbook/run.json")
BOOKS_AS_READ = Path(".catchbook/books.json")
BATCHES, COMPILED = Path(".catchbook/batches"), Path(".catchbook/model-compiled")
REMOVED, WAITING = Path(".catchbook/removed"), Path(".catchbook/waiting")
