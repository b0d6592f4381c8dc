"""Put all stocks side by side, the failed ones too.

Reads each stock's report/ and manifest. Writes the files at the top of results/.
"""

from catchbook._workflow.job import logged
from catchbook._workflow.summary import write_summary

with logged(snakemake.log[0]):
    write_summary()
