"""From the books to the series that the models see."""


rule ingest:
    input:
        order=order("ingest"),
    output:
        result=result("ingest"),
    log:
        "results/logs/{stock}/ingest.log",
    benchmark:
        "results/logs/{stock}/ingest.tsv"
    group:
        "stock"
    resources:
        mem_mb=growing(1000),
        runtime=growing(5),
    params:
        fingerprint=fingerprint("ingest"),
    shell:
        RUN


rule ledger:
    input:
        order=order("ledger"),
    output:
        result=result("ledger"),
    log:
        "results/logs/{stock}/ledger.log",
    benchmark:
        "results/logs/{stock}/ledger.tsv"
    group:
        "stock"
    resources:
        mem_mb=growing(1000),
        runtime=growing(5),
    params:
        fingerprint=fingerprint("ledger"),
    shell:
        RUN


rule standardize:
    input:
        order=order("standardize"),
        before=before("standardize"),
    output:
        result=result("standardize"),
    log:
        "results/logs/{stock}/standardize.log",
    benchmark:
        "results/logs/{stock}/standardize.tsv"
    group:
        "stock"
    resources:
        mem_mb=growing(1000),
        runtime=growing(5),
    params:
        fingerprint=fingerprint("standardize"),
    shell:
        RUN


rule stationarity:
    input:
        order=order("stationarity"),
        before=before("stationarity"),
    output:
        result=result("stationarity"),
    log:
        "results/logs/{stock}/stationarity.log",
    benchmark:
        "results/logs/{stock}/stationarity.tsv"
    group:
        "stock"
    resources:
        mem_mb=growing(600),
        runtime=growing(5),
    params:
        fingerprint=fingerprint("stationarity"),
    shell:
        RUN
