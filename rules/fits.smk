"""The models, their checks, and the choice of the headline. src/catchbook/_models/registry.py lists them."""


rule fits:
    """Fit the quick models, each kind into its own folder: ensemble, dynamics, regressions, cmsy, published."""
    input:
        series=branch(stock_has("catch"), "results/stocks/{stock}/standardize/stage.json"),
        published=branch(stock_has("published"), ".catchbook/stocks/{stock}/published.json"),
        compiled=branch(stock_needs("compile_model"), ancient(".catchbook/model-compiled")),
    output:
        stage="results/stocks/{stock}/fits/stage.json",
    params:
        models=models("fits"),
        ensemble=settings("EnsembleSettings"),
        dynamics=settings("DynamicsSettings"),
        published=settings("PublishedSettings"),
        seed=seed,
        code=CODE,
    log: "results/logs/{stock}/fits.log"
    resources: mem_mb=1000, runtime=8
    script: "../scripts/fits.py"


rule bsm:
    """Sample the Bayesian Schaefer models."""
    input:
        series="results/stocks/{stock}/standardize/stage.json",
        compiled=ancient(".catchbook/model-compiled"),
    output:
        stage="results/stocks/{stock}/bsm/stage.json",
    params:
        models=models("bsm"),
        bayes=settings("BayesSettings"),
        seed=seed,
        code=CODE,
    log: "results/logs/{stock}/bsm.log"
    resources: mem_mb=1500, runtime=15
    script: "../scripts/bsm.py"


rule diagnostics:
    """Refit without the last years and under other assumptions, check every model, and choose the headline."""
    input:
        series=branch(stock_has("catch"), "results/stocks/{stock}/standardize/stage.json"),
        stationarity=branch(stock_needs("stationarity"), "results/stocks/{stock}/stationarity/stage.json"),
        fits="results/stocks/{stock}/fits/stage.json",
        bsm=branch(stock_needs("bsm"), "results/stocks/{stock}/bsm/stage.json"),
    output:
        checks="results/stocks/{stock}/diagnostics/checks.csv",
        stage="results/stocks/{stock}/diagnostics/stage.json",
    params:
        acceptance=settings("AcceptanceSettings"),
        robustness=settings("RobustnessSettings"),
        ensemble=settings("EnsembleSettings"),
        dynamics=settings("DynamicsSettings"),
        advice=settings("AdviceSettings"),
        seed=seed,
        code=CODE,
    log: "results/logs/{stock}/diagnostics.log"
    resources: mem_mb=1000, runtime=12
    script: "../scripts/diagnostics.py"


# A submission finds the models compiled. Were this rule in its graph, --forceall would run it in each.
if not BATCH.is_submission:

    rule compile_model:
        """Compile the models into the user's cache, once for all jobs."""
        output:
            marker=touch(".catchbook/model-compiled"),
        params:
            code=CODE,
        log: "results/logs/compile_model.log"
        resources: mem_mb=2000, runtime=20
        script: "../scripts/compile_model.py"
