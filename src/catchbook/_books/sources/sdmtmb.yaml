name: sdmTMB's index table
known_by: [est, lwr, upr, log_est, se]
description:
  columns:
    year: year
    index: est
    lower: lwr
    upper: upr
    nothing: [log_est, se, se_natural, type]
