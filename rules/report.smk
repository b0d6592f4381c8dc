"""Each stock's report and bundle, and the run's summary."""


rule report:
    input:
        order=order("report"),
        before=before("report"),
    output:
        result=result("report"),
    log:
        "results/logs/{stock}/report.log",
    benchmark:
        "results/logs/{stock}/report.tsv"
    group:
        "stock"
    resources:
        mem_mb=growing(800),
        runtime=growing(10),
    params:
        fingerprint=fingerprint("report"),
    shell:
        RUN


rule bundle:
    input:
        order=order("bundle"),
        before=before("bundle"),
    output:
        result=result("bundle"),
        manifest="results/stocks/{stock}/manifest.json",
    log:
        "results/logs/{stock}/bundle.log",
    benchmark:
        "results/logs/{stock}/bundle.tsv"
    group:
        "stock"
    resources:
        mem_mb=growing(600),
        runtime=growing(5),
    params:
        fingerprint=fingerprint("bundle"),
    shell:
        RUN


rule summary:
    input:
        order=SUMMARY_ORDER,
        bundles=expand(result("bundle"), stock=PLAN.jobs),
    output:
        [f"results/{name}" for name in SUMMARY_FILES],
    log:
        "results/logs/summary.log",
    benchmark:
        "results/logs/summary.tsv"
    localrule: True
    resources:
        mem_mb=1500,
        runtime=30,
    params:
        fingerprint=PLAN.summary,
    shell:
        RUN
