"""The estimators. The registry, src/catchbook/_models/registry.py, says which models each rule fits."""

PRIORS = [
    "resilience", "r_low", "r_high", "k_low", "k_high", "shape", "first_low", "first_high", "middle_year",
    "middle_low", "middle_high", "last_low", "last_high", "q_low", "q_high", "q_first_year", "q_last_year",
    "q_index", "index_is_biomass", "group", "name",
]
ENSEMBLE = [*PRIORS, *INDICES, "catch_fell_because"]
DYNAMICS = ["errors", "initial_depletion", "bootstraps"]


rule published:
    """Make a curve from published parameters."""
    input:
        parameters=share("published.json"),
    output:
        fits=of_each_model("results/stocks/{stock}/published/{model}/fit.json"),
        draws=of_each_model("results/stocks/{stock}/published/{model}/draws.csv"),
        record="results/stocks/{stock}/published/stage.json",
    params:
        **stage("published", only_if=fits_with("published")),
        settings=settings("published"),
    log: "results/logs/{stock}/published.log"
    benchmark: "results/logs/{stock}/published.tsv"
    resources: mem_mb=300, runtime=1
    shell: STAGE_SCRIPT


rule regressions:
    """Fit the regressions of CPUE on effort."""
    input:
        series=SERIES,
    output:
        fits=of_each_model("results/stocks/{stock}/regressions/{model}/fit.json"),
        draws=of_each_model("results/stocks/{stock}/regressions/{model}/draws.csv"),
        record="results/stocks/{stock}/regressions/stage.json",
    params:
        **stage("regressions", only_if=fits_with("regressions")),
        settings=settings(),
    log: "results/logs/{stock}/regressions.log"
    benchmark: "results/logs/{stock}/regressions.tsv"
    resources: mem_mb=600, runtime=1
    shell: STAGE_SCRIPT


def fits_a_line(stock):
    return any(ESTIMATORS[model].assumes_equilibrium for model in stock.models)


rule stationarity:
    """Test CPUE and effort for unit roots and cointegration, and fit the cointegrating lines."""
    input:
        series=SERIES,
    output:
        unit_roots="results/stocks/{stock}/stationarity/unit_roots.csv",
        fits=of_each_model("results/stocks/{stock}/stationarity/{model}/fit.json"),
        draws=of_each_model("results/stocks/{stock}/stationarity/{model}/draws.csv"),
        record="results/stocks/{stock}/stationarity/stage.json",
    params:
        **stage("stationarity", only_if=fits_a_line),
        settings=settings("trend", "trend_year", "dummy_years"),
    log: "results/logs/{stock}/stationarity.log"
    benchmark: "results/logs/{stock}/stationarity.tsv"
    resources: mem_mb=600, runtime=2
    shell: STAGE_SCRIPT


rule dynamics:
    """Fit the Schaefer, Fox and Pella-Tomlinson dynamics, with observation error."""
    input:
        series=SERIES,
    output:
        fits=of_each_model("results/stocks/{stock}/dynamics/{model}/fit.json"),
        draws=of_each_model("results/stocks/{stock}/dynamics/{model}/draws.csv"),
        record="results/stocks/{stock}/dynamics/stage.json",
    params:
        **stage("dynamics", only_if=fits_with("dynamics")),
        settings=settings(*DYNAMICS),
    log: "results/logs/{stock}/dynamics.log"
    benchmark: "results/logs/{stock}/dynamics.tsv"
    resources: mem_mb=600, runtime=4
    shell: STAGE_SCRIPT


rule cmsy:
    """Run CMSY on the catches."""
    input:
        series=SERIES,
    output:
        fits=of_each_model("results/stocks/{stock}/cmsy/{model}/fit.json"),
        draws=of_each_model("results/stocks/{stock}/cmsy/{model}/draws.csv"),
        record="results/stocks/{stock}/cmsy/stage.json",
    params:
        **stage("cmsy", only_if=fits_with("cmsy")),
        settings=settings(*PRIORS),
    log: "results/logs/{stock}/cmsy.log"
    benchmark: "results/logs/{stock}/cmsy.tsv"
    resources: mem_mb=600, runtime=2
    shell: STAGE_SCRIPT


rule bsm:
    """Sample the Bayesian models."""
    input:
        series=SERIES,
        compiled=ancient(COMPILED),
    output:
        fits=of_each_model("results/stocks/{stock}/bsm/{model}/fit.json"),
        draws=of_each_model("results/stocks/{stock}/bsm/{model}/draws.csv"),
        record="results/stocks/{stock}/bsm/stage.json",
    params:
        **stage("bsm", only_if=fits_with("bsm")),
        settings=settings(*PRIORS),
    log: "results/logs/{stock}/bsm.log"
    benchmark: "results/logs/{stock}/bsm.tsv"
    resources: mem_mb=1000, runtime=10
    shell: STAGE_SCRIPT


rule ensemble:
    """Fit the ensemble to the catches, and to the indices if there are any."""
    input:
        series=SERIES,
        compiled=ancient(COMPILED),
    output:
        fits=of_each_model("results/stocks/{stock}/ensemble/{model}/fit.json"),
        draws=of_each_model("results/stocks/{stock}/ensemble/{model}/draws.csv"),
        record="results/stocks/{stock}/ensemble/stage.json",
    params:
        **stage("ensemble", only_if=fits_with("ensemble")),
        settings=settings(*ENSEMBLE),
    log: "results/logs/{stock}/ensemble.log"
    benchmark: "results/logs/{stock}/ensemble.tsv"
    resources: mem_mb=600, runtime=2
    shell: STAGE_SCRIPT


# A submission finds the models compiled. Were this rule in its graph, --forceall would run it in each.
if not BATCH.options:

    rule compile_model:
        """Compile the models into the user's cache, unless they are there."""
        output:
            marker=touch(COMPILED),
        params:
            **software("compile_model"),
        log: "results/logs/compile_model.log"
        benchmark: "results/logs/compile_model.tsv"
        resources: mem_mb=2000, runtime=20
        shell: SCRIPT
