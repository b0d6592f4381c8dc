"""Refits and checks, and the choice of the headline."""

ADVICE = ["advice_year", "interim_catch", "last_advice", "advice_rule"]


def wants_refits(stock):
    return stock.settings.get("robustness", True) and fits_with("ensemble", "bsm", "cmsy")(stock)


rule robustness:
    """Peel the ensemble and the Bayesian fits, and refit the headline under other assumptions."""
    input:
        series=SERIES,
        fits=draws("ensemble", "bsm", "cmsy"),
    output:
        scenarios="results/stocks/{stock}/robustness/scenarios.csv",
        peels="results/stocks/{stock}/robustness/peels.csv",
        hindcast="results/stocks/{stock}/robustness/hindcast.csv",
        record="results/stocks/{stock}/robustness/stage.json",
    params:
        **stage("robustness", only_if=wants_refits),
        settings=settings("scenarios", "headline", "short_lived", *ENSEMBLE, *ADVICE),
    log: "results/logs/{stock}/robustness.log"
    benchmark: "results/logs/{stock}/robustness.tsv"
    resources: mem_mb=1000, runtime=10
    shell: STAGE_SCRIPT


rule diagnostics:
    """Check every model, peel the dynamic fits, and choose the headline."""
    input:
        series=SERIES,
        fits=draws(),
        refits=result("robustness/peels.csv", "robustness/hindcast.csv"),
        verdicts=result("stationarity/stage.json"),
    output:
        checks="results/stocks/{stock}/diagnostics/checks.csv",
        record="results/stocks/{stock}/diagnostics/stage.json",
    params:
        **stage("diagnostics"),
        settings=settings("robustness", "headline", "short_lived", *PRIORS, *DYNAMICS),
    log: "results/logs/{stock}/diagnostics.log"
    benchmark: "results/logs/{stock}/diagnostics.tsv"
    resources: mem_mb=600, runtime=3
    shell: STAGE_SCRIPT
