"""Functions of a production curve and prices. Nothing here knows an estimator."""
