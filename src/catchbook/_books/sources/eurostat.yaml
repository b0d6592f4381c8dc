# The TSV, whose first column packs the codes, and the SDMX-CSV.
name: Eurostat
known_by: ['/.*,.*\\(time|time_period)|ESTAT:.*/', '/(.*,)?species(,.*)?/']
description:
  split: {'/.*,.*\\(time|time_period)/': ","}
  columns:
    year: TIME_PERIOD
    stock: [species, fishreg]
    region: geo
    part: [pres, dest_use, natvessr]
    unit: unit
    flag: OBS_FLAG
    nothing: [freq, DATAFLOW, LAST UPDATE, CONF_STATUS, STRUCTURE, STRUCTURE_ID]
  measure: catch
  labels:
    OBS_VALUE: {}
    TLW: {unit: t}
    TPW: {unit: t}
    T: {unit: t}
    THS_T: {unit: thousand t}
    NR: {unit: number}
    EUR: {measure: value, unit: EUR}
    MIO_EUR: {measure: value, unit: million EUR}
    # The value over the weight.
    EUR_T: nothing
  totals: [TOTAL]
  nested: [fishreg, pres, dest_use, natvessr]
  # Groups of countries, of species and of seas. None is the sum of the rows beside it.
  ignore:
    - '/(EU|EA|EEA|EFTA)\d*([_:-].*)?/'
    - /(European (Union|Economic Area|Free Trade)|Euro area).*/
    - '/F\d\d(:.*)?/'
    - /0|9|10/
    - /Total fishery products|Total fishing areas/
  # These are codes of species.
  not_totals: [ALL, SUM, TOT]
