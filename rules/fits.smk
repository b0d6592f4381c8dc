"""The estimators. The registry says which models each rule fits."""


rule published:
    input:
        order=order("published"),
    output:
        result=result("published"),
    log:
        "results/logs/{stock}/published.log",
    benchmark:
        "results/logs/{stock}/published.tsv"
    group:
        "stock"
    resources:
        mem_mb=growing(300),
        runtime=growing(2),
    params:
        fingerprint=fingerprint("published"),
    shell:
        RUN


rule regressions:
    input:
        order=order("regressions"),
        before=before("regressions"),
    output:
        result=result("regressions"),
    log:
        "results/logs/{stock}/regressions.log",
    benchmark:
        "results/logs/{stock}/regressions.tsv"
    group:
        "stock"
    resources:
        mem_mb=growing(600),
        runtime=growing(5),
    params:
        fingerprint=fingerprint("regressions"),
    shell:
        RUN


rule dynamics:
    input:
        order=order("dynamics"),
        before=before("dynamics"),
    output:
        result=result("dynamics"),
    log:
        "results/logs/{stock}/dynamics.log",
    benchmark:
        "results/logs/{stock}/dynamics.tsv"
    group:
        "stock"
    resources:
        mem_mb=growing(600),
        runtime=growing(10),
    params:
        fingerprint=fingerprint("dynamics"),
    shell:
        RUN


rule cmsy:
    input:
        order=order("cmsy"),
        before=before("cmsy"),
    output:
        result=result("cmsy"),
    log:
        "results/logs/{stock}/cmsy.log",
    benchmark:
        "results/logs/{stock}/cmsy.tsv"
    group:
        "stock"
    resources:
        mem_mb=growing(600),
        runtime=growing(10),
    params:
        fingerprint=fingerprint("cmsy"),
    shell:
        RUN


# The compiled model itself lies in the user's cache, where a lock lets only one job build it.
rule compile_model:
    input:
        order=ancient(SUMMARY_ORDER),
    output:
        marker=touch(".catchbook/model-compiled"),
    log:
        "results/logs/compile_model.log",
    benchmark:
        "results/logs/compile_model.tsv"
    resources:
        mem_mb=growing(1500),
        runtime=growing(15),
    shell:
        RUN


rule bsm:
    input:
        order=order("bsm"),
        before=before("bsm"),
        model=ancient(rules.compile_model.output.marker),
    output:
        result=result("bsm"),
    log:
        "results/logs/{stock}/bsm.log",
    benchmark:
        "results/logs/{stock}/bsm.tsv"
    group:
        "stock"
    resources:
        mem_mb=growing(1000),
        runtime=growing(15),
    params:
        fingerprint=fingerprint("bsm"),
    shell:
        RUN


rule ensemble:
    input:
        order=order("ensemble"),
        before=before("ensemble"),
        model=ancient(rules.compile_model.output.marker),
    output:
        result=result("ensemble"),
    log:
        "results/logs/{stock}/ensemble.log",
    benchmark:
        "results/logs/{stock}/ensemble.tsv"
    group:
        "stock"
    resources:
        mem_mb=growing(600),
        runtime=growing(5),
    params:
        fingerprint=fingerprint("ensemble"),
    shell:
        RUN
