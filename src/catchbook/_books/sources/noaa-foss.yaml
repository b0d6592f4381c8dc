name: NOAA's FOSS landings
known_by: [Year, NMFS Name, Pounds, Confidentiality]
description:
  columns:
    year: Year
    stock: NMFS Name
    region: [State, Region Name]
    gear: Collection
    part: [Tsn, Source, Confidentiality]
    nothing: [Scientific Name]
  labels:
    Pounds: {measure: catch, unit: lb}
    Metric Tons: {measure: catch, unit: t}
    Dollars: {measure: value, unit: USD}
  stock: NOT NAMED
  decimal: "."
  # Corrections of a few pounds to an earlier report.
  missing: ['/-\d\d?/']
  totals: false
  ignore: Total
