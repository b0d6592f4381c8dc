"""The estimators. Each ends in a production curve with draws."""
