"""From the books to the series that the models see."""


rule ingest:
    """Cut the stock's records to its years, and fill gaps in the catch."""
    input:
        records=".catchbook/stocks/{stock}/records.json",
    output:
        catch="results/stocks/{stock}/ingest/catch.csv",
        fishing="results/stocks/{stock}/ingest/fishing.csv",
        indices="results/stocks/{stock}/ingest/indices.csv",
        stage="results/stocks/{stock}/ingest/stage.json",
    params:
        years=settings("IngestSettings"),
        doubts=settings("DoubtSettings"),
        code=CODE,
    log: "results/logs/{stock}/ingest.log"
    resources: mem_mb=1000, runtime=2
    script: "../scripts/ingest.py"


rule standardize:
    """Standardise CPUE and effort, giving the series that every model is fitted to."""
    input:
        catch="results/stocks/{stock}/ingest/catch.csv",
        fishing="results/stocks/{stock}/ingest/fishing.csv",
        indices="results/stocks/{stock}/ingest/indices.csv",
        ingest="results/stocks/{stock}/ingest/stage.json",
    output:
        annual="results/stocks/{stock}/standardize/annual.csv",
        indices="results/stocks/{stock}/standardize/indices.csv",
        regions="results/stocks/{stock}/standardize/regions.csv",
        stage="results/stocks/{stock}/standardize/stage.json",
    params:
        series=settings("StandardizeSettings"),
        code=CODE,
    log: "results/logs/{stock}/standardize.log"
    resources: mem_mb=1000, runtime=3
    script: "../scripts/standardize.py"


rule stationarity:
    """Test CPUE and effort for unit roots and cointegration, and fit the cointegrating lines."""
    input:
        series="results/stocks/{stock}/standardize/stage.json",
    output:
        unit_roots="results/stocks/{stock}/stationarity/unit_roots.csv",
        stage="results/stocks/{stock}/stationarity/stage.json",
    params:
        models=models("stationarity"),
        terms=settings("RegressionSettings"),
        seed=seed,
        code=CODE,
    log: "results/logs/{stock}/stationarity.log"
    resources: mem_mb=600, runtime=2
    script: "../scripts/stationarity.py"
