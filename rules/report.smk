"""Each stock's report and bundle, and the run's summary."""

from catchbook._workflow.places import BOOKS_AS_READ, OTHER_SUMMARY_TABLES, RUN

EVERY_SETTING = list(StockSettings.model_fields)


rule report:
    """Gather the stock's figures, and write its report, brief and workbook and, if it has books, report/book.html."""
    input:
        stages=lambda wildcards: every_stage(wildcards.stock, but=["report", "bundle"]),
        stock=share("stock.json"),
        book=share("book.json"),
    output:
        page=report("results/stocks/{stock}/report.html", category="Stocks", labels={"stock": "{stock}"}),
        brief="results/stocks/{stock}/brief.html",
        workbook="results/stocks/{stock}/report.xlsx",
        estimates="results/stocks/{stock}/report/estimates.csv",
        models="results/stocks/{stock}/report/models.csv",
        record="results/stocks/{stock}/report/stage.json",
    params:
        **stage("report"),
        settings=settings(*EVERY_SETTING),
    log: "results/logs/{stock}/report.log"
    benchmark: "results/logs/{stock}/report.tsv"
    resources: mem_mb=800, runtime=3
    shell: STAGE_SCRIPT


rule bundle:
    """Write the stock's manifest, and a bundle from which it can be run again."""
    input:
        stages=lambda wildcards: every_stage(wildcards.stock, but=["bundle"]),
        page=rules.report.output.page,
        brief=rules.report.output.brief,
        workbook=rules.report.output.workbook,
        records=share("records.json"),
        stock=share("stock.json"),
    output:
        manifest="results/stocks/{stock}/manifest.json",
        bundle="results/stocks/{stock}/bundle.zip",
    params:
        **stage("bundle"),
        settings=settings(*EVERY_SETTING),
    log: "results/logs/{stock}/bundle.log"
    benchmark: "results/logs/{stock}/bundle.tsv"
    resources: mem_mb=600, runtime=2
    shell: STAGE_SCRIPT


rule summary:
    """Put all stocks side by side, the failed ones too."""
    input:
        stocks=expand(rules.bundle.output.manifest, stock=BATCH.summarised or BATCH.stocks),
        whole_run=planned(RUN),
        books=planned(BOOKS_AS_READ),
    output:
        index="results/index.html",
        brief="results/brief.html",
        books="results/books.html",
        summary=report("results/summary.csv", category="All stocks"),
        estimates=report("results/estimates.csv", category="All stocks"),
        manifest="results/manifest.json",
        other_tables=expand("results/{name}", name=OTHER_SUMMARY_TABLES),
    params:
        **software("summary"),
    log: "results/logs/summary.log"
    benchmark: "results/logs/summary.tsv"
    localrule: True
    shell: SCRIPT
