"""Each stock's report and bundle, and the run's summary."""


rule report:
    """Write the stock's report, brief and workbook, its manifest, and a bundle from which it can be run again."""
    input:
        stages=every_stage,
        stock=".catchbook/stocks/{stock}/stock.json",
        records=".catchbook/stocks/{stock}/records.json",
        book=".catchbook/stocks/{stock}/book.json",
    output:
        page=report("results/stocks/{stock}/report.html", category="Stocks", labels={"stock": "{stock}"}),
        brief="results/stocks/{stock}/brief.html",
        workbook="results/stocks/{stock}/report.xlsx",
        estimates="results/stocks/{stock}/report/estimates.csv",
        models="results/stocks/{stock}/report/models.csv",
        stage="results/stocks/{stock}/report/stage.json",
        manifest="results/stocks/{stock}/manifest.json",
        bundle="results/stocks/{stock}/bundle.zip",
    params:
        code=CODE,
    log: "results/logs/{stock}/report.log"
    resources: mem_mb=800, runtime=4
    script: "../scripts/report.py"


rule summary:
    """Put all stocks side by side, the failed ones too."""
    input:
        stocks=expand("results/stocks/{stock}/manifest.json", stock=BATCH.summarised or BATCH.stocks),
        whole_run=".catchbook/run.json",
        books=".catchbook/books.json",
    output:
        index="results/index.html",
        brief="results/brief.html",
        books="results/books.html",
        workbook="results/results.xlsx",
        summary=report("results/summary.csv", category="All stocks"),
        estimates=report("results/estimates.csv", category="All stocks"),
        models="results/models.csv",
        comparison="results/model_comparison.csv",
        mixed=expand("results/mixed_{table}.csv", table=["fisheries", "effort", "stocks", "curves"]),
        manifest="results/manifest.json",
    params:
        code=CODE,
    log: "results/logs/summary.log"
    localrule: True
    script: "../scripts/summary.py"
