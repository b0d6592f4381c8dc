"""Refits, checks, and the choice of the headline model."""


rule robustness:
    input:
        order=order("robustness"),
        before=before("robustness"),
    output:
        result=result("robustness"),
    log:
        "results/logs/{stock}/robustness.log",
    benchmark:
        "results/logs/{stock}/robustness.tsv"
    group:
        "stock"
    resources:
        mem_mb=growing(1000),
        runtime=growing(30),
    params:
        fingerprint=fingerprint("robustness"),
    shell:
        RUN


rule diagnostics:
    input:
        order=order("diagnostics"),
        before=before("diagnostics"),
    output:
        result=result("diagnostics"),
    log:
        "results/logs/{stock}/diagnostics.log",
    benchmark:
        "results/logs/{stock}/diagnostics.tsv"
    group:
        "stock"
    resources:
        mem_mb=growing(600),
        runtime=growing(10),
    params:
        fingerprint=fingerprint("diagnostics"),
    shell:
        RUN
