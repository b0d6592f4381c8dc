"""From the curves to reference points, taxes, advice and the TAC path."""


rule reference_points:
    input:
        order=order("reference_points"),
        before=before("reference_points"),
    output:
        result=result("reference_points"),
    log:
        "results/logs/{stock}/reference_points.log",
    benchmark:
        "results/logs/{stock}/reference_points.tsv"
    group:
        "stock"
    resources:
        mem_mb=growing(400),
        runtime=growing(5),
    params:
        fingerprint=fingerprint("reference_points"),
    shell:
        RUN


rule taxes:
    input:
        order=order("taxes"),
        before=before("taxes"),
    output:
        result=result("taxes"),
    log:
        "results/logs/{stock}/taxes.log",
    benchmark:
        "results/logs/{stock}/taxes.tsv"
    group:
        "stock"
    resources:
        mem_mb=growing(400),
        runtime=growing(5),
    params:
        fingerprint=fingerprint("taxes"),
    shell:
        RUN


rule osy:
    input:
        order=order("osy"),
        before=before("osy"),
    output:
        result=result("osy"),
    log:
        "results/logs/{stock}/osy.log",
    benchmark:
        "results/logs/{stock}/osy.tsv"
    group:
        "stock"
    resources:
        mem_mb=growing(400),
        runtime=growing(5),
    params:
        fingerprint=fingerprint("osy"),
    shell:
        RUN


rule advice:
    input:
        order=order("advice"),
        before=before("advice"),
    output:
        result=result("advice"),
    log:
        "results/logs/{stock}/advice.log",
    benchmark:
        "results/logs/{stock}/advice.tsv"
    group:
        "stock"
    resources:
        mem_mb=growing(400),
        runtime=growing(5),
    params:
        fingerprint=fingerprint("advice"),
    shell:
        RUN


rule tac:
    input:
        order=order("tac"),
        before=before("tac"),
    output:
        result=result("tac"),
    log:
        "results/logs/{stock}/tac.log",
    benchmark:
        "results/logs/{stock}/tac.tsv"
    group:
        "stock"
    resources:
        mem_mb=growing(600),
        runtime=growing(15),
    params:
        fingerprint=fingerprint("tac"),
    shell:
        RUN
