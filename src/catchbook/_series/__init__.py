"""From one stock's records to the yearly series that the estimators take, and the tests of those series.

In go the rows that the books gave: catch, effort, indices and length samples. Out come a `StockData` and
remarks on it. Read the modules in this order:

1. `data`, `index` and `lengths`: the types.
2. `ingest`: an unbroken run of yearly catches. `seasons` and `gaps` (with `fleet_record`, `absent_fleets` and
`absent_months`) find what is missing.
3. `standardize`: the indices and the effort. It uses `cpue` (with `glm` and `effects`), `zeros`,
`length_samples` and `oddities`.
4. `slips` (with `jumps`) and `odd_lengths`: figures that may be mistakes. `remarks` has all the wordings.
5. `stationarity`: the time-series tests, with `cointegration`, `line_errors`, `error_correction` and
`verdicts`, on top of `regression`.
"""
