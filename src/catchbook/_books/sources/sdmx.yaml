# Other dimensions differ by publisher, and are proposed from their words.
name: SDMX-CSV
known_by: [TIME_PERIOD, OBS_VALUE]
description:
  columns:
    year: TIME_PERIOD
    stock: SPECIES
    region: [REF_AREA, AREA]
    gear: [FISHERY, GEAR]
    part: AGE
    item: [INDICATOR, MEASURE]
    unit: UNIT_MEASURE
    power: UNIT_MULT
    flag: OBS_STATUS
    nothing: [DATAFLOW, STRUCTURE, STRUCTURE_ID, STRUCTURE_NAME, ACTION, FREQ, DECIMALS, CONF_STATUS]
  labels:
    OBS_VALUE: {}
  totals: [_T]
