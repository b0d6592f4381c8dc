"""From the books to the series that the models see."""

YEARS = [
    "first_year", "last_year", "missing_catch", "assumed_catch", "settled",
]
INDICES = [
    "standardize", "reference_gear", "creep", "surveys", "index_is_cpue", "index_is_biomass",
    "index_timing", "index_zeros", "region_areas",
]


rule ingest:
    """Cut the stock's records to its years, and fill gaps in the catch."""
    input:
        records=share("records.json"),
    output:
        catch="results/stocks/{stock}/ingest/catch.csv",
        fishing="results/stocks/{stock}/ingest/fishing.csv",
        indices="results/stocks/{stock}/ingest/indices.csv",
        record="results/stocks/{stock}/ingest/stage.json",
    params:
        **stage("ingest", only_if=has("catch")),
        settings=settings(*YEARS),
    log: "results/logs/{stock}/ingest.log"
    benchmark: "results/logs/{stock}/ingest.tsv"
    resources: mem_mb=1000, runtime=2
    shell: STAGE_SCRIPT


rule ledger:
    """Record each figure's cell, and the books' money. Apart from ingest, so that these refit nothing."""
    input:
        cells=share("cells.json"),
    output:
        ledger="results/stocks/{stock}/ledger/ledger.csv",
        money="results/stocks/{stock}/ledger/money.csv",
        record="results/stocks/{stock}/ledger/stage.json",
    params:
        **stage("ledger", only_if=has("catch")),
        settings=settings(),
    log: "results/logs/{stock}/ledger.log"
    benchmark: "results/logs/{stock}/ledger.tsv"
    resources: mem_mb=1000, runtime=1
    shell: STAGE_SCRIPT


rule standardize:
    """Standardise CPUE and effort, giving the series that every model is fitted to."""
    input:
        records=result("ingest/catch.csv", "ingest/fishing.csv", "ingest/indices.csv"),
    output:
        annual="results/stocks/{stock}/standardize/annual.csv",
        indices="results/stocks/{stock}/standardize/indices.csv",
        regions="results/stocks/{stock}/standardize/regions.csv",
        record="results/stocks/{stock}/standardize/stage.json",
    params:
        **stage("standardize", only_if=has("catch")),
        settings=settings(*INDICES),
    log: "results/logs/{stock}/standardize.log"
    benchmark: "results/logs/{stock}/standardize.tsv"
    resources: mem_mb=1000, runtime=3
    shell: STAGE_SCRIPT
