"""One stock's yearly series: standardisation and time-series tests."""
