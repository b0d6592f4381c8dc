"""Functions of each model's curve, and of the one price and one cost that `reference_points` makes."""


rule reference_points:
    """Work out one price and one cost, and read MSY, MEY, OSY and open access off every curve.

    The ledger of the books' cells is written here, so that a new price or a moved cell refits nothing.
    """
    input:
        cells=".catchbook/stocks/{stock}/cells.json",
        effort=branch(stock_has("catch"), "results/stocks/{stock}/ingest/stage.json"),
        series=branch(stock_has("catch"), "results/stocks/{stock}/standardize/stage.json"),
        stationarity=branch(stock_needs("stationarity"), "results/stocks/{stock}/stationarity/stage.json"),
        fits="results/stocks/{stock}/fits/stage.json",
        bsm=branch(stock_needs("bsm"), "results/stocks/{stock}/bsm/stage.json"),
        headline="results/stocks/{stock}/diagnostics/stage.json",
    output:
        estimates="results/stocks/{stock}/reference_points/estimates.csv",
        prices_costs="results/stocks/{stock}/reference_points/footing.csv",
        curve="results/stocks/{stock}/reference_points/curve.csv",
        stage="results/stocks/{stock}/reference_points/stage.json",
    params:
        money=settings("EconomicsSettings"),
        years=settings("IngestSettings"),
        doubts=settings("DoubtSettings"),
        series=settings("StandardizeSettings"),
        code=CODE,
    log: "results/logs/{stock}/reference_points.log"
    resources: mem_mb=1000, runtime=3
    script: "../scripts/reference_points.py"


rule taxes:
    """Work out the taxes on landings and on effort, and how they move with the price and the cost."""
    input:
        series=branch(stock_has("catch"), "results/stocks/{stock}/standardize/stage.json"),
        stationarity=branch(stock_needs("stationarity"), "results/stocks/{stock}/stationarity/stage.json"),
        fits="results/stocks/{stock}/fits/stage.json",
        bsm=branch(stock_needs("bsm"), "results/stocks/{stock}/bsm/stage.json"),
        headline="results/stocks/{stock}/diagnostics/stage.json",
        price_and_cost="results/stocks/{stock}/reference_points/stage.json",
        curve="results/stocks/{stock}/reference_points/curve.csv",
    output:
        estimates="results/stocks/{stock}/taxes/estimates.csv",
        curves="results/stocks/{stock}/taxes/curves.csv",
        sensitivity="results/stocks/{stock}/taxes/sensitivity.csv",
        stage="results/stocks/{stock}/taxes/stage.json",
    params:
        code=CODE,
    log: "results/logs/{stock}/taxes.log"
    resources: mem_mb=400, runtime=1
    script: "../scripts/taxes.py"


rule advice:
    """Advise a catch. With money, also write osy/, by discount rate, and tac/, the best effort under the TAC."""
    input:
        parts=branch(stock_has("catch"), "results/stocks/{stock}/ingest/stage.json"),
        series=branch(stock_has("catch"), "results/stocks/{stock}/standardize/stage.json"),
        stationarity=branch(stock_needs("stationarity"), "results/stocks/{stock}/stationarity/stage.json"),
        fits="results/stocks/{stock}/fits/stage.json",
        bsm=branch(stock_needs("bsm"), "results/stocks/{stock}/bsm/stage.json"),
        headline="results/stocks/{stock}/diagnostics/stage.json",
        price_and_cost="results/stocks/{stock}/reference_points/stage.json",
    output:
        estimates="results/stocks/{stock}/advice/estimates.csv",
        next_data="results/stocks/{stock}/advice/next_data.csv",
        stage="results/stocks/{stock}/advice/stage.json",
    params:
        objective=settings("ObjectiveSettings"),
        advice=settings("AdviceSettings"),
        allocation=settings("AllocationSettings"),
        tac=settings("TacSettings"),
        has_money=stock_has("money"),
        seed=seed,
        code=CODE,
    log: "results/logs/{stock}/advice.log"
    resources: mem_mb=600, runtime=10
    script: "../scripts/advice.py"
