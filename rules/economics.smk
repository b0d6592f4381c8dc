"""Functions of each model's curve, and of the one price and one cost that `reference_points` makes."""


rule reference_points:
    """Put the price and the cost on one footing, and read MSY, MEY, OSY and open access off every curve."""
    input:
        series=SERIES,
        fits=draws(),
        headline=result("diagnostics/stage.json"),
        money=result("ledger/money.csv"),
        effort=result("ingest/fishing.csv"),
        doubts=share("cells.json"),
    output:
        estimates="results/stocks/{stock}/reference_points/estimates.csv",
        footing="results/stocks/{stock}/reference_points/footing.csv",
        curve="results/stocks/{stock}/reference_points/curve.csv",
        record="results/stocks/{stock}/reference_points/stage.json",
    params:
        **stage("reference_points"),
        settings=settings(
            "price", "price_year", "price_first_year", "price_last_year", "price_cv", "cost",
            "cost_by_gear", "cost_per_tonne", "total_cost", "fleet", "jobs", "cost_year", "cost_cv",
            "cost_is_share", "cost_share", "tac_cost_slope", "deflator", "discount", "currency",
            "effort_unit", "settled", *YEARS, *INDICES,
        ),
    log: "results/logs/{stock}/reference_points.log"
    benchmark: "results/logs/{stock}/reference_points.tsv"
    resources: mem_mb=400, runtime=2
    shell: STAGE_SCRIPT


rule taxes:
    """Work out the taxes on landings and on effort, and how they move with the price and the cost.

    It reads no setting itself. Price, cost and discount rate are those of `reference_points`, above.
    """
    input:
        series=SERIES,
        fits=draws(),
        headline=result("diagnostics/stage.json"),
        price_and_cost=result("reference_points/stage.json"),
        curve=result("reference_points/curve.csv"),
    output:
        estimates="results/stocks/{stock}/taxes/estimates.csv",
        curves="results/stocks/{stock}/taxes/curves.csv",
        sensitivity="results/stocks/{stock}/taxes/sensitivity.csv",
        record="results/stocks/{stock}/taxes/stage.json",
    params:
        **stage("taxes", only_if=has("money")),
        settings=settings(),
    log: "results/logs/{stock}/taxes.log"
    benchmark: "results/logs/{stock}/taxes.tsv"
    resources: mem_mb=400, runtime=1
    shell: STAGE_SCRIPT


rule osy:
    """Work out OSY at discount rates from 0 to 1."""
    input:
        series=SERIES,
        fits=draws(),
        headline=result("diagnostics/stage.json"),
        price_and_cost=result("reference_points/stage.json"),
    output:
        by_discount="results/stocks/{stock}/osy/by_discount.csv",
        record="results/stocks/{stock}/osy/stage.json",
    params:
        **stage("osy", only_if=has("money")),
        settings=settings(),
    log: "results/logs/{stock}/osy.log"
    benchmark: "results/logs/{stock}/osy.tsv"
    resources: mem_mb=400, runtime=1
    shell: STAGE_SCRIPT


rule advice:
    """Advise a catch from every model that can, and project the headline's options and objectives."""
    input:
        series=SERIES,
        fits=draws(),
        headline=result("diagnostics/stage.json"),
        price_and_cost=result("reference_points/stage.json"),
    output:
        estimates="results/stocks/{stock}/advice/estimates.csv",
        record="results/stocks/{stock}/advice/stage.json",
    params:
        **stage("advice"),
        settings=settings("objective", *ADVICE),
    log: "results/logs/{stock}/advice.log"
    benchmark: "results/logs/{stock}/advice.tsv"
    resources: mem_mb=400, runtime=2
    shell: STAGE_SCRIPT


rule tac:
    """Find the effort path that earns most under the TAC."""
    input:
        series=SERIES,
        fits=draws(),
        headline=result("diagnostics/stage.json"),
        price_and_cost=result("reference_points/stage.json"),
        advice=result("advice/estimates.csv"),
    output:
        estimates="results/stocks/{stock}/tac/estimates.csv",
        record="results/stocks/{stock}/tac/stage.json",
    params:
        **stage("tac", only_if=has("money")),
        settings=settings(
            "tac", "tac_rule", "tac_years", "tac_max_effort", "tac_first_biomass", "tac_final_biomass",
        ),
    log: "results/logs/{stock}/tac.log"
    benchmark: "results/logs/{stock}/tac.tsv"
    resources: mem_mb=600, runtime=8
    shell: STAGE_SCRIPT
